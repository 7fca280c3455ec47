//! The keys that were waiting for a failed value.

use std::sync::Arc;

use crate::source::Span;

/// A key on the way to a fault.
#[derive(Clone, Copy)]
pub(crate) struct Hop {
    pub(crate) name: Span,
    pub(crate) at: Span,
}

/// Each key remembers its own failure, so the keys of one chain share its links.
#[derive(Clone, Default)]
pub(crate) struct Trace(Option<Arc<Link>>);

struct Link {
    hop: Hop,
    length: usize,
    inner: Trace,
}

impl Trace {
    pub(crate) fn len(&self) -> usize {
        self.0.as_ref().map_or(0, |link| link.length)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub(crate) fn push(&mut self, hop: Hop) {
        let inner = std::mem::take(self);
        self.0 = Some(Arc::new(Link { hop, length: inner.len() + 1, inner }));
    }

    pub(crate) fn outermost_first(&self) -> Vec<Hop> {
        let links = std::iter::successors(self.0.as_deref(), |link| link.inner.0.as_deref());
        links.map(|link| link.hop).collect()
    }
}

/// Without recursion, since a trace is as long as evaluation is deep.
impl Drop for Trace {
    fn drop(&mut self) {
        while let Some(mut link) = self.0.take().and_then(Arc::into_inner) {
            self.0 = link.inner.0.take();
        }
    }
}
