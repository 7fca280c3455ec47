//! What an editor asks about a file, in paths and byte offsets. It knows no protocol.
//!
//! Each question loads the file again. That takes milliseconds, since `syntax::memo` has most of
//! its parse.

mod cancellation;
mod completion;
mod definitions;
mod diagnostics;
mod doc_comments;
mod doubt;
mod fixes;
mod flow;
mod folds;
mod functions;
mod highlights;
mod hints;
mod hover;
mod links;
mod loaded_file;
mod occurrence;
mod outlines;
mod references;
mod rename;
mod result;
mod strings;
mod symbols;
mod walk;

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

pub(crate) use cancellation::Cancellation;
pub(crate) use completion::{Candidate, CandidateKind};
pub(crate) use diagnostics::{Findings, Problem};
pub(crate) use fixes::FixKind;
pub(crate) use folds::{Fold, FoldKind};
pub(crate) use highlights::Access;
pub(crate) use hover::HoverPart;
use loaded_file::LoadedFile;
pub(crate) use symbols::{Symbol, SymbolKind};

use crate::check::{Buffers, Checked, SchemaCache, SchemaSource, open};
use crate::edit::{Draft, Splice};
use crate::eval::{Purpose, Store};
use crate::source::decode_owned;
use crate::syntax::Parsed;
use crate::{Limits, Options};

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
    /// Those of `-I`.
    pub(crate) include_dirs: Vec<PathBuf>,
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
        let options = Options::new().allow_getenv(true).limits(limits).loader(buffers);
        options.with_include_dirs(self.include_dirs.clone())
    }

    fn schema(&self) -> SchemaSource<'_> {
        SchemaSource::Directive(&self.schemas)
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
        self.load_with(file, &[])
    }

    /// `overlays` come after those that the directives of `file` lead to.
    fn load_with(&self, file: &Path, overlays: &[PathBuf]) -> Option<LoadedFile> {
        let mut options = self.options(file, self.buffers.clone());
        for overlay in overlays {
            options = options.overlay(overlay);
        }
        let Checked { analysis, schema, problems, .. } =
            open(&options, file, self.schema(), Purpose::EditorQuery);
        let (store, root) = analysis.into_parts();
        let parsed = find_parsed(&store, file)?.clone();
        let mut loaded = LoadedFile::new(store, root, schema, parsed);
        loaded.has_broken_directive = !problems.is_empty();
        Some(loaded)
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
