//! Edits that mend a problem.

use std::ops::Range;
use std::path::Path;

use super::rename::Changes;
use super::tour::{Sight, Stop};
use super::{Insight, Workspace};
use crate::check::Buffers;
use crate::edit::{BlockEditor, NewEntry, Splice};
use crate::error::{Fix, code, listing};
use crate::eval::{Item, Type, Val};
use crate::syntax::{Bracket, PathStep, View};
use crate::{Error, Limits, Location, Map, Value, spelling};

pub(crate) struct QuickFix {
    pub(crate) title: String,
    pub(crate) changes: Changes,
}

fn quick_fix(title: String, file: &Path, splices: Vec<Splice>) -> QuickFix {
    QuickFix { title, changes: Changes::from([(Buffers::identity(file), splices)]) }
}

impl Workspace {
    /// `all` are the problems of the same check, whose missing keys are added in one go.
    pub(crate) fn fixes(&self, problem: &Error, all: &[&Error]) -> Vec<QuickFix> {
        let fix = |(at, fix): &(Location, Fix)| match fix {
            Fix::Replace { title, text } => Some(quick_fix(
                title.clone(),
                at.file()?,
                vec![Splice { range: at.span(), text: text.clone() }],
            )),
            Fix::AddKey(_) => {
                let others = all.iter().flat_map(|it| it.fixes()).filter(|(other, _)| other == at);
                let keys = others.filter_map(|(_, it)| {
                    if let Fix::AddKey(key) = it { Some(key.as_str()) } else { None }
                });
                self.addition(at.file()?, at.span(), keys.collect())
            }
        };
        problem.fixes().iter().filter_map(fix).chain(self.allowance(problem)).collect()
    }

    fn allowance(&self, problem: &Error) -> Option<QuickFix> {
        let (name, at) = (problem.lint()?.name(), problem.location()?);
        let text = self.text(at.file()?)?;
        let view = View::new(&text, &Limits::new()).ok()?;
        let mut start = at.span().start;
        // The comment goes above the nearest entry that starts a line.
        let margin = loop {
            let (block, position) = view.entry_at(start).or(view.entry_at(start.checked_sub(1)?))?;
            start = block.entries[position].range.start;
            let before = text[..start].rsplit(['\n', '\r', '\u{FEFF}']).next()?;
            match block.open {
                _ if before.trim().is_empty() => break before,
                Some(open) => start = view.lexemes[open].range.start,
                None => break "",
            }
        };
        let comment = format!("# gcl: allow({name}){}{margin}", view.line_end());
        Some(quick_fix(
            format!("Allow `{name}` here"),
            at.file()?,
            vec![Splice { range: start..start, text: comment }],
        ))
    }

    fn addition(
        &self,
        file: &Path,
        tuple: Range<usize>,
        mut keys: indexmap::IndexSet<&str>,
    ) -> Option<QuickFix> {
        let (text, mut insight) = (self.text(file)?, self.insight(file)?);
        let view = View::new(&text, &Limits::new()).ok()?;
        let ends_tuple = |it: &&crate::syntax::Block| {
            it.bracket == Some(Bracket::Curly) && view.inside(it).end + 1 == tuple.end
        };
        let is_file = insight.span(tuple.clone())
            == insight.store.tree.nodes[insight.home.root].span
            && !view.is_one_expression();
        let block = if is_file {
            view.file()
        } else {
            view.blocks[view.blocks.all()].iter().find(ends_tuple)?
        };
        let stops = insight.stops_at(if is_file { tuple.start } else { view.inside(block).end });
        let start = block.open.map(|it| view.lexemes[it].range.start);
        let is_block = |it: &Stop| {
            matches!(it.sight, Sight::Braces(_))
                && start.is_none_or(|start| insight.range(it.span).start == start)
        };
        let stop = stops.into_iter().find(is_block)?;
        let Sight::Braces(owner) = stop.sight else { return None };
        // What is declared here without a value needs no second member.
        let written = |key: &str| {
            block.entries.iter().any(|it| spelling::leading_word(&text[it.range.clone()]) == key)
        };
        keys.retain(|key| !written(key));
        let member = |&key: &&str| {
            let name = insight.store.intern(key);
            let types = insight.types_of(Some(owner), &stop.setting.types, name);
            let path = stop
                .setting
                .path
                .as_ref()
                .map(|it| [it, &[PathStep::Key(key.into())][..]].concat());
            let outline = insight
                .schema
                .as_ref()
                .zip(path)
                .and_then(|(schema, path)| schema.outline(&path).example());
            let value = insight.example(&types).or(outline).unwrap_or("".into());
            NewEntry::Member { key: spelling::key(key).into(), prefix: String::new(), value }
        };
        let members = Some(Vec::from_iter(keys.iter().map(member))).filter(|it| !it.is_empty())?;
        let splices = BlockEditor { view: &view, block }.append(&members);
        Some(quick_fix(
            format!("Add the missing {}", listing(keys.iter().map(|it| code(it)), ", ")),
            file,
            splices,
        ))
    }
}

impl Insight {
    /// The emptiest value of a type, for the author to replace.
    fn example(&mut self, types: &[Item]) -> Option<Value> {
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
