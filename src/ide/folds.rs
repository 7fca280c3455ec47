//! The parts of a file that an editor can fold away.

use std::ops::Range;
use std::path::Path;

use super::Workspace;
use crate::Limits;
use crate::source::line_around;
use crate::syntax::{Kind, View};

/// The line that `range` starts in stays visible, and those up to its end are hidden.
pub(crate) struct Fold {
    pub(crate) range: Range<usize>,
    pub(crate) kind: FoldKind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum FoldKind {
    Code,
    Comments,
}

impl Workspace {
    /// In the order of their starts. Each has more than one line.
    pub(crate) fn folds(&self, file: &Path) -> Option<Vec<Fold>> {
        let text = self.text(file)?;
        let view = View::new(&text, &Limits::new()).ok()?;
        let mut folds = comment_folds(&view);
        for block in &view.blocks[view.blocks.all()] {
            if block.open.is_some() {
                folds.push(code_fold(&text, view.inside(block)));
            }
        }
        for string in view.lexemes.iter().filter(|lexeme| lexeme.kind == Kind::String) {
            folds.push(code_fold(&text, string.range.clone()));
        }
        folds.retain(|fold| text[fold.range.clone()].contains(['\n', '\r']));
        folds.sort_by_key(|fold| fold.range.start);
        Some(folds)
    }
}

/// The last line stays visible too, since it has the closing bracket or quote.
fn code_fold(text: &str, inside: Range<usize>) -> Fold {
    let within = &text[inside.clone()];
    let last_line_end = within.rfind(['\n', '\r']).unwrap_or(0);
    let hidden = within[..last_line_end].strip_suffix('\r').unwrap_or(&within[..last_line_end]);
    Fold { range: inside.start..inside.start + hidden.len(), kind: FoldKind::Code }
}

/// Each run of lines that have only a comment.
fn comment_folds(view: &View<'_>) -> Vec<Fold> {
    let mut folds: Vec<Fold> = Vec::new();
    for (index, comment) in view.lexemes.iter().enumerate() {
        if comment.kind != Kind::Comment {
            continue;
        }
        let Range { start, end } = comment.range;
        let before = &view.text[line_around(view.text, start).start..start];
        if !before.trim_start_matches('\u{FEFF}').trim().is_empty() {
            continue;
        }
        let previous_end = start - view.space_before(index).len();
        match folds.last_mut() {
            Some(run) if run.range.end == previous_end && view.line_ends_before(index) == 1 => {
                run.range.end = end;
            }
            _ => folds.push(Fold { range: start..end, kind: FoldKind::Comments }),
        }
    }
    folds
}
