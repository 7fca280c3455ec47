//! What comes into a load: files, and the application's values and functions.

mod data;
mod host;
mod include;

use std::collections::BTreeMap;

pub(crate) use host::{Host, HostFunction};
use include::Includes;
pub(crate) use include::Root;

use super::Item;
use crate::arena::Arena;
use crate::syntax::Name;

#[derive(Default)]
pub(super) struct Outside {
    includes: Includes,
    values: BTreeMap<String, Item>,
    functions: Arena<(Name, HostFunction)>,
}
