//! All that a parse gives, as text, so that tests and the fuzzer can compare two parses.

use std::fmt::Write as _;

use super::build::PieceSize;
use super::{Input, Language, Tree};
use crate::error::Fault;
use crate::limits::Limits;
use crate::source::Sources;

/// The tree and the errors of `text`, when pest is given `piece_size` bytes at a time.
pub fn dump_parse(text: &str, piece_size: usize) -> String {
    let mut tree = Tree::default();
    let mut sources = Sources::new(text);
    let input =
        Input { language: Language::Gcl, text, span: sources.borrowed_input().1, damage: &[] };
    let size = PieceSize(piece_size);
    let parsed = match tree.parse_in_pieces(input, &mut sources, &Limits::new(), size) {
        Ok(parsed) => parsed,
        Err(fault) => return dump_fault(fault, &sources),
    };
    let mut dump = format!("root {:?}\nskipped {:?}\n", parsed.root, parsed.skipped);
    for fault in parsed.mistakes {
        dump.push_str(&dump_fault(fault, &sources));
    }
    let Tree { nodes, elements, links, members, literals, references, .. } = &tree;
    _ = writeln!(dump, "{nodes:?}\n{elements:?}\n{links:?}\n{members:?}\n{literals:?}");
    let Tree { steps, clauses, computed, assertions, .. } = &tree;
    _ = writeln!(dump, "{references:?}\n{steps:?}\n{clauses:?}\n{computed:?}\n{assertions:?}");
    dump
}

fn dump_fault(fault: Fault, sources: &Sources<'_>) -> String {
    let error = fault.into_error(sources, String::new());
    format!("{error}\n{:?}\n{:?}\n{:?}\n", error.location(), error.related(), error.help())
}
