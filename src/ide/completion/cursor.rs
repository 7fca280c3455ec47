//! What is being typed, and how to finish it so that the file parses.

use std::ops::Range;

use crate::spelling::{KEYWORDS, continues_word};
use crate::syntax::{Bracket, Kind, Lexeme, Lexer};

/// Stands in for the word at the cursor.
pub(super) const MARK: &str = "gcl_cursor";

pub(super) enum Cursor {
    /// A word, which is to be replaced by `patch` for the analysis.
    Word { range: Range<usize>, patch: String },
    /// What has been typed of a string. The whole literal is to be replaced by the mark.
    String { typed: Range<usize>, literal: Range<usize> },
    /// What has been typed of the path of an include.
    Path(Range<usize>),
}

/// `None` in a comment or a number.
pub(super) fn at(text: &str, offset: usize) -> Option<Cursor> {
    let lexemes: Vec<Lexeme> =
        Lexer::new(text, 0).take_while(|it| it.range.start < offset).collect();
    let last = lexemes.last().cloned().unwrap_or(Lexeme { kind: Kind::Space, range: 0..0 });
    let code = |before: usize| {
        lexemes.iter().rev().filter(move |it| it.kind.is_code() && it.range.end <= before)
    };
    let word = word_around(text, offset);
    match last.kind {
        Kind::Comment | Kind::Number => None,
        Kind::String if last.range.end == offset => None,
        Kind::String | Kind::Unclosed if !text[last.range.start..].starts_with('`') => {
            let mut before =
                code(last.range.start).filter(|it| it.kind != Kind::Open(Bracket::Round));
            in_string(text, offset, &last, before.next().map(|it| &text[it.range.clone()]))
        }
        _ => {
            let is_key = starts_member(text, code(word.start), word.start);
            let rest = text[word.end..].trim_start_matches([' ', '\t']);
            let goes_on = rest.starts_with(['=', ':', '.', '[', ';']);
            let patch = if is_key && !goes_on { format!("{MARK} = null;") } else { MARK.into() };
            Some(Cursor::Word { range: word, patch })
        }
    }
}

fn word_around(text: &str, offset: usize) -> Range<usize> {
    let before = &text[text[..offset].trim_end_matches(continues_word).len()..offset];
    let after =
        text[offset..].split(|it| !continues_word(it) || it == ':').next().unwrap_or_default();
    let before = if before.ends_with(':') { "" } else { before.trim_start_matches(['-', ':']) };
    offset - before.len()..offset + after.len()
}

fn in_string(text: &str, offset: usize, string: &Lexeme, callee: Option<&str>) -> Option<Cursor> {
    let start = string.range.start + text[string.range.start..].find(['\'', '"'])?;
    let (quote, typed) = (&text[start..=start], (start + 1).min(offset)..offset);
    // Without its closing quote, a string runs on into the next lines.
    let line_end = offset + text[offset..].find(['\n', '\r']).unwrap_or(text.len() - offset);
    let is_closed = string.kind == Kind::String
        && (string.range.end <= line_end || text[typed.clone()].contains(['\n', '\r']));
    match callee {
        Some("include" | "read_file") => Some(Cursor::Path(typed)),
        Some("fmt") => {
            let open = text[typed.clone()].rfind(['{', '}']).map(|it| typed.start + it)?;
            let braces = text[..=open].len() - text[..=open].trim_end_matches('{').len();
            if braces.is_multiple_of(2) || text[open..offset].contains([':', ' ', '\n']) {
                return None;
            }
            let range = word_around(text, offset);
            let brace = if text[range.end..].starts_with(['}', '.', ':', '[']) { "" } else { "}" };
            Some(Cursor::Word {
                range,
                patch: format!(
                    "{MARK}{brace}{}",
                    if is_closed || brace.is_empty() { "" } else { quote }
                ),
            })
        }
        _ => Some(Cursor::String {
            typed,
            literal: string.range.start..if is_closed { string.range.end } else { offset },
        }),
    }
}

/// Whether a word at `start` is a key, or the last step of one. `before` runs backwards from it.
fn starts_member<'a>(
    text: &str,
    before: impl Iterator<Item = &'a Lexeme>,
    mut start: usize,
) -> bool {
    let mut before = before.peekable();
    let is_step = |it: &Lexeme| {
        matches!(
            it.kind,
            Kind::Word
                | Kind::Dot
                | Kind::Number
                | Kind::Open(Bracket::Square)
                | Kind::Close(Bracket::Square)
        )
    };
    if text[..start].ends_with('.') {
        let mut key_start = start;
        while let Some(step) = before.next_if(|it| it.range.end == key_start && is_step(it)) {
            key_start = step.range.start;
        }
        start = key_start;
    }
    let Some(&previous) = before.peek() else { return !text[start..].starts_with('[') };
    let ends_value = match previous.kind {
        Kind::Open(Bracket::Curly) | Kind::Semicolon => return !text[start..].starts_with('['),
        Kind::Word => !KEYWORDS.contains(&&text[previous.range.clone()]),
        kind => matches!(kind, Kind::Number | Kind::String | Kind::Close(_)),
    };
    ends_value
        && text[previous.range.end..start].contains(['\n', '\r'])
        && innermost_bracket(before).is_none_or(|it| it == Bracket::Curly)
}

fn innermost_bracket<'a>(before: impl Iterator<Item = &'a Lexeme>) -> Option<Bracket> {
    let mut closed = 0_usize;
    for lexeme in before {
        match lexeme.kind {
            Kind::Close(_) => closed += 1,
            Kind::Open(bracket) if closed == 0 => return Some(bracket),
            Kind::Open(_) => closed -= 1,
            _ => {}
        }
    }
    None
}
