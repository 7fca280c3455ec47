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

/// Finds the placeholders of a string in its literal, where escapes or the indentation of a text
/// block have moved them. It goes by their braces.
pub(crate) struct LiteralPlaces<'a> {
    template: &'a str,
    literal: &'a str,
    /// The offset of each brace in the template, and in the literal.
    braces: Vec<(usize, usize)>,
}

impl<'a> LiteralPlaces<'a> {
    pub(crate) fn new(template: &'a str, literal: &'a str) -> Self {
        let braces = braces_of(template).into_iter().zip(braces_of(literal)).collect();
        Self { template, literal, braces }
    }

    /// Where the literal has `range` of the template, which is a placeholder or a part of one.
    pub(crate) fn find(&self, range: Range<usize>) -> Option<Range<usize>> {
        let begun = self.braces.partition_point(|&(brace, _)| brace <= range.start);
        let &(brace, moved) = self.braces[..begun].last()?;
        let is_same = self.literal[moved..].starts_with(self.template.get(brace..range.end)?);
        is_same.then(|| moved + range.start - brace..moved + range.end - brace)
    }
}

/// Those of an escape such as `\u{e9}` do not count.
fn braces_of(text: &str) -> Vec<usize> {
    let (mut offsets, mut is_in_escape) = (Vec::new(), false);
    for (offset, brace) in text.match_indices(['{', '}']) {
        let opens_escape = brace == "{" && text[..offset].ends_with("\\u");
        if !opens_escape && !is_in_escape {
            offsets.push(offset);
        }
        is_in_escape = opens_escape;
    }
    offsets
}
