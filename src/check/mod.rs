//! All that is wrong with a file, for `gcl check` and the language server.

mod buffers;
mod directives;
mod folders;
mod schema;

use std::path::{Path, PathBuf};

pub(crate) use buffers::Buffers;
use directives::Project;
pub(crate) use folders::gcl_files;
pub(crate) use schema::{Outline, Schema, starter};

use crate::analysis::Analysis;
use crate::de::Load;
use crate::eval::{Purpose, Root};
use crate::{Error, Options};

pub(crate) struct Checked {
    pub(crate) analysis: Analysis,
    pub(crate) schema: Option<Schema>,
    /// Errors and warnings, in order.
    pub(crate) problems: Vec<Error>,
}

/// `schema` takes the place of the one that the file names.
pub(crate) fn check(
    options: &Options,
    file: &Path,
    schema: Option<&Path>,
    purpose: Purpose,
) -> Checked {
    let Checked { mut analysis, schema, mut problems } = open(options, file, schema, purpose);
    problems.extend(analysis.problems(|load| match &schema {
        Some(schema) => schema.check(load),
        None => Load::check(load),
    }));
    Checked { analysis, schema, problems }
}

/// Loads the file as its directives say. The only problems so far are theirs.
pub(crate) fn open(
    options: &Options,
    file: &Path,
    schema: Option<&Path>,
    purpose: Purpose,
) -> Checked {
    let Project { root, overlays, bindings, schema: named, mut problems } =
        Project::of(options, file);
    let named =
        schema.map(|path| (PathBuf::from(path), None)).or(named.map(|(path, at)| (path, Some(at))));
    let schema = named.and_then(|(path, directive)| {
        let blame = |error: Error| directive.map_or(error.clone(), |it| it.failure(&error));
        Schema::read(options, &path).map_err(|error| problems.push(blame(error))).ok()
    });
    let analysis =
        options.clone().for_analysis(overlays, bindings).analyse(Root::File(&root), purpose);
    Checked { analysis, schema, problems }
}
