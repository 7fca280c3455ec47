//! Typed indices into vectors that only grow and are dropped whole.
//!
//! Tuples refer to themselves, so reference counts would leak them. Indices cannot.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::num::NonZeroU32;
use std::ops::{Index, IndexMut};

/// The position of one `T` in its [`Arena`]. The limits keep it within 32 bits.
pub(crate) struct Id<T>(NonZeroU32, PhantomData<fn() -> T>);

impl<T> Id<T> {
    pub(crate) fn new(index: usize) -> Self {
        Self(NonZeroU32::MIN.saturating_add(index as u32), PhantomData)
    }

    pub(crate) fn index(self) -> usize {
        self.0.get() as usize - 1
    }

    pub(crate) fn plus(self, offset: usize) -> Self {
        Self(self.0.saturating_add(offset as u32), PhantomData)
    }
}

impl<T> Clone for Id<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Id<T> {}

impl<T> fmt::Debug for Id<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.index())
    }
}

impl<T> PartialEq for Id<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> Eq for Id<T> {}

impl<T> Hash for Id<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

/// A range of neighbours in an [`Arena`], such as the elements of one list.
pub(crate) struct Run<T> {
    start: Id<T>,
    len: u32,
}

impl<T> Run<T> {
    pub(crate) const EMPTY: Self = Self { start: Id(NonZeroU32::MIN, PhantomData), len: 0 };

    pub(crate) fn new(start: Id<T>, len: usize) -> Self {
        Self { start, len: len as u32 }
    }

    pub(crate) fn start(self) -> Id<T> {
        self.start
    }

    pub(crate) fn end(self) -> Id<T> {
        self.start.plus(self.len())
    }

    pub(crate) fn len(self) -> usize {
        self.len as usize
    }

    pub(crate) fn is_empty(self) -> bool {
        self.len == 0
    }

    pub(crate) fn get(self, index: usize) -> Option<Id<T>> {
        (index < self.len()).then(|| self.start.plus(index))
    }

    pub(crate) fn first(self) -> Option<Id<T>> {
        self.get(0)
    }

    pub(crate) fn pop_first(&mut self) -> Option<Id<T>> {
        let first = self.first()?;
        *self = Self::new(first.plus(1), self.len() - 1);
        Some(first)
    }

    pub(crate) fn ids(self) -> impl DoubleEndedIterator<Item = Id<T>> + ExactSizeIterator {
        (0..self.len()).map(move |index| self.start.plus(index))
    }
}

impl<T> Clone for Run<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Run<T> {}

impl<T> fmt::Debug for Run<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}+{}", self.start, self.len)
    }
}

#[derive(Debug)]
pub(crate) struct Arena<T>(Vec<T>);

impl<T> Arena<T> {
    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn next_id(&self) -> Id<T> {
        Id::new(self.0.len())
    }

    pub(crate) fn reserve(&mut self, additional: usize) {
        self.0.reserve(additional);
    }

    pub(crate) fn push(&mut self, value: T) -> Id<T> {
        let id = self.next_id();
        self.0.push(value);
        id
    }

    #[inline(never)]
    pub(crate) fn extend(&mut self, values: impl IntoIterator<Item = T>) -> Run<T> {
        let start = self.next_id();
        self.0.extend(values);
        self.since(start)
    }

    pub(crate) fn extend_from_slice(&mut self, values: &[T]) -> Run<T>
    where
        T: Copy,
    {
        let start = self.next_id();
        self.0.extend_from_slice(values);
        self.since(start)
    }

    /// Moves the end of `stack` here, from `first` on.
    #[inline]
    pub(crate) fn take_from(&mut self, stack: &mut Vec<T>, first: usize) -> Run<T>
    where
        T: Copy,
    {
        let run = self.extend_from_slice(&stack[first..]);
        stack.truncate(first);
        run
    }

    pub(crate) fn all(&self) -> Run<T> {
        self.since(Id::new(0))
    }

    /// Everything from `start` to the end.
    pub(crate) fn since(&self, start: Id<T>) -> Run<T> {
        Run::new(start, self.0.len() - start.index())
    }

    /// Drops everything from `start` on.
    pub(crate) fn truncate(&mut self, start: Id<T>) {
        self.0.truncate(start.index());
    }

    /// Appends a copy of `run`.
    pub(crate) fn repeat(&mut self, run: Run<T>)
    where
        T: Copy,
    {
        self.0.extend_from_within(run.start.index()..run.end().index());
    }
}

impl<T> Default for Arena<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Index<Id<T>> for Arena<T> {
    type Output = T;

    fn index(&self, id: Id<T>) -> &T {
        self.0.get(id.index()).unwrap_or_else(|| foreign_id())
    }
}

impl<T> IndexMut<Id<T>> for Arena<T> {
    fn index_mut(&mut self, id: Id<T>) -> &mut T {
        self.0.get_mut(id.index()).unwrap_or_else(|| foreign_id())
    }
}

impl<T> Index<Run<T>> for Arena<T> {
    type Output = [T];

    fn index(&self, run: Run<T>) -> &[T] {
        let start = run.start.index();
        self.0.get(start..start + run.len()).unwrap_or_else(|| foreign_id())
    }
}

/// A slice's own check passes the index and the length on, so each of the thousand places that read
/// an arena would have a failing path of its own.
#[cold]
#[inline(never)]
#[expect(clippy::panic, reason = "an id is used only with the arena that made it")]
fn foreign_id() -> ! {
    panic!("an id of another arena")
}

/// A `V` for some of the `T`s of an arena, kept beside it.
pub(crate) struct Table<T, V>(Vec<Option<V>>, PhantomData<fn() -> T>);

impl<T, V: Copy> Table<T, V> {
    pub(crate) fn get(&self, id: Id<T>) -> Option<V> {
        self.0.get(id.index()).copied().flatten()
    }

    /// Returns what stood there before.
    #[inline]
    pub(crate) fn insert(&mut self, id: Id<T>, value: V) -> Option<V> {
        if id.index() >= self.0.len() {
            self.grow_to_hold(id);
        }
        self.0[id.index()].replace(value)
    }

    #[cold]
    fn grow_to_hold(&mut self, id: Id<T>) {
        self.0.resize((id.index() + 1).next_multiple_of(64), None);
    }
}

impl<T, V> Default for Table<T, V> {
    fn default() -> Self {
        Self(Vec::new(), PhantomData)
    }
}
