//! Which kind of layer a place belongs to.

use crate::arena::Id;
use crate::eval::Store;
use crate::source::Span;
use crate::syntax::Node;

impl Store<'_> {
    /// Notes that the file whose tree starts at `root` is an overlay.
    pub(in crate::eval) fn add_overlay(&mut self, root: Id<Node>) {
        let file = self.sources.source_of(self.tree.nodes[root].span).map(|source| source.span);
        self.outside.overlays.extend(file);
    }

    pub(crate) fn overlay_count(&self) -> usize {
        self.outside.overlays.len()
    }

    /// The text of the overlay that `span` is in, or that was the first to include its file.
    pub(crate) fn overlay_of(&self, span: Span) -> Option<Span> {
        let mut source = self.sources.source_of(span)?;
        while let Some(include) = source.included_at {
            source = self.sources.source_of(include)?;
        }
        self.outside.overlays.contains(&source.span).then_some(source.span)
    }

    /// Whether `span` stands for a variable or a call that sets keys. A bound value sets none.
    pub(crate) fn is_in_override(&self, span: Span) -> bool {
        self.sources.supplier(span).is_some_and(|supplier| !supplier.starts_with(super::BIND))
    }
}
