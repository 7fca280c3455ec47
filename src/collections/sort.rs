//! The sort.

use std::cmp::Ordering;

/// As `slice::sort_by`: equal items keep their order.
pub(crate) fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let swaps = swaps_to_sort(items.len(), &|a, b| compare(&items[a], &items[b]));
    for (position, &other) in swaps.iter().enumerate() {
        items.swap(position, other);
    }
}

/// As `slice::sort_by_key`, which also works a key out for each comparison.
pub(crate) fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    sort_by(items, |a, b| key(a).cmp(&key(b)));
}

/// For each position in turn, the one whose item is to be swapped into it.
#[inline(never)]
fn swaps_to_sort(length: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut sources: Vec<usize> = (0..length).collect();
    sources.sort_by(|&a, &b| compare(a, b));
    for position in 0..length {
        // An earlier swap may have moved the wanted item on, to where its own item came from.
        while sources[position] < position {
            sources[position] = sources[sources[position]];
        }
    }
    sources
}
