//! Dotted keys, computed keys, assertions, text blocks and reading files, with everything else.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use gcl_serde::{ErrorKind, Limits, MemoryLoader, Options, Value};
use serde::Deserialize;

use crate::support::{Random, eval, fail, folder};

fn overlaid(source: &str, overlay: &'static str) -> String {
    let options =
        Options::new().loader(MemoryLoader::new().file("o.gcl", overlay)).overlay("o.gcl");
    options.from_str::<Value>(source).unwrap().to_string()
}

/// A tuple or a list with derived values, and the paths that lead to its numbers or to nothing.
fn data(random: &mut Random, depth: usize, path: &str, paths: &mut Vec<String>) -> String {
    match random.below(if depth == 0 { 2 } else { 5 }) {
        0 => {
            paths.push(path.into());
            random.below(9).to_string()
        }
        1 => {
            paths.push(format!("{path}.new.`x y`"));
            "null".into()
        }
        2 => {
            let elements =
                (0..2).map(|index| data(random, depth - 1, &format!("{path}[{index}]"), paths));
            format!("[{}]", elements.collect::<Vec<_>>().join(", "))
        }
        _ => {
            paths.push(format!("{path}.added"));
            let [a, b] =
                ["a", "b"].map(|key| data(random, depth - 1, &format!("{path}.{key}"), paths));
            format!("{{ a = {a}; b = {b}; both = to_json [a, b] }}")
        }
    }
}

#[test]
fn a_dotted_key_gives_the_same_as_set() {
    let mut random = Random(11);
    for _ in 0..500 {
        let mut paths = Vec::new();
        let base = format!("{{ v = {}; copy = v }}", data(&mut random, 4, "v", &mut paths));
        paths.retain(|_| random.below(3) == 0);
        let (mut options, mut members) = (Options::new(), String::new());
        for path in paths {
            let value = random.pick(&["7", "'s'", "[1]", "null"]);
            options = options.set(&path, gcl_serde::from_str::<Value>(value).unwrap());
            members += &format!("{path} = {value}; ");
        }
        let dotted = format!("{base} {{ {members} }}");
        assert_eq!(
            options.from_str::<Value>(&base).unwrap().to_string(),
            eval(&dotted),
            "{dotted}"
        );
    }
}

#[test]
fn a_dotted_key_replaces_its_end_but_merges_in_an_overlay() {
    const APP: &str = "a = { b = { x = 1 }; l = [{ x = 1 }] }";
    assert_eq!(
        overlaid(APP, "a.b = { y = 2 }; a.l[0] = { y = 2 }"),
        "{ a = { b = { x = 1; y = 2 }; l = [{ x = 1; y = 2 }] } }"
    );
    assert_eq!(
        overlaid(APP, "a = { [k] = { y = 2 } for k in ['b'] }"),
        "{ a = { b = { x = 1; y = 2 }; l = [{ x = 1 }] } }"
    );
    assert_eq!(eval("{ l = [{ x = 1 }] } { l[0] = { y = 2 } }"), "{ l = [{ y = 2 }] }");
}

#[test]
fn errors_point_into_a_dotted_key() {
    let cases = [
        ("{ a = 5 } { a.b = 1 }", "1:13: a: cannot set a key of an int"),
        ("{ a = [1] } { a[1] = 1 }", "1:16: a: index 1 is out of range for a list of length 1"),
        ("{ a = [1] } { a.b = 1 }", "1:17: a: cannot set the key `b` of a list"),
        ("{ a = [1] } { a[0] : string = 2 }", "1:31: a: expected string, found 2 (for `a`)"),
        ("a[0] = 1", "1:1: a: only a list has an index to set"),
        ("a.b.c : int = 'x'", "1:15: a.b.c: expected int, found a string"),
        ("a.b = 1; a.b.c = 2", "1:10: a: `a.b.c` and `a.b` are given in the same braces"),
    ];
    assert_eq!(cases.map(|(source, _)| fail(source).to_string()), cases.map(|(_, line)| line));
}

#[test]
fn a_misspelt_step_is_unused() {
    #[derive(Deserialize)]
    #[expect(dead_code)]
    struct Limits {
        memory: Option<u8>,
    }
    let lines = Arc::new(Mutex::new(Vec::new()));
    let sink = lines.clone();
    let options = Options::new().on_unused(move |key| sink.lock().unwrap().push(key.to_string()));
    options.from_str::<BTreeMap<String, Limits>>("limits.memroy = 1").unwrap();
    assert_eq!(*lines.lock().unwrap(), ["1:8: unused key `limits.memroy`; did you mean `memory`?"]);
}

#[test]
fn the_keys_of_one_pair_of_braces_share_a_base() {
    assert_eq!(
        eval("{ z = 0 } { [k] = keys base for k in 'ab' }"),
        "{ z = 0; a = ['z']; b = ['z'] }"
    );
    assert_eq!(
        eval("{ z = 1 } { t = { [k] = base.z for k in 'ab' } }"),
        "{ z = 1; t = { a = 1; b = 1 } }"
    );
    assert_eq!(eval("a = 1; t = { [k] = a for k in 'ab' }"), "{ a = 1; t = { a = 1; b = 1 } }");
}

#[test]
fn assertions_check_overrides_and_show_what_they_read() {
    const POOL: &str =
        "pool = {\n  min = 1;\n  max = 8;\n  assert min <= max else fmt 'min is {min}';\n}";
    let error = Options::new().set("pool.min", 9).from_str::<Value>(POOL).unwrap_err();
    assert_eq!(
        (error.kind(), error.to_string()),
        (ErrorKind::Schema, "4:10: pool: min is 9".into())
    );
    let report = error.report().to_string();
    assert!(
        report.contains("Options::set(\"pool.min\"): `min` comes")
            && report.contains("`max` comes")
    );
    let error =
        Options::new().env_vars("A", [("A_POOL__MAX", "0")]).from_str::<Value>(POOL).unwrap_err();
    assert_eq!(error.path(), Some("pool"));
}

#[test]
fn an_assertion_may_read_a_value_that_needs_its_tuple() {
    let source = |limit| {
        format!("limit = t.x + {limit}; t : private = {{ x = 1; assert x < limit else 'high' }}")
    };
    assert_eq!(eval(&source(1)), "{ limit = 2 }");
    assert!(fail(&source(0)).to_string().ends_with("high"));
}

#[test]
fn forms_that_loaded_before_keep_their_values() {
    assert_eq!(
        eval("assert : private = { a = 1 }; t = {}\n  assert { b = 2 }\nu = if t then 1 else 2"),
        "{ t = { a = 1; b = 2 }; u = 1 }"
    );
    assert_eq!(eval("t = { assert } { assert = 1 }"), "{ t = { assert = 1 } }");
    assert_eq!(eval("lib : private = { U = {} }; t : {}\n  lib.U = {}"), "{ t = {} }");
    assert_eq!(
        eval("a = 1\nassert a == 1\n  and { b = 1; c = 2 }.b == 1\n  else 'no'\nd = 2"),
        "{ a = 1; d = 2 }"
    );
}

#[test]
fn the_new_forms_count_against_the_limits() {
    let options = Options::new().limits(Limits::new().memory(1 << 20).steps(1_000_000));
    for source in [
        "t = { [string n] = n for n in range 20000 }",
        "l = [1 for a in range 2000 for b in range 2000 if false]",
        "s = indent('a\\nb', 10000000000)",
        "T : private = { n = 1; assert (T {}).n == 1 else 'x' }; t = T",
    ] {
        assert_eq!(
            options.from_str::<Value>(source).unwrap_err().kind(),
            ErrorKind::Limit,
            "{source}"
        );
    }
}

#[test]
fn text_of_several_lines_is_written_as_a_block() {
    let value = BTreeMap::from([("sql", vec!["select 1\n\n  from 't'\n", "'''\nx\n", "no\nend"])]);
    let text = gcl_serde::to_string(&value).unwrap();
    let block = "sql = [\n  '''\n    select 1\n\n      from 't'\n    ''',\n  \"\"\"\n    '''\n    x\n    \"\"\",\n";
    assert_eq!(text, format!("{block}  'no\\nend',\n];\n"));
    for text in [text.clone(), text.replace('\n', "\r\n")] {
        assert_eq!(eval(&text), gcl_serde::to_value(&value).unwrap().to_string());
    }
}

#[test]
fn the_text_of_a_file_is_a_secret() {
    #[derive(Debug, Deserialize)]
    enum Level {
        Info,
    }
    let options =
        Options::new().loader(MemoryLoader::new().file("pw", "hunter2\n").file("pin", "7654321"));
    for value in [
        "trim pw",
        "error pw",
        "{}(trim pw)",
        "fmt ('{' + (trim pw) + '}')",
        "{ [trim pw] = 1 }",
        "{ assert false else pw }",
        "int (read_file 'pin')",
        "include (trim pw)",
    ] {
        let source = format!("pw : private = read_file 'pw'; a = {value}");
        let error = options.from_str::<BTreeMap<String, Level>>(&source).unwrap_err();
        let shown = format!("{error} {error:?} {}", error.report());
        assert!(!shown.contains("hunter2") && !shown.contains("7654321"), "{shown}");
    }
}

#[test]
fn reading_a_file_is_guarded_and_watched() {
    assert_eq!(fail("a = read_file 'Cargo.toml'").kind(), ErrorKind::Io);
    assert_eq!(fail("a = resolve_path 'x'").kind(), ErrorKind::Eval);
    let root = folder(&[("app/a.gcl", "a = read_file '../pw'"), ("pw", "one\r\n")]);
    let file = root.path().join("app/a.gcl");
    assert!(Options::new().confine_to(root.path().join("app")).from_file::<Value>(&file).is_err());
    assert!(
        Options::new().limits(Limits::new().source_bytes(24)).from_file::<Value>(&file).is_err()
    );

    let mut watcher = Options::new().watch(&file);
    assert_eq!(watcher.poll::<Value>().unwrap().unwrap()["a"], "one\r\n".into());
    std::fs::write(root.path().join("pw"), "two").unwrap();
    assert_eq!((0..2).find_map(|_| watcher.poll::<Value>().unwrap()).unwrap()["a"], "two".into());
}
