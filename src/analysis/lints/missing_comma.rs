//! Two elements of a list without a comma are one: the first, applied to the second.

use super::LintContext;
use crate::arena::Id;
use crate::error::Fault;
use crate::source::Span;
use crate::syntax::{Arithmetic, Expr, Link, Literal, Node, Operation, Operator, Tree};

pub(super) fn check(cx: LintContext<'_, '_>) -> Vec<Fault> {
    let Expr::List(elements) = cx.expr else { return Vec::new() };
    let mut faults = Vec::new();
    for &element in &cx.store.tree.elements[elements] {
        let element_span = cx.node(element).span;
        let before = cx.text(cx.span.to(element_span.part(0..0)));
        if before.trim_end().ends_with('(') {
            continue;
        }
        // In `if a then b else c`, the next element would be applied to `c`.
        let mut node = element;
        loop {
            check_chain(cx, node, element_span, &mut faults);
            match last_operand(&cx.store.tree, node) {
                Some(last) if cx.node(last).span.end() == element_span.end() => node = last,
                _ => break,
            }
        }
    }
    faults
}

/// The operand at the end of `node`, if it would take in whatever follows.
fn last_operand(tree: &Tree, node: Id<Node>) -> Option<Id<Node>> {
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

/// Looks at each two neighbouring operands of `node`, which is all or the end of `element`.
fn check_chain(cx: LintContext<'_, '_>, node: Id<Node>, element: Span, faults: &mut Vec<Fault>) {
    let Expr::Chain { head, links } = cx.node(node).expr else { return };
    let mut first = cx.node(head);
    let mut left = first;
    let mut left_is_first = true;
    for link in &cx.store.tree.links[links] {
        let right = right_operand(cx, link);
        let neighbours = Neighbours { first, left, right, left_is_first };
        left_is_first = false;
        if let Some(second) = as_element(cx, link)
            && neighbours.are_two_elements(cx, second, element)
        {
            faults.push(fault_for(left.span, second));
            first = right;
            left_is_first = true;
        }
        left = Node { expr: right.expr, span: link.span };
    }
}

/// The link's operand. Where its kind makes no difference, `null` stands in for it.
fn right_operand(cx: LintContext<'_, '_>, link: &Link) -> Node {
    match link.operation {
        Operation::Binary(Operator::Juxtapose, operand)
        | Operation::Binary(Operator::Arithmetic(Arithmetic::Subtract), operand) => {
            cx.node(operand)
        }
        _ => Node { expr: Expr::Null, span: link.span },
    }
}

/// The text of `link`, if that could also start an element: `{ … }`, `(…)`, or `-1` on a new line.
fn as_element(cx: LintContext<'_, '_>, link: &Link) -> Option<Span> {
    match link.operation {
        Operation::Binary(Operator::Juxtapose, _) | Operation::Call(_) => Some(link.span),
        Operation::Binary(Operator::Arithmetic(_), _) => {
            let with_sign = Span::new(link.span.start() - 1, link.span.end());
            let is_negative = cx.text(with_sign).starts_with('-');
            (is_negative && starts_line(cx, with_sign)).then_some(with_sign)
        }
        _ => None,
    }
}

fn fault_for(first: Span, second: Span) -> Fault {
    let end = Span::new(first.end(), first.end());
    Fault::data(end, "a comma is missing, so two elements are read as one")
        .label("add `,` here")
        .related(second, "this is applied to what stands before it")
        .help("if they are meant as one, put them in parentheses")
        .fix(end, "Add the comma", ",")
}

fn starts_line(cx: LintContext<'_, '_>, span: Span) -> bool {
    let (before, _) = cx.store.sources.line_beside(span);
    before.trim().is_empty()
}

fn column(cx: LintContext<'_, '_>, span: Span) -> usize {
    let (before, _) = cx.store.sources.line_beside(span.part(0..0));
    before.chars().count()
}

/// Two operands side by side.
#[derive(Clone, Copy)]
struct Neighbours {
    /// The operand after the last comma, written or missing.
    first: Node,
    left: Node,
    right: Node,
    left_is_first: bool,
}

impl Neighbours {
    /// `second` is the text of `right`, and `element` that of the element that holds both.
    fn are_two_elements(self, cx: LintContext<'_, '_>, second: Span, element: Span) -> bool {
        if self.never_belong_together(cx) {
            return true;
        }
        if !starts_line(cx, second) {
            return false;
        }
        // A line that continues an element is indented further than the element's start.
        let is_aligned = if starts_line(cx, element) {
            column(cx, second) <= column(cx, element)
        } else {
            column(cx, second) == column(cx, element)
                || matches!((self.left.expr, self.right.expr), (Expr::Tuple(_), Expr::Tuple(_)))
        };
        is_aligned && !self.left_needs_operand(cx)
    }

    /// Whether they are two elements even on one line.
    fn never_belong_together(self, cx: LintContext<'_, '_>) -> bool {
        let tree = &cx.store.tree;
        let members = |literal: Id<Literal>| &tree.members[tree.literals[literal].members];
        match (self.left.expr, self.right.expr) {
            // `'-v' '-q'`
            (Expr::String(_), Expr::String(_)) => true,
            // `'--workers' 4`
            (Expr::String(_), Expr::Int(_)) => self.left_is_first,
            // `{ a = 1 } { a = 2 }`
            (Expr::Tuple(left), Expr::Tuple(right)) => {
                let (left, right) = (members(left), members(right));
                self.left_is_first
                    && !left.is_empty()
                    && left.len() == right.len()
                    && left.iter().zip(right).all(|(a, b)| a.name == b.name)
            }
            // `Job { a = 1 } Job { a = 2 }`
            (Expr::Tuple(_), Expr::Chain { .. } | Expr::Name(_)) => {
                !self.left_is_first && cx.text(self.right.span) == cx.text(self.first.span)
            }
            _ => false,
        }
    }

    /// Whether `left` is a function, or a template whose brace stands on a line of its own.
    fn left_needs_operand(self, cx: LintContext<'_, '_>) -> bool {
        let text = cx.text(self.left.span);
        if text.starts_with(char::is_uppercase) && matches!(self.right.expr, Expr::Tuple(_)) {
            return true;
        }
        if !self.left_is_first || !cx.store.is_function(text) {
            return false;
        }
        // A key of the same name hides the function.
        let name = cx.store.tree.names.find(text, &cx.store.sources);
        cx.store.tree.resolve(name, text, cx.around.enclosures()).is_none()
    }
}
