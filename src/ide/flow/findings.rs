//! What the sets mean for the keys of one name.

use super::queries::Keys;
use super::{Flow, KeyUse, Operand, Set, Shape};
use crate::arena::Id;
use crate::ide::doubt::{Doubt, DoubtReason, Subject};
use crate::source::Span;
use crate::syntax::{Name, Node};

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

    /// For a use that sees the names in `set`.
    fn add_unknown_files_in(&self, set: Set, findings: &mut Findings) {
        for shape in self.shapes(set) {
            if let Shape::UnknownFile(path) = shape {
                self.add_unknown_file(path, Vec::new(), findings);
            }
        }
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
                self.add_unknown_files_in(tuple, findings);
                findings.doubt(
                    at,
                    DoubtReason::BecomesText,
                    self.declared_in(tuple, name, Keys::All),
                );
            }
            KeyUse::ExportedNames(tuple) => {
                self.add_unknown_files_in(tuple, findings);
                let declarations = self.declared_in(tuple, name, Keys::Exported);
                findings.doubt(at, DoubtReason::BecomesText, declarations);
            }
            KeyUse::Contents(value) => {
                let shapes: Vec<_> = self.shapes(value).collect();
                for shape in self.shapes_below(shapes.clone(), Keys::Exported) {
                    if let Shape::UnknownFile(path) = shape {
                        self.add_unknown_file(path, Vec::new(), findings);
                    }
                }
                let declarations = self.declared_below(shapes, name, Keys::Exported);
                findings.doubt(at, DoubtReason::BecomesText, declarations);
            }
            KeyUse::Template { text, tuple, scope } => {
                let is_input = |shape| matches!(shape, Shape::Input | Shape::UnknownFile(_));
                // A text that is made from no literal with a brace has its placeholders from outside.
                if !self.shapes(text).any(|shape| matches!(shape, Shape::Template(_)))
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
            self.add_unknown_files_in(container, findings);
        } else if self.shapes(key.set).any(is_text) {
            self.add_unknown_files_in(container, findings);
            findings.doubt(at, DoubtReason::ComputedString, declarations);
        }
    }
}
