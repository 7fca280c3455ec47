//! Takes changes one step into a tuple or a list.

use std::collections::BTreeMap;

use super::change::{Author, Change, Leaf, Scoped};
use super::spelling::Speller;
use crate::arena::{Id, Run};
use crate::error::{Fault, code};
use crate::eval::names::Scope;
use crate::eval::tuples::Layer;
use crate::eval::{Eval, Item, Store, Tuple, Val};
use crate::source::Span;
use crate::syntax::{Literal, LiteralKind, Member, Name, Selector, Step};

/// What a change does to the value that it meets.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Effect {
    AddsLayer,
    ChangesElement,
    Replaces,
}

impl Store<'_> {
    /// `value` after `changes`. Its schemas ask it to be of `types`.
    pub(super) fn apply(
        &mut self,
        mut value: Option<Item>,
        mut changes: &[Scoped],
        types: &[Item],
    ) -> Eval<Option<Item>> {
        while let Some(first) = changes.first() {
            value = self.opened(value, &first.change, types)?;
            let effect = self.effect(&first.change, value);
            let alike = changes.iter().take_while(|it| self.effect(&it.change, value) == effect);
            let count = if effect == Effect::Replaces { 1 } else { alike.count() };
            let (run, rest) = changes.split_at(count);
            value = Some(match (effect, first.change.leaf) {
                (Effect::ChangesElement, _) => self.change_elements(value, run, types)?,
                (Effect::Replaces, Leaf::Value(node)) => self.eval(node, first.scope)?,
                (Effect::Replaces, Leaf::Member(literal)) => {
                    self.element_of(literal, first.scope, value)?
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
    fn element_of(&mut self, leaf: Id<Literal>, scope: Scope, replaced: Option<Item>) -> Eval {
        let Literal { members, span, .. } = self.tree.literals[leaf];
        if let Some(change) = self.overrides.changes.get(members.start()) {
            return self.add_layers(replaced, &[Scoped { change, scope }], &[]);
        }
        // As a key, it is held to its schema.
        let holder = self.instantiate(&[Layer { literal: leaf, scope }], span)?;
        self.field(holder, self.tree.members[members.start()].name, span)
    }

    /// The list or tuple that `value` stands for, if a path is about to go into it.
    fn opened(
        &mut self,
        value: Option<Item>,
        change: &Change,
        types: &[Item],
    ) -> Eval<Option<Item>> {
        let step = change.steps.first().map(|step| self.tree.steps[step]);
        let is_index = step.is_some_and(|step| self.index_of(step, change.author).is_some());
        let wants_list = step.is_some_and(|step| matches!(step.selector, Selector::Index(_)))
            || is_index && self.alternatives(types).iter().any(|it| matches!(it.val, Val::List(_)));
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

    fn add_layers(&mut self, value: Option<Item>, run: &[Scoped], types: &[Item]) -> Eval {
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
                return Err(Fault::eval(
                    run[0].change.origin,
                    format!("cannot set a key of {kind}"),
                )
                .label("only a tuple has keys")
                .related(item.origin, format!("this is {kind}"))
                .help("to replace it, give it a whole tuple: `key = { … };`"));
            }
            _ => {}
        }
        let as_schema =
            |it: Item| if let Val::Tuple(schema) = it.val { Some(schema) } else { None };
        let schemas: Vec<_> = self.alternatives(types).into_iter().filter_map(as_schema).collect();
        let mut speller = None;
        for &Scoped { mut change, scope } in run {
            let step = change.steps.pop_first().map(|step| self.tree.steps[step]);
            match (step, change.leaf) {
                (Some(_), Leaf::Member(literal)) if change.steps.is_empty() => {
                    layers.push(Layer { literal, scope })
                }
                (Some(Step { selector: Selector::Key(mut name), span }), _) => {
                    if let Author::Variable(batch) = change.author {
                        let speller = match &mut speller {
                            Some(speller) => speller,
                            None => speller.insert(Speller::new(self, &schemas, run)?),
                        };
                        (name, change.invents_key) =
                            speller.key(self, name, batch, &layers, span)?;
                    }
                    change.types = self.types_for(name, &schemas)?;
                    layers.push(Layer { literal: self.literal_of(name, span, change)?, scope });
                }
                (_, Leaf::Merging(literal)) => layers.push(Layer { literal, scope }),
                (_, Leaf::Layers(tuple)) => self.push_layers(tuple, &mut layers)?,
                (_, Leaf::Computed(node)) => {
                    let Val::Tuple(tuple) = self.eval(node, scope)?.val else { continue };
                    self.push_layers(tuple, &mut layers)?;
                }
                (_, Leaf::Value(_) | Leaf::Text(_) | Leaf::Member(_)) => {}
            }
            // Whole braces are a better place to report than a path, a call or a variable.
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
        let literal = self.tree.add_literal(
            [Member::plain(name, key, value)],
            LiteralKind::Step,
            change.origin,
        );
        if value.is_none() {
            self.overrides.changes.insert(self.tree.literals[literal].members.start(), change);
        }
        Ok(literal)
    }

    fn types_for(&mut self, name: Name, schemas: &[Id<Tuple>]) -> Eval<Run<Item>> {
        let mut types = Vec::new();
        for &schema in schemas {
            if let Some(declared) = self.find(schema, name) {
                types.extend(self.types_of(declared)?);
            }
        }
        self.new_list(types.into_iter())
    }

    /// `types`, with a union such as `Tls | null` replaced by its only list or tuple.
    fn alternatives(&self, types: &[Item]) -> Vec<Item> {
        let only_container = |wanted: &Item| {
            let Val::Union(members) = wanted.val else { return Some(*wanted) };
            let mut containers = self.items[members]
                .iter()
                .filter(|it| matches!(it.val, Val::List(_) | Val::Tuple(_)));
            containers.next().copied().filter(|_| containers.next().is_none())
        };
        types.iter().filter_map(only_container).collect()
    }

    fn change_elements(&mut self, value: Option<Item>, run: &[Scoped], types: &[Item]) -> Eval {
        let Some(Item { val: Val::List(items), origin }) = value else {
            let fault = Fault::eval(run[0].change.origin, "only a list has an index to set");
            return Err(value.into_iter().fold(fault, |fault, it| {
                fault.related(it.origin, format!("this is {}", it.val.kind()))
            }));
        };
        let (mut by_index, mut length) = (BTreeMap::<usize, Vec<Scoped>>::new(), items.len());
        for &(mut scoped) in run {
            let Some(step) = scoped.change.steps.pop_first() else { continue };
            let index =
                self.index_in(self.tree.steps[step], scoped.change.author, length, origin)?;
            length = length.max(index + 1);
            by_index.entry(index).or_default().push(scoped);
        }
        let element_type =
            |it: Item| if let Val::List(inner) = it.val { inner.first() } else { None };
        let types = self.alternatives(types).into_iter().filter_map(element_type);
        let types: Vec<Item> = types.map(|id| self.items[id]).collect();

        self.budget.allocate::<Item>(length)?;
        let mut elements = self.items[items].to_vec();
        for (index, changes) in by_index {
            let (replaced, first) = (elements.get(index).copied(), &changes[0].change);
            // Text for a new element takes the type of the one before it.
            let is_text = first.steps.is_empty() && matches!(first.leaf, Leaf::Text(_));
            let replaced = replaced.or(elements.last().copied().filter(|_| is_text));
            let element = self.nested(first.origin, |it| it.apply(replaced, &changes, &types));
            let element = element.map_err(|fault| fault.below_index(index))?;
            match (elements.get_mut(index), element) {
                (Some(old), Some(new)) => *old = new,
                (_, new) => elements.extend(new),
            }
        }
        Ok(Val::List(self.items.extend(elements)).at(origin))
    }

    /// Outside a file, one past the end appends.
    fn index_in(&self, step: Step, author: Author, length: usize, list: Span) -> Eval<usize> {
        let fault = match (self.index_of(step, author), step.selector) {
            (Some(index), _) if index < length + usize::from(author != Author::File) => {
                return Ok(index);
            }
            (None, Selector::Key(name)) => {
                let (name, example) = match author {
                    Author::Variable(_) => {
                        (self.name_text(name).to_lowercase(), "SERVERS__0__PORT")
                    }
                    _ => (self.name_text(name).into(), "servers[0].port"),
                };
                Fault::eval(step.span, format!("cannot set the key {} of a list", code(&name)))
                    .help(format!("name an element by its index, as in `{example}`"))
            }
            (index, _) => {
                let index = index.unwrap_or_default();
                Fault::eval(
                    step.span,
                    format!("index {index} is out of range for a list of length {length}"),
                )
                .help(match author {
    Author::File => "the first element has index 0; to add one, write `list = base.list + [value];`".into(),
    _ => format!("index {length} would add an element"),
})
            }
        };
        Err(fault.related(list, "this list"))
    }
}
