//! Proposes fixes, the likeliest first.
//!
//! That a text loads does not show that it is what was meant. So no generator makes free edits, and
//! none drops a name or a value: each undoes one kind of slip that people make.

mod blocks;
mod habits;
mod pattern;
mod qualify;
mod regroup;
mod respell;
mod scope;
mod separators;
mod template;
mod text;

use super::site::Site;
use crate::error::{Error, ErrorKind, Fix, Symptom};
use crate::eval::Store;
use crate::syntax::Lexer;

/// Of one group.
const MOST_PROPOSED: usize = 10;

/// Fixes of one kind. The first group with a fix that passes is the only one that is shown.
pub(super) struct Group {
    pub(super) likelihood: Likelihood,
    pub(super) fixes: Vec<Fix>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Likelihood {
    /// The text has the very form that another language has.
    KnownHabit,
    Plausible,
    /// It loads almost always, as quotes around an unknown word do.
    LastResort,
}

pub(super) fn propose(site: &Site<'_>) -> Vec<Group> {
    use Likelihood::{KnownHabit, LastResort, Plausible};
    let (respelt, other_attached): (Vec<_>, Vec<_>) =
        attached_fixes(site.store, site.problem).into_iter().partition(|fix| fix.meant.is_some());
    let mut groups = Vec::new();
    let mut add = |likelihood, mut fixes: Vec<Fix>| {
        fixes.truncate(MOST_PROPOSED);
        if !fixes.is_empty() {
            groups.push(Group { likelihood, fixes });
        }
    };
    add(KnownHabit, respell::joined_words(site));
    // The place of such a problem is a whole tuple or a declaration, and the slip is elsewhere.
    if site.problem.symptom() == Symptom::NoValue {
        add(Plausible, with_first(respell::declaration(site, &respelt), respelt));
        add(Plausible, other_attached);
        add(KnownHabit, habits::declarations(site));
        return groups;
    }
    let name = scope::NameInScope::at_problem(site);
    let mut respelt = respelt;
    respelt.extend(respell::names(site, name.as_ref()));
    let declaration = respell::declaration(site, &respelt);
    add(KnownHabit, blocks::propose(site));
    add(KnownHabit, text::comment_on_its_own(site));
    add(Plausible, text::quotes(site));
    add(Plausible, regroup::arguments_after_comma(site));
    add(KnownHabit, Vec::from_iter(separators::propose(site)));
    add(KnownHabit, habits::propose(site));
    if site.problem.kind() == ErrorKind::Syntax {
        add(Plausible, respell::keywords(site));
        add(Plausible, regroup::propose(site));
    }
    // A key of another layer has the name, so that much is spelt right.
    if !site.problem.related().is_empty() {
        add(Plausible, Vec::from_iter(declaration.clone()));
    }
    add(Plausible, other_attached);
    add(Plausible, qualify::propose(site, name.as_ref()));
    add(Plausible, with_first(declaration, respelt));
    add(Plausible, respell::file_name(site));
    if site.problem.kind() != ErrorKind::Syntax {
        add(Plausible, respell::keywords(site));
        add(Plausible, regroup::propose(site));
    }
    add(Plausible, Vec::from_iter(template::braces(site)));
    add(LastResort, Vec::from_iter(text::inner_quotes(site)));
    add(LastResort, habits::last_resorts(site));
    add(LastResort, text::comment_after_value(site));
    add(LastResort, text::unquoted(site));
    groups
}

fn with_first(first: Option<Fix>, mut fixes: Vec<Fix>) -> Vec<Fix> {
    if let Some(first) = first {
        fixes.insert(0, first);
    }
    fixes
}

/// The fixes that came with the problem, from the code that found it.
pub(super) fn attached(store: &Store<'_>, problem: &Error) -> Vec<Group> {
    let fixes = attached_fixes(store, problem);
    if fixes.is_empty() {
        return Vec::new();
    }
    vec![Group { likelihood: Likelihood::Plausible, fixes }]
}

fn attached_fixes(store: &Store<'_>, problem: &Error) -> Vec<Fix> {
    let mut fixes = problem.proposals().to_vec();
    fixes.retain(|fix| fix.meant.is_none() || replaces_one_token(store, fix));
    fixes
}

/// A misspelt string may have been computed, and then a new spelling would drop the expression.
fn replaces_one_token(store: &Store<'_>, fix: &Fix) -> bool {
    let Some(source) = store.sources.file_named(fix.file.as_deref()) else { return false };
    let text = store.sources.text(source.span);
    let old = fix.edits.first().and_then(|edit| text.get(edit.range.clone()));
    old.is_some_and(|old| Lexer::new(old, 0).nth(1).is_none())
}
