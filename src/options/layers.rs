//! The layers that go on the root file.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use serde_core::Serialize;

use super::Options;
use crate::error::Fault;
use crate::eval::Override;
use crate::ser;
use crate::syntax::parse_path;

impl Options {
    /// Composes a file onto the root. A tuple literal in it whose key already holds a
    /// tuple is composed onto that tuple, at any depth; any other value replaces.
    pub fn overlay(self, path: impl Into<PathBuf>) -> Self {
        self.with_override(Override::Overlay(path.into()))
    }

    /// As [`overlay`](Self::overlay), but does nothing if there is no such file.
    pub fn overlay_if_exists(self, path: impl Into<PathBuf>) -> Self {
        self.with_override(Override::OverlayIfExists(path.into()))
    }

    /// Overrides keys from the environment at each load: with `"APP"`, the variable
    /// `APP_DB__PORT` sets `db.port`.
    ///
    /// `__` separates keys, which match existing ones ignoring case, `-` and `_`. The text
    /// takes the type of the key's schema, or else of the value that it replaces, or else of
    /// its field. A list or a tuple is written as JSON, and a list of scalars also as `a,b,c`.
    pub fn env_prefix(self, prefix: &str) -> Self {
        self.with_override(Override::Environment { prefix: with_separator(prefix), given: None })
    }

    /// As [`env_prefix`](Self::env_prefix), with `vars` in place of the process's environment.
    /// Their names still start with the prefix, and of two with one name the later counts.
    ///
    /// ```
    /// // Any source will do: a `.env` file, or `std::env::vars()` with some left out.
    /// let variables = [("APP_PORT", "8080"), ("APP_HOST", ""), ("HOME", "/")];
    /// let filled = variables.into_iter().filter(|(_, text)| !text.is_empty());
    /// let options = gcl_serde::Options::new().env_vars("APP", filled);
    /// let document = options.open_str("host = 'web'; port = 80; url = fmt '{host}:{port}'")?;
    /// assert_eq!(document.get::<String>("url")?, "web:8080");
    /// # Ok::<(), gcl_serde::Error>(())
    /// ```
    pub fn env_vars<K: AsRef<str>, V: AsRef<str>>(
        self,
        prefix: &str,
        vars: impl IntoIterator<Item = (K, V)>,
    ) -> Self {
        let owned = |(name, text): (K, V)| (name.as_ref().into(), text.as_ref().into());
        let unique: BTreeMap<OsString, OsString> = vars.into_iter().map(owned).collect();
        let given = Some(unique.into_iter().collect());
        self.with_override(Override::Environment { prefix: with_separator(prefix), given })
    }

    /// Overrides the key at `path`, such as `db.port` or `servers[0].port`, and creates
    /// tuples on the way. An index one past the end appends. The value is data, and is never
    /// parsed as GCL.
    ///
    /// A struct or a map is composed onto a tuple that is there, as in an overlay, unless
    /// it holds an enum variant with data. If `path` is malformed or `value` cannot be
    /// serialized, loading fails.
    pub fn set(mut self, path: &str, value: impl Serialize) -> Self {
        let steps = parse_path(path).map_err(Fault::into_bare_error);
        match steps.and_then(|steps| Ok((steps, ser::convert(&value)?))) {
            Ok((path, ser::Converted { value, has_variant })) => {
                self.overrides.push(Override::Set {
                    path,
                    value: Arc::new(value),
                    replaces: has_variant,
                });
            }
            Err(error) => self.fail(error.with_supplier(&format!("Options::set({path:?})"))),
        }
        self
    }

    pub(crate) fn with_override(mut self, layer: Override) -> Self {
        self.overrides.push(layer);
        self
    }

    pub(crate) fn has_overrides(&self) -> bool {
        !self.overrides.is_empty()
    }
}

fn with_separator(prefix: &str) -> String {
    let separator = if prefix.is_empty() || prefix.ends_with('_') { "" } else { "_" };
    format!("{prefix}{separator}")
}
