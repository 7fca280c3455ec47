//! Files as people save them.

use gcl_serde::{ErrorKind, Options, Value};

use crate::support::folder;

const GCL: &str =
    "# café\nname = 'é😀'\ntext = 'a\nb' # note\n`two\nlines` = [\n  1,\n];\nlast = 2\n";
const JSON: &str = "{\n  \"name\": \"é😀\"\n}\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{FEFF}{text}").encode_utf16().flat_map(bytes).collect()
}

fn as_saved(text: &str) -> Vec<Vec<u8>> {
    let crlf = text.replace('\n', "\r\n");
    let texts = [
        format!("\u{FEFF}{text}"),
        text.replace('\n', "\r"),
        text.replace(' ', "\t"),
        text.replace(' ', "\u{A0}"),
        text.trim_end().into(),
        crlf.clone(),
    ];
    texts
        .map(Vec::from)
        .into_iter()
        .chain([utf16(&crlf, u16::to_le_bytes), utf16(text, u16::to_be_bytes)])
        .collect()
}

fn with_legacy_comment(text: &str) -> Vec<u8> {
    [b"# caf\xE9 \x93\n", text.as_bytes()].concat()
}

#[test]
fn every_entry_point_gives_the_same_value() {
    let clean: Value = gcl_serde::from_str(GCL).unwrap();
    for bytes in as_saved(GCL).into_iter().chain([with_legacy_comment(GCL)]) {
        let root = folder(&[("a.gcl", &bytes[..]), ("main.gcl", b"(include 'a.gcl')")]);
        let results = [
            gcl_serde::from_slice(&bytes),
            gcl_serde::from_reader(&bytes[..]),
            gcl_serde::from_file(root.path().join("a.gcl")),
            gcl_serde::from_file(root.path().join("main.gcl")),
            Options::new().overlay(root.path().join("a.gcl")).from_str(""),
            Options::new().open(root.path().join("a.gcl")).and_then(|it| it.get::<Value>("")),
        ];
        results.into_iter().for_each(|result| assert_eq!(result.unwrap(), clean, "{bytes:?}"));
    }
}

#[test]
fn json_includes_too() {
    for bytes in as_saved(JSON) {
        let root = folder(&[("a.json", &bytes)]);
        let name =
            Options::new().include_dir(root.path()).from_str::<String>("(include 'a.json').name");
        assert_eq!(name.unwrap(), "é😀");
    }
}

#[test]
fn lines_and_columns_count_characters() {
    for bytes in as_saved("a = 1;\n\n`é😀` = nope;\n") {
        let error = gcl_serde::from_slice::<Value>(&bytes).unwrap_err();
        assert_eq!(error.location().unwrap().to_string(), "3:8");
        assert!(error.report().to_string().contains("<input>:3:8"), "{}", error.report());
    }
    assert!(
        gcl_serde::from_str::<Value>("\u{FEFF}a = b").unwrap_err().to_string().starts_with("1:5:")
    );
}

#[test]
fn legacy_bytes_outside_a_comment_are_refused() {
    for line in
        [&b"b = 'caf\xE9'"[..], b"caf\xE9 = 1", b"`\xE9` = 1", b"b = ['#', '\xE9']", b"b = \xA01"]
    {
        let error = gcl_serde::from_slice::<Value>(&[b"a = 1;\n", line].concat()).unwrap_err();
        assert_eq!((error.kind(), error.location().unwrap().line()), (ErrorKind::Syntax, 2));
        assert!(error.to_string().contains("save the file as UTF-8"), "{error}");
    }
}

#[test]
fn utf16_without_a_mark_is_one_error() {
    let text: String = (0..200).map(|it| format!("key{it} = {{ host = 'h' }};\n")).collect();
    for bytes_of in [u16::to_le_bytes, u16::to_be_bytes] {
        let bytes: Vec<u8> = text.encode_utf16().flat_map(bytes_of).collect();
        let error = gcl_serde::from_slice::<gcl_serde::Value>(&bytes).unwrap_err();
        assert!(error.message().contains("not UTF-8"), "{error}");
        assert_eq!(error.all().count(), 1);
    }
}
