//! How GCL spells floats, strings, keys and key paths.

use std::borrow::Cow;
use std::fmt::Write as _;

use pest::unicode::{XID_CONTINUE, XID_START};

pub(crate) const KEYWORDS: [&str; 10] =
    ["and", "or", "not", "if", "then", "else", "include", "inherit", "for", "in"];

pub(crate) const USUAL_QUOTE: char = '\'';

/// The shortest text that reads back as `value`, laid out as Python does.
pub(crate) fn float(value: f64) -> String {
    if value.is_nan() {
        return "nan".into();
    }
    // `Debug` changes to an exponent at the same sizes as Python.
    with_padded_exponent(format!("{value:?}"))
}

/// Turns `1e7` into `1e+07`.
pub(crate) fn with_padded_exponent(number: String) -> String {
    if let Some((digits, exponent)) = number.split_once('e')
        && let Ok(exponent) = exponent.parse::<i32>()
    {
        return format!("{digits}e{exponent:+03}");
    }
    number
}

/// A string literal for a message. One for a file comes from `ser::literals`.
pub(crate) fn string(text: &str) -> String {
    quoted(text, USUAL_QUOTE)
}

/// `usual`, unless the other quote saves escapes.
pub(crate) fn quote_for(text: &str, usual: char) -> char {
    let other = if usual == '"' { '\'' } else { '"' };
    if text.contains(usual) && !text.contains(other) { other } else { usual }
}

/// An ordinary string literal, on one line.
pub(crate) fn quoted(text: &str, usual: char) -> String {
    let quote = quote_for(text, usual);
    let mut literal = String::from(quote);
    for character in text.chars() {
        match character {
            '\n' | '\r' | '\t' | '\\' => literal.extend(character.escape_default()),
            _ if character == quote => literal.extend(['\\', quote]),
            _ if is_hazard(character) => {
                _ = write!(literal, "\\u{:04x}", u32::from(character));
            }
            _ => literal.push(character),
        }
    }
    literal.push(quote);
    literal
}

pub(crate) fn starts_word(character: char) -> bool {
    character == '_' || XID_START(character)
}

pub(crate) fn continues_word(character: char) -> bool {
    matches!(character, '-' | ':') || XID_CONTINUE(character)
}

/// The name that `text` starts with, or `""`.
pub(crate) fn leading_word(text: &str) -> &str {
    if !text.starts_with(starts_word) {
        return "";
    }
    let end = text.find(|it| !continues_word(it)).unwrap_or(text.len());
    text[..end].trim_end_matches(['-', ':'])
}

/// Makes `maxSize`, `max_size` and `max-size` the same word.
pub(crate) fn folded(name: &str) -> String {
    let mut folded = String::with_capacity(name.len());
    for character in name.chars() {
        if !matches!(character, '-' | '_') {
            folded.extend(character.to_lowercase());
        }
    }
    folded
}

/// Whether `text` is a name without backticks.
pub(crate) fn is_word(text: &str) -> bool {
    !text.is_empty() && leading_word(text).len() == text.len()
}

fn backticked(name: &str) -> String {
    format!("`{}`", name.replace('`', "``"))
}

/// The name inside a pair of backticks.
#[inline(never)]
pub(crate) fn unquoted(quoted: &str) -> Cow<'_, str> {
    let inner = &quoted[1..quoted.len() - 1];
    if inner.contains('`') { inner.replace("``", "`").into() } else { inner.into() }
}

/// The offset of the `:` in a word that looks like a key and its schema, as `port:int` does. The
/// warning `colon-in-key` looks for these, and what we write avoids them.
pub(crate) fn colon_before_schema(word: &str) -> Option<usize> {
    let (key, rest) = word.split_once(':')?;
    let without_bits = rest.trim_end_matches(|it: char| it.is_ascii_digit());
    let is_schema = matches!(without_bits, "int" | "uint" | "float")
        || matches!(rest, "private" | "required" | "string" | "bool" | "byte");
    is_schema.then_some(key.len())
}

/// A key as a file spells it: in backticks, unless it is a word that cannot mislead.
#[inline(never)]
pub(crate) fn key(name: &str) -> Cow<'_, str> {
    let is_plain = is_word(name) && colon_before_schema(name).is_none();
    if is_plain { name.into() } else { backticked(name).into() }
}

/// In a path, these end a key that is not in backticks.
pub(crate) const PATH_SIGNS: [char; 9] = ['.', '[', ']', '{', '}', ',', '*', '`', ' '];

/// Appends a key to a path, so that `Document::get` reads the result.
pub(crate) fn push_key(path: &mut String, name: &str) {
    if !path.is_empty() {
        path.push('.');
    }
    if name.is_empty() || name.contains(PATH_SIGNS) {
        path.push_str(&backticked(name));
    } else {
        path.push_str(name);
    }
}

pub(crate) fn push_index(path: &mut String, index: usize) {
    _ = write!(path, "[{index}]");
}

/// Joins `a.b` and `c` into `a.b.c`, and `a.b` and `[0]` into `a.b[0]`.
pub(crate) fn join_paths(outer: &str, inner: &str) -> String {
    let dot = if outer.is_empty() || inner.is_empty() || inner.starts_with('[') { "" } else { "." };
    format!("{outer}{dot}{inner}")
}

/// The index that a key spells in plain digits.
pub(crate) fn index(key: &str) -> Option<usize> {
    if key.starts_with('+') { None } else { key.parse().ok() }
}

/// Whether a terminal would act on `character`, or reorder the line around it.
pub(crate) fn is_hazard(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FEFF}')
}

/// `text` on one line, with control characters escaped. If it is longer than `most` characters,
/// `…` replaces its middle.
pub(crate) fn printable(text: &str, most: usize) -> String {
    let head_end = text.char_indices().nth(most / 2).map(|(offset, _)| offset);
    let tail_start = text.char_indices().nth_back(most / 2).map(|(offset, _)| offset);
    match head_end.zip(tail_start) {
        Some((head_end, tail_start)) if head_end < tail_start => {
            format!("{}…{}", escaped(&text[..head_end]), escaped(&text[tail_start..]))
        }
        _ => escaped(text),
    }
}

fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        if is_hazard(character) {
            escaped.extend(character.escape_default());
        } else {
            escaped.push(character);
        }
    }
    escaped
}

/// White space other than a line end.
pub(crate) fn is_blank(character: char) -> bool {
    matches!(character, ' ' | '\t' | '\u{A0}' | '\u{2007}' | '\u{202F}')
}

/// Whether a string literal is a text block.
#[inline]
pub(crate) fn is_text_block(literal: &str) -> bool {
    matches!(literal.as_bytes(), [b'\'', b'\'', b'\'', ..] | [b'"', b'"', b'"', ..])
}

/// Whether a word in a string literal, with its escapes as they are written, starts as a Windows
/// path does. The warning `windows-path` looks for these, and what we write avoids them.
pub(crate) fn starts_windows_path(word: &str) -> bool {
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
