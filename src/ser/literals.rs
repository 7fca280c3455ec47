//! How a scalar is written into a file, by `to_string`, the editor and the importers alike.
//! It reads back as the same value, and raises no warning.

use crate::Value;
use crate::spelling::{self, is_blank, is_hazard};
use crate::syntax::{TemplatePart, next_template_part};

/// Infinity and NaN have no literals, so they are written as calls of this standard function.
pub(crate) const FLOAT: &str = "float";

/// What the spelling of a scalar depends on, beside its value.
pub(crate) struct Speller<'a> {
    /// For the strings that do not hold this quote.
    pub(crate) quote: char,
    /// [`FLOAT`], or another name for that function where a key hides it.
    pub(crate) float: &'a str,
    /// Whether the file has a key of this name.
    pub(crate) is_key: &'a dyn Fn(&str) -> bool,
}

impl Speller<'_> {
    /// A scalar on one line. A list or a tuple is taken to be empty.
    pub(crate) fn scalar(&self, value: &Value) -> String {
        match value {
            Value::Null => "null".into(),
            Value::Bool(value) => value.to_string(),
            Value::Int(value) => value.to_string(),
            Value::Float(value) if value.is_finite() => spelling::float(value.0),
            Value::Float(value) => format!("{} '{}'", self.float, spelling::float(value.0)),
            Value::String(text) => self.string(text),
            Value::List(_) => "[]".into(),
            Value::Tuple(_) => "{}".into(),
        }
    }

    /// A string on one line. The warnings pass over raw strings, so one that looks like a template
    /// or has a backslash is raw if it can be. If not, the suspect characters are escaped.
    pub(crate) fn string(&self, text: &str) -> String {
        let quote = spelling::quote_for(text, self.quote);
        let mut literal = spelling::quoted(text, self.quote);
        // The warnings look at a string as it is written, with its escapes.
        let is_template = self.looks_like_template(between_quotes(&literal));
        let can_be_raw = || !text.contains(|it| it == quote || is_hazard(it));
        if (is_template || text.contains('\\')) && can_be_raw() {
            return format!("r{quote}{text}{quote}");
        }
        if is_template {
            literal = literal.replace('{', r"\u007b");
        }
        if literal.contains('\\')
            && between_quotes(&literal).split_whitespace().any(spelling::starts_windows_path)
        {
            literal = with_numeric_escapes(&literal);
        }
        literal
    }

    /// Any word in braces counts, since the application or a later edit may give it a meaning.
    fn looks_like_template(&self, written: &str) -> bool {
        if !written.contains('{') {
            return false;
        }
        let mut after_braces = written.split('{').skip(1);
        if after_braces.any(|it| it.starts_with(spelling::starts_word) && it.contains('}')) {
            return true;
        }
        let mut offset = 0;
        while offset < written.len() {
            let Ok((piece, next)) = next_template_part(written, offset) else { return false };
            if let TemplatePart::Placeholder(placeholder) = piece
                && (self.is_key)(&written[placeholder.name])
            {
                return true;
            }
            offset = next;
        }
        false
    }
}

fn between_quotes(literal: &str) -> &str {
    &literal[1..literal.len() - 1]
}

/// Turns `'C:\temp'` into `'C:\u0009emp'`, which shows that the tab is meant.
fn with_numeric_escapes(literal: &str) -> String {
    let mut result = String::new();
    let mut is_escape = false;
    for character in literal.chars() {
        match character {
            't' if is_escape => result.push_str("u0009"),
            'n' if is_escape => result.push_str("u000a"),
            'r' if is_escape => result.push_str("u000d"),
            _ => result.push(character),
        }
        is_escape = character == '\\' && !is_escape;
    }
    result
}

/// A string that can be written between lines of three quotes.
pub(crate) struct TextBlock<'a> {
    text: &'a str,
    quotes: &'static str,
}

impl<'a> TextBlock<'a> {
    /// `None` unless `text` is whole lines that a text editor would leave alone.
    pub(crate) fn new(text: &'a str) -> Option<Self> {
        if !text.ends_with('\n') || text.contains(|it| is_hazard(it) && it != '\n' && it != '\t') {
            return None;
        }
        if text.lines().any(|line| !line.is_empty() && line.chars().all(is_blank)) {
            return None;
        }
        for quotes in ["'''", "\"\"\""] {
            if !text.lines().any(|line| line.trim_start_matches(is_blank).starts_with(quotes)) {
                return Some(Self { text, quotes });
            }
        }
        None
    }

    /// As `new`, but a single line is better written in ordinary quotes.
    pub(crate) fn of_several_lines(text: &'a str) -> Option<Self> {
        Self::new(text).filter(|_| text.lines().nth(1).is_some())
    }

    /// Whether it has placeholders, and each names a key.
    pub(crate) fn looks_like_template(&self, is_key: &dyn Fn(&str) -> bool) -> bool {
        let mut has_placeholder = false;
        let mut offset = 0;
        while offset < self.text.len() {
            let Ok((piece, next)) = next_template_part(self.text, offset) else { return false };
            if let TemplatePart::Placeholder(placeholder) = piece {
                let name = &self.text[placeholder.name];
                if !is_key(name) {
                    return false;
                }
                has_placeholder = true;
            }
            offset = next;
        }
        has_placeholder
    }

    /// `margin` starts each line after the first. It is one level deeper than that of the first.
    pub(crate) fn write(&self, margin: &str) -> String {
        let mut literal = format!("{}\n", self.quotes);
        for line in self.text.lines() {
            if !line.is_empty() {
                literal.extend([margin, line]);
            }
            literal.push('\n');
        }
        literal + margin + self.quotes
    }
}
