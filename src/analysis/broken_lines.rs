//! Tells the mistakes in the parts that parsed from what a syntax error has caused.
//!
//! A value with a syntax error fails quietly by itself. But the error may also have swallowed a
//! member, so that a key seems to be missing, or to have the value that it was to override.

use std::ops::Range;
use std::path::Path;

use crate::collections::LeanSet;
use crate::error::{Error, ErrorKind, Symptom};
use crate::eval::Store;
use crate::source::{Location, line_around};
use crate::spelling::continues_word;
use crate::syntax::Ancestor;

/// The words of a longer place are not looked at: it is a tuple, not what reads a key.
const LONGEST_READ: usize = 400;
/// With more broken places than this, nothing else is certain.
const MOST_PLACES: usize = 200;
/// How many references to a later key are followed from a broken tuple.
const MOST_REFERENCES: usize = 4;

pub(super) struct BrokenLines<'a> {
    store: &'a Store<'a>,
    /// The lines with a syntax error, and the text that was skipped.
    places: Vec<(Option<&'a Path>, Range<usize>)>,
    /// All that stand there.
    words: LeanSet<&'a str>,
    skipped_words: LeanSet<&'a str>,
    /// The keys whose tuples may have lost a member, and the keys that read those.
    incomplete: LeanSet<&'a str>,
}

fn words_of(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|it| !continues_word(it)).map(|it| it.trim_matches([':', '-']));
    words.filter(|it| it.starts_with(|it: char| !it.is_ascii_digit()))
}

impl<'a> BrokenLines<'a> {
    pub(super) fn of(store: &'a Store<'a>) -> Self {
        let (words, skipped_words) = (LeanSet::new(), LeanSet::new());
        let mut broken =
            Self { store, places: Vec::new(), words, skipped_words, incomplete: LeanSet::new() };
        for file in store.files.iter().filter(|file| store.sources.is_root(file.span)) {
            let source = store.sources.source_of(file.span);
            let path = source.and_then(|it| it.path()).map(|it| &**it);
            let text = store.sources.text(file.span);
            let mut ranges = Vec::new();
            for at in file.mistakes.iter().filter_map(|mistake| mistake.span) {
                ranges.push(line_around(text, at.start() - file.span.start()));
            }
            for &skipped in file.skipped.iter().take(MOST_PLACES) {
                for around in store.tree.ancestors_at(file.root, skipped.start(), &store.sources) {
                    if let Ancestor::Member(_, member) = around {
                        broken.incomplete.insert(store.name_text(store.tree.members[member].name));
                    }
                }
                broken.skipped_words.extend(words_of(store.sources.text(skipped)));
                ranges.extend(store.sources.in_source(skipped).map(|(_, range)| range));
            }
            for range in ranges {
                broken.words.extend(words_of(text.get(range.clone()).unwrap_or_default()));
                broken.places.push((path, range));
            }
        }
        for _ in 0..MOST_REFERENCES {
            let known = broken.incomplete.len();
            if known > 0 {
                broken.add_readers_of_incomplete();
            }
            if broken.incomplete.len() == known {
                break;
            }
        }
        broken
    }

    fn add_readers_of_incomplete(&mut self) {
        let (store, tree) = (self.store, &self.store.tree);
        for member in &tree.members[tree.members.all()] {
            let Some(value) = member.value.map(|it| tree.nodes[it].span) else { continue };
            let mut read = words_of(store.sources.text(value));
            if value.len() <= LONGEST_READ && read.any(|it| self.incomplete.contains(it)) {
                self.incomplete.insert(store.name_text(member.name));
            }
        }
    }

    /// Whether `problem` might be gone once the syntax errors are mended.
    pub(super) fn may_have_caused(&self, problem: &Error) -> bool {
        let Some(at) = problem.location().filter(|_| self.places.len() < MOST_PLACES) else {
            return true;
        };
        if problem.kind() == ErrorKind::Limit || problem.places().iter().any(|it| self.touches(it))
        {
            return true;
        }
        // An assertion may read a swallowed key by way of any other.
        if problem.is_worded_by_file() && !self.skipped_words.is_empty() {
            return true;
        }
        // A tuple that has lost a member has another length, and other values.
        let is_about_value = problem.symptom() == Symptom::Other;
        // A message has its names in backticks, so they are every second part.
        let mut named = problem.full_message().split('`').skip(1).step_by(2);
        let mut read = words_of(self.text_at(at).unwrap_or_default());
        named.any(|it| self.words.contains(it))
            || read.any(|it| {
                self.skipped_words.contains(it) || is_about_value && self.incomplete.contains(it)
            })
    }

    fn touches(&self, at: &Location) -> bool {
        let Range { start, end } = at.span();
        let mut places = self.places.iter();
        places.any(|(file, range)| *file == at.file() && range.start <= end && start <= range.end)
    }

    fn text_at(&self, at: &Location) -> Option<&str> {
        let file = self.store.sources.file_named(at.file())?.span;
        self.store.sources.text(file).get(at.span()).filter(|it| it.len() <= LONGEST_READ)
    }
}
