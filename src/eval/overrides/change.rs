//! Members that change the value to their left, where an ordinary member replaces it.

use std::collections::{HashMap, HashSet};

use foldhash::fast::RandomState;

use crate::arena::{Id, Run};
use crate::error::{ErrorKind, Fault};
use crate::eval::names::{Frame, Scope};
use crate::eval::tuples::CellRow;
use crate::eval::{Eval, Item, Key, Store, Tuple};
use crate::source::Span;
use crate::syntax::{
    Computed, Expr, Literal, LiteralKind, Member, Node, Operation, Operator, Step,
};

#[derive(Clone, Copy)]
pub(super) struct Change {
    /// What is left of the path.
    pub(super) steps: Run<Step>,
    pub(super) leaf: Leaf,
    pub(super) author: Author,
    pub(super) origin: Span,
    /// What the schemas of enclosing keys ask of the value here.
    pub(super) types: Run<Item>,
    /// Whether no file has the key, so that its spelling is a guess.
    pub(super) invents_key: bool,
}

impl Change {
    pub(super) fn new(steps: Run<Step>, leaf: Leaf, author: Author, origin: Span) -> Self {
        Self { steps, leaf, author, origin, types: Run::EMPTY, invents_key: false }
    }

    fn is_text_for_here(&self) -> bool {
        self.steps.is_empty() && matches!(self.leaf, Leaf::Text(_))
    }
}

/// What stands at the end of a path.
#[derive(Clone, Copy)]
pub(super) enum Leaf {
    Value(Id<Node>),
    /// A literal that is composed onto a tuple that is there.
    Merging(Id<Literal>),
    /// Likewise, a whole overlay.
    Layers(Id<Tuple>),
    /// Likewise, computed keys in an overlay.
    Computed(Id<Node>),
    /// What a dotted key says of its last step: a value, a schema, or both.
    Member(Id<Literal>),
    /// It takes the type of its schema, or of what it replaces.
    Text(Span),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Author {
    /// A dotted key, which replaces nothing but the end of its path.
    File,
    Overlay,
    Call,
    /// Its keys are matched loosely.
    Variable(Batch),
}

/// The variables of one call, among which there is no order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Batch(pub(super) usize);

/// A change, and the scope of the expressions in it.
#[derive(Clone, Copy)]
pub(super) struct Scoped {
    pub(super) change: Change,
    pub(super) scope: Scope,
}

#[derive(Default)]
pub(super) struct Changes {
    of_member: HashMap<Id<Member>, Change, RandomState>,
    /// Those that stand where a literal would merge.
    merging: HashSet<Id<Computed>>,
    has_invented: bool,
}

impl Changes {
    #[inline]
    pub(super) fn has(&self, member: Id<Member>) -> bool {
        !self.of_member.is_empty() && self.of_member.contains_key(&member)
    }

    pub(super) fn get(&self, member: Id<Member>) -> Option<Change> {
        self.of_member.get(&member).copied()
    }

    pub(super) fn insert(&mut self, member: Id<Member>, change: Change) {
        self.has_invented |= change.invents_key;
        self.of_member.insert(member, change);
    }
}

impl Store<'_> {
    /// Makes the tuple literals that are values in `node`, at any depth, compose onto the tuples
    /// that they would otherwise replace. `None` if `node` is no tuple literal itself.
    pub(super) fn make_merging(&mut self, node: Id<Node>, author: Author) -> Option<Leaf> {
        let (mut pending, mut outermost) = (vec![(None, node)], None);
        while let Some((member, node)) = pending.pop() {
            let Node { expr, span } = self.tree.nodes[node];
            let leaf = match expr {
                Expr::Tuple(literal) => {
                    let members =
                        self.tree.literals[literal].members.ids().map(|it| self.tree.leaf(it));
                    pending.extend(
                        members.filter_map(|it| Some((Some(it), self.tree.members[it].value?))),
                    );
                    Leaf::Merging(literal)
                }
                Expr::Computed(computed) => {
                    self.overrides.changes.merging.insert(computed);
                    pending.push((None, self.tree.computed[computed].value));
                    Leaf::Computed(node)
                }
                _ => continue,
            };
            outermost.get_or_insert(leaf);
            if let Some(member) = member {
                self.overrides.changes.insert(member, Change::new(Run::EMPTY, leaf, author, span));
            }
        }
        outermost
    }

    /// For the `literal` of one of the keys that `computed` has made.
    pub(in crate::eval) fn merge_if_in_overlay(
        &mut self,
        computed: Id<Computed>,
        literal: Id<Literal>,
    ) {
        let node = self.tree.computed[computed].value;
        let leaf = match self.tree.nodes[node].expr {
            _ if !self.overrides.changes.merging.contains(&computed) => return,
            Expr::Tuple(inner) => Leaf::Merging(inner),
            Expr::Computed(_) => Leaf::Computed(node),
            _ => return,
        };
        let change = Change::new(Run::EMPTY, leaf, Author::Overlay, self.tree.nodes[node].span);
        self.overrides.changes.insert(self.tree.literals[literal].members.start(), change);
    }

    /// What a definition does to the value to its left, unless it replaces that.
    fn change_at(&self, key: Key) -> Option<Scoped> {
        let member = self.member(key);
        let change =
            match member.value.filter(|_| member.is_dotted).map(|it| self.tree.nodes[it].expr) {
                Some(Expr::Dotted { steps, leaf }) => {
                    let path = member
                        .key
                        .to(self.tree.members[self.tree.literals[leaf].members.start()].key);
                    Change::new(steps, Leaf::Member(leaf), Author::File, path)
                }
                _ => self.overrides.changes.get(self.member_id(key))?,
            };
        let scope = self.scope_of(key.tuple, key.definition);
        let is_step = matches!(scope, Some(Frame::Layer(it)) if self.tree.literals[self.layer(it).literal].kind == LiteralKind::Step);
        Some(Scoped { change, scope: if is_step { self.parent(scope) } else { scope } })
    }

    /// The value of a definition whose member is a change.
    #[inline(never)]
    pub(in crate::eval) fn changed(&mut self, key: Key) -> Eval {
        let (cell, at) =
            (self.cell(key.tuple, CellRow::Value, key.definition), self.member(key).key);
        self.compute_once(cell, |it| it.nested(at, |it| it.apply_all_to(key)), |it| it.hop(key))
    }

    /// Takes the changes of all layers at once: one by one, each would copy the tuple.
    fn apply_all_to(&mut self, key: Key) -> Eval {
        let (mut changes, mut below) = (Vec::new(), Some(key));
        while let Some(at) = below
            && let Some(scoped) = self.change_at(at)
            && (changes.is_empty() || !scoped.change.is_text_for_here())
        {
            changes.push(scoped);
            below = self.earlier(at, |it| it.valued);
            if scoped.change.is_text_for_here() {
                break;
            }
        }
        changes.reverse();
        self.budget.spend(changes.len())?;

        let mut types = Vec::new();
        if let Some(text) = changes.iter().rfind(|it| matches!(it.change.leaf, Leaf::Text(_))) {
            types.extend(&self.items[text.change.types]);
            types.extend(self.types_of(Key { definition: self.definition(key).last, ..key })?);
        }
        let is_text = changes.iter().all(|it| it.change.is_text_for_here());
        // It is not checked, since the change may be what completes it.
        let replaced = match below.filter(|_| !is_text || types.is_empty()) {
            None => None,
            Some(below) => match self.force(below.tuple, below.definition) {
                Ok(item) => Some(item),
                // A value that fails just has no type to offer.
                Err(fault) if is_text && !fault.is_limit() => None,
                Err(fault) if self.is_placeholder(below, &fault) => None,
                Err(fault) => return Err(fault),
            },
        };
        self.apply(replaced, &changes, &types)?.ok_or_else(|| self.no_value(key))
    }

    /// Whether the value is nothing but `error '…'`, which asks to be filled.
    fn is_placeholder(&self, key: Key, fault: &Fault) -> bool {
        let mut results = Vec::from_iter(self.member(key).value);
        while let Some(node) =
            results.pop().filter(|_| fault.worded_at.is_some() && fault.kind == ErrorKind::Eval)
        {
            let Node { expr, span } = self.tree.nodes[node];
            match expr {
                _ if fault.worded_at == Some(span) => return true,
                Expr::If { then, otherwise, .. } => results.extend([then, otherwise]),
                // It only passes on what another key raised.
                Expr::Inherit(_) => return true,
                _ if self.only_reads(node) => return true,
                Expr::Chain { links, .. } => {
                    match self.tree.links[links].last().map(|it| it.operation) {
                        Some(Operation::Binary(Operator::And | Operator::Or, last)) => {
                            results.push(last)
                        }
                        _ => continue,
                    }
                }
                _ => {}
            }
        }
        false
    }

    /// Whether only variables have named the key, so that its case is a guess.
    #[inline(always)]
    pub(crate) fn is_invented(&self, key: Key) -> bool {
        self.has_invented_keys() && self.is_invented_in_all_layers(key)
    }

    #[cold]
    fn is_invented_in_all_layers(&self, key: Key) -> bool {
        let invents = |member| self.overrides.changes.get(member).is_some_and(|it| it.invents_key);
        self.key_members(key).all(invents)
    }

    pub(crate) fn gives_value(&self, member: Id<Member>) -> bool {
        self.tree.members[member].value.is_some() || self.overrides.changes.has(member)
    }

    pub(crate) fn has_invented_keys(&self) -> bool {
        self.overrides.changes.has_invented
    }

    /// Of the `keys` of one tuple, the only one that the latest layer gives a value.
    pub(crate) fn latest_key(&self, keys: &[Key]) -> Option<Key> {
        let rank = |key: Key| {
            let valued = Key { definition: self.definition(key).valued?, ..key };
            let author = self.overrides.changes.get(self.member_id(valued)).map(|it| it.author);
            let batch = author.filter(|it| matches!(it, Author::Variable(_)));
            Some((self.definition(valued).layer, batch))
        };
        let latest = *keys.iter().max_by_key(|&&key| rank(key).map(|(layer, _)| layer))?;
        let (layer, batch) = rank(latest)?;
        let is_as_late =
            |(other, its_batch)| other == layer || batch.is_some() && its_batch == batch;
        (keys.iter().filter(|&&key| rank(key).is_some_and(is_as_late)).count() == 1)
            .then_some(latest)
    }
}
