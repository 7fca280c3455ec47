//! The doc comments of a load's files, which the tree does not keep.

use crate::collections::LeanMap;
use crate::eval::Store;
use crate::source::Span;
use crate::syntax::View;

/// The lines of each member's doc comment, by the offset of its key in its file.
type FileComments = LeanMap<usize, Vec<String>>;

/// Each file is parsed for its comments once, when it is first asked about.
#[derive(Default)]
pub(crate) struct DocComments {
    by_file: LeanMap<Span, FileComments>,
}

impl DocComments {
    /// The lines of the doc comment of the member with this key.
    pub(crate) fn of(&mut self, store: &Store<'_>, key: Span) -> &[String] {
        let Some(source) = store.sources.source_of(key) else { return &[] };
        let file = source.span;
        let comments = self.by_file.get_or_insert_with(file, || read_comments(store, file));
        comments.get(&(key.start() - file.start())).map_or(&[], Vec::as_slice)
    }
}

fn read_comments(store: &Store<'_>, file: Span) -> FileComments {
    let text = store.sources.text(file);
    let mut comments = FileComments::new();
    if text.contains("#.")
        && let Ok(view) = View::new(text, &store.budget.limits)
    {
        for member in &view.tree.members[view.tree.members.all()] {
            let offset = member.key.start();
            comments.insert(offset, view.doc_lines(offset).into_iter().map(String::from).collect());
        }
    }
    comments
}
