//! Members that change the value to their left, where an ordinary member replaces it.

use super::merging::Group;
use crate::arena::{Id, Run};
use crate::collections::LeanMap;
use crate::error::{ErrorKind, Fault};
use crate::eval::names::{Frame, Scope};
use crate::eval::tuples::CellRow;
use crate::eval::{Eval, Item, Key, Store, Tuple};
use crate::source::Span;
use crate::syntax::{Expr, Literal, LiteralKind, Member, Node, Operation, Operator, Step};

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
    /// Set if the tuple literals at the end of its path merge with what is below this group.
    pub(super) group: Option<Group>,
}

impl Change {
    pub(super) fn new(steps: Run<Step>, leaf: Leaf, author: Author, origin: Span) -> Self {
        Self { steps, leaf, author, origin, types: Run::EMPTY, invents_key: false, group: None }
    }

    /// Whether it is a tuple literal that has reached the end of its path.
    fn is_tuple_for_here(&self) -> bool {
        self.steps.is_empty() && matches!(self.leaf, Leaf::Merging(_) | Leaf::Computed(_))
    }

    /// Whether it is a variable's text that has reached the end of its path.
    pub(super) fn is_text_for_here(&self) -> bool {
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

/// Where a change comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Author {
    /// A dotted key, which replaces nothing but the end of its path.
    File,
    Overlay,
    /// `Options::set`, or `--set`.
    Call,
    /// Its keys are matched loosely.
    Variable(Batch),
}

/// The variables of one call, among which there is no order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Batch(pub(super) usize);

/// A change, and the scope of the expressions in it.
#[derive(Clone, Copy)]
pub(super) struct ScopedChange {
    pub(super) change: Change,
    pub(super) scope: Scope,
}

#[derive(Default)]
pub(super) struct Changes {
    of_member: LeanMap<Id<Member>, Change>,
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
    /// What a definition does to the value to its left, unless it replaces that.
    fn change_at(&self, key: Key) -> Option<ScopedChange> {
        let member = self.member(key);
        let group = self.group_at(key);
        let change = if member.is_dotted
            && let Some(node) = member.value
            && let Expr::Dotted { steps, leaf } = self.tree.nodes[node].expr
        {
            let last_key = self.tree.members[self.tree.literals[leaf].members.start()].key;
            Change::new(steps, Leaf::Member(leaf), Author::File, member.key.to(last_key))
        } else if let Some(change) = self.overrides.changes.get(self.member_id(key)) {
            change
        } else {
            self.merging_change(member.value?, group?)?
        };
        let mut scope = self.scope_of(key.tuple, key.definition);
        // The layer that holds the rest of a path is in no file, so its key is not in scope.
        if let Some(Frame::Layer(layer)) = scope
            && self.tree.literals[self.layer(layer).literal].kind == LiteralKind::Step
        {
            scope = self.parent(scope);
        }
        Some(ScopedChange { change: Change { group, ..change }, scope })
    }

    /// The value of a definition whose member is a change.
    #[inline(never)]
    pub(in crate::eval) fn changed(&mut self, key: Key) -> Eval {
        let (cell, at) =
            (self.cell(key.tuple, CellRow::Value, key.definition), self.member(key).key);
        self.compute_once(
            cell,
            |it| it.nested(at, |it| it.apply_all_to(key, &[])),
            |it| it.hop(key),
        )
    }

    /// The value of `key` if all of `aliases` were one key. `None` where that is just its own
    /// value, since its last layer gives all of it.
    pub(crate) fn changed_over_aliases(&mut self, key: Key, aliases: &[Key]) -> Eval<Option<Item>> {
        let Some(definition) = self.definition(key).valued else { return Ok(None) };
        let key = Key { definition, ..key };
        if aliases.is_empty() || self.change_at(key).is_none_or(|it| it.change.is_text_for_here()) {
            return Ok(None);
        }
        self.nested(self.member(key).key, |it| it.apply_all_to(key, aliases)).map(Some)
    }

    /// The nearest definition with a value before the definition `key`: of its own key, or of one
    /// of `aliases`.
    pub(super) fn definition_below(&mut self, key: Key, aliases: &[Key]) -> Option<Key> {
        let mut nearest = self.earlier(key, |it| it.valued);
        for &alias in aliases {
            let mut candidate =
                self.definition(alias).valued.map(|it| Key { definition: it, ..key });
            while let Some(found) = candidate
                && found.definition.index() >= key.definition.index()
            {
                self.budget.record_steps(1);
                candidate = self.earlier(found, |it| it.valued);
            }
            let position = |it: Option<Key>| it.map(|it| it.definition.index());
            if position(candidate) > position(nearest) {
                nearest = candidate;
            }
        }
        nearest
    }

    /// Takes the changes of all layers at once: one by one, each would copy the tuple.
    fn apply_all_to(&mut self, key: Key, aliases: &[Key]) -> Eval {
        let (mut changes, mut below) = (Vec::new(), Some(key));
        while let Some(at) = below
            && let Some(scoped) = self.change_at(at)
            // A variable's text needs the value below it for its type, so it is applied alone.
            && (changes.is_empty() || !scoped.change.is_text_for_here())
        {
            changes.push(scoped);
            below = if scoped.change.is_tuple_for_here() {
                self.merge_target(at, aliases)
            } else {
                self.definition_below(at, aliases)
            };
            if scoped.change.is_text_for_here() {
                break;
            }
        }
        changes.reverse();
        self.budget.spend(changes.len())?;
        // Where an overlay has replaced the value, its dotted keys have nothing below to merge with.
        if let Some(replacing) = below.and_then(|below| self.group_at(below)) {
            for scoped in changes.iter_mut().filter(|it| it.change.group == Some(replacing)) {
                scoped.change.group = None;
            }
        }

        let mut types = Vec::new();
        if let Some(text) = changes.iter().rfind(|it| matches!(it.change.leaf, Leaf::Text(_))) {
            types.extend(&self.items[text.change.types]);
            types.extend(self.types_of(Key { definition: self.definition(key).last, ..key })?);
        }
        let is_text = changes.iter().all(|it| it.change.is_text_for_here());
        let replaced = match below {
            // A schema gives text its type, so the value that it replaces is not needed.
            Some(_) if is_text && !types.is_empty() => None,
            // That value is not checked against its schema, since the change may complete it.
            Some(below) => match self.force(below.tuple, below.definition) {
                Ok(item) => Some(item),
                // A value that fails just has no type to offer.
                Err(fault) if is_text && !fault.is_limit() => None,
                Err(fault) if self.is_placeholder(below, &fault) => None,
                Err(fault) => return Err(fault),
            },
            None => None,
        };
        let previous = below.and_then(|below| self.change_at(below)).map(|it| it.change);
        self.apply(replaced, previous, &changes, &types)?.ok_or_else(|| self.no_value(key))
    }

    /// Whether the value is nothing but `error '…'`, which asks to be filled.
    fn is_placeholder(&self, key: Key, fault: &Fault) -> bool {
        if fault.worded_at.is_none() || fault.kind != ErrorKind::Eval {
            return false;
        }
        // The expressions whose value would be the key's own.
        let mut results = Vec::from_iter(self.member(key).value);
        while let Some(node) = results.pop() {
            let Node { expr, span } = self.tree.nodes[node];
            match expr {
                _ if fault.worded_at == Some(span) => return true,
                Expr::If { then, otherwise, .. } => results.extend([then, otherwise]),
                // It only passes on what another key raised.
                Expr::Inherit(_) => return true,
                _ if self.only_reads(node) => return true,
                Expr::Chain { links, .. } => {
                    if let Some(link) = self.tree.links[links].last()
                        && let Operation::Binary(Operator::And | Operator::Or, last) =
                            link.operation
                    {
                        results.push(last);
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

    /// The members below the last one whose values live on in the key's, since the later ones only
    /// change a part.
    pub(crate) fn merged_members(&self, key: Key) -> Vec<Id<Member>> {
        let mut members = Vec::new();
        let Some(definition) = self.definition(key).valued else { return members };
        let mut at = Key { definition, ..key };
        while let Some(ScopedChange { change, .. }) = self.change_at(at)
            && !change.is_text_for_here()
            && let Some(mut below) = self.earlier(at, |it| it.valued)
        {
            while change.is_tuple_for_here()
                && change.group.is_some()
                && self.group_at(below) == change.group
            {
                let Some(further) = self.earlier(below, |it| it.valued) else { return members };
                below = further;
            }
            if self.member(below).value.is_some_and(|node| self.constant(node).is_some()) {
                break;
            }
            members.push(self.member_id(below));
            at = below;
        }
        members
    }

    pub(crate) fn gives_value(&self, member: Id<Member>) -> bool {
        self.tree.members[member].value.is_some() || self.overrides.changes.has(member)
    }

    pub(crate) fn has_invented_keys(&self) -> bool {
        self.overrides.changes.has_invented
    }

    /// Of the `keys` of one tuple, the only one that the latest layer gives a value.
    pub(crate) fn latest_key(&self, keys: &[Key]) -> Option<Key> {
        let mut layers = Vec::new();
        for &key in keys {
            if let Some((layer, batch)) = self.layer_of_value(key) {
                layers.push((layer, batch, key));
            }
        }
        let &(last, last_batch, latest) = layers.iter().max_by_key(|(layer, ..)| *layer)?;
        // Each variable is a layer of its own, but those of one batch have no order.
        layers
            .retain(|&(layer, batch, _)| layer == last || (batch.is_some() && batch == last_batch));
        (layers.len() == 1).then_some(latest)
    }

    /// The layer that gives `key` its value, and the batch if that layer is a variable.
    fn layer_of_value(&self, key: Key) -> Option<(u32, Option<Batch>)> {
        let valued = Key { definition: self.definition(key).valued?, ..key };
        let batch = match self.overrides.changes.get(self.member_id(valued)) {
            Some(Change { author: Author::Variable(batch), .. }) => Some(batch),
            _ => None,
        };
        Some((self.definition(valued).layer, batch))
    }
}
