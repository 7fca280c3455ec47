//! Functions on numbers.

use super::Call;
use crate::eval::operators::{calculate, exact_int, too_large};
use crate::eval::{Eval, Item, Number, Store, Val};
use crate::syntax::Arithmetic;

pub(super) fn range(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Val> {
    let int = |index: usize| call.int(store, call.arguments[index]);
    let (start, stop, step) = match call.arguments.len() {
        1 => (0, int(0)?, 1),
        2 => (int(0)?, int(1)?, 1),
        _ => (int(0)?, int(1)?, int(2)?),
    };
    if step == 0 {
        return Err(call.fail("cannot take a step of 0"));
    }
    let moves_towards_stop = (stop > start) == (step > 0);
    let count =
        if moves_towards_stop { stop.abs_diff(start).div_ceil(step.unsigned_abs()) } else { 0 };
    let count = usize::try_from(count).unwrap_or(usize::MAX);
    store.budget.allocate::<Item>(count)?;
    store.items.reserve(count);
    let first = store.items.next_id();
    for index in 0..count {
        // The product may wrap, but the sum lies between `start` and `stop`.
        let number = start.wrapping_add(step.wrapping_mul(index as i128));
        store.items.push(Val::int(number).at(call.at));
    }
    Ok(Val::List(store.items.since(first)))
}

pub(super) fn sum(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Val> {
    let elements = call.elements(store)?;
    let mut total = Number::Int(0);
    for &item in &store.items[elements] {
        total = calculate(Arithmetic::Add, total, call.number(store, item)?)?;
    }
    Ok(total.into())
}

pub(super) fn sqrt(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Val> {
    match call.number(store, call.arguments[0])?.to_f64() {
        negative if negative < 0.0 => {
            Err(call.wrong_argument(call.arguments[0], "a number that is not negative"))
        }
        value => Ok(Val::float(value.sqrt())),
    }
}

pub(super) fn abs(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Val> {
    match call.number(store, call.arguments[0])? {
        Number::Int(value) => value.checked_abs().map(Val::int).ok_or_else(too_large),
        Number::Float(value) => Ok(Val::float(value.abs())),
    }
}

pub(super) fn floor(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Val> {
    to_int(store, call, f64::floor)
}

pub(super) fn ceil(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Val> {
    to_int(store, call, f64::ceil)
}

pub(super) fn round(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Val> {
    to_int(store, call, f64::round)
}

fn to_int(store: &Store<'_>, call: &Call<'_>, rounding: fn(f64) -> f64) -> Eval<Val> {
    match call.number(store, call.arguments[0])? {
        Number::Int(value) => Ok(Val::int(value)),
        Number::Float(value) => exact_int(rounding(value))
            .map(Val::int)
            .ok_or_else(|| call.wrong_argument(call.arguments[0], "a number that fits an int")),
    }
}
