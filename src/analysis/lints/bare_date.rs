//! `2026-01-15` is 2010.

use super::Site;
use crate::error::Fault;
use crate::syntax::Expr;

pub(super) fn check(site: Site<'_, '_>) -> Option<Fault> {
    let Expr::Chain { head, links } = site.expr else { return None };
    let span = site.node(head).span.to(site.store.tree.links[links.get(1)?].span);
    let text = Some(site.text(span))
        .filter(|it| it.len() <= 10 && it.starts_with(|it: char| it.is_ascii_digit()))?;
    let (sign, effect) =
        if text.contains('-') { ('-', "a subtraction") } else { ('/', "a division") };
    let parts: Vec<(usize, u32)> =
        text.split(sign).map(|it| Some((it.len(), it.parse().ok()?))).collect::<Option<_>>()?;
    let is_date = match parts[..] {
        [(4, 1900..2200), (..=2, 1..=12), (..=2, 1..=31)] => true,
        [(2, 1..=31), (2, 1..=31), (4, 1900..2200)] => {
            sign == '-' || parts[0].1.min(parts[1].1) <= 12
        }
        _ => false,
    };
    is_date.then(|| {
        Fault::data(span, format!("this date is {effect}"))
            .label("this is a number")
            .help(format!("put it in quotes: '{text}'"))
            .fix(span, "Put the date in quotes", format!("'{text}'"))
    })
}
