//! Makes a change of the data in a file.
//!
//! `compare` says what the caller has changed. `translate`, `keys` and `elements` turn that into
//! a `Script` of edits at the file's own paths, and `outside` finds those that would copy a value
//! into the file. This module runs the script, and reads the result back.

mod aliases;
mod doubts;
mod elements;
mod keys;
mod moves;
mod outside;
mod script;
mod transfers;
mod translate;

use std::collections::HashSet;

use super::compare::{Change, Part, Snapshot};
use super::trial::{NOT_READ_BACK, Trial};
use crate::syntax::PathStep;
use crate::{Options, Result, Value};
use aliases::Aliases;
use outside::Outside;
use script::{Mode, Script};
use translate::{Place, Translator};

/// How often a change is tried again with only the choice that seems to blame made differently.
const MAX_SINGLE_RETRIES: usize = 16;
/// How many tries go into finding the edits that are not needed. Each is a load, or a few.
const MAX_OMISSIONS_TRIED: usize = 64;

/// Loads a file as the application's type.
pub(super) type Read = fn(&mut Trial) -> Result<Snapshot>;

/// Writes what differs between two values of the application's type.
pub(super) fn update(
    options: &Options,
    file: &mut Trial,
    read: Read,
    [old, new]: [Part<'_>; 2],
) -> Result<Trial> {
    let current = read(file)?;
    let current = current.root();
    let raw = file.raw(&[])?.unwrap_or_default();
    let outside = Outside::find(options, file, &raw, current, [old, new])?;
    let change = Change::between(Some(old), new);
    let update = Update { options, read, change: &change };
    let mut aliases = Aliases::new(options, read, current.value);
    let mut failed = HashSet::new();
    loop {
        let mut translator = Translator::typed(file, &failed, &outside, &mut aliases);
        translator.translate(&change, Place::new(&[], &raw, current.value))?;
        let script = translator.finish()?;
        let error = match update.run(file, &script) {
            Ok(result) => return Ok(result),
            Err(error) => error,
        };
        let mut open: Vec<String> = script.choices;
        open.retain(|it| !failed.contains(it));
        let is_blamed = |choice: &String| {
            error.all().any(|it| it.path().is_some_and(|path| path.starts_with(choice)))
        };
        if open.iter().any(is_blamed) && failed.len() < MAX_SINGLE_RETRIES {
            open.retain(is_blamed);
        }
        if open.is_empty() {
            return Err(error);
        }
        failed.extend(open);
    }
}

/// `path`, with each field under the name that the file has for it.
pub(super) fn path_in_file(
    options: &Options,
    file: &mut Trial,
    read: Read,
    path: &[PathStep],
) -> Result<Vec<PathStep>> {
    let current = read(file)?;
    let mut part = current.root();
    let raw = file.raw(&[])?.unwrap_or_default();
    let mut aliases = Aliases::new(options, read, part.value);
    let mut place = Place::new(&[], &raw, part.value);
    for step in path {
        match step {
            PathStep::Key(key) if part.value.as_list().is_none() => {
                let Some(inner) = part.get(key) else { break };
                let is_written = file.has_last_word(&then(&place.path, step.clone()));
                let alias = if is_written { None } else { aliases.find(file, &place, key) };
                place = place.at_key(alias.as_deref().unwrap_or(key), key, key, inner);
                part = inner;
            }
            _ => {
                let Some(index) = step.as_index() else { break };
                let Some(inner) = part.elements().nth(index) else { break };
                place.path.push(PathStep::Index(index));
                place.raw = place.raw.and_then(|it| it.as_list()?.get(index));
                place.current = Some(inner.value);
                part = inner;
            }
        }
    }
    Ok([&place.path, &path[place.path.len()..]].concat())
}

/// Changes only the parts of the data at `path` that differ from `new`. The caller has to check
/// the result.
pub(super) fn write_difference(
    options: &Options,
    file: &mut Trial,
    path: &[PathStep],
    old: &Value,
    new: Part<'_>,
) -> Result<Trial> {
    let change = Change::between(Some(Part::untyped(old)), new);
    let failed = HashSet::new();
    let mut translator = Translator::untyped(file, &failed);
    translator.translate(&change, Place::new(path, old, old))?;
    translator.finish()?.run(options, file, &HashSet::new(), Mode::Set)
}

struct Update<'a> {
    options: &'a Options,
    read: Read,
    change: &'a Change<'a>,
}

impl Update<'_> {
    /// Runs as little of the script as gives the change.
    fn run(&self, file: &mut Trial, script: &Script) -> Result<Trial> {
        let optional = script.optional_edits();
        let mut omitted: HashSet<usize> = optional.iter().copied().collect();
        let mut result = self.attempt(file, script, &omitted);
        if result.is_err() && !optional.is_empty() {
            omitted.clear();
            result = self.attempt(file, script, &omitted);
            // Each group of edits that cannot be left out as a whole is tried in two halves.
            let mut groups = Vec::from_iter(halves(&optional));
            for _ in 0..MAX_OMISSIONS_TRIED {
                let Some(group) = groups.pop().filter(|_| result.is_ok()) else { break };
                let more = omitted.iter().chain(group).copied().collect();
                match self.attempt(file, script, &more) {
                    Ok(smaller) => (result, omitted) = (Ok(smaller), more),
                    Err(_) => groups.extend(halves(group)),
                }
            }
        }
        match script.first_copy(&omitted) {
            Some(path) => Err(outside::refusal(file, path)),
            None => result,
        }
    }

    fn attempt(
        &self,
        file: &mut Trial,
        script: &Script,
        omitted: &HashSet<usize>,
    ) -> Result<Trial> {
        let mut result = script.run(self.options, file, omitted, Mode::Update)?;
        let read = (self.read)(&mut result)?;
        let read = read.root().value;
        if let Some(path) = self.change.first_missing_in(Some(read)) {
            return Err(result.error_at(&path, NOT_READ_BACK));
        }
        for path in &script.started_tuples {
            if at(read, path) != at(self.change.new.value, path) {
                return Err(result.error_at(path, NOT_READ_BACK));
            }
        }
        Ok(result)
    }
}

/// None of a single edit.
fn halves(edits: &[usize]) -> impl Iterator<Item = &[usize]> {
    let (first, second) = edits.split_at(edits.len() / 2);
    [first, second].into_iter().filter(|_| edits.len() > 1)
}

fn at<'a>(value: &'a Value, path: &[PathStep]) -> Option<&'a Value> {
    path.iter().try_fold(value, |value, step| match step {
        PathStep::Key(name) => value.get(name),
        PathStep::Index(index) => value.as_list()?.get(*index),
    })
}

/// `path`, and then `step`.
fn then(path: &[PathStep], step: PathStep) -> Vec<PathStep> {
    [path, &[step]].concat()
}
