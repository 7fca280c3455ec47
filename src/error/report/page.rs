//! The text of one error's report, with its margin and its colours.

use std::fmt::Write as _;

use unicode_width::UnicodeWidthChar as _;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::error) enum Style {
    Plain,
    Bold,
    Error,
    Warning,
    /// Also that of the marks which only give context.
    Margin,
    Removed,
    Added,
}

impl Style {
    fn escape_sequence(self) -> &'static str {
        match self {
            Self::Plain => "",
            Self::Bold => "\x1b[1m",
            Self::Error => "\x1b[1m\x1b[91m",
            Self::Warning => "\x1b[1m\x1b[33m",
            Self::Margin => "\x1b[1m\x1b[94m",
            Self::Removed => "\x1b[31m",
            Self::Added => "\x1b[32m",
        }
    }
}

const RESET: &str = "\x1b[0m";

pub(in crate::error) struct Page {
    text: String,
    /// How many digits the largest line number has.
    margin: usize,
    /// The style in force, or `None` on a page without colours.
    style: Option<Style>,
}

impl Page {
    pub(super) fn new(largest_line_number: Option<usize>, color: bool) -> Self {
        let margin = largest_line_number.map_or(0, |number| number.to_string().len());
        Self { text: String::new(), margin, style: color.then_some(Style::Plain) }
    }

    /// `text` has no line break.
    pub(in crate::error) fn write(&mut self, style: Style, text: &str) {
        self.set_style(style);
        self.text.push_str(text);
    }

    pub(in crate::error) fn new_line(&mut self) {
        self.write(Style::Plain, "\n");
    }

    /// Starts a line with an empty margin and then `sign`, such as ` |` or `--> `.
    pub(in crate::error) fn start_line(&mut self, sign: &str) {
        self.new_line();
        self.write_spaces(self.margin);
        self.write(Style::Margin, sign);
    }

    /// Starts a line with `number` in the margin and then `sign`.
    pub(in crate::error) fn start_numbered_line(
        &mut self,
        style: Style,
        number: usize,
        sign: &str,
    ) {
        self.new_line();
        self.set_style(style);
        _ = write!(self.text, "{number:width$}{sign}", width = self.margin);
    }

    pub(super) fn write_spaces(&mut self, count: usize) {
        for _ in 0..count {
            self.text.push(' ');
        }
    }

    pub(super) fn finish(mut self) -> String {
        self.set_style(Style::Plain);
        self.text
    }

    fn set_style(&mut self, style: Style) {
        let Some(current) = self.style else { return };
        if style == current {
            return;
        }
        if current != Style::Plain {
            self.text.push_str(RESET);
        }
        self.text.push_str(style.escape_sequence());
        self.style = Some(style);
    }
}

/// How many columns `text` takes in a terminal.
pub(super) fn width(text: &str) -> usize {
    let mut width = 0;
    for character in text.chars() {
        width += character.width().unwrap_or(1);
    }
    width
}
