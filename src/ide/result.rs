//! The data that a file evaluates to, as GCL for the editor to show beside it.

use std::path::Path;

use super::{LoadedFile, Problem, Workspace};
use crate::eval::{Item, Referent, Val};
use crate::{Map, Value, stack};

/// Stands for a value that the editor cannot know, or may not show.
const UNKNOWN: &str = "<not shown>";
const UNKNOWN_NOTE: &str = "\
# A value is not shown if it needs a parameter, `getenv`, `read_file`, a name that the
# application binds, or more work than the editor allows.\n\n";
/// It also ends data that holds itself.
const MOST_VALUES: usize = 200_000;
const DEEPEST: usize = 100;

impl Workspace {
    /// If the file has errors, their reports as comments.
    pub(crate) fn result(&self, file: &Path) -> String {
        let mut errors = self.findings(file).problems;
        errors.retain(|it| it.error.lint().is_none() && !it.is_over_budget());
        if !errors.is_empty() {
            return reports_as_comments(&errors);
        }
        let Some(loaded) = self.load(file) else { return "# The file does not load.\n".into() };
        let mut export = Export { loaded, values_left: MOST_VALUES, has_unknown: false };
        let value = export.value(export.loaded.root, 0);
        let note = if export.has_unknown { UNKNOWN_NOTE } else { "" };
        match crate::to_string(&value) {
            Ok(text) => format!("{note}{text}"),
            Err(error) => as_comments(&error.report().to_string()),
        }
    }
}

fn reports_as_comments(errors: &[Problem]) -> String {
    let reports = errors.iter().map(|it| as_comments(&it.error.report().to_string()));
    reports.collect::<Vec<_>>().join("\n")
}

fn as_comments(text: &str) -> String {
    let mut comments = String::new();
    for line in text.lines() {
        comments.push_str(format!("# {line}").trim_end());
        comments.push('\n');
    }
    comments
}

/// Unlike a real export, it goes on past a key that fails.
struct Export {
    loaded: LoadedFile,
    values_left: usize,
    has_unknown: bool,
}

impl Export {
    /// `item` is `None` if evaluating it has failed.
    fn value(&mut self, item: Option<Item>, depth: usize) -> Value {
        let known = match item {
            Some(item) if self.values_left > 0 && depth < DEEPEST => {
                self.values_left -= 1;
                stack::descend(|| self.known_value(item, depth))
            }
            _ => None,
        };
        self.has_unknown |= known.is_none();
        known.unwrap_or_else(|| UNKNOWN.into())
    }

    fn known_value(&mut self, item: Item, depth: usize) -> Option<Value> {
        match item.val {
            Val::List(items) if items.len() <= self.values_left => {
                let mut elements = Vec::new();
                for id in items.ids() {
                    elements.push(self.value(Some(self.loaded.store.items[id]), depth + 1));
                }
                Some(Value::List(elements))
            }
            Val::Tuple(tuple) => {
                let mut map = Map::new();
                for key in self.loaded.probe(|store| store.exported_keys(tuple))? {
                    let member = self.loaded.value_of(Referent::Key(key));
                    let value = self.value(member, depth + 1);
                    map.insert(self.loaded.store.key_text(key).into(), value);
                }
                Some(Value::Tuple(map))
            }
            _ => self.loaded.scalar(item),
        }
    }
}
