//! The quick fixes for a selection, with the best first.

use gen_lsp_types::{CodeActionKind, CodeActionParams, Diagnostic};
use serde_json::{Value, json};

use super::diagnostics;
use super::documents::identity;
use super::requests::Requests;
use crate::ide::FixKind;

/// How many problems in a selection get fixes, since each may take a load.
const MOST_FIXED: usize = 32;

struct Action<'a> {
    title: String,
    kind: FixKind,
    edit: Value,
    diagnostics: Vec<&'a Diagnostic>,
}

impl Requests<'_> {
    pub(super) fn code_actions(&self, params: &CodeActionParams) -> Vec<Value> {
        let only = params.context.only.as_ref();
        let is_wanted = only.is_none_or(|kinds| kinds.contains(&CodeActionKind::QuickFix));
        if !is_wanted || !self.client.takes_fixes() {
            return Vec::new();
        }
        let uri = &params.text_document.uri;
        let (_, lines) = self.file(uri);
        let found = diagnostics::of_file(self.documents, self.checks, self.client, &identity(uri));
        let all: Vec<_> = found.iter().map(|(problem, _)| &problem.error).collect();
        let selection = lines.offsets(params.range);
        let mut selected = Vec::new();
        for (problem, diagnostic) in &found {
            let range = lines.offsets(diagnostic.range);
            if range.start <= selection.end && selection.start <= range.end {
                selected.push((range.len(), problem, diagnostic));
            }
        }
        // The word at the cursor is more likely meant than the tuple around it.
        selected.sort_by_key(|&(length, ..)| length);

        let mut locator = self.documents.locator();
        let mut actions: Vec<Action<'_>> = Vec::new();
        for (_, problem, diagnostic) in selected.into_iter().take(MOST_FIXED) {
            for fix in self.workspace().fixes(&problem.error, &all) {
                let edit = locator.edit(fix.edits, self.client);
                // One edit may mend several problems, as when it adds all missing keys.
                match actions.iter_mut().find(|action| action.edit == edit) {
                    Some(same) => same.diagnostics.push(diagnostic),
                    None => {
                        let (title, kind, diagnostics) = (fix.title, fix.kind, vec![diagnostic]);
                        actions.push(Action { title, kind, edit, diagnostics });
                    }
                }
            }
        }
        actions.sort_by_key(|action| action.kind);
        actions.into_iter().enumerate().map(|(rank, action)| code_action(rank, action)).collect()
    }
}

fn code_action(rank: usize, action: Action<'_>) -> Value {
    json!({
        "title": action.title,
        "kind": CodeActionKind::QuickFix,
        "diagnostics": action.diagnostics,
        // An editor applies the preferred fix without asking, which must not silence a warning.
        "isPreferred": rank == 0 && action.kind != FixKind::Allow,
        "edit": action.edit,
    })
}
