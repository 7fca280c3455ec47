//! From the caller's types to GCL. Data first becomes a [`Value`], since the layout of a
//! list or a tuple depends on all of its contents.

mod convert;
pub(crate) mod layout;
pub(crate) mod literals;
mod paths;
mod writer;

use std::{fmt, io};

use serde_core::Serialize;

use convert::convert;
pub(crate) use convert::{NoneSets, to_layer};
pub(crate) use writer::write_file;

use crate::error::Fault;
use crate::{Result, Value};

/// Writes `value` as a GCL file that reads back equal, is formatted, and raises no warning.
///
/// ```
/// #[derive(serde::Serialize)]
/// struct Server {
///     name: &'static str,
///     ports: Vec<u16>,
///     tls: Option<bool>,
/// }
///
/// let text = gcl_serde::to_string(&Server { name: "web", ports: vec![80, 443], tls: None })?;
/// assert_eq!(text, "name = 'web';\nports = [80, 443];\ntls = null;\n");
/// # Ok::<(), gcl_serde::Error>(())
/// ```
///
/// # Errors
///
/// As for [`to_value`].
pub fn to_string<T: Serialize + ?Sized>(value: &T) -> Result<String> {
    write_file(&to_value(value)?)
}

/// As [`to_string`], into a writer. Nothing is written unless all of `value` can be.
///
/// ```
/// let mut bytes = Vec::new();
/// gcl_serde::to_writer(&mut bytes, &[1, 2])?;
/// assert_eq!(bytes, b"[1, 2]\n");
/// # Ok::<(), gcl_serde::Error>(())
/// ```
///
/// # Errors
///
/// As for [`to_value`], and if the writer fails.
pub fn to_writer<W: io::Write, T: Serialize + ?Sized>(mut writer: W, value: &T) -> Result<()> {
    writer
        .write_all(to_string(value)?.as_bytes())
        .map_err(|error| Fault::io("write the output", &error).into_bare_error())
}

/// Turns `value` into untyped data.
///
/// ```
/// let value = gcl_serde::to_value(&std::collections::BTreeMap::from([(80, "http")]))?;
/// assert_eq!(value["80"].as_str(), Some("http"));
/// # Ok::<(), gcl_serde::Error>(())
/// ```
///
/// # Errors
///
/// If a map has a key twice or a key that is no scalar, if a `u128` is above `i128::MAX`,
/// if the data is more than 128 levels deep, or if its `Serialize` fails.
pub fn to_value<T: Serialize + ?Sized>(value: &T) -> Result<Value> {
    convert(value)
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&writer::display(self))
    }
}
