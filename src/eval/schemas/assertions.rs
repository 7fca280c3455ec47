//! Assertions, which are checked when a tuple's `required` keys are.

use crate::arena::Id;
use crate::collections::LeanMap;
use crate::error::{Fault, code, printable};
use crate::eval::names::{Frame, PendingHelp};
use crate::eval::tuples::LayerFrame;
use crate::eval::{Eval, Reading, Scope, Store, Tuple, Val};
use crate::source::Span;
use crate::syntax::{Assertion, Node};

/// How many of the values that a condition reads are pointed to.
const MOST_INPUTS: usize = 6;

/// One assertion in one layer of one tuple.
pub(crate) type LayerAssertion = (Id<Assertion>, Id<LayerFrame>);

#[derive(Default)]
pub(super) struct AssertionResults {
    failed: LeanMap<LayerAssertion, Fault>,
    /// Those that read a key which was being computed, and was itself waiting for this validation.
    /// That is no real cycle, so they are checked at the end of the query.
    postponed: Vec<LayerAssertion>,
}

impl Store<'_> {
    pub(super) fn check_assertions(&mut self, tuple: Id<Tuple>) -> Eval<()> {
        for assertion in self.assertions(tuple) {
            self.check_assertion(assertion)?;
        }
        Ok(())
    }

    /// Checks the assertions of the type `schema` against `value`, by composing `schema value`.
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
        // The type's come first. The value's own are checked when it is validated.
        for assertion in self.assertions(both).into_iter().take(count) {
            self.check_assertion(assertion)?;
        }
        Ok(())
    }

    pub(crate) fn check_assertion(&mut self, assertion: LayerAssertion) -> Eval<()> {
        if let Some(fault) = self.schemas.assertions.failed.get(&assertion) {
            return Err(fault.clone());
        }
        let Err(fault) = self.evaluate_assertion(assertion) else { return Ok(()) };
        if fault.open_cycle.is_some() {
            self.schemas.assertions.postponed.push(assertion);
            return Ok(());
        }
        if !fault.is_limit() {
            self.budget.allocate::<[u8; 512]>(1)?;
            self.schemas.assertions.failed.insert(assertion, fault.clone());
        }
        Err(fault)
    }

    /// For the end of a query, when no value is waiting any more.
    pub(crate) fn check_postponed(&mut self) -> Eval<()> {
        while let Some(assertion) = self.schemas.assertions.postponed.pop() {
            self.evaluate_assertion(assertion)?;
        }
        Ok(())
    }

    fn evaluate_assertion(&mut self, (assertion, layer): LayerAssertion) -> Eval<()> {
        let Assertion { condition, message, .. } = self.tree.assertions[assertion];
        let scope = Some(Frame::Layer(layer));
        if self.condition_holds(condition, scope)? {
            return Ok(());
        }
        let message_at = self.tree.nodes[message].span;
        let message = self.eval(message, scope)?.val;
        let Some(text) = self.text_of(message) else {
            let problem =
                format!("an assertion's message must be a string, found {}", message.kind());
            return Err(Fault::eval(message_at, problem));
        };
        let text = printable(text.trim_end(), 600);
        let tuple = self.tuple_origin(self.layer(layer).tuple);
        let mut fault = self.failed_assertion(text, self.tree.nodes[condition].span, tuple);
        fault.worded_at = Some(message_at);
        Err(PendingHelp::Inputs { node: condition, scope }.attach_to(fault))
    }

    fn condition_holds(&mut self, condition: Id<Node>, scope: Scope) -> Eval<bool> {
        self.budget.spend(1)?;
        let result = self.eval(condition, scope)?;
        self.read_as(result.val, Reading::Bool);
        let val = match result.val {
            Val::Loose(text) => self.in_reading(text, Reading::Bool),
            val => val,
        };
        if let Val::Bool(holds) = val {
            return Ok(holds);
        }
        let message = format!("an assertion needs a bool, found {}", val.seen());
        let fault = Fault::eval(self.tree.nodes[condition].span, message)
            .related(result.origin, format!("this is {}", val.kind()))
            .help("compare it, as in `name != ''` or `len list > 0`");
        Err(fault)
    }

    /// If the assertion stands in a template, the fault points to the tuple that was made from it,
    /// since that is what to edit.
    fn failed_assertion(&self, message: String, condition: Span, tuple: Span) -> Fault {
        if tuple.contains(condition)
            || self.sources.source_of(tuple).is_some_and(|it| it.span == tuple)
        {
            return Fault::schema(condition, message).label("this is false");
        }
        Fault::schema(tuple, message).label("in this tuple").related(condition, "this is false")
    }

    /// Points to where each value that the condition `node` reads was written.
    pub(in crate::eval) fn with_inputs(
        &mut self,
        mut fault: Fault,
        node: Id<Node>,
        scope: Scope,
    ) -> Fault {
        let inputs = self.inputs(node, scope).into_iter();
        let known = inputs.filter_map(|(name, value)| Some((name, value.ok()?)));
        for (name, item) in known.take(MOST_INPUTS) {
            fault = fault.related(item.origin, format!("{} comes from here", code(&name)));
        }
        fault
    }
}
