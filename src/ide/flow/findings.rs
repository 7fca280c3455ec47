//! What the sets mean for the keys of one name.

use std::collections::HashSet;

use super::{Flow, KeyUse, Layer, Operand, Scope, Set, Shape, Slot};
use crate::arena::Id;
use crate::ide::doubt::{Doubt, DoubtReason, Subject};
use crate::source::Span;
use crate::syntax::{Enclosure, Name, Node};

#[derive(Default)]
pub(in crate::ide) struct Findings {
    /// Each key and `.key` of the name, with the declarations that it may stand for.
    pub(in crate::ide) meanings: Vec<(Span, Vec<Span>)>,
    /// Each group holds declarations that are one key.
    pub(in crate::ide) groups: Vec<Vec<Span>>,
    pub(in crate::ide) doubts: Vec<Doubt<Span>>,
    /// The uses that nothing is missing from. Another load may have doubts about them, in which
    /// a parameter has no argument.
    pub(in crate::ide) understood: Vec<Span>,
}

/// Whether private keys count.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Keys {
    All,
    Exported,
}

impl Findings {
    fn doubt(&mut self, at: Span, reason: DoubtReason, declarations: Vec<Span>) {
        if !declarations.is_empty() {
            self.doubts.push(Doubt { at, reason, subject: Subject::Declarations(declarations) });
        }
    }
}

impl Flow<'_> {
    pub(in crate::ide) fn findings(&self, name: Name) -> Findings {
        let mut findings = Findings::default();
        for layer in self.layers.all().ids() {
            let places = self.places_in(layer, name);
            findings.meanings.extend(places.iter().map(|&place| (place, vec![places[0]])));
        }
        for &(_, left, right) in &self.meetings {
            self.add_meeting(left, right, name, &mut findings);
            self.add_meeting(right, left, name, &mut findings);
        }
        for (at, used) in &self.uses {
            self.add_use(*at, used, name, &mut findings);
        }
        findings
    }

    /// For each declaration of `old`, the places where `new` would come to mean it.
    pub(in crate::ide) fn collisions(&self, old: Name, new: Name) -> Vec<(Span, Span)> {
        let mut collisions = Vec::new();
        let mut add =
            |olds: &[Span], new: Span| collisions.extend(olds.iter().map(|&it| (it, new)));
        let mut pairs: Vec<_> = self.layers.all().ids().map(|layer| (layer, layer)).collect();
        for meeting in &self.meetings {
            if let (_, Shape::Tuple(left), Shape::Tuple(right)) = *meeting {
                pairs.extend([(left, right), (right, left)]);
            }
        }
        for (first, second) in pairs {
            if let Some(&place) = self.places_in(second, new).first() {
                add(self.places_in(first, old), place);
            }
        }
        for &(at, ref used) in &self.uses {
            match *used {
                KeyUse::Field { name, object } if name == new => {
                    add(&self.declared_in(object, old, Keys::All), at);
                }
                KeyUse::Lookup { container, key } if self.written_name(key.node) == Some(new) => {
                    add(&self.declared_in(container, old, Keys::All), at);
                }
                KeyUse::Template { text, tuple, scope } if self.may_mention(text, new) => {
                    add(&self.within_reach(tuple, scope, old), at);
                }
                _ => {}
            }
        }
        collisions
    }

    fn add_meeting(&self, own: Shape, other: Shape, name: Name, findings: &mut Findings) {
        match (own, other) {
            (Shape::Tuple(own), Shape::Tuple(other)) => {
                let places = self.places_in(own, name);
                if let (Some(&own), Some(&other)) =
                    (places.first(), self.places_in(other, name).first())
                {
                    findings.groups.push(vec![own, other]);
                } else if let Some(computed) = self.layers[other].computed {
                    let at = self.slots[computed].places[0];
                    findings.doubt(at, DoubtReason::ComputedKey, places.to_vec());
                }
            }
            (_, Shape::Input) => {
                for place in self.declared_below(vec![own], name, Keys::All) {
                    findings.doubt(place, DoubtReason::Input, vec![place]);
                }
            }
            (_, Shape::UnknownFile(path)) => {
                let declarations = self.declared_below(vec![own], name, Keys::All);
                if !declarations.is_empty() {
                    self.add_unknown_file(path, declarations, findings);
                }
            }
            _ => {}
        }
    }

    /// The file at `path` may have the key that `declarations` are, or any other file's.
    pub(super) fn add_unknown_file(
        &self,
        path: Id<Node>,
        declarations: Vec<Span>,
        findings: &mut Findings,
    ) {
        let (at, reason) = (self.store.tree.nodes[path].span, DoubtReason::UnknownFile);
        findings.doubt(at, reason, declarations);
        let written = self.written_text(Some(path));
        let file_name = written.and_then(|path| path.rsplit(['/', '\\']).next()).map(String::from);
        findings.doubts.push(Doubt { at, reason, subject: Subject::OtherFile(file_name) });
    }

    fn add_use(&self, at: Span, used: &KeyUse, name: Name, findings: &mut Findings) {
        match *used {
            KeyUse::Field { name: read, object } => {
                if read == name {
                    self.add_field(at, object, name, findings);
                }
            }
            KeyUse::Lookup { container, key } => {
                self.add_lookup(at, container, key, name, findings)
            }
            KeyUse::AllNames(tuple) => {
                findings.doubt(
                    at,
                    DoubtReason::BecomesText,
                    self.declared_in(tuple, name, Keys::All),
                );
            }
            KeyUse::ExportedNames(tuple) => {
                let declarations = self.declared_in(tuple, name, Keys::Exported);
                findings.doubt(at, DoubtReason::BecomesText, declarations);
            }
            KeyUse::Contents(value) => {
                let shapes = self.shapes(value).collect();
                let declarations = self.declared_below(shapes, name, Keys::Exported);
                findings.doubt(at, DoubtReason::BecomesText, declarations);
            }
            KeyUse::Template { text, tuple, scope } => {
                let is_input = |shape| matches!(shape, Shape::Input | Shape::UnknownFile(_));
                if self.is_open(text)
                    || self.shapes(text).any(is_input)
                    || self.may_mention(text, name)
                {
                    findings.doubt(
                        at,
                        DoubtReason::Template,
                        self.within_reach(tuple, scope, name),
                    );
                }
            }
        }
    }

    fn add_field(&self, at: Span, object: Set, name: Name, findings: &mut Findings) {
        let declarations = self.declared_in(object, name, Keys::All);
        for shape in self.shapes(object) {
            match shape {
                Shape::Tuple(layer) => {
                    let Some(computed) = self.layers[layer].computed else { continue };
                    let key = self.slots[computed].places[0];
                    findings.doubt(key, DoubtReason::ComputedKey, declarations.clone());
                }
                Shape::Input => findings.doubt(at, DoubtReason::Input, declarations.clone()),
                Shape::UnknownFile(path) => {
                    self.add_unknown_file(path, declarations.clone(), findings);
                }
                _ => continue,
            }
            findings.understood.push(at);
        }
        findings.meanings.push((at, declarations));
    }

    fn add_lookup(
        &self,
        at: Span,
        container: Set,
        key: Operand,
        name: Name,
        findings: &mut Findings,
    ) {
        let at = key.node.map_or(at, |node| self.store.tree.nodes[node].span);
        let is_written = self.written_text(key.node).is_some();
        if is_written && self.written_name(key.node) != Some(name) {
            return;
        }
        if self.is_open(container) {
            // It may be any tuple, which a string is looked up in or braces are composed onto.
            let places = self.declared_below(self.shapes(key.set).collect(), name, Keys::All);
            if is_written || !places.is_empty() {
                let reason = DoubtReason::Parameter;
                findings.doubts.push(Doubt { at, reason, subject: Subject::AnyKey });
            }
            return;
        }
        let declarations = self.declared_in(container, name, Keys::All);
        if self.is_open(key.set) {
            return findings.doubt(at, DoubtReason::Parameter, declarations);
        }
        findings.understood.push(at);
        let is_text = |shape| matches!(shape, Shape::Text | Shape::Template(_) | Shape::Input);
        if is_written {
            findings.doubt(at, DoubtReason::WrittenString, declarations);
            for shape in self.shapes(container) {
                if let Shape::UnknownFile(path) = shape {
                    self.add_unknown_file(path, Vec::new(), findings);
                }
            }
        } else if self.shapes(key.set).any(is_text) {
            findings.doubt(at, DoubtReason::ComputedString, declarations);
        }
    }

    /// Whether it is a parameter of which nothing is known.
    fn is_open(&self, set: Set) -> bool {
        self.sets[set].shapes.is_empty()
    }

    /// Whether one of the strings that `text` is made from has a brace, and `name` after it.
    fn may_mention(&self, text: Set, name: Name) -> bool {
        self.shapes(text).any(|shape| {
            let Shape::Template(literal) = shape else { return false };
            let (_, after) = self.store.sources.text(literal).split_once('{').unwrap_or_default();
            after
                .split(['{', '}', '.', '[', ']', ':', '!'])
                .any(|it| it == self.store.name_text(name))
        })
    }

    pub(super) fn places_in(&self, layer: Id<Layer>, name: Name) -> &[Span] {
        self.layers[layer].slots.get(&name).map_or(&[], |&slot| &self.slots[slot].places)
    }

    fn counts(&self, slot: Id<Slot>, keys: Keys) -> bool {
        keys == Keys::All || !self.slots[slot].is_private
    }

    /// Where the tuples in `set` declare `name`.
    fn declared_in(&self, set: Set, name: Name, keys: Keys) -> Vec<Span> {
        self.shapes(set).flat_map(|shape| self.declared_by(shape, name, keys)).copied().collect()
    }

    fn declared_by(&self, shape: Shape, name: Name, keys: Keys) -> &[Span] {
        let Shape::Tuple(layer) = shape else { return &[] };
        match self.layers[layer].slots.get(&name) {
            Some(&slot) if self.counts(slot, keys) => &self.slots[slot].places,
            _ => &[],
        }
    }

    /// Where `shapes` declare `name`, at any depth.
    fn declared_below(&self, mut shapes: Vec<Shape>, name: Name, keys: Keys) -> Vec<Span> {
        let (mut places, mut seen) = (Vec::new(), HashSet::new());
        while let Some(shape) = shapes.pop() {
            if !seen.insert(shape) {
                continue;
            }
            places.extend(self.declared_by(shape, name, keys));
            match shape {
                Shape::List(elements) => shapes.extend(self.shapes(elements)),
                Shape::Tuple(layer) => {
                    for slot in self.layers[layer].all_slots().filter(|&it| self.counts(it, keys)) {
                        shapes.extend(self.shapes(self.slots[slot].read));
                    }
                }
                _ => {}
            }
        }
        places
    }

    /// The keys and variables called `name` that a placeholder can reach.
    fn within_reach(&self, tuple: Option<Set>, scope: Scope, name: Name) -> Vec<Span> {
        let (mut places, mut sets) = (Vec::new(), Vec::from_iter(tuple));
        for enclosure in self.enclosures(scope) {
            match enclosure {
                Enclosure::Tuple { literal, .. } => {
                    sets.extend(self.layer_of.get(&literal).map(|&it| self.layers[it].whole));
                }
                Enclosure::Variable(id) => {
                    sets.extend(self.variables.get(&id));
                    let clause = self.store.tree.clauses[id];
                    if clause.variable == name {
                        places.push(clause.place);
                    }
                }
            }
        }
        let shapes = sets.into_iter().flat_map(|set| self.shapes(set)).collect();
        places.extend(self.declared_below(shapes, name, Keys::All));
        places
    }
}
