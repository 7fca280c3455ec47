//! `# gcl: allow(name)`, which holds for the member that it stands on or above.

use std::collections::HashMap;
use std::ops::Range;

use crate::error::Lint;
use crate::eval::Store;
use crate::source::Span;
use crate::syntax::{Block, Kind, Part, View};

/// By file: the text that each comment covers, and its names.
#[derive(Default)]
pub(super) struct Allowances(HashMap<Span, Vec<(Range<usize>, String)>>);

impl Allowances {
    pub(super) fn allows(&mut self, store: &Store<'_>, lint: Lint, at: Option<Span>) -> bool {
        let Some((file, at)) = at.and_then(|at| Some((store.sources.source_of(at)?.span, at)))
        else {
            return false;
        };
        let all = self.0.entry(file).or_insert_with(|| {
            let text = Some(store.sources.text(file)).filter(|text| text.contains("allow("));
            let view = text.and_then(|text| View::new(text, &store.budget.limits).ok());
            view.map(|view| {
                view.blocks[view.blocks.all()].iter().flat_map(|it| in_block(&view, it)).collect()
            })
            .unwrap_or_default()
        });
        let offset = at.start() - file.start();
        all.iter()
            .any(|(range, name)| name == lint.name() && (range.start..=range.end).contains(&offset))
    }
}

fn in_block(view: &View<'_>, block: &Block) -> Vec<(Range<usize>, String)> {
    let mut found = Vec::new();
    for entry in &block.entries {
        let inside = entry.parts.iter().filter_map(|part| match *part {
            Part::Lexeme(lexeme) => {
                Some(lexeme).filter(|&it| view.lexemes[it].kind == Kind::Comment)
            }
            Part::Block(inner) => view.blocks[inner].heading,
        });
        for comment in entry.above.iter().copied().chain(inside).chain(entry.beside) {
            // Several members may share the line that it stands on.
            let line = crate::source::line_around(view.text, view.lexemes[comment].range.start);
            let covered = line.start.min(entry.range.start)..entry.range.end;
            found.extend(
                names(view.text_of(comment)).map(|name| (covered.clone(), name.to_owned())),
            );
        }
    }
    found
}

fn names(comment: &str) -> impl Iterator<Item = &str> {
    let request =
        comment.split_once("gcl:").and_then(|(_, it)| it.trim_start().strip_prefix("allow("));
    request
        .and_then(|it| it.split_once(')'))
        .into_iter()
        .flat_map(|(list, _)| list.split(',').map(str::trim))
}
