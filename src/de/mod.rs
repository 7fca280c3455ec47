//! From GCL to the caller's types. serde drives: a key is evaluated when a visitor asks
//! for its value.

mod access;
mod blame;
mod buffered;
mod key;
mod load;
mod naming;
mod reader;
mod resume;
mod revision;
mod spanned;
mod trail;
mod unused;

pub(crate) use load::{Load, Subject};
pub use spanned::Spanned;
pub(crate) use trail::{Step, Trail};
pub use unused::Unused;
pub(crate) use unused::{FieldAccesses, KeyUsage, Mentions, UnusedHandler};
