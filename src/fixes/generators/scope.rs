//! What can be named at the place of a problem.

use crate::error::{ErrorKind, Symptom};
use crate::fixes::site::Site;
use crate::source::Span;
use crate::syntax::{Declaration, Name, Role, Use, for_each_use};

const MOST_VISIBLE: usize = 500;

/// A name that is unknown, or means something else than was meant: the key that reads it, or a
/// function, as `min` does in `pool.max = min + 1`.
pub(super) struct NameInScope {
    pub(super) text: String,
    /// Each place where the problem has it.
    pub(super) places: Vec<Span>,
    pub(super) role: Role,
    /// From the innermost.
    pub(super) visible: Vec<(Name, Declaration)>,
}

impl NameInScope {
    pub(super) fn at_problem(site: &Site<'_>) -> Option<Self> {
        let symptom = site.problem.symptom();
        if site.problem.kind() == ErrorKind::Syntax || symptom == Symptom::UnknownKey {
            return None;
        }
        let (store, problem) = (site.store, site.span());
        let mut found: Option<Self> = None;
        for_each_use(&store.tree, &store.sources, site.file.root, &mut |used| {
            let Use::Name(name) = used else { return };
            let is_own = name.context.within.last().map(|&key| store.name_text(key));
            let is_meant = match symptom {
                Symptom::OwnValue => problem.contains(name.span) && is_own == Some(name.text),
                _ if symptom.is_unknown_name() => problem == name.span,
                _ => {
                    found.is_none()
                        && name.declaration.is_none()
                        && site.places().contains(&site.range(name.span))
                        && site.is_declared_anywhere(name.text)
                }
            };
            if is_meant {
                let first = || Self {
                    text: name.text.into(),
                    places: Vec::new(),
                    role: name.role,
                    visible: store.tree.visible(&mut name.context.enclosures(), MOST_VISIBLE),
                };
                found.get_or_insert_with(first).places.push(name.span);
            }
        });
        found
    }
}
