//! The values of numbers, strings and names.

use std::borrow::Cow;
use std::ops::Range;

use pest::Parser as _;

use super::{Builder, Built};
use crate::arena::Run;
use crate::error::Fault;
use crate::source::Span;
use crate::syntax::{Expr, Grammar, Language, Name, Packed, Rule};
use crate::{spelling, stack};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sign {
    Plus,
    Minus,
}

impl Builder<'_, '_> {
    pub(super) fn number(&mut self, sign: Sign) -> Built<Expr> {
        let range = self.cursor.leaf();
        let text = &self.input.text[range.clone()];
        if let Ok(small) = text.parse::<i64>() {
            let small = i128::from(small);
            return Ok(Expr::Int(Packed(if sign == Sign::Minus { -small } else { small })));
        }
        // A JSON number has its sign inside the token.
        let (sign, digits) = split_sign(text, sign);
        let Some(number) = number(digits, sign) else {
            self.mistake(
                Fault::syntax(self.span(range), "this number is too large")
                    .note("integers have 128 bits, and floats 64")
                    .help("put it in quotes if it is an identifier rather than a quantity"),
            )?;
            return Ok(Expr::Broken(Run::EMPTY));
        };
        Ok(number)
    }

    #[inline]
    pub(super) fn string(&mut self) -> Built<Expr> {
        let range = self.cursor.leaf();
        match self.string_content(range) {
            Ok(content) => Ok(Expr::String(content)),
            Err(fault) => {
                self.mistake(fault)?;
                Ok(Expr::Broken(Run::EMPTY))
            }
        }
    }

    pub(super) fn string_content(&mut self, range: Range<usize>) -> Built<Span> {
        self.refuse_damage(&range)?;
        if spelling::is_text_block(&self.input.text[range.clone()]) {
            return self.text_block(range);
        }
        let is_raw = self.input.text.as_bytes()[range.start] == b'r';
        let content = range.start + 1 + usize::from(is_raw)..range.end - 1;
        let text = &self.input.text[content.clone()];
        if is_verbatim(text) {
            return Ok(self.span(content));
        }
        let value = if is_raw { with_lf(text) } else { self.unescaped(content.clone())?.into() };
        Ok(if value == text { self.span(content) } else { self.sources.push(&value) })
    }

    pub(super) fn name(&mut self, range: Range<usize>) -> Built<Name> {
        let spelling = match self.input.text.as_bytes()[range.start] {
            b'`' => self.quoted_name(range)?,
            _ => self.span(range),
        };
        Ok(self.tree.names.intern(spelling, self.sources))
    }

    fn quoted_name(&mut self, range: Range<usize>) -> Built<Span> {
        if let Err(fault) = self.refuse_damage(&range) {
            self.mistake(fault)?;
        }
        let content = range.start + 1..range.end - 1;
        let mut name = spelling::unquoted(&self.input.text[range.clone()]);
        if name.contains('\r') && self.is_saved_with_cr(&range) {
            name = with_lf(&name).into_owned().into();
        }
        let is_as_written = name == self.input.text[content.clone()];
        Ok(if is_as_written { self.span(content) } else { self.sources.push(&name) })
    }

    /// A name has no escapes, so a CR in one is meant, unless it is how all lines end.
    fn is_saved_with_cr(&mut self, name: &Range<usize>) -> bool {
        let text = self.input.text;
        *self.saved_with_cr.get_or_insert_with(|| {
            text.match_indices('\n').all(|(at, _)| text[..at].ends_with('\r'))
                && (text[..name.start].contains('\r') || text[name.end..].contains('\r'))
        })
    }

    #[inline]
    fn refuse_damage(&self, range: &Range<usize>) -> Built<()> {
        let damage = self.input.damage;
        if damage.is_empty() {
            return Ok(());
        }
        match damage.get(damage.partition_point(|&offset| offset < range.start)) {
            Some(&offset) if offset < range.end => Err(Fault::not_utf8(self.span_at(offset))),
            _ => Ok(()),
        }
    }

    fn unescaped(&self, content: Range<usize>) -> Built<String> {
        let language = self.input.language;
        let mut rest = &self.input.text[content.clone()];
        if let (Language::Json, Some(offset)) = (language, rest.find(|it| it < ' ')) {
            let at = self.span_at(content.start + offset);
            return Err(Fault::syntax(at, "a JSON string cannot hold a control character")
                .help(r"write a line break as `\n`, and a tab as `\t`"));
        }
        let mut value = String::with_capacity(rest.len());
        while let Some((plain, escaped)) = rest.split_once('\\') {
            value.push_str(&with_lf(plain));
            let Some((character, after)) = escape(escaped, language) else {
                return Err(self.bad_escape(content.end - escaped.len()));
            };
            value.push(character);
            rest = after;
        }
        value.push_str(&with_lf(rest));
        Ok(value)
    }

    /// `letter` is the offset after the backslash.
    fn bad_escape(&self, letter: usize) -> Fault {
        let span = self.span_at(letter - 1).to(self.span_at(letter));
        let fault = if self.input.text[letter..].starts_with('u') {
            Fault::syntax(span, "this escape is not a Unicode character")
                .note(r"`\u` takes four hexadecimal digits, as in `\u00e9`")
        } else {
            Fault::syntax(span, "unknown escape in a string")
        };
        match self.input.language {
            Language::Gcl => fault
                .note(r#"the escapes are \n \r \t \\ \' \" \uXXXX and \u{X…}"#)
                .help(r#"for a backslash write `\\`, or use a raw string: r'…' or r"…""#),
            Language::Json => fault.help(r"for a backslash write `\\`"),
        }
    }
}

/// Whether a string's text has no escape and no control character, and so is its value.
#[inline]
fn is_verbatim(text: &str) -> bool {
    // Without an early exit, the loop compiles to vector instructions.
    let mut has_special = false;
    for byte in text.bytes() {
        has_special |= (byte == b'\\') | (byte < b' ');
    }
    !has_special
}

/// The int or the float that all of `text` is, with or without a `-`.
pub(crate) fn parse_number_literal(text: &str) -> Option<Expr> {
    let (sign, digits) = split_sign(text, Sign::Plus);
    // Most other text fails here, which is much faster than in pest.
    if !digits.starts_with(|it: char| it.is_ascii_digit() || it == '.') {
        return None;
    }
    let pairs = stack::with_room(|| Grammar::parse(Rule::number, digits).ok())?;
    if pairs.as_str() == digits { number(digits, sign) } else { None }
}

/// The sign at the start of `text`, or else `otherwise`, and the text after it.
fn split_sign(text: &str, otherwise: Sign) -> (Sign, &str) {
    match text.strip_prefix('-') {
        Some(digits) => (Sign::Minus, digits),
        None => (otherwise, text),
    }
}

/// `None` if the number is out of range.
fn number(text: &str, sign: Sign) -> Option<Expr> {
    let mut text = Cow::Borrowed(text);
    if text.bytes().any(|byte| byte == b'_') {
        text.to_mut().retain(|it| it != '_');
    }
    let (radix, digits) = match text.as_bytes() {
        [b'0', b'x', ..] => (16, &text[2..]),
        [b'0', b'o', ..] => (8, &text[2..]),
        [b'0', b'b', ..] => (2, &text[2..]),
        bytes if bytes.iter().all(u8::is_ascii_digit) => (10, &text[..]),
        _ => {
            let value = text.parse::<f64>().ok().filter(|value| value.is_finite())?;
            return Some(Expr::Float(Packed(if sign == Sign::Minus { -value } else { value })));
        }
    };
    let magnitude = u128::from_str_radix(digits, radix).ok()?;
    Some(Expr::Int(Packed(match sign {
        Sign::Plus => i128::try_from(magnitude).ok()?,
        Sign::Minus => 0_i128.checked_sub_unsigned(magnitude)?,
    })))
}

fn with_lf(text: &str) -> Cow<'_, str> {
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n").into()
    } else {
        text.into()
    }
}

/// The character that the escape at the start of `text` stands for, and the text after it.
fn escape(text: &str, language: Language) -> Option<(char, &str)> {
    let (letter, rest) = text.split_at_checked(1)?;
    let character = match (letter, language) {
        ("n", _) => '\n',
        ("r", _) => '\r',
        ("t", _) => '\t',
        ("\\", _) => '\\',
        ("\"", _) => '"',
        ("'", Language::Gcl) => '\'',
        ("/", Language::Json) => '/',
        ("b", Language::Json) => '\u{8}',
        ("f", Language::Json) => '\u{C}',
        ("u", Language::Gcl) if rest.starts_with('{') => {
            let (digits, rest) = rest[1..].split_once('}')?;
            return Some((char::from_u32(hexadecimal(digits)?)?, rest));
        }
        ("u", _) => return utf16_escape(rest),
        _ => return None,
    };
    Some((character, rest))
}

fn utf16_escape(text: &str) -> Option<(char, &str)> {
    let (digits, rest) = text.split_at_checked(4)?;
    let high = hexadecimal(digits)?;
    if let Some(character) = char::from_u32(high) {
        return Some((character, rest));
    }
    let (digits, rest) = rest.strip_prefix("\\u")?.split_at_checked(4)?;
    let pair = [high as u16, hexadecimal(digits)? as u16];
    Some((char::decode_utf16(pair).next()?.ok()?, rest))
}

fn hexadecimal(digits: &str) -> Option<u32> {
    // `from_str_radix` would take a sign.
    if digits.starts_with('+') {
        return None;
    }
    u32::from_str_radix(digits, 16).ok()
}
