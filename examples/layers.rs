//! Defaults, a file for the environment, variables and a flag, with a derived value that
//! follows them all: `APP_DB__PORT=6543 cargo run --example layers [WORKERS]`.

use gcl_serde::{MemoryLoader, Options};
use serde::Deserialize;

const DEFAULTS: &str = "
workers : uint8 = 4;
db = {
  host = 'localhost';
  port : uint16 = 5432;
  pool = workers * 2;
  url = fmt 'postgres://{host}:{port}/app?pool={pool}';
};
";

const PRODUCTION: &str = "
workers = base.workers * 4;
db = { host = 'db.internal'; tiemout = 5; };
";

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
    // An application would leave out the loader, and read these from disk.
    let files =
        MemoryLoader::new().file("defaults.gcl", DEFAULTS).file("production.gcl", PRODUCTION);
    let mut options = Options::new()
        .loader(files)
        .overlay("production.gcl")
        .overlay_if_exists("local.gcl")
        .env_prefix("APP")
        .on_unused(|key| eprintln!("warning: {key}"));
    if let Some(workers) = std::env::args().nth(1) {
        options = options.set("workers", workers.parse::<i64>()?);
    }

    let Config { workers, db } = options.from_file("defaults.gcl")?;
    println!("{workers} workers on {}, timeout {:?}", db.url, db.timeout);
    Ok(())
}
