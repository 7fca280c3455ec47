//! Edits of a list: of its elements, and of which it has in what order.

use std::collections::{BTreeMap, HashSet};

use super::values::Addition;
use super::{PendingEdit, Planner, WrittenValue};
use crate::arena::Id;
use crate::edit::{Action, BlockEditor, Edit, NewEntry, Slot};
use crate::syntax::{Arithmetic, Expr, Node, Operation, Operator, PathStep};
use crate::{Value, stack};

/// The brackets that a list is written in, or ends with, as `base.hosts + ['a']` does.
#[derive(Clone, Copy)]
struct WrittenList<'a> {
    node: Id<Node>,
    brackets: BlockEditor<'a>,
    /// How many elements come before those in the brackets.
    offset: usize,
}

/// The new elements, if they are all that changes and they come last.
pub(super) fn appended(slots: &[Slot], old: &[Value]) -> Option<Value> {
    let (start, rest) = slots.split_at_checked(old.len())?;
    keeps_places(start).then(|| whole_list(rest, old))
}

fn keeps_places(slots: &[Slot]) -> bool {
    slots.iter().enumerate().all(|(to, slot)| matches!(*slot, Slot::Old(from) if from == to))
}

pub(super) fn whole_list(slots: &[Slot], old: &[Value]) -> Value {
    let element = |slot: &Slot| match slot {
        Slot::Old(index) => old[*index].clone(),
        Slot::New(value) => value.clone(),
    };
    Value::List(slots.iter().map(element).collect())
}

impl<'a> Planner<'a> {
    /// `length` is that of the list's value, if it is known.
    fn written_list(&self, node: Id<Node>, length: Option<usize>) -> Option<WrittenList<'a>> {
        let tree = &self.view.tree;
        let last = match tree.nodes[node].expr {
            Expr::Chain { links, .. } => match tree.links[links].last()?.operation {
                Operation::Binary(Operator::Arithmetic(Arithmetic::Add), last) => last,
                _ => return None,
            },
            _ => node,
        };
        let Node { expr: Expr::List(_), span } = tree.nodes[last] else { return None };
        let brackets = BlockEditor { view: self.view, block: self.blocks.get(&span.start())? };
        let offset =
            if last == node { 0 } else { length?.checked_sub(brackets.block.entries.len())? };
        Some(WrittenList { node: last, brackets, offset })
    }

    pub(super) fn rearrange(
        &mut self,
        value: WrittenValue<'a>,
        edit: &Edit,
        slots: &[Slot],
        old: &[Value],
    ) {
        if let Some(list) = self.written_list(value.node, Some(old.len()))
            && list.offset + list.brackets.block.entries.len() == old.len()
            && slots.get(..list.offset).is_some_and(keeps_places)
        {
            self.rearranged.insert(edit.path.clone());
            self.rearrange_written(list, edit, slots, old);
        } else if let Some(added) = appended(slots, old) {
            let style = value.parent.style_at(value.parent.value_of(value.entry).start);
            self.add_operand(value, Addition::Elements, &style.write_on_one_line(&added));
        } else {
            self.replace(value, &whole_list(slots, old));
        }
    }

    /// The elements that stay are put in order first. Others come and go in a second round.
    fn rearrange_written(
        &mut self,
        list: WrittenList<'a>,
        edit: &Edit,
        slots: &[Slot],
        old: &[Value],
    ) {
        let mut kept = Vec::new();
        for slot in slots {
            if let &Slot::Old(index) = slot {
                kept.push(index);
            }
        }
        if kept.is_sorted() {
            return self.add_and_remove(list, &slots[list.offset..]);
        }
        kept.sort_unstable();
        let mut places = kept.into_iter();
        let mut slots = slots.to_vec();
        for slot in &mut slots {
            if let Slot::Old(from) = slot
                && let Some(to) = places.next()
                && *from != to
            {
                let (moves, splices) =
                    list.brackets.move_entry(*from - list.offset, to - list.offset);
                self.plan.moves.extend(moves);
                self.splice(splices);
                *from = to;
            }
        }
        let action = Action::Rearrange { slots, old: old.into() };
        self.plan.second_round.push(Edit { path: edit.path.clone(), action });
    }

    fn add_and_remove(&mut self, list: WrittenList<'a>, slots: &[Slot]) {
        let length = list.brackets.block.entries.len();
        let mut removed: HashSet<usize> = (0..length).collect();
        let mut added: BTreeMap<usize, Vec<NewEntry>> = BTreeMap::new();
        let mut position = 0;
        for slot in slots {
            match slot {
                Slot::Old(index) => {
                    removed.remove(&(index - list.offset));
                    position = index - list.offset + 1;
                }
                Slot::New(value) => {
                    added.entry(position).or_default().push(NewEntry::Element(value.clone()));
                }
            }
        }
        if !removed.is_empty() || !added.is_empty() {
            let added = Vec::from_iter(added.iter().map(|(&position, new)| (position, &new[..])));
            self.splice(list.brackets.change(&removed, &added));
        }
    }

    /// The paths of `edits` go on with an index.
    pub(super) fn elements(
        &mut self,
        value: WrittenValue<'a>,
        edits: Vec<PendingEdit<'a>>,
    ) -> Vec<PendingEdit<'a>> {
        let length = edits.first().and_then(|it| self.lengths.get(&it.edit.path[..it.depth]));
        let list = self.written_list(value.node, length.copied());
        let mut removed = HashSet::new();
        let mut by_element: BTreeMap<usize, Vec<PendingEdit<'a>>> = BTreeMap::new();
        let mut unplaced = Vec::new();
        for pending in edits {
            let Some((&PathStep::Index(index), rest)) = pending.steps().split_first() else {
                continue;
            };
            match list.and_then(|it| index.checked_sub(it.offset)) {
                None if pending.edit.action.needs_text() => {}
                None => unplaced.push(pending),
                Some(position)
                    if rest.is_empty() && matches!(pending.edit.action, Action::Remove) =>
                {
                    removed.insert(position);
                }
                Some(position) => {
                    by_element.entry(position).or_default().push(pending.descended(1))
                }
            }
        }
        let Some(WrittenList { node, brackets, .. }) = list else { return unplaced };
        let entries = &brackets.block.entries;
        removed.retain(|&it| it < entries.len());
        if !removed.is_empty() {
            self.splice(brackets.change(&removed, &[]));
        }
        let nodes = self.view.tree.children(node);
        for (position, edits) in by_element {
            let (Some(&node), Some(entry)) = (nodes.get(position), entries.get(position)) else {
                continue;
            };
            let element = WrittenValue { node, entry, parent: brackets };
            for pending in stack::descend(|| self.value(element, edits)) {
                unplaced.push(pending.ascended(1));
            }
        }
        unplaced
    }
}
