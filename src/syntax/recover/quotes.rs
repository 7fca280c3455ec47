//! Finds the quote that has no partner, which the grammar only notices much later.

use std::ops::Range;

use super::repair::{CodeToken, FILLER, Repair};
use crate::error::{Fault, Symptom};
use crate::source::Span;
use crate::spelling::{KEYWORDS, is_text_block, leading_word};
use crate::syntax::{Input, Kind, Lexeme, Lexer};

const LINE_ENDS: [char; 2] = ['\n', '\r'];

/// Where the next token stands among the lines.
struct LineState {
    line: u32,
    indent: u32,
    starts_line: bool,
}

/// Fills `repair.tokens`. A line with a wrong quote loses that one and all after it. It gives `None`
/// if there are more than `most` tokens.
pub(super) fn read_tokens(repair: &mut Repair<'_>, most: usize) -> Option<()> {
    let mut state = LineState { line: 0, indent: 0, starts_line: true };
    let mut offset = 0;
    while let Some((fault, quote)) = read_to_wrong_quote(repair, offset, &mut state, most) {
        let end = repair.text[quote..].find(LINE_ENDS).map_or(repair.text.len(), |it| quote + it);
        let harmless = repair.text[quote..end].replace(['\'', '"', '`', '#'], FILLER);
        repair.text.replace_range(quote..end, &harmless);
        repair.recovery.mistakes.push(fault);
        repair.recovery.explained.push(repair.line_at(quote).start..end);
        repair.recovery.skipped.push(repair.input.span.part(quote..end));
        offset = quote;
    }
    (repair.tokens.len() <= most).then_some(())
}

/// Adds the tokens from `offset` on. It stops at a wrong quote, and gives that one's offset.
fn read_to_wrong_quote(
    repair: &mut Repair<'_>,
    offset: usize,
    state: &mut LineState,
    most: usize,
) -> Option<(Fault, usize)> {
    for lexeme in Lexer::new(&repair.text, offset) {
        let text = &repair.text[lexeme.range.clone()];
        if lexeme.kind == Kind::Space && (text.contains(LINE_ENDS) || lexeme.range.start == 0) {
            let indent = text.rsplit(LINE_ENDS).next().unwrap_or_default();
            state.indent = indent.trim_start_matches('\u{FEFF}').len() as u32;
            state.line += 1;
            state.starts_line = true;
        }
        if !lexeme.kind.is_code() {
            continue;
        }
        if !repair.recovery.is_full()
            && let Some(fault) = wrong_quote(repair.input, &repair.text, &lexeme)
        {
            return Some((fault.showing(Symptom::LoneQuote), lexeme.range.start));
        }
        let LineState { line, indent, starts_line } = *state;
        let Lexeme { kind, range } = lexeme;
        repair.tokens.push(CodeToken { kind, range, line, indent, starts_line });
        state.starts_line = false;
        if repair.tokens.len() > most {
            break;
        }
    }
    None
}

fn wrong_quote(input: Input<'_>, text: &str, Lexeme { kind, range }: &Lexeme) -> Option<Fault> {
    let whole = &text[range.clone()];
    if *kind == Kind::Unclosed {
        return Some(lone_quote(input, range.start));
    }
    let quoted = whole.strip_prefix('r').unwrap_or(whole);
    if !quoted.starts_with(['\'', '"', '`']) || quoted.len() < 3 || is_text_block(quoted) {
        return None;
    }
    runaway_string(input, text, range.end - quoted.len()..range.end)
}

/// In `a = 'x;⏎b = 'y';` the first string ends at the second's opening quote, so it runs
/// straight into that string's text.
fn runaway_string(input: Input<'_>, text: &str, string: Range<usize>) -> Option<Fault> {
    let (content, after) = (&text[string.start + 1..string.end - 1], &text[string.end..]);
    let ends_well = after.is_empty()
        || after.starts_with([';', ',', ' ', '\t', '\n', '\r', ')', ']', '}', '+', '=', '#'])
        || KEYWORDS.contains(&leading_word(after))
        || text[string.start..].starts_with('`') && after.starts_with(['.', ':', '[', '(']);
    let stops_before_value = content.trim_end_matches(' ').ends_with(['=', ',', '[', '(', '+']);
    let is_suspect = if content.contains(LINE_ENDS) {
        !ends_well || stops_before_value && !after.starts_with(';')
    } else {
        !ends_well && (stops_before_value || after.starts_with(char::is_alphabetic))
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
