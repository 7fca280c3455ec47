//! `gcl check` under a schema from `schemars` agrees with the application.

use std::collections::BTreeMap;
use std::process::Command;

use schemars::JsonSchema;
use serde::Deserialize;

use crate::support::folder;

/// An application.
#[derive(Debug, Deserialize, JsonSchema)]
#[expect(dead_code)]
struct App {
    /// What it is called.
    name: String,
    #[serde(default = "eighty")]
    port: u16,
    size: Option<u32>,
    ratio: Option<f32>,
    #[serde(default)]
    tags: Vec<String>,
    pair: Option<(u8, bool)>,
    #[serde(default)]
    pages: BTreeMap<u16, Level>,
    level: Option<Level>,
    store: Option<Store>,
    inner: Option<Inner>,
    adjacent: Option<Adjacent>,
    listen: Option<Listen>,
    pool: Option<Pool>,
    limits: Limits,
    next: Option<Box<App>>,
    any: Option<serde_json::Value>,
}

fn eighty() -> u16 {
    80
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum Level {
    Debug,
    /// The usual.
    Info,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[expect(dead_code)]
enum Store {
    Memory,
    Disk { path: String },
    Shards(u8),
    Range(u8, u8),
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(tag = "type")]
#[expect(dead_code)]
enum Inner {
    Off,
    Redis { host: String, port: u16 },
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(tag = "kind", content = "with")]
#[expect(dead_code)]
enum Adjacent {
    Empty,
    Count(i8),
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
#[expect(dead_code)]
enum Listen {
    Port(u16),
    Socket { socket: String },
}

#[derive(Debug, Deserialize, JsonSchema)]
#[expect(dead_code)]
struct Pool {
    label: String,
    #[serde(flatten)]
    cache: Inner,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[expect(dead_code)]
struct Limits {
    cpu: u8,
    memory: Option<i64>,
}

fn schema() -> String {
    serde_json::to_string(&schemars::schema_for!(App)).unwrap()
}

fn gcl(arguments: &[&str], folder: &std::path::Path) -> (bool, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_gcl"))
        .args(arguments)
        .current_dir(folder)
        .output()
        .unwrap();
    (output.status.success(), String::from_utf8(output.stdout).unwrap())
}

/// A member, and the path and message of what `gcl check` finds in it.
const CASES: &[(&str, &str)] = &[
    ("port = 1; size = null; ratio = 1; tags = ['a']; pair = [1, true]", ""),
    ("pages = { `404` = 'info' }; level = 'debug'; any = { a = [1] }", ""),
    ("store = 'Memory'; inner = { type = 'Off' }; adjacent = { kind = 'Empty' }; listen = 1", ""),
    ("store = { Disk = { path = 'p' } }; listen = { socket = 's' }", ""),
    ("store = { Range = [1, 2] }; adjacent = { kind = 'Count'; with = -1 }", ""),
    ("store = { Disk = { path = 'p' } } { Shards = 2 }", ""),
    ("pool = { label = 'l'; type = 'Redis'; host = 'h'; port = 1 }", ""),
    ("T = { size : required; bad = 1 / 0 }; size = (T { size = 1 }).size", ""),
    ("port = 70000", "port: expected u16, found 70000"),
    ("port = '80'", "port: expected an int, found a string"),
    ("port = 1.0", "port: expected an int, found 1.0"),
    ("size = 5_000_000_000", "size: expected u32, found 5000000000"),
    ("ratio = 1e300", "ratio: expected f32, found 1e+300"),
    ("tags = ['a', 1]", "tags[1]: expected a string, found 1"),
    ("pair = [1]", "pair: expected a list of 2, found a list of 1"),
    ("pages = { x = 'info' }", "pages.x: unknown field `x`"),
    ("level = 'inof'", "level: unknown variant `inof`, expected 'debug' or 'info'"),
    ("store = 'Disk'", "store: the variant `Disk` needs a value, as in `{ Disk = … }`"),
    ("store = { Dsik = { path = 'p' } }", "store.Dsik: unknown variant `Dsik`"),
    ("store = { Disk = { path = 1 } }", "store.Disk.path: expected a string, found 1"),
    ("store = { Disk = {} }", "store.Disk: missing field `path`"),
    ("inner = { type = 'Rdis' }", "inner.type: unknown variant `Rdis`, expected 'Off' or 'Redis'"),
    ("inner = { type = 'Redis'; host = 'h'; port = -1 }", "inner.port: expected u16, found -1"),
    ("inner = {}", "inner: missing field `type`"),
    ("adjacent = { kind = 'Count'; with = 200 }", "adjacent.with: expected i8, found 200"),
    ("listen = { socket = 1 }", "listen.socket: expected a string, found 1"),
    ("listen = 'x'", "listen: expected an int or a tuple, found a string"),
    ("pool = { label = 'l'; type = 'Redis'; port = 1 }", "pool: missing field `host`"),
    ("next = { name = 'n'; limits = { cup = 1 } }", "next.limits.cup: unknown field `cup`"),
    ("next = { limits = { cpu = 1 } }", "next: missing field `name`"),
    ("any = { a = 1 / 0 }", "any.a: division by zero"),
    ("prot = 1", "warning prot: unused key"),
];

#[test]
fn check_agrees_with_the_application() {
    let mut differences = Vec::new();
    for (member, expected) in CASES {
        let source = format!("#:schema ./app.json\nname = 'n'; limits = {{ cpu = 1 }};\n{member}");
        let root = folder(&[("app.json", schema()), ("app.gcl", source)]);
        let (passes, output) = gcl(&["check", "--format", "json", "app.gcl"], root.path());
        let describe = |it: &serde_json::Value| {
            assert_eq!(it["line"], 3, "{it}");
            let severity = if it["severity"] == "warning" { "warning " } else { "" };
            format!(
                "{severity}{}: {}",
                it["path"].as_str().unwrap(),
                it["message"].as_str().unwrap()
            )
        };
        let found: Vec<serde_json::Value> = serde_json::from_str(&output).unwrap();
        let found = found.iter().map(describe).collect::<Vec<_>>().join(" | ");
        if found != *expected
            || passes != gcl_serde::from_file::<App>(root.path().join("app.gcl")).is_ok()
        {
            differences.push(format!("{member}: {passes}, {found}"));
        }
    }
    assert!(differences.is_empty(), "{differences:#?}");
}

#[test]
fn a_starter_file_loads_once_it_is_filled() {
    let root = folder(&[("app.json", schema())]);
    let (_, starter) = gcl(&["init", "--schema", "app.json"], root.path());
    let lines = [
        "#:schema ./app.json",
        "# An application.",
        "#. What it is called.",
        "# port = 80;",
        "  cpu : required uint8;",
    ];
    assert!(lines.iter().all(|line| starter.lines().any(|it| it == *line)), "{starter}");

    let file = root.path().join("app.gcl");
    std::fs::write(&file, &starter).unwrap();
    assert_eq!(gcl_serde::from_file::<App>(&file).unwrap_err().all().count(), 2);
    let filled = starter
        .replace("\nname : required string", "\nname = 'n'")
        .replace("\n  cpu : required uint8", "\n  cpu = 1");
    std::fs::write(&file, filled).unwrap();
    gcl_serde::from_file::<App>(&file).unwrap();
    assert!(gcl(&["check", "--deny-warnings", "app.gcl"], root.path()).0);
}

#[test]
fn directives_say_what_the_application_adds() {
    let root = folder(&[
        ("app.json", schema().as_str()),
        (
            "app.gcl",
            "#:schema app.json\n#:bind region kib\nname = region; size = kib 4; limits = { cpu = 1 }",
        ),
        ("local.gcl", "#:overlay app.gcl\nlimits.cpu = base.limits.cpu + 1"),
        ("wrong.gcl", "#:overlay local.gcl\nlimits.cpu = 'x'"),
        ("remote.gcl", "#:schema https://example.com/s.json\n"),
        ("circle.gcl", "#:overlay circle.gcl\n"),
    ]);
    let check = |file| gcl(&["check", "--format", "json", file], root.path());
    assert_eq!(check("local.gcl"), (true, "[]\n".into()));
    for (file, message) in [
        ("wrong.gcl", "expected an int"),
        ("remote.gcl", "only local files"),
        ("circle.gcl", "circle"),
    ] {
        let (passes, output) = check(file);
        assert!(!passes && output.contains(message), "{output}");
    }
}
