//! From an offset to the nodes and members that stand there.

use super::{Clause, Computed, Expr, Literal, Member, Node, Operation, Selector, Tree};
use crate::arena::{Id, Run};
use crate::source::{Sources, Span};
use crate::spelling;

#[derive(Clone, Copy)]
pub(crate) enum Place {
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
        let in_clauses = |clauses: Run<Clause>| {
            self.clauses[clauses].iter().flat_map(|it| [it.source].into_iter().chain(it.filter))
        };
        match self.nodes[node].expr {
            Expr::List(elements) | Expr::Broken(elements) => self.elements[elements].into(),
            Expr::Comprehension { body, clauses } => {
                [body].into_iter().chain(in_clauses(clauses)).collect()
            }
            Expr::Computed(computed) => {
                let Computed { key, value, clauses, .. } = self.computed[computed];
                [key, value].into_iter().chain(in_clauses(clauses)).collect()
            }
            Expr::Dotted { leaf, .. } => {
                let leaf = self.members[self.literals[leaf].members.start()];
                leaf.type_expr.into_iter().chain(leaf.value).collect()
            }
            Expr::Tuple(literal) => self.assertions[self.literals[literal].assertions]
                .iter()
                .flat_map(|it| [it.condition, it.message])
                .collect(),
            Expr::If { condition, then, otherwise } => vec![condition, then, otherwise],
            Expr::Prefix(_, operand) => vec![operand],
            Expr::Chain { head, links } => {
                let operands = self.links[links].iter().flat_map(|link| match &link.operation {
                    Operation::Field(_) => &[],
                    Operation::Call(arguments) => &self.elements[*arguments],
                    Operation::Binary(_, right) => std::slice::from_ref(right),
                });
                [head].into_iter().chain(operands.copied()).collect()
            }
            _ => Vec::new(),
        }
    }

    /// All that stands around `offset`, from `root` inwards. A member reaches up to its `;`.
    pub(crate) fn places_at(
        &self,
        root: Id<Node>,
        offset: usize,
        sources: &Sources<'_>,
    ) -> Vec<Place> {
        let (mut places, mut next) = (Vec::new(), Some(root));
        while let Some(node) = next {
            places.push(Place::Node(node));
            let mut children = self.children(node);
            if let Expr::Tuple(literal) = self.nodes[node].expr
                && let Some(id) = self.member_at(literal, offset, sources)
            {
                places.push(Place::Member(literal, id));
                children
                    .extend(self.members[id].type_expr.into_iter().chain(self.members[id].value));
            }
            let position = children.iter().rposition(|&it| touches(self.nodes[it].span, offset));
            if let (Expr::List(_), Some(index)) = (self.nodes[node].expr, position) {
                places.push(Place::Element(index));
            }
            next = position.map(|it| children[it]);
        }
        places
    }

    fn member_at(
        &self,
        literal: Id<Literal>,
        offset: usize,
        sources: &Sources<'_>,
    ) -> Option<Id<Member>> {
        let members = self.literals[literal].members;
        let id = members.get(
            self.members[members].partition_point(|it| it.key.start() <= offset).checked_sub(1)?,
        )?;
        let end = self.members[id].span(self).end();
        let is_past = |text: &str| text.contains([';', '}', '\n', '\r']);
        (offset <= end || !is_past(sources.text(Span::new(end, offset)))).then_some(id)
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
        for place in self.places_at(root, offset, sources) {
            match place {
                Place::Member(_, member) => {
                    spelling::push_key(
                        &mut path,
                        sources.text(self.names.span(self.members[member].name)),
                    );
                }
                Place::Element(index) => spelling::push_index(&mut path, index),
                Place::Node(node) => {
                    let Expr::Dotted { steps, .. } = self.nodes[node].expr else { continue };
                    self.steps[steps]
                        .iter()
                        .for_each(|step| self.push_step(&mut path, step.selector, sources));
                }
            }
        }
        path
    }
}
