//! `config set` and `config explain`, on sections and variants that lie over a lower layer's.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;

use gcl_serde::Options;
use gcl_serde::clap::Command;
use serde::{Deserialize, Serialize};
use tempfile::TempDir;

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Config {
    db: Database,
    store: Store,
    limits: BTreeMap<String, u8>,
    unit: Unit,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Database {
    port: u16,
    user: Option<String>,
    password: Option<String>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Store {
    Disk { path: String },
    S3 { bucket: String },
    Ftp { host: String, port: u16 },
    Memory,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Unit {
    Mb,
    #[serde(rename = "MB")]
    Megabyte,
}

fn defaults() -> Config {
    Config {
        db: Database { port: 1, user: Some("app".into()), password: None },
        store: Store::Disk { path: "data".into() },
        limits: BTreeMap::from([("api".into(), 1)]),
        unit: Unit::Mb,
    }
}

struct App(TempDir);

impl App {
    fn new(user: &str) -> Self {
        Self(crate::support::folder(&[("user.gcl", user)]))
    }

    fn file(&self) -> PathBuf {
        self.0.path().join("user.gcl")
    }

    fn layers(&self) -> Options {
        Options::new().defaults(defaults()).overlay(self.file())
    }

    fn load(&self, variables: &[(&str, &str)]) -> Config {
        let options = self.layers().env_vars("APP", variables.to_vec()).deny_warning("all");
        options.from_layers().unwrap_or_else(|it| panic!("{}", it.report()))
    }

    /// The output or the report. A failure must leave the file alone.
    fn set(&self, path: &str, value: &str) -> Result<String, String> {
        let before = fs::read(self.file()).unwrap();
        let command = Command::Set { path: path.into(), value: value.into() };
        let result = command.run::<Config>(&self.layers(), &self.file());
        assert!(result.is_ok() || fs::read(self.file()).unwrap() == before);
        result.map_err(|it| it.report().to_string())
    }

    fn explain(&self, path: &str) -> String {
        let command = Command::Explain { path: path.into(), reveal: false };
        command.run::<Config>(&self.layers(), &self.file()).unwrap()
    }
}

#[test]
fn later_layers_can_set_what_a_section_leaves_out() {
    for user in ["", "db = { user = 'me'; password = 'old' }", "db.user = 'me'"] {
        let app = App::new(user);
        app.set("db", r#"{"port": 2}"#).unwrap();
        assert_eq!(app.load(&[]).db, Database { port: 2, user: None, password: None });
        let db = app.load(&[("APP_DB__USER", "a"), ("APP_DB__PASSWORD", "b")]).db;
        assert_eq!(db, Database { port: 2, user: Some("a".into()), password: Some("b".into()) });
    }
}

#[test]
fn a_variable_can_switch_a_variant_back() {
    for user in ["", "store = 'Memory'", "store.Disk.path = 'mine'"] {
        let app = App::new(user);
        app.set("store", r#"{"S3": {"bucket": "b"}}"#).unwrap();
        assert_eq!(app.load(&[]).store, Store::S3 { bucket: "b".into() });
        let switched = app.load(&[("APP_STORE__DISK__PATH", "p")]);
        assert_eq!(switched.store, Store::Disk { path: "p".into() });
    }
}

#[test]
fn setting_a_hidden_key_shows_it_again() {
    let app = App::new("db.password : private; # why\n");
    app.set("db.password", "x").unwrap();
    assert_eq!(fs::read_to_string(app.file()).unwrap(), "db.password = 'x'; # why\n");
    assert_eq!(app.load(&[]).db.password.as_deref(), Some("x"));

    app.set("limits", r#"{"web": 2}"#).unwrap();
    assert_eq!(app.load(&[]).limits, BTreeMap::from([("web".into(), 2)]));
    app.set("limits.api", "3").unwrap();
    assert_eq!(app.load(&[]).limits, BTreeMap::from([("api".into(), 3), ("web".into(), 2)]));
}

#[test]
fn a_change_that_the_application_would_not_get_is_refused() {
    for (user, path, wanted) in [
        ("db.password : private = 'old'", "db.password", "`db.password`, which is private"),
        ("limits.web : private = 1", "limits.web", "`limits.web`, which is private"),
        ("limits.web : private", "limits.web", "`limits.web`, which is private"),
        ("store.S3.bucket = 'b'; store.Disk.path = 'p'", "store.S3.bucket", "switch the variant"),
    ] {
        let refusal = App::new(user).set(path, "2").unwrap_err();
        assert!(refusal.contains(wanted), "{refusal}");
    }
}

#[test]
fn a_private_input_stays_private() {
    App::new("spare : private = 1; db.port = if true then 2 else spare").set("spare", "3").unwrap();
    let app = App::new("first : private = 80; db.port = first + 1");
    app.set("first", "90").unwrap();
    assert_eq!(app.load(&[]).db.port, 91);
    assert!(fs::read_to_string(app.file()).unwrap().starts_with("first : private = 90"));
}

#[test]
fn a_refusal_says_what_to_type() {
    let app = App::new("store = { Disk = { path = 'mine' } }");
    for (path, value, wanted) in [
        ("db", r#"{"user": "a"}"#, "missing field `port`"),
        ("store", "memory", "did you mean `Memory`?"),
        ("store.Ftp.host", "h", "set `store` as a whole, in JSON"),
        ("unit", "mb", "as near to `Mb` and `MB`"),
        ("db.port", "70000", "nothing was saved"),
    ] {
        let refusal = app.set(path, value).unwrap_err();
        assert!(refusal.contains(wanted) && !refusal.contains("private"), "{refusal}");
    }
    app.set("store", "Memory").unwrap();
    assert_eq!(app.load(&[]).store, Store::Memory);
}

#[test]
fn null_for_a_string_is_said_to_be_text() {
    let app = App::new("");
    assert!(app.set("db.user", "null").unwrap().contains("that is the text 'null'"));
    assert_eq!(app.load(&[]).db.user.as_deref(), Some("null"));
}

#[test]
fn explain_says_which_variant_the_application_gets() {
    let note = "\nnote: in `store`, the application gets only the variant `S3`\n";
    let app = App::new("store = { S3 = { bucket = 'b' } }");
    for path in ["store", "store.Disk", "store.Disk.path"] {
        assert!(app.explain(path).ends_with(note), "{}", app.explain(path));
    }
    assert!(!app.explain("store.S3.bucket").contains("note:"));
    assert!(!App::new("").explain("store").contains("note:"));
}

#[test]
fn a_denied_unused_override_refuses_only_its_own_key() {
    let app = App::new("");
    let options = Options::new()
        .defaults(defaults())
        .env_vars("APP", [("APP_DB__PORT", "2"), ("APP_DB__Port", "3")])
        .overlay(app.file())
        .deny_warning("unused-override");
    assert!(options.from_layers::<Config>().is_err());
    let command = Command::Set { path: "db.user".into(), value: "me".into() };
    command.run::<Config>(&options, &app.file()).unwrap();
    assert_eq!(app.load(&[]).db.user.as_deref(), Some("me"));

    let app = App::new("limits.web : private = 1");
    let command = Command::Set { path: "limits.web".into(), value: "2".into() };
    let refusal = command.run::<Config>(&app.layers().deny_warning("all"), &app.file());
    assert!(refusal.unwrap_err().message().contains("which is private"));
}
