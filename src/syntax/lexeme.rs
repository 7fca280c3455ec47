//! Any text as a flat run of tokens, white space and comments included.

use std::collections::VecDeque;
use std::ops::Range;

use pest::{Parser as _, Token};

use super::{Grammar, Rule};
use crate::spelling;

/// How much pest is given at once, unless one token is longer.
const CHUNK: usize = 8 * 1024;
/// What follows a chunk can change this many of its last tokens.
const UNSURE: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bracket {
    Curly,
    Square,
    Round,
}

impl Bracket {
    pub(crate) fn open(self) -> &'static str {
        ["{", "[", "("][self as usize]
    }

    pub(crate) fn close(self) -> &'static str {
        ["}", "]", ")"][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Space,
    Comment,
    /// A name or a keyword, with its backticks if it has any.
    Word,
    Number,
    String,
    /// A quote or a backtick that has no partner, and all that follows it.
    Unclosed,
    Open(Bracket),
    Close(Bracket),
    Semicolon,
    Comma,
    Colon,
    Equals,
    Dot,
    Operator,
    Other,
}

impl Kind {
    fn of(text: &str) -> Self {
        match text.as_bytes() {
            [b'#', ..] => Self::Comment,
            [b'\'' | b'"', ..] | [b'r', b'\'' | b'"', ..] => Self::String,
            [b'0'..=b'9', ..] | [b'.', _, ..] => Self::Number,
            b"{" => Self::Open(Bracket::Curly),
            b"[" => Self::Open(Bracket::Square),
            b"(" => Self::Open(Bracket::Round),
            b"}" => Self::Close(Bracket::Curly),
            b"]" => Self::Close(Bracket::Square),
            b")" => Self::Close(Bracket::Round),
            b";" => Self::Semicolon,
            b"," => Self::Comma,
            b":" => Self::Colon,
            b"=" => Self::Equals,
            b"." => Self::Dot,
            [b'+' | b'-' | b'*' | b'/' | b'%' | b'<' | b'>' | b'|', ..] | [_, b'='] => {
                Self::Operator
            }
            _ if text == "\u{FEFF}" => Self::Space,
            _ if text.starts_with(|it| it == '`' || spelling::starts_word(it)) => Self::Word,
            _ => Self::Other,
        }
    }

    pub(crate) fn is_code(self) -> bool {
        !matches!(self, Self::Space | Self::Comment)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Lexeme {
    pub(crate) kind: Kind,
    pub(crate) range: Range<usize>,
}

/// Its tokens cover the text without a gap.
pub(crate) struct Lexer<'a> {
    text: &'a str,
    /// The end of what is in `ready`.
    offset: usize,
    ready: VecDeque<Lexeme>,
}

impl<'a> Lexer<'a> {
    pub(crate) fn new(text: &'a str, start: usize) -> Self {
        Self { text, offset: start, ready: VecDeque::new() }
    }

    fn push(&mut self, kind: Kind, end: usize) {
        if end > self.offset {
            self.ready
                .push_back(Lexeme { kind, range: std::mem::replace(&mut self.offset, end)..end });
        }
    }

    fn read(&mut self, length: usize) {
        let start = self.offset;
        let end = self.text.ceil_char_boundary(start.saturating_add(length));
        let parsed =
            crate::stack::with_room(|| Grammar::parse(Rule::lexemes, &self.text[start..end]));
        // The rule takes any text, so only a host's `pest::set_call_limit` can stop it.
        let Ok(pairs) = parsed else { return self.push(Kind::Other, end) };
        let (is_last, tokens) = (end == self.text.len(), pairs.tokens());
        let count = (tokens.len() / 2).saturating_sub(if is_last { 1 } else { 1 + UNSURE });
        for token in tokens.skip(1).take(2 * count) {
            let (kind, offset) = match token {
                Token::Start { pos, .. } => (Kind::Space, start + pos.pos()),
                Token::End { rule: Rule::lexeme, pos } => {
                    (Kind::of(&self.text[self.offset..start + pos.pos()]), start + pos.pos())
                }
                Token::End { pos, .. } => (Kind::Unclosed, start + pos.pos()),
            };
            self.push(kind, offset);
        }
        if is_last {
            self.push(Kind::Space, end);
        }
    }
}

impl Iterator for Lexer<'_> {
    type Item = Lexeme;

    fn next(&mut self) -> Option<Lexeme> {
        let mut length = CHUNK;
        while self.ready.is_empty() && self.offset < self.text.len() {
            self.read(length);
            length *= 2;
        }
        self.ready.pop_front()
    }
}
