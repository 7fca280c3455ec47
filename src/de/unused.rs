//! Keys that neither the target type nor any expression uses.

use std::fmt;
use std::sync::Arc;

use super::variables::with_missing_separators;
use crate::arena::Id;
use crate::collections::LeanSet;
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

    /// The field that was probably meant. For a variable that has `_` where `__` should separate
    /// two keys, it is the name of the variable that was.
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
        if let Some(field) = self.suggestion() {
            write!(f, "; {}", did_you_mean(field))?;
        }
        Ok(())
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
    ignored: Vec<IgnoredKey>,
    /// The places of the keys that filled a field.
    claimed: LeanSet<Span>,
}

struct IgnoredKey {
    key: Key,
    path: String,
    /// Of the struct that has ignored it.
    fields: Vec<String>,
}

impl KeyUsage {
    pub(crate) fn ignore(&mut self, store: &Store<'_>, key: Key, path: String, fields: &[&str]) {
        // What the application has serialized is there on purpose.
        if !store.is_in_defaults(store.key_member(key).key) {
            let mut ignored = IgnoredKey { key, path, fields: Vec::new() };
            for &field in fields {
                ignored.fields.push(field.into());
            }
            self.ignored.push(ignored);
        }
    }

    pub(crate) fn claim(&mut self, store: &Store<'_>, key: Key) {
        self.claimed.insert(store.key_member(key).key);
    }

    pub(crate) fn is_claimed(&self, key: Span) -> bool {
        self.claimed.contains(&key)
    }

    /// The ignored keys that no expression uses either.
    pub(super) fn take_unused(&mut self, store: &mut Store<'_>) -> Vec<Unused> {
        let mut ignored = std::mem::take(&mut self.ignored);
        ignored.retain(|it| !store.was_evaluated(it.key));
        if ignored.is_empty() {
            return Vec::new();
        }
        let mentions = Mentions::new(store, FieldAccesses::NotEvaluated);
        let mut unused = Vec::new();
        for IgnoredKey { key, path, fields } in ignored {
            if mentions.has(store, key) {
                continue;
            }
            let fields: Vec<&str> = fields.iter().map(String::as_str).collect();
            let suggestion = with_missing_separators(store, key, &fields)
                .or_else(|| nearest(store.key_text(key), &fields).map(String::from));
            let key = store.key_member(key).key;
            unused.push(Unused {
                logged_path: store.logged_path(&path, Some(key)),
                path,
                location: store.sources.location(key),
                supplier: store.sources.supplier(key).map(str::to_owned),
                suggestion,
                key,
            });
        }
        unused
    }
}

/// What the expressions of a load mention. What did not run can only be judged by its text:
/// a name has a lexical target, but `.key` might be a key of any tuple.
#[derive(Default)]
pub(crate) struct Mentions {
    members: LeanSet<Id<Member>>,
    names: LeanSet<Name>,
}

impl Mentions {
    pub(crate) fn new(store: &Store<'_>, accesses: FieldAccesses) -> Self {
        let Self { mut members, mut names } = Self::default();
        for file in &store.files {
            for_each_use(&store.tree, &store.sources, file.root, &mut |found| match found {
                Use::Name(NameUse {
                    declaration: Some(Declaration::Member(_, member)), ..
                }) => {
                    members.insert(member);
                }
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

/// Which `.key`s count as mentions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum FieldAccesses {
    All,
    /// One that was evaluated has marked the key that it read, so it is no mention of the others.
    NotEvaluated,
}
