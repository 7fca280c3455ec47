//! GCL among the `config` crate's sources:
//! `APP_ENVIRONMENT=staging cargo run --example config --features config`.

use config::{Config, ConfigError, Environment, File, FileFormat};
use gcl_serde::config::Gcl;

fn main() -> Result<(), ConfigError> {
    let production = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/service/production");
    let settings = Config::builder()
        .add_source(File::new(production, Gcl))
        .add_source(File::from_str("[services.api]\nreplicas = 9", FileFormat::Toml))
        .add_source(Environment::with_prefix("APP"))
        .build()?;

    for key in ["environment", "database.url", "services.web.replicas", "services.api.replicas"] {
        println!("{key} = {}", settings.get_string(key)?);
    }
    Ok(())
}
