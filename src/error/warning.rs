//! What is valid, and almost never meant.

use std::fmt;

use super::{Error, Report};
use crate::source::Location;

/// A form that loads, but is almost never meant: see
/// [`Options::on_warning`](crate::Options::on_warning).
///
/// It displays as one line that is safe to log.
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

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Lint {
    MissingComma,
    ColonForEquals,
    MissingFmt,
    ShellVariable,
    BareDate,
    WindowsPath,
    OuterName,
    MisspeltOverride,
    UnusedKey,
    /// Only an import raises it, about the file that it reads.
    AmbiguousYaml,
}

impl Lint {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::MissingComma => "missing-comma",
            Self::ColonForEquals => "colon-for-equals",
            Self::MissingFmt => "missing-fmt",
            Self::ShellVariable => "shell-variable",
            Self::BareDate => "bare-date",
            Self::WindowsPath => "windows-path",
            Self::OuterName => "outer-name",
            Self::MisspeltOverride => "misspelt-override",
            Self::UnusedKey => "unused-key",
            Self::AmbiguousYaml => "ambiguous-yaml",
        }
    }
}

impl Warning {
    pub(crate) fn new(lint: Lint, mut error: Error) -> Self {
        error.0.lint = Some(lint);
        Self { lint, error }
    }

    /// Its kind, as `# gcl: allow(name)` takes it: `missing-comma`.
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

    /// The same as an [`Error`], whose report still calls it a warning.
    pub(crate) fn as_error(&self) -> &Error {
        &self.error
    }

    /// The error that fails a load which denies this warning.
    pub(crate) fn denied(self) -> Error {
        let mut error = self.error;
        error.0.lint = None;
        error.0.notes.push(format!("the warning `{}` is denied", self.lint.name()));
        error.0.logged = error.0.logged.take().map(|line| format!("{line} [{}]", self.lint.name()));
        error.0.message = format!("{} [{}]", error.0.message, self.lint.name());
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
