//! What an editor asks about a file, in paths and byte offsets. It knows no protocol.
//!
//! Nothing is kept between two questions: each loads the file again, which takes milliseconds.

mod completion;
mod fixes;
mod functions;
mod hints;
mod hover;
mod navigation;
mod probe;
mod rename;
mod symbols;
mod tour;

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::path::{Path, PathBuf};

pub(crate) use completion::{Candidate, CandidateKind};
pub(crate) use hover::Block;
pub(crate) use rename::Changes;
pub(crate) use symbols::{Symbol, SymbolKind};
use tour::Stop;

use crate::check::{Buffers, Checked, Schema, check, open};
use crate::edit::{Draft, Splice};
use crate::error::Limit;
use crate::eval::{Purpose, Store};
use crate::source::{Span, decode_owned};
use crate::syntax::Parsed;
use crate::{Error, Limits, Options};

/// A few hundredths of a second.
const STEPS: u64 = 500_000;
const STEPS_PER_BYTE: u64 = 8;
const EVAL_DEPTH: usize = 2_000;

/// The files as the editor has them.
#[derive(Clone, Default)]
pub(crate) struct Workspace {
    pub(crate) buffers: Buffers,
    /// Where other files that use a key are looked for.
    pub(crate) folders: Vec<PathBuf>,
}

/// A range of bytes in a file.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Place {
    pub(crate) file: PathBuf,
    pub(crate) range: Range<usize>,
}

pub(crate) struct Problem {
    pub(crate) error: Error,
    /// If it lies in another file, the `include` that leads there.
    pub(crate) reached_from: Option<Range<usize>>,
}

impl Problem {
    /// Whether only the editor's small budget may be at fault.
    pub(crate) fn is_over_budget(&self) -> bool {
        matches!(self.error.limit(), Some(Limit::Steps | Limit::EvalDepth))
    }
}

impl Workspace {
    pub(crate) fn text(&self, file: &Path) -> Option<String> {
        let files = Options::new().loader(self.buffers.clone()).files().clone();
        let bytes =
            files.find(file).and_then(|found| files.read(&found, Limits::new().source_bytes));
        Some(decode_owned(bytes.ok()?).text.into())
    }

    fn options(&self, file: &Path, buffers: Buffers) -> Options {
        let steps = STEPS + STEPS_PER_BYTE * self.text(file).map_or(0, |it| it.len() as u64);
        Options::new()
            .allow_getenv(true)
            .limits(Limits::new().steps(steps).eval_depth(EVAL_DEPTH))
            .loader(buffers)
    }

    /// All that `gcl check` finds, and every file that was read or tried.
    pub(crate) fn problems(&self, file: &Path) -> (Vec<Problem>, HashSet<PathBuf>) {
        let buffers = self.buffers.recording();
        let Checked { mut analysis, problems, .. } =
            check(&self.options(file, buffers.clone()), file, None, Purpose::EditorCheck);
        let store = analysis.store();
        let home = parsed(store, file).map(|it| it.span);
        let problem = |error: Error| {
            let path = error.location().and_then(|it| it.file());
            let is_there = |it: &&Parsed| {
                store.sources.source_of(it.span).and_then(|it| it.path()).map(AsRef::as_ref) == path
            };
            let start =
                store.files.iter().find(is_there).map(|it| it.span).filter(|&it| Some(it) != home);
            let mut includes =
                std::iter::successors(start, |&it| store.sources.source_of(it)?.included_at);
            let include = includes.find(|&it| home.is_some_and(|home| home.contains(it)));
            Problem {
                reached_from: include.and_then(|it| Some(store.sources.location(it)?.span())),
                error,
            }
        };
        (problems.into_iter().map(problem).collect(), buffers.recorded())
    }

    /// `None` if the file has syntax errors.
    pub(crate) fn formatted(&self, file: &Path) -> Option<String> {
        crate::format(&self.text(file)?).ok()
    }

    /// As it would be after these changes to a file.
    fn changed(mut self, file: &Path, splices: Vec<Splice>) -> Self {
        let text = Draft::of_text(&self.text(file).unwrap_or_default()).spliced(splices);
        self.buffers.insert(file, text.text().as_bytes());
        self
    }

    fn insight(&self, file: &Path) -> Option<Insight> {
        let Checked { analysis, schema, .. } =
            open(&self.options(file, self.buffers.clone()), file, None, Purpose::EditorQuery);
        let (store, root) = analysis.into_parts();
        let home = parsed(&store, file)?.clone();
        Some(Insight { store, root, schema, home, steps_spent: 0, identities: HashMap::new() })
    }
}

fn parsed<'a>(store: &'a Store<'_>, file: &Path) -> Option<&'a Parsed> {
    let identity = Buffers::identity(file);
    let path = |it: &Parsed| store.sources.source_of(it.span).and_then(|it| it.path());
    store.files.iter().find(|it| path(it).is_some_and(|it| Buffers::identity(it) == identity))
}

/// A load whose values may be shown, since `getenv` and `read_file` fail in it.
struct Insight {
    store: Store<'static>,
    root: Option<crate::eval::Item>,
    schema: Option<Schema>,
    /// The file that was asked about.
    home: Parsed,
    steps_spent: u64,
    identities: HashMap<PathBuf, PathBuf>,
}

impl Insight {
    fn place(&self, span: Span) -> Option<Place> {
        let location = self.store.sources.location(span)?;
        Some(Place { file: location.file()?.into(), range: location.span() })
    }

    /// The span of a range in the home file.
    fn span(&self, range: Range<usize>) -> Span {
        let length = self.home.span.len();
        self.home.span.part(range.start.min(length)..range.end.min(length))
    }

    fn range(&self, span: Span) -> Range<usize> {
        span.start() - self.home.span.start()..span.end() - self.home.span.start()
    }

    /// What stands at `offset`, or ends there. Braces come before the names in them.
    fn stops_at(&mut self, offset: usize) -> Vec<Stop> {
        let at = self.span(offset..offset);
        let mut stops = self.tour(self.home.root, at);
        stops.retain(|it| it.span.contains(at));
        stops
    }

    /// The name, key or path of an include at `offset`.
    fn word_at(&mut self, offset: usize) -> Option<Stop> {
        self.stops_at(offset).into_iter().rfind(|it| !matches!(it.sight, tour::Sight::Braces(_)))
    }
}
