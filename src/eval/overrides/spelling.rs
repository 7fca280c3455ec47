//! A variable's name has no case and no `-`, so it matches keys, fields and variants loosely.

use super::change::{Author, Batch, Change, Leaf, ScopedChange};
use crate::arena::Id;
use crate::collections::LeanMap;
use crate::error::{Fault, code};
use crate::eval::tuples::Layer;
use crate::eval::{Eval, Store, Tuple};
use crate::source::Span;
use crate::spelling::folded;
use crate::syntax::{Literal, Name, Selector};

/// Folding and hashing one name, in steps.
const NAME_STEPS: usize = 4;

/// Whether the names are the same but for case, `-` and `_`.
pub(crate) fn matches_loosely(a: &str, b: &str) -> bool {
    folded(a) == folded(b)
}

pub(crate) enum Match<T> {
    None,
    One(T),
    Several(Vec<T>),
}

impl<T> Match<T> {
    pub(crate) fn into_one(self) -> Option<T> {
        match self {
            Self::One(only) => Some(only),
            Self::None | Self::Several(_) => None,
        }
    }
}

/// Which of `candidates` part of a variable's name stands for. An exact match wins, the one in
/// lower case first: `Server` and `server` are often a template and its instance.
pub(crate) fn best_match<'a, T: Copy>(
    part: &str,
    candidates: &[T],
    text: impl Fn(T) -> &'a str,
) -> Match<T> {
    let (lower, wanted) = (part.to_lowercase(), folded(part));
    let (mut loose, mut exact) = (Vec::new(), None);
    for &candidate in candidates {
        let name = text(candidate);
        if folded(name) != wanted {
            continue;
        }
        if name == lower {
            return Match::One(candidate);
        }
        if name == part && exact.is_none() {
            exact = Some(candidate);
        }
        loose.push(candidate);
    }
    if let Some(exact) = exact {
        return Match::One(exact);
    }
    match loose[..] {
        [] => Match::None,
        [only] => Match::One(only),
        _ => Match::Several(loose),
    }
}

/// The [`best_match`] among fields or variants.
pub(crate) fn best_name<'a>(part: &str, names: &[&'a str]) -> Match<&'a str> {
    best_match(part, names, |name| name)
}

#[derive(Clone, Copy)]
struct KnownKey {
    name: Name,
    place: Span,
    /// The variables that made the name up, if that is how it came about.
    invented_by: Option<Batch>,
}

/// Keys by their [`folded`] names.
#[derive(Default)]
struct FoldedNames(LeanMap<String, Vec<KnownKey>>);

impl FoldedNames {
    fn add(&mut self, store: &mut Store<'_>, known: KnownKey) -> Eval<()> {
        store.budget.spend(NAME_STEPS)?;
        let alike = self.0.get_or_default(folded(store.name_text(known.name)));
        if alike.iter().all(|it| it.name != known.name) {
            alike.push(known);
        }
        Ok(())
    }

    fn add_literal(&mut self, store: &mut Store<'_>, literal: Id<Literal>) -> Eval<()> {
        for id in store.tree.literals[literal].members.ids() {
            let invented_by = match store.overrides.changes.get(id) {
                Some(Change { invents_key: true, author: Author::Variable(batch), .. }) => {
                    Some(batch)
                }
                _ => None,
            };
            let member = store.tree.members[id];
            self.add(store, KnownKey { name: member.name, place: member.key, invented_by })?;
        }
        Ok(())
    }

    fn add_tuple(&mut self, store: &mut Store<'_>, tuple: Id<Tuple>) -> Eval<()> {
        let mut layers = Vec::new();
        store.push_layers(tuple, &mut layers)?;
        for layer in layers {
            self.add_literal(store, layer.literal)?;
        }
        Ok(())
    }
}

/// The keys that the variables for one tuple can mean, in the order in which they are tried.
pub(super) struct KeyMatcher {
    /// Those of the layers below the variable.
    earlier: FoldedNames,
    /// How many layers `earlier` has seen.
    layers: usize,
    /// Those that the tuple's schemas declare.
    schemas: FoldedNames,
    /// Those of the other overrides, so that a later one replaces a variable's value, and does not
    /// stand beside it in another spelling.
    later: FoldedNames,
}

impl KeyMatcher {
    pub(super) fn new(
        store: &mut Store<'_>,
        types: &[Id<Tuple>],
        run: &[ScopedChange],
    ) -> Eval<Self> {
        let (mut schemas, mut later) = (FoldedNames::default(), FoldedNames::default());
        for &schema in types {
            schemas.add_tuple(store, schema)?;
        }
        for ScopedChange { change, .. } in run {
            let step = change.steps.first().map(|step| store.tree.steps[step].selector);
            match (step, change.leaf) {
                _ if matches!(change.author, Author::Variable(_)) => {}
                (Some(Selector::Key(name)), _) => {
                    later.add(store, KnownKey { name, place: change.origin, invented_by: None })?;
                }
                (None, Leaf::Merging(literal)) => later.add_literal(store, literal)?,
                (None, Leaf::Layers(tuple)) => later.add_tuple(store, tuple)?,
                _ => {}
            }
        }
        Ok(Self { earlier: FoldedNames::default(), layers: 0, schemas, later })
    }

    /// The key that `part` stands for on top of `layers`, and whether it is made up.
    pub(super) fn key(
        &mut self,
        store: &mut Store<'_>,
        part: Name,
        batch: Batch,
        layers: &[Layer],
        at: Span,
    ) -> Eval<(Name, bool)> {
        for layer in &layers[self.layers..] {
            self.earlier.add_literal(store, layer.literal)?;
        }
        self.layers = layers.len();
        let part = store.name_text(part);
        let (lower, key) = (part.to_lowercase(), folded(part));
        for names in [&self.earlier, &self.schemas, &self.later] {
            let mut alike = Vec::new();
            for &known in names.0.get(&key).map_or(&[][..], Vec::as_slice) {
                // The variables `A_B` and `AB` of one batch make two keys, and do not match each other.
                if known.invented_by != Some(batch) || store.name_text(known.name) == lower {
                    alike.push(known);
                }
            }
            match best_match(part, &alike, |it| store.name_text(it.name)) {
                Match::One(known) => return Ok((known.name, known.invented_by.is_some())),
                Match::Several(all) => {
                    let a = code(store.name_text(all[0].name));
                    let b = code(store.name_text(all[1].name));
                    return Err(Fault::eval(at, format!("it could mean the key {a} or {b}"))
                        .related(all[0].place, "this one")
                        .related(all[1].place, "or this one"));
                }
                Match::None => {}
            }
        }
        Ok((store.intern(&lower), true))
    }
}
