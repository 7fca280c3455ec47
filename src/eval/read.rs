//! Reading keys. Each value is computed once, even if it fails, and one that needs itself is a cycle.

use super::scope::Scope;
use super::shape::Definition;
use super::{Eval, Item, Key, Store, Tuple};
use crate::arena::Id;
use crate::error::{ErrorKind, Fault, Hop};
use crate::syntax::Node;

/// About what a remembered failure takes, on average over the keys that share it.
const FAILURE_BYTES: usize = 256;

#[derive(Clone, Copy)]
pub(super) enum Cell {
    Empty,
    Busy,
    /// A scalar literal that has been read. Its value stays in the tree.
    Constant,
    Done(Id<Computed>),
    Failed(Id<Fault>),
}

/// Kept apart from the cells, since most of those never need the room.
pub(super) struct Computed(Item);

/// A tuple has one cell for each definition in each row. Only one with types has all three.
#[derive(Clone, Copy)]
pub(super) enum Row {
    Value,
    /// The value once its types have accepted it.
    Checked,
    Type,
}

impl Store<'_> {
    pub(super) fn new_cells(&mut self, count: usize) -> Eval<Id<Cell>> {
        self.budget.allocate::<Cell>(count)?;
        Ok(self.cells.extend(std::iter::repeat_n(Cell::Empty, count)).start())
    }

    #[inline]
    pub(super) fn cell(&self, tuple: Id<Tuple>, row: Row, definition: Id<Definition>) -> Id<Cell> {
        let Tuple { shape, definitions, cells, .. } = self.tuples[tuple];
        let row_start = match row {
            Row::Value => 0,
            _ => row as usize * self.shapes.shapes[shape].definitions.len(),
        };
        cells.plus(row_start + definition.index() - definitions.start().index())
    }

    /// The key's value, checked against its types.
    #[inline]
    pub(crate) fn read(&mut self, key: Key) -> Eval {
        if let Some(contract) = self.tuples[key.tuple].contract {
            return self.read_under(contract, key);
        }
        match *self.definition(key) {
            Definition { valued: None, .. } => Err(self.unfilled(key)),
            Definition { valued: Some(valued), typed: None, .. } => self.force(key.tuple, valued),
            Definition { valued: Some(valued), .. } => self.read_typed(key, valued),
        }
    }

    /// The value that one definition gives, unchecked.
    #[inline]
    pub(super) fn force(&mut self, tuple: Id<Tuple>, definition: Id<Definition>) -> Eval {
        if self.shapes.definitions[definition].is_change {
            return self.changed(Key { tuple, definition });
        }
        let value = self.member(Key { tuple, definition }).value;
        self.evaluate_once(tuple, Row::Value, definition, value)
    }

    /// Evaluates a definition's value or type in its own layer.
    #[inline]
    pub(super) fn evaluate_once(
        &mut self,
        tuple: Id<Tuple>,
        row: Row,
        definition: Id<Definition>,
        node: Option<Id<Node>>,
    ) -> Eval {
        let key = Key { tuple, definition };
        let Some(node) = node else { return Err(self.unfilled(key)) };
        let scope = self.scope_of(tuple, definition);
        self.once(self.cell(tuple, row, definition), node, scope, |store| store.hop(key))
    }

    pub(super) fn hop(&self, key: Key) -> Hop {
        Hop { name: self.key_spelling(key), at: self.member(key).span(&self.tree) }
    }

    #[inline]
    pub(super) fn scope_of(&self, tuple: Id<Tuple>, definition: Id<Definition>) -> Scope {
        Some(
            self.tuples[tuple]
                .layers
                .start()
                .plus(self.shapes.definitions[definition].layer as usize),
        )
    }

    /// Fills `cell` with the value of `node`.
    #[inline]
    pub(super) fn once(
        &mut self,
        cell: Id<Cell>,
        node: Id<Node>,
        scope: Scope,
        hop: impl FnOnce(&Self) -> Hop,
    ) -> Eval {
        if let Some(item) = self.constant(node) {
            self.cells[cell] = Cell::Constant;
            return Ok(item);
        }
        self.compute_once(cell, |store| store.eval_nested(node, scope), hop)
    }

    #[inline]
    pub(super) fn compute_once(
        &mut self,
        cell: Id<Cell>,
        compute: impl FnOnce(&mut Self) -> Eval,
        hop: impl FnOnce(&Self) -> Hop,
    ) -> Eval {
        if let Some(outcome) = self.outcome(cell) {
            return outcome;
        }
        if let Cell::Busy = std::mem::replace(&mut self.cells[cell], Cell::Busy) {
            return Err(open_cycle(cell));
        }
        let steps_before = self.budget.steps_left();
        let item = compute(self).and_then(|item| self.fill(cell, item));
        item.map_err(|fault| self.abandon(cell, fault.needed_by(hop(self)), steps_before))
    }

    #[inline]
    pub(super) fn fill(&mut self, cell: Id<Cell>, item: Item) -> Eval {
        self.budget.allocate::<Computed>(1)?;
        self.cells[cell] = Cell::Done(self.computed.push(Computed(item)));
        Ok(item)
    }

    /// What `cell` has come to, if that is known.
    #[inline]
    pub(super) fn outcome(&self, cell: Id<Cell>) -> Option<Eval> {
        match self.cells[cell] {
            Cell::Done(value) => Some(Ok(self.computed[value].0)),
            Cell::Failed(fault) => Some(Err(self.failures[fault].clone())),
            Cell::Empty | Cell::Busy | Cell::Constant => None,
        }
    }

    /// Keeps the fault in `cell`, unless another attempt might end differently.
    #[cold]
    pub(super) fn abandon(&mut self, cell: Id<Cell>, mut fault: Fault, steps_before: u64) -> Fault {
        if fault.open_cycle == Some(cell.index()) {
            fault = self.cycle(&fault);
        }
        let is_final = fault.open_cycle.is_none()
            && fault.limit.is_none_or(|limit| self.budget.would_recur(limit, steps_before));
        self.cells[cell] = Cell::Empty;
        if is_final {
            self.budget.allocated(FAILURE_BYTES);
            self.cells[cell] = Cell::Failed(self.failures.push(fault.clone()));
        }
        fault
    }

    /// Whether an expression or an export has needed the key's value.
    pub(crate) fn was_evaluated(&self, key: Key) -> bool {
        let cell = self.definition(key).valued.map(|it| self.cell(key.tuple, Row::Value, it));
        cell.is_some_and(|cell| matches!(self.cells[cell], Cell::Done(_) | Cell::Constant))
    }
}

/// Its trace lists the cycle's members by the time it has unwound to `cell`.
#[cold]
fn open_cycle(cell: Id<Cell>) -> Fault {
    let mut fault = Fault::new(ErrorKind::Eval, "a value needs itself");
    fault.open_cycle = Some(cell.index());
    fault
}
