//! Follows a file, and keeps the last good value while it is wrong:
//! `cargo run --example reload [FILE]`, and then edit the file.

use std::path::PathBuf;
use std::thread::sleep;
use std::time::Duration;

use gcl_serde::Options;
use serde::Deserialize;

const DEFAULT_FILE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/layers/defaults.gcl");

#[derive(Deserialize)]
struct Config {
    workers: u8,
}

fn main() {
    let file = std::env::args_os().nth(1).map_or(DEFAULT_FILE.into(), PathBuf::from);
    let mut watcher = Options::new().watch(file);
    let mut config: Option<Config> = None;
    loop {
        match (watcher.poll::<Config>(), &config) {
            (Ok(None), _) => sleep(Duration::from_millis(250)),
            (Ok(Some(new)), _) => println!("running {} workers", config.insert(new).workers),
            (Err(error), Some(old)) => {
                eprintln!("{}\nstill running {} workers", error.report(), old.workers);
            }
            (Err(error), None) => eprintln!("{}\nwaiting for a file that loads", error.report()),
        }
    }
}
