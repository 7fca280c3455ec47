//! Makes a copy of a file in which quotes and brackets pair up, and members end.

use std::ops::Range;

use super::{Recovery, brackets, quotes};
use crate::collections::sort_by_key;
use crate::error::Fault;
use crate::source::line_around;
use crate::syntax::{Bracket, Input, Kind};

/// Stands in for a character that is taken out. It is no GCL, so its member counts as broken.
pub(super) const FILLER: &str = "?";
/// Ends a member that is cut short, with a filler where the grammar then reports the mistake.
const END_OF_MEMBER: &str = "?;";

/// The most tokens that a dotted key is taken to have.
const LONGEST_PATH: usize = 64;

/// Words after which a value has to follow.
const LEADING_WORDS: [&str; 8] = ["and", "or", "not", "in", "if", "then", "else", "include"];

/// A token that is no white space and no comment.
#[derive(Clone)]
pub(super) struct CodeToken {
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
    pub(super) tokens: Vec<CodeToken>,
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
    let mut repair = Repair {
        input,
        text: input.text.into(),
        tokens: Vec::new(),
        insertions: Vec::new(),
        recovery: Recovery::default(),
    };
    repair.take_first_side_of_conflicts();
    quotes::read_tokens(&mut repair, most_tokens)?;
    brackets::balance(&mut repair);
    repair.end_members();

    sort_by_key(&mut repair.insertions, |(offset, _)| *offset);
    let mut text = String::new();
    let mut insertions = Vec::new();
    let mut copied = 0;
    for (offset, inserted) in repair.insertions {
        text.push_str(&repair.text[copied..offset]);
        copied = offset;
        insertions.extend(text.len()..text.len() + inserted.len());
        text.push_str(inserted);
    }
    text.push_str(&repair.text[copied..]);
    Some(Repaired { text, insertions, recovery: repair.recovery })
}

/// How far one level of brackets has come in its current member.
#[derive(Clone, Copy)]
struct Progress {
    bracket: Bracket,
    has_equals: bool,
    /// How many `if`s still lack their `else`.
    open_ifs: usize,
}

impl Progress {
    fn new(bracket: Bracket) -> Self {
        Self { bracket, has_equals: false, open_ifs: 0 }
    }
}

/// What a word after a member's `=` is.
enum WordRole {
    PartOfValue,
    /// The key of the next member, as the grammar will see too.
    NextKey,
    /// The key of the next member, which the grammar would read as a part of the value.
    SwallowedKey,
}

impl Repair<'_> {
    pub(super) fn line_at(&self, offset: usize) -> Range<usize> {
        line_around(self.input.text, offset)
    }

    /// No further mistake is reported on the line of `offset`.
    pub(super) fn mark_line_explained(&mut self, offset: usize) {
        self.recovery.explained.push(self.line_at(offset));
    }

    /// The markers of a merge conflict are one mistake, and so is all that stands twice.
    fn take_first_side_of_conflicts(&mut self) {
        let (mut offset, mut is_second_side) = (0, false);
        for line in self.input.text.split_inclusive('\n') {
            let range = offset..offset + line.trim_end().len();
            offset += line.len();
            let marker = line.split([' ', '\r', '\n']).next();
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

    fn word(&self, token: &CodeToken) -> &str {
        if token.kind == Kind::Word { &self.text[token.range.clone()] } else { "" }
    }

    /// What follows the key or the path at `index`, if that is `=` or `:`.
    pub(super) fn sign_after_key(&self, index: usize) -> Option<Kind> {
        let (key, rest) = self.tokens.get(index..)?.split_first()?;
        if key.kind != Kind::Word {
            return None;
        }
        let mut end = key.range.end;
        for token in rest.iter().take(LONGEST_PATH) {
            match token.kind {
                Kind::Equals | Kind::Colon => return Some(token.kind),
                Kind::Dot
                | Kind::Word
                | Kind::Number
                | Kind::Open(Bracket::Square)
                | Kind::Close(Bracket::Square)
                    if token.range.start == end =>
                {
                    end = token.range.end;
                }
                _ => return None,
            }
        }
        None
    }

    /// Keeps a value that is cut short, or that lacks its `;`, from taking the next key.
    fn end_members(&mut self) {
        let mut outer = Vec::new();
        let mut progress = Progress::new(Bracket::Curly);
        let mut ends = Vec::new();
        for (index, token) in self.tokens.iter().enumerate() {
            match token.kind {
                Kind::Open(bracket) => {
                    outer.push(progress);
                    progress = Progress::new(bracket);
                }
                Kind::Close(_) => progress = outer.pop().unwrap_or(progress),
                Kind::Semicolon | Kind::Comma => progress = Progress::new(progress.bracket),
                Kind::Equals => progress.has_equals = true,
                Kind::Word if progress.bracket == Bracket::Curly && progress.has_equals => {
                    match self.role_of_word(index, progress) {
                        WordRole::SwallowedKey => {
                            ends.push((token.range.start, END_OF_MEMBER));
                            progress = Progress::new(progress.bracket);
                        }
                        WordRole::NextKey => progress = Progress::new(progress.bracket),
                        WordRole::PartOfValue => match self.word(token) {
                            "if" => progress.open_ifs += 1,
                            "else" => progress.open_ifs = progress.open_ifs.saturating_sub(1),
                            _ => {}
                        },
                    }
                }
                _ => {}
            }
        }
        self.insertions.append(&mut ends);
    }

    /// The word at `index` stands after its member's `=`.
    fn role_of_word(&self, index: usize, progress: Progress) -> WordRole {
        let (before, word) = (&self.tokens[index - 1], &self.tokens[index]);
        let is_cut_short = progress.open_ifs > 0
            || matches!(before.kind, Kind::Equals | Kind::Dot | Kind::Operator)
            || LEADING_WORDS.contains(&self.word(before));
        if word.starts_line && matches!(self.word(word), "inherit" | "assert") && !is_cut_short {
            return WordRole::NextKey;
        }
        if before.range.end >= word.range.start {
            return WordRole::PartOfValue;
        }
        match self.sign_after_key(index) {
            Some(_) if word.starts_line && is_cut_short => WordRole::SwallowedKey,
            Some(_) if word.starts_line => WordRole::NextKey,
            Some(Kind::Equals) if !is_cut_short => WordRole::SwallowedKey,
            _ => WordRole::PartOfValue,
        }
    }
}
