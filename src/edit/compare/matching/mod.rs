//! Tells which old element each new element is, and says where that is in doubt.
//!
//! Equal elements are paired first, then those that share something which no other element has,
//! and last those that stand in each other's place.

mod changed;

use indexmap::IndexMap;

use super::facts::{Facts, facts_of};
use crate::Value;

/// What an element's position says about which one it is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::edit) enum Identity {
    /// In a list, an element that stands in another's place may be that one, changed.
    ByPlace,
    /// In a set or a map, only its content counts.
    ByContent,
}

/// The numbers are positions of old elements.
pub(in crate::edit) enum Doubt {
    /// These are equal, and not all of them have stayed as they were.
    Twins(Vec<usize>),
    /// As much speaks for its being what it was paired with as against.
    Likely(usize),
    /// It may have been changed, or replaced by another.
    Unknown(usize),
}

pub(in crate::edit) struct Matching {
    /// For each new element, the old one that it is.
    pub(in crate::edit) sources: Vec<Option<usize>>,
    pub(in crate::edit) doubts: Vec<Doubt>,
}

impl Matching {
    pub(in crate::edit) fn of_lists(old: &[Value], new: &[Value], identity: Identity) -> Self {
        let [old, new] = [old, new].map(Vec::from_iter);
        Self::completing(vec![None; new.len()], &old, &new, identity)
    }

    /// `sources` has the pairs that are known.
    pub(super) fn completing(
        sources: Vec<Option<usize>>,
        old: &[&Value],
        new: &[&Value],
        identity: Identity,
    ) -> Self {
        let mut is_taken = vec![false; old.len()];
        for &source in sources.iter().flatten() {
            is_taken[source] = true;
        }
        let mut matcher = Matcher { old, new, identity, is_taken, sources, doubts: Vec::new() };
        matcher.pair_equal();
        if matcher.sources.contains(&None) && matcher.is_taken.contains(&false) {
            let old_facts: Vec<Facts<'_>> = old.iter().map(|it| facts_of(it)).collect();
            matcher.pair_alike(&old_facts);
            matcher.pair_by_place(&old_facts);
        }
        Self { sources: matcher.sources, doubts: matcher.doubts }
    }

    pub(super) fn by_position(length: usize) -> Self {
        Self { sources: (0..length).map(Some).collect(), doubts: Vec::new() }
    }

    /// Whether the lists that were matched are equally long, and no element is out of its place.
    pub(in crate::edit) fn is_aligned(&self, old: &[Value], new: &[Value]) -> bool {
        let is_in_place = |(to, from): (usize, &Option<usize>)| {
            from.is_none_or(|from| from == to || old[from] == old[to] || new[from] == new[to])
        };
        old.len() == new.len() && self.sources.iter().enumerate().all(is_in_place)
    }
}

struct Matcher<'a> {
    old: &'a [&'a Value],
    new: &'a [&'a Value],
    identity: Identity,
    is_taken: Vec<bool>,
    sources: Vec<Option<usize>>,
    doubts: Vec<Doubt>,
}

/// Positions of old and of new elements that belong together in some way.
#[derive(Default)]
struct Group {
    old: Vec<usize>,
    new: Vec<usize>,
}

impl Matcher<'_> {
    fn pair(&mut self, from: usize, to: usize) {
        self.is_taken[from] = true;
        self.sources[to] = Some(from);
    }

    fn are_free(&self, from: usize, to: usize) -> bool {
        !self.is_taken[from] && self.sources[to].is_none()
    }

    /// Pairs the elements that both lists start and end with, unless one has a twin further in.
    fn pair_ends(&mut self) {
        let (old, new) = (self.old, self.new);
        let mut start = old.iter().zip(new).take_while(|(a, b)| a == b).count();
        let ends = old[start..].iter().rev().zip(new[start..].iter().rev());
        let mut end = ends.take_while(|(a, b)| a == b).count();
        if old.len() > new.len() {
            while start > 0 && old[start - 1] == old[start] {
                start -= 1;
            }
            while end > 0 && old[old.len() - end] == old[old.len() - end - 1] {
                end -= 1;
            }
        }
        for position in 0..start {
            self.pair(position, position);
        }
        for back in 1..=end {
            self.pair(old.len() - back, new.len() - back);
        }
    }

    fn pair_equal(&mut self) {
        let by_place = self.identity == Identity::ByPlace;
        if by_place {
            self.pair_ends();
        }
        let mut groups: IndexMap<&Value, Group> = IndexMap::new();
        for from in (0..self.old.len()).filter(|&it| !self.is_taken[it]) {
            groups.entry(self.old[from]).or_default().old.push(from);
        }
        for to in (0..self.new.len()).filter(|&it| self.sources[it].is_none()) {
            groups.entry(self.new[to]).or_default().new.push(to);
        }
        for mut group in groups.into_values() {
            // One of several equal elements has been changed, or another has become like them.
            if by_place && self.old.len() == self.new.len() && group.old.len() != group.new.len() {
                for &position in &group.old {
                    if self.old[position] == self.new[position] {
                        self.pair(position, position);
                    }
                }
                group.old.retain(|&it| !self.is_taken[it]);
                group.new.retain(|&it| self.sources[it].is_none());
            }
            for (&from, &to) in group.old.iter().zip(&group.new) {
                self.pair(from, to);
            }
            let is_told_by_order = by_place && group.old.len() <= group.new.len();
            if group.old.len() > 1 && !group.new.is_empty() && !is_told_by_order {
                self.doubts.push(Doubt::Twins(group.old));
            }
        }
    }
}
