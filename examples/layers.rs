//! Defaults, a file for the environment, variables and a flag, with a derived value that
//! follows them all: `APP_DB__PORT=6543 cargo run --example layers [WORKERS]`.

use std::path::Path;

use gcl_serde::Options;
use serde::Deserialize;

#[derive(Deserialize)]
struct Config {
    workers: u8,
    db: Database,
}

#[derive(Deserialize)]
struct Database {
    url: String,
    timeout: Option<u32>,
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/layers");
    let mut options = Options::new()
        .overlay(folder.join("production.gcl"))
        .overlay_if_exists(folder.join("local.gcl"))
        .env_prefix("APP")
        .on_warning(|warning| eprintln!("{}", warning.report()))
        .on_unused(|key| eprintln!("warning: {key}"));
    if let Some(workers) = std::env::args().nth(1) {
        options = options.set("workers", workers.parse::<i64>()?);
    }

    let Config { workers, db } = options.from_file(folder.join("defaults.gcl"))?;
    println!("{workers} workers on {}, timeout {:?}", db.url, db.timeout);
    Ok(())
}
