//! Writes a [`Value`] as GCL, by the rules of `layout` and `literals`.

use std::cell::OnceCell;

use super::convert::{MAX_DEPTH, too_deep};
use super::layout::{self, EQUALS, LINE_WIDTH, LocalStyle};
use super::literals::{FLOAT, Speller, TextBlock};
use crate::collections::LeanSet;
use crate::syntax::Bracket;
use crate::{Map, Result, Value, spelling, stack};

/// The text of a whole file. Fails if it is too deep to be read under the default limits.
pub(crate) fn write_file(root: &Value) -> Result<String> {
    let style = LocalStyle::default();
    let mut writer = ValueWriter::new(root, &style);
    match root {
        Value::Tuple(map) if writer.float == FLOAT => writer.members(map, 0),
        _ => {
            writer.with_float_in_scope(|writer| writer.value(root, 0, 0));
            writer.text = layout::expression_as_file(writer.text) + "\n";
        }
    }
    if writer.deepest > MAX_DEPTH { Err(too_deep()) } else { Ok(writer.text) }
}

/// A value for a message, on one line and with every string in ordinary quotes.
pub(super) fn display(value: &Value) -> String {
    let style = LocalStyle::default();
    let mut writer = ValueWriter { audience: Audience::Message, ..ValueWriter::new(value, &style) };
    writer.with_float_in_scope(|writer| writer.inline(value));
    writer.text
}

impl LocalStyle {
    /// A value on as many lines as it needs. `taken` is the width of all else on its first line,
    /// apart from the margin.
    pub(crate) fn write(&self, value: &Value, taken: usize) -> String {
        let mut writer = ValueWriter::new(value, self);
        writer.with_float_in_scope(|writer| writer.value(value, 0, taken));
        writer.text.replace('\n', self.line_end)
    }

    pub(crate) fn write_on_one_line(&self, value: &Value) -> String {
        let mut writer = ValueWriter::new(value, self);
        writer.with_float_in_scope(|writer| writer.inline(value));
        writer.text
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Audience {
    File,
    /// Nothing loads a message, so its strings need no protection from warnings.
    Message,
}

struct ValueWriter<'a> {
    root: &'a Value,
    style: &'a LocalStyle,
    audience: Audience,
    /// Every key in `root`. Few values need them.
    keys: OnceCell<LeanSet<&'a str>>,
    /// [`FLOAT`], or another name for that function where a key hides it.
    float: String,
    text: String,
    /// How many brackets are open.
    depth: usize,
    /// The most that `depth` has been.
    deepest: usize,
}

impl<'a> ValueWriter<'a> {
    fn new(root: &'a Value, style: &'a LocalStyle) -> Self {
        let mut writer = Self {
            root,
            style,
            audience: Audience::File,
            keys: OnceCell::new(),
            float: FLOAT.into(),
            text: String::new(),
            depth: 0,
            deepest: 0,
        };
        if needs_float_where_hidden(root, false) {
            let mut number = 0;
            while writer.is_key(&writer.float) {
                number += 1;
                writer.float = format!("{FLOAT}{number}");
            }
        }
        writer
    }

    fn is_key(&self, name: &str) -> bool {
        let keys = self.keys.get_or_init(|| {
            let mut keys = LeanSet::new();
            collect_keys(self.root, &mut keys);
            keys
        });
        keys.contains(name)
    }

    /// Where a key hides `float`, this writes `[… for float1 in [float]](0)`. A comprehension is
    /// the only way to give it another name without adding a key.
    fn with_float_in_scope(&mut self, write: impl FnOnce(&mut Self)) {
        if self.float == FLOAT {
            return write(self);
        }
        self.bracketed(Bracket::Square, |writer| {
            write(writer);
            writer.text += &format!(" for {} in [{FLOAT}]", writer.float);
        });
        self.text += "(0)";
    }

    fn bracketed(&mut self, bracket: Bracket, write: impl FnOnce(&mut Self)) {
        self.text += bracket.open();
        self.depth += 1;
        self.deepest = self.deepest.max(self.depth);
        stack::descend(|| write(self));
        self.depth -= 1;
        self.text += bracket.close();
    }

    fn margin(&self, level: usize) -> String {
        self.style.margin.clone() + &self.style.indent.repeat(level)
    }

    fn write_margin(&mut self, level: usize) {
        self.text += &self.style.margin;
        for _ in 0..level {
            self.text += &self.style.indent;
        }
    }

    /// One member to a line. In a file's own tuple, blank lines set off those of several lines.
    fn members(&mut self, map: &Map, level: usize) {
        let mut previous_is_broken = false;
        for (position, (key, value)) in map.iter().enumerate() {
            let key = spelling::key(key);
            let taken = width_of_last_line(&key) + EQUALS.len() + self.style.member_end.len();
            let is_broken = !self.stays_on_one_line(value, level, taken);
            if level == 0 && position > 0 && (is_broken || previous_is_broken) {
                self.text.push('\n');
            }
            previous_is_broken = is_broken;

            self.write_margin(level);
            self.text.extend([&key, EQUALS]);
            if is_broken {
                self.broken(value, level);
            } else {
                self.inline(value);
            }
            self.text.extend([self.style.member_end, "\n"]);
        }
    }

    /// `taken` is the width of all else on the value's first line, apart from the margin.
    fn value(&mut self, value: &Value, level: usize, taken: usize) {
        if self.stays_on_one_line(value, level, taken) {
            self.inline(value);
        } else {
            self.broken(value, level);
        }
    }

    /// One member, element or line of text to a line.
    fn broken(&mut self, value: &Value, level: usize) {
        match value {
            Value::Tuple(map) => self.bracketed(Bracket::Curly, |writer| {
                writer.text.push('\n');
                writer.members(map, level + 1);
                writer.write_margin(level);
            }),
            Value::List(elements) => self.bracketed(Bracket::Square, |writer| {
                let separator = layout::separator(Bracket::Square);
                writer.text.push('\n');
                for element in elements {
                    writer.write_margin(level + 1);
                    writer.value(element, level + 1, separator.len());
                    writer.text.extend([separator, "\n"]);
                }
                writer.write_margin(level);
            }),
            _ => match self.text_block(value) {
                Some(block) => self.text += &block.write(&self.margin(level + 1)),
                None => self.inline(value),
            },
        }
    }

    /// A tuple with members and a text block never do, and a list with elements does if it fits.
    fn stays_on_one_line(&self, value: &Value, level: usize, taken: usize) -> bool {
        match value {
            Value::List(elements) if !elements.is_empty() => {
                let margin = self.style.margin.len() + level * self.style.indent.len();
                self.width_if_it_fits(value, margin + taken).is_some()
            }
            _ => !self.is_always_broken(value),
        }
    }

    fn is_always_broken(&self, value: &Value) -> bool {
        match value {
            Value::Tuple(map) => !map.is_empty(),
            _ => self.text_block(value).is_some(),
        }
    }

    /// A block has no escapes, so a text that would raise `unfilled-text` cannot be one.
    fn text_block<'v>(&self, value: &'v Value) -> Option<TextBlock<'v>> {
        let block = TextBlock::of_several_lines(value.as_str()?)?;
        (!block.looks_like_template(&|name| self.is_key(name))).then_some(block)
    }

    /// The width of a line that has `value` and `taken` other columns.
    fn width_if_it_fits(&self, value: &Value, taken: usize) -> Option<usize> {
        // A character has at most four bytes, so a long string need not be spelt to be measured.
        let is_far_too_long = value.as_str().is_some_and(|it| it.len() > 4 * LINE_WIDTH);
        if !layout::fits(taken) || is_far_too_long || self.is_always_broken(value) {
            return None;
        }
        let mut width = taken;
        if let Value::List(elements) = value {
            width += layout::punctuation_width(Bracket::Square, elements.len());
            for element in elements {
                width = self.width_if_it_fits(element, width)?;
            }
        } else {
            width += layout::width(&self.scalar(value));
        }
        layout::fits(width).then_some(width)
    }

    fn inline(&mut self, value: &Value) {
        match value {
            Value::List(elements) => self.bracketed(Bracket::Square, |writer| {
                for (position, element) in elements.iter().enumerate() {
                    if position > 0 {
                        writer.text += layout::inline_separator(Bracket::Square);
                    }
                    writer.inline(element);
                }
            }),
            Value::Tuple(map) => self.bracketed(Bracket::Curly, |writer| {
                let padding = layout::padding(Bracket::Curly, map.len());
                writer.text += padding;
                for (position, (key, value)) in map.iter().enumerate() {
                    if position > 0 {
                        writer.text += layout::inline_separator(Bracket::Curly);
                    }
                    writer.text.extend([&spelling::key(key), EQUALS]);
                    writer.inline(value);
                }
                writer.text += padding;
            }),
            _ => self.text += &self.scalar(value),
        }
    }

    fn scalar(&self, value: &Value) -> String {
        if let (Value::String(text), Audience::Message) = (value, self.audience) {
            return spelling::string(text);
        }
        let is_key = |name: &str| self.is_key(name);
        Speller { quote: self.style.quote, float: &self.float, is_key: &is_key }.scalar(value)
    }
}

/// A key in backticks may hold a line break.
fn width_of_last_line(key: &str) -> usize {
    layout::width(key.rsplit(['\n', '\r']).next().unwrap_or(key))
}

/// Whether infinity or NaN stands where a key named `float` is in scope.
fn needs_float_where_hidden(value: &Value, is_hidden: bool) -> bool {
    match value {
        Value::Float(value) => is_hidden && !value.is_finite(),
        Value::List(elements) => {
            stack::descend(|| elements.iter().any(|it| needs_float_where_hidden(it, is_hidden)))
        }
        Value::Tuple(map) => {
            let is_hidden = is_hidden || map.contains_key(FLOAT);
            stack::descend(|| map.values().any(|it| needs_float_where_hidden(it, is_hidden)))
        }
        _ => false,
    }
}

fn collect_keys<'a>(value: &'a Value, keys: &mut LeanSet<&'a str>) {
    stack::descend(|| match value {
        Value::List(elements) => {
            for element in elements {
                collect_keys(element, keys);
            }
        }
        Value::Tuple(map) => {
            for (key, value) in map {
                keys.insert(key);
                collect_keys(value, keys);
            }
        }
        _ => {}
    });
}
