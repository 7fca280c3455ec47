//! Takes changes one step into a tuple or a list.

use super::change::{Author, Change, Leaf, ScopedChange};
use super::merging::Grouping;
use super::spelling::KeyMatcher;
use crate::arena::{Id, Run};
use crate::collections::{LeanMap, sort_by_key};
use crate::error::{Fault, code};
use crate::eval::tuples::Layer;
use crate::eval::{Eval, Item, Store, Tuple, Val};
use crate::source::Span;
use crate::syntax::{Literal, LiteralKind, Member, Name, Selector, Step};

const APPEND_HELP: &str =
    "the first element has index 0; to add one, write `list = base.list + [value];`";

/// What a change does to the value that it meets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effect {
    AddsLayer,
    ChangesElement,
    Replaces,
}

impl Store<'_> {
    /// `value` after `changes`. `types` are what its schemas ask of it, and `previous` is the change
    /// that has made it, if one has.
    ///
    /// Neighbouring changes with the same effect are made together, so that the tuple or the list
    /// is copied once for all of them.
    pub(super) fn apply(
        &mut self,
        mut value: Option<Item>,
        mut previous: Option<Change>,
        mut changes: &[ScopedChange],
        types: &[Item],
    ) -> Eval<Option<Item>> {
        while let Some(first) = changes.first() {
            value = self.container_for(value, &first.change, types)?;
            let effect = self.effect(&first.change, value);
            let alike = changes.iter().take_while(|it| self.effect(&it.change, value) == effect);
            let count = if effect == Effect::Replaces { 1 } else { alike.count() };
            let (run, rest) = changes.split_at(count);
            if let Some(previous) = &previous {
                self.note_if_undone(previous, value, &first.change, effect);
            }
            previous = run.last().map(|it| it.change);
            value = Some(match (effect, first.change.leaf) {
                (Effect::ChangesElement, _) => self.change_elements(value, run, types)?,
                (Effect::Replaces, Leaf::Value(node)) => self.eval(node, first.scope)?,
                (Effect::Replaces, Leaf::Member(literal)) => {
                    self.element_of(literal, first, value)?
                }
                (Effect::Replaces, Leaf::Text(text)) => {
                    self.typed(text, types.first().copied(), value, first.change.origin)?
                }
                _ => self.add_layers(value, run, types)?,
            });
            changes = rest;
        }
        Ok(value)
    }

    /// The value of a dotted key that ends in an index.
    fn element_of(
        &mut self,
        leaf: Id<Literal>,
        dotted: &ScopedChange,
        replaced: Option<Item>,
    ) -> Eval {
        let Literal { members, span, .. } = self.tree.literals[leaf];
        let scope = dotted.scope;
        if let Some(group) = dotted.change.group
            && let Some(value) = self.tree.members[members.start()].value
            && let Some(change) = self.merging_change(value, group)
        {
            return self.add_layers(replaced, &[ScopedChange { change, scope }], &[]);
        }
        // The leaf is read as the key of a tuple of its own, so that its schema is checked.
        let holder = self.instantiate(&[Layer::new(leaf, scope)], span)?;
        self.field(holder, self.tree.members[members.start()].name, span)
    }

    /// The list or tuple that `value` stands for, if a path is about to go into it.
    fn container_for(
        &mut self,
        value: Option<Item>,
        change: &Change,
        types: &[Item],
    ) -> Eval<Option<Item>> {
        let step = change.steps.first().map(|step| self.tree.steps[step]);
        let is_index = step.is_some_and(|step| self.index_of(step, change.author).is_some());
        let wants_list = step.is_some_and(|step| matches!(step.selector, Selector::Index(_)))
            || is_index
                && self.container_types(types).iter().any(|it| matches!(it.val, Val::List(_)));
        Ok(match value.map(|it| it.val) {
            None | Some(Val::Null) if wants_list && change.author != Author::File => {
                Some(Val::List(Run::EMPTY).at(change.origin))
            }
            Some(Val::Loose(text)) if is_index => Some(self.as_list(text)?),
            Some(Val::Loose(text)) if step.is_some() || matches!(change.leaf, Leaf::Merging(_)) => {
                self.as_json(text)?.or(value)
            }
            _ => value,
        })
    }

    fn effect(&self, change: &Change, value: Option<Item>) -> Effect {
        match (change.steps.first().map(|it| self.tree.steps[it].selector), change.leaf) {
            (None, Leaf::Value(_) | Leaf::Text(_) | Leaf::Member(_)) => Effect::Replaces,
            (None, Leaf::Merging(_) | Leaf::Layers(_) | Leaf::Computed(_)) => Effect::AddsLayer,
            (Some(Selector::Index(_)), _) => Effect::ChangesElement,
            _ if value.is_some_and(|it| matches!(it.val, Val::List(_))) => Effect::ChangesElement,
            _ => Effect::AddsLayer,
        }
    }

    /// Outside a file, a key that is a number is also an index.
    pub(super) fn index_of(&self, step: Step, author: Author) -> Option<usize> {
        match step.selector {
            Selector::Index(index) => Some(index),
            Selector::Key(_) if author == Author::File => None,
            Selector::Key(name) => crate::spelling::index(self.name_text(name)),
        }
    }

    /// The tuple `value`, or a new one, with a layer for each change of `run`.
    fn add_layers(&mut self, value: Option<Item>, run: &[ScopedChange], types: &[Item]) -> Eval {
        let (mut layers, mut origin) = (Vec::new(), None);
        match value {
            Some(Item { val: Val::Tuple(tuple), origin: place }) => {
                self.push_layers(tuple, &mut layers)?;
                origin = Some(place);
            }
            Some(item)
                if run[0].change.author == Author::File && !matches!(item.val, Val::Null) =>
            {
                let kind = item.val.kind();
                let message = format!("cannot set a key of {kind}");
                return Err(Fault::eval(run[0].change.origin, message)
                    .label("only a tuple has keys")
                    .related(item.origin, format!("this is {kind}"))
                    .help("to replace it, give it a whole tuple: `key = { … };`"));
            }
            _ => {}
        }
        let schemas: Vec<_> =
            self.container_types(types).iter().filter_map(|it| it.val.as_tuple()).collect();
        let mut matcher = None;
        let mut grouping = Grouping::default();
        for &ScopedChange { mut change, scope } in run {
            let first_added = layers.len();
            let step = change.steps.pop_first().map(|step| self.tree.steps[step]);
            match (step, change.leaf) {
                (Some(_), Leaf::Member(literal)) if change.steps.is_empty() => {
                    layers.push(Layer::new(literal, scope))
                }
                (Some(Step { selector: Selector::Key(mut name), span }), _) => {
                    if let Author::Variable(batch) = change.author {
                        let matcher = match &mut matcher {
                            Some(matcher) => matcher,
                            None => matcher.insert(KeyMatcher::new(self, &schemas, run)?),
                        };
                        (name, change.invents_key) =
                            matcher.key(self, name, batch, &layers, span)?;
                    }
                    change.types = self.types_for(name, &schemas)?;
                    layers.push(Layer::new(self.literal_of(name, span, change)?, scope));
                }
                (_, Leaf::Merging(literal)) => layers.push(Layer::new(literal, scope)),
                (_, Leaf::Layers(tuple)) => self.push_layers(tuple, &mut layers)?,
                (_, Leaf::Computed(node)) => {
                    let Val::Tuple(tuple) = self.eval(node, scope)?.val else { continue };
                    self.push_layers(tuple, &mut layers)?;
                }
                (_, Leaf::Value(_) | Leaf::Text(_) | Leaf::Member(_)) => {}
            }
            self.mark_merging(&mut layers, first_added, &change, &mut grouping)?;
            // An error about the whole tuple is best shown at braces, as an overlay has them.
            if origin.is_none() || change.author == Author::Overlay {
                origin = Some(change.origin);
            }
        }
        self.instantiate(&layers, origin.unwrap_or(run[0].change.origin))
    }

    /// `{ name = … }`, with the rest of `change` as its value.
    fn literal_of(&mut self, name: Name, key: Span, change: Change) -> Eval<Id<Literal>> {
        self.budget.allocate::<(Change, Member, Literal)>(2)?;
        let value = match change.leaf {
            Leaf::Value(node) if change.steps.is_empty() => Some(node),
            _ => None,
        };
        let member = Member::plain(name, key, value);
        let literal = self.tree.add_literal([member], LiteralKind::Step, change.origin);
        if value.is_none() {
            self.overrides.changes.insert(self.tree.literals[literal].members.start(), change);
        }
        Ok(literal)
    }

    /// What `schemas` ask of the key `name`.
    fn types_for(&mut self, name: Name, schemas: &[Id<Tuple>]) -> Eval<Run<Item>> {
        let mut types = Vec::new();
        for &schema in schemas {
            if let Some(declared) = self.find(schema, name) {
                types.extend(self.types_of(declared)?);
            }
        }
        self.new_list(&types)
    }

    /// `types`, with a union such as `Tls | null` replaced by its only list or tuple.
    fn container_types(&self, types: &[Item]) -> Vec<Item> {
        let is_container = |it: &&Item| matches!(it.val, Val::List(_) | Val::Tuple(_));
        let mut alternatives = Vec::new();
        for &wanted in types {
            let Val::Union(members) = wanted.val else {
                alternatives.push(wanted);
                continue;
            };
            let mut containers = self.items[members].iter().filter(is_container);
            if let (Some(&only), None) = (containers.next(), containers.next()) {
                alternatives.push(only);
            }
        }
        alternatives
    }

    /// The list `value`, after the changes of `run` to its elements.
    fn change_elements(
        &mut self,
        value: Option<Item>,
        run: &[ScopedChange],
        types: &[Item],
    ) -> Eval {
        let Some(Item { val: Val::List(items), origin }) = value else {
            let mut fault = Fault::eval(run[0].change.origin, "only a list has an index to set");
            if let Some(other) = value {
                fault = fault.related(other.origin, format!("this is {}", other.val.kind()));
            }
            return Err(fault);
        };
        let (mut by_index, mut length) = (LeanMap::<usize, Vec<ScopedChange>>::new(), items.len());
        for &(mut scoped) in run {
            let Some(step) = scoped.change.steps.pop_first() else { continue };
            let index =
                self.index_in(self.tree.steps[step], scoped.change.author, length, origin)?;
            length = length.max(index + 1);
            by_index.get_or_default(index).push(scoped);
        }
        let mut element_types = Vec::new();
        for wanted in self.container_types(types) {
            if let Val::List(inner) = wanted.val {
                element_types.extend(self.items[inner].first());
            }
        }

        self.budget.allocate::<Item>(length)?;
        let mut elements = self.items[items].to_vec();
        let mut by_index = by_index.into_entries();
        sort_by_key(&mut by_index, |(index, _)| *index);
        for (index, changes) in by_index {
            let first = &changes[0].change;
            let mut replaced = elements.get(index).copied();
            if replaced.is_none() && first.is_text_for_here() {
                // Text for a new element takes the type of the one before it.
                replaced = elements.last().copied();
            }
            let element =
                self.nested(first.origin, |it| it.apply(replaced, None, &changes, &element_types));
            let element = element.map_err(|fault| fault.below_index(index))?;
            match (elements.get_mut(index), element) {
                (Some(old), Some(new)) => *old = new,
                (_, new) => elements.extend(new),
            }
        }
        Ok(Val::List(self.items.extend(elements)).at(origin))
    }

    /// The index that `step` names in a list. Outside a file, one past the end appends.
    fn index_in(&self, step: Step, author: Author, length: usize, list: Span) -> Eval<usize> {
        let index = match (self.index_of(step, author), step.selector) {
            (Some(index), _) | (None, Selector::Index(index)) => index,
            (None, Selector::Key(name)) => {
                let name = self.name_text(name);
                let (name, example) = match author {
                    Author::Variable(_) => (name.to_lowercase(), "SERVERS__0__PORT"),
                    _ => (name.into(), "servers[0].port"),
                };
                let message = format!("cannot set the key {} of a list", code(&name));
                let help = format!("name an element by its index, as in `{example}`");
                return Err(Fault::eval(step.span, message).help(help).related(list, "this list"));
            }
        };
        if index < length || (index == length && author != Author::File) {
            return Ok(index);
        }
        let message = format!("index {index} is out of range for a list of length {length}");
        let help = match author {
            Author::File => APPEND_HELP.into(),
            _ => format!("index {length} would add an element"),
        };
        Err(Fault::eval(step.span, message).help(help).related(list, "this list"))
    }
}
