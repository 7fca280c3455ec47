//! What operators do to values. They keep no state.

mod apply;
mod arithmetic;
mod compare;
mod sequence;

pub(super) use apply::wrap_index;
use arithmetic::wrong_operands;
pub(super) use arithmetic::{calculate, too_large};
pub(super) use compare::exact_int;
