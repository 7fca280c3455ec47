//! An error with its source lines, in the style of rustc.

use std::fmt;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::excerpt::{Excerpt, MarkRole};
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
        let mut group = Group::with_title(match details.lint {
            Some(lint) => Level::WARNING.primary_title(error.headline()).id(lint.name()),
            None => Level::ERROR.primary_title(error.headline()),
        });
        if details.excerpts.is_empty() || details.supplier.is_some() {
            let place =
                details.location.as_ref().map(file_name).or_else(|| details.supplier.clone());
            if let Some(place) = place {
                group = group.element(Origin::path(printable(&place, LONGEST_REMARK)));
            }
        }
        for excerpt in &details.excerpts {
            group = group.element(snippet(excerpt));
        }
        for (level, remarks) in [(Level::NOTE, &details.notes), (Level::HELP, &details.help)] {
            for remark in remarks {
                group = group.element(level.clone().message(printable(remark, LONGEST_REMARK)));
            }
        }
        let renderer = if self.color { Renderer::styled() } else { Renderer::plain() };
        // Excerpts are cut to size already.
        let mut text = renderer.term_width(usize::from(u16::MAX)).render(&[group]);
        // The renderer counts a column from the start of what it is given.
        for Excerpt { location, column_as_cut, .. } in &details.excerpts {
            let place = |column| format!("{}:{}:{column}\n", file_name(location), location.line());
            text = text.replacen(&place(*column_as_cut), &place(location.column()), 1);
        }
        details.difference.write(&mut text, gutter_width(error), self.color);
        text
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

/// How many digits the largest line number of the error's excerpts has.
fn gutter_width(error: &Error) -> usize {
    let last_line = |it: &Excerpt| it.first_line + it.text.matches('\n').count();
    error.0.excerpts.iter().map(last_line).max().unwrap_or(1).to_string().len()
}

fn file_name(location: &Location) -> String {
    match location.file() {
        Some(file) => printable(&file.to_string_lossy(), LONGEST_REMARK),
        None => "<input>".into(),
    }
}

fn snippet(excerpt: &Excerpt) -> Snippet<'_, Annotation<'_>> {
    let mut snippet = Snippet::source(&excerpt.text)
        .path(file_name(&excerpt.location))
        .line_start(excerpt.first_line);
    for (range, label, role) in &excerpt.marks {
        let kind = match role {
            MarkRole::Primary => AnnotationKind::Primary,
            MarkRole::Related => AnnotationKind::Context,
        };
        let label = if label.is_empty() { None } else { Some(printable(label, LONGEST_REMARK)) };
        snippet = snippet.annotation(kind.span(range.clone()).label(label));
    }
    snippet
}
