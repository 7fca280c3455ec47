//! Reading keys. Each value is computed once, even if it fails. One that needs itself is a cycle.

use super::Definition;
use crate::arena::Id;
use crate::error::{ErrorKind, Fault, Hop};
use crate::eval::names::{Frame, Scope};
use crate::eval::{Eval, Item, Key, Store, Tuple};
use crate::syntax::Node;

/// About what a remembered failure takes, on average over the keys that share it.
const FAILURE_BYTES: usize = 256;

#[derive(Clone, Copy)]
pub(in crate::eval) enum Cell {
    Empty,
    Busy,
    /// A scalar literal that has been read. Its value stays in the tree.
    Constant,
    Done(Id<StoredValue>),
    Failed(Id<Fault>),
}

/// Kept apart from the cells, so that those stay small: most are constant or never read.
pub(in crate::eval) struct StoredValue(Item);

/// Each definition has a cell in each of these rows. A tuple without schemas has only the first.
#[derive(Clone, Copy)]
pub(in crate::eval) enum CellRow {
    Value,
    /// The value once its types have accepted it.
    Checked,
    Type,
}

impl Store<'_> {
    pub(in crate::eval) fn new_cells(&mut self, count: usize) -> Eval<Id<Cell>> {
        self.budget.allocate::<Cell>(count)?;
        Ok(self.tuples.cells.extend(std::iter::repeat_n(Cell::Empty, count)).start())
    }

    #[inline(always)]
    pub(in crate::eval) fn cell(
        &self,
        tuple: Id<Tuple>,
        row: CellRow,
        definition: Id<Definition>,
    ) -> Id<Cell> {
        let Tuple { shape, definitions, cells, .. } = self.tuples.all[tuple];
        let row_start = match row {
            CellRow::Value => 0,
            _ => row as usize * self.tuples.shapes.shapes[shape].definitions.len(),
        };
        cells.plus(row_start + definition.index() - definitions.start().index())
    }

    /// The key's value, checked against its types.
    #[inline(never)]
    pub(crate) fn read(&mut self, key: Key) -> Eval {
        if let Some(contract) = self.tuples.all[key.tuple].contract {
            return self.read_under(contract, key);
        }
        match *self.definition(key) {
            Definition { valued: None, .. } => Err(self.no_value(key)),
            Definition { valued: Some(valued), typed: None, .. } => self.force(key.tuple, valued),
            Definition { valued: Some(valued), .. } => self.read_typed(key, valued),
        }
    }

    pub(in crate::eval) fn read_all(&mut self, keys: &[Key]) -> Eval<Vec<Item>> {
        let mut values = Vec::new();
        for &key in keys {
            values.push(self.read(key)?);
        }
        Ok(values)
    }

    /// As [`read`](Self::read), but only for a scalar literal that no type applies to.
    #[inline(always)]
    pub(crate) fn read_constant(&mut self, key: Key) -> Option<Item> {
        let Definition { valued, typed, .. } = *self.definition(key);
        let definition = valued?;
        if typed.is_some() || self.tuple(key.tuple).contract.is_some() {
            return None;
        }
        let item = self.constant(self.member(Key { definition, ..key }).value?)?;
        let cell = self.cell(key.tuple, CellRow::Value, definition);
        self.tuples.cells[cell] = Cell::Constant;
        Some(item)
    }

    /// The value without its types' checks. `None` for a key that has none.
    pub(crate) fn read_unchecked(&mut self, key: Key) -> Eval<Option<Item>> {
        let Some(valued) = self.definition(key).valued else { return Ok(None) };
        self.force(key.tuple, valued).map(Some)
    }

    /// The value that one definition gives, unchecked.
    #[inline(never)]
    pub(in crate::eval) fn force(&mut self, tuple: Id<Tuple>, definition: Id<Definition>) -> Eval {
        if self.tuples.shapes.definitions[definition].is_change {
            return self.changed(Key { tuple, definition });
        }
        let value = self.member(Key { tuple, definition }).value;
        self.evaluate_once(tuple, CellRow::Value, definition, value)
    }

    /// Evaluates a definition's value or type in its own layer.
    #[inline(always)]
    pub(in crate::eval) fn evaluate_once(
        &mut self,
        tuple: Id<Tuple>,
        row: CellRow,
        definition: Id<Definition>,
        node: Option<Id<Node>>,
    ) -> Eval {
        let key = Key { tuple, definition };
        let Some(node) = node else { return Err(self.no_value(key)) };
        let cell = self.cell(tuple, row, definition);
        match self.constant_into(cell, node) {
            Some(item) => Ok(item),
            None => self.compute_definition(key, cell, node),
        }
    }

    /// Kept apart, so that a constant does not pay for this function's large frame.
    #[inline(never)]
    fn compute_definition(&mut self, key: Key, cell: Id<Cell>, node: Id<Node>) -> Eval {
        let scope = self.scope_of(key.tuple, key.definition);
        self.compute_once(cell, |store| store.eval_nested(node, scope), |store| store.hop(key))
    }

    /// The key as one entry in a fault's trace.
    #[inline(never)]
    pub(in crate::eval) fn hop(&self, key: Key) -> Hop {
        Hop { name: self.key_spelling(key), at: self.member(key).span(&self.tree) }
    }

    #[inline]
    pub(in crate::eval) fn scope_of(&self, tuple: Id<Tuple>, definition: Id<Definition>) -> Scope {
        let layer = self.tuples.shapes.definitions[definition].layer as usize;
        Some(Frame::Layer(self.tuple(tuple).layers.start().plus(layer)))
    }

    pub(in crate::eval) fn is_busy(&self, cell: Id<Cell>) -> bool {
        matches!(self.tuples.cells[cell], Cell::Busy)
    }

    /// Marks the cell as being computed. Returns false if it was already.
    #[inline]
    pub(in crate::eval) fn mark_busy(&mut self, cell: Id<Cell>) -> bool {
        !matches!(std::mem::replace(&mut self.tuples.cells[cell], Cell::Busy), Cell::Busy)
    }

    /// The value of `node`, which is evaluated unless `cell` has it. `hop` names it in a trace.
    #[inline]
    pub(in crate::eval) fn evaluate_into(
        &mut self,
        cell: Id<Cell>,
        node: Id<Node>,
        scope: Scope,
        hop: impl FnOnce(&Self) -> Hop,
    ) -> Eval {
        if let Some(item) = self.constant_into(cell, node) {
            return Ok(item);
        }
        self.compute_once(cell, |store| store.eval_nested(node, scope), hop)
    }

    /// The value of `node` if it is a scalar literal, and `cell` then notes that it has been read.
    #[inline(always)]
    fn constant_into(&mut self, cell: Id<Cell>, node: Id<Node>) -> Option<Item> {
        let item = self.constant(node)?;
        self.tuples.cells[cell] = Cell::Constant;
        Some(item)
    }

    #[inline]
    pub(in crate::eval) fn compute_once(
        &mut self,
        cell: Id<Cell>,
        compute: impl FnOnce(&mut Self) -> Eval,
        hop: impl FnOnce(&Self) -> Hop,
    ) -> Eval {
        if let Some(outcome) = self.outcome(cell) {
            return outcome;
        }
        if !self.mark_busy(cell) {
            return Err(open_cycle(cell));
        }
        let steps_before = self.budget.steps_left();
        let item = compute(self).and_then(|item| self.fill(cell, item));
        item.map_err(|fault| self.record_failure(cell, fault.needed_by(hop(self)), steps_before))
    }

    #[inline]
    pub(in crate::eval) fn fill(&mut self, cell: Id<Cell>, item: Item) -> Eval {
        self.budget.allocate::<StoredValue>(1)?;
        self.tuples.cells[cell] = Cell::Done(self.tuples.values.push(StoredValue(item)));
        Ok(item)
    }

    /// What `cell` has come to, if that is known.
    #[inline(always)]
    pub(in crate::eval) fn outcome(&self, cell: Id<Cell>) -> Option<Eval> {
        match self.tuples.cells[cell] {
            Cell::Done(value) => Some(Ok(self.tuples.values[value].0)),
            Cell::Failed(fault) => Some(Err(self.remembered_failure(fault))),
            Cell::Empty | Cell::Busy | Cell::Constant => None,
        }
    }

    #[cold]
    fn remembered_failure(&self, fault: Id<Fault>) -> Fault {
        self.tuples.failures[fault].clone()
    }

    /// Keeps the fault in `cell`, unless reading the key again might end differently: after a limit
    /// that other keys have used up, or inside a cycle whose members are still being collected.
    #[cold]
    pub(in crate::eval) fn record_failure(
        &mut self,
        cell: Id<Cell>,
        mut fault: Fault,
        steps_before: u64,
    ) -> Fault {
        if fault.open_cycle == Some(cell.index()) {
            fault = self.cycle(&fault);
        }
        let is_final = fault.open_cycle.is_none()
            && fault.limit.is_none_or(|limit| self.budget.would_recur(limit, steps_before));
        self.tuples.cells[cell] = Cell::Empty;
        if is_final {
            self.budget.record_memory(FAILURE_BYTES);
            self.tuples.cells[cell] = Cell::Failed(self.tuples.failures.push(fault.clone()));
        }
        fault
    }

    /// Whether an expression or an export has needed the key's value.
    #[inline(never)]
    pub(crate) fn was_evaluated(&self, key: Key) -> bool {
        let cell = self.definition(key).valued.map(|it| self.cell(key.tuple, CellRow::Value, it));
        cell.is_some_and(|cell| matches!(self.tuples.cells[cell], Cell::Done(_) | Cell::Constant))
    }
}

/// The fault for reading a busy `cell`. On its way back to that cell, its trace collects the
/// members of the cycle, and [`Store::cycle`] then words it.
#[cold]
fn open_cycle(cell: Id<Cell>) -> Fault {
    let mut fault = Fault::new(ErrorKind::Eval, "a value needs itself");
    fault.open_cycle = Some(cell.index());
    fault
}
