//! Gives pest a long file piece by piece.
//!
//! pest keeps 80 bytes for each pair until its parse is dropped, and small pieces keep that in
//! cache. A piece is cut anywhere, and kept up to its last member or element. The next starts
//! there, behind a *skeleton* that opens the same brackets, such as `k={k=[`.

use std::borrow::Cow;

use pest::error::Error;
use pest::{Parser as _, Token};

use crate::syntax::{Grammar, Rule};

/// About how many bytes one piece has.
const PIECE: usize = 16 * 1024;
/// What a pair takes in pest and in the tree.
const PAIR_BYTES: usize = 100;
/// A low limit on memory is meant for values, and does not refuse an ordinary file.
const PAIRS_ALWAYS_ALLOWED: usize = 1024 * 1024;

/// Where a rule starts or ends.
#[derive(Clone, Copy)]
pub(in crate::syntax) struct Mark {
    pub(in crate::syntax) rule: Rule,
    pub(in crate::syntax) is_start: bool,
    pub(in crate::syntax) offset: u32,
}

pub(in crate::syntax) enum Refusal {
    /// pest's error, and what to add to its offset.
    Parser(Box<Error<Rule>>, isize),
    /// The piece at this offset needs too much memory.
    Memory(usize),
}

pub(in crate::syntax) struct Pieces<'i> {
    text: &'i str,
    rule: Rule,
    size: usize,
    most_pairs: usize,
    /// Where the next piece starts, if there is one.
    start: Option<usize>,
    skeleton: String,
    is_expression_file: bool,
}

pub(in crate::syntax) fn most_pairs(memory: usize) -> usize {
    (memory / PAIR_BYTES).max(PAIRS_ALWAYS_ALLOWED)
}

impl<'i> Pieces<'i> {
    pub(in crate::syntax) fn new(text: &'i str, rule: Rule, memory: usize) -> Self {
        let most_pairs = most_pairs(memory);
        let size = if rule == Rule::file { PIECE } else { most_pairs };
        let skeleton = String::new();
        Self { text, rule, size, most_pairs, start: Some(0), skeleton, is_expression_file: false }
    }

    /// In pieces as large as memory allows, so that no cut can cause a mistake.
    pub(in crate::syntax) fn undivided(self) -> Self {
        Self { size: self.most_pairs / 4, ..self }
    }

    /// How much of the text has been parsed.
    pub(super) fn progress(&self) -> (usize, usize) {
        (self.start.unwrap_or(self.text.len()), self.text.len())
    }

    /// Puts the next piece's marks in place of `marks`. After the last there are none.
    pub(super) fn next(&mut self, marks: &mut Vec<Mark>) -> Result<(), Refusal> {
        marks.clear();
        let Some(start) = self.start.take() else { return Ok(()) };
        let mut length = self.size;
        loop {
            let end = self.cut(start + length);
            self.parse(start, end, marks)?;
            if end == self.text.len() || self.rule == Rule::file && self.prepare_next(marks) {
                return Ok(());
            }
            // pest cannot be stopped, but a byte makes about one pair at most.
            let room = self.most_pairs - marks.len() / 2;
            length += room.max(self.most_pairs / 2).min(3 * length);
        }
    }

    /// Never inside `==`, whose first half would make a key of the name before it.
    fn cut(&self, near: usize) -> usize {
        let is_safe =
            |&end: &usize| self.text.is_char_boundary(end) && self.text.as_bytes()[end] != b'=';
        let last_piece = self.text.len().saturating_sub(PIECE / 4);
        (near..last_piece).take(PIECE).find(is_safe).unwrap_or(self.text.len())
    }

    fn parse(&self, start: usize, end: usize, marks: &mut Vec<Mark>) -> Result<(), Refusal> {
        let text: Cow<'_, str> = match self.skeleton.as_str() {
            "" => self.text[start..end].into(),
            skeleton => [skeleton, &self.text[start..end]].concat().into(),
        };
        let shift = start as isize - self.skeleton.len() as isize;
        let pairs =
            Grammar::parse(self.rule, &text).map_err(|it| Refusal::Parser(it.into(), shift))?;
        let mut tokens = pairs.tokens();
        if tokens.len() / 2 > self.most_pairs {
            return Err(Refusal::Memory(start));
        }
        marks.clear();
        marks.reserve(tokens.len());
        tokens.next();
        for token in tokens {
            let (rule, is_start, position) = match token {
                Token::Start { rule, pos } => (rule, true, pos.pos()),
                Token::End { rule, pos } => (rule, false, pos.pos()),
            };
            if position >= self.skeleton.len() {
                marks.push(Mark {
                    rule,
                    is_start,
                    offset: position.wrapping_add_signed(shift) as u32,
                });
            }
        }
        Ok(())
    }

    /// Drops the marks from the last place at which reading can resume, if there is one.
    fn prepare_next(&mut self, marks: &mut Vec<Mark>) -> bool {
        if self.skeleton.is_empty() {
            self.is_expression_file = marks.first().is_some_and(|it| !super::starts_entry(it.rule));
        }
        // The rules around the mark, and how many of them have no skeleton.
        let (mut around, mut obstacles) = (Vec::new(), 0);
        for index in (1..marks.len()).rev() {
            let Mark { rule, is_start, offset } = marks[index];
            let is_obstacle = !matches!(rule, Rule::file | Rule::tuple | Rule::list);
            if !is_start {
                around.push(rule);
                obstacles += usize::from(is_obstacle);
                continue;
            }
            around.pop();
            obstacles -= usize::from(is_obstacle);
            let before = marks[index - 1];
            let can_resume = match around.last() {
                Some(Rule::list) => {
                    !before.is_start
                        && before.offset < offset
                        && self.text.as_bytes()[before.offset as usize] == b','
                }
                _ => matches!(rule, Rule::key | Rule::key_equals),
            };
            if can_resume && obstacles == 0 {
                self.skeleton = self.skeleton_of(&around);
                self.start = Some(offset as usize);
                marks.truncate(index);
                return true;
            }
        }
        false
    }

    fn skeleton_of(&self, around: &[Rule]) -> String {
        let opening = |pair: &[Rule]| {
            let is_member =
                pair[0] == Rule::tuple || pair[0] == Rule::file && !self.is_expression_file;
            [if is_member { "k=" } else { "" }, if pair[1] == Rule::tuple { "{" } else { "[" }]
        };
        if around.len() > 1 { around.windows(2).flat_map(opening).collect() } else { "k;".into() }
    }
}
