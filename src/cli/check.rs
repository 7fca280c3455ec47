//! `gcl check`: every error at once.

use std::collections::HashSet;
use std::path::{Component, Path, PathBuf};

use super::args::{CheckArgs, CheckFormat};
use super::console::{self, CommandFailure, CommandResult};
use super::loading::name_of;
use crate::check::{Schema, SchemaCache, SchemaSource, check, starter};
use crate::error::{Edit, Fix};
use crate::eval::Purpose;
use crate::{Error, Location, Map, Options, Value};

pub(super) fn run(args: &CheckArgs) -> CommandResult {
    let mut found = Vec::new();
    let mut seen = HashSet::new();
    let schemas = SchemaCache::default();
    let schema = match &args.schema {
        Some(path) => SchemaSource::Given(&schemas, path),
        None => SchemaSource::Directive(&schemas),
    };
    for file in &args.files {
        let name = name_of(file);
        let problems = match args.loading.options_to_reread(file) {
            Ok(options) => {
                let options = args.warnings.apply(options);
                check(&options, name, schema, Purpose::Analysis).with_fixes().problems
            }
            Err(error) => vec![error],
        };
        for problem in problems {
            // Files that share an include share its mistakes, which are reported once.
            let place = problem.location().map(canonical_place);
            if seen.insert((place, problem.full_message().to_owned())) {
                found.push((name, problem));
            }
        }
    }

    let levels = args.warnings.apply(Options::new());
    let fails = found.iter().any(|(_, problem)| problem.lint().is_none_or(|it| levels.denies(it)));
    match args.format {
        CheckFormat::Text => console::report(found.into_iter().map(|(_, it)| it).collect()),
        CheckFormat::Json => {
            let list = found.iter().map(|(file, problem)| as_data(file, problem)).collect();
            console::print_json(&Value::List(list))?;
        }
    }
    if fails { Err(CommandFailure::default()) } else { Ok(()) }
}

/// `gcl init`
pub(super) fn init(path: &Path) -> CommandResult {
    let schema = Schema::read(&Options::new(), path)?;
    let starts_with_name = matches!(path.components().next(), Some(Component::Normal(_)));
    let prefix = if starts_with_name { "./" } else { "" };
    console::print_text(&starter(&schema, &format!("{prefix}{}", path.display())))
}

/// A file and an offset in it, which are the same by whichever path the file was reached.
fn canonical_place(location: &Location) -> (Option<PathBuf>, usize) {
    let file = location.file().map(|file| file.canonicalize().unwrap_or_else(|_| file.into()));
    (file, location.span().start)
}

/// `checked` is the file that was being checked, for a problem that has no place of its own.
fn as_data(checked: &Path, problem: &Error) -> Value {
    let location = problem.location();
    let file = location.and_then(Location::file).unwrap_or(checked);
    let (line, column) = match location {
        Some(at) => ((at.line() as u64).into(), (at.column() as u64).into()),
        None => (Value::Null, Value::Null),
    };
    let severity = if problem.lint().is_some() { "warning" } else { "error" };
    let fields = [
        ("file", file.to_string_lossy().into_owned().into()),
        ("line", line),
        ("column", column),
        ("severity", severity.into()),
        ("kind", problem.kind_name().into()),
        ("path", problem.path().map_or(Value::Null, Value::from)),
        ("message", problem.full_message().into()),
        ("help", Value::List(problem.help().iter().map(|it| it.as_str().into()).collect())),
        ("fixes", Value::List(problem.fixes().iter().map(|it| fix_as_data(file, it)).collect())),
        ("report", problem.report().to_string().into()),
    ];
    tuple(fields)
}

fn fix_as_data(file_of_problem: &Path, fix: &Fix) -> Value {
    let file = fix.file.as_deref().unwrap_or(file_of_problem).to_string_lossy();
    let edit_as_data = |edit: &Edit| {
        tuple([
            ("file", file.as_ref().into()),
            ("start", (edit.range.start as u64).into()),
            ("end", (edit.range.end as u64).into()),
            ("text", edit.text.as_str().into()),
        ])
    };
    let edits = Value::List(fix.edits.iter().map(edit_as_data).collect());
    tuple([("title", fix.title.as_str().into()), ("edits", edits)])
}

fn tuple<const N: usize>(fields: [(&str, Value); N]) -> Value {
    Value::Tuple(Map::from(fields.map(|(name, value)| (name.to_owned(), value))))
}
