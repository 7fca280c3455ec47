//! Any text as a flat run of tokens, white space and comments included.

use std::collections::VecDeque;
use std::ops::Range;

use super::grammar::{Event, ParserInput};
use super::{Rule, memo};
use crate::{spelling, stack};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bracket {
    Curly,
    Square,
    Round,
}

impl Bracket {
    pub(crate) fn open(self) -> &'static str {
        match self {
            Self::Curly => "{",
            Self::Square => "[",
            Self::Round => "(",
        }
    }

    pub(crate) fn close(self) -> &'static str {
        match self {
            Self::Curly => "}",
            Self::Square => "]",
            Self::Round => ")",
        }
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
    /// Where the next batch starts. From `offset` up to there is white space, which may go on.
    scanned: usize,
    ready: VecDeque<Lexeme>,
    /// Kept only to use its allocation again.
    events: Vec<Event>,
}

impl<'a> Lexer<'a> {
    pub(crate) fn new(text: &'a str, start: usize) -> Self {
        Self { text, offset: start, scanned: start, ready: VecDeque::new(), events: Vec::new() }
    }

    fn push(&mut self, kind: Kind, end: usize) {
        if end > self.offset {
            self.ready.push_back(Lexeme { kind, range: self.offset..end });
            self.offset = end;
        }
    }

    /// Reads a stretch that the memo may know, or else one batch.
    fn read_more(&mut self) {
        let before = (self.offset, self.scanned);
        if let Some(end) = memo::end_of_stretch(self.text, self.scanned) {
            while self.scanned < end {
                self.read_batch(end);
            }
            // A stretch ends after a line, so only a token in quotes can reach its end.
            if end == self.text.len() || self.offset < end {
                return;
            }
            self.ready.clear();
            (self.offset, self.scanned) = before;
        }
        self.read_batch(self.text.len());
    }

    /// It sees no text after `end`.
    fn read_batch(&mut self, end: usize) {
        let text = &self.text[self.scanned..end];
        let rest = ParserInput { text, prefix: 0, start: self.scanned };
        // The rule takes any text, so only an application's `pest::set_call_limit` can stop it.
        if stack::with_room(|| rest.recall(Rule::lexemes, &mut self.events)).is_err() {
            self.scanned = self.text.len();
            return self.push(Kind::Other, self.scanned);
        }
        for index in 0..self.events.len() {
            let event = self.events[index];
            self.scanned = event.offset as usize;
            let kind = match event.rule {
                Rule::lexeme if !event.is_start => Kind::of(&self.text[self.offset..self.scanned]),
                Rule::unclosed if !event.is_start => Kind::Unclosed,
                Rule::lexemes if self.scanned < self.text.len() => continue,
                _ => Kind::Space,
            };
            self.push(kind, self.scanned);
        }
    }
}

impl Iterator for Lexer<'_> {
    type Item = Lexeme;

    fn next(&mut self) -> Option<Lexeme> {
        while self.ready.is_empty() && self.scanned < self.text.len() {
            self.read_more();
        }
        self.ready.pop_front()
    }
}
