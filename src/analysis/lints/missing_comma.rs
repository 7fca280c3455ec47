//! Two elements of a list without a comma are one: the first, applied to the second.

use super::Site;
use crate::arena::Id;
use crate::error::Fault;
use crate::source::Span;
use crate::syntax::{Arithmetic, Expr, Literal, Node, Operation, Operator, Tree};

pub(super) fn check(site: Site<'_, '_>) -> Vec<Fault> {
    let Expr::List(elements) = site.expr else { return Vec::new() };
    let mut faults = Vec::new();
    for &element in &site.store.tree.elements[elements] {
        let whole = site.node(element).span;
        let is_in_parentheses = site.text(site.span.to(whole.part(0..0))).trim_end().ends_with('(');
        let mut next = Some(element).filter(|_| !is_in_parentheses);
        while let Some(node) = next {
            faults.extend(in_chain(site, node, whole));
            next = last_part(&site.store.tree, node)
                .filter(|&it| site.node(it).span.end() == whole.end());
        }
    }
    faults
}

/// The part that would take in what follows `node`.
fn last_part(tree: &Tree, node: Id<Node>) -> Option<Id<Node>> {
    match tree.nodes[node].expr {
        Expr::If { otherwise: last, .. } | Expr::Prefix(_, last) => Some(last),
        Expr::Chain { links, .. } => match tree.links[links].last()?.operation {
            Operation::Binary(Operator::Compare(_) | Operator::And | Operator::Or, last) => {
                Some(last)
            }
            _ => None,
        },
        _ => None,
    }
}

fn in_chain(site: Site<'_, '_>, node: Id<Node>, element: Span) -> Vec<Fault> {
    let Expr::Chain { head, links } = site.node(node).expr else { return Vec::new() };
    let (mut faults, mut first) = (Vec::new(), site.node(head));
    let (mut left, mut is_lone) = (first, true);
    for link in &site.store.tree.links[links] {
        let (mut start, right) = match link.operation {
            Operation::Binary(
                Operator::Juxtapose | Operator::Arithmetic(Arithmetic::Subtract),
                right,
            ) => (Some(link.span), site.node(right)),
            Operation::Call(_) => (Some(link.span), Node { expr: Expr::Null, span: link.span }),
            _ => (None, Node { expr: Expr::Null, span: link.span }),
        };
        if let Operation::Binary(Operator::Arithmetic(_), _) = link.operation {
            let with_sign = Span::new(link.span.start() - 1, link.span.end());
            start = Some(with_sign)
                .filter(|&it| site.text(it).starts_with('-') && starts_line(site, it));
        }
        let pair = Pair { first, left, right, is_lone };
        if let Some(start) = start.filter(|&it| pair.is_two_elements(site, it, element)) {
            let end = Span::new(left.span.end(), left.span.end());
            faults.push(
                Fault::data(end, "a comma is missing, so two elements are read as one")
                    .label("add `,` here")
                    .related(start, "this is applied to what stands before it")
                    .help("if they are meant as one, put them in parentheses")
                    .fix(end, "Add the comma", ","),
            );
            (first, is_lone) = (right, true);
        } else {
            is_lone = false;
        }
        left = Node { span: link.span, ..right };
    }
    faults
}

fn starts_line(site: Site<'_, '_>, span: Span) -> bool {
    site.store.sources.line_beside(span).0.trim().is_empty()
}

/// Two operands side by side.
#[derive(Clone, Copy)]
struct Pair {
    /// The first operand of the element that `left` ends.
    first: Node,
    left: Node,
    right: Node,
    /// Whether `left` is all of that element.
    is_lone: bool,
}

impl Pair {
    fn is_two_elements(self, site: Site<'_, '_>, start: Span, element: Span) -> bool {
        if self.is_never_meant(site) {
            return true;
        }
        if !starts_line(site, start) {
            return false;
        }
        let column = |span: Span| site.store.sources.line_beside(span.part(0..0)).0.chars().count();
        let is_aligned = match starts_line(site, element) {
            true => column(start) <= column(element),
            false => {
                column(start) == column(element)
                    || matches!((self.left.expr, self.right.expr), (Expr::Tuple(_), Expr::Tuple(_)))
            }
        };
        is_aligned && !self.awaits_operand(site)
    }

    /// On one line too.
    fn is_never_meant(self, site: Site<'_, '_>) -> bool {
        let tree = &site.store.tree;
        let keys = |literal: Id<Literal>| {
            tree.members[tree.literals[literal].members].iter().map(|it| it.name)
        };
        let head = match self.right.expr {
            Expr::Chain { .. } | Expr::Name(_) => Some(site.text(self.right.span)),
            _ => None,
        };
        match (self.left.expr, self.right.expr) {
            (Expr::String(_), Expr::Int(_) | Expr::String(_)) => {
                self.is_lone || matches!(self.right.expr, Expr::String(_))
            }
            (Expr::Tuple(a), Expr::Tuple(b)) => {
                self.is_lone && keys(a).len() > 0 && keys(a).eq(keys(b))
            }
            (Expr::Tuple(_), _) => !self.is_lone && head == Some(site.text(self.first.span)),
            _ => false,
        }
    }

    /// A function, or a template whose brace stands on a line of its own.
    fn awaits_operand(self, site: Site<'_, '_>) -> bool {
        let text = site.text(self.left.span);
        let is_template =
            text.starts_with(char::is_uppercase) && matches!(self.right.expr, Expr::Tuple(_));
        let is_function = || {
            let declared = site.store.tree.names.find(text, &site.store.sources);
            site.store.is_function(text)
                && site.store.tree.resolve(declared, text, site.context.enclosures()).is_none()
        };
        is_template || self.is_lone && is_function()
    }
}
