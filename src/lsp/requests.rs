//! Each request as one question to `ide`.

use std::path::PathBuf;
use std::rc::Rc;

use gen_lsp_types::{self as lsp, Uri};
use lsp_server::ErrorCode;
use serde_core::Serialize;
use serde_core::de::DeserializeOwned;
use serde_json::Value;

use super::client::{Ability, Client, Prose};
use super::documents::{Documents, identity};
use super::lines::Lines;
use super::{diagnostics, uri};
use crate::ide::{Block, Candidate, CandidateKind, Symbol, SymbolKind, Workspace};

/// How many problems in a selection get fixes, since each may take a load.
const MOST_FIXED: usize = 32;

pub(super) type Refusal = (ErrorCode, String);

pub(super) struct Requests<'a> {
    pub(super) documents: &'a Documents,
    pub(super) client: &'a Client,
}

fn parsed<P: DeserializeOwned>(params: Value) -> Result<P, Refusal> {
    serde_json::from_value(params).map_err(|error| (ErrorCode::InvalidParams, error.to_string()))
}

fn json(result: impl Serialize) -> Result<Value, Refusal> {
    serde_json::to_value(result).map_err(|error| (ErrorCode::InternalError, error.to_string()))
}

impl Requests<'_> {
    pub(super) fn answer(&self, method: &str, params: Value) -> Result<Value, Refusal> {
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
        let (range, blocks) = self.workspace().hover(&path, offset)?;
        let fenced = |language, text: String| {
            let longest = text.split(|it| it != '`').map(str::len).max().unwrap_or(0);
            format!("{0}{language}\n{text}\n{0}", "`".repeat(longest.max(2) + 1))
        };
        let texts = blocks.into_iter().map(|block| {
            match (block, self.client.reads_markdown(Prose::Hover)) {
                (Block::Code(text), true) => fenced("gcl", text),
                (Block::Table(text), true) => fenced("text", text),
                (Block::Code(text) | Block::Table(text) | Block::Prose(text), _) => text,
            }
        });
        let content = self.client.markup(Prose::Hover, Vec::from_iter(texts).join("\n\n"));
        Some(lsp::Hover {
            contents: lsp::Contents::MarkupContent(content),
            range: Some(lines.range(range)),
        })
    }

    fn hints(&self, params: &lsp::InlayHintParams) -> Option<Vec<lsp::InlayHint>> {
        let (path, lines) = self.file(&params.text_document.uri);
        let hint = |(offset, value)| lsp::InlayHint {
            position: lines.position(offset),
            label: lsp::Label::String(format!("= {value}")),
            padding_left: Some(true),
            padding_right: None,
            kind: None,
            text_edits: None,
            tooltip: None,
            data: None,
        };
        Some(
            self.workspace()
                .hints(&path, lines.offsets(params.range))?
                .into_iter()
                .map(hint)
                .collect(),
        )
    }

    fn completions(
        &self,
        at: &lsp::TextDocumentPositionParams,
    ) -> Option<Vec<lsp::CompletionItem>> {
        use lsp::CompletionItemKind as Kind;
        let (path, offset, lines) = self.cursor(at);
        let (range, candidates) = self.workspace().completions(&path, offset)?;
        let range = lines.range(range);
        let item =
            |(rank, Candidate { label, text, kind, detail, documentation })| lsp::CompletionItem {
                label,
                kind: Some(match kind {
                    CandidateKind::RequiredKey | CandidateKind::Key => Kind::Field,
                    CandidateKind::Constant => Kind::Value,
                    CandidateKind::Name => Kind::Variable,
                    CandidateKind::Type => Kind::Class,
                    CandidateKind::Function => Kind::Function,
                    CandidateKind::Keyword => Kind::Keyword,
                    CandidateKind::File | CandidateKind::Folder => Kind::File,
                }),
                detail,
                documentation: documentation.map(|text| {
                    match self.client.reads_markdown(Prose::Completion) {
                        true => lsp::Documentation::MarkupContent(
                            self.client.markup(Prose::Completion, text),
                        ),
                        false => lsp::Documentation::String(text),
                    }
                }),
                sort_text: Some(format!("{rank:06}")),
                text_edit: Some(lsp::CompletionItemTextEdit::TextEdit(lsp::TextEdit {
                    range,
                    new_text: text,
                })),
                ..lsp::CompletionItem::default()
            };
        Some(candidates.into_iter().enumerate().map(item).collect())
    }

    fn definitions(&self, at: &lsp::TextDocumentPositionParams) -> Option<Vec<lsp::Location>> {
        let ((path, offset, _), mut locator) = (self.cursor(at), self.documents.locator());
        Some(
            self.workspace()
                .definitions(&path, offset)?
                .into_iter()
                .map(|it| locator.location(it))
                .collect(),
        )
    }

    fn references(&self, params: &lsp::ReferenceParams) -> Option<Vec<lsp::Location>> {
        let ((path, offset, _), mut locator) =
            (self.cursor(&params.text_document_position_params), self.documents.locator());
        let mut found = self.workspace().references(&path, offset)?;
        found.retain(|(_, is_declaration)| !is_declaration || params.context.include_declaration);
        Some(found.into_iter().map(|(it, _)| locator.location(it)).collect())
    }

    fn renameable(&self, at: &lsp::TextDocumentPositionParams) -> Option<lsp::Range> {
        let (path, offset, lines) = self.cursor(at);
        self.workspace().renameable(&path, offset).map(|it| lines.range(it))
    }

    fn rename(&self, params: &lsp::RenameParams) -> Result<lsp::WorkspaceEdit, Refusal> {
        let (path, offset, _) = self.cursor(&params.text_document_position_params);
        let changes = self.workspace().rename(&path, offset, &params.new_name);
        let changes = changes
            .map_err(|reason| (ErrorCode::RequestFailed, format!("cannot rename: {reason}")))?;
        Ok(self.documents.locator().edit(changes))
    }

    fn symbols(&self, params: &lsp::DocumentSymbolParams) -> Result<Value, Refusal> {
        let (uri, (path, lines)) =
            (&params.text_document.uri, self.file(&params.text_document.uri));
        let symbols = self.workspace().symbols(&path).unwrap_or_default();
        let symbols = Vec::from_iter(symbols.into_iter().map(|it| nested(it, &lines)));
        if self.client.can(Ability::NestedSymbols) {
            return json(symbols);
        }
        let mut flat = Vec::new();
        flatten(symbols, None, uri, &mut flat);
        json(flat)
    }

    /// One edit, for what lies between the lines at both ends that stay.
    fn formatting(&self, params: &lsp::DocumentFormattingParams) -> Option<Vec<lsp::TextEdit>> {
        let (path, lines) = self.file(&params.text_document.uri);
        let (old, new) = (lines.text(), self.workspace().formatted(&path)?);
        let same = |(a, b): (&str, &str)| (a == b).then_some(a.len());
        let start: usize =
            old.split_inclusive('\n').zip(new.split_inclusive('\n')).map_while(same).sum();
        let [old_rest, new_rest] = [old, &new].map(|it| it[start..].split_inclusive('\n').rev());
        let end: usize = old_rest.zip(new_rest).map_while(same).sum();
        let edit = lsp::TextEdit {
            range: lines.range(start..old.len() - end),
            new_text: new[start..new.len() - end].into(),
        };
        Some(Vec::from_iter(Some(edit).filter(|_| old != new)))
    }

    fn fixes(&self, params: &lsp::CodeActionParams) -> Vec<lsp::CodeAction> {
        let (_, lines) = self.file(&params.text_document.uri);
        let is_wanted = params
            .context
            .only
            .as_ref()
            .is_none_or(|it| it.contains(&lsp::CodeActionKind::QuickFix));
        let found =
            diagnostics::of_file(self.documents, self.client, &identity(&params.text_document.uri));
        let all = Vec::from_iter(found.iter().map(|(it, _)| &it.error));
        let (asked, mut locator) = (lines.offsets(params.range), self.documents.locator());
        let touches = |it: std::ops::Range<usize>| it.start <= asked.end && asked.start <= it.end;
        let near = found.iter().filter(|(_, it)| {
            is_wanted && self.client.takes_fixes() && touches(lines.offsets(it.range))
        });
        let mut actions: Vec<lsp::CodeAction> = Vec::new();
        for (problem, diagnostic) in near.take(MOST_FIXED) {
            for fix in self.workspace().fixes(&problem.error, &all) {
                let edit = Some(locator.edit(fix.changes));
                match actions.iter_mut().find(|it| it.edit == edit) {
                    Some(known) => {
                        known.diagnostics.get_or_insert_default().push(diagnostic.clone())
                    }
                    None => actions.push(lsp::CodeAction {
                        title: fix.title,
                        kind: Some(lsp::CodeActionKind::QuickFix),
                        diagnostics: Some(vec![diagnostic.clone()]),
                        edit,
                        ..lsp::CodeAction::default()
                    }),
                }
            }
        }
        actions
    }
}

#[expect(deprecated, reason = "the struct has no default")]
fn nested(symbol: Symbol, lines: &Lines) -> lsp::DocumentSymbol {
    lsp::DocumentSymbol {
        name: symbol.name,
        kind: match symbol.kind {
            SymbolKind::Tuple => lsp::SymbolKind::Module,
            SymbolKind::List => lsp::SymbolKind::Array,
            SymbolKind::Other => lsp::SymbolKind::Field,
        },
        range: lines.range(symbol.whole),
        selection_range: lines.range(symbol.key),
        children: Some(symbol.children.into_iter().map(|it| nested(it, lines)).collect()),
        detail: None,
        tags: None,
        deprecated: None,
    }
}

#[expect(deprecated, reason = "the struct has no default")]
fn flatten(
    symbols: Vec<lsp::DocumentSymbol>,
    container: Option<&str>,
    uri: &Uri,
    flat: &mut Vec<lsp::SymbolInformation>,
) {
    for lsp::DocumentSymbol { name, kind, range, children, .. } in symbols {
        let container_name = container.map(String::from);
        flat.push(lsp::SymbolInformation {
            base_symbol_information: lsp::BaseSymbolInformation {
                name: name.clone(),
                kind,
                tags: None,
                container_name,
            },
            location: lsp::Location { uri: uri.clone(), range },
            deprecated: None,
        });
        flatten(children.unwrap_or_default(), Some(&name), uri, flat);
    }
}
