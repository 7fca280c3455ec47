//! `+ - * / // %` on numbers, which never overflow or lose an integer's digits silently.

use crate::error::{ErrorKind, Fault, Symptom};
use crate::eval::{Eval, Item, Number, Reading, Store, Val};
use crate::source::Span;
use crate::syntax::{Arithmetic, COMMENT_HELP};

impl Store<'_> {
    #[inline]
    pub(in crate::eval) fn arithmetic(
        &mut self,
        operator: Arithmetic,
        left: Item,
        right: Item,
        at: Span,
    ) -> Eval {
        match (left.val.as_number(), right.val.as_number()) {
            (Some(a), Some(b)) => {
                let result = calculate(operator, a, b).map_err(|fault| fault.at(at))?;
                Ok(Val::from(result).at(at))
            }
            _ => self.mixed_arithmetic(operator, left, right, at),
        }
    }

    /// For operands that are not both numbers: a variable's text, `+` on strings and lists, or `*`
    /// that repeats one.
    #[inline(never)]
    fn mixed_arithmetic(
        &mut self,
        operator: Arithmetic,
        left: Item,
        right: Item,
        at: Span,
    ) -> Eval {
        if let Some((a, b)) = self.numbers(left.val, right.val) {
            return self.arithmetic(operator, Val::from(a).at(at), Val::from(b).at(at), at);
        }
        let is_sequence =
            |item: Item| matches!(item.val, Val::String(_) | Val::Loose(_) | Val::List(_));
        let (sequence, count) = match (operator, self.possible_number(right.val)) {
            (Arithmetic::Add, _) if is_sequence(left) => {
                return self.concatenate(&[left, right], at);
            }
            (Arithmetic::Multiply, Some(_)) => (left, right),
            (Arithmetic::Multiply, None) => (right, left),
            _ => return Err(wrong_operands(operator, left, right, at)),
        };
        match self.number(count.val) {
            Some(Number::Int(times)) if is_sequence(sequence) => {
                self.read_as(sequence.val, Reading::Text);
                self.repeat(sequence, times, at)
            }
            _ => Err(wrong_operands(operator, left, right, at)),
        }
    }

    pub(in crate::eval) fn negate(&self, operand: Item, at: Span) -> Eval {
        match self.number(operand.val) {
            Some(Number::Int(value)) => {
                Ok(Val::int(value.checked_neg().ok_or_else(too_large)?).at(at))
            }
            Some(Number::Float(value)) => Ok(Val::float(-value).at(at)),
            None => {
                let kind = operand.val.kind();
                let is_yaml_list = self.sources.text(at).starts_with("- ");
                Err(Fault::eval(at, format!("cannot negate {kind}"))
                    .related(operand.origin, format!("this is {kind}"))
                    .note("a `-` before a value negates a number")
                    .maybe_help(is_yaml_list.then_some("a list is written `key = [a, b];`")))
            }
        }
    }
}

#[cold]
pub(in crate::eval) fn wrong_operands(
    operator: Arithmetic,
    left: Item,
    right: Item,
    at: Span,
) -> Fault {
    let (a, b) = (left.val.kind(), right.val.kind());
    let help = match (operator, left.val, right.val) {
        (Arithmetic::Remainder, Val::String(_), _) => {
            Some("to put values into text, write `fmt '{name}'`")
        }
        (Arithmetic::FloorDivide, ..) => Some(COMMENT_HELP),
        (Arithmetic::Add, Val::Tuple(_), Val::Tuple(_)) => {
            Some("to compose tuples, leave out the `+`")
        }
        (_, Val::Function(_), _) | (_, _, Val::Function(_)) => {
            Some("arithmetic binds tighter than a call without parentheses")
        }
        (Arithmetic::Add, Val::List(_), _) => None,
        (Arithmetic::Add, _, Val::String(_)) | (Arithmetic::Add, Val::String(_), _) => Some(
            "`string(value)` makes text and `int(text)` a number; `fmt '{name}'` fills in text",
        ),
        (_, Val::Bool(_), _) | (_, _, Val::Bool(_)) => {
            Some("a bool is not a number: write `if flag then 1 else 0`")
        }
        (_, Val::String(_), _) | (_, _, Val::String(_)) => {
            Some("`int(text)` and `float(text)` make numbers")
        }
        _ => None,
    };
    let symptom = match (operator, left.val, right.val) {
        (Arithmetic::Add, Val::Tuple(_), Val::Tuple(_)) => Symptom::AddedTuples,
        (Arithmetic::Add, Val::List(_), _) => Symptom::AddedToList,
        _ => Symptom::Other,
    };
    Fault::eval(at, format!("cannot use `{}` on {a} and {b}", operator.symbol()))
        .showing(symptom)
        .related(left.origin, format!("this is {a}"))
        .related(right.origin, format!("this is {b}"))
        .maybe_help(help)
}

#[cold]
pub(in crate::eval) fn too_large() -> Fault {
    Fault::new(ErrorKind::Eval, "the result is too large")
        .note("integers have 128 bits, and floats 64")
}

#[inline]
pub(in crate::eval) fn calculate(operator: Arithmetic, a: Number, b: Number) -> Eval<Number> {
    let divides =
        matches!(operator, Arithmetic::Divide | Arithmetic::FloorDivide | Arithmetic::Remainder);
    if divides && b.to_f64() == 0.0 {
        return Err(Fault::new(ErrorKind::Eval, "division by zero"));
    }
    let result = match (a, b) {
        (Number::Int(a), Number::Int(b)) => on_ints(operator, a, b),
        _ => on_floats(operator, a.to_f64(), b.to_f64()),
    };
    result.ok_or_else(too_large)
}

#[inline]
fn on_ints(operator: Arithmetic, a: i128, b: i128) -> Option<Number> {
    // Rust rounds a quotient towards zero, and GCL rounds it down.
    let rounds_up = || a.wrapping_rem(b) != 0 && (a < 0) != (b < 0);
    Some(Number::Int(match operator {
        Arithmetic::Add => a.checked_add(b)?,
        Arithmetic::Subtract => a.checked_sub(b)?,
        Arithmetic::Multiply => a.checked_mul(b)?,
        Arithmetic::Divide if a.wrapping_rem(b) != 0 => {
            return Some(Number::Float(a as f64 / b as f64));
        }
        Arithmetic::Divide => a.checked_div(b)?,
        Arithmetic::FloorDivide => a.checked_div(b)? - i128::from(rounds_up()),
        Arithmetic::Remainder => a.wrapping_rem(b) + if rounds_up() { b } else { 0 },
    }))
}

fn on_floats(operator: Arithmetic, a: f64, b: f64) -> Option<Number> {
    let remainder = || match a % b {
        0.0 => 0.0_f64.copysign(b),
        rest if (rest < 0.0) != (b < 0.0) => rest + b,
        rest => rest,
    };
    let result = match operator {
        Arithmetic::Add => a + b,
        Arithmetic::Subtract => a - b,
        Arithmetic::Multiply => a * b,
        Arithmetic::Divide => a / b,
        Arithmetic::Remainder => remainder(),
        // Not `(a / b).floor()`, which disagrees with `%` where the quotient is rounded.
        Arithmetic::FloorDivide => {
            let rounds_up = a % b != 0.0 && (a < 0.0) != (b < 0.0);
            let towards_zero = ((a - a % b) / b).round();
            let quotient = if rounds_up { towards_zero - 1.0 } else { towards_zero };
            quotient.copysign(a / b)
        }
    };
    let has_overflowed = !result.is_finite() && a.is_finite() && b.is_finite();
    if has_overflowed { None } else { Some(Number::Float(result)) }
}
