//! Host values and functions, and warnings of unused keys.

use std::collections::BTreeMap;
use std::sync::mpsc;

use gcl_serde::{ErrorKind, MemoryLoader, Options, Value};
use serde::Deserialize;

use crate::support::in_process;

#[test]
fn a_binding_is_seen_by_every_file_and_hidden_by_a_key() {
    let options = Options::new()
        .bind("machine", BTreeMap::from([("cores", 8)]))
        .bind("len", 1)
        .loader(MemoryLoader::new().file("a.gcl", "n = machine.cores"));
    let source =
        "[(include 'a.gcl').n, (machine { cores = 2 }).cores, len, { len = 5; n = len }.n]";
    assert_eq!(options.from_str::<Vec<u8>>(source).unwrap(), [8, 2, 1, 5]);
}

#[test]
fn a_setter_that_fails_shows_at_load() {
    let error = Options::new().bind("big", u128::MAX).from_str::<Value>("").unwrap_err();
    assert!(
        error.to_string().starts_with("Options::bind(\"big\"): an integer is too large"),
        "{error}"
    );
    let error = Options::new().set("a..b", 1).from_str::<Value>("").unwrap_err();
    assert_eq!(error.to_string(), "Options::set(\"a..b\"): `a..b` is not a key path");
}

#[test]
fn a_function_gets_exported_data_and_fails_at_its_call() {
    let options = Options::new()
        .function("show", |arguments| Ok(Value::List(arguments.to_vec()).to_string().into()))
        .function("refuse", |_| Err("not today".into()));
    let shown = options.from_str::<String>("(show(1, { a = 2; b : private = 3 }))").unwrap();
    assert_eq!(shown, "[1, { a = 2 }]");
    let error = options.from_str::<Value>("a = 1;\nb = refuse a").unwrap_err();
    assert_eq!(
        (error.kind(), error.to_string().as_str()),
        (ErrorKind::Eval, "2:5: b: `refuse` failed: not today")
    );
}

#[test]
fn a_key_is_evaluated_once() {
    let (sender, calls) = mpsc::channel();
    let options = Options::new().function("tick", move |_| Ok(sender.send(()).is_ok().into()));
    options.from_str::<Value>("a = tick(); b = [a, a]; unread : private = tick()").unwrap();
    assert_eq!(calls.try_iter().count(), 1);
}

#[test]
fn a_failing_schema_is_evaluated_once() {
    let (sender, calls) = mpsc::channel();
    let options = Options::new().function("lookup", move |_| Err(format!("{:?}", sender.send(()))));
    let error = options.from_str::<Value>("t = { a : int = 1; b : lookup() = 2 }").unwrap_err();
    assert_eq!((error.path(), calls.try_iter().count()), (Some("t.b"), 1));
}

#[test]
fn getenv_is_allowed_on_request() {
    in_process(
        |it| it.env("COLOUR", "red").env_remove("SHAPE"),
        || {
            let source = "[getenv 'COLOUR', getenv('SHAPE', 'round')]";
            assert_eq!(
                Options::new().allow_getenv(true).from_str::<Vec<String>>(source).unwrap(),
                ["red", "round"]
            );
            assert!(Options::new().from_str::<Value>(source).is_err());
        },
    );
}

#[test]
fn capitalized_tuples_can_be_skipped() {
    let options = Options::new().skip_capitalized(true);
    let value: Value =
        options.from_str("Server = { name; }; MAX = 3; web = Server { name = 'a' }").unwrap();
    assert_eq!(value.to_string(), "{ MAX = 3; web = { name = 'a' } }");
    assert_eq!(
        options.from_str::<Result<BTreeMap<String, u8>, ()>>("Ok = {}").unwrap(),
        Ok(BTreeMap::new())
    );
}

#[test]
fn options_cross_threads_and_show_no_values() {
    fn portable<T: Clone + Send + Sync + 'static>(value: T) -> T {
        value
    }
    let options = portable(Options::new().bind("token", "hunter2").set("password", "hunter2"));
    assert!(!format!("{options:?}").contains("hunter2"));
}

fn unused(options: Options, source: &str) -> Vec<String> {
    #[derive(Deserialize)]
    #[expect(dead_code)]
    struct Server {
        port: Option<u16>,
        #[serde(default)]
        peers: Vec<Server>,
    }
    let (sender, warnings) = mpsc::channel();
    options
        .on_unused(move |key| sender.send(key.to_string()).unwrap())
        .from_str::<Server>(source)
        .unwrap();
    warnings.try_iter().collect()
}

#[test]
fn a_misspelt_key_is_reported() {
    assert_eq!(
        unused(Options::new().set("colour", 1), "peers = [{ prot = 80 }];\nextra = { a = 1 / 0 };"),
        [
            "1:12: unused key `peers[0].prot`; did you mean `port`?",
            "2:1: unused key `extra`",
            "Options::set(\"colour\"): unused key `colour`",
        ]
    );
}

#[test]
fn keys_that_expressions_use_are_not_reported() {
    for source in [
        "Peer = { offset = 0; port = 80 + offset }; peers = [Peer { offset = 1 }]",
        "spare = 81; port = if true then 80 else spare",
        "peers = [{ spare = 81 }]; port = if true then 80 else peers(0).spare",
        "spare = 81; port = 80 or int(fmt '{spare}')",
        "spare = 81; peers = if true then [] else [{ inherit spare }]",
        "Port = uint16; port : Port = 80; helper : private = 1",
    ] {
        assert_eq!(unused(Options::new(), source), [""; 0], "{source}");
    }
}

#[test]
fn a_use_of_one_key_does_not_excuse_its_namesake() {
    let source = "other = { prot = 1 }; port = other.prot; peers = [{ prot = 2 }]";
    assert_eq!(
        unused(Options::new(), source),
        ["1:53: unused key `peers[0].prot`; did you mean `port`?"]
    );
}

#[test]
fn skipping_templates_evaluates_no_key_that_is_not_named() {
    #[derive(serde::Deserialize)]
    struct App {
        port: u8,
    }
    let calls = std::sync::Arc::new(std::sync::atomic::AtomicUsize::new(0));
    let counter = calls.clone();
    let options = Options::new().skip_capitalized(true).function("costly", move |_| {
        counter.fetch_add(1, std::sync::atomic::Ordering::Relaxed);
        Ok(Value::Null)
    });
    let source =
        "port = 1; Web = { a = 1 }; Api = Web { b = costly 1 }; Cost = costly 1; URL = 'u'";
    assert_eq!(options.from_str::<App>(source).unwrap().port, 1);
    assert_eq!(options.open_str(source).unwrap().keys("").unwrap(), ["port", "Cost", "URL"]);
    assert_eq!(calls.load(std::sync::atomic::Ordering::Relaxed), 0);
}
