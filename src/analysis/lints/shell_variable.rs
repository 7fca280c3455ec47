//! `'${DB_HOST}'` looks nothing up, and `fmt 'www.${domain}'` keeps its `$`.

use super::Site;
use super::missing_fmt::{fmt_template, placeholders};
use crate::error::Fault;
use crate::spelling::is_word;
use crate::syntax::Node;

/// Before one of these, a `$` is the currency.
const MONEY: [&str; 9] =
    ["price", "cost", "amount", "total", "fee", "budget", "balance", "usd", "dollar"];

pub(super) fn check(site: Site<'_, '_>) -> Option<Fault> {
    whole_string(site).or_else(|| stray_dollar(site))
}

fn whole_string(site: Site<'_, '_>) -> Option<Fault> {
    let (text, _) = site.plain_string()?;
    let inner = text.strip_prefix("${")?.strip_suffix('}').filter(|it| !it.contains(['{', '}']))?;
    let (name, default) =
        inner.split_once(":-").map_or((inner, None), |(name, default)| (name, Some(default)));
    let (before, _) = site.store.sources.line_beside(site.span);
    let is_template = before.trim_end_matches([' ', '(']).ends_with("fmt");
    if !is_word(name) || is_template {
        return None;
    }
    let call = default
        .map_or(format!("getenv '{name}'"), |default| format!("getenv('{name}', '{default}')"));
    Some(
        Fault::data(site.span, "this string stays as it is, and no variable is looked up")
            .help(format!(
                "to read the variable, write `{call}`; to keep the text, make it a raw string: r'…'"
            ))
            .fix(site.span, "Read the variable", call)
            .fix(site.span.part(0..0), "Keep the text, as a raw string", "r"),
    )
}

fn stray_dollar(site: Site<'_, '_>) -> Option<Fault> {
    let id = fmt_template(site)?;
    let Node { expr, span } = site.node(id);
    let (text, inside) = Site { id, expr, span, ..site }.plain_string()?;
    let placeholder = placeholders(text)?.into_iter().find(|it| {
        let path = text[it.whole.clone()].to_lowercase();
        text[..it.whole.start].ends_with('$')
            && it.format.is_empty()
            && !MONEY.iter().any(|word| path.contains(word))
    })?;
    let dollar = inside.part(placeholder.whole.start - 1..placeholder.whole.start);
    Some(
        Fault::data(dollar, "this `$` stays in the text")
            .help("a placeholder is `{name}`; for a shell's own variable, write `${{name}}`")
            .fix(dollar, "Remove the `$`", ""),
    )
}
