//! The answers of `ide`, in the protocol's types.

use gen_lsp_types::{self as lsp, Uri};

use super::client::{Client, MarkupFor};
use super::lines::Lines;
use crate::ide::{Candidate, CandidateKind, Fold, FoldKind, HoverPart, Symbol, SymbolKind};

pub(super) fn hover_contents(parts: Vec<HoverPart>, client: &Client) -> lsp::Contents {
    let is_markdown = client.reads_markdown(MarkupFor::Hover);
    let mut paragraphs = Vec::new();
    for part in parts {
        paragraphs.push(match part {
            HoverPart::Code(text) if is_markdown => code_block("gcl", &text),
            HoverPart::Table(text) if is_markdown => code_block("text", &text),
            HoverPart::Code(text) | HoverPart::Table(text) | HoverPart::Prose(text) => text,
        });
    }
    lsp::Contents::MarkupContent(client.markup(MarkupFor::Hover, paragraphs.join("\n\n")))
}

/// Its fence is longer than any run of backticks in `text`.
fn code_block(language: &str, text: &str) -> String {
    let longest_run = text.split(|it| it != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run.max(2) + 1);
    format!("{fence}{language}\n{text}\n{fence}")
}

pub(super) fn inlay_hint(position: lsp::Position, value: &str) -> lsp::InlayHint {
    lsp::InlayHint {
        position,
        label: lsp::Label::String(format!("= {value}")),
        padding_left: Some(true),
        padding_right: None,
        kind: None,
        text_edits: None,
        tooltip: None,
        data: None,
    }
}

pub(super) fn folding_range(fold: Fold, lines: &Lines) -> lsp::FoldingRange {
    let range = lines.range(fold.range);
    lsp::FoldingRange {
        start_line: range.start.line,
        end_line: range.end.line,
        kind: (fold.kind == FoldKind::Comments).then_some(lsp::FoldingRangeKind::Comment),
        ..lsp::FoldingRange::default()
    }
}

/// The editor sorts the items by `rank`, and replaces `range` with the one that is chosen.
pub(super) fn completion_item(
    candidate: Candidate,
    rank: usize,
    range: lsp::Range,
    client: &Client,
) -> lsp::CompletionItem {
    let kind = match candidate.kind {
        CandidateKind::RequiredKey | CandidateKind::Key => lsp::CompletionItemKind::Field,
        CandidateKind::Constant => lsp::CompletionItemKind::Value,
        CandidateKind::Name => lsp::CompletionItemKind::Variable,
        CandidateKind::Type => lsp::CompletionItemKind::Class,
        CandidateKind::Function => lsp::CompletionItemKind::Function,
        CandidateKind::Keyword => lsp::CompletionItemKind::Keyword,
        CandidateKind::File | CandidateKind::Folder => lsp::CompletionItemKind::File,
    };
    let edit = lsp::TextEdit { range, new_text: candidate.text };
    lsp::CompletionItem {
        label: candidate.label,
        kind: Some(kind),
        detail: candidate.detail,
        documentation: candidate.documentation.map(|text| documentation(text, client)),
        sort_text: Some(format!("{rank:06}")),
        text_edit: Some(lsp::CompletionItemTextEdit::TextEdit(edit)),
        ..lsp::CompletionItem::default()
    }
}

fn documentation(text: String, client: &Client) -> lsp::Documentation {
    if client.reads_markdown(MarkupFor::Completion) {
        lsp::Documentation::MarkupContent(client.markup(MarkupFor::Completion, text))
    } else {
        lsp::Documentation::String(text)
    }
}

/// One edit that makes the text of `old` into `new`, and spares the lines at both ends that stay.
pub(super) fn edit_between(old: &Lines, new: &str) -> lsp::TextEdit {
    fn length_of_alike<'a>(pairs: impl Iterator<Item = (&'a str, &'a str)>) -> usize {
        pairs.take_while(|(a, b)| a == b).map(|(line, _)| line.len()).sum()
    }
    let text = old.text();
    let same_start = length_of_alike(text.split_inclusive('\n').zip(new.split_inclusive('\n')));
    let old_rest = text[same_start..].split_inclusive('\n');
    let new_rest = new[same_start..].split_inclusive('\n');
    let same_end = length_of_alike(old_rest.rev().zip(new_rest.rev()));
    lsp::TextEdit {
        range: old.range(same_start..text.len() - same_end),
        new_text: new[same_start..new.len() - same_end].into(),
    }
}

#[expect(deprecated, reason = "the struct has no default")]
pub(super) fn nested_symbol(symbol: Symbol, lines: &Lines) -> lsp::DocumentSymbol {
    lsp::DocumentSymbol {
        name: symbol.name,
        kind: match symbol.kind {
            SymbolKind::Tuple => lsp::SymbolKind::Module,
            SymbolKind::List => lsp::SymbolKind::Array,
            SymbolKind::Other => lsp::SymbolKind::Field,
        },
        range: lines.range(symbol.whole),
        selection_range: lines.range(symbol.key),
        children: Some(symbol.children.into_iter().map(|it| nested_symbol(it, lines)).collect()),
        detail: None,
        tags: None,
        deprecated: None,
    }
}

/// For a client that takes no nested symbols: adds each to `flat`, with its parent's name.
#[expect(deprecated, reason = "the struct has no default")]
pub(super) fn flatten_symbols(
    symbols: Vec<lsp::DocumentSymbol>,
    parent: Option<&str>,
    uri: &Uri,
    flat: &mut Vec<lsp::SymbolInformation>,
) {
    for lsp::DocumentSymbol { name, kind, range, children, .. } in symbols {
        flat.push(lsp::SymbolInformation {
            base_symbol_information: lsp::BaseSymbolInformation {
                name: name.clone(),
                kind,
                tags: None,
                container_name: parent.map(String::from),
            },
            location: lsp::Location { uri: uri.clone(), range },
            deprecated: None,
        });
        flatten_symbols(children.unwrap_or_default(), Some(&name), uri, flat);
    }
}
