//! Lays a [`Value`] out as a person would.

use std::collections::HashSet;

use super::convert::{DEEPEST, too_deep};
use crate::{Map, Result, Value, spelling, stack};

pub(crate) const LINE_WIDTH: usize = 100;
pub(crate) const INDENT: &str = "  ";

/// Infinity and NaN have no literals, so they are written with this standard name.
const FLOAT: &str = "float";

/// What a value takes from the text around it.
pub(crate) struct Style {
    /// What the line that it starts on begins with.
    pub(crate) margin: String,
    pub(crate) indent: String,
    pub(crate) line_end: &'static str,
    pub(crate) quote: char,
    /// After a member on a line of its own.
    pub(crate) separator: &'static str,
    /// How a string is spelt.
    pub(crate) string: fn(&str, char) -> String,
}

impl Style {
    fn plain() -> Self {
        let (margin, indent) = (String::new(), INDENT.into());
        Self {
            margin,
            indent,
            line_end: "\n",
            quote: '\'',
            separator: ";",
            string: spelling::quoted,
        }
    }

    /// Its strings raise no warning.
    pub(crate) fn unsuspicious() -> Self {
        Self { string: spelling::unsuspicious, ..Self::plain() }
    }

    /// `taken` is the width of what else stands on its first line, after the margin.
    pub(crate) fn write(&self, value: &Value, taken: usize) -> String {
        let mut writer = Writer::new(value, self);
        writer.with_float_in_scope(|writer| writer.block(value, 0, taken));
        writer.text.replace('\n', self.line_end)
    }

    pub(crate) fn one_line(&self, value: &Value) -> String {
        let mut writer = Writer::new(value, self);
        writer.with_float_in_scope(|writer| writer.inline(value));
        writer.text
    }
}

/// The text of a whole file.
pub(crate) fn write_file(root: &Value) -> Result<String> {
    let style = Style::plain();
    let mut writer = Writer::new(root, &style);
    match root {
        Value::Tuple(map) if writer.float == FLOAT => writer.members(map, 0),
        // A file that starts with a name would be a tuple.
        Value::Float(value) if !value.is_finite() => {
            writer.text = format!("({})\n", one_line(root))
        }
        _ => {
            writer.with_float_in_scope(|writer| writer.block(root, 0, 0));
            writer.text.push('\n');
        }
    }
    if writer.deepest > DEEPEST { Err(too_deep()) } else { Ok(writer.text) }
}

pub(crate) fn one_line(value: &Value) -> String {
    Style::plain().one_line(value)
}

struct Writer<'a> {
    style: &'a Style,
    text: String,
    /// `float`, or another name for it where a key hides that one.
    float: String,
    /// The brackets that are open, and the most that have been.
    depth: usize,
    deepest: usize,
}

impl<'a> Writer<'a> {
    fn new(root: &Value, style: &'a Style) -> Self {
        let mut float = FLOAT.to_owned();
        if needs_hidden_float(root, false) {
            let mut keys = HashSet::new();
            collect_keys(root, &mut keys);
            let mut names = (1_usize..).map(|number| format!("{FLOAT}{number}"));
            float = names.find(|name| !keys.contains(name.as_str())).unwrap_or_default();
        }
        Self { style, text: String::new(), float, depth: 0, deepest: 0 }
    }

    /// A comprehension is the one way to name a value without adding a key.
    fn with_float_in_scope(&mut self, write: impl FnOnce(&mut Self)) {
        if self.float == FLOAT {
            return write(self);
        }
        self.bracketed("[", &format!(" for {} in [{FLOAT}]](0)", self.float), write);
    }

    fn bracketed(&mut self, open: &str, close: &str, write: impl FnOnce(&mut Self)) {
        self.text.push_str(open);
        self.depth += 1;
        self.deepest = self.deepest.max(self.depth);
        stack::descend(|| write(self));
        self.depth -= 1;
        self.text.push_str(close);
    }

    fn indentation(&self, levels: usize) -> String {
        self.style.margin.clone() + &self.style.indent.repeat(levels)
    }

    fn indent(&mut self, levels: usize) {
        self.text.push_str(&self.style.margin);
        self.text.extend(std::iter::repeat_n(&*self.style.indent, levels));
    }

    fn indent_width(&self, levels: usize) -> usize {
        self.style.margin.len() + levels * self.style.indent.len()
    }

    fn members(&mut self, map: &Map, indent: usize) {
        let mut after_block = false;
        for (position, (key, value)) in map.iter().enumerate() {
            let key = spelling::key(key);
            let is_block =
                !self.fits(value, self.indent_width(indent) + key.chars().count() + " = ;".len());
            if indent == 0 && position > 0 && (is_block || after_block) {
                self.text.push('\n');
            }
            after_block = is_block;
            self.indent(indent);
            self.text.extend([&key, " = "]);
            if is_block {
                self.spread(value, indent)
            } else {
                self.inline(value)
            }
            self.text.extend([self.style.separator, "\n"]);
        }
    }

    fn block(&mut self, value: &Value, indent: usize, taken: usize) {
        if self.fits(value, self.indent_width(indent) + taken) {
            self.inline(value)
        } else {
            self.spread(value, indent)
        }
    }

    /// One member or element to a line.
    fn spread(&mut self, value: &Value, indent: usize) {
        match value {
            Value::Tuple(map) => self.bracketed("{\n", "}", |writer| {
                writer.members(map, indent + 1);
                writer.indent(indent);
            }),
            Value::List(elements) => self.bracketed("[\n", "]", |writer| {
                for element in elements {
                    writer.indent(indent + 1);
                    writer.block(element, indent + 1, ",".len());
                    writer.text.push_str(",\n");
                }
                writer.indent(indent);
            }),
            Value::String(text)
                if let Some(block) = spelling::text_block(text, &self.indentation(indent + 1)) =>
            {
                self.text.push_str(&block)
            }
            scalar => self.inline(scalar),
        }
    }

    /// Whether `value` stays on a line that has `taken` other characters.
    fn fits(&self, value: &Value, taken: usize) -> bool {
        match value {
            Value::List(elements) if !elements.is_empty() => {
                self.room_after(value, LINE_WIDTH.saturating_sub(taken)).is_some()
            }
            Value::Tuple(map) => map.is_empty(),
            Value::String(text) => spelling::text_block(text, "").is_none(),
            _ => true,
        }
    }

    fn room_after(&self, value: &Value, room: usize) -> Option<usize> {
        match value {
            Value::List(elements) if !elements.is_empty() => {
                // The brackets take the room of one separator.
                elements.iter().try_fold(room, |room, it| self.room_after(it, room.checked_sub(2)?))
            }
            Value::Tuple(map) if !map.is_empty() => None,
            Value::String(text) if text.len() > 4 * room || !self.fits(value, 0) => None,
            _ => room.checked_sub(self.atom(value).chars().count()),
        }
    }

    fn inline(&mut self, value: &Value) {
        match value {
            Value::List(elements) => self.bracketed("[", "]", |writer| {
                for (position, element) in elements.iter().enumerate() {
                    writer.text.push_str(if position > 0 { ", " } else { "" });
                    writer.inline(element);
                }
            }),
            Value::Tuple(map) => {
                self.bracketed("{", if map.is_empty() { "}" } else { " }" }, |writer| {
                    for (position, (key, value)) in map.iter().enumerate() {
                        writer.text.extend([
                            if position > 0 { "; " } else { " " },
                            &spelling::key(key),
                            " = ",
                        ]);
                        writer.inline(value);
                    }
                })
            }
            _ => self.text.push_str(&self.atom(value)),
        }
    }

    /// A scalar, or an empty list or tuple.
    fn atom(&self, value: &Value) -> String {
        match value {
            Value::Null => "null".into(),
            Value::Bool(value) => value.to_string(),
            Value::Int(value) => value.to_string(),
            Value::Float(value) if value.is_finite() => spelling::float(value.0),
            Value::Float(value) => format!("{} '{}'", self.float, spelling::float(value.0)),
            Value::String(text) => (self.style.string)(text, self.style.quote),
            Value::List(_) => "[]".into(),
            Value::Tuple(_) => "{}".into(),
        }
    }
}

fn needs_hidden_float(value: &Value, is_hidden: bool) -> bool {
    match value {
        Value::Float(value) => is_hidden && !value.is_finite(),
        Value::List(elements) => {
            stack::descend(|| elements.iter().any(|it| needs_hidden_float(it, is_hidden)))
        }
        Value::Tuple(map) => {
            let is_hidden = is_hidden || map.contains_key(FLOAT);
            stack::descend(|| map.values().any(|it| needs_hidden_float(it, is_hidden)))
        }
        _ => false,
    }
}

fn collect_keys<'a>(value: &'a Value, keys: &mut HashSet<&'a str>) {
    stack::descend(|| match value {
        Value::List(elements) => elements.iter().for_each(|it| collect_keys(it, keys)),
        Value::Tuple(map) => {
            keys.extend(map.keys().map(String::as_str));
            map.values().for_each(|it| collect_keys(it, keys));
        }
        _ => {}
    });
}
