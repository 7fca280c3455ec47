//! Which layer gave a value.

use std::fmt;

use crate::arena::Id;
use crate::de::{Load, Subject};
use crate::error::{Fault, Result, printable};
use crate::eval::{Item, Store, Val};
use crate::source::{Location, Span};
use crate::syntax::{Expr, Node, PathStep, parse_path};

const LONGEST_NAME: usize = 200;

/// The layer that gave a value: see [`Document::origin`](crate::Document::origin).
///
/// It displays as `app.gcl:3:8`, `environment variable APP_PORT` or `Options::set("port")`, and
/// holds nothing of the value.
///
/// ```
/// let options = gcl_serde::Options::new().env_vars("APP", [("APP_PORT", "8080")]);
/// let document = options.open_str("host = 'web';\nport = 80")?;
/// assert_eq!(document.origin("host")?.location().map(|at| at.line()), Some(1));
/// assert_eq!(document.origin("port")?.variable(), Some("APP_PORT"));
/// # Ok::<(), gcl_serde::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin(Supplier);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Supplier {
    File(Location),
    Variable(String),
    /// The call or the flag, as messages name it.
    Application(String),
}

impl Origin {
    fn at(store: &Store<'_>, span: Span) -> Self {
        if let Some(location) = store.sources.location(span) {
            return Self(Supplier::File(location));
        }
        if let Some(name) = store.sources.variable_name(span) {
            return Self(Supplier::Variable(name.into()));
        }
        Self(Supplier::Application(
            store.sources.supplier(span).unwrap_or("the application").into(),
        ))
    }

    /// The value's expression, if a file or a string gave it.
    pub fn location(&self) -> Option<&Location> {
        if let Supplier::File(location) = &self.0 { Some(location) } else { None }
    }

    /// The whole name of the variable that gave it, such as `APP_DB__PORT`.
    pub fn variable(&self) -> Option<&str> {
        if let Supplier::Variable(name) = &self.0 { Some(name) } else { None }
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Supplier::File(location) => write!(f, "{location}"),
            Supplier::Variable(name) => {
                write!(f, "environment variable {}", printable(name, LONGEST_NAME))
            }
            Supplier::Application(call) => f.write_str(&printable(call, LONGEST_NAME)),
        }
    }
}

/// A value, with the expression that a layer has written for it.
#[derive(Clone, Copy)]
pub(super) struct Written {
    pub(super) subject: Subject,
    /// `None` for a variable's text, or an element of a list that was computed.
    expression: Option<Id<Node>>,
}

impl Written {
    /// A value that stands under no key, such as the root.
    pub(super) fn unplaced(item: Item) -> Self {
        Self { subject: Subject::Item(item), expression: None }
    }

    /// `child` is what `step` leads to from this value.
    pub(super) fn then(self, store: &Store<'_>, step: &PathStep, child: Subject) -> Self {
        let expression = match (child, self.expression.map(|node| store.tree.nodes[node].expr)) {
            (Subject::Key(key), _) => store.key_member(key).value,
            (Subject::Item(_), Some(Expr::List(elements))) => {
                let element = step.as_index().and_then(|index| elements.get(index));
                element.map(|id| store.tree.elements[id])
            }
            (Subject::Item(_), _) => None,
        };
        Self { subject: child, expression }
    }

    pub(super) fn origin(self, store: &Store<'_>) -> Origin {
        let span = match (self.expression.map(|node| store.tree.nodes[node]), self.subject) {
            (Some(node), _) if !matches!(node.expr, Expr::Dotted { .. }) => node.span,
            (_, Subject::Key(key)) => store.key_member(key).key,
            (_, Subject::Item(item)) => match item.val {
                Val::Tuple(tuple) => store.last_braces(tuple).unwrap_or(item.origin),
                _ => item.origin,
            },
        };
        Origin::at(store, span)
    }
}

impl Load<'_> {
    pub(super) fn origin(&mut self, path: &str) -> Result<Origin> {
        let (written, path) = self.written_at(path)?;
        if let Subject::Key(key) = written.subject
            && !self.store.has_value(key)
        {
            self.value(written.subject).map_err(|fault| self.error_at(fault, &path))?;
        }
        Ok(written.origin(&self.store))
    }

    /// The value at `path`, and that path in its plain spelling.
    pub(super) fn written_at(&mut self, path: &str) -> Result<(Written, String)> {
        // This words the error if the path leads nowhere.
        let (_, plain_path) = self.subject_at(path)?;
        let mut written = Written::unplaced(self.root);
        for step in parse_path(path).map_err(Fault::into_bare_error)? {
            let child = self.value(written.subject).and_then(|item| self.child(item, &step));
            if let Some(child) = child.map_err(|fault| self.error_at(fault, &plain_path))? {
                written = written.then(&self.store, &step, child);
            }
        }
        Ok((written, plain_path))
    }
}
