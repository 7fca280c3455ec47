//! `gcl fmt`, `gcl set` and `gcl unset`: the commands that change files.

use std::collections::HashSet;
use std::path::Path;
use std::time::Duration;

use super::args::{EditArgs, FmtArgs};
use super::console::{self, CommandFailure, CommandResult};
use super::loading::{cannot_read, is_standard_input, name_of, read};
use super::typing::type_text;
use crate::check::{self, Buffers, SchemaCache, SchemaSource, check, gcl_files};
use crate::edit::{Draft, save};
use crate::eval::Purpose;
use crate::{Editor, Error, Result};

/// How long `fmt --check` searches for the shortest diff. After that it shows a longer one, which
/// is still complete.
const DIFF_TIME: Duration = Duration::from_secs(1);

pub(super) fn format(args: &FmtArgs) -> CommandResult {
    let mut errors = Vec::new();
    let mut any_differs = false;
    for file in args.paths.iter().flat_map(|path| gcl_files(path)) {
        match file {
            Ok(file) => match format_file(&file, args) {
                Ok(differs) => any_differs |= differs,
                Err(CommandFailure(more)) => errors.extend(more),
            },
            Err((folder, error)) => errors.push(cannot_read(&folder, &error)),
        }
    }
    if !errors.is_empty() || (args.check && any_differs) {
        return Err(CommandFailure(errors));
    }
    Ok(())
}

/// Returns whether the file differs from its formatted text.
fn format_file(file: &Path, args: &FmtArgs) -> Result<bool, CommandFailure> {
    let (name, limits) = (name_of(file), args.limits.limits());
    let bytes = read(file, &limits)?;
    let before = Draft::of_file(name, &bytes);
    let after = before.formatted(&limits)?;
    let is_changed = before.text() != after.text();
    if args.check && is_changed {
        let diff = similar::TextDiff::configure()
            .timeout(DIFF_TIME)
            .diff_lines(before.text(), after.text());
        let name = name.to_string_lossy();
        console::print_text(&diff.unified_diff().header(&name, &name).to_string())?;
    } else if is_standard_input(file) && !args.check {
        console::print(|out| out.write_all(&after.bytes()))?;
    } else if is_changed {
        save(file, Some(&bytes), &after.bytes())?;
    }
    Ok(is_changed)
}

pub(super) fn set(target: &EditArgs, text: &str) -> CommandResult {
    edit(target, |editor| {
        match type_text(&target.loading.options(), &target.file, &target.path, text) {
            Some(value) => editor.set_typed_text(&target.path, text, &value?),
            None => editor.set_text(&target.path, text),
        }
    })
}

/// Saves the edit, unless `gcl check` would find an error that it did not find before.
pub(super) fn edit(
    target: &EditArgs,
    change: impl FnOnce(&mut Editor) -> Result<()>,
) -> CommandResult {
    let options = target.loading.options();
    let mut editor = check::edit(&options, &target.file)?.keeping_new_warnings();
    change(&mut editor)?;
    let mut buffers = Buffers::default();
    buffers.insert(&target.file, editor.text().as_bytes());
    let schemas = SchemaCache::default();
    let schema = SchemaSource::Directive(&schemas);
    let problems = |options| check(options, &target.file, schema, Purpose::Analysis).problems;
    let known: HashSet<_> = problems(&options).iter().map(Error::fingerprint).collect();
    let options_after_edit = options.clone().loader(buffers);
    let mut new = problems(&options_after_edit);
    new.retain(|it| !known.contains(&it.fingerprint()));
    if new.iter().any(|it| it.lint().is_none()) {
        return Err(CommandFailure(new));
    }
    editor.save()?;
    console::report(new);
    Ok(())
}
