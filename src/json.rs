//! Writes JSON as Python's gcl does, with integers of any size exact.

use std::io::{self, Write};

use crate::{Value, spelling, stack};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    Indented,
    /// With every other character escaped.
    IndentedAscii,
    Compact,
}

/// Fails on infinity and NaN.
pub(crate) fn write(out: &mut dyn Write, value: &Value, style: Style) -> io::Result<()> {
    let line_start = if style == Style::Compact { "" } else { "\n" }.into();
    Writer { out, style, line_start }.value(value)
}

struct Writer<'a> {
    out: &'a mut dyn Write,
    style: Style,
    line_start: String,
}

impl Writer<'_> {
    fn value(&mut self, value: &Value) -> io::Result<()> {
        match value {
            Value::Null => self.out.write_all(b"null"),
            Value::Bool(value) => write!(self.out, "{value}"),
            Value::Int(value) => write!(self.out, "{value}"),
            Value::Float(value) if !value.is_finite() => Err(io::ErrorKind::InvalidData.into()),
            Value::Float(value) => self.out.write_all(spelling::float(value.0).as_bytes()),
            Value::String(text) => self.string(text),
            Value::List(elements) => self.entries(['[', ']'], elements.iter().map(|it| (None, it))),
            Value::Tuple(map) => {
                self.entries(['{', '}'], map.iter().map(|(key, it)| (Some(key), it)))
            }
        }
    }

    fn entries<'v>(
        &mut self,
        [open, close]: [char; 2],
        entries: impl ExactSizeIterator<Item = (Option<&'v String>, &'v Value)>,
    ) -> io::Result<()> {
        if entries.len() == 0 {
            return write!(self.out, "{open}{close}");
        }
        let (indent, colon) = if self.style == Style::Compact { ("", ":") } else { ("  ", ": ") };
        self.line_start.push_str(indent);
        for (position, (key, value)) in entries.enumerate() {
            write!(self.out, "{}{}", if position == 0 { open } else { ',' }, self.line_start)?;
            if let Some(key) = key {
                self.string(key)?;
                self.out.write_all(colon.as_bytes())?;
            }
            stack::descend(|| self.value(value))?;
        }
        self.line_start.truncate(self.line_start.len() - indent.len());
        write!(self.out, "{}{close}", self.line_start)
    }

    fn string(&mut self, mut text: &str) -> io::Result<()> {
        let style = self.style;
        let is_escaped = |it: char| {
            matches!(it, '"' | '\\')
                || it.is_control()
                || (style == Style::IndentedAscii && !it.is_ascii())
        };
        self.out.write_all(b"\"")?;
        while let Some((offset, character)) = text.char_indices().find(|(_, it)| is_escaped(*it)) {
            self.out.write_all(&text.as_bytes()[..offset])?;
            match character {
                '"' | '\\' | '\n' | '\r' | '\t' => {
                    write!(self.out, "{}", character.escape_default())?
                }
                '\u{8}' => self.out.write_all(br"\b")?,
                '\u{C}' => self.out.write_all(br"\f")?,
                _ => character
                    .encode_utf16(&mut [0; 2])
                    .iter()
                    .try_for_each(|unit| write!(self.out, "\\u{unit:04x}"))?,
            }
            text = &text[offset + character.len_utf8()..];
        }
        write!(self.out, "{text}\"")
    }
}
