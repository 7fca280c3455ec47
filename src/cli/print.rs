//! `gcl print` and `gcl-print`: everything in a file, private keys and errors too.

use std::fmt::Write as _;

use super::args::Print;
use super::console::{self, Outcome};
use crate::de::{Load, Step, Subject, Trail};
use crate::error::Limit;
use crate::error::{Fault, printable};
use crate::eval::{Eval, Key, Val};
use crate::syntax::PathStep;
use crate::{Result, Value, spelling, stack};

/// A longer label does not push the other rows' values to the right.
const WIDEST_LABEL: usize = 120;
/// Wording an error, in steps.
const ERROR_STEPS: usize = 500;

pub(super) fn run(args: &Print) -> Outcome {
    let document = args.input.loading.open(&args.input.file)?;
    let text = document.query(|load| -> Result<String> {
        let mut printer = Printer { load, args, rows: Vec::new(), text: String::new() };
        let Some(selectors) = args.input.selectors() else {
            printer.print(Subject::Item(printer.load.root), "")?;
            return Ok(printer.text);
        };
        for (steps, subject) in printer.load.matches(&selectors)? {
            let labels: Vec<String> =
                steps.iter().map(|step| PathStep::join(std::slice::from_ref(step))).collect();
            _ = writeln!(printer.text, "{}", printable(&labels.join("."), usize::MAX));
            printer.print(subject, &PathStep::join(&steps))?;
            printer.text.push('\n');
        }
        Ok(printer.text)
    })?;
    console::emit_text(&text)
}

struct Row {
    label: String,
    /// `None` for a list or a tuple.
    value: Option<String>,
}

enum Shown {
    Scalar(String),
    Error(String),
    Parts(Vec<(Step, Subject)>),
}

struct Printer<'a, 'de> {
    load: &'a mut Load<'de>,
    args: &'a Print,
    rows: Vec<Row>,
    text: String,
}

impl Printer<'_, '_> {
    fn print(&mut self, subject: Subject, path: &str) -> Result<()> {
        let trail = Trail::new(path);
        match self.show(subject, &trail)? {
            Shown::Scalar(_) if self.args.errors_only => {}
            Shown::Scalar(text) | Shown::Error(text) => _ = writeln!(self.text, "{text}"),
            Shown::Parts(parts) => {
                self.add_rows(parts, &trail, "")?;
                self.add_assertions(subject, &trail, "")?;
                self.write_rows();
            }
        }
        Ok(())
    }

    fn write_rows(&mut self) {
        let valued = self.rows.iter().filter(|row| row.value.is_some());
        let width =
            valued.map(|row| row.label.chars().count()).max().unwrap_or(0).min(WIDEST_LABEL);
        for Row { label, value } in self.rows.drain(..) {
            _ = match (value, self.args.qualified_paths) {
                (Some(value), true) => writeln!(self.text, "{label} = {value}"),
                (Some(value), false) => writeln!(self.text, "{label:width$} => {value}"),
                (None, true) => Ok(()),
                (None, false) => writeln!(self.text, "{label}"),
            };
        }
        if !self.args.qualified_paths {
            self.text.push('\n');
        }
    }

    /// `lead` is what the labels of these rows start with.
    fn add_rows(
        &mut self,
        parts: Vec<(Step, Subject)>,
        outer: &Trail<'_>,
        lead: &str,
    ) -> Result<()> {
        for (step, subject) in parts {
            let trail = outer.then(step);
            let name = match step {
                Step::Key(key) => printable(self.load.store.key_text(key), usize::MAX),
                Step::Index(index) => format!("[{index}]"),
            };
            let (label, inner_lead) = match self.args.qualified_paths {
                true => (format!("{lead}{name}"), format!("{lead}{name}.")),
                false => (format!("{lead}+- {name}"), format!("{lead}|  ")),
            };
            let counted = self.load.store.budget.export_bytes(label.len().max(WIDEST_LABEL));
            counted.map_err(|fault| self.load.error(fault, &trail))?;
            match self.show(subject, &trail)? {
                Shown::Scalar(_) if self.args.errors_only => {}
                Shown::Scalar(text) | Shown::Error(text) => {
                    self.rows.push(Row { label, value: Some(text) })
                }
                Shown::Parts(parts) => {
                    self.rows.push(Row { label, value: None });
                    stack::descend(|| self.add_rows(parts, &trail, &inner_lead))?;
                    self.add_assertions(subject, &trail, &inner_lead)?;
                }
            }
        }
        Ok(())
    }

    /// A row for each assertion that is false. Any other error has a key's row, or is a template's.
    fn add_assertions(&mut self, subject: Subject, trail: &Trail<'_>, lead: &str) -> Result<()> {
        let Ok(Val::Tuple(tuple)) = self.load.value(subject).map(|it| it.val) else {
            return Ok(());
        };
        for claim in self.load.store.assertions(tuple) {
            let fault = self.load.store.check_assertion(claim).err();
            if let Some(fault) = fault.filter(|it| it.trace().is_empty() && it.worded_at.is_some())
            {
                let label =
                    format!("{lead}{}assert", if self.args.qualified_paths { "" } else { "+- " });
                let value = Some(self.worded(fault, trail)?);
                self.rows.push(Row { label, value });
            }
        }
        Ok(())
    }

    fn show(&mut self, subject: Subject, trail: &Trail<'_>) -> Result<Shown> {
        self.evaluate(subject, trail).or_else(|fault| self.worded(fault, trail).map(Shown::Error))
    }

    /// Fails only at a limit after which everything would.
    fn worded(&mut self, fault: Fault, trail: &Trail<'_>) -> Result<String> {
        if fault.limit.is_some_and(|limit| limit != Limit::EvalDepth) {
            return Err(self.load.error(fault, trail));
        }
        let counted = self.load.store.budget.spend(ERROR_STEPS + fault.trace().len());
        counted.map_err(|limit| self.load.error(limit, trail))?;
        // The row says which key it is.
        let error = self.load.error(fault, trail).with_path(String::new());
        Ok(format!("<{}>", error.full_line()))
    }

    fn evaluate(&mut self, subject: Subject, trail: &Trail<'_>) -> Eval<Shown> {
        if let Subject::Key(key) = subject {
            self.load.store.validate_types(key)?;
            self.load.store.validate_required(key)?;
        }
        let item = self.load.value(subject)?;
        let store = &mut self.load.store;
        let scalar: Value = match item.val {
            Val::List(items) => {
                store.open_list(items, trail.depth)?;
                let elements = store.items[items].iter().enumerate();
                return Ok(Shown::Parts(
                    elements.map(|(index, &it)| (Step::Index(index), Subject::Item(it))).collect(),
                ));
            }
            Val::Tuple(tuple) if trail.enters(tuple, store) => {
                let at = if let Subject::Key(key) = subject {
                    store.key_member(key).key
                } else {
                    item.origin
                };
                return Err(Fault::eval(at, "the data contains itself"));
            }
            Val::Tuple(tuple) => {
                store.count_tuple(tuple, trail.depth)?;
                let mut keys = store.all_keys(tuple)?;
                let is_left_out = |key: Key| {
                    self.args.lowercase && store.key_text(key).starts_with(char::is_uppercase)
                };
                keys.retain(|&key| !store.is_absent(key) && !is_left_out(key));
                keys.sort_by_key(|&key| store.key_text(key));
                return Ok(Shown::Parts(
                    keys.into_iter().map(|key| (Step::Key(key), Subject::Key(key))).collect(),
                ));
            }
            Val::String(text) | Val::Loose(text) => {
                store.budget.export_bytes(text.len())?;
                return Ok(Shown::Scalar(match crate::eval::guess(store.sources.text(text)) {
                    Some(_) if matches!(item.val, Val::Loose(_)) => store.sources.text(text).into(),
                    _ => spelling::string(store.sources.text(text)),
                }));
            }
            Val::Null => Value::Null,
            Val::Bool(value) => value.into(),
            Val::Int(value) => { value.0 }.into(),
            Val::Float(value) => { value.0 }.into(),
            Val::Function(_) => return Ok(Shown::Scalar("(a function)".into())),
            Val::Type(_) | Val::Union(_) => {
                return Ok(Shown::Scalar(store.describe_type(item.val, 3)));
            }
        };
        Ok(Shown::Scalar(scalar.to_string()))
    }
}
