//! Problems as the protocol has them.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use gen_lsp_types::{Code, Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, Message};

use super::checks::Checks;
use super::client::{Capability, Client};
use super::documents::Documents;
use super::locator::Locator;
use super::uri::NOWHERE;
use crate::check::Buffers;
use crate::error::code;
use crate::ide::{FileRange, Problem};
use crate::{ErrorKind, Location};

/// Where a problem shows in one file, and the other places that it points to, with their labels.
struct Placement {
    range: Range<usize>,
    related: Vec<(FileRange, String)>,
}

/// The file whose diagnostics are being made.
struct ShownFile<'a> {
    identity: &'a Path,
    /// Whether each path leads to it, since finding that out asks the file system.
    is_reached_by: HashMap<PathBuf, bool>,
}

impl ShownFile<'_> {
    fn holds(&mut self, at: &FileRange) -> bool {
        let entry = self.is_reached_by.entry(at.file.clone());
        *entry.or_insert_with_key(|path| Buffers::identity(path) == self.identity)
    }

    /// `None` if the problem, which the check of `root` has found, does not show in this file.
    fn place(&mut self, problem: &Problem, root: &Path) -> Option<Placement> {
        let own = problem.error.location().and_then(file_range);
        let mut related = Vec::new();
        for (location, label) in problem.error.related() {
            related.extend(file_range(location).map(|at| (at, label.clone())));
        }
        if let Some(own) = &own
            && self.holds(own)
        {
            return Some(Placement { range: own.range.clone(), related });
        }
        // An error in another file also shows where this one leads to it. A warning does not, unless
        // it has no place at all.
        if root != self.identity || (problem.error.lint().is_some() && own.is_some()) {
            return None;
        }
        let range = match related.iter().find(|(at, _)| self.holds(at)) {
            Some((at, _)) => at.range.clone(),
            None => problem.reached_from.clone().unwrap_or(0..0),
        };
        if let Some(own) = own {
            related.insert(0, (own, "the error is here".into()));
        }
        Some(Placement { range, related })
    }
}

fn file_range(location: &Location) -> Option<FileRange> {
    Some(FileRange { file: location.file()?.into(), range: location.span() })
}

/// What all checks have found in one file.
pub(super) fn of_file<'a>(
    documents: &Documents,
    checks: &'a Checks,
    client: &Client,
    file: &Path,
) -> Vec<(&'a Problem, Diagnostic)> {
    let mut locator = documents.locator();
    let mut shown = ShownFile { identity: file, is_reached_by: HashMap::new() };
    let mut seen = HashSet::new();
    let mut found = Vec::new();
    let mut roots = Vec::from_iter(checks.current());
    // A closed file's problems show only in itself. What the file's own check finds comes first,
    // so that it is not put down to another.
    roots.retain(|&(root, _)| root == file || documents.open.contains_key(root));
    roots.sort_by_key(|&(root, _)| root != file);
    for (root, findings) in roots {
        for problem in &findings.problems {
            let Some(Placement { range, related }) = shown.place(problem, root) else { continue };
            if !seen.insert((range.clone(), problem.error.full_message())) {
                continue;
            }
            let mut diagnostic = diagnostic(problem, message(problem, root, file));
            diagnostic.range = locator.location(FileRange { file: file.into(), range }).range;
            if client.can(Capability::RelatedPlaces) && !related.is_empty() {
                diagnostic.related_information = Some(related_information(related, &mut locator));
            }
            found.push((problem, diagnostic));
        }
    }
    found
}

/// For a problem that the check of `root` has found, and that shows in `file`.
fn message(problem: &Problem, root: &Path, file: &Path) -> String {
    let error = &problem.error;
    let mut lines = vec![error.headline()];
    lines.extend(error.notes().iter().map(|note| format!("note: {note}")));
    if root != file && !root.starts_with(NOWHERE) {
        let name = root.file_name().unwrap_or_default().to_string_lossy();
        lines.push(format!("note: this is how {} uses the file", code(&name)));
    }
    if problem.is_over_budget() {
        lines.push("note: the editor gives up early; `gcl check` has the real limits".into());
    } else {
        lines.extend(error.help().iter().map(|help| format!("help: {help}")));
    }
    let message = lines.join("\n");
    let made_up_folder = format!("`{NOWHERE}{MAIN_SEPARATOR}");
    if error.kind() == ErrorKind::Io && message.contains(&made_up_folder) {
        let headline = error.headline().replace(&made_up_folder, "`");
        return format!(
            "{headline}\nnote: this document is no file, so it has no folder to look in\n\
             help: save it beside the file that it needs"
        );
    }
    message
}

/// Without its places.
fn diagnostic(problem: &Problem, message: String) -> Diagnostic {
    let error = &problem.error;
    let is_warning = error.lint().is_some() || problem.is_over_budget();
    let severity = if is_warning { DiagnosticSeverity::Warning } else { DiagnosticSeverity::Error };
    Diagnostic {
        severity: Some(severity),
        code: Some(Code::String(error.kind_name())),
        source: Some("gcl".into()),
        message: Message::String(message),
        ..Diagnostic::default()
    }
}

fn related_information(
    related: Vec<(FileRange, String)>,
    locator: &mut Locator<'_>,
) -> Vec<DiagnosticRelatedInformation> {
    let information =
        |(at, message)| DiagnosticRelatedInformation { location: locator.location(at), message };
    related.into_iter().map(information).collect()
}
