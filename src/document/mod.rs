//! A file that is evaluated piece by piece, as it is asked about.

mod explanation;
mod finder;
mod lookup;
mod origin;
mod select;
pub(crate) mod traced;

use std::fmt;
use std::sync::{Mutex, PoisonError};

use serde_core::de::DeserializeOwned;

pub use explanation::Explanation;
pub use finder::{Finder, Matches};
use lookup::Lookup;
pub use origin::Origin;
pub use select::{GPath, Selection};

use crate::de::{Load, Subject};
use crate::error::Fault;
use crate::eval::{Val, WillRead};
use crate::fixes::Replay;
use crate::{Error, Result, stack};

/// A parsed file whose keys are evaluated when they are asked for, each at most once.
/// [`Options::open`](crate::Options::open) makes one.
///
/// A path is written like `servers[0].port`, with backticks around a key that holds
/// punctuation. The empty path is the root. A path may name a private key.
///
/// ```
/// let source = "db = { port = 5432; password = error 'not set' }; replicas = [db]";
/// let document = gcl_serde::Options::new().open_str(source)?;
/// assert_eq!(document.get::<u16>("replicas[0].port")?, 5432);
/// assert_eq!(document.keys("db")?, ["port", "password"]);
/// assert_eq!(document.check()[0].to_string(), "1:32: db.password: not set");
/// # Ok::<(), gcl_serde::Error>(())
/// ```
pub struct Document {
    load: Mutex<Load<'static>>,
    replay: Replay,
}

impl Document {
    pub(crate) fn new(load: Load<'static>, replay: Replay) -> Self {
        Self { load: Mutex::new(load), replay }
    }

    /// Runs one query, with fresh limits on its work.
    pub(crate) fn query<T>(&self, work: impl FnOnce(&mut Load<'static>) -> T) -> T {
        // After a panic in a host function, only the keys that it interrupted fail.
        let mut load = self.load.lock().unwrap_or_else(PoisonError::into_inner);
        load.store.budget.renew();
        stack::with_room(|| work(&mut load))
    }

    /// As [`query`](Self::query), and an error gets its fixes.
    pub(crate) fn query_with_fixes<T>(
        &self,
        work: impl FnOnce(&mut Load<'static>) -> Result<T>,
    ) -> Result<T> {
        self.query(|load| work(load).map_err(|error| self.replay.mend(&load.store, error)))
    }

    /// Reads the value at `path`. As for a struct's field, an `Option` is `None` where the
    /// last key is absent.
    ///
    /// # Errors
    ///
    /// If there is no such value, if it fails, or if it does not fit `T`.
    pub fn get<T: DeserializeOwned>(&self, path: &str) -> Result<T> {
        self.query_with_fixes(|load| match load.look_up(path)? {
            Lookup::Found(subject, path) => load.deserialize_at(subject, &path),
            Lookup::NoLastKey(dead_end) => {
                T::deserialize(AbsentValue(|| load.dead_end_error(&dead_end)))
            }
            Lookup::Absent(dead_end) => Err(load.dead_end_error(&dead_end)),
        })
    }

    /// The exported keys of the tuple at `path`, in source order. It evaluates none of them.
    ///
    /// # Errors
    ///
    /// If there is no tuple at `path`.
    pub fn keys(&self, path: &str) -> Result<Vec<String>> {
        self.query(|load| {
            let (subject, path) = load.subject_at(path)?;
            let keys = load.value(subject).and_then(|item| match item.val {
                Val::Tuple(tuple) => load.store.all_keys(tuple),
                other => {
                    let message = format!("expected a tuple, found {}", other.seen());
                    Err(Fault::data(item.origin, message))
                }
            });
            let mut names = Vec::new();
            for key in keys.map_err(|fault| load.error_at(fault, &path))? {
                if load.store.is_exported_to(key, WillRead::NamesOnly) {
                    names.push(load.store.key_text(key).to_owned());
                }
            }
            Ok(names)
        })
    }

    /// Whether there is a key or an element at `path`, and it has been given a value.
    /// It does not evaluate that value.
    ///
    /// # Errors
    ///
    /// If a value on the way to it fails.
    pub fn has_value(&self, path: &str) -> Result<bool> {
        self.query(|load| {
            Ok(match load.look_up(path)? {
                Lookup::Found(Subject::Key(key), _) => load.store.has_value(key),
                Lookup::Found(Subject::Item(_), _) => true,
                Lookup::NoLastKey(_) | Lookup::Absent(_) => false,
            })
        })
    }

    /// The layer that gives `path` its value, or for a list or a tuple the last that changes it.
    /// It does not evaluate that value. See [`Origin`].
    ///
    /// # Errors
    ///
    /// If there is no such value, or one on the way to it fails.
    pub fn origin(&self, path: &str) -> Result<Origin> {
        self.query(|load| load.origin(path))
    }

    /// Why `path` has its value, with secrets hidden. See [`Explanation`].
    ///
    /// # Errors
    ///
    /// If there is no such value, or if it fails.
    pub fn explain(&self, path: &str) -> Result<Explanation> {
        self.query(|load| load.explain_path(path))
    }

    /// Evaluates what `path` matches, and nothing else. See [`GPath`].
    ///
    /// # Errors
    ///
    /// If a matched value fails, or one on the way to it.
    pub fn select(&self, path: GPath) -> Result<Selection> {
        self.query_with_fixes(|load| {
            let matches = load.matches(&path)?;
            load.evaluate_matches(matches, 0)
        })
    }

    /// Searches all exported data for tuples. See [`Finder`].
    ///
    /// # Errors
    ///
    /// If an exported value fails.
    pub fn find(&self, finder: Finder) -> Result<Matches> {
        self.query(|load| load.find(&finder))
    }

    /// Every error in the exported data, in source order of the keys. A mistake that
    /// several keys run into is given once. Reaching a limit ends the list.
    pub fn check(&self) -> Vec<Error> {
        self.query(|load| {
            let errors = load.check();
            self.replay.mend_all(&load.store, errors, &|load| load.check())
        })
    }
}

impl fmt::Debug for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Document").finish_non_exhaustive()
    }
}

/// Gives `None` to an `Option`, and its error to any other type.
struct AbsentValue<F>(F);

impl<'de, F: FnOnce() -> Error> serde_core::Deserializer<'de> for AbsentValue<F> {
    type Error = Error;

    fn deserialize_any<V: serde_core::de::Visitor<'de>>(self, _: V) -> Result<V::Value> {
        Err(self.0())
    }

    fn deserialize_option<V: serde_core::de::Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_none()
    }

    serde_core::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit
        unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}
