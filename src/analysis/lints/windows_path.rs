//! `'C:\temp\new.log'` holds a tab and a line break.

use super::Site;
use crate::error::Fault;

pub(super) fn check(site: Site<'_, '_>) -> Option<Fault> {
    let (text, inside) = site.plain_string().filter(|(text, _)| text.contains('\\'))?;
    let start = text.split_whitespace().find(|word| starts_path(word))?;
    let offset = text.find(start)?;
    let escape = first_control_escape(&text[offset..])? + offset;
    let effect = if text[escape..].starts_with("\\t") { "a tab" } else { "a line break" };
    let fault = Fault::data(inside.part(escape..escape + 2), format!("this path holds {effect}"))
        .label(format!("this is {effect}"))
        .help("in a raw string, a backslash is only a backslash: r'…'");
    let is_all_single = !text.contains("\\\\") && !text.contains("\\'") && !text.contains("\\\"");
    Some(if is_all_single {
        fault.fix(site.span.part(0..0), "Make it a raw string", "r")
    } else {
        fault
    })
}

fn starts_path(word: &str) -> bool {
    let goes_on = |rest: &[u8]| rest.contains(&b'\\') || rest.contains(&b'.');
    match word.as_bytes() {
        // `a:\nb` is more likely two lines, and `Q:\tWhy` a table.
        [b'C'..=b'Z', b':', b'\\', b'\\', ..] => true,
        [b'C'..=b'Z', b':', b'\\', _, b'a'..=b'z', ..] => true,
        [b'a'..=b'z' | b'A'..=b'Z', b':', b'\\', _, b'a'..=b'z', rest @ ..] => {
            goes_on(rest) && !rest.contains(&b':')
        }
        [b'.', b'\\', _, b'a'..=b'z', ..] | [b'.', b'.', b'\\', _, b'a'..=b'z', ..] => true,
        [b'\\', b'\\', b'a'..=b'z' | b'A'..=b'Z', rest @ ..] => rest.len() > 2 && goes_on(rest),
        _ => false,
    }
}

/// The first `\n`, `\r` or `\t` that a name goes on from.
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
