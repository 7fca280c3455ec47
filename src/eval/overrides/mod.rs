//! Dotted keys, overlays, `set` and the environment. Each is one more layer, so that
//! whatever is derived from an overridden key follows it.
//!
//! All of them come down to a [`Change`](change::Change): a path, and what to put at its end. A change takes
//! one step when its key is read, and leaves the rest of its path in a new layer.

mod apply;
mod change;
mod environment;
mod loose;
mod merging;
mod readings;
mod spelling;
mod stack;
mod undone;

use change::Changes;
pub(crate) use environment::KEY_SEPARATOR;
pub(in crate::eval) use loose::JSON_HELP;
pub(crate) use loose::{guess, parse_bool, parse_loose_number, parse_number};
pub(in crate::eval) use merging::Merge;
use merging::Merges;
use readings::LooseTexts;
pub(crate) use readings::Reading;
pub(crate) use spelling::{Match, best_match, best_name, matches_loosely};
pub(crate) use stack::{LayerData, Override, TextSupplier};

use crate::arena::Id;
use crate::collections::LeanMap;
use crate::source::Span;
use crate::syntax::Member;

#[derive(Default)]
pub(super) struct Overrides {
    changes: Changes,
    pub(super) merges: Merges,
    texts: LooseTexts,
    /// Of the last variables that were read.
    last_prefix: Option<String>,
    /// Each variable whose text another of its batch has undone, and that other one.
    undone_variables: LeanMap<Span, Span>,
}

impl Overrides {
    #[inline]
    pub(super) fn is_change(&self, member: Id<Member>) -> bool {
        self.changes.has(member)
    }
}
