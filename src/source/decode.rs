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
        _ => collect(bytes.utf8_chunks().flat_map(|chunk| {
            chunk.valid().chars().map(Some).chain(chunk.invalid().iter().map(|_| None))
        })),
    }
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Decoded<'static> {
    let (pairs, odd_byte) = bytes.as_chunks();
    let characters = char::decode_utf16(pairs.iter().map(|&pair| unit(pair))).map(Result::ok);
    collect(characters.chain(odd_byte.iter().map(|_| None)))
}

/// Each `None` is a byte or a unit that is no character.
fn collect(characters: impl Iterator<Item = Option<char>>) -> Decoded<'static> {
    let mut text = String::new();
    let mut damage = Vec::new();
    for character in characters {
        if character.is_none() {
            damage.push(text.len());
        }
        text.push(character.unwrap_or(char::REPLACEMENT_CHARACTER));
    }
    Decoded { text: text.into(), damage }
}
