//! Which tuples can reach each expression, under any input.
//!
//! Evaluation follows one input: one branch of each `if`, and no template that nothing uses. This
//! evaluates nothing. Each expression gets the set of all that it may come to, where a tuple is
//! known only by the braces that it is made from, and rules carry values from set to set until
//! none grows. That is a control-flow analysis (0-CFA) with subset constraints.
//!
//! It errs on one side. All copies of a template share its sets, so a set may hold too much.
//!
//! `expressions` and `tuples` turn the text into rules, `rules` and `calls` apply them, and
//! `findings` says what the result means for one name.

mod calls;
mod expressions;
mod findings;
mod queries;
mod rules;
mod schema;
mod tuples;

use std::collections::{HashMap, HashSet};

pub(super) use findings::Findings;
use indexmap::{IndexMap, IndexSet};
use rules::{Relation, Rule};

use crate::arena::{Arena, Id};
use crate::eval::Store;
use crate::source::Span;
use crate::syntax::{Clause, Enclosure, Literal, Name, Node};

/// How often rules may be applied in any load, and how much more often for each node of its tree.
const WORK: usize = 500_000;
const WORK_PER_NODE: usize = 50;

/// All that is known of a value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Shape {
    /// A number, a bool or `null`.
    Scalar,
    Text,
    /// A string made from this literal, whose braces `fmt` would take for placeholders.
    Template(Span),
    /// With the set of its elements.
    List(Set),
    /// A tuple that has this layer. A composed tuple is in a set once for each of its layers.
    Tuple(Id<Layer>),
    Function(calls::Function),
    /// Anything from the application, the environment or `read_file`.
    Input,
    /// Anything in the file that this path leads to, which is computed or was not found.
    UnknownFile(Id<Node>),
}

/// What an expression may come to. It stays empty for a parameter without a type or an argument.
#[derive(Default)]
struct Shapes {
    shapes: IndexSet<Shape>,
    /// Each is applied to each shape, whichever of the two came first.
    rules: IndexSet<Rule>,
}

type Set = Id<Shapes>;

/// One pair of braces, or one step of a dotted key.
struct Layer {
    slots: IndexMap<Name, Id<Slot>>,
    /// What `[key] = value` makes, which may have any name.
    computed: Option<Id<Slot>>,
    /// What `base` and `self` may mean in it.
    base: Set,
    whole: Set,
}

/// One key of one layer.
struct Slot {
    /// Where it is written: more than once in `db.host = 'h'; db.port = 1`.
    places: Vec<Span>,
    value: Set,
    types: Set,
    /// What `.key` gives: the value, and the types, which stand in for any value that fits them.
    read: Set,
    /// What its name gives inside the braces, where other layers override it.
    late: Set,
    effect: Effect,
    is_private: bool,
    /// The layer for the next step of a dotted key.
    next_step: Option<Id<Layer>>,
}

/// What a member does to the value that the layers below give its key.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Effect {
    Keeps,
    Replaces,
    /// A dotted key.
    Changes,
}

/// The braces and `for`s around an expression, as a chain from the innermost.
type Scope = Option<Id<Frame>>;

struct Frame {
    enclosure: Enclosure,
    parent: Scope,
}

#[derive(Clone, Copy)]
struct Operand {
    /// `None` for the first part of a longer chain.
    node: Option<Id<Node>>,
    set: Set,
}

/// An expression whose meaning depends on what keys are called.
enum KeyUse {
    /// `object.name`, also in a placeholder.
    Field { name: Name, object: Set },
    /// `container key`, `has(container, key)` or `key in container`.
    Lookup { container: Set, key: Operand },
    /// `for name in tuple`
    AllNames(Set),
    /// `keys tuple`
    ExportedNames(Set),
    /// Something that sees the names at any depth, as `to_json` does.
    Contents(Set),
    /// `fmt` with a text that is not written at the call. It reads the tuple, or else the scope.
    Template { text: Set, tuple: Option<Set>, scope: Scope },
}

pub(super) struct Flow<'a> {
    store: &'a Store<'static>,
    sets: Arena<Shapes>,
    layers: Arena<Layer>,
    slots: Arena<Slot>,
    frames: Arena<Frame>,
    calls: Arena<calls::Call>,
    layer_of: HashMap<Id<Literal>, Id<Layer>>,
    variables: HashMap<Id<Clause>, Set>,
    /// The braces that follow another operand, so that they have a `base` for certain.
    composed: HashSet<Id<Literal>>,
    /// The value of each file, by where its text starts.
    files: HashMap<usize, Set>,
    /// The value of the load, with its overlays.
    root: Set,
    /// The pairs whose keys are matched by name. The first is the lower layer, or the type.
    meetings: IndexSet<(Relation, Shape, Shape)>,
    uses: Vec<(Span, KeyUse)>,
    pending: Vec<(Rule, Shape)>,
    work_left: usize,
}

impl<'a> Flow<'a> {
    /// Of the files that `store` has read so far. `None` if that is too much work.
    pub(super) fn of(store: &'a Store<'static>) -> Option<Self> {
        let mut sets = Arena::default();
        let mut flow = Self {
            store,
            root: sets.push(Shapes::default()),
            sets,
            layers: Arena::default(),
            slots: Arena::default(),
            frames: Arena::default(),
            calls: Arena::default(),
            layer_of: HashMap::new(),
            variables: HashMap::new(),
            composed: HashSet::new(),
            files: HashMap::new(),
            meetings: IndexSet::new(),
            uses: Vec::new(),
            pending: Vec::new(),
            work_left: WORK + WORK_PER_NODE * store.tree.nodes.len(),
        };
        flow.add_files();
        while let Some((rule, shape)) = flow.pending.pop() {
            flow.apply(rule, shape);
        }
        if flow.work_left == 0 { None } else { Some(flow) }
    }

    fn add_files(&mut self) {
        let store = self.store;
        for file in &store.files {
            let value = self.new_set();
            self.files.insert(file.span.start(), value);
        }
        let mut below = Vec::new();
        for file in &store.files {
            let value = self.expression(file.root, None);
            self.copy(value, self.files[&file.span.start()]);
            if store.sources.is_root(file.span) {
                for &lower in &below {
                    self.relate(Relation::Merge, lower, value);
                }
                below.push(value);
                self.copy(value, self.root);
            }
        }
    }

    fn new_set(&mut self) -> Set {
        self.sets.push(Shapes::default())
    }

    fn set_of(&mut self, shape: Shape) -> Set {
        let set = self.new_set();
        self.add(set, shape);
        set
    }

    fn shapes(&self, set: Set) -> impl Iterator<Item = Shape> {
        self.sets[set].shapes.iter().copied()
    }

    fn add(&mut self, set: Set, shape: Shape) {
        if self.sets[set].shapes.insert(shape) {
            for index in 0..self.sets[set].rules.len() {
                self.schedule(self.sets[set].rules[index], shape);
            }
        }
    }

    fn add_rule(&mut self, set: Set, rule: Rule) {
        if self.sets[set].rules.insert(rule) {
            for index in 0..self.sets[set].shapes.len() {
                self.schedule(rule, self.sets[set].shapes[index]);
            }
        }
    }

    fn schedule(&mut self, rule: Rule, shape: Shape) {
        if self.work_left == 0 {
            self.pending.clear();
        } else {
            self.work_left -= 1;
            self.pending.push((rule, shape));
        }
    }

    fn copy(&mut self, from: Set, into: Set) {
        self.add_rule(from, Rule::Copy(into));
    }

    fn relate(&mut self, relation: Relation, left: Set, right: Set) {
        self.add_rule(left, Rule::RelateToAll(relation, right));
    }
}

impl Layer {
    /// Its slot of that name, or else the computed one.
    fn slot_for(&self, name: Name) -> Option<Id<Slot>> {
        self.slots.get(&name).copied().or(self.computed)
    }

    fn all_slots(&self) -> impl Iterator<Item = Id<Slot>> {
        self.slots.values().copied().chain(self.computed)
    }
}
