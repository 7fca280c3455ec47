//! YAML's list of `- 80` and `- 443`, each on its own line, is -523.

use super::LintContext;
use crate::error::Fault;
use crate::syntax::Member;

pub(super) fn check(cx: LintContext<'_, '_>) -> Vec<Fault> {
    cx.members().filter_map(|member| check_member(cx, member)).collect()
}

fn check_member(cx: LintContext<'_, '_>, member: Member) -> Option<Fault> {
    let span = cx.node(member.value?).span;
    let text = cx.text(span);
    if !text.starts_with("- ") || !cx.text(member.key.to(span.part(0..0))).contains('\n') {
        return None;
    }
    let mut elements = Vec::new();
    for line in text.lines().map(str::trim).filter(|it| !it.is_empty() && !it.starts_with('#')) {
        elements.push(line.strip_prefix("- ")?);
    }
    let fault = Fault::data(span, "these dashes are minus signs, and make no list")
        .label("this is one number")
        .help("put a list in `[…]`; for a negative number, leave out the space after the `-`");
    // A list on one line has no room for the comments.
    if text.contains('#') {
        return Some(fault);
    }
    Some(fault.fix(span, "Put a list in `[…]`", format!("[{}]", elements.join(", "))))
}
