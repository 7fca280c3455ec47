//! A hash map, a hash set and a sort that are compiled once, whatever they hold.
//!
//! The standard ones are compiled anew for each type, at 2 to 10 KB each, and the library without
//! features has some 70 such types. These work on positions in a vector, so little of them is
//! generic. Code that a plain load does not link, such as the features, uses the standard ones.

mod index;
mod map;
mod set;
mod sort;
#[cfg(test)]
mod tests;

pub(crate) use index::{HashIndex, KeyHash};
pub(crate) use map::LeanMap;
pub(crate) use set::LeanSet;
pub(crate) use sort::{sort_by, sort_by_key};
