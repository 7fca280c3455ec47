//! In `T { url = fmt '{port}' }`, `port` is not the key of `T`.

use super::undecided;
use crate::arena::Id;
use crate::collections::{LeanMap, sort_by_key};
use crate::error::{Fault, code};
use crate::eval::{Composition, Eval, Store};
use crate::source::Span;
use crate::spelling;
use crate::syntax::{Declaration, Enclosure, Literal, Name, NameUse, Role};

/// For each tuple literal, the names in it that mean a key outside it.
#[derive(Default)]
pub(super) struct OuterNames {
    by_literal: LeanMap<Id<Literal>, LeanMap<Name, OuterName>>,
}

struct OuterName {
    /// The key that the name means.
    declared: Span,
    uses: Vec<Span>,
}

impl OuterNames {
    pub(super) fn record(&mut self, store: &Store<'_>, used: &NameUse<'_>) {
        let Some(Declaration::Member(declaring_literal, member)) = used.declaration else { return };
        if !matches!(used.role, Role::Value | Role::Placeholder) || is_passed_on(store, used) {
            return;
        }
        let member = &store.tree.members[member];
        for enclosure in used.context.enclosures() {
            let Enclosure::Tuple { literal, .. } = enclosure else { continue };
            if literal == declaring_literal {
                break;
            }
            let names = self.by_literal.get_or_default(literal);
            let unused = OuterName { declared: member.key, uses: Vec::new() };
            names.get_or_insert(member.name, unused).uses.push(used.span);
        }
    }

    pub(super) fn check(
        mut self,
        store: &mut Store<'_>,
        compositions: &[Composition],
    ) -> Vec<Fault> {
        let mut faults = Vec::new();
        for &composition in compositions {
            let Some(names) = self.by_literal.get_mut(&composition.literal) else { continue };
            for name in names_to_try(store, composition, names) {
                let Some(outer) = names.get(&name) else { continue };
                match hidden_key(store, composition, name, outer.declared) {
                    Ok(None) => continue,
                    Ok(Some(own)) => {
                        for &at in &outer.uses {
                            faults.push(fault_for(store, name, at, outer.declared, own));
                        }
                    }
                    Err(fault) => {
                        // A value that fails is an error of its own, wherever it is needed.
                        let Some(limit) = fault.limit else { continue };
                        let key = code(&spelling::key(store.name_text(name)));
                        let question = format!("the outer {key} differs from this tuple's own");
                        for &at in &outer.uses {
                            faults.push(undecided(store, at, &question, limit));
                        }
                    }
                }
                // Once is enough, if the literal is composed onto several tuples.
                names.remove(&name);
            }
        }
        faults
    }
}

/// Whether the use is the last `port` of `db.port = port`, which says which is which.
fn is_passed_on(store: &Store<'_>, used: &NameUse<'_>) -> bool {
    let (before, _) = store.sources.line_beside(used.span);
    let Some(key) = before.trim_end().strip_suffix('=') else { return false };
    key.trim_end().strip_suffix(used.text).is_some_and(|path| path.ends_with('.'))
}

/// Only a name that is both an outer name and a key matters, so the shorter list will do.
fn names_to_try(
    store: &Store<'_>,
    composition: Composition,
    outer_names: &LeanMap<Name, OuterName>,
) -> Vec<Name> {
    let keys = store.member_names(composition.tuple);
    let mut names: Vec<Name> = if keys.len() < outer_names.len() {
        keys.collect()
    } else {
        outer_names.keys().copied().collect()
    };
    // In a fixed order, so that a limit is reached at the same place each time.
    sort_by_key(&mut names, |name| name.index());
    names.dedup();
    names
}

/// Where the tuple's own key `name` is declared, if the outer key has another value.
fn hidden_key(
    store: &mut Store<'_>,
    composition: Composition,
    name: Name,
    outer: Span,
) -> Eval<Option<Span>> {
    let Some(own) = store.declared_below(composition, name)? else { return Ok(None) };
    // A template that uses itself passes its own keys on.
    if own == outer {
        return Ok(None);
    }
    Ok(store.name_differs_from_key(composition, name, own)?.then_some(own))
}

fn fault_for(store: &Store<'_>, name: Name, at: Span, outer: Span, own: Span) -> Fault {
    let key = spelling::key(store.name_text(name));
    Fault::data(at, format!("{} is the outer key, and not this tuple's own", code(&key)))
        .related(outer, "this one is read")
        .related(own, "not this one")
        .help(format!("to read the tuple's own, write `self.{key}`, or declare it: `{key};`"))
        .fix(at.part(0..0), format!("Read `self.{key}`"), "self.")
}
