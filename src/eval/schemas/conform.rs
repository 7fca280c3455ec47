//! Holds the value of a key to its types, when that key is read.

use super::{Contract, Requirement};
use crate::arena::{Id, Run};
use crate::error::Fault;
use crate::eval::tuples::{Cell, CellRow, Definition};
use crate::eval::{Eval, Item, Key, Store, Tuple, Val};

impl Store<'_> {
    /// Reads a key that has a schema. `valued` is the definition that gives it its value.
    #[inline(never)]
    pub(in crate::eval) fn read_typed(&mut self, key: Key, valued: Id<Definition>) -> Eval {
        let cell = self.cell(key.tuple, CellRow::Checked, key.definition);
        if let Some(Ok(item)) = self.outcome(cell) {
            return Ok(item);
        }
        let item = self.force(key.tuple, valued)?;
        if self.is_plainly_admitted(key, item.val) {
            return self.fill(cell, item);
        }
        let is_last_layer = self.definition(key).last == key.definition;
        let checked = self.check_once(cell, item, key, is_last_layer);
        checked.map_err(|fault| self.with_references(fault, key, item))
    }

    /// Whether `key` has one type, such as `int`, and `val` is of it. That check evaluates nothing.
    #[inline]
    fn is_plainly_admitted(&self, key: Key, val: Val) -> bool {
        let Some(definition) = self.definition(key).typed else { return false };
        let declaration = Key { definition, ..key };
        match self.fixed_type(declaration) {
            Some(Item { val: Val::Type(scalar), .. }) => {
                scalar.admits(val) && self.earlier_typed(declaration).is_none()
            }
            _ => false,
        }
    }

    /// Reads a key of a tuple that is seen under a tuple type.
    #[inline(never)]
    pub(in crate::eval) fn read_under(&mut self, contract: Id<Contract>, key: Key) -> Eval {
        let Contract { inner, schema, cells } = self.schemas.contracts[contract];
        let cell =
            cells.plus(key.definition.index() - self.tuple(inner).definitions.start().index());
        if let Some(outcome) = self.outcome(cell) {
            return outcome;
        }
        let item =
            self.nested(self.tuple_origin(inner), |store| store.read(Key { tuple: inner, ..key }))?;
        match self.find(schema, self.key_name(key)) {
            Some(typed) => self
                .check_once(cell, item, typed, true)
                .map_err(|fault| self.with_references(fault, key, item)),
            None => self.fill(cell, item),
        }
    }

    /// Holds `item` to the types of the key `typed`, and keeps the result in `cell`.
    fn check_once(
        &mut self,
        cell: Id<Cell>,
        item: Item,
        typed: Key,
        wants_required_keys: bool,
    ) -> Eval {
        if let Some(outcome) = self.outcome(cell) {
            return outcome;
        }
        // The check itself may read the key, as in `T : T = …`.
        if !self.mark_busy(cell) {
            return Ok(item);
        }
        let steps_before = self.budget.steps_left();
        let checked = self.conform_to_each_layer(item, typed, wants_required_keys);
        let checked = checked.and_then(|item| self.fill(cell, item));
        checked.map_err(|fault| self.record_failure(cell, fault, steps_before))
    }

    #[inline]
    fn conform_to_each_layer(
        &mut self,
        mut item: Item,
        typed: Key,
        wants_required_keys: bool,
    ) -> Eval {
        let mut next = self.definition(typed).typed;
        while let Some(definition) = next {
            let declaration = Key { definition, ..typed };
            let wanted = self.declared_type(declaration)?;
            item = self.conform(item, wanted, Requirement { declaration, wants_required_keys })?;
            next = self.earlier_typed(declaration);
        }
        Ok(item)
    }

    /// `item` as a value of the type `wanted`: the same, or a view that checks what is read.
    fn conform(&mut self, mut item: Item, wanted: Item, requirement: Requirement) -> Eval {
        if let Val::Loose(text) = item.val {
            item = self.text_as_type(text, wanted, item.origin)?;
        }
        if !self.admits(wanted, item)? {
            return Err(self.mismatch(item, wanted, requirement));
        }
        let val = match (wanted.val, item.val) {
            (Val::List(element_type), Val::List(elements)) => match element_type.first() {
                Some(id) => self.nested(item.origin, |it| {
                    it.conform_list(elements, it.items[id], requirement)
                })?,
                None => item.val,
            },
            (Val::Tuple(schema), Val::Tuple(tuple)) => {
                self.conform_tuple(tuple, schema, requirement)?
            }
            (Val::Union(members), Val::List(_) | Val::Tuple(_)) => {
                let member = self.choose_member(members, item)?.ok_or_else(|| {
                    let message =
                        format!("this is {} of none of the union's forms", item.val.kind());
                    self.pointing_to_schema(
                        Fault::schema(item.origin, message),
                        wanted,
                        requirement,
                    )
                })?;
                return self.conform(item, member, requirement);
            }
            _ => item.val,
        };
        Ok(val.at(item.origin))
    }

    fn conform_list(
        &mut self,
        elements: Run<Item>,
        wanted: Item,
        requirement: Requirement,
    ) -> Eval<Val> {
        self.budget.spend(elements.len())?;
        let is_plain =
            |item: &Item| !matches!(item.val, Val::List(_) | Val::Tuple(_) | Val::Loose(_));
        // Conforming replaces such elements, and the list itself may be shared, so it is copied.
        let copy = if self.items[elements].iter().all(is_plain) {
            elements
        } else {
            self.budget.allocate::<Item>(elements.len())?;
            let start = self.items.next_id();
            self.items.repeat(elements);
            self.items.since(start)
        };
        for (index, id) in copy.ids().enumerate() {
            self.items[id] = self
                .conform(self.items[id], wanted, requirement)
                .map_err(|it| it.below_index(index))?;
        }
        Ok(Val::List(copy))
    }

    fn conform_tuple(
        &mut self,
        tuple: Id<Tuple>,
        schema: Id<Tuple>,
        requirement: Requirement,
    ) -> Eval<Val> {
        if requirement.wants_required_keys {
            if let Some(required) = self.first_missing(tuple, schema)? {
                return Err(self.lacks_key_of_type(tuple, required, requirement.declaration));
            }
            self.nested(self.tuple_origin(tuple), |it| it.check_assertions_of_type(tuple, schema))?;
        }
        let inner = *self.tuple(tuple);
        let is_same_type = |other| self.identity(other) == self.identity(schema);
        if !self.has_types(schema) || self.type_of_view(tuple).is_some_and(is_same_type) {
            return Ok(Val::Tuple(tuple));
        }
        let cells = self.new_cells(inner.definitions.len())?;
        self.budget.allocate::<Contract>(1)?;
        let contract = self.schemas.contracts.push(Contract { inner: tuple, schema, cells });
        self.view_under(tuple, contract).map(Val::Tuple)
    }

    /// `tuple`, the value of `holder`, lacks a key that the type of `holder` requires.
    #[cold]
    fn lacks_key_of_type(&mut self, tuple: Id<Tuple>, required: Key, holder: Key) -> Fault {
        let mut fault = self.missing_required(tuple, required);
        let name = self.key_text(required).to_owned();
        let last_layer = Key { definition: self.definition(holder).last, ..holder };
        if let Some(explained) = self.with_replaced_tuple(fault.clone(), last_layer, &name) {
            fault = explained;
            // That is the cause, so the usual help would mislead.
            fault.question = None;
        }
        fault.subject = Some(self.key_spelling(holder));
        fault
    }

    /// The first key that `schema` requires and `tuple` has no value for.
    pub(super) fn first_missing(
        &mut self,
        tuple: Id<Tuple>,
        schema: Id<Tuple>,
    ) -> Eval<Option<Key>> {
        let mut keys = self.keys(schema)?;
        while let Some(key) = self.next_key(&mut keys) {
            if self.definition(key).required
                && !self.find(tuple, self.key_name(key)).is_some_and(|it| self.has_value(it))
            {
                return Ok(Some(key));
            }
        }
        Ok(None)
    }
}
