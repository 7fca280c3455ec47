//! Each request as one question to `ide`.

use std::path::PathBuf;
use std::rc::Rc;

use gen_lsp_types::{self as lsp, Uri};
use lsp_server::ErrorCode;
use serde_core::Serialize;
use serde_core::de::DeserializeOwned;
use serde_json::Value;

use super::checks::Checks;
use super::client::{Capability, Client};
use super::documents::Documents;
use super::lines::Lines;
use super::{convert, transport, uri};
use crate::ide::{Access, Workspace};

/// The command that gives a file's evaluated result.
pub(super) const EVALUATE: &str = "gcl.evaluate";

pub(super) type RequestError = (ErrorCode, String);

pub(super) struct Requests<'a> {
    pub(super) documents: &'a Documents,
    pub(super) checks: &'a Checks,
    pub(super) client: &'a Client,
}

fn parsed<P: DeserializeOwned>(params: Value) -> Result<P, RequestError> {
    serde_json::from_value(params).map_err(|error| (ErrorCode::InvalidParams, error.to_string()))
}

fn json(result: impl Serialize) -> Result<Value, RequestError> {
    serde_json::to_value(result).map_err(|error| (ErrorCode::InternalError, error.to_string()))
}

impl Requests<'_> {
    pub(super) fn answer(&self, method: &str, params: Value) -> Result<Value, RequestError> {
        match method.strip_prefix("textDocument/").unwrap_or_default() {
            "hover" => json(self.hover(&parsed(params)?)),
            "inlayHint" => json(self.hints(&parsed(params)?)),
            "completion" => {
                let trigger = params["context"]["triggerCharacter"].as_str();
                let trigger = trigger.and_then(|text| text.chars().next());
                json(self.completions(&parsed(params)?, trigger).unwrap_or_default())
            }
            "definition" => json(self.definitions(&parsed(params)?)),
            "references" => json(self.references(&parsed(params)?)),
            "prepareRename" => json(self.renameable(&parsed(params)?)),
            "rename" => self.rename(&parsed(params)?),
            "documentSymbol" => self.symbols(&parsed(params)?),
            "formatting" => json(self.formatting(&parsed(params)?)),
            "codeAction" => json(self.code_actions(&parsed(params)?)),
            "documentHighlight" => json(self.highlights(&parsed(params)?)),
            "foldingRange" => json(self.folds(&parsed(params)?)),
            "documentLink" => json(self.links(&parsed(params)?)),
            _ if method == "workspace/executeCommand" => self.command(&params),
            _ => Err((ErrorCode::MethodNotFound, format!("there is no method `{method}`"))),
        }
    }

    pub(super) fn workspace(&self) -> &Workspace {
        &self.documents.workspace
    }

    pub(super) fn file(&self, uri: &Uri) -> (PathBuf, Rc<Lines>) {
        let path = uri::path_of(uri);
        let (_, lines) = self.documents.locator().file(&path);
        (path, lines)
    }

    fn cursor(&self, at: &lsp::TextDocumentPositionParams) -> (PathBuf, usize, Rc<Lines>) {
        let (path, lines) = self.file(&at.text_document.uri);
        (path, lines.offset(at.position), lines)
    }

    fn hover(&self, at: &lsp::TextDocumentPositionParams) -> Option<lsp::Hover> {
        let (path, offset, lines) = self.cursor(at);
        let (range, parts) = self.workspace().hover(&path, offset)?;
        let contents = convert::hover_contents(parts, self.client);
        Some(lsp::Hover { contents, range: Some(lines.range(range)) })
    }

    fn hints(&self, params: &lsp::InlayHintParams) -> Option<Vec<lsp::InlayHint>> {
        let (path, lines) = self.file(&params.text_document.uri);
        let mut hints = Vec::new();
        for (offset, value) in self.workspace().hints(&path, lines.offsets(params.range))? {
            hints.push(convert::inlay_hint(lines.position(offset), &value));
        }
        Some(hints)
    }

    fn completions(
        &self,
        at: &lsp::TextDocumentPositionParams,
        trigger: Option<char>,
    ) -> Option<Vec<lsp::CompletionItem>> {
        let (path, offset, lines) = self.cursor(at);
        let (range, candidates) = self.workspace().completions(&path, offset, trigger)?;
        let range = lines.range(range);
        let mut items = Vec::new();
        for (rank, candidate) in candidates.into_iter().enumerate() {
            items.push(convert::completion_item(candidate, rank, range, self.client));
        }
        Some(items)
    }

    fn definitions(&self, at: &lsp::TextDocumentPositionParams) -> Option<Vec<lsp::Location>> {
        let (path, offset, _) = self.cursor(at);
        let definitions = self.workspace().definitions(&path, offset)?;
        let mut locator = self.documents.locator();
        Some(definitions.into_iter().map(|at| locator.location(at)).collect())
    }

    fn references(&self, params: &lsp::ReferenceParams) -> Option<Vec<lsp::Location>> {
        let (path, offset, _) = self.cursor(&params.text_document_position_params);
        let references = self.workspace().references(&path, offset)?;
        if let Some(warning) = self.workspace().incompleteness(&references) {
            transport::warn(warning);
        }
        let mut locator = self.documents.locator();
        let mut locations = Vec::new();
        for (at, is_declaration) in references.places() {
            if !is_declaration || params.context.include_declaration {
                locations.push(locator.location(at.clone()));
            }
        }
        Some(locations)
    }

    fn renameable(&self, at: &lsp::TextDocumentPositionParams) -> Option<lsp::Range> {
        let (path, offset, lines) = self.cursor(at);
        self.workspace().renameable(&path, offset).map(|it| lines.range(it))
    }

    fn rename(&self, params: &lsp::RenameParams) -> Result<Value, RequestError> {
        let (path, offset, _) = self.cursor(&params.text_document_position_params);
        match self.workspace().rename(&path, offset, &params.new_name) {
            Ok(edits) => Ok(self.documents.locator().edit(edits, self.client)),
            Err(reason) => Err((ErrorCode::RequestFailed, format!("cannot rename: {reason}"))),
        }
    }

    fn symbols(&self, params: &lsp::DocumentSymbolParams) -> Result<Value, RequestError> {
        let uri = &params.text_document.uri;
        let (path, lines) = self.file(uri);
        let symbols = self.workspace().symbols(&path).unwrap_or_default();
        let nested: Vec<_> =
            symbols.into_iter().map(|symbol| convert::nested_symbol(symbol, &lines)).collect();
        if self.client.can(Capability::NestedSymbols) {
            return json(nested);
        }
        let mut flat = Vec::new();
        convert::flatten_symbols(nested, None, uri, &mut flat);
        json(flat)
    }

    fn formatting(&self, params: &lsp::DocumentFormattingParams) -> Option<Vec<lsp::TextEdit>> {
        let (path, lines) = self.file(&params.text_document.uri);
        let formatted = self.workspace().formatted(&path)?;
        if formatted == lines.text() {
            return Some(Vec::new());
        }
        Some(vec![convert::edit_between(&lines, &formatted)])
    }

    fn highlights(&self, at: &lsp::TextDocumentPositionParams) -> Vec<lsp::DocumentHighlight> {
        let (path, offset, lines) = self.cursor(at);
        let mut highlights = Vec::new();
        for (range, access) in self.workspace().highlights(&path, offset) {
            let kind = match access {
                Access::Declaration => lsp::DocumentHighlightKind::Write,
                Access::Read => lsp::DocumentHighlightKind::Read,
            };
            highlights.push(lsp::DocumentHighlight { range: lines.range(range), kind: Some(kind) });
        }
        highlights
    }

    fn folds(&self, params: &lsp::FoldingRangeParams) -> Option<Vec<lsp::FoldingRange>> {
        let (path, lines) = self.file(&params.text_document.uri);
        let folds = self.workspace().folds(&path)?;
        Some(folds.into_iter().map(|fold| convert::folding_range(fold, &lines)).collect())
    }

    fn links(&self, params: &lsp::DocumentLinkParams) -> Option<Vec<lsp::DocumentLink>> {
        let (path, lines) = self.file(&params.text_document.uri);
        let mut links = Vec::new();
        for (range, file) in self.workspace().links(&path)? {
            let (range, target) = (lines.range(range), Some(self.documents.uri_of(&file)));
            links.push(lsp::DocumentLink { range, target, tooltip: None, data: None });
        }
        Some(links)
    }

    fn result(&self, file: &Uri) -> String {
        let result = self.workspace().result(&uri::path_of(file));
        // Its reports would name a folder that is made up.
        if uri::is_file(file) || !result.starts_with("# error") {
            return result;
        }
        result.replace(&format!("{}/", uri::NOWHERE), "")
    }

    fn command(&self, params: &Value) -> Result<Value, RequestError> {
        match (params["command"].as_str(), params["arguments"][0].as_str()) {
            (Some(EVALUATE), Some(file)) => json(self.result(&file.into())),
            _ => {
                let message =
                    format!("the only command is `{EVALUATE}`, and it takes a file's URI");
                Err((ErrorCode::InvalidParams, message))
            }
        }
    }
}
