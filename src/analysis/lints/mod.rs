//! Warnings, one file for each. They run after a load, on its text and on the compositions that
//! it has made, so a load that asks for none pays nothing.
//!
//! A lint that reaches a limit warns of that, at the place that it could not judge. It never
//! stays silent.

mod allow;
mod bare_date;
mod call_takes_operator;
mod colon_for_equals;
mod colon_in_key;
mod dashed_list;
mod findings;
mod impossible_comparison;
mod key_paths;
mod leading_zero;
mod lost_keys;
mod missing_comma;
mod missing_fmt;
mod misspelt_override;
mod outer_name;
mod private_clash;
mod replaced_tuple;
mod shell_variable;
mod similar_names;
mod typos;
mod unapplied_default;
mod unfilled_text;
mod unused_key;
mod unused_override;
mod windows_path;

use findings::Findings;
use impossible_comparison::Comparisons;
use missing_fmt::TemplateStrings;
use outer_name::OuterNames;
pub(crate) use unused_key::unused_keys;

use crate::arena::{Id, Run};
use crate::collections::LeanSet;
use crate::de::KeyUsage;
use crate::error::{Error, Fault, Limit, Lint, Warning};
use crate::eval::Store;
use crate::source::Span;
use crate::spelling::is_text_block;
use crate::syntax::{Context, Expr, Language, Member, Node, Use, for_each_use};

/// The expression that a lint looks at, with what stands around it.
#[derive(Clone, Copy)]
struct LintContext<'a, 'src> {
    store: &'a Store<'src>,
    id: Id<Node>,
    expr: Expr,
    span: Span,
    around: Context<'a>,
}

impl<'a> LintContext<'a, '_> {
    fn text(&self, span: Span) -> &'a str {
        self.store.sources.text(span)
    }

    fn node(&self, id: Id<Node>) -> Node {
        self.store.tree.nodes[id]
    }

    /// The members, if this is a tuple. Of a dotted key it gives the last step, which has the value.
    fn members(&self) -> impl Iterator<Item = Member> {
        let tree = &self.store.tree;
        let members = match self.expr {
            Expr::Tuple(literal) => tree.literals[literal].members,
            _ => Run::EMPTY,
        };
        members.ids().map(|id| tree.members[tree.leaf(id)])
    }

    /// What stands between the quotes, if this is a string, and neither raw nor a text block.
    fn plain_string(&self) -> Option<(&'a str, Span)> {
        let literal = self.text(self.span);
        let is_string = matches!(self.expr, Expr::String(_));
        if !is_string || literal.starts_with('r') || is_text_block(literal) {
            return None;
        }
        let inside = self.span.part(1..literal.len() - 1);
        Some((self.text(inside), inside))
    }
}

/// Those that are not allowed, in the order of their places, once all the data has been read.
/// `usage` says which keys a struct has asked for.
pub(crate) fn warnings(store: &mut Store<'_>, usage: Option<&KeyUsage>) -> Vec<Warning> {
    let mut findings = Findings::default();
    // First, since a key that another lint evaluates would count as read.
    unused_override::check(store, &mut findings);
    with_other_warnings(store, usage, findings)
}

/// For a load that has failed or is lazy. It cannot tell that nothing reads a key.
pub(crate) fn warnings_so_far(store: &mut Store<'_>, usage: Option<&KeyUsage>) -> Vec<Warning> {
    with_other_warnings(store, usage, Findings::default())
}

fn with_other_warnings(
    store: &mut Store<'_>,
    usage: Option<&KeyUsage>,
    mut findings: Findings,
) -> Vec<Warning> {
    let mut templates = TemplateStrings::default();
    let mut outer_names = OuterNames::default();
    let mut comparisons = Comparisons::default();
    let mut gcl_files = LeanSet::new();
    for file in store.files.iter().filter(|file| file.language == Language::Gcl) {
        gcl_files.extend(store.sources.source_of(file.span).map(|source| source.span));
        for_each_use(&store.tree, &store.sources, file.root, &mut |used| match used {
            Use::Node(id, around) if !around.is_broken => {
                let Node { expr, span } = store.tree.nodes[id];
                let cx = LintContext { store, id, expr, span, around };
                findings.add(store, Lint::MissingComma, missing_comma::check(cx));
                findings.add(store, Lint::ColonForEquals, colon_for_equals::check(cx));
                findings.add(store, Lint::ColonInKey, colon_in_key::check(cx));
                findings.add(store, Lint::ShellVariable, shell_variable::check(cx));
                findings.add(store, Lint::BareDate, bare_date::check(cx));
                findings.add(store, Lint::WindowsPath, windows_path::check(cx));
                findings.add(store, Lint::LeadingZero, leading_zero::check(cx));
                findings.add(store, Lint::DashedList, dashed_list::check(cx));
                findings.add(store, Lint::CallTakesOperator, call_takes_operator::check(cx));
                findings.add(store, Lint::UnfilledText, unfilled_text::check_doubled_braces(cx));
                comparisons.record(cx);
                templates.record(cx);
            }
            Use::Name(name) if !name.context.is_broken => outer_names.record(store, &name),
            _ => {}
        });
    }
    findings.add(store, Lint::MissingFmt, templates.unfilled_strings(store));
    findings.add(store, Lint::UnfilledText, templates.unfilled_blocks(store));
    let faults = private_clash::check(store);
    findings.add(store, Lint::PrivateClash, faults);

    // Each of the rest gets all the steps, however many the load has taken.
    let compositions = store.compositions();
    store.budget.renew();
    let faults = comparisons.check(store);
    findings.add(store, Lint::ImpossibleComparison, faults);
    store.budget.renew();
    let replaced = replaced_tuple::check(store, &compositions, &gcl_files);
    findings.add(store, Lint::ReplacedTuple, replaced.faults);
    store.budget.renew();
    let faults = unapplied_default::check(store, &gcl_files, replaced.origins);
    findings.add(store, Lint::UnappliedDefault, faults);

    // Only these two may evaluate keys.
    store.budget.renew();
    let faults = outer_names.check(store, &compositions);
    findings.add(store, Lint::OuterName, faults);
    store.budget.renew();
    let faults = misspelt_override::check(store, &compositions, usage);
    findings.add(store, Lint::MisspeltOverride, faults);

    findings.into_warnings(store)
}

/// Words what a check outside this folder has found, but for what a comment allows.
pub(crate) fn as_warnings(store: &mut Store<'_>, found: Vec<(Lint, Fault)>) -> Vec<Error> {
    let mut findings = Findings::default();
    for (lint, fault) in found {
        findings.add(store, lint, [fault]);
    }
    findings.into_warnings(store).iter().map(|warning| warning.as_error().clone()).collect()
}

/// The warning of a lint that has reached `limit` in judging the text at `at`.
fn undecided(store: &Store<'_>, at: Span, question: &str, limit: Limit) -> Fault {
    let mut fault = store.budget.limits.exceeded(limit).at(at);
    fault.message = format!("cannot tell whether {question}: {}", fault.message);
    fault
}
