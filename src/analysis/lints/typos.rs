//! Tells a typo from another word.

use std::ops::Range;

use crate::eval::matches_loosely;

/// A shorter name is too close to too many others.
pub(super) const SHORTEST: usize = 3;
/// In a shorter name, one other letter makes another word: `mode`, `node`.
const SHORTEST_WITH_WRONG_LETTER: usize = 6;
/// A key with more bytes is a URL or a phrase, where one letter often does tell two apart.
pub(super) const LONGEST: usize = 64;
/// How many more or fewer bytes a typo can have.
pub(super) const MOST_BYTES_APART: usize = 3;
/// A word up to this long is often an abbreviation, where each letter counts: `ssl_port`, `ssh_port`.
const LONGEST_ABBREVIATION: usize = 3;
/// With one more letter, each of these is another protocol or its server: `https`, `sshd`.
const PROTOCOLS: [&str; 15] = [
    "http", "ssh", "ntp", "ws", "ftp", "ldap", "smtp", "imap", "amqp", "mqtt", "grpc", "redis",
    "sip", "rtmp", "coap",
];
/// Names of two letters that are meant, though one more vowel makes a word of them.
const ABBREVIATIONS: [&str; 16] = [
    "db", "fs", "gb", "js", "kb", "lb", "mb", "ms", "ns", "pg", "pk", "ps", "rx", "ts", "tx", "vm",
];
/// Words that are one slip from another, and may well stand beside it.
const LOOKALIKES: [&str; 18] = [
    "form", "from", "trail", "trial", "unit", "uint", "tier", "tire", "field", "filed", "contact",
    "contract", "exits", "exists", "stream", "steam", "models", "modes",
];

/// Whether `new` is `old` in another case style, or with one letter wrong, missing, extra or
/// swapped with the next.
pub(super) fn is_typo_of(new: &str, old: &str) -> bool {
    if new.len().abs_diff(old.len()) > MOST_BYTES_APART || new.len() > LONGEST {
        return false;
    }
    if matches_loosely(new, old) {
        let is_instance_of_template =
            old.starts_with(char::is_uppercase) && new.to_lowercase() == old.to_lowercase();
        // Programs read both `http_proxy` and `HTTP_PROXY`.
        let is_variable_in_capitals = old.contains('_') && new == old.to_uppercase();
        return !is_instance_of_template && !is_variable_in_capitals;
    }
    let new: Vec<char> = new.chars().collect();
    let old: Vec<char> = old.chars().collect();
    if new.len().min(old.len()) < SHORTEST {
        return false;
    }
    let same_start = count_alike(new.iter(), old.iter());
    let same_end = count_alike(new[same_start..].iter().rev(), old[same_start..].iter().rev());
    let only_in_new = &new[same_start..new.len() - same_end];
    let only_in_old = &old[same_start..old.len() - same_end];

    // `zone_a` and `zone_b` are a series, and so are `port` and `port2`.
    let follows_separator =
        new[..same_start].iter().rev().take(2).any(|it| matches!(it, '_' | '-'));
    let differs_in_letters = only_in_new.iter().chain(only_in_old).all(|it| it.is_alphabetic());
    if (same_end == 0 && follows_separator) || !differs_in_letters {
        return false;
    }
    match (only_in_new, only_in_old) {
        ([first, second], [old_first, old_second]) => first == old_second && second == old_first,
        // Another first letter makes another word: `host` and `rhost`.
        _ if same_start == 0 => false,
        ([letter], [_]) => {
            // `queueA` and `queueB` are a series too.
            let is_last_capital = same_end == 0 && !letter.is_lowercase();
            let word = word_around(&new, same_start);
            let is_another_word = word.start == same_start || word.len() <= LONGEST_ABBREVIATION;
            new.len() >= SHORTEST_WITH_WRONG_LETTER && !is_last_capital && !is_another_word
        }
        ([_], []) => !makes_another_word(&new, same_start),
        ([], [_]) => !makes_another_word(&old, same_start),
        _ => false,
    }
}

/// How many characters the two have in common before their first difference.
fn count_alike<'a>(a: impl Iterator<Item = &'a char>, b: impl Iterator<Item = &'a char>) -> usize {
    a.zip(b).take_while(|(a, b)| a == b).count()
}

/// Whether `new` is a word of three letters without its vowel: `mx` for `max`.
pub(super) fn is_short_typo_of(new: &str, old: &str) -> bool {
    let &[first, vowel, last] = old.as_bytes() else { return false };
    let is_vowel = |letter: &u8| b"aeiou".contains(letter);
    new.as_bytes() == [first, last]
        && is_vowel(&vowel)
        && [first, last].iter().all(|it| it.is_ascii_lowercase() && !is_vowel(it))
        && !ABBREVIATIONS.contains(&new)
}

/// Whether `new` can hardly be a word of its own, even to someone who knows `old`. It has two
/// letters swapped, or one too many or too few inside a long word. `replica` is not such a name.
pub(super) fn is_plain_typo_of(new: &str, old: &str) -> bool {
    if !is_typo_of(new, old) || matches_loosely(new, old) {
        return false;
    }
    let new: Vec<char> = new.chars().collect();
    let old: Vec<char> = old.chars().collect();
    let slip = count_alike(new.iter(), old.iter());
    let longer = if new.len() > old.len() { &new } else { &old };
    let word = word_around(longer, slip);
    if LOOKALIKES.contains(&lowercase(&new[word_around(&new, slip)]).as_str()) {
        return false;
    }
    if new.len() == old.len() {
        let is_swap = new.get(slip + 1) != old.get(slip + 1);
        return is_swap && word.len() > LONGEST_ABBREVIATION;
    }
    word.len() >= SHORTEST_WITH_WRONG_LETTER && word.start < slip && slip + 1 < word.end
}

/// The word that has the letter at `index`, in `snake_case`, `kebab-case` or `camelCase`.
fn word_around(name: &[char], index: usize) -> Range<usize> {
    let is_boundary = |at: usize| {
        let (before, after) = (name[at - 1], name[at]);
        !before.is_alphabetic()
            || !after.is_alphabetic()
            || before.is_lowercase() && after.is_uppercase()
    };
    let start = (1..name.len().min(index + 1)).rfind(|&at| is_boundary(at)).unwrap_or(0);
    let end = (index + 1..name.len()).find(|&at| is_boundary(at)).unwrap_or(name.len());
    start..end
}

/// Whether the name is another with the letter at `index` than without: `use_sftp`, `HTTPS_PROXY`,
/// `sshd_port`.
fn makes_another_word(name: &[char], index: usize) -> bool {
    let word = word_around(name, index);
    let before = lowercase(&name[word.start..index]);
    let is_suffix = index + 1 == word.end || name[index].eq_ignore_ascii_case(&'s');
    index == word.start || is_suffix && PROTOCOLS.contains(&before.as_str())
}

fn lowercase(letters: &[char]) -> String {
    let mut lower = String::new();
    for letter in letters {
        lower.extend(letter.to_lowercase());
    }
    lower
}
