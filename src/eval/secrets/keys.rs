//! Hides the keys that were computed from the text of a variable or of `read_file`.

use super::SHORTEST_PART;
use crate::collections::sort_by;
use crate::error::LONGEST_CODE;
use crate::error::redact::{self, HIDDEN};
use crate::eval::Store;
use crate::spelling::{is_hazard, printable};

impl Store<'_> {
    /// Whether a report has to hide the key `name`.
    pub(in crate::eval) fn hides_key(&self, name: &str) -> bool {
        let name = self.tree.names.find(name, &self.sources);
        name.is_some_and(|name| self.secrets.secret_keys.contains(&name))
    }

    /// Hides those that not even a report shows.
    pub(super) fn hide_secret_keys(&self, texts: &mut [&mut String]) {
        // There may be many such keys, so each is first sought in all the texts at once.
        let mut all = String::new();
        for text in texts.iter() {
            all += text;
        }
        let mut found = Vec::new();
        let mut seek = |written: &str| {
            if all.contains(written) {
                found.push(written.to_owned());
            }
        };
        for &name in self.secrets.secret_keys.iter() {
            let key = self.name_text(name);
            if key.len() < SHORTEST_PART {
                continue;
            }
            seek(key);
            // A path doubles a key's backticks. A message escapes a key, and cuts a long one short.
            if key.contains('`') {
                seek(&key.replace('`', "``"));
            }
            if key.len() > LONGEST_CODE || key.contains(is_hazard) {
                seek(&printable(key, LONGEST_CODE));
            }
        }
        // One key may be a part of another, whose rest would then show.
        sort_by(&mut found, |a, b| b.len().cmp(&a.len()));
        for written in &found {
            for text in texts.iter_mut() {
                **text = redact::without_name(text, written);
            }
        }
    }

    /// The line for logs hides more: each computed key that shares text with a variable or a file,
    /// also inside a longer word.
    pub(super) fn without_doubtful_keys(&self, text: &str) -> String {
        let mut redacted = text.to_owned();
        for &key in self.secrets.computed_keys.iter() {
            let key = self.sources.text(key);
            if key.trim().len() >= SHORTEST_PART
                && text.contains(key.trim())
                && self.overlaps_variable(key)
            {
                redacted = redacted.replace(key.trim(), HIDDEN);
            }
        }
        redacted
    }

    /// Whether `key` is a part of a variable or of a file's text, or has one in it.
    fn overlaps_variable(&self, key: &str) -> bool {
        self.secrets.variables.iter().any(|&variable| {
            let secret = self.sources.text(variable).trim();
            secret.contains(key.trim()) || (!secret.is_empty() && key.contains(secret))
        })
    }
}
