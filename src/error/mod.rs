//! The one error type, and how it is shown.

mod complaint;
mod difference;
mod excerpt;
mod fault;
mod fix;
mod kind;
mod limit;
mod lint;
mod listed;
mod mending;
pub(crate) mod redact;
pub(crate) mod refusals;
mod report;
mod resolve;
mod trace;
mod warning;
mod wording;

use std::{fmt, io};

pub(crate) use complaint::{Complaint, Seen, Words};
use difference::Difference;
use excerpt::Excerpt;
pub(crate) use fault::Fault;
pub(crate) use fix::{Edit, Fix, Symptom};
pub use kind::ErrorKind;
pub(crate) use limit::Limit;
pub(crate) use lint::{Lint, LintLevel, LintLevels, LintSelector};
use listed::Listed;
pub(crate) use refusals::Refusals;
pub use report::{FullReport, Report};
pub(crate) use trace::{Hop, Trace};
pub use warning::Warning;
pub(crate) use wording::{LONGEST_CODE, code, code_listing, did_you_mean, listing, nearest};

use crate::source::Location;
pub(crate) use crate::spelling::{is_hazard, printable};

/// A result whose error is [`Error`] unless said otherwise.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong in reading or writing GCL.
///
/// `Display` is one line and safe to log: it holds no source text, and no string value but
/// [a few that stand for names](crate::manual::errors), such as a misspelt variant. It is about the
/// first error, and says how many more there are.
/// [`report`](Self::report) is for the person who edits the file.
///
/// ```
/// #[derive(Debug, serde::Deserialize)]
/// struct Server {
///     port: u16,
/// }
///
/// let error = gcl_serde::from_str::<Server>("port = 70000").unwrap_err();
/// assert_eq!(error.to_string(), "1:8: port: expected u16, found 70000");
/// assert_eq!(error.kind(), gcl_serde::ErrorKind::Data);
/// assert_eq!(error.path(), Some("port"));
/// eprintln!("{}", error.report());
/// ```
#[derive(Clone)]
pub struct Error(Listed);

#[derive(Clone)]
struct Details {
    kind: ErrorKind,
    limit: Option<Limit>,
    io_kind: Option<io::ErrorKind>,
    message: String,
    path: Option<String>,
    /// What `Display` shows in place of the path and the message, where those quote data.
    logged: Option<LoggedLine>,
    location: Option<Location>,
    /// The variable or call that supplied the value, where there is no location.
    supplier: Option<String>,
    excerpts: Vec<Excerpt>,
    notes: Vec<String>,
    help: Vec<String>,
    /// Whether it only repeats another error, and is not to be shown.
    is_follow_on: bool,
    /// Set if this is only a warning.
    lint: Option<Lint>,
    /// With the place, this tells whether two errors are one mistake.
    cause: Option<String>,
    related: Vec<(Location, String)>,
    symptom: Symptom,
    /// Whether the message is that of an `assert` or an `error`.
    is_worded_by_file: bool,
    proposals: Vec<Fix>,
    fixes: Vec<Fix>,
    /// Of the best fix.
    difference: Difference,
    /// A tuple, and the key that it lacks.
    missing_keys: Vec<(Location, String)>,
    /// Warnings that may explain it.
    suspects: Vec<Warning>,
    /// The errors that the same call found after this one.
    more: Vec<Error>,
    /// Set while an error from a visitor has not been given its place.
    complaint: Option<Complaint>,
}

#[derive(Clone)]
struct LoggedLine {
    path: String,
    message: String,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self::with_message(kind, message.into())
    }

    #[inline(never)]
    fn with_message(kind: ErrorKind, message: String) -> Self {
        Self(Listed::new(Details {
            kind,
            limit: None,
            io_kind: None,
            message,
            path: None,
            logged: None,
            location: None,
            supplier: None,
            excerpts: Vec::new(),
            notes: Vec::new(),
            help: Vec::new(),
            is_follow_on: false,
            lint: None,
            cause: None,
            related: Vec::new(),
            symptom: Symptom::Other,
            is_worded_by_file: false,
            proposals: Vec::new(),
            fixes: Vec::new(),
            difference: Difference::default(),
            missing_keys: Vec::new(),
            suspects: Vec::new(),
            more: Vec::new(),
            complaint: None,
        }))
    }

    /// The stage at which the error arose.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Why reading or writing failed, for an [`ErrorKind::Io`] error that the system gave.
    pub fn io_error_kind(&self) -> Option<io::ErrorKind> {
        self.0.io_kind
    }

    /// The key that was being read, such as `servers[2].port`. `None` at the root.
    pub fn path(&self) -> Option<&str> {
        self.0.path.as_deref()
    }

    /// The place to edit. `None` where there is none, as for a value from the environment.
    pub fn location(&self) -> Option<&Location> {
        self.0.location.as_ref()
    }

    /// What is wrong, without the place and the path. Like `Display`, it is safe to log.
    ///
    /// ```
    /// let error = gcl_serde::from_str::<Vec<u8>>("[300]").unwrap_err();
    /// assert_eq!(error.message(), "expected u8, found 300");
    /// ```
    pub fn message(&self) -> &str {
        self.0.logged.as_ref().map_or(&self.0.message, |logged| &logged.message)
    }

    /// This error by itself, and then the others that the same call found, up to
    /// [`Options::max_errors`](crate::Options::max_errors). Some errors
    /// [hide others](crate::manual::errors#several-errors-from-one-load).
    ///
    /// ```
    /// let error = gcl_serde::from_str::<Vec<u8>>("[1, 'two', 300]").unwrap_err();
    /// let paths: Vec<_> = error.all().filter_map(|it| it.path()).collect();
    /// assert_eq!(paths, ["[1]", "[2]"]);
    /// ```
    pub fn all(&self) -> impl Iterator<Item = &Self> {
        let first = if self.0.more.is_empty() { self } else { self.0.alone() };
        std::iter::once(first).chain(&self.0.more)
    }

    /// [All](Self::all) errors with source lines, notes and help, in the style of rustc.
    pub fn report(&self) -> Report<'_> {
        Report::new(self)
    }

    /// The [report](Self::report) as an error of its own, for `?`, `anyhow` and `main`.
    pub fn into_report(self) -> FullReport {
        FullReport::from(self)
    }

    /// This error and those behind it, each by itself.
    pub(crate) fn into_each(mut self) -> Vec<Self> {
        let mut each = std::mem::take(&mut self.0.more);
        each.insert(0, self);
        each
    }

    /// Adds errors behind this one, but none for a cause that it has already.
    pub(crate) fn with_more(mut self, more: impl IntoIterator<Item = Self>) -> Self {
        for error in more {
            self.add_more(error);
        }
        self
    }

    pub(crate) fn add_more(&mut self, more: Self) {
        for error in more.into_each() {
            // One that is not shown must not take the place of one that is.
            let is_same = |it: &Self| {
                it.cause() == error.cause() && it.is_follow_on() == error.is_follow_on()
            };
            if !is_same(self) && !self.0.more.iter().any(is_same) {
                self.0.more.push(error);
            }
        }
    }

    pub(crate) fn with_at_most(mut self, errors: usize) -> Self {
        self.0.more.truncate(errors.saturating_sub(1));
        self
    }

    /// Adds a note to the last of [all](Self::all) errors, so that it ends the report.
    pub(crate) fn with_last_note(mut self, note: &str) -> Self {
        match self.0.more.last_mut() {
            Some(last) => last.0.notes.push(note.into()),
            None => self.0.notes.push(note.into()),
        }
        self
    }

    /// The same for two errors that one edit would mend.
    pub(crate) fn cause(&self) -> (Option<&Location>, Option<&str>, &str) {
        let cause = self.0.cause.as_deref().unwrap_or(self.full_message());
        (self.location(), self.0.supplier.as_deref(), cause)
    }

    /// What stays the same when the file is edited elsewhere, even if that renumbers a list.
    pub(crate) fn fingerprint(&self) -> (Option<String>, String) {
        (self.path().map(|it| it.replace(char::is_numeric, "")), self.full_message().into())
    }

    /// Such as `syntax`, or a warning's own name.
    pub(crate) fn kind_name(&self) -> String {
        match self.lint() {
            Some(lint) => lint.name().into(),
            None => format!("{:?}", self.kind()).to_lowercase(),
        }
    }

    pub(crate) fn with_suspects(mut self, warnings: Vec<Warning>) -> Self {
        self.0.suspects = warnings;
        self
    }

    pub(crate) fn is_follow_on(&self) -> bool {
        self.0.is_follow_on
    }

    pub(crate) fn lint(&self) -> Option<Lint> {
        self.0.lint
    }

    pub(crate) fn related(&self) -> &[(Location, String)] {
        &self.0.related
    }

    /// Its own location, and then those that are [related](Self::related) to it.
    pub(crate) fn places(&self) -> Vec<&Location> {
        let mut places = Vec::new();
        places.extend(self.location());
        for (place, _) in self.related() {
            places.push(place);
        }
        places
    }

    pub(crate) fn is_worded_by_file(&self) -> bool {
        self.0.is_worded_by_file
    }

    pub(crate) fn missing_keys(&self) -> &[(Location, String)] {
        &self.0.missing_keys
    }

    pub(crate) fn notes(&self) -> &[String] {
        &self.0.notes
    }

    pub(crate) fn limit(&self) -> Option<Limit> {
        self.0.limit
    }

    pub(crate) fn help(&self) -> &[String] {
        &self.0.help
    }

    pub(crate) fn with_help(mut self, help: &str) -> Self {
        self.0.help.push(help.to_owned());
        self
    }

    /// The message as a report has it, which may quote the file's strings.
    pub(crate) fn full_message(&self) -> &str {
        &self.0.message
    }

    pub(crate) fn with_path(mut self, path: String) -> Self {
        self.0.path = if path.is_empty() { None } else { Some(path) };
        self
    }

    pub(crate) fn with_supplier(mut self, supplier: &str) -> Self {
        self.0.supplier = Some(supplier.to_owned());
        self
    }

    /// The path and the message, as a report's first line has them.
    pub(crate) fn headline(&self) -> String {
        headline(self.path().unwrap_or_default(), self.full_message())
    }

    /// Has `Display` show this path and message.
    pub(crate) fn logged_as(mut self, path: &str, message: &str) -> Self {
        self.0.logged = Some(LoggedLine { path: path.into(), message: message.into() });
        self
    }

    /// Every text that a report shows beside the source.
    pub(crate) fn texts_mut(&mut self) -> Vec<&mut String> {
        let details = &mut *self.0;
        let mut texts = vec![&mut details.message];
        texts.extend(&mut details.path);
        texts.extend(&mut details.notes);
        texts.extend(&mut details.help);
        for (_, label) in &mut details.related {
            texts.push(label);
        }
        for excerpt in &mut details.excerpts {
            for (_, label, _) in &mut excerpt.marks {
                texts.push(label);
            }
        }
        texts
    }

    /// The line that `Display` shows, but with nothing hidden.
    pub(crate) fn full_line(&self) -> String {
        format!("{}{}", self.place(), self.headline())
    }

    /// The start of the line: `app.gcl:3:1: `.
    fn place(&self) -> String {
        match (&self.0.location, &self.0.supplier) {
            (Some(location), _) => format!("{location}: "),
            (None, Some(supplier)) => format!("{}: ", printable(supplier, 200)),
            (None, None) => String::new(),
        }
    }
}

fn headline(path: &str, message: &str) -> String {
    match path {
        "" => printable(message, 600),
        _ => format!("{}: {}", printable(path, 200), printable(message, 600)),
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0.logged {
            Some(line) => write!(f, "{}{}", self.place(), headline(&line.path, &line.message))?,
            None => f.write_str(&self.full_line())?,
        }
        match self.0.more.len() {
            0 => Ok(()),
            1 => f.write_str(" (and 1 more error)"),
            count => write!(f, " (and {count} more errors)"),
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} error: {self}", self.kind())
    }
}

impl std::error::Error for Error {}

impl serde_core::ser::Error for Error {
    fn custom<T: fmt::Display>(message: T) -> Self {
        Self::new(ErrorKind::Data, message.to_string())
    }
}
