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
use crate::ide::{Changes, Place, Problem, Workspace};

pub(super) struct Document {
    pub(super) uri: Uri,
    pub(super) path: PathBuf,
    pub(super) version: i32,
    lines: Rc<Lines>,
    /// Those of its last check, in any file, and the files which that check read or tried.
    pub(super) problems: Vec<Problem>,
    pub(super) dependencies: HashSet<PathBuf>,
}

#[derive(Default)]
pub(super) struct Documents {
    pub(super) workspace: Workspace,
    /// By their identities, as are the paths below.
    pub(super) open: BTreeMap<PathBuf, Document>,
    /// The last is to be checked first.
    pub(super) stale: Vec<PathBuf>,
}

pub(super) fn identity(uri: &Uri) -> PathBuf {
    Buffers::identity(&uri::path_of(uri))
}

impl Documents {
    pub(super) fn open(&mut self, uri: Uri, version: i32, text: String) {
        let (path, file) = (uri::path_of(&uri), identity(&uri));
        self.workspace.buffers.insert(&path, text.as_bytes());
        let (problems, dependencies) =
            self.open.remove(&file).map(|it| (it.problems, it.dependencies)).unwrap_or_default();
        let lines = Rc::new(Lines::new(text));
        self.open
            .insert(file.clone(), Document { uri, path, version, lines, problems, dependencies });
        self.touch(&file);
    }

    pub(super) fn change(&mut self, uri: Uri, version: i32, changes: Vec<Change>) {
        let Some(document) = self.open.get(&identity(&uri)) else { return };
        let apply = |text: String, change| match change {
            Change::TextDocumentContentChangeWholeDocument(whole) => whole.text,
            Change::TextDocumentContentChangePartial(part) => {
                let lines = Lines::new(text);
                let range = lines.offsets(part.range);
                [&lines.text()[..range.start], &part.text, &lines.text()[range.end..]].concat()
            }
        };
        let text = changes.into_iter().fold(document.lines.text().to_owned(), apply);
        self.open(uri, version, text);
    }

    pub(super) fn close(&mut self, uri: &Uri) -> Option<Document> {
        let file = identity(uri);
        let document = self.open.remove(&file)?;
        self.workspace.buffers.remove(&file);
        self.touch(&file);
        Some(document)
    }

    /// Notes that a file has changed.
    pub(super) fn touch(&mut self, file: &Path) {
        let users =
            self.open.iter().filter(|(own, it)| *own != file && it.dependencies.contains(file));
        let touched: Vec<PathBuf> =
            users.map(|(own, _)| own.clone()).chain([file.into()]).collect();
        self.stale.retain(|it| !touched.contains(it));
        // An open JSON file is a schema or an include, and has a server of its own.
        let is_checked = |it: &PathBuf| {
            self.open.contains_key(it) && it.extension().is_none_or(|it| it != "json")
        };
        self.stale.extend(touched.into_iter().filter(is_checked));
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
            None => (
                uri::of_path(path),
                Rc::new(Lines::of_file(workspace.text(path).unwrap_or_default())),
            ),
        };
        self.files.entry(path.into()).or_insert_with(read).clone()
    }

    pub(super) fn location(&mut self, place: Place) -> Location {
        let (uri, lines) = self.file(&place.file);
        Location { uri, range: lines.range(place.range) }
    }

    pub(super) fn edit(&mut self, changes: Changes) -> WorkspaceEdit {
        let edits = changes.into_iter().map(|(file, splices)| {
            let (uri, lines) = self.file(&file);
            (
                uri,
                splices
                    .into_iter()
                    .map(|it| TextEdit { range: lines.range(it.range), new_text: it.text })
                    .collect(),
            )
        });
        WorkspaceEdit { changes: Some(edits.collect()), ..WorkspaceEdit::default() }
    }
}
