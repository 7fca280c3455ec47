//! Dotted keys, overlays, `set` and the environment. Each is one more layer, so that
//! whatever is derived from an overridden key follows it.
//!
//! All of them come down to a [`Change`]: a path, and what to put at its end. A change takes
//! one step when its key is read, and leaves the rest of its path in a new layer.

mod apply;
mod change;
mod loose;
mod readings;
mod spelling;

use std::cmp::Ordering;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use change::{Author, Batch, Change, Changes, Leaf, ScopedChange};
pub(in crate::eval) use loose::JSON_HELP;
pub(crate) use loose::{guess, parse_bool, parse_number};
use readings::LooseTexts;
pub(crate) use readings::Reading;
pub(crate) use spelling::{Match, best_match, folded, matches_loosely};

use super::{Eval, Item, Store, Val};
use crate::arena::{Id, Run};
use crate::error::Fault;
use crate::source::{SourceKind, Span};
use crate::syntax::{Member, PathStep, Selector, Step};
use crate::value::Value;

#[derive(Clone)]
pub(crate) enum Override {
    Overlay(PathBuf),
    OverlayIfExists(PathBuf),
    /// Every variable that starts with `prefix`: of those `given`, or else of the process.
    Environment {
        prefix: String,
        given: Option<Arc<[(OsString, OsString)]>>,
    },
    /// `replaces` keeps a tuple from being composed onto the one that is there.
    Set {
        path: Vec<PathStep>,
        value: Arc<Value>,
        replaces: bool,
    },
    /// Text that is typed as a variable's is.
    Text {
        path: Vec<PathStep>,
        text: String,
    },
}

#[derive(Default)]
pub(super) struct Overrides {
    changes: Changes,
    texts: LooseTexts,
}

impl Overrides {
    #[inline]
    pub(super) fn is_change(&self, member: Id<Member>) -> bool {
        self.changes.has(member)
    }
}

impl Store<'_> {
    pub(crate) fn apply_overrides(&mut self, root: Item, overrides: &[Override]) -> Eval {
        let mut changes = Vec::new();
        for (position, layer) in overrides.iter().enumerate() {
            match layer {
                Override::Overlay(path) => changes.push(self.overlay(root, path)?),
                Override::OverlayIfExists(path) => match self.overlay(root, path) {
                    // A missing include inside the overlay has a place, and is an error.
                    Err(fault) if fault.is_not_found() && fault.span.is_none() => {}
                    result => changes.push(result?),
                },
                Override::Environment { prefix, given } => {
                    let variables = match given {
                        Some(given) => given.to_vec(),
                        None => std::env::vars_os().collect(),
                    };
                    changes.extend(self.environment(prefix, variables, Batch(position))?);
                }
                Override::Set { path, value, replaces } => {
                    changes.push(self.assignment(path, value, *replaces)?);
                }
                Override::Text { path, text } => {
                    let origin = SourceKind::Host(format!("--set {}", PathStep::join(path)).into());
                    let text = self.sources.add(origin, text, None);
                    let origin = text.part(0..0);
                    let steps = self.add_steps(path, origin);
                    changes.push(Change::new(steps, Leaf::Text(text), Author::Call, origin));
                }
            }
        }
        if let Some(first) = changes.first()
            && !self.fits_root(root, first)
        {
            let message =
                format!("only a tuple has keys to set, but the file is {}", root.val.kind());
            return Err(Fault::eval(first.origin, message));
        }
        let changes: Vec<_> =
            changes.into_iter().map(|change| ScopedChange { change, scope: None }).collect();
        let changed = self.apply(Some(root), &changes, &[])?;
        Ok(changed.unwrap_or(root))
    }

    /// Whether the path of `change` can go into `root`. Further down, a path replaces a scalar that
    /// is in its way with a tuple, but it must not replace the whole file.
    fn fits_root(&self, root: Item, change: &Change) -> bool {
        match (root.val, change.steps.first()) {
            (Val::Tuple(_), _) | (_, None) => true,
            (_, Some(step)) => self.index_of(self.tree.steps[step], change.author).is_some(),
        }
    }

    fn overlay(&mut self, root: Item, path: &Path) -> Eval<Change> {
        let node = self.read_overlay(path)?;
        self.make_merging(node, Author::Overlay);
        let overlay = self.eval(node, None)?;
        if !matches!(root.val, Val::Tuple(_)) {
            let message = format!("only a tuple takes an overlay, found {}", root.val.kind());
            return Err(Fault::eval(root.origin, message));
        }
        let Val::Tuple(tuple) = overlay.val else {
            let message = format!("an overlay must be a tuple, found {}", overlay.val.kind());
            return Err(Fault::eval(overlay.origin, message));
        };
        Ok(Change::new(Run::EMPTY, Leaf::Layers(tuple), Author::Overlay, root.origin))
    }

    fn assignment(&mut self, path: &[PathStep], value: &Value, replaces: bool) -> Eval<Change> {
        let origin = self.sources.add_host(&format!("Options::set({:?})", PathStep::join(path)));
        let node = self.add_data(value, origin)?;
        let merging = if replaces { None } else { self.make_merging(node, Author::Call) };
        let leaf = merging.unwrap_or(Leaf::Value(node));
        Ok(Change::new(self.add_steps(path, origin), leaf, Author::Call, origin))
    }

    fn environment(
        &mut self,
        prefix: &str,
        mut variables: Vec<(OsString, OsString)>,
        batch: Batch,
    ) -> Eval<Vec<Change>> {
        variables.retain(|(name, _)| {
            name.len() > prefix.len() && name.as_encoded_bytes().starts_with(prefix.as_bytes())
        });
        // By name, so that the result does not depend on the order of the environment.
        variables
            .sort_by(|(a, _), (b, _)| compare_names(&a.to_string_lossy(), &b.to_string_lossy()));
        let mut changes = Vec::new();
        for (name, text) in &variables {
            let described = format!("environment variable {}", name.to_string_lossy());
            let decoded = name.to_str().zip(text.to_str());
            // Also one that is not UTF-8 is added as a source, so that the error can name it.
            let (name, text) = decoded.unwrap_or_default();
            self.budget.allocate::<u8>(text.len())?;
            let text = self.sources.add(SourceKind::Variable(described.into()), text, None);
            let origin = text.part(0..0);
            let (Some(_), Some(keys)) = (decoded, name.strip_prefix(prefix)) else {
                return Err(Fault::data(origin, "it is not valid UTF-8"));
            };
            self.secrets.add_variable(text);
            let path: Vec<_> = keys.split("__").map(|key| PathStep::Key(key.into())).collect();
            let steps = self.add_steps(&path, origin);
            changes.push(Change::new(steps, Leaf::Text(text), Author::Variable(batch), origin));
        }
        Ok(changes)
    }

    fn add_steps(&mut self, path: &[PathStep], span: Span) -> Run<Step> {
        let start = self.tree.steps.next_id();
        for step in path {
            let selector = match step {
                PathStep::Key(key) => Selector::Key(self.intern(key)),
                PathStep::Index(index) => Selector::Index(*index),
            };
            self.tree.steps.push(Step { selector, span });
        }
        self.tree.steps.since(start)
    }
}

/// `L__2` comes before `L__10`, so that each can append.
fn compare_names(a: &str, b: &str) -> Ordering {
    let parts = |name| str::split(name, "__").map(|part| (part.parse::<usize>().ok(), part));
    parts(a).cmp(parts(b))
}
