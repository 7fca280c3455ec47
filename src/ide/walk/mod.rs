//! Walks the text of a file and evaluates alongside, to learn what each name stands for.
//!
//! Each expression is visited once, in the tuple that it ends up in where it is written: the braces
//! of `web = Service { … }` as a layer of `web`, and a comprehension in its first iteration.

mod chains;
mod declared;
mod members;
mod templates;

use std::collections::HashMap;

use super::LoadedFile;
use super::occurrence::{Declared, Occurrence, OccurrenceKind, ValueContext};
use super::strings::written_strings;
use crate::arena::{Id, Run};
use crate::eval::{Item, Referent, Scope, Val};
use crate::source::Span;
use crate::stack;
use crate::syntax::{Clause, Computed, Expr, Literal, Name, Node, PathStep, Prefix, Role, Tree};

struct Walker<'a> {
    loaded: &'a mut LoadedFile,
    /// What does not touch this is passed over.
    focus: Span,
    found: Vec<Occurrence>,
    /// What is declared of the braces and the variables that the walk has come by.
    braces: HashMap<Id<Literal>, Declared>,
    variables: HashMap<Id<Clause>, Declared>,
}

impl LoadedFile {
    /// All that touches `focus`, in the file whose tree starts at `root`.
    pub(super) fn occurrences(&mut self, root: Id<Node>, focus: Span) -> Vec<Occurrence> {
        let is_included = !self.store.sources.is_root(self.store.tree.nodes[root].span);
        let value = if is_included { None } else { self.root };
        let declared = Declared { path: Some(Vec::new()), ..Declared::default() };
        let context = ValueContext { value, declared, ..ValueContext::default() };
        let (braces, variables) = (HashMap::new(), HashMap::new());
        let mut walker = Walker { loaded: self, focus, found: Vec::new(), braces, variables };
        // The focus may lie before or after all code, which is still inside the file's tuple.
        walker.visit_expression(root, &context);
        walker.found
    }

    /// What stands at `offset`, or ends there. Braces come before the names in them.
    pub(super) fn occurrences_at(&mut self, offset: usize) -> Vec<Occurrence> {
        let at = self.span(offset..offset);
        let mut found = self.occurrences(self.file.root, at);
        found.retain(|occurrence| occurrence.span.contains(at));
        found
    }

    /// The name, key or path of an include at `offset`.
    pub(super) fn word_at(&mut self, offset: usize) -> Option<Occurrence> {
        self.occurrences_at(offset).into_iter().rfind(|occurrence| !occurrence.is_braces())
    }
}

impl Walker<'_> {
    fn tree(&self) -> &Tree {
        &self.loaded.store.tree
    }

    fn is_in_focus(&self, span: Span) -> bool {
        span.start() <= self.focus.end() && self.focus.start() <= span.end()
    }

    fn record(
        &mut self,
        span: Span,
        kind: OccurrenceKind,
        referent: Option<Referent>,
        context: &ValueContext,
    ) {
        if self.is_in_focus(span) {
            self.found.push(Occurrence { span, kind, referent, context: context.clone() });
        }
    }

    fn eval(&mut self, node: Id<Node>, scope: Scope) -> Option<Item> {
        self.loaded.probe(|store| store.eval(node, scope))
    }

    fn visit(&mut self, node: Id<Node>, context: &ValueContext) {
        if self.is_in_focus(self.tree().nodes[node].span) {
            stack::descend(|| self.visit_expression(node, context));
        }
    }

    fn visit_expression(&mut self, node: Id<Node>, context: &ValueContext) {
        let Node { expr, span } = self.tree().nodes[node];
        match expr {
            Expr::Name(reference) => {
                let role = if context.is_in_type { Role::Type } else { Role::Value };
                self.visit_name(self.tree().references[reference].0, span, role, context);
            }
            Expr::Tuple(literal) => self.visit_braces(literal, context),
            Expr::List(elements) => {
                for (index, id) in elements.ids().enumerate() {
                    let inner = self.element_context(context, index);
                    self.visit(self.tree().elements[id], &inner);
                }
            }
            Expr::Comprehension { body, clauses } => {
                let Some(iteration) = self.visit_clauses(clauses, context) else { return };
                let inner = self.element_context(&iteration, 0);
                self.visit(body, &ValueContext { value: None, ..inner });
            }
            Expr::Computed(computed) => self.visit_computed(computed, context),
            Expr::Chain { head, links } => self.visit_chain(head, links, span, context),
            Expr::Prefix(Prefix::Include, path) => {
                let file = self.eval(node, context.scope).map(Referent::Value);
                self.record(self.tree().nodes[path].span, OccurrenceKind::Include, file, context);
                self.visit(path, &context.scope_only());
                self.include_each_branch(path, span);
            }
            Expr::If { condition, then, otherwise } => {
                self.visit(condition, &context.scope_only());
                self.visit(then, context);
                self.visit(otherwise, context);
            }
            _ => {
                for child in self.tree().children(node) {
                    self.visit(child, context);
                }
            }
        }
    }

    /// Reads both files of `include (if … then 'a.gcl' else 'b.gcl')`.
    fn include_each_branch(&mut self, path: Id<Node>, at: Span) {
        for string in written_strings(self.tree(), path).unwrap_or_default() {
            if let Some(path) = self.eval(string, None) {
                self.loaded.probe(|store| store.include(path, at));
            }
        }
    }

    fn visit_name(
        &mut self,
        name: Name,
        span: Span,
        role: Role,
        context: &ValueContext,
    ) -> Option<Referent> {
        let referent = self.loaded.store.referent_of(name, context.scope, span);
        self.record(span, OccurrenceKind::Name(name, role), referent, context);
        referent
    }

    /// `{ [key] = value for … }`
    fn visit_computed(&mut self, computed: Id<Computed>, context: &ValueContext) {
        let Computed { key, value, clauses, literal } = self.tree().computed[computed];
        let Some(iteration) = self.visit_clauses(clauses, context) else { return };
        self.visit(key, &iteration.scope_only());
        let Some((scope, _)) = self.loaded.instantiate_alone(literal, iteration.scope) else {
            return;
        };
        let path = iteration.declared.path_to(PathStep::Key("*".into()));
        let declared = Declared { path, ..Declared::default() };
        self.visit(value, &ValueContext { scope, declared, ..iteration.scope_only() });
    }

    /// Visits each `for` and `if`. Returns the context of the first iteration.
    fn visit_clauses(
        &mut self,
        clauses: Run<Clause>,
        outer: &ValueContext,
    ) -> Option<ValueContext> {
        let mut context = outer.clone();
        context.is_in_loop |= !clauses.is_empty();
        for id in clauses.ids() {
            let Clause { variable, place, source, filter } = self.tree().clauses[id];
            self.visit(source, &context.scope_only());
            let parent = context.scope;
            let list = self.declared(source, parent);
            self.variables.insert(id, self.declared_of_element(&list, 0));
            let first = self.loaded.probe(|store| store.first_element(id, parent)).flatten();
            context.scope =
                self.loaded.probe(|store| store.scope_of_iteration(id, parent, first))?;
            let referent = self.loaded.store.referent_of(variable, context.scope, place);
            self.record(place, OccurrenceKind::Variable, referent, &context);
            if let Some(filter) = filter {
                self.visit(filter, &context.scope_only());
            }
        }
        Some(context)
    }

    /// The context of the element at `index`, given that of its list.
    fn element_context(&self, list: &ValueContext, index: usize) -> ValueContext {
        let of_elements = list.of_elements.clone();
        ValueContext {
            value: list.value.map(|value| self.element_or_itself(value, index)),
            declared: of_elements
                .unwrap_or_else(|| self.declared_of_element(&list.declared, index)),
            of_elements: None,
            ..*list
        }
    }

    fn element(&self, list: Item, index: usize) -> Option<Item> {
        let Val::List(items) = list.val else { return None };
        Some(self.loaded.store.items[items.get(index)?])
    }

    /// The elements in `compose_all [a, { … }]` end up in a tuple, and not in a list.
    fn element_or_itself(&self, value: Item, index: usize) -> Item {
        self.element(value, index).unwrap_or(value)
    }
}
