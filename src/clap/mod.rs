//! `--config`, `--set` and a `config` subcommand, for an application that uses
//! [`clap`](https://docs.rs/clap). Needs the feature `clap`.
//!
//! Each value is checked by loading it into the application's own type, so aliases and `try_from`
//! count. The [guide](crate::manual::guide#add-a-config-command) has a whole application.
//!
//! ```
//! use clap::Parser;
//! use gcl_serde::Options;
//!
//! #[derive(Default, serde::Deserialize, serde::Serialize)]
//! struct Config {
//!     port: u16,
//! }
//!
//! #[derive(Parser)]
//! struct Cli {
//!     #[command(flatten)]
//!     overrides: gcl_serde::clap::Overrides,
//!     #[command(subcommand)]
//!     action: Action,
//! }
//!
//! #[derive(clap::Subcommand)]
//! enum Action {
//!     /// Show, check or change the settings
//!     #[command(subcommand)]
//!     Config(gcl_serde::clap::Command),
//! }
//!
//! let cli = Cli::parse_from(["app", "--set", "port=8080", "config", "show"]);
//! let file = std::path::Path::new("settings/user.gcl");
//! let layers = Options::new().defaults(Config::default()).overlay_if_exists(file);
//! let Action::Config(command) = cli.action;
//! let text = command.run::<Config>(&cli.overrides.apply(layers), file)?;
//! assert_eq!(text, "port = 8080; # --set port\n");
//! # Ok::<(), gcl_serde::Error>(())
//! ```

mod change;
mod show;
mod sources;
mod verdict;

use std::path::{Path, PathBuf};

use serde_core::Serialize;
use serde_core::de::DeserializeOwned;

use crate::eval::{Override, TextSupplier};
use crate::syntax::{PathStep, parse_path};
use crate::{Options, Result};
use verdict::Judge;

/// The flags `--config FILE` and `--set PATH=VALUE`, for `#[command(flatten)]`. Each may be given
/// several times.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(about = None, long_about = None)]
#[group(skip)]
pub struct Overrides {
    /// Read settings from this file too
    #[arg(id = "gcl_config", long = "config", value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Override one setting, as in `db.port=5432`
    #[arg(id = "gcl_set", long = "set", value_name = "PATH=VALUE", value_parser = assignment)]
    assignments: Vec<Assignment>,
}

impl Overrides {
    /// Puts each `--config` on top of the layers of `options`, as an [overlay](Options::overlay),
    /// and then each `--set`, as [`Options::set_text`] does.
    pub fn apply(&self, mut options: Options) -> Options {
        for file in &self.files {
            options = options.overlay(file);
        }
        for assignment in &self.assignments {
            options = options.with_override(assignment.clone().into_override());
        }
        options
    }
}

/// The subcommands of `app config`, for `#[command(subcommand)]`.
#[derive(Clone, Debug, clap::Subcommand)]
#[command(about = "Show, check or change the settings", long_about = None)]
#[non_exhaustive]
pub enum Command {
    /// Report every error and warning in the settings
    Check,
    /// Print the settings in effect, and where each comes from
    Show {
        /// Show secrets too
        #[arg(long)]
        reveal: bool,
    },
    /// Say why a setting has its value
    Explain {
        /// Such as `db.port` or `servers[0].host`
        path: String,
        /// Show secrets too
        #[arg(long)]
        reveal: bool,
    },
    /// Save a setting
    Set {
        /// Such as `db.port` or `servers[0].host`
        path: String,
        /// Write a list as `a,b,c`, and a list or a whole section in JSON
        #[arg(allow_hyphen_values = true)]
        value: String,
    },
    /// Remove a saved setting
    Unset {
        /// Such as `db.port` or `servers[0].host`
        path: String,
    },
}

impl Command {
    /// Runs the command on [the layers](Options::from_layers) of `options`, and gives the text to
    /// print. `file` is the overlay that `set` and `unset` change. It need not exist.
    ///
    /// # Errors
    ///
    /// For `check` and `show`, if the layers do not load as a `T`. For `explain`, if there is no
    /// such path. For `set` and `unset`, if the change would stop the application, if nothing reads
    /// the key, or if the [edit](crate::Editor) is refused. The file is then as it was.
    pub fn run<T: Serialize + DeserializeOwned>(
        &self,
        options: &Options,
        file: &Path,
    ) -> Result<String> {
        self.run_with(&Judge::of::<T>(), options, file)
    }

    fn run_with(&self, judge: &Judge, options: &Options, file: &Path) -> Result<String> {
        let secrets = |reveal| if reveal { show::Secrets::Shown } else { show::Secrets::Hidden };
        match self {
            Self::Check => judge.examine(options).into_summary(),
            Self::Show { reveal } => show::show(judge, options, secrets(*reveal)),
            Self::Explain { path, reveal } => show::explain(judge, options, path, secrets(*reveal)),
            Self::Set { path, value } => change::set(judge, options, file, path, value),
            Self::Unset { path } => change::unset(judge, options, file, path),
        }
    }
}

/// The argument of one `--set`.
#[derive(Clone)]
pub(crate) struct Assignment {
    path: Vec<PathStep>,
    text: String,
}

impl Assignment {
    pub(crate) fn into_override(self) -> Override {
        Override::Text { path: self.path, text: self.text, supplier: TextSupplier::CommandLine }
    }
}

/// Shows no value, since that may be a secret.
impl std::fmt::Debug for Assignment {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Assignment").field(&PathStep::join(&self.path)).finish_non_exhaustive()
    }
}

pub(crate) fn assignment(text: &str) -> Result<Assignment, String> {
    let Some(equals @ 1..) = find_equals_outside_backticks(text) else {
        return Err("write it like `db.port=5432`".into());
    };
    let path = parse_path(&text[..equals]).map_err(|fault| fault.message.clone())?;
    Ok(Assignment { path, text: text[equals + 1..].into() })
}

fn find_equals_outside_backticks(text: &str) -> Option<usize> {
    let mut in_backticks = false;
    for (offset, character) in text.char_indices() {
        match character {
            '`' => in_backticks = !in_backticks,
            '=' if !in_backticks => return Some(offset),
            _ => {}
        }
    }
    None
}
