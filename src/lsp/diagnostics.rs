//! Problems as the protocol has them.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use gen_lsp_types::{
    Code, Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, Message,
    PublishDiagnosticsParams,
};

use super::client::{Ability, Client};
use super::documents::{Document, Documents, Locator};
use crate::Location;
use crate::check::Buffers;
use crate::ide::{Place, Problem};

fn place(location: &Location) -> Option<Place> {
    Some(Place { file: location.file()?.into(), range: location.span() })
}

/// The files that a document's problems show in, by their identities.
pub(super) fn files_of(document: &Document) -> HashSet<PathBuf> {
    let files: HashSet<&Path> =
        document.problems.iter().filter_map(|it| it.error.location()?.file()).collect();
    files.into_iter().chain([&*document.path]).map(Buffers::identity).collect()
}

/// What the checks of all open documents have found in one file.
pub(super) fn of_file<'a>(
    documents: &'a Documents,
    client: &Client,
    file: &Path,
) -> Vec<(&'a Problem, Diagnostic)> {
    let (mut locator, mut found, mut seen) = (documents.locator(), Vec::new(), HashSet::new());
    let mut identities: HashMap<PathBuf, bool> = HashMap::new();
    let mut is_here = |it: &Place| {
        *identities.entry(it.file.clone()).or_insert_with_key(|it| Buffers::identity(it) == file)
    };
    // The places in a stale check are those of another text.
    for (root, document) in
        documents.open.iter().filter(|(root, _)| !documents.stale.contains(root))
    {
        for problem in &document.problems {
            let own = problem.error.location().and_then(place);
            let mut related: Vec<_> = problem
                .error
                .related()
                .iter()
                .filter_map(|(at, label)| Some((place(at)?, label.clone())))
                .collect();
            let range = match own {
                Some(own) if is_here(&own) => own.range,
                // An error in another file also shows where this one leads to it.
                _ if root == file && problem.error.lint().is_none() => {
                    let nearest =
                        related.iter().find(|(it, _)| is_here(it)).map(|(it, _)| it.range.clone());
                    related.splice(..0, own.map(|it| (it, "the error is here".into())));
                    nearest.or(problem.reached_from.clone()).unwrap_or(0..0)
                }
                _ => continue,
            };
            if seen.insert((range.clone(), problem.error.message())) {
                let range = locator.file(file).1.range(range);
                found.push((
                    problem,
                    Diagnostic { range, ..diagnostic(problem, related, client, &mut locator) },
                ));
            }
        }
    }
    found
}

fn diagnostic(
    problem: &Problem,
    related: Vec<(Place, String)>,
    client: &Client,
    locator: &mut Locator<'_>,
) -> Diagnostic {
    let error = &problem.error;
    let mut lines = vec![error.headline()];
    lines.extend(error.notes().iter().map(|it| format!("note: {it}")));
    match problem.is_over_budget() {
        true => {
            lines.push("note: the editor gives up early; `gcl check` has the real limits".into())
        }
        false => lines.extend(error.help().iter().map(|it| format!("help: {it}"))),
    }
    let is_warning = error.lint().is_some() || problem.is_over_budget();
    let information = |(place, message)| DiagnosticRelatedInformation {
        location: locator.location(place),
        message,
    };
    Diagnostic {
        severity: Some(if is_warning {
            DiagnosticSeverity::Warning
        } else {
            DiagnosticSeverity::Error
        }),
        code: Some(Code::String(error.kind_name())),
        source: Some("gcl".into()),
        message: Message::String(lines.join("\n")),
        related_information: (client.can(Ability::RelatedPlaces) && !related.is_empty())
            .then(|| related.into_iter().map(information).collect()),
        ..Diagnostic::default()
    }
}

pub(super) fn publication(
    documents: &Documents,
    client: &Client,
    file: &Path,
) -> PublishDiagnosticsParams {
    PublishDiagnosticsParams {
        uri: documents.locator().file(file).0,
        version: documents.open.get(file).map(|it| it.version),
        diagnostics: of_file(documents, client, file).into_iter().map(|(_, it)| it).collect(),
    }
}
