use std::fmt;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::excerpt::{Excerpt, Role};
use super::{Error, printable};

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
///   = help: did you mean `port`?"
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
        let details = &self.error.0;
        let mut group = Group::with_title(Level::ERROR.primary_title(self.error.headline()));
        if let Some(supplier) = &details.supplier {
            group = group.element(Origin::path(printable(supplier, LONGEST_REMARK)));
        }
        for excerpt in &details.excerpts {
            group = with_excerpt(group, excerpt);
        }
        for (level, remarks) in [(Level::NOTE, &details.notes), (Level::HELP, &details.help)] {
            let remark = |text: &String| level.clone().message(printable(text, LONGEST_REMARK));
            group = group.elements(remarks.iter().map(remark));
        }
        let renderer = if self.color { Renderer::styled() } else { Renderer::plain() };
        // Excerpts are cut to size already.
        f.write_str(&renderer.term_width(usize::from(u16::MAX)).render(&[group]))
    }
}

fn with_excerpt<'a>(group: Group<'a>, excerpt: &'a Excerpt) -> Group<'a> {
    let location = &excerpt.location;
    let file = location.file().map_or("<input>".into(), |file| file.to_string_lossy());
    // The renderer would count the column from the start of a cut line.
    let origin = Origin::path(printable(&file, LONGEST_REMARK))
        .line(location.line())
        .char_column(location.column());
    let annotations = excerpt.marks.iter().map(|(range, label, role)| {
        let kind = match role {
            Role::Primary => AnnotationKind::Primary,
            Role::Related => AnnotationKind::Context,
        };
        let label = Some(printable(label, LONGEST_REMARK)).filter(|label| !label.is_empty());
        kind.span(range.clone()).label(label)
    });
    let snippet = Snippet::source(&excerpt.text).line_start(excerpt.first_line);
    group.element(origin).element(snippet.annotations(annotations))
}
