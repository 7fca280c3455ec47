//! `Display` and `Debug` hold no string value and no variable's text, whoever wrote the message.

use std::collections::BTreeMap;

use gcl_serde::{Error, MemoryLoader, Options, Value};
use serde::de::{Error as _, Unexpected};
use serde::{Deserialize, Deserializer};

use crate::support::Random;

/// Quotes its input, as `url::Url` does.
#[derive(Debug, Deserialize)]
#[serde(try_from = "String")]
struct Url;

impl TryFrom<String> for Url {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        Err(format!("invalid port number: {text:?}"))
    }
}

/// Quotes a part of its input, as what it expected.
fn login<'de, D: Deserializer<'de>>(deserializer: D) -> Result<(), D::Error> {
    let text = String::deserialize(deserializer)?;
    let part = text.split([':', '@']).max_by_key(|it| it.len()).unwrap().to_uppercase();
    Err(D::Error::invalid_value(Unexpected::Other(&part), &format!("not {part}").as_str()))
}

#[derive(Debug, Deserialize)]
enum Level {
    Info,
}

#[derive(Debug, Deserialize)]
#[expect(dead_code)]
struct Inner {
    copied_url: Option<Url>,
    copied_level: Option<Level>,
    copied_port: Option<u8>,
}

#[derive(Debug, Deserialize)]
#[expect(dead_code)]
struct App {
    url: Option<Url>,
    #[serde(default, deserialize_with = "login")]
    login: (),
    level: Option<Level>,
    port: Option<u8>,
    ports: Option<Vec<u8>>,
    any: Option<Value>,
    #[serde(flatten)]
    inner: Inner,
}

fn lines(error: &Error) -> String {
    format!("{error} {error:?}").to_lowercase()
}

#[test]
fn a_visitors_quotation_is_hidden_and_its_reason_kept() {
    let error = gcl_serde::from_str::<App>("url = 'postgres://u:hunter2@h:x/db'").unwrap_err();
    assert_eq!(error.to_string(), "1:7: url: invalid port number: <hidden>");
    assert!(error.report().to_string().contains("invalid port number: \"postgres://"));
}

#[test]
fn only_a_short_name_stays_as_an_unknown_variant() {
    let line = |text: &str| {
        gcl_serde::from_str::<App>(&format!("level = '{text}'")).unwrap_err().to_string()
    };
    assert_eq!(line("Inof"), "1:9: level: unknown variant `Inof`, expected `Info`");
    for text in ["{\"a\": \"hunter2\"}", "https://u:hunter2@h", "12345678", &"a".repeat(40)] {
        assert_eq!(line(text), "1:9: level: unknown variant <hidden>, expected `Info`");
    }
}

#[test]
fn a_message_of_the_file_keeps_its_own_words() {
    let source = "pw : private = 'hunter2'; n : private = 9; a = error (fmt 'Bad: {pw}, at {n}')";
    let error = gcl_serde::from_str::<Value>(source).unwrap_err();
    assert_eq!(error.to_string(), "1:48: a: Bad: <hidden>, at 9");
}

#[test]
fn an_included_password_is_not_a_name_to_log() {
    for text in ["hunter2\n", "hunter2 x", "a = hunter2", "hunter2-x = 1 / 0", "7654321"] {
        let options = Options::new().loader(MemoryLoader::new().file("pw.txt", text));
        let error =
            options.from_str::<BTreeMap<String, BTreeMap<String, u8>>>("a = include 'pw.txt'");
        let lines = lines(&error.unwrap_err());
        assert!(lines.starts_with("pw.txt:1:"), "{lines}");
        assert!(!lines.contains("hunter2") && !lines.contains("7654321"), "{lines}");
    }
}

#[test]
fn a_variable_is_in_no_report_either() {
    for (source, text) in [("port : uint8", "7654321"), ("", "7654321"), ("", "0007654321")] {
        let options = Options::new().env_vars("APP", [("APP_PORT", text)]);
        let error = options.from_str::<App>(source).unwrap_err();
        assert!(error.to_string().ends_with("found a number"), "{error}");
        assert!(!error.report().to_string().contains("7654321"));
    }
    let options = Options::new().env_vars("APP", [("APP_URL", "pg://u:hunter2@h:x")]);
    assert!(!options.from_str::<App>("").unwrap_err().report().to_string().contains("hunter2"));
}

const MARKERS: [&str; 2] = ["zq7marker", "918273645"];

fn secret(random: &mut Random) -> String {
    let forms = [
        "zq7marker zq7marker",
        "pg://u:zq7marker@h:x/db",
        r#"{"a": "zq7marker"}"#,
        r#"["zq7marker", 918273645]"#,
        "918273645",
        "-918273645.5",
        "a {zq7marker.x} b",
        "{t.zq7marker:zq7marker}",
        "zq7marker,918273645",
        "\"é\tzq7marker\"",
        "../zq7marker/x",
    ];
    random.pick(&forms).into()
}

fn expression(random: &mut Random, depth: usize) -> String {
    if depth == 0 {
        return random.pick(&["s", "s", "v", "v", "t", "l", "t.k", "l(0)", "1", "null"]).into();
    }
    let forms = [
        "A",
        "A",
        "A B",
        "A + B",
        "A * B",
        "A / B",
        "A < B",
        "A in B",
        "-A",
        "[A, B]",
        "A.k",
        "{ k = A }",
        "fmt A",
        "fmt(A, B)",
        "int A",
        "float A",
        "bool A",
        "error A",
        "include A",
        "getenv A",
        "host A",
        "host [A, B]",
        "range A",
        "sqrt A",
        "l A",
        "t A",
        "split(A, B)",
        "join [A, B]",
        "upper A",
        "min(A, B)",
        "[x for x in A]",
        "{ k : A = B }.k",
        "{ k : A | s = B }.k",
        "{ k : [uint8] = A }.k",
        "error (fmt 'no: {s} {v}')",
    ];
    let form = random.pick(&forms);
    let [a, b] = [(); 2].map(|()| format!("({})", expression(random, depth - 1)));
    form.replace('A', "\0").replace('B', &b).replace('\0', &a)
}

#[test]
fn no_marker_in_any_string_or_variable_reaches_the_line() {
    let fields = [
        "url",
        "login",
        "level",
        "port",
        "ports",
        "any",
        "copied_url",
        "copied_level",
        "copied_port",
    ];
    let mut random = Random(9);
    let mut failures = 0;
    for _ in 0..4_000 {
        let [s, k, element] = [(); 3].map(|()| Value::from(secret(&mut random)));
        let (field, depth) = (random.pick(&fields), random.below(2));
        let source = format!(
            "v : private; s : private = {s}; t : private = {{ k = {k} }}; l : private = [{element}];
             {field} = {}",
            expression(&mut random, depth)
        );
        let mut variables = vec![("APP_V".to_owned(), secret(&mut random))];
        if random.below(4) == 0 {
            variables.push((format!("APP_{}", random.pick(&fields)), secret(&mut random)));
        }
        let options = Options::new()
            .loader(MemoryLoader::new())
            .allow_getenv(true)
            .function("host", |arguments| Err(format!("cannot use {arguments:?}")))
            .env_vars("APP", variables.clone());
        if let Err(error) = options.from_str::<App>(&source) {
            failures += 1;
            let lines = lines(&error);
            let leaks = MARKERS.iter().any(|marker| lines.contains(marker));
            assert!(!leaks, "{source}\n{variables:?}\n{error}");
        }
    }
    assert!(failures > 2_500, "{failures}");
}
