//! Why a key has its value.

use std::fmt;

use super::origin::Written;
use super::traced::{Secrecy, Traced, TracedData};
use crate::analysis::layers::{self, LONGEST_LINE, place, source_line, write_table};
use crate::de::{Load, Subject};
use crate::error::redact::HIDDEN;
use crate::error::{Result, printable};
use crate::eval::{Eval, Key, Store, parse_bool, parse_loose_number};
use crate::source::Span;

/// A value, the layers that gave it, and the names that it reads: see
/// [`Document::explain`](crate::Document::explain). Print it with `{}`.
///
/// Until [`reveal`](Self::reveal), `<hidden>` stands for each string from a variable, `getenv` or
/// `read_file`, and for each string, number and key that is computed from one. What is written in
/// a file or given to `set` is shown, and so is a variable that the files type as a number or a bool.
///
/// ```
/// let options = gcl_serde::Options::new().env_vars("APP", [("APP_PASSWORD", "hunter2")]);
/// let document = options.open_str("password = ''; url = fmt 'pg://app:{password}@db'")?;
/// let explanation = document.explain("url")?;
/// assert!(explanation.to_string().starts_with("url = <hidden>\n"));
/// assert!(explanation.reveal(true).to_string().starts_with("url = 'pg://app:hunter2@db'\n"));
/// # Ok::<(), gcl_serde::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Explanation {
    text: TwoFaced<String>,
    is_revealed: bool,
}

impl Explanation {
    /// Whether to show secrets. By default they are hidden.
    pub fn reveal(self, reveal: bool) -> Self {
        Self { is_revealed: reveal, ..self }
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.is_revealed { &self.text.revealed } else { &self.text.redacted })
    }
}

/// Shows no secret, even after [`reveal`](Explanation::reveal).
impl fmt::Debug for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Explanation").field(&self.text.redacted).finish()
    }
}

/// The same with its secrets and without.
#[derive(Clone, Default)]
struct TwoFaced<T> {
    revealed: T,
    redacted: T,
}

type Table = TwoFaced<Vec<[String; 3]>>;

impl Table {
    /// Only the middle column can hold a secret.
    fn push(&mut self, row: [String; 3], redacted_middle: String) {
        self.redacted.push([row[0].clone(), redacted_middle, row[2].clone()]);
        self.revealed.push(row);
    }

    /// A row that quotes the line at `span`. The line of a variable is its text.
    fn push_quoting(&mut self, store: &Store<'_>, row: [String; 3], span: Span) {
        let line = if store.is_in_variable(span) { HIDDEN.into() } else { row[1].clone() };
        self.push(row, line);
    }

    fn write(&self, text: &mut TwoFaced<String>, heading: &str) {
        write_table(&mut text.revealed, heading, &self.revealed);
        write_table(&mut text.redacted, heading, &self.redacted);
    }
}

impl Load<'_> {
    pub(super) fn explain_path(&mut self, path: &str) -> Result<Explanation> {
        let (written, path) = self.written_at(path)?;
        let (value, traced) = self.value_and_trace(written, &path)?;
        let item = self.value(written.subject).map_err(|fault| self.error_at(fault, &path))?;
        let name = printable(if path.is_empty() { "the root" } else { &path }, usize::MAX);
        let mut text = TwoFaced {
            revealed: format!("{name} = {value}\n"),
            redacted: format!("{name} = {}\n", traced.redacted()),
        };

        let mut is_origin_shown = false;
        if let Subject::Key(key) = written.subject {
            layer_table(&self.store, key, &traced).write(&mut text, "layers, from first to last");
            self.input_table(key).write(&mut text, "it reads");
            let member = self.store.key_member(key).span(&self.store.tree);
            is_origin_shown =
                member.contains(item.origin) || self.store.sources.supplier(member).is_some();
        }
        if !is_origin_shown {
            let (store, origin) = (&self.store, item.origin);
            let mut table = Table::default();
            let row = [place(store, origin), source_line(store, origin), String::new()];
            table.push_quoting(store, row, origin);
            table.write(&mut text, "the value is written at");
        }
        Ok(Explanation { text, is_revealed: false })
    }

    /// A row for each name in the key's expression: the name, its value, and where that comes from.
    fn input_table(&mut self, key: Key) -> Table {
        let mut table = Table::default();
        for (name, input) in self.store.inputs_of_key(key) {
            let from = match &input {
                Ok(item) => format!("from {}", place(&self.store, item.origin)),
                Err(_) => "not needed for this value".into(),
            };
            let TwoFaced { revealed, redacted } = self.input_value(&name, input);
            let cell = |value: &str| format!("= {}", printable(value, LONGEST_LINE));
            table.push([printable(&name, LONGEST_LINE), cell(&revealed), from], cell(&redacted));
        }
        table
    }

    fn input_value(&mut self, name: &str, input: Eval) -> TwoFaced<String> {
        let public = |text: String| TwoFaced { revealed: text.clone(), redacted: text };
        let item = match input {
            Ok(item) => item,
            // A message can quote any value, as that of `error (fmt '…')` does.
            Err(fault) if self.store.has_secrets() => {
                let revealed = format!("<{}>", fault.message);
                return TwoFaced { revealed, redacted: "<an error>".into() };
            }
            Err(fault) => return public(format!("<{}>", fault.message)),
        };
        match self.value_and_trace(Written::unplaced(item), name) {
            Ok((value, traced)) => {
                TwoFaced { revealed: value.to_string(), redacted: traced.redacted() }
            }
            Err(error) if error.limit().is_some() => {
                let revealed = format!("<{}>", error.full_message());
                TwoFaced { revealed, redacted: "<a limit is reached>".into() }
            }
            // A template has no value to show.
            Err(_) => public(format!("({})", item.val.kind())),
        }
    }
}

fn layer_table(store: &Store<'_>, key: Key, value: &Traced) -> Table {
    let is_public_scalar = matches!(value.data, TracedData::Scalar(_, Secrecy::Public));
    let winner = store.key_member(key).key;
    let mut table = Table::default();
    for (span, row) in layers::placed_rows(store, key) {
        let line = row[1].clone();
        // The text of a variable that has become this very number or bool hides nothing.
        let is_the_value = parse_loose_number(&line).is_some() || parse_bool(&line).is_some();
        if span == winner && is_public_scalar && is_the_value {
            table.push(row, line);
        } else {
            table.push_quoting(store, row, span);
        }
    }
    table
}
