//! Gives each expression its set, and the rules that fill it.

use super::calls::{Call, standard_shape};
use super::rules::{Relation, Rule};
use super::{Flow, Frame, KeyUse, Operand, Scope, Set, Shape};
use crate::arena::{Id, Run};
use crate::ide::strings::written_strings;
use crate::source::Span;
use crate::stack;
use crate::syntax::{
    Arithmetic, Clause, Comparison, Declaration, Enclosure, Expr, Link, Name, Node, Operation,
    Operator, Prefix,
};

impl Flow<'_> {
    pub(super) fn expression(&mut self, node: Id<Node>, scope: Scope) -> Set {
        stack::descend(|| self.expression_here(node, scope))
    }

    fn expression_here(&mut self, node: Id<Node>, scope: Scope) -> Set {
        let store = self.store;
        let tree = &store.tree;
        match tree.nodes[node].expr {
            Expr::String(text) if store.sources.text(text).contains('{') => {
                self.set_of(Shape::Template(text))
            }
            Expr::String(_) => self.set_of(Shape::Text),
            Expr::Name(reference) => self.name(tree.references[reference].0, scope),
            Expr::Inherit(reference) => {
                let outside = scope.and_then(|frame| self.frames[frame].parent);
                self.name(tree.references[reference].0, outside)
            }
            Expr::List(elements) => {
                let elements = self.any_of(&tree.elements[elements], scope);
                self.set_of(Shape::List(elements))
            }
            Expr::Tuple(literal) => self.braces(literal, scope),
            Expr::Computed(computed) => self.computed_keys(computed, scope),
            Expr::Comprehension { body, clauses } => {
                let scope = self.clauses(clauses, scope);
                let elements = self.expression(body, scope);
                self.set_of(Shape::List(elements))
            }
            Expr::If { condition, then, otherwise } => {
                self.expression(condition, scope);
                self.any_of(&[then, otherwise], scope)
            }
            Expr::Prefix(Prefix::Include, path) => self.include(path, scope),
            Expr::Chain { head, links } => self.chain(head, links, scope),
            Expr::Null
            | Expr::Bool(_)
            | Expr::Int(_)
            | Expr::Float(_)
            | Expr::Prefix(Prefix::Negate | Prefix::Not, _)
            | Expr::Dotted { .. }
            | Expr::Broken(_) => {
                self.any_of(&tree.children(node), scope);
                self.set_of(Shape::Scalar)
            }
        }
    }

    fn any_of(&mut self, nodes: &[Id<Node>], scope: Scope) -> Set {
        let all = self.new_set();
        for &node in nodes {
            let one = self.expression(node, scope);
            self.copy(one, all);
        }
        all
    }

    pub(super) fn enter(&mut self, enclosure: Enclosure, parent: Scope) -> Scope {
        Some(self.frames.push(Frame { enclosure, parent }))
    }

    /// From the innermost.
    pub(super) fn enclosures(&self, scope: Scope) -> impl Iterator<Item = Enclosure> {
        let frames = std::iter::successors(scope, |&frame| self.frames[frame].parent);
        frames.map(|frame| self.frames[frame].enclosure)
    }

    pub(super) fn name(&mut self, name: Name, scope: Scope) -> Set {
        let text = self.store.name_text(name);
        let result = self.new_set();
        let mut passed = 0;
        loop {
            let enclosures = self.enclosures(scope).skip(passed);
            let Some((hops, declaration)) = self.store.tree.resolve(Some(name), text, enclosures)
            else {
                if passed == 0 {
                    let is_bound = self.store.is_declared_host_name(text);
                    let standard = if is_bound { None } else { standard_shape(text) };
                    self.add(result, standard.unwrap_or(Shape::Input));
                }
                return result;
            };
            if let Some(declared) = self.set_of_declaration(declaration, name) {
                self.copy(declared, result);
            }
            // In a first layer, `base` is that of the braces further out.
            match declaration {
                Declaration::Base(literal) if !self.composed.contains(&literal) => {
                    passed += hops + 1;
                }
                _ => return result,
            }
        }
    }

    fn set_of_declaration(&self, declaration: Declaration, name: Name) -> Option<Set> {
        let layer = |literal| self.layer_of.get(&literal).map(|&layer| &self.layers[layer]);
        Some(match declaration {
            Declaration::Member(literal, _) => self.slots[layer(literal)?.slot_for(name)?].late,
            Declaration::Variable(clause) => *self.variables.get(&clause)?,
            Declaration::Base(literal) => layer(literal)?.base,
            Declaration::Itself(literal) => layer(literal)?.whole,
        })
    }

    /// Returns the scope inside all of them.
    pub(super) fn clauses(&mut self, clauses: Run<Clause>, mut scope: Scope) -> Scope {
        for id in clauses.ids() {
            let Clause { source, filter, .. } = self.store.tree.clauses[id];
            let (values, variable) = (self.expression(source, scope), self.new_set());
            self.add_rule(values, Rule::Elements(variable));
            self.uses.push((self.store.tree.nodes[source].span, KeyUse::AllNames(values)));
            self.variables.insert(id, variable);
            scope = self.enter(Enclosure::Variable(id), scope);
            if let Some(filter) = filter {
                self.expression(filter, scope);
            }
        }
        scope
    }

    fn include(&mut self, path: Id<Node>, scope: Scope) -> Set {
        self.expression(path, scope);
        let Some(strings) = written_strings(&self.store.tree, path) else {
            return self.set_of(Shape::UnknownFile(path));
        };
        let result = self.new_set();
        for string in strings {
            let start = self.store.included_at(self.store.tree.nodes[string].span);
            match start.and_then(|start| self.files.get(&start.start())) {
                Some(&file) => self.copy(file, result),
                None => self.add(result, Shape::UnknownFile(string)),
            }
        }
        result
    }

    fn chain(&mut self, head: Id<Node>, links: Run<Link>, scope: Scope) -> Set {
        let tree = &self.store.tree;
        let mut left = self.operand(head, scope);
        for &Link { operation, span } in &tree.links[links] {
            let set = match operation {
                Operation::Field(name) => self.field(left.set, name, span),
                Operation::Call(arguments) => {
                    self.call(left, &tree.elements[arguments], span, scope)
                }
                Operation::Binary(Operator::Juxtapose, right) => {
                    self.call(left, &[right], span, scope)
                }
                Operation::Binary(operator, right) => {
                    let right = self.operand(right, scope);
                    self.binary(left, operator, right, span)
                }
            };
            left = Operand { node: None, set };
        }
        left.set
    }

    fn operand(&mut self, node: Id<Node>, scope: Scope) -> Operand {
        Operand { node: Some(node), set: self.expression(node, scope) }
    }

    pub(super) fn field(&mut self, object: Set, name: Name, at: Span) -> Set {
        let result = self.new_set();
        self.add_rule(object, Rule::Key(name, result));
        self.uses.push((at, KeyUse::Field { name, object }));
        result
    }

    fn call(&mut self, callee: Operand, nodes: &[Id<Node>], at: Span, scope: Scope) -> Set {
        let mut arguments = Vec::new();
        for &node in nodes {
            if let Expr::Tuple(literal) = self.store.tree.nodes[node].expr {
                self.composed.insert(literal);
            }
            arguments.push(self.operand(node, scope));
        }
        if let [key] = arguments[..] {
            self.uses.push((at, KeyUse::Lookup { container: callee.set, key }));
        }
        let result = self.new_set();
        let call = self.calls.push(Call { callee, arguments, result, at, scope });
        self.add_rule(callee.set, Rule::Call(call));
        result
    }

    fn binary(&mut self, left: Operand, operator: Operator, right: Operand, at: Span) -> Set {
        let result = self.new_set();
        match operator {
            Operator::Arithmetic(Arithmetic::Add | Arithmetic::Multiply)
            | Operator::Or
            | Operator::Union => {
                self.copy(left.set, result);
                self.copy(right.set, result);
                return result;
            }
            // It gives its left side only if that is false, which holds no tuple.
            Operator::And => self.copy(right.set, result),
            Operator::Compare(Comparison::In | Comparison::NotIn) => {
                let elements = self.new_set();
                self.add_rule(right.set, Rule::Elements(elements));
                self.relate(Relation::Compare, left.set, elements);
                self.uses.push((at, KeyUse::Lookup { container: right.set, key: left }));
            }
            Operator::Compare(_) => self.relate(Relation::Compare, left.set, right.set),
            Operator::Arithmetic(_) | Operator::Juxtapose => {}
        }
        self.add(result, Shape::Scalar);
        result
    }
}
