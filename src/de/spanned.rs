//! A value with the place where it was written.
//!
//! serde has no channel for that, so `Spanned` asks for a newtype of a special name, and
//! our deserializers answer with a sequence: the parts of the location, then the value.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::path::Path;

use serde_core::de::value::{StrDeserializer, UsizeDeserializer};
use serde_core::de::{self, Deserialize, DeserializeSeed, Deserializer, SeqAccess, Visitor};
use serde_core::ser::{Serialize, Serializer};

use crate::error::{Error, Result};
use crate::source::Location;

pub(super) const NAME: &str = "$gcl_serde::Spanned";

/// A value with the place where it was written, for errors that you find after loading.
///
/// The place is that of the value itself, through references, includes and overlays.
/// It plays no part in comparing, hashing or serializing.
///
/// ```
/// use gcl_serde::Spanned;
///
/// #[derive(serde::Deserialize)]
/// struct Server {
///     port: Spanned<u16>,
/// }
///
/// let server: Server = gcl_serde::from_str("port = http;\nhttp = 80;")?;
/// assert_eq!(*server.port.get_ref(), 80);
/// assert_eq!(server.port.location().unwrap().to_string(), "2:8");
/// # Ok::<(), gcl_serde::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Spanned<T> {
    value: T,
    location: Option<Location>,
}

impl<T> Spanned<T> {
    /// The value.
    pub fn get_ref(&self) -> &T {
        &self.value
    }

    /// The value, without its place.
    pub fn into_inner(self) -> T {
        self.value
    }

    /// `None` for a value from the application or the environment, and
    /// [under `flatten` and in untagged and internally tagged enums](crate::manual::flatten).
    pub fn location(&self) -> Option<&Location> {
        self.location.as_ref()
    }
}

/// A value with no place.
impl<T> From<T> for Spanned<T> {
    fn from(value: T) -> Self {
        Self { value, location: None }
    }
}

impl<T: PartialEq> PartialEq for Spanned<T> {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

impl<T: Eq> Eq for Spanned<T> {}

impl<T: PartialOrd> PartialOrd for Spanned<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.value.partial_cmp(&other.value)
    }
}

impl<T: Ord> Ord for Spanned<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.value.cmp(&other.value)
    }
}

impl<T: Hash> Hash for Spanned<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.value.hash(state);
    }
}

impl<T: Serialize> Serialize for Spanned<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.value.serialize(serializer)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Spanned<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_newtype_struct(NAME, SpannedVisitor(PhantomData))
    }
}

struct SpannedVisitor<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for SpannedVisitor<T> {
    type Value = Spanned<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value with its location")
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, inner: D) -> Result<Spanned<T>, D::Error> {
        T::deserialize(inner).map(Spanned::from)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut parts: A) -> Result<Spanned<T>, A::Error> {
        fn next<'de, A: SeqAccess<'de>, P: Deserialize<'de>>(parts: &mut A) -> Result<P, A::Error> {
            parts
                .next_element()?
                .ok_or_else(|| de::Error::custom("expected a location and a value"))
        }
        let file: String = next(&mut parts)?;
        let file = (!file.is_empty()).then(|| Path::new(&file).into());
        let (line, column) = (next(&mut parts)?, next(&mut parts)?);
        let location = Location::new(file, line, column, next(&mut parts)?..next(&mut parts)?);
        Ok(Spanned { value: next(&mut parts)?, location: Some(location) })
    }
}

/// Answers the request for a newtype called [`NAME`].
pub(super) fn visit<'de, V: Visitor<'de>>(
    location: Option<Location>,
    value: impl Deserializer<'de, Error = Error>,
    visitor: V,
) -> Result<V::Value> {
    let Some(location) = location else { return visitor.visit_newtype_struct(value) };
    let file = location.file().map(Path::to_string_lossy).unwrap_or_default();
    let numbers = [location.line(), location.column(), location.span().start, location.span().end];
    visitor.visit_seq(LocationAndValue { file: Some(&file), numbers: &numbers, value: Some(value) })
}

struct LocationAndValue<'a, D> {
    file: Option<&'a str>,
    numbers: &'a [usize],
    value: Option<D>,
}

impl<'de, D: Deserializer<'de, Error = Error>> SeqAccess<'de> for LocationAndValue<'_, D> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        if let Some(file) = self.file.take() {
            return seed.deserialize(StrDeserializer::new(file)).map(Some);
        }
        if let Some((&number, rest)) = self.numbers.split_first() {
            self.numbers = rest;
            return seed.deserialize(UsizeDeserializer::new(number)).map(Some);
        }
        self.value.take().map(|value| seed.deserialize(value)).transpose()
    }
}
