//! An error while it travels inside the crate, with spans in place of source text.

use std::any::Any;
use std::io;
use std::sync::Arc;

use super::excerpt::{Mark, Role, excerpts};
use super::{Error, ErrorKind, Fix, Hop, Limit, Trace, code, did_you_mean, redact};
use crate::source::{Location, Sources, Span};
use crate::spelling;

/// How many links of a long chain are shown from its start, and from its end.
const CHAIN_ENDS: usize = 3;

/// A copy is cheap: it shares what neither changes.
#[derive(Clone)]
pub(crate) struct Fault(Box<(Arc<Parts>, Trace)>);

#[derive(Clone)]
pub(crate) struct Parts {
    pub(crate) kind: ErrorKind,
    pub(crate) message: String,
    /// The message for logs, where the full one quotes data.
    pub(crate) logged: Option<String>,
    /// Set where the file worded the message, as with `error`: the source that it is made from.
    pub(crate) worded_at: Option<Span>,
    pub(crate) span: Option<Span>,
    /// The rest of the path, from the key being read down to the fault.
    pub(crate) inner_path: String,
    /// The key of the tuple being read whose schema is no type.
    pub(crate) failed_key: Option<Span>,
    /// For a schema error, the key that declares the schema.
    pub(crate) subject: Option<Span>,
    /// For a cycle whose members are still being collected, the cell that closes it.
    pub(crate) open_cycle: Option<usize>,
    /// What the evaluator needs to find help, which is costly and often never shown.
    pub(crate) question: Option<Arc<dyn Any + Send + Sync>>,
    pub(crate) limit: Option<Limit>,
    /// The other syntax errors of the same file.
    pub(crate) more: Vec<Fault>,
    /// Whether it only repeats that something is unknown or wrong, and is not to be shown.
    pub(crate) is_follow_on: bool,
    /// Where faults with different messages are one mistake, what they share.
    pub(crate) cause: Option<String>,
    fixes: Vec<(Span, Fix)>,
    io_kind: Option<io::ErrorKind>,
    label: String,
    related: Vec<(Span, String)>,
    notes: Vec<String>,
    help: Vec<String>,
}

impl std::ops::Deref for Fault {
    type Target = Parts;

    fn deref(&self) -> &Parts {
        &self.0.0
    }
}

impl std::ops::DerefMut for Fault {
    #[inline(never)]
    fn deref_mut(&mut self) -> &mut Parts {
        Arc::make_mut(&mut self.0.0)
    }
}

// Hundreds of places build one, so these stay out of line, which keeps the build short.
impl Fault {
    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self::with_message(kind, message.into())
    }

    #[inline(never)]
    fn with_message(kind: ErrorKind, message: String) -> Self {
        let parts = Parts {
            kind,
            message,
            logged: None,
            worded_at: None,
            span: None,
            inner_path: String::new(),
            failed_key: None,
            subject: None,
            open_cycle: None,
            question: None,
            limit: None,
            more: Vec::new(),
            is_follow_on: false,
            cause: None,
            fixes: Vec::new(),
            io_kind: None,
            label: String::new(),
            related: Vec::new(),
            notes: Vec::new(),
            help: Vec::new(),
        };
        Self(Box::new((Arc::new(parts), Trace::default())))
    }

    pub(crate) fn trace(&self) -> &Trace {
        &self.0.1
    }

    pub(crate) fn needed_by(mut self, hop: Hop) -> Self {
        self.0.1.push(hop);
        self
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn syntax(at: Span, message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Syntax, message).at(at)
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn eval(at: Span, message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Eval, message).at(at)
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn schema(at: Span, message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Schema, message).at(at)
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn data(at: Span, message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Data, message).at(at)
    }

    pub(crate) fn not_utf8(at: Span) -> Self {
        Self::syntax(at, "this text is not UTF-8; save the file as UTF-8")
            .label("bytes of another encoding")
            .help("most editors offer the encoding under \"Save As\"")
    }

    /// For what analysis cannot evaluate: it has a syntax error, or only the application knows it.
    pub(crate) fn follow_on(at: Span) -> Self {
        let mut fault = Self::eval(at, "this value is not known");
        fault.is_follow_on = true;
        fault
    }

    /// The first of `faults`, with the others behind it.
    pub(crate) fn of_all(faults: &[Self]) -> Option<Self> {
        let mut first = faults.first()?.clone();
        first.more = faults[1..].into();
        Some(first)
    }

    /// `action` reads on from "cannot": `read the input`.
    pub(crate) fn io(action: &str, error: &io::Error) -> Self {
        let mut fault = match error.kind() {
            io::ErrorKind::NotFound => {
                Self::new(ErrorKind::Io, format!("cannot {action}: there is no such file"))
            }
            _ => Self::new(ErrorKind::Io, format!("cannot {action}: {error}")),
        };
        fault.io_kind = Some(error.kind());
        fault
    }

    /// Sets the place to edit, unless a nearer one is known.
    pub(crate) fn at(mut self, span: Span) -> Self {
        if self.span.is_none() {
            self.span = Some(span);
        }
        self
    }

    /// What is written under the place to edit.
    #[cold]
    #[inline(never)]
    pub(crate) fn label(mut self, label: impl Into<String>) -> Self {
        self.label = label.into();
        self
    }

    /// Another place that explains the fault.
    #[cold]
    #[inline(never)]
    pub(crate) fn related(mut self, span: Span, label: impl Into<String>) -> Self {
        if self.span != Some(span) && self.related.iter().all(|(other, _)| *other != span) {
            self.related.push((span, label.into()));
        }
        self
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn help(mut self, help: impl Into<String>) -> Self {
        self.help.push(help.into());
        self
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn maybe_help(mut self, help: Option<impl Into<String>>) -> Self {
        self.help.extend(help.map(Into::into));
        self
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn fix(
        mut self,
        at: Span,
        title: impl Into<String>,
        text: impl Into<String>,
    ) -> Self {
        self.fixes.push((at, Fix::Replace { title: title.into(), text: text.into() }));
        self
    }

    pub(crate) fn fix_by_adding(mut self, tuple: Span, key: &str) -> Self {
        self.fixes.push((tuple, Fix::AddKey(key.into())));
        self
    }

    /// Asks whether the name at `at` should be `meant`, if there is such a name.
    pub(crate) fn suggest(self, at: Span, meant: Option<&str>) -> Self {
        let Some(meant) = meant else { return self };
        self.help(did_you_mean(meant)).fix(
            at,
            format!("Change to {}", code(meant)),
            spelling::key(meant),
        )
    }

    /// Likewise for a string.
    pub(crate) fn suggest_string(self, at: Span, meant: Option<&str>) -> Self {
        let Some(meant) = meant else { return self };
        self.help(did_you_mean(meant)).fix(
            at,
            format!("Change to {}", code(meant)),
            spelling::string(meant),
        )
    }

    /// Keeps `quoted`, a part of the message that came from a string, out of logs.
    pub(crate) fn concealing(mut self, quoted: &str) -> Self {
        let line = self.logged.as_ref().unwrap_or(&self.message);
        self.logged = Some(line.replace(quoted, redact::HIDDEN));
        self
    }

    /// Changes the message, and the one for logs.
    pub(crate) fn reworded(mut self, change: impl Fn(&str) -> String) -> Self {
        self.message = change(&self.message);
        self.logged = self.logged.as_deref().map(change);
        self
    }

    /// Puts a key at the front of the inner path.
    pub(crate) fn below_key(self, name: &str) -> Self {
        self.below(|path| spelling::push_key(path, name))
    }

    pub(crate) fn below_index(self, index: usize) -> Self {
        self.below(|path| spelling::push_index(path, index))
    }

    fn below(mut self, push_step: impl FnOnce(&mut String)) -> Self {
        let mut step = String::new();
        push_step(&mut step);
        self.inner_path = spelling::join_paths(&step, &self.inner_path);
        self
    }

    pub(crate) fn is_not_found(&self) -> bool {
        self.io_kind == Some(io::ErrorKind::NotFound)
    }

    pub(crate) fn is_limit(&self) -> bool {
        self.kind == ErrorKind::Limit
    }

    /// For a fault that has no place in any file.
    pub(crate) fn into_bare_error(self) -> Error {
        self.into_error(&Sources::new(""), String::new())
    }

    /// Copies out what the report needs, so that the error outlives the load.
    /// `path` is the key that was being read.
    pub(crate) fn into_error(mut self, sources: &Sources<'_>, mut path: String) -> Error {
        let cause = self.cause.take().unwrap_or_else(|| self.message.clone());
        if let Some(subject) = self.subject.filter(|_| !self.trace().is_empty()) {
            self = self.reworded(|it| format!("{it} (for {})", code(sources.text(subject))));
        }
        let (parts, trace) = *self.0;
        let mut parts = Arc::unwrap_or_clone(parts);

        if let Some(key) = parts.failed_key {
            spelling::push_key(&mut path, sources.text(key));
        }
        if trace.is_empty() {
            path = spelling::join_paths(&path, &parts.inner_path);
        }

        let mut marks = Vec::new();
        let mut notes = Vec::new();
        let related_locations = located(parts.related.clone(), sources);
        let primary = parts.span.map(|span| (span, parts.label, Role::Primary));
        let related = parts.related.into_iter().map(|(span, label)| (span, label, Role::Related));
        for (span, label, role) in primary.into_iter().chain(related) {
            match sources.supplier(span) {
                None => marks.push(Mark { span, label, role }),
                Some(supplier) if role == Role::Related => {
                    notes.push(format!("{supplier}: {label}"))
                }
                Some(_) => {}
            }
        }
        // Underlining a file's first line would blame that line for what the file lacks.
        if parts.span.is_some_and(|span| is_whole_file(span, sources)) {
            marks.retain(|mark| mark.role == Role::Related);
            marks.iter_mut().take(1).for_each(|mark| mark.role = Role::Primary);
            notes.push("this is about the top level of the file".into());
        }
        notes.append(&mut parts.notes);
        notes.extend(trace_notes(&trace, parts.span, sources));
        notes.extend(include_notes(parts.span, sources));

        let mut error = Error::new(parts.kind, parts.message);
        if let Some(message) = &parts.logged {
            error = error.logged_as(&path, message);
        }
        error = error.with_path(path);
        error.0.limit = parts.limit;
        error.0.io_kind = parts.io_kind;
        error.0.location = parts.span.and_then(|span| sources.location(span));
        error.0.supplier = parts.span.and_then(|span| sources.supplier(span)).map(str::to_owned);
        error.0.excerpts = excerpts(marks, sources);
        error.0.is_follow_on = parts.is_follow_on;
        error.0.cause = Some(cause);
        error.0.related = related_locations;
        error.0.fixes = located(parts.fixes, sources);
        error.0.notes = notes;
        error.0.help = parts.help;
        error
    }
}

fn located<T>(places: Vec<(Span, T)>, sources: &Sources<'_>) -> Vec<(Location, T)> {
    places.into_iter().filter_map(|(span, what)| Some((sources.location(span)?, what))).collect()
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
    let shown = |hop: &Hop| fault.is_some_and(|fault| hop.at.contains(fault));
    let trace = if trace.first().is_some_and(shown) { &trace[1..] } else { &trace[..] };
    let runs: Vec<&[Hop]> = trace.chunk_by(|a, b| a.at == b.at).collect();
    shortened(&runs, |run| {
        let place = sources.describe(run[0].at).unwrap_or_default();
        let times =
            if run.len() > 1 { format!(", {} times over", run.len()) } else { String::new() };
        format!("needed by {} ({place}){times}", code(sources.text(run[0].name)))
    })
}

fn include_notes(fault: Option<Span>, sources: &Sources<'_>) -> Vec<String> {
    let includer = |span: &Span| sources.source_of(*span)?.included_at;
    let chain: Vec<Span> = std::iter::successors(fault, includer).skip(1).collect();
    shortened(&chain, |span| {
        format!("included from {}", sources.describe(*span).unwrap_or_default())
    })
}

fn shortened<T>(chain: &[T], describe: impl Fn(&T) -> String) -> Vec<String> {
    if chain.len() <= 2 * CHAIN_ENDS + 1 {
        return chain.iter().map(describe).collect();
    }
    let mut lines: Vec<String> = chain[..CHAIN_ENDS].iter().map(&describe).collect();
    lines.push(format!("… and {} more …", chain.len() - 2 * CHAIN_ENDS));
    lines.extend(chain[chain.len() - CHAIN_ENDS..].iter().map(describe));
    lines
}
