//! What is being typed, and how to finish it so that the file parses.

use std::ops::Range;

use super::nesting::Nesting;
use super::paths::PathKind;
use crate::spelling::continues_word;
use crate::syntax::{Bracket, Kind, Lexeme, Lexer};

/// Stands in for the word at the cursor.
pub(super) const MARKER: &str = "gcl_cursor";

pub(super) enum CursorPosition<'a> {
    /// In the key of a member at `range`, or in the last step of one.
    Key { range: Range<usize>, nesting: Nesting<'a> },
    /// In any other word of the code.
    Word { range: Range<usize>, nesting: Nesting<'a> },
    /// In the word at `range`. `marked` takes its place: the marker, and what it needs to parse.
    Placeholder { range: Range<usize>, marked: String },
    /// In a string, after the text at `typed`. The marker takes the place of the whole `literal`.
    String { typed: Range<usize>, literal: Range<usize>, nesting: Nesting<'a> },
    /// In a path, after the text at `typed`.
    Path { typed: Range<usize>, kind: PathKind },
    /// In the word after `#:`.
    Directive(Range<usize>),
}

impl CursorPosition<'_> {
    /// Whether typing `character` is a reason to offer anything here. An editor opens its list
    /// unasked then, and the Enter that was meant to end the line would insert the first entry.
    pub(super) fn is_opened_by(&self, character: char) -> bool {
        match self {
            Self::Key { .. } | Self::Word { .. } => character == '.',
            Self::Placeholder { .. } => matches!(character, '{' | '.'),
            Self::Path { .. } if character == '/' => true,
            // The editor closes its list at the dot of `app.gcl`, and asks anew.
            Self::Path { typed, .. } if character == '.' => typed.len() > 1,
            Self::Path { typed, .. } | Self::String { typed, .. } => {
                matches!(character, '\'' | '"') && typed.is_empty()
            }
            Self::Directive(_) => false,
        }
    }
}

/// `None` where nothing is completed: in a comment, in a number, or just after a string.
pub(super) fn position_at(text: &str, offset: usize) -> Option<CursorPosition<'_>> {
    let lexemes: Vec<Lexeme> =
        Lexer::new(text, 0).take_while(|lexeme| lexeme.range.start < offset).collect();
    let current = lexemes.last().cloned().unwrap_or(Lexeme { kind: Kind::Space, range: 0..0 });
    match current.kind {
        Kind::Comment => in_directive(text, current.range.start, offset),
        Kind::Number => None,
        Kind::String if current.range.end == offset => None,
        // What is in backticks is a name.
        Kind::String | Kind::Unclosed if !text[current.range.start..].starts_with('`') => {
            in_string(text, offset, &current, before(&lexemes, current.range.start))
        }
        _ => {
            let range = word_around(text, offset);
            let start = start_of_path(text, before(&lexemes, range.start), range.start);
            let nesting = Nesting::after(text, before(&lexemes, start));
            if nesting.starts_member(start) && !text[start..].starts_with('[') {
                return Some(CursorPosition::Key { range, nesting });
            }
            let nesting = Nesting::after(text, before(&lexemes, range.start));
            Some(CursorPosition::Word { range, nesting })
        }
    }
}

/// The lexemes that end before `offset`.
fn before(lexemes: &[Lexeme], offset: usize) -> &[Lexeme] {
    &lexemes[..lexemes.partition_point(|it| it.range.end <= offset)]
}

/// `start` is that of the comment.
fn in_directive(text: &str, start: usize, offset: usize) -> Option<CursorPosition<'_>> {
    let typed = text[start..offset].strip_prefix("#:")?;
    let Some((name, argument)) = typed.trim_start().split_once([' ', '\t']) else {
        return Some(CursorPosition::Directive(offset - typed.trim_start().len()..offset));
    };
    let kind = match name {
        "schema" => PathKind::Schema,
        "overlay" => PathKind::Overlay,
        "include-dir" => PathKind::Folder,
        _ => return None,
    };
    let path = argument.trim_start().trim_start_matches(['\'', '"']);
    let is_complete = path.ends_with(['\'', '"']);
    if is_complete {
        None
    } else {
        Some(CursorPosition::Path { typed: offset - path.len()..offset, kind })
    }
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

fn in_string<'a>(
    text: &'a str,
    offset: usize,
    string: &Lexeme,
    before: &[Lexeme],
) -> Option<CursorPosition<'a>> {
    let mut code = before.iter().rev().filter(|it| it.kind.is_code());
    let callee = code.find(|lexeme| lexeme.kind != Kind::Open(Bracket::Round));
    let callee = callee.map(|callee| &text[callee.range.clone()]);
    let opening = string.range.start + text[string.range.start..].find(['\'', '"'])?;
    let typed = (opening + 1).min(offset)..offset;
    // Without its closing quote, a string runs on into the next lines, up to some other quote.
    let line_end = offset + text[offset..].find(['\n', '\r']).unwrap_or(text.len() - offset);
    let is_closed = string.kind == Kind::String
        && (string.range.end <= line_end || text[typed.clone()].contains(['\n', '\r']));
    match callee {
        Some("include") => Some(CursorPosition::Path { typed, kind: PathKind::Include }),
        Some("read_file") => Some(CursorPosition::Path { typed, kind: PathKind::AnyFile }),
        Some("fmt") => {
            let missing_quote = if is_closed { "" } else { &text[opening..=opening] };
            in_placeholder(text, typed, missing_quote)
        }
        // The third quote of a text block.
        _ if text[..offset].ends_with("'''") || text[..offset].ends_with("\"\"\"") => None,
        _ => {
            let nesting = Nesting::after(text, before);
            let end = if is_closed { string.range.end } else { offset };
            Some(CursorPosition::String { typed, literal: string.range.start..end, nesting })
        }
    }
}

/// `None` unless the text at `typed` ends in the name or a key of an open placeholder.
fn in_placeholder<'a>(
    text: &str,
    typed: Range<usize>,
    missing_quote: &str,
) -> Option<CursorPosition<'a>> {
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
    Some(CursorPosition::Placeholder { range, marked })
}

/// Where `a.b[0].` starts, if the word at `start` follows such a dot.
fn start_of_path(text: &str, before: &[Lexeme], mut start: usize) -> usize {
    if !text[..start].ends_with('.') {
        return start;
    }
    for lexeme in before.iter().rev() {
        let is_step = matches!(
            lexeme.kind,
            Kind::Word
                | Kind::Dot
                | Kind::Number
                | Kind::Open(Bracket::Square)
                | Kind::Close(Bracket::Square)
        );
        if !is_step {
            break;
        }
        start = lexeme.range.start;
    }
    start
}
