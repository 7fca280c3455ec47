//! The value of a text block.

use std::ops::Range;

use super::{Builder, Built};
use crate::error::Fault;
use crate::source::Span;
use crate::spelling::is_blank;

const QUOTES: usize = 3;

impl Builder<'_, '_> {
    /// `range` starts with three quotes and a line end.
    pub(super) fn text_block(&mut self, range: Range<usize>) -> Built<Span> {
        let whole = &self.input.text[range.clone()];
        let (quotes, mut rest) = whole.split_at(QUOTES);
        let last_line = rest.rsplit(['\n', '\r']).next().unwrap_or_default();
        let Some(indent) = last_line.strip_suffix(quotes).filter(|it| it.chars().all(is_blank))
        else {
            return Err(Fault::syntax(
                self.span(range.start..range.start + QUOTES),
                "this text block is never closed",
            )
            .label("it starts here")
            .help(format!("end it with `{quotes}` at the start of a line")));
        };
        let mut text = String::with_capacity(rest.len());
        take_line(&mut rest);
        while rest.len() > last_line.len() {
            let start = range.end - rest.len();
            let line = take_line(&mut rest);
            match line.strip_prefix(indent) {
                Some(content) => text.push_str(content),
                None if line.chars().all(is_blank) => {}
                None => {
                    let closing = self.span(range.end - QUOTES..range.end);
                    return Err(indented_less(self.span(start..start + line.len()), closing));
                }
            }
            text.push('\n');
        }
        Ok(self.sources.push(&text))
    }
}

fn indented_less(line: Span, closing_quotes: Span) -> Fault {
    Fault::syntax(line, "this line is indented less than the end of its text block")
        .related(closing_quotes, "each line starts with the blanks before this")
        .help("indent the line with the same tabs or spaces, or move the closing quotes left")
}

/// Removes the first line and its end from `text`, and returns it without its end.
fn take_line<'a>(text: &mut &'a str) -> &'a str {
    let (line, end) = text.split_at(text.find(['\n', '\r']).unwrap_or(text.len()));
    *text = end.strip_prefix("\r\n").or(end.get(1..)).unwrap_or_default();
    line
}
