//! What is left of the limits.

use super::{Eval, Store};
use crate::limits::{Limit, Limits};
use crate::source::Span;
use crate::stack;

/// Copying or scanning this many bytes takes about as long as one step.
const BYTES_PER_STEP: usize = 32;
/// What a map in the caller's type may take, however few its keys.
const EXPORTED_TUPLE_BYTES: usize = 256;
/// Mapping and unmapping a stack segment, in steps.
const SEGMENT_STEPS: usize = 500;
/// Having the system map all of its pages.
const FULL_SEGMENT_STEPS: usize = 40_000;
/// This many levels fit in the stack's reserve, so only every so many need a look at it.
const LEVELS_PER_STACK_CHECK: usize = 4;

pub(crate) struct Budget {
    pub(crate) limits: Limits,
    source_bytes: usize,
    memory: usize,
    steps: u64,
    depth: usize,
    /// How many stack segments have been opened.
    segments: usize,
    export_nodes: usize,
    export_bytes: usize,
}

impl Budget {
    pub(super) fn new(limits: Limits) -> Self {
        Self {
            source_bytes: limits.source_bytes,
            memory: limits.memory,
            steps: limits.steps,
            depth: 0,
            segments: 0,
            export_nodes: limits.export_nodes,
            export_bytes: limits.export_bytes,
            limits,
        }
    }

    /// Starts a new query. What the store holds stays counted.
    pub(crate) fn renew(&mut self) {
        *self = Self {
            source_bytes: self.source_bytes,
            memory: self.memory,
            ..Self::new(self.limits.clone())
        };
    }

    pub(super) fn source_bytes_left(&self) -> usize {
        self.source_bytes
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
    pub(crate) fn spent(&mut self, steps: usize) {
        self.steps = self.steps.saturating_sub(steps as u64);
    }

    pub(super) fn scan(&mut self, bytes: usize) -> Eval<()> {
        self.spend(bytes / BYTES_PER_STEP)
    }

    /// Call this before making room for `count` values of `T`.
    #[inline]
    pub(super) fn allocate<T>(&mut self, count: usize) -> Eval<()> {
        let bytes = count.saturating_mul(size_of::<T>());
        take(&mut self.memory, bytes, &self.limits, Limit::Memory)?;
        self.scan(bytes)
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
    #[inline]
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
        let result = if self.budget.depth.is_multiple_of(LEVELS_PER_STACK_CHECK) && stack::is_low()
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
        self.budget.spent(SEGMENT_STEPS);
        self.budget.segments += 1;
        let opened = self.budget.segments;
        let result = stack::on_new_segment(|| work(self));
        if self.budget.segments > opened {
            self.budget.spent(FULL_SEGMENT_STEPS);
        }
        result
    }
}
