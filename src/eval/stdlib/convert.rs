//! `int`, `float`, `bool` and `string`, applied to a value. They refuse to lose anything.

use crate::error::Fault;
use crate::eval::operators::exact_int;
use crate::eval::schemas::Type;
use crate::eval::{
    Eval, Item, Number, ROUNDING_HELP, Store, Val, parse_bool, parse_loose_number, parse_number,
};
use crate::source::Span;

impl Store<'_> {
    pub(in crate::eval) fn convert(&mut self, target: Type, value: Item, at: Span) -> Eval {
        self.budget.spend(4)?;
        if let (Val::String(text), Type::Int | Type::Float) = (value.val, target) {
            self.budget.allocate::<[Span; 2]>(1)?;
            self.secrets.add_numeral(text);
        }
        let text = value.val.as_text().map(|text| self.sources.text(text));
        let number = match (value.val, text) {
            (Val::Loose(_), Some(text)) => parse_loose_number(text),
            (_, Some(text)) => parse_number(text),
            (val, None) => val.as_number(),
        };
        let converted = match (target, value.val, number) {
            (Type::Int, _, Some(Number::Int(int))) => Some(Val::int(int)),
            // Text such as '9007199254740993.0' has lost digits on its way to a float.
            (Type::Int, Val::Float(_), Some(Number::Float(float))) => {
                exact_int(float).map(Val::int)
            }
            (Type::Float, _, Some(number)) => number.to_exact_f64().map(Val::float),
            (Type::Bool, Val::Bool(_), _) => Some(value.val),
            (Type::Bool, Val::Loose(_), _) => text.and_then(parse_bool).map(Val::Bool),
            (Type::Bool, ..) => text.and_then(|text| text.parse().ok()).map(Val::Bool),
            (Type::String, Val::String(text) | Val::Loose(text), _) => Some(Val::String(text)),
            (Type::String, val, _) if val.is_scalar() => {
                let start = self.sources.end();
                self.append(val)?;
                Some(self.appended_since(start))
            }
            _ => None,
        };
        let converted = converted.ok_or_else(|| cannot_convert(target, value, number, at))?;
        Ok(self.derived(&[value], converted.at(at)))
    }
}

fn cannot_convert(target: Type, value: Item, number: Option<Number>, at: Span) -> Fault {
    let help = match (target, value.val) {
        (Type::Int, Val::Float(_)) => ROUNDING_HELP,
        (Type::Int, _) => "`int` takes a whole number, or a string of digits",
        (Type::Float, _) if number.is_some() => "a float would lose some of its digits",
        (Type::Float, _) => "`float` takes a number, or a string that spells one",
        (Type::Bool, _) => "`bool` takes 'true' or 'false'",
        (Type::String, _) => "to make one string of a list, use `join`",
        _ => "only `int`, `float`, `bool` and `string` convert; the sized types are for schemas",
    };
    Fault::eval(at, format!("cannot convert {} to {}", value.val.seen(), target.name()))
        .related(value.origin, "this value")
        .help(help)
}
