//! A rename changes nothing but that name, under any input, or it refuses and says why.
//!
//! The oracle is the library's export, which shares no code with the editor. A run takes a seeded
//! sample of the programs. With `GCL_RENAME_ALL=1` it takes all, and `--nocapture` shows the counts.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::ops::Range;

use gcl_serde::Value;

use super::client::{Client, edited, offset};
use super::renaming::rename_at;
use crate::corpus::{Case, cases};
use crate::support::{Random, folder};

const NEW: &str = "zq_new";

/// The text of each file. `a.gcl` is the root.
type Files = BTreeMap<String, String>;

#[derive(Default, Debug)]
struct Counts {
    programs: usize,
    /// Of the places where a name is written.
    renamed: usize,
    refused: usize,
    compared: usize,
}

fn takes_all() -> bool {
    std::env::var_os("GCL_RENAME_ALL").is_some()
}

fn words(text: &str) -> Vec<Range<usize>> {
    let mut words: Vec<Range<usize>> = Vec::new();
    for (offset, letter) in text.char_indices().filter(|&(_, it)| it.is_alphanumeric() || it == '_')
    {
        match words.last_mut() {
            Some(word) if word.end == offset => word.end += letter.len_utf8(),
            _ => words.push(offset..offset + letter.len_utf8()),
        }
    }
    words
}

/// The files as they are, and then with each `true` or `false` flipped in turn.
fn inputs(files: &Files) -> Vec<Files> {
    let mut inputs = vec![files.clone()];
    for (name, text) in files {
        for word in words(text) {
            let opposite = match &text[word.clone()] {
                "true" => "false",
                "false" => "true",
                _ => continue,
            };
            let mut flipped = files.clone();
            flipped.get_mut(name).unwrap().replace_range(word, opposite);
            inputs.push(flipped);
        }
    }
    inputs
}

fn listed(files: &Files) -> Vec<(&str, &str)> {
    files.iter().map(|(name, text)| (&name[..], &text[..])).collect()
}

/// One for each input. `None` where the load fails.
fn exports(files: &Files) -> Vec<Option<Value>> {
    let export =
        |input: &Files| gcl_serde::from_file(folder(&listed(input)).path().join("a.gcl")).ok();
    inputs(files).iter().map(export).collect()
}

/// With keys in their order, and `old` for each that has the new name.
fn spelled(value: &Value, old: &str) -> String {
    match value {
        Value::Tuple(members) => {
            let member = |(key, value): (&String, &Value)| {
                format!("{:?} = {}", if key == NEW { old } else { key }, spelled(value, old))
            };
            format!("{{{}}}", Vec::from_iter(members.iter().map(member)).join("; "))
        }
        Value::List(items) => {
            format!("[{}]", Vec::from_iter(items.iter().map(|it| spelled(it, old))).join(", "))
        }
        scalar => scalar.to_string(),
    }
}

/// Asks for a rename at each word of each file.
fn check(files: &Files, counts: &mut Counts) {
    counts.programs += 1;
    let before = exports(files);
    let mut client = Client::new(&listed(files));
    let mut tried = BTreeSet::new();
    for (name, text) in files.iter().filter(|(name, _)| name.ends_with(".gcl")) {
        for word in words(text) {
            let range = &client.ask_at("prepareRename", name, word.start)["result"];
            if range.is_null() {
                continue;
            }
            let place = |end: &str| offset(text, &range[end]);
            let written = &text[place("start")..place("end")];
            let old = written.strip_prefix('`').and_then(|it| it.strip_suffix('`'));
            let old = old.map_or(written.into(), |it| it.replace("``", "`"));
            let answer = rename_at(&mut client, name, word.start, NEW);
            let Some(changes) = answer["result"]["changes"].as_object() else {
                let reason = answer["error"]["message"].as_str().unwrap();
                assert!(
                    reason.contains(".gcl") || reason.contains(".json"),
                    "{reason}: {files:#?}"
                );
                if takes_all() {
                    println!("refused: {reason}");
                }
                counts.refused += 1;
                continue;
            };
            counts.renamed += 1;
            let mut renamed = files.clone();
            for (uri, edits) in changes {
                let text = renamed.get_mut(client.name(uri)).unwrap();
                *text = edited(text, edits);
            }
            assert!(renamed[name].contains(NEW), "{written} stays in {files:#?}");
            if !tried.insert(renamed.clone()) {
                continue;
            }
            for (input, (before, after)) in before.iter().zip(exports(&renamed)).enumerate() {
                let [before, after] =
                    [before, &after].map(|it| it.as_ref().map(|it| spelled(it, &old)));
                assert_eq!(before, after, "input {input} of {files:#?}, renamed to {renamed:#?}");
                counts.compared += 1;
            }
        }
    }
}

/// Many cases share one set of files, so this keeps those that the case may include.
fn files_of(case: Case) -> Files {
    let mut files = Files::from([("a.gcl".into(), case.source)]);
    assert!(!case.files.contains_key("a.gcl"));
    for _ in 0..case.files.len() {
        for (path, text) in &case.files {
            let stem = path.rsplit('/').next().unwrap().split('.').next().unwrap();
            let is_named =
                |it: &String| it.contains(&format!("{stem}.")) || it.contains(&format!("{stem}'"));
            if files.values().any(is_named) {
                files.insert(path.clone(), text.clone());
            }
        }
    }
    files
}

#[test]
fn it_holds_over_the_corpus() {
    let (mut counts, mut random) = (Counts::default(), Random(23));
    for case in cases().filter(|case| !case.error) {
        if takes_all() || random.below(5) == 0 {
            let files = files_of(case);
            check(&files, &mut counts);
        }
    }
    if takes_all() {
        let read = |path: &str| fs::read_to_string(path).unwrap();
        let service = |name: &str| read(&format!("examples/service/{name}.gcl"));
        let mut files =
            Files::from(["base", "service"].map(|it| (format!("{it}.gcl"), service(it))));
        files.insert("a.gcl".into(), service("production"));
        check(&files, &mut counts);
    }
    println!("{counts:?}");
    assert!(counts.compared > 50 && counts.renamed > 6 * counts.refused, "{counts:?}");
}

/// Each makes a tuple that has `port`. `@` is another of them, and `?` is a bool.
const TUPLES: [&str; 16] = [
    "T",
    "lib.L",
    "{ port = 3 }",
    "(@ { port = 4 })",
    "(@ { port = base.port + 1 })",
    "(@ if ? then { port = 5 } else {})",
    "(@ if ? then {} else Mixin)",
    "(if ? then @ else @)",
    "(? and @ or @)",
    "([@, @](if ? then 0 else 1))",
    "(compose_all ([@] + [{ port = 6 } for i in [1] if ?]))",
    "((Wrap { inner = @ }).outer)",
    "(({ t = @ } if ? then { t.port = 7 } else {}).t)",
    "(include (if ? then 'x.gcl' else 'y.gcl'))",
    "(({ [k] = @ for k in ['e'] }).e)",
    "((values { v = @ })(0))",
];

const USES: [&str; 14] = [
    "@",
    "@.port",
    "if ? then @.port else 0",
    "[h.port for h in [@, @] if ?]",
    "if ? then fmt('{port}', @) else ''",
    "{ t : private = @; s = if ? then fmt '{t.port}' else '' }",
    "? and 'port' in @",
    "? and has(@, 'port')",
    "if ? then @('po' + 'rt') else 0",
    "[k for k in @ if ?]",
    "if ? then to_json [@] else ''",
    "? and @ == { port = 3 }",
    "(Typed { db = @ }).number",
    "{ port = 8; t = @ if ? then { inherit port } else {} }",
];

fn expand(pattern: &str, depth: usize, random: &mut Random) -> String {
    let mut text = String::new();
    for letter in pattern.chars() {
        match letter {
            '@' => {
                let choices = if depth == 0 { &TUPLES[..3] } else { &TUPLES[..] };
                text += &expand(random.pick(choices), depth.saturating_sub(1), random);
            }
            '?' => text += random.pick(&["on", "off"]),
            _ => text.push(letter),
        }
    }
    text
}

/// The corpus has few programs whose shape hangs on a bool.
#[test]
fn it_holds_where_bools_choose_the_tuples() {
    let (mut counts, mut random) = (Counts::default(), Random(24));
    for _ in 0..if takes_all() { 400 } else { 10 } {
        let value = expand(random.pick(&USES), 2, &mut random);
        let mut source = format!("on : private = true; off : private = false;\nvalue = {value};\n");
        for (name, definition) in [
            ("T", "{ port = 1; next = port + 1 }"),
            ("lib", "include 'lib.gcl'"),
            ("Mixin", "{ port = 9 }"),
            ("Wrap", "{ inner; outer = inner }"),
            ("Typed", "{ db : { port : int }; number = if off then db.port else 0 }"),
        ] {
            if words(&value).into_iter().any(|word| value[word] == *name) {
                source += &format!("{name} : private = {definition};\n");
            }
        }
        let mut files = Files::new();
        for (name, text) in
            [("lib.gcl", "L = { port = 2 }"), ("x.gcl", "port = 10"), ("y.gcl", "port = 11")]
        {
            if source.contains(name) {
                files.insert(name.into(), text.into());
            }
        }
        files.insert("a.gcl".into(), source);
        assert!(exports(&files).iter().all(Option::is_some), "{files:#?}");
        check(&files, &mut counts);
    }
    println!("{counts:?}");
    assert!(counts.compared > 100 && counts.renamed > 3 * counts.refused, "{counts:?}");
}
