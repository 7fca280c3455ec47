//! Truth, equality, order and membership.

use std::cmp::Ordering;

use crate::arena::{Id, Run};
use crate::error::Fault;
use crate::eval::{Eval, Item, Number, Reading, Store, Tuple, Val};
use crate::source::Span;
use crate::syntax::{Comparison, Packed};

impl Store<'_> {
    #[inline(never)]
    pub(in crate::eval) fn is_true(&self, val: Val) -> bool {
        match val {
            Val::Null => false,
            Val::Bool(value) => value,
            Val::Int(Packed(value)) => value != 0,
            Val::Float(Packed(value)) => value != 0.0,
            Val::String(text) => text.len() > 0,
            Val::Loose(text) => self.loose_is_true(text),
            Val::List(items) => !items.is_empty(),
            Val::Tuple(_) | Val::Function(_) | Val::Type(_) | Val::Union(_) => true,
        }
    }

    #[inline]
    pub(in crate::eval) fn compare(
        &mut self,
        comparison: Comparison,
        left: Item,
        right: Item,
        at: Span,
    ) -> Eval<bool> {
        let holds: fn(Ordering) -> bool = match comparison {
            Comparison::Equal => return self.equal(left, right),
            Comparison::NotEqual => return Ok(!self.equal(left, right)?),
            Comparison::In => return self.contains(right, left, at),
            Comparison::NotIn => return Ok(!self.contains(right, left, at)?),
            Comparison::Less => Ordering::is_lt,
            Comparison::LessOrEqual => Ordering::is_le,
            Comparison::Greater => Ordering::is_gt,
            Comparison::GreaterOrEqual => Ordering::is_ge,
        };
        Ok(self.order(left, right, at)?.is_some_and(holds))
    }

    #[inline]
    pub(in crate::eval) fn equal(&mut self, left: Item, right: Item) -> Eval<bool> {
        match (left.val, right.val) {
            (Val::Int(Packed(a)), Val::Int(Packed(b))) => Ok(a == b),
            _ => self.equal_in_general(left, right),
        }
    }

    fn equal_in_general(&mut self, left: Item, right: Item) -> Eval<bool> {
        Ok(match (left.val, right.val) {
            (Val::Null, Val::Null) => true,
            (Val::Bool(a), Val::Bool(b)) => a == b,
            (Val::String(a), Val::String(b)) => {
                self.budget.scan(a.len().min(b.len()))?;
                a.len() == b.len() && self.sources.text(a) == self.sources.text(b)
            }
            (Val::Loose(text), _) | (_, Val::Loose(text)) => {
                self.budget.scan(text.len())?;
                self.loosely_equal(left, right)?
            }
            (Val::List(a), Val::List(b)) | (Val::Union(a), Val::Union(b)) => {
                a.len() == b.len() && self.nested(left.origin, |store| store.lists_equal(a, b))?
            }
            (Val::Tuple(a), Val::Tuple(b)) => {
                self.identity(a) == self.identity(b)
                    || self.nested(left.origin, |store| store.tuples_equal(a, b))?
            }
            (Val::Function(a), Val::Function(b)) => a == b,
            (Val::Type(a), Val::Type(b)) => a == b,
            (a, b) => self.numbers(a, b).and_then(order_numbers) == Some(Ordering::Equal),
        })
    }

    fn lists_equal(&mut self, left: Run<Item>, right: Run<Item>) -> Eval<bool> {
        for (a, b) in left.ids().zip(right.ids()) {
            self.budget.spend(1)?;
            if !self.equal(self.items[a], self.items[b])? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn tuples_equal(&mut self, left: Id<Tuple>, right: Id<Tuple>) -> Eval<bool> {
        self.budget.spend(8)?;
        let keys = self.exported_keys(left)?;
        let mut pairs = Vec::with_capacity(keys.len());
        for key in keys {
            match self.find(right, self.key_name(key)).filter(|&it| self.is_exported(it)) {
                Some(other) => pairs.push((key, other)),
                None => return Ok(false),
            }
        }
        if pairs.len() != self.exported_keys(right)?.len() {
            return Ok(false);
        }
        for (a, b) in pairs {
            let (a, b) = (self.read(a)?, self.read(b)?);
            if !self.equal(a, b)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// `None` where a float is not a number.
    pub(in crate::eval) fn order(
        &mut self,
        left: Item,
        right: Item,
        at: Span,
    ) -> Eval<Option<Ordering>> {
        if let Some(numbers) = self.numbers(left.val, right.val) {
            return Ok(order_numbers(numbers));
        }
        match (left.val, right.val) {
            (Val::String(a) | Val::Loose(a), Val::String(b) | Val::Loose(b)) => {
                self.budget.scan(a.len().min(b.len()))?;
                self.read_as(left.val, Reading::Text);
                self.read_as(right.val, Reading::Text);
                Ok(Some(self.sources.text(a).cmp(self.sources.text(b))))
            }
            (Val::List(a), Val::List(b)) => self.nested(at, |store| store.order_lists(a, b, at)),
            (a, b) => Err(Fault::eval(at, format!("cannot order {} and {}", a.kind(), b.kind()))
                .related(left.origin, format!("this is {}", a.kind()))
                .related(right.origin, format!("this is {}", b.kind()))
                .note("only two numbers, two strings or two lists have an order")),
        }
    }

    fn order_lists(
        &mut self,
        left: Run<Item>,
        right: Run<Item>,
        at: Span,
    ) -> Eval<Option<Ordering>> {
        for (a, b) in left.ids().zip(right.ids()) {
            self.budget.spend(1)?;
            let (a, b) = (self.items[a], self.items[b]);
            // Equal elements are passed over, even of a kind that has no order. Lists go straight
            // to `order`, since testing each level for equality first would be quadratic.
            if matches!(a.val, Val::List(_)) || !self.equal(a, b)? {
                let order = self.order(a, b, at)?;
                if order != Some(Ordering::Equal) {
                    return Ok(order);
                }
            }
        }
        Ok(Some(left.len().cmp(&right.len())))
    }

    fn contains(&mut self, container: Item, wanted: Item, at: Span) -> Eval<bool> {
        match (container.val, wanted.val.as_text()) {
            (Val::List(items), _) => {
                for id in items.ids() {
                    self.budget.spend(1)?;
                    if self.equal(wanted, self.items[id])? {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
            (Val::Tuple(tuple), Some(name)) => Ok(self.find_span(tuple, name)?.is_some()),
            (Val::Tuple(_), None) => Ok(false),
            (Val::String(text) | Val::Loose(text), Some(part)) => {
                self.budget.scan(4 * (text.len() + part.len()))?;
                self.read_as(container.val, Reading::Text);
                self.read_as(wanted.val, Reading::Text);
                Ok(self.sources.text(text).contains(self.sources.text(part)))
            }
            _ => Err(cannot_search(container, wanted, at)),
        }
    }
}

#[cold]
fn cannot_search(container: Item, wanted: Item, at: Span) -> Fault {
    let kind = container.val.kind();
    Fault::eval(at, format!("cannot look for {} in {kind}", wanted.val.kind()))
        .related(container.origin, format!("this is {kind}"))
        .note("`in` finds an element of a list, a key of a tuple, or a string in a string")
}

/// Exact, even for an integer that no float can hold.
fn order_numbers(numbers: (Number, Number)) -> Option<Ordering> {
    match numbers {
        (Number::Int(a), Number::Int(b)) => Some(a.cmp(&b)),
        (Number::Float(a), Number::Float(b)) => a.partial_cmp(&b),
        (Number::Float(_), Number::Int(_)) => {
            order_numbers((numbers.1, numbers.0)).map(Ordering::reverse)
        }
        (Number::Int(a), Number::Float(b)) => match (a as f64).partial_cmp(&b)? {
            // `a` rounds to `b`, so `b` has no fraction. It fits an int, unless it is 2^127.
            Ordering::Equal => Some(exact_int(b).map_or(Ordering::Less, |b| a.cmp(&b))),
            unequal => Some(unequal),
        },
    }
}

/// The integer that is exactly `value`.
pub(in crate::eval) fn exact_int(value: f64) -> Option<i128> {
    let bound = -(i128::MIN as f64);
    (value.fract() == 0.0 && (-bound..bound).contains(&value)).then_some(value as i128)
}
