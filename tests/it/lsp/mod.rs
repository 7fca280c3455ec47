//! `gcl lsp`, over the protocol.

mod budgets;
mod client;
mod completion;
mod diagnostics_law;
mod features;
mod protocol;
mod rename_law;
mod renaming;
mod workspace;

use client::Client;
use serde_json::{Value, json};

use crate::corpus::cases;
use crate::support::Random;

fn lines(diagnostics: &[Value]) -> Vec<String> {
    let line = |it: &Value| {
        let (start, message) = (&it["range"]["start"], it["message"].as_str().unwrap());
        format!(
            "{}:{} {} {}",
            start["line"],
            start["character"],
            it["severity"],
            message.lines().next().unwrap()
        )
    };
    diagnostics.iter().map(line).collect()
}

#[test]
fn diagnostics_follow_edits_in_utf_16() {
    let mut client = Client::new(&[]);
    client.open("é a.gcl", "p;\r\na = ['😀', x];\r\nd = 2026-01-15");
    assert_eq!(
        lines(&client.diagnostics("é a.gcl")),
        ["1:11 1 a: unknown name `x`", "2:4 2 d: this date is a subtraction"]
    );
    let range =
        json!({ "start": { "line": 1, "character": 11 }, "end": { "line": 2, "character": 99 } });
    let document = json!({ "uri": client.uri("é a.gcl"), "version": 2 });
    client.notify(
        "textDocument/didChange",
        json!({ "textDocument": document, "contentChanges": [{ "range": range, "text": "1]" }] }),
    );
    assert_eq!(client.diagnostics("é a.gcl"), [Value::Null; 0]);
}

#[test]
fn a_change_to_an_include_or_a_schema_reaches_its_users() {
    let mut client = Client::new(&[("lib.gcl", "T = { a : int }"), ("s.json", "{}")]);
    client.open(
        "a.gcl",
        "#:schema s.json\nt = (include 'lib.gcl').T { a = 1 }; # gcl: allow(unused-key)",
    );
    assert_eq!(client.diagnostics("a.gcl").len(), 0);
    client.open("lib.gcl", "T = { a : string }");
    let found = client.diagnostics("a.gcl");
    assert_eq!(lines(&found), ["1:32 1 t.a: expected string, found 1"]);
    assert_eq!(found[0]["relatedInformation"][0]["location"]["uri"], client.uri("lib.gcl"));
    client.open("lib.gcl", "T = {");
    assert_eq!([client.diagnostics("a.gcl").len(), client.diagnostics("lib.gcl").len()], [1, 1]);
    client.notify(
        "textDocument/didClose",
        json!({ "textDocument": { "uri": client.uri("lib.gcl") } }),
    );
    assert_eq!([client.diagnostics("a.gcl").len(), client.diagnostics("lib.gcl").len()], [0, 0]);

    std::fs::write(client.root.path().join("s.json"), r#"{ "required": ["b"] }"#).unwrap();
    client.notify(
        "workspace/didChangeWatchedFiles",
        json!({ "changes": [{ "uri": client.uri("s.json"), "type": 2 }] }),
    );
    assert!(lines(&client.diagnostics("a.gcl")).concat().contains("missing field `b`"));
}

#[test]
fn only_an_instance_needs_its_parameters() {
    let mut client = Client::new(&[]);
    client.open(
        "a.gcl",
        "Service = { name : required; url = name }; Web = Service {}; web = Service {}",
    );
    assert_eq!(
        lines(&client.diagnostics("a.gcl")),
        ["0:67 1 web: the required key `name` has no value"]
    );
}

#[test]
fn a_runaway_key_spares_the_others() {
    let mut client = Client::new(&[]);
    client.open("a.gcl", "a = [x for x in range 9999 for y in range 9999];\nb = 1 / 0");
    assert!(lines(&client.diagnostics("a.gcl"))[1].contains("division by zero"));
}

#[test]
fn it_keeps_to_the_protocol() {
    let mut client = Client::start(&[]);
    let code = |it: Value| it["error"]["code"].as_i64();
    assert_eq!(code(client.request("textDocument/hover", Value::Null)), Some(-32002));
    assert_eq!(code(client.request("initialize", json!({ "capabilities": {} }))), None);
    assert_eq!(code(client.request("what", Value::Null)), Some(-32601));
    assert_eq!(code(client.request("textDocument/hover", json!({ "position": 1 }))), Some(-32602));
    for (body, expected) in [("{", -32700), ("[]", -32600), (r#"{ "id": 2, "method": 3 }"#, -32600)]
    {
        client.write(body);
        assert_eq!(code(client.response()), Some(expected));
    }
    assert!(client.ask("documentSymbol", "a = { b = 1 }")["result"][1]["location"].is_object());
    assert_eq!(code(client.request("shutdown", Value::Null)), None);
    assert_eq!(code(client.request("shutdown", Value::Null)), Some(-32600));
    client.notify("exit", Value::Null);
    assert!(client.server.wait().unwrap().success());

    let mut client = Client::new(&[]);
    drop(client.server.stdin.take());
    assert_eq!(client.server.wait().unwrap().code(), Some(1));
}

#[test]
fn every_request_at_every_offset_of_unfinished_files() {
    let methods = "hover inlayHint completion definition references prepareRename rename documentSymbol formatting codeAction";
    let sources =
        Vec::from_iter(cases().map(|it| it.source).filter(|it| (30..160).contains(&it.len())));
    let (mut client, mut random) = (Client::new(&[]), Random(14));
    for _ in 0..20 {
        let source = &sources[random.below(sources.len())];
        let longest = source.len() - random.below(source.len() / 2);
        let text = (0..=longest).rev().find_map(|end| source.get(..end)).unwrap();
        client.open("a.gcl", text);
        for offset in (0..=text.len()).filter(|&it| text.is_char_boundary(it)) {
            for method in methods.split(' ') {
                let error = &client.ask_at(method, "a.gcl", offset)["error"];
                assert!(
                    error.is_null() || error["code"] == -32803,
                    "{method} at {offset} of {text}: {error}"
                );
            }
        }
    }
}
