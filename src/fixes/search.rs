//! Goes through the fixes that are proposed for one problem, until some pass.

use std::sync::Arc;

use super::generators::{self, Group, Likelihood};
use super::replay::Texts;
use super::site::Site;
use super::trial::{Identity, Outcome, Trials};
use crate::collections::LeanSet;
use crate::error::{Error, ErrorKind, Fix};
use crate::eval::Store;

/// For one problem, so that a hopeless one leaves some work for the others.
const MOST_TRIALS: usize = 24;
/// Once a fix has passed, so many more of its group are tried.
const MOST_ALTERNATIVES: usize = 2;
/// How many fixes that lead to another problem on their line are followed up.
const MOST_FOLLOWED: usize = 2;

pub(super) enum Finding {
    Passed(Passed),
    NonePassed,
    /// The trials have no work left, or cannot see the problem.
    NotTried,
}

pub(super) struct Passed {
    /// The best first. There is at least one.
    pub(super) fixes: Vec<Fix>,
    /// The problems that are gone with the best.
    mended: LeanSet<Identity>,
    texts: Arc<Texts>,
}

impl Passed {
    pub(super) fn mends(&self, other: &Error) -> bool {
        let is_best = |fix: &Fix| self.fixes.first().is_some_and(|best| best.has_same_edits(fix));
        self.mended.contains(&Identity::of(other, None, &self.texts))
            || other.proposals().first().is_some_and(is_best)
    }
}

struct Search<'a, 't> {
    trials: &'a mut Trials<'t>,
    store: &'a Store<'a>,
    target: &'a Error,
    tried: Vec<Fix>,
}

pub(super) fn find(trials: &mut Trials<'_>, store: &Store<'_>, problem: &Error) -> Finding {
    let mut search = Search { trials, store, target: problem, tried: Vec::new() };
    search.start().unwrap_or(Finding::NotTried)
}

// Each method gives `None` where the trials cannot go on.
impl Search<'_, '_> {
    fn start(&mut self) -> Option<Finding> {
        let groups = self.propose(self.store, self.target)?;
        if groups.is_empty() {
            return None;
        }
        // A type has said what it wants, so there it is enough that the fix does no harm.
        if !self.trials.reproduces(self.target)? && !self.target.comes_from_type() {
            return None;
        }
        self.go_through(groups, None)
    }

    fn propose(&mut self, store: &Store<'_>, problem: &Error) -> Option<Vec<Group>> {
        if problem.is_warning_or_denied() || problem.comes_from_type() {
            return Some(generators::attached(store, problem));
        }
        self.trials.spend(0)?;
        let Some(site) = Site::new(store, problem) else { return Some(Vec::new()) };
        self.trials.spend(site.work())?;
        Some(generators::propose(&site))
    }

    /// `earlier` is a fix that is in the text for which `groups` were proposed.
    fn go_through(&mut self, groups: Vec<Group>, earlier: Option<&Fix>) -> Option<Finding> {
        let mut unfinished = Vec::new();
        for group in groups {
            if group.likelihood == Likelihood::LastResort
                && let passed @ Finding::Passed(_) = self.follow_up(&mut unfinished)?
            {
                return Some(passed);
            }
            let mut fixes = group.fixes.into_iter();
            while let Some(fix) = fixes.next() {
                let Some(fix) = self.untried(fix, earlier) else { continue };
                let outcome = self.try_fix(&fix)?;
                if outcome.objections.is_empty() {
                    let mut passed = vec![fix];
                    if earlier.is_none() {
                        self.add_alternatives(&mut passed, fixes.as_slice());
                    }
                    let (mended, texts) = (outcome.mended, self.trials.texts.clone());
                    return Some(Finding::Passed(Passed { fixes: passed, mended, texts }));
                }
                if unfinished.len() < MOST_FOLLOWED
                    && self.is_a_step_forward(&fix, group.likelihood, &outcome)
                {
                    unfinished.push((fix, outcome));
                }
            }
        }
        self.follow_up(&mut unfinished)
    }

    /// The whole fix, unless it has been tried or may not be.
    fn untried(&self, mut fix: Fix, earlier: Option<&Fix>) -> Option<Fix> {
        if let Some(earlier) = earlier {
            fix = earlier.followed_by(&fix, self.trials.texts.get(&earlier.file)?)?;
        }
        let is_refused = self.tried.len() >= MOST_TRIALS
            || self.tried.iter().any(|it| it.has_same_edits(&fix))
            || fix.edits.iter().any(|edit| self.store.quotes_secret(&edit.text));
        if is_refused { None } else { Some(fix) }
    }

    fn try_fix(&mut self, fix: &Fix) -> Option<Outcome> {
        self.tried.push(fix.clone());
        self.trials.try_fix(fix, self.target)
    }

    fn add_alternatives(&mut self, passed: &mut Vec<Fix>, others: &[Fix]) {
        for other in others.iter().take(MOST_ALTERNATIVES) {
            if let Some(other) = self.untried(other.clone(), None)
                && self.try_fix(&other).is_some_and(|it| it.objections.is_empty())
            {
                passed.push(other);
            }
        }
    }

    /// Whether the fix has left the next mistake of its line, as in `"port": 80,` or `env: prod`.
    fn is_a_step_forward(&self, fix: &Fix, likelihood: Likelihood, outcome: &Outcome) -> bool {
        let Some(next) = outcome.objections.first() else { return false };
        let Some(at) = next.location() else { return false };
        let Some(edited) = self.trials.texts.get(&fix.file).and_then(|it| fix.applied_to(it))
        else {
            return false;
        };
        if !fix.has_edited_line_of(at, &edited)
            || Identity::exact(next, Some(fix)) == Identity::exact(self.target, None)
        {
            return false;
        }
        // A problem right at the edit is more likely the fault of the edit.
        let is_further_on = fix.ranges_after().all(|range| range.end < at.span().start);
        match likelihood {
            _ if is_further_on => true,
            // The same again would be followed by the same fix again.
            _ if next.cause().2 == self.target.cause().2 && next.kind() != ErrorKind::Syntax => {
                false
            }
            Likelihood::KnownHabit => true,
            Likelihood::Plausible => self.target.kind() == ErrorKind::Syntax,
            // `Debug` in quotes is a misspelt `'debug'`.
            Likelihood::LastResort => next.proposals().iter().any(|it| it.meant.is_some()),
        }
    }

    fn follow_up(&mut self, unfinished: &mut Vec<(Fix, Outcome)>) -> Option<Finding> {
        for (fix, outcome) in std::mem::take(unfinished) {
            let groups = self.propose(&outcome.store, outcome.objections.first()?)?;
            drop(outcome);
            if let passed @ Finding::Passed(_) = self.go_through(groups, Some(&fix))? {
                return Some(passed);
            }
        }
        Some(Finding::NonePassed)
    }
}
