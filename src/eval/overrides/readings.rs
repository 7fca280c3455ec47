//! Makes sure that all uses of an untyped variable see the same type. Its `1` may be a number, a bool
//! or a string: those are its *readings*. The first use that depends on the reading settles it, and a use that needs
//! another is an error.

use std::cell::{Cell, RefCell};

use super::loose::{guess, parse_bool, parse_loose_number};
use crate::collections::LeanMap;
use crate::error::Fault;
use crate::eval::{Eval, Item, Number, Store, Val};
use crate::source::Span;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Reading {
    Number,
    Bool,
    Text,
}

impl Reading {
    /// The reading that `val` settles. A string settles none, since any value has a text.
    pub(super) fn of(val: Val) -> Option<Self> {
        match val {
            Val::Int(_) | Val::Float(_) => Some(Self::Number),
            Val::Bool(_) => Some(Self::Bool),
            _ => None,
        }
    }

    fn words(self) -> &'static str {
        match self {
            Self::Number => "a number",
            Self::Bool => "a bool",
            Self::Text => "a string",
        }
    }
}

/// What the uses of one text have shown so far.
#[derive(Clone, Copy, Default)]
struct Uses {
    settled: Option<Reading>,
    /// Whether a condition has found it false. Then it is no string, which would have been true.
    is_false: bool,
    /// The reading in which it was last given to a type that takes any value.
    exported: Option<Reading>,
}

/// What is known of each variable's text.
#[derive(Default)]
pub(super) struct LooseTexts {
    /// The value of each that has been read as JSON.
    pub(super) parsed: LeanMap<Span, Item>,
    /// The tuples that a bare name has replaced.
    pub(super) replaced_tuples: LeanMap<Span, Item>,
    uses: RefCell<LeanMap<Span, Uses>>,
    /// A text that has been used in two readings.
    conflict: Cell<Option<(Span, [Reading; 2])>>,
    is_export_stale: Cell<bool>,
}

impl Store<'_> {
    /// Notes that a result depends on `val` being read in this way, if it is loose text.
    #[inline]
    pub(crate) fn read_as(&self, val: Val, reading: Reading) {
        if let Val::Loose(text) = val {
            self.note_use(text, |uses| {
                let earlier = match uses.settled {
                    None if uses.is_false && reading == Reading::Text => Reading::Bool,
                    None => reading,
                    Some(settled) => settled,
                };
                uses.settled.get_or_insert(reading);
                if earlier == reading { None } else { Some([earlier, reading]) }
            });
        }
    }

    /// `note` returns the two readings, if the use conflicts with an earlier one.
    #[cold]
    fn note_use(&self, text: Span, note: impl FnOnce(&mut Uses) -> Option<[Reading; 2]>) {
        let mut all = self.overrides.texts.uses.borrow_mut();
        let uses = all.get_or_default(text);
        if let Some(readings) = note(uses) {
            self.overrides.texts.conflict.set(Some((text, readings)));
        }
        if uses.exported.is_some_and(|exported| exported != self.likeliest_reading(text, *uses)) {
            uses.exported = None;
            self.overrides.texts.is_export_stale.set(true);
        }
    }

    fn likeliest_reading(&self, text: Span, uses: Uses) -> Reading {
        let content = self.sources.text(text);
        if let Some(reading) = uses.settled.or_else(|| guess(content).and_then(Reading::of)) {
            reading
        } else if !uses.is_false {
            Reading::Text
        } else if parse_bool(content).is_some() {
            Reading::Bool
        } else {
            Reading::Number
        }
    }

    /// The value that `text` is to someone who takes any type.
    pub(crate) fn exported(&self, text: Span) -> Val {
        let mut all = self.overrides.texts.uses.borrow_mut();
        let uses = all.get_or_default(text);
        let reading = self.likeliest_reading(text, *uses);
        uses.exported = Some(reading);
        self.in_reading(text, reading)
    }

    /// As [`exported`](Self::exported), but it settles the reading. This is for a host function
    /// or a format, whose result cannot be made again if a later use shows another reading.
    pub(in crate::eval) fn export_and_settle(&self, text: Span) -> Val {
        let val = self.exported(text);
        self.read_as(Val::Loose(text), Reading::of(val).unwrap_or(Reading::Text));
        val
    }

    /// `text` as a number or a bool. It stays loose for `Reading::Text`, and if it is no such
    /// value.
    pub(crate) fn in_reading(&self, text: Span, reading: Reading) -> Val {
        let content = self.sources.text(text);
        let val = match reading {
            Reading::Number => parse_loose_number(content).map(Val::from),
            Reading::Bool => parse_bool(content).map(Val::Bool),
            Reading::Text => None,
        };
        val.unwrap_or(Val::Loose(text))
    }

    /// The value as a number, which loose text may turn out to be.
    #[inline]
    pub(crate) fn number(&self, val: Val) -> Option<Number> {
        let number = self.possible_number(val)?;
        self.read_as(val, Reading::Number);
        Some(number)
    }

    /// As [`number`](Self::number), for a caller that may yet read it otherwise.
    #[inline]
    pub(in crate::eval) fn possible_number(&self, val: Val) -> Option<Number> {
        match val {
            Val::Loose(text) => parse_loose_number(self.sources.text(text)),
            _ => val.as_number(),
        }
    }

    /// Both values as numbers, if both can be.
    #[inline]
    pub(in crate::eval) fn numbers(&self, a: Val, b: Val) -> Option<(Number, Number)> {
        // Neither is settled as a number unless both can be.
        self.possible_number(a)?;
        self.possible_number(b)?;
        self.number(a).zip(self.number(b))
    }

    /// The value as a string, which loose text then is.
    #[inline]
    pub(in crate::eval) fn text(&self, val: Val) -> Option<Span> {
        self.read_as(val, Reading::Text);
        val.as_text()
    }

    pub(in crate::eval) fn loose_is_true(&self, text: Span) -> bool {
        let content = self.sources.text(text);
        let as_number = || parse_loose_number(content).map(|it| it.to_f64() != 0.0);
        if parse_bool(content).or_else(as_number) != Some(false) {
            return !content.is_empty();
        }
        self.note_use(text, |uses| {
            uses.is_false = true;
            (uses.settled == Some(Reading::Text)).then_some([Reading::Text, Reading::Bool])
        });
        false
    }

    /// For two values of which one at least is loose. Values of different types are unequal,
    /// so only a match says which type is meant.
    pub(in crate::eval) fn loosely_equal(&mut self, left: Item, right: Item) -> Eval<bool> {
        if let (Val::Loose(a), Val::Loose(b)) = (left.val, right.val)
            && self.sources.text(a) == self.sources.text(b)
        {
            return Ok(true);
        }
        for reading in [Reading::Text, Reading::Number, Reading::Bool] {
            let read = |item: Item| match item.val {
                Val::Loose(text) if reading == Reading::Text => Val::String(text),
                Val::Loose(text) => self.in_reading(text, reading),
                val => val,
            };
            let (a, b) = (read(left), read(right));
            let is_readable = !matches!(a, Val::Loose(_)) && !matches!(b, Val::Loose(_));
            if is_readable && self.equal(a.at(left.origin), b.at(right.origin))? {
                self.read_as(left.val, reading);
                self.read_as(right.val, reading);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether a variable was exported before a use showed that it is of another type.
    pub(crate) fn take_stale_export(&self) -> bool {
        self.overrides.texts.is_export_stale.take()
    }

    /// Fails if a variable has been used as two types since the last call.
    pub(in crate::eval) fn refuse_two_readings(&self) -> Eval<()> {
        let Some((text, [a, b])) = self.overrides.texts.conflict.take() else { return Ok(()) };
        let message = format!("it is used both as {} and as {}", a.words(), b.words());
        Err(Fault::eval(text, message).help(
            "declare its type in the file, as in `port : int;`, and convert with `string` or `int`",
        ))
    }
}
