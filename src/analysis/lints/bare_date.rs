//! `2026-01-15` is 2010.

use super::LintContext;
use crate::error::Fault;
use crate::syntax::Expr;

pub(super) fn check(cx: LintContext<'_, '_>) -> Option<Fault> {
    let Expr::Chain { head, links } = cx.expr else { return None };
    let third_operand = cx.store.tree.links[links.get(1)?].span;
    let span = cx.node(head).span.to(third_operand);
    let text = cx.text(span);
    if text.len() > "2026-01-15".len() || !text.starts_with(|it: char| it.is_ascii_digit()) {
        return None;
    }
    let (separator, effect) =
        if text.contains('-') { ('-', "a subtraction") } else { ('/', "a division") };
    if !is_date(text, separator) {
        return None;
    }
    let fault = Fault::data(span, format!("this date is {effect}"))
        .label("this is a number")
        .help(format!("put the date in quotes: '{text}'"))
        .fix(span, "Put the date in quotes", format!("'{text}'"));
    Some(fault)
}

fn is_date(text: &str, separator: char) -> bool {
    // Each part as its count of digits, and its value.
    let mut parts = Vec::new();
    for digits in text.split(separator) {
        let Ok(value) = digits.parse::<u32>() else { return false };
        parts.push((digits.len(), value));
    }
    match parts[..] {
        [(4, 1900..2200), (..=2, 1..=12), (..=2, 1..=31)] => true,
        // The day and the month come in either order.
        [(2, first @ 1..=31), (2, second @ 1..=31), (4, 1900..2200)] => {
            separator == '-' || first.min(second) <= 12
        }
        _ => false,
    }
}
