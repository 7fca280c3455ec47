//! What is offered while a file is being typed.

use serde_json::{Value, json};

use super::client::{CURSOR, Client, position};

const SCHEMA: &str = r##"{
    "properties": {
        "mode": { "enum": ["fast", "safe"] },
        "services": { "additionalProperties": { "$ref": "#/$defs/service" } }
    },
    "$defs": { "service": { "properties": {
        "image": { "type": "string" },
        "pull": { "enum": ["always", "never"] },
        "limits": { "properties": { "cpu": {} } }
    } } }
}"##;
const HEAD: &str = "T : private = { host = 'h'; port = 80; level : 'debug' | 'info' = 'info' };\n";

fn client() -> Client {
    Client::new(&[("s.json", SCHEMA), ("lib.gcl", ""), ("sub/b.gcl", ""), (".hidden/c.gcl", "")])
}

/// What each item inserts. `@` stands for [`HEAD`].
fn offered(client: &mut Client, marked: &str, context: Value) -> Vec<String> {
    let marked = marked.replace('@', HEAD);
    let text = marked.replace(CURSOR, "");
    client.open("a.gcl", &text);
    let params = json!({
        "textDocument": { "uri": client.uri("a.gcl") },
        "position": position(&text, marked.find(CURSOR).unwrap()),
        "context": context,
    });
    let answer = client.request("textDocument/completion", params);
    let items = answer["result"].as_array().unwrap().iter();
    items.map(|item| item["textEdit"]["newText"].as_str().unwrap().into()).collect()
}

#[track_caller]
fn check(cases: &[(&str, &str)], agrees: impl Fn(&[String], &[&str]) -> bool) {
    let mut client = client();
    let mut wrong = String::new();
    for (marked, expected) in cases {
        let found = offered(&mut client, marked, json!({ "triggerKind": 1 }));
        if !agrees(&found, &Vec::from_iter(expected.split_terminator(','))) {
            wrong += &format!("{marked}\n  => {found:?}\n");
        }
    }
    assert!(wrong.is_empty(), "{wrong}");
}

#[track_caller]
fn offers_exactly(cases: &[(&str, &str)]) {
    check(cases, |found, expected| found == expected);
}

#[track_caller]
fn offers_first(cases: &[(&str, &str)]) {
    check(cases, |found, expected| found.get(..expected.len()).is_some_and(|it| it == expected));
}

/// A word after `!` must not be offered.
#[track_caller]
fn offers_among_others(cases: &[(&str, &str)]) {
    check(cases, |found, expected| {
        let has = |word: &str| found.iter().any(|it| it == word);
        expected.iter().all(|word| word.strip_prefix('!').map_or(has(word), |word| !has(word)))
    });
}

#[test]
fn a_typed_character_opens_a_list_only_where_it_starts_something() {
    let cases = [
        ("@w = T {‸}", false),
        ("@w = T {‸", false),
        ("@s = '{‸}'", false),
        ("@s = fmt '{{‸'", false),
        ("@s = fmt '{‸}'", true),
        ("@w = T.‸", true),
        ("@s = fmt '{T.‸}'", true),
        ("@s = fmt 'the end.‸'", false),
        ("@w = T { level = 'a.‸' }", false),
        ("a = include '.‸'", false),
        ("a = 1.‸", false),
        ("a = 1 # the end.‸", false),
        ("@w = T { level = '‸' }", true),
        ("@w = T { level = 'info'‸ }", false),
        ("@w = T { level = \"it'‸\" }", false),
        ("@w = T { level = '''‸ }", false),
        ("a = include '‸'", true),
        ("a = include 'sub/‸'", true),
        ("#:schema ./‸", true),
        ("#:schema ./s.‸", true),
        ("a = 1; b = a /‸", false),
        ("@w = T { level = 'a/‸' }", false),
    ];
    let mut client = client();
    for (marked, opens) in cases {
        let typed = marked.split(CURSOR).next().unwrap().chars().last();
        let context = json!({ "triggerKind": 2, "triggerCharacter": typed });
        let found = offered(&mut client, marked, context);
        assert_eq!(!found.is_empty(), opens, "{marked}: {found:?}");
    }
}

#[test]
fn keywords_come_where_they_can_stand() {
    offers_first(&[
        ("a = true; b = if a ‸", "then"),
        ("a = true; b = if a th‸ 1 else 2", "then"),
        ("a = true; b = if a then 1 ‸", "else"),
        ("a = true; b = if a then 1\n  e‸", "else"),
        ("a = true; b = if a then if a then 1 else 2 ‸", "else"),
        ("a = true;\nassert a ‸", "else"),
    ]);
    offers_exactly(&[("l = [x for x ‸]", "in"), ("a = 1; b = a not ‸", "in")]);
    offers_among_others(&[
        ("l = [1 ‸]", "for,in,!then,!else"),
        ("l = [x for x in [1] ‸]", "for,if"),
        ("l = [x for x in [1] if x ‸]", "for,!then"),
        ("t = { ['k'] = 1 f‸ }", "for"),
        ("l = [1, 2 ‸]", "!for"),
        ("a = 1 ‸", "in,!for,!then,!else,!assert"),
        ("a = ‸", "if,!in,!for,!then,!else,!assert"),
        ("a = if true then 1 else 2 ‸", "!then,!else"),
        ("@a = if T.‸", "port,!then,!in"),
        ("a = true\nas‸", "assert"),
        ("t = { ‸ }", "assert,inherit"),
        ("@w = T { a‸ }", "assert"),
        ("@w = T { a‸ = 1 }", "!assert"),
    ]);
}

#[test]
fn a_key_comes_with_its_equals_sign() {
    offers_exactly(&[
        ("@w = T { ‸ }", "host = ,port = ,level = "),
        ("@w = T { p‸; }", "host = ,port = ,level = "),
        ("@w = T {\n  host = true\n  ‸\n}", "port = ,level = "),
        ("@w = { t = T } { t.‸ }", "host = ,port = ,level = "),
        ("@w = T { p‸ = 1 }", "host,port,level"),
        ("@w = T { p‸ : int }", "host,port,level"),
        ("@w = T.‸", "host,port,level"),
    ]);
}

#[test]
fn a_value_can_use_the_inherited_keys() {
    offers_among_others(&[
        ("@w = T { url = ‸ }", "self.host,self.port,!host"),
        ("@w = T { url = fmt '{‸}' }", "self.host"),
        ("@w = T { host; url = ‸ }", "host,!self.host"),
        ("@w = T { port = ‸ }", "base.port,!self.port"),
        ("@w = T { env = { url = ‸ } }", "base.host"),
        ("@host = 1; w = T { url = ‸ }", "host,self.host"),
    ]);
}

#[test]
fn a_branch_that_is_not_taken_is_completed_too() {
    let keys = "host = ,port = ,level = ";
    offers_exactly(&[
        ("@w = T {} if false then { ‸ } else {}", keys),
        ("@w = T {} if true then {} else { ‸ }", keys),
        ("@w = T {} if false then { ‸ }", keys),
        ("@w = T {} if false then {\n  ‸\n}\nx = 1", keys),
        ("@F = { tls; w = T if tls then { ‸ } else {} }", keys),
        ("@F = { tls; w = T (if tls then {} else {}) { ‸ } }", keys),
        ("@w = T (if false then { ‸ } else {})", keys),
        ("@w = if false then T { ‸ } else {}", keys),
        ("@w = T if false then {} { ‸ } else {}", keys),
        ("@w = T if false then { level = '‸' } else {}", "debug,info"),
        ("@w = T if false then { port = base.‸ } else {}", "host,port,level"),
        ("@w = if false then T.‸", "host,port,level"),
    ]);
}

#[test]
fn a_comparison_offers_what_the_other_side_can_be() {
    offers_exactly(&[
        ("level : 'debug' | 'info' = 'info'; a = level == '‸'", "debug,info"),
        ("level : 'debug' | 'info'; a = if level != '‸'", "debug,info"),
        ("level : 'debug' | 'info'; a = '‸' == level", "debug,info"),
        ("level : 'debug' | 'info'; a = true and level in ['‸']", "debug,info"),
        ("@w = T { level; a = level == '‸' }", "debug,info"),
        ("@w = T {}; a = w.level == '‸'", "debug,info"),
        ("#:schema s.json\nmode = 'fast'; a : private = mode == '‸'", "fast,safe"),
        ("#:schema s.json\nmode = 'fast'; t = { inherit mode; a = mode == '‸' }", "fast,safe"),
        ("#:schema s.json\nn = 'x'; mode = if n == '‸' then 'fast' else 'safe'", ""),
    ]);
}

#[test]
fn a_declared_type_gives_its_keys() {
    offers_exactly(&[
        ("@F = { t : T; a = t.‸ }", "host,port,level"),
        ("@F = { t : T; a = fmt '{t.‸}' }", "host,port,level"),
        ("@F = { t : T; u = { inherit t; a = t.‸ } }", "host,port,level"),
        ("@F = { all : [T]; a = [t.‸ for t in all] }", "host,port,level"),
        ("@F = { t : T; a = t { ‸ } }", "host = ,port = ,level = "),
        ("a = [h.‸ for h in [{ name = 1 }]]", "name"),
    ]);
}

#[test]
fn a_directive_completes_its_path() {
    offers_exactly(&[
        ("#:schema ./‸", "s.json,sub/"),
        ("#:schema ‸\na = 1", "s.json,sub/"),
        ("#:overlay sub/‸", "b.gcl"),
        ("#:include-dir ./‸", "sub/"),
        ("#:include-dir ./.‸", ".hidden/,sub/"),
        ("#:bind ‸", ""),
        ("#:‸", "schema,overlay,bind,include-dir"),
    ]);
}

#[test]
fn a_private_template_gets_the_schema_of_its_tuples() {
    let source = |members: &str| {
        format!("#:schema s.json\nS : private = {{ {members} }};\nservices.web = S {{}};")
    };
    offers_exactly(&[
        (&source("‸"), "image = ,pull = ,limits = "),
        (&source("limits = { ‸ }"), "cpu = "),
        (&source("limits.‸"), "cpu = "),
        (&source("pull = '‸'"), "always,never"),
        (&source("pull; a : private = pull == '‸'"), "always,never"),
        ("#:schema s.json\nS : private = { i‸ }; services = {}", "inherit"),
    ]);
}

#[test]
fn a_key_has_its_doc_comment_while_the_file_does_not_parse() {
    let source = "T = { #. First.
      # Not this.
      #. Second.
      a = 'text
      #. In a string.';
      b = 1; #. Beside another.
      c; d;
      #. Inherited.
      inherit x y;
    };
    x = 1; y = * 2;
    u = T.‸";
    let answer = client().ask("completion", source);
    let items = answer["result"].as_array().unwrap().iter();
    let docs = Vec::from_iter(items.map(|it| it["documentation"].as_str().unwrap_or_default()));
    assert_eq!(docs, ["First.\nSecond.", "", "Beside another.", "", "Inherited.", ""]);
}
