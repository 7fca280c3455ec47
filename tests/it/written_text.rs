//! The laws of all that we write: it reads back, it is formatted, and it raises no warning.

use std::collections::BTreeMap;

use gcl_serde::{Options, Value, format, to_string};
use serde::{Deserialize, Serialize};

use crate::support::Random;

/// Keys that are near misses of each other, or that the strings below name.
const KEYS: &[&str] =
    &["name", "port", "ports", "prot", "0", "a b", "\\n", "HOME", "float", "trim", "é", "a\nb"];

/// What the warnings look for in a string, in pieces.
fn suspect_text(random: &mut Random) -> String {
    const PIECES: &[&str] = &[
        "{",
        "}",
        "${",
        "{name}",
        "{0}",
        "{a b}",
        "{\n}",
        "${HOME}",
        "{port:d}",
        "C:",
        ".",
        "\\",
        "\\\\host",
        "\t",
        "\n",
        "\r",
        "emp",
        "name",
        " ",
        "'",
        "\"",
        "2026-01-15",
        "line\nline\n",
        "a-rather-long-piece-of-text-to-fill-a-line",
    ];
    random.several(5, |it| it.pick(PIECES))
}

pub(crate) fn suspect_value(random: &mut Random, depth: usize) -> Value {
    match random.below(if depth == 0 { 5 } else { 9 }) {
        0 => random.pick(&[-1, 2026, 1_i64 << 60]).into(),
        1 => random.pick(&[0.5, f64::INFINITY]).into(),
        2..5 => suspect_text(random).into(),
        5 | 6 => Value::List(random.several(6, |it| suspect_value(it, depth - 1))),
        _ => Value::Tuple(
            random.several(5, |it| (it.pick(KEYS).into(), suspect_value(it, depth - 1))),
        ),
    }
}

#[track_caller]
pub(crate) fn load_strictly(text: &str) -> Value {
    let loaded = Options::new().deny_warning("all").from_str(text);
    loaded.unwrap_or_else(|it| panic!("{text}\n{}", it.report()))
}

#[test]
fn strings_that_would_raise_a_warning() {
    for (text, literal) in [
        ("{name}", "r'{name}'"),
        ("${HOME}", "r'${HOME}'"),
        ("{0}", "r'{0}'"),
        ("{1}", "'{1}'"),
        ("{name}\n", r"'\u007bname}\n'"),
        ("a\n{name}\n", r"'a\n\u007bname}\n'"),
        ("C:\\temp", r"r'C:\temp'"),
        ("C:\temp", r"'C:\u0009emp'"),
        ("a:\nb", r"'a:\nb'"),
    ] {
        let written =
            to_string(&BTreeMap::from([("0", ""), ("name", ""), ("title", text)])).unwrap();
        assert_eq!(written, format!("`0` = '';\nname = '';\ntitle = {literal};\n"));
        assert_eq!(load_strictly(&written)["title"].as_str(), Some(text));
    }
}

#[test]
fn to_string_follows_the_laws() {
    let mut random = Random(21);
    for _ in 0..3_000 {
        let value = suspect_value(&mut random, 3);
        let text = to_string(&value).unwrap();
        assert_eq!(load_strictly(&text), value, "{text}");
        assert_eq!(format(&text).unwrap(), text);
    }
}

/// Files without a warning, in which a new key can raise one. The first two are formatted.
const FILES: [&str; 3] = [
    "T : private = { port = 1; hosts = [] };
web = T { url = '{name}' }; # a side comment,
                            # continued
db = {
  list = [1, 2];
  motto = '{prot}';
};
",
    "name = 'n';
T = { port = 1 };
web = T { url = fmt '{name}' };
db = { list = [{ text = '{port}' }] };
",
    "T : private={port=1}; web=T{url=\"{name}\"}; db={ list=[\r\n\t'{ports}', # one\r\n]}",
];

#[test]
fn an_edit_follows_the_laws() {
    let mut random = Random(22);
    let (mut edits, mut comments) = (0, 0);
    for round in 0..300 {
        let file = FILES[round % FILES.len()];
        let is_formatted = format(file).unwrap() == file;
        assert_eq!(is_formatted, round % FILES.len() < 2);
        let mut editor = Options::new().edit_str(file).unwrap();
        for _ in 0..4 {
            let parent = random.pick(&["", "T.", "web.", "db.", "db.list.1."]);
            let path = format!("{parent}`{}`", random.pick(KEYS));
            let path = if random.below(6) == 0 { "db.list.0".into() } else { path };
            let value = suspect_value(&mut random, 2);
            let removes = random.below(5) == 0;
            let result = if removes { editor.remove(&path) } else { editor.set(&path, &value) };
            let text = editor.text();
            load_strictly(text);
            if is_formatted {
                assert_eq!(format(text).unwrap(), text);
            }
            if result.is_ok() && !removes {
                let read: Value = Options::new().open_str(text).unwrap().get(&path).unwrap();
                assert_eq!(read, value, "{text}");
                edits += 1;
            }
        }
        comments += usize::from(editor.text().contains("gcl: allow"));
    }
    assert!(edits > 700 && comments > 50, "{edits} edits, {comments} files with a comment");
}

#[test]
fn an_edit_allows_only_the_warnings_that_it_brings_about() {
    for (source, path, expected) in [
        ("t = '{name}';\n", "name", "# gcl: allow(missing-fmt)\nt = '{name}';\nname = 1;\n"),
        (
            "a = 1; t = '{name}';",
            "name",
            "a = 1;\n# gcl: allow(missing-fmt)\nt = '{name}';\nname = 1;",
        ),
        ("d = 2026-01-15;\n", "name", "d = 2026-01-15;\nname = 1;\n"),
    ] {
        let mut editor = Options::new().edit_str(source).unwrap();
        editor.set(path, 1).unwrap();
        assert_eq!(editor.text(), expected);
    }
    let mut editor = Options::new().edit_str("l = [1, 2026-01-15]").unwrap();
    editor.remove("l[0]").unwrap();
    assert_eq!(editor.text(), "l = [2026-01-15]");
}

#[test]
fn an_edit_that_raises_a_denied_warning_in_another_file_is_refused() {
    let library = "port = 1; T = {}; web = T { url = fmt '{port}' }";
    let files = gcl_serde::MemoryLoader::new().file("lib.gcl", library);
    let options = Options::new().loader(files).deny_warnings(true);
    let mut editor = options.edit_str("lib = include 'lib.gcl'").unwrap();
    let error = editor.set("lib.T.port", 2).unwrap_err();
    assert!(error.to_string().contains("outer-name"), "{error}");
    assert_eq!(editor.text(), "lib = include 'lib.gcl'");
}

#[test]
fn update_leaves_no_unused_key_where_that_is_denied() {
    #[derive(Serialize, Deserialize)]
    struct Server {
        url: String,
    }
    let options = Options::new().deny_warnings(true);
    let mut editor = options.edit_str("host = 'a';\nurl = fmt '{host}';\n").unwrap();
    editor.update(&Server { url: "b".into() }).unwrap();
    assert_eq!(editor.text(), "# gcl: allow(unused-key)\nhost = 'a';\nurl = 'b';\n");
    assert_eq!(options.from_str::<Server>(editor.text()).unwrap().url, "b");
}
