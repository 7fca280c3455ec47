//! Edits of the members of written braces.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::layer::{new_member, value_from_nothing};
use super::{PendingEdit, Planner, WrittenValue};
use crate::arena::Id;
use crate::edit::{Action, BlockEditor, NewEntry, Privacy, Splice};
use crate::ser::layout::EQUALS;
use crate::syntax::{Entry, Expr, Kind, Literal, Member, Node, PathStep, Selector};
use crate::{spelling, stack};

/// Whether a pair of braces may be composed onto something, and so inherit keys.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Base {
    None,
    Possible,
}

/// What is to happen to one pair of braces.
struct LiteralChanges<'a> {
    literal: Id<Literal>,
    /// The positions of entries.
    removed: HashSet<usize>,
    /// Edits in or of the value of a member, by the member's index in the tree.
    by_member: BTreeMap<usize, Vec<PendingEdit<'a>>>,
}

/// What one pair of braces makes of an edit.
enum Placement {
    Done,
    /// These braces do not have its key, so earlier ones may.
    NotHere,
    NeedsNewMember,
    /// A member is in the way, so it needs braces of its own.
    NeedsNewLayer,
}

impl<'a> Planner<'a> {
    /// `literals` are the braces at the end of one composition, from the last. An edit goes to the
    /// last that has its key, and a new member to the very last.
    pub(super) fn literals(
        &mut self,
        literals: &[Id<Literal>],
        base: Base,
        mut edits: Vec<PendingEdit<'a>>,
    ) -> Vec<PendingEdit<'a>> {
        let mut additions = Vec::new();
        let mut unplaced = Vec::new();
        let mut removals = Vec::new();
        for &literal in literals {
            let by_name = self.members_by_name(literal);
            let mut changes =
                LiteralChanges { literal, removed: HashSet::new(), by_member: BTreeMap::new() };
            for pending in std::mem::take(&mut edits) {
                let Some(PathStep::Key(name)) = pending.steps().first() else { continue };
                let namesakes = by_name.get(name.as_str()).map_or(&[][..], Vec::as_slice);
                match self.place(pending, namesakes, base, &mut changes) {
                    Placement::Done => {}
                    Placement::NotHere => edits.push(pending),
                    Placement::NeedsNewMember => additions.push(pending),
                    Placement::NeedsNewLayer => unplaced.push(pending),
                }
            }
            for (member, edits) in changes.by_member {
                unplaced.extend(self.member_value(literal, Id::new(member), edits));
            }
            removals.push(changes.removed);
        }
        additions.extend(edits.into_iter().filter(|it| !it.edit.action.needs_text()));

        let mut new: Vec<NewEntry> = Vec::new();
        for pending in additions {
            match literals.first() {
                Some(&last) if !self.would_capture_key(last, pending) => {
                    new.push(new_member(pending.steps(), &pending.edit.action));
                }
                _ => unplaced.push(pending),
            }
        }
        for (&literal, removed) in literals.iter().zip(removals) {
            let new = std::mem::take(&mut new);
            if !new.is_empty() || !removed.is_empty() {
                let braces = self.braces_of(literal);
                self.splice(braces.change(&removed, &[(braces.block.entries.len(), &new)]));
            }
        }
        unplaced
    }

    /// `namesakes` are the members with the edit's first key. Dotted keys can make them several.
    fn place(
        &mut self,
        pending: PendingEdit<'a>,
        namesakes: &[Id<Member>],
        base: Base,
        changes: &mut LiteralChanges<'a>,
    ) -> Placement {
        let steps = pending.steps();
        if let Action::Rename(key) = &pending.edit.action
            && self.rename(changes.literal, namesakes, pending, key)
        {
            // Earlier braces may have the key too.
            return Placement::NotHere;
        }
        let Some(&member) = namesakes.iter().find(|&&it| steps.starts_with(&self.path_of(it)))
        else {
            return self.place_above_dotted_keys(pending, namesakes, changes);
        };
        let tree = &self.view.tree;
        let leaf = tree.members[tree.leaf(member)];
        let is_inherit =
            leaf.value.is_some_and(|it| matches!(tree.nodes[it].expr, Expr::Inherit(_)));
        let key_length = self.path_of(member).len();
        let is_whole_member = key_length == steps.len();
        match pending.edit.action {
            Action::Remove if is_whole_member => {
                if self.check_removal(namesakes, &[member]) {
                    self.remove(member, changes);
                }
                return Placement::Done;
            }
            _ if pending.edit.action.needs_text() && (is_inherit || leaf.value.is_none()) => {
                return Placement::NotHere;
            }
            Action::Set(..) if is_whole_member && is_inherit => {
                self.remove(member, changes);
                return Placement::NeedsNewMember;
            }
            _ if is_inherit => return Placement::NeedsNewLayer,
            Action::Hide if is_whole_member => {
                self.make_private(leaf);
                return Placement::Done;
            }
            _ if leaf.value.is_some() => {}
            // A member without a value gets one, unless that would hide the rest of the base's.
            Action::Set(..) if is_whole_member || base == Base::None => {}
            _ => return Placement::NeedsNewLayer,
        }
        changes.by_member.entry(member.index()).or_default().push(pending.descended(key_length));
        Placement::Done
    }

    /// For an edit of `a` where only `a.b` and `a.c` are written. Both go.
    fn place_above_dotted_keys(
        &mut self,
        pending: PendingEdit<'a>,
        namesakes: &[Id<Member>],
        changes: &mut LiteralChanges<'a>,
    ) -> Placement {
        let mut dotted = namesakes.to_vec();
        dotted.retain(|&it| self.path_of(it).starts_with(pending.steps()));
        if dotted.is_empty() {
            return Placement::NotHere;
        }
        let placement = match pending.edit.action {
            Action::Remove if !self.check_removal(namesakes, &dotted) => return Placement::Done,
            Action::Remove => Placement::Done,
            Action::Set(..) | Action::Hide => Placement::NeedsNewMember,
            Action::Rearrange { .. } => return Placement::NeedsNewLayer,
            Action::Rename(_) | Action::Respell(_) => return Placement::NotHere,
        };
        for member in dotted {
            changes.removed.insert(self.entry_of(changes.literal, member).0);
        }
        placement
    }

    fn remove(&mut self, member: Id<Member>, changes: &mut LiteralChanges<'a>) {
        let (position, entry) = self.entry_of(changes.literal, member);
        let key = self.view.tree.members[member].key;
        let is_one_of_several_inherited = key.start() > entry.range.start && entry.parts.len() > 2;
        if is_one_of_several_inherited {
            let start = self.view.text[..key.start()].trim_end_matches(spelling::is_blank).len();
            self.splice([Splice::delete(start..key.end())]);
        } else {
            changes.removed.insert(position);
        }
    }

    fn make_private(&mut self, member: Member) {
        let text = self.view.text;
        let splice = match text[member.key.end()..].trim_start().strip_prefix(':') {
            Some(after_colon) => Splice::insert(text.len() - after_colon.len(), " private"),
            None => Splice::insert(member.key.end(), " : private"),
        };
        self.splice([splice]);
    }

    fn member_value(
        &mut self,
        literal: Id<Literal>,
        member: Id<Member>,
        edits: Vec<PendingEdit<'a>>,
    ) -> Vec<PendingEdit<'a>> {
        let parent = self.braces_of(literal);
        let (_, entry) = self.entry_of(literal, member);
        let leaf = self.view.tree.members[self.view.tree.leaf(member)];
        let Some(node) = leaf.value else {
            self.give_first_value(leaf, entry, parent, &edits);
            return Vec::new();
        };
        let value = WrittenValue { node, entry, parent };
        // In the braces that `outermost_value` may add, `base` would mean something else.
        let mut tokens =
            entry.parts.iter().map(|&it| self.view.text_of(self.view.first_lexeme(it)));
        if parent.block.open.is_none() && !tokens.any(|it| it == "base") {
            self.outermost_value(value, edits);
            return Vec::new();
        }
        let unplaced = stack::descend(|| self.value(value, edits));
        let key_length = self.path_of(member).len();
        unplaced.into_iter().map(|it| it.ascended(key_length)).collect()
    }

    fn give_first_value(
        &mut self,
        member: Member,
        entry: &Entry,
        parent: BlockEditor<'a>,
        edits: &[PendingEdit<'a>],
    ) {
        let only_hides = member.private && !member.required && member.type_expr.is_none();
        let is_to_be_shown = edits.iter().any(|it| {
            it.steps().is_empty() && matches!(it.edit.action, Action::Set(_, Privacy::Lifted))
        });
        // The value then takes the place of the `: private`.
        let start = if only_hides && is_to_be_shown { member.key.end() } else { entry.range.end };
        let value = parent.style_at(entry.range.end).write_on_one_line(&value_from_nothing(edits));
        let mut text = format!("{EQUALS}{value}");
        if let Some(type_expr) = member.type_expr
            && self.ends_like_a_key(type_expr, entry, parent)
        {
            self.splice([Splice::insert(self.view.tree.nodes[type_expr].span.start(), "(")]);
            text.insert(0, ')');
        }
        self.splice([Splice { range: start..entry.range.end, text }]);
    }

    /// Whether the last line of an entry's type is a name that would start a member if a `=` followed.
    fn ends_like_a_key(&self, type_expr: Id<Node>, entry: &Entry, parent: BlockEditor<'a>) -> bool {
        if matches!(self.view.tree.nodes[type_expr].expr, Expr::Name(_)) {
            return false;
        }
        let mut code = entry.parts.iter().filter(|&&it| self.view.kind_of(it) != Kind::Comment);
        let (Some(&last), Some(&before)) = (code.next_back(), code.next_back()) else {
            return false;
        };
        self.view.kind_of(last) == Kind::Word
            && parent.starts_line(self.view.range_of(self.view.first_lexeme(last)).start)
            && !matches!(self.view.kind_of(before), Kind::Operator | Kind::Dot)
            && !spelling::KEYWORDS.contains(&self.view.text_of(self.view.first_lexeme(before)))
    }

    pub(super) fn braces_of(&self, literal: Id<Literal>) -> BlockEditor<'a> {
        let block = self.blocks.get(&self.view.tree.literals[literal].span.start());
        BlockEditor { view: self.view, block: block.copied().unwrap_or(self.view.file()) }
    }

    /// The entry that a member is written in, and the entry's position.
    fn entry_of(&self, literal: Id<Literal>, member: Id<Member>) -> (usize, &'a Entry) {
        let entries = &self.braces_of(literal).block.entries;
        let key = self.view.tree.members[member].key.start();
        let position = entries.partition_point(|it| it.range.start <= key).saturating_sub(1);
        (position, &entries[position])
    }

    fn members_by_name(&self, literal: Id<Literal>) -> HashMap<&'a str, Vec<Id<Member>>> {
        let mut by_name: HashMap<_, Vec<_>> = HashMap::new();
        for member in self.view.tree.literals[literal].members.ids() {
            by_name.entry(self.name_of(member)).or_default().push(member);
        }
        by_name
    }

    pub(super) fn name_of(&self, member: Id<Member>) -> &'a str {
        self.view.sources.text(self.view.tree.names.span(self.view.tree.members[member].name))
    }

    /// A member's key, with the further steps of a dotted one.
    pub(super) fn path_of(&self, member: Id<Member>) -> Vec<PathStep> {
        let tree = &self.view.tree;
        let mut path = vec![PathStep::Key(self.name_of(member).into())];
        if let Some(value) = tree.members[member].value
            && let Expr::Dotted { steps, .. } = tree.nodes[value].expr
        {
            for step in &tree.steps[steps] {
                path.push(match step.selector {
                    Selector::Key(name) => {
                        PathStep::Key(self.view.sources.text(tree.names.span(name)).into())
                    }
                    Selector::Index(index) => PathStep::Index(index),
                });
            }
        }
        path
    }
}
