//! Takes what may be a secret out of a message that someone else has worded.
//!
//! A message is hidden in *chunks*, which are its runs between spaces.

use std::ops::Range;

pub(crate) const HIDDEN: &str = "<hidden>";

/// A longer message is hidden whole, since searching it would be slow.
const LONGEST_MESSAGE: usize = 4096;
/// A shorter word is in too many texts to be a quotation, unless it stands in quotes.
const SHORTEST_WORD: usize = 4;
/// A word of this length is no accident even inside another.
const LONG_WORD: usize = 8;
const LONGEST_NAME: usize = 24;
const MOST_DIGITS_IN_NAME: usize = 3;

/// No decoy is longer, since each costs memory.
const LONGEST_DECOY: usize = 256;

/// Stands in for a string that a type must not see. It is about as long, and has the same separators,
/// so that the type mostly takes the same way through it. The rest is NUL, which no name of a file
/// or a host has, so even a `Deserialize` that acts on its input can do nothing with it.
pub(crate) fn decoy(secret: &str) -> String {
    let mut decoy = String::new();
    for byte in secret.bytes().take(LONGEST_DECOY) {
        decoy.push(if b":/.-@=,".contains(&byte) { char::from(byte) } else { '\0' });
    }
    if decoy.contains('\0') { decoy } else { "\0".repeat(decoy.len().max(1)) }
}

/// Whether `message` quotes a part of a [`decoy`].
fn quotes_decoy(message: &str) -> bool {
    ["\0", r"\0", r"\u{0}", r"\u0000"].iter().any(|nul| message.contains(nul))
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|it: char| !it.is_alphanumeric()).filter(|word| !word.is_empty())
}

pub(super) fn is_quote(character: char) -> bool {
    matches!(character, '"' | '\'' | '`')
}

/// `message` without the chunks that `is_secret` picks by their position and text.
fn without_chunks(message: &str, is_secret: &mut dyn FnMut(usize, &str) -> bool) -> String {
    let mut kept: Vec<String> = Vec::new();
    for (position, chunk) in message.split(' ').enumerate() {
        if !is_secret(position, chunk) {
            kept.push(chunk.into());
            continue;
        }
        kept.pop_if(|last| last == HIDDEN);
        let punctuation = &chunk[chunk.trim_end_matches([',', ':']).len()..];
        kept.push(format!("{HIDDEN}{}", punctuation.get(..1).unwrap_or_default()));
    }
    kept.join(" ")
}

/// What a chunk of a message has in common with a secret.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Echo {
    None,
    /// Plain words, which the message may have whatever the secret is.
    Words,
    /// Text in quotes, or with digits or symbols, which can only have been copied.
    Quotation,
}

/// A message in lower case, ready to be compared with many secrets.
pub(crate) struct SearchableMessage {
    text: String,
}

impl SearchableMessage {
    /// `None` if it is too long to search.
    pub(crate) fn new(message: &str) -> Option<Self> {
        (message.len() <= LONGEST_MESSAGE).then(|| Self { text: message.to_lowercase() })
    }

    /// Whether it has `secret`, whole or in part, escaped or not.
    pub(crate) fn echoes(&self, secret: &str) -> bool {
        self.echoes_of(&[secret]).iter().any(|echo| *echo != Echo::None)
    }

    /// One for each chunk.
    fn echoes_of(&self, secrets: &[&str]) -> Vec<Echo> {
        let chunks: Vec<&str> = self.text.split(' ').collect();
        let mut echoes = vec![Echo::None; chunks.len()];
        for secret in secrets.iter().filter(|it| !it.trim().is_empty()) {
            let secret = secret.to_lowercase();
            for form in [&secret, &secret.escape_debug().to_string()] {
                for (start, _) in self.text.match_indices(form.as_str()) {
                    let (before, after) = (&self.text[..start], &self.text[start + form.len()..]);
                    let found = echo_of_whole(before, form, after);
                    let first = before.matches(' ').count();
                    for echo in &mut echoes[first..=first + form.matches(' ').count()] {
                        *echo = found.max(*echo);
                    }
                }
            }
            for (chunk, echo) in chunks.iter().zip(&mut echoes) {
                *echo = echo_of_part(chunk, &secret).max(*echo);
            }
        }
        echoes
    }
}

/// For a whole `secret` that stands between `before` and `after`.
fn echo_of_whole(before: &str, secret: &str, after: &str) -> Echo {
    if before.ends_with(is_quote) && after.starts_with(is_quote) {
        return Echo::Quotation;
    }
    let stands_alone =
        !before.ends_with(char::is_alphanumeric) && !after.starts_with(char::is_alphanumeric);
    let is_short_word = secret.len() < SHORTEST_WORD && secret.chars().all(char::is_alphabetic);
    let stands_out =
        secret.len() >= LONG_WORD || (stands_alone && !is_short_word && secret.len() > 1);
    if !stands_out {
        Echo::None
    } else if secret.chars().all(|it| it.is_alphabetic() || it == ' ') {
        Echo::Words
    } else {
        Echo::Quotation
    }
}

fn echo_of_part(chunk: &str, secret: &str) -> Echo {
    let mut echo = Echo::None;
    for word in words(chunk).filter(|word| secret.contains(word)) {
        if chunk.starts_with(is_quote) && words(chunk).all(|word| secret.contains(word)) {
            return Echo::Quotation;
        }
        if word.len() < SHORTEST_WORD {
            continue;
        }
        if word.contains(char::is_numeric) {
            return Echo::Quotation;
        }
        if word.len() >= LONG_WORD || words(secret).any(|it| it == word) {
            echo = Echo::Words;
        }
    }
    echo
}

/// `message` without any of `secrets`, whole or in part, escaped or not.
///
/// `public` is a text that was made without the secrets. As far as `message` starts and ends like
/// it, `message` is kept. If `public` quotes a decoy, the type is one that quotes, so all the rest is
/// hidden. Otherwise, evident quotations in the rest are hidden. If the rest also shares plain
/// words with a secret, all of it is hidden: to hide just those words would give them away to
/// anyone who knows how the message usually reads.
pub(crate) fn without_texts(message: &str, public: &str, secrets: &[&str]) -> String {
    let Some(searchable) = SearchableMessage::new(message) else { return HIDDEN.into() };
    let echoes = searchable.echoes_of(secrets);
    let unproven = chunks_that_differ(message, public);
    if quotes_decoy(public) {
        return without_chunks(message, &mut |position, _| unproven.contains(&position));
    }
    if echoes[unproven.clone()].contains(&Echo::Words) {
        let chunks: Vec<&str> = message.split(' ').collect();
        return [&chunks[..unproven.start], &[HIDDEN], &chunks[unproven.end..]].concat().join(" ");
    }
    without_chunks(message, &mut |position, _| {
        unproven.contains(&position) && echoes[position] != Echo::None
    })
}

/// The chunks of `message` that lie between the start and the end that it shares with `other`.
fn chunks_that_differ(message: &str, other: &str) -> Range<usize> {
    let ours: Vec<&str> = message.split(' ').collect();
    let theirs: Vec<&str> = other.split(' ').collect();
    let start = ours.iter().zip(&theirs).take_while(|(a, b)| a == b).count();
    let from_the_end = ours[start..].iter().rev().zip(theirs[start..].iter().rev());
    start..ours.len() - from_the_end.take_while(|(a, b)| a == b).count()
}

/// `message` with only the words that `is_public` accepts.
pub(crate) fn with_only(message: &str, is_public: &mut dyn FnMut(&str) -> bool) -> String {
    without_chunks(message, &mut |_, chunk| !words(chunk).all(&mut *is_public))
}

/// Whether `text` has `word` as a whole word, in any case.
pub(crate) fn has_word(text: &str, word: &str) -> bool {
    words(text).any(|it| it.eq_ignore_ascii_case(word))
}

/// `message` without the numbers that `is_secret` picks.
pub(crate) fn without_numbers(message: &str, is_secret: &dyn Fn(&str) -> bool) -> String {
    without_chunks(message, &mut |_, chunk| {
        let number = chunk.trim_matches(|it| is_quote(it) || matches!(it, ',' | ':' | '(' | ')'));
        number.trim_start_matches('-').starts_with(char::is_numeric) && is_secret(number)
    })
}

/// `text` without `name`, except where that is only a part of a longer name.
pub(crate) fn without_name(text: &str, name: &str) -> String {
    let is_in_name = |it: char| it.is_alphanumeric() || matches!(it, '-' | '_');
    let mut redacted = String::new();
    let mut copied = 0;
    for (start, _) in text.match_indices(name) {
        let end = start + name.len();
        if !text[..start].ends_with(is_in_name) && !text[end..].starts_with(is_in_name) {
            redacted += &text[copied..start];
            redacted += HIDDEN;
            copied = end;
        }
    }
    redacted + &text[copied..]
}

/// `message` without what it puts in double quotes, for where the data is not at hand.
pub(super) fn without_quotations(message: &str) -> String {
    match (message.find('"'), message.rfind('"')) {
        (Some(first), Some(last)) if first < last => {
            format!("{}{HIDDEN}{}", &message[..first], &message[last + 1..])
        }
        _ => message.into(),
    }
}

/// Whether `text` looks like a misspelt name, and not like a password or a URL.
pub(crate) fn is_name_like(text: &str) -> bool {
    text.len() <= LONGEST_NAME
        && !text.starts_with(char::is_numeric)
        && text.matches(char::is_numeric).count() <= MOST_DIGITS_IN_NAME
        && text.chars().all(|it| it.is_alphanumeric() || matches!(it, '_' | '-'))
}
