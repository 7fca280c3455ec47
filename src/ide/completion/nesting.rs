//! Which brackets are open at a place, and which keywords must still come. It goes by the tokens
//! alone, since the text is unfinished.

use crate::edit::Splice;
use crate::spelling::KEYWORDS;
use crate::syntax::{Bracket, Kind, Lexeme, Lexer};

/// The keywords that go on with an expression, also at the start of a line.
const CONTINUING: [&str; 8] = ["then", "else", "for", "in", "if", "and", "or", "not"];

/// The keyword that an `if`, an `assert` or a `for` needs next.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Awaited {
    Then,
    Else,
    In,
}

/// What is inside one pair of brackets, or outside all.
#[derive(Default)]
struct Level {
    /// Whether it holds members, and not elements, arguments or computed keys.
    has_members: bool,
    takes_for: bool,
    has_for: bool,
    awaited: Vec<Awaited>,
}

/// What the last token was.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Last {
    /// Nothing, or a `;`.
    MemberBoundary,
    OpenBrace,
    Dot,
    Value,
    /// The `not` of `not in`.
    NotAfterValue,
    Other,
}

pub(super) struct Nesting<'a> {
    text: &'a str,
    level: Level,
    outer: Vec<Level>,
    last: Last,
    /// Of the last token.
    end: usize,
}

impl<'a> Nesting<'a> {
    /// After `lexemes`, which start at the start of `text`.
    pub(super) fn after(text: &'a str, lexemes: &[Lexeme]) -> Self {
        let level = Level { has_members: true, ..Level::default() };
        let mut nesting =
            Self { text, level, outer: Vec::new(), last: Last::MemberBoundary, end: 0 };
        for lexeme in lexemes.iter().filter(|it| it.kind.is_code()) {
            nesting.take(lexeme);
        }
        nesting
    }

    /// Whether a name at `start` would be the key of a new member.
    pub(super) fn starts_member(&self, start: usize) -> bool {
        match self.last {
            Last::MemberBoundary | Last::OpenBrace => true,
            _ => self.level.awaited.is_empty() && self.is_on_next_line(start),
        }
    }

    /// A line break after a value stands for a `;`, unless it is in a list or in parentheses.
    fn is_on_next_line(&self, start: usize) -> bool {
        self.last == Last::Value
            && self.level.has_members
            && self.text.get(self.end..start).is_some_and(|gap| gap.contains(['\n', '\r']))
    }

    /// The keyword that is due, once the value before it is complete.
    pub(super) fn due_keyword(&self) -> Option<&'static str> {
        match (self.last, self.level.awaited.last()) {
            (Last::NotAfterValue, _) | (Last::Value, Some(Awaited::In)) => Some("in"),
            (Last::Value, Some(Awaited::Then)) => Some("then"),
            (Last::Value, Some(Awaited::Else)) => Some("else"),
            _ => None,
        }
    }

    /// Whether nothing but the [due keyword](Self::due_keyword) can come.
    pub(super) fn allows_only_keyword(&self) -> bool {
        self.due_keyword() == Some("in")
    }

    /// The other keywords that can go on from here.
    pub(super) fn optional_keywords(&self) -> &'static [&'static str] {
        if self.last != Last::Value || self.allows_only_keyword() {
            &[]
        } else if self.level.takes_for && self.level.awaited.is_empty() {
            &["for", "if", "in", "and", "or"]
        } else {
            &["in", "and", "or"]
        }
    }

    /// Takes all up to `end` as one value. Returns what the `if`s around it lack in order to parse.
    pub(super) fn missing_endings(mut self, end: usize) -> Vec<Splice> {
        (self.last, self.end) = (Last::Value, end);
        let mut endings = Vec::new();
        let mut lexemes = Lexer::new(self.text, end).filter(|it| it.kind.is_code());
        while self.outer.iter().chain([&self.level]).any(|level| !level.awaited.is_empty()) {
            let next = lexemes.next();
            if next.as_ref().is_none_or(|it| self.ends_expression(it)) {
                let awaited = self.level.awaited.drain(..).rev();
                let text: String = awaited.map(Awaited::ending).collect();
                if !text.is_empty() {
                    endings.push(Splice::insert(self.end, text));
                }
            }
            let Some(next) = next else { break };
            self.take(&next);
        }
        endings
    }

    fn ends_expression(&self, next: &Lexeme) -> bool {
        match next.kind {
            Kind::Semicolon | Kind::Comma | Kind::Close(_) => true,
            Kind::Word => {
                self.is_on_next_line(next.range.start)
                    && !CONTINUING.contains(&&self.text[next.range.clone()])
            }
            _ => false,
        }
    }

    fn take(&mut self, lexeme: &Lexeme) {
        self.last = match lexeme.kind {
            Kind::Open(bracket) => self.open(bracket),
            Kind::Close(_) => {
                if let Some(outer) = self.outer.pop() {
                    self.level = outer;
                }
                Last::Value
            }
            Kind::Semicolon => {
                self.level.awaited.clear();
                Last::MemberBoundary
            }
            Kind::Comma | Kind::Equals => {
                self.level.awaited.clear();
                self.level.takes_for &= lexeme.kind == Kind::Equals;
                Last::Other
            }
            Kind::Word if self.last != Last::Dot => self.take_word(lexeme),
            Kind::Word | Kind::Number | Kind::String => Last::Value,
            Kind::Dot => Last::Dot,
            _ => Last::Other,
        };
        self.end = lexeme.range.end;
    }

    fn open(&mut self, bracket: Bracket) -> Last {
        let starts_computed_key = bracket == Bracket::Square && self.last == Last::OpenBrace;
        if starts_computed_key {
            (self.level.has_members, self.level.takes_for) = (false, true);
        }
        let inner = Level {
            has_members: bracket == Bracket::Curly,
            takes_for: bracket == Bracket::Square && !starts_computed_key,
            ..Level::default()
        };
        self.outer.push(std::mem::replace(&mut self.level, inner));
        if bracket == Bracket::Curly { Last::OpenBrace } else { Last::Other }
    }

    fn take_word(&mut self, lexeme: &Lexeme) -> Last {
        let starts_member = self.starts_member(lexeme.range.start);
        let follows_value = self.last == Last::Value;
        let Level { awaited, has_for, .. } = &mut self.level;
        match &self.text[lexeme.range.clone()] {
            "if" if follows_value && *has_for && awaited.is_empty() => {}
            "if" => awaited.push(Awaited::Then),
            "then" => {
                awaited.pop();
                awaited.push(Awaited::Else);
            }
            "assert" if starts_member => awaited.push(Awaited::Else),
            "else" => _ = awaited.pop(),
            "for" => {
                *has_for = true;
                awaited.push(Awaited::In);
            }
            "in" => _ = awaited.pop_if(|last| *last == Awaited::In),
            "not" if follows_value => return Last::NotAfterValue,
            "true" | "false" | "null" => return Last::Value,
            word if !KEYWORDS.contains(&word) => return Last::Value,
            _ => {}
        }
        Last::Other
    }
}

impl Awaited {
    fn ending(self) -> &'static str {
        match self {
            Self::Then => " then null else null",
            Self::Else => " else null",
            Self::In => " in []",
        }
    }
}
