//! Finds the place in the text for each edit. It follows only what is written at the edit's own
//! path, never a name, so a template or an include stays as it is.
//!
//! The planner walks down the text with the edits that lead there. Each of its methods returns
//! those that it could not place. The nearest tuple around them then takes them in a new layer,
//! as in `T { … } { pool.max = 9 }`.

mod layer;
mod lists;
mod members;
mod names;
mod values;

use std::collections::{HashMap, HashSet};

use super::splice::Move;
use super::{Action, BlockEditor, Edit, Splice};
use crate::arena::Id;
use crate::error::{Fault, code};
use crate::source::Span;
use crate::syntax::{Block, Entry, Expr, Node, PathStep, View};
pub(super) use layer::value_at_paths;
use names::Occurrences;

#[derive(Default)]
pub(super) struct Plan {
    pub(super) splices: Vec<Splice>,
    pub(super) moves: Vec<Move>,
    /// What is left to do in the resulting text.
    pub(super) second_round: Vec<Edit>,
    /// An error for each removal or renaming that was left out, since it would change what a name
    /// means.
    pub(super) refused_removals: Vec<Fault>,
    /// The paths of the members that get another key.
    pub(super) renamed: HashSet<Vec<PathStep>>,
    /// The paths of the lists that are written anew, since they have no text to rearrange.
    pub(super) spelt_out: HashSet<Vec<PathStep>>,
}

/// The length of each list that the path of an edit leads through, by the list's path.
pub(super) type Lengths = HashMap<Vec<PathStep>, usize>;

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
    lengths: &'a Lengths,
    /// The paths of the lists that are rearranged in their brackets.
    rearranged: HashSet<Vec<PathStep>>,
    plan: Plan,
}

pub(super) fn plan(view: &View<'_>, edits: &[Edit], lengths: &Lengths) -> Result<Plan, Fault> {
    let mut blocks = HashMap::new();
    for block in &view.blocks[view.blocks.all()] {
        if let Some(open) = block.open {
            blocks.insert(view.range_of(open).start, block);
        }
    }
    let occurrences = Occurrences::new(view);
    let mut planner = Planner {
        view,
        blocks,
        occurrences,
        lengths,
        rearranged: HashSet::new(),
        plan: Plan::default(),
    };
    let unplaced = planner.file(edits.iter().map(|edit| PendingEdit { edit, depth: 0 }).collect());
    if let Some(pending) = unplaced.first() {
        let path = code(&PathStep::join(&pending.edit.path));
        let message = format!("{path} cannot be written without changing what a name means");
        return Err(Fault::data(Span::new(0, 0), message));
    }
    for edit in edits {
        if let Action::Rearrange { slots, old } = &edit.action
            && !planner.rearranged.contains(&edit.path[..])
            && lists::appended(slots, old).is_none()
        {
            planner.plan.spelt_out.insert(edit.path.clone());
        }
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
                let unplaced = self.literals(&[literal], members::Base::None, edits);
                self.add_layer_to_file(&unplaced);
                Vec::new()
            }
            _ => edits,
        }
    }

    /// Puts the file's members in braces, so that a second pair can follow them. An overlay needs
    /// that to both change an element of a list from below and add one.
    fn add_layer_to_file(&mut self, edits: &[PendingEdit<'a>]) {
        let (text, file) =
            (self.view.text, BlockEditor { view: self.view, block: self.view.file() });
        if edits.is_empty() {
            return;
        }
        let start = if file.block.entries.is_empty() {
            text.len()
        } else {
            file.start_with_own_comments(0)
        };
        let layer = layer::new_layer(None, edits, &file.style_at(start));
        let line_end = self.view.line_end();
        let before_brace = if text.ends_with(['\n', '\r']) { "" } else { line_end };
        self.splice([
            Splice::insert(start, format!("{{{line_end}")),
            Splice::insert(text.len(), format!("{before_brace}}} {layer}{line_end}")),
        ]);
    }

    fn splice(&mut self, splices: impl IntoIterator<Item = Splice>) {
        self.plan.splices.extend(splices);
    }
}
