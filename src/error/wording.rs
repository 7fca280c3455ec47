//! The small parts that messages are made of.

use crate::spelling::{folded, printable};

/// Longer names are not typos worth finding, and comparing them is quadratic.
const LONGEST_COMPARED: usize = 64;
const MOST_COMPARED: usize = 10_000;
const MOST_LISTED: usize = 8;
/// How many characters of a name a message shows.
pub(crate) const LONGEST_CODE: usize = 120;

/// `name` in backticks.
#[inline(never)]
pub(crate) fn code(name: &str) -> String {
    format!("`{}`", printable(name, LONGEST_CODE))
}

/// The parts with `separator` between them, cut short if there are many.
pub(crate) fn listing(parts: impl Iterator<Item = String>, separator: &str) -> String {
    let mut shown = Vec::new();
    for part in parts {
        if shown.len() == MOST_LISTED {
            shown.push("…".into());
            break;
        }
        shown.push(part);
    }
    shown.join(separator)
}

/// A [`listing`] of names, each in backticks.
pub(crate) fn code_listing(names: &[&str], separator: &str) -> String {
    listing(names.iter().map(|name| code(name)), separator)
}

/// The candidate that `wrong` is most likely a misspelling of.
pub(crate) fn nearest<'a>(wrong: &str, candidates: &[&'a str]) -> Option<&'a str> {
    if wrong.len() > LONGEST_COMPARED {
        return None;
    }
    let wrong_folded = folded(wrong);
    let length = wrong_folded.chars().count();
    let allowed = if length < 3 { 0 } else { (length / 3).max(1) };
    let mut best = None;
    for &candidate in candidates.iter().take(MOST_COMPARED) {
        if candidate == wrong || candidate.len().abs_diff(wrong.len()) > allowed + 4 {
            continue;
        }
        let distance = strsim::osa_distance(&wrong_folded, &folded(candidate));
        if distance > allowed {
            continue;
        }
        // Case, `-` and `_` only decide between two that are otherwise as near.
        let rank = (distance, strsim::osa_distance(wrong, candidate));
        if best.is_none_or(|(best_rank, _)| rank < best_rank) {
            best = Some((rank, candidate));
        }
    }
    best.map(|(_, candidate)| candidate)
}

#[inline(never)]
pub(crate) fn did_you_mean(name: &str) -> String {
    format!("did you mean {}?", code(name))
}
