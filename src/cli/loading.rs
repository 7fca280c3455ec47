//! The flags that say how a file is loaded, and reading a file or standard input.

use std::collections::BTreeMap;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use clap::Args;

use crate::check::{Buffers, include_dirs};
use crate::error::{Fault, Limit, code};
use crate::eval::{Override, Root};
use crate::source::read_limited;
use crate::{Document, Error, Limits, Options, Result};

const STANDARD_INPUT: &str = "<stdin>";

#[derive(Args)]
#[command(next_help_heading = "Loading")]
pub(super) struct LoadFlags {
    /// Look for includes in this directory too
    #[arg(short = 'I', long = "include-dir", value_name = "DIR")]
    include_dirs: Vec<PathBuf>,
    #[command(flatten)]
    overrides: OrderedOverrides,
    #[command(flatten)]
    limits: LimitFlags,
}

impl LoadFlags {
    pub(super) fn options(&self) -> Options {
        let mut options = self.limits.options().with_include_dirs(self.include_dirs.clone());
        for layer in &self.overrides.0 {
            options = match layer {
                LayerFlag::Override(layer) => options.with_override(layer.clone()),
                LayerFlag::EnvPrefix(prefix) => options.env_prefix(prefix),
            };
        }
        options
    }

    pub(super) fn open(&self, file: &Path) -> Result<Document> {
        open(&self.options(), file)
    }

    /// Options under which `file` can be read more than once, even if it is a pipe.
    pub(super) fn options_to_reread(&self, file: &Path) -> Result<Options> {
        let options = self.options();
        Ok(match read_stream(&options, file)? {
            Some(bytes) => with_buffer(&options, file, &bytes),
            None => options,
        })
    }
}

/// All of `file`, if it is one that can be read only once.
fn read_stream(options: &Options, file: &Path) -> Result<Option<Vec<u8>>> {
    if is_standard_input(file) {
        options.read_all(io::stdin()).map(Some)
    } else if options.files().is_unrestricted_stream(file)
        && let Ok(stream) = File::open(file)
    {
        options.read_all(stream).map(Some)
    } else {
        Ok(None)
    }
}

fn with_buffer(options: &Options, file: &Path, bytes: &[u8]) -> Options {
    let mut buffers = Buffers::default();
    buffers.insert(name_of(file), bytes);
    options.clone().loader(buffers)
}

pub(super) fn is_standard_input(file: &Path) -> bool {
    file == Path::new("-")
}

/// What messages call `file`.
pub(super) fn name_of(file: &Path) -> &Path {
    if is_standard_input(file) { Path::new(STANDARD_INPUT) } else { file }
}

pub(super) fn cannot_read(path: &Path, error: &io::Error) -> Error {
    Fault::io(&format!("read {}", code(&path.to_string_lossy())), error).into_bare_error()
}

/// The bytes of `file`, for the commands that do not evaluate it.
pub(super) fn read(file: &Path, limits: &Limits) -> Result<Vec<u8>> {
    let bytes = if is_standard_input(file) {
        read_limited(&mut io::stdin(), limits.source_bytes)
    } else {
        File::open(file).and_then(|mut file| read_limited(&mut file, limits.source_bytes))
    };
    let bytes = bytes.map_err(|error| cannot_read(name_of(file), &error))?;
    if bytes.len() > limits.source_bytes {
        return Err(limits.exceeded(Limit::SourceBytes).into_bare_error());
    }
    Ok(bytes)
}

/// Unlike [`Options::open`], it follows `#:include-dir`, and leaves the warnings to the caller.
pub(super) fn open(options: &Options, file: &Path) -> Result<Document> {
    let Some(bytes) = read_stream(options, file)? else {
        let folders = include_dirs(options, file);
        return options.with_include_dirs(folders).open_without_review(Root::File(file));
    };
    let name = name_of(file);
    let folders = include_dirs(&with_buffer(options, file, &bytes), name);
    options.with_include_dirs(folders).open_without_review(Root::Bytes(&bytes, Some(name)))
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
        let mut limits = Limits::new();
        for &(limit, amount) in &self.changes {
            limits = match limit {
                Limit::SourceBytes => limits.source_bytes(amount),
                Limit::Nesting => limits.nesting(amount),
                Limit::EvalDepth => limits.eval_depth(amount),
                Limit::Steps => limits.steps(amount as u64),
                Limit::Memory => limits.memory(amount),
                Limit::ExportDepth => limits.export_depth(amount),
                Limit::ExportNodes => limits.export_nodes(amount),
                Limit::ExportBytes => limits.export_bytes(amount),
            };
        }
        limits
    }

    pub(super) fn options(&self) -> Options {
        Options::new().allow_getenv(true).limits(self.limits())
    }
}

fn limit(text: &str) -> Result<(Limit, usize), String> {
    let (name, amount) = text.split_once('=').ok_or("write it like `steps=100000000`")?;
    let name = name.replace('-', "_").to_lowercase();
    let Some(limit) = Limit::ALL.into_iter().find(|limit| limit.name() == name) else {
        return Err(format!("the limits are {}", Limit::ALL.map(Limit::name).join(", ")));
    };
    let amount = amount.replace('_', "").parse().map_err(|_| "a limit is a whole number")?;
    Ok((limit, amount))
}

/// The layers in the order in which they were given, which clap's derive forgets.
struct OrderedOverrides(Vec<LayerFlag>);

#[derive(Clone)]
enum LayerFlag {
    Override(Override),
    EnvPrefix(String),
}

#[derive(Args)]
struct OverrideFlags {
    /// Compose this file onto the root
    #[arg(long, value_name = "FILE", value_parser = overlay)]
    overlay: Vec<LayerFlag>,
    /// Override keys from the environment: with `APP`, the variable `APP_DB__PORT` sets `db.port`
    #[arg(long, value_name = "PREFIX", value_parser = env_prefix)]
    env_prefix: Vec<LayerFlag>,
    /// Override one key; the text takes the type of its schema or of the value that it replaces
    #[arg(long, value_name = "PATH=VALUE", value_parser = assignment)]
    set: Vec<LayerFlag>,
}

fn overlay(path: &str) -> Result<LayerFlag, String> {
    Ok(LayerFlag::Override(Override::Overlay(path.into())))
}

fn env_prefix(prefix: &str) -> Result<LayerFlag, String> {
    Ok(LayerFlag::EnvPrefix(prefix.into()))
}

fn assignment(text: &str) -> Result<LayerFlag, String> {
    crate::clap::assignment(text).map(|it| LayerFlag::Override(it.into_override()))
}

impl clap::FromArgMatches for OrderedOverrides {
    fn from_arg_matches(matches: &clap::ArgMatches) -> Result<Self, clap::Error> {
        let mut by_position = BTreeMap::new();
        for flag in ["overlay", "env_prefix", "set"] {
            if let Some(positions) = matches.indices_of(flag)
                && let Some(layers) = matches.get_many::<LayerFlag>(flag)
            {
                by_position.extend(positions.zip(layers.cloned()));
            }
        }
        Ok(Self(by_position.into_values().collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &clap::ArgMatches) -> Result<(), clap::Error> {
        self.0.extend(Self::from_arg_matches(matches)?.0);
        Ok(())
    }
}

impl Args for OrderedOverrides {
    fn augment_args(command: clap::Command) -> clap::Command {
        OverrideFlags::augment_args(command)
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        OverrideFlags::augment_args_for_update(command)
    }
}
