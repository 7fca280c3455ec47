//! `gcl import`: TOML, YAML or JSON as GCL.

use clap::error::ErrorKind;
use clap::{CommandFactory, ValueEnum};

use super::args::{GclProgram, ImportArgs, ImportFormat};
use super::console::{self, CommandResult};
use super::loading::{name_of, read};
use crate::import::{ForeignFormat, convert};

pub(super) fn run(args: &ImportArgs) -> CommandResult {
    let by_extension = || ImportFormat::from_str(args.file.extension()?.to_str()?, true).ok();
    let format = match args.from.or_else(by_extension) {
        Some(ImportFormat::Toml) => ForeignFormat::Toml,
        Some(ImportFormat::Yaml) => ForeignFormat::Yaml,
        Some(ImportFormat::Json) => ForeignFormat::Json,
        None => {
            let message = "the file's extension does not tell its format: \
                           pass `--from toml`, `yaml` or `json`";
            GclProgram::command().error(ErrorKind::MissingRequiredArgument, message).exit()
        }
    };
    let limits = args.limits.limits();
    let bytes = read(&args.file, &limits)?;
    let imported = convert(format, &bytes, Some(name_of(&args.file)), &limits)?;
    console::report(imported.warnings().iter().map(|it| it.as_error().clone()).collect());
    console::print_text(imported.text())
}
