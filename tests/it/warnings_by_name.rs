//! Warnings are denied and allowed by name, and a denied unused key needs no run of its own.

#![allow(dead_code)]

use std::sync::mpsc;

use gcl_serde::{Error, ErrorKind, MemoryLoader, Options, Value};
use serde::Deserialize;

use crate::support::Random;

const TWO_WARNINGS: &str = "day = 2026-01-15; home = '${HOME}'";

fn name_of(denied: &Error) -> &str {
    denied.message().rsplit_once('[').map_or("", |(_, name)| name.trim_end_matches(']'))
}

/// The names that are reported, and those that fail the load.
fn outcome(options: Options) -> (String, String) {
    let (sender, names) = mpsc::channel();
    let options = options.on_warning(move |it| _ = sender.send(it.name().to_owned()));
    let error = options.from_str::<Value>(TWO_WARNINGS).err();
    let denied: Vec<_> = error.iter().flat_map(Error::all).map(name_of).collect();
    (Vec::from_iter(names.try_iter()).join(" "), denied.join(" "))
}

#[test]
fn a_name_counts_before_all_and_that_before_deny_warnings() {
    let (date, shell, both) = ("bare-date", "shell-variable", "bare-date shell-variable");
    let new = Options::new;
    for (index, (options, reported, denied)) in [
        (new(), both, ""),
        (new().deny_warning(date), both, date),
        (new().deny_warning("all"), both, both),
        (new().allow_warning(date), shell, ""),
        (new().allow_warning("all"), "", ""),
        (new().deny_warning(date).allow_warning(date), shell, ""),
        (new().allow_warning(date).deny_warning(date), both, date),
        (new().allow_warning(date).deny_warning("all"), shell, shell),
        (new().deny_warning(date).allow_warning("all"), date, date),
        (new().allow_warning(date).deny_warnings(true), shell, shell),
        (new().allow_warning("all").deny_warnings(true), "", ""),
        (new().deny_warning(date).deny_warnings(false), both, date),
    ]
    .into_iter()
    .enumerate()
    {
        assert_eq!(outcome(options), (reported.into(), denied.into()), "row {index}");
    }
}

#[test]
fn an_unknown_name_fails_the_load() {
    let error = Options::new().allow_warning("bare_data").from_str::<Value>("").unwrap_err();
    assert_eq!(error.to_string(), "Options::allow_warning: unknown warning `bare_data`");
    assert!(error.report().to_string().contains("did you mean `bare-date`?"));
    assert!(Options::new().deny_warning("").open_str("").is_err());
}

#[test]
fn the_manual_has_the_names_that_are_known() {
    let error = Options::new().deny_warning("?").from_str::<Value>("").unwrap_err();
    let report = error.report().to_string();
    let manual = std::fs::read_to_string("docs/errors.md").unwrap();
    let names = report.split_once("the names are ").unwrap().1.split(", ");
    for name in names.filter(|name| !["all", "ambiguous-yaml"].contains(name)) {
        assert!(manual.contains(&format!("\n| `{name}` |")), "{name}");
    }
}

#[test]
fn no_number_of_other_warnings_hides_a_denied_one() {
    let source = format!("a = [{}]; day = 2026-01-15", "'${HOME}', ".repeat(500));
    let error = Options::new().deny_warning("bare-date").from_str::<Value>(&source).unwrap_err();
    assert_eq!(Vec::from_iter(error.all().map(name_of)), ["bare-date"]);
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
struct App {
    port: u16,
    note: Value,
    db: Database,
    other: (u8, Wide),
    list: Vec<Database>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
struct Database {
    replicas: u8,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
struct Wide {
    replicas: u8,
    extra: u8,
}

/// The paths of the denied unused keys.
fn unused(options: Options, source: &str) -> Vec<String> {
    let files = MemoryLoader::new().file("db.gcl", "replicas = 1; extra = 2");
    let error = options.loader(files).from_str::<App>(source).err();
    let denied = error.iter().flat_map(Error::all).filter(|it| name_of(it) == "unused-key");
    denied.map(|it| it.path().unwrap().into()).collect()
}

fn strict() -> Options {
    Options::new().deny_warnings(true)
}

#[test]
fn unused_keys_are_denied_and_allowed_by_name() {
    let misspelt = "db = { replicas = 1 } { replcias = 2 }";
    assert_eq!(unused(Options::new().deny_warning("unused-key"), misspelt), ["db.replcias"]);
    assert_eq!(unused(strict().allow_warning("misspelt-override"), misspelt), ["db.replcias"]);
    assert_eq!(unused(Options::new().deny_warning("bare-date"), "prot = 1"), [""; 0]);

    let allowed = strict().allow_warning("unused-key").on_unused(|key| panic!("{key}"));
    assert!(allowed.from_str::<App>("prot = 1").is_ok());
}

#[test]
fn a_denied_unused_key_stands_beside_other_errors() {
    let source = "a = 1; port = 'x'; db = { replicas = 1 / 0; b = 1 }; list = [{ c = 1 }]; d = 1";
    let error = strict().from_str::<App>(source).unwrap_err();
    assert_eq!((error.kind(), error.path()), (ErrorKind::Data, Some("port")));
    assert_eq!(unused(strict(), source), ["a", "db.b", "list[0].c", "d"]);
    assert_eq!(unused(strict().max_errors(3), source), ["a"]);
    assert_eq!(unused(Options::new(), source), [""; 0]);

    for db in ["include 'db.gcl'", "T { extra = 1 }", "if true then { extra = 1 } else {}"] {
        let source = format!("T : private = {{}}; db = {db}; port = db.replicas / 0");
        assert_eq!(unused(strict(), &source), ["db.extra"], "{db}");
    }
    let variable = strict().env_vars("APP", [("APP_DB__EXTRA", "1")]);
    assert_eq!(unused(variable, "port = 'x'; note = fmt '{port}'"), ["db.extra"]);
}

/// `@` is a number in the sound file, and a mistake in the broken one.
#[test]
fn a_failed_load_calls_no_key_unused_that_the_mended_file_uses() {
    const DATABASES: [&str; 5] =
        ["{ replicas = 1; extra = 2 }", "shared", "shared {}", "include 'db.gcl'", "[shared](0)"];
    const READERS: [&str; 19] = [
        "port = @",
        "note = [@, helper]",
        "note = [@, db.extra]",
        "note = [@, db('extra')]",
        "note = [@, db('ex' + 'tra')]",
        "note = [@, values db]",
        "note = [@, to_json shared]",
        "note = [@, db == shared]",
        "note = [@, self('hel' + 'per')]",
        "note = [@, fmt '{helper}{db.extra}']",
        "note = [@, fmt('{hel' + 'per}')]",
        "note = [@, fmt('{extra}', db)]",
        "note = [@, { inherit db }]",
        "note = [[@, t.extra] for t in [{ extra = 1 }, db]]",
        "note = [[t.extra, if t.replicas then 0 else @] for t in [{ extra = 1; replicas = 0 }, db]]",
        "note = [@, values(include 'db.gcl')]",
        "other = [@, db]",
        "other = [@, shared]",
        "list = [{ replicas = @; extra = 1 }]",
    ];
    let mut found = 0;
    for seed in 0..400 {
        let mut random = Random(seed);
        let mut members = vec![
            "shared : private = { replicas = 1; extra = 2 }".to_owned(),
            "helper = 1".into(),
            "stray = 1".into(),
            format!("db = {}", random.pick(&DATABASES)),
        ];
        members.insert(random.below(5), random.pick(&READERS).into());
        let source = members.join(";\n");
        let truly_unused = unused(strict(), &source.replace('@', "1"));
        for path in unused(strict(), &source.replace('@', "1 / 0")) {
            assert!(truly_unused.contains(&path), "{path} in\n{source}");
            found += 1;
        }
    }
    assert!(found > 400, "{found}");
}

#[cfg(all(feature = "config", feature = "figment"))]
#[test]
fn the_backends_deny_by_name() {
    use gcl_serde::{config::GclSource, figment::Gcl};

    let lenient = Options::new().deny_warning("all").allow_warning("bare-date");
    for (options, fails) in [(lenient, false), (Options::new().deny_warning("bare-date"), true)] {
        let source = GclSource::string("day = 2026-01-15").options(options.clone());
        assert_eq!(config::Config::builder().add_source(source).build().is_err(), fails);
        let provider = Gcl::string("day = 2026-01-15").options(options);
        assert_eq!(figment::Figment::from(provider).extract_inner::<u16>("day").is_err(), fails);
    }
}

#[cfg(feature = "cli")]
#[test]
fn the_tools_deny_and_allow() {
    let text = "day = 2026-01-15; port : private = 1";
    let root = crate::support::folder(&[("a.gcl", text), ("config", text)]);
    let run = |program: &str, arguments: &str| {
        let mut command = std::process::Command::new(program);
        let output = command.current_dir(&root).args(arguments.split(' ')).output().unwrap();
        let warnings = String::from_utf8(output.stderr).unwrap().matches("warning[").count();
        (output.status.code().unwrap(), warnings)
    };
    for (flags, expected) in [
        ("--deny bare-date", (1, 1)),
        ("--deny unused-key", (0, 1)),
        ("--allow bare-date --deny-warnings", (0, 0)),
        ("--deny bare-date --allow bare-date", (0, 0)),
        ("--allow bare-date --deny bare-date", (1, 1)),
        ("--set port=2 --allow bare-date --deny-warnings", (0, 1)),
        ("--set port=2 --allow bare-date --deny all", (1, 1)),
        ("--deny bare-data", (2, 0)),
    ] {
        for command in ["check", "export"] {
            let arguments = format!("{command} {flags} a.gcl");
            assert_eq!(run(env!("CARGO_BIN_EXE_gcl"), &arguments), expected, "{arguments}");
        }
    }
    for flags in ["--d", "--den", "--deny", "--deny-w", "--deny all", "--deny -r day"] {
        assert_eq!(run(env!("CARGO_BIN_EXE_gcl2json"), &format!("{flags} a.gcl")), (1, 1));
    }
    for (arguments, expected) in [
        ("a.gcl --deny", (1, 1)),
        ("a.gcl --deny day", (1, 1)),
        ("a.gcl --deny unused-key", (0, 1)),
        ("--deny config", (1, 1)),
        ("--allow all a.gcl --deny day", (0, 0)),
        ("--allow all a.gcl --deny port", (0, 0)),
        ("--allow all --deny config", (0, 0)),
        ("--allow all a.gcl --deny bare-data", (2, 0)),
        ("--allow all a.gcl day --deny warnings", (2, 0)),
        ("--allow all --deny bare-data a.gcl", (2, 0)),
        ("a.gcl --deny bare-date,unused-key", (2, 0)),
    ] {
        assert_eq!(run(env!("CARGO_BIN_EXE_gcl2json"), arguments), expected, "{arguments}");
    }
    assert_eq!(run(env!("CARGO_BIN_EXE_gcl-print"), "--e a.gcl").0, 0);
}
