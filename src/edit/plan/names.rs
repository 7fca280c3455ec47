//! Where the file uses names, so that no edit changes what one means.

use std::collections::HashMap;

use super::{PendingEdit, Planner};
use crate::arena::Id;
use crate::edit::Splice;
use crate::error::{Fault, code};
use crate::source::Span;
use crate::spelling;
use crate::syntax::{Declaration, Expr, Literal, Member, PathStep, Use, View, for_each_use};

/// A name in an expression.
pub(super) struct Occurrence {
    pub(super) at: Span,
    /// The member that it means. `None` if the file declares no such name there.
    pub(super) member: Option<Id<Member>>,
}

/// By name. Those that mean the variable of a comprehension are left out.
pub(super) struct Occurrences(HashMap<String, Vec<Occurrence>>);

impl Occurrences {
    pub(super) fn new(view: &View<'_>) -> Self {
        let mut by_name: HashMap<String, Vec<Occurrence>> = HashMap::new();
        for_each_use(&view.tree, &view.sources, view.root, &mut |used| {
            let Use::Name(name) = used else { return };
            let member = match name.declaration {
                Some(Declaration::Member(_, member)) => Some(member),
                Some(_) => return,
                None => None,
            };
            by_name.entry(name.text.into()).or_default().push(Occurrence { at: name.span, member });
        });
        Self(by_name)
    }

    pub(super) fn of(&self, name: &str) -> &[Occurrence] {
        self.0.get(name).map_or(&[], Vec::as_slice)
    }

    /// `stem`, with a number after it if an expression uses that name.
    pub(super) fn unused_name(&self, stem: &str) -> String {
        let mut name = stem.to_owned();
        let mut number = 1;
        while self.0.contains_key(&name) {
            number += 1;
            name = format!("{stem}{number}");
        }
        name
    }
}

impl Planner<'_> {
    /// Whether the members `removed` may go. They may not if they are all of `namesakes`, the
    /// members of one name, and another member reads that name. The plan then says so.
    pub(super) fn check_removal(
        &mut self,
        namesakes: &[Id<Member>],
        removed: &[Id<Member>],
    ) -> bool {
        let tree = &self.view.tree;
        let Some(&first) = namesakes.first() else { return true };
        if removed.len() < namesakes.len() {
            return true;
        }
        let name = self.name_of(first);
        let goes_too = |at| removed.iter().any(|&it| tree.members[it].span(tree).contains(at));
        let mut occurrences = self.occurrences.of(name).iter();
        let Some(reader) = occurrences.find(|it| it.member == Some(first) && !goes_too(it.at))
        else {
            return true;
        };
        let fault = Fault::data(tree.members[first].key, format!("{} is in use", code(name)));
        self.plan.refused_removals.push(fault.related(reader.at, "this reads it"));
        false
    }

    /// Gives the members at the edit's path `key` as their last key, also where that is one step of
    /// a dotted key. Returns whether `namesakes` has any such member.
    pub(super) fn rename(
        &mut self,
        literal: Id<Literal>,
        namesakes: &[Id<Member>],
        pending: PendingEdit<'_>,
        key: &str,
    ) -> bool {
        let (tree, steps) = (&self.view.tree, pending.steps());
        let mut members = namesakes.to_vec();
        members.retain(|&it| self.path_of(it).starts_with(steps));
        let Some(&first) = members.first() else { return false };
        if steps.len() == 1 && self.would_capture(literal, key) {
            let message = format!("the new key {} would change what that name means", code(key));
            self.plan.refused_removals.push(Fault::data(tree.members[first].key, message));
            return true;
        }
        if !self.check_removal(namesakes, &members) {
            return true;
        }
        for member in members {
            let member = tree.members[member];
            let at = match member.value.map(|it| tree.nodes[it].expr) {
                // The key of `inherit a` is also its value.
                Some(Expr::Inherit(_)) => continue,
                Some(Expr::Dotted { steps: further, .. }) if steps.len() > 1 => {
                    tree.steps[further][steps.len() - 2].span
                }
                _ => member.key,
            };
            self.splice([Splice { range: at.start()..at.end(), text: spelling::key(key).into() }]);
            self.plan.renamed.insert(pending.edit.path.clone());
        }
        true
    }

    /// Whether a name in `literal` means something outside it, and would mean the edit's new key.
    pub(super) fn would_capture_key(&self, literal: Id<Literal>, pending: PendingEdit<'_>) -> bool {
        matches!(pending.steps().first(), Some(PathStep::Key(key)) if self.would_capture(literal, key))
    }

    fn would_capture(&self, literal: Id<Literal>, name: &str) -> bool {
        let tree = &self.view.tree;
        let Literal { span, members, .. } = tree.literals[literal];
        let is_root = self.braces_of(literal).block.open.is_none();
        for occurrence in self.occurrences.of(name).iter().filter(|it| span.contains(it.at)) {
            let means_outer = match occurrence.member {
                Some(member) => !span.contains(tree.members[member].key),
                // The root has no other place for the key, and the name may be waiting for it.
                None => !is_root,
            };
            // In `inherit name`, the name is a key of these braces already.
            if means_outer && !tree.members[members].iter().any(|it| it.key == occurrence.at) {
                return true;
            }
        }
        false
    }
}
