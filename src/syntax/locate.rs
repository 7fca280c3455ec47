//! From an offset to the nodes and members that stand there.

use super::{Clause, Computed, Expr, Literal, Member, Node, Operation, Selector, Tree};
use crate::arena::{Id, Run};
use crate::source::{Sources, Span};
use crate::spelling;

/// A part of the tree that stands around an offset.
#[derive(Clone, Copy)]
pub(crate) enum Ancestor {
    Node(Id<Node>),
    Member(Id<Literal>, Id<Member>),
    Element(usize),
}

fn touches(span: Span, offset: usize) -> bool {
    (span.start()..=span.end()).contains(&offset)
}

impl Tree {
    /// The expressions directly inside `node`, but for those of a tuple's members.
    pub(crate) fn children(&self, node: Id<Node>) -> Vec<Id<Node>> {
        let mut children = Vec::new();
        match self.nodes[node].expr {
            Expr::List(elements) | Expr::Broken(elements) => {
                children.extend(&self.elements[elements]);
            }
            Expr::Comprehension { body, clauses } => {
                children.push(body);
                self.push_clauses(clauses, &mut children);
            }
            Expr::Computed(computed) => {
                let Computed { key, value, clauses, .. } = self.computed[computed];
                children.extend([key, value]);
                self.push_clauses(clauses, &mut children);
            }
            Expr::Dotted { leaf, .. } => {
                let leaf = self.members[self.literals[leaf].members.start()];
                children.extend(leaf.type_expr);
                children.extend(leaf.value);
            }
            Expr::Tuple(literal) => {
                for assertion in &self.assertions[self.literals[literal].assertions] {
                    children.extend([assertion.condition, assertion.message]);
                }
            }
            Expr::If { condition, then, otherwise } => {
                children.extend([condition, then, otherwise])
            }
            Expr::Prefix(_, operand) => children.push(operand),
            Expr::Chain { head, links } => {
                children.push(head);
                for link in &self.links[links] {
                    match link.operation {
                        Operation::Field(_) => {}
                        Operation::Call(arguments) => children.extend(&self.elements[arguments]),
                        Operation::Binary(_, right) => children.push(right),
                    }
                }
            }
            _ => {}
        }
        children
    }

    fn push_clauses(&self, clauses: Run<Clause>, children: &mut Vec<Id<Node>>) {
        for clause in &self.clauses[clauses] {
            children.push(clause.source);
            children.extend(clause.filter);
        }
    }

    /// All that stands around `offset`, from `root` inwards. A member reaches up to its `;`.
    pub(crate) fn ancestors_at(
        &self,
        root: Id<Node>,
        offset: usize,
        sources: &Sources<'_>,
    ) -> Vec<Ancestor> {
        let (mut ancestors, mut next) = (Vec::new(), Some(root));
        while let Some(node) = next {
            ancestors.push(Ancestor::Node(node));
            let mut children = self.children(node);
            if let Expr::Tuple(literal) = self.nodes[node].expr
                && let Some(id) = self.member_at(literal, offset, sources)
            {
                ancestors.push(Ancestor::Member(literal, id));
                children.extend(self.members[id].type_expr);
                children.extend(self.members[id].value);
            }
            let position = children.iter().rposition(|&it| touches(self.nodes[it].span, offset));
            if let (Expr::List(_), Some(index)) = (self.nodes[node].expr, position) {
                ancestors.push(Ancestor::Element(index));
            }
            next = position.map(|it| children[it]);
        }
        ancestors
    }

    fn member_at(
        &self,
        literal: Id<Literal>,
        offset: usize,
        sources: &Sources<'_>,
    ) -> Option<Id<Member>> {
        let members = self.literals[literal].members;
        let begun = self.members[members].partition_point(|it| it.key.start() <= offset);
        let id = members.get(begun.checked_sub(1)?)?;
        let end = self.members[id].span(self).end();
        if offset > end && sources.text(Span::new(end, offset)).contains([';', '}', '\n', '\r']) {
            return None;
        }
        Some(id)
    }

    pub(crate) fn push_step(&self, path: &mut String, selector: Selector, sources: &Sources<'_>) {
        match selector {
            Selector::Key(name) => spelling::push_key(path, sources.text(self.names.span(name))),
            Selector::Index(index) => spelling::push_index(path, index),
        }
    }

    /// The keys and indices that lead to `offset`.
    pub(crate) fn path_to(&self, root: Id<Node>, offset: usize, sources: &Sources<'_>) -> String {
        let mut path = String::new();
        for ancestor in self.ancestors_at(root, offset, sources) {
            match ancestor {
                Ancestor::Member(_, member) => {
                    self.push_step(&mut path, Selector::Key(self.members[member].name), sources);
                }
                Ancestor::Element(index) => spelling::push_index(&mut path, index),
                Ancestor::Node(node) => {
                    let Expr::Dotted { steps, .. } = self.nodes[node].expr else { continue };
                    for step in &self.steps[steps] {
                        self.push_step(&mut path, step.selector, sources);
                    }
                }
            }
        }
        path
    }
}
