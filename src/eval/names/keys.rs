//! Explains a key that a tuple lacks, or has no value for.

use super::help::PendingHelp;
use crate::arena::Id;
use crate::error::{ErrorKind, Fault, code, listing, nearest, printable};
use crate::eval::{Key, Purpose, Store, SuggestionBudget, Tuple, Val};
use crate::source::Span;
use crate::spelling;
use crate::syntax::{Expr, Place, YAML_HELP};

impl Store<'_> {
    /// The fault has no place yet.
    #[cold]
    pub(crate) fn unknown_key(&self, tuple: Id<Tuple>, name: &str) -> Fault {
        let fault = Fault::new(ErrorKind::Eval, format!("the tuple has no key {}", code(name)));
        PendingHelp::Key { tuple, name: printable(name, 200) }.of(fault.label("no such key"))
    }

    pub(super) fn with_key_help(&mut self, fault: Fault, tuple: Id<Tuple>, name: &str) -> Fault {
        let Some(keys) = self.keys_to_suggest(tuple) else {
            return fault.note(SuggestionBudget::NOTE);
        };
        let names = || keys.iter().map(|&key| self.key_text(key));
        if let Some(joined) = names().find(|it| is_joined(it, name)) {
            return fault.help(joined_help(joined));
        }
        if let Some((left, right)) =
            name.split_once('-').filter(|(left, _)| names().any(|it| it == *left))
        {
            return fault
                .help(format!("`-` can be part of a name; to subtract, write `{left} - {right}`"));
        }
        match nearest(name, names()).zip(fault.span) {
            Some((near, at)) if self.sources.text(at) == name => fault.suggest(at, Some(near)),
            Some((near, _)) => fault.help(crate::error::did_you_mean(near)),
            None if keys.is_empty() => fault.note("it has no keys at all"),
            None => fault.note(format!("its keys are {}", listing(names().map(code), ", "))),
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

    /// Adds the key that was probably meant as `name`, among those that `is_spare` accepts.
    pub(crate) fn with_near_key(
        &mut self,
        fault: Fault,
        tuple: Id<Tuple>,
        name: &str,
        is_spare: impl Fn(&Self, Key) -> bool,
    ) -> Option<Fault> {
        let mut keys = self.keys_to_suggest(tuple)?;
        keys.retain(|&key| is_spare(self, key));
        let named = |text| keys.iter().copied().find(|&key| self.key_text(key) == text);
        let mut names = keys.iter().map(|&key| self.key_text(key));
        if let Some(joined) = names.clone().find(|it| is_joined(it, name)) {
            let member = self.key_member(named(joined)?);
            return Some(fault.related(member.key, "this is one name").help(joined_help(joined)));
        }
        let (near, label) = match nearest(name, names.clone()) {
            Some(near) => (near, "this key is spelt almost the same"),
            None => {
                (names.find(|it| is_longer_or_shorter(it, name))?, "this key may be meant for it")
            }
        };
        let place = self.key_member(named(near)?).key;
        Some(fault.related(place, label).suggest(place, Some(name)))
    }

    /// `declaration` is a key of `tuple` itself, or of its type.
    #[cold]
    pub(in crate::eval) fn missing_required(
        &mut self,
        tuple: Id<Tuple>,
        declaration: Key,
    ) -> Fault {
        let name = self.key_text(declaration).to_owned();
        let members = self.key_members(declaration).map(|it| self.tree.members[it]);
        let required =
            members.filter(|it| it.required).last().unwrap_or(*self.key_member(declaration));
        let message = format!("the required key {} has no value", code(&name));
        let fault = self.lacking(
            tuple,
            &name,
            required.declaration(&self.tree),
            Fault::new(ErrorKind::Schema, message),
        );
        PendingHelp::Value { tuple, name: self.key_name(declaration), declared: required.key }
            .of(fault)
    }

    #[cold]
    pub(in crate::eval) fn no_value(&mut self, key: Key) -> Fault {
        let name = self.key_text(key).to_owned();
        let first =
            self.key_members(key).last().map_or(*self.key_member(key), |it| self.tree.members[it]);
        let fault = Fault::new(ErrorKind::Eval, format!("the key {} has no value", code(&name)));
        let fault = self.lacking(key.tuple, &name, first.declaration(&self.tree), fault);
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
            .of(fault)
    }

    /// Whether `span` stands under a capitalized key.
    fn is_in_template(&self, span: Span) -> bool {
        let file = self.files.iter().find(|it| it.span.contains(span));
        let places = file.map(|it| self.tree.places_at(it.root, span.start(), &self.sources));
        let is_root = file.is_some_and(|it| self.tree.nodes[it.root].span == span);
        !is_root && places.into_iter().flatten().any(|place| {
            matches!(place, Place::Member(_, it) if self.name_text(self.tree.members[it].name).starts_with(char::is_uppercase))
        })
    }

    /// Points to the tuple that should give the value, or to the declaration if that is inside it.
    fn lacking(&self, tuple: Id<Tuple>, name: &str, declaration: Span, mut fault: Fault) -> Fault {
        let origin = self.tuple_origin(tuple);
        fault.cause = Some(format!("no value for {name}"));
        fault.is_follow_on = self.settings.purpose == Purpose::EditorCheck
            && (origin.contains(declaration) || self.is_in_template(origin));
        if origin.contains(declaration) {
            return fault.at(declaration).label("declared here without a value");
        }
        fault
            .at(origin)
            .label(format!("this tuple lacks {}", code(name)))
            .fix_by_adding(origin, name)
            .related(declaration, "declared here")
    }

    pub(super) fn with_remedy(
        &mut self,
        fault: Fault,
        tuple: Id<Tuple>,
        name: &str,
        declared: Span,
    ) -> Fault {
        let is_new =
            |store: &Self, key| store.has_value(key) && store.definition(key).previous.is_none();
        if let Some(fault) = self.with_near_key(fault.clone(), tuple, name, is_new) {
            return fault;
        }
        let origin = self.tuple_origin(tuple);
        let fault = fault.help(format!("give it one: `{} = …;`", spelling::key(name)));
        if !origin.contains(declared) {
            return fault;
        }
        let file = self.sources.source_of(origin).filter(|source| source.span == origin);
        fault.help(match file.map(|file| file.included_at) {
            None => "if this tuple is a template, mark it `private`: `Name : private = { … };`",
            Some(Some(_)) => "or fill it, or mark it `private`, where the file is included",
            Some(None) => "an application fills it with `Options::set`; `bind` does not",
        })
    }

    /// If the value of `holder` has replaced a tuple that had the key `name`.
    pub(crate) fn with_replaced_tuple(
        &mut self,
        fault: Fault,
        holder: Key,
        name: &str,
    ) -> Option<Fault> {
        let winner = Key { definition: self.definition(holder).valued?, ..holder };
        let (member, earlier) = (*self.member(winner), self.earlier(winner, |it| it.valued)?);
        let Expr::Tuple(literal) = self.tree.nodes[member.value?].expr else { return None };
        let Val::Tuple(replaced) = self.force(earlier.tuple, earlier.definition).ok()?.val else {
            return None;
        };
        let lost = self.find_text(replaced, name).filter(|&it| self.has_value(it))?;
        let given = self.tree.members[self.tree.literals[literal].members].first();
        let (outer, inner) = (
            spelling::key(self.key_text(holder)),
            given.map_or("key", |it| self.name_text(it.name)),
        );
        Some(
            fault
                .related(member.key, "this replaces the inherited tuple, with all its keys")
                .related(self.key_member(lost).key, "so this is lost")
                .help(format!(
                    "to change one key and keep the others, write `{outer}.{} = …;`",
                    spelling::key(inner)
                )),
        )
    }
}

/// Whether `key` is `name:type` without the spaces.
pub(super) fn is_joined(key: &str, name: &str) -> bool {
    key.split_once(':').is_some_and(|(left, _)| left == name)
}

pub(crate) fn joined_help(key: &str) -> String {
    format!(
        "{} is one name; for a schema, add spaces: {}",
        code(key),
        code(&key.replacen(':', " : ", 1))
    )
}

/// `hostname` or `db_host` for `host`, and `addr` for `address`.
fn is_longer_or_shorter(key: &str, name: &str) -> bool {
    let (key, name) = (key.to_lowercase(), name.to_lowercase());
    let (short, long) = if key.len() < name.len() { (&key, &name) } else { (&name, &key) };
    short.len() >= 4 && key != name && (long.starts_with(short) || long.ends_with(short))
}
