//! Explains a value that needs itself.

use crate::error::{Fault, Hop, Symptom, code, code_listing};
use crate::eval::Store;
use crate::source::Span;

/// How many members of a cycle are pointed to.
const MOST_SHOWN: usize = 5;

impl Store<'_> {
    /// `open` arose where a busy key was read again. It has now come back to that key, so its trace
    /// lists the members of the cycle.
    #[cold]
    pub(in crate::eval) fn cycle(&self, open: &Fault) -> Fault {
        let mut members = open.trace().outermost_first();
        // Starting at the first in the text, a cycle reads the same wherever it was entered.
        let mut first = 0;
        for (index, hop) in members.iter().enumerate() {
            if hop.at < members[first].at {
                first = index;
            }
        }
        members.rotate_left(first);
        let Some(&head) = members.first() else { return open.clone() };

        let name = |hop: &Hop| code(self.sources.text(hop.name));
        let needs = |index: usize| format!("needs {}", name(&members[(index + 1) % members.len()]));
        let mut route = Vec::new();
        for hop in &members {
            route.push(self.sources.text(hop.name));
        }
        route.push(self.sources.text(head.name));
        let route = code_listing(&route, " -> ");
        let message = format!("{} needs its own value: {route}", name(&head));
        let mut fault = Fault::eval(head.at, message).label(needs(0));
        for (index, hop) in members.iter().enumerate().take(MOST_SHOWN).skip(1) {
            fault = fault.related(hop.at, needs(index));
        }
        if members.len() > 1 {
            return fault;
        }
        let is_read_by_name = |at: Span| self.sources.text(at) == self.sources.text(head.name);
        if open.span.is_some_and(is_read_by_name) {
            fault = fault.note("inside a tuple, a name means the tuple's own key");
        }
        fault.showing(Symptom::OwnValue)
    }
}
