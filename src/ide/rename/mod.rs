//! Gives a key or a variable another name, if it is sure that nothing else changes.

mod collisions;
mod trial;

use std::collections::HashSet;
use std::ops::Range;
use std::path::Path;

use super::doubt::DoubtReason;
use super::occurrence::OccurrenceKind;
use super::references::{NameSite, Reach, References};
use super::{FileEdits, FileRange, Workspace};
use crate::Limits;
use crate::edit::Splice;
use crate::error::code;
use crate::spelling::{self, KEYWORDS};
use crate::syntax::{Lexer, Role, View};

/// Names that mean something where no key has them.
const SPECIAL: [&str; 5] = ["true", "false", "null", "base", "self"];
/// After a `:` these are no names, so a type that had one would be lost.
const MODIFIERS: [&str; 2] = ["private", "required"];

impl Workspace {
    /// The range of the name at `offset`, if it is declared in a file.
    pub(crate) fn renameable(&self, file: &Path, offset: usize) -> Option<Range<usize>> {
        let mut loaded = self.load(file)?;
        let word = loaded.word_at(offset)?;
        if loaded.may_be_declared(&word) { Some(loaded.range(word.span)) } else { None }
    }

    /// The error says why it refuses.
    pub(crate) fn rename(
        &self,
        file: &Path,
        offset: usize,
        new: &str,
    ) -> Result<FileEdits, String> {
        let references = self.find_references(file, offset, Reach::Rename(new));
        let references = references.ok_or("there is no key or variable here")?;
        if !spelling::is_word(new) || KEYWORDS.contains(&new) || SPECIAL.contains(&new) {
            return Err(format!("{} cannot be a name", code(new)));
        }
        if MODIFIERS.contains(&new) {
            return Err(format!("{} has a meaning of its own after a `:`", code(new)));
        }
        if new == references.name {
            return Ok(FileEdits::new());
        }
        let mut edits = FileEdits::new();
        for same_place in references.sites.chunk_by(|a, b| a.at == b.at) {
            let splice = self.splice_at(same_place, &references.name, new);
            edits.entry(same_place[0].at.file.clone()).or_default().push(splice);
        }
        self.require_certainty(&references, new, &edits)?;
        for stack in &references.stacks {
            self.require_no_cancellation()?;
            if let Some(at) = self.first_collision(stack, &references, new) {
                let at = self.file_and_line(&at);
                return Err(format!("it would collide with the {} at {at}", code(new)));
            }
        }
        self.try_rename(&references, new, &edits)?;
        Ok(edits)
    }

    fn require_no_cancellation(&self) -> Result<(), String> {
        if self.cancel.is_cancelled() { Err("it was cancelled".into()) } else { Ok(()) }
    }

    /// Refuses unless every declaration can be edited, and every use is known.
    fn require_certainty(
        &self,
        references: &References,
        new: &str,
        edits: &FileEdits,
    ) -> Result<(), String> {
        let References { name, declarations, sites, doubts, .. } = references;
        if let Some(gap) = references.gap() {
            return Err(gap);
        }
        let editable: HashSet<&FileRange> = sites.iter().map(|site| &site.at).collect();
        let fixed = declarations.iter().filter(|at| !editable.contains(at));
        if let Some(at) = fixed.min_by_key(|at| (&at.file, at.range.start)) {
            let at = self.file_and_line(at);
            return Err(format!("the key is also computed, or in JSON, at {at}"));
        }
        let Some(doubt) = doubts.first() else { return Ok(()) };
        let mut reason = self.explain(doubt, name);
        if doubt.reason == DoubtReason::Schema
            && let Err(outcome) = self.try_rename(references, new, edits)
        {
            reason += &format!("; {outcome}");
        }
        Err(reason)
    }

    /// `sites` are all at one place. There are two at an `inherit` whose key and whose outer name
    /// both change. If only one of them does, the `inherit` becomes an ordinary member.
    fn splice_at(&self, sites: &[NameSite], old: &str, new: &str) -> Splice {
        let NameSite { at, kind, .. } = &sites[0];
        let old = spelling::key(old);
        let member = match kind {
            OccurrenceKind::Name(_, Role::Inherited) => Some(format!("{old} = {new}")),
            OccurrenceKind::Key { is_inherit: true, .. } if sites.len() == 1 => {
                Some(format!("{new} = {old}"))
            }
            _ => None,
        };
        member
            .and_then(|member| self.replace_inherit(at, member))
            .unwrap_or_else(|| Splice { range: at.range.clone(), text: new.into() })
    }

    /// Takes the name at `at` out of its `inherit`, and writes `member` for it.
    fn replace_inherit(&self, at: &FileRange, member: String) -> Option<Splice> {
        let text = self.text(&at.file)?;
        let view = View::new(&text, &Limits::new()).ok()?;
        let (block, position) = view.entry_at(at.range.start)?;
        let entry = &block.entries[position];
        // The member takes the name's place, since keys keep their order.
        let before = &text[entry.range.start..at.range.start];
        let is_first = Lexer::new(before, 0).filter(|it| it.kind.is_code()).count() == 1;
        let is_last = at.range.end == entry.range.end;
        let after = if is_last { "" } else { "; inherit" };
        if is_first {
            // What stands between the keyword and the name may be a comment.
            let between = &before["inherit".len()..];
            let text = format!("{}{member}{after}", between.trim_start());
            return Some(Splice { range: entry.range.start..at.range.end, text });
        }
        let space_before_name = text[..at.range.start].trim_end_matches(spelling::is_blank).len();
        Some(Splice { range: space_before_name..at.range.end, text: format!("; {member}{after}") })
    }
}
