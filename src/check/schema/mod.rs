//! JSON Schema, as an application or a third party writes it.
//!
//! A validator for finished JSON could not say where a value was written, and would need every
//! key evaluated. So `walk` goes through the load itself, as a struct would. Before that, `read`
//! turns the schema's files into a graph of [`Subschema`]s, in which the drafts no longer differ.

mod numbers;
mod outline;
mod parts;
mod pattern;
mod read;
mod starter;
mod subschema;
mod walk;

use std::ops::Index;

pub(crate) use outline::Outline;
pub(crate) use parts::SchemaPart;
use pattern::Pattern;
pub(crate) use read::SchemaCache;
pub(crate) use starter::starter;
pub(crate) use subschema::JsonType;
use subschema::{Resource, Subschema};

use crate::arena::{Arena, Id};

#[derive(Default)]
pub(crate) struct Schema {
    /// The first is the root.
    subschemas: Arena<Subschema>,
    resources: Arena<Resource>,
    patterns: Arena<Pattern>,
}

impl Schema {
    fn root(&self) -> Id<Subschema> {
        Id::new(0)
    }
}

impl Index<Id<Subschema>> for Schema {
    type Output = Subschema;

    fn index(&self, id: Id<Subschema>) -> &Subschema {
        &self.subschemas[id]
    }
}
