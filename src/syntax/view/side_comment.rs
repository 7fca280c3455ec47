//! A side comment is one that follows code on its line. The comments aligned under it continue it:
//!
//! ```text
//! port = 80; # The proxy expects this port,
//!            # so change both or neither.
//! host = 'web';
//! ```

use super::{LexemeIndex, View};
use crate::collections::LeanMap;
use crate::syntax::Kind;

/// We cannot know which of these the author's editor uses.
const TAB_WIDTHS: [usize; 3] = [2, 4, 8];

/// The text between the start of a line and `offset`.
pub(crate) fn before_on_line(text: &str, offset: usize) -> &str {
    match text[..offset].rfind(['\n', '\r']) {
        Some(line_end) => &text[line_end + 1..offset],
        None => text[..offset].trim_start_matches('\u{FEFF}'),
    }
}

/// Whether a comment that starts a line continues the side comment above it. Each argument is
/// the text to the left of something on its line: of the side comment, of the comment in question,
/// and of the next code that could own the comment, if there is any.
pub(crate) fn continues_side_comment(side: &str, comment: &str, next_code: &str) -> bool {
    // From Hangul on, many characters take two columns in one editor, and one in another.
    let maybe_wide = side.chars().filter(|&it| it >= '\u{1100}').count();
    TAB_WIDTHS.into_iter().any(|tab_width| {
        let side = columns(side, tab_width);
        let comment = columns(comment, tab_width);
        // In `[ # a` with `  # b` and `  1` below it, `# b` is just as well aligned with the `1`.
        (side..=side + maybe_wide).contains(&comment) && comment != columns(next_code, tab_width)
    })
}

fn columns(text: &str, tab_width: usize) -> usize {
    let mut column = 0;
    for character in text.chars() {
        column += if character == '\t' { tab_width - column % tab_width } else { 1 };
    }
    column
}

/// Whether a comment asks the formatter to keep the text of the entry below it.
pub(crate) fn is_no_format(comment: &str) -> bool {
    let Some(request) = comment.trim_start_matches('#').trim_start().strip_prefix("gcl:") else {
        return false;
    };
    crate::spelling::leading_word(request.trim_start()) == "no-format"
}

pub(super) fn find_continuations(view: &View<'_>) -> LeanMap<LexemeIndex, LexemeIndex> {
    let left_of = |lexeme| before_on_line(view.text, view.range_of(lexeme).start);
    let is_comment =
        |index: LexemeIndex| view.lexemes.get(index).is_some_and(|it| it.kind == Kind::Comment);
    let mut found = LeanMap::new();
    for side in (0..view.lexemes.len()).filter(|&it| is_comment(it)) {
        // A line end stands between two comments, so the next one is two lexemes further.
        let mut comment = side + 2;
        if !is_comment(comment) || view.line_ends_before(side) > 0 {
            continue;
        }
        let left_of_side = left_of(side);
        if left_of_side.trim().is_empty() {
            continue;
        }
        let left_of_next_code = match view.next_code(side) {
            Some(next) if can_own_comment(view.lexemes[next].kind) => left_of(next),
            _ => "",
        };
        while is_comment(comment)
            && view.line_ends_before(comment) == 1
            && !is_no_format(view.text_of(comment))
            && continues_side_comment(left_of_side, left_of(comment), left_of_next_code)
        {
            found.insert(comment, side);
            comment += 2;
        }
    }
    found
}

fn can_own_comment(kind: Kind) -> bool {
    !matches!(kind, Kind::Close(_) | Kind::Comma | Kind::Semicolon)
}
