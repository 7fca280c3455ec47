//! Renames and references where the meaning of a name hangs on an input, or on another file.

use serde_json::{Value, json};

use super::client::{CURSOR, Client, edited, position};

const SCHEMA: &str = r##"{
    "properties": {
        "port": { "type": "integer", "default": 80 },
        "db": { "$ref": "#/$defs/db" },
        "replicas": { "items": { "$ref": "#/$defs/db" } },
        "services": { "additionalProperties": { "$ref": "#/$defs/db" } }
    },
    "if": { "required": ["db"] },
    "then": { "properties": { "pool": {} } },
    "$defs": { "db": { "properties": { "host": {} } } }
}"##;

pub(super) fn rename_at(client: &mut Client, name: &str, offset: usize, new: &str) -> Value {
    let params = json!({
        "textDocument": { "uri": client.uri(name) },
        "position": position(&client.texts[name], offset),
        "newName": new,
    });
    client.request("textDocument/rename", params)
}

/// The changed files in the order of their names, or else the refusal.
fn outcome(client: &mut Client, marked: &str) -> String {
    let answer = client.ask("rename", marked);
    let Some(changes) = answer["result"]["changes"].as_object() else {
        return answer["error"]["message"].as_str().unwrap().into();
    };
    let texts = changes.iter().map(|(uri, edits)| edited(&client.texts[client.name(uri)], edits));
    Vec::from_iter(texts).join("\n")
}

/// Each `«name»` must become `new`, and nothing else change, wherever among them the cursor is.
#[track_caller]
fn renames(cases: &[&str]) {
    let mut client = Client::new(&[("s.json", SCHEMA)]);
    let mut wrong = String::new();
    for case in cases {
        let parts: Vec<&str> = case.split(['«', '»']).collect();
        let expected: String = parts
            .iter()
            .enumerate()
            .map(|(at, &part)| if at % 2 == 0 { part } else { "new" })
            .collect();
        for cursor in (1..parts.len()).step_by(2) {
            let marked =
                format!("{}{CURSOR}{}", parts[..cursor].concat(), parts[cursor..].concat());
            let found = outcome(&mut client, &marked);
            if found != expected {
                wrong += &format!("{marked}\n  => {found}\n");
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong}");
}

#[track_caller]
fn refuses(files: &[(&str, &str)], cases: &[(&str, &str)]) {
    let mut client = Client::new(files);
    let mut wrong = String::new();
    for (marked, reason) in cases {
        let found = outcome(&mut client, marked);
        if !found.starts_with("cannot rename") || !found.contains(reason) {
            wrong += &format!("{marked}\n  => {found}\n");
        }
    }
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn it_follows_what_evaluation_does_not_reach() {
    renames(&[
        "tls = false; T = { «port» = 80 }; w = T {} if tls then { «port» = 443 } else {}",
        "T = { «port» = 80 }; F = { tls; w = T if tls then { «port» = base.«port» + 1 } else {} }",
        "T = { «port» = 80 }; M = { «port» = 1 }; w = T if false then M else {}; o = { port = 2 }",
        "A = { «x» = 1 }; B = { «x» = 2 }; y = (if true then A else B).«x»",
        "A = { «x» = 1 }; B = { «x» = 2 }; y = (A or B) { «x» = 3 }",
        "T = { p = { «a» = 1 } }; t = T if false then { p.«a» = 2 } else {}",
        "T = { l = [{ «a» = 1 }] }; t = T if false then { l[0].«a» = 2 } else {}",
        "T = { «a» = 1 }; l = [T { «a» = n } for n in []]",
        "T = { «a» = 1 }; t = compose_all([T] + [{ «a» = n } for n in []])",
        "T = { «a» = 1 }; t = T if getenv('X', '') == '' then {} else { «a» = 2 }",
        "T = { «a» = 1 }; M = { b = self.«a» }; t = T if false then M else {}",
        "T = { «a» = 1 }; t = T if false then { u = { b = base.«a» } } else {}",
        "s = { [n] = { «a» = 1 } for n in ['x'] }; t = s if false then { x.«a» = 2 } else {}",
        "t = { «a» = 1 }; same = false and t == { «a» = 1 }",
        "t = { «a» = 1 }; l = false and sorted [[t, 2], [{ «a» = 1 }, 1]]",
        "t = { «a» = 1 }; l = false and min([t, 2], [{ «a» = 1 }, 1])",
    ]);
}

#[test]
fn it_takes_ordinary_code() {
    renames(&[
        "Db = { «host» : string }; App = { db : Db; url = db.«host» }; other = { host = 1 }",
        "Db = { «host» : string }; App = { db : Db | null; url = fmt '{db.«host»}' }",
        "Db = { «host» : string }; A = { db : Db; u = db.«host» }; a = A { db = { «host» = 'h' } }",
        "Db = { «host» : string }; A = { db : Db; t = { inherit db; u = db.«host» } }",
        "H = { «name» : string }; A = { hosts : [H]; l = [h.«name» for h in hosts] }",
        "hosts = [{ «name» = 'a' }, { «name» = 'b' }]; l = [h.«name» for h in hosts]; name = 1",
        "m = { a = { «n» = 1 }; b = { «n» = 2 } }; l = [m(k).«n» for k in m]",
        "m = { a = { «n» = 1 }; b = { «n» = 2 } }; l = [v.«n» for v in values m]",
        "F : private = { «n» = 0; m = «n» - 1; r = (F { «n» = m }).v; v = «n» == 0 or r }",
        "F = { x; y = x.«a» }; f = F { x = { «a» = 1 } }",
        "T = { env = {} }; a = T { env = { «L» = 1 } }; b = T { env = { L = 2 } }; c = a.env.«L»",
        "«a» = 1; b = upper 'a'; c = 'a' in ['a']; d = has({ x = 1 }, 'a'); e = getenv('a', '')",
        "t = { «a» : private = 1; b = «a» }; k = keys t; j = to_json t",
        "«a» = 1; b = 2; s = fmt '{b}' + '!'",
        "#:schema s.json\n«p» : private = 1; port = «p»",
        "#:schema s.json\nt : private = { «port» = 1 }; port = t.«port»",
        "#:schema s.json\nservices = { «web» = { host = 'h' } }",
    ]);
}

#[test]
fn an_inherit_that_is_split_keeps_the_order_of_its_keys() {
    let cases = [
        ("a = 1; ‸b = 2; t = { inherit a b }", "t = { inherit a; b = new }"),
        ("a = 1; ‸b = 2; c = 3; t = { inherit a b c }", "t = { inherit a; b = new; inherit c }"),
        ("a = 1; b = 2; t = { inherit a b }; u = t.‸b", "t = { inherit a; new = b }; u = t.new"),
        ("‸a = 1; t = { inherit # why\n  a }", "t = { # why\n  a = new }"),
        ("‸a = 1; t = false and { inherit a; new = 2 }", "collide with the `new` at a.gcl:1"),
    ];
    let mut client = Client::new(&[]);
    for (marked, end) in cases {
        let found = outcome(&mut client, marked);
        assert!(found.ends_with(end), "{marked} => {found}");
    }
}

#[test]
fn it_refuses_where_a_name_is_data() {
    let cases = [
        ("T = { ‸port = 1 };\nF = { on; x = on and 'port' in T }", "`port` at a.gcl:2"),
        ("T = { ‸port = 1 };\nF = { t; x = 'port' not in t }", "at a.gcl:2"),
        ("T = { ‸port = 1 };\nx = false and T 'port'", "`port` at a.gcl:2"),
        ("T = { ‸port = 1 }; f : private = has;\nx = false and f(T, 'port')", "at a.gcl:2"),
        ("T = { ‸port = 1 };\nx = false and 'new' in T", "collide with the `new` at a.gcl:2"),
        ("T = { ‸a = 1 };\nt = T if false then { new = 1 } else {}", "collide"),
        ("m = { dev = 1; ‸prod = 2 }; env = 'dev';\nx = m(env)", "computed at a.gcl:2"),
        ("m = { ‸prod = 2 };\nF = { env; x = m(env) }", "at a.gcl:2"),
        ("T = { ‸a = 1 };\nx = [k for k in T if false]", "becomes a string at a.gcl:2"),
        ("T = { u = { ‸a = 1 } };\nx = false and to_json [T]", "becomes a string at a.gcl:2"),
        ("T = { ‸a = 1 };\nt = T { [k] = 2 for k in [] }", "key that is computed at a.gcl:2"),
        ("‸a = 1; p : private = '{a}';\ns = false and fmt p", "`fmt` at a.gcl:2"),
        ("‸a = 1; t = { inherit fmt;\ns = false and fmt '{a}' }", "`fmt` at a.gcl:2"),
        ("l = [false and\nfmt (getenv 'T') for ‸x in [1]]", "`fmt` at a.gcl:2"),
        ("#:bind extra\nT = { ‸a = 1 }; t = T extra", "computed at a.gcl:2"),
        ("#:bind extra\nT = { ‸a : int }; t : T = extra", "outside the files"),
        ("T = { ‸a = 1 };\nF = { inner; t = inner { a = 2 } }", "at a.gcl:2"),
        ("F = { x;\ny = x.‸a }", "`a` at a.gcl:2 may or may not"),
        ("hosts = [];\nl = [h.‸name for h in hosts]", "`name` at a.gcl:2 may or may not"),
    ];
    refuses(&[], &cases);
}

#[test]
fn it_refuses_a_key_that_the_schema_names() {
    let reason = "the schema names";
    let cases = [
        ("#:schema s.json\n‸port = 1; next = port + 1", "the schema names the `port` at a.gcl:2"),
        ("#:schema s.json\nD : private = { ‸host = 'h' }; db = D {}", reason),
        ("#:schema s.json\ndb = {} if false then { ‸host = 'h' } else {}", reason),
        ("#:schema s.json\nreplicas = [{ ‸host = n } for n in []]", reason),
        ("#:schema s.json\nservices = { [n] = { ‸host = n } for n in ['a'] }", reason),
        ("#:schema s.json\n‸pool = 1", reason),
        ("#:overlay base.gcl\n‸port = 2", reason),
        ("#:schema missing.json\n‸port = 2", "a `#:` line of a.gcl"),
    ];
    refuses(&[("s.json", SCHEMA), ("base.gcl", "#:schema s.json\nport = 1")], &cases);

    let user = "#:schema s.json\ndb = (include 'a.gcl').D {}";
    refuses(&[("s.json", SCHEMA), ("user.gcl", user)], &[("D = { ‸host = 'h' }", reason)]);
    let overlay = "#:schema s.json\n#:overlay a.gcl\n";
    refuses(&[("s.json", SCHEMA), ("over.gcl", overlay)], &[("‸port = 1", reason)]);
}

#[test]
fn it_refuses_where_a_file_is_not_known() {
    let computed = "env = 'dev';\nx = (include (env + '.gcl')).port";
    let files = [("dev.gcl", "port = 1"), ("user.gcl", computed)];
    refuses(&files, &[("‸port = 2", "included at user.gcl:2")]);
    let broken = "w = ((include 'a.gcl' { port = = 2 }";
    refuses(&[("user.gcl", broken)], &[("‸port = 2", "user.gcl has a syntax error")]);
    let elsewhere = "w = include 'a.gcl' { port = 2 }";
    refuses(&[("sub/user.gcl", elsewhere)], &[("‸port = 2", "included at user.gcl:1")]);
}

#[test]
fn it_reaches_hidden_folders_overlays_and_includes_not_taken() {
    let user = "w = include '../a.gcl' { db.port = 2 }";
    let mut client = Client::new(&[
        (".deploy/user.gcl", user),
        (".git/user.gcl", user),
        (".local.gcl", "#:overlay a.gcl\ndb = if true then {} else { port = 3 }"),
        ("b.gcl", "db = { port = 4 }"),
        ("c.gcl", "p = (include (if true then 'b.gcl' else 'a.gcl')).db.port"),
        ("unrelated.gcl", "port = (("),
    ]);
    let expected = [
        "w = include '../a.gcl' { db.new = 2 }",
        "#:overlay a.gcl\ndb = if true then {} else { new = 3 }",
        "db = { new = 1 }",
        "db = { new = 4 }",
        "p = (include (if true then 'b.gcl' else 'a.gcl')).db.new",
    ];
    assert_eq!(outcome(&mut client, "db = { ‸port = 1 }"), expected.join("\n"));
}

#[test]
fn it_refuses_where_only_another_input_would_show_a_change() {
    let schema = r#"{ "properties": { "s": { "enum": [[], [{ "p": 1 }]] } } }"#;
    refuses(
        &[("s.json", schema)],
        &[
            ("s : private string; ‸p = 2; x = fmt s", "for `fmt`"),
            ("#:schema s.json\ns = if false then [{ ‸p = 1 }] else []", "the schema names"),
        ],
    );
    for user in ["t { new = 7 }", "t.new", "keys t", "[k for k in t]", "to_json { u = t }", "t e"] {
        let user = format!(
            "e : private = 'k'; t : private = (include(e + '.gcl')).T; x = false and {user}"
        );
        let files = [("k.gcl", "T = { q = 2 }"), ("user.gcl", &user)];
        refuses(&files, &[("T = { ‸p = 1; q = p }", "included at user.gcl:1 is not known")]);
    }
    let mut client = Client::new(&[]);
    client.open("a.gcl", "P : private = int; x : P = 1");
    assert!(rename_at(&mut client, "a.gcl", 0, "required")["error"].is_object());
}

#[test]
fn overlays_on_one_file_may_be_loaded_together() {
    let marked = "#:overlay base.gcl\ndb = { ‸p = 2; q = p }";
    let beside =
        |sibling| outcome(&mut Client::new(&[("base.gcl", "x = 1"), ("b.gcl", sibling)]), marked);
    assert!(beside("#:overlay base.gcl\ndb.p = 3; p = 4").ends_with("db.new = 3; p = 4"));
    assert!(beside("#:overlay base.gcl\ndb.new = 3").contains("collide with the `new` at b.gcl:2"));
    assert!(beside("#:overlay base.gcl\nnew = 3").ends_with("{ new = 2; q = new }"));
}

#[test]
fn it_reaches_the_users_beside_a_library_outside_the_workspace() {
    let mut client = Client::start(&[
        ("out/lib.gcl", "T = { p = 1 }"),
        ("out/user.gcl", "x = (include 'lib.gcl').T { p = 2 }"),
        ("in/a.gcl", ""),
    ]);
    client.request("initialize", json!({ "rootUri": client.uri("in"), "capabilities": {} }));
    let text = "x = (include '../out/lib.gcl').T { p = 3 }";
    client.open("in/a.gcl", text);
    let answer = rename_at(&mut client, "in/a.gcl", text.find("p =").unwrap(), "new");
    assert!(answer["result"]["changes"][client.uri("out/user.gcl")].is_array(), "{answer}");
}

#[test]
fn it_reaches_each_folder_of_the_workspace() {
    let mut client = Client::start(&[
        ("one/lib.gcl", "port = 1"),
        ("two/user.gcl", "w = include '../one/lib.gcl' { port = 2 }"),
    ]);
    let folders = ["one", "two"].map(|name| json!({ "uri": client.uri(name), "name": name }));
    client.request("initialize", json!({ "workspaceFolders": folders, "capabilities": {} }));
    let answer = rename_at(&mut client, "one/lib.gcl", 0, "new");
    assert_eq!(answer["result"]["changes"].as_object().unwrap().len(), 2, "{answer}");
}

#[test]
fn references_say_what_they_may_lack() {
    let cases = [
        ("w = include 'a.gcl' { port = = 2 }", "user.gcl has a syntax error"),
        ("#:overlay ../a.gcl\nport = 2", "a `#:` line of user.gcl"),
        ("l = include 'a.gcl'; F = { x; y = x.port }", "user.gcl:1 may or may not"),
        ("F = { name; y = (include name).port }", "included at user.gcl:1"),
    ];
    for (user, reason) in cases {
        let mut client = Client::new(&[("user.gcl", user)]);
        let warning = client.ask("references", "‸port = 1");
        let message = warning["params"]["message"].as_str().unwrap_or_default();
        assert!(message.contains("not all uses") && message.contains(reason), "{user}: {warning}");
        assert!(client.response()["result"].is_array());
    }
}

#[test]
fn a_declared_type_gives_hover_and_definition() {
    let head = "Db = {\n  #. Its name.\n  host : string = 'h';\n};\n";
    let mut client = Client::new(&[]);
    for body in [
        "A = { db : Db; u = db.ho‸st }",
        "A = { db : Db; u = fmt '{db.ho‸st}' }",
        "A = { all : [Db]; u = [d.ho‸st for d in all] }",
        "A = { all : [Db]; u = all(0).ho‸st }",
        "A = { app : { db : Db }; u = app.db.ho‸st }",
    ] {
        let marked = format!("{head}{body}");
        let hover = client.ask("hover", &marked);
        // A type's default is not applied, so it is not shown as the value.
        assert_eq!(hover["result"]["contents"]["value"], "host : string\n\nIts name.", "{body}");
        let definition = client.ask("definition", &marked);
        assert_eq!(definition["result"][0]["range"]["start"]["line"], 2, "{body}");
    }
}
