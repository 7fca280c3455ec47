//! Finds the quote that has no partner, which the grammar only notices much later.

use std::ops::Range;

use super::repair::{FILLER, Repair, Token};
use crate::error::Fault;
use crate::source::Span;
use crate::spelling::{KEYWORDS, is_text_block, leading_word};
use crate::syntax::{Input, Kind, Lexeme, Lexer};

const LINE_ENDS: [char; 2] = ['\n', '\r'];

/// Fills `repair.tokens`. A line with a wrong quote loses that one and all after it.
pub(super) fn read_tokens(repair: &mut Repair<'_>, most: usize) -> Option<()> {
    let (mut line, mut indent, mut starts_line, mut start) = (0, 0, true, Some(0));
    while let Some(offset) = start.take() {
        let mut wrong = None;
        for lexeme in Lexer::new(&repair.text, offset) {
            let text = &repair.text[lexeme.range.clone()];
            if lexeme.kind == Kind::Space && (text.contains(LINE_ENDS) || lexeme.range.start == 0) {
                (line, starts_line) = (line + 1, true);
                indent = text
                    .rsplit(LINE_ENDS)
                    .next()
                    .map_or(0, |it| it.trim_start_matches('\u{FEFF}').len())
                    as u32;
            }
            if !lexeme.kind.is_code() {
                continue;
            }
            let fault = suspicion(repair.input, &repair.text, &lexeme);
            if let Some(fault) = fault.filter(|_| !repair.recovery.is_full()) {
                wrong = Some((fault, lexeme.range.start));
                break;
            }
            let Lexeme { kind, range } = lexeme;
            repair.tokens.push(Token {
                kind,
                range,
                line,
                indent,
                starts_line: std::mem::take(&mut starts_line),
            });
            (repair.tokens.len() <= most).then_some(())?;
        }
        if let Some((fault, offset)) = wrong {
            let end =
                repair.text[offset..].find(LINE_ENDS).map_or(repair.text.len(), |it| offset + it);
            let defused = repair.text[offset..end].replace(['\'', '"', '`', '#'], FILLER);
            repair.text.replace_range(offset..end, &defused);
            repair.recovery.mistakes.push(fault);
            repair.recovery.quiet.push(repair.line_at(offset).start..end);
            repair.recovery.skipped.push(repair.input.span.part(offset..end));
            start = Some(offset);
        }
    }
    Some(())
}

fn suspicion(input: Input<'_>, text: &str, Lexeme { kind, range }: &Lexeme) -> Option<Fault> {
    let whole = &text[range.clone()];
    if *kind == Kind::Unclosed {
        return Some(lone_quote(input, range.start));
    }
    let quoted = whole.strip_prefix('r').unwrap_or(whole);
    if !quoted.starts_with(['\'', '"', '`']) || quoted.len() < 3 || is_text_block(quoted) {
        return None;
    }
    runaway(input, text, range.end - quoted.len()..range.end)
}

/// In `a = 'x;⏎b = 'y';` the first string ends at the second's opening quote, so it runs
/// straight into that string's text.
fn runaway(input: Input<'_>, text: &str, string: Range<usize>) -> Option<Fault> {
    let (content, after) = (&text[string.start + 1..string.end - 1], &text[string.end..]);
    let ends_well = after.is_empty()
        || after.starts_with([';', ',', ' ', '\t', '\n', '\r', ')', ']', '}', '+', '=', '#'])
        || KEYWORDS.contains(&leading_word(after))
        || text[string.start..].starts_with('`') && after.starts_with(['.', ':', '[', '(']);
    let stops_before_value = content.trim_end_matches(' ').ends_with(['=', ',', '[', '(', '+']);
    let is_suspect = match content.contains(LINE_ENDS) {
        true => !ends_well || stops_before_value && !after.starts_with(';'),
        false => !ends_well && (stops_before_value || after.starts_with(char::is_alphabetic)),
    };
    if !is_suspect {
        return None;
    }
    let (opening, closing) = (input.span_at(string.start), input.span_at(string.end - 1));
    Some(if ends_text(input, string.start) {
        lone_quote(input, string.start)
    } else if content.contains(['\n', '\r', '=', ',']) {
        lone_quote(input, string.start).related(closing, "so it runs on to this quote")
    } else {
        Fault::syntax(closing, "a quote ends this string too early")
            .label("the string ends here")
            .related(opening, "it starts here")
            .help(r#"put a backslash before the quote, or use the other kind: "it's""#)
    })
}

/// Whether the quote at `offset` stands where a closing one would.
fn ends_text(input: Input<'_>, offset: usize) -> bool {
    let (before, after) = (&input.text[..offset], &input.text[offset + 1..]);
    before.ends_with(|it: char| !it.is_whitespace() && !"=([{,+".contains(it))
        && (after.is_empty() || after.starts_with([';', ',', ')', ']', '}', ' ', '\n', '\r']))
}

fn lone_quote(input: Input<'_>, offset: usize) -> Fault {
    let quote = input.span_at(offset);
    if input.text[offset..].starts_with('`') {
        Fault::syntax(quote, "this backtick is never closed")
            .help("backticks go around an unusual name; text goes in `'` or `\"`")
    } else if ends_text(input, offset) {
        Fault::syntax(quote, "this quote ends a string that has no opening quote")
            .label("the string ends here")
            .help("put the same kind of quote before the text")
    } else {
        unclosed_string(quote)
    }
}

pub(super) fn unclosed_string(opening: Span) -> Fault {
    Fault::syntax(opening, "this string is never closed")
        .label("the string starts here")
        .help("end it with the same kind of quote")
}
