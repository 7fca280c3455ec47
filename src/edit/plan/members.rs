//! Edits of the members of written braces.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::{Mention, Pending, Planner, Site, nested, new_member};
use crate::arena::Id;
use crate::edit::{Action, Privacy, Splice, Surroundings};
use crate::error::{Fault, code};
use crate::syntax::{Entry, Expr, Literal, Member, PathStep, Selector};
use crate::{spelling, stack};

/// What is to happen to one pair of braces.
#[derive(Default)]
struct Changes<'a> {
    removed: HashSet<usize>,
    /// Edits for the value of a member, with the length of its key.
    inner: BTreeMap<usize, (usize, Vec<Pending<'a>>)>,
    /// Edits for a member that has no value yet.
    filling: BTreeMap<usize, Vec<Pending<'a>>>,
}

enum Outcome {
    Placed,
    /// These braces say nothing of it.
    Elsewhere,
    NewMember,
    NewLayer,
}

impl<'a> Planner<'a> {
    fn surroundings(&self, literal: Id<Literal>) -> Surroundings<'a> {
        let block = self.blocks.get(&self.view.tree.literals[literal].span.start());
        Surroundings { view: self.view, block: block.copied().unwrap_or(self.view.file()) }
    }

    /// `literals` run from the last. New members go into that one.
    pub(super) fn layers(
        &mut self,
        literals: &[Id<Literal>],
        has_base: bool,
        mut edits: Vec<Pending<'a>>,
    ) -> Vec<Pending<'a>> {
        let (mut new, mut left, mut all_changes) = (Vec::new(), Vec::new(), Vec::new());
        for &literal in literals {
            let members = self.view.tree.literals[literal].members;
            let mut by_name: HashMap<&str, Vec<Id<Member>>> = HashMap::new();
            members.ids().for_each(|id| by_name.entry(self.name_of(id)).or_default().push(id));
            let mut changes = Changes::default();
            for pending in std::mem::take(&mut edits) {
                let Some(PathStep::Key(name)) = pending.steps().first() else { continue };
                let members = by_name.get(name.as_str()).map_or(&[][..], Vec::as_slice);
                match self.place(literal, members, has_base, pending, &mut changes) {
                    Outcome::Placed => {}
                    Outcome::Elsewhere => edits.push(pending),
                    Outcome::NewMember => new.push(pending),
                    Outcome::NewLayer => left.push(pending),
                }
            }
            left.extend(self.descend(literal, &mut changes));
            all_changes.push(changes);
        }
        new.extend(edits.into_iter().filter(|it| !matches!(it.edit.action, Action::Remove)));
        left.extend(
            new.extract_if(.., |it| literals.first().is_none_or(|&last| self.captures(last, *it))),
        );
        for (&literal, changes) in literals.iter().zip(all_changes) {
            let new: Vec<_> = new.drain(..).map(|it| new_member("", it)).collect();
            if !new.is_empty() || !changes.removed.is_empty() {
                self.splices.extend(self.surroundings(literal).change(
                    &changes.removed,
                    usize::MAX,
                    &new,
                ));
            }
        }
        left
    }

    fn name_of(&self, member: Id<Member>) -> &'a str {
        self.view.sources.text(self.view.tree.names.span(self.view.tree.members[member].name))
    }

    fn path_of(&self, member: Id<Member>) -> Vec<PathStep> {
        let tree = &self.view.tree;
        let steps = match tree.members[member].value.map(|it| tree.nodes[it].expr) {
            Some(Expr::Dotted { steps, .. }) => &tree.steps[steps],
            _ => &[],
        };
        let steps = steps.iter().map(|step| match step.selector {
            Selector::Key(name) => {
                PathStep::Key(self.view.sources.text(tree.names.span(name)).into())
            }
            Selector::Index(index) => PathStep::Index(index),
        });
        [PathStep::Key(self.name_of(member).into())].into_iter().chain(steps).collect()
    }

    fn entry_of(&self, literal: Id<Literal>, member: Id<Member>) -> (usize, &'a Entry) {
        let (entries, key) =
            (&self.surroundings(literal).block.entries, self.view.tree.members[member].key);
        let position =
            entries.partition_point(|it| it.range.start <= key.start()).saturating_sub(1);
        (position, &entries[position])
    }

    /// `members` are those with the edit's first key.
    fn place(
        &mut self,
        literal: Id<Literal>,
        members: &[Id<Member>],
        has_base: bool,
        pending: Pending<'a>,
        changes: &mut Changes<'a>,
    ) -> Outcome {
        let (tree, steps, action) = (&self.view.tree, pending.steps(), &pending.edit.action);
        let Some(&id) = members.iter().find(|&&it| steps.starts_with(&self.path_of(it))) else {
            let below: Vec<_> =
                members.iter().copied().filter(|&it| self.path_of(it).starts_with(steps)).collect();
            let outcome = match action {
                _ if below.is_empty() => return Outcome::Elsewhere,
                Action::Remove if self.is_refused(members, &below) => return Outcome::Placed,
                Action::Remove => Outcome::Placed,
                Action::Set(..) | Action::Hide => Outcome::NewMember,
                Action::Resize { .. } => return Outcome::NewLayer,
            };
            changes.removed.extend(below.into_iter().map(|it| self.entry_of(literal, it).0));
            return outcome;
        };
        let (leaf, length) = (tree.members[tree.leaf(id)], self.path_of(id).len());
        let is_inherited =
            leaf.value.is_some_and(|it| matches!(tree.nodes[it].expr, Expr::Inherit(_)));
        let (position, is_exact) = (id.index(), length == steps.len());
        match action {
            Action::Remove if is_exact && self.is_refused(members, &[id]) => {}
            Action::Remove if is_exact => self.remove(literal, id, changes),
            Action::Remove if is_inherited || leaf.value.is_none() => return Outcome::Elsewhere,
            Action::Set(..) if is_exact && is_inherited => {
                self.remove(literal, id, changes);
                return Outcome::NewMember;
            }
            _ if is_inherited => return Outcome::NewLayer,
            Action::Hide if is_exact => {
                let colon = self.view.text[leaf.key.end()..].trim_start().strip_prefix(':');
                let at = colon.map_or(leaf.key.end(), |rest| self.view.text.len() - rest.len());
                let text = if colon.is_some() { " private" } else { " : private" };
                self.splices.push(Splice { range: at..at, text: text.into() });
            }
            _ if leaf.value.is_some() => {
                changes
                    .inner
                    .entry(position)
                    .or_insert((length, Vec::new()))
                    .1
                    .push(pending.moved(length as isize));
            }
            Action::Set(..) if is_exact || !has_base => {
                changes.filling.entry(position).or_default().push(pending.moved(length as isize));
            }
            _ => return Outcome::NewLayer,
        }
        Outcome::Placed
    }

    fn remove(&mut self, literal: Id<Literal>, member: Id<Member>, changes: &mut Changes<'a>) {
        let ((position, entry), key) =
            (self.entry_of(literal, member), self.view.tree.members[member].key);
        // One of several names of an `inherit`.
        if key.start() > entry.range.start && entry.parts.len() > 2 {
            let start = self.view.text[..key.start()].trim_end_matches(spelling::is_blank).len();
            self.splices.push(Splice { range: start..key.end(), text: String::new() });
        } else {
            changes.removed.insert(position);
        }
    }

    /// Whether `doomed` are all of `members`, and a name outside them means their key.
    fn is_refused(&mut self, members: &[Id<Member>], doomed: &[Id<Member>]) -> bool {
        let (tree, Some(&first)) = (&self.view.tree, members.first()) else { return false };
        let is_outside = |at| !doomed.iter().any(|&it| tree.members[it].span(tree).contains(at));
        let mut mentions = self.mentions.get(self.name_of(first)).into_iter().flatten();
        let reader = mentions.find(|it| {
            doomed.len() == members.len() && it.member == Some(first) && is_outside(it.at)
        });
        let refusal = reader.map(|reader| {
            Fault::data(tree.members[first].key, format!("{} is in use", code(self.name_of(first))))
                .related(reader.at, "this reads it")
        });
        self.refusals.extend(refusal);
        reader.is_some()
    }

    /// Whether a name in `literal` that means something outside it would mean the new key.
    fn captures(&self, literal: Id<Literal>, pending: Pending<'a>) -> bool {
        let (tree, Some(PathStep::Key(name))) = (&self.view.tree, pending.steps().first()) else {
            return false;
        };
        let (span, is_root) =
            (tree.literals[literal].span, self.surroundings(literal).block.open.is_none());
        let mentions = self.mentions.get(name).map_or(&[][..], Vec::as_slice);
        let is_outer = |mention: &Mention| match mention.member {
            Some(member) => !span.contains(tree.members[member].key),
            // At the root there is no other place, and the name may be waiting for this key.
            None => !is_root,
        };
        // The name of an `inherit` is a key here already.
        let is_key =
            |at| tree.members[tree.literals[literal].members].iter().any(|it| it.key == at);
        mentions.iter().any(|it| span.contains(it.at) && is_outer(it) && !is_key(it.at))
    }

    fn descend(&mut self, literal: Id<Literal>, changes: &mut Changes<'a>) -> Vec<Pending<'a>> {
        let (tree, around, mut left) = (&self.view.tree, self.surroundings(literal), Vec::new());
        for (member, (length, edits)) in std::mem::take(&mut changes.inner) {
            let Some(node) = tree.members[tree.leaf(Id::new(member))].value else { continue };
            let site = Site { node, around, entry: self.entry_of(literal, Id::new(member)).1 };
            let unplaced = stack::descend(|| match around.block.open {
                Some(_) => self.value(site, edits),
                None => self.outermost(site, edits),
            });
            left.extend(unplaced.into_iter().map(|it| it.moved(-(length as isize))));
        }
        for (member, edits) in std::mem::take(&mut changes.filling) {
            let (leaf, entry) = (
                tree.members[tree.leaf(Id::new(member))],
                self.entry_of(literal, Id::new(member)).1,
            );
            let lifts = |it: &Pending<'_>| {
                it.steps().is_empty() && matches!(it.edit.action, Action::Set(_, Privacy::Lifted))
            };
            let only_hides = leaf.private
                && !leaf.required
                && leaf.type_expr.is_none()
                && edits.iter().any(lifts);
            let start = if only_hides { leaf.key.end() } else { entry.range.end };
            let value = around.style(entry.range.end).one_line(&nested(&edits));
            self.splices
                .push(Splice { range: start..entry.range.end, text: format!(" = {value}") });
        }
        left
    }
}
