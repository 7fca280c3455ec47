//! What is left of the limits.

use super::{Eval, Store};
use crate::error::Limit;
use crate::limits::Limits;
use crate::source::Span;
use crate::stack::{self, Boundary};

/// Copying or scanning this many bytes takes about as long as one step.
const BYTES_PER_STEP: usize = 32;
/// Parsing and linting one byte takes about as long as this many steps.
pub(crate) const WORK_PER_SOURCE_BYTE: u64 = 3;
/// What a map in the caller's type may take, however few its keys.
const EXPORTED_TUPLE_BYTES: usize = 256;
/// Moving to a new stack segment costs no steps, or the count would depend on the thread. But it
/// takes time, so a load gets one move for this many steps of its limit, and at least the number
/// below. Only a file made for the purpose needs more.
const STEPS_PER_SEGMENT: u64 = 100;
const SEGMENTS_ALWAYS_ALLOWED: u64 = 100_000;
/// This many levels fit in the stack's reserve, so only every so many need a look at it.
const LEVELS_PER_STACK_CHECK: usize = 4;

/// Each number is what is left of the limit of that name, but for `depth`, which counts up.
pub(crate) struct Budget {
    pub(crate) limits: Limits,
    pub(super) suggestions: SuggestionBudget,
    source_bytes: usize,
    memory: usize,
    steps: u64,
    depth: usize,
    stack: Boundary,
    /// How many more stack segments may be opened.
    segments: u64,
    export_nodes: usize,
    export_bytes: usize,
    /// How many more times [`renew_after_limit`](Self::renew_after_limit) succeeds.
    renewals: usize,
    /// The steps and the exported values of the queries before this one.
    earlier_work: u64,
}

/// What is left to export at some moment.
#[derive(Clone, Copy)]
pub(crate) struct ExportsLeft {
    nodes: usize,
    bytes: usize,
}

/// How many more names may be compared to find a "did you mean".
///
/// Each search looks at all names in reach, so searching for every error of a long file would take
/// quadratic time. Once this is spent, errors are still found, and say that they lack a suggestion.
pub(crate) struct SuggestionBudget(usize);

impl SuggestionBudget {
    pub(crate) const NOTE: &str = "no similar name was looked for, since there are so many errors";

    /// It follows the limit on steps, so that the editor's low one keeps it quick.
    pub(crate) fn new(limits: &Limits) -> Self {
        Self((limits.steps / 50).clamp(100_000, 1_000_000) as usize)
    }

    pub(crate) fn is_spent(&self) -> bool {
        self.0 == 0
    }

    pub(crate) fn record(&mut self, names_compared: usize) {
        self.0 = self.0.saturating_sub(names_compared);
    }
}

impl Budget {
    pub(super) fn new(limits: Limits, renewals: usize) -> Self {
        Self {
            renewals,
            earlier_work: 0,
            suggestions: SuggestionBudget::new(&limits),
            source_bytes: limits.source_bytes,
            memory: limits.memory,
            steps: limits.steps,
            depth: 0,
            stack: Boundary::default(),
            segments: (limits.steps / STEPS_PER_SEGMENT).max(SEGMENTS_ALWAYS_ALLOWED),
            export_nodes: limits.export_nodes,
            export_bytes: limits.export_bytes,
            limits,
        }
    }

    /// Starts a new query. The source and the memory stay counted, since the store still has them.
    #[inline(never)]
    pub(crate) fn renew(&mut self) {
        *self = Self {
            source_bytes: self.source_bytes,
            memory: self.memory,
            earlier_work: self.work_of_queries(),
            ..Self::new(self.limits.clone(), self.renewals)
        };
    }

    /// About how long the load has taken so far, in steps.
    pub(crate) fn work_done(&self) -> u64 {
        let parsed = (self.limits.source_bytes - self.source_bytes) as u64;
        self.work_of_queries().saturating_add(parsed * WORK_PER_SOURCE_BYTE)
    }

    fn work_of_queries(&self) -> u64 {
        let exported = self.limits.export_nodes.saturating_sub(self.export_nodes) as u64;
        let steps = self.limits.steps.saturating_sub(self.steps);
        self.earlier_work.saturating_add(steps).saturating_add(exported)
    }

    /// Lets a check go on to the next key after one has reached a limit. Returns whether it may.
    pub(crate) fn renew_after_limit(&mut self) -> bool {
        if self.renewals == 0 {
            return false;
        }
        self.renewals -= 1;
        self.renew();
        true
    }

    pub(super) fn source_bytes_left(&self) -> usize {
        self.source_bytes
    }

    #[inline]
    pub(crate) fn steps_left(&self) -> u64 {
        self.steps
    }

    /// Whether the key that has just reached `limit` would reach it with a fresh budget too, so
    /// that its failure can be remembered. It had `steps_before` left when it started.
    pub(super) fn would_recur(&self, limit: Limit, steps_before: u64) -> bool {
        match limit {
            Limit::Steps => self.depth == 0 && steps_before > self.limits.steps / 2,
            Limit::EvalDepth => self.depth == 0,
            Limit::SourceBytes | Limit::Nesting | Limit::Memory => true,
            Limit::ExportDepth | Limit::ExportNodes | Limit::ExportBytes => false,
        }
    }

    pub(super) fn read_source(&mut self, bytes: usize) -> Eval<()> {
        take(&mut self.source_bytes, bytes, &self.limits, Limit::SourceBytes)
    }

    #[inline]
    pub(crate) fn spend(&mut self, steps: usize) -> Eval<()> {
        if steps as u64 > self.steps {
            self.steps = 0;
            return Err(self.limits.exceeded(Limit::Steps));
        }
        self.steps -= steps as u64;
        Ok(())
    }

    /// Counts work that is done already; the next step fails if it was too much.
    pub(crate) fn record_steps(&mut self, steps: usize) {
        self.steps = self.steps.saturating_sub(steps as u64);
    }

    /// Spends the steps for reading or copying so many bytes.
    #[inline(never)]
    pub(super) fn scan(&mut self, bytes: usize) -> Eval<()> {
        self.spend(bytes / BYTES_PER_STEP)
    }

    /// Call this before making room for `count` values of `T`.
    #[inline]
    pub(super) fn allocate<T>(&mut self, count: usize) -> Eval<()> {
        self.allocate_bytes(count.saturating_mul(size_of::<T>()))
    }

    #[inline]
    fn allocate_bytes(&mut self, bytes: usize) -> Eval<()> {
        take(&mut self.memory, bytes, &self.limits, Limit::Memory)?;
        self.spend(bytes / BYTES_PER_STEP)
    }

    /// Counts memory that is taken already; the next allocation fails if it was too much.
    pub(super) fn record_memory(&mut self, bytes: usize) {
        self.memory = self.memory.saturating_sub(bytes);
    }

    /// Counts the elements of a list or the keys of a tuple that leaves the store.
    #[inline]
    pub(crate) fn export_nodes(&mut self, nodes: usize) -> Eval<()> {
        take(&mut self.export_nodes, nodes, &self.limits, Limit::ExportNodes)
    }

    #[inline]
    pub(crate) fn export_bytes(&mut self, bytes: usize) -> Eval<()> {
        take(&mut self.export_bytes, bytes, &self.limits, Limit::ExportBytes)
    }

    pub(crate) fn exports_left(&self) -> ExportsLeft {
        ExportsLeft { nodes: self.export_nodes, bytes: self.export_bytes }
    }

    /// For an export that starts over: gives back what it has taken since `before`, and spends
    /// steps for that work instead.
    pub(crate) fn refund_exports(&mut self, before: ExportsLeft) -> Eval<()> {
        let nodes = before.nodes - self.export_nodes;
        let bytes = before.bytes - self.export_bytes;
        self.export_nodes = before.nodes;
        self.export_bytes = before.bytes;
        self.spend(1 + nodes + bytes / BYTES_PER_STEP)
    }

    pub(crate) fn export_tuple(&mut self) -> Eval<()> {
        self.export_bytes(EXPORTED_TUPLE_BYTES)
    }

    /// `depth` counts the lists and tuples around the one that is about to be opened.
    pub(crate) fn export_depth(&self, depth: usize) -> Eval<()> {
        if depth < self.limits.export_depth {
            Ok(())
        } else {
            Err(self.limits.exceeded(Limit::ExportDepth))
        }
    }
}

#[inline]
fn take(left: &mut usize, amount: usize, limits: &Limits, limit: Limit) -> Eval<()> {
    *left = left.checked_sub(amount).ok_or_else(|| limits.exceeded(limit))?;
    Ok(())
}

impl Store<'_> {
    /// Runs one level of a recursion, as one step. A fault that has no place yet gets `at`.
    #[inline(always)]
    pub(super) fn nested<T>(
        &mut self,
        at: Span,
        work: impl FnOnce(&mut Self) -> Eval<T>,
    ) -> Eval<T> {
        if self.budget.depth >= self.budget.limits.eval_depth {
            return Err(self.budget.limits.exceeded(Limit::EvalDepth).at(at));
        }
        self.budget.spend(1).map_err(|fault| fault.at(at))?;
        self.budget.depth += 1;
        let result = if self.budget.depth.is_multiple_of(LEVELS_PER_STACK_CHECK)
            && self.budget.stack.is_reached()
        {
            self.on_new_segment(work)
        } else {
            work(self)
        };
        self.budget.depth -= 1;
        result.map_err(|fault| fault.at(at))
    }

    #[cold]
    #[inline(never)]
    fn on_new_segment<T>(&mut self, work: impl FnOnce(&mut Self) -> Eval<T>) -> Eval<T> {
        let Some(segments) = self.budget.segments.checked_sub(1) else {
            return Err(self.budget.limits.exceeded(Limit::Steps));
        };
        self.budget.segments = segments;
        let outer = std::mem::take(&mut self.budget.stack);
        let result = stack::on_new_segment(|| {
            // On a target that cannot switch stacks, this is still the old one.
            if self.budget.stack.is_reached() {
                return Err(self.budget.limits.exceeded(Limit::EvalDepth));
            }
            work(self)
        });
        self.budget.stack = outer.crossed();
        result
    }
}
