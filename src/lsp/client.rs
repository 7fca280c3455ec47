//! What the client can do, and what the server offers it.

use std::path::Path;

use gen_lsp_types::{MarkupContent, MarkupKind, Uri};
use serde_json::{Value, json};

use super::requests::EVALUATE;
use super::uri;

/// The parameters of `initialize`. They are read leniently, so that an odd field stops nothing.
#[derive(Default)]
pub(super) struct Client(pub(super) Value);

#[derive(Clone, Copy)]
pub(super) enum Capability {
    RelatedPlaces,
    NestedSymbols,
    PrepareRename,
    WatchFiles,
    RefreshHints,
    VersionedEdits,
}

/// A client says for each of these whether it reads Markdown.
#[derive(Clone, Copy)]
pub(super) enum MarkupFor {
    Hover,
    Completion,
}

impl Client {
    fn setting(&self, path: &str) -> Option<&Value> {
        self.0.get("capabilities")?.pointer(path)
    }

    pub(super) fn can(&self, ability: Capability) -> bool {
        let path = match ability {
            Capability::RelatedPlaces => "/textDocument/publishDiagnostics/relatedInformation",
            Capability::NestedSymbols => {
                "/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"
            }
            Capability::PrepareRename => "/textDocument/rename/prepareSupport",
            Capability::WatchFiles => "/workspace/didChangeWatchedFiles/dynamicRegistration",
            Capability::RefreshHints => "/workspace/inlayHint/refreshSupport",
            Capability::VersionedEdits => "/workspace/workspaceEdit/documentChanges",
        };
        self.setting(path) == Some(&Value::Bool(true))
    }

    pub(super) fn reads_markdown(&self, purpose: MarkupFor) -> bool {
        let formats = self.setting(match purpose {
            MarkupFor::Hover => "/textDocument/hover/contentFormat",
            MarkupFor::Completion => "/textDocument/completion/completionItem/documentationFormat",
        });
        formats.and_then(|it| it.get(0)).is_some_and(|it| it == "markdown")
    }

    pub(super) fn markup(&self, purpose: MarkupFor, value: String) -> MarkupContent {
        let kind =
            if self.reads_markdown(purpose) { MarkupKind::Markdown } else { MarkupKind::PlainText };
        MarkupContent { kind, value }
    }

    /// An old client takes only commands, and no fix is one.
    pub(super) fn takes_fixes(&self) -> bool {
        self.setting("/textDocument/codeAction")
            .is_none_or(|it| it.get("codeActionLiteralSupport").is_some())
    }

    pub(super) fn folders(&self) -> Vec<Uri> {
        let mut uris = vec![&self.0["rootUri"]];
        if let Some(folders) = self.0["workspaceFolders"].as_array() {
            uris.extend(folders.iter().map(|folder| &folder["uri"]));
        }
        let mut folders: Vec<Uri> =
            uris.into_iter().filter_map(Value::as_str).map(Uri::from).collect();
        // The oldest clients name their root only in this way.
        if folders.is_empty()
            && let Some(path) = self.0["rootPath"].as_str().filter(|path| !path.is_empty())
        {
            folders.push(uri::of_path(Path::new(path)));
        }
        folders
    }

    pub(super) fn initialize_result(&self) -> Value {
        let rename = if self.can(Capability::PrepareRename) {
            json!({ "prepareProvider": true })
        } else {
            json!(true)
        };
        json!({
            "serverInfo": { "name": "gcl", "version": env!("CARGO_PKG_VERSION") },
            "capabilities": {
                "positionEncoding": "utf-16",
                "textDocumentSync": { "openClose": true, "change": 2, "save": true },
                "hoverProvider": true,
                "inlayHintProvider": true,
                "completionProvider": { "triggerCharacters": [".", "{", "'", "\"", "/"] },
                "definitionProvider": true,
                "referencesProvider": true,
                "renameProvider": rename,
                "documentSymbolProvider": true,
                "documentFormattingProvider": true,
                "codeActionProvider": self.takes_fixes(),
                "documentHighlightProvider": true,
                "documentLinkProvider": {},
                "foldingRangeProvider": true,
                "executeCommandProvider": { "commands": [EVALUATE] },
                "workspace": {
                    "workspaceFolders": { "supported": true, "changeNotifications": true },
                },
            },
        })
    }
}
