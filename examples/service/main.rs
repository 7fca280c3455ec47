//! Loads a service's configuration: `cargo run --example service [development]`.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::ExitCode;
use std::time::Duration;

use serde::Deserialize;

#[derive(Deserialize)]
struct Config {
    environment: String,
    database: Database,
    services: BTreeMap<String, Service>,
}

#[derive(Deserialize)]
struct Database {
    url: String,
}

#[derive(Deserialize)]
struct Service {
    image: String,
    port: u16,
    replicas: u8,
    log_level: LogLevel,
    #[serde(with = "humantime_serde")]
    timeout: Duration,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
enum LogLevel {
    Debug,
    Info,
    Warn,
}

fn main() -> ExitCode {
    let variant = std::env::args().nth(1).unwrap_or("production".into());
    let file =
        Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("examples/service/{variant}.gcl"));
    // Strict: a likely mistake or an unused key is an error too.
    let config: Config = match gcl_serde::Options::new().deny_warnings(true).from_file(file) {
        Ok(config) => config,
        Err(error) => {
            eprintln!("{}", error.report());
            return ExitCode::FAILURE;
        }
    };

    println!("{} uses {}", config.environment, config.database.url);
    for (name, Service { image, port, replicas, log_level, timeout }) in config.services {
        println!("{name}: {replicas} x {image} on port {port}, {log_level:?}, timeout {timeout:?}");
    }
    ExitCode::SUCCESS
}
