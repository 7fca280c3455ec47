//! An error with its source lines, in the style of rustc.

mod page;
mod quote;
#[cfg(test)]
mod tests;
mod underline;

use std::fmt;

pub(super) use page::{Page, Style};

use super::excerpt::Excerpt;
use super::{Error, Location, Warning, printable};

const LONGEST_REMARK: usize = 400;

/// An [`Error`] for the person who edits the file. Print it with `{}`.
///
/// It quotes the source, so keep it out of logs if the file holds secrets.
///
/// ```
/// let error = gcl_serde::from_str::<gcl_serde::Value>("port = 80;\nnext = prot + 1").unwrap_err();
/// assert_eq!(
///     error.report().to_string(),
///     "\
/// error: next: unknown name `prot`
///  --> <input>:2:8
///   |
/// 2 | next = prot + 1
///   |        ^^^^ not declared here or in an enclosing tuple
///   |
///   = help: did you mean `port`?
///   |
/// 2 - next = prot + 1
/// 2 + next = port + 1"
/// );
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Report<'a> {
    error: &'a Error,
    color: bool,
}

impl<'a> Report<'a> {
    pub(super) fn new(error: &'a Error) -> Self {
        Self { error, color: false }
    }

    /// Whether to use a terminal's colours. They are off by default.
    pub fn color(mut self, color: bool) -> Self {
        self.color = color;
        self
    }
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let suspects = self.error.0.suspects.iter().map(Warning::as_error);
        for (position, error) in self.error.all().chain(suspects).enumerate() {
            if position > 0 {
                f.write_str("\n\n")?;
            }
            f.write_str(&self.render(error))?;
        }
        Ok(())
    }
}

impl Report<'_> {
    fn render(&self, error: &Error) -> String {
        let details = &error.0;
        let mut page = Page::new(largest_line_number(error), self.color);
        let (level, style) = match details.lint {
            Some(lint) => (format!("warning[{}]", lint.name()), Style::Warning),
            None => ("error".to_owned(), Style::Error),
        };
        page.write(style, &level);
        page.write(Style::Bold, ": ");
        page.write(Style::Bold, &error.headline());

        let unquoted = unquoted_place(error);
        if let Some(place) = &unquoted {
            page.start_line("--> ");
            page.write(Style::Plain, &printable(place, LONGEST_REMARK));
        }
        for (index, excerpt) in details.excerpts.iter().enumerate() {
            if index == 0 && unquoted.is_none() {
                page.start_line("--> ");
            } else {
                page.start_line(" |");
                page.start_line("::: ");
            }
            let Excerpt { location, .. } = excerpt;
            let place =
                format!("{}:{}:{}", file_name(location), location.line(), location.column());
            page.write(Style::Plain, &place);
            page.start_line(" |");
            quote::write(&mut page, excerpt, style);
        }

        let has_remarks = !details.notes.is_empty() || !details.help.is_empty();
        let ends_in_place = unquoted.is_some() && details.excerpts.is_empty();
        if has_remarks && !ends_in_place {
            page.start_line(" |");
        }
        write_remarks(&mut page, "note", &details.notes);
        write_remarks(&mut page, "help", &details.help);
        details.difference.write(&mut page);
        page.finish()
    }
}

/// An [`Error`] whose `Display` and `Debug` are its whole [`Report`], so that it keeps its source
/// lines on its way through `?`, `anyhow` and `main`. [`Error::into_report`] makes one.
///
/// It quotes the source, so keep it out of logs if the file holds secrets.
///
/// ```
/// fn ports() -> Result<Vec<u16>, Box<dyn std::error::Error>> {
///     Ok(gcl_serde::from_str("[80, 70000]").map_err(gcl_serde::Error::into_report)?)
/// }
///
/// assert!(format!("{:?}", ports().unwrap_err()).contains("1 | [80, 70000]"));
/// ```
#[derive(Clone)]
pub struct FullReport(Error);

impl FullReport {
    /// The error itself, with its kind, its place and the line that is safe to log.
    pub fn error(&self) -> &Error {
        &self.0
    }
}

impl From<Error> for FullReport {
    fn from(error: Error) -> Self {
        Self(error)
    }
}

impl fmt::Display for FullReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.report().fmt(f)
    }
}

impl fmt::Debug for FullReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// It has no `source`, which would have the first error printed twice.
impl std::error::Error for FullReport {}

fn largest_line_number(error: &Error) -> Option<usize> {
    let mut largest = error.0.difference.largest_line_number();
    for Excerpt { first_line, text, .. } in &error.0.excerpts {
        largest = largest.max(Some(first_line + text.split('\n').count() - 1));
    }
    largest
}

/// The file or the supplier to name, where the heading of an excerpt would not do.
fn unquoted_place(error: &Error) -> Option<String> {
    let details = &error.0;
    if !details.excerpts.is_empty() && details.supplier.is_none() {
        return None;
    }
    details.location.as_ref().map(file_name).or_else(|| details.supplier.clone())
}

fn write_remarks(page: &mut Page, kind: &str, remarks: &[String]) {
    for remark in remarks {
        page.start_line(" = ");
        page.write(Style::Bold, kind);
        page.write(Style::Plain, ": ");
        page.write(Style::Plain, &printable(remark, LONGEST_REMARK));
    }
}

fn file_name(location: &Location) -> String {
    match location.file() {
        Some(file) => printable(&file.to_string_lossy(), LONGEST_REMARK),
        None => "<input>".into(),
    }
}
