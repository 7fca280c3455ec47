//! The edits of a list or a set.
//!
//! An element has four positions: in the old value, in the new one, in the value that the file
//! loads as now, and in the file. They differ in a set, and where the old value is out of date.

use std::collections::HashSet;

use super::then;
use super::translate::{Place, Translator};
use crate::edit::compare::{Change, Detail, Doubt, Identity, Kind, Matching};
use crate::edit::{Action, Slot};
use crate::syntax::PathStep;
use crate::{Result, Value};

const CHANGED_SINCE: &str = "cannot tell which element is which, since the list is no longer as \
    in the old value; load it again";
const NOT_FOUND: &str = "cannot tell which of these elements has changed, since the type reads \
    them in another order and spelling";

/// Where the elements that the type has read are in the file.
struct FileOrder {
    positions: Vec<Option<usize>>,
    /// Whether each is in its own position.
    is_same: bool,
}

impl FileOrder {
    fn new(raw: &[Value], current: &[Value], kind: Kind) -> Self {
        let is_list_in_order = || {
            kind != Kind::Set
                && Matching::of_lists(raw, current, Identity::ByPlace).is_aligned(raw, current)
        };
        if raw == current || is_list_in_order() {
            return Self { positions: (0..raw.len()).map(Some).collect(), is_same: true };
        }
        let mut positions = Matching::of_lists(raw, current, Identity::ByContent).sources;
        // If only one is spelt in another way than the type writes it, it is the one left over.
        let found: HashSet<usize> = positions.iter().flatten().copied().collect();
        if raw.len() == current.len()
            && found.len() + 1 == raw.len()
            && let Some(open) = positions.iter_mut().find(|it| it.is_none())
        {
            *open = (0..raw.len()).find(|it| !found.contains(it));
        }
        let is_same = positions.iter().copied().eq((0..raw.len()).map(Some));
        Self { positions, is_same }
    }
}

impl Translator<'_, '_> {
    pub(super) fn elements(
        &mut self,
        change: &Change<'_>,
        changes: &[Change<'_>],
        matching: &Matching,
        place: &Place<'_>,
    ) -> Result<()> {
        let lists =
            [change.old.map(|it| it.value), Some(change.new.value), place.current, place.raw];
        let [old, new, current, raw] = lists.map(|it| it.and_then(Value::as_list).unwrap_or(&[]));
        let kind = change.new.kind();
        let order = FileOrder::new(raw, current, kind);
        let stays = matching.sources.iter().copied().eq((0..old.len()).map(Some));
        let is_as_old = self.is_same_list(old, &order, place);
        // To move twice would undo a swap.
        if !stays && change.is_in(place.current) && self.is_same_list(new, &order, place) {
            if is_as_old {
                return Err(self.file.error_at(&place.path, CHANGED_SINCE));
            }
            return Ok(());
        }
        let in_current = if is_as_old {
            (0..old.len()).map(Some).collect()
        } else if stays {
            certain_sources(&Matching::of_lists(current, old, Identity::ByPlace))
        } else {
            return Err(self.file.error_at(&place.path, CHANGED_SINCE));
        };
        let place_of = |from: usize, to: usize| {
            let in_current = in_current[from]?;
            let in_file = order.positions[in_current]?;
            Some(Place {
                path: then(&place.path, PathStep::Index(in_file)),
                new_path: then(&place.new_path, PathStep::Index(to)),
                field: place.field,
                raw: raw.get(in_file),
                current: current.get(in_current),
            })
        };
        self.doubts.add(&matching.doubts, |from| place_of(from, from));

        let mut copy = None;
        for (to, (change, &source)) in changes.iter().zip(&matching.sources).enumerate() {
            let Some(from) = source else {
                let path = then(&place.new_path, PathStep::Index(to));
                copy = copy.or_else(|| self.first_copy(change.new, place.field, &path));
                continue;
            };
            if !matches!(change.detail, Detail::Same) {
                let reason = if in_current[from].is_none() { CHANGED_SINCE } else { NOT_FOUND };
                let Some(inner) = place_of(from, to) else {
                    return Err(self.file.error_at(&place.path, reason));
                };
                self.translate(change, inner)?;
            }
        }
        if stays {
            return Ok(());
        }

        let kept: HashSet<usize> = matching.sources.iter().flatten().copied().collect();
        for from in (0..old.len()).filter(|it| !kept.contains(it)) {
            if let Some(departed) = place_of(from, from) {
                self.departures.add(&departed);
            }
        }
        let keeps_order = matching.sources.iter().flatten().is_sorted();
        let slots = if order.is_same && (kind != Kind::Set || keeps_order) {
            slots_in_new_order(new, matching)
        } else {
            let slots = slots_in_file_order(raw, &order, new, matching);
            slots.ok_or_else(|| self.file.error_at(&place.path, NOT_FOUND))?
        };
        let is_optional = self.file.may_be_derived(&place.path);
        let step = self.push(place, Action::Rearrange { slots, old: raw.into() });
        step.copy = step.copy.take().or(copy);
        step.is_optional = is_optional;
        Ok(())
    }

    /// Whether `given` has the elements that the file has now, in their order. Their values may
    /// differ, since those that are derived follow each update.
    fn is_same_list(&mut self, given: &[Value], order: &FileOrder, place: &Place<'_>) -> bool {
        let current = place.current.and_then(Value::as_list).unwrap_or_default();
        if given == current {
            return true;
        }
        let matching = Matching::of_lists(current, given, Identity::ByPlace);
        if !matching.is_aligned(current, given) {
            return false;
        }
        let sources = certain_sources(&matching);
        for (index, (given, current)) in given.iter().zip(current).enumerate() {
            let is_container = matches!(current, Value::List(_) | Value::Tuple(_));
            if given == current || (is_container && sources[index].is_some()) {
                continue;
            }
            let Some(in_file) = order.positions[index] else { return false };
            let path = then(&place.path, PathStep::Index(in_file));
            let is_derived = match current.as_tuple() {
                Some(map) => map.iter().all(|(key, value)| {
                    given.get(key) == Some(value)
                        || self.file.may_be_derived(&then(&path, PathStep::Key(key.clone())))
                }),
                None => self.file.may_be_derived(&path),
            };
            if !is_derived {
                return false;
            }
        }
        true
    }
}

/// Without the pairs that little speaks for.
fn certain_sources(matching: &Matching) -> Vec<Option<usize>> {
    let mut unknown = HashSet::new();
    for doubt in &matching.doubts {
        if let Doubt::Unknown(position) = doubt {
            unknown.insert(position);
        }
    }
    matching.sources.iter().map(|source| source.filter(|it| !unknown.contains(it))).collect()
}

fn slots_in_new_order(new: &[Value], matching: &Matching) -> Vec<Slot> {
    let slot = |(value, source): (&Value, &Option<usize>)| match *source {
        Some(from) => Slot::Old(from),
        None => Slot::New(value.clone()),
    };
    new.iter().zip(&matching.sources).map(slot).collect()
}

/// For a type that has an order of its own: what stays keeps its place, and what is new comes
/// last. `None` if an element that is to go cannot be found.
fn slots_in_file_order(
    raw: &[Value],
    order: &FileOrder,
    new: &[Value],
    matching: &Matching,
) -> Option<Vec<Slot>> {
    let kept: HashSet<usize> = matching.sources.iter().flatten().copied().collect();
    // By value, since the file may list an element of a set twice.
    let mut removed = HashSet::new();
    for (_, &position) in order.positions.iter().enumerate().filter(|(it, _)| !kept.contains(it)) {
        removed.insert(&raw[position?]);
    }
    let staying = (0..raw.len()).filter(|&it| !removed.contains(&raw[it]));
    let mut slots: Vec<Slot> = staying.map(Slot::Old).collect();
    for (value, source) in new.iter().zip(&matching.sources) {
        if source.is_none() {
            slots.push(Slot::New(value.clone()));
        }
    }
    Some(slots)
}
