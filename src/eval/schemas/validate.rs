//! Checks a tuple as a whole: its schemas, its required keys and its assertions.

use crate::arena::Id;
use crate::error::Fault;
use crate::eval::tuples::CellRow;
use crate::eval::{Eval, Key, Store, Tuple};

type TypeCheck<'src> = fn(&mut Store<'src>, Key) -> Eval<()>;

impl<'src> Store<'src> {
    /// Checks a tuple as a whole: that its schemas are types, that its required keys have values,
    /// and that its assertions hold. A `.key`, `eager` and an export each do this first.
    #[inline]
    pub(crate) fn validate(&mut self, tuple: Id<Tuple>) -> Eval<()> {
        self.validate_with(tuple, Self::validate_types)
    }

    /// As [`validate`](Self::validate), for a caller whose path stops at the tuple: the fault
    /// names the key whose schema failed.
    #[inline]
    pub(crate) fn validate_to_export(&mut self, tuple: Id<Tuple>) -> Eval<()> {
        self.validate_with(tuple, Self::validate_types_to_export)
    }

    fn validate_types_to_export(&mut self, key: Key) -> Eval<()> {
        self.validate_types(key).map_err(|mut fault| {
            fault.failed_key = if fault.is_limit() { None } else { Some(self.key_spelling(key)) };
            fault
        })
    }

    /// Every fault that [`validate`](Self::validate) would find, if it went on after the first.
    pub(crate) fn validation_faults(&mut self, tuple: Id<Tuple>) -> Vec<Fault> {
        let keys = match self.all_keys(tuple) {
            Ok(keys) => keys,
            Err(limit) => return vec![limit.at(self.tuple_origin(tuple))],
        };
        let mut faults = Vec::new();
        for &key in &keys {
            let result = self.validate_types_to_export(key);
            faults.extend(result.and_then(|()| self.validate_required(key)).err());
        }
        // An assertion that reads a missing key would only report that key again.
        if keys.iter().all(|&key| !self.lacks_required(key)) {
            let was_validated = self.tuple(tuple).validated;
            self.set_validated(tuple, true);
            for assertion in self.assertions(tuple) {
                faults.extend(self.check_assertion(assertion).err());
            }
            self.set_validated(tuple, was_validated);
        }
        faults
    }

    #[inline]
    fn validate_with(&mut self, tuple: Id<Tuple>, types: TypeCheck<'src>) -> Eval<()> {
        if self.tuple(tuple).validated {
            return Ok(());
        }
        // Set first, since a schema may read a key of this tuple.
        self.set_validated(tuple, true);
        let result = self.validate_keys(tuple, types);
        self.set_validated(tuple, result.is_ok());
        result
    }

    fn validate_keys(&mut self, tuple: Id<Tuple>, types: TypeCheck<'src>) -> Eval<()> {
        let mut keys = self.keys(tuple)?;
        if self.lacks_any_required(tuple) || !self.has_only_fixed_types(tuple) {
            while let Some(key) = self.next_key(&mut keys) {
                types(self, key)?;
                self.validate_required(key)?;
            }
        }
        self.check_assertions(tuple)
    }

    /// With [`validate_types`](Self::validate_types), what [`validate`](Self::validate) does for
    /// each key.
    pub(crate) fn validate_required(&mut self, key: Key) -> Eval<()> {
        if self.lacks_required(key) {
            return Err(self.missing_required(key.tuple, key));
        }
        Ok(())
    }

    pub(crate) fn lacks_required(&self, key: Key) -> bool {
        self.definition(key).required && !self.has_value(key)
    }

    /// Checks that the schema which each layer gives the key is a type.
    pub(crate) fn validate_types(&mut self, key: Key) -> Eval<()> {
        let mut next = self.definition(key).typed;
        while let Some(definition) = next {
            if !self.is_busy(self.cell(key.tuple, CellRow::Type, definition)) {
                self.declared_type(Key { definition, ..key })?;
            }
            next = self.earlier_typed(Key { definition, ..key });
        }
        Ok(())
    }
}
