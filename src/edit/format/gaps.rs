//! What stands between two tokens of one member or element.

use crate::ser::layout;
use crate::source::line_around;
use crate::spelling::KEYWORDS;
use crate::syntax::{Block, Bracket, Entry, Kind, LexemeIndex, Part, View};

/// A comment inside an expression is indented as the code after it, if that is within this many
/// lexemes. Changing the number would change files that are formatted.
const COMMENT_REACH: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Gap {
    None,
    Space,
    /// A space, or a break if what follows does not fit.
    Soft(Indent),
    /// The author's line break.
    Break(Indent),
}

impl Gap {
    pub(super) fn can_break(self) -> bool {
        matches!(self, Self::Soft(_) | Self::Break(_))
    }
}

/// How a further line of an entry is indented, compared with its first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Indent {
    Same,
    Deeper,
}

/// What a token does in its expression, as far as that decides the spaces around it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum TokenRole {
    Operand,
    /// A keyword, an operator, `:` or `=`.
    Connector,
    Negation,
    /// The minus in `2026-01-15`, or one that starts a line as a sign would. With spaces around
    /// it, the warning about it would be lost.
    TightMinus,
    Dot,
}

#[derive(Clone, Copy)]
struct CodeToken {
    lexeme: LexemeIndex,
    role: TokenRole,
}

/// The gap before each lexeme that is part of an entry.
pub(super) fn gaps(view: &View<'_>) -> Vec<Gap> {
    let mut gaps = vec![Gap::None; view.lexemes.len()];
    for block in &view.blocks[view.blocks.all()] {
        for entry in &block.entries {
            let mut spacer = Spacer::new(view, block, entry);
            for &part in &entry.parts {
                gaps[view.first_lexeme(part)] = spacer.gap_before(part);
            }
        }
    }
    gaps
}

/// Whether the entries of `block` are members.
pub(super) fn holds_members(view: &View<'_>, block: &Block) -> bool {
    match block.bracket {
        Some(bracket) => bracket == Bracket::Curly,
        None => !view.is_one_expression(),
    }
}

/// Goes through the parts of one entry, from left to right.
struct Spacer<'a> {
    view: &'a View<'a>,
    block: &'a Block,
    entry: &'a Entry,
    previous: Option<CodeToken>,
    follows_comment: bool,
    /// After a `for`, an `if` is the filter of a comprehension.
    follows_for: bool,
}

impl<'a> Spacer<'a> {
    fn new(view: &'a View<'a>, block: &'a Block, entry: &'a Entry) -> Self {
        Self { view, block, entry, previous: None, follows_comment: false, follows_for: false }
    }

    fn kind(&self, lexeme: LexemeIndex) -> Option<Kind> {
        self.view.lexemes.get(lexeme).map(|it| it.kind)
    }

    fn previous_operand(&self) -> Option<LexemeIndex> {
        match self.previous {
            Some(CodeToken { lexeme, role: TokenRole::Operand }) => Some(lexeme),
            _ => None,
        }
    }

    fn gap_before(&mut self, part: Part) -> Gap {
        let lexeme = self.view.first_lexeme(part);
        if self.view.kind_of(part) == Kind::Comment {
            self.follows_comment = true;
            return self.gap_before_comment(lexeme);
        }
        let role = self.role(lexeme);
        self.follows_for |= role == TokenRole::Connector && self.view.text_of(lexeme) == "for";
        let gap = match self.previous {
            None => Gap::None,
            Some(previous) if self.follows_comment || self.keeps_break(previous, lexeme) => {
                Gap::Break(self.indent(lexeme))
            }
            Some(previous) => self.gap_on_one_line(previous, CodeToken { lexeme, role }),
        };
        self.previous = Some(CodeToken { lexeme: self.view.last_lexeme(part), role });
        self.follows_comment = false;
        gap
    }

    fn gap_before_comment(&self, comment: LexemeIndex) -> Gap {
        if self.view.line_ends_before(comment) == 0 {
            return Gap::Space;
        }
        let mut ahead = comment..comment + COMMENT_REACH;
        match ahead.find(|&it| self.kind(it).is_some_and(Kind::is_code)) {
            Some(code) => Gap::Break(self.indent(code)),
            None => Gap::Break(Indent::Deeper),
        }
    }

    fn role(&self, lexeme: LexemeIndex) -> TokenRole {
        let text = self.view.text_of(lexeme);
        match self.view.lexemes[lexeme].kind {
            Kind::Dot => TokenRole::Dot,
            Kind::Operator if text == "-" => self.role_of_minus(lexeme),
            Kind::Operator | Kind::Colon | Kind::Equals => TokenRole::Connector,
            Kind::Word if self.is_keyword_here(text) => TokenRole::Connector,
            _ => TokenRole::Operand,
        }
    }

    /// Any word can be a key, so this depends on where it stands.
    fn is_keyword_here(&self, word: &str) -> bool {
        let Some(previous) = self.previous else {
            if holds_members(self.view, self.block) {
                return word == "assert";
            }
            return KEYWORDS.contains(&word) && !self.is_inherit();
        };
        if previous.role == TokenRole::Dot || self.is_inherit() {
            return false;
        }
        let starts_schema = previous.role == TokenRole::Connector
            && matches!(self.view.text_of(previous.lexeme), ":" | "private" | "required");
        KEYWORDS.contains(&word) || (starts_schema && matches!(word, "private" | "required"))
    }

    /// Whether the entry is `inherit a b`.
    fn is_inherit(&self) -> bool {
        let Some(&Part::Lexeme(first)) = self.entry.parts.first() else { return false };
        self.view.text_of(first) == "inherit"
            && self.view.next_code(first).is_some_and(|it| self.kind(it) == Some(Kind::Word))
    }

    fn role_of_minus(&self, minus: LexemeIndex) -> TokenRole {
        let is_number = |lexeme| self.kind(lexeme) == Some(Kind::Number);
        let Some(operand) = self.previous_operand() else {
            // `- 1` is a negation and `-1` a literal, so neither may become the other.
            return match self.view.next_code(minus) {
                Some(next) if next > minus + 1 && is_number(next) => TokenRole::Connector,
                _ => TokenRole::Negation,
            };
        };
        let is_in_date = operand + 1 == minus && is_number(operand) && is_number(minus + 1);
        let is_sign = self.view.line_ends_before(minus) > 0
            && self.kind(minus + 1).is_some_and(Kind::is_code);
        if is_in_date || is_sign { TokenRole::TightMinus } else { TokenRole::Connector }
    }

    /// Whether the author broke the line before `lexeme`, and that break stays.
    fn keeps_break(&self, previous: CodeToken, lexeme: LexemeIndex) -> bool {
        if self.view.line_ends_before(lexeme) == 0 {
            return false;
        }
        match (self.view.lexemes[previous.lexeme].kind, self.view.lexemes[lexeme].kind) {
            (_, Kind::Colon | Kind::Equals) | (Kind::Equals, Kind::Open(_)) => false,
            // A template's `{` joins its name, but in a list the two may lack a comma.
            (Kind::Word, Kind::Open(Bracket::Curly)) => self.block.bracket == Some(Bracket::Square),
            _ => true,
        }
    }

    fn gap_on_one_line(&self, previous: CodeToken, next: CodeToken) -> Gap {
        let as_written = if previous.lexeme + 1 == next.lexeme { Gap::None } else { Gap::Space };
        let follows_operand = previous.role == TokenRole::Operand;
        if !follows_operand && previous.role != TokenRole::Connector {
            return Gap::None;
        }
        match self.view.lexemes[next.lexeme].kind {
            // Without the space, the dot would be part of the number.
            Kind::Dot if self.kind(previous.lexeme) == Some(Kind::Number) => Gap::Space,
            Kind::Dot => Gap::None,
            Kind::Operator if next.role == TokenRole::TightMinus => Gap::None,
            Kind::Colon if self.may_be_meant_as_yaml() => as_written,
            // `t.f(x)` is not `t.f (x)`, and `a[0]` may be a key.
            Kind::Open(Bracket::Round | Bracket::Square)
                if follows_operand
                    || matches!(self.view.text_of(previous.lexeme), "include" | "assert") =>
            {
                as_written
            }
            _ if follows_operand && self.may_start_line(next) => {
                Gap::Soft(self.indent(next.lexeme))
            }
            _ => Gap::Space,
        }
    }

    fn may_start_line(&self, token: CodeToken) -> bool {
        let text = self.view.text_of(token.lexeme);
        token.role == TokenRole::Connector
            && (self.starts_clause(text)
                || matches!(text, "then" | "else" | "or" | "and" | "|" | "+"))
    }

    fn starts_clause(&self, word: &str) -> bool {
        word == "for" || (word == "if" && self.follows_for)
    }

    /// Whether the entry is like `limits: T { memory = 1 }`, a schema with values in it and no
    /// value after it. The warning `colon-for-equals` depends on the space before its colon.
    fn may_be_meant_as_yaml(&self) -> bool {
        let mut kinds = self.entry.parts.iter().map(|&part| self.view.kind_of(part));
        !kinds.any(|kind| matches!(kind, Kind::Equals | Kind::Comment))
            && self.view.text[self.entry.range.clone()].contains('=')
    }

    /// For a line that starts with `lexeme`.
    fn indent(&self, lexeme: LexemeIndex) -> Indent {
        let follows_operand = self.previous_operand().is_some();
        let is_clause = follows_operand && self.starts_clause(self.view.text_of(lexeme));
        let is_same = match self.block.bracket {
            Some(Bracket::Round) => self.block.entries.len() == 1,
            Some(Bracket::Square) => {
                is_clause || (follows_operand && self.looks_like_next_element(lexeme))
            }
            Some(Bracket::Curly) => is_clause,
            None => false,
        };
        if is_same { Indent::Same } else { Indent::Deeper }
    }

    /// Whether `lexeme` starts a line as the next element of a list would. Indenting it would
    /// hide the warning `missing-comma`.
    fn looks_like_next_element(&self, lexeme: LexemeIndex) -> bool {
        let text = self.view.text_of(lexeme);
        let starts_value = match self.view.lexemes[lexeme].kind {
            Kind::Word => matches!(text, "if" | "not" | "include") || !KEYWORDS.contains(&text),
            Kind::Operator => self.role(lexeme) == TokenRole::TightMinus,
            kind => matches!(kind, Kind::String | Kind::Number | Kind::Open(_)),
        };
        if !starts_value || self.view.line_ends_before(lexeme) == 0 {
            return false;
        }
        let column = layout::width(self.left_of(self.view.range_of(lexeme).start));
        let left_of_element = self.left_of(self.entry.range.start);
        if left_of_element.trim().is_empty() {
            return column <= layout::width(left_of_element);
        }
        let follows_brace = self.previous.is_some_and(|it| self.view.text_of(it.lexeme) == "}");
        column == layout::width(left_of_element) || (follows_brace && text == "{")
    }

    /// The text before `offset` on its line, cut where the warnings cut a very long line.
    fn left_of(&self, offset: usize) -> &'a str {
        let start = line_around(self.view.text, offset).start;
        &self.view.text[start.min(offset)..offset]
    }
}
