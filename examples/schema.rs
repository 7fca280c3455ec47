//! Writes the application's type as JSON Schema, for `gcl check`, `gcl init` and the editor:
//! `cargo run --example schema > app.schema.json`.

use schemars::JsonSchema;
use serde::Deserialize;

/// The settings of a small server.
#[derive(Deserialize, JsonSchema)]
#[expect(dead_code, reason = "only the type is of interest here")]
struct Config {
    /// The name that clients reach it by.
    host: String,
    /// The port to listen on.
    #[serde(default = "default_port")]
    port: u16,
    /// How much it logs.
    log_level: Option<LogLevel>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum LogLevel {
    Debug,
    Info,
    Warn,
}

fn default_port() -> u16 {
    8080
}

fn main() -> serde_json::Result<()> {
    println!("{}", serde_json::to_string_pretty(&schemars::schema_for!(Config))?);
    Ok(())
}
