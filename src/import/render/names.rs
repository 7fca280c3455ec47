//! The names that the GCL needs beside the keys of the data. No key may hide one.

use std::collections::HashSet;

use crate::arena::Id;
use crate::import::tree::{Anchor, ForeignTree};
use crate::ser::literals::FLOAT;
use crate::spelling::{self, KEYWORDS};

/// Names that have a meaning already, or that the GCL calls.
const RESERVED: [&str; 8] = ["true", "false", "null", "base", "self", "assert", FLOAT, "trim"];

pub(super) struct HelperNames {
    /// By anchor.
    anchors: Vec<String>,
    /// [`FLOAT`], or another name for that function where a key hides it.
    pub(super) float: String,
    /// For a document that needs private keys, and has no braces of its own to hold them.
    pub(super) data: String,
}

impl HelperNames {
    pub(super) fn new(tree: &ForeignTree) -> Self {
        let mut taken: HashSet<String> =
            KEYWORDS.into_iter().chain(RESERVED).map(String::from).collect();
        let mut anchors = Vec::new();
        for anchor in &tree.anchors[tree.anchors.all()] {
            anchors.push(take_name(&anchor.name, tree, &mut taken));
        }
        let is_float_hidden = tree.has_infinity_or_nan && tree.keys.contains(FLOAT);
        let float = if is_float_hidden { take_name(FLOAT, tree, &mut taken) } else { FLOAT.into() };
        Self { anchors, float, data: take_name("data", tree, &mut taken) }
    }

    pub(super) fn of(&self, anchor: Id<Anchor>) -> &str {
        &self.anchors[anchor.index()]
    }
}

/// A word like `wish` that is neither a key nor taken.
fn take_name(wish: &str, tree: &ForeignTree, taken: &mut HashSet<String>) -> String {
    let mut stem = wish.replace(|it| !spelling::continues_word(it), "_");
    if !spelling::is_word(&stem) {
        stem = format!("_{stem}_");
    }
    let is_free = |name: &String| !tree.keys.contains(name) && !taken.contains(name);
    let mut name = stem.clone();
    if !is_free(&name) {
        name = format!("shared_{stem}");
    }
    // Starting here, many anchors of one name do not each try all the numbers before.
    let mut number = taken.len();
    while !is_free(&name) {
        name = format!("{stem}_{number}");
        number += 1;
    }
    taken.insert(name.clone());
    name
}
