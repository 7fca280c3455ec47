//! `gcl fmt`, `gcl set` and `gcl unset`: the commands that change files.

use std::collections::HashSet;
use std::fs::File;
use std::io;
use std::path::Path;

use super::args::{Format, Target};
use super::console::{self, Failure, Outcome};
use super::loading::{is_standard_input, name_of};
use crate::check::{Buffers, check, gcl_files};
use crate::edit::{Draft, save};
use crate::error::{Fault, Limit, code};
use crate::eval::Purpose;
use crate::source::read_limited;
use crate::{Editor, Error, Limits, Result};

/// A difference may then be longer than it need be.
const DIFF_TIME: std::time::Duration = std::time::Duration::from_secs(1);

fn cannot_read(path: &Path, error: &io::Error) -> Error {
    Fault::io(&format!("read {}", code(&path.to_string_lossy())), error).into_bare_error()
}

pub(super) fn read(file: &Path, limits: &Limits) -> Result<Vec<u8>> {
    let bytes = match is_standard_input(file) {
        true => read_limited(io::stdin(), limits.source_bytes),
        false => File::open(file).and_then(|file| read_limited(file, limits.source_bytes)),
    };
    let bytes = bytes.map_err(|error| cannot_read(name_of(file), &error))?;
    if bytes.len() > limits.source_bytes {
        return Err(limits.exceeded(Limit::SourceBytes).into_bare_error());
    }
    Ok(bytes)
}

pub(super) fn format(args: &Format) -> Outcome {
    let (mut errors, mut differs) = (Vec::new(), false);
    for file in args.paths.iter().flat_map(|path| gcl_files(path)) {
        let file = file.map_err(|(folder, error)| cannot_read(&folder, &error).into());
        match file.and_then(|file| format_file(&file, args)) {
            Ok(is_changed) => differs |= is_changed,
            Err(Failure(more)) => errors.extend(more),
        }
    }
    if errors.is_empty() && !(differs && args.check) { Ok(()) } else { Err(Failure(errors)) }
}

/// Returns whether the file was not in the style.
fn format_file(file: &Path, args: &Format) -> Result<bool, Failure> {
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
        console::emit_text(&diff.unified_diff().header(&name, &name).to_string())?;
    } else if is_standard_input(file) && !args.check {
        console::emit(|out| out.write_all(&after.bytes()))?;
    } else if is_changed {
        save(file, Some(&bytes), &after.bytes())?;
    }
    Ok(is_changed)
}

/// Saves the edit, unless `gcl check` would find an error that it did not find before.
pub(super) fn edit(target: &Target, change: impl FnOnce(&mut Editor) -> Result<()>) -> Outcome {
    let options = target.loading.options();
    let mut editor = options.edit(&target.file)?.keeping_new_warnings();
    change(&mut editor)?;
    let mut buffers = Buffers::default();
    buffers.insert(&target.file, editor.text().as_bytes());
    let [before, mut after] = [options.clone(), options.loader(buffers)]
        .map(|options| check(&options, &target.file, None, Purpose::Analysis).problems);
    let known: HashSet<_> = before.iter().map(Error::fingerprint).collect();
    after.retain(|it| !known.contains(&it.fingerprint()));
    if after.iter().any(|it| it.lint().is_none()) {
        return Err(Failure(after));
    }
    editor.save()?;
    console::complain(after);
    Ok(())
}
