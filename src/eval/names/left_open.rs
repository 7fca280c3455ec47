//! The missing values that the editor does not show, since its file may be a library: those of the
//! file's own parameters, and those in the templates under its capitalized keys.

use crate::error::Fault;
use crate::eval::{Purpose, Store};
use crate::source::Span;
use crate::syntax::Ancestor;

impl Store<'_> {
    /// Whether `declaration`, which the tuple at `origin` lacks a value for, is a parameter at the
    /// top level of the file that is being edited.
    pub(super) fn is_own_parameter(&self, origin: Span, declaration: Span) -> bool {
        if self.settings.purpose != Purpose::EditorCheck {
            return false;
        }
        // With an `#:overlay`, the file is the last layer, and the tuple starts in the first.
        let layers = || self.files.iter().filter(|file| self.sources.is_root(file.span));
        let is_root = layers().any(|file| self.tree.nodes[file.root].span == origin);
        let edited = layers().next_back().filter(|_| is_root || origin.contains(declaration));
        let Some(file) = edited.filter(|file| file.span.contains(declaration)) else {
            return false;
        };
        let mut around = self.tree.ancestors_at(file.root, declaration.start(), &self.sources);
        around.retain(|ancestor| !matches!(ancestor, Ancestor::Node(_)));
        around.len() == 1
    }

    /// Whether `fault` is a value that a template lacks. That goes by the key path which is being
    /// read and not by the tuple, since after `web = Service` one tuple has both paths.
    pub(crate) fn is_open_in_template(&self, fault: &Fault, path: &str) -> bool {
        self.settings.purpose == Purpose::EditorCheck
            && fault.is_missing_value()
            && path.trim_start_matches('`').starts_with(char::is_uppercase)
    }
}
