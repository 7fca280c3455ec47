//! `'${DB_HOST}'` looks nothing up, and `fmt 'www.${domain}'` keeps its `$`.

use super::LintContext;
use super::missing_fmt::{as_call, placeholders};
use crate::error::Fault;
use crate::spelling::is_word;
use crate::syntax::{Node, Placeholder};

/// Before a placeholder with one of these words, a `$` is the currency.
const MONEY: [&str; 9] =
    ["price", "cost", "amount", "total", "fee", "budget", "balance", "usd", "dollar"];

pub(super) fn check(cx: LintContext<'_, '_>) -> Option<Fault> {
    check_whole_string(cx).or_else(|| check_fmt_call(cx))
}

/// A string that is nothing but `${NAME}` or `${NAME:-default}`.
fn check_whole_string(cx: LintContext<'_, '_>) -> Option<Fault> {
    let (text, _) = cx.plain_string()?;
    let inside = text.strip_prefix("${")?.strip_suffix('}')?;
    let (name, call) = match inside.split_once(":-") {
        Some((name, default)) => (name, format!("getenv('{name}', '{default}')")),
        None => (inside, format!("getenv '{inside}'")),
    };
    let (before, _) = cx.store.sources.line_beside(cx.span);
    let follows_fmt = before.trim_end_matches([' ', '(']).ends_with("fmt");
    if inside.contains(['{', '}']) || !is_word(name) || follows_fmt {
        return None;
    }
    let help = format!(
        "to read the variable, write `{call}`; to keep the text, make it a raw string: r'…'"
    );
    let fault = Fault::data(cx.span, "this string stays as it is, and no variable is looked up")
        .help(help)
        .fix(cx.span, "Read the variable", call)
        .fix(cx.span.part(0..0), "Keep the text, as a raw string", "r");
    Some(fault)
}

/// A `$` before a placeholder in the text for `fmt`.
fn check_fmt_call(cx: LintContext<'_, '_>) -> Option<Fault> {
    let ("fmt", &[id, ..]) = as_call(cx)? else { return None };
    let Node { expr, span } = cx.node(id);
    let (text, inside) = LintContext { id, expr, span, ..cx }.plain_string()?;
    let placeholder = placeholders(text)?.into_iter().find(|it| has_stray_dollar(text, it))?;
    let dollar = inside.part(placeholder.whole.start - 1..placeholder.whole.start);
    let fault = Fault::data(dollar, "this `$` stays in the text")
        .help("a placeholder is `{name}`; for a shell's own variable, write `${{name}}`")
        .fix(dollar, "Remove the `$`", "");
    Some(fault)
}

fn has_stray_dollar(text: &str, placeholder: &Placeholder) -> bool {
    let written = text[placeholder.whole.clone()].to_lowercase();
    // One with a format, such as `${sum:.2f}`, is money too.
    let is_money = !placeholder.format.is_empty() || MONEY.iter().any(|it| written.contains(it));
    text[..placeholder.whole.start].ends_with('$') && !is_money
}
