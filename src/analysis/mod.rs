//! Questions about a load, which the tools ask. It knows no flags and no protocol.

mod data;
mod inputs;
mod names;

pub(crate) use inputs::inputs;
pub(crate) use names::unbound_names;
