//! `[x for x in xs]` and `{ [key] = value for … }`.

use super::names::{Scope, VariableFrame};
use super::tuples::Layer;
use super::{Eval, Item, Store, Val};
use crate::arena::{Id, Run};
use crate::collections::LeanMap;
use crate::error::{Fault, code};
use crate::source::Span;
use crate::syntax::{Clause, Computed, Literal, LiteralKind, Member, Node};

/// Whether an iteration may overwrite the frame of the one before, to save memory.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Frames {
    Reused,
    Kept,
}

impl Store<'_> {
    #[inline(never)]
    pub(super) fn comprehension(
        &mut self,
        body: Id<Node>,
        clauses: Run<Clause>,
        scope: Scope,
        span: Span,
    ) -> Eval {
        let mut results = Vec::new();
        self.for_each_iteration(clauses, scope, Frames::Reused, &mut |store, scope| {
            store.budget.allocate::<Item>(1)?;
            results.push(store.eval(body, scope)?);
            Ok(())
        })?;
        Ok(Val::List(self.items.extend_from_slice(&results)).at(span))
    }

    /// Calls `body` with the scope of each iteration that the `if`s let through.
    fn for_each_iteration(
        &mut self,
        mut clauses: Run<Clause>,
        parent: Scope,
        frames: Frames,
        body: &mut impl FnMut(&mut Self, Scope) -> Eval<()>,
    ) -> Eval<()> {
        let Some(clause) = clauses.pop_first() else { return body(self, parent) };
        let Clause { source, filter, place, .. } = self.tree.clauses[clause];
        let source = self.eval(source, parent)?;
        let mut scope = None;
        let mut tuple_count = self.tuple_count();
        for value in self.elements(source)?.ids() {
            self.budget.spend(1)?;
            // Only a tuple holds on to its scope, so the last frame is free unless one was made.
            let is_free = frames == Frames::Reused && self.tuple_count() == tuple_count;
            let free_frame = if is_free { scope } else { None };
            scope = self.add_variable(VariableFrame { parent, clause, value }, free_frame)?;
            tuple_count = self.tuple_count();
            if let Some(filter) = filter {
                let condition = self.eval(filter, scope)?;
                if !self.is_true(condition.val) {
                    continue;
                }
            }
            if clauses.is_empty() {
                body(self, scope)?;
            } else {
                self.nested(place, |store| store.for_each_iteration(clauses, scope, frames, body))?;
            }
        }
        Ok(())
    }

    /// Each key becomes a layer, since its value is evaluated later, in its own iteration's scope.
    #[inline(never)]
    pub(super) fn computed_keys(
        &mut self,
        computed: Id<Computed>,
        scope: Scope,
        span: Span,
    ) -> Eval {
        let Computed { key, value, clauses, literal } = self.tree.computed[computed];
        let place = self.tree.nodes[key].span;
        let mut layers = Vec::new();
        let mut origins = LeanMap::new();
        self.for_each_iteration(clauses, scope, Frames::Kept, &mut |store, scope| {
            let item = store.eval(key, scope)?;
            let text = store.text(item.val).ok_or_else(|| not_a_key(item, place))?;
            store.budget.scan(text.len())?;
            store.budget.allocate::<(Literal, Member, Layer)>(4)?;
            let name = store.tree.names.intern(text, &store.sources);
            if let Some(first) = origins.insert(name, item.origin) {
                let name = code(store.name_text(name));
                return Err(Fault::eval(place, format!("the key {name} comes twice"))
                    .concealing(&name)
                    .related(first, "first from here")
                    .related(item.origin, "and then from here"));
            }
            store.secrets.add_computed_key(text);
            if store.is_secret(item) {
                store.mark_secret_expression(place);
                // To hide a name that a source has as well would only point to it.
                if store.tree.names.span(name) == text {
                    store.secrets.add_secret_key(name);
                }
            }
            let kind = LiteralKind::Computed { rank: layers.len() as u32 };
            let literal =
                store.tree.add_literal([Member::plain(name, place, Some(value))], kind, span);
            layers.push(Layer::new(literal, scope));
            Ok(())
        })?;
        if layers.is_empty() {
            layers.push(Layer::new(literal, scope));
        }
        self.instantiate(&layers, span)
    }
}

fn not_a_key(item: Item, place: Span) -> Fault {
    Fault::eval(place, format!("a key must be a string, found {}", item.val.seen()))
        .related(item.origin, format!("this is {}", item.val.kind()))
        .maybe_help(item.val.is_scalar().then_some("convert it: `[string(key)]`"))
}
