//! Turns environment variables into changes, and key paths back into the names of variables.

use std::cmp::Ordering;
use std::ffi::OsString;

use super::change::{Author, Batch, Change, Leaf};
use crate::collections::sort_by;
use crate::error::Fault;
use crate::eval::{Eval, Store};
use crate::source::SourceKind;
use crate::syntax::PathStep;

/// Separates the keys in a variable's name.
pub(crate) const KEY_SEPARATOR: &str = "__";

impl Store<'_> {
    pub(super) fn environment(
        &mut self,
        prefix: &str,
        mut variables: Vec<(OsString, OsString)>,
        batch: Batch,
    ) -> Eval<Vec<Change>> {
        self.overrides.last_prefix = Some(prefix.into());
        variables.retain(|(name, _)| {
            let name = name.as_encoded_bytes();
            name.len() > prefix.len() && starts_with(name, prefix) && !self.ignores(name)
        });
        // By name, so that the result does not depend on the order of the environment.
        sort_by(&mut variables, |(a, _), (b, _)| {
            compare_names(&a.to_string_lossy(), &b.to_string_lossy())
        });
        let mut changes = Vec::new();
        for (name, text) in &variables {
            let described = format!("environment variable {}", name.to_string_lossy());
            let decoded = name.to_str().zip(text.to_str());
            // Also one that is not UTF-8 is added as a source, so that the error can name it.
            let (name, text) = decoded.unwrap_or_default();
            self.budget.allocate::<u8>(text.len())?;
            let text = self.sources.add(SourceKind::Variable(described.into()), text, None);
            let origin = text.part(0..0);
            let (Some(_), Some(keys)) = (decoded, name.get(prefix.len()..)) else {
                return Err(Fault::data(origin, "it is not valid UTF-8"));
            };
            self.secrets.add_variable(text);
            let mut path = Vec::new();
            for key in keys.split(KEY_SEPARATOR) {
                path.push(PathStep::Key(key.into()));
            }
            let steps = self.add_steps(&path, origin);
            changes.push(Change::new(steps, Leaf::Text(text), Author::Variable(batch), origin));
        }
        Ok(changes)
    }

    /// Whether `Options::ignore_env` names the variable.
    fn ignores(&self, name: &[u8]) -> bool {
        self.settings.ignored_variables.iter().any(|pattern| match pattern.strip_suffix('*') {
            Some(start) => starts_with(name, start),
            None => name.len() == pattern.len() && starts_with(name, pattern),
        })
    }

    /// The variable that would set `key` of the tuple at `path`, if the load reads variables and a
    /// shell can name it.
    pub(crate) fn variable_for(&self, path: &str, key: &str) -> Option<String> {
        let mut steps = crate::syntax::parse_path(path).ok()?;
        steps.push(PathStep::Key(key.into()));
        let mut parts = Vec::new();
        for step in &steps {
            parts.push(match step {
                PathStep::Key(key) if self.hides_key(key) => return None,
                PathStep::Key(key) => in_variable_name(key)?,
                PathStep::Index(index) => index.to_string(),
            });
        }
        let name = format!("{}{}", self.overrides.last_prefix.as_ref()?, parts.join(KEY_SEPARATOR));
        if self.ignores(name.as_bytes()) { None } else { Some(name) }
    }
}

/// To Windows, `app_port` and `APP_PORT` are one variable.
fn starts_with(name: &[u8], start: &str) -> bool {
    let Some(own) = name.get(..start.len()) else { return false };
    if cfg!(windows) { own.eq_ignore_ascii_case(start.as_bytes()) } else { own == start.as_bytes() }
}

/// `max-size` and `maxSize` as `MAX_SIZE`.
fn in_variable_name(key: &str) -> Option<String> {
    let mut name = String::new();
    let mut follows_lower_case = false;
    for character in key.chars() {
        if character.is_ascii_uppercase() && follows_lower_case {
            name.push('_');
        }
        follows_lower_case = character.is_ascii_lowercase();
        match character {
            '-' | '_' => name.push('_'),
            _ if character.is_ascii_alphanumeric() => name.push(character.to_ascii_uppercase()),
            _ => return None,
        }
    }
    let is_one_key = !name.is_empty() && !name.contains(KEY_SEPARATOR) && !name.ends_with('_');
    is_one_key.then_some(name)
}

/// `L__2` comes before `L__10`, so that each can append.
fn compare_names(a: &str, b: &str) -> Ordering {
    let parts = |name| str::split(name, KEY_SEPARATOR).map(|it| (it.parse::<usize>().ok(), it));
    parts(a).cmp(parts(b))
}
