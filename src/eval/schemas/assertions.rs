//! Assertions, which are checked when a tuple's `required` keys are.

use std::collections::HashMap;

use crate::arena::Id;
use crate::error::{Fault, code, printable};
use crate::eval::names::{Frame, PendingHelp};
use crate::eval::tuples::LayerFrame;
use crate::eval::{Eval, Reading, Scope, Store, Tuple, Val};
use crate::source::Span;
use crate::syntax::{Assertion, Node};

/// How many of the values that a condition reads are pointed to.
const MOST_INPUTS: usize = 6;

/// One assertion in one layer of one tuple.
pub(crate) type Claim = (Id<Assertion>, Id<LayerFrame>);

#[derive(Default)]
pub(super) struct Claims {
    failed: HashMap<Claim, Fault>,
    /// Those that read a value which was waiting for their tuple.
    postponed: Vec<Claim>,
}

impl Store<'_> {
    pub(super) fn check_assertions(&mut self, tuple: Id<Tuple>) -> Eval<()> {
        self.assertions(tuple).into_iter().try_for_each(|claim| self.check_assertion(claim))
    }

    /// The assertions of `schema`, on `value` composed onto that.
    pub(super) fn check_assertions_of_type(
        &mut self,
        value: Id<Tuple>,
        schema: Id<Tuple>,
    ) -> Eval<()> {
        let count = self.assertions(schema).len();
        if count == 0 {
            return Ok(());
        }
        let Val::Tuple(both) = self.compose(&[schema, value], self.tuple_origin(value))?.val else {
            return Ok(());
        };
        self.assertions(both)
            .into_iter()
            .take(count)
            .try_for_each(|claim| self.check_assertion(claim))
    }

    pub(crate) fn check_assertion(&mut self, claim: Claim) -> Eval<()> {
        if let Some(fault) = self.schemas.claims.failed.get(&claim) {
            return Err(fault.clone());
        }
        let Err(fault) = self.evaluate_claim(claim) else { return Ok(()) };
        if fault.open_cycle.is_some() {
            self.schemas.claims.postponed.push(claim);
            return Ok(());
        }
        if !fault.is_limit() {
            self.budget.allocate::<[u8; 512]>(1)?;
            self.schemas.claims.failed.insert(claim, fault.clone());
        }
        Err(fault)
    }

    /// For the end of a query, when no value is waiting any more.
    pub(crate) fn check_postponed(&mut self) -> Eval<()> {
        while let Some(claim) = self.schemas.claims.postponed.pop() {
            self.evaluate_claim(claim)?;
        }
        Ok(())
    }

    fn evaluate_claim(&mut self, (assertion, layer): Claim) -> Eval<()> {
        let (Assertion { condition, message, .. }, scope) =
            (self.tree.assertions[assertion], Some(Frame::Layer(layer)));
        let [at, message_at] = [condition, message].map(|it| self.tree.nodes[it].span);
        self.budget.spend(1)?;
        let verdict = self.eval(condition, scope)?;
        self.read_as(verdict.val, Reading::Bool);
        let val = if let Val::Loose(text) = verdict.val {
            self.in_reading(text, Reading::Bool)
        } else {
            verdict.val
        };
        match val {
            Val::Bool(true) => return Ok(()),
            Val::Bool(false) => {}
            other => {
                return Err(Fault::eval(
                    at,
                    format!("an assertion needs a bool, found {}", other.seen()),
                )
                .related(verdict.origin, format!("this is {}", other.kind()))
                .help("compare it, as in `name != ''` or `len list > 0`"));
            }
        }
        let said = self.eval(message, scope)?;
        let text = self.text_of(said.val).ok_or_else(|| {
            Fault::eval(
                message_at,
                format!("an assertion's message must be a string, found {}", said.val.kind()),
            )
        })?;
        let mut fault = self.unmet(
            printable(text.trim_end(), 600),
            at,
            self.tuple_origin(self.layer(layer).tuple),
        );
        fault.worded_at = Some(message_at);
        Err(PendingHelp::Inputs { node: condition, scope }.of(fault))
    }

    /// A template's assertion is right, and the tuple that was made from it is what to edit.
    fn unmet(&self, message: String, condition: Span, tuple: Span) -> Fault {
        if tuple.contains(condition)
            || self.sources.source_of(tuple).is_some_and(|it| it.span == tuple)
        {
            return Fault::schema(condition, message).label("this is false");
        }
        Fault::schema(tuple, message).label("in this tuple").related(condition, "this is false")
    }

    pub(in crate::eval) fn with_inputs(
        &mut self,
        fault: Fault,
        node: Id<Node>,
        scope: Scope,
    ) -> Fault {
        let inputs =
            self.inputs(node, scope).into_iter().filter_map(|(name, it)| Some((name, it.ok()?)));
        inputs.take(MOST_INPUTS).fold(fault, |fault, (name, item)| {
            fault.related(item.origin, format!("{} comes from here", code(&name)))
        })
    }
}
