//! Keys that neither the target type nor any expression uses.

use std::collections::HashSet;
use std::fmt;
use std::sync::Arc;

use super::load::Load;
use crate::arena::Id;
use crate::error::{code, did_you_mean, nearest, printable};
use crate::eval::{Key, Store};
use crate::source::{Location, Span};
use crate::syntax::{Declaration, Member, Name, NameUse, Use, for_each_use};

pub(crate) type UnusedHandler = Arc<dyn Fn(&Unused) + Send + Sync>;

/// A key that nothing uses: see [`Options::on_unused`](crate::Options::on_unused).
///
/// It displays as one line that is safe to log:
/// ``app.gcl:3:1: unused key `db.prot`; did you mean `port`?``
#[derive(Clone, PartialEq, Eq)]
pub struct Unused {
    path: String,
    logged_path: String,
    location: Option<Location>,
    supplier: Option<String>,
    suggestion: Option<String>,
    pub(crate) key: Span,
}

impl Unused {
    /// The key's path, such as `db.prot`.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// Where the key is written. `None` if `set` or the environment supplied it.
    pub fn location(&self) -> Option<&Location> {
        self.location.as_ref()
    }

    /// The field that was probably meant.
    pub fn suggestion(&self) -> Option<&str> {
        self.suggestion.as_deref()
    }
}

impl fmt::Display for Unused {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.location, &self.supplier) {
            (Some(location), _) => write!(f, "{location}: ")?,
            (None, Some(supplier)) => write!(f, "{}: ", printable(supplier, 200))?,
            (None, None) => {}
        }
        write!(f, "unused key {}", code(&self.logged_path))?;
        self.suggestion().map_or(Ok(()), |field| write!(f, "; {}", did_you_mean(field)))
    }
}

impl fmt::Debug for Unused {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Unused").field(&format_args!("{self}")).finish()
    }
}

/// What the structs that were read have made of their tuples' keys.
#[derive(Default)]
pub(crate) struct KeyUsage {
    /// With their paths, and the fields that may have been meant.
    ignored: Vec<(Key, String, Option<String>)>,
    /// The places of the keys that filled a field.
    claimed: HashSet<Span>,
}

impl KeyUsage {
    pub(crate) fn ignore(&mut self, store: &Store<'_>, key: Key, path: String, fields: &[&str]) {
        let suggestion = nearest(store.key_text(key), fields.iter().copied());
        self.ignored.push((key, path, suggestion.map(String::from)));
    }

    pub(crate) fn claim(&mut self, store: &Store<'_>, key: Key) {
        self.claimed.insert(store.key_member(key).key);
    }

    pub(crate) fn is_claimed(&self, key: Span) -> bool {
        self.claimed.contains(&key)
    }
}

/// What the expressions of a load mention. What did not run can only be judged by its text:
/// a name has a lexical target, but `.key` might be a key of any tuple.
#[derive(Default)]
pub(crate) struct Mentions {
    members: HashSet<Id<Member>>,
    names: HashSet<Name>,
}

impl Mentions {
    /// With `FieldAccesses::NotEvaluated`, a `.key` that was evaluated is left out.
    pub(crate) fn new(store: &Store<'_>, accesses: FieldAccesses) -> Self {
        let Self { mut members, mut names } = Self::default();
        for file in &store.files {
            for_each_use(&store.tree, &store.sources, file.root, &mut |found| match found {
                Use::Name(NameUse {
                    declaration: Some(Declaration::Member(_, member)), ..
                }) => _ = members.insert(member),
                Use::Field { link, name, conditional }
                    if accesses == FieldAccesses::All
                        || conditional
                        || store.followed.get(link).is_none() =>
                {
                    names.insert(name);
                }
                Use::Key(text) => names.extend(store.tree.names.find(text, &store.sources)),
                Use::Name(_) | Use::Field { .. } | Use::Node(..) => {}
            });
        }
        Self { members, names }
    }

    pub(crate) fn has(&self, store: &Store<'_>, key: Key) -> bool {
        self.names.contains(&store.key_name(key))
            || store.key_members(key).any(|it| self.members.contains(&it))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum FieldAccesses {
    All,
    NotEvaluated,
}

impl Load<'_> {
    pub(crate) fn unused(&mut self) -> Vec<Unused> {
        let mut ignored =
            self.usage.as_mut().map(|it| std::mem::take(&mut it.ignored)).unwrap_or_default();
        let store = &self.store;
        ignored.retain(|(key, ..)| !store.was_evaluated(*key));
        if ignored.is_empty() {
            return Vec::new();
        }
        let mentions = Mentions::new(store, FieldAccesses::NotEvaluated);
        ignored.retain(|(key, ..)| !mentions.has(store, *key));
        let describe = |(key, path, suggestion): (Key, String, _)| {
            let key = store.key_member(key).key;
            let (location, supplier) =
                (store.sources.location(key), store.sources.supplier(key).map(str::to_owned));
            Unused {
                logged_path: store.logged_path(&path, Some(key)),
                path,
                location,
                supplier,
                suggestion,
                key,
            }
        };
        ignored.into_iter().map(describe).collect()
    }
}
