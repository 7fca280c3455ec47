//! What each request gives at a marked cursor.

use serde_json::Value;

use super::client::{Client, edited, offset};

const LIBRARY: &str = "Service : private = {
  #. Where it listens.
  port : uint16 = 80;
  level : 'debug' | 'info' = 'info';
  pool = { min = 1; max = 8 };
  host : required string;
  url = fmt '{host}:{port}';
}";
const SCHEMA: &str = r#"{ "required": ["name"], "properties": {
    "mode": { "enum": ["fast", "safe"], "description": "How it runs." },
    "name": { "type": "string" } } }"#;
const HEAD: &str = "Service : private = (include 'lib.gcl').Service;\n";

fn client() -> Client {
    Client::new(&[
        ("lib.gcl", LIBRARY),
        ("s.json", SCHEMA),
        ("sub/b.gcl", ""),
        ("key.txt", "hunter2"),
    ])
}

/// `@` stands for [`HEAD`].
#[track_caller]
fn check(
    method: &str,
    cases: &[(&str, &str)],
    show: impl Fn(&Client, &Value) -> String,
    agrees: fn(&str, &str) -> bool,
) {
    let mut client = client();
    let mut wrong = cases.iter().filter_map(|(marked, expected)| {
        let answer = client.ask(method, &marked.replace('@', HEAD));
        let shown = answer["error"]["message"]
            .as_str()
            .map_or_else(|| show(&client, &answer["result"]), String::from);
        (!agrees(&shown.replace(HEAD, "@"), expected)).then(|| format!("{marked}\n  => {shown}\n"))
    });
    let wrong = String::from_iter(&mut wrong);
    assert!(wrong.is_empty(), "{wrong}");
}

fn each(list: &Value, show: impl Fn(&Value) -> String) -> String {
    Vec::from_iter(list.as_array().into_iter().flatten().map(show)).join(" ")
}

fn text(value: &Value) -> String {
    value.as_str().unwrap_or_default().into()
}

#[test]
fn hover() {
    let cases = [
        ("a = 2; b‸ = a * 3", "b : int = 6"),
        ("@w = Service { host = 'h'; ‸port = base.port + 1 }", "port : uint16 = 81"),
        ("@w = Service { host = 'h'; ‸port = 1 }", "Where it listens."),
        ("@w = Service { host = 'h'; ‸port = 1 }", "lib.gcl:3  port : uint16 = 80;"),
        ("@w = Service { host = 'h' }; u = w.u‸rl", "url : string = 'h:80'"),
        ("@w = Service { host = 'h'; pool.m‸ax = base.pool.min + 1 }", "max : int = 2"),
        ("t = { a = 1 }; s = fmt '\\n{t.‸a}'", "a : int = 1"),
        ("l = [x‸ for x in [5, 6]]", "x : int = 5"),
        ("a = jo‸in [1]", "join(list[, separator])\n\nThe elements"),
        ("#:schema s.json\nmo‸de = 'fast'", "How it runs."),
        ("a = ;\nb‸ = 1 + 1", "b : int = 2"),
        (
            "‸t = { a = 1; b = getenv 'SECRET'; c = len (read_file 'key.txt') }",
            "{ a = 1; b = …; c = … }",
        ),
    ];
    check(
        "hover",
        &cases,
        |_, it| text(&it["contents"]["value"]),
        |shown, part| shown.contains(part),
    );
}

#[test]
fn inlay_hints() {
    let cases = [
        ("a = 1; b = (a + 1); c = [a]; t = { d.e = fmt '{b}' }", "18 = 2 50 = '2'"),
        ("s = getenv('SECRET', 'x'); n = len s; b = if s == '' then 1 else 2", ""),
        ("T = { n; m = n + 1 }; l = [{ a = x } for x in [1]]", ""),
        ("R = { n = (R {}).n }; a = R.n; b = len (range 999999999); c = 1 + 1", "67 = 2"),
    ];
    let show = |hint: &Value| format!("{} {}", hint["position"]["character"], text(&hint["label"]));
    check("inlayHint", &cases, |_, it| each(it, show), |a, b| a == b);
}

#[test]
fn completion() {
    let cases = [
        ("@w = Service { ‸ }", "host port level pool url."),
        ("@w = Service {\n  port = 1\n  l‸", "host level pool url."),
        ("@w = Service { pool.‸ }", "min max."),
        ("@w = Service {};\nu = w.‸\nv = 1", "port level pool host url."),
        ("@w = Service { pool = base.pool { ‸ } }", "min max."),
        ("@l = [Service { host = h; ‸ } for h in []]", "port level pool url."),
        ("@w = Service { level = ‸ }", "'debug' 'info' "),
        ("@w = Service {\n  level = 'd‸\n}", "debug info."),
        ("T = { a : required; b : int }; l : [T] = [{ ‸ }]", "a b."),
        ("t = { a = 1 }; s = fmt '{t.‸}'", "a."),
        ("t = { a = 1 }; s = fmt 'x{‸", "t s self."),
        ("#:bind region\na = 1; t = { b = 2; c = ‸ }", "b a t self region string "),
        ("#:schema s.json\n‸", "name mode."),
        ("#:schema s.json\nmode = ‸", "'fast' 'safe' "),
        ("#:overlay lib.gcl\nService = { pool = { m‸ } }", "min max."),
        ("a = include '‸'", "lib.gcl s.json sub/."),
        ("a = include 'sub/‸", "b.gcl."),
        ("a = 1 # a‸", "."),
    ];
    check(
        "completion",
        &cases,
        |_, it| each(it, |it| text(&it["label"])) + ".",
        |shown, start| shown.starts_with(start),
    );
}

fn places(client: &Client, list: &Value) -> String {
    each(list, |it| {
        let name = client.name(it["uri"].as_str().unwrap());
        format!("{}{}", &name[..1], offset(&client.texts[name], &it["range"]["start"]))
    })
}

#[test]
fn definition() {
    let port = format!("l{}", LIBRARY.find("port").unwrap());
    let cases = [
        ("a = 1; t = { a = 2; b = ‸a }", "a13"),
        ("a = 1; t = { inherit a; b = ‸a }", "a0"),
        ("l = [‸x for x in [1]]", "a11"),
        ("@w = Service { ‸port = 1 }", &port),
        ("@w = Service { port = base.‸port }", &port),
        ("@w = Service {}; s = fmt '{w.‸port}'", &port),
        ("T = { p = { a = 1 } }; t = T { p.‸a = 2 }", "a12"),
        ("a = include 'l‸ib.gcl'", "l0"),
    ];
    check("definition", &cases, places, |a, b| a == b);
}

#[test]
fn references() {
    let hosts =
        format!("a63 l{} l{}", LIBRARY.find("host").unwrap(), LIBRARY.rfind("host").unwrap());
    let cases = [
        ("T = { ‸a = 1; b = a }; t = T { a = 2 }; u = { a = t.a }", "a6 a17 a30 a51"),
        ("@w = Service { ‸host = 'h' }", &hosts),
    ];
    check("references", &cases, places, |a, b| a == b);
}

fn applied(client: &Client, edit: &Value) -> String {
    let changes = edit["changes"].as_object().into_iter().flatten();
    Vec::from_iter(changes.map(|(uri, edits)| edited(&client.texts[client.name(uri)], edits)))
        .join("\n")
}

#[test]
fn rename() {
    let cases = [
        (
            "‸a = 1; s = fmt '{a:03d}\\n{a}'; t = { a = 2 }",
            "new = 1; s = fmt '{new:03d}\\n{new}'; t = { a = 2 }",
        ),
        (
            "T = { p = { a = 1 } }; t = T { p.‸a = base.p.a }",
            "T = { p = { new = 1 } }; t = T { p.new = base.p.new }",
        ),
        ("l = [x + 1 for ‸x in [1]]", "l = [new + 1 for new in [1]]"),
        ("‸a = 1; b = 2; t = { inherit a b }", "new = 1; b = 2; t = { a = new; inherit b }"),
        ("a = 1; t = { inherit a }; u = t.‸a", "a = 1; t = { new = a }; u = t.new"),
        ("@w = Service { ‸host = 'h' }", "fmt '{new}:{port}'"),
        ("‸a = 1; t = { new = 2; b = a }", "collide"),
        ("new = 1; t = { ‸a = 2; b = new }", "collide"),
        ("T = { ‸a = 1 }; t = T { new = 2 }", "collide"),
        ("t = { ‸a = 1 }; b = has(t, 'a')", "may or may not"),
        ("t = { ‸a = 1 }; F : private = { x; y = x.a }", "may or may not"),
        ("t = { ‸a = 1 }; k = keys t", "would change a value"),
        ("#:schema s.json\n‸name = 'n'", "missing field `name`"),
        ("a = ‸len 'x'", "no key or variable"),
    ];
    check("rename", &cases, applied, |shown, part| shown.contains(part));
}

#[test]
fn rename_reaches_the_files_that_include_this_one() {
    let mut client = Client::new(&[("user.gcl", "w = (include 'a.gcl').T { port = 2 }")]);
    let edit = client.ask("rename", "T = { ‸port = 1 }");
    assert_eq!(
        applied(&client, &edit["result"]),
        "T = { new = 1 }\nw = (include 'a.gcl').T { new = 2 }"
    );
}

#[test]
fn quick_fixes() {
    let cases = [
        ("port = 1; a = ‸prot", "port = 1; a = port"),
        ("a = ‸2026-01-15", "a = '2026-01-15' # gcl: allow(bare-date)\na = 2026-01-15"),
        (
            "T : private = { a : required int; b : required 'x' | 'y' };\nt = T {‸}",
            "t = T { a = 0; b = 'x' }",
        ),
        ("#:schema s.json\n‸mode = 'fast';\n", "mode = 'fast';\nname = '';\n"),
    ];
    check(
        "codeAction",
        &cases,
        |client, it| each(it, |it| applied(client, &it["edit"])),
        |shown, end| shown.ends_with(end),
    );
}

#[test]
fn symbols_and_formatting() {
    fn names(list: &Value) -> String {
        each(list, |it| format!("{}({})", text(&it["name"]), names(&it["children"])))
    }
    check(
        "documentSymbol",
        &[("a = T { b.c = 1 }; d = [{ e }]", "a(b.c()) d(e())")],
        |_, it| names(it),
        |a, b| a == b,
    );
    let cases = [("a = 1;\r\nb='😀'\r\nc = 3;\r\n", "a = 1;\r\nb = '😀';\r\nc = 3;\r\n")];
    check("formatting", &cases, |client, it| edited(&client.texts["a.gcl"], it), |a, b| a == b);
}
