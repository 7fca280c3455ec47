//! What may be typed at a place.
//!
//! Unfinished text seldom parses. So a marker word is put at the cursor in a copy of the file, and
//! what the marker turns out to be there (a key, a name, a `.field`) decides what is offered.

mod cursor;
mod words;

use std::collections::HashSet;
use std::ops::Range;
use std::path::{Path, PathBuf};

use cursor::{CursorPosition, MARKER};
use words::Completer;

use super::Workspace;
use crate::check::Buffers;
use crate::edit::Splice;
use crate::{Value, spelling};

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
    /// The range that a candidate replaces, and the candidates with the best first.
    pub(crate) fn completions(
        &self,
        file: &Path,
        offset: usize,
    ) -> Option<(Range<usize>, Vec<Candidate>)> {
        let text = self.text(file)?;
        let (range, mut found) = match cursor::position_at(&text, offset)? {
            CursorPosition::Word { range, marked } => {
                (range.clone(), self.completer(file, range, marked)?.words())
            }
            CursorPosition::String { typed, literal } => {
                let constants = self.completer(file, literal, MARKER.into())?.constants();
                (typed, strings_without_escapes(&constants))
            }
            CursorPosition::IncludePath(typed) => {
                let folder_length = text[typed.clone()].rfind('/').map_or(0, |slash| slash + 1);
                let name_start = typed.start + folder_length;
                (name_start..offset, self.paths(file, &text[typed.start..name_start]))
            }
        };
        let mut seen = HashSet::new();
        found.retain(|it| it.label != MARKER && seen.insert(it.label.clone()));
        found.sort_by_key(|candidate| candidate.kind);
        Some((range, found))
    }

    /// Loads a copy of the file that has `marked`, which starts with the marker, at `range`.
    fn completer(&self, file: &Path, range: Range<usize>, marked: String) -> Option<Completer> {
        let inside_marker = range.start + 1;
        let mut copy = self.clone();
        copy.edit(file, vec![Splice { range, text: marked }]);
        let mut loaded = copy.load(file)?;
        let marker = loaded
            .occurrences_at(inside_marker)
            .into_iter()
            .rfind(|found| !found.is_braces() && loaded.store.sources.text(found.span) == MARKER)?;
        Some(Completer::new(loaded, marker))
    }

    /// What `file` could include from the folder whose path has been typed.
    fn paths(&self, file: &Path, typed_folder: &str) -> Vec<Candidate> {
        let folder = Buffers::identity(&file.with_file_name("").join(typed_folder));
        let unsaved = self.buffers.paths().filter(|path| path.parent() == Some(&folder));
        let mut paths: Vec<PathBuf> = unsaved.map(Path::to_owned).collect();
        if let Ok(entries) = folder.read_dir() {
            paths.extend(entries.flatten().map(|entry| entry.path()));
        }
        paths.sort();

        let own = Buffers::identity(file);
        let mut candidates = Vec::new();
        for path in paths {
            let Some(name) = path.file_name().and_then(|name| name.to_str()) else { continue };
            if name.starts_with('.') || path == own {
                continue;
            }
            if path.is_dir() {
                candidates.push(Candidate::new(format!("{name}/"), CandidateKind::Folder));
            } else if name.ends_with(".gcl") || name.ends_with(".json") {
                candidates.push(Candidate::new(name, CandidateKind::File));
            }
        }
        candidates
    }
}

fn strings_without_escapes(constants: &[Value]) -> Vec<Candidate> {
    let strings = constants.iter().filter_map(Value::as_str);
    let plain = strings.filter(|text| !text.contains(['\'', '"', '\\']));
    plain.map(|text| Candidate::new(text, CandidateKind::Constant)).collect()
}
