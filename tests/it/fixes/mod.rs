//! Fixes are tried before they are shown, and a trial does nothing that the caller can notice.

#[cfg(feature = "cli")]
mod check;
#[cfg(feature = "cli")]
mod damage;

use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use gcl_serde::{Error, Limits, Loader, MemoryLoader, Options, Value};
use serde::{Deserialize, Deserializer};

use crate::support::fail;

/// The lines that the report's differences add.
fn added(error: &Error) -> Vec<String> {
    let report = error.report().to_string();
    let added = report.lines().filter_map(|line| {
        line.trim_start().trim_start_matches(|it: char| it.is_ascii_digit()).strip_prefix(" + ")
    });
    added.map(Into::into).collect()
}

#[test]
fn the_report_shows_the_best_fix_as_a_difference() {
    let report = fail("xs = [1];\nn = len xs + 1;").report().to_string();
    let end = "= help: group it with parentheses\n  |\n2 - n = len xs + 1;\n2 + n = (len xs) + 1;";
    assert!(report.ends_with(end), "{report}");
}

#[test]
fn a_document_and_a_denied_warning_have_fixes_too() {
    let document = Options::new().open_str("port = 1;\na = prot;").unwrap();
    assert_eq!(added(&document.get::<u8>("a").unwrap_err()), ["a = port;"]);
    assert_eq!(added(&document.check()[0]), ["a = port;"]);
    let denied = Options::new().deny_warnings(true).from_str::<Value>("a = 2026-01-15");
    assert_eq!(added(&denied.unwrap_err()), ["a = '2026-01-15'"]);
}

#[test]
fn one_mistake_is_one_report() {
    for source in ["a = ['a' 'b' 'c']", "domain = 'a'; b = f'db.{domain}'"] {
        let report = fail(source).report().to_string();
        assert_eq!(report.matches("-->").count(), 1, "{report}");
    }
    assert_eq!(fail("port = 1; a = prot; b = pont").all().count(), 2);
}

#[test]
fn a_guess_that_fails_its_trial_is_no_advice() {
    let report = fail("port = 1; a = prot.x + 1").report().to_string();
    assert!(!report.contains("help:") && report.contains("`port` is spelt alike"), "{report}");
}

#[test]
fn a_trial_calls_no_host_function_and_no_deserialize() {
    static READS: AtomicUsize = AtomicUsize::new(0);
    #[derive(Debug)]
    struct Counted;
    impl<'de> Deserialize<'de> for Counted {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            READS.fetch_add(1, Ordering::Relaxed);
            Value::deserialize(deserializer).map(|_| Self)
        }
    }
    let calls = Arc::new(AtomicUsize::new(0));
    let counter = calls.clone();
    let options = Options::new()
        .max_errors(1)
        .function("next", move |_| Ok((counter.fetch_add(1, Ordering::Relaxed) as u64).into()));
    let error = options.from_str::<Counted>("port = next 1;\na = prot + next(2)").unwrap_err();
    assert_eq!(added(&error), ["a = port + next(2)"]);
    assert_eq!((calls.load(Ordering::Relaxed), READS.load(Ordering::Relaxed)), (1, 1));
}

struct CountingLoader(MemoryLoader, Arc<AtomicUsize>);

impl Loader for CountingLoader {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        self.1.fetch_add(1, Ordering::Relaxed);
        self.0.open(path)
    }
}

#[test]
fn a_trial_reads_no_file_again_and_no_secret() {
    let files = MemoryLoader::new()
        .file("app.gcl", "key = read_file 'key.txt'; lib = include 'lib.gcl'")
        .file("lib.gcl", "port = 1;\na = prot;")
        .file("key.txt", "hunter2");
    let opened = Arc::new(AtomicUsize::new(0));
    let options = Options::new().loader(CountingLoader(files, opened.clone()));
    assert_eq!(added(&options.from_file::<Value>("app.gcl").unwrap_err()), ["a = port;"]);
    assert_eq!(opened.load(Ordering::Relaxed), 3);
}

#[test]
fn no_fix_holds_a_secret() {
    let files = MemoryLoader::new().file("key.txt", "hunter2");
    let source = "t : private = { [read_file 'key.txt'] = 1 }; a = t.huntr2";
    let error = Options::new().loader(files).from_str::<Value>(source).unwrap_err();
    assert!(!error.report().to_string().contains("hunter2"), "{}", error.report());
}

#[test]
fn trials_keep_to_their_share_of_the_limits() {
    let source = "port = 1;\na = prot;\nb = sum (range 3000);";
    let with_steps = |steps| {
        Options::new().limits(Limits::new().steps(steps)).from_str::<Value>(source).unwrap_err()
    };
    assert_eq!(added(&with_steps(1_000_000)), ["a = port;"]);
    let untried = with_steps(60_000);
    assert_eq!((added(&untried).len(), untried.all().count()), (0, 1));
    assert!(untried.report().to_string().contains("did you mean `port`?"));
}

#[test]
fn what_a_type_asks_for_is_a_fix_if_it_does_no_harm() {
    #[derive(Debug, Deserialize)]
    #[expect(dead_code)]
    struct Server {
        port: u16,
    }
    let fixed = |source| added(&gcl_serde::from_str::<Server>(source).unwrap_err());
    assert_eq!(fixed("port = '80'"), ["port = 80"]);
    assert_eq!(fixed("prot = 80"), ["port = 80"]);
    for harmful in ["port = '70000'", "prot = 80;\nnext = prot + 1", "port : string = '80'"] {
        assert_eq!(fixed(harmful), [""; 0], "{harmful}");
    }
}
