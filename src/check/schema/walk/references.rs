//! `$ref`, `$dynamicRef` and `$recursiveRef`.

use foldhash::HashMap;

use super::outcome::{Doubt, Outcome};
use super::{Checker, Instance, Position};
use crate::arena::Id;
use crate::check::schema::subschema::{Anchor, Reference, Subschema};
use crate::error::code;
use crate::eval::Val;

const DANGLING_NOTE: &str = "a reference is looked for in its own file and in the files beside that, \
     by `$id` or by name, and nothing is downloaded";

#[derive(Default)]
pub(super) struct References<'s> {
    /// For each dynamic anchor, the one of the outermost resource that is being applied.
    scope: Vec<(&'s Anchor, Id<Subschema>)>,
    /// What each target has made of each value. It is `None` while that is being found out.
    outcomes: HashMap<Application, Option<Outcome<'s>>>,
}

/// All that the outcome of a target depends on.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Application {
    target: Id<Subschema>,
    position: Position,
    /// A variable's text is of whichever type the schema that has reached it wants.
    kind: std::mem::Discriminant<Val>,
    scope: Vec<Id<Subschema>>,
}

/// How many anchors were in scope outside a resource.
pub(super) struct OuterScope(usize);

impl<'s> Checker<'_, 's, '_> {
    pub(super) fn enter_resource(&mut self, rules: &Subschema) -> OuterScope {
        let scope = &mut self.references.scope;
        let outer = OuterScope(scope.len());
        let Some(resource) = rules.resource else { return outer };
        for (anchor, id) in &self.schema.resources[resource].anchors {
            if scope.iter().all(|(known, _)| *known != anchor) {
                scope.push((anchor, *id));
            }
        }
        outer
    }

    pub(super) fn leave_resource(&mut self, outer: OuterScope) {
        self.references.scope.truncate(outer.0);
    }

    pub(super) fn follow(
        &mut self,
        reference: &Reference,
        instance: Instance<'_>,
        outcome: &mut Outcome<'s>,
    ) {
        let scope = &self.references.scope;
        let target = match reference {
            Reference::Fixed(target) => *target,
            Reference::Dynamic { anchor, own } => {
                scope.iter().find(|(known, _)| *known == anchor).map_or(*own, |(_, id)| *id)
            }
            Reference::Dangling(text) => return self.dangling(text, instance, outcome),
        };
        let application = Application {
            target,
            position: instance.position,
            kind: std::mem::discriminant(&instance.item.val),
            scope: scope.iter().map(|(_, id)| *id).collect(),
        };
        match self.references.outcomes.get(&application) {
            Some(Some(known)) => outcome.merge(known.clone()),
            // A schema that leads back to itself for the same value has nothing more to say.
            Some(None) => {}
            None => {
                self.references.outcomes.insert(application.clone(), None);
                let own = self.outcome_of(target, instance);
                self.references.outcomes.insert(application, Some(own.clone()));
                outcome.merge(own);
            }
        }
    }

    fn dangling(&mut self, reference: &str, instance: Instance<'_>, outcome: &mut Outcome<'s>) {
        let message = format!("cannot check this: the schema's {} leads nowhere", code(reference));
        let fault = instance.fault(message).note(DANGLING_NOTE);
        outcome.doubt(Doubt::Dangling(fault, instance.trail.path(&self.load.store)));
        // The schema that is missing might describe anything.
        self.describe_all_keys(instance, outcome);
        outcome.elements.first = usize::MAX;
    }
}
