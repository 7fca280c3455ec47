//! Each collection does what the standard one does, on seeded operations.

use std::collections::HashMap;
use std::hash::{Hash, Hasher};

use super::{LeanMap, LeanSet, sort_by_key};
use crate::random::Random;

#[test]
fn a_map_agrees_with_the_standard_one() {
    for seed in 0..50 {
        let mut ours = LeanMap::new();
        let mut standard = HashMap::new();
        let mut random = Random(seed as u64);
        for step in 0..1000 {
            let key = random.below(1 + 5 * seed);
            match random.below(40) {
                0 => {
                    ours.retain(|other, _| other % 3 != key % 3);
                    standard.retain(|other, _| other % 3 != key % 3);
                }
                1..12 => assert_eq!(ours.remove(&key), standard.remove(&key)),
                12..20 => {
                    assert_eq!(ours.get_or_insert(key, step), standard.entry(key).or_insert(step));
                }
                _ => assert_eq!(ours.insert(key, step), standard.insert(key, step)),
            }
            assert_eq!(ours.len(), standard.len());
        }
        for key in 0..=5 * seed {
            assert_eq!(ours.get(&key), standard.get(&key), "seed {seed}");
        }
        assert_eq!(HashMap::from_iter(ours), standard, "seed {seed}");
    }
}

/// Only the first part is hashed.
#[derive(PartialEq, Eq)]
struct Colliding(u8, u8);

impl Hash for Colliding {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

#[test]
fn keys_with_one_hash_stay_apart() {
    let mut map = LeanMap::from_iter((0..40).map(|number| (Colliding(0, number), number)));
    assert_eq!(map.remove(&Colliding(0, 7)), Some(7));
    for number in 0..50 {
        let expected = (number < 40 && number != 7).then_some(&number);
        assert_eq!(map.get(&Colliding(0, number)), expected);
    }
}

#[test]
fn a_set_keeps_the_order_of_first_insertion() {
    let set = LeanSet::from_iter(["c", "a", "c", "b", "a"]);
    assert_eq!(Vec::from_iter(set.iter().copied()), ["c", "a", "b"]);
}

#[test]
fn the_sort_agrees_with_the_standard_stable_one() {
    let mut random = Random(1);
    for length in 0..200 {
        let mut ours: Vec<_> = (0..length).map(|position| (position, random.below(20))).collect();
        let mut standard = ours.clone();
        sort_by_key(&mut ours, |&(_, key)| key);
        standard.sort_by_key(|&(_, key)| key);
        assert_eq!(ours, standard);
    }
}
