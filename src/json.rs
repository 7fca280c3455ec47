//! Writes JSON as Python's gcl does. Integers are exact, whatever their size.

use std::io::{self, Write};

use crate::{Value, spelling, stack};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum JsonStyle {
    Indented,
    /// Indented, and with every character outside ASCII escaped.
    IndentedAscii,
    Compact,
}

/// Fails on infinity and NaN, which JSON cannot hold.
pub(crate) fn write(out: &mut dyn Write, value: &Value, style: JsonStyle) -> io::Result<()> {
    JsonWriter { out, style, depth: 0 }.value(value)
}

struct JsonWriter<'a> {
    out: &'a mut dyn Write,
    style: JsonStyle,
    /// How many arrays and objects are open.
    depth: usize,
}

impl JsonWriter<'_> {
    fn value(&mut self, value: &Value) -> io::Result<()> {
        match value {
            Value::Null => self.text("null"),
            Value::Bool(value) => write!(self.out, "{value}"),
            Value::Int(value) => write!(self.out, "{value}"),
            Value::Float(value) if !value.is_finite() => Err(io::ErrorKind::InvalidData.into()),
            Value::Float(value) => self.text(&spelling::float(value.0)),
            Value::String(text) => self.string(text),
            Value::List(elements) => {
                self.entries(["[", "]"], &mut elements.iter().map(|value| (None, value)))
            }
            Value::Tuple(map) => {
                self.entries(["{", "}"], &mut map.iter().map(|(key, value)| (Some(key), value)))
            }
        }
    }

    /// An array or an object. Only the entries of an object have keys.
    fn entries(
        &mut self,
        [open, close]: [&str; 2],
        entries: &mut dyn Iterator<Item = (Option<&String>, &Value)>,
    ) -> io::Result<()> {
        self.text(open)?;
        self.depth += 1;
        let mut is_empty = true;
        for (key, value) in entries {
            if !is_empty {
                self.text(",")?;
            }
            is_empty = false;
            self.new_line()?;
            if let Some(key) = key {
                self.string(key)?;
                self.text(if self.style == JsonStyle::Compact { ":" } else { ": " })?;
            }
            stack::descend(|| self.value(value))?;
        }
        self.depth -= 1;
        if !is_empty {
            self.new_line()?;
        }
        self.text(close)
    }

    fn new_line(&mut self) -> io::Result<()> {
        if self.style != JsonStyle::Compact {
            self.text("\n")?;
            for _ in 0..self.depth {
                self.text("  ")?;
            }
        }
        Ok(())
    }

    fn string(&mut self, text: &str) -> io::Result<()> {
        self.text("\"")?;
        let mut written = 0;
        for (offset, character) in text.char_indices() {
            if self.needs_escape(character) {
                self.text(&text[written..offset])?;
                self.escape(character)?;
                written = offset + character.len_utf8();
            }
        }
        self.text(&text[written..])?;
        self.text("\"")
    }

    fn needs_escape(&self, character: char) -> bool {
        matches!(character, '"' | '\\')
            || character.is_control()
            || (self.style == JsonStyle::IndentedAscii && !character.is_ascii())
    }

    fn escape(&mut self, character: char) -> io::Result<()> {
        match character {
            '"' | '\\' | '\n' | '\r' | '\t' => write!(self.out, "{}", character.escape_default()),
            '\u{8}' => self.text(r"\b"),
            '\u{C}' => self.text(r"\f"),
            _ => {
                for unit in character.encode_utf16(&mut [0; 2]) {
                    write!(self.out, "\\u{unit:04x}")?;
                }
                Ok(())
            }
        }
    }

    fn text(&mut self, text: &str) -> io::Result<()> {
        self.out.write_all(text.as_bytes())
    }
}
