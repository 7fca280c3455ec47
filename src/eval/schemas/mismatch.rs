//! Explains a value that is not of its key's type.

use super::{Demand, Type};
use crate::error::{Fault, code, nearest};
use crate::eval::{Item, Store, Val};

impl Store<'_> {
    #[cold]
    pub(super) fn mismatch(&self, item: Item, wanted: Item, demand: Demand) -> Fault {
        let expected = self.describe_type(wanted.val, 3);
        let mut fault =
            Fault::schema(item.origin, format!("expected {expected}, found {}", item.val.seen()))
                .label(format!("expected {expected}"));
        // The literals of a union are strings like any others.
        if expected.contains(['\'', '"']) {
            fault.logged =
                Some(format!("expected one of the schema's values, found {}", item.val.seen()));
        }
        self.broken(fault, wanted, demand)
            .maybe_help(self.advice(item, wanted.val))
            .suggest_string(item.origin, self.near_member(item, wanted.val))
    }

    /// Adds the schema that `fault` breaks.
    pub(super) fn broken(&self, mut fault: Fault, wanted: Item, demand: Demand) -> Fault {
        let member = self.member(demand.declaration);
        let declaration = member.declaration(&self.tree);
        fault.subject = Some(self.key_spelling(demand.declaration));
        fault = fault.related(declaration, "the schema");
        if declaration.contains(wanted.origin) {
            fault
        } else {
            fault.related(wanted.origin, "the type")
        }
    }

    fn near_member(&self, item: Item, wanted: Val) -> Option<&str> {
        let (Val::Union(members), Val::String(text)) = (wanted, item.val) else { return None };
        let words = self.items[members].iter().filter_map(|member| member.val.as_text());
        nearest(self.sources.text(text), words.map(|it| self.sources.text(it)))
    }

    fn advice(&self, item: Item, wanted: Val) -> Option<String> {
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
            (Val::Type(Type::String), Val::Int(_) | Val::Float(_) | Val::Bool(_)) => {
                Some("put it in quotes".into())
            }
            (Val::Type(Type::Int | Type::Signed { .. } | Type::Unsigned { .. }), Val::Float(_)) => {
                Some(crate::eval::names::ROUNDING_HELP.into())
            }
            (Val::Type(scalar), Val::String(text)) => crate::eval::guess(self.sources.text(text))
                .filter(|&unquoted| scalar.admits(unquoted))
                .map(|_| "remove the quotes".into()),
            (Val::List(_), _) => Some("a list goes in `[…]`, even with one element".into()),
            _ => None,
        }
    }
}
