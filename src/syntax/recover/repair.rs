//! Makes a copy of a file in which quotes and brackets pair up, and members end.

use std::ops::Range;

use super::{Recovery, brackets, quotes};
use crate::error::Fault;
use crate::order::sort_by_rank;
use crate::source::line_around;
use crate::syntax::{Bracket, Input, Kind};

/// What the grammar takes for nothing, so that it reports the place.
pub(super) const FILLER: &str = "?";
const END_OF_MEMBER: &str = "?;";

/// Words after which a value has to follow.
const LEADING_WORDS: [&str; 8] = ["and", "or", "not", "in", "if", "then", "else", "include"];

/// A token that is no white space and no comment.
#[derive(Clone)]
pub(super) struct Token {
    pub(super) kind: Kind,
    /// Empty for one that the file lacks.
    pub(super) range: Range<usize>,
    pub(super) line: u32,
    /// Of its line.
    pub(super) indent: u32,
    pub(super) starts_line: bool,
}

pub(super) struct Repair<'a> {
    pub(super) input: Input<'a>,
    /// As long as the file, until the insertions are made.
    pub(super) text: String,
    pub(super) tokens: Vec<Token>,
    pub(super) insertions: Vec<(usize, &'static str)>,
    pub(super) recovery: Recovery,
}

pub(in crate::syntax) struct Repaired {
    pub(in crate::syntax) text: String,
    /// The offsets in `text` of the bytes that the file lacks.
    pub(in crate::syntax) insertions: Vec<usize>,
    pub(in crate::syntax) recovery: Recovery,
}

/// `None` if the file has more than `most_tokens`.
pub(in crate::syntax) fn repair(input: Input<'_>, most_tokens: usize) -> Option<Repaired> {
    let (tokens, insertions, recovery) = (Vec::new(), Vec::new(), Recovery::default());
    let mut repair = Repair { input, text: input.text.into(), tokens, insertions, recovery };
    repair.take_first_side_of_conflicts();
    quotes::read_tokens(&mut repair, most_tokens)?;
    brackets::balance(&mut repair);
    repair.end_members();

    sort_by_rank(&mut repair.insertions, |(offset, _)| *offset as u64);
    let (mut text, mut insertions, mut copied) = (String::new(), Vec::new(), 0);
    for (offset, inserted) in repair.insertions {
        text.push_str(&repair.text[std::mem::replace(&mut copied, offset)..offset]);
        insertions.extend(text.len()..text.len() + inserted.len());
        text.push_str(inserted);
    }
    text.push_str(&repair.text[copied..]);
    Some(Repaired { text, insertions, recovery: repair.recovery })
}

/// How far one level of brackets has come in its current member.
#[derive(Clone, Copy, Default)]
struct Progress {
    holds_members: bool,
    has_equals: bool,
    open_ifs: usize,
}

impl Repair<'_> {
    pub(super) fn line_at(&self, offset: usize) -> Range<usize> {
        line_around(self.input.text, offset)
    }

    pub(super) fn hush_line(&mut self, offset: usize) {
        self.recovery.quiet.push(self.line_at(offset));
    }

    /// The markers of a merge conflict are one mistake, and so is all that stands twice.
    fn take_first_side_of_conflicts(&mut self) {
        let (mut offset, mut is_second_side) = (0, false);
        for line in self.input.text.split_inclusive('\n') {
            let range = offset..offset + line.trim_end().len();
            offset += line.len();
            let marker = line
                .get(..7)
                .filter(|_| line[7..].starts_with([' ', '\r', '\n']) || line.len() == 7);
            if marker == Some("<<<<<<<") && !self.recovery.is_full() {
                let fault = Fault::syntax(
                    self.input.span.part(range.clone()),
                    "this is the marker of a merge conflict",
                );
                self.recovery.mistakes.push(fault.help(
                    "keep one side, and remove the lines of `<<<<<<<`, `=======` and `>>>>>>>`",
                ));
            } else if !self.recovery.mistakes.is_empty()
                && matches!(marker, Some("=======" | "|||||||"))
            {
                is_second_side = true;
            } else if !is_second_side {
                continue;
            }
            is_second_side &= marker != Some(">>>>>>>");
            self.text.replace_range(range.clone(), &" ".repeat(range.len()));
            self.recovery.skipped.push(self.input.span.part(range));
        }
    }

    fn word(&self, token: &Token) -> &str {
        if token.kind == Kind::Word { &self.text[token.range.clone()] } else { "" }
    }

    /// What follows the key or the path at `index`, if that is `=` or `:`.
    pub(super) fn sign_after_key(&self, index: usize) -> Option<Kind> {
        let (key, rest) = self.tokens.get(index..)?.split_first()?;
        let mut end = key.range.end;
        let is_in_path = |token: &&Token| {
            let is_step = matches!(
                token.kind,
                Kind::Dot
                    | Kind::Word
                    | Kind::Number
                    | Kind::Open(Bracket::Square)
                    | Kind::Close(Bracket::Square)
            );
            is_step && std::mem::replace(&mut end, token.range.end) == token.range.start
        };
        let sign = rest.iter().take(64).skip_while(is_in_path).map(|it| it.kind).next()?;
        (key.kind == Kind::Word && matches!(sign, Kind::Equals | Kind::Colon)).then_some(sign)
    }

    /// Keeps a value that is cut short, or that lacks its `;`, from taking the next key.
    fn end_members(&mut self) {
        let (mut outer, mut progress) =
            (Vec::new(), Progress { holds_members: true, ..Progress::default() });
        let mut ends = Vec::new();
        for (index, token) in self.tokens.iter().enumerate() {
            let fresh = Progress { holds_members: progress.holds_members, ..Progress::default() };
            match token.kind {
                Kind::Open(bracket) => {
                    let inner = Progress {
                        holds_members: bracket == Bracket::Curly,
                        ..Progress::default()
                    };
                    outer.push(std::mem::replace(&mut progress, inner));
                }
                Kind::Close(_) => progress = outer.pop().unwrap_or(progress),
                Kind::Semicolon | Kind::Comma => progress = fresh,
                Kind::Equals => progress.has_equals = true,
                Kind::Word if progress.holds_members && progress.has_equals => {
                    match self.is_swallowed(index, progress) {
                        Some(is_swallowed) => {
                            ends.extend(is_swallowed.then_some((token.range.start, END_OF_MEMBER)));
                            progress = fresh;
                        }
                        None if self.word(token) == "if" => progress.open_ifs += 1,
                        None if self.word(token) == "else" => {
                            progress.open_ifs = progress.open_ifs.saturating_sub(1)
                        }
                        None => {}
                    }
                }
                _ => {}
            }
        }
        self.insertions.append(&mut ends);
    }

    /// If the word at `index` is the next member's key, whether the grammar would miss that.
    fn is_swallowed(&self, index: usize, progress: Progress) -> Option<bool> {
        let (before, key) = (&self.tokens[index.checked_sub(1)?], &self.tokens[index]);
        let is_cut_short = progress.open_ifs > 0
            || matches!(before.kind, Kind::Equals | Kind::Dot | Kind::Operator)
            || LEADING_WORDS.contains(&self.word(before));
        if key.starts_line && matches!(self.word(key), "inherit" | "assert") && !is_cut_short {
            return Some(false);
        }
        let is_apart = before.range.end < key.range.start;
        let sign = Some(index).filter(|_| is_apart).and_then(|it| self.sign_after_key(it))?;
        match key.starts_line {
            true => Some(is_cut_short),
            false => (!is_cut_short && sign == Kind::Equals).then_some(true),
        }
    }
}
