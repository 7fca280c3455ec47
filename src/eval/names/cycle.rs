//! Explains a value that needs itself.

use crate::error::{Fault, Hop, code, listing};
use crate::eval::Store;
use crate::spelling;

impl Store<'_> {
    /// `open` has unwound to the member that closes its cycle.
    #[cold]
    pub(in crate::eval) fn cycle(&self, open: &Fault) -> Fault {
        let mut members = open.trace().outermost_first();
        // The same cycle reads the same wherever it was entered.
        let first = (0..members.len()).min_by_key(|&index| members[index].at).unwrap_or(0);
        members.rotate_left(first);
        let Some(&head) = members.first() else { return open.clone() };
        let name = |hop: &Hop| code(self.sources.text(hop.name));
        let route = listing(members.iter().chain([&head]).map(name), " -> ");
        let mut fault =
            Fault::eval(head.at, format!("{} needs its own value: {route}", name(&head)));

        let needs = |index: usize| format!("needs {}", name(&members[(index + 1) % members.len()]));
        fault = fault.label(needs(0));
        for (index, hop) in members.iter().enumerate().skip(1).take(4) {
            fault = fault.related(hop.at, needs(index));
        }
        let (before, _) = self.sources.line_beside(head.at);
        if members.len() == 1 && before.ends_with('.') {
            let path = before.rsplit([' ', '\t', ';', '{']).next().unwrap_or_default();
            let key = spelling::key(self.sources.text(head.name));
            return fault.help(format!(
                "to use the value that this one overrides, write `base.{path}{key}`"
            ));
        }
        if members.len() == 1
            && open.span.is_some_and(|it| self.sources.text(it) == self.sources.text(head.name))
        {
            let key = spelling::key(self.sources.text(head.name));
            fault = fault
                .note("inside a tuple, a name means the tuple's own key")
                .help(format!("to copy the key of an enclosing tuple, write `inherit {key};`"))
                .help(format!("to use the value that this one overrides, write `base.{key}`"));
        }
        fault
    }
}
