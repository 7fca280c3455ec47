//! Explains a name that is not there, and finds the help for any fault that is shown.

use std::sync::Arc;

use super::habits::foreign_type;
use super::keys::{is_joined, joined_help};
use super::{Frame, Scope};
use crate::arena::Id;
use crate::error::{Error, Fault, code, did_you_mean, nearest};
use crate::eval::schemas::TYPES;
use crate::eval::{Store, SuggestionBudget, Tuple, stdlib};
use crate::source::Span;
use crate::spelling;
use crate::syntax::{LiteralKind, Name, Node, Place, Role, YAML_HELP};

pub(crate) const ROUNDING_HELP: &str =
    "a float never fits an integer: divide with `//`, or use `round`, `floor` or `ceil`";

/// What is around a name that is not bound.
pub(crate) struct NameContext {
    pub(crate) role: Role,
    pub(crate) in_scope: Vec<Name>,
    /// A key of that name in another layer of an enclosing tuple.
    pub(crate) in_other_layer: Option<Span>,
}

/// What a fault's help would be about. Finding it means comparing names, and most faults are
/// never shown: a later one repeats them, or the caller only wanted to know if a key is there.
pub(in crate::eval) enum PendingHelp {
    Inputs { node: Id<Node>, scope: Scope },
    Name { name: Name, scope: Scope, role: Role },
    Key { tuple: Id<Tuple>, name: String },
    Value { tuple: Id<Tuple>, name: Name, declared: Span },
}

impl PendingHelp {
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
            (Some(PendingHelp::Name { .. }), _) if self.budget.suggestions.is_spent() => {
                fault.note(SuggestionBudget::NOTE)
            }
            (Some(&PendingHelp::Name { name, scope, role }), Some(at)) => {
                let around = self.surroundings(name, scope, at, role);
                match self.as_sibling(name, scope) {
                    Some(help) => fault.help(help),
                    None => self.with_name_help(fault, self.name_text(name), at, &around),
                }
            }
            (Some(&PendingHelp::Inputs { node, scope }), _) => self.with_inputs(fault, node, scope),
            (Some(PendingHelp::Key { tuple, name }), _) => self.with_key_help(fault, *tuple, name),
            (Some(&PendingHelp::Value { tuple, name, declared }), _) => {
                let name = self.name_text(name).to_owned();
                self.with_remedy(fault, tuple, &name, declared)
            }
            _ => fault,
        };
        let more = std::mem::take(&mut fault.more);
        let more: Vec<_> = more.into_iter().map(|it| self.error(it, path.clone())).collect();
        self.redacted_error(fault, path).with_more(more)
    }

    #[cold]
    pub(in crate::eval) fn unbound(
        &mut self,
        name: Name,
        scope: Scope,
        at: Span,
        role: Role,
    ) -> Fault {
        if self.is_unknown(self.name_text(name)) {
            return Fault::follow_on(at);
        }
        let is_type = role != Role::Placeholder && self.is_in_type(scope, at);
        let role = if is_type { Role::Type } else { role };
        PendingHelp::Name { name, scope, role }.of(unknown(self.name_text(name), at, role))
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

    fn surroundings(&mut self, name: Name, scope: Scope, at: Span, role: Role) -> NameContext {
        let in_scope: Vec<_> =
            self.tree.visible(self.enclosures(scope)).map(|(name, _)| name).collect();
        self.budget.suggestions.record(in_scope.len());
        let frames: Vec<Frame> = self.frames(scope).collect();
        let in_other_layer = frames.into_iter().find_map(|frame| {
            let Frame::Layer(layer) = frame else { return None };
            (self.tree.literals[self.layer(layer).literal].kind == LiteralKind::Braces)
                .then_some(())?;
            let key = self.find(self.layer(layer).tuple, name)?;
            self.key_members(key).map(|it| self.tree.members[it].key).find(|it| *it != at)
        });
        NameContext { role, in_scope, in_other_layer }
    }

    pub(crate) fn unknown_name(&self, name: &str, at: Span, around: &NameContext) -> Fault {
        self.with_name_help(unknown(name, at, around.role), name, at, around)
    }

    pub(crate) fn unknown_name_without_help(&self, name: &str, at: Span, role: Role) -> Fault {
        unknown(name, at, role).note(SuggestionBudget::NOTE)
    }

    fn with_name_help(&self, fault: Fault, name: &str, at: Span, around: &NameContext) -> Fault {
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
        if let Some(outer) = self.in_includer(name, at) {
            return fault.related(outer, "the including file has this").help(format!(
                "an included file sees only its own names: declare `{key};` here, and pass it in: `include '…' {{ inherit {key} }}`"
            ));
        }
        let types = TYPES.iter().map(|(name, _)| *name);
        let others = in_scope().chain(self.host_names());
        if let Some(joined) = others.clone().find(|it| is_joined(it, name)) {
            return fault.help(joined_help(joined));
        }
        if around.role == Role::Type {
            let words = types.chain(["private", "required", "null"]).chain(others);
            let near = foreign_type(name).or_else(|| nearest(name, words));
            return match near {
                Some(near) => fault.help(did_you_mean(near)).fix(
                    at,
                    format!("Change to {}", code(near)),
                    near,
                ),
                None => fault.help(YAML_HELP),
            };
        }
        let words =
            others.chain(stdlib::function_names()).chain(types).chain(["true", "false", "null"]);
        match (nearest(name, words), around.role) {
            (None, Role::Value) => fault.maybe_help(self.quoting_help(name, at)),
            (None, Role::Placeholder) => {
                fault.help("for a brace in the text, write it twice: `{{` or `}}`")
            }
            (near, _) => fault.suggest(at, near),
        }
    }

    /// A key of this name in a file that includes the one at `at`.
    fn in_includer(&self, name: &str, at: Span) -> Option<Span> {
        let include = self.sources.source_of(at)?.included_at?;
        let file = self.files.iter().find(|it| it.span.contains(include))?;
        let name = self.tree.names.find(name, &self.sources)?;
        let member_in = |place| {
            let Place::Member(literal, _) = place else { return None };
            let members = self.tree.literals[literal].members;
            Some(self.tree.members[members.get(self.tree.position_of(literal, name)?)?].key)
        };
        self.tree
            .places_at(file.root, include.start(), &self.sources)
            .into_iter()
            .rev()
            .find_map(member_in)
    }
}
