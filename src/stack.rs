//! Recursion that does not depend on the size of the caller's stack.

/// What any code between two checks may use, a host function or a visitor included.
const RESERVE: usize = 128 * 1024;
const SEGMENT: usize = 4 * 1024 * 1024;

/// Where evaluation leaves one stack for a new segment.
///
/// A loop that runs right at a fixed boundary would map a segment in every turn. So the
/// boundary starts early, and gives way when it is crossed often.
#[derive(Clone, Copy, Default)]
pub(crate) struct Boundary {
    crossings: usize,
}

impl Boundary {
    const EARLIEST: usize = 3 * RESERVE;
    /// How far it gives way for each crossing.
    const YIELD: usize = 512;

    /// Never where the size of the stack is unknown, since there is then no other.
    #[inline]
    pub(crate) fn is_reached(&mut self) -> bool {
        let Some(remaining) = stacker::remaining_stack() else { return false };
        if remaining >= Self::EARLIEST + RESERVE {
            self.crossings = 0;
            return false;
        }
        remaining < Self::EARLIEST.saturating_sub(self.crossings * Self::YIELD).max(RESERVE)
    }

    pub(crate) fn crossed(self) -> Self {
        Self { crossings: (self.crossings + 1).min(Self::EARLIEST / Self::YIELD) }
    }
}

pub(crate) fn on_new_segment<R>(work: impl FnOnce() -> R) -> R {
    stacker::grow(SEGMENT, work)
}

/// Runs one level of a recursion.
pub(crate) fn descend<R>(work: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(RESERVE, SEGMENT, work)
}

/// Runs a whole job. Starting with room to spare keeps a small thread from mapping
/// and unmapping a segment for every value.
pub(crate) fn with_room<R>(work: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(4 * RESERVE, SEGMENT, work)
}
