//! A schema's regular expressions, which follow ECMA-262.

use std::sync::OnceLock;

use fancy_regex::Regex;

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
        let compile = || Regex::new(&jsonschema_regex::to_rust_regex(&self.source).ok()?).ok();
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
