//! The rules of layout. `to_string`, the formatter, the editor and the importers all take them
//! from here, so that what one of them writes, the others leave as it is.

use crate::spelling;
use crate::syntax::Bracket;

pub(crate) const LINE_WIDTH: usize = 100;
/// One level of indentation.
pub(crate) const INDENT: &str = "  ";
/// Between a key and its value.
pub(crate) const EQUALS: &str = " = ";
/// Between code and its side comment.
pub(crate) const BEFORE_SIDE_COMMENT: &str = " ";

/// The columns that one line of text takes.
pub(crate) fn width(text: &str) -> usize {
    text.chars().count()
}

/// Whether a line may be this wide. Brackets that would make it wider are broken, with one entry
/// to a line.
pub(crate) fn fits(line_width: usize) -> bool {
    line_width <= LINE_WIDTH
}

/// What ends an entry that has a line of its own.
pub(crate) fn separator(bracket: Bracket) -> &'static str {
    if bracket == Bracket::Curly { ";" } else { "," }
}

/// What stands between two entries on one line.
pub(crate) fn inline_separator(bracket: Bracket) -> &'static str {
    if bracket == Bracket::Curly { "; " } else { ", " }
}

/// What stands just inside each bracket on one line: `{ a = 1 }`, but `{}` and `[1]`.
pub(crate) fn padding(bracket: Bracket, entries: usize) -> &'static str {
    if bracket == Bracket::Curly && entries > 0 { " " } else { "" }
}

/// The width of a pair of brackets on one line, without that of the entries themselves.
pub(crate) fn punctuation_width(bracket: Bracket, entries: usize) -> usize {
    let separators = entries.saturating_sub(1) * inline_separator(bracket).len();
    bracket.open().len() + 2 * padding(bracket, entries).len() + separators + bracket.close().len()
}

/// A pair of brackets with these entries, on one line.
pub(crate) fn inline(bracket: Bracket, entries: &[String]) -> String {
    let padding = padding(bracket, entries.len());
    let entries = entries.join(inline_separator(bracket));
    [bracket.open(), padding, &entries, padding, bracket.close()].concat()
}

/// The blanks that put a continuation under a side comment that has `code` to its left.
pub(crate) fn margin_under_side_comment(code: &str) -> String {
    code.chars().map(|it| if it == '\t' { '\t' } else { ' ' }).collect()
}

/// The text of a file that is one expression. One that starts with a name, as `float 'inf'` does,
/// needs parentheses, since the file would be read as a tuple.
pub(crate) fn expression_as_file(expression: String) -> String {
    let is_raw_string = expression.starts_with("r'") || expression.starts_with("r\"");
    let is_constant = matches!(expression.as_str(), "true" | "false" | "null");
    if expression.starts_with(spelling::starts_word) && !is_raw_string && !is_constant {
        format!("({expression})")
    } else {
        expression
    }
}

/// The habits of the text around a value, which the value follows. The default is the
/// formatter's style.
pub(crate) struct LocalStyle {
    /// The blanks at the start of the line on which the value starts.
    pub(crate) margin: String,
    /// One level of indentation.
    pub(crate) indent: String,
    pub(crate) line_end: &'static str,
    /// For the strings that do not hold this quote.
    pub(crate) quote: char,
    /// What ends a member that has a line of its own. Some files leave the `;` out.
    pub(crate) member_end: &'static str,
}

impl Default for LocalStyle {
    fn default() -> Self {
        Self {
            margin: String::new(),
            indent: INDENT.into(),
            line_end: "\n",
            quote: spelling::USUAL_QUOTE,
            member_end: separator(Bracket::Curly),
        }
    }
}
