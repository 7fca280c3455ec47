//! What an editor asks about a file, in paths and byte offsets. It knows no protocol.
//!
//! Nothing is kept between two questions: each loads the file again, which takes milliseconds.

mod cancellation;
mod completion;
mod definitions;
mod fixes;
mod functions;
mod highlights;
mod hints;
mod hover;
mod loaded_file;
mod occurrence;
mod references;
mod rename;
mod symbols;
mod walk;

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;
use std::path::{Path, PathBuf};

pub(crate) use cancellation::Cancellation;
pub(crate) use completion::{Candidate, CandidateKind};
pub(crate) use highlights::Access;
pub(crate) use hover::HoverPart;
use loaded_file::LoadedFile;
pub(crate) use references::SearchGap;
pub(crate) use symbols::{Symbol, SymbolKind};

use crate::check::{Buffers, Checked, SchemaCache, SchemaSource, check, open};
use crate::edit::{Draft, Splice};
use crate::error::Limit;
use crate::eval::{Purpose, Store};
use crate::source::{Span, decode_owned};
use crate::syntax::Parsed;
use crate::{Error, Limits, Options};

/// The editor's limits are low, since it evaluates after each keystroke. So many steps take a few
/// hundredths of a second.
const STEPS: u64 = 500_000;
const STEPS_PER_BYTE: u64 = 8;
const EVAL_DEPTH: usize = 2_000;

/// The files as the editor has them.
#[derive(Clone, Default)]
pub(crate) struct Workspace {
    pub(crate) buffers: Buffers,
    /// Where other files that use a key are looked for.
    pub(crate) folders: Vec<PathBuf>,
    /// Stops a search of those folders.
    pub(crate) cancel: Cancellation,
    schemas: SchemaCache,
}

/// A range of bytes in a file.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct FileRange {
    pub(crate) file: PathBuf,
    pub(crate) range: Range<usize>,
}

/// The changes to make to each file.
pub(crate) type FileEdits = BTreeMap<PathBuf, Vec<Splice>>;

pub(crate) struct Problem {
    pub(crate) error: Error,
    /// If it lies in another file, the `include` that leads there.
    pub(crate) reached_from: Option<Range<usize>>,
}

impl Problem {
    /// Whether it is one of the limits that are lower in the editor than in a real load.
    pub(crate) fn is_over_budget(&self) -> bool {
        matches!(self.error.limit(), Some(Limit::Steps | Limit::EvalDepth))
    }
}

impl Workspace {
    pub(crate) fn text(&self, file: &Path) -> Option<String> {
        let options = Options::new().loader(self.buffers.clone());
        let found = options.files().find(file).ok()?;
        let bytes = options.files().read(&found, options.source_limit()).ok()?;
        Some(decode_owned(bytes).text.into())
    }

    fn options(&self, file: &Path, buffers: Buffers) -> Options {
        let length = self.text(file).map_or(0, |text| text.len() as u64);
        let limits = Limits::new().steps(STEPS + STEPS_PER_BYTE * length).eval_depth(EVAL_DEPTH);
        Options::new().allow_getenv(true).limits(limits).loader(buffers)
    }

    fn schema(&self) -> SchemaSource<'_> {
        SchemaSource::Directive(&self.schemas)
    }

    /// All that `gcl check` finds, and every file that was read or tried.
    pub(crate) fn problems(&self, file: &Path) -> (Vec<Problem>, HashSet<PathBuf>) {
        let buffers = self.buffers.recording();
        let options = self.options(file, buffers.clone());
        let Checked { mut analysis, problems: errors, .. } =
            check(&options, file, self.schema(), Purpose::EditorCheck).with_fixes();
        let store = analysis.store();
        let checked = find_parsed(store, file).map(|parsed| parsed.span);
        let mut problems = Vec::new();
        for error in errors {
            let reached_from = checked.and_then(|file| include_leading_to(store, file, &error));
            problems.push(Problem { error, reached_from });
        }
        (problems, buffers.recorded())
    }

    /// `None` if the file has syntax errors.
    pub(crate) fn formatted(&self, file: &Path) -> Option<String> {
        crate::format(&self.text(file)?).ok()
    }

    /// Changes the buffer of `file`, to try something out in a copy of the workspace.
    fn edit(&mut self, file: &Path, splices: Vec<Splice>) {
        let draft = Draft::of_text(&self.text(file).unwrap_or_default()).spliced(splices);
        self.buffers.insert(file, draft.text().as_bytes());
    }

    fn load(&self, file: &Path) -> Option<LoadedFile> {
        let options = self.options(file, self.buffers.clone());
        let Checked { analysis, schema, .. } =
            open(&options, file, self.schema(), Purpose::EditorQuery);
        let (store, root) = analysis.into_parts();
        let parsed = find_parsed(&store, file)?.clone();
        Some(LoadedFile::new(store, root, schema, parsed))
    }
}

fn path_of<'a>(store: &'a Store<'_>, parsed: &Parsed) -> Option<&'a Path> {
    Some(store.sources.source_of(parsed.span)?.path()?)
}

/// Which of the load's files is `file`, by whatever path it was reached.
fn find_parsed<'a>(store: &'a Store<'_>, file: &Path) -> Option<&'a Parsed> {
    let wanted = Some(Buffers::identity(file));
    store.files.iter().find(|parsed| path_of(store, parsed).map(Buffers::identity) == wanted)
}

/// The `include` in `file` that leads, directly or not, to the file with the error.
fn include_leading_to(store: &Store<'_>, file: Span, error: &Error) -> Option<Range<usize>> {
    let path = error.location()?.file();
    let mut span = store.files.iter().find(|parsed| path_of(store, parsed) == path)?.span;
    if span == file {
        return None;
    }
    while !file.contains(span) {
        span = store.sources.source_of(span)?.included_at?;
    }
    Some(store.sources.location(span)?.span())
}
