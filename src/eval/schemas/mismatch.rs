//! Explains a value that is not of its key's type.

use super::{Remedy, Requirement, Type};
use crate::error::{Fault, code, nearest};
use crate::eval::{Item, Store, Val};

impl Store<'_> {
    #[cold]
    pub(super) fn mismatch(&self, item: Item, wanted: Item, requirement: Requirement) -> Fault {
        let expected = self.describe_type(wanted.val, 3);
        let mut fault =
            Fault::schema(item.origin, format!("expected {expected}, found {}", item.val.seen()))
                .label(format!("expected {expected}"));
        // The strings of a union may be secrets like any others, so they stay out of the logs.
        if expected.contains(['\'', '"']) {
            fault.logged =
                Some(format!("expected one of the schema's values, found {}", item.val.seen()));
        }
        let fault = self
            .pointing_to_schema(fault, wanted, requirement)
            .maybe_help(self.mismatch_help(item, wanted.val));
        self.with_remedy(fault, item, self.remedy(item, wanted.val))
            .suggest_string(item.origin, self.near_member(item, wanted.val))
    }

    /// Adds the schema that `fault` breaks.
    pub(super) fn pointing_to_schema(
        &self,
        mut fault: Fault,
        wanted: Item,
        requirement: Requirement,
    ) -> Fault {
        let member = self.member(requirement.declaration);
        let declaration = member.declaration(&self.tree);
        fault.subject = Some(self.key_spelling(requirement.declaration));
        fault = fault.related(declaration, "the schema");
        if declaration.contains(wanted.origin) {
            fault
        } else {
            fault.related(wanted.origin, "the type")
        }
    }

    /// The string of the union `wanted` that `item` is probably a misspelling of.
    fn near_member(&self, item: Item, wanted: Val) -> Option<&str> {
        let (Val::Union(members), Val::String(text)) = (wanted, item.val) else { return None };
        let mut words = Vec::new();
        for member in &self.items[members] {
            if let Some(word) = member.val.as_text() {
                words.push(self.sources.text(word));
            }
        }
        nearest(self.sources.text(text), &words)
    }

    fn mismatch_help(&self, item: Item, wanted: Val) -> Option<String> {
        let from_host = self.sources.supplier(item.origin).is_some();
        match (wanted, item.val) {
            (Val::Type(scalar), Val::Int(_)) if scalar != Type::String => {
                scalar.bounds().map(|(least, most)| {
                    format!("{} goes from {least} to {most}", code(scalar.name()))
                })
            }
            (Val::List(_) | Val::Tuple(_), Val::String(_)) if from_host => {
                Some(crate::eval::overrides::JSON_HELP.into())
            }
            _ if from_host => None,
            (Val::Type(Type::Int | Type::Signed { .. } | Type::Unsigned { .. }), Val::Float(_)) => {
                Some(crate::eval::names::ROUNDING_HELP.into())
            }
            _ => None,
        }
    }

    fn remedy(&self, item: Item, wanted: Val) -> Option<Remedy> {
        match (wanted, item.val) {
            (Val::Type(Type::String), Val::Int(_) | Val::Float(_) | Val::Bool(_)) => {
                Some(Remedy::AddQuotes)
            }
            (Val::Type(scalar), Val::String(text)) => crate::eval::guess(self.sources.text(text))
                .filter(|&unquoted| scalar.admits(unquoted))
                .map(|_| Remedy::RemoveQuotes),
            (Val::List(_), _) => Some(Remedy::MakeList),
            _ => None,
        }
    }
}
