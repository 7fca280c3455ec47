//! The comments of a load's files, which the tree does not keep.

use std::collections::HashMap;

use crate::eval::Store;
use crate::source::Span;
use crate::syntax::View;

/// Each file is looked at once, when it is first asked about.
#[derive(Default)]
pub(crate) struct DocComments(HashMap<Span, HashMap<usize, Vec<String>>>);

impl DocComments {
    /// The lines of the doc comment of the member with this key.
    pub(crate) fn of(&mut self, store: &Store<'_>, key: Span) -> &[String] {
        let Some(file) = store.sources.source_of(key).map(|it| it.span) else { return &[] };
        let by_offset = self.0.entry(file).or_insert_with(|| {
            let text = Some(store.sources.text(file)).filter(|text| text.contains("#."));
            let view = text.and_then(|text| View::new(text, &store.budget.limits).ok());
            view.map_or_else(HashMap::new, |view| {
                let keys =
                    view.tree.members[view.tree.members.all()].iter().map(|it| it.key.start());
                keys.map(|key| (key, view.doc_lines(key).into_iter().map(String::from).collect()))
                    .collect()
            })
        });
        by_offset.get(&(key.start() - file.start())).map_or(&[], Vec::as_slice)
    }
}
