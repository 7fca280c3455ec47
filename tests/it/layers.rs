//! What each kind of layer does. `stacks` tests them together.

use std::collections::BTreeMap;
use std::fs;
use std::sync::mpsc;

use gcl_serde::{ErrorKind, MemoryLoader, Options, Value};
use serde::{Deserialize, Serialize};

use crate::support::folder;

fn overlaid(overlay: &str) -> Options {
    Options::new().embed("over.gcl", overlay).overlay("over.gcl")
}

#[track_caller]
fn load(options: &Options, source: &str) -> String {
    options.from_str::<Value>(source).unwrap_or_else(|it| panic!("{}", it.report())).to_string()
}

#[test]
fn every_layer_of_an_overlay_merges_with_what_is_below() {
    for overlay in [
        "(include 'prod.gcl') { x = 1 }",
        "{ db = { host = 'prod' } } if true then { x = 1 } else {}",
        "{ db = { port = 1 } } { db = { host = 'prod' }; x = 1 }",
        "{ [key] = { host = 'prod' } for key in ['db'] } { x = 1 }",
    ] {
        let options = overlaid(overlay).embed("prod.gcl", "db = { host = 'prod' }");
        let value = load(&options, "db = { host = 'a'; tls = true }");
        assert_eq!(value, "{ db = { host = 'prod'; tls = true }; x = 1 }", "{overlay}");
    }
}

#[test]
fn an_overlay_on_nothing_is_the_file_on_its_own() {
    for overlay in [
        "Base : private = { pool = { a = 1 } }; Mixin : private = { pool = { b = 2 } }; web = Base Mixin",
        "Base : private = { pool = { a = 1 } }; web = Base { pool = { b = 2 } }",
        "{ web = { pool = { a = 1 } } } { web.pool = { b = 2 } }",
        "{ T : private = { pool = { a = 1 } }; web = T } { web.pool = { b = 2 } }",
    ] {
        for below in ["", "web = {}"] {
            assert_eq!(
                load(&overlaid(overlay), below),
                "{ web = { pool = { b = 2 } } }",
                "{overlay}"
            );
        }
    }
}

#[test]
fn a_merged_tuple_composes_as_any_other() {
    let source =
        "A : private = { pool = { a = 1 } }; B : private = { n = 0 }; web = A B; copy = web";
    let options = overlaid("B = { pool = { b = 2 } }; copy = { pool = { c = 3 } }");
    assert_eq!(
        load(&options, source),
        "{ web = { pool = { b = 2 }; n = 0 }; copy = { pool = { b = 2; c = 3 }; n = 0 } }"
    );
}

#[test]
fn a_file_that_is_an_overlay_and_an_include_merges_only_as_the_overlay() {
    let options = overlaid("(include 'lib.gcl') {}").embed("lib.gcl", "db = { b = 2 }");
    let value = load(&options, "db = { a = 1 }; other = { db = { a = 1 } } (include 'lib.gcl')");
    assert_eq!(value, "{ db = { a = 1; b = 2 }; other = { db = { b = 2 } } }");
}

#[derive(Debug, PartialEq, Deserialize, Serialize)]
enum Store {
    Disk { path: String },
    S3 { bucket: String, region: Option<String> },
}

#[test]
fn a_variant_replaces_at_its_own_key_only() {
    let store = Store::S3 { bucket: "b".into(), region: None };
    let data = BTreeMap::from([("db", BTreeMap::from([("store", store)]))]);
    let source = "name = 'n'; db = { port = 1; store = { Disk = { path = 'p' } } }";
    for options in [Options::new().set("", &data), Options::new().flags(&data)] {
        assert_eq!(
            load(&options, source),
            "{ name = 'n'; db = { port = 1; store = { S3 = { bucket = 'b'; region = null } } } }"
        );
    }
}

#[test]
fn a_tagged_enum_is_switched_by_replacing_its_tuple() {
    #[derive(Debug, PartialEq, Deserialize, Serialize)]
    #[serde(tag = "kind")]
    enum Tagged {
        Disk { path: String },
        S3 { path: Option<String> },
    }
    let store = |options: Options| {
        let source = "store = { kind = 'Disk'; path = 'p' }";
        options.open_str(source).unwrap().get::<Tagged>("store").unwrap()
    };
    assert_eq!(store(overlaid("store = { kind = 'S3' }")), Tagged::S3 { path: Some("p".into()) });
    for options in [
        overlaid("store = {} { kind = 'S3' }"),
        Options::new().env_vars("APP", [("APP_STORE", r#"{"kind": "S3"}"#)]),
        Options::new().set("store", ()).set("store", BTreeMap::from([("kind", "S3")])),
    ] {
        assert_eq!(store(options), Tagged::S3 { path: None });
    }
}

#[test]
fn a_flag_that_is_none_sets_nothing() {
    #[derive(Default, Serialize)]
    struct Db {
        port: Option<u16>,
    }
    #[derive(Default, Serialize)]
    struct Flags {
        db: Db,
        proxy: Option<Option<String>>,
        list: Option<Vec<Option<u8>>>,
    }
    assert_eq!(load(&Options::new().flags(Flags::default()), "proxy = 'p'"), "{ proxy = 'p' }");
    assert_eq!(load(&Options::new().flags(None::<Flags>), "proxy = 'p'"), "{ proxy = 'p' }");
    let flags = Flags { db: Db { port: Some(1) }, proxy: Some(None), list: Some(vec![None]) };
    assert_eq!(
        load(&Options::new().flags(flags), "proxy = 'p'"),
        "{ proxy = null; db = { port = 1 }; list = [null] }"
    );
}

#[test]
fn defaults_lie_below_the_root_and_are_never_unused() {
    #[derive(Debug, PartialEq, Deserialize)]
    struct Config {
        port: u16,
        store: Store,
    }
    let defaults =
        serde_json::json!({ "port": 80, "extra": 1, "store": { "Disk": { "path": "p" } } });
    let options = Options::new().deny_warnings(true).defaults(defaults);
    let config: Config = options.from_str("port; store.S3.bucket = fmt 'b{port}'").unwrap();
    assert_eq!(
        config,
        Config { port: 80, store: Store::S3 { bucket: "b80".into(), region: None } }
    );
    assert!(
        options.from_str::<Config>("extra = 2").unwrap_err().to_string().contains("unused key")
    );

    let error = options.from_str::<Config>("port : string;").unwrap_err();
    assert!(error.to_string().contains("Options::defaults"), "{error}");
    let error = options.from_str::<Value>("[1]").unwrap_err();
    assert!(error.to_string().contains("only a tuple takes defaults"), "{error}");
    let error = Options::new().defaults(1).from_layers::<Value>().unwrap_err();
    assert!(error.to_string().contains("a struct or a map"), "{error}");
}

#[test]
fn embedded_files_stand_beside_the_disk() {
    let root = folder(&[
        ("app.gcl", "a = (include 'lib/a.gcl').n; own = (include 'own.gcl').n"),
        ("own.gcl", "n = 'disk'"),
    ]);
    let options = Options::new()
        .confine_to(root.path())
        .embed("lib/a.gcl", "n = (include 'b.gcl').n + read_file('../c.txt')")
        .embed("lib/b.gcl", "n = 'b'")
        .embed("c.txt", "c")
        .embed("own.gcl", "n = 'embedded'");
    let value: Value = options.from_file(root.path().join("app.gcl")).unwrap();
    assert_eq!(value.to_string(), "{ a = 'bc'; own = 'disk' }");
    assert_eq!(options.from_file::<Value>("own.gcl").unwrap().to_string(), "{ n = 'embedded' }");

    // The working directory of the tests has this file.
    for source in ["a = read_file 'Cargo.toml'", "a = resolve_path 'logs'"] {
        assert!(overlaid(source).from_layers::<Value>().is_err(), "{source}");
    }
    let error = options.from_str::<Value>("a = include 'a.gcl'").unwrap_err();
    assert!(error.report().to_string().contains("`lib/a.gcl`"), "{}", error.report());
}

#[test]
fn a_folder_of_overlays_is_read_by_name() {
    let mut files = vec![("20-b.gcl", "n = base.n + 'b'"), ("10-a.gcl", "n = base.n + 'a'")];
    for name in [".hidden.gcl", "a.gcl~", "a.gcl.bak", "#a.gcl#", "a~.gcl", "a.json", "d.gcl/a.gcl"]
    {
        files.push((name, "n = 'wrong'"));
    }
    let root = folder(&files);
    assert_eq!(load(&Options::new().overlay_dir(root.path()), "n = ''"), "{ n = 'ab' }");
    assert_eq!(load(&Options::new().overlay_dir(root.path().join("none")), "n = ''"), "{ n = '' }");

    let refused = [
        Options::new().overlay_dir(root.path().join("a.json")),
        Options::new().confine_to(root.path().join("d.gcl")).overlay_dir(root.path()),
    ];
    for options in refused {
        assert_eq!(options.from_layers::<Value>().unwrap_err().kind(), ErrorKind::Io);
    }
    let memory = MemoryLoader::new().file("d/a.gcl", "a = 1").file("d/e/b.gcl", "b = 1");
    assert_eq!(load(&Options::new().loader(memory).overlay_dir("d"), ""), "{ a = 1 }");
}

#[test]
fn a_watcher_sees_overlays_come_and_go() {
    let root = folder::<&str>(&[]);
    let dir = root.path().join("conf.d");
    let mut watcher = Options::new().set("n", 0).overlay_dir(&dir).watch_layers();
    let mut poll = || watcher.poll::<Value>().unwrap().map(|it| it.to_string());
    assert_eq!(poll().unwrap(), "{ n = 0 }");

    fs::create_dir(&dir).unwrap();
    fs::write(dir.join(".a.gcl.swp"), "?").unwrap();
    assert_eq!((poll(), poll()), (None, None));
    fs::write(dir.join("a.gcl"), "n = 1").unwrap();
    assert_eq!(poll(), None);
    fs::write(dir.join("a.gcl"), "n = 12").unwrap();
    assert_eq!((poll(), poll().unwrap(), poll()), (None, "{ n = 12 }".into(), None));
    fs::remove_file(dir.join("a.gcl")).unwrap();
    assert_eq!((poll(), poll().unwrap(), poll()), (None, "{ n = 0 }".into(), None));
}

#[test]
fn ignored_variables_set_nothing() {
    let variables =
        [("APP_LOG", "1"), ("APP_LOGO", "2"), ("APP_SERVICE_A", "3"), ("APP_SERVICE", "4")];
    let options =
        Options::new().ignore_env(["APP_LOG", "APP_SERVICE_*"]).env_vars("APP", variables);
    assert_eq!(load(&options, ""), "{ logo = 2; service = 4 }");
}

#[test]
fn text_takes_gcl_numbers_where_a_number_is_wanted() {
    #[derive(Debug, PartialEq, Deserialize)]
    struct Config {
        typed: i32,
        replaced: i32,
        untyped: i32,
        text: String,
    }
    for (text, number) in [("0x10", 16), ("0o644", 420), ("-0b11", -3), ("1_000", 1000)] {
        let keys = ["typed", "replaced", "untyped", "text"];
        let by_call = keys.iter().fold(Options::new(), |it, key| it.set_text(key, text));
        let by_variable = Options::new().env_vars("", keys.map(|key| (key, text)));
        for options in [by_call, by_variable] {
            let config: Config = options.from_str("typed : int; replaced = 0").unwrap();
            let text = text.into();
            assert_eq!(config, Config { typed: number, replaced: number, untyped: number, text });
            assert_eq!(options.from_str::<Value>("").unwrap()["text"], config.text.into());
        }
    }
    for text in ["0x", "1__0", "_1", "1_", "0x1g", "0x1 + 1", "--0x1"] {
        let error = Options::new().set_text("n", text).from_str::<Value>("n = 0").unwrap_err();
        assert!(error.to_string().contains("Options::set_text(\"n\")"), "{error}");
    }
}

#[derive(Debug, Default, PartialEq, Deserialize)]
#[serde(default)]
struct Db {
    host: String,
    port: u16,
    pool: BTreeMap<String, u8>,
}

#[derive(Debug, Default, PartialEq, Deserialize)]
#[serde(default)]
struct Aliased {
    #[serde(alias = "timeout_secs", alias = "wait")]
    timeout: u8,
    #[serde(alias = "db")]
    database: Db,
}

#[test]
fn of_two_aliases_the_later_layer_wins() {
    #[derive(Deserialize)]
    struct Flattened {
        #[serde(alias = "timeout_secs")]
        timeout: u8,
        #[serde(flatten)]
        rest: BTreeMap<String, u8>,
    }
    let strict = Options::new().deny_warnings(true);
    let variable = strict.clone().env_vars("APP", [("APP_TIMEOUT_SECS", "9")]);
    for (options, source) in [
        (&variable, "timeout = 1"),
        (&variable, "{ wait = 2 } { timeout = 1 }"),
        (&strict, "{ timeout = 1 } { timeout_secs = 9 }"),
        (&strict, "{ timeout = 1 } { wait = 2 } { timeout = 9 }"),
        (&strict.clone().defaults(BTreeMap::from([("timeout", 1)])), "wait = 9"),
    ] {
        let config = options.from_str::<Aliased>(source);
        assert_eq!(config.unwrap_or_else(|it| panic!("{}", it.report())).timeout, 9, "{source}");
    }
    let config: Flattened = variable.from_str("a = 2; timeout = 1; b = 3").unwrap();
    assert_eq!((config.timeout, config.rest.len()), (9, 2));
    let all: Vec<Aliased> =
        gcl_serde::from_str("[{ wait = 1 } { timeout = 2 }, { timeout = 3 } { wait = 4 }]")
            .unwrap();
    assert_eq!((all[0].timeout, all[1].timeout), (2, 4));

    let together = Options::new().env_vars("APP", [("APP_WAIT", "1"), ("APP_TIMEOUT", "2")]);
    for (options, source) in [(&strict, "timeout = 1; wait = 2"), (&together, "")] {
        let error = options.from_str::<Aliased>(source).unwrap_err();
        assert!(error.to_string().contains("duplicate field `timeout`"), "{error}");
    }
}

#[test]
fn a_layer_changes_a_tuple_under_any_of_its_aliases() {
    let options = overlaid("db = { port = 2 }").env_vars("APP", [("APP_DATABASE__POOL__MAX", "3")]);
    let config: Aliased = options.from_str("database = { host = 'h'; port = 1 }").unwrap();
    let pool = BTreeMap::from([("max".into(), 3)]);
    assert_eq!(config.database, Db { host: "h".into(), port: 2, pool });

    let config: Aliased =
        gcl_serde::from_str("{ database.host = 'h' } { db = { port = 2 } }").unwrap();
    assert_eq!(config.database, Db { port: 2, ..Db::default() });
}

#[test]
fn a_variable_names_a_map_key_that_is_a_variant() {
    #[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
    enum Action {
        ZoomIn,
    }
    let options = Options::new().env_vars("APP", [("APP_ZOOM_IN", "+")]);
    let keys: BTreeMap<Action, String> = options.from_layers().unwrap();
    assert_eq!(keys[&Action::ZoomIn], "+");
    assert!(gcl_serde::from_str::<BTreeMap<Action, String>>("zoom_in = '+'").is_err());
}

#[test]
fn a_variable_with_one_underscore_too_few_is_told_so() {
    #[derive(Debug, Default, Deserialize)]
    #[serde(default)]
    struct Config {
        db: Db,
        port: u16,
    }
    #[derive(Debug, Default, Deserialize)]
    #[serde(default, deny_unknown_fields)]
    struct Strict {
        db: Db,
    }
    for (variable, source, meant) in [
        ("APP_DB_PORT", "", Some("APP_DB__PORT")),
        ("APP_DB_POOL_MAX_SIZE", "db.pool.max_size = 1", Some("APP_DB__POOL__MAX_SIZE")),
        ("APP_DB__POOL_MAX", "", Some("APP_DB__POOL__MAX")),
        ("APP_PORT_OF_THE_SERVER", "port = 1", None),
    ] {
        let (sender, suggestions) = mpsc::channel();
        let options = Options::new().env_vars("APP", [(variable, "1")]);
        let listening =
            options.on_unused(move |it| _ = sender.send(it.suggestion().map(String::from)));
        listening.from_str::<Config>(source).unwrap();
        assert_eq!(suggestions.try_recv().unwrap().as_deref(), meant);
    }
    let options = Options::new().env_vars("APP", [("APP_DB_PORT", "1")]);
    let denied = options.clone().deny_warnings(true).from_layers::<Config>().unwrap_err();
    for error in [denied, options.from_layers::<Strict>().unwrap_err()] {
        assert!(error.report().to_string().contains("`APP_DB__PORT`"), "{}", error.report());
    }
}

#[test]
fn a_missing_field_comes_with_the_other_absent_ones_and_its_variable() {
    #[derive(Debug, Deserialize)]
    #[serde(rename_all = "camelCase")]
    #[allow(dead_code)]
    struct Server {
        max_size: u8,
        host: String,
        port: u16,
        user: Option<String>,
    }
    let report = |options: Options| {
        let error = options.from_str::<BTreeMap<String, Server>>("web = {}").unwrap_err();
        error.report().to_string()
    };
    let options = Options::new().env_vars("APP", [("APP_WEB__HOST", "h")]);
    let with_variables = report(options.clone());
    assert!(
        with_variables.contains("may be optional or aliases: `port`, `user`"),
        "{with_variables}"
    );
    assert!(with_variables.contains("APP_WEB__MAX_SIZE would set it"), "{with_variables}");
    assert!(!report(Options::new()).contains("would set it"));
    assert!(!report(options.ignore_env(["APP_WEB__M*"])).contains("would set it"));
}

#[test]
fn a_required_key_without_a_value_names_its_variable() {
    let report = |source| {
        let options = Options::new().env_vars("APP", [("OTHER", "")]);
        options.from_str::<Value>(source).unwrap_err().report().to_string()
    };
    let direct = report("db = { password : required string }");
    assert!(direct.contains("APP_DB__PASSWORD") && !direct.contains("private"), "{direct}");
    // `url` is not the tuple that lacks the key.
    let indirect = report("T : private = { password : required }; url = T.password");
    assert!(!indirect.contains("APP_"), "{indirect}");
}

#[test]
fn a_field_that_a_type_misses_further_in_is_not_said_to_be_missing_here() {
    #[derive(Debug)]
    struct Tree;
    impl<'de> Deserialize<'de> for Tree {
        fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            let value = Value::deserialize(deserializer)?;
            match value["child"]["kind"] {
                Value::Null => Err(serde::de::Error::missing_field("kind")),
                _ => Ok(Self),
            }
        }
    }
    for source in ["kind = 'a'; child = {}", "kind = 'a'; child = 1", "kind = 1; child = [[1]]"] {
        let report = gcl_serde::from_str::<Tree>(source).unwrap_err().report().to_string();
        assert!(!report.contains("skip_capitalized"), "{report}");
        assert!(source.contains("{}") || !report.contains("tuple lacks"), "{report}");
    }
}

#[test]
fn a_path_from_a_variable_is_not_in_the_report() {
    let options = Options::new().include_dir("lib").env_vars("A", [("A_PW", "hunter2")]);
    for value in ["read_file pw", "include pw", "read_file (upper pw + '.txt')"] {
        let error = options.from_str::<Value>(&format!("pw = ''; v = {value}")).unwrap_err();
        let report = error.report().to_string();
        assert!(
            report.contains("<hidden>") && !report.to_lowercase().contains("hunter2"),
            "{report}"
        );
    }
}

#[test]
fn defaults_raise_no_warning_about_a_file_that_is_right() {
    let defaults = serde_json::json!({ "palettes": "", "db": { "port": 5432 } });
    let options = Options::new().deny_warning("all").defaults(defaults);
    let options = options.env_vars("A", [("A_PALETTE", "x")]);
    assert!(load(&options, "port = 1; db = { host = fmt 'h:{port}' }").contains("'h:1'"));
}

#[test]
fn an_explanation_tells_a_merged_layer_from_an_overridden_one() {
    let options = overlaid("db = { a = 2 }; n = { a = 2 }");
    let document = options.open_str("db = { b = 1 };\nn = 1").unwrap();
    assert!(document.explain("db").unwrap().to_string().contains("(merged)"));
    assert!(document.explain("n").unwrap().to_string().contains("(overridden)"));
}

#[test]
fn two_variants_from_variables_are_blamed_on_those() {
    let options =
        Options::new().defaults(BTreeMap::from([("store", Store::Disk { path: "p".into() })]));
    let options = options.env_vars("A", [("A_STORE__S3__BUCKET", "b"), ("A_STORE__URL", "u")]);
    let error = options.from_layers::<BTreeMap<String, Store>>().unwrap_err();
    assert!(error.to_string().starts_with("environment variable A_STORE__"), "{error}");
}
