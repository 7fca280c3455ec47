//! The open documents, and which of them need checking again.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use gen_lsp_types::{
    Location, TextDocumentContentChangeEvent as Change, TextEdit, Uri, WorkspaceEdit,
};

use super::lines::Lines;
use super::uri;
use crate::check::Buffers;
use crate::ide::{FileEdits, FileRange, Problem, Workspace};

pub(super) struct OpenDocument {
    pub(super) uri: Uri,
    pub(super) path: PathBuf,
    pub(super) version: i32,
    lines: Rc<Lines>,
    /// What its last check has found, in any file.
    pub(super) problems: Vec<Problem>,
    /// The files that its last check read or tried.
    pub(super) dependencies: HashSet<PathBuf>,
}

#[derive(Default)]
pub(super) struct Documents {
    pub(super) workspace: Workspace,
    /// By [identity](Buffers::identity).
    pub(super) open: BTreeMap<PathBuf, OpenDocument>,
    /// The identities of those that need checking again. The last is checked first.
    pub(super) stale: Vec<PathBuf>,
}

pub(super) fn identity(uri: &Uri) -> PathBuf {
    Buffers::identity(&uri::path_of(uri))
}

impl Documents {
    pub(super) fn open(&mut self, uri: Uri, version: i32, text: String) {
        let path = uri::path_of(&uri);
        let file = identity(&uri);
        self.workspace.buffers.insert(&path, text.as_bytes());
        // The next check needs the last one's problems, to clear them from other files.
        let (problems, dependencies) = match self.open.remove(&file) {
            Some(earlier) => (earlier.problems, earlier.dependencies),
            None => (Vec::new(), HashSet::new()),
        };
        let lines = Rc::new(Lines::new(text));
        let document = OpenDocument { uri, path, version, lines, problems, dependencies };
        self.open.insert(file.clone(), document);
        self.mark_stale(&file);
    }

    pub(super) fn change(&mut self, uri: Uri, version: i32, changes: Vec<Change>) {
        let Some(document) = self.open.get(&identity(&uri)) else { return };
        let mut text = document.lines.text().to_owned();
        for change in changes {
            text = match change {
                Change::TextDocumentContentChangeWholeDocument(whole) => whole.text,
                Change::TextDocumentContentChangePartial(part) => {
                    let lines = Lines::new(text);
                    let range = lines.offsets(part.range);
                    [&lines.text()[..range.start], &part.text, &lines.text()[range.end..]].concat()
                }
            };
        }
        self.open(uri, version, text);
    }

    pub(super) fn close(&mut self, uri: &Uri) -> Option<OpenDocument> {
        let file = identity(uri);
        let document = self.open.remove(&file)?;
        self.workspace.buffers.remove(&file);
        self.mark_stale(&file);
        Some(document)
    }

    /// Has a file that has changed checked again, and after it the documents that depend on it.
    pub(super) fn mark_stale(&mut self, file: &Path) {
        let mut affected = Vec::new();
        for (other, document) in &self.open {
            if other != file && document.dependencies.contains(file) {
                affected.push(other.clone());
            }
        }
        affected.push(file.into());
        self.stale.retain(|stale| !affected.contains(stale));
        for file in affected {
            // An open JSON file is a schema or an include, and has a server of its own.
            let is_json = file.extension().is_some_and(|extension| extension == "json");
            if self.open.contains_key(&file) && !is_json {
                self.stale.push(file);
            }
        }
    }

    pub(super) fn locator(&self) -> Locator<'_> {
        Locator { documents: self, files: HashMap::new() }
    }
}

/// Turns paths and offsets into URIs and positions, and reads each file once for that.
pub(super) struct Locator<'a> {
    documents: &'a Documents,
    files: HashMap<PathBuf, (Uri, Rc<Lines>)>,
}

impl Locator<'_> {
    pub(super) fn file(&mut self, path: &Path) -> (Uri, Rc<Lines>) {
        let Documents { workspace, open, .. } = self.documents;
        let read = || match open.get(&Buffers::identity(path)) {
            Some(document) => (document.uri.clone(), document.lines.clone()),
            None => {
                let text = workspace.text(path).unwrap_or_default();
                (uri::of_path(path), Rc::new(Lines::of_file(text)))
            }
        };
        self.files.entry(path.into()).or_insert_with(read).clone()
    }

    pub(super) fn location(&mut self, place: FileRange) -> Location {
        let (uri, lines) = self.file(&place.file);
        Location { uri, range: lines.range(place.range) }
    }

    pub(super) fn edit(&mut self, edits: FileEdits) -> WorkspaceEdit {
        let mut changes = Vec::new();
        for (file, splices) in edits {
            let (uri, lines) = self.file(&file);
            let text_edits = splices
                .into_iter()
                .map(|splice| TextEdit { range: lines.range(splice.range), new_text: splice.text });
            changes.push((uri, text_edits.collect()));
        }
        WorkspaceEdit { changes: Some(changes.into_iter().collect()), ..WorkspaceEdit::default() }
    }
}
