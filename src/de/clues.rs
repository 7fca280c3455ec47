//! What an attempt remembers in order to tell what a complaint is about, since serde does not say.

use super::load::Fields;
use crate::error::Error;
use crate::eval::Key;

#[derive(Default)]
pub(super) struct Clues {
    /// The keys of the tuples being read whose values serde may have copied, to look at them later.
    pub(super) copied_keys: Vec<Key>,
    /// Whether it may have copied the whole value that is complained about.
    pub(super) is_copy: bool,
    /// The key whose name was read last, and the fields of its struct.
    pub(super) last_key: Option<(Key, Fields)>,
    /// The fields of the struct that has failed last.
    pub(super) failed_fields: Fields,
}

impl Clues {
    /// Call this when the visitor of a map or a struct has returned.
    #[inline]
    pub(super) fn end_typed_tuple(
        &mut self,
        error: Option<&Error>,
        fields: Fields,
        copied_before: usize,
    ) {
        if let Some(error) = error {
            self.failed_fields = fields;
            if !error.lacks_one_of(fields) {
                return;
            }
        }
        // The struct is built, or lacks a field of its own. Either way no copy is to blame.
        self.copied_keys.truncate(copied_before);
    }
}
