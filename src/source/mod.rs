//! The text of one load: its files, and the strings that evaluation builds.

mod decode;
mod embedded;
mod files;
mod journal;
mod lines;
mod loader;
mod location;
mod windows;

use std::fmt::Write as _;
use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, OnceLock};

pub(crate) use decode::{Decoded, decode, decode_owned};
pub(crate) use files::{
    Candidate, Files, FoundFile, Includer, is_gcl_name, is_overlay_name, read_limited,
};
pub(crate) use journal::{Journal, Snapshot};
use lines::LineIndex;
pub(crate) use lines::line_around;
pub(crate) use loader::{FileSystem, normalize, percent_decoded};
pub use loader::{Loader, MemoryLoader};
pub use location::Location;

use crate::arena::Arena;

/// A range of [`Sources`]: a place in a file, or the content of a string.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Span {
    start: u32,
    end: u32,
}

impl Span {
    pub(crate) fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    pub(crate) fn start(self) -> usize {
        self.start as usize
    }

    pub(crate) fn end(self) -> usize {
        self.end as usize
    }

    pub(crate) fn len(self) -> usize {
        self.end() - self.start()
    }

    /// The part at `range`, counted from this span's start.
    pub(crate) fn part(self, range: Range<usize>) -> Self {
        Self::new(self.start() + range.start, self.start() + range.end)
    }

    /// From the start of this span to the end of `last`.
    pub(crate) fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end }
    }

    pub(crate) fn contains(self, other: Self) -> bool {
        self.start <= other.start && other.end <= self.end
    }
}

/// Where a piece of text, or of data, came from.
#[derive(Clone)]
pub(crate) enum SourceKind {
    /// A string or a reader.
    Unnamed,
    File(Arc<Path>),
    /// The application, described as messages name it: `Options::set("port")`.
    Host(Arc<str>),
    /// Likewise: `environment variable APP_PORT`.
    Variable(Arc<str>),
}

pub(crate) struct Source {
    pub(crate) origin: SourceKind,
    pub(crate) span: Span,
    pub(crate) included_at: Option<Span>,
    lines: OnceLock<LineIndex>,
}

impl Source {
    pub(crate) fn path(&self) -> Option<&Arc<Path>> {
        match &self.origin {
            SourceKind::File(path) => Some(path),
            SourceKind::Unnamed | SourceKind::Host(_) | SourceKind::Variable(_) => None,
        }
    }
}

/// All text of a load, in one range of offsets. First comes the caller's own string, which is not
/// copied so that the result can borrow from it. Files and computed strings follow. One unused
/// offset follows each source, so that a span at the end of one is not at the start of the next.
pub(crate) struct Sources<'src> {
    borrowed: &'src str,
    owned: String,
    sources: Arena<Source>,
}

impl<'src> Sources<'src> {
    pub(crate) fn new(borrowed: &'src str) -> Self {
        Self::named(borrowed, SourceKind::Unnamed)
    }

    pub(crate) fn named(borrowed: &'src str, origin: SourceKind) -> Self {
        let mut sources = Self { borrowed, owned: String::new(), sources: Arena::default() };
        sources.register(origin, Span::new(0, borrowed.len()), None);
        sources
    }

    pub(crate) fn borrowed_input(&self) -> (&'src str, Span) {
        (self.borrowed, Span::new(0, self.borrowed.len()))
    }

    /// A span in no source, for data that has no place.
    pub(crate) fn nowhere(&mut self) -> Span {
        self.push(" ")
    }

    #[inline(never)]
    pub(crate) fn add(
        &mut self,
        origin: SourceKind,
        text: &str,
        included_at: Option<Span>,
    ) -> Span {
        let span = self.push(text);
        self.owned.push('\n');
        self.register(origin, span, included_at)
    }

    /// A span that stands for data from the application.
    pub(crate) fn add_host(&mut self, description: &str) -> Span {
        self.add(SourceKind::Host(description.into()), "", None)
    }

    fn register(&mut self, origin: SourceKind, span: Span, included_at: Option<Span>) -> Span {
        self.sources.push(Source { origin, span, included_at, lines: OnceLock::new() });
        span
    }

    fn owned_start(&self) -> usize {
        self.borrowed.len() + 1
    }

    /// Where the next string will start.
    pub(crate) fn end(&self) -> usize {
        self.owned_start() + self.owned.len()
    }

    #[inline(never)]
    pub(crate) fn push(&mut self, text: &str) -> Span {
        let start = self.end();
        self.owned.push_str(text);
        Span::new(start, self.end())
    }

    pub(crate) fn push_number(&mut self, number: i128) -> Span {
        let start = self.end();
        // Formatting 32 bits is faster than formatting 128.
        _ = match u32::try_from(number) {
            Ok(small) => write!(self.owned, "{small}"),
            Err(_) => write!(self.owned, "{number}"),
        };
        Span::new(start, self.end())
    }

    /// Appends a copy of text that is already here.
    pub(crate) fn repeat(&mut self, span: Span) {
        match self.borrowed_text(span) {
            Some(text) => self.owned.push_str(text),
            None => self.owned.extend_from_within(self.owned_range(span)),
        }
    }

    fn owned_range(&self, span: Span) -> Range<usize> {
        span.start() - self.owned_start()..span.end() - self.owned_start()
    }

    /// The text, if it is part of the caller's own string.
    #[inline]
    pub(crate) fn borrowed_text(&self, span: Span) -> Option<&'src str> {
        self.borrowed.get(span.start()..span.end())
    }

    #[inline(never)]
    pub(crate) fn text(&self, span: Span) -> &str {
        self.borrowed_text(span).unwrap_or_else(|| &self.owned[self.owned_range(span)])
    }

    #[inline(never)]
    pub(crate) fn source_of(&self, span: Span) -> Option<&Source> {
        let all = &self.sources[self.sources.all()];
        let after = all.partition_point(|source| source.span.start <= span.start);
        all[..after].last().filter(|source| source.span.contains(span))
    }

    /// The source that a [`Location`] with this file is in.
    pub(crate) fn file_named(&self, path: Option<&Path>) -> Option<&Source> {
        // The first source is the caller's own string, which stays empty if the text is copied.
        self.sources[self.sources.all()].iter().rfind(|source| match &source.origin {
            SourceKind::File(own) => Some(&**own) == path,
            SourceKind::Unnamed => path.is_none(),
            SourceKind::Host(_) | SourceKind::Variable(_) => false,
        })
    }

    /// Whether `span` is in the root file or an overlay, and not in an include.
    #[inline(never)]
    pub(crate) fn is_root(&self, span: Span) -> bool {
        self.source_of(span).is_some_and(|it| it.included_at.is_none())
            && self.supplier(span).is_none()
    }

    /// The call or the variable that supplied the data at `span`, if that is not in a file.
    #[inline(never)]
    pub(crate) fn supplier(&self, span: Span) -> Option<&str> {
        match &self.source_of(span)?.origin {
            SourceKind::Host(description) | SourceKind::Variable(description) => Some(description),
            SourceKind::Unnamed | SourceKind::File(_) => None,
        }
    }

    /// The name of the variable that supplied the data at `span`, if one did.
    pub(crate) fn variable_name(&self, span: Span) -> Option<&str> {
        match &self.source_of(span)?.origin {
            SourceKind::Variable(described) => described.strip_prefix("environment variable "),
            _ => None,
        }
    }

    /// The whole text of the source that holds `span`, and the span's range in it.
    #[inline(never)]
    pub(crate) fn in_source(&self, span: Span) -> Option<(&str, Range<usize>)> {
        let whole = self.source_of(span)?.span;
        Some((self.text(whole), span.start() - whole.start()..span.end() - whole.start()))
    }

    /// The text of the line before `span`, and after it.
    pub(crate) fn line_beside(&self, span: Span) -> (&str, &str) {
        let Some((text, range)) = self.in_source(span) else { return ("", "") };
        let line_start = line_around(text, range.start).start.min(range.start);
        let line_end = line_around(text, range.end).end;
        (&text[line_start..range.start], &text[range.end..line_end])
    }

    pub(crate) fn location(&self, span: Span) -> Option<Location> {
        let source = self.source_of(span)?;
        if matches!(source.origin, SourceKind::Host(_) | SourceKind::Variable(_)) {
            return None;
        }
        let (text, range) = self.in_source(span)?;
        let at = source.lines.get_or_init(|| LineIndex::new(text)).position(text, range.start);
        Some(Location::new(source.path().cloned(), at.line, at.column, range))
    }

    /// `file:line:column`, or what the application supplied.
    pub(crate) fn describe(&self, span: Span) -> Option<String> {
        match self.location(span) {
            Some(location) => Some(location.to_string()),
            None => self.supplier(span).map(str::to_owned),
        }
    }
}
