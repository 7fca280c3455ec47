//! Bytes to text, for files as editors save them.

use std::borrow::Cow;

pub(crate) struct Decoded<'a> {
    pub(crate) text: Cow<'a, str>,
    /// Where U+FFFD stands for bytes that were not text, in rising order. The parser
    /// accepts those only inside comments.
    pub(crate) damage: Vec<usize>,
}

impl<'a> From<Cow<'a, str>> for Decoded<'a> {
    fn from(text: Cow<'a, str>) -> Self {
        Self { text, damage: Vec::new() }
    }
}

impl Decoded<'_> {
    /// For a byte or a unit that is no character.
    fn push_damage(&mut self) {
        self.damage.push(self.text.len());
        self.text.to_mut().push(char::REPLACEMENT_CHARACTER);
    }
}

pub(crate) fn decode(bytes: &[u8]) -> Decoded<'_> {
    match std::str::from_utf8(bytes) {
        Ok(text) => Cow::from(text).into(),
        Err(_) => transcode(bytes),
    }
}

pub(crate) fn decode_owned(bytes: Vec<u8>) -> Decoded<'static> {
    match String::from_utf8(bytes) {
        Ok(text) => Cow::from(text).into(),
        Err(error) => transcode(error.as_bytes()),
    }
}

/// For what is not valid UTF-8: UTF-16 with a byte-order mark, or else UTF-8 with bad bytes.
fn transcode(bytes: &[u8]) -> Decoded<'static> {
    match bytes {
        [0xFF, 0xFE, rest @ ..] => from_utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => from_utf16(rest, u16::from_be_bytes),
        _ => from_damaged_utf8(bytes),
    }
}

fn from_damaged_utf8(bytes: &[u8]) -> Decoded<'static> {
    let mut decoded = Decoded::from(Cow::Borrowed(""));
    for chunk in bytes.utf8_chunks() {
        decoded.text.to_mut().push_str(chunk.valid());
        for _ in chunk.invalid() {
            decoded.push_damage();
        }
    }
    decoded
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Decoded<'static> {
    let (pairs, odd_byte) = bytes.as_chunks();
    let mut decoded = Decoded::from(Cow::Borrowed(""));
    for character in char::decode_utf16(pairs.iter().map(|&pair| unit(pair))) {
        match character {
            Ok(character) => decoded.text.to_mut().push(character),
            Err(_) => decoded.push_damage(),
        }
    }
    if !odd_byte.is_empty() {
        decoded.push_damage();
    }
    decoded
}
