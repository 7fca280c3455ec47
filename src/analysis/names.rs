//! Names that nothing declares, in code that ran or not.

use std::collections::HashSet;

use crate::error::{Error, Limit};
use crate::eval::{NameContext, Store};
use crate::source::Location;
use crate::spelling;
use crate::syntax::{Use, for_each_use};

/// Wording an error, and comparing one name for its suggestion, in steps.
const ERROR_STEPS: usize = 2_000;
const NAME_STEPS: usize = 4;

/// In all files that were read, except at `known` places.
pub(crate) fn unbound_names(store: &Store<'_>, known: &HashSet<Location>) -> Vec<Error> {
    let limits = &store.budget.limits;
    let (mut errors, mut steps_left) = (Vec::new(), Some(limits.steps));
    for file in &store.files {
        // A syntax error may have swallowed the declaration.
        let skipped = file.skipped.iter().map(|&span| store.sources.text(span));
        let lost: HashSet<&str> =
            skipped.flat_map(|it| it.split(|it| !spelling::continues_word(it))).collect();
        for_each_use(&store.tree, &store.sources, file.root, &mut |found| {
            let (Use::Name(name), Some(steps)) = (found, steps_left) else { return };
            if name.declaration.is_some()
                || name.context.is_broken
                || lost.contains(name.text)
                || store.is_global(name.text)
                || store.sources.location(name.span).is_some_and(|it| known.contains(&it))
            {
                return;
            }
            let in_scope: Vec<_> =
                store.tree.visible(name.context.enclosures()).map(|(it, _)| it).collect();
            steps_left = steps.checked_sub((ERROR_STEPS + in_scope.len() * NAME_STEPS) as u64);
            let around = NameContext { role: name.role, in_scope, in_other_layer: None };
            let fault = match steps_left {
                Some(_) => store.unknown_name(name.text, name.span, &around),
                None => limits.exceeded(Limit::Steps).at(name.span),
            };
            let mut path = String::new();
            name.context
                .within
                .iter()
                .for_each(|&key| spelling::push_key(&mut path, store.name_text(key)));
            errors.push(fault.into_error(&store.sources, path));
        });
    }
    errors
}
