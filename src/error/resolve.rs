//! From a [`Fault`], which has spans, to an [`Error`], which has what they stood for.

use super::excerpt::{Mark, MarkRole, excerpts};
use super::fault::FaultDetails;
use super::{Error, Fault, Hop, Trace, code};
use crate::source::{Location, Sources, Span};
use crate::spelling;

/// How many links of a long chain are shown from its start, and from its end.
const CHAIN_ENDS: usize = 3;

impl Fault {
    /// For a fault that has no place in any file.
    pub(crate) fn into_bare_error(self) -> Error {
        self.into_error(&Sources::new(""), String::new())
    }

    /// Copies out what the report needs, so that the error outlives the load.
    /// `path` is the key that was being read.
    pub(crate) fn into_error(mut self, sources: &Sources<'_>, mut path: String) -> Error {
        let cause = self.cause.take().unwrap_or_else(|| self.message.clone());
        // Another key needed the one whose schema is broken, so the path does not name that.
        if let Some(subject) = self.subject
            && !self.trace().is_empty()
        {
            self = self.reworded(|it| format!("{it} (for {})", code(sources.text(subject))));
        }
        let (mut fault, trace) = self.into_details();

        if let Some(key) = fault.failed_key {
            spelling::push_key(&mut path, sources.text(key));
        }
        if trace.is_empty() {
            path = spelling::join_paths(&path, &fault.inner_path);
        }

        let (marks, mut notes) = marks_and_notes(&fault, sources);
        notes.append(&mut fault.notes);
        notes.extend(trace_notes(&trace, fault.span, sources));
        notes.extend(include_notes(fault.span, sources));

        let mut error = Error::new(fault.kind, fault.message);
        if let Some(message) = &fault.logged {
            error = error.logged_as(&path, message);
        }
        error = error.with_path(path);
        if let Some(span) = fault.span {
            error.0.location = sources.location(span);
            error.0.supplier = sources.supplier(span).map(str::to_owned);
        }
        error.0.limit = fault.limit;
        error.0.io_kind = fault.io_kind;
        error.0.excerpts = excerpts(marks, sources);
        error.0.is_follow_on = fault.is_follow_on;
        error.0.cause = Some(cause);
        error.0.related = located(fault.related, sources);
        error.0.symptom = fault.symptom;
        error.0.is_worded_by_file = fault.worded_at.is_some();
        for proposal in fault.proposals {
            error.0.proposals.extend(proposal.into_fix(sources));
        }
        error.0.missing_keys = located(fault.missing_keys, sources);
        error.0.notes = notes;
        error.0.help = fault.help;
        error
    }
}

/// What to underline, and notes for the places that cannot be underlined.
fn marks_and_notes(fault: &FaultDetails, sources: &Sources<'_>) -> (Vec<Mark>, Vec<String>) {
    let (mut marks, mut notes) = (Vec::new(), Vec::new());
    // Underlining a file's first line would blame that line for what the file lacks.
    let is_about_file = fault.span.is_some_and(|span| is_whole_file(span, sources));
    if let Some(span) = fault.span
        && sources.supplier(span).is_none()
        && !is_about_file
    {
        marks.push(Mark { span, label: fault.label.clone(), role: MarkRole::Primary });
    }
    for (span, label) in &fault.related {
        match sources.supplier(*span) {
            None => marks.push(Mark { span: *span, label: label.clone(), role: MarkRole::Related }),
            Some(supplier) => notes.push(format!("{supplier}: {label}")),
        }
    }
    if is_about_file {
        if let Some(first) = marks.first_mut() {
            first.role = MarkRole::Primary;
        }
        notes.push("this is about the top level of the file".into());
    }
    (marks, notes)
}

fn located<T>(places: Vec<(Span, T)>, sources: &Sources<'_>) -> Vec<(Location, T)> {
    let mut located = Vec::new();
    for (span, what) in places {
        if let Some(location) = sources.location(span) {
            located.push((location, what));
        }
    }
    located
}

fn is_whole_file(span: Span, sources: &Sources<'_>) -> bool {
    let is_whole = sources.source_of(span).is_some_and(|source| source.span == span);
    is_whole
        && sources.supplier(span).is_none()
        && (span.len() == 0 || sources.text(span).contains(['\n', '\r']))
}

fn trace_notes(trace: &Trace, fault: Option<Span>, sources: &Sources<'_>) -> Vec<String> {
    let mut trace = trace.outermost_first();
    trace.reverse();
    // The member that holds the fault is on the screen already.
    if let (Some(innermost), Some(fault)) = (trace.first(), fault)
        && innermost.at.contains(fault)
    {
        trace.remove(0);
    }
    let runs: Vec<&[Hop]> = trace.chunk_by(|a, b| a.at == b.at).collect();
    shortened(&runs, |run| {
        let place = sources.describe(run[0].at).unwrap_or_default();
        let times =
            if run.len() > 1 { format!(", {} times over", run.len()) } else { String::new() };
        format!("needed by {} ({place}){times}", code(sources.text(run[0].name)))
    })
}

fn include_notes(fault: Option<Span>, sources: &Sources<'_>) -> Vec<String> {
    let mut chain = Vec::new();
    let mut inner = fault;
    while let Some(include) = inner.and_then(|span| sources.source_of(span)?.included_at) {
        chain.push(include);
        inner = Some(include);
    }
    shortened(&chain, |span| {
        format!("included from {}", sources.describe(*span).unwrap_or_default())
    })
}

/// A line for each link, but only for those at the ends of a long chain.
fn shortened<T>(chain: &[T], describe: impl Fn(&T) -> String) -> Vec<String> {
    let middle = CHAIN_ENDS..chain.len().saturating_sub(CHAIN_ENDS);
    let mut lines = Vec::new();
    for (position, link) in chain.iter().enumerate() {
        if middle.len() <= 1 || !middle.contains(&position) {
            lines.push(describe(link));
        } else if position == middle.start {
            lines.push(format!("… and {} more …", middle.len()));
        }
    }
    lines
}
