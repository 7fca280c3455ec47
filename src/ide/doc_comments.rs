//! The doc comment of a key, read from the few lines above it.
//!
//! A `View` has the comments too, but takes another parse of the whole file, and needs one that has
//! no syntax error.

use super::LoadedFile;
use crate::arena::Id;
use crate::eval::Key;
use crate::syntax::{Kind, Lexer, Member};

const LINE_ENDS: [char; 2] = ['\n', '\r'];

impl LoadedFile {
    /// The nearest doc comment of `keys`, without its `@` tags.
    pub(super) fn doc_comment(&self, keys: &[Key]) -> Option<String> {
        for member in keys.iter().flat_map(|&key| self.store.key_members(key)) {
            let mut lines = doc_lines_at_end(self.text_before(member).unwrap_or_default());
            lines.retain(|line| !line.starts_with('@'));
            let text = lines.join("\n");
            if !text.is_empty() {
                return Some(text);
            }
        }
        None
    }

    /// From the end of the member before, so that none of that one's strings passes for a comment.
    fn text_before(&self, member: Id<Member>) -> Option<&str> {
        let (tree, sources) = (&self.store.tree, &self.store.sources);
        let key = tree.members[member].key;
        let mut before = sources.source_of(key)?.span;
        before = before.part(0..key.start() - before.start());
        if let Some(index) = member.index().checked_sub(1) {
            let previous = tree.members[Id::new(index)].span(tree);
            if before.contains(previous) {
                before = before.part(previous.end() - before.start()..before.len());
            }
        }
        Some(sources.text(before))
    }
}

/// The `#.` lines after the last code in `text`, each without its `#.` and one space.
fn doc_lines_at_end(text: &str) -> Vec<&str> {
    // The comment of an `inherit` belongs to its first name.
    let text =
        text.trim_end().strip_suffix("inherit").filter(|_| !ends_in_line_end(text)).unwrap_or(text);
    if !ends_in_line_end(text) {
        return Vec::new();
    }
    let mut start = text.len();
    for line in text.split_inclusive(LINE_ENDS).rev() {
        start -= line.len();
        if !line.trim().is_empty() && !line.trim_start().starts_with('#') {
            break;
        }
    }
    let last_lines = &text[start..];
    let mut lines = Vec::new();
    if last_lines.contains("#.") {
        for lexeme in Lexer::new(last_lines, 0) {
            if lexeme.kind.is_code() {
                lines.clear();
            } else if lexeme.kind == Kind::Comment
                && let Some(line) = last_lines[lexeme.range].strip_prefix("#.")
            {
                lines.push(line.strip_prefix(' ').unwrap_or(line).trim_end());
            }
        }
    }
    lines
}

/// It may be followed by an indent.
fn ends_in_line_end(text: &str) -> bool {
    text[text.trim_end().len()..].contains(LINE_ENDS)
}
