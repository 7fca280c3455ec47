//! Keys that neither the target type nor any expression uses.

use std::collections::HashSet;
use std::fmt;
use std::sync::Arc;

use super::load::Load;
use crate::error::{code, did_you_mean, nearest, printable};
use crate::eval::Key;
use crate::source::Location;
use crate::syntax::{Declaration, NameUse, Use, for_each_use};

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
    suggestion: Option<&'static str>,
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
        self.suggestion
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
        self.suggestion.map_or(Ok(()), |field| write!(f, "; {}", did_you_mean(field)))
    }
}

impl fmt::Debug for Unused {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Unused").field(&format_args!("{self}")).finish()
    }
}

/// A key that its struct has no field for.
pub(super) struct Ignored {
    pub(super) key: Key,
    pub(super) path: String,
    pub(super) fields: &'static [&'static str],
}

impl Load<'_> {
    pub(super) fn unused(&mut self) -> Vec<Unused> {
        let mut ignored = self.ignored.take().unwrap_or_default();
        let store = &self.store;
        ignored.retain(|it| !store.was_evaluated(it.key));
        if ignored.is_empty() {
            return Vec::new();
        }

        // What did not run can only be judged by its text. A name has a lexical target,
        // but `.key` might be a key of any tuple.
        let (mut members, mut names) = (HashSet::new(), HashSet::new());
        for file in &store.files {
            for_each_use(&store.tree, &store.sources, file.root, &mut |found| match found {
                Use::Name(NameUse {
                    declaration: Some(Declaration::Member(_, member)), ..
                }) => _ = members.insert(member),
                Use::Field { link, name, conditional }
                    if conditional || store.followed.get(link).is_none() =>
                {
                    names.insert(name);
                }
                Use::Key(text) => names.extend(store.tree.names.find(text, &store.sources)),
                Use::Name(_) | Use::Field { .. } | Use::Node(..) => {}
            });
        }
        ignored.retain(|it| {
            !names.contains(&store.key_name(it.key))
                && !store.key_members(it.key).any(|it| members.contains(&it))
        });

        let describe = |Ignored { key, path, fields }: Ignored| {
            let span = store.key_member(key).key;
            Unused {
                logged_path: store.logged_path(&path, Some(span)),
                path,
                location: store.sources.location(span),
                supplier: store.sources.supplier(span).map(str::to_owned),
                suggestion: nearest(store.key_text(key), fields.iter().copied()),
            }
        };
        ignored.into_iter().map(describe).collect()
    }
}
