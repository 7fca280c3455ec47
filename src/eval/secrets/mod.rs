//! Keeps strings, and whatever came from outside the files, out of the line that is logged.

mod keys;
mod taint;

use taint::Taint;

use super::{Item, Store, Val, parse_loose_number};
use crate::collections::LeanSet;
use crate::error::redact::{self, HIDDEN, SearchableMessage};
use crate::error::{Error, Fault};
use crate::source::{SourceKind, Span};
use crate::syntax::{Expr, Name};

/// How much of a value is searched for strings. Past it, nothing of a message is kept.
const MOST_SEARCHED_BYTES: usize = 8 << 20;
/// What each value of a list or a tuple counts for in that search.
const BYTES_PER_VALUE: usize = 16;
const BYTES_PER_STEP: usize = 8;
/// A file with less text is in too many messages by chance to be hidden there.
const SHORTEST_FILE: usize = 4;
/// Likewise for a computed key, and for a number inside a string.
const SHORTEST_PART: usize = 3;

#[derive(Default)]
pub(super) struct Secrets {
    taint: Taint,
    /// The text of variables and of `read_file`, which not even a report shows.
    variables: Vec<Span>,
    /// Of those, the texts of `read_file`. They are hidden even where they look like a name.
    files: Vec<Span>,
    /// Strings that became keys after a variable or a file had been read, and so may hold its text.
    computed_keys: LeanSet<Span>,
    /// Of those, the ones that were computed from such a text, and that no source has as a name.
    /// Not even a report shows them.
    secret_keys: LeanSet<Name>,
    /// Strings that were converted to numbers.
    numerals: LeanSet<Span>,
    /// Included files that are not called `.gcl` or `.json`, and may be a password by mistake.
    foreign_files: Vec<Span>,
}

impl Secrets {
    pub(super) fn add_variable(&mut self, text: Span) {
        self.variables.push(text);
        self.taint.add_text(text);
    }

    pub(super) fn add_file(&mut self, text: Span) {
        self.add_variable(text);
        self.files.push(text);
    }

    pub(super) fn add_computed_key(&mut self, text: Span) {
        if !self.variables.is_empty() {
            self.computed_keys.insert(text);
        }
    }

    pub(super) fn add_secret_key(&mut self, name: Name) {
        self.secret_keys.insert(name);
    }

    pub(super) fn add_numeral(&mut self, text: Span) {
        self.numerals.insert(text);
    }

    pub(super) fn add_foreign_file(&mut self, text: Span) {
        self.foreign_files.push(text);
    }
}

impl Store<'_> {
    pub(crate) fn is_in_variable(&self, span: Span) -> bool {
        self.sources.source_of(span).is_some_and(|it| matches!(it.origin, SourceKind::Variable(_)))
    }

    /// Whether a string that was meant as a name has to be hidden all the same.
    pub(crate) fn is_secret_name(&self, name: &str) -> bool {
        let is_in =
            |&file: &Span| self.sources.text(file).to_lowercase().contains(&name.to_lowercase());
        !redact::is_name_like(name) || self.secrets.files.iter().any(is_in)
    }

    /// Whether `text` has all of a variable or of a file's text in it.
    pub(crate) fn quotes_secret(&self, text: &str) -> bool {
        self.secrets.variables.iter().any(|&variable| {
            let secret = self.sources.text(variable).trim();
            secret.len() >= SHORTEST_FILE
                && !matches!(secret, "true" | "false")
                && text.contains(secret)
        })
    }

    /// Whether `span` is in an included file that may be a password.
    pub(crate) fn is_in_foreign_file(&self, span: Span) -> bool {
        self.foreign_file_at(Some(span)).is_some()
    }

    /// `message`, which someone worded who saw `items`, without the strings in those.
    pub(crate) fn without_strings(&mut self, message: &str, items: &[Item]) -> String {
        self.without_strings_unless_public("", message, items)
    }

    /// Likewise, but as far as `message` starts and ends like `public`, it is known to quote none.
    pub(crate) fn without_strings_unless_public(
        &mut self,
        public: &str,
        message: &str,
        items: &[Item],
    ) -> String {
        let Some(strings) = self.strings_in(items) else { return HIDDEN.into() };
        let texts: Vec<&str> = strings.iter().map(|&it| self.sources.text(it)).collect();
        redact::without_texts(message, public, &texts)
    }

    /// The strings in `item` that `message` has, whole or in part. Where the search is too long,
    /// it gives none, and [`without_strings`](Self::without_strings) hides the whole message.
    pub(crate) fn strings_echoed_in(&mut self, message: &str, item: Item) -> LeanSet<Span> {
        let Some(message) = SearchableMessage::new(message) else { return LeanSet::new() };
        let mut strings = self.strings_in(&[item]).unwrap_or_default();
        strings.retain(|&text| message.echoes(self.sources.text(text)));
        strings
    }

    /// All strings in `items`, or `None` if there is too much to search. Keys that have not been
    /// evaluated are passed over, since no one can have quoted them.
    fn strings_in(&mut self, items: &[Item]) -> Option<LeanSet<Span>> {
        let (mut strings, mut tuples) = (LeanSet::new(), LeanSet::new());
        let (mut pending, mut bytes) = (items.to_vec(), 0);
        while bytes <= MOST_SEARCHED_BYTES
            && let Some(item) = pending.pop()
        {
            let before = pending.len();
            match item.val {
                Val::String(text) | Val::Loose(text) if strings.insert(text) => bytes += text.len(),
                Val::List(items) => pending.extend(&self.items[items]),
                Val::Tuple(tuple) if tuples.insert(self.identity(tuple)) => {
                    for key in self.all_keys(tuple).ok()? {
                        if self.was_evaluated(key)
                            && let Ok(value) = self.read(key)
                        {
                            pending.push(value);
                        }
                    }
                }
                _ => {}
            }
            bytes += (pending.len() - before) * BYTES_PER_VALUE;
        }
        self.budget.record_steps(bytes / BYTES_PER_STEP);
        (bytes <= MOST_SEARCHED_BYTES).then_some(strings)
    }

    /// The last step in making any error.
    pub(super) fn redacted_error(&mut self, mut fault: Fault, path: String) -> Error {
        if let Some(source) = fault.worded_at {
            fault.logged = Some(self.with_only_own_words(source, &fault.message));
        }
        if !fault.is_limit() {
            fault = self.without_outside_text(fault);
        }
        let mut line = fault.logged.as_ref().unwrap_or(&fault.message).clone();
        let span = fault.span;
        let mut error = fault.into_error(&self.sources, path);
        if !self.secrets.files.is_empty() {
            for text in error.texts_mut() {
                *text = self.without_file_text(text);
            }
            line = self.without_file_text(&line);
        }
        if !self.secrets.secret_keys.is_empty() {
            self.budget.record_steps(self.secrets.secret_keys.len());
            let mut texts = error.texts_mut();
            texts.push(&mut line);
            self.hide_secret_keys(&mut texts);
        }
        let foreign_file = self.foreign_file_at(span);
        if foreign_file.is_none()
            && self.secrets.computed_keys.is_empty()
            && self.secrets.files.is_empty()
        {
            return error;
        }
        if let Some(file) = foreign_file {
            let is_in_file = |number: &str| self.sources.text(file).contains(number);
            line = redact::without_numbers(&self.without_words_of(file, &line), &is_in_file);
        }
        self.budget.record_steps(self.secrets.computed_keys.len());
        let path = self.logged_path(error.path().unwrap_or_default(), span);
        error.logged_as(&path, &self.without_doubtful_keys(&line))
    }

    /// `text` without the whole content of any file that `read_file` has read, such as a password.
    fn without_file_text(&self, text: &str) -> String {
        let mut text = text.to_owned();
        for &file in &self.secrets.files {
            let content = self.sources.text(file).trim();
            if content.len() >= SHORTEST_FILE {
                text = text.replace(content, HIDDEN);
            }
        }
        text
    }

    /// For a message that the expression at `source` has made, as in `error (fmt '…')`. It keeps
    /// the words that stand in that expression, and the numbers that are in no string.
    fn with_only_own_words(&mut self, source: Span, message: &str) -> String {
        self.budget.record_steps(source.len() + self.tree.nodes.len());
        let nodes = &self.tree.nodes[self.tree.nodes.all()];
        let literals = nodes.iter().filter_map(|node| match node.expr {
            Expr::String(text) => Some(text),
            _ => None,
        });
        let strings = literals.chain(self.secrets.variables.iter().copied());
        let is_in_string = |word: &str| {
            let mut texts = strings.clone().map(|it| self.sources.text(it));
            texts.any(|it| if word.len() < SHORTEST_PART { it == word } else { it.contains(word) })
        };
        let source = self.sources.text(source).replace("\\n", " ").replace("\\t", " ");
        redact::with_only(message, &mut |word| {
            redact::has_word(&source, word)
                || matches!(word, "true" | "false" | "null")
                || (word.bytes().all(|it| it.is_ascii_digit()) && !is_in_string(word))
        })
    }

    /// Hides the text of variables, also where it has become a number, from the report too.
    fn without_outside_text(&mut self, mut fault: Fault) -> Fault {
        let Secrets { variables, numerals, .. } = &self.secrets;
        self.budget.record_steps(variables.len() + numerals.len());
        // The report keeps the strings of files, but no more of a variable than the logged line
        // does.
        let is_in_variable = fault.span.is_some_and(|span| self.is_in_variable(span));
        if let Some(logged) = fault.logged.clone()
            && logged != fault.message
        {
            let mut texts = Vec::new();
            for &variable in variables.iter() {
                texts.push(self.sources.text(variable));
            }
            let message = redact::without_texts(&fault.message, &logged, &texts);
            fault.message = if is_in_variable || message == HIDDEN { logged } else { message };
        }
        fault = fault.reworded(|message| {
            without_numbers(message, &|number| {
                variables.iter().any(|&text| self.spells(text, number))
                    || (is_in_variable && message.contains(&format!("found {number}")))
            })
        });
        if !numerals.is_empty() {
            let line = fault.logged.as_ref().unwrap_or(&fault.message);
            let was_string = |number: &str| numerals.iter().any(|&text| self.spells(text, number));
            fault.logged = Some(without_numbers(line, &was_string));
        }
        fault
    }

    /// Whether `text` is `number` in any spelling, with or without its sign.
    fn spells(&self, text: Span, number: &str) -> bool {
        match (parse_loose_number(self.sources.text(text)), parse_loose_number(number)) {
            (Some(a), Some(b)) => a.to_f64().abs() == b.to_f64().abs(),
            _ => false,
        }
    }

    /// The file at `span`, if it may be a password that was included.
    fn foreign_file_at(&self, span: Option<Span>) -> Option<Span> {
        let span = span?;
        self.secrets.foreign_files.iter().copied().find(|file| file.contains(span))
    }

    /// A path or a message of ours, without the names in it that may come from `file`.
    fn without_words_of(&self, file: Span, text: &str) -> String {
        let has_letters = |part: &str| part.contains(char::is_alphanumeric);
        let is_path = !text.contains(' ');
        if is_path {
            let mut keys: Vec<&str> = text.split('.').map(|key| key.trim_matches('`')).collect();
            for key in &mut keys {
                if has_letters(key) && self.sources.text(file).contains(*key) {
                    *key = HIDDEN;
                }
            }
            return keys.join(".");
        }
        // A message has its names in backticks, so they are every second part.
        let mut redacted = String::new();
        for (position, part) in text.split('`').enumerate() {
            if position % 2 == 0 {
                redacted += part;
            } else if has_letters(part) {
                redacted += HIDDEN;
            } else {
                redacted += &format!("`{part}`");
            }
        }
        redacted
    }

    /// A key's path as it may be logged.
    pub(crate) fn logged_path(&self, path: &str, place: Option<Span>) -> String {
        let mut path = path.to_owned();
        self.hide_secret_keys(&mut [&mut path]);
        let path = self.without_doubtful_keys(&path);
        match self.foreign_file_at(place) {
            Some(file) => self.without_words_of(file, &path),
            None => path,
        }
    }
}

/// `message` without the numbers that `is_secret` picks. `found 7` becomes `found a number`.
fn without_numbers(message: &str, is_secret: &dyn Fn(&str) -> bool) -> String {
    let found = format!("found {HIDDEN}");
    let redacted = redact::without_numbers(message, is_secret);
    // What was hidden before need not be a number.
    if message.contains(&found) { redacted } else { redacted.replace(&found, "found a number") }
}
