//! Loads the text with a fix, and compares its problems with those that it had.

use std::path::Path;
use std::sync::Arc;

use super::replay::{DataCheck, Replay, Texts, add_texts};
use crate::collections::LeanSet;
use crate::error::{Error, ErrorKind, Fix};
use crate::eval::{Store, WORK_PER_SOURCE_BYTE};
use crate::source::Location;

/// Setting up a load, and wording one of its problems, in steps.
const LOAD_STEPS: u64 = 2_000;
const PROBLEM_STEPS: u64 = 500;

/// What tells a problem from others, and stays the same when the text is edited elsewhere.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Identity {
    file: Option<Arc<Path>>,
    /// In the text without any fix.
    offset: usize,
    cause: String,
}

impl Identity {
    /// `fix` is the one that was in the text when the problem was found.
    pub(super) fn exact(problem: &Error, fix: Option<&Fix>) -> Self {
        let offset = problem.location().map_or(0, |at| at.span().start);
        Self::at(problem, offset, problem.cause().2, fix)
    }

    /// The syntax errors of a line count as one, since each hides or rewords the next.
    pub(super) fn of(problem: &Error, fix: Option<&Fix>, texts: &Texts) -> Self {
        if problem.kind() == ErrorKind::Syntax
            && problem.lint().is_none()
            && let Some(at) = problem.location()
            && let Some(text) = texts.get(&at.file().map(Arc::from))
        {
            let offset = Self::exact(problem, fix).offset;
            let line_end = text.get(..offset).and_then(|before| before.rfind(['\n', '\r']));
            return Self::at(problem, line_end.map_or(0, |end| end + 1), "", None);
        }
        Self::exact(problem, fix)
    }

    fn at(problem: &Error, mut offset: usize, cause: &str, fix: Option<&Fix>) -> Self {
        let file = problem.location().and_then(Location::file).map(Arc::from);
        if let Some(fix) = fix.filter(|fix| fix.file == file) {
            offset = fix.offset_before(offset);
        }
        Self { file, offset, cause: cause.into() }
    }
}

pub(super) struct Trials<'a> {
    replay: &'a Replay,
    check_data: DataCheck<'a>,
    pub(super) texts: Arc<Texts>,
    /// The problems of the text as it is. A trial knows no type, no host function and no secret, so
    /// they need not be those of the load. `None` until the first fix is to be tried.
    known: Option<LeanSet<Identity>>,
    work_left: u64,
}

/// What has become of the text with a fix.
pub(super) struct Outcome {
    pub(super) store: Store<'static>,
    /// The problem that was to be mended, if it is still there, and those that are new.
    pub(super) objections: Vec<Error>,
    pub(super) mended: LeanSet<Identity>,
}

impl<'a> Trials<'a> {
    /// `None` if the files are too large to be read three times: for the generators, as they are,
    /// and with a fix.
    pub(super) fn new(
        replay: &'a Replay,
        store: &Store<'_>,
        check_data: DataCheck<'a>,
    ) -> Option<Self> {
        let work_left = replay.allowance();
        let bytes: usize = store.files.iter().map(|file| file.span.len()).sum();
        if 3 * (LOAD_STEPS + bytes as u64 * WORK_PER_SOURCE_BYTE) > work_left {
            return None;
        }
        let mut texts = Texts::new();
        add_texts(&mut texts, store);
        Some(Self { replay, check_data, texts: Arc::new(texts), known: None, work_left })
    }

    /// `None` once the allowance is used up.
    pub(super) fn spend(&mut self, work: u64) -> Option<()> {
        self.work_left = self.work_left.saturating_sub(work);
        (self.work_left > 0).then_some(())
    }

    /// Whether a trial can see `problem` at all. `None` at a limit.
    pub(super) fn reproduces(&mut self, problem: &Error) -> Option<bool> {
        if self.known.is_none() {
            let Some((store, problems)) = self.run(&self.texts.clone()) else {
                self.work_left = 0;
                return None;
            };
            add_texts(Arc::make_mut(&mut self.texts), &store);
            self.known =
                Some(problems.iter().map(|it| Identity::of(it, None, &self.texts)).collect());
        }
        Some(self.known.as_ref()?.contains(&Identity::of(problem, None, &self.texts)))
    }

    /// `None` at a limit, where nothing can be said of the fix.
    pub(super) fn try_fix(&mut self, fix: &Fix, target: &Error) -> Option<Outcome> {
        self.spend(0)?;
        let mut texts = Texts::clone(&self.texts);
        let edited: Arc<str> = fix.applied_to(texts.get(&fix.file)?)?.into();
        texts.insert(fix.file.clone(), edited.clone());
        let (store, problems) = self.run(&texts)?;

        let known = self.known.as_ref()?;
        let to_mend = Identity::of(target, None, &self.texts);
        let (mut mended, mut objections) = (known.clone(), Vec::new());
        for problem in problems {
            let identity = Identity::of(&problem, Some(fix), &self.texts);
            // A syntax error hides what its member leads to, and any error hides some warnings.
            let may_have_been_hidden = problem.lint().is_some()
                || target.kind() == ErrorKind::Syntax && problem.kind() != ErrorKind::Syntax;
            let is_old = known.contains(&identity)
                || may_have_been_hidden && !points_to_edited_line(&problem, fix, &edited);
            mended.remove(&identity);
            if identity == to_mend || !is_old {
                objections.push(problem);
            }
        }
        Some(Outcome { store, objections, mended })
    }

    fn run(&mut self, texts: &Texts) -> Option<(Store<'static>, Vec<Error>)> {
        self.spend(LOAD_STEPS)?;
        let mut analysis = self.replay.load(texts, self.work_left)?;
        let problems = analysis.problems(self.check_data);
        let (store, _) = analysis.into_parts();
        _ = self.spend(store.budget.work_done() + PROBLEM_STEPS * problems.len() as u64);
        if problems.iter().any(|it| it.kind() == ErrorKind::Limit) {
            return None;
        }
        Some((store, problems))
    }
}

fn points_to_edited_line(problem: &Error, fix: &Fix, edited: &str) -> bool {
    problem.places().iter().any(|at| fix.has_edited_line_of(at, edited))
}
