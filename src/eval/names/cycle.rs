//! Explains a value that needs itself.

use crate::error::{Fault, Hop, code, listing};
use crate::eval::Store;
use crate::source::Span;
use crate::spelling;

/// How many members of a cycle are pointed to.
const MOST_SHOWN: usize = 5;

impl Store<'_> {
    /// `open` arose where a busy key was read again. It has now come back to that key, so its trace
    /// lists the members of the cycle.
    #[cold]
    pub(in crate::eval) fn cycle(&self, open: &Fault) -> Fault {
        let mut members = open.trace().outermost_first();
        // Starting at the first in the text, a cycle reads the same wherever it was entered.
        let first = (0..members.len()).min_by_key(|&index| members[index].at).unwrap_or(0);
        members.rotate_left(first);
        let Some(&head) = members.first() else { return open.clone() };

        let name = |hop: &Hop| code(self.sources.text(hop.name));
        let needs = |index: usize| format!("needs {}", name(&members[(index + 1) % members.len()]));
        let route = listing(members.iter().chain([&head]).map(name), " -> ");
        let message = format!("{} needs its own value: {route}", name(&head));
        let mut fault = Fault::eval(head.at, message).label(needs(0));
        for (index, hop) in members.iter().enumerate().take(MOST_SHOWN).skip(1) {
            fault = fault.related(hop.at, needs(index));
        }
        if members.len() == 1 { self.with_help_for_own_name(fault, head, open.span) } else { fault }
    }

    /// For `port = port + 1`, where `read_at` is the second `port`.
    fn with_help_for_own_name(&self, fault: Fault, member: Hop, read_at: Option<Span>) -> Fault {
        let name = self.sources.text(member.name);
        let key = spelling::key(name);
        let use_base = |path: &str| {
            format!("to use the value that this one overrides, write `base.{path}{key}`")
        };
        let path = self.dotted_path_before(member.at);
        if path.ends_with('.') {
            return fault.help(use_base(path));
        }
        if read_at.is_none_or(|at| self.sources.text(at) != name) {
            return fault;
        }
        fault
            .note("inside a tuple, a name means the tuple's own key")
            .help(format!("to copy the key of an enclosing tuple, write `inherit {key};`"))
            .help(use_base(""))
    }

    /// The `a.b.` before the last step of the dotted key `a.b.c`.
    pub(super) fn dotted_path_before(&self, last_step: Span) -> &str {
        let (before, _) = self.sources.line_beside(last_step);
        before.rsplit([' ', '\t', ';', '{']).next().unwrap_or_default()
    }
}
