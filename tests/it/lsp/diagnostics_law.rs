//! What `gcl check` reports, the editor shows, but for what a library leaves open.

use std::process::Command;

use serde_json::{Value, json};

use super::client::Client;
use super::lines;
use crate::corpus::cases;
use crate::support::Random;

const TEMPLATES: &str = "T = { name : required string; url = name + '/' };
App : private = { db = { host : required; port = 1 } };
";

/// Members that lack a value, or are wrong otherwise, in many places. `K` stands for their key.
const MEMBERS: [&str; 18] = [
    "K = App { db.port = 2 }",
    "K = include 'parameters.gcl'",
    "K = (include 'parameters.gcl').url",
    "K = include 'broken.gcl'",
    "K = T",
    "K = T {}",
    "K = T.url",
    "K = T { name = 1 }",
    "K = T { name = 'n' }",
    "K = { EU = T {} }",
    "K = [T, T {}]",
    "K = { inner; copy = inner }",
    "K.deep : required int",
    "K : T = {}",
    "K : required",
    "K; copy_of_K = K",
    "K = 2026-01-15",
    "K = 1 / 0",
];
const LIBRARIES: [(&str, &str); 2] =
    [("parameters.gcl", "host : required;\nurl = host;"), ("broken.gcl", "a = [1,")];

fn program(random: &mut Random) -> String {
    let mut text = TEMPLATES.to_owned();
    for number in 0..1 + random.below(4) {
        let key = format!("{}{number}", random.pick(&["key", "key", "Key"]));
        let member = random.pick(&MEMBERS).replace('K', &key);
        text += &match random.below(4) {
            0 => format!("{}{number} = {{ {member} }};\n", random.pick(&["outer", "Outer"])),
            _ => format!("{member};\n"),
        };
    }
    text
}

/// Leaves out one value, or one word.
fn damaged(text: &str, random: &mut Random) -> String {
    let values: Vec<usize> = text.match_indices(" = ").map(|(at, _)| at).collect();
    if values.is_empty() {
        return text.into();
    }
    let start = random.pick(&values);
    let end = text[start..].find([';', '}', '\n']).map_or(text.len(), |length| start + length);
    format!("{}{}{}", &text[..start], random.pick(&[" : required", "", " = nothing"]), &text[end..])
}

/// The exception of the law, from the report alone. `text` is that of the file `name`.
fn is_left_open(problem: &Value, name: &str, text: &str) -> bool {
    let [message, report] = ["message", "report"].map(|it| problem[it].as_str().unwrap());
    if !message.contains("has no value") {
        return false;
    }
    let is_in_template = problem["path"].as_str().unwrap_or("").starts_with(char::is_uppercase);
    if is_in_template || problem["file"] != name || !report.contains("declared here without") {
        return is_in_template;
    }
    let [line, column] = ["line", "column"].map(|it| problem[it].as_u64().unwrap() as usize - 1);
    let mut before: String = text.split_inclusive('\n').take(line).collect();
    before.extend(text.lines().nth(line).unwrap().chars().take(column));
    let depth = before.matches(['{', '[']).count() - before.matches(['}', ']']).count();
    !before.ends_with('.') && depth == usize::from(text.starts_with('{'))
}

#[test]
fn on_the_corpus_and_on_seeded_programs() {
    let mut random = Random(23);
    let mut projects: Vec<(String, Vec<(String, String)>)> = Vec::new();
    for case in cases() {
        let files = Vec::from_iter(case.files);
        projects.push((damaged(&case.source, &mut random), files.clone()));
        projects.push((case.source, files));
    }
    for _ in 0..200 {
        let files = LIBRARIES.map(|(name, text)| (name.into(), text.into()));
        projects.push((program(&mut random), files.into()));
    }
    let mut files = Vec::new();
    for (number, (source, others)) in projects.iter().enumerate() {
        files.push((format!("{number}/main.gcl"), &source[..]));
        files.extend(others.iter().map(|(name, text)| (format!("{number}/{name}"), &text[..])));
    }
    let files = Vec::from_iter(files.iter().map(|(name, text)| (&name[..], *text)));
    let mut client = Client::start(&files);
    client.request("initialize", json!({ "capabilities": {} }));

    let (mut shown, mut left_open) = (0, 0);
    for (number, (source, _)) in projects.iter().enumerate() {
        let name = format!("{number}/main.gcl");
        let mut check = Command::new(env!("CARGO_BIN_EXE_gcl"));
        // Whatever reaches these limits reaches the editor's too.
        check.args(["check", "--format", "json", "--limit", "steps=5000000", &name]);
        let output = check.current_dir(client.root.path()).output().unwrap();
        let problems: Vec<Value> = serde_json::from_slice(&output.stdout).unwrap();

        client.open(&name, source);
        let own = client.diagnostics(&name);
        assert!(own.is_empty() || !problems.is_empty() || own[0]["code"] == "limit", "{source}");
        for problem in problems {
            if is_left_open(&problem, &name, source) {
                left_open += 1;
                continue;
            }
            let is_same = |diagnostic: &Value| {
                let (message, reported) = (&diagnostic["message"], &problem["message"]);
                // The editor has whole paths, and lower limits.
                let start = reported.as_str().unwrap().split(&format!("{number}/")).next().unwrap();
                diagnostic["code"] == problem["kind"]
                    && (problem["kind"] == "limit" || message.as_str().unwrap().contains(start))
            };
            let is_on_line = |diagnostic: &Value| match problem["line"].as_u64() {
                Some(line) if problem["kind"] != "limit" => {
                    diagnostic["range"]["start"]["line"] == line - 1
                }
                _ => true,
            };
            let file = problem["file"].as_str().unwrap();
            let in_place = client.diagnostics(file);
            assert!(
                in_place.iter().any(|it| is_same(it) && is_on_line(it))
                    && (problem["severity"] == "warning" || own.iter().any(is_same))
                    || own.iter().any(|it| it["code"] == "limit"),
                "{source}\n{}\n{:#?}",
                problem["report"].as_str().unwrap(),
                lines(&own)
            );
            shown += 1;
        }
        client.close(&name);
    }
    assert!(shown > 400 && left_open > 100, "{shown} shown, {left_open} left open");
}

#[test]
fn a_library_leaves_only_its_parameters_and_templates_open() {
    let mut client = Client::new(&[
        ("b.gcl", "host : required"),
        ("base.gcl", "secret : required; port = 1"),
        ("any.json", r#"{ "additionalProperties": {} }"#),
    ]);
    for (members, errors) in [
        ("own : required; copy = { url = own }; Web = T {}; Sites = { eu = T }", 0),
        ("web = App { db.port = 2 }", 1),
        ("db = include 'b.gcl'", 1),
        ("x = T", 1),
        ("regions = { EU = T {} }", 1),
        ("db = { host; }", 1),
        ("Web = { a = 1 / 0 }", 1),
    ] {
        for directive in ["", "#:schema any.json\n"] {
            client.open("a.gcl", &format!("{directive}{TEMPLATES}{members}"));
            let found = lines(&client.diagnostics("a.gcl"));
            assert_eq!(found.len(), errors, "{directive}{members}: {found:?}");
        }
    }
    client.open("a.gcl", "#:overlay base.gcl\ntoken : required");
    let found = lines(&client.diagnostics("a.gcl"));
    assert!(found.len() == 1 && found[0].contains("`secret`"), "{found:?}");
}
