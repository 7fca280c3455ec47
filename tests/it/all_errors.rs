//! One call finds every error, each once, and the caller's code sees no partial data.

use std::collections::{BTreeMap, BTreeSet};

use gcl_serde::{Error, ErrorKind, Limits, Options, Value};
use serde::{Deserialize, Deserializer};

use crate::support::{Random, fail};

#[derive(Debug, Deserialize)]
#[expect(dead_code)]
struct App {
    name: String,
    #[serde(deserialize_with = "three")]
    ports: Vec<u16>,
    range: Range,
    services: BTreeMap<String, Service>,
    store: Store,
    pair: (u8, String),
}

fn three<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<u16>, D::Error> {
    let ports = Vec::deserialize(deserializer)?;
    assert_eq!(ports, [1, 2, 3]);
    Ok(ports)
}

#[derive(Debug, Deserialize)]
#[serde(try_from = "BTreeMap<String, u8>")]
struct Range;

impl TryFrom<BTreeMap<String, u8>> for Range {
    type Error = String;

    fn try_from(map: BTreeMap<String, u8>) -> Result<Self, String> {
        assert_eq!((map["low"], map["high"]), (1, 9));
        Ok(Self)
    }
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
#[expect(dead_code)]
struct Service {
    port: u16,
    tags: Vec<String>,
    on: Option<bool>,
}

#[derive(Debug, Deserialize)]
#[expect(dead_code)]
enum Store {
    Disk { path: String, size: u32 },
}

/// Each `@path|value@` is a place for a mistake.
const VALID: &str = "
    name = @name|'app'@;
    ports = [@ports[0]|1@, @ports[1]|2@, @ports[2]|3@];
    range = { low = @range.low|1@; high = @range.high|9@ };
    services = {
      a = { port = @services.a.port|1@; tags = [@services.a.tags[0]|'x'@, @services.a.tags[1]|'y'@] };
      b = { on = @services.b.on|true@; port = @services.b.port|2@; tags = @services.b.tags|[]@ };
    };
    store = { Disk = { path = @store.Disk.path|'p'@; size = @store.Disk.size|1@ } };
    pair = [1, @pair[1]|'two'@];";

fn paths(error: &Error) -> Vec<&str> {
    error.all().map(|it| it.path().unwrap_or_default()).collect()
}

#[test]
fn planted_mistakes_are_all_found_and_no_others() {
    let mut random = Random(12);
    for _ in 0..500 {
        let (mut source, mut planted) = (String::new(), BTreeSet::new());
        for part in VALID.split('@') {
            source += match part.split_once('|') {
                Some((path, _)) if random.below(4) == 0 => {
                    planted.insert(path);
                    // A list is evaluated whole, so only a mismatch leaves its other elements.
                    random.pick(if path.ends_with(']') {
                        &["{}"]
                    } else {
                        &["{}", "1 / 0", "nope", "-0.5"]
                    })
                }
                Some((_, value)) => value,
                None => part,
            };
        }
        let Err(error) = gcl_serde::from_str::<App>(&source) else {
            assert!(planted.is_empty());
            continue;
        };
        assert_eq!(BTreeSet::from_iter(paths(&error)), planted, "{source}");
        assert_eq!(error.all().count(), planted.len());
        let first = Options::new().max_errors(1).from_str::<App>(&source).unwrap_err();
        let first_of_all = error.all().next().unwrap().to_string();
        assert_eq!((first.to_string(), first.all().count()), (first_of_all, 1));
    }
}

#[test]
fn one_cause_is_one_error() {
    let source =
        "T : private = { host : required; port : int = 'x'; url = fmt '{host}'; next = port + 1 };
        a = T { host = 'a' }; b = T { host = 'b' }; c = T {}; d = c.url";
    assert_eq!(paths(&fail(source)), ["a.port", "c"]);
}

#[test]
fn a_tuple_that_fails_as_a_whole_is_still_read() {
    let error = fail(
        "a : required; b : required; c = 1 / 0; t = { n = 1; assert n > 1 else 'low'; m = nope }",
    );
    assert_eq!(paths(&error), ["", "", "c", "t", "t.m"]);
}

#[test]
fn syntax_errors_come_together_and_alone() {
    let error = fail("a = 1,\nb = nope;\nc = 2,");
    assert!(error.all().all(|it| it.kind() == ErrorKind::Syntax));
    assert_eq!(
        (paths(&error), error.report().to_string().matches("error: ").count()),
        (vec!["a", "c"], 2)
    );
}

#[test]
fn the_search_has_bounds() {
    let source = format!("[{}]", "'x', ".repeat(100));
    assert_eq!(gcl_serde::from_str::<Vec<u8>>(&source).unwrap_err().all().count(), 20);
    assert_eq!(
        Options::new()
            .max_errors(3)
            .from_str::<Value>(&"a = 1,\n".repeat(9))
            .unwrap_err()
            .all()
            .count(),
        3
    );
    let tight = Options::new().limits(Limits::new().steps(10_000));
    let error = tight.from_str::<Value>("a = 1 / 0; b = len(range 1000000); c = nope").unwrap_err();
    assert_eq!((error.kind(), error.all().count()), (ErrorKind::Eval, 1));
}
