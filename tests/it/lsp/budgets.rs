//! A search that the editor's limits cut short says so.

use serde_json::Value;

use super::client::Client;

/// Only evaluation can tell that the second `port` overrides the first.
fn source(count: u32) -> String {
    format!(
        "T : private = {{ port = 1 }};
         chosen : private = if sum(range {count}) > 0 then T else {{}};
         web : private = chosen {{ port = 2 }};"
    )
}

fn ask(client: &mut Client, method: &str, source: &str, word: &str) -> Value {
    client.open("a.gcl", source);
    client.ask_at(method, "a.gcl", source.find(word).unwrap())
}

#[test]
fn references_warn_of_a_limit() {
    let mut client = Client::new(&[]);
    let complete = ask(&mut client, "references", &source(10), "port");
    assert_eq!(complete["result"].as_array().unwrap().len(), 2, "{complete}");

    let warning = ask(&mut client, "references", &source(1_000_000), "port");
    assert_eq!(warning["method"], "window/showMessage", "{warning}");
    assert!(warning["params"]["message"].as_str().unwrap().contains("not all uses"));
    assert_eq!(client.response()["result"].as_array().unwrap().len(), 1);
}

#[test]
fn rename_refuses_at_a_limit() {
    let mut client = Client::new(&[]);
    assert!(ask(&mut client, "rename", &source(10), "port")["result"].is_object());
    let refusal = ask(&mut client, "rename", &source(1_000_000), "port");
    assert!(refusal["error"]["message"].as_str().unwrap().contains("takes too long"), "{refusal}");
}

#[test]
fn rename_compares_the_values_of_a_file_that_is_too_heavy_for_one_probe() {
    let heavy: String = (0..4).map(|n| format!("n{n} = sum(range 100000);\n")).collect();
    let source = format!("{heavy}t = {{ port = 1 }}; names = keys t");
    let refusal = ask(&mut Client::new(&[]), "rename", &source, "port");
    let message = refusal["error"]["message"].as_str().unwrap_or_default();
    assert!(message.contains("would change a value"), "{refusal}");
}
