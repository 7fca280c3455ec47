//! The values of computed scalars, to be shown after their expressions.

use std::ops::Range;
use std::path::Path;

use super::Workspace;
use super::tour::{Sight, Stop};
use crate::Limits;
use crate::error::printable;
use crate::eval::Referent;
use crate::syntax::{Expr, View};

const LONGEST: usize = 60;

impl Workspace {
    /// Each with the offset that it follows.
    pub(crate) fn hints(&self, file: &Path, range: Range<usize>) -> Option<Vec<(usize, String)>> {
        let (mut insight, text) = (self.insight(file)?, self.text(file)?);
        // The tree does not know where a closing parenthesis is.
        let view = View::new(&text, &Limits::new()).ok()?;
        let focus = insight.span(range.clone());
        let lines = text[..range.start].rfind(['\n', '\r']).unwrap_or(0)..range.end;
        let stops = insight.tour(insight.home.root, insight.span(lines).to(focus));
        let hint = |stop: Stop| {
            let (Sight::Key { member, .. }, Some(Referent::Key(key))) = (stop.sight, stop.referent)
            else {
                return None;
            };
            let node =
                insight.store.tree.members[member].value.filter(|_| !stop.setting.is_repeated)?;
            let is_plain = matches!(
                insight.store.tree.nodes[node].expr,
                Expr::Null
                    | Expr::Bool(_)
                    | Expr::Int(_)
                    | Expr::Float(_)
                    | Expr::String(_)
                    | Expr::Inherit(_)
            );
            if is_plain || insight.store.key_member(key).value != Some(node) {
                return None;
            }
            let value = insight.value_of(Referent::Key(key)).and_then(|it| insight.scalar(it))?;
            let (block, position) = view.entry_at(insight.range(stop.span).start)?;
            let end = block.entries[position].range.end;
            (end <= range.end).then(|| (end, printable(&value.to_string(), LONGEST)))
        };
        Some(stops.into_iter().filter_map(hint).collect())
    }
}
