//! The layers below and above the root file.

use std::ffi::OsString;
use std::path::PathBuf;

use serde_core::Serialize;

use super::Options;
use crate::Result;
use crate::collections::LeanMap;
use crate::error::Fault;
use crate::eval::{Override, TextSupplier};
use crate::ser::{NoneSets, to_layer};
use crate::syntax::parse_path;

impl Options {
    /// Puts a struct or a map below all other layers, the root file included, wherever the call
    /// stands. The root file merges with it as an [overlay](Self::overlay) does.
    ///
    /// Its keys are never [unused](Self::on_unused). If `value` cannot be serialized, loading fails.
    ///
    /// ```
    /// #[derive(serde::Deserialize, serde::Serialize)]
    /// struct Server {
    ///     host: String,
    ///     port: u16,
    /// }
    ///
    /// let options = gcl_serde::Options::new().defaults(Server { host: "web".into(), port: 80 });
    /// let server: Server = options.from_str("port = base.port + 1")?;
    /// assert_eq!((server.host.as_str(), server.port), ("web", 81));
    /// # Ok::<(), gcl_serde::Error>(())
    /// ```
    pub fn defaults(self, value: impl Serialize) -> Self {
        let layer = to_layer(&value, NoneSets::Null).map(|data| Override::Defaults(data.into()));
        self.with_override_of("Options::defaults", layer)
    }

    /// Adds a file as a layer on top of those so far. Plain braces in it
    /// [merge](crate::manual::embedding#overlays) with the tuple below, at any depth. Any other value
    /// replaces. If there is no such file, loading fails.
    pub fn overlay(self, path: impl Into<PathBuf>) -> Self {
        self.with_override(Override::Overlay(path.into()))
    }

    /// As [`overlay`](Self::overlay), but does nothing if there is no such file.
    pub fn overlay_if_exists(self, path: impl Into<PathBuf>) -> Self {
        self.with_override(Override::OverlayIfExists(path.into()))
    }

    /// Adds each `*.gcl` right inside `dir` as an [overlay](Self::overlay), in the order of their
    /// names, so `10-a.gcl` comes before `9-b.gcl`. It passes over hidden files and backups, and does
    /// nothing if there is no such directory. Each load looks again.
    pub fn overlay_dir(self, dir: impl Into<PathBuf>) -> Self {
        self.with_override(Override::OverlayDir(dir.into()))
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
        let unique: LeanMap<OsString, OsString> = vars.into_iter().map(owned).collect();
        let given = Some(unique.into_iter().collect());
        self.with_override(Override::Environment { prefix: with_separator(prefix), given })
    }

    /// Keeps variables that have the prefix, but are meant for something else, from setting keys.
    /// Each name is whole, with its prefix, and a last `*` matches any rest. It holds for all calls
    /// of [`env_prefix`](Self::env_prefix) and [`env_vars`](Self::env_vars), earlier or later.
    ///
    /// ```
    /// let variables = [("APP_PORT", "80"), ("APP_LOG", "debug"), ("APP_SERVICE_HOST", "10.0.0.1")];
    /// let options = gcl_serde::Options::new()
    ///     .env_vars("APP", variables)
    ///     .ignore_env(["APP_LOG", "APP_SERVICE_*"]);
    /// assert_eq!(options.from_layers::<gcl_serde::Value>()?.to_string(), "{ port = 80 }");
    /// # Ok::<(), gcl_serde::Error>(())
    /// ```
    pub fn ignore_env<S: AsRef<str>>(mut self, names: impl IntoIterator<Item = S>) -> Self {
        for name in names {
            self.settings.ignored_variables.push(name.as_ref().into());
        }
        self
    }

    /// Overrides the key at `path`, such as `db.port` or `servers[0].port`, and creates
    /// tuples on the way. An index one past the end appends. The value is data, and is never
    /// parsed as GCL.
    ///
    /// A struct or a map is composed onto a tuple that is there, as in an overlay. An enum variant
    /// with data replaces what is at its own key. If `path` is malformed or `value` cannot be
    /// serialized, loading fails.
    pub fn set(self, path: &str, value: impl Serialize) -> Self {
        let steps = parse_path(path).map_err(Fault::into_bare_error);
        let layer = steps.and_then(|path| {
            Ok(Override::Set { path, data: to_layer(&value, NoneSets::Null)?.into() })
        });
        self.with_override_of(&format!("Options::set({path:?})"), layer)
    }

    /// As [`set`](Self::set), for text from a command line. It takes its type as a
    /// [variable's](Self::env_prefix) does.
    ///
    /// ```
    /// let options = gcl_serde::Options::new().set_text("mode", "0o644").set_text("user", "007");
    /// let value: gcl_serde::Value = options.from_str("mode = 0; user = 'root'")?;
    /// assert_eq!(value.to_string(), "{ mode = 420; user = '007' }");
    /// # Ok::<(), gcl_serde::Error>(())
    /// ```
    pub fn set_text(self, path: &str, text: &str) -> Self {
        let steps = parse_path(path).map_err(Fault::into_bare_error);
        let supplier = TextSupplier::Call;
        let layer = steps.map(|path| Override::Text { path, text: text.into(), supplier });
        self.with_override_of(&format!("Options::set_text({path:?})"), layer)
    }

    /// As `set("", value)`, for a struct of command-line flags: a `None` sets nothing, and neither
    /// does an inner struct that has only those. `Some(None)` sets `null`.
    ///
    /// A `false` and an empty `Vec` are values like any other, and hide what the files say. Make
    /// such a flag an `Option`, or skip it with `#[serde(skip_serializing_if = "…")]`.
    ///
    /// ```
    /// #[derive(serde::Serialize)]
    /// struct Flags {
    ///     host: Option<String>,
    ///     port: Option<u16>,
    /// }
    ///
    /// let options = gcl_serde::Options::new().flags(Flags { host: None, port: Some(8080) });
    /// let value: gcl_serde::Value = options.from_str("host = 'web'; port = 80")?;
    /// assert_eq!(value.to_string(), "{ host = 'web'; port = 8080 }");
    /// # Ok::<(), gcl_serde::Error>(())
    /// ```
    pub fn flags(self, value: impl Serialize) -> Self {
        let layer = to_layer(&value, NoneSets::Nothing).map(|data| Override::Flags(data.into()));
        self.with_override_of("Options::flags", layer)
    }

    /// Adds `layer`, or else has each load fail with the error of `call`.
    fn with_override_of(mut self, call: &str, layer: Result<Override>) -> Self {
        match layer {
            Ok(layer) => self.overrides.push(layer),
            Err(error) => self.fail(error.with_supplier(call)),
        }
        self
    }

    pub(crate) fn with_override(mut self, layer: Override) -> Self {
        self.overrides.push(layer);
        self
    }

    pub(crate) fn overrides(&self) -> &[Override] {
        &self.overrides
    }

    /// These options, with other layers in place of theirs.
    pub(crate) fn with_overrides(&self, overrides: Vec<Override>) -> Self {
        Self { overrides, ..self.clone() }
    }

    pub(crate) fn has_overrides(&self) -> bool {
        !self.overrides.is_empty()
    }
}

fn with_separator(prefix: &str) -> String {
    let separator = if prefix.is_empty() || prefix.ends_with('_') { "" } else { "_" };
    format!("{prefix}{separator}")
}
