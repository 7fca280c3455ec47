//! What is valid, and almost never meant.

use std::fmt;

use super::{Error, Lint, Report};
use crate::source::Location;

/// A form that loads, but is almost never meant: see
/// [`Options::on_warning`](crate::Options::on_warning).
///
/// It displays as one line that is safe to log. [The manual](crate::manual::errors#warnings) lists
/// them all.
///
/// ```
/// let (sender, warnings) = std::sync::mpsc::channel();
/// let options = gcl_serde::Options::new().on_warning(move |it| _ = sender.send(it.clone()));
/// options.from_str::<gcl_serde::Value>("released = 2026-01-15")?;
/// let warning = warnings.recv().unwrap();
/// assert_eq!(warning.name(), "bare-date");
/// assert_eq!(warning.to_string(), "1:12: released: this date is a subtraction [bare-date]");
/// # Ok::<(), gcl_serde::Error>(())
/// ```
#[derive(Clone)]
pub struct Warning {
    lint: Lint,
    error: Error,
}

impl Warning {
    pub(crate) fn new(lint: Lint, mut error: Error) -> Self {
        error.0.lint = Some(lint);
        error.0.symptom = super::Symptom::Warning(lint);
        Self { lint, error }
    }

    /// Its kind, as `# gcl: allow(name)` and [`deny_warning`](crate::Options::deny_warning) take it: `missing-comma`.
    pub fn name(&self) -> &str {
        self.lint.name()
    }

    /// The place to edit. `None` for what `set` or the environment supplied.
    pub fn location(&self) -> Option<&Location> {
        self.error.location()
    }

    /// The warning with source lines and help, for whoever edits the file.
    pub fn report(&self) -> Report<'_> {
        self.error.report()
    }

    pub(crate) fn lint(&self) -> Lint {
        self.lint
    }

    /// The same as an [`Error`], whose report still calls it a warning.
    pub(crate) fn as_error(&self) -> &Error {
        &self.error
    }

    /// The error that fails a load which denies this warning.
    pub(crate) fn denied(self) -> Error {
        let mut error = self.error;
        error.0.lint = None;
        error.0.notes.push(format!("the warning `{}` is denied", self.lint.name()));
        let suffix = format!(" [{}]", self.lint.name());
        if let Some(logged) = &mut error.0.logged {
            logged.message += &suffix;
        }
        error.0.message += &suffix;
        error
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} [{}]", self.error, self.name())
    }
}

impl fmt::Debug for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "warning: {self}")
    }
}
