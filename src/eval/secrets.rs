//! Keeps strings, and whatever came from outside the files, out of the line that is logged.

use std::collections::HashSet;

use super::{Item, Store, Val, parse_number};
use crate::error::redact::{self, HIDDEN, SearchableMessage};
use crate::error::{Error, Fault};
use crate::source::{SourceKind, Span};
use crate::syntax::Expr;

/// How much of a value is searched for strings. Past it, nothing of a message is kept.
const MOST_SEARCHED_BYTES: usize = 8 << 20;
const SHORTEST_FILE: usize = 4;
const BYTES_PER_VALUE: usize = 16;
const BYTES_PER_STEP: usize = 8;

#[derive(Default)]
pub(super) struct Secrets {
    /// The text of variables and of `read_file`, which not even a report shows.
    variables: Vec<Span>,
    /// Those of `read_file`, which are not even names.
    files: Vec<Span>,
    /// Strings that became keys, after there was something secret to make them from.
    computed_keys: HashSet<Span>,
    /// Strings that were converted to numbers.
    numerals: HashSet<Span>,
    /// Included files whose names do not say that they are GCL or JSON.
    foreign_files: Vec<Span>,
}

impl Secrets {
    pub(super) fn add_variable(&mut self, text: Span) {
        self.variables.push(text);
    }

    pub(super) fn add_file(&mut self, text: Span) {
        self.variables.push(text);
        self.files.push(text);
    }

    pub(super) fn add_computed_key(&mut self, text: Span) {
        self.computed_keys.extend(Some(text).filter(|_| !self.variables.is_empty()));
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

    /// `message`, which someone worded who saw `items`, without the strings in those.
    pub(crate) fn without_strings(&mut self, message: &str, items: &[Item]) -> String {
        self.without_strings_beyond("", message, items)
    }

    /// Likewise, but as far as `message` starts and ends like `public`, it is known to quote none.
    pub(crate) fn without_strings_beyond(
        &mut self,
        public: &str,
        message: &str,
        items: &[Item],
    ) -> String {
        let Some(strings) = self.strings_in(items) else { return HIDDEN.into() };
        redact::without_texts(message, public, strings.iter().map(|&it| self.sources.text(it)))
    }

    /// The strings in `item` that `message` has, whole or in part. Where the search is too long,
    /// it gives none, and [`without_strings`](Self::without_strings) hides the whole message.
    pub(crate) fn strings_echoed_in(&mut self, message: &str, item: Item) -> HashSet<Span> {
        let Some(message) = SearchableMessage::new(message) else { return HashSet::new() };
        let mut strings = self.strings_in(&[item]).unwrap_or_default();
        strings.retain(|&text| message.echoes(self.sources.text(text)));
        strings
    }

    /// It evaluates nothing, since no one has seen what has not been evaluated.
    fn strings_in(&mut self, items: &[Item]) -> Option<HashSet<Span>> {
        let (mut strings, mut tuples) = (HashSet::new(), HashSet::new());
        let (mut pending, mut bytes) = (items.to_vec(), 0);
        while let Some(item) = pending.pop().filter(|_| bytes <= MOST_SEARCHED_BYTES) {
            let before = pending.len();
            match item.val {
                Val::String(text) | Val::Loose(text) if strings.insert(text) => bytes += text.len(),
                Val::List(items) => pending.extend(&self.items[items]),
                Val::Tuple(tuple) if tuples.insert(self.identity(tuple)) => {
                    for key in self.all_keys(tuple).ok()? {
                        pending
                            .extend(self.was_evaluated(key).then(|| self.read(key).ok()).flatten());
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
            fault.logged = Some(self.as_worded_at(source, &fault.message));
        }
        if !fault.is_limit() {
            fault = self.without_outside_text(fault);
        }
        let (mut line, span) =
            (fault.logged.clone().unwrap_or_else(|| fault.message.clone()), fault.span);
        let mut error = fault.into_error(&self.sources, path);
        if !self.secrets.files.is_empty() {
            error = error.redacted(|text| self.without_file_text(text));
            line = self.without_file_text(&line);
        }
        let strange = self.foreign_file_at(span);
        if strange.is_none()
            && self.secrets.computed_keys.is_empty()
            && self.secrets.files.is_empty()
        {
            return error;
        }
        if let Some(file) = strange {
            let is_in_file = |number: &str| self.sources.text(file).contains(number);
            line = redact::without_numbers(&self.without_words_of(file, &line), is_in_file);
        }
        self.budget.record_steps(self.secrets.computed_keys.len());
        let path = self.logged_path(error.path().unwrap_or_default(), span);
        error.logged_as(&path, &self.without_secret_keys(&line))
    }

    /// `text` without the short files that were read, such as a password. Of a long one, only
    /// someone else's message could hold a part.
    fn without_file_text(&self, text: &str) -> String {
        let files = self.secrets.files.iter().map(|&it| self.sources.text(it).trim());
        files
            .filter(|it| it.len() >= SHORTEST_FILE)
            .fold(text.into(), |text: String, it| text.replace(it, HIDDEN))
    }

    /// `text` without the keys that were computed from a variable or a file's text.
    fn without_secret_keys(&self, text: &str) -> String {
        let keys = self.secrets.computed_keys.iter().map(|&it| self.sources.text(it));
        let shares_text = |key: &str, secret: &Span| {
            let secret = self.sources.text(*secret).trim();
            secret.contains(key.trim()) || !secret.is_empty() && key.contains(secret)
        };
        keys.filter(|key| key.len() > 2 && text.contains(key.trim()))
            .filter(|key| self.secrets.variables.iter().any(|it| shares_text(key, it)))
            .fold(text.into(), |text: String, key| text.replace(key.trim(), HIDDEN))
    }

    /// A message keeps the words that stand in its own expression, and plain numbers.
    fn as_worded_at(&mut self, source: Span, message: &str) -> String {
        self.budget.record_steps(source.len() + self.tree.nodes.len());
        let nodes = &self.tree.nodes[self.tree.nodes.all()];
        let literals = nodes.iter().filter_map(|node| match node.expr {
            Expr::String(text) => Some(text),
            _ => None,
        });
        let strings = literals.chain(self.secrets.variables.iter().copied());
        let is_in_string = |word: &str| {
            let mut texts = strings.clone().map(|it| self.sources.text(it));
            texts.any(|it| if word.len() < 3 { it == word } else { it.contains(word) })
        };
        let source = self.sources.text(source).replace("\\n", " ").replace("\\t", " ");
        redact::with_only(message, |word| {
            redact::has_word(&source, word)
                || matches!(word, "true" | "false" | "null")
                || word.bytes().all(|it| it.is_ascii_digit()) && !is_in_string(word)
        })
    }

    fn without_outside_text(&mut self, mut fault: Fault) -> Fault {
        let Secrets { variables, numerals, .. } = &self.secrets;
        self.budget.record_steps(variables.len() + numerals.len());
        let spells = |text: &Span, number: &str| {
            let value = |text| parse_number(text).map(|it| it.to_f64().abs());
            value(self.sources.text(*text)).is_some_and(|it| Some(it) == value(number))
        };
        let hide = |message: &str, is_secret: &dyn Fn(&str) -> bool| {
            let found = format!("found {HIDDEN}");
            let hidden = redact::without_numbers(message, is_secret);
            if message.contains(&found) { hidden } else { hidden.replace(&found, "found a number") }
        };
        // The report keeps the strings of files, but no more of a variable than the logged line does.
        if let Some(logged) = fault.logged.clone()
            && logged != fault.message
        {
            let texts = variables.iter().map(|&it| self.sources.text(it));
            let message = redact::without_texts(&fault.message, &logged, texts);
            fault.message = if message == HIDDEN { logged } else { message };
        }
        let is_in_variable = fault.span.is_some_and(|span| self.is_in_variable(span));
        fault = fault.reworded(|message| {
            hide(message, &|number| {
                variables.iter().any(|it| spells(it, number))
                    || is_in_variable && message.contains(&format!("found {number}"))
            })
        });
        if !numerals.is_empty() {
            let line = fault.logged.as_ref().unwrap_or(&fault.message);
            fault.logged = Some(hide(line, &|number| numerals.iter().any(|it| spells(it, number))));
        }
        fault
    }

    /// The file at `span`, if it may be a password that was included.
    fn foreign_file_at(&self, span: Option<Span>) -> Option<Span> {
        let files = &self.secrets.foreign_files;
        files.iter().copied().find(|file| span.is_some_and(|span| file.contains(span)))
    }

    /// Of our own words, only the names in backticks and the keys of a path can be the file's.
    fn without_words_of(&self, file: Span, text: &str) -> String {
        let content = self.sources.text(file);
        let hide = |part: &str| match part.contains(char::is_alphanumeric) && content.contains(part)
        {
            true => HIDDEN.to_owned(),
            false => part.to_owned(),
        };
        if !text.contains(' ') {
            return text
                .split('.')
                .map(|key| hide(key.trim_matches('`')))
                .collect::<Vec<_>>()
                .join(".");
        }
        let parts = text.split('`').enumerate().map(|(position, part)| match position % 2 {
            0 => part.to_owned(),
            _ if part.contains(char::is_alphanumeric) => HIDDEN.to_owned(),
            _ => format!("`{part}`"),
        });
        parts.collect()
    }

    /// A key's path as it may be logged.
    pub(crate) fn logged_path(&self, path: &str, place: Option<Span>) -> String {
        let path = self.without_secret_keys(path);
        self.foreign_file_at(place)
            .map_or_else(|| path.clone(), |file| self.without_words_of(file, &path))
    }
}
