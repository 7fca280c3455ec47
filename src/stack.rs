//! Recursion that does not depend on the size of the caller's stack.

/// How much stack any code between two checks may use, a host function or a visitor included.
const RESERVE: usize = 128 * 1024;
const SEGMENT: usize = 4 * 1024 * 1024;

/// How little stack is left when evaluation moves to a new segment.
///
/// A loop that runs right at a fixed boundary would map a segment in every iteration. So the
/// boundary starts early, and moves towards the end of the stack each time that it is crossed,
/// until such a loop fits before it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Boundary {
    crossings: usize,
}

impl Boundary {
    const EARLIEST: usize = 3 * RESERVE;
    const SHIFT_PER_CROSSING: usize = 512;

    /// Always false on a target that does not tell the size of its stack, and has no other.
    #[inline]
    pub(crate) fn is_reached(&mut self) -> bool {
        let Some(remaining) = stacker::remaining_stack() else { return false };
        if remaining >= Self::EARLIEST + RESERVE {
            self.crossings = 0;
            return false;
        }
        remaining
            < Self::EARLIEST.saturating_sub(self.crossings * Self::SHIFT_PER_CROSSING).max(RESERVE)
    }

    pub(crate) fn crossed(self) -> Self {
        Self { crossings: (self.crossings + 1).min(Self::EARLIEST / Self::SHIFT_PER_CROSSING) }
    }
}

pub(crate) fn on_new_segment<R>(work: impl FnOnce() -> R) -> R {
    with_stack(SEGMENT, work)
}

/// Runs `work` on a new stack of `size` bytes.
pub(crate) fn with_stack<R>(size: usize, work: impl FnOnce() -> R) -> R {
    through_dyn(work, |work| grow(size, work))
}

/// Runs one level of a recursion.
pub(crate) fn descend<R>(work: impl FnOnce() -> R) -> R {
    through_dyn(work, |work| maybe_grow(RESERVE, work))
}

/// Runs a whole job. Starting with room to spare keeps a small thread from mapping
/// and unmapping a segment for every value.
pub(crate) fn with_room<R>(work: impl FnOnce() -> R) -> R {
    through_dyn(work, |work| maybe_grow(4 * RESERVE, work))
}

/// Has `run` call `work`. Given `work` itself, `stacker` would compile it twice: once for the old
/// stack and once for a new segment.
#[expect(clippy::expect_used, reason = "each `run` above calls its argument")]
#[inline]
fn through_dyn<R>(work: impl FnOnce() -> R, run: impl FnOnce(&mut dyn FnMut())) -> R {
    let mut work = Some(work);
    let mut result = None;
    run(&mut || result = work.take().map(|work| work()));
    result.expect("the work has run")
}

#[inline(never)]
fn grow(size: usize, work: &mut dyn FnMut()) {
    stacker::grow(size, work);
}

#[inline(never)]
fn maybe_grow(reserve: usize, work: &mut dyn FnMut()) {
    stacker::maybe_grow(reserve, SEGMENT, work);
}
