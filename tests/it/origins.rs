//! `Document::origin` names the layer that won, and `explain` shows the others too.

use std::collections::BTreeMap;

use gcl_serde::{Document, MemoryLoader, Options, Value};
use serde_json::json;

use crate::support::Random;

fn layered() -> Document {
    let base = "\
name = 'web';
tags = [name, 'public'];
db = { host = 'h'; port = 1; pool = { max = 2 } };
servers = [{ port = 1; host = 'a' }, { port = 2; host = 'b' }];
ports = [1, 2];
limits = {};
broken = 1 / 0;
open : private;";
    let overlay = "db.port = 2;\nports = base.ports + [3];\nalias = base.name";
    let variables =
        [("APP_NAME", "api"), ("APP_LIMITS", r#"{"cpu": [1, {"a": 2}]}"#), ("APP_NEW", "a,b")];
    Options::new()
        .loader(MemoryLoader::new().file("app.gcl", base).file("local.gcl", overlay))
        .overlay("local.gcl")
        .env_vars("APP", variables)
        .set("servers[1].port", 9)
        .set("db.pool", json!({ "min": 1, "names": ["x"] }))
        .open("app.gcl")
        .unwrap()
}

#[test]
fn each_kind_of_layer_is_named() {
    let document = layered();
    for (path, expected) in [
        ("db.host", "app.gcl:3:15"),
        ("db.port", "local.gcl:1:11"),
        ("db.pool.max", "app.gcl:3:45"),
        ("db.pool.min", r#"Options::set("db.pool")"#),
        ("db.pool.names[0]", r#"Options::set("db.pool")"#),
        ("db", r#"Options::set("db.pool")"#),
        ("name", "environment variable APP_NAME"),
        ("alias", "local.gcl:3:9"),
        ("tags[0]", "app.gcl:2:9"),
        ("tags.1", "app.gcl:2:15"),
        ("ports[0]", "app.gcl:5:10"),
        ("ports[2]", "local.gcl:2:23"),
        ("servers[0]", "app.gcl:4:12"),
        ("servers[1]", r#"Options::set("servers[1].port")"#),
        ("servers[1].port", r#"Options::set("servers[1].port")"#),
        ("servers[1].host", "app.gcl:4:57"),
        ("limits.cpu[1].a", "environment variable APP_LIMITS"),
        ("new[1]", "environment variable APP_NEW"),
        ("broken", "app.gcl:7:10"),
    ] {
        assert_eq!(document.origin(path).unwrap().to_string(), expected, "{path}");
    }
}

#[test]
fn an_origin_has_a_location_or_a_variable_or_neither() {
    let document = layered();
    let parts = |path| {
        let origin = document.origin(path).unwrap();
        (origin.location().map(|at| at.line()), origin.variable().map(String::from))
    };
    assert_eq!(parts("db.host"), (Some(3), None));
    assert_eq!(parts("limits.cpu"), (None, Some("APP_LIMITS".into())));
    assert_eq!(parts("db.pool.min"), (None, None));
}

#[test]
fn what_has_no_value_has_no_origin() {
    let document = layered();
    for path in ["open", "db.prot", "tags[2]", "name.x", "broken.x", "a..b"] {
        assert!(document.origin(path).is_err(), "{path}");
        assert!(document.explain(path).is_err(), "{path}");
    }
}

/// Each layer writes its own number, so a value tells which layer has won.
#[test]
fn the_origin_is_the_layer_whose_value_is_read() {
    const PATHS: [&str; 6] = ["a", "t.b", "t.u.c", "l[0]", "l[1]", "s[0].d"];
    for seed in 0..300 {
        let mut random = Random(seed);
        let base = "a = 0; t = { b = 0; u = { c = 0 } }; l = [0, 0]; s = [{ d = 0 }]";
        let mut files = MemoryLoader::new().file("0.gcl", base);
        let mut options = Options::new();
        let mut names = BTreeMap::from([(0, "0.gcl:".to_owned())]);
        for n in 1..=random.below(6) {
            let path = random.pick(&PATHS);
            let (whole_key, whole) = random.pick(&[
                ("t", r#"{"b": N, "u": {"c": N}}"#),
                ("t.u", r#"{"c": N}"#),
                ("l", "[N, N]"),
                ("s", r#"[{"d": N}]"#),
            ]);
            let whole = whole.replace('N', &n.to_string());
            let data: Value = serde_json::from_str(&whole).unwrap();
            let (key, text, data) = match random.below(2) {
                0 => (path, n.to_string(), Value::from(n as u64)),
                _ => (whole_key, whole, data),
            };
            match random.below(3) {
                0 => {
                    files = files.file(format!("{n}.gcl"), format!("{key} = {data}"));
                    options = options.overlay(format!("{n}.gcl"));
                    names.insert(n, format!("{n}.gcl:"));
                }
                1 => {
                    let name = format!("V{n}_{}", key.replace(['.', '['], "__").replace(']', ""));
                    options = options.env_vars(&format!("V{n}"), [(&name, text)]);
                    names.insert(n, format!("environment variable {name}"));
                }
                _ => {
                    options = options.set(key, data);
                    names.insert(n, format!("Options::set({key:?})"));
                }
            }
        }
        let document = options.loader(files).open("0.gcl").unwrap();
        for path in PATHS {
            let winner = &names[&document.get::<usize>(path).unwrap()];
            let origin = document.origin(path).unwrap().to_string();
            assert!(origin.starts_with(winner), "seed {seed}: {path} from {origin}, not {winner}");
        }
    }
}

#[test]
fn an_explanation_lists_the_layers_and_the_inputs() {
    let variables = [("APP_PORT", "8080"), ("APP_TOKEN", "hunter2")];
    let source = "port = 80;\ntoken = '';\nurl = fmt '{port}/{token}'";
    let document = Options::new().env_vars("APP", variables).open_str(source).unwrap();
    assert_eq!(
        document.explain("port").unwrap().to_string(),
        "\
port = 8080

layers, from first to last:
  1                              port = 80;  (overridden)
  environment variable APP_PORT  8080        <- wins
"
    );
    assert_eq!(
        document.explain("url").unwrap().to_string(),
        "\
url = <hidden>

layers, from first to last:
  3  url = fmt '{port}/{token}'  <- wins

it reads:
  port   = 8080      from environment variable APP_PORT
  token  = <hidden>  from environment variable APP_TOKEN
"
    );
    let revealed = document.explain("token").unwrap().reveal(true);
    assert_eq!(revealed.to_string().matches("hunter2").count(), 2);
    assert!(!format!("{revealed:?}").contains("hunter2"));
    assert!(!revealed.reveal(false).to_string().contains("hunter2"));
}

#[cfg(feature = "cli")]
#[test]
fn the_tools_read_variables_in_the_order_of_the_flags() {
    let root = crate::support::folder(&[("app.gcl", "port = 80")]);
    let explain = |flags: &[&str]| {
        let mut gcl = std::process::Command::new(env!("CARGO_BIN_EXE_gcl"));
        gcl.current_dir(&root).env("APP_PORT", "81").args(["explain", "app.gcl", "port"]);
        String::from_utf8(gcl.args(flags).output().unwrap().stdout).unwrap()
    };
    assert!(explain(&[]).starts_with("port = 80\n"));
    assert!(explain(&["--set", "port=82", "--env-prefix", "APP"]).starts_with("port = 81\n"));
    assert!(explain(&["--env-prefix", "APP", "--set", "port=82"]).starts_with("port = 82\n"));
}
