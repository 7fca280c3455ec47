//! Edits that mend a problem.

use std::ops::Range;
use std::path::Path;

use indexmap::IndexSet;

use super::occurrence::{OccurrenceKind, ValueContext};
use super::{FileEdits, LoadedFile, Workspace};
use crate::arena::Id;
use crate::check::Buffers;
use crate::edit::{BlockEditor, NewEntry, Splice};
use crate::error::{code, listing};
use crate::eval::{Item, Tuple, Type, Val};
use crate::syntax::{Block, Bracket, PathStep, View};
use crate::{Error, Limits, Location, Map, Value, spelling};

pub(crate) struct QuickFix {
    pub(crate) title: String,
    pub(crate) kind: FixKind,
    pub(crate) edits: FileEdits,
}

/// From the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum FixKind {
    /// The file has loaded with it.
    Tried,
    /// Its values are for the author to replace.
    AddKeys,
    Allow,
}

impl QuickFix {
    fn new(title: String, kind: FixKind, file: &Path, splices: Vec<Splice>) -> Self {
        Self { title, kind, edits: FileEdits::from([(Buffers::identity(file), splices)]) }
    }
}

impl Workspace {
    /// `all` are the problems of the same check, whose missing keys are added in one go.
    pub(crate) fn fixes(&self, problem: &Error, all: &[&Error]) -> Vec<QuickFix> {
        let mut fixes = Vec::new();
        for fix in problem.fixes() {
            let Some(file) = &fix.file else { continue };
            let edits = fix.edits.iter().cloned();
            let splices = edits.map(|edit| Splice { range: edit.range, text: edit.text }).collect();
            fixes.push(QuickFix::new(fix.title.clone(), FixKind::Tried, file, splices));
        }
        for (at, _) in problem.missing_keys() {
            let Some(file) = at.file() else { continue };
            fixes.extend(self.add_keys(file, at.span(), keys_missing_from(at, all)));
        }
        fixes.extend(self.allow_warning(problem));
        fixes
    }

    fn allow_warning(&self, problem: &Error) -> Option<QuickFix> {
        let name = problem.lint()?.name();
        let at = problem.location()?;
        let file = at.file()?;
        let text = self.text(file)?;
        let view = View::new(&text, &Limits::new()).ok()?;
        let start = entry_for_comment(&view, at.span().start)?;
        let before = text[..start].rsplit(['\n', '\r', '\u{FEFF}']).next()?;
        let indent = &before[..before.len() - before.trim_start().len()];
        let new_line = format!("{}{indent}", view.line_end());
        let comment = format!("# gcl: allow({name}){new_line}");
        let splice = if indent == before {
            Splice { range: start..start, text: comment }
        } else {
            // After other code, it would be that code's side comment.
            Splice { range: text[..start].trim_end().len()..start, text: new_line + &comment }
        };
        Some(QuickFix::new(format!("Allow `{name}` here"), FixKind::Allow, file, vec![splice]))
    }

    /// `tuple` is the range of the expression that lacks the keys.
    fn add_keys(
        &self,
        file: &Path,
        tuple: Range<usize>,
        mut keys: IndexSet<&str>,
    ) -> Option<QuickFix> {
        let text = self.text(file)?;
        let mut loaded = self.load(file)?;
        let view = View::new(&text, &Limits::new()).ok()?;
        let whole_file = loaded.store.tree.nodes[loaded.file.root].span;
        let (block, inside) =
            if loaded.span(tuple.clone()) == whole_file && !view.is_one_expression() {
                (view.file(), tuple.start)
            } else {
                let block = braces_ending_at(&view, tuple.end)?;
                (block, view.inside(block).end)
            };
        let opening_brace = block.open.map(|open| view.lexemes[open].range.start);
        let braces = loaded.occurrences_at(inside).into_iter().find(|found| {
            let start = loaded.range(found.span).start;
            found.is_braces() && opening_brace.is_none_or(|brace| brace == start)
        })?;
        let OccurrenceKind::Braces(owner) = braces.kind else { return None };

        // What is declared here without a value needs no second member.
        for entry in &block.entries {
            keys.shift_remove(spelling::leading_word(&text[entry.range.clone()]));
        }
        if keys.is_empty() {
            return None;
        }
        let mut members = Vec::new();
        for key in &keys {
            members.push(NewEntry::Member {
                key: spelling::key(key).into(),
                prefix: String::new(),
                value: loaded.example_for_key(owner, &braces.context, key),
            });
        }
        let splices = BlockEditor { view: &view, block }.append(&members);
        let title = format!("Add the missing {}", listing(keys.iter().map(|key| code(key)), ", "));
        Some(QuickFix::new(title, FixKind::AddKeys, file, splices))
    }
}

fn keys_missing_from<'a>(tuple: &Location, problems: &[&'a Error]) -> IndexSet<&'a str> {
    let mut keys = IndexSet::new();
    for (at, key) in problems.iter().flat_map(|problem| problem.missing_keys()) {
        if at == tuple {
            keys.insert(key.as_str());
        }
    }
    keys
}

fn braces_ending_at<'a>(view: &'a View<'_>, end: usize) -> Option<&'a Block> {
    let mut blocks = view.blocks[view.blocks.all()].iter();
    blocks.find(|block| block.bracket == Some(Bracket::Curly) && view.inside(block).end + 1 == end)
}

/// The start of the nearest member or element around `offset` that a comment can stand above
/// without breaking up brackets that are on one line.
fn entry_for_comment(view: &View<'_>, mut offset: usize) -> Option<usize> {
    loop {
        // A missing comma is reported just past the end of its entry.
        let (block, position) =
            view.entry_at(offset).or_else(|| view.entry_at(offset.checked_sub(1)?))?;
        let start = block.entries[position].range.start;
        match block.open.map(|open| view.lexemes[open].range.start) {
            Some(open) if !view.text[open..start].contains(['\n', '\r']) => offset = open,
            _ => return Some(start),
        }
    }
}

impl LoadedFile {
    /// A value for the author to replace: by the key's type, or else by the JSON Schema.
    fn example_for_key(&mut self, owner: Id<Tuple>, context: &ValueContext, key: &str) -> Value {
        let name = self.store.intern(key);
        let types = self.types_of_key(Some(owner), &context.declared.types, name);
        if let Some(value) = self.emptiest_value(&types) {
            return value;
        }
        if let Some(schema) = &self.schema
            && let Some(path) = context.declared.path_to(PathStep::Key(key.into()))
            && let Some(value) = schema.outline(&path).example()
        {
            return value;
        }
        "".into()
    }

    fn emptiest_value(&mut self, types: &[Item]) -> Option<Value> {
        let first = *self.alternatives(types).first()?;
        match first.val {
            Val::Type(Type::String) => Some("".into()),
            Val::Type(Type::Bool) => Some(false.into()),
            Val::Type(_) => Some(0.into()),
            Val::List(_) => Some(Value::List(Vec::new())),
            Val::Tuple(_) => Some(Value::Tuple(Map::new())),
            _ => self.scalar(first),
        }
    }
}
