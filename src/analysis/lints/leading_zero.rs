//! `0644` is 644, where C, YAML and the shell read it as octal.

use super::LintContext;
use crate::error::Fault;
use crate::syntax::Expr;

pub(super) fn check(cx: LintContext<'_, '_>) -> Option<Fault> {
    let Expr::Int(_) = cx.expr else { return None };
    let written = cx.text(cx.span);
    let digits = written.strip_prefix('-').unwrap_or(written);
    if !digits.starts_with('0') || !digits.bytes().all(|it| it.is_ascii_digit() || it == b'_') {
        return None;
    }
    let significant = digits.trim_start_matches(['0', '_']);
    // `05` and `09` are padded, as in a date, and have no other reading.
    if significant.len() < 2 {
        return None;
    }
    let at = cx.span.part(written.len() - digits.len()..written.len());
    let mut fault = Fault::data(cx.span, "a leading zero does not make this number octal")
        .label("this is decimal, and the zero is dropped");
    if !significant.contains(['8', '9']) {
        fault = fault.help("for an octal number, such as a file's mode, start it with `0o`").fix(
            at,
            "Make it octal",
            format!("0o{significant}"),
        );
    }
    let fault = fault
        .help("to keep the zero, put it in quotes; for a decimal number, leave the zero out")
        .fix(cx.span, "Put it in quotes", format!("'{written}'"))
        .fix(at, "Leave the zero out", significant);
    Some(fault)
}
