//! Tells which old element each new element is, and says where that is in doubt.
//!
//! Equal elements are paired first, then those that share something which no other element has,
//! and last those that stand in each other's place.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use indexmap::IndexMap;

use super::facts::{Fact, Facts, distance, facts_of, is_container};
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

/// What an old and a new element share, and no other old element has.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Evidence {
    texts: usize,
    numbers: usize,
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

    /// For each old and each new element, the nearest one before it that is paired, by its old
    /// position. Elements with the same one stand in the same gap.
    fn gaps(&self) -> (Vec<Option<usize>>, Vec<Option<usize>>) {
        let (mut old_gaps, mut new_gaps) = (Vec::new(), Vec::new());
        let mut anchor = None;
        for (from, &is_taken) in self.is_taken.iter().enumerate() {
            old_gaps.push(anchor);
            if is_taken && self.identity == Identity::ByPlace {
                anchor = Some(from);
            }
        }
        anchor = None;
        for &source in &self.sources {
            new_gaps.push(anchor);
            if source.is_some() && self.identity == Identity::ByPlace {
                anchor = source;
            }
        }
        (old_gaps, new_gaps)
    }

    /// By the positions of the old and the new element.
    fn evidence(&self, old_facts: &[Facts<'_>]) -> BTreeMap<(usize, usize), Evidence> {
        // `None` for a fact that several have.
        let mut owners: HashMap<Fact<'_>, Option<usize>> = HashMap::new();
        for from in (0..self.old.len()).filter(|&it| is_container(self.old[it])) {
            for fact in old_facts[from].iter().filter(|it| it.can_identify()) {
                owners.entry(fact.clone()).and_modify(|it| *it = None).or_insert(Some(from));
            }
        }
        let mut all: BTreeMap<(usize, usize), Evidence> = BTreeMap::new();
        for to in 0..self.new.len() {
            if self.sources[to].is_some() || !is_container(self.new[to]) {
                continue;
            }
            for fact in facts_of(self.new[to]) {
                let Some(&Some(from)) = owners.get(&fact) else { continue };
                let evidence = all.entry((from, to)).or_default();
                *if fact.is_text() { &mut evidence.texts } else { &mut evidence.numbers } += 1;
            }
        }
        all
    }

    fn pair_alike(&mut self, old_facts: &[Facts<'_>]) {
        let (old_gaps, new_gaps) = self.gaps();
        let mut candidates = Vec::from_iter(self.evidence(old_facts));
        candidates.sort_by_key(|&((from, to), evidence)| (Reverse(evidence), from.abs_diff(to)));
        let mut winning: HashMap<usize, Evidence> = HashMap::new();
        for ((from, to), evidence) in candidates {
            if !self.are_free(from, to) {
                if self.sources[to].is_none() && winning.get(&from) == Some(&evidence) {
                    self.doubts.push(Doubt::Likely(from));
                }
                continue;
            }
            let new_facts = facts_of(self.new[to]);
            let lost_texts = old_facts[from].difference(&new_facts).filter(|it| it.is_text());
            let against = lost_texts.count();
            let has_moved = self.identity == Identity::ByContent || old_gaps[from] != new_gaps[to];
            // Two different elements often share a number, such as a port.
            if has_moved && evidence.texts == 0 && against > 0 {
                self.doubts.push(Doubt::Likely(from));
                continue;
            }
            self.pair(from, to);
            winning.insert(from, evidence);
            let support = evidence.texts + evidence.numbers;
            if support < against {
                self.doubts.push(Doubt::Unknown(from));
            } else if support == against && has_moved {
                self.doubts.push(Doubt::Likely(from));
            }
        }
    }

    fn pair_by_place(&mut self, old_facts: &[Facts<'_>]) {
        let (old_gaps, new_gaps) = self.gaps();
        let mut gaps: BTreeMap<Option<usize>, Group> = BTreeMap::new();
        for from in (0..self.old.len()).filter(|&it| !self.is_taken[it]) {
            gaps.entry(old_gaps[from]).or_default().old.push(from);
        }
        for to in (0..self.new.len()).filter(|&it| self.sources[it].is_none()) {
            gaps.entry(new_gaps[to]).or_default().new.push(to);
        }
        let by_place = self.identity == Identity::ByPlace;
        for gap in gaps.into_values() {
            if by_place && gap.old.len() == gap.new.len() {
                for (from, to) in gap.old.into_iter().zip(gap.new) {
                    self.pair_in_place(from, to, &old_facts[from]);
                }
            } else if gap.new.iter().any(|&to| is_container(self.new[to])) {
                for from in gap.old.into_iter().filter(|&it| is_container(self.old[it])) {
                    self.doubts.push(if by_place {
                        Doubt::Unknown(from)
                    } else {
                        Doubt::Likely(from)
                    });
                }
            }
        }
        // Its neighbours have moved, but it has not.
        if by_place && self.old.len() == self.new.len() {
            for (position, facts) in old_facts.iter().enumerate() {
                if self.are_free(position, position) {
                    self.pair_in_place(position, position, facts);
                }
            }
        }
    }

    fn pair_in_place(&mut self, from: usize, to: usize, old_facts: &Facts<'_>) {
        self.pair(from, to);
        let new_facts = facts_of(self.new[to]);
        let changed = distance(old_facts, &new_facts);
        if changed > 1 && is_container(self.old[from]) {
            let is_mostly_same = old_facts.intersection(&new_facts).count() >= changed;
            self.doubts.push(if is_mostly_same {
                Doubt::Likely(from)
            } else {
                Doubt::Unknown(from)
            });
        }
    }
}
