//! Names that nothing declares, also in code that never ran.

use crate::collections::LeanSet;
use crate::error::{Error, Fault, Limit};
use crate::eval::{NameContext, Store, SuggestionBudget};
use crate::source::Location;
use crate::spelling;
use crate::syntax::{NameUse, Parsed, Use, for_each_use};

/// Wording one error, in steps.
const ERROR_STEPS: u64 = 2_000;

/// Those of all files that were read, except at the places that are `reported` already. If there
/// are more than the limit on steps has room for, the last error is that limit.
pub(super) fn unknown_names(store: &Store<'_>, reported: &LeanSet<Location>) -> Vec<Error> {
    let limits = &store.budget.limits;
    let most_errors = usize::try_from(limits.steps / ERROR_STEPS).unwrap_or(usize::MAX);
    let mut suggestions = SuggestionBudget::new(limits);
    let mut errors = Vec::new();
    for file in &store.files {
        // A syntax error may have swallowed the declaration of any of these.
        let skipped = skipped_words(store, file);
        for_each_use(&store.tree, &store.sources, file.root, &mut |found| {
            let Use::Name(name) = found else { return };
            if errors.len() > most_errors
                || name.declaration.is_some()
                || name.context.is_broken
                || skipped.contains(name.text)
                || store.is_global(name.text)
                || store.sources.location(name.span).is_some_and(|at| reported.contains(&at))
            {
                return;
            }
            let fault = if errors.len() < most_errors {
                unknown_name(store, &name, &mut suggestions)
            } else {
                limits.exceeded(Limit::Steps).at(name.span)
            };
            let mut path = String::new();
            for &key in name.context.within {
                spelling::push_key(&mut path, store.name_text(key));
            }
            errors.push(fault.into_error(&store.sources, path));
        });
    }
    errors
}

/// The words in the parts of `file` that did not parse.
fn skipped_words<'a>(store: &'a Store<'_>, file: &Parsed) -> LeanSet<&'a str> {
    let mut words = LeanSet::new();
    for &span in &file.skipped {
        words.extend(store.sources.text(span).split(|it| !spelling::continues_word(it)));
    }
    words
}

fn unknown_name(
    store: &Store<'_>,
    name: &NameUse<'_>,
    suggestions: &mut SuggestionBudget,
) -> Fault {
    if suggestions.is_spent() {
        return store.unknown_name_without_help(name.text, name.span, name.role);
    }
    let in_scope = store.tree.visible_names(&mut name.context.enclosures());
    suggestions.record(in_scope.len());
    let context = NameContext { role: name.role, in_scope, in_other_layer: None };
    store.unknown_name(name.text, name.span, &context)
}
