//! `upper name + '-ci'` is `upper(name + '-ci')`.

use super::LintContext;
use crate::error::{Fault, code};
use crate::source::Span;
use crate::syntax::{Arithmetic, Expr, Link, Operation, Operator};

pub(super) fn check(cx: LintContext<'_, '_>) -> Option<Fault> {
    let tree = &cx.store.tree;
    let Expr::Chain { head, links } = cx.expr else { return None };
    let Expr::Name(callee) = cx.node(head).expr else { return None };
    let call = tree.links[links.first()?];
    let Operation::Binary(Operator::Juxtapose, argument) = call.operation else { return None };
    let Expr::Chain { head: first, links } = cx.node(argument).expr else { return None };
    // The link's span takes in parentheses, and the node's does not.
    if cx.node(argument).span != call.span {
        return None;
    }
    let links = &tree.links[links];
    let operator_index = links.iter().position(|link| operator_of(link).is_some())?;
    let (of_operand, rest) = links.split_at(operator_index);

    let name = tree.references[callee].0;
    let function = cx.store.name_text(name);
    let is_standard = || {
        tree.resolve(Some(name), function, cx.around.enclosures()).is_none()
            && !cx.store.is_host_name(function)
    };
    if !rest.iter().any(|link| has_two_readings(cx, function, link)) || !is_standard() {
        return None;
    }
    let operand =
        call.span.part(0..0).to(of_operand.last().map_or(cx.node(first).span, |it| it.span));
    Some(fault_for(cx, function, cx.node(head).span, operand, call.span))
}

fn operator_of(link: &Link) -> Option<Arithmetic> {
    match link.operation {
        Operation::Binary(Operator::Arithmetic(operator), _) => Some(operator),
        _ => None,
    }
}

/// Whether the operation could apply to the function's result too, and would then give another
/// value. In `range n + 1`, `floor n / 2` and `error 'no ' + name`, only the argument makes sense.
fn has_two_readings(cx: LintContext<'_, '_>, function: &str, link: &Link) -> bool {
    use Arithmetic::{Add, Multiply};
    let Operation::Binary(Operator::Arithmetic(operator), right) = link.operation else {
        return false;
    };
    let literal = match cx.node(right).expr {
        Expr::String(text) => Some(cx.text(text)),
        _ => None,
    };
    match (function, operator) {
        ("upper", Add) => literal.is_none_or(|it| it.contains(char::is_lowercase)),
        ("lower", Add) => literal.is_none_or(|it| it.contains(char::is_uppercase)),
        ("titlecase", Add) => literal.is_none_or(|it| it.contains(char::is_alphabetic)),
        ("trim" | "dedent" | "to_json" | "sorted" | "flatten", Add) => true,
        // `int '80' + 1` is 801, and `max sizes * 2` repeats the list.
        ("int" | "float", Add | Multiply) => !matches!(cx.node(right).expr, Expr::Float(_)),
        ("min" | "max", Multiply) | ("abs" | "sqrt", _) => true,
        _ => false,
    }
}

fn fault_for(
    cx: LintContext<'_, '_>,
    function: &str,
    callee: Span,
    operand: Span,
    argument: Span,
) -> Fault {
    let gap = Span::new(callee.end(), argument.start());
    // A comment between the two stays.
    let opening = if cx.text(gap).trim().is_empty() { gap } else { argument.part(0..0) };
    let closing_after = |last: Span| {
        vec![(opening, "(".to_owned()), (Span::new(last.end(), last.end()), ")".to_owned())]
    };
    Fault::data(argument, format!("{} takes all of this as its argument", code(function)))
        .label("this is computed first")
        .help(format!(
            "parentheses say where the argument ends: `{function}(a) + b`, or `{function}(a + b)`"
        ))
        .fix_with_edits("Call it with the first operand alone", closing_after(operand))
        .fix_with_edits("Call it with all of this", closing_after(argument))
}
