//! Takes what may be a secret out of a message that someone else has worded.

pub(crate) const HIDDEN: &str = "<hidden>";

/// A longer message is hidden whole, since searching it would be slow.
const LONGEST_MESSAGE: usize = 4096;
/// A shorter word is in too many texts to be a quotation, unless it stands in quotes.
const SHORTEST_WORD: usize = 4;
/// A word of this length is no accident even inside another.
const LONG_WORD: usize = 8;
const LONGEST_NAME: usize = 24;

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|it: char| !it.is_alphanumeric()).filter(|word| !word.is_empty())
}

fn is_quote(character: char) -> bool {
    matches!(character, '"' | '\'' | '`')
}

/// `message` without the runs between spaces that `is_secret` picks by their position.
fn without_chunks(message: &str, mut is_secret: impl FnMut(usize, &str) -> bool) -> String {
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

/// `message` without any of `secrets`, whole or in part, escaped or not.
pub(crate) fn without_texts<'a>(
    message: &str,
    secrets: impl IntoIterator<Item = &'a str>,
) -> String {
    if message.len() > LONGEST_MESSAGE {
        return HIDDEN.into();
    }
    let chunks: Vec<String> = message.split(' ').map(str::to_lowercase).collect();
    let lower = chunks.join(" ");
    let mut hidden = vec![false; chunks.len()];
    for secret in secrets.into_iter().filter(|it| !it.trim().is_empty()) {
        let secret = secret.to_lowercase();
        for form in [&secret, &secret.escape_debug().to_string()] {
            for (start, _) in lower.match_indices(form.as_str()) {
                let (before, after) = (&lower[..start], &lower[start + form.len()..]);
                if stands_out(before, form, after) {
                    let first = before.matches(' ').count();
                    hidden[first..=first + form.matches(' ').count()].fill(true);
                }
            }
        }
        for (chunk, hidden) in chunks.iter().zip(&mut hidden) {
            *hidden = *hidden || quotes_part(chunk, &secret);
        }
    }
    without_chunks(message, |position, _| hidden[position])
}

fn stands_out(before: &str, text: &str, after: &str) -> bool {
    let is_whole =
        !before.ends_with(char::is_alphanumeric) && !after.starts_with(char::is_alphanumeric);
    let is_quoted = before.ends_with(is_quote) && after.starts_with(is_quote);
    let is_plain_word = text.len() < SHORTEST_WORD && text.chars().all(char::is_alphabetic);
    is_quoted || text.len() >= LONG_WORD || is_whole && !is_plain_word && text.len() > 1
}

fn quotes_part(chunk: &str, secret: &str) -> bool {
    words(chunk).filter(|word| secret.contains(word)).any(|word| {
        let is_rare = word.len() >= LONG_WORD || word.contains(char::is_numeric);
        chunk.starts_with(is_quote) && words(chunk).all(|word| secret.contains(word))
            || word.len() >= SHORTEST_WORD && (is_rare || words(secret).any(|it| it == word))
    })
}

/// `message` with only the words that `is_public` accepts.
pub(crate) fn with_only(message: &str, mut is_public: impl FnMut(&str) -> bool) -> String {
    without_chunks(message, |_, chunk| !words(chunk).all(&mut is_public))
}

/// Whether `text` has `word` as a whole word, in any case.
pub(crate) fn has_word(text: &str, word: &str) -> bool {
    words(text).any(|it| it == word || it.eq_ignore_ascii_case(word))
}

/// `message` without the numbers that `is_secret` picks.
pub(crate) fn without_numbers(message: &str, is_secret: impl Fn(&str) -> bool) -> String {
    let is_secret = |_, chunk: &str| {
        let number = chunk.trim_matches(|it| is_quote(it) || matches!(it, ',' | ':' | '(' | ')'));
        number.trim_start_matches('-').starts_with(char::is_numeric) && is_secret(number)
    };
    without_chunks(message, is_secret)
}

/// `message` without what it puts in double quotes, for where the data is not at hand.
pub(super) fn without_quotations(message: &str) -> String {
    match message.find('"').zip(message.rfind('"')) {
        Some((first, last)) if first < last => {
            format!("{}{HIDDEN}{}", &message[..first], &message[last + 1..])
        }
        _ => message.into(),
    }
}

/// Whether `text` looks like a misspelt name, and not like a password or a URL.
pub(crate) fn is_name_like(text: &str) -> bool {
    text.len() <= LONGEST_NAME
        && !text.starts_with(char::is_numeric)
        && text.matches(char::is_numeric).count() <= 3
        && text.chars().all(|it| it.is_alphanumeric() || matches!(it, '_' | '-'))
}
