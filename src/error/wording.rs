//! The small parts that messages are made of.

use crate::spelling::printable;

/// Longer names are not typos worth finding, and comparing them is quadratic.
const LONGEST_COMPARED: usize = 64;
const MOST_COMPARED: usize = 10_000;
const MOST_LISTED: usize = 8;

/// `name` in backticks.
#[inline(never)]
pub(crate) fn code(name: &str) -> String {
    format!("`{}`", printable(name, 120))
}

/// The parts with `separator` between them, cut short if there are many.
pub(crate) fn listing(mut parts: impl Iterator<Item = String>, separator: &str) -> String {
    listing_of(&mut parts, separator)
}

/// Not generic, so that it is compiled once. Likewise `nearest_of`.
fn listing_of(parts: &mut dyn Iterator<Item = String>, separator: &str) -> String {
    let shown = parts.take(MOST_LISTED).collect::<Vec<_>>().join(separator);
    match parts.next() {
        Some(_) => format!("{shown}{separator}…"),
        None => shown,
    }
}

/// The candidate that `wrong` is most likely a misspelling of.
pub(crate) fn nearest<'a>(
    wrong: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    nearest_of(wrong, &mut candidates.into_iter())
}

fn nearest_of<'a>(wrong: &str, candidates: &mut dyn Iterator<Item = &'a str>) -> Option<&'a str> {
    if wrong.len() > LONGEST_COMPARED {
        return None;
    }
    let folded = fold(wrong);
    let length = folded.chars().count();
    let allowed = if length < 3 { 0 } else { (length / 3).max(1) };
    candidates
        .take(MOST_COMPARED)
        .filter(|it| *it != wrong && it.len().abs_diff(wrong.len()) <= allowed + 4)
        .map(|candidate| (strsim::osa_distance(&folded, &fold(candidate)), candidate))
        .filter(|(distance, _)| *distance <= allowed)
        .min_by_key(|(distance, candidate)| (*distance, strsim::osa_distance(wrong, candidate)))
        .map(|(_, candidate)| candidate)
}

/// Makes `maxSize`, `max_size` and `max-size` the same word.
fn fold(name: &str) -> String {
    name.chars().filter(|it| !matches!(it, '-' | '_')).flat_map(char::to_lowercase).collect()
}

#[inline(never)]
pub(crate) fn did_you_mean(name: &str) -> String {
    format!("did you mean {}?", code(name))
}
