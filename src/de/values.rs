//! Gets the value that a deserializer stands for, in the form that is asked for or planned.

use serde_core::de::Expected;

use super::findings::OpenContent;
use super::load::Subject;
use super::plan::{OfferedAs, may_be_variant_index};
use super::reading::ValueDeserializer;
use crate::error::{Error, Result, Seen};
use crate::eval::{Eval, Item, Number, Val};
use crate::serde_internals::{TypeName, may_be_datetime};
use crate::source::Span;
use crate::syntax::Packed;

/// Whether an int fits an `i64` or a `u64`.
pub(super) fn is_narrow(value: i128) -> bool {
    (i128::from(i64::MIN)..=i128::from(u64::MAX)).contains(&value)
}

impl ValueDeserializer<'_, '_, '_> {
    #[inline(always)]
    pub(super) fn item(&mut self) -> Result<Item> {
        let (subject, store) = (self.subject(), &mut self.attempt.load.store);
        let item = match *subject {
            // Most values are literals, which take no evaluation.
            Subject::Key(key) => match store.read_constant(key) {
                Some(item) => return Ok(item),
                None => store.read(key).map_err(|fault| self.attempt.error(fault, self.trail()))?,
            },
            Subject::Item(item) => item,
        };
        if let Val::Loose(text) = item.val {
            self.refuse_name_for_tuple(text, item.origin)?;
        }
        Ok(item)
    }

    #[cold]
    fn refuse_name_for_tuple(&mut self, text: Span, origin: Span) -> Result<()> {
        let item = Val::Loose(text).at(origin);
        self.checked(self.attempt.load.store.refuse_name_for_tuple(item), item)
    }

    /// As [`item`](Self::item), but a variable may have put a bare name in the place of a tuple.
    #[inline]
    pub(super) fn item_or_variant_name(&mut self) -> Result<Item> {
        let item = self.attempt.load.value(*self.subject());
        item.map_err(|fault| self.attempt.error(fault, self.trail()))
    }

    /// The value, with a variable's text read as JSON if it looks like that.
    #[inline]
    pub(super) fn tuple_item(&mut self) -> Result<Item> {
        let item = self.item()?;
        match item.val {
            Val::Loose(text) => self.parsed(text, item),
            _ => Ok(item),
        }
    }

    /// The JSON in `text`, or else `item`.
    pub(super) fn parsed(&mut self, text: Span, item: Item) -> Result<Item> {
        let parsed = self.attempt.load.store.as_json(text);
        Ok(self.checked(parsed, item)?.unwrap_or(item))
    }

    /// The value, with whatever variables have said of a list that no file declares.
    #[inline]
    pub(super) fn list_item(&mut self) -> Result<Item> {
        let item = self.item()?;
        let list = match item.val {
            Val::Loose(text) => self.attempt.load.store.as_list(text),
            Val::Tuple(tuple) => self.attempt.load.store.numbered_keys_as_list(tuple, item),
            _ => return Ok(item),
        };
        self.checked(list, item)
    }

    /// The value for a visitor that takes any type, and the revision that is still to be applied.
    /// `result` is the type that the visitor makes.
    #[inline(always)]
    pub(super) fn untyped_item(&mut self, result: TypeName) -> Result<(Item, Option<OfferedAs>)> {
        if !self.attempt.load.has_overrides {
            let item = self.item()?;
            if !matches!(item.val, Val::Loose(_)) && !self.may_be_date(item.val) {
                return Ok((item, None));
            }
        }
        self.revised_item(result.is_copy())
    }

    #[inline(always)]
    fn may_be_date(&self, val: Val) -> bool {
        let sources = &self.attempt.load.store.sources;
        val.as_text().is_some_and(|text| may_be_datetime(sources.text(text)))
    }

    #[inline(never)]
    fn revised_item(&mut self, is_copy: bool) -> Result<(Item, Option<OfferedAs>)> {
        let original = if self.attempt.load.has_overrides && is_copy {
            self.item_or_variant_name()?
        } else {
            self.item()?
        };
        self.attempt.has_copied_date |= self.may_be_date(original.val);
        let form = self.attempt.form(self.trail());
        let store = &self.attempt.load.store;
        let mut item = match (original.val, form) {
            (Val::Loose(text), None) => store.exported(text).at(original.origin),
            (Val::Loose(text), Some(OfferedAs::Scalar(reading))) => {
                store.in_reading(text, reading).at(original.origin)
            }
            (Val::Loose(text) | Val::String(text), Some(OfferedAs::Json)) => {
                self.parsed(text, original)?
            }
            (_, Some(OfferedAs::List)) => self.list_item()?,
            _ => original,
        };
        if is_copy && let (Val::Loose(_), Val::Int(Packed(number))) = (original.val, item.val) {
            // A copy holds no wider int. The text loses nothing, and a float only if one is wanted.
            if !is_narrow(number) {
                item = if form.is_none() {
                    original
                } else {
                    Val::float(number as f64).at(item.origin)
                };
            }
            self.attempt.copied_indices +=
                usize::from(form.is_none() && may_be_variant_index(number));
        }
        self.note_if_open(original, item, form);
        Ok((item, form))
    }

    /// Tells an experiment that `original` is offered as `item`, if it has other forms too.
    pub(super) fn note_if_open(&mut self, original: Item, item: Item, form: Option<OfferedAs>) {
        if self.attempt.experiment.is_none() {
            return;
        }
        let store = &self.attempt.load.store;
        let content = match original.val {
            Val::Loose(text) => OpenContent::Loose(text),
            Val::String(text)
                if may_be_datetime(store.sources.text(text)) || store.is_in_variable(text) =>
            {
                OpenContent::String(text)
            }
            Val::Tuple(tuple) => OpenContent::Tuple(tuple),
            _ => return,
        };
        let offered = match form {
            Some(OfferedAs::Datetime) => Seen::Tuple,
            Some(OfferedAs::Name(name)) => Seen::String(name.into()),
            _ => self.attempt.load.seen(item.val),
        };
        self.attempt.note_open(content, offered, self.trail());
    }

    #[inline]
    pub(super) fn number(&mut self, expected: &dyn Expected) -> Result<Number> {
        let item = self.item()?;
        self.attempt.load.store.number(item.val).ok_or_else(|| self.refuse(item, expected))
    }

    #[inline]
    pub(super) fn integer(&mut self, expected: &dyn Expected) -> Result<i128> {
        match self.number(expected)? {
            Number::Int(value) => Ok(value),
            Number::Float(value) => Err(Error::mismatch(Seen::Float(value), expected)),
        }
    }

    /// Gives a fault that arose in handling `item` its place.
    #[inline]
    pub(super) fn checked<T>(&mut self, outcome: Eval<T>, item: Item) -> Result<T> {
        outcome.map_err(|fault| self.attempt.error(fault.at(item.origin), self.trail()))
    }

    #[cold]
    pub(super) fn refuse(&mut self, item: Item, expected: &dyn Expected) -> Error {
        if let Val::Function(_) | Val::Type(_) | Val::Union(_) = item.val {
            let fault = self.attempt.load.not_data(item, *self.subject());
            return self.attempt.error(fault, self.trail());
        }
        Error::mismatch(self.attempt.load.seen(item.val), expected)
    }
}
