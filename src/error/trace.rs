//! The keys that were waiting for a failed value.

use std::sync::Arc;

use crate::source::Span;

/// A key on the way to a fault.
#[derive(Clone, Copy)]
pub(crate) struct Hop {
    pub(crate) name: Span,
    pub(crate) at: Span,
}

/// A linked list. Each key on a chain remembers its own trace, so they share the inner nodes.
#[derive(Clone, Default)]
pub(crate) struct Trace(Option<Arc<TraceNode>>);

struct TraceNode {
    hop: Hop,
    length: usize,
    inner: Trace,
}

impl Trace {
    pub(crate) fn len(&self) -> usize {
        self.0.as_ref().map_or(0, |node| node.length)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub(crate) fn push(&mut self, hop: Hop) {
        let inner = std::mem::take(self);
        self.0 = Some(Arc::new(TraceNode { hop, length: inner.len() + 1, inner }));
    }

    pub(crate) fn outermost_first(&self) -> Vec<Hop> {
        let nodes = std::iter::successors(self.0.as_deref(), |node| node.inner.0.as_deref());
        nodes.map(|node| node.hop).collect()
    }
}

/// Without recursion, since a trace is as long as evaluation is deep.
impl Drop for Trace {
    fn drop(&mut self) {
        while let Some(mut node) = self.0.take().and_then(Arc::into_inner) {
            self.0 = node.inner.0.take();
        }
    }
}
