//! GCL for the `config` crate. Needs the feature `config`.
//!
//! ```
//! use config::{Config, File};
//! use gcl_serde::config::Gcl;
//!
//! let settings = Config::builder()
//!     .add_source(File::new("examples/service/production", Gcl))
//!     .set_override("environment", "staging")?
//!     .build()?;
//! assert_eq!(settings.get_int("database.port")?, 5432);
//! # Ok::<(), config::ConfigError>(())
//! ```
//!
//! - Every exported key is evaluated, so templates must be `private`.
//! - `File::with_name` looks only for `config`'s own formats: use `File::new(name, Gcl)`.
//! - `config` splits a top-level key at its dots, even one in backticks.
//! - `config` layers its sources after GCL is evaluated, so derived values do not follow
//!   them. For that, give [`GclSource`] the overrides as [`Options`].

use std::error::Error as StdError;
use std::fmt;
use std::path::{Path, PathBuf};

use config::{ConfigError, FileStoredFormat, Format, Map, Source, Value, ValueKind};
use serde_core::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};

use super::FileOrText;
use crate::eval::Root;
use crate::{Error, Options, Spanned};

/// The format of `.gcl` files, for `config::File`.
///
/// A file's includes are found beside it; a string reads no files. Each value's origin is
/// its `file:line:column`. The cause of a `ConfigError::FileParse` is an [`Error`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Gcl;

impl Format for Gcl {
    fn parse(
        &self,
        uri: Option<&String>,
        text: &str,
    ) -> Result<Map<String, Value>, Box<dyn StdError + Send + Sync>> {
        let root = match uri.map(Path::new) {
            None => Root::Bytes(text.as_bytes(), None),
            // `config` has replaced whatever was not UTF-8, so only the file tells what was there.
            Some(path) if text.contains(char::REPLACEMENT_CHARACTER) && path.is_file() => {
                Root::File(path)
            }
            Some(path) => Root::Bytes(text.as_bytes(), Some(path)),
        };
        Ok(Options::new().read::<RootTable>("", root)?.0)
    }
}

impl FileStoredFormat for Gcl {
    fn file_extensions(&self) -> &'static [&'static str] {
        &["gcl"]
    }
}

/// A source that loads with [`Options`].
///
/// ```
/// use gcl_serde::{Options, config::GclSource};
///
/// let source = GclSource::string("port = 80; url = fmt 'http://web:{port}'")
///     .options(Options::new().set("port", 8080));
/// let settings = config::Config::builder().add_source(source).build()?;
/// assert_eq!(settings.get_string("url")?, "http://web:8080");
/// # Ok::<(), config::ConfigError>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct GclSource {
    input: FileOrText,
    options: Options,
    required: bool,
}

impl GclSource {
    /// The file at exactly `path`.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self { input: FileOrText::File(path.into()), options: Options::new(), required: true }
    }

    /// GCL text.
    pub fn string(src: &str) -> Self {
        Self { input: FileOrText::Text(src.into()), options: Options::new(), required: true }
    }

    /// Loads with `options` in place of the defaults.
    pub fn options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// Whether it is an error if the file does not exist. By default it is.
    pub fn required(self, required: bool) -> Self {
        Self { required, ..self }
    }
}

impl Source for GclSource {
    fn clone_into_box(&self) -> Box<dyn Source + Send + Sync> {
        Box::new(self.clone())
    }

    fn collect(&self) -> Result<Map<String, Value>, ConfigError> {
        if let FileOrText::File(path) = &self.input
            && !self.required
            && self.options.files().is_missing(path)
        {
            return Ok(Map::new());
        }
        // The error names the file itself.
        let failure = |error: Error| ConfigError::FileParse { uri: None, cause: error.into() };
        self.input.read(&self.options).map(|RootTable(table)| table).map_err(failure)
    }
}

/// A value whose parts have their origins.
struct LocatedParts(ValueKind);

fn with_origin(value: Spanned<LocatedParts>) -> Value {
    let origin = value.location().map(ToString::to_string);
    Value::new(origin.as_ref(), value.into_inner().0)
}

impl<'de> Deserialize<'de> for LocatedParts {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ValueKindVisitor).map(Self)
    }
}

struct ValueKindVisitor;

macro_rules! visit_into {
    ($($method:ident($source:ty))+) => {$(
        fn $method<E>(self, value: $source) -> Result<ValueKind, E> {
            Ok(value.into())
        }
    )+};
}

impl<'de> Visitor<'de> for ValueKindVisitor {
    type Value = ValueKind;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any GCL value")
    }

    visit_into!(visit_bool(bool) visit_i64(i64) visit_i128(i128) visit_f64(f64) visit_str(&str));

    fn visit_u64<E>(self, value: u64) -> Result<ValueKind, E> {
        Ok(value.try_into().map_or(ValueKind::U64(value), ValueKind::I64))
    }

    fn visit_unit<E>(self) -> Result<ValueKind, E> {
        Ok(ValueKind::Nil)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<ValueKind, A::Error> {
        let mut elements = Vec::new();
        while let Some(element) = access.next_element()? {
            elements.push(with_origin(element));
        }
        Ok(ValueKind::Array(elements))
    }

    fn visit_map<A: MapAccess<'de>>(self, access: A) -> Result<ValueKind, A::Error> {
        TableVisitor.visit_map(access).map(ValueKind::Table)
    }
}

/// The root, which must be a tuple.
struct RootTable(Map<String, Value>);

impl<'de> Deserialize<'de> for RootTable {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(TableVisitor).map(Self)
    }
}

struct TableVisitor;

impl<'de> Visitor<'de> for TableVisitor {
    type Value = Map<String, Value>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a tuple")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Self::Value, A::Error> {
        let mut table = Map::new();
        while let Some((key, value)) = access.next_entry()? {
            table.insert(key, with_origin(value));
        }
        Ok(table)
    }
}
