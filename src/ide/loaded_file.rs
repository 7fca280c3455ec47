//! A file that is loaded for one question of the editor, and evaluated a piece at a time.

use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::Range;
use std::path::PathBuf;
use std::rc::Rc;

use super::FileRange;
use crate::Value;
use crate::arena::Id;
use crate::check::{Buffers, Schema};
use crate::error::Limit;
use crate::eval::{Eval, Item, Key, Referent, Scope, Store, Tuple, Val};
use crate::source::Span;
use crate::spelling;
use crate::syntax::{Literal, Name, Parsed};

/// All probes together may take this many times the limit on steps.
const MOST_BUDGETS: u64 = 24;

/// Its values may be shown, since `getenv` and `read_file` fail in it.
pub(super) struct LoadedFile {
    pub(super) store: Store<'static>,
    /// The value of the whole load, with all overlays. `None` if that fails.
    pub(super) root: Option<Item>,
    pub(super) schema: Option<Rc<Schema>>,
    /// The file that was asked about.
    pub(super) file: Parsed,
    /// Whether some probe has failed only for a limit on its work.
    pub(super) has_reached_limit: bool,
    /// Whether a `#:` line could not be followed, so that the load may lack a file or its schema.
    pub(super) has_broken_directive: bool,
    steps_spent: u64,
    /// A cache of [`Buffers::identity`].
    identities: HashMap<PathBuf, PathBuf>,
}

impl LoadedFile {
    pub(super) fn new(
        store: Store<'static>,
        root: Option<Item>,
        schema: Option<Rc<Schema>>,
        file: Parsed,
    ) -> Self {
        let identities = HashMap::new();
        Self {
            store,
            root,
            schema,
            file,
            has_reached_limit: false,
            has_broken_directive: false,
            steps_spent: 0,
            identities,
        }
    }

    /// The span of a range in the file that was asked about.
    pub(super) fn span(&self, range: Range<usize>) -> Span {
        let length = self.file.span.len();
        self.file.span.part(range.start.min(length)..range.end.min(length))
    }

    /// The inverse of [`span`](Self::span).
    pub(super) fn range(&self, span: Span) -> Range<usize> {
        span.start() - self.file.span.start()..span.end() - self.file.span.start()
    }

    /// The text at `span`, without backticks.
    pub(super) fn name_in(&self, span: Span) -> Cow<'_, str> {
        let text = self.store.sources.text(span);
        if text.len() > 1 && text.starts_with('`') { spelling::unquoted(text) } else { text.into() }
    }

    /// Where `span` is, in any file of the load.
    pub(super) fn file_range(&self, span: Span) -> Option<FileRange> {
        let location = self.store.sources.location(span)?;
        Some(FileRange { file: location.file()?.into(), range: location.span() })
    }

    /// As [`file_range`](Self::file_range), but the same in all loads, whichever path they took.
    pub(super) fn canonical_range(&mut self, span: Span) -> Option<FileRange> {
        let FileRange { file, range } = self.file_range(span)?;
        let identity = self.identities.entry(file).or_insert_with_key(|it| Buffers::identity(it));
        Some(FileRange { file: identity.clone(), range })
    }

    /// Whether the probes have spent all their steps, so that no more are made.
    pub(super) fn has_given_up(&self) -> bool {
        self.steps_spent >= MOST_BUDGETS * self.store.budget.limits.steps
    }

    /// Evaluates one thing with a budget of its own, so that an endless key spoils no other.
    pub(super) fn probe<T>(
        &mut self,
        work: impl FnOnce(&mut Store<'static>) -> Eval<T>,
    ) -> Option<T> {
        self.store.budget.renew();
        if self.has_given_up() {
            return None;
        }
        let result = work(&mut self.store);
        self.steps_spent += self.store.budget.limits.steps - self.store.budget.steps_left();
        // A recursive template seldom ends with its own defaults, which no real load would try.
        self.has_reached_limit |= result
            .as_ref()
            .is_err_and(|fault| fault.is_limit() && fault.limit != Some(Limit::EvalDepth));
        self.store.budget.renew();
        result.ok()
    }

    pub(super) fn value_of(&mut self, referent: Referent) -> Option<Item> {
        match referent {
            Referent::Key(key) if !self.store.has_value(key) => None,
            _ => self.probe(|store| store.value_of(referent)),
        }
    }

    /// The value even if it breaks its schema, as a tuple does while it is being written.
    pub(super) fn unchecked_value_of(&mut self, referent: Referent) -> Option<Item> {
        match referent {
            Referent::Key(key) => self.probe(|store| store.read_unchecked(key))?,
            Referent::Value(item) => Some(item),
        }
    }

    pub(super) fn scalar(&mut self, item: Item) -> Option<Value> {
        if !item.val.is_scalar() {
            return None;
        }
        self.probe(|store| store.export_argument(item, 0))
    }

    /// Makes a tuple of `literal` alone. Returns the scope of its members, and the tuple.
    pub(super) fn instantiate_alone(
        &mut self,
        literal: Id<Literal>,
        scope: Scope,
    ) -> Option<(Scope, Id<Tuple>)> {
        // No probe: this evaluates nothing, and names must resolve also after giving up.
        self.store.budget.renew();
        let result = self.store.instantiate_alone(literal, scope);
        self.has_reached_limit |= result.is_err();
        result.ok()?
    }

    /// `types`, with the members of each union in its place.
    pub(super) fn alternatives(&self, types: &[Item]) -> Vec<Item> {
        let mut alternatives = Vec::new();
        for &item in types {
            match item.val {
                Val::Union(members) => alternatives.extend(&self.store.items[members]),
                _ => alternatives.push(item),
            }
        }
        alternatives
    }

    /// The keys called `name` in the tuple types among `types`.
    pub(super) fn keys_in_types(&mut self, types: &[Item], name: Name) -> Vec<Key> {
        let tuples = self.alternatives(types).into_iter().filter_map(|it| it.val.as_tuple());
        tuples.filter_map(|tuple| self.store.find(tuple, name)).collect()
    }

    /// The types of the key `name`: those that `owner` declares, and those that its types do.
    pub(super) fn types_of_key(
        &mut self,
        owner: Option<Id<Tuple>>,
        owner_types: &[Item],
        name: Name,
    ) -> Vec<Item> {
        let own = owner.and_then(|tuple| self.store.find(tuple, name));
        let mut types = Vec::new();
        for key in own.into_iter().chain(self.keys_in_types(owner_types, name)) {
            types.extend(self.probe(|store| store.types_of(key)).unwrap_or_default());
        }
        types
    }
}
