//! Applying one value to others: composition, an index, or a standard function.

use super::rules::{Relation, Rule};
use super::{Flow, KeyUse, Operand, Scope, Set, Shape};
use crate::arena::Id;
use crate::eval::signature_of;
use crate::ide::functions::meaning_of;
use crate::ide::strings::placeholders_in;
use crate::source::Span;
use crate::syntax::{Accessor, Expr, Name, Node, Placeholder};

#[derive(Clone)]
pub(super) struct Call {
    pub(super) callee: Operand,
    pub(super) arguments: Vec<Operand>,
    pub(super) result: Set,
    pub(super) at: Span,
    pub(super) scope: Scope,
}

/// What a standard function does with its arguments.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Function {
    Fmt,
    Has,
    Keys,
    Values,
    ComposeAll,
    Flatten,
    Range,
    Split,
    ToJson,
    /// Gives its first argument, or a part of it.
    PassesOn,
    /// Likewise, and it compares the elements.
    Sorts,
    /// Compares its arguments, or their elements, and gives one.
    Picks,
    MakesText,
    MakesScalar,
    ReadsInput,
    /// Nothing is known of it, so it may see every name in its arguments.
    Other,
}

/// `None` unless it is a standard name. A type stands for the values that it takes.
pub(super) fn standard_shape(name: &str) -> Option<Shape> {
    meaning_of(name)?;
    Some(Shape::Function(match name {
        "string" => return Some(Shape::Text),
        _ if signature_of(name).is_none() => return Some(Shape::Scalar),
        "fmt" => Function::Fmt,
        "has" => Function::Has,
        "keys" => Function::Keys,
        "values" => Function::Values,
        "compose_all" => Function::ComposeAll,
        "flatten" => Function::Flatten,
        "range" => Function::Range,
        "split" => Function::Split,
        "to_json" => Function::ToJson,
        "eager" | "slice" => Function::PassesOn,
        "sorted" => Function::Sorts,
        "min" | "max" => Function::Picks,
        "join" | "path_join" | "replace" | "upper" | "lower" | "titlecase" | "trim" | "dedent"
        | "indent" | "resolve_path" => Function::MakesText,
        "len" | "sum" | "sqrt" | "abs" | "floor" | "ceil" | "round" | "starts_with"
        | "ends_with" | "error" => Function::MakesScalar,
        "getenv" | "read_file" => Function::ReadsInput,
        _ => Function::Other,
    }))
}

impl<'a> Flow<'a> {
    /// The text of `node`, if it is a string literal.
    pub(super) fn written_text(&self, node: Option<Id<Node>>) -> Option<&'a str> {
        let Expr::String(text) = self.store.tree.nodes[node?].expr else { return None };
        Some(self.store.sources.text(text))
    }

    /// `None` also if no file has a key of that name.
    pub(super) fn written_name(&self, node: Option<Id<Node>>) -> Option<Name> {
        self.store.tree.names.find(self.written_text(node)?, &self.store.sources)
    }

    pub(super) fn apply_call(&mut self, call: Id<Call>, callee: Shape) {
        let call = self.calls[call].clone();
        let result = call.result;
        let Some(&first) = call.arguments.first() else {
            return self.add(result, Shape::Input);
        };
        match callee {
            Shape::Function(function) => self.apply_function(function, &call, first.set),
            Shape::Input => self.apply_function(Function::Other, &call, first.set),
            Shape::Tuple(layer) => match self.written_name(first.node) {
                Some(name) => self.apply(Rule::Key(name, result), callee),
                None => self.add_rule(first.set, Rule::ArgumentOf(layer, result)),
            },
            Shape::UnknownFile(_) => {
                self.add_rule(first.set, Rule::RelateTo(Relation::Compose, callee));
                self.copy(first.set, result);
                self.add(result, callee);
            }
            Shape::List(elements) => self.copy(elements, result),
            Shape::Scalar | Shape::Text | Shape::Template(_) => self.add(result, callee),
        }
    }

    fn apply_function(&mut self, function: Function, call: &Call, first: Set) {
        let Call { result, at, .. } = *call;
        let arguments = call.arguments.iter().map(|argument| argument.set);
        match function {
            Function::Fmt => self.apply_fmt(call),
            Function::Has => {
                if let Some(&key) = call.arguments.get(1) {
                    self.uses.push((at, KeyUse::Lookup { container: first, key }));
                }
                self.add(result, Shape::Scalar);
            }
            Function::Keys => {
                self.uses.push((at, KeyUse::ExportedNames(first)));
                let elements = self.new_list_in(result);
                self.add(elements, Shape::Text);
            }
            Function::Values => {
                let elements = self.new_list_in(result);
                self.add_rule(first, Rule::AnyKey(elements));
            }
            Function::ComposeAll => {
                self.add_rule(first, Rule::Elements(result));
                self.relate(Relation::Compose, result, result);
            }
            Function::Flatten => {
                let (lists, elements) = (self.new_set(), self.new_list_in(result));
                self.add_rule(first, Rule::Elements(lists));
                self.add_rule(lists, Rule::Elements(elements));
            }
            Function::Range => {
                let elements = self.new_list_in(result);
                self.add(elements, Shape::Scalar);
            }
            Function::Split => {
                let elements = self.new_list_in(result);
                self.add_rule(first, Rule::Strings(elements));
                self.add(elements, Shape::Text);
            }
            Function::ToJson => {
                self.uses.push((at, KeyUse::Contents(first)));
                self.add(result, Shape::Text);
            }
            Function::PassesOn => self.copy(first, result),
            Function::Sorts => {
                self.copy(first, result);
                self.relate(Relation::Compare, first, first);
            }
            Function::Picks => {
                self.relate(Relation::Compare, result, result);
                for argument in arguments {
                    self.copy(argument, result);
                    self.add_rule(argument, Rule::Elements(result));
                }
            }
            Function::MakesText => {
                for argument in arguments {
                    self.add_rule(argument, Rule::Strings(result));
                }
                self.add(result, Shape::Text);
            }
            Function::MakesScalar => self.add(result, Shape::Scalar),
            Function::ReadsInput | Function::Other => {
                for argument in arguments {
                    if function == Function::Other {
                        self.uses.push((at, KeyUse::Contents(argument)));
                    }
                    self.copy(argument, result);
                }
                self.add(result, Shape::Input);
            }
        }
    }

    /// Returns the set of its elements.
    fn new_list_in(&mut self, set: Set) -> Set {
        let elements = self.new_set();
        self.add(set, Shape::List(elements));
        elements
    }

    fn apply_fmt(&mut self, call: &Call) {
        let store = self.store;
        let (text, tuple) = (call.arguments[0], call.arguments.get(1).map(|it| it.set));
        self.add(call.result, Shape::Text);
        let span_of = |operand: Operand| operand.node.map(|node| store.tree.nodes[node].span);
        // Only the placeholders of `fmt '…'` itself can be renamed.
        if span_of(call.callee).is_some_and(|callee| store.sources.text(callee) == "fmt")
            && !self.is_declared("fmt", call.scope)
            && self.written_text(text.node).is_some()
            && let Some(literal) = span_of(text)
        {
            for placeholder in placeholders_in(store.sources.text(literal)) {
                self.placeholder(placeholder, literal, tuple, call.scope);
            }
        } else {
            let scope = if tuple.is_some() { None } else { call.scope };
            self.uses.push((call.at, KeyUse::Template { text: text.set, tuple, scope }));
        }
    }

    fn is_declared(&self, text: &str, scope: Scope) -> bool {
        let tree = &self.store.tree;
        tree.resolve(tree.names.find(text, &self.store.sources), text, self.enclosures(scope))
            .is_some()
    }

    /// `None` at the first name that no file has.
    fn placeholder(
        &mut self,
        placeholder: Placeholder,
        literal: Span,
        tuple: Option<Set>,
        scope: Scope,
    ) -> Option<Set> {
        let store = self.store;
        let name_at = |span| store.tree.names.find(store.sources.text(span), &store.sources);
        let span = literal.part(placeholder.name);
        let mut object = match tuple {
            Some(tuple) => self.field(tuple, name_at(span)?, span),
            None => self.name(name_at(span)?, scope),
        };
        for accessor in placeholder.accessors {
            object = match accessor {
                Accessor::Key(range) => {
                    let span = literal.part(range);
                    self.field(object, name_at(span)?, span)
                }
                Accessor::Index(_) => {
                    let element = self.new_set();
                    self.add_rule(object, Rule::Elements(element));
                    element
                }
            };
        }
        Some(object)
    }
}
