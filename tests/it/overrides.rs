//! Overlays, `set` and the environment.

use std::collections::BTreeMap;

use gcl_serde::{ErrorKind, MemoryLoader, Options, Spanned, Value};
use serde::{Deserialize, Serialize};

use crate::support::in_process;

const APP: &str = "
db = { host = 'a'; port : uint16 = 1; pool = { size = 2; idle = 3 }; url = fmt '{host}:{port}' };
banner = 'at ' + db.url;";

fn overlaid(overlay: &'static str) -> Options {
    Options::new().loader(MemoryLoader::new().file("over.gcl", overlay)).overlay("over.gcl")
}

#[track_caller]
fn at(options: &Options, source: &str, path: &str) -> String {
    options.open_str(source).and_then(|it| it.get::<Value>(path)).unwrap().to_string()
}

#[test]
fn an_overlay_merges_literals_at_any_depth() {
    let options = overlaid("db = { port = base.port + 8; pool = { size = 5 } }; extra = { a = 1 }");
    assert_eq!(at(&options, APP, "banner"), "'at a:9'");
    assert_eq!(at(&options, APP, "db.pool"), "{ size = 5; idle = 3 }");
    assert_eq!(at(&options, APP, "extra"), "{ a = 1 }");
}

#[test]
fn anything_else_in_an_overlay_replaces() {
    let options =
        overlaid("Small : private = { size = 1 }; db = { pool = Small; host = { a = 1 } }");
    assert_eq!(at(&options, APP, "db.pool"), "{ size = 1 }");
    assert_eq!(at(&options, APP, "db.host"), "{ a = 1 }");
}

#[test]
fn a_missing_overlay() {
    assert_eq!(at(&Options::new().overlay_if_exists("absent.gcl"), APP, "db.port"), "1");
    assert_eq!(
        Options::new().overlay("absent.gcl").from_str::<Value>(APP).unwrap_err().kind(),
        ErrorKind::Io
    );
}

#[test]
fn later_calls_win() {
    assert_eq!(at(&overlaid("db = { port = 5 }").set("db.port", 6), APP, "db.url"), "'a:6'");
    let options = overlaid("db = { port = base.port * 2 }").set("db.port", 6).overlay("over.gcl");
    assert_eq!(at(&options, APP, "db.url"), "'a:12'");
}

#[test]
fn set_gives_data_and_creates_tuples() {
    let options = Options::new()
        .set("db.host", "' + error 'x")
        .set("a.`b.c`.d", [1])
        .set("db.pool", BTreeMap::from([("idle", 0)]));
    assert_eq!(at(&options, APP, "db.url"), r#""' + error 'x:1""#);
    assert_eq!(at(&options, APP, "a"), "{ `b.c` = { d = [1] } }");
    assert_eq!(at(&options, APP, "db.pool"), "{ size = 2; idle = 0 }");
    assert_eq!(
        at(&Options::new().set("l[1].n", 5), "l = [0, { n = 1; m = n }]", "l"),
        "[0, { n = 5; m = 5 }]"
    );
}

#[test]
fn set_does_not_replace_a_root_that_has_no_keys() {
    assert!(
        Options::new()
            .set("a", 1)
            .from_str::<Value>("[1]")
            .unwrap_err()
            .to_string()
            .contains("the file is a list")
    );
    assert_eq!(at(&Options::new().set("[0]", 2), "[1]", ""), "[2]");
}

#[test]
fn set_replaces_a_variant() {
    #[derive(Serialize)]
    enum Store {
        Disk(u8),
    }
    assert_eq!(
        at(&Options::new().set("store", Store::Disk(1)), "store = { Memory = 2 }", "store"),
        "{ Disk = 1 }"
    );
}

#[test]
fn set_fills_a_parameter_and_bind_does_not() {
    assert_eq!(
        at(&Options::new().set("port", 80), "port : required; next = port + 1", "next"),
        "81"
    );
    let error = Options::new().bind("port", 80).from_str::<Value>("port;").unwrap_err();
    assert!(error.report().to_string().contains("`Options::set`; `bind` does not"));
}

#[test]
fn an_error_names_what_supplied_the_value() {
    let error = Options::new().set("db.port", 70000).from_str::<Value>(APP).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Schema);
    assert_eq!(
        error.to_string(),
        "Options::set(\"db.port\"): db.port: expected uint16, found 70000"
    );
    assert!(error.report().to_string().contains("port : uint16"));
    let error = overlaid("db = { port = -1 }").from_str::<Value>(APP).unwrap_err();
    assert_eq!(error.to_string(), "over.gcl:1:15: db.port: expected uint16, found -1");
}

#[test]
fn spanned_names_the_overlay() {
    let document = overlaid("\ndb = { port = 5 }").set("db.host", "b").open_str(APP).unwrap();
    assert_eq!(
        document.get::<Spanned<u8>>("db.port").unwrap().location().unwrap().to_string(),
        "over.gcl:2:15"
    );
    assert_eq!(document.get::<Spanned<String>>("db.host").unwrap().location(), None);
}

#[test]
fn a_variable_takes_the_type_of_its_key() {
    let variables = [
        ("APP_DB__PORT", "9"),
        ("APP_PIN", "007"),
        ("APP_MAX_SIZE", "5"),
        ("APP_RATIO", "2"),
        ("APP_USETLS", "true"),
        ("APP_TAGS", "[\"b\"]"),
        ("APP_LEVEL", "null"),
        ("APP_PEERS__1", "3"),
        ("APP_SECRET", "12"),
        ("APPLE_PIN", "0"),
    ];
    in_process(
        |it| it.envs(variables),
        || {
            let options = Options::new().env_prefix("APP");
            assert_eq!(at(&options, APP, "banner"), "'at a:9'");
            let source = "db : private = {}; peers = [1, 2]; pin = '1'; max-size = 1; ratio = 0.5; useTls = false; tags = ['a'];
                level : int | null = 1; secret : required string";
            let expected = "{ peers = [1, 3]; pin = '007'; max-size = 5; ratio = 2.0; useTls = true; tags = ['b']; level = null; secret = '12' }";
            assert_eq!(at(&options, source, ""), expected);
        },
    );
}

#[test]
fn a_variable_without_a_key_serves_its_field() {
    #[derive(Debug, PartialEq, Deserialize)]
    #[serde(rename_all = "camelCase")]
    struct Settings {
        code: String,
        max_size: u8,
        ratio: Option<f32>,
        debug: bool,
    }
    in_process(
        |it| {
            it.envs([
                ("APP_CODE", "007"),
                ("APP_MAXSIZE", "007"),
                ("APP_RATIO", "1"),
                ("APP_DEBUG", "true"),
            ])
        },
        || {
            let settings: Settings = Options::new().env_prefix("APP").from_str("").unwrap();
            assert_eq!(
                settings,
                Settings { code: "007".into(), max_size: 7, ratio: Some(1.0), debug: true }
            );
        },
    );
}

#[test]
fn a_wrong_variable_is_named_and_not_quoted() {
    in_process(
        |it| it.env("APP_PORT", "hunter2"),
        || {
            for (source, kind) in [
                ("port : int = 1", ErrorKind::Schema),
                ("port = 1", ErrorKind::Data),
                ("", ErrorKind::Data),
            ] {
                let error = Options::new()
                    .env_prefix("APP")
                    .from_str::<BTreeMap<String, u8>>(source)
                    .unwrap_err();
                assert_eq!(error.kind(), kind);
                assert!(
                    error.to_string().starts_with("environment variable APP_PORT: port: expected"),
                    "{error}"
                );
                assert!(!error.report().to_string().contains("hunter2"));
            }
        },
    );
}

#[test]
fn a_number_in_a_path_indexes_a_list_and_one_past_the_end_appends() {
    let options = Options::new().set("l.0.port", 1).set("l[1].port", 2).set("new[0]", 3);
    assert_eq!(
        at(&options, "l = [{ port = 0; up = true }]", ""),
        "{ l = [{ port = 1; up = true }, { port = 2 }]; new = [3] }"
    );
    for path in ["l.port", "l[2]", "n[0]"] {
        assert!(Options::new().set(path, 1).from_str::<Value>("l = [0]; n = 1").is_err(), "{path}");
    }
}

#[test]
fn a_value_that_asks_to_be_set_can_be_filled() {
    for source in [
        "db = error 'set me'",
        "db = if true then error 'x' else {}",
        "db = u; u : private = error 'x'",
    ] {
        assert_eq!(at(&overlaid("db = { a = 1 }"), source, "db"), "{ a = 1 }");
        assert_eq!(at(&Options::new().set("db.a", 1), source, "db"), "{ a = 1 }");
    }
    for source in ["db = Tpyo { b = 2 }", "db = { b = 2 } (error 'no region')"] {
        assert!(Options::new().set("db.a", 1).from_str::<Value>(source).is_err(), "{source}");
    }
}

#[test]
fn many_overrides_need_memory_in_proportion() {
    let keys: String = (0..20_000).map(|n| format!("k{n} = {n};\n")).collect();
    let modest = Options::new().limits(gcl_serde::Limits::new().memory(16 << 20));
    for (source, prefix) in [(keys.clone(), ""), (format!("all = {{ {keys} }}"), "all.")] {
        let options = (0..500).fold(modest.clone(), |it, n| it.set(&format!("{prefix}k{n}"), -1));
        assert_eq!(at(&options, &source, &format!("{prefix}k499")), "-1");
    }
    let files = (0..3_000).fold(MemoryLoader::new(), |files, n| {
        files.file(format!("{n}.gcl"), format!("n = base.n + 1; t = {{ k{n} = {n} }}"))
    });
    let options = (0..3_000).fold(modest.loader(files), |it, n| it.overlay(format!("{n}.gcl")));
    let value: Value = options.from_str("n = 0; t = {}").unwrap();
    assert_eq!((value["n"].as_i64(), value["t"].as_tuple().unwrap().len()), (Some(3_000), 3_000));
}
