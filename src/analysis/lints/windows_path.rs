//! `'C:\temp\new.log'` holds a tab and a line break.

use super::LintContext;
use crate::error::Fault;
use crate::spelling::starts_windows_path;

pub(super) fn check(cx: LintContext<'_, '_>) -> Option<Fault> {
    let (text, inside) = cx.plain_string()?;
    if !text.contains('\\') {
        return None;
    }
    let start = text.split_whitespace().find(|word| starts_windows_path(word))?;
    let offset = text.find(start)?;
    let escape = first_control_escape(&text[offset..])? + offset;
    let effect = if text[escape..].starts_with("\\t") { "a tab" } else { "a line break" };
    let fault = Fault::data(inside.part(escape..escape + 2), format!("this path holds {effect}"))
        .label(format!("this is {effect}"))
        .help("in a raw string, a backslash is only a backslash: r'…'");
    // A raw string would change the escapes that are meant.
    if ["\\\\", "\\'", "\\\""].iter().any(|escape| text.contains(escape)) {
        return Some(fault);
    }
    Some(fault.fix(cx.span.part(0..0), "Make it a raw string", "r"))
}

/// The offset of the first `\n`, `\r` or `\t` that reads as the start of a name, as in `\new`.
fn first_control_escape(text: &str) -> Option<usize> {
    let mut offset = 0;
    while let Some(found) = text.get(offset..)?.find('\\') {
        offset += found;
        if let [_, b'n' | b'r' | b't', b'a'..=b'z' | b'0'..=b'9' | b'_', ..] =
            text.as_bytes()[offset..]
        {
            return Some(offset);
        }
        offset += 2;
    }
    None
}
