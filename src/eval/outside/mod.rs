//! What comes into a load: files, and the application's values and functions.

mod data;
mod host;
mod include;
mod suppliers;

pub(crate) use host::{Host, HostFunction};
use include::Includes;
pub(crate) use include::Root;

use super::Item;
use crate::arena::Arena;
use crate::collections::{LeanMap, LeanSet};
use crate::source::Span;
use crate::syntax::Name;

/// How messages name the call that has bound a value.
const BIND: &str = "Options::bind";

#[derive(Default)]
pub(super) struct Outside {
    /// The whole text of each.
    overlays: LeanSet<Span>,
    includes: Includes,
    values: LeanMap<String, Item>,
    functions: Arena<(Name, HostFunction)>,
}
