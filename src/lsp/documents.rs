//! The open documents.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::rc::Rc;

use gen_lsp_types::{TextDocumentContentChangeEvent as Change, Uri};

use super::lines::Lines;
use super::uri;
use crate::check::Buffers;
use crate::ide::Workspace;

pub(super) struct OpenDocument {
    pub(super) uri: Uri,
    pub(super) path: PathBuf,
    pub(super) version: i32,
    pub(super) lines: Rc<Lines>,
}

#[derive(Default)]
pub(super) struct Documents {
    pub(super) workspace: Workspace,
    /// The workspace's folders, as the client spelt them.
    pub(super) folders: Vec<Uri>,
    /// By [identity](Buffers::identity).
    pub(super) open: BTreeMap<PathBuf, OpenDocument>,
}

pub(super) fn identity(uri: &Uri) -> PathBuf {
    Buffers::identity(&uri::path_of(uri))
}

impl Documents {
    pub(super) fn set_folders(&mut self, folders: Vec<Uri>) {
        let mut paths: Vec<PathBuf> = folders.iter().map(uri::path_of).collect();
        paths.sort();
        paths.dedup();
        self.workspace.folders = paths;
        self.folders = folders;
    }

    pub(super) fn open(&mut self, uri: Uri, version: i32, text: String) {
        let path = uri::path_of(&uri);
        self.workspace.buffers.insert(&path, text.as_bytes());
        let lines = Rc::new(Lines::new(text));
        self.open.insert(identity(&uri), OpenDocument { uri, path, version, lines });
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

    /// Returns the identity that the document had when it was opened. A link on its path may have
    /// changed since, or its folder may be gone.
    pub(super) fn close(&mut self, uri: &Uri) -> PathBuf {
        let known = self.open.iter().find(|(_, document)| document.uri == *uri);
        let file = known.map_or_else(|| identity(uri), |(file, _)| file.clone());
        self.open.remove(&file);
        self.workspace.buffers.remove(&file);
        file
    }
}
