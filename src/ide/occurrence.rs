//! What the editor knows of one name, key or pair of braces in the text.

use crate::arena::Id;
use crate::eval::{Item, Key, Referent, Scope, Tuple};
use crate::source::Span;
use crate::syntax::{Member, Name, PathStep, Role};

pub(super) struct Occurrence {
    pub(super) span: Span,
    pub(super) kind: OccurrenceKind,
    /// What it leads to. `None` for braces, and where evaluation cannot tell.
    pub(super) referent: Option<Referent>,
    /// For a key and a `.key`, this has what is declared of the tuple that holds it.
    pub(super) context: ValueContext,
}

#[derive(Clone, Copy)]
pub(super) enum OccurrenceKind {
    /// A tuple literal, and the tuple that it is a layer of.
    Braces(Id<Tuple>),
    /// The key of a member, or one step of a dotted key.
    Key { owner: Option<Id<Tuple>>, member: Id<Member>, is_inherit: bool },
    /// The variable after a `for`.
    Variable,
    /// A name that is looked up in the scope.
    Name(Name, Role),
    /// A key that is read from this tuple: after a `.`, or in a placeholder.
    Field(Option<Id<Tuple>>),
    /// The path of an `include`.
    Include,
}

impl Occurrence {
    pub(super) fn key(&self) -> Option<Key> {
        self.referent?.as_key()
    }

    /// Whether it is a name, a key or a variable.
    pub(super) fn is_word(&self) -> bool {
        !matches!(self.kind, OccurrenceKind::Braces(_) | OccurrenceKind::Include)
    }

    pub(super) fn is_braces(&self) -> bool {
        matches!(self.kind, OccurrenceKind::Braces(_))
    }
}

/// Where an expression stands in the evaluated file.
#[derive(Clone, Default)]
pub(super) struct ValueContext {
    pub(super) scope: Scope,
    /// The value that the expression ends up in. For the braces of `web = Service { … }`, `web`.
    pub(super) value: Option<Item>,
    pub(super) declared: Declared,
    /// For the list in `level in [ … ]`, what is declared of `level`.
    pub(super) of_elements: Option<Declared>,
    pub(super) is_in_loop: bool,
    pub(super) is_in_type: bool,
}

impl ValueContext {
    /// For an expression in the same scope that is no part of the value, such as a condition.
    pub(super) fn scope_only(&self) -> Self {
        Self { scope: self.scope, is_in_loop: self.is_in_loop, ..Self::default() }
    }
}

/// What the types in the files and the JSON Schema ask of a value.
#[derive(Clone, Default)]
pub(super) struct Declared {
    pub(super) types: Vec<Item>,
    /// Where it is in the export. `None` where it is private or no data, as in a condition.
    pub(super) path: Option<Vec<PathStep>>,
    /// The key that holds it, and how many lists lie between the two.
    pub(super) key: Option<(Span, usize)>,
}

impl Declared {
    pub(super) fn path_to(&self, step: PathStep) -> Option<Vec<PathStep>> {
        let mut path = self.path.clone()?;
        path.push(step);
        Some(path)
    }
}
