//! The lazy evaluator.
//!
//! One [`Store`] holds everything that a load builds, addressed by index and dropped whole.
//! A tuple is a row of cells beside a *shape*, the key table that all compositions of the
//! same literals share. Each of its layers is a *frame*, in which that layer's expressions
//! look up names.

mod apply;
mod arithmetic;
mod budget;
mod compare;
mod diagnose;
mod export;
mod expression;
mod host;
mod include;
#[cfg(feature = "cli")]
mod inputs;
mod overrides;
mod provenance;
mod read;
mod schema;
mod scope;
mod secrets;
mod sequence;
mod shape;
mod stdlib;
mod tuple;
mod types;
mod val;

use std::collections::BTreeMap;

use budget::Budget;
pub(crate) use budget::Exports;
#[cfg(feature = "cli")]
pub(crate) use diagnose::Surroundings;
pub(crate) use diagnose::{ROUNDING_HELP, joined_help};
pub(crate) use export::Audience;
pub(crate) use host::{Host, HostFunction};
use include::Includes;
pub(crate) use include::Root;
use overrides::{Changes, Texts};
pub(crate) use overrides::{
    Match, Override, Reading, best_match, guess, is_loosely, parse_bool, parse_number,
};
use read::{Cell, Computed};
use schema::Contract;
use scope::{Binding, Frame};
use secrets::Secrets;
use shape::Shapes;
pub(crate) use tuple::{Identity, Key, Keys, Tuple};
pub(crate) use types::integer_bounds;
pub(crate) use val::{Item, Number, Val};

use crate::arena::{Arena, Id, Table};
use crate::error::Fault;
use crate::limits::Limits;
use crate::source::{Files, Sources};
use crate::syntax::{Link, Name, Node, Reference, Tree};

pub(crate) type Eval<T = Item> = Result<T, Fault>;

/// What the application has decided about evaluation.
#[derive(Clone, Default)]
pub(crate) struct Settings {
    pub(crate) host: BTreeMap<String, Host>,
    pub(crate) files: Files,
    pub(crate) allow_getenv: bool,
    pub(crate) skip_capitalized: bool,
    pub(crate) limits: Limits,
}

pub(crate) struct Store<'src> {
    pub(crate) sources: Sources<'src>,
    pub(crate) tree: Tree,
    pub(crate) budget: Budget,
    pub(crate) items: Arena<Item>,
    /// The root of each file that was parsed.
    pub(crate) roots: Vec<Id<Node>>,
    /// The `.key`s that evaluation has passed through.
    pub(crate) followed: Table<Link, ()>,
    settings: Settings,
    cells: Arena<Cell>,
    computed: Arena<Computed>,
    failures: Arena<Fault>,
    frames: Arena<Frame>,
    tuples: Arena<Tuple>,
    contracts: Arena<Contract>,
    shapes: Shapes,
    bindings: Table<Reference, Binding>,
    host_values: BTreeMap<String, Item>,
    host_functions: Arena<(Name, HostFunction)>,
    includes: Includes,
    changes: Changes,
    texts: Texts,
    secrets: Secrets,
}

impl<'src> Store<'src> {
    /// `lent` is the caller's own string, if the root is one.
    pub(crate) fn new(lent: &'src str, settings: Settings) -> Self {
        Self {
            sources: Sources::new(lent),
            tree: Tree::default(),
            budget: Budget::new(settings.limits.clone()),
            items: Arena::default(),
            roots: Vec::new(),
            followed: Table::default(),
            settings,
            cells: Arena::default(),
            computed: Arena::default(),
            failures: Arena::default(),
            frames: Arena::default(),
            tuples: Arena::default(),
            contracts: Arena::default(),
            shapes: Shapes::default(),
            bindings: Table::default(),
            host_values: BTreeMap::new(),
            host_functions: Arena::default(),
            includes: Includes::default(),
            changes: Changes::default(),
            texts: Texts::default(),
            secrets: Secrets::default(),
        }
    }

    /// Growing an arena copies it, while room that stays unused is never touched. So after
    /// the first file is parsed, this guesses generously from the size of its tree.
    fn make_room(&mut self) {
        const MOST: usize = 1 << 17;
        let (literals, members) =
            (self.tree.literals.len().min(MOST), self.tree.members.len().min(MOST));
        self.cells.reserve(members + 12 * literals);
        self.computed.reserve(4 * literals);
        self.frames.reserve(4 * literals);
        self.tuples.reserve(3 * literals);
        self.items.reserve(self.tree.elements.len().min(MOST) + 2 * literals);
    }

    fn intern(&mut self, text: &str) -> Name {
        let known = self.tree.names.find(text, &self.sources);
        known.unwrap_or_else(|| self.tree.names.intern(self.sources.push(text), &self.sources))
    }

    pub(crate) fn name_text(&self, name: Name) -> &str {
        self.sources.text(self.tree.names.span(name))
    }
}
