//! Functions on lists and tuples.

use std::cmp::Ordering;
use std::ops::Range;

use super::Call;
use crate::arena::Run;
use crate::eval::operators::wrap_index;
use crate::eval::{Eval, Item, Number, Reading, Store, Val};

pub(super) fn len(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Val> {
    let length = match call.arguments[0].val {
        Val::List(items) => items.len(),
        Val::Tuple(tuple) => store.all_keys(tuple)?.len(),
        Val::String(text) | Val::Loose(text) => {
            store.budget.scan(text.len())?;
            store.read_as(call.arguments[0].val, Reading::Text);
            store.sources.text(text).chars().count()
        }
        _ => return Err(call.wrong_argument(call.arguments[0], "a list, a string or a tuple")),
    };
    Ok(Val::int(length as i128))
}

pub(super) fn has(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Val> {
    let container = call.arguments[0];
    let wanted = call.arguments[1];
    Ok(Val::Bool(match (container.val, wanted.val.as_text()) {
        (Val::Tuple(tuple), Some(name)) => {
            store.find_span(tuple, name)?.is_some_and(|key| store.has_value(key))
        }
        (Val::Tuple(_), None) => false,
        (Val::List(items), _) => match store.number(wanted.val) {
            Some(Number::Int(index)) => wrap_index(index, items.len()).is_some(),
            _ => {
                return Err(call
                    .wrong_argument(wanted, "an int as the index of a list")
                    .help("to find an element, use `in`"));
            }
        },
        _ => return Err(call.wrong_argument(container, "a tuple or a list")),
    }))
}

pub(super) fn keys(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Val> {
    let keys = store.exported_keys(call.tuple(call.arguments[0])?)?;
    store.list_of_names(&keys).map(Val::List)
}

pub(super) fn values(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Val> {
    let keys = store.exported_keys(call.tuple(call.arguments[0])?)?;
    // Counted before the values are computed, since each level of a recursion holds such a list.
    store.budget.allocate::<Item>(keys.len())?;
    let values = store.read_all(&keys)?;
    Ok(Val::List(store.items.extend_from_slice(&values)))
}

pub(super) fn eager(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Val> {
    if let Val::Tuple(tuple) = call.arguments[0].val {
        store.validate(tuple)?;
        let mut keys = store.keys(tuple)?;
        while let Some(key) = store.next_key(&mut keys) {
            if !store.is_absent(key) {
                store.read(key)?;
            }
        }
    }
    Ok(call.arguments[0].val)
}

pub(super) fn compose_all(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Val> {
    let elements = call.elements(store)?;
    let mut tuples = Vec::new();
    for &element in &store.items[elements] {
        tuples.push(call.tuple(element)?);
    }
    Ok(store.compose(&tuples, call.at)?.val)
}

pub(super) fn flatten(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Val> {
    let lists = call.elements(store)?;
    let start = store.items.next_id();
    for id in lists.ids() {
        let items = call.list(store.items[id])?;
        store.budget.allocate::<Item>(items.len())?;
        store.items.repeat(items);
    }
    Ok(Val::List(store.items.since(start)))
}

pub(super) fn slice(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Val> {
    let whole = call.arguments[0];
    let start = call.int(store, call.arguments[1])?;
    let stop = match call.arguments.get(2) {
        Some(&stop) => call.int(store, stop)?,
        None => i128::MAX,
    };
    if let Val::List(items) = whole.val {
        let range = slice_range(start, stop, items.len());
        return Ok(Val::List(Run::new(items.start().plus(range.start), range.len())));
    }
    let text =
        store.text(whole.val).ok_or_else(|| call.wrong_argument(whole, "a list or a string"))?;
    store.budget.scan(text.len() * 8)?;
    let content = store.sources.text(text);
    let characters = slice_range(start, stop, content.chars().count());
    let offset =
        |position| content.char_indices().nth(position).map_or(content.len(), |(at, _)| at);
    Ok(Val::String(text.part(offset(characters.start)..offset(characters.end))))
}

/// A negative index counts from the end, and one that is out of range is at the nearer end.
fn slice_range(start: i128, stop: i128, length: usize) -> Range<usize> {
    let position = |index: i128| {
        let from_start = if index < 0 { index + length as i128 } else { index };
        from_start.clamp(0, length as i128) as usize
    };
    position(start)..position(stop).max(position(start))
}

fn order(store: &mut Store<'_>, call: &Call<'_>, a: Item, b: Item) -> Eval<Ordering> {
    store.budget.spend(1)?;
    store
        .order(a, b, call.at)?
        .ok_or_else(|| call.fail("cannot order a float that is not a number"))
}

/// A merge sort, because comparing can fail and the standard sorts cannot stop.
pub(super) fn sorted(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Val> {
    let elements = call.elements(store)?;
    store.budget.allocate::<[Item; 2]>(elements.len())?;
    let mut items = store.items[elements].to_vec();
    let mut merged = Vec::with_capacity(items.len());
    let mut width = 1;
    while width < items.len() {
        for pair in items.chunks(2 * width) {
            let (mut left, mut right) = pair.split_at(width.min(pair.len()));
            while let (Some(&a), Some(&b)) = (left.first(), right.first()) {
                let lesser = if order(store, call, a, b)?.is_le() { &mut left } else { &mut right };
                merged.push(lesser[0]);
                *lesser = &lesser[1..];
            }
            merged.extend(left.iter().chain(right));
        }
        std::mem::swap(&mut items, &mut merged);
        merged.clear();
        width *= 2;
    }
    Ok(Val::List(store.items.extend(items)))
}

pub(super) fn min(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Val> {
    extreme(store, call, Ordering::Less)
}

pub(super) fn max(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Val> {
    extreme(store, call, Ordering::Greater)
}

fn extreme(store: &mut Store<'_>, call: &Call<'_>, better: Ordering) -> Eval<Val> {
    let candidates = match call.arguments {
        &[only] => call.list(only)?,
        several => store.new_list(several)?,
    };
    let first = candidates.first().ok_or_else(|| call.fail("needs a list that is not empty"))?;
    let mut best = store.items[first];
    for id in candidates.ids().skip(1) {
        if order(store, call, store.items[id], best)? == better {
            best = store.items[id];
        }
    }
    Ok(best.val)
}
