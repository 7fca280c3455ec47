//! Members whose key is a path.

use super::{Builder, Built};
use crate::arena::{Id, Run};
use crate::collections::LeanMap;
use crate::error::{Fault, code};
use crate::source::Span;
use crate::syntax::{Expr, LiteralKind, Member, Rule, Selector, Step};

/// A start that some of the paths in one pair of braces share.
#[derive(Clone, Copy)]
struct Branch {
    /// Counts from 1; the braces themselves are 0.
    number: usize,
    /// The first member with this start.
    member: Id<Member>,
    /// Whether that member's path is no longer than this.
    is_end: bool,
}

impl Builder<'_, '_> {
    /// `member` has the path's first key.
    pub(super) fn dotted(&mut self, member: Member) -> Built<Member> {
        let first = self.tree.steps.next_id();
        let mut leaf = member;
        let start = self.cursor.advance();
        let mut ends_in_index = false;
        while let Some(rule) = self.cursor.peek() {
            let range = self.cursor.leaf();
            ends_in_index = rule == Rule::position;
            let step = if ends_in_index {
                let index = self.input.text[range.clone()].parse().unwrap_or(usize::MAX);
                // Recovery may have supplied a bracket that the file lacks.
                let start =
                    range.start - usize::from(self.input.text[..range.start].ends_with('['));
                let end = range.end + usize::from(self.input.text[range.end..].starts_with(']'));
                Step { selector: Selector::Index(index), span: self.span(start..end) }
            } else {
                leaf.name = self.name(range.clone())?;
                Step { selector: Selector::Key(leaf.name), span: self.span(range) }
            };
            leaf.key = step.span;
            self.tree.steps.push(step);
        }
        self.cursor.advance();
        let steps = self.tree.steps.since(first);
        let leaf = self.schema_and_value(leaf)?;
        if ends_in_index && (leaf.private || leaf.value.is_none()) {
            self.mistake(
                Fault::syntax(
                    leaf.key,
                    "an element of a list needs a value, and cannot be private",
                )
                .help("to drop one, build the list again: `list = slice(base.list, 1);`"),
            )?;
        }
        let span = self.span(start..start).to(leaf.span(self.tree));
        let leaf = self.tree.add_literal([leaf], LiteralKind::Step, span);
        let value = Some(self.tree.add(Expr::Dotted { steps, leaf }, span));
        Ok(Member { value, is_dotted: true, ..member })
    }

    fn steps_of(&self, member: Id<Member>) -> Run<Step> {
        match self.tree.members[member].value.map(|it| self.tree.nodes[it].expr) {
            Some(Expr::Dotted { steps, .. }) => steps,
            _ => Run::EMPTY,
        }
    }

    fn path_of(&self, member: Id<Member>) -> Span {
        self.tree.members[member].key.to(self.tree.members[self.tree.leaf(member)].key)
    }

    /// No path may be another member's, or start with it.
    pub(super) fn refuse_overlapping_paths(&mut self, members: Run<Member>) -> Built<()> {
        let mut branches: LeanMap<(usize, Selector), Branch> = LeanMap::new();
        for member in members.ids() {
            let steps = &self.tree.steps[self.steps_of(member)];
            let first = Selector::Key(self.tree.members[member].name);
            let mut parent = 0;
            let mut rival = None;
            for depth in 0..=steps.len() {
                let selector = if depth == 0 { first } else { steps[depth - 1].selector };
                let new =
                    Branch { number: branches.len() + 1, member, is_end: depth == steps.len() };
                let branch = *branches.get_or_insert((parent, selector), new);
                if branch.member != member && (branch.is_end || new.is_end) {
                    rival = Some(branch.member);
                    break;
                }
                parent = branch.number;
            }
            let is_dotted = |it: Id<Member>| self.tree.members[it].is_dotted;
            if let Some(rival) = rival
                && (is_dotted(rival) || is_dotted(member))
                && self.is_certain_clash(rival, member)
            {
                self.mistake(self.overlap(rival, member))?;
            }
        }
        Ok(())
    }

    fn overlap(&self, first: Id<Member>, second: Id<Member>) -> Fault {
        let (earlier, later) = (self.path_of(first), self.path_of(second));
        let earlier_path = code(self.sources.text(earlier));
        let later_path = code(self.sources.text(later));
        if self.steps_of(first).len() == self.steps_of(second).len() {
            return Fault::syntax(later, format!("the key {later_path} is given twice"))
                .label("given again here")
                .related(earlier, "first given here")
                .help("remove one of them");
        }
        Fault::syntax(
            later,
            format!("{later_path} and {earlier_path} are given in the same braces"),
        )
        .label("one of these lies inside the other")
        .related(earlier, "the other")
        .help("write the inner key in the outer one's tuple, or give each as a full path")
    }
}
