//! What the application's type makes of its layers.

use std::fmt::Write as _;

use serde_core::Serialize;
use serde_core::de::DeserializeOwned;

use crate::analysis::{certainly_unused, unused_keys, warnings};
use crate::de::{KeyUsage, Load};
use crate::edit::{Editor, Kind, Part, Snapshot};
use crate::eval::{Root, matches_loosely};
use crate::syntax::PathStep;
use crate::{Error, Options, Result, Unused, Warning, stack};

const MOST_ERRORS: usize = 1_000;

/// All that the commands need of the application's type, so that they are not generic.
pub(super) struct Judge {
    start: fn(&Options) -> Result<Snapshot>,
    read: fn(&mut Load<'static>) -> Result<Snapshot>,
    /// Makes the editor's layers load as the given ones do.
    pub(super) update: fn(&mut Editor, &Options) -> Result<()>,
    pub(super) path_in_file: fn(&Editor, &[PathStep]) -> Option<Vec<PathStep>>,
}

pub(super) struct Verdict {
    /// What the application would start with, or what would stop it.
    pub(super) result: Result<Snapshot>,
    /// Those that are not denied.
    pub(super) warnings: Vec<Warning>,
    pub(super) unused: Vec<Unused>,
}

impl Judge {
    pub(super) fn of<T: Serialize + DeserializeOwned>() -> Self {
        Self {
            start: |options| Snapshot::of(&options.from_layers::<T>()?),
            read: |load| Snapshot::of(&load.deserialize::<T>()?),
            update: |editor, goal| editor.update(&goal.from_layers::<T>()?),
            path_in_file: Editor::path_in_file::<T>,
        }
    }

    /// Loads the layers as the type, whatever warnings are denied. The load notes which keys it used.
    pub(super) fn load(&self, options: &Options) -> Result<(Load<'static>, Result<Snapshot>)> {
        let mut load = without_handlers(options).load("", Root::Nothing)?;
        load.usage = Some(KeyUsage::default());
        let value = (self.read)(&mut load);
        Ok((load, value))
    }

    pub(super) fn examine(&self, options: &Options) -> Verdict {
        let result = (self.start)(&without_handlers(options));
        let Ok((mut load, value)) = self.load(options) else {
            return Verdict { result, warnings: Vec::new(), unused: Vec::new() };
        };
        stack::with_room(|| {
            let unused = if value.is_ok() { load.unused() } else { certainly_unused(&mut load) };
            let mut found = warnings(&mut load.store, load.usage.as_ref());
            found.extend(unused_keys(&mut load.store, &unused, &found));
            let is_reported = |warning: &Warning| {
                options.denies(warning.lint())
                    && errors_of(&result).any(|it| it.location() == warning.location())
            };
            found.retain(|it| !is_reported(it));
            Verdict { result, warnings: found, unused }
        })
    }
}

/// A command loads several times, and reports the warnings itself.
pub(super) fn without_handlers(options: &Options) -> Options {
    options.clone().on_warning(|_| {}).on_unused(|_| {}).max_errors(MOST_ERRORS)
}

fn errors_of(result: &Result<Snapshot>) -> impl Iterator<Item = &Error> {
    result.as_ref().err().into_iter().flat_map(Error::all)
}

impl Verdict {
    pub(super) fn errors(&self) -> impl Iterator<Item = &Error> {
        errors_of(&self.result)
    }

    /// What the type has at `path`, if it loads and writes that.
    pub(super) fn typed_at(&self, path: &[PathStep]) -> Option<Part<'_>> {
        let mut part = self.result.as_ref().ok()?.root();
        for step in path {
            part = match step {
                PathStep::Key(key) if part.value.as_list().is_none() => part.get(key)?,
                _ => part.elements().nth(step.as_index()?)?,
            };
        }
        Some(part)
    }

    /// If `path` goes into a variant that the type does not have there: the enum's path, and the
    /// variant that it has.
    pub(super) fn other_variant(&self, path: &[PathStep]) -> Option<(String, &str)> {
        for (depth, step) in path.iter().enumerate() {
            if let Some(variant) = self.variant_at(&path[..depth])
                && !matches!(step, PathStep::Key(key) if matches_loosely(key, variant))
            {
                return Some((PathStep::join(&path[..depth]), variant));
            }
        }
        None
    }

    /// The name of the variant with data that the type has at `path`.
    pub(super) fn variant_at(&self, path: &[PathStep]) -> Option<&str> {
        let typed = self.typed_at(path)?;
        if typed.kind() == Kind::Variant { Some(typed.entries().next()?.0) } else { None }
    }

    /// The outcome of `check`. The warnings are part of the error, if there is one.
    pub(super) fn into_summary(self) -> Result<String> {
        if let Err(error) = self.result {
            return Err(error.with_more(self.warnings.iter().map(|it| it.as_error().clone())));
        }
        let mut text = String::new();
        for warning in &self.warnings {
            _ = writeln!(text, "{}\n", warning.report());
        }
        _ = match self.warnings.len() {
            0 => writeln!(text, "no errors or warnings"),
            1 => writeln!(text, "1 warning"),
            count => writeln!(text, "{count} warnings"),
        };
        Ok(text)
    }
}
