//! How a variable finds its key, and which type its text takes.

use std::collections::BTreeMap;
use std::fmt::Debug;

use gcl_serde::{Error, MemoryLoader, Options, Value};
use serde::Deserialize;
use serde::de::DeserializeOwned;

fn with(variables: &[(&str, &str)]) -> Options {
    Options::new()
        .env_vars("APP", variables.iter().map(|(name, text)| (format!("APP_{name}"), text)))
}

#[track_caller]
fn read<T: DeserializeOwned>(source: &str, variables: &[(&str, &str)]) -> T {
    with(variables).from_str(source).unwrap_or_else(|it| panic!("{}", it.report()))
}

#[track_caller]
fn data(source: &str, variables: &[(&str, &str)]) -> String {
    read::<Value>(source, variables).to_string()
}

#[track_caller]
fn refusal<T: DeserializeOwned + Debug>(source: &str, variables: &[(&str, &str)]) -> Error {
    with(variables).from_str::<T>(source).unwrap_err()
}

#[test]
fn a_variable_is_one_value_to_every_operator_and_function() {
    for (text, expression, expected) in [
        ("1", "v == true", "{ v = true; a = true }"),
        ("yes", "v != true", "{ v = true; a = false }"),
        ("off", "[v] == [false]", "{ v = false; a = true }"),
        ("0", "v in [false]", "{ v = false; a = true }"),
        ("no", "if v then 1 else 2", "{ v = false; a = 2 }"),
        ("0.00", "not v", "{ v = 0.0; a = true }"),
        ("007", "v + 1", "{ v = 7; a = 8 }"),
        ("007", "max(v, 3)", "{ v = 7; a = 7 }"),
        ("7", "len v", "{ v = '7'; a = 1 }"),
        ("7", "v == 'auto' or v > 3", "{ v = 7; a = true }"),
        ("7", "fmt '{v:>3}' ", "{ v = 7; a = '  7' }"),
        ("7", "['n' + v, v + 1]", "{ v = 7; a = ['n7', 8] }"),
    ] {
        let source = format!("v; a = {expression}");
        assert_eq!(data(&source, &[("V", text)]), expected, "{expression}");
    }
}

#[test]
fn a_variable_that_is_used_as_two_types_is_an_error() {
    for source in
        ["v; a = v == true; b = v + 1", "v; a = v == '1'; b = v == 1", "v; a = len v; b = -v"]
    {
        let error = refusal::<Value>(source, &[("V", "1")]);
        assert!(
            error.to_string().starts_with("environment variable APP_V: it is used both as"),
            "{error}"
        );
    }
}

#[test]
fn a_host_function_gets_the_value_and_not_its_text() {
    let options = with(&[("V", "4")]).function("same", |arguments| Ok(arguments[0].clone()));
    assert_eq!(options.from_str::<Value>("v; a = same v").unwrap().to_string(), "{ v = 4; a = 4 }");
}

#[test]
fn keys_match_loosely_and_an_exact_match_wins() {
    let set = [("MAX_SIZE", "9")];
    assert_eq!(data("maxSize = 1", &set), "{ maxSize = 9 }");
    assert_eq!(data("maxSize = 1; max_size = 2", &set), "{ maxSize = 1; max_size = 9 }");
    assert_eq!(
        data("t : { MaxSize : int } = {}", &[("T__MAX_SIZE", "9")]),
        "{ t = { MaxSize = 9 } }"
    );
    let error = refusal::<Value>("maxSize = 1; max-size = 2", &set);
    assert!(error.to_string().ends_with("could mean the key `maxSize` or `max-size`"), "{error}");
    assert_eq!(data("", &[("A_B", "1"), ("AB", "2")]), "{ ab = 2; a_b = 1 }");
}

#[test]
fn fields_match_as_keys_do() {
    #[derive(Debug, Deserialize)]
    struct Aliased {
        #[serde(rename = "maxSize", alias = "max-size")]
        size: u8,
    }
    #[derive(Debug, Deserialize)]
    #[expect(dead_code)]
    struct Two {
        #[serde(rename = "maxSize")]
        a: Option<u8>,
        #[serde(rename = "max-size")]
        b: Option<u8>,
    }
    assert_eq!(read::<Aliased>("", &[("MAX_SIZE", "9")]).size, 9);
    let error = refusal::<Two>("", &[("MAX_SIZE", "9")]);
    assert!(error.to_string().contains("could mean the field"), "{error}");
}

#[test]
fn a_gap_in_numbered_variables_is_named() {
    type Lists = BTreeMap<String, Vec<String>>;
    assert_eq!(read::<Lists>("", &[("A__1", "y"), ("A__0", "x")])["a"], ["x", "y"]);
    for (names, missing) in [(["A__0", "A__2"], 1), (["A__2", "A__1"], 0)] {
        let report = refusal::<Lists>("", &names.map(|name| (name, "x"))).report().to_string();
        assert!(report.contains(&format!("help: nothing sets element {missing};")), "{report}");
    }
    let error = refusal::<BTreeMap<String, [u8; 3]>>("", &[("A__0", "1"), ("A__2", "1")]);
    assert!(error.report().to_string().contains("nothing sets element 1"), "{}", error.report());
    let report = refusal::<Lists>("", &[("A__1", "x"), ("A__B", "y")]).report().to_string();
    assert!(!report.contains("nothing sets"), "{report}");
}

#[derive(Debug, PartialEq, Deserialize)]
enum Store {
    Memory,
    Disk { path: String },
    S3 { bucket: String },
}

#[test]
fn fields_match_beside_and_under_flatten() {
    #[derive(Debug, PartialEq, Deserialize)]
    #[serde(rename_all = "camelCase")]
    struct Inner {
        pin_code: String,
        is_on: bool,
        ports: Vec<u16>,
        store: Store,
    }
    #[derive(Debug, PartialEq, Deserialize)]
    #[serde(rename_all = "kebab-case")]
    struct Outer {
        max_size: Option<u8>,
        #[serde(flatten)]
        inner: Inner,
        #[serde(flatten)]
        rest: BTreeMap<String, u8>,
    }
    let variables = [
        ("MAX_SIZE", "5"),
        ("PIN_CODE", "1234"),
        ("IS_ON", "yes"),
        ("PORTS", "[1, 2]"),
        ("STORE", "memory"),
        ("OTHER_KEY", "3"),
    ];
    let inner =
        Inner { pin_code: "1234".into(), is_on: true, ports: vec![1, 2], store: Store::Memory };
    let rest = BTreeMap::from([("other_key".into(), 3)]);
    assert_eq!(read::<Outer>("", &variables), Outer { max_size: Some(5), inner, rest });
}

#[test]
fn a_document_finds_what_only_a_variable_has() {
    let variables = [("MAX_SIZE", "5"), ("DB", r#"{"port": 1}"#), ("TAGS", "a,b")];
    let document = with(&variables).open_str("").unwrap();
    assert_eq!(document.get::<Option<u8>>("max-size").unwrap(), Some(5));
    assert_eq!(document.get::<u8>("db.port").unwrap(), 1);
    assert_eq!(document.get::<String>("tags[1]").unwrap(), "b");
}

#[test]
fn a_later_layer_replaces_a_variable_however_it_is_spelt() {
    #[derive(Debug, Deserialize)]
    #[serde(rename_all = "kebab-case")]
    struct Pool {
        max_size: u8,
    }
    let overlay = |text| MemoryLoader::new().file("o.gcl", text);
    let options = with(&[("MAX_SIZE", "5")]);
    assert_eq!(options.clone().set("max-size", 7).from_str::<Pool>("").unwrap().max_size, 7);
    let options = options.loader(overlay("max-size = base.max-size + 3")).overlay("o.gcl");
    assert_eq!(options.from_str::<Value>("").unwrap().to_string(), "{ max-size = 8 }");

    let options =
        with(&[("POOL__MAX_SIZE", "5")]).loader(overlay("pool = base.pool { max-size = 7 }"));
    let pools: BTreeMap<String, Pool> = options.overlay("o.gcl").from_str("").unwrap();
    assert_eq!(pools["pool"].max_size, 7);
}

#[test]
fn the_latest_variant_wins() {
    #[derive(Debug, Deserialize)]
    struct App {
        v: Store,
    }
    #[derive(Debug, Deserialize)]
    struct Flat {
        #[serde(flatten)]
        app: App,
    }
    const DISK: &str = "v = { Disk = { path = 'p' } }";
    let s3 = || Store::S3 { bucket: "b".into() };
    let files = MemoryLoader::new().file("o.gcl", "v = { S3 = { bucket = 'b' } }");
    let overlaid = Options::new().loader(files).overlay("o.gcl");
    for (options, source, expected) in [
        (overlaid, DISK, s3()),
        (with(&[("V__S3__BUCKET", "b")]), "v = 'Memory'", s3()),
        (with(&[("V__S3__BUCKET", "b")]), DISK, s3()),
        (with(&[("V", "Memory")]), DISK, Store::Memory),
        (with(&[("V", "MEMORY")]), "v = 'Disk'", Store::Memory),
        (with(&[("V__DISK__PATH", "q")]), DISK, Store::Disk { path: "q".into() }),
    ] {
        assert_eq!(options.from_str::<App>(source).unwrap().v, expected);
        assert_eq!(options.from_str::<Flat>(source).unwrap().app.v, expected);
    }
    assert_eq!(read::<App>("v = 'Memory'", &[("V", r#"{"S3": {"bucket": "b"}}"#)]).v, s3());
    let error = refusal::<App>("", &[("V__S3__BUCKET", "b"), ("V__DISK__PATH", "p")]);
    assert!(error.to_string().contains("expected one key that names a variant"), "{error}");
    let error = refusal::<Value>(DISK, &[("V", "Memory")]);
    assert!(
        error.to_string().contains("expected a tuple, like the value that it replaces"),
        "{error}"
    );
}

#[test]
fn lists_and_tuples_that_no_file_declares() {
    #[derive(Debug, PartialEq, Deserialize)]
    struct App {
        ports: Vec<u16>,
        names: Vec<String>,
        none: Vec<u8>,
        limits: BTreeMap<String, u8>,
        peers: Vec<BTreeMap<String, u8>>,
    }
    let variables = [
        ("PORTS", "[80, 443]"),
        ("NAMES", "a, 007"),
        ("NONE", ""),
        ("LIMITS", r#"{"cpu": 1}"#),
        ("LIMITS__RAM", "2"),
        ("PEERS__0__ID", "4"),
    ];
    let app: App = read("", &variables);
    assert_eq!(
        (app.ports, app.names, app.none),
        (vec![80, 443], vec!["a".into(), "007".into()], vec![])
    );
    assert_eq!(app.limits, BTreeMap::from([("cpu".into(), 1), ("ram".into(), 2)]));
    assert_eq!(app.peers, [BTreeMap::from([("id".into(), 4)])]);
}

#[test]
fn a_list_of_scalars_takes_commas() {
    assert_eq!(data("l = ['a']", &[("L", "1,b")]), "{ l = ['1', 'b'] }");
    assert_eq!(data("l : [int]", &[("L", "1, 2")]), "{ l = [1, 2] }");
    assert!(refusal::<Value>("l = [1]", &[("L", "1,b")]).to_string().contains("expected an int"));
    assert!(
        refusal::<Value>("l = [{ a = 1 }]", &[("L", "a,b")])
            .to_string()
            .contains("expected a list")
    );
    assert!(
        refusal::<Value>("l = ['a']", &[("L", r#"["a","b""#)]).to_string().contains("never closed")
    );
}

#[test]
fn a_list_is_indexed_and_never_becomes_a_tuple() {
    let many: Vec<_> =
        (1..12).map(|index| (format!("APP_L__{index}"), index.to_string())).collect();
    let list: BTreeMap<String, Vec<u8>> =
        Options::new().env_vars("APP", many).from_str("l = [0]").unwrap();
    assert_eq!(list["l"], Vec::from_iter(0..12));
    let error = refusal::<Value>("servers = [{ port = 0 }]", &[("SERVERS__PORT", "1")]);
    assert!(error.to_string().ends_with("servers: cannot set the key `port` of a list"), "{error}");
    assert!(refusal::<Value>("l = [0]", &[("L__2", "1")]).to_string().contains("out of range"));
}
