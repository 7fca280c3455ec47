//! The places where one piece of a file can end, and the next begin.

use crate::syntax::Rule;
use crate::syntax::grammar::Event;

/// What a whole file is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum FileForm {
    /// A tuple without braces.
    Members,
    Expression,
}

impl FileForm {
    /// `first` is the first rule in the file.
    pub(super) fn of(first: Option<Rule>) -> Self {
        match first {
            Some(Rule::stray | Rule::unexpected | Rule::EOI) => Self::Members,
            Some(rule) if starts_member(rule) => Self::Members,
            _ => Self::Expression,
        }
    }
}

/// The start of a member or an element, with nothing around it but tuples, lists and arguments.
///
/// There the parser knows nothing but which brackets are open, so a few bytes can put it in the
/// same state again.
pub(super) struct Seam {
    /// Of the event that starts the member or the element.
    pub(super) index: usize,
    /// The rules around it, from the file inwards.
    around: Vec<Rule>,
}

impl Seam {
    /// A text that opens the same brackets, such as `k={k=[`.
    pub(super) fn opening(&self, form: FileForm) -> String {
        if self.around.len() == 1 {
            // Without a member before it, a `[` would make the file one expression.
            return "k;".into();
        }
        let mut text = String::new();
        for pair in self.around.windows(2) {
            let (outer, inner) = (pair[0], pair[1]);
            if outer == Rule::tuple || outer == Rule::file && form == FileForm::Members {
                text.push_str("k=");
            }
            text.push_str(match inner {
                Rule::tuple => "{",
                Rule::list => "[",
                _ => "0(",
            });
        }
        text
    }
}

/// Walks the seams of a piece from its end. The piece's own start does not count.
pub(super) struct Seams<'a> {
    events: &'a [Event],
    /// The whole file.
    text: &'a str,
    /// Seams from this offset on are passed over.
    end: usize,
    index: usize,
    around: Vec<Rule>,
    /// How many rules of `around` are such that [`Seam::opening`] cannot open them.
    obstacles: usize,
}

impl<'a> Seams<'a> {
    pub(super) fn before(end: usize, events: &'a [Event], text: &'a str) -> Self {
        Self { events, text, end, index: events.len(), around: Vec::new(), obstacles: 0 }
    }

    /// Moves to the seam before, and returns the index of its event.
    pub(super) fn previous(&mut self) -> Option<usize> {
        while self.index > 1 {
            self.index -= 1;
            let Event { rule, is_start, offset } = self.events[self.index];
            let is_obstacle =
                !matches!(rule, Rule::file | Rule::tuple | Rule::list | Rule::arguments);
            if !is_start {
                self.around.push(rule);
                self.obstacles += usize::from(is_obstacle);
                continue;
            }
            self.around.pop();
            self.obstacles -= usize::from(is_obstacle);
            if self.obstacles == 0 && (offset as usize) < self.end && self.is_at_entry() {
                return Some(self.index);
            }
        }
        None
    }

    /// The seam that [`previous`](Self::previous) found last.
    pub(super) fn into_seam(self) -> Seam {
        Seam { index: self.index, around: self.around }
    }

    fn is_at_entry(&self) -> bool {
        let (before, event) = (self.events[self.index - 1], self.events[self.index]);
        match self.around.last() {
            // A comma leaves no event, so look for it right after the element before.
            Some(Rule::list | Rule::arguments) => {
                let between = &self.text[before.offset as usize..event.offset as usize];
                !before.is_start && between.starts_with(',')
            }
            _ => starts_member(event.rule),
        }
    }
}

fn starts_member(rule: Rule) -> bool {
    matches!(rule, Rule::key | Rule::inherit | Rule::assertion | Rule::computed)
}
