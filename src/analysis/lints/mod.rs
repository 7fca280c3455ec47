//! Warnings, one file for each. They run after a load, on its text and on the compositions that
//! it has made, so a load that asks for none pays nothing.

mod allow;
mod bare_date;
mod colon_for_equals;
mod missing_comma;
mod missing_fmt;
mod misspelt_override;
mod outer_name;
mod shell_variable;
mod windows_path;

use std::collections::HashSet;

use allow::Allowances;

use crate::arena::Id;
use crate::de::{KeyUsage, Unused};
use crate::error::{Fault, Lint, Warning};
use crate::eval::Store;
use crate::order::sort_by_rank;
use crate::source::Span;
use crate::spelling::is_text_block;
use crate::syntax::{Context, Expr, Language, Node, Use, for_each_use};

/// More would not be read, and each takes time to word.
const MOST_WARNINGS: usize = 200;

/// An expression in its file.
#[derive(Clone, Copy)]
struct Site<'a, 'src> {
    store: &'a Store<'src>,
    id: Id<Node>,
    expr: Expr,
    span: Span,
    context: Context<'a>,
}

impl<'a> Site<'a, '_> {
    fn text(&self, span: Span) -> &'a str {
        self.store.sources.text(span)
    }

    fn node(&self, id: Id<Node>) -> Node {
        self.store.tree.nodes[id]
    }

    /// What stands between the quotes, unless it is a raw string or a text block.
    fn plain_string(&self) -> Option<(&'a str, Span)> {
        let literal = self.text(self.span);
        let is_plain = matches!(self.expr, Expr::String(_))
            && !literal.starts_with('r')
            && !is_text_block(literal);
        let inside = is_plain.then(|| self.span.part(1..literal.len() - 1))?;
        Some((self.text(inside), inside))
    }
}

#[derive(Default)]
struct Found(Vec<(Lint, Fault)>);

impl Found {
    fn add(&mut self, lint: Lint, faults: impl IntoIterator<Item = Fault>) {
        // Some may turn out to be allowed.
        let room = (100 * MOST_WARNINGS).saturating_sub(self.0.len());
        self.0.extend(faults.into_iter().take(room).map(|fault| (lint, fault)));
    }
}

/// In the order of their places. `usage` says which keys a struct has asked for.
pub(crate) fn warnings(store: &mut Store<'_>, usage: Option<&KeyUsage>) -> Vec<Warning> {
    let (mut found, mut templates) = (Found::default(), missing_fmt::Templates::default());
    let mut outsiders = outer_name::Outsiders::default();
    for file in store.files.iter().filter(|it| it.language == Language::Gcl) {
        for_each_use(&store.tree, &store.sources, file.root, &mut |used| match used {
            Use::Node(id, context) if !context.is_broken => {
                let Node { expr, span } = store.tree.nodes[id];
                let site = Site { store, id, expr, span, context };
                found.add(Lint::MissingComma, missing_comma::check(site));
                found.add(Lint::ColonForEquals, colon_for_equals::check(site));
                found.add(Lint::ShellVariable, shell_variable::check(site));
                found.add(Lint::BareDate, bare_date::check(site));
                found.add(Lint::WindowsPath, windows_path::check(site));
                templates.note(site);
            }
            Use::Name(name) if !name.context.is_broken => outsiders.note(store, &name),
            _ => {}
        });
    }
    found.add(Lint::MissingFmt, templates.never_filled(store));
    let compositions = store.compositions();
    found.add(Lint::OuterName, outsiders.check(store, &compositions));
    found.add(Lint::MisspeltOverride, misspelt_override::check(store, &compositions, usage));

    let (mut allowances, mut seen) = (Allowances::default(), HashSet::new());
    sort_by_rank(&mut found.0, |(_, fault)| fault.span.map_or(0, Span::rank));
    found.0.retain(|(lint, fault)| {
        seen.insert((*lint, fault.span)) && !allowances.allows(store, *lint, fault.span)
    });
    found
        .0
        .into_iter()
        .take(MOST_WARNINGS)
        .map(|(lint, fault)| worded(store, lint, fault))
        .collect()
}

fn worded(store: &mut Store<'_>, lint: Lint, fault: Fault) -> Warning {
    let file = fault
        .span
        .and_then(|span| Some((store.files.iter().find(|it| it.span.contains(span))?, span)));
    let path = file.map(|(file, span)| store.tree.path_to(file.root, span.start(), &store.sources));
    Warning::new(lint, store.error(fault, path.unwrap_or_default()))
}

/// Without those that are allowed, or that one of `known` is about.
pub(crate) fn unused_keys(
    store: &mut Store<'_>,
    unused: &[Unused],
    known: &[Warning],
) -> Vec<Warning> {
    let (mut allowances, mut found) = (Allowances::default(), Vec::new());
    for unused in unused {
        let is_known = |it: &Warning| {
            it.as_error().lint() == Some(Lint::MisspeltOverride)
                && it.location() == unused.location()
        };
        if found.len() >= MOST_WARNINGS
            || known.iter().any(is_known)
            || allowances.allows(store, Lint::UnusedKey, Some(unused.key))
        {
            continue;
        }
        let fault = Fault::data(unused.key, "unused key")
            .label("neither the application nor an expression reads this")
            .suggest(unused.key, unused.suggestion())
            .maybe_help(unused.suggestion().is_none().then_some("remove it, or mark it `private`"));
        found.push(Warning::new(Lint::UnusedKey, store.error(fault, unused.path().into())));
    }
    found
}
