//! Gives pest a long file piece by piece.
//!
//! pest keeps 80 bytes for each pair until its parse is dropped, and small pieces keep that in
//! cache. A piece is cut anywhere, and kept up to its last member or element, or else up to an
//! operation. The next starts there, behind a *skeleton* that opens the same brackets, such as
//! `k={k=[`.

use std::borrow::Cow;
use std::ops::Range;

use pest::error::{Error, InputLocation};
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
    /// pest's error, and its offset in the file.
    Parser(Box<Error<Rule>>, usize),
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
    /// Those of the pieces so far that lay in one and the same expression.
    pairs_in_expression: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Seam {
    Entry,
    Operation,
}

pub(in crate::syntax) fn most_pairs(memory: usize) -> usize {
    (memory / PAIR_BYTES).max(PAIRS_ALWAYS_ALLOWED)
}

impl<'i> Pieces<'i> {
    pub(in crate::syntax) fn new(text: &'i str, rule: Rule, memory: usize) -> Self {
        let most_pairs = most_pairs(memory);
        let size = if rule == Rule::file { PIECE } else { most_pairs };
        let (skeleton, is_expression_file, pairs_in_expression) = Default::default();
        Self {
            text,
            rule,
            size,
            most_pairs,
            start: Some(0),
            skeleton,
            is_expression_file,
            pairs_in_expression,
        }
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
        let (mut length, mut skipped) = (self.size, start..start);
        loop {
            let end = self.cut(start + length);
            self.parse([start..skipped.start, skipped.end..end], marks)?;
            if end == self.text.len() || self.prepare_next(marks, Seam::Entry, end) {
                self.pairs_in_expression = 0;
                return Ok(());
            }
            // Near the cut, an operand may be the start of a member.
            if self.prepare_next(marks, Seam::Operation, end - PIECE / 8) {
                self.pairs_in_expression += marks.len() / 2;
                let fits = self.pairs_in_expression <= self.most_pairs;
                return if fits { Ok(()) } else { Err(Refusal::Memory(start)) };
            }
            // What has turned out to be comments and blank lines need not be read again.
            match self.last_gap(marks, skipped.end..end) {
                Some(gap) if skipped.is_empty() => skipped = gap,
                Some(gap) if gap.start == skipped.end => skipped.end = gap.end,
                _ => {}
            }
            let read = end - start - skipped.len();
            // pest cannot be stopped, but a byte makes about one pair at most.
            let room = self.most_pairs - marks.len() / 2;
            length += room.max(self.most_pairs / 2).min(3 * read + PIECE);
        }
    }

    /// Never inside `==`, whose first half would make a key of the name before it.
    fn cut(&self, near: usize) -> usize {
        let is_safe =
            |&end: &usize| self.text.is_char_boundary(end) && self.text.as_bytes()[end] != b'=';
        let last_piece = self.text.len().saturating_sub(PIECE / 4);
        (near..last_piece).take(PIECE).find(is_safe).unwrap_or(self.text.len())
    }

    /// The whole lines at the end of `range` that hold no token, if they are many.
    fn last_gap(&self, marks: &[Mark], range: Range<usize>) -> Option<Range<usize>> {
        let last = marks.iter().rfind(|it| (it.offset as usize) < range.end)?;
        if self.rule != Rule::file
            || last.is_start && !matches!(last.rule, Rule::tuple | Rule::list)
        {
            return None;
        }
        let start = range.start.max(last.offset as usize);
        let end = start + self.text[start..range.end].rfind('\n')? + 1;
        let is_gap = |line: &&str| {
            let line = line.trim_matches([' ', '\t', '\r', '\n']);
            line.is_empty() || line.starts_with('#') && !line.contains('\r')
        };
        let lines = self.text[start..end].split_inclusive('\n').rev().take_while(is_gap);
        let mut first = end - lines.map(str::len).sum::<usize>();
        if !self.text[..first].ends_with('\n') {
            first += self.text[first..].find('\n')? + 1;
        }
        Some(first..end).filter(|it| it.len() >= PIECE / 2)
    }

    /// Parses the two parts as one text.
    fn parse(
        &self,
        [first, second]: [Range<usize>; 2],
        marks: &mut Vec<Mark>,
    ) -> Result<(), Refusal> {
        let text: Cow<'_, str> = match self.skeleton.is_empty() && first.end == second.start {
            true => self.text[first.start..second.end].into(),
            false => [&self.skeleton, &self.text[first.clone()], &self.text[second.clone()]]
                .concat()
                .into(),
        };
        let (start, joint) = (first.start, self.skeleton.len() + first.len());
        let in_file = |position: usize| match position.checked_sub(joint) {
            Some(rest) => second.start + rest,
            None => (start + position).saturating_sub(self.skeleton.len()),
        };
        let pairs = Grammar::parse(self.rule, &text).map_err(|error| {
            let (InputLocation::Pos(position) | InputLocation::Span((position, _))) =
                error.location;
            Refusal::Parser(error.into(), in_file(position))
        })?;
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
                marks.push(Mark { rule, is_start, offset: in_file(position) as u32 });
            }
        }
        Ok(())
    }

    /// Drops the marks from the last such seam before `end`, if there is one. A mark right at the
    /// cut is none, since that may lie in a comment.
    fn prepare_next(&mut self, marks: &mut Vec<Mark>, seam: Seam, end: usize) -> bool {
        if self.rule != Rule::file {
            return false;
        }
        if self.skeleton.is_empty() {
            self.is_expression_file = marks.first().is_some_and(|it| !super::starts_entry(it.rule));
        }
        // The rules around the mark, and how many of them have no skeleton.
        let (mut around, mut obstacles) = (Vec::new(), 0);
        for index in (1..marks.len()).rev() {
            let Mark { rule, is_start, offset } = marks[index];
            let is_obstacle =
                !matches!(rule, Rule::file | Rule::tuple | Rule::list | Rule::arguments);
            if !is_start {
                around.push(rule);
                obstacles += usize::from(is_obstacle);
                continue;
            }
            around.pop();
            obstacles -= usize::from(is_obstacle);
            let before = marks[index - 1];
            let byte = |at: u32| self.text.as_bytes().get(at as usize).copied();
            let can_resume = match (seam, around.last()) {
                (Seam::Entry, Some(Rule::list | Rule::arguments)) => {
                    !before.is_start && before.offset < offset && byte(before.offset) == Some(b',')
                }
                (Seam::Entry, _) => matches!(rule, Rule::key | Rule::key_equals),
                // The skeleton's operand is no field, after which `(` is no call.
                (Seam::Operation, _) => match rule {
                    Rule::juxtaposed => byte(offset) != Some(b'('),
                    _ => matches!(rule, Rule::operator | Rule::field | Rule::arguments),
                },
            };
            if can_resume && obstacles == 0 && (offset as usize) < end {
                self.skeleton = self.skeleton_of(&around, seam);
                self.start = Some(offset as usize);
                marks.truncate(index);
                return true;
            }
        }
        false
    }

    fn skeleton_of(&self, around: &[Rule], seam: Seam) -> String {
        let key = |rule: Rule| {
            let holds_members =
                rule == Rule::tuple || rule == Rule::file && !self.is_expression_file;
            if holds_members { "k=" } else { "" }
        };
        let opening = |pair: &[Rule]| match pair[1] {
            Rule::tuple => [key(pair[0]), "{"],
            Rule::list => [key(pair[0]), "["],
            _ => [key(pair[0]), "0("],
        };
        let last = match (seam, around) {
            (Seam::Operation, [.., innermost]) => [key(*innermost), "0 "],
            (_, [_]) => ["k;", ""],
            _ => ["", ""],
        };
        around.windows(2).flat_map(opening).chain(last).collect()
    }
}
