//! The ways to read with the default options.

use std::path::Path;
use std::{fmt, io};

use serde_core::de::{Deserialize, DeserializeOwned, Visitor};

use crate::de::Load;
use crate::eval::Root;
use crate::{Error, Options, Result, Value};

/// Reads a `T` from GCL text. A `&str` in `T` borrows from `src`, if it is a key or a
/// literal without escapes.
///
/// It reads no files: for `include`, use [`from_file`] or [`Options::include_dir`].
///
/// ```
/// #[derive(serde::Deserialize)]
/// struct Server<'a> {
///     host: &'a str,
///     url: String,
/// }
///
/// let server: Server = gcl_serde::from_str("host = 'db'; url = fmt 'pg://{host}'")?;
/// assert_eq!((server.host, server.url.as_str()), ("db", "pg://db"));
/// # Ok::<(), gcl_serde::Error>(())
/// ```
///
/// # Errors
///
/// If the text is not GCL, if a value that `T` asks for fails or breaks a schema, or if
/// the data does not fit `T`.
pub fn from_str<'de, T: Deserialize<'de>>(src: &'de str) -> Result<T> {
    Options::new().from_str(src)
}

/// Reads a `T` from bytes: UTF-8, or UTF-16 with a byte-order mark.
///
/// ```
/// let ports: Vec<u16> = gcl_serde::from_slice(b"[80, 443]")?;
/// assert_eq!(ports, [80, 443]);
/// # Ok::<(), gcl_serde::Error>(())
/// ```
///
/// # Errors
///
/// As for [`from_str`].
pub fn from_slice<'de, T: Deserialize<'de>>(src: &'de [u8]) -> Result<T> {
    Options::new().from_slice(src)
}

/// Reads a `T` from everything that `reader` gives. The reader needs no buffer.
///
/// ```no_run
/// let value: gcl_serde::Value = gcl_serde::from_reader(std::io::stdin())?;
/// # Ok::<(), gcl_serde::Error>(())
/// ```
///
/// # Errors
///
/// As for [`from_str`], and if the reader fails.
pub fn from_reader<R: io::Read, T: DeserializeOwned>(reader: R) -> Result<T> {
    Options::new().from_reader(reader)
}

/// Reads a `T` from a file, which may include others by paths relative to itself.
///
/// ```
/// let value: gcl_serde::Value = gcl_serde::from_file("examples/service/production.gcl")?;
/// assert_eq!(value["environment"].as_str(), Some("production"));
/// # Ok::<(), gcl_serde::Error>(())
/// ```
///
/// # Errors
///
/// As for [`from_str`], and if a file cannot be read.
pub fn from_file<T: DeserializeOwned>(path: impl AsRef<Path>) -> Result<T> {
    Options::new().from_file(path)
}

/// Reads a `T` from a [`Value`], as if the value had been written in a file.
///
/// ```
/// let value = gcl_serde::to_value(&[80, 443])?;
/// assert_eq!(gcl_serde::from_value::<(u8, u16)>(value)?, (80, 443));
/// # Ok::<(), gcl_serde::Error>(())
/// ```
///
/// # Errors
///
/// If the data does not fit `T`. The error has a path, but no location.
pub fn from_value<T: DeserializeOwned>(value: Value) -> Result<T> {
    Options::new().read("", Root::Data(&value))
}

/// A parsed string as a `serde::Deserializer`, for seeds and for adapters such as
/// `serde_path_to_error`.
///
/// ```
/// use serde::Deserialize;
///
/// let deserializer = gcl_serde::Deserializer::from_str("[n * n for n in range 3]")?;
/// assert_eq!(Vec::<u8>::deserialize(deserializer)?, [0, 1, 4]);
/// # Ok::<(), gcl_serde::Error>(())
/// ```
///
/// Otherwise prefer [`from_str`]. An untagged or internally tagged enum at the root
/// fails only after its deserializer is gone, so here such an error has no location.
pub struct Deserializer<'de>(Box<Load<'de>>);

impl<'de> Deserializer<'de> {
    /// Parses `src`.
    ///
    /// # Errors
    ///
    /// If the text is not GCL, or is one expression and that fails.
    #[expect(clippy::should_implement_trait, reason = "`FromStr` cannot borrow")]
    pub fn from_str(src: &'de str) -> Result<Self> {
        Options::new().load(src, Root::Borrowed).map(|load| Self(Box::new(load)))
    }
}

impl fmt::Debug for Deserializer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Deserializer").finish_non_exhaustive()
    }
}

macro_rules! forward_to_reader {
    ($($method:ident($($parameter:ident: $type:ty),*))+) => {$(
        fn $method<V: Visitor<'de>>(
            mut self,
            $($parameter: $type,)*
            visitor: V,
        ) -> Result<V::Value> {
            self.0.read_root(|reader| reader.$method($($parameter,)* visitor))
        }
    )+};
}

impl<'de> serde_core::Deserializer<'de> for Deserializer<'de> {
    type Error = Error;

    forward_to_reader! {
        deserialize_any() deserialize_ignored_any() deserialize_bool() deserialize_char()
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_i128()
        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_u128()
        deserialize_f32() deserialize_f64() deserialize_str() deserialize_string()
        deserialize_bytes() deserialize_byte_buf() deserialize_identifier()
        deserialize_option() deserialize_unit() deserialize_seq() deserialize_map()
        deserialize_unit_struct(name: &'static str)
        deserialize_newtype_struct(name: &'static str)
        deserialize_tuple(length: usize)
        deserialize_tuple_struct(name: &'static str, length: usize)
        deserialize_struct(name: &'static str, fields: &'static [&'static str])
        deserialize_enum(name: &'static str, variants: &'static [&'static str])
    }
}
