//! A whole application: its layers, a `config` command, and a setting that it saves itself.
//!
//! ```sh
//! cargo run --features clap --example app -- config set db.port 6543
//! APP_DB__PASSWORD=secret cargo run --features clap --example app -- config show
//! cargo run --features clap --example app -- install spell
//! ```
//!
//! It keeps the user's settings in `gcl-example/user.gcl`, under `$XDG_CONFIG_HOME` or else in the
//! temporary directory.

use std::num::NonZeroU8;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use gcl_serde::Options;
use serde::{Deserialize, Serialize};

#[derive(Clone, Deserialize, Serialize)]
struct Config {
    #[serde(default, alias = "threads")]
    workers: Option<NonZeroU8>,
    db: Database,
    plugins: Vec<String>,
}

#[derive(Clone, Deserialize, Serialize)]
struct Database {
    host: String,
    port: u16,
    url: String,
}

/// An example of an application with layered settings
#[derive(Parser)]
struct Cli {
    #[command(flatten)]
    overrides: gcl_serde::clap::Overrides,
    #[command(subcommand)]
    action: Action,
}

#[derive(Subcommand)]
enum Action {
    /// Start with the settings in effect
    Run,
    /// Add a plugin to the user's settings
    Install { plugin: String },
    /// Show, check or change the settings
    #[command(subcommand)]
    Config(gcl_serde::clap::Command),
}

fn run(cli: Cli) -> gcl_serde::Result<()> {
    let home = std::env::var_os("XDG_CONFIG_HOME").map_or_else(std::env::temp_dir, PathBuf::from);
    let user_file = home.join("gcl-example/user.gcl");
    let layers = Options::new()
        .embed("base.gcl", include_str!("base.gcl"))
        .overlay("base.gcl")
        .overlay_dir("/etc/gcl-example/conf.d")
        .overlay_if_exists(&user_file)
        .env_prefix("APP")
        .on_warning(|warning| eprintln!("{}", warning.report()));
    let options = cli.overrides.apply(layers);

    match cli.action {
        Action::Run => {
            let Config { workers, db, plugins } = options.from_layers()?;
            let workers = workers.map_or(1, NonZeroU8::get);
            println!("{workers} workers on {}:{}, with {}", db.host, db.port, plugins.join(", "));
        }
        Action::Install { plugin } => {
            let old: Config = options.from_layers()?;
            let mut new = old.clone();
            new.plugins.push(plugin);
            let mut editor = options.edit_layer(&user_file)?;
            editor.update_from(&old, &new)?;
            editor.save()?;
        }
        Action::Config(command) => print!("{}", command.run::<Config>(&options, &user_file)?),
    }
    Ok(())
}

fn main() -> ExitCode {
    match run(Cli::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{}", error.report());
            ExitCode::FAILURE
        }
    }
}
