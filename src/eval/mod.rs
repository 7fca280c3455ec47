//! The lazy evaluator.
//!
//! One [`Store`] holds everything that a load builds, addressed by index and dropped whole.
//! Each folder adds its methods to it, and owns one field that no other can look into.

mod budget;
mod comprehension;
mod expression;
mod names;
mod operators;
mod outside;
mod overrides;
mod schemas;
mod secrets;
mod spare;
mod stdlib;
mod tuples;
mod val;

use budget::Budget;
pub(crate) use budget::{ExportsLeft, SuggestionBudget, WORK_PER_SOURCE_BYTE};
use names::Bindings;
pub(crate) use names::{
    DeclaredType, NameContext, Peek, ROUNDING_HELP, Referent, Scope, joined_help,
};
use outside::Outside;
pub(crate) use outside::{Host, HostFunction, Root};
use overrides::Overrides;
pub(crate) use overrides::{
    KEY_SEPARATOR, LayerData, Match, Override, Reading, TextSupplier, best_match, best_name, guess,
    matches_loosely, parse_bool, parse_loose_number, parse_number,
};
use schemas::Schemas;
pub(crate) use schemas::{Remedy, Type, integer_bounds};
use secrets::Secrets;
use spare::Spares;
pub(crate) use stdlib::signature_of;
use tuples::Tuples;
pub(crate) use tuples::{Composition, Key, KeyDeclaration, Keys, Tuple, TupleIdentity, WillRead};
pub(crate) use val::{Item, Number, Val};

use crate::arena::{Arena, Table};
use crate::collections::LeanMap;
use crate::error::{Fault, LintLevels};
use crate::limits::Limits;
use crate::source::{Files, Sources};
use crate::syntax::{Link, Name, Parsed, Tree};

/// How many times the editor's check goes on with a fresh budget, after a key has reached a limit.
const EDITOR_RENEWALS: usize = 8;

pub(crate) type Eval<T = Item> = Result<T, Fault>;

/// What the application has decided about evaluation.
#[derive(Clone, Default)]
pub(crate) struct Settings {
    pub(crate) host: LeanMap<String, Host>,
    pub(crate) files: Files,
    pub(crate) allow_getenv: bool,
    pub(crate) skip_capitalized: bool,
    /// Whole names, or starts of names followed by `*`.
    pub(crate) ignored_variables: Vec<String>,
    pub(crate) limits: Limits,
    pub(crate) lint_levels: LintLevels,
    pub(crate) purpose: Purpose,
    /// Whether the load only tries a fix. Then what a host function, `getenv` and `read_file` give
    /// is not known.
    pub(crate) is_trial: bool,
    /// The names of `#:bind`: the application will bind them, but their values are not known.
    pub(crate) declared_host_names: Vec<String>,
}

/// Who the load is for. For all but `Load`, the root and its overlays are evaluated even if they
/// have syntax errors.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// An application, or an export.
    #[default]
    Load,
    /// `gcl check`.
    Analysis,
    /// The editor's diagnostics. The file may be a library whose parameters have no values, and a
    /// key that reaches a limit does not end the check.
    EditorCheck,
    /// Hover, completion and the like. They show values, so `getenv` and `read_file` fail.
    EditorQuery,
}

pub(crate) struct Store<'src> {
    pub(crate) sources: Sources<'src>,
    pub(crate) tree: Tree,
    pub(crate) budget: Budget,
    pub(crate) items: Arena<Item>,
    /// Each file that was parsed, whether or not it has mistakes.
    pub(crate) files: Vec<Parsed>,
    /// The `.key`s that evaluation has passed through.
    pub(crate) followed: Table<Link, ()>,
    settings: Settings,
    tuples: Tuples,
    bindings: Bindings,
    schemas: Schemas,
    outside: Outside,
    overrides: Overrides,
    secrets: Secrets,
    templates: stdlib::TemplateCache,
    spare: Spares,
}

impl<'src> Store<'src> {
    /// `borrowed` is the text of [`Root::Borrowed`], and empty for any other root.
    #[inline(never)]
    pub(crate) fn new(borrowed: &'src str, settings: Settings) -> Self {
        let renewals = if settings.purpose == Purpose::EditorCheck { EDITOR_RENEWALS } else { 0 };
        Self {
            sources: Sources::new(borrowed),
            tree: Tree::default(),
            budget: Budget::new(settings.limits.clone(), renewals),
            items: Arena::default(),
            files: Vec::new(),
            followed: Table::default(),
            settings,
            tuples: Tuples::default(),
            bindings: Bindings::default(),
            schemas: Schemas::default(),
            outside: Outside::default(),
            overrides: Overrides::default(),
            secrets: Secrets::default(),
            templates: stdlib::TemplateCache::default(),
            spare: Spares::default(),
        }
    }

    /// Parses the root and applies the overrides. No key is evaluated yet.
    pub(crate) fn load_layers(&mut self, root: Root<'_>, overrides: &[Override]) -> Eval {
        crate::stack::with_room(|| match self.load_root(root)? {
            Some(root) if overrides.is_empty() => Ok(root),
            root => self.apply_overrides(root, overrides),
        })
    }

    /// Makes the checks that had to wait until the query had evaluated all that it needs.
    pub(crate) fn end_query(&mut self) -> Eval<()> {
        self.check_postponed()?;
        self.refuse_two_readings()
    }

    pub(crate) fn lint_levels(&self) -> &LintLevels {
        &self.settings.lint_levels
    }

    #[inline(never)]
    pub(crate) fn intern(&mut self, text: &str) -> Name {
        let known = self.tree.names.find(text, &self.sources);
        known.unwrap_or_else(|| self.tree.names.intern(self.sources.push(text), &self.sources))
    }

    #[inline(never)]
    pub(crate) fn name_text(&self, name: Name) -> &str {
        self.sources.text(self.tree.names.span(name))
    }
}
