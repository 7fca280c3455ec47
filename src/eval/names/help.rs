//! Explains names and keys that are not there, and values that need themselves.

use std::sync::Arc;

use super::{Frame, Scope};
use crate::arena::Id;
use crate::error::{Error, ErrorKind, Fault, Hop, code, did_you_mean, listing, nearest, printable};
use crate::eval::schemas::TYPES;
use crate::eval::{Key, Store, Tuple, stdlib};
use crate::source::Span;
use crate::spelling;
use crate::syntax::{
    COMMENT_HELP, LiteralKind, Name, Node, Role, SECTION_HELP, YAML_HELP, is_section_header,
};

pub(crate) const ROUNDING_HELP: &str =
    "a float never fits an integer: divide with `//`, or use `round`, `floor` or `ceil`";

/// Comparing two names for a suggestion, in steps.
const SUGGESTION_STEPS: usize = 4;

/// What is around a name that is not bound.
pub(crate) struct Surroundings {
    pub(crate) role: Role,
    pub(crate) in_scope: Vec<Name>,
    /// A key of that name in another layer of an enclosing tuple.
    pub(crate) in_other_layer: Option<Span>,
}

/// What a fault's help would be about. Finding it means comparing names, and most faults are
/// never shown: a later one repeats them, or the caller only wanted to know if a key is there.
pub(in crate::eval) enum Question {
    Inputs { node: Id<Node>, scope: Scope },
    Name { name: Name, scope: Scope, role: Role },
    Key { tuple: Id<Tuple>, name: String },
    Value { tuple: Id<Tuple>, name: Name, declared: Span },
}

impl Question {
    pub(in crate::eval) fn of(self, mut fault: Fault) -> Fault {
        fault.question = Some(Arc::new(self));
        fault
    }
}

fn unknown(name: &str, at: Span, role: Role) -> Fault {
    let (what, label) = match role {
        Role::Type => ("type", "after `:` stands a type"),
        Role::Inherited => ("name", "not declared in an enclosing tuple"),
        Role::Value | Role::Placeholder => ("name", "not declared here or in an enclosing tuple"),
    };
    let fault = Fault::eval(at, format!("unknown {what} {}", code(name))).label(label);
    if role == Role::Placeholder { fault.concealing(&code(name)) } else { fault }
}

impl Store<'_> {
    /// The error that is shown for `fault`, with its help. `path` is the key that was being read.
    #[cold]
    pub(crate) fn error(&mut self, mut fault: Fault, path: String) -> Error {
        let question = fault.question.take();
        let mut fault = match (question.as_ref().and_then(|it| it.downcast_ref()), fault.span) {
            (Some(&Question::Name { name, scope, role }), Some(at)) => {
                let around = self.surroundings(name, scope, at, role);
                match self.as_sibling(name, scope) {
                    Some(help) => fault.help(help),
                    None => self.with_name_help(fault, self.name_text(name), at, &around),
                }
            }
            (Some(&Question::Inputs { node, scope }), _) => self.with_inputs(fault, node, scope),
            (Some(Question::Key { tuple, name }), _) => self.with_key_help(fault, *tuple, name),
            (Some(&Question::Value { tuple, name, declared }), _) => {
                let name = self.name_text(name).to_owned();
                self.with_remedy(fault, tuple, &name, declared)
            }
            _ => fault,
        };
        let more = std::mem::take(&mut fault.more);
        let more: Vec<_> = more.into_iter().map(|it| self.error(it, path.clone())).collect();
        self.discreet_error(fault, path).with_more(more)
    }

    #[cold]
    pub(in crate::eval) fn unbound(
        &mut self,
        name: Name,
        scope: Scope,
        at: Span,
        role: Role,
    ) -> Fault {
        let is_type = role != Role::Placeholder && self.is_in_type(scope, at);
        let role = if is_type { Role::Type } else { role };
        Question::Name { name, scope, role }.of(unknown(self.name_text(name), at, role))
    }

    fn is_in_type(&self, scope: Scope, at: Span) -> bool {
        let Some(Frame::Layer(layer)) = scope else { return false };
        let members = &self.tree.members[self.tree.literals[self.layer(layer).literal].members];
        let before = &members[..members.partition_point(|it| it.key.start() <= at.start())];
        before
            .last()
            .and_then(|it| it.type_expr)
            .is_some_and(|it| self.tree.nodes[it].span.contains(at))
    }

    /// Help for a name that stands beside a dotted or a computed key.
    fn as_sibling(&mut self, name: Name, scope: Scope) -> Option<String> {
        let Some(Frame::Layer(layer)) = scope else { return None };
        self.find(self.layer(layer).tuple, name)?;
        let (literal, name) =
            (self.tree.literals[self.layer(layer).literal], spelling::key(self.name_text(name)));
        match literal.kind {
            LiteralKind::Braces => None,
            LiteralKind::Computed { .. } => {
                Some(format!("computed keys declare no names: write `self.{name}`"))
            }
            LiteralKind::Step => {
                let (before, _) =
                    self.sources.line_beside(self.tree.members[literal.members.start()].key);
                let path = before.rsplit([' ', '\t', ';', '{']).next().unwrap_or_default();
                Some(format!(
                    "the value of a dotted key sees the braces that it is written in: write `{path}{name}`"
                ))
            }
        }
    }

    fn surroundings(&mut self, name: Name, scope: Scope, at: Span, role: Role) -> Surroundings {
        let in_scope: Vec<_> =
            self.tree.visible(self.enclosures(scope)).map(|(name, _)| name).collect();
        self.budget.spent(in_scope.len() * SUGGESTION_STEPS);
        let frames: Vec<Frame> = self.frames(scope).collect();
        let in_other_layer = frames.into_iter().find_map(|frame| {
            let Frame::Layer(layer) = frame else { return None };
            (self.tree.literals[self.layer(layer).literal].kind == LiteralKind::Braces)
                .then_some(())?;
            let key = self.find(self.layer(layer).tuple, name)?;
            self.key_members(key).map(|it| self.tree.members[it].key).find(|it| *it != at)
        });
        Surroundings { role, in_scope, in_other_layer }
    }

    pub(crate) fn unknown_name(&self, name: &str, at: Span, around: &Surroundings) -> Fault {
        self.with_name_help(unknown(name, at, around.role), name, at, around)
    }

    fn with_name_help(&self, fault: Fault, name: &str, at: Span, around: &Surroundings) -> Fault {
        let key = spelling::key(name);
        if let Some(other) = around.in_other_layer {
            let help = match around.role {
                Role::Inherited => format!(
                    "`inherit` sees only what an enclosing tuple's own braces declare; \
                     to use a key from a composition, declare it there: `{key};`"
                ),
                _ => format!(
                    "to use a key that comes from a composition, declare it in this tuple: `{key};`"
                ),
            };
            return fault
                .related(other, "composition brings this key in, but not into scope")
                .help(help);
        }
        let in_scope = || around.in_scope.iter().map(|&it| self.name_text(it));
        if let Some(habit) = self.habit(name, at, around.role, in_scope()) {
            return fault.help(habit);
        }

        let types = TYPES.iter().map(|(name, _)| *name);
        let others = in_scope().chain(self.host_names());
        match around.role {
            Role::Type => {
                let words = types.chain(["private", "required", "null"]).chain(others);
                let near = foreign_type(name).or_else(|| nearest(name, words));
                fault.help(near.map_or(YAML_HELP.into(), did_you_mean))
            }
            role => {
                let words = others
                    .chain(stdlib::function_names())
                    .chain(types)
                    .chain(["true", "false", "null"]);
                let quoting = format!(
                    "if this is text, put it in quotes: {}",
                    spelling::string(&self.unquoted_text(name, at))
                );
                let fallback = match role {
                    Role::Value => Some(quoting),
                    Role::Placeholder => {
                        Some("for a brace in the text, write it twice: `{{` or `}}`".into())
                    }
                    _ => None,
                };
                fault.maybe_help(near_miss(name, words).or(fallback))
            }
        }
    }

    /// `name` with the rest of what looks like a phrase, a host name or a path.
    fn unquoted_text(&self, name: &str, at: Span) -> String {
        let (_, after) = self.sources.line_beside(at);
        let rest = after.split([';', ',', '#', ']', '}']).next().unwrap_or_default().trim_end();
        let is_plain = rest.chars().all(|it| spelling::continues_word(it) || " ./".contains(it));
        format!("{name}{}", if is_plain { rest } else { "" })
    }

    /// Help for a name that comes from a habit in another format.
    fn habit<'a>(
        &self,
        name: &str,
        at: Span,
        role: Role,
        mut in_scope: impl Iterator<Item = &'a str>,
    ) -> Option<String> {
        let (before, after) = self.sources.line_beside(at);
        if before.trim_start().starts_with('[')
            && is_section_header(&format!("{before}{name}{after}"))
        {
            return Some(SECTION_HELP.into());
        }
        if role == Role::Value && before.contains("// ") {
            return Some(COMMENT_HELP.into());
        }
        if role == Role::Type && before.trim().is_empty() {
            return Some("if this starts a new member, end the one before it with `;`".into());
        }
        if let Some((left, right)) = name.split_once('-')
            && in_scope.any(|it| it == left)
        {
            return Some(format!(
                "`-` can be part of a name; to subtract, write `{left} - {right}`"
            ));
        }
        let constant = match name.to_ascii_lowercase().as_str() {
            "base" if name == "base" => {
                return Some("`base` exists only in a tuple that is composed onto another".into());
            }
            _ if role != Role::Value => return None,
            "true" | "yes" | "on" => "true",
            "false" | "no" | "off" => "false",
            "null" | "none" | "nil" | "undefined" => "null",
            _ => return None,
        };
        Some(did_you_mean(constant))
    }

    /// The fault has no place yet.
    #[cold]
    pub(crate) fn unknown_key(&self, tuple: Id<Tuple>, name: &str) -> Fault {
        let fault = Fault::new(ErrorKind::Eval, format!("the tuple has no key {}", code(name)));
        Question::Key { tuple, name: printable(name, 200) }.of(fault.label("no such key"))
    }

    fn with_key_help(&mut self, fault: Fault, tuple: Id<Tuple>, name: &str) -> Fault {
        let keys = self.keys_to_suggest(tuple);
        let names = || keys.iter().map(|&key| self.key_text(key));
        match near_miss(name, names()) {
            Some(help) => fault.help(help),
            None if keys.is_empty() => fault.note("it has no keys at all"),
            None => fault.note(format!("its keys are {}", listing(names().map(code), ", "))),
        }
    }

    fn keys_to_suggest(&mut self, tuple: Id<Tuple>) -> Vec<Key> {
        let keys = self.all_keys(tuple).unwrap_or_default();
        self.budget.spent(keys.len() * SUGGESTION_STEPS);
        keys
    }

    /// Adds the key that was probably meant as `name`, among those that `is_spare` accepts.
    pub(crate) fn with_near_key(
        &mut self,
        fault: Fault,
        tuple: Id<Tuple>,
        name: &str,
        is_spare: impl Fn(&Self, Key) -> bool,
    ) -> Option<Fault> {
        let mut keys = self.keys_to_suggest(tuple);
        keys.retain(|&key| is_spare(self, key));
        let named = |text| keys.iter().copied().find(|&key| self.key_text(key) == text);
        let mut names = keys.iter().map(|&key| self.key_text(key));
        if let Some(joined) = names.clone().find(|it| is_joined(it, name)) {
            let member = self.key_member(named(joined)?);
            return Some(fault.related(member.key, "this is one name").help(joined_help(joined)));
        }
        let member = self.key_member(named(nearest(name, &mut names)?)?);
        Some(
            fault.related(member.key, "this key is spelt almost the same").help(did_you_mean(name)),
        )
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
        Question::Value { tuple, name: self.key_name(declaration), declared: required.key }
            .of(fault)
    }

    #[cold]
    pub(in crate::eval) fn unfilled(&mut self, key: Key) -> Fault {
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
        Question::Value { tuple: key.tuple, name: self.key_name(key), declared: first.key }
            .of(fault)
    }

    /// Points to the tuple that should give the value, or to the declaration if that is inside it.
    fn lacking(&self, tuple: Id<Tuple>, name: &str, declaration: Span, fault: Fault) -> Fault {
        let origin = self.tuple_origin(tuple);
        if origin.contains(declaration) {
            return fault.at(declaration).label("declared here without a value");
        }
        fault
            .at(origin)
            .label(format!("this tuple lacks {}", code(name)))
            .related(declaration, "declared here")
    }

    fn with_remedy(&mut self, fault: Fault, tuple: Id<Tuple>, name: &str, declared: Span) -> Fault {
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

    /// `open` has unwound to the member that closes its cycle.
    #[cold]
    pub(in crate::eval) fn cycle(&self, open: &Fault) -> Fault {
        let mut members = open.trace().outermost_first();
        // The same cycle reads the same wherever it was entered.
        let first = (0..members.len()).min_by_key(|&index| members[index].at).unwrap_or(0);
        members.rotate_left(first);
        let Some(&head) = members.first() else { return open.clone() };
        let name = |hop: &Hop| code(self.sources.text(hop.name));
        let route = listing(members.iter().chain([&head]).map(name), " -> ");
        let mut fault =
            Fault::eval(head.at, format!("{} needs its own value: {route}", name(&head)));

        let needs = |index: usize| format!("needs {}", name(&members[(index + 1) % members.len()]));
        fault = fault.label(needs(0));
        for (index, hop) in members.iter().enumerate().skip(1).take(4) {
            fault = fault.related(hop.at, needs(index));
        }
        let (before, _) = self.sources.line_beside(head.at);
        if members.len() == 1 && before.ends_with('.') {
            let path = before.rsplit([' ', '\t', ';', '{']).next().unwrap_or_default();
            let key = spelling::key(self.sources.text(head.name));
            return fault.help(format!(
                "to use the value that this one overrides, write `base.{path}{key}`"
            ));
        }
        if members.len() == 1
            && open.span.is_some_and(|it| self.sources.text(it) == self.sources.text(head.name))
        {
            let key = spelling::key(self.sources.text(head.name));
            fault = fault
                .note("inside a tuple, a name means the tuple's own key")
                .help(format!("to copy the key of an enclosing tuple, write `inherit {key};`"))
                .help(format!("to use the value that this one overrides, write `base.{key}`"));
        }
        fault
    }
}

/// Whether `key` is `name:type` without the spaces.
fn is_joined(key: &str, name: &str) -> bool {
    key.split_once(':').is_some_and(|(left, _)| left == name)
}

pub(crate) fn joined_help(key: &str) -> String {
    format!(
        "{} is one name; for a schema, add spaces: {}",
        code(key),
        code(&key.replacen(':', " : ", 1))
    )
}

fn near_miss<'a>(name: &str, candidates: impl Iterator<Item = &'a str> + Clone) -> Option<String> {
    let joined = candidates.clone().find(|it| is_joined(it, name));
    joined.map(joined_help).or_else(|| nearest(name, candidates).map(did_you_mean))
}

/// GCL's word for a type of another language.
fn foreign_type(name: &str) -> Option<&'static str> {
    Some(match name {
        "str" | "text" => "string",
        "integer" | "long" => "int",
        "boolean" => "bool",
        "number" | "double" | "f64" => "float",
        "f32" => "float32",
        "list" | "array" => "[]",
        "tuple" | "dict" | "map" | "object" => "{}",
        _ => {
            let (prefix, bits) = name.split_at_checked(1)?;
            let word = format!("{}int{bits}", if prefix == "u" { "u" } else { "" });
            TYPES
                .iter()
                .map(|(name, _)| *name)
                .find(|it| *it == word && matches!(prefix, "u" | "i"))?
        }
    })
}
