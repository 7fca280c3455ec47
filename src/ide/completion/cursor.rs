//! What is being typed, and how to finish it so that the file parses.

use std::ops::Range;

use crate::spelling::{KEYWORDS, continues_word};
use crate::syntax::{Bracket, Kind, Lexeme, Lexer};

/// Stands in for the word at the cursor.
pub(super) const MARKER: &str = "gcl_cursor";

pub(super) enum CursorPosition {
    /// In the word at `range`. `marked` takes its place: the marker, and what it needs to parse.
    Word { range: Range<usize>, marked: String },
    /// In a string, after the text at `typed`. The marker takes the place of the whole `literal`.
    String { typed: Range<usize>, literal: Range<usize> },
    /// In the path of an include, after the text at this range.
    IncludePath(Range<usize>),
}

/// `None` where nothing is completed: in a comment, in a number, or just after a string.
pub(super) fn position_at(text: &str, offset: usize) -> Option<CursorPosition> {
    let lexemes: Vec<Lexeme> =
        Lexer::new(text, 0).take_while(|lexeme| lexeme.range.start < offset).collect();
    let current = lexemes.last().cloned().unwrap_or(Lexeme { kind: Kind::Space, range: 0..0 });
    match current.kind {
        Kind::Comment | Kind::Number => None,
        Kind::String if current.range.end == offset => None,
        // What is in backticks is a name.
        Kind::String | Kind::Unclosed if !text[current.range.start..].starts_with('`') => {
            let callee = code_before(&lexemes, current.range.start)
                .find(|lexeme| lexeme.kind != Kind::Open(Bracket::Round));
            in_string(text, offset, &current, callee.map(|callee| &text[callee.range.clone()]))
        }
        _ => {
            let range = word_around(text, offset);
            let is_key = starts_member(text, code_before(&lexemes, range.start), range.start);
            let rest = text[range.end..].trim_start_matches([' ', '\t']);
            let is_bare_key = is_key && !rest.starts_with(['=', ':', '.', '[', ';']);
            let marked = if is_bare_key { format!("{MARKER} = null;") } else { MARKER.into() };
            Some(CursorPosition::Word { range, marked })
        }
    }
}

/// The lexemes that end before `offset`, backwards and without spaces and comments.
fn code_before(lexemes: &[Lexeme], offset: usize) -> impl Iterator<Item = &Lexeme> {
    lexemes.iter().rev().filter(move |it| it.kind.is_code() && it.range.end <= offset)
}

/// A name may hold `:` and `-`, but here they are more likely to start a schema or to negate.
fn word_around(text: &str, offset: usize) -> Range<usize> {
    let start = text[..offset].trim_end_matches(continues_word).len();
    let before = &text[start..offset];
    let before = if before.ends_with(':') { "" } else { before.trim_start_matches(['-', ':']) };
    let rest = &text[offset..];
    let length_after = rest.find(|it| !continues_word(it) || it == ':').unwrap_or(rest.len());
    offset - before.len()..offset + length_after
}

/// `callee` is the word before the string.
fn in_string(
    text: &str,
    offset: usize,
    string: &Lexeme,
    callee: Option<&str>,
) -> Option<CursorPosition> {
    let opening = string.range.start + text[string.range.start..].find(['\'', '"'])?;
    let typed = (opening + 1).min(offset)..offset;
    // Without its closing quote, a string runs on into the next lines, up to some other quote.
    let line_end = offset + text[offset..].find(['\n', '\r']).unwrap_or(text.len() - offset);
    let is_closed = string.kind == Kind::String
        && (string.range.end <= line_end || text[typed.clone()].contains(['\n', '\r']));
    match callee {
        Some("include" | "read_file") => Some(CursorPosition::IncludePath(typed)),
        Some("fmt") => {
            let missing_quote = if is_closed { "" } else { &text[opening..=opening] };
            in_placeholder(text, typed, missing_quote)
        }
        _ => {
            let end = if is_closed { string.range.end } else { offset };
            Some(CursorPosition::String { typed, literal: string.range.start..end })
        }
    }
}

/// `None` unless the text at `typed` ends in the name or a key of an open placeholder.
fn in_placeholder(text: &str, typed: Range<usize>, missing_quote: &str) -> Option<CursorPosition> {
    let last_brace = typed.start + text[typed.clone()].rfind(['{', '}'])?;
    // `{{` is a brace in the text, so only an odd number of them opens a placeholder.
    let opening_braces = text[..=last_brace].bytes().rev().take_while(|&it| it == b'{').count();
    if opening_braces.is_multiple_of(2) || text[last_brace..typed.end].contains([':', ' ', '\n']) {
        return None;
    }
    let range = word_around(text, typed.end);
    let marked = if text[range.end..].starts_with(['}', '.', ':', '[']) {
        MARKER.into()
    } else {
        format!("{MARKER}}}{missing_quote}")
    };
    Some(CursorPosition::Word { range, marked })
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
    // After a dot, what counts is where the whole path starts.
    if text[..start].ends_with('.') {
        while let Some(step) = before.next_if(|it| it.range.end == start && is_step(it)) {
            start = step.range.start;
        }
    }
    let is_in_brackets = text[start..].starts_with('[');
    let Some(&previous) = before.peek() else { return !is_in_brackets };
    let ends_value = match previous.kind {
        Kind::Open(Bracket::Curly) | Kind::Semicolon => return !is_in_brackets,
        Kind::Word => !KEYWORDS.contains(&&text[previous.range.clone()]),
        kind => matches!(kind, Kind::Number | Kind::String | Kind::Close(_)),
    };
    // A line break after a value stands for a `;`, unless it is in a list or in parentheses.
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
