//! Recursion that does not depend on the size of the caller's stack.

/// What any code between two checks may use, a host function or a visitor included.
const RESERVE: usize = 128 * 1024;
const SEGMENT: usize = 4 * 1024 * 1024;

pub(crate) fn is_low() -> bool {
    stacker::remaining_stack().is_none_or(|remaining| remaining < RESERVE)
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
