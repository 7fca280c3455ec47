//! Pairs the elements that have changed: by what they still share, or else by their places.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use super::{Doubt, Group, Identity, Matcher};
use crate::edit::compare::facts::{Fact, Facts, distance, facts_of, is_container};

/// What an old and a new element share, and no other old element has.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Evidence {
    texts: usize,
    numbers: usize,
}

impl Matcher<'_> {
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

    pub(super) fn pair_alike(&mut self, old_facts: &[Facts<'_>]) {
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

    pub(super) fn pair_by_place(&mut self, old_facts: &[Facts<'_>]) {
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
            } else if by_place && let Some((from, to)) = self.only_near_pair(&gap, old_facts) {
                self.pair(from, to);
                self.doubts.push(Doubt::Likely(from));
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

    /// In a gap with one old or one new element, the only two that differ in a single value.
    fn only_near_pair(&self, gap: &Group, old_facts: &[Facts<'_>]) -> Option<(usize, usize)> {
        if gap.old.len() != 1 && gap.new.len() != 1 {
            return None;
        }
        let mut near = Vec::new();
        for &to in gap.new.iter().filter(|&&it| is_container(self.new[it])) {
            let new_facts = facts_of(self.new[to]);
            for &from in gap.old.iter().filter(|&&it| is_container(self.old[it])) {
                if distance(&old_facts[from], &new_facts) <= 1 {
                    near.push((from, to));
                }
            }
        }
        if let [only] = near[..] { Some(only) } else { None }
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
