//! Versioned edits, cancelling, the order of fixes, folds, links and the result.

use std::process::{Command, Stdio};

use serde_json::{Value, json};

use super::client::{CURSOR, Client, edited, offset};

fn each(list: &Value, show: impl Fn(&Value) -> String) -> Vec<String> {
    list.as_array().unwrap_or_else(|| panic!("{list}")).iter().map(show).collect()
}

#[test]
fn edits_have_versions_for_a_client_that_takes_them() {
    let mut client = Client::start(&[("user.gcl", "w = (include 'a.gcl').port")]);
    let capabilities = json!({ "workspace": { "workspaceEdit": { "documentChanges": true } } });
    client.request("initialize", json!({ "capabilities": capabilities }));
    let edit = &client.ask("rename", "‸port = 1")["result"];
    let versions = each(&edit["documentChanges"], |it| it["textDocument"]["version"].to_string());
    assert_eq!(versions, ["1", "null"]);
    assert!(edit.get("changes").is_none());

    let fixes = client.ask("codeAction", "port = 1; a = ‸prot");
    assert_eq!(fixes["result"][0]["edit"]["documentChanges"][0]["textDocument"]["version"], 1);
}

#[test]
fn a_search_that_has_begun_can_be_cancelled() {
    // All of these take far longer than the search may.
    let user = "T : private = (include 'a.gcl').T; t = (if sum(range 99999) > 0 then T else T) { port = 2 }";
    let names = Vec::from_iter((0..2_000).map(|number| format!("users/{number}.gcl")));
    let mut client = Client::new(&Vec::from_iter(names.iter().map(|name| (&name[..], user))));
    let document = json!({ "uri": client.uri("a.gcl") });
    let at = json!({ "line": 0, "character": 6 });
    let params = json!({ "textDocument": document, "position": at, "context": { "includeDeclaration": true } });
    client.open("a.gcl", "T = { port = 1 }");
    let method = "textDocument/references";
    client.write(&json!({ "id": 7, "method": method, "params": params }).to_string());
    client.wait_for("a.gcl", <[Value]>::is_empty);
    std::thread::sleep(std::time::Duration::from_millis(100));
    client.notify("$/cancelRequest", json!({ "id": 7 }));
    assert_eq!(client.response()["error"]["code"], -32800);
    assert!(client.ask_at("hover", "a.gcl", 6)["result"].is_object());
}

#[cfg(target_os = "linux")]
#[test]
fn the_server_ends_with_its_client() {
    let mut editor = Command::new("cat").stdin(Stdio::piped()).spawn().unwrap();
    let mut client = Client::start_with(&[], &[&format!("--clientProcessId={}", editor.id())]);
    assert!(client.request("initialize", json!({ "capabilities": {} }))["result"].is_object());
    editor.wait().unwrap();
    // `wait` would close its input, which ends it too.
    let _input = client.server.stdin.take();
    assert!(client.has_ended());
}

#[test]
fn the_best_fix_comes_first_and_is_preferred() {
    let mut client = Client::new(&[]);
    let mut titles = |marked| {
        let show = |it: &Value| format!("{} {}", it["title"].as_str().unwrap(), it["isPreferred"]);
        each(&client.ask("codeAction", marked)["result"], show)
    };
    let fixes = titles("T : private = { host : required; port = 1 }; t = T { ho‸ts = 'h' }");
    assert_eq!(fixes[..2], ["Change to `host` true", "Add the missing `host` false"]);
    let fixes = titles("a = ‸2026-01-15");
    assert!(fixes[0].ends_with("true") && fixes[1] == "Allow `bare-date` here false", "{fixes:?}");
}

#[test]
fn allowing_a_warning_removes_it_wherever_it_stands() {
    let mut client = Client::new(&[]);
    for around in ["@", "a = 1; @", "a = 1; # side\n@", "@; z = 1", "a = [\n1]; @"] {
        for member in ["@", "t = { b = 1; @ }", "t = {\n  b = 1; @\n}", "l = [\r\n  1, { @ },\r\n]"]
        {
            let marked = around.replace('@', &member.replace('@', "d = ‸2026-01-15"));
            let fixes = client.ask("codeAction", &marked)["result"].take();
            let allow = fixes.as_array().unwrap().last().unwrap();
            let edits = &allow["edit"]["changes"][client.uri("a.gcl")];
            let text = edited(&marked.replace(CURSOR, ""), edits);
            assert!(text.contains("allow(bare-date)"), "{text}");
            client.open("a.gcl", &text);
            assert_eq!(client.diagnostics("a.gcl"), [Value::Null; 0], "{text}");
        }
    }
}

#[test]
fn brackets_text_blocks_and_comments_fold() {
    let text = "# one\n# two\n\n# three\nt = { # side\n  l = [\n    1,\n  ];\n  e = {\n  };\n};\ns = '''\n  x\n  ''';\nopen = [\n  1,\n  2,\n";
    for text in [text.to_owned(), text.replace('\n', "\r\n")] {
        let folds = Client::new(&[]).ask("foldingRange", &text);
        let show = |it: &Value| format!("{}-{} {}", it["startLine"], it["endLine"], it["kind"]);
        let expected = ["0-1 \"comment\"", "4-9 null", "5-6 null", "11-12 null", "14-16 null"];
        assert_eq!(each(&folds["result"], show), expected);
    }
}

#[test]
fn includes_and_directives_are_links() {
    let mut client = Client::new(&[("s.json", "{}"), ("base.gcl", ""), ("sub/é.gcl", "")]);
    let text = "#:schema ./s.json\n#:overlay  base.gcl \na : private = include 'sub/é.gcl'; b = include 'no.gcl'; c = ;";
    let links = client.ask("documentLink", text);
    let show = |link: &Value| {
        let [start, end] = ["start", "end"].map(|it| offset(text, &link["range"][it]));
        format!("{} {}", &text[start..end], client.name(link["target"].as_str().unwrap()))
    };
    let expected = ["./s.json s.json", "base.gcl base.gcl", "'sub/é.gcl' sub/é.gcl"];
    assert_eq!(each(&links["result"], show), expected);
}

#[test]
fn highlights_tell_declarations_from_reads() {
    let highlights = Client::new(&[]).ask("documentHighlight", "a = 1; t = { a = 2 }; b = ‸a");
    let show = |it: &Value| format!("{} {}", it["range"]["start"]["character"], it["kind"]);
    assert_eq!(each(&highlights["result"], show), ["0 3", "26 2"]);
}

#[test]
fn the_result_is_the_data_without_secrets() {
    let mut client = Client::new(&[("base.gcl", "db = { host = 'h'; port = 1 }")]);
    let mut result = |text| {
        client.open("a.gcl", text);
        let command = json!({ "command": "gcl.evaluate", "arguments": [client.uri("a.gcl")] });
        client.request("workspace/executeCommand", command)["result"].as_str().unwrap().to_owned()
    };
    let merged = result("#:overlay base.gcl\nn : private = 2; db = { port = n * 2 }");
    assert_eq!(crate::support::eval(&merged), "{ db = { host = 'h'; port = 4 } }");

    let open = result("name; key = getenv 'SECRET'; l = [{ url = name; n = 1 }]");
    assert!(open.starts_with("# A value is not shown") && !open.contains("hunter2"), "{open}");
    assert_eq!(
        crate::support::eval(&open).replace("'<not shown>'", "?"),
        "{ name = ?; key = ?; l = [{ url = ?; n = 1 }] }"
    );
    assert!(result("a = 1 / 0").starts_with("# error: a: division by zero"));
}
