//! Refuses a change in which it is unclear which element is which, if that makes a difference.

use super::translate::Place;
use crate::edit::compare::Doubt;
use crate::edit::trial::Trial;
use crate::edit::{Action, Edit};
use crate::error::Fault;
use crate::source::Span;
use crate::syntax::{Kind, Lexer, PathStep};
use crate::{Result, Value, stack};

const UNSEEN_KEYS: &str = "cannot tell what has become of this element, which has keys that the \
    type does not write";
const COMMENTED: &str = "cannot tell what has become of the element that this comment is about";
const HELP: &str = "make one change to it in each update, or name it in `set` or `remove`";

/// The elements and entries that are in doubt, by their paths in the file.
#[derive(Default)]
pub(super) struct Doubts {
    /// The first with data that could be lost, or end up in another element.
    with_unseen_keys: Option<Vec<PathStep>>,
    /// Those that must not have comments.
    uncommented: Vec<Edit>,
}

impl Doubts {
    /// `place_of` takes a position in the old value.
    pub(super) fn add<'a>(
        &mut self,
        doubts: &[Doubt],
        place_of: impl Fn(usize) -> Option<Place<'a>>,
    ) {
        for doubt in doubts {
            let positions = match doubt {
                Doubt::Twins(all) => &all[..],
                Doubt::Likely(one) | Doubt::Unknown(one) => std::slice::from_ref(one),
            };
            let places: Vec<_> = positions.iter().filter_map(|&it| place_of(it)).collect();
            let Some(first) = places.first() else { continue };
            let makes_difference = match doubt {
                Doubt::Twins(_) => places.iter().any(|it| it.raw != first.raw),
                _ => first.raw.is_some_and(|raw| has_unseen_keys(raw, first.current)),
            };
            if makes_difference {
                self.with_unseen_keys.get_or_insert_with(|| first.path.clone());
            }
            if !matches!(doubt, Doubt::Likely(_)) {
                let removal = |place: Place<'_>| Edit { path: place.path, action: Action::Remove };
                self.uncommented.extend(places.into_iter().map(removal));
            }
        }
    }

    pub(super) fn require_harmless(&self, file: &mut Trial) -> Result<()> {
        if let Some(path) = &self.with_unseen_keys {
            return Err(file.error_at(path, UNSEEN_KEYS).with_help(HELP));
        }
        require_no_comments(file, &self.uncommented, COMMENTED, HELP)
    }
}

/// Fails at the first comment that the removals would take with them.
pub(super) fn require_no_comments(
    file: &mut Trial,
    removals: &[Edit],
    message: &'static str,
    help: &'static str,
) -> Result<()> {
    if removals.is_empty() {
        return Ok(());
    }
    for splice in file.splices_for(removals)? {
        let start = splice.range.start;
        let mut lexemes = Lexer::new(&file.draft.text()[splice.range], 0);
        if let Some(comment) = lexemes.find(|it| it.kind == Kind::Comment) {
            let at = Span::new(start + comment.range.start, start + comment.range.end);
            return Err(file.draft.error(Fault::data(at, message).help(help), ""));
        }
    }
    Ok(())
}

pub(super) fn has_unseen_keys(raw: &Value, typed: Option<&Value>) -> bool {
    stack::descend(|| match (raw, typed) {
        (_, None) => true,
        (Value::Tuple(raw), Some(typed)) => {
            raw.iter().any(|(key, value)| has_unseen_keys(value, typed.get(key)))
        }
        (Value::List(raw), Some(Value::List(typed))) => {
            raw.iter().zip(typed).any(|(raw, typed)| has_unseen_keys(raw, Some(typed)))
        }
        _ => false,
    })
}
