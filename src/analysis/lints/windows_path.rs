//! `'C:\temp\new.log'` holds a tab and a line break.

use super::LintContext;
use crate::error::Fault;

pub(super) fn check(cx: LintContext<'_, '_>) -> Option<Fault> {
    let (text, inside) = cx.plain_string()?;
    if !text.contains('\\') {
        return None;
    }
    let start = text.split_whitespace().find(|word| starts_path(word))?;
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

/// Whether `word`, as it is written in the source, starts like `C:\dir`, `.\dir` or `\\host\dir`.
fn starts_path(word: &str) -> bool {
    let has_more_parts = |rest: &[u8]| rest.contains(&b'\\') || rest.contains(&b'.');
    match word.as_bytes() {
        // `a:\nb` is more likely two lines, and `Q:\tWhy` a table.
        [b'C'..=b'Z', b':', b'\\', b'\\', ..] => true,
        [b'C'..=b'Z', b':', b'\\', _, b'a'..=b'z', ..] => true,
        [b'a'..=b'z' | b'A'..=b'Z', b':', b'\\', _, b'a'..=b'z', rest @ ..] => {
            has_more_parts(rest) && !rest.contains(&b':')
        }
        [b'.', b'\\', _, b'a'..=b'z', ..] | [b'.', b'.', b'\\', _, b'a'..=b'z', ..] => true,
        [b'\\', b'\\', b'a'..=b'z' | b'A'..=b'Z', rest @ ..] => {
            rest.len() > 2 && has_more_parts(rest)
        }
        _ => false,
    }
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
