//! Finds the place in the text for each edit. It follows only what is written at the edit's own
//! path, never a name, so a template or an include stays as it is.
//!
//! The planner walks down the text with the edits that lead there. Each of its methods returns
//! those that it could not place. The nearest tuple around them then takes them in a new layer,
//! as in `T { … } { pool.max = 9 }`.

mod layer;
mod members;
mod names;
mod values;

use std::collections::HashMap;

use super::{BlockEditor, Edit, Splice};
use crate::arena::Id;
use crate::error::{Fault, code};
use crate::source::Span;
use crate::syntax::{Block, Entry, Expr, Node, PathStep, View};
use names::Occurrences;

pub(super) struct Plan {
    pub(super) splices: Vec<Splice>,
    /// An error for each removal that was left out, since an expression reads its key.
    pub(super) refused_removals: Vec<Fault>,
}

/// An edit that has no place yet.
#[derive(Clone, Copy)]
struct PendingEdit<'a> {
    edit: &'a Edit,
    /// How many steps of its path the planner has followed.
    depth: usize,
}

impl<'a> PendingEdit<'a> {
    /// What is left of its path.
    fn steps(self) -> &'a [PathStep] {
        &self.edit.path[self.depth..]
    }

    fn descended(self, steps: usize) -> Self {
        Self { depth: self.depth + steps, ..self }
    }

    fn ascended(self, steps: usize) -> Self {
        Self { depth: self.depth - steps, ..self }
    }
}

/// The value of a member or an element, both in the tree and in the text.
#[derive(Clone, Copy)]
struct WrittenValue<'a> {
    node: Id<Node>,
    entry: &'a Entry,
    /// The block that `entry` is in.
    parent: BlockEditor<'a>,
}

struct Planner<'a> {
    view: &'a View<'a>,
    /// By the offset of their opening bracket.
    blocks: HashMap<usize, &'a Block>,
    occurrences: Occurrences,
    plan: Plan,
}

pub(super) fn plan(view: &View<'_>, edits: &[Edit]) -> Result<Plan, Fault> {
    let mut blocks = HashMap::new();
    for block in &view.blocks[view.blocks.all()] {
        if let Some(open) = block.open {
            blocks.insert(view.range_of(open).start, block);
        }
    }
    let plan = Plan { splices: Vec::new(), refused_removals: Vec::new() };
    let mut planner = Planner { view, blocks, occurrences: Occurrences::new(view), plan };
    let unplaced = planner.file(edits.iter().map(|edit| PendingEdit { edit, depth: 0 }).collect());
    if let Some(pending) = unplaced.first() {
        let path = code(&PathStep::join(&pending.edit.path));
        let message = format!("{path} cannot be written without changing what a name means");
        return Err(Fault::data(Span::new(0, 0), message));
    }
    Ok(planner.plan)
}

impl<'a> Planner<'a> {
    fn file(&mut self, edits: Vec<PendingEdit<'a>>) -> Vec<PendingEdit<'a>> {
        let view = self.view;
        if let Some(entry) = view.file().entries.first()
            && view.is_one_expression()
        {
            let parent = BlockEditor { view, block: view.file() };
            self.outermost_value(WrittenValue { node: view.root, entry, parent }, edits);
            return Vec::new();
        }
        match view.tree.nodes[view.root].expr {
            Expr::Tuple(literal) if edits.iter().all(|it| !it.steps().is_empty()) => {
                self.literals(&[literal], members::Base::None, edits)
            }
            _ => edits,
        }
    }

    fn splice(&mut self, splices: impl IntoIterator<Item = Splice>) {
        self.plan.splices.extend(splices);
    }
}
