//! The values of computed scalars, to be shown after their expressions.

use std::ops::Range;
use std::path::Path;

use super::occurrence::{Occurrence, OccurrenceKind};
use super::{LoadedFile, Workspace};
use crate::error::printable;
use crate::eval::Referent;
use crate::syntax::{Expr, View};
use crate::{Limits, Value};

const LONGEST_HINT: usize = 60;

impl Workspace {
    /// Each hint with the offset that it follows.
    pub(crate) fn hints(&self, file: &Path, range: Range<usize>) -> Option<Vec<(usize, String)>> {
        let mut loaded = self.load(file)?;
        let text = self.text(file)?;
        // The tree does not know where a closing parenthesis is.
        let view = View::new(&text, &Limits::new()).ok()?;
        let line_start = text[..range.start].rfind(['\n', '\r']).unwrap_or(0);
        let focus = loaded.span(line_start..range.end);
        let mut hints = Vec::new();
        for found in loaded.occurrences(loaded.file.root, focus) {
            if let Some(value) = loaded.computed_scalar(&found)
                && let Some((block, position)) = view.entry_at(loaded.range(found.span).start)
            {
                let end = block.entries[position].range.end;
                if end <= range.end {
                    hints.push((end, printable(&value.to_string(), LONGEST_HINT)));
                }
            }
        }
        Some(hints)
    }
}

impl LoadedFile {
    /// The value of a key, if it is one scalar that the member does not show by itself.
    fn computed_scalar(&mut self, found: &Occurrence) -> Option<Value> {
        let OccurrenceKind::Key { member, .. } = found.kind else { return None };
        let key = found.key()?;
        let node = self.store.tree.members[member].value?;
        let is_obvious = matches!(
            self.store.tree.nodes[node].expr,
            Expr::Null
                | Expr::Bool(_)
                | Expr::Int(_)
                | Expr::Float(_)
                | Expr::String(_)
                | Expr::Inherit(_)
        );
        let is_overridden = self.store.key_member(key).value != Some(node);
        if is_obvious || is_overridden || found.context.is_in_loop {
            return None;
        }
        let item = self.value_of(Referent::Key(key))?;
        self.scalar(item)
    }
}
