//! Where a name or a key is declared.

use std::path::Path;

use super::occurrence::{Occurrence, OccurrenceKind};
use super::{FileRange, LoadedFile, Workspace};
use crate::eval::{Key, Referent};
use crate::source::Span;
use crate::syntax::{Declaration, Expr, Member, Role};

impl Workspace {
    pub(crate) fn definitions(&self, file: &Path, offset: usize) -> Option<Vec<FileRange>> {
        let mut loaded = self.load(file)?;
        let word = loaded.word_at(offset)?;
        let spans = loaded.definitions(&word);
        Some(spans.into_iter().filter_map(|span| loaded.file_range(span)).collect())
    }
}

impl LoadedFile {
    /// Where "go to definition" leads.
    fn definitions(&mut self, word: &Occurrence) -> Vec<Span> {
        let definition = match word.kind {
            OccurrenceKind::Key { .. } => return self.overridden_keys(word),
            OccurrenceKind::Include => self.store.included_at(word.span),
            OccurrenceKind::Name(name, _) => {
                match self.store.declaration_of(name, word.context.scope) {
                    Some(Declaration::Base(_) | Declaration::Itself(_)) => {
                        self.start_of_tuple(word)
                    }
                    Some(declaration) => self.span_of(declaration),
                    None => None,
                }
            }
            OccurrenceKind::Field(_) => {
                self.keys_meant_by(word).first().map(|&key| self.store.key_member(key).key)
            }
            OccurrenceKind::Variable => Some(word.span),
            OccurrenceKind::Braces(_) => None,
        };
        match definition {
            Some(span) => vec![self.through_inherits(span)],
            None => Vec::new(),
        }
    }

    /// Where `base` or `self` leads: the start of the tuple's last layer.
    fn start_of_tuple(&self, word: &Occurrence) -> Option<Span> {
        let Referent::Value(item) = word.referent? else { return None };
        Some(self.store.last_braces(item.val.as_tuple()?)?.part(0..0))
    }

    /// The same key in the layers below and in the tuple's types. If there is none, `word` itself.
    fn overridden_keys(&mut self, word: &Occurrence) -> Vec<Span> {
        let mut spans = Vec::new();
        if let Some(key) = word.key() {
            let layers = self.spans_of_key(key);
            spans.extend(layers.into_iter().skip_while(|&span| span != word.span).skip(1));
            for typed in self.keys_in_types(&word.context.declared.types, self.store.key_name(key))
            {
                spans.extend(self.spans_of_key(typed));
            }
            spans.dedup();
        }
        if spans.is_empty() { vec![word.span] } else { spans }
    }

    /// If `span` is the name in an `inherit`, the key that the value comes from in the end.
    fn through_inherits(&mut self, mut span: Span) -> Span {
        while let Some(outer) = self.inherited_from(span) {
            span = outer;
        }
        span
    }

    fn inherited_from(&mut self, span: Span) -> Option<Span> {
        let tree = &self.store.tree;
        let is_inherit = |member: &Member| {
            member.value.is_some_and(|value| matches!(tree.nodes[value].expr, Expr::Inherit(_)))
        };
        if !tree.members[tree.members.all()].iter().any(|it| it.key == span && is_inherit(it)) {
            return None;
        }
        let root = self.store.files.iter().find(|file| file.span.contains(span))?.root;
        let name = self.occurrences(root, span).into_iter().find(|it| {
            it.span == span && matches!(it.kind, OccurrenceKind::Name(_, Role::Inherited))
        })?;
        self.declarations(&name).pop()
    }

    /// Every declaration that `word` stands for. Empty where evaluation cannot tell.
    pub(super) fn declarations(&mut self, word: &Occurrence) -> Vec<Span> {
        match word.kind {
            OccurrenceKind::Name(name, _) => {
                let declaration = self.store.declaration_of(name, word.context.scope);
                declaration.and_then(|it| self.span_of(it)).into_iter().collect()
            }
            OccurrenceKind::Variable => vec![word.span],
            OccurrenceKind::Field(_) | OccurrenceKind::Key { .. } => {
                let keys = self.keys_meant_by(word);
                let mut spans: Vec<_> =
                    keys.into_iter().flat_map(|it| self.spans_of_key(it)).collect();
                if matches!(word.kind, OccurrenceKind::Key { .. }) {
                    spans.push(word.span);
                }
                spans
            }
            OccurrenceKind::Braces(_) | OccurrenceKind::Include => Vec::new(),
        }
    }

    /// The key of the tuple itself, if that has a value with one, and then those of its types.
    pub(super) fn keys_meant_by(&mut self, word: &Occurrence) -> Vec<Key> {
        let mut keys = Vec::from_iter(word.key());
        if matches!(word.kind, OccurrenceKind::Key { .. } | OccurrenceKind::Field(_)) {
            let name = self.name_in(word.span).into_owned();
            let name = self.store.intern(&name);
            keys.extend(self.keys_in_types(&word.context.declared.types, name));
        }
        keys
    }

    /// The key or the variable. `base` and `self` are declared nowhere.
    pub(super) fn span_of(&self, declaration: Declaration) -> Option<Span> {
        match declaration {
            Declaration::Member(_, member) => Some(self.store.tree.members[member].key),
            Declaration::Variable(clause) => Some(self.store.tree.clauses[clause].place),
            Declaration::Base(_) | Declaration::Itself(_) => None,
        }
    }

    /// Where each layer writes the key, from the last layer.
    fn spans_of_key(&self, key: Key) -> Vec<Span> {
        self.store.key_members(key).map(|member| self.store.tree.members[member].key).collect()
    }
}
