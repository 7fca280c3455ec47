//! What stands between two tokens of one member or element.

use crate::source::line_around;
use crate::spelling::KEYWORDS;
use crate::syntax::{Block, Bracket, Entry, Index, Kind, Part, View};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Gap {
    None,
    Space,
    /// A space, or a break if what follows does not fit.
    Soft(Indent),
    /// The author's line break.
    Break(Indent),
}

/// Of a line that goes on with an entry.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Indent {
    Same,
    Deeper,
}

/// What a token is to the one after it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Operand,
    /// A keyword, an operator, `:` or `=`.
    Connector,
    Negation,
    /// A minus that is written as in `2026-01-15`, or as a sign at the start of a line. A warning
    /// depends on that.
    TightMinus,
    Dot,
}

/// The gap before each lexeme that is part of an entry.
pub(super) fn gaps(view: &View<'_>) -> Vec<Gap> {
    let mut gaps = vec![Gap::None; view.lexemes.len()];
    for block in &view.blocks[view.blocks.all()] {
        for entry in &block.entries {
            let mut reader = Reader { view, block, entry, previous: None, has_clause: false };
            let mut follows_comment = false;
            for &part in &entry.parts {
                let (first, last) = view.ends_of(part);
                let is_comment = view.lexemes[first].kind == Kind::Comment;
                gaps[first] = match is_comment {
                    true if view.line_ends_before(first) == 0 => Gap::Space,
                    true => Gap::Break(reader.indent_of_next(first)),
                    false => reader.read(first, last, follows_comment),
                };
                follows_comment = is_comment;
            }
        }
    }
    gaps
}

/// Whether the entries of `block` are members.
pub(super) fn holds_members(view: &View<'_>, block: &Block) -> bool {
    block.bracket.map_or_else(|| !view.is_one_expression(), |it| it == Bracket::Curly)
}

struct Reader<'a> {
    view: &'a View<'a>,
    block: &'a Block,
    entry: &'a Entry,
    /// The last token that is code.
    previous: Option<(Index, Role)>,
    /// Whether a `for` has been read.
    has_clause: bool,
}

impl Reader<'_> {
    fn kind(&self, lexeme: Index) -> Option<Kind> {
        self.view.lexemes.get(lexeme).map(|it| it.kind)
    }

    fn next_code(&self, after: Index) -> Option<Index> {
        (after + 1..self.view.lexemes.len()).find(|&it| self.view.lexemes[it].kind.is_code())
    }

    /// Returns the gap before the part that runs from `first` to `last`.
    fn read(&mut self, first: Index, last: Index, follows_comment: bool) -> Gap {
        let role = self.role(first);
        self.has_clause |= role == Role::Connector && self.view.text_of(first) == "for";
        let gap = match self.previous {
            None => Gap::None,
            Some(_) if follows_comment || self.keeps_break(first) => Gap::Break(self.indent(first)),
            Some((previous, before)) => self.on_one_line(previous, before, first, role),
        };
        self.previous = Some((last, role));
        gap
    }

    fn role(&self, lexeme: Index) -> Role {
        let text = self.view.text_of(lexeme);
        let before = self.previous.map(|(at, role)| (self.view.text_of(at), role));
        match self.view.lexemes[lexeme].kind {
            Kind::Dot => Role::Dot,
            Kind::Operator if text == "-" => self.role_of_minus(lexeme),
            Kind::Operator | Kind::Colon | Kind::Equals => Role::Connector,
            Kind::Word => {
                let is_keyword = match before {
                    None if holds_members(self.view, self.block) => text == "assert",
                    Some((_, Role::Dot)) => false,
                    _ if self.is_inherit() => false,
                    Some((":" | "private" | "required", Role::Connector))
                        if matches!(text, "private" | "required") =>
                    {
                        true
                    }
                    _ => KEYWORDS.contains(&text),
                };
                if is_keyword { Role::Connector } else { Role::Operand }
            }
            _ => Role::Operand,
        }
    }

    fn is_inherit(&self) -> bool {
        let word = |position: usize| match self.entry.parts.get(position) {
            Some(&Part::Lexeme(it)) => Some(it),
            _ => None,
        };
        word(0).is_some_and(|it| self.view.text_of(it) == "inherit")
            && word(0).and_then(|it| self.kind(self.next_code(it)?)) == Some(Kind::Word)
    }

    fn role_of_minus(&self, minus: Index) -> Role {
        let Some((previous, Role::Operand)) = self.previous else {
            // `- 1` is a negation and `-1` a literal, so they stay as they are.
            let is_apart = self
                .next_code(minus)
                .is_some_and(|next| next > minus + 1 && self.kind(next) == Some(Kind::Number));
            return if is_apart { Role::Connector } else { Role::Negation };
        };
        let is_in_date = previous + 1 == minus
            && [previous, minus + 1].iter().all(|&it| self.kind(it) == Some(Kind::Number));
        let is_sign = self.view.line_ends_before(minus) > 0
            && self.kind(minus + 1).is_some_and(Kind::is_code);
        if is_in_date || is_sign { Role::TightMinus } else { Role::Connector }
    }

    fn keeps_break(&self, lexeme: Index) -> bool {
        let previous = self.previous.and_then(|(it, _)| self.kind(it));
        self.view.line_ends_before(lexeme) > 0
            && match (previous, self.view.lexemes[lexeme].kind) {
                (_, Kind::Colon | Kind::Equals) => false,
                (Some(Kind::Equals), Kind::Open(_)) => false,
                (Some(Kind::Word), Kind::Open(Bracket::Curly)) => {
                    self.block.bracket == Some(Bracket::Square)
                }
                _ => true,
            }
    }

    fn on_one_line(&self, previous: Index, before: Role, lexeme: Index, role: Role) -> Gap {
        let as_written = if previous + 1 == lexeme { Gap::None } else { Gap::Space };
        let text = self.view.text_of(lexeme);
        match (before, self.view.lexemes[lexeme].kind) {
            (Role::Negation | Role::TightMinus | Role::Dot, _) => Gap::None,
            (_, Kind::Dot) if self.kind(previous) == Some(Kind::Number) => Gap::Space,
            (_, Kind::Dot) => Gap::None,
            (_, Kind::Operator) if role == Role::TightMinus => Gap::None,
            (_, Kind::Colon) if self.may_be_yaml() => as_written,
            // `t.f(x)` is not `t.f (x)`, and `a[0]` may be a key.
            (Role::Operand, Kind::Open(Bracket::Round | Bracket::Square)) => as_written,
            (_, Kind::Open(Bracket::Round | Bracket::Square))
                if matches!(self.view.text_of(previous), "include" | "assert") =>
            {
                as_written
            }
            (Role::Operand, _) if role == Role::Connector => match text {
                "for" | "then" | "else" | "or" | "and" | "|" | "+" => {
                    Gap::Soft(self.indent(lexeme))
                }
                "if" if self.has_clause => Gap::Soft(self.indent(lexeme)),
                _ => Gap::Space,
            },
            _ => Gap::Space,
        }
    }

    /// A schema with values in it, and no value after it. A warning depends on its spelling.
    fn may_be_yaml(&self) -> bool {
        let is_equals = |part: &Part| self.kind(self.view.ends_of(*part).0) == Some(Kind::Equals);
        !self.entry.parts.iter().any(is_equals)
            && self.view.text[self.entry.range.clone()].contains('=')
            && self.entry.parts.iter().all(|&it| self.has_no_comment(it))
    }

    fn has_no_comment(&self, part: Part) -> bool {
        self.kind(self.view.ends_of(part).0) != Some(Kind::Comment)
    }

    fn indent_of_next(&self, comment: Index) -> Indent {
        // A long run of comments looks ahead only so far.
        let next = (comment..self.view.lexemes.len())
            .take(64)
            .find(|&it| self.view.lexemes[it].kind.is_code());
        next.map_or(Indent::Deeper, |it| self.indent(it))
    }

    fn indent(&self, lexeme: Index) -> Indent {
        let follows_operand = matches!(self.previous, Some((_, Role::Operand)));
        let text = self.view.text_of(lexeme);
        let is_clause = follows_operand && (text == "for" || text == "if" && self.has_clause);
        let is_same = match self.block.bracket {
            Some(Bracket::Round) => self.block.entries.len() == 1,
            Some(Bracket::Square) => {
                is_clause || follows_operand && self.looks_like_element(lexeme)
            }
            Some(Bracket::Curly) => is_clause,
            None => false,
        };
        if is_same { Indent::Same } else { Indent::Deeper }
    }

    /// Whether it starts a line as the next element would, so that a comma may be missing.
    fn looks_like_element(&self, lexeme: Index) -> bool {
        let text = self.view.text_of(lexeme);
        let starts_value = match self.view.lexemes[lexeme].kind {
            Kind::Word => matches!(text, "if" | "not" | "include") || !KEYWORDS.contains(&text),
            Kind::Operator => self.role(lexeme) == Role::TightMinus,
            kind => matches!(kind, Kind::String | Kind::Number | Kind::Open(_)),
        };
        if !starts_value || self.view.line_ends_before(lexeme) == 0 {
            return false;
        }
        let [own, element] = [self.view.lexemes[lexeme].range.start, self.entry.range.start]
            .map(|at| &self.view.text[line_around(self.view.text, at).start.min(at)..at]);
        let order = own.chars().count().cmp(&element.chars().count());
        let previous = self.previous.map(|(it, _)| self.view.text_of(it));
        match element.trim().is_empty() {
            true => order.is_le(),
            false => order.is_eq() || (previous, text) == (Some("}"), "{"),
        }
    }
}
