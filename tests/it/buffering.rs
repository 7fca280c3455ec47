//! Errors keep their place where serde reads from a copy.
#![expect(dead_code, reason = "every load fails")]

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::net::IpAddr;

use gcl_serde::Value;
use serde::Deserialize;
use serde::de::DeserializeOwned;

/// The path, and the source text at the location.
#[track_caller]
fn blamed<T: DeserializeOwned + Debug>(source: &str) -> (String, &str) {
    let error = gcl_serde::from_str::<T>(source).unwrap_err();
    (error.path().unwrap_or_default().into(), &source[error.location().unwrap().span()])
}

#[derive(Debug, Deserialize)]
struct Flat<T> {
    #[serde(default)]
    direct: u32,
    #[serde(flatten)]
    rest: T,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Port {
    port: u8,
}

#[derive(Debug, Deserialize)]
#[serde(tag = "type")]
enum Tagged {
    Ports { list: Vec<Port> },
    Level { level: Level },
    Pair { pair: (u8, u8) },
}

#[derive(Debug, Deserialize)]
enum Level {
    Low,
}

#[test]
fn a_field_that_was_read_directly_is_no_suspect() {
    assert_eq!(blamed::<Flat<Port>>("direct = 300; port = 0x12C"), ("port".into(), "0x12C"));
    assert_eq!(
        blamed::<Tagged>("type = 'Level'; level = \"Level\""),
        ("level".into(), "\"Level\"")
    );
}

#[test]
fn the_member_is_found_at_any_depth() {
    let ports = |list| format!("type = 'Ports'; list = [{{ port = 1 }}, {list}]");
    assert_eq!(blamed::<Tagged>(&ports("{ port = true }")), ("list[1].port".into(), "true"));
    assert_eq!(
        blamed::<Flat<Tagged>>(&ports("{ port = 1; prot = 2 }")),
        ("list[1].prot".into(), "prot")
    );
    assert_eq!(blamed::<Tagged>("type = 'Pair'; pair = [1]"), ("pair".into(), "[1]"));
}

#[test]
fn content_before_its_tag() {
    #[derive(Debug, Deserialize)]
    #[serde(tag = "t", content = "c")]
    enum Adjacent {
        One(Port),
    }
    assert_eq!(blamed::<Adjacent>("c = { port = -1 }; t = 'One'"), ("c.port".into(), "-1"));
}

#[test]
fn an_unknown_key_beside_flatten() {
    #[derive(Debug, Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Strict {
        #[serde(flatten)]
        rest: Port,
    }
    assert_eq!(blamed::<Strict>("port = 1; extra = 2"), ("extra".into(), "extra"));
}

#[test]
fn several_suspects_are_listed_at_their_tuple() {
    let error =
        gcl_serde::from_str::<Vec<Flat<BTreeMap<String, u8>>>>("[{ a = 300; b = 1; c = 300 }]")
            .unwrap_err();
    assert_eq!(error.to_string(), "1:2: [0]: expected u8, found 300 (in one of `a`, `c`)");
}

#[test]
fn a_custom_message_stays_at_the_tuple() {
    let error =
        gcl_serde::from_str::<Vec<Flat<BTreeMap<String, IpAddr>>>>("[{ a = '::1'; b = 'x' }]")
            .unwrap_err();
    assert_eq!(error.path(), Some("[0]"));
    assert!(error.to_string().ends_with("(here or in `a`, `b`)"), "{error}");
}

#[test]
fn an_untyped_field_is_not_blamed_for_its_struct() {
    #[derive(Debug, Deserialize)]
    struct Outer {
        extra: Value,
        port: u8,
    }
    let error = gcl_serde::from_str::<Vec<Outer>>("[{ extra = {} }]").unwrap_err();
    assert_eq!(error.to_string(), "1:2: [0]: missing field `port`");
    assert!(!error.report().to_string().contains("does not say"));
}

#[test]
fn a_missing_field_lists_the_tuples_that_lack_it() {
    #[derive(Debug, Deserialize)]
    struct Loose {
        port: u8,
    }
    let source = "a = { port = 1 }; b = { prot = 2 }";
    let error = gcl_serde::from_str::<Flat<BTreeMap<String, Loose>>>(source).unwrap_err();
    assert_eq!(error.to_string(), "1:1: missing field `port` (here or in `b`)");
    assert!(error.report().to_string().contains("did you mean `port`?"));
}

#[test]
fn a_field_given_under_two_names_points_to_the_second() {
    #[derive(Debug, Deserialize)]
    struct Aliased {
        #[serde(alias = "p")]
        port: u8,
    }
    assert_eq!(blamed::<Aliased>("port = 1; p = 2; z = 3"), ("p".into(), "p"));
}
