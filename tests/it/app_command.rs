//! The feature `clap`.

use std::collections::BTreeMap;
use std::fs;

use clap::{CommandFactory, Parser};
use gcl_serde::{Options, Value};
use serde::{Deserialize, Serialize};
use tempfile::TempDir;

use crate::support::folder;

#[derive(Parser)]
struct Cli {
    #[command(flatten)]
    overrides: gcl_serde::clap::Overrides,
    #[command(subcommand)]
    command: gcl_serde::clap::Command,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Config {
    #[serde(alias = "threads")]
    workers: u8,
    name: Option<String>,
    ids: Vec<String>,
    verbose: Option<bool>,
    even: Even,
    db: Database,
    extra: Extra,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(try_from = "u8")]
struct Even(u8);

impl TryFrom<u8> for Even {
    type Error = &'static str;

    fn try_from(number: u8) -> Result<Self, Self::Error> {
        if number.is_multiple_of(2) { Ok(Self(number)) } else { Err("it must be even") }
    }
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Database {
    port: u16,
    #[serde(alias = "secret")]
    password: String,
    url: String,
}

#[derive(Default, Serialize, Deserialize)]
struct Extra {
    #[serde(flatten)]
    cache: Cache,
}

#[derive(Default, Serialize, Deserialize)]
struct Cache {
    size: Option<u8>,
}

struct App {
    root: TempDir,
    variables: Vec<(&'static str, &'static str)>,
}

impl App {
    fn new(user: Option<&str>) -> Self {
        let files = Vec::from_iter(user.map(|text| ("app/user.gcl", text)));
        Self { root: folder(&files), variables: Vec::new() }
    }

    fn saved(&self) -> Option<String> {
        fs::read_to_string(self.root.path().join("app/user.gcl")).ok()
    }

    /// The output or the report, without the folder's name. A failure must leave the file alone.
    fn run_as<T: Serialize + serde::de::DeserializeOwned>(
        &self,
        line: &str,
    ) -> Result<String, String> {
        let folder = format!("{}{}", self.root.path().display(), std::path::MAIN_SEPARATOR);
        let words = line.split(' ').map(|it| it.replace("~/", &folder));
        let cli = Cli::try_parse_from(["app".to_owned()].into_iter().chain(words)).unwrap();
        let file = self.root.path().join("app/user.gcl");
        let options = Options::new()
            .embed("base.gcl", "db = { port = 1; password = ''; url = fmt '{password}@{port}' }")
            .overlay("base.gcl")
            .overlay_if_exists(&file)
            .env_vars("APP", self.variables.clone());
        let before = self.saved();
        let result = cli.command.run::<T>(&cli.overrides.apply(options), &file);
        assert!(result.is_ok() || self.saved() == before);
        let plain = |text: String| text.replace(&folder, "").replace('\\', "/");
        result.map(plain).map_err(|it| plain(it.report().to_string()))
    }

    fn run(&self, line: &str) -> Result<String, String> {
        self.run_as::<Config>(line)
    }
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    assert!(parts.iter().all(|it| text.contains(it)), "{parts:?} in:\n{text}");
}

#[test]
fn the_flags_are_the_last_layers() {
    Cli::command().debug_assert();
    assert!(Cli::try_parse_from(["app", "--set", "a", "check"]).is_err());
    let app = App::new(Some("workers = 1; even = 2"));
    fs::write(app.root.path().join("more.gcl"), "workers = 2;\neven = 4").unwrap();
    let shown = app.run("--set workers=3 --config ~/more.gcl show").unwrap();
    assert_has(&shown, &["workers = 3; # --set workers\n", "even = 4; # more.gcl:2:8\n"]);
    assert_has(&app.run("--config ~/missing.gcl check").unwrap_err(), &["cannot read"]);
}

#[test]
fn show_gives_each_value_its_origin_and_hides_secrets() {
    let mut app = App::new(Some("threads = 4;\nids = ['a']"));
    app.variables = vec![("APP_DB__PASSWORD", "hunter2"), ("APP_NAME", "1234"), ("APP_EVEN", "6")];
    let expected = "\
workers = 4; # app/user.gcl:1:11
name = '<hidden>'; # environment variable APP_NAME
ids = [
  'a', # app/user.gcl:2:8
];
verbose = null; # the default
even = 6; # environment variable APP_EVEN
db = {
  port = 1; # base.gcl:1:15
  password = '<hidden>'; # environment variable APP_DB__PASSWORD
  url = '<hidden>'; # base.gcl:1:39
};
extra = {
  size = null; # the default
};
";
    assert_eq!(app.run("show").unwrap(), expected);
    let revealed: Value = gcl_serde::from_str(&app.run("show --reveal").unwrap()).unwrap();
    assert_eq!(revealed["db"]["url"].as_str(), Some("hunter2@1"));

    app.variables = vec![("APP_DB__SECRET", "hunter2")];
    let shown = app.run("show").unwrap();
    assert_has(&shown, &["password = '<hidden>'; # environment variable APP_DB__SECRET"]);
}

#[test]
fn explain_hides_secrets_and_knows_the_types_defaults() {
    let mut app = App::new(None);
    app.variables = vec![("APP_DB__PASSWORD", "hunter2")];
    let hidden = app.run("explain db.url").unwrap();
    assert!(hidden.contains("APP_DB__PASSWORD") && !hidden.contains("hunter2"), "{hidden}");
    assert_has(&app.run("explain db.url --reveal").unwrap(), &["hunter2@1"]);
    assert_eq!(app.run("explain workers").unwrap(), "workers = 0 # the default\n");
    assert_has(&app.run("explain db.prot").unwrap_err(), &["did you mean `port`"]);
}

#[test]
fn set_types_the_text_as_the_field_asks() {
    for (line, expected) in [
        ("set workers 4", "workers = 4;\n"),
        ("set workers 0x10", "workers = 0x10;\n"),
        ("set threads 4", "threads = 4;\n"),
        ("set name 123", "name = '123';\n"),
        ("set name -x", "name = '-x';\n"),
        ("set verbose yes", "verbose = true;\n"),
        ("set ids 1,2", "ids = ['1', '2'];\n"),
        ("set db.port 1", "db.port = 1;\n"),
        ("set extra.size 3", "extra.size = 3;\n"),
    ] {
        let app = App::new(None);
        let output = app.run(line).unwrap_or_else(|it| panic!("{line}: {it}"));
        assert_eq!(app.saved().as_deref(), Some(expected));
        assert!(output.ends_with("` in app/user.gcl\n"), "{output}");
    }
    let app = App::new(Some("threads = 4; # fast\n"));
    app.run("set workers 8").unwrap();
    assert_eq!(app.saved().unwrap(), "threads = 8; # fast\n");
}

#[test]
fn set_refuses_what_would_stop_the_application_or_do_nothing() {
    let mut app = App::new(None);
    app.variables = vec![("APP_WORKERS", "2")];
    for (line, message) in [
        ("set workers 300", "300"),
        ("set workers many", "workers"),
        ("set even 3", "it must be even"),
        ("set db 5", "db"),
        ("set db.prot 2", "nothing reads the key `db.prot`; did you mean `port`?"),
        ("set bd.port 2", "nothing reads the key `bd`"),
        ("set extra.sise 2", "nothing reads the key `extra.sise`; did you mean `size`?"),
        ("unset db.port", "not written"),
    ] {
        assert_has(&app.run(line).expect_err(line), &[message]);
    }
    assert_eq!(app.saved(), None);
}

#[test]
fn set_says_when_a_later_layer_hides_the_change() {
    let mut app = App::new(None);
    app.variables = vec![("APP_DB__PORT", "3")];
    assert_has(&app.run("set db.port 2").unwrap(), &["environment variable APP_DB__PORT hides it"]);
    assert_eq!(app.saved().unwrap(), "db.port = 2;\n");
    app.variables.clear();
    assert_has(&app.run("unset db.port").unwrap(), &["now comes from base.gcl:1:15"]);
    assert_eq!(app.saved().unwrap(), "");
}

#[test]
fn settings_that_do_not_load_can_be_mended_one_at_a_time() {
    #[derive(Serialize, Deserialize)]
    struct Strict {
        user: String,
        group: String,
        db: BTreeMap<String, Value>,
    }
    let app = App::new(None);
    assert_has(&app.run_as::<Strict>("set user 1").unwrap(), &["still do not load", "group"]);
    app.run_as::<Strict>("set group 2").unwrap();
    assert_eq!(app.saved().unwrap(), "user = '1';\ngroup = '2';\n");
    assert_has(&app.run_as::<Strict>("unset user").unwrap_err(), &["user"]);
}

#[test]
fn check_gives_all_errors_and_warnings() {
    assert_eq!(App::new(None).run("check").unwrap(), "no errors or warnings\n");
    let warned = App::new(Some("wokers = 1;\nname = '{wokers}x';\nnmae = 1")).run("check").unwrap();
    assert_has(&warned, &["missing-fmt", "did you mean `name`"]);
    let failed = App::new(Some("workers = 300;\neven = 3;\nname = '{even}'")).run("check");
    assert_has(&failed.unwrap_err(), &["300", "it must be even", "missing-fmt"]);
}

#[test]
fn unset_finds_a_field_under_its_alias() {
    let app = App::new(Some("threads = 3;\nids = [];\n"));
    app.run("unset workers").unwrap();
    assert_eq!(app.saved().unwrap(), "ids = [];\n");
}

#[test]
fn null_empties_an_optional_field_that_cannot_take_the_word() {
    let app = App::new(Some("verbose = true;\nthreads = 3;\n"));
    app.run("set verbose null").unwrap();
    assert_eq!(app.saved().unwrap(), "verbose = null;\nthreads = 3;\n");
    assert_has(&app.run("set workers null").unwrap_err(), &["expected"]);
}
