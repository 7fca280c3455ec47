//! Splits the string given to `fmt` into text and placeholders.
//!
//! The string is a value, not source, so the parts are offsets that survive evaluation.

use std::ops::Range;

pub(crate) enum TemplatePart {
    Text(Range<usize>),
    Placeholder(Placeholder),
}

/// `{name.accessors[0]:format}`
pub(crate) struct Placeholder {
    pub(crate) whole: Range<usize>,
    pub(crate) name: Range<usize>,
    pub(crate) accessors: Vec<Accessor>,
    pub(crate) format: Range<usize>,
}

pub(crate) enum Accessor {
    Key(Range<usize>),
    Index(i128),
}

/// The part at `start` and the offset after it, or what is wrong there.
pub(crate) fn next_template_part(
    template: &str,
    start: usize,
) -> Result<(TemplatePart, usize), &'static str> {
    let rest = &template[start..];
    match rest.as_bytes() {
        [b'{', b'{', ..] | [b'}', b'}', ..] => {
            Ok((TemplatePart::Text(start..start + 1), start + 2))
        }
        [b'}', ..] => Err("a `}` that closes nothing"),
        [b'{', ..] => {
            let end = start + rest.find('}').ok_or("a `{` that is never closed")? + 1;
            Ok((TemplatePart::Placeholder(placeholder(template, start..end)?), end))
        }
        bytes => {
            let length = bytes.iter().position(|it| matches!(it, b'{' | b'}'));
            let end = start + length.unwrap_or(rest.len());
            Ok((TemplatePart::Text(start..end), end))
        }
    }
}

fn placeholder(template: &str, whole: Range<usize>) -> Result<Placeholder, &'static str> {
    let close = whole.end - 1;
    let word_at = |start: usize| {
        let end = template[start..close].find(['.', '[', ':', '!']).map_or(close, |it| start + it);
        if start < end { Ok(start..end) } else { Err("a placeholder that lacks a name") }
    };
    let name = word_at(whole.start + 1)?;
    let (mut accessors, mut at) = (Vec::new(), name.end);
    loop {
        match &template.as_bytes()[at..close] {
            [] => return Ok(Placeholder { whole, name, accessors, format: close..close }),
            [b':', ..] => return Ok(Placeholder { whole, name, accessors, format: at + 1..close }),
            // Python's "as a string", which is what happens anyway.
            [b'!', b's'] | [b'!', b's', b':', ..] => at += 2,
            [b'.', ..] => {
                let key = word_at(at + 1)?;
                at = key.end;
                accessors.push(Accessor::Key(key));
            }
            [b'[', ..] => {
                let end = at + template[at..close].find(']').ok_or("a `[` that is never closed")?;
                let index = template[at + 1..end].parse();
                accessors.push(index.map_or(Accessor::Key(at + 1..end), Accessor::Index));
                at = end + 1;
            }
            _ => return Err("a placeholder that is not a name, `.key`, `[index]` and `:format`"),
        }
    }
}
