//! In `T { url = fmt '{port}' }`, `port` is not the key of `T`.

use std::collections::HashMap;

use crate::arena::Id;
use crate::error::{Fault, code};
use crate::eval::{Composition, Store};
use crate::source::Span;
use crate::spelling;
use crate::syntax::{Declaration, Enclosure, Literal, Member, Name, NameUse, Role};

/// For each literal, the names in it that mean a key outside it.
#[derive(Default)]
pub(super) struct Outsiders(HashMap<Id<Literal>, Vec<Outsider>>);

/// A name, where it is used, and what it means there.
type Outsider = (Name, Span, Id<Member>);

impl Outsiders {
    pub(super) fn note(&mut self, store: &Store<'_>, used: &NameUse<'_>) {
        let (Some(Declaration::Member(home, member)), Role::Value | Role::Placeholder) =
            (used.declaration, used.role)
        else {
            return;
        };
        let literals = used.context.enclosures().filter_map(|it| match it {
            Enclosure::Tuple { literal, .. } => Some(literal),
            Enclosure::Variable(_) => None,
        });
        // `db.port = port` says which is which.
        let (before, _) = store.sources.line_beside(used.span);
        if before
            .trim_end()
            .strip_suffix('=')
            .is_some_and(|it| it.trim_end().ends_with(&format!(".{}", used.text)))
        {
            return;
        }
        for literal in literals.take_while(|&it| it != home) {
            self.0.entry(literal).or_default().push((
                store.tree.members[member].name,
                used.span,
                member,
            ));
        }
    }

    pub(super) fn check(&self, store: &mut Store<'_>, compositions: &[Composition]) -> Vec<Fault> {
        let mut faults = Vec::new();
        for &composition in compositions {
            for &(name, at, outer) in self.0.get(&composition.literal).into_iter().flatten() {
                let outer = store.tree.members[outer].key;
                // A template that uses itself passes its own keys on.
                let inner = store.hidden_by_scope(composition, name).filter(|&it| it != outer);
                let Some(inner) = inner else { continue };
                let key = spelling::key(store.name_text(name));
                faults.push(
                    Fault::data(
                        at,
                        format!("{} is the outer key, and not this tuple's own", code(&key)),
                    )
                    .related(outer, "this one is read")
                    .related(inner, "not this one")
                    .help(format!(
                        "to read the tuple's own, write `self.{key}`, or declare it: `{key};`"
                    ))
                    .fix(at.part(0..0), format!("Read `self.{key}`"), "self."),
                );
            }
        }
        faults
    }
}
