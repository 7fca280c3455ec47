//! `unused-override` and `private-clash`, and what must not raise them.

use std::sync::mpsc;

use gcl_serde::{MemoryLoader, Options, Value};
use serde_json::json;

#[track_caller]
fn warnings(options: Options, source: &str) -> Vec<String> {
    let (sender, warnings) = mpsc::channel();
    let options = options.on_warning(move |it| _ = sender.send(it.to_string()));
    options.from_str::<Value>(source).unwrap_or_else(|it| panic!("{}", it.report()));
    warnings.try_iter().collect()
}

fn overlays(texts: &[&str]) -> Options {
    let mut files = MemoryLoader::new().file("lib.gcl", "dir : private = '/lib'; c = dir");
    let mut options = Options::new();
    for (index, text) in texts.iter().enumerate() {
        files = files.file(format!("{index}.gcl"), text.to_string());
        options = options.overlay(format!("{index}.gcl"));
    }
    options.loader(files)
}

#[test]
fn an_override_of_a_private_key_that_nothing_reads() {
    let complaint = "this has no effect: `port` is private, and nothing reads it [unused-override]";
    let source = "port : private int = 80; db = { port : private = 1 }; n = 1";
    for (options, supplier) in [
        (Options::new().set("port", 81), r#"Options::set("port")"#),
        (Options::new().set("db.port", 81), r#"Options::set("db.port")"#),
        (Options::new().set("", json!({ "port": 81, "n": 2 })), r#"Options::set("")"#),
        (Options::new().env_vars("APP", [("APP_PORT", "81")]), "environment variable APP_PORT"),
    ] {
        assert_eq!(warnings(options, source), [format!("{supplier}: {complaint}")]);
    }
    let both = Options::new().set("", json!({ "a": 1, "b": 1 }));
    assert_eq!(warnings(both, "a : private; b : private").len(), 2);
    let other_key = "port : private = 1; db = { port = 2 }; n = db.port";
    assert_eq!(warnings(Options::new().set("port", 3), other_key).len(), 1);
    assert_eq!(warnings(Options::new().set("T.a", 3), "T : private = { a = 1 }").len(), 1);
}

#[test]
fn an_override_that_may_have_an_effect() {
    for (path, source) in [
        ("port", "port = 80"),
        ("port", "port : private = 80; next = port + 1"),
        ("port", "port : private = 80; url = fmt 'h:{port}'"),
        ("port", "port : private = 80; n = if false then port else 0"),
        ("port", "port : private = 80; db = { inherit port }"),
        ("port", "port : private = 80; assert port > 0 else 'no'"),
        ("port", "# gcl: allow(unused-override)\nport : private = 80"),
        ("db.port", "db = { port : private = 1 }; n = db.port"),
        ("db.port", "db = { port : private = 1 }; n = [db(k) for k in db]"),
        ("T.port", "T : private = { port : private = 1; n = self.port }; a = T {}"),
        ("T.port", "T : private = { port = 1 }; a = T { port : private }; b = T {}"),
    ] {
        assert_eq!(warnings(Options::new().set(path, 81), source), [""; 0], "{source}");
    }
    let bound = Options::new().bind("given", json!({ "port": 1 }));
    assert_eq!(warnings(bound, "a = { port : private } given"), [""; 0]);
    assert_eq!(warnings(overlays(&["port = 81"]), "port : private = 80"), [""; 0]);
}

#[test]
fn a_load_that_has_not_read_all_calls_no_override_unused() {
    let strict = Options::new().set("port", 81).deny_warning("unused-override");
    assert!(strict.from_str::<Value>("port : private = 80").is_err());
    assert_eq!(strict.open_str("port : private = 80").unwrap().get::<u16>("port").unwrap(), 81);
    let error = strict.from_str::<Value>("port : private = 80; a = 1 / 0").unwrap_err();
    assert!(!error.report().to_string().contains("unused-override"));
}

#[test]
fn two_overlays_with_one_private_name() {
    let second = "dir : private = '/b'; b = dir";
    for first in [
        "dir : private = '/a'; a = dir",
        "dir : private = '/a'; a = fmt '{dir}/log'",
        "dir : private = '/a'; a = { inherit dir }",
        "(include 'lib.gcl') { a = 1 }",
    ] {
        assert_eq!(
            warnings(overlays(&[first, second]), "z = 0"),
            [
                "1.gcl:1:1: dir: this overrides the private `dir` of an earlier overlay [private-clash]"
            ],
            "{first}"
        );
        assert!(overlays(&[first, second]).deny_warning("all").open_str("z = 0").is_err());
    }
    let nested =
        ["t = { n : private = 1; u = { a = n } }", "t = { n : private = 2; u = { b = n } }"];
    assert_eq!(warnings(overlays(&nested), "t = {}").len(), 1);
}

#[test]
fn overlays_that_do_not_clash() {
    let first = "dir : private = '/a'; a = dir";
    for texts in [
        [first, "dir = '/b'; b = dir"],
        [first, "dir : private = '/b'"],
        [first, "dir : private; b = dir"],
        [first, "dir : private = '/a'; b = dir"],
        [first, "dir : private = base.dir + '/b'; b = dir"],
        [first, "dir : private = '/b'; a = dir"],
        [first, "other : private = '/b'; b = other"],
        [first, "t = { dir : private = '/b'; b = dir }"],
        [first, "# gcl: allow(private-clash)\ndir : private = '/b'; b = dir"],
        ["dir : private = '/a'; a = 1", "dir : private = '/b'; b = dir"],
        ["dir : private; a = dir", "dir : private = '/b'; b = dir"],
        ["dir = '/a'; a = dir", "dir : private = '/b'; b = dir"],
        ["(include 'lib.gcl') { dir : private = '/a'; a = dir }", "b = 1"],
        ["t = { n : private = 1; u = { a = n } }", "t = { n : private = 2; u = { a = n } }"],
    ] {
        assert_eq!(warnings(overlays(&texts), "z = 0"), [""; 0], "{texts:?}");
    }
    let over_the_root = overlays(&["dir : private = '/b'; b = dir", "c = 1"]);
    assert_eq!(warnings(over_the_root, first), [""; 0]);
}

#[test]
fn deny_warnings_denies_neither() {
    let clash = overlays(&["n : private = 1; a = n", "n : private = 2; b = n"]);
    let options = clash.set("port", 81).deny_warnings(true);
    assert_eq!(warnings(options.clone(), "port : private = 80").len(), 2);
    let error = options.deny_warning("all").from_str::<Value>("port : private = 80").unwrap_err();
    assert_eq!(error.all().count(), 2);
}

#[test]
fn a_variable_that_another_undoes() {
    let found = |variables: &[(&str, &str)], source| {
        warnings(Options::new().env_vars("APP", variables.to_vec()), source)
    };
    for source in ["", "db = null", "db = { port = 1 }"] {
        for (lost, winner) in [
            (("APP_DB", "main"), ("APP_DB__PORT", "2")),
            (("APP_DB__PORT", "3"), ("APP_DB__Port", "2")),
            (("APP_DB__PORT", "3"), ("APP_db", r#"{"port": 2}"#)),
        ] {
            let message = "this has no effect: another variable sets the same key";
            let expected = format!("environment variable {}: {message} [unused-override]", lost.0);
            assert_eq!(found(&[winner, lost], source), [expected], "{source}");
        }
        for harmless in [
            [("APP_DB", r#"{"port": 3}"#), ("APP_DB__PORT", "2")],
            [("APP_DB", "disk"), ("APP_DB__DISK__PATH", "a")],
            [("APP_DB__HOST", "a"), ("APP_DB__PORT", "2")],
            [("APP_L", "a,b"), ("APP_L__0", "c")],
            [("APP_L__0", "a"), ("APP_L__1", "b")],
        ] {
            assert_eq!(found(&harmless, source), [""; 0], "{source}: {harmless:?}");
        }
    }
    let two_calls = Options::new().env_vars("A", [("A_N", "1")]).env_vars("B", [("B_N", "2")]);
    assert_eq!(warnings(two_calls, "n = 0"), [""; 0]);
}
