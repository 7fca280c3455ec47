//! From paths and offsets to URIs and positions.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use gen_lsp_types::{Location, TextEdit, Uri};
use serde_json::{Map, Value, json};

use super::client::{Capability, Client};
use super::documents::{Documents, identity};
use super::lines::Lines;
use super::uri;
use crate::check::Buffers;
use crate::ide::{FileEdits, FileRange};

/// It reads each file once.
pub(super) struct Locator<'a> {
    documents: &'a Documents,
    files: HashMap<PathBuf, (Uri, Rc<Lines>)>,
}

impl Documents {
    pub(super) fn locator(&self) -> Locator<'_> {
        Locator { documents: self, files: HashMap::new() }
    }

    /// The URI by which the client knows the file. An editor takes two spellings for two files, so a
    /// link on the way to a folder of its own stays in it.
    pub(super) fn uri_of(&self, path: &Path) -> Uri {
        let file = Buffers::identity(path);
        if let Some(document) = self.open.get(&file) {
            return document.uri.clone();
        }
        let of_documents = self.open.values().flat_map(|document| uri::folders_of(&document.uri));
        for folder in self.folders.iter().cloned().chain(of_documents) {
            if let Ok(rest) = file.strip_prefix(identity(&folder)) {
                return uri::joined(&folder, rest);
            }
        }
        uri::of_path(path)
    }
}

impl Locator<'_> {
    pub(super) fn file(&mut self, path: &Path) -> (Uri, Rc<Lines>) {
        let documents = self.documents;
        let read = || {
            let lines = match documents.open.get(&Buffers::identity(path)) {
                Some(document) => document.lines.clone(),
                None => Rc::new(Lines::of_file(documents.workspace.text(path).unwrap_or_default())),
            };
            (documents.uri_of(path), lines)
        };
        self.files.entry(path.into()).or_insert_with(read).clone()
    }

    pub(super) fn location(&mut self, place: FileRange) -> Location {
        let (uri, lines) = self.file(&place.file);
        Location { uri, range: lines.range(place.range) }
    }

    /// A `WorkspaceEdit`. With versions, the client refuses it if the user has typed on meanwhile.
    pub(super) fn edit(&mut self, edits: FileEdits, client: &Client) -> Value {
        let (mut versioned, mut plain) = (Vec::new(), Map::new());
        for (file, splices) in edits {
            let (uri, lines) = self.file(&file);
            let mut edits = Vec::new();
            for splice in splices {
                edits.push(TextEdit { range: lines.range(splice.range), new_text: splice.text });
            }
            let version = self.documents.open.get(&identity(&uri)).map(|it| it.version);
            let document = json!({ "uri": uri, "version": version });
            versioned.push(json!({ "textDocument": document, "edits": edits }));
            plain.insert(uri.to_string(), json!(edits));
        }
        if client.can(Capability::VersionedEdits) {
            json!({ "documentChanges": versioned })
        } else {
            json!({ "changes": plain })
        }
    }
}
