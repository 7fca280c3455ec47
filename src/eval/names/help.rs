//! Explains a name that is not there, and finds the help for any fault that is shown.

use std::sync::Arc;

use super::habits::{fact_about, foreign_constant, foreign_type};
use super::keys::{is_name_with_colon, joined_help};
use super::{Frame, Scope};
use crate::arena::Id;
use crate::error::{Error, ErrorKind, Fault, Symptom, code, nearest};
use crate::eval::schemas::type_names;
use crate::eval::{Store, SuggestionBudget, Tuple, stdlib};
use crate::source::Span;
use crate::spelling;
use crate::syntax::{Ancestor, LiteralKind, Name, Node, Role, YAML_HELP};

pub(crate) const ROUNDING_HELP: &str =
    "a float never fits an integer: divide with `//`, or use `round`, `floor` or `ceil`";

/// What the help for an unknown name is chosen by.
pub(crate) struct NameContext {
    pub(crate) role: Role,
    pub(crate) in_scope: Vec<Name>,
    /// A key of that name in another layer of an enclosing tuple, and the braces that lack it.
    pub(crate) in_other_layer: Option<(Span, Span)>,
}

/// What is needed to find a fault's help later. Finding it means comparing names, and most faults
/// are never shown: a later one repeats them, or the caller only wanted to know if a key is there.
pub(in crate::eval) enum PendingHelp {
    /// Point to the values that a failed assertion has read.
    Inputs { node: Id<Node>, scope: Scope },
    /// For an unknown name.
    Name { name: Name, scope: Scope, role: Role },
    /// For a key that the tuple lacks.
    Key { tuple: Id<Tuple>, name: String },
    /// For a key that has no value.
    Value { tuple: Id<Tuple>, name: Name, declared: Span },
}

impl PendingHelp {
    pub(in crate::eval) fn attach_to(self, mut fault: Fault) -> Fault {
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
    let fault = fault.showing(Symptom::UnknownName);
    if role == Role::Placeholder { fault.concealing(&code(name)) } else { fault }
}

impl Store<'_> {
    /// The error that is shown for `fault`, with its help. `path` is the key that was being read.
    #[cold]
    pub(crate) fn error(&mut self, mut fault: Fault, path: String) -> Error {
        if self.is_open_in_template(&fault, &path) {
            fault.is_follow_on = true;
        }
        let question = fault.question.take();
        let mut fault = match (question.as_ref().and_then(|it| it.downcast_ref()), fault.span) {
            (Some(PendingHelp::Name { .. }), _) if self.budget.suggestions.is_spent() => {
                fault.note(SuggestionBudget::NOTE)
            }
            (Some(&PendingHelp::Name { name, scope, role }), Some(at)) => {
                let context = self.name_context(name, scope, at, role);
                match self.sibling_note(name, scope) {
                    Some(note) => fault.note(note),
                    None => self.with_name_help(fault, self.name_text(name), at, &context),
                }
            }
            (Some(&PendingHelp::Inputs { node, scope }), _) => self.with_inputs(fault, node, scope),
            (Some(PendingHelp::Key { tuple, name }), _) => self.with_key_help(fault, *tuple, name),
            (Some(&PendingHelp::Value { tuple, name, declared }), _) => {
                let name = self.name_text(name).to_owned();
                // Only a tuple that fails by itself is known to stand at `path`.
                let is_at_path = fault.kind == ErrorKind::Schema
                    && fault.trace().is_empty()
                    && fault.inner_path.is_empty();
                let variable = self.variable_for(&path, &name).filter(|_| is_at_path);
                self.with_help_for_missing_value(fault, tuple, &name, declared, variable)
            }
            _ => fault,
        };
        let mut more = Vec::new();
        for other in std::mem::take(&mut fault.more) {
            more.push(self.error(other, path.clone()));
        }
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
        if self.is_declared_host_name(self.name_text(name)) {
            return Fault::follow_on(at);
        }
        let is_type = role != Role::Placeholder && self.is_in_type(scope, at);
        let role = if is_type { Role::Type } else { role };
        PendingHelp::Name { name, scope, role }.attach_to(unknown(self.name_text(name), at, role))
    }

    /// Whether `at` is in the schema of a member of the innermost tuple.
    fn is_in_type(&self, scope: Scope, at: Span) -> bool {
        let Some(Frame::Layer(layer)) = scope else { return false };
        let members = &self.tree.members[self.tree.literals[self.layer(layer).literal].members];
        let started = members.partition_point(|member| member.key.start() <= at.start());
        let type_expr = members[..started].last().and_then(|member| member.type_expr);
        type_expr.is_some_and(|node| self.tree.nodes[node].span.contains(at))
    }

    /// Explains the `host` in `db.url = host`, where `db` has a `host` that is not in scope there.
    /// Likewise for computed keys.
    fn sibling_note(&mut self, name: Name, scope: Scope) -> Option<&'static str> {
        let Some(Frame::Layer(layer)) = scope else { return None };
        self.find(self.layer(layer).tuple, name)?;
        match self.tree.literals[self.layer(layer).literal].kind {
            LiteralKind::Braces => None,
            LiteralKind::Computed { .. } => Some("computed keys declare no names"),
            LiteralKind::Step => {
                Some("the value of a dotted key sees the braces that it is written in")
            }
        }
    }

    fn name_context(&mut self, name: Name, scope: Scope, at: Span, role: Role) -> NameContext {
        let in_scope = self.names_in(scope);
        self.budget.suggestions.record(in_scope.len());
        NameContext { role, in_scope, in_other_layer: self.in_other_layer(name, scope, at) }
    }

    /// A key called `name` that composition has brought into a tuple around `at`.
    fn in_other_layer(&mut self, name: Name, scope: Scope, at: Span) -> Option<(Span, Span)> {
        let frames: Vec<Frame> = self.frames(scope).collect();
        for frame in frames {
            let Frame::Layer(layer) = frame else { continue };
            if self.tree.literals[self.layer(layer).literal].kind != LiteralKind::Braces {
                continue;
            }
            let Some(key) = self.find(self.layer(layer).tuple, name) else { continue };
            let mut written = self.key_members(key).map(|member| self.tree.members[member].key);
            if let Some(other) = written.find(|&span| span != at) {
                return Some((other, self.tree.literals[self.layer(layer).literal].span));
            }
        }
        None
    }

    pub(crate) fn unknown_name(&self, name: &str, at: Span, context: &NameContext) -> Fault {
        let fault = unknown(name, at, context.role).showing(Symptom::UnreachedName);
        self.with_name_help(fault, name, at, context)
    }

    pub(crate) fn unknown_name_without_help(&self, name: &str, at: Span, role: Role) -> Fault {
        unknown(name, at, role).showing(Symptom::UnreachedName).note(SuggestionBudget::NOTE)
    }

    fn with_name_help(&self, fault: Fault, name: &str, at: Span, context: &NameContext) -> Fault {
        let key = spelling::key(name);
        if let Some((other, braces)) = context.in_other_layer {
            let help = match context.role {
                Role::Inherited => format!(
                    "`inherit` sees only what an enclosing tuple's own braces declare; \
                     to use a key from a composition, declare it there: `{key};`"
                ),
                _ => format!(
                    "to use a key that comes from a composition, declare it in this tuple: `{key};`"
                ),
            };
            return self
                .with_declaration(fault, &key, braces)
                .related(other, "composition brings this key in, but not into scope")
                .help(help);
        }
        if context.role == Role::Value
            && let Some(constant) = foreign_constant(name)
        {
            return fault.suggest(at, Some(constant));
        }
        if let Some(outer) = self.in_includer(name, at) {
            return fault.related(outer, "the including file has this").help(format!(
                "an included file sees only its own names: declare `{key};` here, \
                 and pass it in: `include '…' {{ inherit {key} }}`"
            ));
        }
        let mut words = Vec::new();
        for &visible in &context.in_scope {
            words.push(self.name_text(visible));
        }
        words.append(&mut self.host_names());
        if let Some(joined) = words.iter().find(|it| is_name_with_colon(it, name)) {
            return fault.help(joined_help(joined));
        }
        if context.role == Role::Type {
            let fault = self.with_end_of_member(fault, at);
            let mut types = type_names();
            types.extend_from_slice(&["private", "required", "null"]);
            types.append(&mut words);
            let Some(near) = foreign_type(name).or_else(|| nearest(name, &types)) else {
                return fault.help(YAML_HELP);
            };
            return fault.suggest_text(at, near, near.into());
        }
        words.append(&mut stdlib::standard_names());
        words.extend_from_slice(&["true", "false", "null"]);
        match (fact_about(name), nearest(name, &words), context.role) {
            (_, None, Role::Placeholder) => {
                fault.help("for a brace in the text, write it twice: `{{` or `}}`")
            }
            (Some(fact), _, Role::Value) => fault.help(fact),
            (_, near, _) => fault.suggest(at, near),
        }
    }

    /// A type goes on over lines, so a key without a value below it is read as a part of it.
    fn with_end_of_member(&self, fault: Fault, at: Span) -> Fault {
        let Some((text, range)) = self.sources.in_source(at) else { return fault };
        let gap = &text[text[..range.start].trim_end().len()..range.start];
        if !gap.contains('\n') {
            return fault;
        }
        let end = at.start() - gap.len();
        fault.fix(Span::new(end, end), "End the member before it with `;`", ";")
    }

    /// Proposes `key;` as the first member in `braces`.
    fn with_declaration(&self, fault: Fault, key: &str, braces: Span) -> Fault {
        let Some(inside) = self.sources.text(braces).strip_prefix('{') else { return fault };
        let gap = &inside[..inside.len() - inside.trim_start().len()];
        let title = format!("Declare {} here, to bring it into scope", code(key));
        fault.fix(braces.part(1..1), title, format!("{gap}{key};"))
    }

    /// A key of this name in a file that includes the one at `at`.
    fn in_includer(&self, name: &str, at: Span) -> Option<Span> {
        let include = self.sources.source_of(at)?.included_at?;
        let file = self.files.iter().find(|it| it.span.contains(include))?;
        let name = self.tree.names.find(name, &self.sources)?;
        let around_include = self.tree.ancestors_at(file.root, include.start(), &self.sources);
        for ancestor in around_include.into_iter().rev() {
            if let Ancestor::Member(literal, _) = ancestor
                && let Some(position) = self.tree.position_of(literal, name)
            {
                return Some(self.tree.members[self.tree.literals[literal].members][position].key);
            }
        }
        None
    }
}
