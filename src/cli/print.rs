//! `gcl print` and `gcl-print`: everything in a file, private keys and errors too.

use std::fmt::Write as _;

use super::args::PrintArgs;
use super::console::{self, CommandResult};
use crate::arena::Id;
use crate::de::{Load, Step, Subject, Trail};
use crate::error::{Fault, Limit, printable};
use crate::eval::{Eval, Key, Tuple, Val, guess};
use crate::syntax::PathStep;
use crate::{Result, Value, spelling, stack};

/// A longer label does not push the other rows' values to the right.
const WIDEST_LABEL: usize = 120;
/// What it costs of the load's budget to describe one error.
const ERROR_STEPS: usize = 500;
/// How many levels of a type are shown.
const TYPE_DEPTH: usize = 3;

pub(super) fn run(args: &PrintArgs) -> CommandResult {
    let document = args.input.loading.open(&args.input.file)?;
    let text = document.query(|load| -> Result<String> {
        let mut printer = TreePrinter { load, args, rows: Vec::new(), text: String::new() };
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
    console::print_text(&text)
}

struct TreeRow {
    label: String,
    /// `None` for a list or a tuple.
    value: Option<String>,
}

enum Evaluated {
    Scalar(String),
    Error(String),
    Children(Vec<(Step, Subject)>),
}

struct TreePrinter<'a, 'de> {
    load: &'a mut Load<'de>,
    args: &'a PrintArgs,
    rows: Vec<TreeRow>,
    text: String,
}

impl TreePrinter<'_, '_> {
    fn print(&mut self, subject: Subject, path: &str) -> Result<()> {
        let trail = Trail::new(path);
        match self.evaluate_or_describe(subject, &trail)? {
            Evaluated::Scalar(_) if self.args.errors_only => {}
            Evaluated::Scalar(text) | Evaluated::Error(text) => _ = writeln!(self.text, "{text}"),
            Evaluated::Children(children) => {
                self.add_rows(children, &trail, "")?;
                self.add_assertions(subject, &trail, "")?;
                self.write_rows();
            }
        }
        Ok(())
    }

    fn write_rows(&mut self) {
        let mut width = 0;
        for row in self.rows.iter().filter(|row| row.value.is_some()) {
            width = width.max(row.label.chars().count()).min(WIDEST_LABEL);
        }
        for TreeRow { label, value } in self.rows.drain(..) {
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

    /// `prefix` is what the labels of these rows start with.
    fn add_rows(
        &mut self,
        children: Vec<(Step, Subject)>,
        outer: &Trail<'_>,
        prefix: &str,
    ) -> Result<()> {
        for (step, subject) in children {
            let trail = outer.then(step);
            let name = match step {
                Step::Key(key) => printable(self.load.store.key_text(key), usize::MAX),
                Step::Index(index) => format!("[{index}]"),
            };
            let label = self.label(prefix, &name);
            let inner_prefix = if self.args.qualified_paths {
                format!("{label}.")
            } else {
                format!("{prefix}|  ")
            };
            if let Err(fault) = self.load.store.budget.export_bytes(label.len().max(WIDEST_LABEL)) {
                return Err(self.load.error(fault, &trail));
            }
            match self.evaluate_or_describe(subject, &trail)? {
                Evaluated::Scalar(_) if self.args.errors_only => {}
                Evaluated::Scalar(text) | Evaluated::Error(text) => {
                    self.rows.push(TreeRow { label, value: Some(text) })
                }
                Evaluated::Children(children) => {
                    self.rows.push(TreeRow { label, value: None });
                    stack::descend(|| self.add_rows(children, &trail, &inner_prefix))?;
                    self.add_assertions(subject, &trail, &inner_prefix)?;
                }
            }
        }
        Ok(())
    }

    fn label(&self, prefix: &str, name: &str) -> String {
        let branch = if self.args.qualified_paths { "" } else { "+- " };
        format!("{prefix}{branch}{name}")
    }

    /// Adds a row for each assertion that is false, or that reaches a limit. One that fails in
    /// reading a key gets none: that key has a row of its own, or is a template's parameter.
    fn add_assertions(&mut self, subject: Subject, trail: &Trail<'_>, prefix: &str) -> Result<()> {
        let Ok(Val::Tuple(tuple)) = self.load.value(subject).map(|it| it.val) else {
            return Ok(());
        };
        for assertion in self.load.store.assertions(tuple) {
            let Err(fault) = self.load.store.check_assertion(assertion) else { continue };
            let is_false = fault.trace().is_empty() && fault.worded_at.is_some();
            if is_false || fault.is_limit() {
                let value = Some(self.error_text(fault, trail)?);
                self.rows.push(TreeRow { label: self.label(prefix, "assert"), value });
            }
        }
        Ok(())
    }

    fn evaluate_or_describe(&mut self, subject: Subject, trail: &Trail<'_>) -> Result<Evaluated> {
        match self.evaluate(subject, trail) {
            Ok(evaluated) => Ok(evaluated),
            Err(fault) => Ok(Evaluated::Error(self.error_text(fault, trail)?)),
        }
    }

    /// Fails if a budget is spent, since every later row would only say the same.
    fn error_text(&mut self, fault: Fault, trail: &Trail<'_>) -> Result<String> {
        if fault.limit.is_some_and(|limit| limit != Limit::EvalDepth) {
            return Err(self.load.error(fault, trail));
        }
        if let Err(limit) = self.load.store.budget.spend(ERROR_STEPS + fault.trace().len()) {
            return Err(self.load.error(limit, trail));
        }
        // The row says which key it is.
        let error = self.load.error(fault, trail).with_path(String::new());
        Ok(format!("<{}>", error.full_line()))
    }

    fn evaluate(&mut self, subject: Subject, trail: &Trail<'_>) -> Eval<Evaluated> {
        if let Subject::Key(key) = subject {
            self.load.store.validate_types(key)?;
            self.load.store.validate_required(key)?;
        }
        let item = self.load.value(subject)?;
        let store = &mut self.load.store;
        let text = match item.val {
            Val::List(items) => {
                store.open_list(items, trail.depth)?;
                let mut children = Vec::new();
                for (index, &element) in store.items[items].iter().enumerate() {
                    children.push((Step::Index(index), Subject::Item(element)));
                }
                return Ok(Evaluated::Children(children));
            }
            Val::Tuple(tuple) if trail.enters(tuple, store) => {
                let at = match subject {
                    Subject::Key(key) => store.key_member(key).key,
                    Subject::Item(_) => item.origin,
                };
                return Err(Fault::eval(at, "the data contains itself"));
            }
            Val::Tuple(tuple) => return Ok(Evaluated::Children(self.members(tuple, trail)?)),
            Val::String(span) | Val::Loose(span) => {
                store.budget.export_bytes(span.len())?;
                let text = store.sources.text(span);
                // The text of a `--set` has no quotes if it may be a number or a bool.
                let is_bare = matches!(item.val, Val::Loose(_)) && guess(text).is_some();
                if is_bare { text.into() } else { spelling::string(text) }
            }
            Val::Null => Value::Null.to_string(),
            Val::Bool(value) => value.to_string(),
            Val::Int(value) => Value::from(value.0).to_string(),
            Val::Float(value) => Value::from(value.0).to_string(),
            Val::Function(_) => "(a function)".into(),
            Val::Type(_) | Val::Union(_) => store.describe_type(item.val, TYPE_DEPTH),
        };
        Ok(Evaluated::Scalar(text))
    }

    /// Sorted by name.
    fn members(&mut self, tuple: Id<Tuple>, trail: &Trail<'_>) -> Eval<Vec<(Step, Subject)>> {
        let store = &mut self.load.store;
        store.count_tuple(tuple, trail.depth)?;
        let mut keys = store.all_keys(tuple)?;
        let is_left_out =
            |key: Key| self.args.lowercase && store.key_text(key).starts_with(char::is_uppercase);
        keys.retain(|&key| !store.is_absent(key) && !is_left_out(key));
        keys.sort_by_key(|&key| store.key_text(key));
        Ok(keys.into_iter().map(|key| (Step::Key(key), Subject::Key(key))).collect())
    }
}
