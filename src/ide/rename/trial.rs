//! Loads each file before and after a rename, and compares the results.

use std::path::Path;

use crate::check::check;
use crate::eval::Purpose;
use crate::ide::references::{References, Stack};
use crate::ide::{FileEdits, Workspace};
use crate::{Error, ErrorKind, Limits, Value, stack};

struct LoadResult {
    problems: Vec<Error>,
    /// `None` if the file has no value by itself, as with a library.
    data: Option<Value>,
}

impl Workspace {
    /// Refuses if `edits` bring a new problem, or change a value.
    pub(super) fn try_rename(
        &self,
        references: &References,
        new: &str,
        edits: &FileEdits,
    ) -> Result<(), String> {
        let mut renamed = self.clone();
        for (file, splices) in edits {
            renamed.edit(file, splices.clone());
        }
        for Stack { root, .. } in references.stacks.iter().filter(|it| it.siblings.is_empty()) {
            self.require_no_cancellation()?;
            let file = root.file_name().unwrap_or_default().display();
            let unfinished =
                |limit: Error| format!("{file} cannot be tried: {}", limit.full_message());
            let before = self.load_result(root).map_err(unfinished)?;
            let after = renamed.load_result(root).map_err(unfinished)?;
            if after.problems.len() > before.problems.len() {
                let is_new = |it: &&Error| {
                    before.problems.iter().all(|old| old.fingerprint() != it.fingerprint())
                };
                let message = after.problems.iter().find(is_new).map_or("", Error::message);
                return Err(format!("in {file}, that would lead to this: {message}"));
            }
            let keeps_values = match (&before.data, &after.data) {
                (Some(before), Some(after)) => is_same(before, after, &references.name, new),
                (Some(_), None) => false,
                (None, _) => true,
            };
            if !keeps_values {
                return Err(format!("that would change a value in {file}"));
            }
        }
        Ok(())
    }

    /// It has the limits of a real load. Reaching one is an error, since nothing can be compared.
    fn load_result(&self, root: &Path) -> Result<LoadResult, Error> {
        let options = self.options(root, self.buffers.clone()).limits(Limits::new());
        let mut checked = check(&options, root, self.schema(), Purpose::EditorCheck);
        let mut data = None;
        if let Some(load) = checked.analysis.load() {
            load.store.budget.renew();
            match load.deserialize() {
                Ok(value) => data = Some(value),
                Err(error) if error.kind() == ErrorKind::Limit => return Err(error),
                Err(_) => {}
            }
        }
        Ok(LoadResult { problems: checked.problems, data })
    }
}

/// Whether the values are equal and in the same order, except that a key `old` may have become `new`.
fn is_same(before: &Value, after: &Value, old: &str, new: &str) -> bool {
    stack::descend(|| match (before, after) {
        (Value::List(before), Value::List(after)) => {
            before.len() == after.len()
                && before.iter().zip(after).all(|(a, b)| is_same(a, b, old, new))
        }
        (Value::Tuple(before), Value::Tuple(after)) => {
            let is_kept = |((key, value), (other_key, other)): ((&String, _), (&String, _))| {
                (key == other_key || key == old && other_key == new)
                    && is_same(value, other, old, new)
            };
            before.len() == after.len() && before.iter().zip(after).all(is_kept)
        }
        _ => before == after,
    })
}
