//! A schema's regular expressions, which follow ECMA-262.

use std::sync::OnceLock;

use fancy_regex::Regex;
use jsonschema_regex::to_rust_regex;

pub(crate) struct Pattern {
    pub(super) source: String,
    /// Compiled when data first reaches it, since a large schema has hundreds.
    compiled: OnceLock<Option<Regex>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Matched {
    Yes,
    No,
    /// The pattern is wrong, or has a form that the engine lacks.
    Unusable,
    /// The engine has reached its limit on backtracking.
    TooCostly,
}

impl Pattern {
    pub(super) fn new(source: &str) -> Self {
        Self { source: source.into(), compiled: OnceLock::new() }
    }

    pub(super) fn test(&self, text: &str) -> Matched {
        let compile = || Regex::new(&to_rust_regex(&in_strict_spelling(&self.source)).ok()?).ok();
        let Some(regex) = self.compiled.get_or_init(|| crate::stack::with_room(compile)) else {
            return Matched::Unusable;
        };
        match regex.is_match(text) {
            Ok(true) => Matched::Yes,
            Ok(false) => Matched::No,
            Err(_) => Matched::TooCostly,
        }
    }
}

/// The characters that have a meaning, and so need their backslash.
const SYNTAX: &str = r"^$\.*+?()[]{}|";

/// `pattern` without the forms that ECMA-262 allows only for old browsers, and that many schemas use:
/// a `-` beside `\w` in a class, a bracket that stands for itself, and a needless backslash.
fn in_strict_spelling(pattern: &str) -> String {
    let mut strict = String::new();
    let mut rest = pattern;
    let mut is_in_class = false;
    let mut follows_set = false;
    while let Some(first) = rest.chars().next() {
        let whole = match first {
            '\\' => escape_length(rest),
            '{' if !is_in_class => quantifier_length(rest).unwrap_or(1),
            _ => first.len_utf8(),
        };
        let (token, after) = rest.split_at(whole);
        match token {
            "[" if !is_in_class => is_in_class = true,
            "]" if is_in_class => is_in_class = false,
            "[" | "]" | "{" | "}" => strict.push('\\'),
            "-" if is_in_class && (follows_set || starts_with_set(after)) => strict.push('\\'),
            _ => {}
        }
        let is_needed = |it: char| {
            it.is_ascii_alphanumeric() || SYNTAX.contains(it) || it == '-' && is_in_class
        };
        match token.strip_prefix('\\') {
            Some(escaped) if !escaped.is_empty() && !escaped.starts_with(is_needed) => {
                strict.push_str(escaped)
            }
            _ => strict.push_str(token),
        }
        follows_set = starts_with_set(token);
        rest = after;
    }
    strict
}

/// Whether `text` starts with an escape that stands for several characters.
fn starts_with_set(text: &str) -> bool {
    text.strip_prefix('\\')
        .is_some_and(|it| it.starts_with(['d', 'D', 's', 'S', 'w', 'W', 'p', 'P']))
}

/// Of the escape at the start of `text`, with the braces of `\p{L}` and `\u{E9}`.
fn escape_length(text: &str) -> usize {
    match text.as_bytes() {
        [_, b'p' | b'P' | b'u', b'{', ..] => text.find('}').map_or(2, |end| end + 1),
        _ => 1 + text[1..].chars().next().map_or(0, char::len_utf8),
    }
}

/// Of the `{2}`, `{2,}` or `{2,5}` at the start of `text`, if there is one.
fn quantifier_length(text: &str) -> Option<usize> {
    let after_least = text[1..].trim_start_matches(|it: char| it.is_ascii_digit());
    if after_least.len() + 1 == text.len() {
        return None;
    }
    let most = after_least.strip_prefix(',').unwrap_or(after_least);
    let after = most.trim_start_matches(|it: char| it.is_ascii_digit()).strip_prefix('}')?;
    Some(text.len() - after.len())
}
