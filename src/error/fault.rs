//! An error while it travels inside the crate, with spans in place of source text.

use std::any::Any;
use std::io;
use std::sync::Arc;

use super::fix::Proposal;
use super::{ErrorKind, Hop, Limit, Symptom, Trace, code, did_you_mean, redact};
use crate::source::Span;
use crate::spelling;

/// It is boxed, to keep a `Result` small.
#[derive(Clone)]
pub(crate) struct Fault(Box<Traced>);

/// Each key that waits for a failed one keeps a copy of the fault with a trace of its own, so the
/// copies share the rest.
#[derive(Clone)]
struct Traced {
    details: Arc<FaultDetails>,
    trace: Trace,
}

#[derive(Clone)]
pub(crate) struct FaultDetails {
    pub(crate) kind: ErrorKind,
    pub(crate) message: String,
    /// The message for logs, where the full one quotes data.
    pub(crate) logged: Option<String>,
    /// The expression that gave the message, where the file did, as with `error '…'` or `assert`.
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
    /// What the evaluator needs in order to find help. That is costly and most faults are never
    /// shown, so it is put off until the fault becomes an [`Error`](super::Error).
    pub(crate) question: Option<Arc<dyn Any + Send + Sync>>,
    pub(crate) limit: Option<Limit>,
    /// The other syntax errors of the same file.
    pub(crate) more: Vec<Fault>,
    /// Whether it only repeats that something is unknown or wrong, and is not to be shown.
    pub(crate) is_follow_on: bool,
    /// Faults at one place with the same cause are reported once. It defaults to the message.
    pub(crate) cause: Option<String>,
    pub(super) symptom: Symptom,
    pub(super) proposals: Vec<Proposal>,
    /// A tuple, and the key that it lacks.
    pub(super) missing_keys: Vec<(Span, String)>,
    pub(super) io_kind: Option<io::ErrorKind>,
    pub(super) label: String,
    pub(super) related: Vec<(Span, String)>,
    pub(super) notes: Vec<String>,
    pub(super) help: Vec<String>,
}

impl std::ops::Deref for Fault {
    type Target = FaultDetails;

    fn deref(&self) -> &FaultDetails {
        &self.0.details
    }
}

impl std::ops::DerefMut for Fault {
    #[inline(never)]
    fn deref_mut(&mut self) -> &mut FaultDetails {
        Arc::make_mut(&mut self.0.details)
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
        let details = FaultDetails {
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
            symptom: Symptom::Other,
            proposals: Vec::new(),
            missing_keys: Vec::new(),
            io_kind: None,
            label: String::new(),
            related: Vec::new(),
            notes: Vec::new(),
            help: Vec::new(),
        };
        Self(Box::new(Traced { details: Arc::new(details), trace: Trace::default() }))
    }

    pub(super) fn into_details(self) -> (FaultDetails, Trace) {
        (Arc::unwrap_or_clone(self.0.details), self.0.trace)
    }

    pub(crate) fn trace(&self) -> &Trace {
        &self.0.trace
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn needed_by(mut self, hop: Hop) -> Self {
        self.0.trace.push(hop);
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
        let message = match error.kind() {
            io::ErrorKind::NotFound => format!("cannot {action}: there is no such file"),
            _ => format!("cannot {action}: {error}"),
        };
        let mut fault = Self::new(ErrorKind::Io, message);
        fault.io_kind = Some(error.kind());
        fault
    }

    /// Sets the place to edit, unless a nearer one is known.
    #[cold]
    #[inline(never)]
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
    pub(crate) fn showing(mut self, symptom: Symptom) -> Self {
        self.symptom = symptom;
        self
    }

    pub(crate) fn is_missing_value(&self) -> bool {
        self.symptom == Symptom::NoValue
    }

    /// Proposes to have `text` in place of what stands at `at`.
    #[cold]
    #[inline(never)]
    pub(crate) fn fix(self, at: Span, title: impl Into<String>, text: impl Into<String>) -> Self {
        self.fix_with_edits(title.into(), vec![(at, text.into())])
    }

    /// Proposes a fix of several edits in one file, each a place and its new text. The likeliest
    /// fix is proposed first.
    #[cold]
    #[inline(never)]
    pub(crate) fn fix_with_edits(
        mut self,
        title: impl Into<String>,
        edits: Vec<(Span, String)>,
    ) -> Self {
        self.proposals.push(Proposal { title: title.into(), meant: None, edits });
        self
    }

    pub(crate) fn fix_by_adding(mut self, tuple: Span, key: &str) -> Self {
        self.missing_keys.push((tuple, key.into()));
        self
    }

    /// Asks whether the name at `at` should be `meant`, if there is such a name.
    pub(crate) fn suggest(self, at: Span, meant: Option<&str>) -> Self {
        match meant {
            Some(meant) => self.suggest_text(at, meant, spelling::key(meant).into()),
            None => self,
        }
    }

    /// Likewise for a string.
    pub(crate) fn suggest_string(self, at: Span, meant: Option<&str>) -> Self {
        match meant {
            Some(meant) => self.suggest_text(at, meant, spelling::string(meant)),
            None => self,
        }
    }

    /// `text` is how GCL spells `meant`.
    pub(crate) fn suggest_text(mut self, at: Span, meant: &str, text: String) -> Self {
        let (title, edits) = (format!("Change to {}", code(meant)), vec![(at, text)]);
        self.proposals.push(Proposal { title, meant: Some(meant.into()), edits });
        self.help(did_you_mean(meant))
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
}
