//! A check either covers all of a file, or says that it has stopped. It never passes for want of
//! budget. Work is counted by the limit on steps.

use gcl_serde::{Error, ErrorKind, Limits, MemoryLoader, Options, Value};

const TYPO: &str = "`replcias` is a new key, and does not override `replicas`";

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|number| line(number) + "\n").collect()
}

fn with_steps(steps: u64) -> Options {
    Options::new().limits(Limits::new().steps(steps))
}

/// The lowest limit on steps under which `source` loads, when no warnings are asked for.
fn steps_to_load(source: &str) -> u64 {
    let (mut too_few, mut enough) = (0, 1 << 16);
    while enough - too_few > 1 {
        let middle = (too_few + enough) / 2;
        match with_steps(middle).from_str::<Value>(source) {
            Ok(_) => enough = middle,
            Err(_) => too_few = middle,
        }
    }
    enough
}

#[track_caller]
fn denied(options: Options, source: &str) -> Error {
    options.deny_warnings(true).from_str::<Value>(source).map(drop).unwrap_err()
}

fn dotted_keys(count: usize) -> String {
    let keys = lines(count, |n| format!("db.key_{n} = {n};"));
    format!("a = {{ db = {{ replicas = 1 }} }} {{\n{keys}db.replcias = 4;\n}}")
}

#[test]
fn a_typo_is_found_after_any_number_of_new_keys() {
    const COUNT: usize = 13_000;
    let defaults = lines(COUNT, |n| format!("old_{n} = 0;"));
    let additions = lines(COUNT, |n| format!("new_{n} = 0;"));
    let layers = lines(COUNT, |n| format!("{{ key_{n} = 0; shared = {n} }}"));
    for source in [
        dotted_keys(COUNT),
        format!("a = {{ replicas = 1; {defaults} }} {{ {additions} replcias = 4 }}"),
        format!("a = ({{ replicas = 1 }} {layers} {{ replcias = 4 }})"),
    ] {
        let error = denied(with_steps(100 * COUNT as u64), &source);
        assert!(error.to_string().contains(TYPO), "{error}");
        assert_eq!(error.all().count(), 1);
    }
}

#[test]
fn a_typo_is_found_in_the_last_of_many_overrides() {
    let overlay = lines(13_000, |n| format!("db.key_{n} = {n};"));
    let loader = MemoryLoader::new().file("overlay.gcl", overlay);
    let options = Options::new().loader(loader).overlay("overlay.gcl").set("db.replcias", 4);
    let error = denied(options, "db = { replicas = 1 }");
    assert!(error.report().to_string().contains(TYPO), "{error}");
}

#[test]
fn warnings_do_not_depend_on_the_steps_that_the_load_has_left() {
    let typo = dotted_keys(200);
    assert!(denied(with_steps(steps_to_load(&typo)), &typo).to_string().contains(TYPO));

    let right = typo.replace("replcias", "replicas");
    with_steps(steps_to_load(&right)).deny_warnings(true).from_str::<Value>(&right).unwrap();

    let outer = "port = 1; T : private = { port : private = 40 + 40 }; s = T { url = port }";
    let error = denied(with_steps(steps_to_load(outer)), outer);
    assert!(error.to_string().contains("`port` is the outer key"), "{error}");
}

#[test]
fn a_shared_list_is_not_compared_for_each_tuple_that_inherits_it() {
    let uses = lines(100, |n| format!("s{n} = T {{ count = len hosts }};"));
    let source = format!("hosts = range 500; T : private = {{ inherit hosts }};\n{uses}");
    with_steps(steps_to_load(&source)).deny_warnings(true).from_str::<Value>(&source).unwrap();
}

#[test]
fn a_lint_that_reaches_a_limit_says_so() {
    let outer = "port = 1;
        T : private = { port : private = sum(range 100000) };
        s = T { url = port }";
    let letters = (0x4E00..0x4E00 + 2_500).filter_map(char::from_u32);
    let look_alikes: String = letters.map(|letter| format!("zone_{letter} = 0;\n")).collect();
    let crowded = format!("a = {{ replicas = 1 }} {{ {look_alikes} }}");
    for (source, name) in [(outer, "[outer-name]"), (&crowded, "[misspelt-override]")] {
        with_steps(20_000).from_str::<Value>(source).unwrap();
        let error = denied(with_steps(20_000), source);
        assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
        let line = error.to_string();
        assert!(line.contains("cannot tell whether") && line.contains(name), "{line}");
    }
}

#[test]
fn allowed_warnings_hide_no_later_one() {
    let dates = "2026-01-15,\n".repeat(21_000);
    let source = format!("# gcl: allow(bare-date)\nold = [\n{dates}];\nnew = 2026-01-15");
    let error = denied(Options::new(), &source);
    assert_eq!((error.path(), error.all().count()), (Some("new"), 1));
}

#[test]
fn the_last_warning_that_is_shown_counts_the_rest() {
    #[derive(Debug, serde::Deserialize)]
    struct Empty {}

    for value in ["private = 2026-01-15", "int = 0"] {
        let source = lines(500, |n| format!("key_{n} : {value};"));
        let options = Options::new().deny_warnings(true).max_errors(1_000);
        let error = options.from_str::<Empty>(&source).unwrap_err();
        let paths: Vec<_> = error.all().map(|it| it.path().unwrap().to_owned()).collect();
        assert_eq!(paths, Vec::from_iter((0..200).map(|n| format!("key_{n}"))));
        let report = error.all().last().unwrap().report().to_string();
        assert!(report.contains("only the first 200 of 500 warnings"), "{report}");
    }
}

#[test]
fn every_unknown_name_and_key_costs_the_same_in_a_long_file() {
    const COUNT: usize = 3_000;
    for prefix in ["", "self."] {
        // Too long to be compared letter by letter, which would only slow the test down.
        let unknown = "x".repeat(70);
        let source = lines(COUNT, |n| format!("key_{n} = {prefix}{unknown}{n};"));
        let source = format!("port = 1; first = {prefix}prot;\n{source}");
        let errors = with_steps(2_500 * COUNT as u64).open_str(&source).unwrap().check();
        assert_eq!(errors.len(), COUNT + 1);
        assert!(errors.iter().all(|error| error.kind() == ErrorKind::Eval));
        assert!(errors[0].report().to_string().contains("did you mean `port`"));
        assert!(errors[COUNT].report().to_string().contains("no similar name was looked for"));
    }
}

#[cfg(feature = "cli")]
mod gcl_check {
    use std::process::Command;

    use serde_json::json;

    use super::*;
    use crate::support::folder;

    /// The kind and the message of each problem in `app.gcl`.
    #[track_caller]
    fn problems(files: &[(&str, String)], flags: &[&str]) -> Vec<(String, String)> {
        let root = folder(files);
        let mut command = Command::new(env!("CARGO_BIN_EXE_gcl"));
        command.args(["check", "--deny-warnings", "--format", "json"]).args(flags).arg("app.gcl");
        let output = command.current_dir(root.path()).output().unwrap();
        let found: Vec<serde_json::Value> = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!(output.status.success(), found.is_empty());
        let text = |value: &serde_json::Value| value.as_str().unwrap().to_owned();
        found.iter().map(|it| (text(&it["kind"]), text(&it["message"]))).collect()
    }

    fn kinds(schema: &serde_json::Value, source: &str, flags: &[&str]) -> Vec<String> {
        let files =
            [("app.json", schema.to_string()), ("app.gcl", format!("#:schema app.json\n{source}"))];
        problems(&files, flags).into_iter().map(|(kind, _)| kind).collect()
    }

    #[test]
    fn a_typo_after_many_dotted_keys_fails() {
        let found = problems(&[("app.gcl", dotted_keys(13_000))], &[]);
        assert_eq!(found, [("misspelt-override".into(), TYPO.into())]);
    }

    #[test]
    fn every_unknown_name_is_found_in_code_that_never_runs() {
        let unknown = "x".repeat(70);
        let source = lines(3_000, |n| format!("key_{n} : private = {unknown}{n};"));
        let found = problems(&[("app.gcl", source)], &["--limit", "steps=7500000"]);
        assert_eq!(found.len(), 3_000);
        assert!(found.iter().all(|(_, message)| message.starts_with("unknown name")));
    }

    #[test]
    fn a_limit_inside_any_keyword_is_reported_and_nothing_else() {
        let numbers = json!({ "properties": { "list": { "items": { "type": "integer" } } } });
        let source = "a = [{ list = [1] * 3000 + ['x'] }]";
        for element in [
            json!({ "anyOf": [numbers, { "type": "string" }] }),
            json!({ "oneOf": [numbers, { "type": "string" }, { "type": "null" }] }),
            json!({ "not": numbers }),
            json!({ "if": numbers, "then": false }),
        ] {
            let schema = json!({ "properties": { "a": { "items": element } } });
            assert_eq!(kinds(&schema, source, &["--limit", "steps=20000"]), ["limit"], "{schema}");
        }
        let schema = json!({ "properties": { "a": { "contains": numbers } } });
        assert_eq!(kinds(&schema, source, &["--limit", "steps=20000"]), ["limit"]);

        let schema = json!({ "properties": { "a": { "items": {}, "uniqueItems": true } } });
        let source = "long : private = 'x' * 1000; a = [long, long]";
        assert_eq!(kinds(&schema, source, &["--limit", "export_bytes=1500"]), ["limit"]);
    }

    #[test]
    fn a_chain_of_references_is_followed_to_its_end() {
        let mut schema = json!({ "properties": { "a": { "$ref": "#/$defs/d0" } } });
        for n in 0..200 {
            schema["$defs"][format!("d{n}")] = json!({ "$ref": format!("#/$defs/d{}", n + 1) });
        }
        // The last one also closes a circle.
        schema["$defs"]["d200"] = json!({ "type": "integer", "allOf": [{ "$ref": "#/$defs/d0" }] });
        assert_eq!(kinds(&schema, "a = 1", &[]), [""; 0]);
        assert_eq!(kinds(&schema, "a = 'x'", &[]), ["data"]);
    }

    #[test]
    fn every_directive_counts() {
        let binds = lines(50, |n| format!("#:bind name{n}"));
        let source = format!("{binds}#:schema app.json\na = 'x'; b : private = name49");
        let schema = json!({ "properties": { "a": { "type": "integer" } } });
        let found = problems(&[("app.json", schema.to_string()), ("app.gcl", source)], &[]);
        assert!(found.len() == 1 && found[0].1.contains("expected an int"), "{found:?}");
    }

    #[test]
    fn a_long_chain_of_overlays_is_no_circle() {
        let names: Vec<_> = (0..50).map(|n| format!("{n}.gcl")).collect();
        let top = "#:overlay 0.gcl\nn; assert n == 50 else 'a layer is lost'";
        let mut files = vec![("app.gcl", top.to_owned())];
        for (n, name) in names.iter().enumerate() {
            files.push((name, format!("#:overlay {}.gcl\nn = base.n + 1", n + 1)));
        }
        files.push(("50.gcl", "n = 0".into()));
        assert_eq!(problems(&files, &[]), []);
    }
}
