//! One stable sort for all types. Each use of the standard one compiles to ten kilobytes.

pub(crate) fn sort_by_rank<T>(items: &mut [T], rank: impl Fn(&T) -> u64) {
    let mut order = Vec::with_capacity(items.len());
    for (position, item) in items.iter().enumerate() {
        order.push((rank(item), position));
    }
    for (position, source) in swaps(order).into_iter().enumerate() {
        items.swap(position, source);
    }
}

/// For each position in turn, where the item that belongs there is by then.
fn swaps(mut order: Vec<(u64, usize)>) -> Vec<usize> {
    order.sort_unstable();
    let mut sources: Vec<usize> = Vec::with_capacity(order.len());
    for (position, (_, mut source)) in order.into_iter().enumerate() {
        while source < position {
            source = sources[source];
        }
        sources.push(source);
    }
    sources
}

#[test]
fn it_agrees_with_the_standard_sort() {
    let mut ours = Vec::from_iter((0..500_u64).map(|it| (it * it % 31, it)));
    let mut standard = ours.clone();
    sort_by_rank(&mut ours, |it| it.0);
    standard.sort_by_key(|it| it.0);
    assert_eq!(ours, standard);
}
