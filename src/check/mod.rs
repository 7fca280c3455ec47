//! All that is wrong with a file, for `gcl check` and the language server.

mod buffers;
mod directives;
mod folders;
mod schema;

use std::path::{Path, PathBuf};
use std::rc::Rc;

pub(crate) use buffers::Buffers;
pub(crate) use directives::named_files;
use directives::{Directive, LoadPlan};
pub(crate) use folders::{Hidden, gcl_files, gcl_files_and_folders_in};
pub(crate) use schema::{JsonType, Outline, Schema, SchemaCache, SchemaPart, starter};

use crate::analysis::Analysis;
use crate::de::Load;
use crate::eval::{Purpose, Root};
use crate::fixes::Replay;
use crate::{Error, Options};

/// Where the schema of a file comes from.
#[derive(Clone, Copy)]
pub(crate) enum SchemaSource<'a> {
    /// Its `#:schema`, if it has one.
    Directive(&'a SchemaCache),
    Given(&'a SchemaCache, &'a Path),
}

/// A loaded file, with its schema and its problems.
pub(crate) struct Checked {
    pub(crate) analysis: Analysis,
    pub(crate) schema: Option<Rc<Schema>>,
    /// Errors and warnings, in order.
    pub(crate) problems: Vec<Error>,
    replay: Replay,
}

impl Checked {
    /// Gives the problems their fixes, and leaves one problem for each mistake.
    pub(crate) fn with_fixes(mut self) -> Self {
        let check_data = |load: &mut Load<'static>| check_data(self.schema.as_deref(), load);
        self.problems = self.replay.mend_all(self.analysis.store(), self.problems, &check_data);
        self
    }
}

fn check_data(schema: Option<&Schema>, load: &mut Load<'_>) -> Vec<Error> {
    match schema {
        Some(schema) => schema.check(load),
        None => load.check(),
    }
}

/// Loads the file and finds all its problems.
pub(crate) fn check(
    options: &Options,
    file: &Path,
    schema: SchemaSource<'_>,
    purpose: Purpose,
) -> Checked {
    let mut checked = open(options, file, schema, purpose);
    let found = checked.analysis.problems(|load| check_data(checked.schema.as_deref(), load));
    checked.problems.extend(found);
    checked
}

/// Loads the file as its directives say. The only problems so far are those of the directives.
pub(crate) fn open(
    options: &Options,
    file: &Path,
    schema: SchemaSource<'_>,
    purpose: Purpose,
) -> Checked {
    let plan = LoadPlan::of(options, file);
    let mut problems = plan.problems;
    let schema = read_schema(options, schema, plan.schema).unwrap_or_else(|error| {
        problems.push(error);
        None
    });
    let options = options.with_include_dirs(plan.include_dirs);
    let options = options.for_analysis(plan.overlays, plan.bindings);
    let analysis = options.analyse(Root::File(&plan.root), purpose);
    Checked { analysis, schema, problems, replay: options.replay(Root::File(&plan.root), purpose) }
}

/// Opens the file for changes, on top of the files that its `#:overlay` leads to.
#[cfg(feature = "cli")]
pub(crate) fn edit(options: &Options, file: &Path) -> Result<crate::Editor, Error> {
    let plan = LoadPlan::of(options, file);
    let options = options.with_include_dirs(plan.include_dirs);
    if plan.overlays.is_empty() {
        return options.edit(file);
    }
    let layers = options.clone().for_analysis(plan.overlays, Vec::new());
    // A mistake in a file below must not keep this one from being edited.
    layers.edit_layer_on(&plan.root, file).or_else(|_| options.edit(file))
}

/// The folders of `#:include-dir`, for a tool that follows no other directive.
pub(crate) fn include_dirs(options: &Options, file: &Path) -> Vec<PathBuf> {
    LoadPlan::of(options, file).include_dirs
}

fn read_schema(
    options: &Options,
    source: SchemaSource<'_>,
    directive: Option<Directive>,
) -> Result<Option<Rc<Schema>>, Error> {
    match (source, directive) {
        (SchemaSource::Given(cache, path), _) => Ok(Some(cache.read(options, path)?)),
        (SchemaSource::Directive(cache), Some(directive)) => {
            match cache.read(options, &directive.path()) {
                Ok(schema) => Ok(Some(schema)),
                Err(error) => Err(directive.adopt(&error)),
            }
        }
        (SchemaSource::Directive(_), None) => Ok(None),
    }
}
