//! `APP_PORT=81` beside `port : private = 80` changes nothing, unless an expression reads `port`.
//! Nor does `APP_DB=main` beside `APP_DB__PORT=81`.

use super::Findings;
use crate::collections::LeanMap;
use crate::de::{FieldAccesses, Mentions};
use crate::error::{Fault, Lint, code};
use crate::eval::{Key, KeyDeclaration, Store};
use crate::source::Span;

pub(super) fn check(store: &Store<'_>, findings: &mut Findings) {
    for (undone, winner) in store.undone_variables() {
        let fault = Fault::data(undone, "this has no effect: another variable sets the same key")
            .related(winner, "this one wins")
            .help("unset one of them");
        findings.add(store, Lint::UnusedOverride, [fault]);
    }
    check_private_keys(store, findings);
}

fn check_private_keys(store: &Store<'_>, findings: &mut Findings) {
    let supplied = store.declarations_in(|literal| store.is_in_override(literal));
    if !supplied.iter().any(|it| it.is_private) {
        return;
    }
    let mentions = Mentions::new(store, FieldAccesses::NotEvaluated);
    // An override of a template is in each of its instances. One that uses it is enough.
    let mut unread = LeanMap::new();
    for KeyDeclaration { key, member, is_private } in supplied {
        let verdict = unread.get_or_insert(member, Some(key));
        if !is_private || store.was_evaluated(key) || mentions.has(store, key) {
            *verdict = None;
        }
    }
    for (member, key) in unread {
        if let Some(key) = key
            && let Some(private) = private_declaration(store, key)
            // A variable has no line for a comment, so the private key takes it.
            && !findings.is_allowed(store, Lint::UnusedOverride, private)
        {
            let name = code(store.key_text(key));
            let message = format!("this has no effect: {name} is private, and nothing reads it");
            let fault = Fault::data(store.tree.members[member].key, message)
                .related(private, "the application does not get a private key")
                .help(format!("drop the override, or make {name} public or read it"));
            findings.add(store, Lint::UnusedOverride, [fault]);
        }
    }
}

fn private_declaration(store: &Store<'_>, key: Key) -> Option<Span> {
    store.key_members(key).map(|id| store.tree.members[id]).find(|it| it.private).map(|it| it.key)
}
