//! Overlays, `set` and the environment. Each is one more layer on the root, so that
//! whatever is derived from an overridden key follows it.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::scope::{Frame, Scope};
use super::tuple::Layer;
use super::types::Type;
use super::{Eval, Item, Key, Store, Tuple, Val};
use crate::arena::{Id, Run};
use crate::error::{Fault, code};
use crate::source::Span;
use crate::syntax::{Expr, Member, Name, Node, PathStep};
use crate::value::Value;

#[derive(Clone)]
pub(crate) enum Override {
    Overlay(PathBuf),
    OverlayIfExists(PathBuf),
    /// Every variable that starts with this.
    Environment(String),
    /// `replaces` keeps a tuple from being composed onto the one that is there.
    Set {
        path: Vec<PathStep>,
        value: Arc<Value>,
        replaces: bool,
    },
    /// Text that is typed as a variable's is.
    #[cfg(feature = "cli")]
    Text {
        path: Vec<PathStep>,
        text: String,
    },
}

/// One value for one path.
struct Assignment {
    origin: Span,
    path: Vec<PathStep>,
    spelling: KeySpelling,
    value: Assigned,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum KeySpelling {
    Exact,
    /// Case is ignored, `_` is also `-`, and a number is also an index.
    Variable,
}

#[derive(Clone, Copy)]
enum Assigned {
    Merging(Id<Node>),
    Replacing(Id<Node>),
    Text(Span),
}

/// An assignment part of the way down its path, waiting for its key to be read.
#[derive(Clone)]
struct Pending {
    assignment: Arc<Assignment>,
    depth: usize,
    /// What the schemas of enclosing keys ask of the value there.
    types: Vec<Item>,
}

#[derive(Default)]
pub(super) struct Overrides {
    pending: Vec<Pending>,
    /// Keys that only a variable has named, so that their case is a guess.
    invented: Vec<Name>,
}

pub(crate) fn same_variable_name(a: &str, b: &str) -> bool {
    let fold = |it| if it == '-' { '_' } else { it };
    a.chars()
        .map(fold)
        .flat_map(char::to_lowercase)
        .eq(b.chars().map(fold).flat_map(char::to_lowercase))
}

impl Store<'_> {
    pub(crate) fn apply_override(&mut self, root: Item, layer: &Override) -> Eval {
        match layer {
            Override::Overlay(path) => self.overlay(root, path),
            Override::OverlayIfExists(path) => match self.overlay(root, path) {
                // A missing include inside the overlay has a place, and is an error.
                Err(fault) if fault.is_not_found() && fault.span.is_none() => Ok(root),
                result => result,
            },
            Override::Environment(prefix) => self.environment(root, prefix),
            Override::Set { path, value, replaces } => {
                let origin =
                    self.sources.add_host(&format!("Options::set({:?})", PathStep::join(path)));
                let node = self.add_data(value, origin)?;
                let value = if *replaces {
                    Assigned::Replacing(node)
                } else {
                    self.tree.make_overlay(node);
                    Assigned::Merging(node)
                };
                self.start(
                    root,
                    Assignment { origin, path: path.clone(), spelling: KeySpelling::Exact, value },
                )
            }
            #[cfg(feature = "cli")]
            Override::Text { path, text } => {
                let origin = self.sources.add_host(&format!("--set {}", PathStep::join(path)));
                let value = Assigned::Text(self.sources.push(text));
                self.start(
                    root,
                    Assignment { origin, path: path.clone(), spelling: KeySpelling::Exact, value },
                )
            }
        }
    }

    fn overlay(&mut self, root: Item, path: &Path) -> Eval {
        let node = self.read_overlay(path)?;
        self.tree.make_overlay(node);
        let overlay = self.eval(node, None)?;
        match (root.val, overlay.val) {
            (Val::Tuple(left), Val::Tuple(right)) => self.compose(&[left, right], root.origin),
            (Val::Tuple(_), other) => Err(Fault::eval(
                overlay.origin,
                format!("an overlay must be a tuple, found {}", other.kind()),
            )),
            (other, _) => Err(Fault::eval(
                root.origin,
                format!("only a tuple takes an overlay, found {}", other.kind()),
            )),
        }
    }

    fn environment(&mut self, mut root: Item, prefix: &str) -> Eval {
        let mut variables: Vec<_> = std::env::vars_os().collect();
        // By name, so that the result does not depend on the order of the environment.
        variables.sort();
        for (name, text) in variables {
            let name = name.to_string_lossy();
            let Some(keys) = name.strip_prefix(prefix).filter(|keys| !keys.is_empty()) else {
                continue;
            };
            let origin =
                crate::source::Origin::Variable(format!("environment variable {name}").into());
            let origin = self.sources.add(origin, "", None);
            let text = text.to_str().filter(|_| matches!(name, Cow::Borrowed(_)));
            let text = text.ok_or_else(|| Fault::data(origin, "it is not valid UTF-8"))?;
            let path = keys.split("__").map(|key| PathStep::Key(key.to_lowercase())).collect();
            let text = self.sources.push(text);
            self.secrets.add_variable(text);
            let value = Assigned::Text(text);
            root = self
                .start(root, Assignment { origin, path, spelling: KeySpelling::Variable, value })?;
        }
        Ok(root)
    }

    fn start(&mut self, root: Item, assignment: Assignment) -> Eval {
        self.assign(
            Some(root),
            &Pending { assignment: Arc::new(assignment), depth: 0, types: Vec::new() },
        )
    }

    /// A tuple literal in an overlay, as the value of the key `name`.
    #[inline(never)]
    pub(super) fn merge(&mut self, name: Name, layer: Layer, at: Span) -> Eval {
        let key = self.own_key(layer.scope, name);
        let replaced = key.map(|key| self.replaced(key)).transpose()?.flatten();
        self.merge_onto(replaced, layer, at)
    }

    fn merge_onto(&mut self, replaced: Option<Item>, layer: Layer, at: Span) -> Eval {
        // A tuple in a file is a better place to report than a call or a variable.
        let in_file = replaced
            .filter(|it| matches!(it.val, Val::Tuple(_)) && self.sources.supplier(at).is_some());
        self.layer_onto(replaced.map(|it| it.val), layer, in_file.map_or(at, |it| it.origin))
    }

    /// The definition of `name` in the layer `scope` itself.
    fn own_key(&mut self, scope: Scope, name: Name) -> Option<Key> {
        let Frame::Layer { tuple, literal, first, .. } = self.frames[scope?] else { return None };
        Some(Key { tuple, definition: first.plus(self.declares(literal, name)?) })
    }

    /// The value that the layers to the left give the key. It is not checked, since the
    /// override may be what completes it.
    fn replaced(&mut self, key: Key) -> Eval<Option<Item>> {
        let previous = self.definition(key).previous;
        let valued = previous.and_then(|previous| self.shapes.definitions[previous].valued);
        valued.map(|valued| self.force(key.tuple, valued)).transpose()
    }

    #[inline(never)]
    pub(super) fn pending_override(&mut self, index: u32, scope: Scope) -> Eval {
        let mut pending = self.overrides.pending[index as usize].clone();
        // The layer has one member.
        let Some(Frame::Layer { tuple, first, .. }) = scope.map(|frame| self.frames[frame]) else {
            return self.assign(None, &pending);
        };
        let key = Key { tuple, definition: first };
        pending.types.extend(self.types_of(Key { definition: self.definition(key).last, ..key })?);
        let is_last_step = pending.depth == pending.assignment.path.len();
        let replaced = match pending.assignment.value {
            _ if !is_last_step => self.replaced(key)?,
            Assigned::Merging(node) if matches!(self.tree.nodes[node].expr, Expr::Tuple(_)) => {
                self.replaced(key)?
            }
            // A value that fails, such as `error('set me')`, just has no type to offer.
            Assigned::Text(_) if pending.types.is_empty() => match self.replaced(key) {
                Err(fault) if !fault.is_limit() => None,
                result => result?,
            },
            _ => None,
        };
        self.assign(replaced, &pending)
    }

    /// The value that takes the place of `replaced`.
    fn assign(&mut self, replaced: Option<Item>, pending: &Pending) -> Eval {
        let Assignment { origin, path, spelling, value } = &*pending.assignment;
        let list = replaced.and_then(|it| {
            if let Val::List(items) = it.val { Some((items, it.origin)) } else { None }
        });
        match (path.get(pending.depth), list) {
            (None, _) => self.assigned(*value, replaced, &pending.types, *origin),
            (Some(PathStep::Index(index)), Some(list)) => {
                self.assign_element(list, *index, pending)
            }
            (Some(PathStep::Index(_)), None) => {
                Err(Fault::eval(*origin, "only a list has an index to set"))
            }
            (Some(PathStep::Key(key)), _) => match list.zip(key.parse().ok()) {
                Some((list, index)) if *spelling == KeySpelling::Variable => {
                    self.assign_element(list, index, pending)
                }
                _ => self.assign_key(replaced, key, pending),
            },
        }
    }

    fn assign_key(&mut self, replaced: Option<Item>, key: &str, pending: &Pending) -> Eval {
        let origin = pending.assignment.origin;
        let tuple =
            replaced.and_then(|it| if let Val::Tuple(tuple) = it.val { Some(tuple) } else { None });
        // Below the root a new tuple replaces any other value, as in an overlay.
        if let (0, Some(root), None) = (pending.depth, replaced, tuple) {
            let message =
                format!("only a tuple has keys to set, but the file is {}", root.val.kind());
            return Err(Fault::eval(origin, message));
        }
        let mut schemas = Vec::new();
        for wanted in self.alternatives(&pending.types) {
            schemas.extend(if let Val::Tuple(schema) = wanted.val { Some(schema) } else { None });
        }
        let name = match pending.assignment.spelling {
            KeySpelling::Exact => self.intern(key),
            KeySpelling::Variable => {
                self.variable_key(key, tuple.iter().chain(&schemas), origin)?
            }
        };
        let mut types = Vec::new();
        for schema in schemas {
            if let Some(declared) = self.find(schema, name) {
                types.extend(self.types_of(declared)?);
            }
        }

        self.budget.allocate::<(Pending, Node, Member)>(2)?;
        let node = self.tree.add(Expr::Override(self.overrides.pending.len() as u32), origin);
        self.overrides.pending.push(Pending { depth: pending.depth + 1, types, ..pending.clone() });
        let literal = self.tree.add_literal([Member::plain(name, origin, Some(node))], origin);
        self.merge_onto(replaced, Layer { literal, scope: None }, origin)
    }

    /// `types`, with a union such as `Tls | null` replaced by its only list or tuple.
    fn alternatives(&self, types: &[Item]) -> Vec<Item> {
        let only_container = |wanted: &Item| {
            let Val::Union(members) = wanted.val else { return Some(*wanted) };
            let mut containers = self.items[members]
                .iter()
                .filter(|it| matches!(it.val, Val::List(_) | Val::Tuple(_)));
            containers.next().copied().filter(|_| containers.next().is_none())
        };
        types.iter().filter_map(only_container).collect()
    }

    /// The key that part of a variable's name stands for.
    fn variable_key<'a>(
        &mut self,
        part: &str,
        tuples: impl Iterator<Item = &'a Id<Tuple>>,
        origin: Span,
    ) -> Eval<Name> {
        for &tuple in tuples {
            let mut keys = self.all_keys(tuple)?;
            keys.retain(|&key| same_variable_name(self.key_text(key), part));
            // `Server` and `server` are often a template and its instance.
            let exact = keys.iter().find(|&&key| self.key_text(key) == part);
            match (exact, keys.as_slice()) {
                (Some(&key), _) | (None, &[key]) => return Ok(self.key_name(key)),
                (None, &[a, b, ..]) => {
                    let (first, second) = (code(self.key_text(a)), code(self.key_text(b)));
                    return Err(Fault::eval(
                        origin,
                        format!("it could mean the key {first} or {second}"),
                    )
                    .related(self.key_member(a).key, "this one")
                    .related(self.key_member(b).key, "or this one"));
                }
                (None, []) => {}
            }
        }
        let name = self.intern(part);
        self.overrides.invented.push(name);
        Ok(name)
    }

    /// Whether only a variable has named the key.
    #[inline]
    pub(crate) fn is_invented(&self, key: Key) -> bool {
        !self.overrides.invented.is_empty()
            && self.overrides.invented.contains(&self.key_name(key))
            && self
                .key_members(key)
                .all(|it| self.sources.supplier(self.tree.members[it].key).is_some())
    }

    fn assign_element(
        &mut self,
        (items, list): (Run<Item>, Span),
        index: usize,
        pending: &Pending,
    ) -> Eval {
        let origin = pending.assignment.origin;
        let Some(replaced) = items.get(index) else {
            let message =
                format!("index {index} is out of range for a list of length {}", items.len());
            return Err(Fault::eval(origin, message).related(list, "this list"));
        };
        let element_type =
            |wanted: Item| if let Val::List(inner) = wanted.val { inner.first() } else { None };
        let types = self.alternatives(&pending.types).into_iter().filter_map(element_type);
        let inner = Pending {
            depth: pending.depth + 1,
            types: types.map(|id| self.items[id]).collect(),
            ..pending.clone()
        };
        let element =
            self.nested(origin, |store| store.assign(Some(store.items[replaced]), &inner))?;
        let mut elements = self.items[items].to_vec();
        elements[index] = element;
        Ok(Val::List(self.new_list(elements.into_iter())?).at(list))
    }

    fn assigned(
        &mut self,
        value: Assigned,
        replaced: Option<Item>,
        types: &[Item],
        origin: Span,
    ) -> Eval {
        match value {
            Assigned::Replacing(node) => self.eval(node, None),
            Assigned::Merging(node) => match self.tree.nodes[node].expr {
                Expr::Tuple(literal) => {
                    self.merge_onto(replaced, Layer { literal, scope: None }, origin)
                }
                _ => self.eval(node, None),
            },
            Assigned::Text(text) => match (types.first(), replaced) {
                (Some(&wanted), _) => self.settle(text, wanted, origin),
                (None, Some(replaced)) => self.typed_like(text, replaced, origin),
                (None, None) => Ok(Val::Loose(text).at(origin)),
            },
        }
    }

    fn typed_like(&mut self, text: Span, replaced: Item, origin: Span) -> Eval {
        let wanted = match replaced.val {
            Val::String(_) => Val::Type(Type::String),
            Val::Bool(_) => Val::Type(Type::Bool),
            Val::Float(_) => Val::Type(Type::Float),
            // `timeout = 1` does not say that 1.5 is wrong.
            Val::Int(_) => {
                let numbers = [Type::Int, Type::Float].map(|it| Val::Type(it).at(origin));
                Val::Union(self.new_list(numbers.into_iter())?)
            }
            Val::List(_) | Val::Tuple(_) => replaced.val,
            _ => return Ok(Val::Loose(text).at(origin)),
        };
        let item = self.settle(text, wanted.at(origin), origin)?;
        if self.admits(wanted.at(origin), item)? {
            return Ok(item);
        }
        let kind = replaced.val.kind();
        let is_container = matches!(wanted, Val::List(_) | Val::Tuple(_));
        Err(Fault::data(
            origin,
            format!("expected {kind}, like the value that it replaces, found {}", item.val.seen()),
        )
        .related(replaced.origin, format!("this is {kind}"))
        .maybe_help(is_container.then_some(super::loose::JSON_HELP)))
    }
}
