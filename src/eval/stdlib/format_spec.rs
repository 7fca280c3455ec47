//! What follows the `:` in a placeholder: `[[fill]align][+][0][width][.precision][d|f|x|s]`.

use crate::error::{ErrorKind, Fault};
use crate::eval::{Eval, Number};
use crate::spelling;

/// Every digit of the smallest float comes before this.
const MOST_DIGITS: usize = 1100;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Align {
    Left,
    Right,
    Center,
    AfterSign,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Presentation {
    Natural,
    Decimal,
    Fixed,
    Hexadecimal,
    Text,
}

pub(super) struct Spec {
    fill: Option<char>,
    align: Option<Align>,
    plus: bool,
    zero: bool,
    pub(super) width: usize,
    precision: Option<usize>,
    presentation: Presentation,
}

fn bad_format(problem: &str) -> Fault {
    Fault::new(ErrorKind::Eval, format!("the format after `:` {problem}")).help(
        "it takes fill and alignment, width, precision and `d`, `f` or `x`: \
         `{id:03d}`, `{ratio:>8.2f}`",
    )
}

fn alignment(character: char) -> Option<Align> {
    match character {
        '<' => Some(Align::Left),
        '>' => Some(Align::Right),
        '^' => Some(Align::Center),
        '=' => Some(Align::AfterSign),
        _ => None,
    }
}

/// Moves past `character` if `rest` starts with it, and returns whether it does.
fn take(rest: &mut &str, character: char) -> bool {
    let Some(after) = rest.strip_prefix(character) else { return false };
    *rest = after;
    true
}

fn take_count(rest: &mut &str) -> Option<usize> {
    let (digits, after) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
    *rest = after;
    if digits.is_empty() { None } else { Some(digits.parse().unwrap_or(usize::MAX)) }
}

impl Spec {
    pub(super) fn parse(format: &str) -> Eval<Self> {
        let mut characters = format.chars();
        let (first, second) = (characters.next(), characters.next().and_then(alignment));
        let (fill, align, mut rest) = match (first.and_then(alignment), second) {
            (_, Some(align)) => (first, Some(align), characters.as_str()),
            (Some(align), None) => (None, Some(align), &format[1..]),
            (None, None) => (None, None, format),
        };
        let plus = take(&mut rest, '+');
        let zero = take(&mut rest, '0');
        let width = take_count(&mut rest).unwrap_or(0);
        let has_point = take(&mut rest, '.');
        let precision = if has_point { take_count(&mut rest) } else { None };
        let presentation = match rest {
            "" => Presentation::Natural,
            "d" => Presentation::Decimal,
            "f" => Presentation::Fixed,
            "x" => Presentation::Hexadecimal,
            "s" => Presentation::Text,
            _ => return Err(bad_format("is not one that `fmt` knows")),
        };
        if has_point && precision.is_none() {
            return Err(bad_format("lacks its precision"));
        }
        Ok(Self { fill, align, plus, zero, width, precision, presentation })
    }

    pub(super) fn wants_number(&self) -> bool {
        !matches!(self.presentation, Presentation::Natural | Presentation::Text)
    }

    /// About how many digits a number gets after its point.
    pub(super) fn digits(&self) -> usize {
        self.precision.unwrap_or(0).min(MOST_DIGITS)
    }

    pub(super) fn text(&self, text: &str, kind: &str) -> Eval<String> {
        if self.wants_number() || self.plus || self.align == Some(Align::AfterSign) {
            return Err(bad_format(&format!("is for a number, but the value is {kind}")));
        }
        let end = self
            .precision
            .and_then(|most| text.char_indices().nth(most))
            .map_or(text.len(), |(at, _)| at);
        Ok(self.padded("", &text[..end], Align::Left))
    }

    pub(super) fn number(&self, number: Number) -> Eval<String> {
        let magnitude = number.to_f64().abs();
        let digits = match (self.presentation, number, self.precision) {
            (_, _, Some(precision)) if precision > MOST_DIGITS => {
                return Err(bad_format("asks for too many digits"));
            }
            (Presentation::Natural | Presentation::Decimal, Number::Int(value), None) => {
                value.unsigned_abs().to_string()
            }
            (Presentation::Hexadecimal, Number::Int(value), None) => {
                format!("{:x}", value.unsigned_abs())
            }
            (Presentation::Natural | Presentation::Fixed, ..) if !magnitude.is_finite() => {
                spelling::float(magnitude)
            }
            // An int keeps its digits, which a float might not.
            (Presentation::Fixed, Number::Int(value), precision) => match precision.unwrap_or(6) {
                0 => value.unsigned_abs().to_string(),
                places => format!("{}.{}", value.unsigned_abs(), "0".repeat(places)),
            },
            (Presentation::Fixed, _, precision) => {
                format!("{magnitude:.*}", precision.unwrap_or(6))
            }
            (Presentation::Natural, Number::Float(_), None) => spelling::float(magnitude),
            (Presentation::Natural, Number::Float(_), Some(precision)) => {
                significant(magnitude, precision.max(1))
            }
            (_, Number::Int(_), _) => return Err(bad_format("does not suit an int")),
            (_, Number::Float(_), _) => return Err(bad_format("does not suit a float")),
        };
        let is_negative = number.to_f64().is_sign_negative() && !magnitude.is_nan();
        let sign = if is_negative {
            "-"
        } else if self.plus {
            "+"
        } else {
            ""
        };
        Ok(self.padded(sign, &digits, if self.zero { Align::AfterSign } else { Align::Right }))
    }

    fn padded(&self, sign: &str, body: &str, natural: Align) -> String {
        let room = self.width.saturating_sub(sign.len() + body.chars().count());
        let fill = |count| {
            self.fill.unwrap_or(if self.zero { '0' } else { ' ' }).to_string().repeat(count)
        };
        match self.align.unwrap_or(natural) {
            Align::Left => format!("{sign}{body}{}", fill(room)),
            Align::Right => format!("{}{sign}{body}", fill(room)),
            Align::Center => format!("{}{sign}{body}{}", fill(room / 2), fill(room - room / 2)),
            Align::AfterSign => format!("{sign}{}{body}", fill(room)),
        }
    }
}

/// `magnitude` to `digits` significant digits, as Python writes `{:.3}`.
fn significant(magnitude: f64, digits: usize) -> String {
    fn trimmed(number: &str) -> &str {
        if number.contains('.') {
            number.trim_end_matches('0').trim_end_matches('.')
        } else {
            number
        }
    }
    let scientific = format!("{magnitude:.*e}", digits - 1);
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    let exponent = exponent.parse().unwrap_or(0);
    let last = digits as i32 - 1;
    if !(-4..last).contains(&exponent) {
        return spelling::with_padded_exponent(format!("{}e{exponent}", trimmed(mantissa)));
    }
    let fixed = format!("{magnitude:.*}", (last - exponent) as usize);
    let fixed = trimmed(&fixed);
    if fixed.contains('.') { fixed.into() } else { format!("{fixed}.0") }
}
