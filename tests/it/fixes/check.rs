//! The fixes of `gcl check --format json`, for mistakes whose right fix is known.

use std::fs;
use std::process::Command;

use serde_json::Value as Json;

use crate::support::folder;

pub(super) const LIBRARY: &str = "domain = 'example.com'; Kafka = { port = 9092 };";

/// The problems of each source, from one run over all of them.
pub(super) fn problems_of(sources: &[String]) -> Vec<Vec<Json>> {
    let root = folder(&[("lib.gcl", LIBRARY)]);
    let names: Vec<_> = (0..sources.len()).map(|index| format!("{index}.gcl")).collect();
    for (name, source) in names.iter().zip(sources) {
        fs::write(root.path().join(name), source).unwrap();
    }
    let mut command = Command::new(env!("CARGO_BIN_EXE_gcl"));
    command.args(["check", "--format", "json"]).args(&names).current_dir(root.path());
    let output = command.output().unwrap();
    let all: Vec<Json> = serde_json::from_slice(&output.stdout)
        .unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&output.stderr)));
    let of_file = |name: &String| all.iter().filter(|it| it["file"] == **name).cloned().collect();
    names.iter().map(of_file).collect()
}

pub(super) fn applied(source: &str, fix: &Json) -> String {
    let mut text = source.to_owned();
    for edit in fix["edits"].as_array().unwrap().iter().rev() {
        let offset = |name: &str| edit[name].as_u64().unwrap() as usize;
        text.replace_range(offset("start")..offset("end"), edit["text"].as_str().unwrap());
    }
    text
}

pub(super) fn reports(problems: &[Json]) -> String {
    problems.iter().map(|it| format!("{}\n", it["report"].as_str().unwrap())).collect()
}

/// Where both sides of a line are the same, no fix may be offered.
#[test]
fn each_mistake_is_reported_once_and_with_its_fix() {
    let (mut wrong, mut right) = (Vec::new(), Vec::new());
    for line in fs::read_to_string("tests/fixes/mistakes.txt").unwrap().lines().skip(2) {
        let line = line.replace('⏎', "\n");
        let (before, rest) = line.split_once('«').unwrap();
        let (sides, after) = rest.split_once('»').unwrap();
        let (mistake, fix) = sides.rsplit_once('|').unwrap();
        wrong.push(format!("{before}{mistake}{after}\n"));
        right.push(format!("{before}{fix}{after}\n"));
    }
    let mut failures = Vec::new();
    for ((wrong, right), problems) in wrong.iter().zip(&right).zip(problems_of(&wrong)) {
        let best = problems.first().and_then(|it| it["fixes"].get(0));
        if problems.len() != 1 || best.map_or(wrong.clone(), |it| applied(wrong, it)) != *right {
            failures.push(format!("{wrong}{}", reports(&problems)));
        }
    }
    assert!(wrong.len() > 100 && failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn a_syntax_error_hides_no_mistake_in_the_parts_that_parsed() {
    let source =
        "timeout = 30s;\ndb = { port = 1 };\na = db.prot;\nb = timeout + 1;\nc : int = 'x';";
    let problems = problems_of(&[source.into()]).remove(0);
    let lines: Vec<_> = problems.iter().map(|it| it["line"].as_u64().unwrap()).collect();
    assert_eq!(lines, [1, 3, 5], "{}", reports(&problems));
}

#[test]
fn a_tuple_that_has_lost_a_member_causes_no_error_further_on() {
    let source = "t = { ?a = 1 };\nn = len t;\nshare = 100 // n;";
    let problems = problems_of(&[source.into()]).remove(0);
    assert_eq!(problems.len(), 1, "{}", reports(&problems));
}

#[test]
fn a_placeholder_in_a_text_block_is_pointed_at() {
    let block = "fmt '''\n  {{a}}\n  b {nope}\n  ''';";
    let sources = [format!("t = {block}"), format!("t : private = {block}")];
    for problems in problems_of(&sources) {
        let places: Vec<_> =
            problems.iter().map(|it| format!("{}:{}", it["line"], it["column"])).collect();
        assert_eq!(places, ["3:6"]);
    }
}
