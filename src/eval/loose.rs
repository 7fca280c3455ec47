//! Text from the environment, which takes its type from where it is used.

use super::types::Type;
use super::{Eval, Item, Number, Store, Val};
use crate::source::{Origin, Span};
use crate::spelling;
use crate::syntax::Language;

pub(super) const JSON_HELP: &str = r#"in a variable, write a list or a tuple as JSON: ["a", "b"]"#;

/// No number is longer, so no longer text is worth parsing again and again.
const LONGEST_NUMBER: usize = 400;

/// An int, or else a finite float. `inf` and `nan` count only when spelt out.
pub(crate) fn parse_number(text: &str) -> Option<Number> {
    let text = Some(text).filter(|text| text.len() <= LONGEST_NUMBER)?.trim();
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    if digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return text.parse().ok().map(Number::Int);
    }
    let is_spelt_out = digits.starts_with(char::is_alphabetic);
    text.parse().ok().filter(|value: &f64| value.is_finite() || is_spelt_out).map(Number::Float)
}

pub(crate) fn parse_bool(text: &str) -> Option<bool> {
    let is_one_of =
        |words: [&str; 4]| words.iter().any(|word| word.eq_ignore_ascii_case(text.trim()));
    if is_one_of(["true", "yes", "on", "1"]) {
        Some(true)
    } else {
        is_one_of(["false", "no", "off", "0"]).then_some(false)
    }
}

/// The number or boolean that GCL would write as exactly `text`, so that nothing is lost.
pub(crate) fn guess(text: &str) -> Option<Val> {
    match parse_number(text) {
        Some(Number::Int(value)) => (value.to_string() == text).then_some(Val::int(value)),
        Some(Number::Float(value)) => {
            (value.is_finite() && spelling::float(value) == text).then_some(Val::float(value))
        }
        None => text.parse().ok().map(Val::Bool),
    }
}

impl Store<'_> {
    /// The value as a number, which loose text may turn out to be.
    #[inline]
    pub(crate) fn number(&self, val: Val) -> Option<Number> {
        match val {
            Val::Loose(text) => parse_number(self.sources.text(text)),
            _ => val.as_number(),
        }
    }

    pub(super) fn loose_is_true(&self, text: Span) -> bool {
        parse_bool(self.sources.text(text)).unwrap_or(text.len() > 0)
    }

    /// The reading of `text` that the type `wanted` takes, or else the best one to refuse.
    pub(super) fn settle(&mut self, text: Span, wanted: Item, origin: Span) -> Eval {
        let content = self.sources.text(text);
        let number = parse_number(content).map(|number| match wanted.val {
            Val::Type(Type::Float | Type::Float32) => {
                number.to_exact_f64().map_or(number.into(), Val::float)
            }
            _ => number.into(),
        });
        let exact = guess(content).map(|exact| number.unwrap_or(exact));
        let null = (content == "null").then_some(Val::Null);
        let is_json = content.trim_start().starts_with(['[', '{']);
        let readings =
            [exact, null, Some(Val::String(text)), number, parse_bool(content).map(Val::Bool)];
        for reading in readings.into_iter().flatten() {
            if self.admits(wanted, reading.at(origin))? {
                return Ok(reading.at(origin));
            }
        }
        if is_json {
            return self.json_in(text, origin);
        }
        Ok(exact.unwrap_or(Val::String(text)).at(origin))
    }

    fn json_in(&mut self, text: Span, origin: Span) -> Eval {
        let content = self.sources.text(text).to_owned();
        self.budget.allocate::<[u8; 64]>(content.len())?;
        let origin = self.sources.source_of(origin).map_or(Origin::Unnamed, |it| it.origin.clone());
        let root =
            self.parse(Language::Json, &std::borrow::Cow::from(content).into(), origin, None)?;
        self.eval(root, None)
    }
}
