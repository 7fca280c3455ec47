//! Edits of an expression: it is replaced, entered, or gets one more operand.

use super::layer::{new_layer, value_from_nothing};
use super::members::Base;
use super::{PendingEdit, Planner, WrittenValue};
use crate::Value;
use crate::arena::Id;
use crate::edit::radix::in_radix_of;
use crate::edit::{Action, Splice};
use crate::ser::layout;
use crate::syntax::{Expr, Literal, Node, Operation, Operator, Part, PathStep, Prefix};

/// How an operand is added to an expression.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Addition {
    /// `list + [1]`
    Elements,
    /// `tuple { a = 1 }`
    Layer,
}

impl<'a> Planner<'a> {
    /// For a value that no braces enclose. If it is a list, neither it nor anything around it can
    /// take a layer, so it gets braces for one: `({ list = old } { list[0] = 2 }).list`.
    pub(super) fn outermost_value(&mut self, old: WrittenValue<'a>, edits: Vec<PendingEdit<'a>>) {
        let unplaced = self.value(old, edits);
        if !unplaced.is_empty() {
            let name = self.occurrences.unused_name("list");
            let layer =
                new_layer(Some(&name), &unplaced, &old.parent.style_at(old.entry.range.end));
            self.surround(old, &format!("({{ {name} = "), &format!(" }} {layer}).{name}"));
        }
    }

    /// All of `edits` are of one kind: for the value itself, for its elements, or for its keys.
    pub(super) fn value(
        &mut self,
        old: WrittenValue<'a>,
        edits: Vec<PendingEdit<'a>>,
    ) -> Vec<PendingEdit<'a>> {
        let Some(&first) = edits.first() else { return edits };
        match (first.steps().first(), &first.edit.action) {
            (None, Action::Set(value, _)) => self.replace(old, value),
            (None, Action::Respell(text)) => {
                self.splice([Splice { range: old.parent.value_of(old.entry), text: text.clone() }]);
            }
            (None, Action::Rearrange { slots, old: elements }) => {
                self.rearrange(old, first.edit, slots, elements);
            }
            (None, Action::Remove | Action::Hide | Action::Rename(_)) => return edits,
            (Some(PathStep::Index(_)), _) => return self.elements(old, edits),
            (Some(PathStep::Key(_)), _) => self.keys(old, edits),
        }
        Vec::new()
    }

    pub(super) fn replace(&mut self, old: WrittenValue<'a>, value: &Value) {
        let range = old.parent.value_of(old.entry);
        let style = old.parent.style_at(range.start);
        let old_text = &self.view.text[range.clone()];
        let was_inline_tuple =
            old_text.starts_with('{') && old_text != "{}" && !old_text.contains(['\n', '\r']);
        let text = if let Some(text) = value.as_i128().and_then(|it| in_radix_of(old_text, it)) {
            text
        } else if old.parent.is_inline() || was_inline_tuple {
            style.write_on_one_line(value)
        } else {
            let key_and_equals = &self.view.text[old.entry.range.start..range.start];
            style.write(value, layout::width(key_and_equals) + ";".len())
        };
        self.splice([Splice { range, text }]);
    }

    fn surround(&mut self, value: WrittenValue<'a>, before: &str, after: &str) {
        let range = value.parent.value_of(value.entry);
        self.splice([Splice::insert(range.start, before), Splice::insert(range.end, after)]);
    }

    pub(super) fn add_operand(&mut self, old: WrittenValue<'a>, addition: Addition, operand: &str) {
        let operator = if addition == Addition::Elements { " + " } else { " " };
        if self.needs_parentheses(old.node, addition) && !self.is_in_brackets(old) {
            self.surround(old, "(", &format!("){operator}{operand}"));
        } else {
            self.surround(old, "", &format!("{operator}{operand}"));
        }
    }

    /// Whether the new operand would otherwise join only the last part of `node`.
    fn needs_parentheses(&self, node: Id<Node>, addition: Addition) -> bool {
        let tree = &self.view.tree;
        let links = match tree.nodes[node].expr {
            Expr::If { .. } | Expr::Prefix(Prefix::Not, _) => return true,
            Expr::Chain { links, .. } => &tree.links[links],
            _ => return false,
        };
        for link in links {
            let Operation::Binary(operator, right) = link.operation else { continue };
            let binds_as_tightly = match operator {
                Operator::Arithmetic(_) => true,
                Operator::Juxtapose => addition == Addition::Layer,
                _ => false,
            };
            if !binds_as_tightly || matches!(tree.nodes[right].expr, Expr::If { .. }) {
                return true;
            }
        }
        false
    }

    /// Whether one pair of brackets holds all of the value.
    fn is_in_brackets(&self, value: WrittenValue<'a>) -> bool {
        let Some(&last @ Part::Block(_)) = value.entry.parts.last() else { return false };
        let open = self.view.range_of(self.view.first_lexeme(last));
        open.start == value.parent.value_of(value.entry).start
    }

    fn keys(&mut self, old: WrittenValue<'a>, edits: Vec<PendingEdit<'a>>) {
        if self.is_placeholder(old.node) {
            return self.replace(old, &value_from_nothing(&edits));
        }
        let is_composition = matches!(self.view.tree.nodes[old.node].expr, Expr::Chain { .. });
        let base = if is_composition { Base::Possible } else { Base::None };
        let unplaced = self.literals(&self.last_literals(old.node), base, edits);
        if !unplaced.is_empty() {
            let layer = new_layer(None, &unplaced, &old.parent.style_at(old.entry.range.end));
            self.add_operand(old, Addition::Layer, &layer);
        }
    }

    /// Whether `node` is `null` or `error '…'`, which stand for a value that is yet to be given.
    fn is_placeholder(&self, node: Id<Node>) -> bool {
        let nodes = &self.view.tree.nodes;
        match nodes[node].expr {
            Expr::Null => true,
            Expr::Chain { head, links } => {
                links.len() == 1 && self.view.sources.text(nodes[head].span) == "error"
            }
            _ => false,
        }
    }

    /// The braces that a composition ends with, from the last: both pairs of `T { … } { … }`.
    fn last_literals(&self, node: Id<Node>) -> Vec<Id<Literal>> {
        let tree = &self.view.tree;
        let (head, links) = match tree.nodes[node].expr {
            Expr::Chain { head, links } => (head, &tree.links[links]),
            _ => (node, &[][..]),
        };
        let mut literals = Vec::new();
        for link in links.iter().rev() {
            if let Operation::Binary(Operator::Juxtapose, operand) = link.operation
                && let Expr::Tuple(literal) = tree.nodes[operand].expr
            {
                literals.push(literal);
            } else {
                return literals;
            }
        }
        if let Expr::Tuple(literal) = tree.nodes[head].expr {
            literals.push(literal);
        }
        literals
    }
}
