//! Puts the layers of a load on each other: defaults, the root file, and then the overrides.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::change::{Author, Batch, Change, Leaf, ScopedChange};
use crate::arena::{Id, Run};
use crate::error::Fault;
use crate::eval::{Eval, Item, Store, Val};
use crate::source::{SourceKind, Span, decode};
use crate::syntax::{Expr, Language, Node, PathStep, Selector, Step};
use crate::value::Value;

const DEFAULTS: &str = "Options::defaults";

#[derive(Clone)]
pub(crate) enum Override {
    /// It goes below the root, wherever it stands among the others.
    Defaults(Arc<LayerData>),
    Overlay(PathBuf),
    OverlayIfExists(PathBuf),
    OverlayDir(PathBuf),
    /// An overlay as an editor has it, which may not have been saved.
    Edited(PathBuf, Arc<[u8]>),
    /// Every variable that starts with `prefix`: of those `given`, or else of the process.
    Environment {
        prefix: String,
        given: Option<Arc<[(OsString, OsString)]>>,
    },
    Set {
        path: Vec<PathStep>,
        data: Arc<LayerData>,
    },
    Flags(Arc<LayerData>),
    /// Text that is typed as a variable's is.
    Text {
        path: Vec<PathStep>,
        text: String,
        supplier: TextSupplier,
    },
}

/// How messages name the source of an [`Override::Text`].
#[derive(Clone, Copy)]
pub(crate) enum TextSupplier {
    /// `Options::set_text`
    Call,
    /// `--set`
    CommandLine,
}

/// Data from the application.
pub(crate) struct LayerData {
    pub(crate) value: Value,
    /// The paths of the tuples in it that stand for an enum's variant. Those replace what is there.
    pub(crate) variants: Vec<Vec<PathStep>>,
}

impl Store<'_> {
    /// `root` is `None` for a load of the layers alone.
    pub(crate) fn apply_overrides(&mut self, root: Option<Item>, overrides: &[Override]) -> Eval {
        let mut changes = Vec::new();
        for layer in overrides {
            if let Override::Defaults(data) = layer {
                changes.push(self.defaults(data)?);
            }
        }
        let bottom = match root {
            Some(root) if changes.is_empty() => root,
            Some(root) => {
                changes.push(self.root_over_defaults(root)?);
                self.empty_root()?
            }
            None => self.empty_root()?,
        };
        for (position, layer) in overrides.iter().enumerate() {
            self.add_changes(layer, root, Batch(position), &mut changes)?;
        }
        if let Some(first) = changes.first()
            && !self.fits_root(bottom, first)
        {
            let message =
                format!("only a tuple has keys to set, but the file is {}", bottom.val.kind());
            return Err(Fault::eval(first.origin, message));
        }
        let mut unscoped = Vec::new();
        for change in changes {
            unscoped.push(ScopedChange { change, scope: None });
        }
        let changed = self.apply(Some(bottom), None, &unscoped, &[])?;
        Ok(changed.unwrap_or(bottom))
    }

    fn add_changes(
        &mut self,
        layer: &Override,
        root: Option<Item>,
        batch: Batch,
        changes: &mut Vec<Change>,
    ) -> Eval<()> {
        match layer {
            Override::Defaults(_) => {}
            Override::Overlay(path) => changes.push(self.overlay(root, path)?),
            Override::OverlayIfExists(path) => match self.overlay(root, path) {
                // A missing include inside the overlay has a place, and is an error.
                Err(fault) if fault.is_not_found() && fault.span.is_none() => {}
                result => changes.push(result?),
            },
            Override::OverlayDir(folder) => {
                for path in self.overlays_in(folder)? {
                    changes.push(self.overlay(root, &path)?);
                }
            }
            Override::Edited(path, bytes) => {
                self.budget.read_source(bytes.len())?;
                let origin = SourceKind::File(path.as_path().into());
                let node = self.parse(Language::Gcl, &decode(bytes), origin, None)?;
                changes.push(self.parsed_overlay(root, node)?);
            }
            Override::Environment { prefix, given } => {
                let variables = match given {
                    Some(given) => given.to_vec(),
                    None => std::env::vars_os().collect(),
                };
                changes.extend(self.environment(prefix, variables, batch)?);
            }
            Override::Set { path, data } => {
                let call = format!("Options::set({:?})", PathStep::join(path));
                changes.push(self.assignment(path, data, &call)?);
            }
            Override::Flags(data) => changes.push(self.assignment(&[], data, "Options::flags")?),
            Override::Text { path, text, supplier } => {
                let described = match supplier {
                    TextSupplier::Call => format!("Options::set_text({:?})", PathStep::join(path)),
                    TextSupplier::CommandLine => format!("--set {}", PathStep::join(path)),
                };
                self.budget.allocate::<u8>(text.len())?;
                let text = self.sources.add(SourceKind::Host(described.into()), text, None);
                let origin = text.part(0..0);
                let steps = self.add_steps(path, origin);
                changes.push(Change::new(steps, Leaf::Text(text), Author::Call, origin));
            }
        }
        Ok(())
    }

    fn empty_root(&mut self) -> Eval {
        let nowhere = self.sources.nowhere();
        let node = self.add_data(&Value::Tuple(Default::default()), nowhere)?;
        self.eval(node, None)
    }

    /// Whether the path of `change` can go into `root`. Further down, a path replaces a scalar that
    /// is in its way with a tuple, but it must not replace the whole file.
    fn fits_root(&self, root: Item, change: &Change) -> bool {
        match (root.val, change.steps.first()) {
            (Val::Tuple(_), _) | (_, None) => true,
            (_, Some(step)) => self.index_of(self.tree.steps[step], change.author).is_some(),
        }
    }

    fn defaults(&mut self, data: &LayerData) -> Eval<Change> {
        let change = self.assignment(&[], data, DEFAULTS)?;
        if !matches!(data.value, Value::Tuple(_)) {
            return Err(Fault::eval(change.origin, "the defaults must be a struct or a map"));
        }
        Ok(change)
    }

    /// Whether `Options::defaults` has supplied what stands at `span`.
    pub(crate) fn is_in_defaults(&self, span: Span) -> bool {
        self.sources.supplier(span) == Some(DEFAULTS)
    }

    fn root_over_defaults(&mut self, root: Item) -> Eval<Change> {
        let Val::Tuple(tuple) = root.val else {
            let message = format!("only a tuple takes defaults, found {}", root.val.kind());
            return Err(Fault::eval(root.origin, message));
        };
        Ok(self.change_that_merges(Run::EMPTY, Leaf::Layers(tuple), Author::Overlay, root.origin))
    }

    fn overlay(&mut self, root: Option<Item>, path: &Path) -> Eval<Change> {
        let node = self.read_overlay(path)?;
        self.parsed_overlay(root, node)
    }

    fn parsed_overlay(&mut self, root: Option<Item>, node: Id<Node>) -> Eval<Change> {
        let overlay = self.eval(node, None)?;
        if let Some(root) = root
            && !matches!(root.val, Val::Tuple(_))
        {
            let message = format!("only a tuple takes an overlay, found {}", root.val.kind());
            return Err(Fault::eval(root.origin, message));
        }
        let Val::Tuple(tuple) = overlay.val else {
            let message = format!("an overlay must be a tuple, found {}", overlay.val.kind());
            return Err(Fault::eval(overlay.origin, message));
        };
        // An error about the whole root is shown in the root file, or else in the last overlay.
        let origin = root.unwrap_or(overlay).origin;
        Ok(self.change_that_merges(Run::EMPTY, Leaf::Layers(tuple), Author::Overlay, origin))
    }

    /// `call` is how messages name the source of `data`.
    fn assignment(&mut self, path: &[PathStep], data: &LayerData, call: &str) -> Eval<Change> {
        let origin = self.sources.add_host(call);
        let node = self.add_data(&data.value, origin)?;
        for path in &data.variants {
            if let Some(variant) = self.data_node_at(node, path) {
                self.overrides.merges.add_variant(variant);
            }
        }
        let leaf = self.overrides.merges.leaf(node, &self.tree).unwrap_or(Leaf::Value(node));
        let steps = self.add_steps(path, origin);
        Ok(self.change_that_merges(steps, leaf, Author::Call, origin))
    }

    /// `None` for a path through a list, which replaces as a whole anyway.
    fn data_node_at(&self, mut node: Id<Node>, path: &[PathStep]) -> Option<Id<Node>> {
        for step in path {
            let (PathStep::Key(key), Expr::Tuple(literal)) = (step, self.tree.nodes[node].expr)
            else {
                return None;
            };
            let name = self.tree.names.find(key, &self.sources)?;
            node = self.tree.member_of_data(literal, name)?.value?;
        }
        Some(node)
    }

    fn change_that_merges(
        &mut self,
        steps: Run<Step>,
        leaf: Leaf,
        author: Author,
        origin: Span,
    ) -> Change {
        let group = Some(self.overrides.merges.new_group(author));
        Change { group, ..Change::new(steps, leaf, author, origin) }
    }

    pub(super) fn add_steps(&mut self, path: &[PathStep], span: Span) -> Run<Step> {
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
