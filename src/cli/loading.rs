//! The flags that say how a file is loaded.

use std::io;
use std::path::{Path, PathBuf};

use clap::Args;

use crate::check::Buffers;
use crate::error::Limit;
use crate::eval::{Override, Root};
use crate::syntax::parse_path;
use crate::{Document, Limits, Options, Result};

const STANDARD_INPUT: &str = "<stdin>";

#[derive(Args)]
#[command(next_help_heading = "Loading")]
pub(super) struct Loading {
    /// Look for includes in this directory too
    #[arg(short = 'I', long = "include-dir", value_name = "DIR")]
    include_dirs: Vec<PathBuf>,
    #[command(flatten)]
    overrides: Overrides,
    #[command(flatten)]
    limits: LimitFlags,
}

impl Loading {
    pub(super) fn options(&self) -> Options {
        let options = self.include_dirs.iter().fold(self.limits.options(), Options::include_dir);
        self.overrides.0.iter().cloned().fold(options, Options::with_override)
    }

    pub(super) fn open(&self, file: &Path) -> Result<Document> {
        open(&self.options(), file)
    }

    /// Options under which `file` can be read more than once, even if it is a pipe.
    pub(super) fn options_to_reread(&self, file: &Path) -> Result<Options> {
        let (options, mut buffers) = (self.options(), Buffers::default());
        let bytes = match is_standard_input(file) {
            true => options.read_all(io::stdin())?,
            false if options.files().is_unrestricted_stream(file) => {
                match std::fs::File::open(file) {
                    Ok(stream) => options.read_all(stream)?,
                    Err(_) => return Ok(options),
                }
            }
            false => return Ok(options),
        };
        buffers.insert(name_of(file), &bytes);
        Ok(options.loader(buffers))
    }
}

pub(super) fn is_standard_input(file: &Path) -> bool {
    file == Path::new("-")
}

/// What messages call `file`.
pub(super) fn name_of(file: &Path) -> &Path {
    if is_standard_input(file) { Path::new(STANDARD_INPUT) } else { file }
}

pub(super) fn open(options: &Options, file: &Path) -> Result<Document> {
    if !is_standard_input(file) {
        return options.open(file);
    }
    let bytes = options.read_all(io::stdin())?;
    options.load("", Root::Bytes(&bytes, Some(name_of(file)))).map(Document::new)
}

#[derive(Args)]
pub(super) struct LimitFlags {
    /// Change a limit: source_bytes, nesting, eval_depth, steps, memory, export_depth,
    /// export_nodes or export_bytes
    #[arg(long = "limit", value_name = "NAME=N", value_parser = limit)]
    changes: Vec<(Limit, usize)>,
}

impl LimitFlags {
    pub(super) fn limits(&self) -> Limits {
        self.changes.iter().fold(Limits::new(), |limits, &(limit, amount)| match limit {
            Limit::SourceBytes => limits.source_bytes(amount),
            Limit::Nesting => limits.nesting(amount),
            Limit::EvalDepth => limits.eval_depth(amount),
            Limit::Steps => limits.steps(amount as u64),
            Limit::Memory => limits.memory(amount),
            Limit::ExportDepth => limits.export_depth(amount),
            Limit::ExportNodes => limits.export_nodes(amount),
            Limit::ExportBytes => limits.export_bytes(amount),
        })
    }

    pub(super) fn options(&self) -> Options {
        Options::new().allow_getenv(true).limits(self.limits())
    }
}

fn limit(text: &str) -> Result<(Limit, usize), String> {
    let (name, amount) = text.split_once('=').ok_or("write it like `steps=100000000`")?;
    let name = name.replace('-', "_").to_lowercase();
    let limit = Limit::ALL.into_iter().find(|limit| limit.name() == name);
    let limit = limit
        .ok_or_else(|| format!("the limits are {}", Limit::ALL.map(Limit::name).join(", ")))?;
    Ok((limit, amount.replace('_', "").parse().map_err(|_| "a limit is a whole number")?))
}

/// `--overlay` and `--set` in the order in which they were given, which clap's derive forgets.
struct Overrides(Vec<Override>);

#[derive(Args)]
struct OverrideFlags {
    /// Compose this file onto the root
    #[arg(long, value_name = "FILE", value_parser = overlay)]
    overlay: Vec<Override>,
    /// Override one key; the text takes the type of its schema or of the value that it replaces
    #[arg(long, value_name = "PATH=VALUE", value_parser = assignment)]
    set: Vec<Override>,
}

fn overlay(path: &str) -> Result<Override, String> {
    Ok(Override::Overlay(path.into()))
}

fn assignment(text: &str) -> Result<Override, String> {
    let outside_backticks =
        |&(at, _): &(usize, _)| text[..at].matches('`').count().is_multiple_of(2);
    let (at, _) = text
        .match_indices('=')
        .find(outside_backticks)
        .filter(|(at, _)| *at > 0)
        .ok_or("write it like `db.port=5432`")?;
    let path = parse_path(&text[..at]).map_err(|fault| fault.message.clone())?;
    Ok(Override::Text { path, text: text[at + 1..].into() })
}

impl clap::FromArgMatches for Overrides {
    fn from_arg_matches(matches: &clap::ArgMatches) -> Result<Self, clap::Error> {
        let given = |flag| {
            let layers = matches.get_many::<Override>(flag).into_iter().flatten().cloned();
            matches.indices_of(flag).into_iter().flatten().zip(layers)
        };
        let mut layers: Vec<_> = given("overlay").chain(given("set")).collect();
        layers.sort_by_key(|(position, _)| *position);
        Ok(Self(layers.into_iter().map(|(_, layer)| layer).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &clap::ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|more| self.0.extend(more.0))
    }
}

impl Args for Overrides {
    fn augment_args(command: clap::Command) -> clap::Command {
        OverrideFlags::augment_args(command)
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        OverrideFlags::augment_args_for_update(command)
    }
}
