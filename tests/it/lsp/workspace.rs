//! Diagnostics follow the disk, closed files and the workspace's folders.

use std::fs;

use serde_json::{Value, json};

use super::client::Client;
use super::lines;

const LIBRARY: &str = "T : private = { port : int = 1 }";
const USER: &str = "web = (include 'lib/t.gcl').T { port = 2 }";

fn counts<const N: usize>(client: &mut Client, names: [&str; N]) -> [usize; N] {
    names.map(|name| client.diagnostics(name).len())
}

#[test]
fn a_change_on_the_disk_is_shown_without_being_reported_or_asked_for() {
    let mut client = Client::new(&[("lib/t.gcl", LIBRARY)]);
    let path = |client: &Client, name| client.root.path().join(name);
    client.open("a.gcl", USER);
    assert_eq!(counts(&mut client, ["a.gcl"]), [0]);

    // The file keeps its length, and perhaps its time.
    fs::write(path(&client, "lib/t.gcl"), LIBRARY.replace("int = 1", "bool   ")).unwrap();
    client.wait_for("a.gcl", |found| lines(found).concat().contains("expected bool"));
    fs::rename(path(&client, "lib"), path(&client, "old")).unwrap();
    client.wait_for("a.gcl", |found| lines(found).concat().contains("cannot include"));
    fs::create_dir(path(&client, "lib")).unwrap();
    fs::write(path(&client, "lib/t.gcl"), LIBRARY).unwrap();
    client.wait_for("a.gcl", <[Value]>::is_empty);
}

#[test]
fn a_file_that_a_schema_refers_to_is_followed_too() {
    let schema = r#"{ "properties": { "a": { "$ref": "part.json" } } }"#;
    let mut client = Client::new(&[("s.json", schema), ("part.json", "{}")]);
    for _ in 0..2 {
        client.open("a.gcl", "#:schema s.json\na = 1");
        assert_eq!(counts(&mut client, ["a.gcl"]), [0]);
    }
    fs::write(client.root.path().join("part.json"), r#"{ "type": "string" }"#).unwrap();
    assert_eq!(counts(&mut client, ["a.gcl"]), [1]);
}

#[test]
fn breaking_a_library_shows_in_the_closed_files_that_use_it() {
    let mut client = Client::new(&[
        ("lib/t.gcl", LIBRARY),
        ("user.gcl", USER),
        (".deep/er.gcl", "all = include '../user.gcl'"),
        ("over.gcl", "#:overlay user.gcl\nother = 1"),
        ("unrelated.gcl", "a = include 'missing.gcl'"),
    ]);
    let names = ["lib/t.gcl", "user.gcl", ".deep/er.gcl", "over.gcl", "unrelated.gcl"];
    client.open("lib/t.gcl", LIBRARY);
    assert_eq!(counts(&mut client, names), [0; 5]);
    client.open("lib/t.gcl", "T : private = { port : string = '1' }");
    assert_eq!(counts(&mut client, names), [0, 1, 1, 1, 0]);
    assert_eq!(
        lines(&client.diagnostics("user.gcl")),
        ["0:39 1 web.port: expected string, found 2"]
    );

    fs::remove_file(client.root.path().join("over.gcl")).unwrap();
    client.wait_for("over.gcl", <[Value]>::is_empty);
    for (from, to) in [(".deep", "moved"), ("moved", ".deep")] {
        fs::rename(client.root.path().join(from), client.root.path().join(to)).unwrap();
        client.wait_for(&format!("{from}/er.gcl"), <[Value]>::is_empty);
        client.wait_for(&format!("{to}/er.gcl"), |found| found.len() == 1);
    }
    client.close("lib/t.gcl");
    assert_eq!(counts(&mut client, names), [0; 5]);
}

#[test]
fn folders_come_and_go() {
    let user = "web = (include '../one/t.gcl').T { port = 'x' }";
    let mut client = Client::start(&[("one/t.gcl", LIBRARY), ("two/user.gcl", user)]);
    let root = client.root.path().canonicalize().unwrap();
    client.request("initialize", json!({ "rootPath": root.join("one"), "capabilities": {} }));
    client.open("one/t.gcl", LIBRARY);
    let two = json!([{ "uri": client.uri("two"), "name": "two" }]);
    let (add, remove) =
        (json!({ "added": two, "removed": [] }), json!({ "added": [], "removed": two }));
    for (event, users) in [(&remove, 0), (&add, 1), (&remove, 0)] {
        client.notify("workspace/didChangeWorkspaceFolders", json!({ "event": event }));
        assert_eq!(counts(&mut client, ["two/user.gcl"]), [users]);
        let references = client.ask_at("references", "one/t.gcl", LIBRARY.find("port").unwrap());
        assert_eq!(references["result"].as_array().unwrap().len(), 1 + users);
    }
}

#[test]
fn the_root_may_be_named_by_its_path() {
    let mut client = Client::start(&[("lib/t.gcl", LIBRARY), ("user.gcl", USER)]);
    let root = client.root.path().canonicalize().unwrap();
    client.request("initialize", json!({ "rootUri": null, "rootPath": root, "capabilities": {} }));
    client.open("lib/t.gcl", "T = ");
    assert_eq!(counts(&mut client, ["user.gcl"]), [1]);
}

#[cfg(unix)]
#[test]
fn uris_keep_the_link_that_the_client_came_by() {
    for has_root in [true, false] {
        let mut client = Client::start(&[("real/lib/t.gcl", "T = { port : int = 1; x = 1 / 0 }")]);
        std::os::unix::fs::symlink("real", client.root.path().join("link")).unwrap();
        let root = has_root.then(|| client.uri("link"));
        client.request("initialize", json!({ "rootUri": root, "capabilities": {} }));
        client.open("link/a.gcl", USER);
        assert_eq!(counts(&mut client, ["link/lib/t.gcl", "real/lib/t.gcl"]), [1, 0]);
        let at = USER.find("port").unwrap();
        let definition = client.ask_at("definition", "link/a.gcl", at);
        assert_eq!(definition["result"][0]["uri"], client.uri("link/lib/t.gcl"));
        let references = client.ask_at("references", "link/a.gcl", at)["result"].to_string();
        assert!(references.contains("link/lib") && !references.contains("real"), "{references}");
    }
}

#[test]
fn a_document_that_is_no_file_is_told_why_it_cannot_include() {
    let mut client = Client::new(&[("b.gcl", "")]);
    for text in ["a = include 'b.gcl'", "#:schema ./s.json\na = 1"] {
        let document =
            json!({ "uri": "untitled:1", "languageId": "gcl", "version": 1, "text": text });
        client.notify("textDocument/didOpen", json!({ "textDocument": document }));
        let message = client.diagnostics_of("untitled:1")[0]["message"].to_string();
        assert!(message.contains("save it") && !message.contains("unsaved"), "{message}");
    }
}

#[test]
fn includes_are_found_by_a_directive_or_a_flag() {
    let files = [("shared/lib/t.gcl", LIBRARY)];
    let mut client = Client::new(&files);
    client.open("a.gcl", USER);
    assert_eq!(counts(&mut client, ["a.gcl"]), [1]);
    client.open("a.gcl", &format!("#:include-dir shared\n{USER}"));
    assert_eq!(counts(&mut client, ["a.gcl"]), [0]);

    let mut client = Client::start_with(&files, &["-I", "shared"]);
    client.request("initialize", json!({ "capabilities": {} }));
    client.open("a.gcl", USER);
    assert_eq!(counts(&mut client, ["a.gcl"]), [0]);
    let paths = client.ask_at("completion", "a.gcl", USER.find("t.gcl").unwrap());
    assert_eq!(paths["result"][0]["label"], "t.gcl");
    let links = client.ask_at("documentLink", "a.gcl", 0);
    assert_eq!(links["result"][0]["target"], client.uri("shared/lib/t.gcl"));
}
