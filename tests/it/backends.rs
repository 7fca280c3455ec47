//! The real `config` and `figment` crates, from another working directory.

use std::path::Path;

use config::{Config, ConfigError, Environment, File, FileFormat};
use figment::Figment;
use figment::providers::{Env, Format, Toml};
use gcl_serde::config::{Gcl, GclSource};
use gcl_serde::figment::Gcl as GclProvider;
use gcl_serde::{ErrorKind, Options};
use serde::Deserialize;

use crate::support::{folder, in_process};

#[derive(Debug, PartialEq, Deserialize)]
struct App {
    name: String,
    workers: u8,
    #[serde(rename = "maxSize")]
    max_size: u64,
    proxy: Option<String>,
    db: Database,
}

#[derive(Debug, PartialEq, Deserialize)]
struct Database {
    port: u16,
    url: String,
}

fn layered() -> App {
    let db = Database { port: 5432, url: "pg://db:5432".into() };
    App { name: "from-toml".into(), workers: 9, max_size: u64::MAX, proxy: None, db }
}

/// Runs `body` in `work`, beside `conf`.
fn in_project(body: impl FnOnce()) {
    let utf16: Vec<u8> = "\u{FEFF}name = 'é'".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let root = folder(&[
        (
            "conf/app.gcl",
            &b"name = 'a'; workers = 1; maxSize = 18446744073709551615; proxy = null;\ndb = include 'lib/db.gcl';"[..],
        ),
        ("conf/lib/db.gcl", b"port = 5432;\nurl = fmt 'pg://db:{port}';"),
        ("conf/wide.gcl", &utf16),
        ("conf/wrong.gcl", b"port : int = 'x';"),
        ("work/local.toml", b"name = 'from-toml'"),
    ]);
    in_process(|it| it.current_dir(root.path().join("work")).env("APP_WORKERS", "9"), body);
}

fn build(source: impl config::Source + Send + Sync + 'static) -> Result<Config, ConfigError> {
    Config::builder().add_source(source).build()
}

#[test]
fn config_layers_gcl_with_toml_and_the_environment() {
    in_project(|| {
        let settings = Config::builder()
            .add_source(File::new("../conf/app", Gcl))
            .add_source(File::new("local", FileFormat::Toml))
            .add_source(Environment::with_prefix("APP"))
            .build()
            .unwrap();
        let origin = settings.get_table("db").unwrap()["url"].origin().unwrap().to_owned();
        assert_eq!(origin, "../conf/lib/db.gcl:2:7");
        assert!(settings.get::<u8>("db.port").is_err());
        assert_eq!(settings.try_deserialize::<App>().unwrap(), layered());
    });
}

#[test]
fn config_hands_back_our_error() {
    in_project(|| {
        let Err(ConfigError::FileParse { cause, .. }) = build(File::new("../conf/wrong", Gcl))
        else {
            panic!()
        };
        assert_eq!(cause.downcast_ref::<gcl_serde::Error>().unwrap().kind(), ErrorKind::Schema);
        let from_string = build(File::from_str("a = include '../conf/app.gcl'", Gcl));
        assert!(from_string.unwrap_err().to_string().contains("cannot include"));
        assert!(
            build(File::from_str("[1]", Gcl)).unwrap_err().to_string().contains("expected a tuple")
        );
    });
}

#[test]
fn the_config_source_takes_options_and_any_encoding() {
    in_project(|| {
        let source = GclSource::file("../conf/app.gcl").options(Options::new().set("db.port", 1));
        assert_eq!(build(source).unwrap().get_string("db.url").unwrap(), "pg://db:1");
        assert_eq!(
            build(GclSource::file("../conf/wide.gcl")).unwrap().get_string("name").unwrap(),
            "é"
        );
        assert_eq!(build(File::new("../conf/wide", Gcl)).unwrap().get_string("name").unwrap(), "é");
        assert!(build(GclSource::file("absent.gcl")).is_err());
        assert!(build(GclSource::file("absent.gcl").required(false)).is_ok());
        assert!(build(GclSource::file("../conf/wrong.gcl").required(false)).is_err());
    });
}

#[test]
fn figment_layers_gcl_with_toml_and_the_environment() {
    in_project(|| {
        let figment = Figment::from(GclProvider::file("conf/app.gcl"))
            .merge(GclProvider::file("absent.gcl"))
            .merge(Toml::file("local.toml"))
            .merge(Env::prefixed("APP_"));
        assert_eq!(figment.extract::<App>().unwrap(), layered());
        let source = figment.find_metadata("db.port").unwrap().source.clone().unwrap();
        assert!(source.file_path().unwrap().ends_with(Path::new("conf/app.gcl")));

        let failure = |provider| Figment::from(provider).extract::<App>().unwrap_err().to_string();
        assert!(
            failure(GclProvider::file("conf/wrong.gcl"))
                .contains("wrong.gcl:1:14: port: expected int")
        );
        assert!(failure(GclProvider::file_exact("conf/app.gcl")).contains("no such file"));
    });
}

#[test]
fn figment_has_profiles_and_options() {
    let figment = Figment::from(
        GclProvider::string("default = { a = 1; b = 2 }; release = { b = 3 }").nested(),
    )
    .merge(GclProvider::string("a = n").options(Options::new().bind("n", 7)).profile("debug"));
    let read = |profile| {
        ["a", "b"].map(|key| figment.clone().select(profile).extract_inner::<u8>(key).unwrap())
    };
    assert_eq!([read("default"), read("release"), read("debug")], [[1, 2], [1, 3], [7, 2]]);
}

#[test]
fn figment_finds_and_types_things_as_its_toml_provider_does() {
    in_project(|| {
        let root = crate::support::folder(&[
            ("app.gcl", "log = 'logs/app.log'; port = 80"),
            ("app.toml", "log = 'logs/app.log'\nport = 80"),
            ("sub/app.gcl/inside", ""),
            ("sub/app.toml/inside", ""),
        ]);
        std::env::set_current_dir(root.path().join("sub")).unwrap();
        let (ours, theirs) = (GclProvider::file("app.gcl"), Toml::file("app.toml"));
        std::env::set_current_dir("/").unwrap();
        let read = |figment: Figment| {
            let log: figment::value::magic::RelativePathBuf = figment.extract_inner("log").unwrap();
            (log.relative(), figment.find_value("port").unwrap().to_i128())
        };
        let ours = read(Figment::from(ours));
        assert!(ours.0.is_absolute() && ours.1 == Some(80));
        assert_eq!(ours, read(Figment::from(theirs)));
    });
}
