//! Keeps what a visitor's message quotes of the data out of the line for logs.
//!
//! A message that shares words with a string may be quoting it, or may always read that way:
//! "invalid socket address syntax" for `'invalid address'`. To tell which, the type is run again
//! with a decoy in place of the string. What it then says as well cannot have come from the string.

use super::load::Load;
use crate::collections::LeanSet;
use crate::error::redact::HIDDEN;
use crate::error::{Complaint, Error, ErrorKind, Fault, Seen, Words, code};
use crate::eval::Item;
use crate::source::Span;

/// The parts of a complaint that a visitor has worded. Those that it has not are empty.
#[derive(Default)]
struct VisitorsWords<'a> {
    message: &'a str,
    expected: &'a str,
    seen: &'a str,
}

impl<'a> VisitorsWords<'a> {
    fn of(error: &'a Error) -> Self {
        match error.complaint() {
            Some(Complaint::Other(Words::MayQuote)) => {
                Self { message: error.full_message(), ..Self::default() }
            }
            Some(Complaint::Mismatch { seen, expected, words: Words::MayQuote }) => {
                let seen = if let Seen::Other(words) = seen { words } else { "" };
                Self { message: "", expected, seen }
            }
            _ => Self::default(),
        }
    }
}

impl Load<'_> {
    /// The strings in `item` that the complaint in `error` may quote.
    pub(super) fn strings_echoed_by(&mut self, error: &Error, item: Item) -> LeanSet<Span> {
        let VisitorsWords { message, expected, seen } = VisitorsWords::of(error);
        let mut strings = LeanSet::new();
        for words in [message, expected, seen] {
            if !words.is_empty() {
                strings.extend(self.store.strings_echoed_in(words, item).iter().copied());
                // A message about one string may quote it in a form that no search would find.
                strings.extend(item.val.as_text());
            }
        }
        strings
    }

    /// The fault for the complaint in `error`, which is about `item`. `for_decoy` is what the type
    /// has said without having seen the [echoed strings](Self::strings_echoed_by).
    pub(super) fn fault_safe_to_log(
        &mut self,
        error: &Error,
        item: Item,
        for_decoy: Option<&Error>,
    ) -> Fault {
        let mut fault = Fault::new(ErrorKind::Data, error.full_message());
        let public = for_decoy.map(VisitorsWords::of).unwrap_or_default();
        let store = &mut self.store;
        match error.complaint() {
            Some(Complaint::UnknownVariant { name, .. }) if store.is_secret_name(name) => {
                fault = fault.concealing(&code(name));
            }
            Some(Complaint::Other(Words::MayQuote)) => {
                let mut line = store.without_strings_unless_public(
                    public.message,
                    error.full_message(),
                    &[item],
                );
                if line == HIDDEN {
                    line = format!(
                        "invalid value; the reason is {HIDDEN}, since it may quote the value"
                    );
                }
                fault.logged = Some(line);
            }
            Some(Complaint::Mismatch { seen, expected, words: Words::MayQuote }) => {
                let seen = match seen {
                    Seen::Other(words) => {
                        store.without_strings_unless_public(public.seen, words, &[item])
                    }
                    // The visitor may have parsed it out of a string.
                    Seen::Int(_) | Seen::Float(_) if item.val.as_text().is_some() => {
                        "a number".into()
                    }
                    _ => seen.to_string(),
                };
                let expected =
                    store.without_strings_unless_public(public.expected, expected, &[item]);
                fault.logged = Some(format!("expected {expected}, found {seen}"));
            }
            _ => {}
        }
        fault
    }
}
