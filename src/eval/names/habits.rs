//! Recognises unknown names that come from a habit in another language.

use crate::error::did_you_mean;
use crate::eval::Store;
use crate::eval::schemas::TYPES;
use crate::source::Span;
use crate::spelling;
use crate::syntax::{COMMENT_HELP, Role, SECTION_HELP, is_section_header};

impl Store<'_> {
    /// Help for text without quotes: only if `name` is, or starts, a whole value that looks like a
    /// phrase, a host or a path.
    pub(super) fn quoting_help(&self, name: &str, at: Span) -> Option<String> {
        let (before, after) = self.sources.line_beside(at);
        let before = before.trim();
        let starts_value = before.is_empty()
            || ["=", "[", ",", "then", "else"].iter().any(|it| before.ends_with(it));
        let rest = after.split([';', ',', '#', ']', '}']).next().unwrap_or_default().trim_end();
        let is_words = rest.chars().all(|it| spelling::continues_word(it) || " ./".contains(it));
        let is_composition = after[rest.len()..].starts_with('{');
        let is_arithmetic = rest.contains(" / ") || rest.contains(" - ");
        if !starts_value || !is_words || is_composition || is_arithmetic {
            return None;
        }
        let rest = rest.split(" else ").next().unwrap_or(rest);
        let quoted = spelling::string(&format!("{name}{rest}"));
        Some(format!("if this is text, put it in quotes: {quoted}"))
    }

    /// Help for a name that comes from a habit in another format.
    pub(super) fn habit_help<'a>(
        &self,
        name: &str,
        at: Span,
        role: Role,
        mut in_scope: impl Iterator<Item = &'a str>,
    ) -> Option<String> {
        let (before, after) = self.sources.line_beside(at);
        if role == Role::Value
            && let Some(help) = foreign_word(name, after)
        {
            return Some(help.into());
        }
        if before.ends_with("--") {
            return Some(format!("if this is text, put it in quotes: '--{name}'"));
        }
        if before.trim_start().starts_with('[')
            && is_section_header(&format!("{before}{name}{after}"))
        {
            return Some(SECTION_HELP.into());
        }
        if role == Role::Value && before.contains("// ") {
            return Some(COMMENT_HELP.into());
        }
        if role == Role::Type && before.trim().is_empty() {
            return Some("if this starts a new member, end the one before it with `;`".into());
        }
        if let Some((left, right)) = name.split_once('-')
            && in_scope.any(|it| it == left)
        {
            return Some(format!(
                "`-` can be part of a name; to subtract, write `{left} - {right}`"
            ));
        }
        if name == "base" {
            return Some("`base` exists only in a tuple that is composed onto another".into());
        }
        if role != Role::Value {
            return None;
        }
        let constant = match name.to_ascii_lowercase().as_str() {
            "true" | "yes" | "on" => "true",
            "false" | "no" | "off" => "false",
            "null" | "none" | "nil" | "undefined" => "null",
            _ => return None,
        };
        Some(did_you_mean(constant))
    }
}

/// What GCL has in place of another language's word. `after` is the rest of its line.
fn foreign_word(name: &str, after: &str) -> Option<&'static str> {
    let next = after.trim_start();
    let is_applied = after.starts_with('(') || next.starts_with(['\'', '"']);
    Some(match name {
        "f" | "F" if after.starts_with(['\'', '"']) => "to fill in names, write `fmt '{name}'`",
        "b" | "u" if after.starts_with(['\'', '"']) => {
            "a string has no prefix, but `r` for a raw one"
        }
        "super" | "parent" if next.starts_with('.') => {
            "the layers to the left are `base`: write `base.key`"
        }
        "this" if next.starts_with('.') => {
            "the enclosing tuple is `self`; a key of the same braces is just its name"
        }
        "var" | "local" | "locals" if next.starts_with('.') => {
            "a key of an enclosing tuple is just its name, with nothing before it"
        }
        "std" | "math" if next.starts_with('.') => {
            "the standard functions have no prefix: `len`, `join`, `max`"
        }
        "os" | "env" | "ENV" | "process" if next.starts_with(['.', '(', '[']) => {
            "to read a variable, write `getenv 'NAME'`"
        }
        "import" | "require" | "load" if is_applied => {
            "to read another file, write `include 'file.gcl'`"
        }
        "importstr" | "file" | "open" if is_applied => {
            "to read a file's text, write `read_file 'name'`"
        }
        "str" | "tostring" | "toString" if is_applied => {
            "to make text of a value, write `string(value)`"
        }
        "length" | "size" if is_applied => "the length is `len(value)`",
        "format" | "sprintf" if is_applied => "to fill in names, write `fmt '{name}'`",
        "merge" | "dict" if is_applied => {
            "to merge tuples, put one after the other: `defaults { key = value }`"
        }
        "concat" if is_applied => "`+` joins strings, and lists",
        "jsonencode" if is_applied => "write `to_json(value)`",
        "lambda" | "function" | "def" => {
            "GCL has no functions of its own; a tuple with parameters does that job"
        }
        "is" => "to compare, write `==` or `!=`",
        "elif" | "elsif" => "write `else if`",
        _ => return None,
    })
}

/// GCL's word for a type of another language.
pub(super) fn foreign_type(name: &str) -> Option<&'static str> {
    Some(match name {
        "str" | "text" => "string",
        "integer" | "long" => "int",
        "boolean" => "bool",
        "number" | "double" | "f64" => "float",
        "f32" => "float32",
        "list" | "array" => "[]",
        "tuple" | "dict" | "map" | "object" => "{}",
        // Rust's `u16` is `uint16`.
        _ => {
            let word = match name.split_at_checked(1)? {
                ("i", bits) => format!("int{bits}"),
                ("u", bits) => format!("uint{bits}"),
                _ => return None,
            };
            TYPES.iter().map(|(name, _)| *name).find(|name| *name == word)?
        }
    })
}
