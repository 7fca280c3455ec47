//! Each request as one question to `ide`.

use std::path::PathBuf;
use std::rc::Rc;

use gen_lsp_types::{self as lsp, Uri};
use lsp_server::ErrorCode;
use serde_core::Serialize;
use serde_core::de::DeserializeOwned;
use serde_json::Value;

use super::client::{Capability, Client};
use super::documents::{Documents, identity};
use super::lines::Lines;
use super::{convert, diagnostics, transport, uri};
use crate::ide::{SearchGap, Workspace};

/// How many problems in a selection get fixes, since each may take a load.
const MOST_FIXED: usize = 32;

pub(super) type RequestError = (ErrorCode, String);

pub(super) struct Requests<'a> {
    pub(super) documents: &'a Documents,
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
            "completion" => json(self.completions(&parsed(params)?).unwrap_or_default()),
            "definition" => json(self.definitions(&parsed(params)?)),
            "references" => json(self.references(&parsed(params)?)),
            "prepareRename" => json(self.renameable(&parsed(params)?)),
            "rename" => json(self.rename(&parsed(params)?)?),
            "documentSymbol" => self.symbols(&parsed(params)?),
            "formatting" => json(self.formatting(&parsed(params)?)),
            "codeAction" => json(self.fixes(&parsed(params)?)),
            _ => Err((ErrorCode::MethodNotFound, format!("there is no method `{method}`"))),
        }
    }

    fn workspace(&self) -> &Workspace {
        &self.documents.workspace
    }

    fn file(&self, uri: &Uri) -> (PathBuf, Rc<Lines>) {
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
    ) -> Option<Vec<lsp::CompletionItem>> {
        let (path, offset, lines) = self.cursor(at);
        let (range, candidates) = self.workspace().completions(&path, offset)?;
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
        // A syntax error has a diagnostic of its own, and is common while typing.
        if let Some(gap @ (SearchGap::Limit | SearchGap::Time)) = references.gap {
            transport::warn(gap.to_string());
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

    fn rename(&self, params: &lsp::RenameParams) -> Result<lsp::WorkspaceEdit, RequestError> {
        let (path, offset, _) = self.cursor(&params.text_document_position_params);
        match self.workspace().rename(&path, offset, &params.new_name) {
            Ok(edits) => Ok(self.documents.locator().edit(edits)),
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

    fn fixes(&self, params: &lsp::CodeActionParams) -> Vec<lsp::CodeAction> {
        let only = params.context.only.as_ref();
        let is_wanted = only.is_none_or(|kinds| kinds.contains(&lsp::CodeActionKind::QuickFix));
        if !is_wanted || !self.client.takes_fixes() {
            return Vec::new();
        }
        let uri = &params.text_document.uri;
        let (_, lines) = self.file(uri);
        let found = diagnostics::of_file(self.documents, self.client, &identity(uri));
        let all: Vec<_> = found.iter().map(|(problem, _)| &problem.error).collect();
        let selection = lines.offsets(params.range);
        let selected = found.iter().filter(|(_, diagnostic)| {
            let range = lines.offsets(diagnostic.range);
            range.start <= selection.end && selection.start <= range.end
        });

        let mut locator = self.documents.locator();
        let mut actions: Vec<lsp::CodeAction> = Vec::new();
        for (problem, diagnostic) in selected.take(MOST_FIXED) {
            for fix in self.workspace().fixes(&problem.error, &all) {
                let edit = Some(locator.edit(fix.edits));
                // One edit may mend several problems, as when it adds all missing keys.
                if let Some(same) = actions.iter_mut().find(|action| action.edit == edit) {
                    same.diagnostics.get_or_insert_default().push(diagnostic.clone());
                    continue;
                }
                actions.push(lsp::CodeAction {
                    title: fix.title,
                    kind: Some(lsp::CodeActionKind::QuickFix),
                    diagnostics: Some(vec![diagnostic.clone()]),
                    edit,
                    ..lsp::CodeAction::default()
                });
            }
        }
        actions
    }
}
