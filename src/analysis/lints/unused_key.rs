//! A key that neither the application nor an expression reads.

use super::allow::Allowances;
use super::findings::{MOST_WARNINGS, noting_the_rest};
use crate::de::Unused;
use crate::error::{Fault, Lint, LintLevel, Warning};
use crate::eval::Store;

/// Leaves out the keys that are allowed, and those that one of `others` calls misspelt.
pub(crate) fn unused_keys(
    store: &mut Store<'_>,
    unused: &[Unused],
    others: &[Warning],
) -> Vec<Warning> {
    let level = store.lint_levels().of(Lint::UnusedKey);
    if level == LintLevel::Allow {
        return Vec::new();
    }
    // A warning that is only reported cannot stand for one that is denied.
    let others = if store.lint_levels().of(Lint::MisspeltOverride) < level { &[] } else { others };
    let mut allowances = Allowances::default();
    let mut keys = Vec::new();
    for key in unused {
        let calls_it_misspelt = |other: &Warning| {
            other.lint() == Lint::MisspeltOverride && other.location() == key.location()
        };
        if !others.iter().any(calls_it_misspelt)
            && !allowances.allows(store, Lint::UnusedKey, key.key)
        {
            keys.push(key);
        }
    }
    let mut warnings = Vec::new();
    for (index, key) in keys.iter().take(MOST_WARNINGS).enumerate() {
        let fault = noting_the_rest(fault_for(key), index, keys.len());
        warnings.push(Warning::new(Lint::UnusedKey, store.error(fault, key.path().into())));
    }
    warnings
}

fn fault_for(unused: &Unused) -> Fault {
    let fault = Fault::data(unused.key, "unused key")
        .label("neither the application nor an expression reads this");
    match unused.suggestion() {
        Some(field) => fault.suggest(unused.key, Some(field)),
        None => fault.help("remove it, or mark it `private`"),
    }
}
