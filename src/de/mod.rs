//! From GCL to the caller's types. serde drives: a key is evaluated when a visitor asks
//! for its value.
//!
//! Most loads run the type's `Deserialize` once. One such run is an *attempt*, and there are two
//! reasons for more.
//!
//! - A visitor stops at its first error. To find the others, the next attempt follows a `route`
//!   to where the last one failed, and goes on from there.
//! - With `#[serde(flatten)]` and in tagged and untagged enums, serde makes a *copy* of the data
//!   before it knows the types. But a variable's `1` may be a bool or a number, and a date is a
//!   string until a `Datetime` wants it. Such an *open* value is offered in its likeliest form.
//!   If the type refuses that, `search` finds out which value it has refused, and makes a
//!   *revision*: another form for the value at that one path.
//!
//! **The law:** a revision holds for one path in the exported data, and is made only once an
//! attempt has shown that the type wants it at that path. So what one field is given never depends
//! on an equal text, or the same value, somewhere else.
//!
//! - `run` and `session` are the loop of attempts, which owns the `plan`.
//! - `search`, `experiments`, `revisions` and `marker` find the forms that the type wants.
//! - `attempt`, `reading` and `route` are one attempt. It only consults the plan, and records its
//!   `findings`.
//! - `deserializer` has serde's trait, with `values`, `containers`, `list`, `entries`, `tuple`,
//!   `naming`, `aliases`, `key` and the two kinds of variant below it.
//! - `blame`, `clues`, `suspects`, `advice`, `variables` and `quotation` make an error of a visitor's complaint.
//!
//! A function that is generic over a visitor or a seed is compiled for each of the caller's types. So
//! it only calls the visitor, and leaves all else to functions that are not generic.
//!
//! These files import each other in no cycle, which a test checks. What they assume of serde beyond
//! its documentation is in `serde_internals`.

mod advice;
mod aliases;
mod attempt;
mod blame;
mod clues;
mod containers;
mod deserializer;
mod entries;
mod experiments;
mod findings;
mod key;
mod list;
mod load;
mod marker;
mod named_variant;
mod naming;
mod path;
mod plan;
mod quotation;
mod reading;
mod revisions;
mod route;
mod run;
mod search;
mod session;
mod spanned;
mod suspects;
mod trail;
mod tuple;
mod unused;
mod valued_variant;
mod values;
mod variables;

pub(crate) use load::{Load, Subject};
pub(crate) use run::deserialize_with;
pub(crate) use session::Visit;
pub use spanned::Spanned;
pub(crate) use trail::{Step, Trail};
pub use unused::Unused;
pub(crate) use unused::{FieldAccesses, KeyUsage, Mentions, UnusedHandler};
