//! `Editor`.

use std::collections::{BTreeMap, HashSet};
use std::fs;

use gcl_serde::{ErrorKind, MemoryLoader, Options, Value};
use serde::{Deserialize, Serialize};

use crate::support::{Random, folder};

fn options() -> Options {
    Options::new().loader(MemoryLoader::new().file("lib.gcl", "db = { port = 1 }; l = [{ a = 1 }]"))
}

/// An edit is `path = value` in GCL, or a path to remove.
fn edited(source: &str, edit: &str) -> Result<String, String> {
    let mut editor = options().edit_str(source).unwrap();
    let result = match edit.split_once(" = ") {
        Some((path, value)) => editor.set(path, gcl_serde::from_str::<Value>(value).unwrap()),
        None => editor.remove(edit),
    };
    assert!(result.is_ok() || editor.text() == source);
    result.map(|()| editor.text().into()).map_err(|it| it.to_string())
}

#[track_caller]
fn check(cases: &[(&str, &str, &str)]) {
    let wrong = cases.iter().filter_map(|(source, edit, expected)| {
        let result = edited(source, edit);
        (result.as_deref() != Ok(expected)).then(|| format!("{source:?}, {edit}: {result:?}"))
    });
    assert_eq!(Vec::from_iter(wrong).join("\n"), "");
}

#[test]
fn only_the_value_changes() {
    check(&[
        ("a   = 1   # c\nb = 2", "a = 30", "a   = 30   # c\nb = 2"),
        ("a = 0x10", "a = 16", "a = 0x10"),
        ("a = (1 + 2) * (3);", "a = 1", "a = 1;"),
        ("a : string = \"x\"", "a = 'y'", "a : string = \"y\""),
        ("a = fmt '{b}'; b = 1", "a = '{b}'", "a = r'{b}'; b = 1"),
        ("t = { a : private }", "t.a = 1", "t = { a : private = 1 }"),
        ("T = {}; a : T\n  T;", "a.b = 1", "T = {}; a : (T\n  T) = { b = 1 };"),
        ("T = {}; a : T # c\n  T # d", "a.b = 1", "T = {}; a : (T # c\n  T) = { b = 1 } # d"),
        ("a : null |\n  int;", "a = 1", "a : null |\n  int = 1;"),
        ("a : int or\n  null;", "a = 1", "a : int or\n  null = 1;"),
        ("a : private\n  int;", "a = 1", "a : private\n  int = 1;"),
        ("a : int; # c", "a = 1", "a : int = 1; # c"),
        ("l = [1, { a = 2 }]", "l.1.a = 3", "l = [1, { a = 3 }]"),
        (
            "a = { # c\n  b = 1;\n  c = 2;\n}",
            "a = { b = 1; c = 3 }",
            "a = { # c\n  b = 1;\n  c = 3;\n}",
        ),
        ("a.b = 1", "a.b = 2", "a.b = 2"),
        ("a.b = 1;\na.c = 2;\n", "a = 3", "a = 3;\n"),
        ("a = null", "a.b.c = 1", "a = {\n  b = {\n    c = 1;\n  };\n}"),
        ("[1, 2]", "[0] = 3", "[3, 2]"),
    ]);
}

#[test]
fn a_new_entry_takes_its_neighbours_style() {
    check(&[
        ("", "a.b = 1", "a.b = 1;\n"),
        ("# header", "a = 1", "# header\na = 1;\n"),
        ("a = 1; # c\n\n# end\n", "b = 2", "a = 1; # c\nb = 2;\n\n# end\n"),
        ("a=\"x\"\r\nb=2\r\n", "c = 'y'", "a=\"x\"\r\nb=2\r\nc=\"y\"\r\n"),
        ("a    = 1;\nlong = 2;\n", "c = 3", "a    = 1;\nlong = 2;\nc    = 3;\n"),
        ("t = {\n\ta = 1;\n}", "t.b = { c = 2 }", "t = {\n\ta = 1;\n\tb = {\n\t\tc = 2;\n\t};\n}"),
        ("t = { a = 1 }", "t.b = [2]", "t = { a = 1; b = [2] }"),
        ("t = {}", "t.`a b` = 1", "t = { `a b` = 1 }"),
        ("t = {\n}", "t.a = 1", "t = {\n  a = 1;\n}"),
        ("l = [1]", "l[1] = 2", "l = [1, 2]"),
        ("l = [\n  1 # c\n]", "l[1] = 2", "l = [\n  1, # c\n  2\n]"),
    ]);
}

#[test]
fn what_is_inherited_gets_an_override() {
    let cases = [
        ("w = T", "w.a = 2", "w = T { a = 2 }"),
        ("w = T { a = 3 }", "w.p.n = 2", "w = T { a = 3; p.n = 2 }"),
        ("w = T { a = 3 } { b = 4 }", "w.a = 2", "w = T { a = 2 } { b = 4 }"),
        ("w = if true then T else {}", "w.a = 2", "w = (if true then T else {}) { a = 2 }"),
        ("w = include 'lib.gcl'", "w.db.port = 2", "w = include 'lib.gcl' { db.port = 2 }"),
        ("w = T {}", "w.l[0] = 2", "w = T { l[0] = 2 }"),
        ("w = T {}", "w.l[1] = 2", "w = T { l = base.l + [2] }"),
        ("w = T.l", "w[1] = 2", "w = T.l + [2]"),
        ("w = { l = T.l }", "w.l[0] = 2", "w = { l = T.l } { l[0] = 2 }"),
        ("w = T.l", "w[0] = 2", "w = ({ list = T.l } { list[0] = 2 }).list"),
        ("a = 1; w = { inherit a }", "w.a = 2", "a = 1; w = { a = 2 }"),
        ("a = 1; w = { b = a }", "w.a = 2", "a = 1; w = { b = a } { a = 2 }"),
    ];
    let template = "T : private = { a = 1; p = { n = 1 }; l = [1] };\n";
    for (source, edit, expected) in cases {
        check(&[(&format!("{template}{source}"), edit, &format!("{template}{expected}"))]);
    }
}

#[test]
fn a_removal_takes_its_own_comments() {
    check(&[
        ("# header\n\n# a\na = 1; # a\n\nb = 2;\n", "a", "# header\n\nb = 2;\n"),
        ("# header\n#. a\na = 1;\nb = 2;\n", "a", "# header\nb = 2;\n"),
        ("a = 1;\n\n# group\n\n# b\nb = [\n  1,\n];\nc = 3", "b", "a = 1;\n\n# group\n\nc = 3"),
        ("t = {\n  a = 1;\n\n  b = 2;\n}", "t.b", "t = {\n  a = 1;\n}"),
        ("t = { a = 1; b = 2 } # c", "t.a", "t = { b = 2 } # c"),
        ("t = { a = 1; b = 2 }", "t.b", "t = { a = 1 }"),
        ("t = { a = 1 } { a = 2 }", "t.a", "t = { a = 1 } {}"),
        ("t = { a = 1; # a\n  b = 2 }", "t.a", "t = {\n  b = 2 }"),
        ("l = [1, 2, 3]", "l[1]", "l = [1, 3]"),
        ("a = 1\nb = 2;\nc : int;", "b", "a = 1;\nc : int;"),
        ("a = 1; b = 2; t = { inherit a b }", "t.a", "a = 1; b = 2; t = { inherit b }"),
    ]);
}

#[test]
fn a_bad_edit_is_refused() {
    for (source, edit, message) in [
        ("a : int = 1", "a = 'x'", "expected int"),
        ("p = { a = 1; b = 2; assert a < b else 'order' }", "p.a = 3", "order"),
        ("a = 1; b : uint8 = a * 2", "a = 200", "expected uint8"),
        ("T : private = { a : required }; t = T { a = 1 }", "t.a", "required"),
        ("a = 1; t = { a = 2; b = a }", "t.a", "in use"),
        ("T = { a = 1 }; t = T", "t.a", "not written"),
        ("port = 1", "prot", "prot"),
        ("a = 1", "a.b = 2", "has no key"),
        ("l = [1]", "l[2] = 2", "out of range"),
        ("a : Missing;", "a.b = 1", "unknown type `Missing`"),
        ("a = 1", "a..b = 2", "not a key path"),
    ] {
        let result = edited(source, edit);
        assert!(result.as_ref().is_err_and(|it| it.contains(message)), "{source}: {result:?}");
    }
    let mut masked = Options::new().set("a", 5).edit_str("a = 1").unwrap();
    assert!(masked.set("a", 2).unwrap_err().to_string().contains("read back"));
}

#[test]
fn a_file_can_be_mended_one_key_at_a_time() {
    let mut editor = options().edit_str("a : required int;\nb : required int;").unwrap();
    editor.set("a", 1).unwrap();
    editor.set("b", 2).unwrap();
    assert_eq!(editor.text(), "a : required int = 1;\nb : required int = 2;");
}

#[test]
fn an_edit_that_cannot_be_checked_to_the_end_is_refused() {
    let options = Options::new().limits(gcl_serde::Limits::new().steps(1_000));
    let source = "a = 1; slow = [x for x in range(5000)]; b : uint8 = a * 2";
    let mut editor = options.edit_str(source).unwrap();
    assert_eq!(editor.set("a", 200).unwrap_err().kind(), ErrorKind::Limit);
    editor.remove("slow").unwrap();
}

#[derive(Serialize, Deserialize, Default)]
#[serde(default)]
struct App {
    url: String,
    port: u16,
    name: Option<String>,
    pool: Pool,
    hosts: Vec<String>,
    tags: HashSet<u8>,
    env: BTreeMap<String, u8>,
    store: Store,
}

#[derive(Serialize, Deserialize, Default)]
struct Pool {
    min: u8,
    max: u8,
}

#[derive(Serialize, Deserialize, Default)]
enum Store {
    #[default]
    Memory,
    Disk(u8),
    Remote(u8),
}

#[test]
fn update_writes_only_what_differs() {
    type Change = fn(&mut App);
    let derived = "url = fmt ':{port}'; port = 1";
    let cases: &[(&str, Change, &str)] = &[
        ("port = 40 * 2; tags = [1, 2, 3, 4, 5]", |_| {}, "port = 40 * 2; tags = [1, 2, 3, 4, 5]"),
        (derived, |it| it.port = 2, "url = fmt ':{port}'; port = 2"),
        (derived, |it| (it.port, it.url) = (2, ":2".into()), "url = fmt ':{port}'; port = 2"),
        (derived, |it| (it.port, it.url) = (2, "u".into()), "url = 'u'; port = 2"),
        ("", |it| it.pool.max = 2, "pool = {\n  min = 0;\n  max = 2;\n};\n"),
        ("name = 'n'", |it| it.name = None, "name = null"),
        ("port = 1;\nname : string = 'n';", |it| it.name = None, "port = 1;\n"),
        (
            "hosts = [\n  'a', # a\n  'c', # c\n]",
            |it| it.hosts.insert(1, "b".into()),
            "hosts = [\n  'a', # a\n  'b',\n  'c', # c\n]",
        ),
        (
            "hosts = [\n  'a', # a\n  'c', # c\n]",
            |it| _ = it.hosts.remove(0),
            "hosts = [\n  'c', # c\n]",
        ),
        (
            "E = { a = 1 }; env = E { a = 2 }",
            |it| it.env.clear(),
            "E = { a = 1 }; env = E { a : private }",
        ),
        (
            "E = { a = 1 }; env = E { a : private }",
            |it| _ = it.env.insert("a".into(), 2),
            "E = { a = 1 }; env = E { a = 2 }",
        ),
        ("store = { Disk = 1 }", |it| it.store = Store::Remote(2), "store = { Remote = 2 }"),
    ];
    for (source, change, expected) in cases {
        let mut app: App = gcl_serde::from_str(source).unwrap();
        change(&mut app);
        let mut editor = Options::new().edit_str(source).unwrap();
        editor.update(&app).unwrap_or_else(|it| panic!("{source}: {it}"));
        assert_eq!(editor.text(), *expected);
    }
}

#[test]
fn update_does_not_write_what_a_variable_gave() {
    let options = Options::new().env_vars("APP", [("APP_URL", "secret")]);
    let app = App { port: 2, ..options.from_str("port = 1").unwrap() };
    let mut editor = options.edit_str("port = 1").unwrap();
    editor.update(&app).unwrap();
    assert_eq!(editor.text(), "port = 2");
}

#[test]
fn saving_keeps_the_encoding() {
    let wide = |text: &str| {
        [0xFEFF].into_iter().chain(text.encode_utf16()).flat_map(u16::to_be_bytes).collect()
    };
    let cases: [(Vec<u8>, Vec<u8>); 3] = [
        (wide("a = 1; # é"), wide("a = 22; # é")),
        (b"# \xE9\xFF\na = 1; # \xE8".into(), b"# \xE9\xFF\na = 22; # \xE8".into()),
        ("\u{FEFF}a = 1".into(), "\u{FEFF}a = 22".into()),
    ];
    for (before, after) in cases {
        let root = folder(&[("a.gcl", before)]);
        let mut editor = Options::new().edit(root.path().join("a.gcl")).unwrap();
        editor.set("a", 22).unwrap();
        editor.save().unwrap();
        assert_eq!(fs::read(root.path().join("a.gcl")).unwrap(), after);
    }
}

#[test]
#[cfg(unix)]
fn saving_keeps_links_and_permissions_and_others_changes() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let root = folder(&[("real.gcl", "a = 1")]);
    let [real, soft, hard] = ["real.gcl", "soft.gcl", "hard.gcl"].map(|it| root.path().join(it));
    symlink(&real, &soft).unwrap();
    fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
    let mut editor = Options::new().edit(&soft).unwrap();
    editor.set("a", 200).and_then(|()| editor.save()).unwrap();
    assert!(soft.is_symlink());
    assert_eq!(real.metadata().unwrap().permissions().mode() & 0o777, 0o640);

    fs::hard_link(&real, &hard).unwrap();
    editor.set("a", 3).and_then(|()| editor.save()).unwrap();
    assert_eq!(fs::read_to_string(&hard).unwrap(), "a = 3");

    fs::write(&real, "a = 4").unwrap();
    assert_eq!(editor.set("a", 5).and_then(|()| editor.save()).unwrap_err().kind(), ErrorKind::Io);
    assert_eq!(fs::read_to_string(&real).unwrap(), "a = 4");
    assert_eq!(fs::read_dir(root.path()).unwrap().count(), 3);
    assert!(Options::new().edit_str("").unwrap().save().is_err());
}

/// A tuple in a random spelling, with a comment on some lines.
fn tuple(random: &mut Random, depth: usize) -> String {
    let separator = random.pick(&["; ", ";\n", "\n", "; # c\n", "\n\n# c\n"]);
    let keys = random.pick(&[&["a"][..], &["a", "b"], &["b", "c.a", "c.b"], &["l", "a", "b"]]);
    let member = |key| {
        let value = match random.below(if depth == 0 { 2 } else { 7 }) {
            0 => "1".into(),
            1 => random.pick(&["T", "T.l", "null", "'s'"]).into(),
            2 => format!("[{{{}}}, 2]", tuple(random, depth - 1)),
            3 => format!("T {{{}}}", tuple(random, depth - 1)),
            4 => format!("{{{}}} {{{}}}", tuple(random, depth - 1), tuple(random, depth - 1)),
            _ => format!(
                "{{{}{}{}}}",
                random.pick(&[" ", "\n"]),
                tuple(random, depth - 1),
                random.pick(&[" ", ";\n"])
            ),
        };
        format!("{key} = {value}")
    };
    Vec::from_iter(keys.iter().map(member)).join(separator)
}

fn leaves(value: &Value, path: String, found: &mut BTreeMap<String, Value>) {
    match value {
        Value::Tuple(map) => {
            map.iter().for_each(|(key, it)| leaves(it, format!("{path}.{key}"), found))
        }
        Value::List(all) => {
            all.iter().enumerate().for_each(|(at, it)| leaves(it, format!("{path}.{at}"), found))
        }
        _ => _ = found.insert(path[1..].to_owned() + ".", value.clone()),
    }
}

#[test]
fn an_edit_reads_back_and_leaves_the_rest_alone() {
    let (mut random, mut removals) = (Random(3), 0);
    let load = |text: &str| {
        let mut found = BTreeMap::new();
        leaves(&gcl_serde::from_str(text).unwrap(), String::new(), &mut found);
        found
    };
    for _ in 0..1_000 {
        let source = format!(
            "T : private = {{ a = {{ b = 1 }}; l = [{{ a = 1 }}] }};\n{}",
            tuple(&mut random, 3)
        );
        let mut before = load(&source);
        let leaf = before.keys().nth(random.below(before.len())).unwrap().clone();
        let mut steps: Vec<&str> = leaf.split_terminator('.').collect();
        steps.truncate(1 + random.below(steps.len()));
        let is_key = steps.last().unwrap().parse::<u8>().is_err();
        if is_key && random.below(3) == 0 {
            *steps.last_mut().unwrap() = "new";
        }
        let path = steps.join(".");
        let elsewhere = |key: &String, _: &mut Value| !key.starts_with(&format!("{path}."));
        before.retain(elsewhere);

        let value = random.pick(&["7", "'{a}'", "[1, [2]]", "{ a = { z = 1 } }"]);
        let text = edited(&source, &format!("{path} = {value}"))
            .unwrap_or_else(|it| panic!("{source}\n{path}: {it}"));
        let read: Value = Options::new().open_str(&text).unwrap().get(&path).unwrap();
        assert_eq!(read, gcl_serde::from_str::<Value>(value).unwrap());
        let removed = edited(&source, &path).inspect_err(|it| {
            assert!(it.contains("not written") || it.contains("new"), "{source}\n{path}: {it}")
        });
        let removed = removed.ok().filter(|_| is_key && !path.contains("c."));
        removals += usize::from(removed.is_some());
        for text in removed.into_iter().chain([text]) {
            let mut after = load(&text);
            after.retain(elsewhere);
            assert_eq!(after, before, "{path}\n{source}\n{text}");
        }
    }
    assert!(removals > 300);
}
