//! `gcl check`: every error at once.

use std::collections::HashSet;
use std::path::{Component, Path};

use super::args::{Check, CheckFormat};
use super::console::{self, Failure, Outcome};
use super::loading::name_of;
use crate::check::{Schema, check, starter};
use crate::eval::Purpose;
use crate::json::{self, JsonStyle};
use crate::{Error, Location, Map, Options, Value};

pub(super) fn run(args: &Check) -> Outcome {
    let (mut found, mut seen) = (Vec::new(), HashSet::new());
    for file in &args.files {
        let problems = |options| {
            check(&options, name_of(file), args.schema.as_deref(), Purpose::Analysis).problems
        };
        let mut errors =
            args.loading.options_to_reread(file).map_or_else(|error| vec![error], problems);
        // Files that share an include share its mistakes.
        errors.retain(|error| {
            seen.insert((error.location().map(identity), error.message().to_owned()))
        });
        found.extend(errors.into_iter().map(|error| (name_of(file), error)));
    }

    match args.format {
        CheckFormat::Text => {
            console::complain(found.iter().map(|(_, error)| error.clone()).collect())
        }
        CheckFormat::Json => {
            let list =
                Value::List(found.iter().map(|(file, error)| as_data(file, error)).collect());
            console::emit(|out| {
                json::write(out, &list, JsonStyle::Indented).and_then(|()| writeln!(out))
            })?;
        }
    }
    let passes = found.iter().all(|(_, problem)| problem.lint().is_some() && !args.deny_warnings);
    if passes { Ok(()) } else { Err(Failure::default()) }
}

/// `gcl init`
pub(super) fn init(path: &Path) -> Outcome {
    let schema = Schema::read(&Options::new(), path)?;
    let is_bare = matches!(path.components().next(), Some(Component::Normal(_)));
    console::emit_text(&starter(
        &schema,
        &format!("{}{}", if is_bare { "./" } else { "" }, path.display()),
    ))
}

/// The same for every path to the file.
fn identity(location: &Location) -> (Option<std::path::PathBuf>, usize) {
    let file = location.file().map(|file| file.canonicalize().unwrap_or_else(|_| file.into()));
    (file, location.span().start)
}

fn as_data(checked: &Path, error: &Error) -> Value {
    let location = error.location();
    let number =
        |part: fn(&Location) -> usize| location.map_or(Value::Null, |it| (part(it) as u64).into());
    let file = location.and_then(Location::file).unwrap_or(checked);
    let fields = [
        ("file", file.to_string_lossy().into_owned().into()),
        ("line", number(Location::line)),
        ("column", number(Location::column)),
        ("severity", error.lint().map_or("error", |_| "warning").into()),
        ("kind", error.kind_name().into()),
        ("path", error.path().map_or(Value::Null, Value::from)),
        ("message", error.message().into()),
        ("help", Value::List(error.help().iter().map(|it| it.as_str().into()).collect())),
        ("report", error.report().to_string().into()),
    ];
    Value::Tuple(fields.into_iter().map(|(name, value)| (name.to_owned(), value)).collect::<Map>())
}
