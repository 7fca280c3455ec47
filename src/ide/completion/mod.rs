//! What may be typed at a place.
//!
//! Unfinished text seldom parses. So a marker word is put at the cursor in a copy of the file, and
//! what the marker turns out to be there (a key, a name, a `.field`) decides what is offered.

mod cursor;
mod keys;
mod nesting;
mod paths;
mod words;

use std::collections::HashSet;
use std::ops::Range;
use std::path::Path;

use cursor::{CursorPosition, MARKER};
use nesting::Nesting;
use words::Completer;

use super::Workspace;
use crate::edit::Splice;
use crate::{Value, spelling};

const DIRECTIVES: [&str; 4] = ["schema", "overlay", "bind", "include-dir"];

pub(crate) struct Candidate {
    pub(crate) label: String,
    /// What is inserted.
    pub(crate) text: String,
    pub(crate) kind: CandidateKind,
    pub(crate) detail: Option<String>,
    pub(crate) documentation: Option<String>,
}

/// In the order in which they are offered.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum CandidateKind {
    RequiredKey,
    Constant,
    Key,
    Name,
    Type,
    Function,
    Keyword,
    File,
    Folder,
}

impl Candidate {
    fn new(text: impl Into<String>, kind: CandidateKind) -> Self {
        let text = text.into();
        Self { label: text.clone(), text, kind, detail: None, documentation: None }
    }

    fn key(name: &str, kind: CandidateKind) -> Self {
        Self { label: name.into(), ..Self::new(spelling::key(name), kind) }
    }
}

impl Workspace {
    /// The range that a candidate replaces, and the candidates with the best first. `trigger` is
    /// the character whose typing has made the editor ask, if the user did not.
    pub(crate) fn completions(
        &self,
        file: &Path,
        offset: usize,
        trigger: Option<char>,
    ) -> Option<(Range<usize>, Vec<Candidate>)> {
        let text = self.text(file)?;
        let position = cursor::position_at(&text, offset)?;
        if trigger.is_some_and(|character| !position.is_opened_by(character)) {
            return None;
        }
        let (range, mut found) = match position {
            CursorPosition::Key { range, nesting } => {
                (range.clone(), self.keys(file, &text, range, nesting))
            }
            CursorPosition::Word { range, nesting } => {
                (range.clone(), self.words(file, range, nesting))
            }
            CursorPosition::Placeholder { range, marked } => {
                (range.clone(), self.completer(file, range, marked, Vec::new())?.words())
            }
            CursorPosition::String { typed, literal, nesting } => {
                let endings = nesting.missing_endings(literal.end);
                let constants = self.completer(file, literal, MARKER.into(), endings)?.constants();
                (typed, strings_without_escapes(&constants))
            }
            CursorPosition::Path { typed, kind } => {
                let folder_length = text[typed.clone()].rfind('/').map_or(0, |slash| slash + 1);
                let (folder, name) = text[typed].split_at(folder_length);
                let mut paths = self.paths(file, folder, name, kind);
                paths.sort_by_key(|candidate| candidate.kind);
                (offset - name.len()..offset, paths)
            }
            CursorPosition::Directive(range) => (range, keywords(&DIRECTIVES)),
        };
        let mut seen = HashSet::new();
        found.retain(|it| it.label != MARKER && seen.insert(it.label.clone()));
        Some((range, found))
    }

    /// For the start of a member, or a later step of its key.
    fn keys(
        &self,
        file: &Path,
        text: &str,
        range: Range<usize>,
        nesting: Nesting<'_>,
    ) -> Vec<Candidate> {
        let rest = text[range.end..].trim_start_matches([' ', '\t']);
        let is_bare = !rest.starts_with(['=', ':', '.', '[']);
        let needs_value = is_bare && !rest.starts_with(';');
        let marked = if needs_value { format!("{MARKER} = null;") } else { MARKER.into() };
        let endings = nesting.missing_endings(range.end);
        let completer = self.completer(file, range.clone(), marked, endings);
        let mut found = completer.map(|mut it| it.words()).unwrap_or_default();
        found.retain(|candidate| candidate.label != MARKER);
        if !is_bare {
            return found;
        }
        for key in &mut found {
            key.text += " = ";
        }
        // They would stand in every list of keys, so they wait for their first letter.
        if !text[..range.start].ends_with('.') {
            let typed = &text[range];
            let is_meant =
                |word: &&str| word.starts_with(typed) && (!typed.is_empty() || found.is_empty());
            let words: Vec<_> = ["assert", "inherit"].into_iter().filter(is_meant).collect();
            found.extend(keywords(&words));
        }
        found
    }

    fn words(&self, file: &Path, range: Range<usize>, nesting: Nesting<'_>) -> Vec<Candidate> {
        let mut found = keywords(nesting.due_keyword().as_slice());
        if nesting.allows_only_keyword() {
            return found;
        }
        let optional = keywords(nesting.optional_keywords());
        let endings = nesting.missing_endings(range.end);
        if let Some(mut completer) = self.completer(file, range, MARKER.into(), endings) {
            found.extend(completer.words());
        }
        found.extend(optional);
        found
    }

    /// Loads a copy of the file that has `marked`, which starts with the marker, at `range`.
    /// `endings` come after that.
    fn completer(
        &self,
        file: &Path,
        range: Range<usize>,
        marked: String,
        endings: Vec<Splice>,
    ) -> Option<Completer> {
        let inside_marker = range.start + 1;
        let mut splices = vec![Splice { range, text: marked }];
        splices.extend(endings);
        let mut copy = self.clone();
        copy.edit(file, splices);
        let mut loaded = copy.load(file)?;
        let marker = loaded
            .occurrences_at(inside_marker)
            .into_iter()
            .rfind(|found| !found.is_braces() && loaded.store.sources.text(found.span) == MARKER)?;
        Some(Completer { loaded, marker })
    }
}

fn keywords(words: &[&str]) -> Vec<Candidate> {
    words.iter().map(|&word| Candidate::new(word, CandidateKind::Keyword)).collect()
}

fn strings_without_escapes(constants: &[Value]) -> Vec<Candidate> {
    let strings = constants.iter().filter_map(Value::as_str);
    let plain = strings.filter(|text| !text.contains(['\'', '"', '\\']));
    plain.map(|text| Candidate::new(text, CandidateKind::Constant)).collect()
}
