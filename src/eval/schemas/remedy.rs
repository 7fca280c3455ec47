//! Fixes for a value that is right but for its quotes or brackets.

use crate::error::Fault;
use crate::eval::{Item, Store};

/// What would give a value the type that a schema, or the caller's type, asks for.
#[derive(Clone, Copy)]
pub(crate) enum Remedy {
    AddQuotes,
    RemoveQuotes,
    MakeList,
}

impl Store<'_> {
    /// It adds nothing for a value that is not written out in a file.
    pub(crate) fn with_remedy(&self, fault: Fault, item: Item, remedy: Option<Remedy>) -> Fault {
        let at = item.origin;
        let Some(remedy) = remedy.filter(|_| self.sources.location(at).is_some()) else {
            return fault;
        };
        let written = self.sources.text(at);
        let content =
            item.val.as_text().filter(|&text| text.len() + 2 == at.len() && at.contains(text));
        let content = content.map(|text| self.sources.text(text));
        let around = |open: &str, close: &str| {
            vec![(at.part(0..0), open.into()), (at.part(at.len()..at.len()), close.into())]
        };
        match (remedy, content) {
            (Remedy::AddQuotes, _) if is_literal(written) => {
                fault.help("put it in quotes").fix_with_edits("Put it in quotes", around("'", "'"))
            }
            (Remedy::RemoveQuotes, Some(content)) => {
                fault.help("remove the quotes").fix(at, "Remove the quotes", content)
            }
            (Remedy::MakeList, _) => {
                let fault = fault.help("a list goes in `[…]`, even with one element");
                // `'a, b'` may be one element or two.
                if content.is_some_and(|it| it.contains(',')) {
                    return fault;
                }
                fault.fix_with_edits("Put it in `[…]`, even as the only element", around("[", "]"))
            }
            _ => fault,
        }
    }
}

/// Whether `text` is a bool or a number as it is written, and no expression that gives one.
fn is_literal(text: &str) -> bool {
    let digits = text.trim_start_matches('-');
    let is_number = digits.starts_with(|it: char| it.is_ascii_digit())
        && digits.chars().all(|it| it.is_ascii_alphanumeric() || "._".contains(it));
    is_number || matches!(text, "true" | "false")
}
