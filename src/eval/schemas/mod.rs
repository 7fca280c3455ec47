//! Checks values against their keys' types, and tuples for their required keys.

mod assertions;
mod mismatch;
mod types;

pub(super) use types::TYPES;
pub(crate) use types::{Type, integer_bounds};

use std::collections::HashMap;

use foldhash::fast::RandomState;

use super::tuples::{Cell, CellRow, Definition};
use super::{Eval, Item, Key, Store, Tuple, TupleIdentity, Val};
use crate::arena::{Arena, Id, Run};
use crate::error::Fault;
use crate::syntax::{Expr, Link, Node, Operation, Operator};

/// A tuple type, applied lazily: each member's type is checked when that key is read.
#[derive(Clone, Copy)]
pub(in crate::eval) struct Contract {
    inner: Id<Tuple>,
    schema: Id<Tuple>,
    /// The checked values, one for each definition.
    cells: Id<Cell>,
}

#[derive(Default)]
pub(super) struct Schemas {
    contracts: Arena<Contract>,
    claims: assertions::Claims,
    /// The types that do not depend on their tuple.
    fixed: HashMap<Id<Node>, Item, RandomState>,
}

/// The declaration that a value is being held to.
#[derive(Clone, Copy)]
struct Demand {
    declaration: Key,
    /// An overridden value is only read through `base`, by a layer that may be completing it.
    wants_required_keys: bool,
}

type TypeCheck<'src> = fn(&mut Store<'src>, Key) -> Eval<()>;

impl<'src> Store<'src> {
    /// What reading a tuple with `.`, `eager` or an export asks of it as a whole.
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
            fault.failed_key = (!fault.is_limit()).then(|| self.key_spelling(key));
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
        while let Some(key) = self.next_key(&mut keys) {
            types(self, key)?;
            self.validate_required(key)?;
        }
        self.check_assertions(tuple)
    }

    /// With [`validate_types`](Self::validate_types), one key's share of validating its tuple.
    pub(crate) fn validate_required(&mut self, key: Key) -> Eval<()> {
        if self.lacks_required(key) {
            return Err(self.missing_required(key.tuple, key));
        }
        Ok(())
    }

    pub(crate) fn lacks_required(&self, key: Key) -> bool {
        self.definition(key).required && !self.has_value(key)
    }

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

    fn earlier_typed(&self, key: Key) -> Option<Id<Definition>> {
        self.earlier(key, |it| it.typed).map(|it| it.definition)
    }

    fn declared_type(&mut self, declaration: Key) -> Eval {
        let Key { tuple, definition } = declaration;
        let member = *self.member(declaration);
        if let Some(&declared) = member.type_expr.and_then(|it| self.schemas.fixed.get(&it)) {
            return Ok(declared);
        }
        let declared = self.evaluate_once(tuple, CellRow::Type, definition, member.type_expr)?;
        if let Some(node) = member
            .type_expr
            .filter(|&it| matches!(declared.val, Val::Type(_) | Val::Union(_)) && self.is_fixed(it))
        {
            self.schemas.fixed.insert(node, declared);
        }
        self.require_type(declared).map_err(|fault| {
            fault.related(member.declaration(&self.tree), "used as a schema here")
        })?;
        Ok(declared)
    }

    /// Whether `node`, which has been evaluated, is the same in every tuple: standard names and
    /// literals, or a union of those.
    fn is_fixed(&self, node: Id<Node>) -> bool {
        let is_simple = |node: Id<Node>| match self.tree.nodes[node].expr {
            Expr::Name(reference) => self.is_standard(reference),
            expr => matches!(expr, Expr::Null) || self.constant(node).is_some(),
        };
        let Expr::Chain { head, links } = self.tree.nodes[node].expr else {
            return is_simple(node);
        };
        let is_member = |link: &Link| matches!(link.operation, Operation::Binary(Operator::Union, it) if is_simple(it));
        is_simple(head) && self.tree.links[links].iter().all(is_member)
    }

    /// The tuple type that `tuple` is seen under.
    pub(in crate::eval) fn type_of_view(&self, tuple: Id<Tuple>) -> Option<Id<Tuple>> {
        self.tuple(tuple).contract.map(|it| self.schemas.contracts[it].schema)
    }

    /// The types that all layers give the key.
    pub(crate) fn types_of(&mut self, key: Key) -> Eval<Vec<Item>> {
        let (mut types, mut next) = (Vec::new(), self.definition(key).typed);
        while let Some(definition) = next {
            types.push(self.declared_type(Key { definition, ..key })?);
            next = self.earlier_typed(Key { definition, ..key });
        }
        Ok(types)
    }

    #[inline(never)]
    pub(in crate::eval) fn read_typed(&mut self, key: Key, valued: Id<Definition>) -> Eval {
        if let Some(Ok(item)) = self.outcome(self.cell(key.tuple, CellRow::Checked, key.definition))
        {
            return Ok(item);
        }
        let item = self.force(key.tuple, valued)?;
        let is_final = self.definition(key).last == key.definition;
        let checked = self.check_once(
            self.cell(key.tuple, CellRow::Checked, key.definition),
            item,
            key,
            is_final,
        );
        checked.map_err(|fault| self.with_references(fault, key, item))
    }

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
        if !self.claim(cell) {
            return Ok(item);
        }
        let steps_before = self.budget.steps_left();
        let (mut checked, mut next) = (Ok(item), self.definition(typed).typed);
        while let (&Ok(item), Some(definition)) = (&checked, next) {
            let demand = Demand { declaration: Key { definition, ..typed }, wants_required_keys };
            checked = self
                .declared_type(demand.declaration)
                .and_then(|wanted| self.conform(item, wanted, demand));
            next = self.earlier_typed(demand.declaration);
        }
        let checked = checked.and_then(|item| self.fill(cell, item));
        checked.map_err(|fault| self.abandon(cell, fault, steps_before))
    }

    /// `item` as a value of the type `wanted`: the same, or a view that checks what is read.
    fn conform(&mut self, mut item: Item, wanted: Item, demand: Demand) -> Eval {
        if let Val::Loose(text) = item.val {
            item = self.text_as_type(text, wanted, item.origin)?;
        }
        if !self.admits(wanted, item)? {
            return Err(self.mismatch(item, wanted, demand));
        }
        let val = match (wanted.val, item.val) {
            (Val::List(element_type), Val::List(elements)) => match element_type.first() {
                Some(id) => {
                    self.nested(item.origin, |it| it.conform_list(elements, it.items[id], demand))?
                }
                None => item.val,
            },
            (Val::Tuple(schema), Val::Tuple(tuple)) => self.conform_tuple(tuple, schema, demand)?,
            (Val::Union(members), Val::List(_) | Val::Tuple(_)) => {
                let member = self.choose(members, item)?.ok_or_else(|| {
                    let message =
                        format!("this is {} of none of the union's forms", item.val.kind());
                    self.broken(Fault::schema(item.origin, message), wanted, demand)
                })?;
                return self.conform(item, member, demand);
            }
            _ => item.val,
        };
        Ok(val.at(item.origin))
    }

    fn conform_list(&mut self, elements: Run<Item>, wanted: Item, demand: Demand) -> Eval<Val> {
        self.budget.spend(elements.len())?;
        let is_plain =
            |item: &Item| !matches!(item.val, Val::List(_) | Val::Tuple(_) | Val::Loose(_));
        // Only a copy can hold views of the elements.
        let copy = if self.items[elements].iter().all(is_plain) {
            elements
        } else {
            self.budget.allocate::<Item>(elements.len())?;
            let start = self.items.next_id();
            self.items.repeat(elements);
            self.items.since(start)
        };
        for (index, id) in copy.ids().enumerate() {
            self.items[id] =
                self.conform(self.items[id], wanted, demand).map_err(|it| it.below_index(index))?;
        }
        Ok(Val::List(copy))
    }

    fn conform_tuple(&mut self, tuple: Id<Tuple>, schema: Id<Tuple>, demand: Demand) -> Eval<Val> {
        if demand.wants_required_keys
            && let Some(required) = self.first_missing(tuple, schema)?
        {
            let mut fault = self.missing_required(tuple, required);
            let name = self.key_text(required).to_owned();
            if let Some(told) = self.with_replaced_tuple(
                fault.clone(),
                Key { definition: self.definition(demand.declaration).last, ..demand.declaration },
                &name,
            ) {
                fault = told;
                fault.question = None;
            }
            fault.subject = Some(self.key_spelling(demand.declaration));
            return Err(fault);
        }
        if demand.wants_required_keys {
            self.nested(self.tuple_origin(tuple), |it| it.check_assertions_of_type(tuple, schema))?;
        }
        let inner = *self.tuple(tuple);
        let is_under = |it: Id<Contract>| {
            self.identity(self.schemas.contracts[it].schema) == self.identity(schema)
        };
        if !self.has_types(schema) || inner.contract.is_some_and(is_under) {
            return Ok(Val::Tuple(tuple));
        }
        let cells = self.new_cells(inner.definitions.len())?;
        self.budget.allocate::<Contract>(1)?;
        let contract = self.schemas.contracts.push(Contract { inner: tuple, schema, cells });
        self.view_under(tuple, contract).map(Val::Tuple)
    }

    /// The first key that `schema` requires and `tuple` has no value for.
    fn first_missing(&mut self, tuple: Id<Tuple>, schema: Id<Tuple>) -> Eval<Option<Key>> {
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

    /// The member of a union that a list or tuple belongs to. Only where several are of
    /// its kind does that take a look inside.
    fn choose(&mut self, members: Run<Item>, item: Item) -> Eval<Option<Item>> {
        let kind = std::mem::discriminant(&item.val);
        let mut candidates = self.items[members].to_vec();
        candidates.retain(|member| std::mem::discriminant(&member.val) == kind);
        if let [only] = candidates[..] {
            return Ok(Some(only));
        }
        for candidate in candidates {
            if self.fits(item, candidate, &mut Vec::new())? {
                return Ok(Some(candidate));
            }
        }
        Ok(None)
    }

    /// Whether `item` is of the type at every depth. `assumed` ends the search in cyclic data.
    fn fits(
        &mut self,
        mut item: Item,
        wanted: Item,
        assumed: &mut Vec<[TupleIdentity; 2]>,
    ) -> Eval<bool> {
        if let Val::Loose(text) = item.val {
            item = self.text_as_type(text, wanted, item.origin)?;
        }
        self.nested(item.origin, |store| match (wanted.val, item.val) {
            (Val::Union(members), _) => {
                any(members.ids(), |member| store.fits(item, store.items[member], assumed))
            }
            (Val::List(element_type), Val::List(elements)) => {
                let Some(wanted) = element_type.first() else { return Ok(true) };
                let misfits =
                    |id| Ok(!store.fits(store.items[id], store.items[wanted], assumed)?);
                Ok(!any(elements.ids(), misfits)?)
            }
            (Val::Tuple(schema), Val::Tuple(tuple)) => {
                let pair = [store.identity(tuple), store.identity(schema)];
                store.budget.spend(assumed.len() / 8)?;
                if assumed.contains(&pair) {
                    return Ok(true);
                }
                assumed.push(pair);
                let fits = store.tuple_fits(tuple, schema, assumed);
                assumed.pop();
                fits
            }
            _ => store.admits(wanted, item),
        })
    }

    fn tuple_fits(
        &mut self,
        tuple: Id<Tuple>,
        schema: Id<Tuple>,
        assumed: &mut Vec<[TupleIdentity; 2]>,
    ) -> Eval<bool> {
        if self.first_missing(tuple, schema)?.is_some() {
            return Ok(false);
        }
        for declared in self.all_keys(schema)? {
            let Some(key) =
                self.find(tuple, self.key_name(declared)).filter(|&it| self.has_value(it))
            else {
                continue;
            };
            for wanted in self.types_of(declared)? {
                let item = self.read(key)?;
                if !self.fits(item, wanted, assumed)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }
}

fn any<T>(values: impl Iterator<Item = T>, test: impl FnMut(T) -> Eval<bool>) -> Eval<bool> {
    values.map(test).find(|outcome| !matches!(outcome, Ok(false))).unwrap_or(Ok(false))
}
