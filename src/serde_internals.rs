//! All that this crate assumes about serde and `toml` beyond their documented interfaces: the
//! names of private types, and the English of their messages.
//!
//! Each assumption has a test in `serde_internals/tests.rs`, which fails if a new version breaks
//! it.

use std::any::type_name;
use std::hash::{Hash, Hasher};

#[cfg(test)]
mod tests;

/// serde has no dates, so the `toml` crate passes one as a struct of this name and field.
pub(crate) const DATETIME_STRUCT: &str = "$__toml_private_Datetime";
pub(crate) const DATETIME_FIELD: &str = "$__toml_private_datetime";

/// What visitors say that they expect, after [`in_gcl_words`]. A number type gives its name: `u8`.
pub(crate) mod expected {
    pub(crate) const BOOL: &str = "a boolean";
    pub(crate) const F32: &str = "f32";
    pub(crate) const F64: &str = "f64";
    pub(crate) const STRING: &str = "a string";
    pub(crate) const BORROWED_STRING: &str = "a borrowed string";
    /// Arrays and Rust tuples add their length.
    pub(crate) const LIST: &str = "a list";
    /// Structs add their name.
    pub(crate) const TUPLE: &str = "a tuple";
    pub(crate) const DATETIME: &str = "a TOML datetime";
    /// From the visitor that makes serde's copies.
    pub(crate) const ANY_VALUE: &str = "any value";
    /// From an enum that is read from a copy, for a value of the wrong type.
    pub(crate) const ENUM: &str = "string or map";
    /// From an enum that is read from a copy, for a tuple with several keys.
    pub(crate) const SINGLE_KEY: &str = "map with a single key";
    /// From the tag of an enum.
    pub(crate) const VARIANT_NAME: &str = "the name of a variant";
}

/// Rewords what a visitor expects, where GCL has other words than serde.
pub(crate) fn in_gcl_words(expectation: String) -> String {
    for prefix in ["a tuple of size ", "an array of length "] {
        if let Some(length) = expectation.strip_prefix(prefix) {
            return format!("{} of {length}", expected::LIST);
        }
    }
    // "struct Point with 2 elements" is about a list that stands for the struct.
    if expectation.starts_with("struct ") && !expectation.contains(" with ") {
        return format!("{} ({expectation})", expected::TUPLE);
    }
    match expectation.as_str() {
        "a sequence" => expected::LIST.into(),
        "a map" => expected::TUPLE.into(),
        "unit" => "null".into(),
        "variant identifier" => expected::VARIANT_NAME.into(),
        _ => expectation,
    }
}

/// A struct with `flatten` reports an unknown field as a custom message. This is the field.
pub(crate) fn unknown_field_in(message: &str) -> Option<&str> {
    message.strip_prefix("unknown field `")?.strip_suffix('`')
}

/// Whether `text` starts as every date or time does that `toml` accepts: `2026-` or `08:`.
pub(crate) fn may_be_datetime(text: &str) -> bool {
    match text.as_bytes() {
        [a, b, b':', ..] => a.is_ascii_digit() && b.is_ascii_digit(),
        [a, b, c, d, b'-', ..] => [a, b, c, d].into_iter().all(u8::is_ascii_digit),
        _ => false,
    }
}

/// Whether `K` is what a struct with `flatten` gives the names of its fields as. A map gives
/// references to its keys.
pub(crate) fn is_field_name<K: ?Sized>() -> bool {
    type_name::<K>() == "str"
}

/// What the type that a value hands to `collect_seq` or `collect_map` says of it. serde has no other
/// way to tell a set from a list.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Collection {
    pub(crate) is_set: bool,
    /// Whether its order may be another in the next run.
    pub(crate) is_hashed: bool,
}

impl Collection {
    pub(crate) fn of<I>() -> Self {
        Self::named(type_name::<I>())
    }

    fn named(name: &str) -> Self {
        // In `Map<Iter<'_, T>, F>`, the first type that is no adapter is the collection's.
        let mut paths = name.split('<').map(|it| it.trim_start_matches('&'));
        let path = paths.find(|it| !it.starts_with("core::iter::")).unwrap_or_default();
        let has = |parts: &[&str]| parts.iter().any(|it| path.contains(it));
        let is_heap = has(&["::binary_heap::"]);
        let is_hashed = is_heap || has(&["::hash::", "hashbrown::", "HashSet", "HashMap"]);
        let is_set = is_hashed || has(&["::btree::set::"]);
        Self { is_set, is_hashed }
    }
}

/// Stands for one field of a struct, whichever of its aliases names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FieldId(u64);

impl FieldId {
    /// A derived struct reads each key as an enum that has one variant for each field.
    pub(crate) fn of<T>(key: &T) -> Self {
        let mut id = Self(0);
        std::mem::discriminant(key).hash(&mut id);
        id
    }
}

/// Keeps the bytes of a discriminant, which only its `Hash` gives away.
impl Hasher for FieldId {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.0 = self.0.rotate_left(8) ^ u64::from(byte);
        }
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

/// The name of a visitor's type, or of the type that it reads a key or a value as.
#[derive(Clone, Copy)]
pub(crate) struct TypeName(&'static str);

/// The visitors that read all elements of a list alike, by crate and name.
const UNIFORM_LIST_VISITORS: [(&str, &str); 8] = [
    ("serde_core", "VecVisitor"),
    ("serde_core", "SeqVisitor"),
    ("serde", "ContentVisitor"),
    ("serde_json", "ValueVisitor"),
    ("toml", "ValueVisitor"),
    ("gcl_serde", "ValueVisitor"),
    ("config", "ValueVisitor"),
    ("indexmap", "IndexSetVisitor"),
];

/// The visitors for which a key alone decides how its value is read, by crate and name.
const KEYED_MAP_VISITORS: [(&str, &str); 10] = [
    ("serde_core", "MapVisitor"),
    ("serde", "ContentVisitor"),
    ("serde", "TaggedContentVisitor"),
    ("serde_json", "ValueVisitor"),
    ("serde_json", "Visitor"),
    ("toml", "ValueVisitor"),
    ("toml", "Visitor"),
    ("gcl_serde", "ValueVisitor"),
    ("config", "ValueVisitor"),
    ("indexmap", "IndexMapVisitor"),
];

impl TypeName {
    pub(crate) fn of<T>() -> Self {
        Self(type_name::<T>())
    }

    /// Whether this is serde's copy of a value whose type it does not know yet.
    pub(crate) fn is_copy(self) -> bool {
        self.0.starts_with("serde") && self.0.contains("::Content")
    }

    /// Whether this visitor is known to read an element in the same way, whatever came before it.
    pub(crate) fn can_skip_elements(self) -> bool {
        UNIFORM_LIST_VISITORS.contains(&(self.crate_name(), self.own_name()))
    }

    /// Likewise for the keys of a tuple, which the visitor reads as the type `key`.
    pub(crate) fn can_skip_keys(self, key: Self) -> bool {
        // An adjacently tagged enum is derived too, but reads its keys as a type of serde's.
        let name = self.own_name();
        let is_derived_struct = name == "__Visitor" && key.own_name() == "__Field";
        is_derived_struct || KEYED_MAP_VISITORS.contains(&(self.crate_name(), name))
    }

    fn crate_name(self) -> &'static str {
        self.0.trim_start_matches('<').split("::").next().unwrap_or_default()
    }

    /// `VecVisitor` for `serde_core::de::impls::<impl …>::deserialize::VecVisitor<u8>`.
    fn own_name(self) -> &'static str {
        let name = without_type_arguments(self.0);
        name.rsplit_once(':').map_or(name, |(_, own)| own)
    }
}

/// `name` without the `<…>` that it ends in, if any.
fn without_type_arguments(name: &str) -> &str {
    let mut depth = 0_usize;
    for (offset, byte) in name.bytes().enumerate().rev() {
        match byte {
            b'>' if !name[..offset].ends_with('-') => depth += 1,
            b'<' if depth == 1 => return &name[..offset],
            _ if depth == 0 => break,
            b'<' => depth -= 1,
            _ => {}
        }
    }
    name
}
