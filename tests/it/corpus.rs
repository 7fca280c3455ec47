//! Whole programs, with their values.

use std::collections::BTreeMap;

use gcl_serde::Value;
use serde::Deserialize;

use crate::support::folder;

/// One line of `cases.jsonl`.
#[derive(Deserialize)]
pub(crate) struct Case {
    name: String,
    pub(crate) source: String,
    #[serde(default)]
    pub(crate) error: bool,
    #[serde(default)]
    mentions: Vec<String>,
    #[serde(default)]
    pub(crate) files: BTreeMap<String, String>,
}

const CASES: &str = include_str!("../corpus/cases.jsonl");

pub(crate) fn cases() -> impl Iterator<Item = Case> {
    CASES.lines().map(|line| serde_json::from_str(line).unwrap())
}

#[test]
fn every_case_gives_its_value_or_its_error() {
    for (case, line) in cases().zip(CASES.lines()) {
        let mut files: Vec<_> =
            case.files.iter().map(|(name, text)| (&name[..], &text[..])).collect();
        files.extend([("case.gcl", &case.source[..]), ("case.json", line)]);
        let root = folder(&files);
        match gcl_serde::from_file::<Value>(root.path().join("case.gcl")) {
            Ok(value) => {
                // serde_json would round the integers of more than 64 bits.
                let line: Value = gcl_serde::from_file(root.path().join("case.json")).unwrap();
                assert!(!case.error, "{} should fail", case.name);
                assert_eq!(value.to_string(), line["expect"].to_string(), "{}", case.name);
            }
            Err(error) => {
                let report = error.report().to_string();
                assert!(case.error, "{}: {report}", case.name);
                assert!(
                    case.mentions.iter().all(|word| report.contains(word)),
                    "{}: {report}",
                    case.name
                );
            }
        }
    }
}

#[test]
fn the_game_of_life_moves_a_glider_and_flips_a_blinker() {
    let boards: BTreeMap<String, Vec<String>> =
        gcl_serde::from_file("tests/corpus/life/life.gcl").unwrap();
    let blinker: Vec<&str> = boards["first"][4..7].iter().map(|row| &row[8..11]).collect();
    assert_eq!(blinker, [".#.", ".#.", ".#."]);
    let fourth = [
        "............",
        "..#.........",
        "...#........",
        ".###........",
        "............",
        "........###.",
        "............",
        "............",
    ];
    assert_eq!(boards["fourth"], fourth);
}

#[test]
fn the_service_example_has_two_variants() {
    let load =
        |name| gcl_serde::from_file::<Value>(format!("examples/service/{name}.gcl")).unwrap();
    let (development, production) = (load("development"), load("production"));
    assert_eq!(development["database"]["url"].as_str(), Some("postgres://localhost:5432/shop"));
    assert_eq!(development["services"]["api"]["log_level"].as_str(), Some("debug"));
    assert_eq!(production["services"]["web"]["replicas"].as_i64(), Some(6));
    assert_eq!(
        production["services"]["api"]["image"].as_str(),
        Some("registry.example.com/api:1.4.2")
    );
}
