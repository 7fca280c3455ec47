//! Explains a key that a tuple lacks, or has no value for.

use super::help::PendingHelp;
use crate::arena::Id;
use crate::error::{
    ErrorKind, Fault, Symptom, code, code_listing, did_you_mean, nearest, printable,
};
use crate::eval::{Key, Store, SuggestionBudget, Tuple, Val};
use crate::source::Span;
use crate::spelling;
use crate::syntax::{Expr, YAML_HELP};

impl Store<'_> {
    /// The fault has no place yet.
    #[cold]
    pub(crate) fn unknown_key(&self, tuple: Id<Tuple>, name: &str) -> Fault {
        let fault = Fault::new(ErrorKind::Eval, format!("the tuple has no key {}", code(name)));
        let fault = fault.label("no such key").showing(Symptom::UnknownKey);
        PendingHelp::Key { tuple, name: printable(name, 200) }.attach_to(fault)
    }

    pub(super) fn with_key_help(&mut self, fault: Fault, tuple: Id<Tuple>, name: &str) -> Fault {
        let Some(keys) = self.keys_to_suggest(tuple) else {
            return fault.note(SuggestionBudget::NOTE);
        };
        let names = self.key_texts(&keys);
        if let Some(joined) = names.iter().find(|it| is_name_with_colon(it, name)) {
            return fault.help(joined_help(joined));
        }
        // The name may be the end of the place, as in `tuple('name')`.
        let written = fault.span.and_then(|at| {
            let start = self.sources.text(at).rfind(name)?;
            Some(at.part(start..start + name.len()))
        });
        match (nearest(name, &names), written) {
            (Some(near), Some(at)) => fault.suggest(at, Some(near)),
            (Some(near), None) => fault.help(did_you_mean(near)),
            _ if keys.is_empty() => fault.note("it has no keys at all"),
            _ => {
                let fault = fault.note(format!("its keys are {}", code_listing(&names, ", ")));
                let near = longer_or_shorter(name, &names).filter(|_| spelling::is_word(name));
                match written {
                    Some(at) => fault.suggest(at, near),
                    None => fault,
                }
            }
        }
    }

    /// `None` once the budget for suggestions is spent.
    fn keys_to_suggest(&mut self, tuple: Id<Tuple>) -> Option<Vec<Key>> {
        if self.budget.suggestions.is_spent() {
            return None;
        }
        let count = self.member_names(tuple).len();
        self.budget.suggestions.record(count);
        Some(self.all_keys_without_steps(tuple))
    }

    /// Adds the key that was probably meant as `name`, among those that `is_candidate` accepts.
    pub(crate) fn with_near_key(
        &mut self,
        fault: Fault,
        tuple: Id<Tuple>,
        name: &str,
        is_candidate: &dyn Fn(&Self, Key) -> bool,
    ) -> Option<Fault> {
        let mut keys = self.keys_to_suggest(tuple)?;
        keys.retain(|&key| is_candidate(self, key));
        let names = self.key_texts(&keys);
        let named = |text: &str| Some(keys[names.iter().position(|&name| name == text)?]);
        if let Some(joined) = names.iter().find(|it| is_name_with_colon(it, name)) {
            let member = self.key_member(named(joined)?);
            return Some(fault.related(member.key, "this is one name").help(joined_help(joined)));
        }
        let (near, label) = if let Some(near) = nearest(name, &names) {
            (near, "this key is spelt almost the same")
        } else {
            (longer_or_shorter(name, &names)?, "this key may be meant for it")
        };
        let place = self.key_member(named(near)?).key;
        Some(fault.related(place, label).suggest(place, Some(name)))
    }

    /// `tuple` has no value for the required `key`, which is its own or one of its type.
    #[cold]
    pub(in crate::eval) fn missing_required(&mut self, tuple: Id<Tuple>, key: Key) -> Fault {
        let name = self.key_text(key);
        let members = self.key_members(key).map(|member| &self.tree.members[member]);
        let first_to_require = members.filter(|member| member.required).last();
        let member = first_to_require.unwrap_or(self.key_member(key));
        let message = format!("the required key {} has no value", code(name));
        let fault = Fault::new(ErrorKind::Schema, message);
        let fault =
            self.placed_at_missing_value(tuple, name, member.declaration(&self.tree), fault);
        PendingHelp::Value { tuple, name: self.key_name(key), declared: member.key }
            .attach_to(fault)
    }

    /// The fault for reading a key that is only declared.
    #[cold]
    pub(in crate::eval) fn no_value(&mut self, key: Key) -> Fault {
        let name = self.key_text(key).to_owned();
        let first =
            self.key_members(key).last().map_or(*self.key_member(key), |it| self.tree.members[it]);
        let fault = Fault::new(ErrorKind::Eval, format!("the key {} has no value", code(&name)));
        let fault =
            self.placed_at_missing_value(key.tuple, &name, first.declaration(&self.tree), fault);
        if name.contains(':') {
            return fault.note("`:` can be part of a name").help(YAML_HELP);
        }
        if self.is_absent(key) {
            return fault.help(format!(
                "it is optional: test for it with `has(tuple, {})`",
                spelling::string(&name)
            ));
        }
        PendingHelp::Value { tuple: key.tuple, name: self.key_name(key), declared: first.key }
            .attach_to(fault)
    }

    /// Points to the tuple that should give the value, or to the declaration if that is inside it.
    fn placed_at_missing_value(
        &self,
        tuple: Id<Tuple>,
        name: &str,
        declaration: Span,
        mut fault: Fault,
    ) -> Fault {
        let origin = self.tuple_origin(tuple);
        fault = fault.showing(Symptom::NoValue);
        fault.cause = Some(format!("no value for {name}"));
        fault.is_follow_on = self.is_own_parameter(origin, declaration);
        if let Some(path) = self.path_that_lacks(tuple, declaration) {
            let fault = fault.at(path).label(format!("this tuple lacks {}", code(name)));
            return fault.related(declaration, "declared here");
        }
        if origin.contains(declaration) {
            return fault.at(declaration).label("declared here without a value");
        }
        fault
            .at(origin)
            .label(format!("this tuple lacks {}", code(name)))
            .fix_by_adding(origin, name)
            .related(declaration, "declared here")
    }

    /// The dotted key that has changed `tuple` last, and has left out what an earlier layer declares.
    fn path_that_lacks(&self, tuple: Id<Tuple>, declaration: Span) -> Option<Span> {
        let path = self.last_dotted_path(tuple)?;
        let is_declared_by_path = self.sources.line_beside(declaration).0.ends_with('.');
        (!is_declared_by_path).then_some(path)
    }

    /// `variable` is the one that would give the value.
    pub(super) fn with_help_for_missing_value(
        &mut self,
        fault: Fault,
        tuple: Id<Tuple>,
        name: &str,
        declared: Span,
        variable: Option<String>,
    ) -> Fault {
        let is_new =
            |store: &Self, key| store.has_value(key) && store.definition(key).previous.is_none();
        if let Some(fault) = self.with_near_key(fault.clone(), tuple, name, &is_new) {
            return fault;
        }
        if let Some(variable) = variable {
            return fault
                .help(format!("set the environment variable {variable}, or give it in a file"));
        }
        if let Some(path) = self.path_that_lacks(tuple, declared) {
            let (path, key) = (self.sources.text(path), spelling::key(name));
            return fault.help(format!("give it one: `{path}{key} = …;`"));
        }
        let origin = self.tuple_origin(tuple);
        if origin.contains(declared) && self.sources.line_beside(origin).0.contains("private") {
            return fault
                .help("a template lacks its parameters, so read from a tuple that is made of it");
        }
        let fault = fault.help(format!("give it one: `{} = …;`", spelling::key(name)));
        if !origin.contains(declared) {
            return fault;
        }
        let fault = self.with_private_template(fault, origin);
        let whole_file = self.sources.source_of(origin).filter(|source| source.span == origin);
        fault.help(match whole_file {
            Some(file) if file.included_at.is_some() => {
                "or fill it, or mark it `private`, where the file is included"
            }
            Some(_) => "an application fills it with `Options::set`; `bind` does not",
            None => "if this tuple is a template, mark it `private`: `Name : private = { … };`",
        })
    }

    /// Proposes `: private` for the capitalized key whose value is the tuple at `origin`.
    fn with_private_template(&self, fault: Fault, origin: Span) -> Fault {
        let (before, _) = self.sources.line_beside(origin);
        let Some(key) = before.trim_end().strip_suffix('=').map(str::trim_end) else {
            return fault;
        };
        if !spelling::is_word(key.trim_start()) || !key.trim_start().starts_with(char::is_uppercase)
        {
            return fault;
        }
        let end = origin.start() - (before.len() - key.len());
        fault.fix(
            Span::new(end, end),
            "Mark the template `private`, so that it is not exported",
            " : private",
        )
    }

    /// Explains `holder = { … }`, if it has replaced a lower layer's tuple with the key `name`.
    pub(crate) fn with_replaced_tuple(
        &mut self,
        fault: Fault,
        holder: Key,
        name: &str,
    ) -> Option<Fault> {
        let winner = Key { definition: self.definition(holder).valued?, ..holder };
        let member = *self.member(winner);
        let earlier = self.earlier(winner, |it| it.valued)?;
        let Expr::Tuple(literal) = self.tree.nodes[member.value?].expr else { return None };
        let Val::Tuple(replaced) = self.force(earlier.tuple, earlier.definition).ok()?.val else {
            return None;
        };
        let lost = self.find_text(replaced, name).filter(|&it| self.has_value(it))?;
        let given = self.tree.members[self.tree.literals[literal].members].first();
        let outer = spelling::key(self.key_text(holder));
        let inner = spelling::key(given.map_or("key", |it| self.name_text(it.name)));
        let fault = fault
            .related(member.key, "this replaces the inherited tuple, with all its keys")
            .related(self.key_member(lost).key, "so this is lost")
            .help(format!("to change one key and keep the others, write `{outer}.{inner} = …;`"));
        Some(fault)
    }
}

/// Whether `key` is `name:type`, which is one name for want of spaces around the colon.
pub(super) fn is_name_with_colon(key: &str, name: &str) -> bool {
    key.split_once(':').is_some_and(|(left, _)| left == name)
}

/// The help for a key such as `port:int`.
pub(crate) fn joined_help(key: &str) -> String {
    let spaced = key.replacen(':', " : ", 1);
    format!("{} is one name; for a schema, add spaces: {}", code(key), code(&spaced))
}

/// The first of `keys` that is as `hostname` or `db_host` to `host`, or as `addr` to `address`.
fn longer_or_shorter<'a>(name: &str, keys: &[&'a str]) -> Option<&'a str> {
    let name = name.to_lowercase();
    for &written in keys {
        let key = written.to_lowercase();
        let (short, long) = if key.len() < name.len() { (&key, &name) } else { (&name, &key) };
        if short.len() >= 4 && key != name && (long.starts_with(short) || long.ends_with(short)) {
            return Some(written);
        }
    }
    None
}
