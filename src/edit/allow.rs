//! Keeps what we write from raising a warning, which would stop an application that denies them.
//!
//! A string is spelt so that it raises none. But a new key can make an old string look like a
//! template, or be one letter away from an inherited key. The data is as it was asked for, so such
//! a warning gets a `# gcl: allow(…)` comment.

use std::collections::BTreeSet;

use super::trial::Trial;
use super::{Draft, Splice};
use crate::spelling::is_blank;
use crate::syntax::{View, before_on_line};
use crate::{Options, Result, Warning};

/// A load reports only so many warnings, so it takes several to find more.
const MAX_LOADS: usize = 10;

/// Finds the warnings of a loaded draft.
pub(super) type FindWarnings = fn(&mut Trial, &Options) -> Result<Vec<Warning>>;

pub(crate) struct Allowed {
    pub(crate) draft: Draft,
    /// The new warnings that are still raised: those in other files, or too many to get through.
    pub(crate) remaining: Vec<Warning>,
}

struct RaisedWarning {
    warning: Warning,
    /// `None` if it is in another file.
    offset: Option<usize>,
    /// The text that it points at, which identifies it better than a place that edits move.
    subject: String,
}

/// For a text that we have written all of.
pub(crate) fn allow_all_warnings(options: &Options, draft: Draft) -> Result<Allowed> {
    allow_new_warnings(options, None, Trial::new(options, draft)?, Trial::warnings)
}

/// Allows the warnings that `after` has and `before` has not.
pub(super) fn allow_new_warnings(
    options: &Options,
    before: Option<&mut Trial>,
    mut after: Trial,
    find: FindWarnings,
) -> Result<Allowed> {
    let mut new = raised_warnings(options, &mut after, find)?;
    let known = match before {
        Some(before) if !new.is_empty() => raised_warnings(options, before, find)?,
        _ => Vec::new(),
    };
    remove_known(&mut new, &known);
    for _ in 0..MAX_LOADS {
        if new.is_empty() {
            break;
        }
        let view = after.view()?;
        let comments = comments_that_allow(&view, &new);
        if comments.is_empty() {
            break;
        }
        after = Trial::new(options, after.draft.edited(&view, comments, Vec::new()))?;
        new = raised_warnings(options, &mut after, find)?;
        remove_known(&mut new, &known);
    }
    Ok(Allowed { draft: after.draft, remaining: new.into_iter().map(|it| it.warning).collect() })
}

fn raised_warnings(
    options: &Options,
    trial: &mut Trial,
    find: FindWarnings,
) -> Result<Vec<RaisedWarning>> {
    let mut raised = Vec::new();
    for warning in find(trial, options)? {
        let (offset, subject) = match warning.location() {
            Some(at) if at.file() == trial.draft.name() => {
                (Some(at.span().start), trial.draft.text().get(at.span()).unwrap_or("").into())
            }
            _ => (None, warning.to_string()),
        };
        raised.push(RaisedWarning { warning, offset, subject });
    }
    Ok(raised)
}

/// Each known warning cancels one like it: at the same path if there is one, or else anywhere,
/// since an edit can renumber a list.
fn remove_known(found: &mut Vec<RaisedWarning>, known: &[RaisedWarning]) {
    let mut known: Vec<&RaisedWarning> = known.iter().collect();
    for needs_same_path in [true, false] {
        found.retain(|new| {
            let position = known.iter().position(|old| {
                let is_same_path = old.warning.as_error().path() == new.warning.as_error().path();
                old.warning.name() == new.warning.name()
                    && old.subject == new.subject
                    && (is_same_path || !needs_same_path)
            });
            if let Some(position) = position {
                known.swap_remove(position);
            }
            position.is_none()
        });
    }
}

fn comments_that_allow(view: &View<'_>, warnings: &[RaisedWarning]) -> Vec<Splice> {
    let mut wanted = BTreeSet::new();
    for raised in warnings {
        // A check that has reached a limit is no false alarm.
        if raised.warning.as_error().limit().is_some() {
            continue;
        }
        if let Some(start) = raised.offset.and_then(|it| start_of_entry_to_comment(view, it)) {
            wanted.insert((start, raised.warning.name()));
        }
    }
    let line_end = view.line_end();
    let mut splices = Vec::new();
    let mut previous_start = None;
    for (start, name) in wanted {
        let comment = format!("# gcl: allow({name}){line_end}");
        let left = before_on_line(view.text, start);
        if left.chars().all(is_blank) {
            // If the comment is there already, it does not help.
            if !view.text[..start - left.len()].ends_with(&comment) {
                splices.push(Splice::insert(start, comment + left));
            }
            continue;
        }
        // `b` in `a = 1; b = 2` first gets a line of its own.
        if previous_start.replace(start) != Some(start) {
            let blanks = left.len() - left.trim_end_matches(is_blank).len();
            splices.push(Splice { range: start - blanks..start, text: line_end.into() });
        }
        splices.push(Splice::insert(start, comment));
    }
    splices
}

/// The innermost entry around `offset` that starts a line, or else the outermost.
fn start_of_entry_to_comment(view: &View<'_>, offset: usize) -> Option<usize> {
    let mut start = None;
    for (block, position) in view.entries_at(offset).into_iter().rev() {
        let entry = &block.entries[position];
        start = Some(entry.range.start);
        if entry.parts.first().is_some_and(|&it| view.line_ends_before(view.first_lexeme(it)) > 0) {
            break;
        }
    }
    start
}
