//! What the client can do, and what the server offers it.

use std::path::PathBuf;

use gen_lsp_types::{MarkupContent, MarkupKind, Uri};
use serde_json::{Value, json};

use super::uri::path_of;

/// The parameters of `initialize`. They are read leniently, so that an odd field stops nothing.
#[derive(Default)]
pub(super) struct Client(pub(super) Value);

#[derive(Clone, Copy)]
pub(super) enum Ability {
    RelatedPlaces,
    NestedSymbols,
    PrepareRename,
    WatchFiles,
    RefreshHints,
}

#[derive(Clone, Copy)]
pub(super) enum Prose {
    Hover,
    Completion,
}

impl Client {
    fn capability(&self, path: &str) -> Option<&Value> {
        self.0.get("capabilities")?.pointer(path)
    }

    pub(super) fn can(&self, ability: Ability) -> bool {
        let path = match ability {
            Ability::RelatedPlaces => "/textDocument/publishDiagnostics/relatedInformation",
            Ability::NestedSymbols => {
                "/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"
            }
            Ability::PrepareRename => "/textDocument/rename/prepareSupport",
            Ability::WatchFiles => "/workspace/didChangeWatchedFiles/dynamicRegistration",
            Ability::RefreshHints => "/workspace/inlayHint/refreshSupport",
        };
        self.capability(path) == Some(&Value::Bool(true))
    }

    pub(super) fn reads_markdown(&self, prose: Prose) -> bool {
        let formats = self.capability(match prose {
            Prose::Hover => "/textDocument/hover/contentFormat",
            Prose::Completion => "/textDocument/completion/completionItem/documentationFormat",
        });
        formats.and_then(|it| it.get(0)).is_some_and(|it| it == "markdown")
    }

    pub(super) fn markup(&self, prose: Prose, value: String) -> MarkupContent {
        let kind =
            if self.reads_markdown(prose) { MarkupKind::Markdown } else { MarkupKind::PlainText };
        MarkupContent { kind, value }
    }

    /// An old client takes only commands, and the server has none.
    pub(super) fn takes_fixes(&self) -> bool {
        self.capability("/textDocument/codeAction")
            .is_none_or(|it| it.get("codeActionLiteralSupport").is_some())
    }

    pub(super) fn folders(&self) -> Vec<PathBuf> {
        let folders =
            self.0["workspaceFolders"].as_array().into_iter().flatten().map(|it| &it["uri"]);
        let uris = folders.chain([&self.0["rootUri"]]).filter_map(Value::as_str);
        let mut paths = Vec::from_iter(uris.map(|it| path_of(&Uri::from(it))));
        paths.sort();
        paths.dedup();
        paths
    }

    pub(super) fn offer(&self) -> Value {
        let rename = if self.can(Ability::PrepareRename) {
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
            },
        })
    }
}
