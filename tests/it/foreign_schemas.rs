//! `gcl check --schema` and `gcl init` on schemas that `schemars` would not write.

use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

use crate::support::folder;

fn gcl(arguments: &[&str], folder: &Path) -> String {
    let mut command = Command::new(env!("CARGO_BIN_EXE_gcl"));
    let output = command.args(arguments).current_dir(folder).output().unwrap();
    String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
}

/// Each problem as `path: message`, joined by ` | `. A warning starts with its name.
fn problems_in(files: &[(&str, String)], flags: &[&str]) -> String {
    let root = folder(files);
    let arguments = [&["check", "--format", "json", "--schema", "s.json", "a.gcl"], flags].concat();
    let output = gcl(&arguments, root.path());
    let found: Vec<Value> = serde_json::from_str(&output).expect(&output);
    let mut lines = Vec::new();
    for problem in found {
        let text = |key: &str| problem[key].as_str().unwrap_or_default().to_owned();
        let name = if text("severity") == "warning" { text("kind") + " " } else { String::new() };
        lines.push(format!("{name}{}: {}", text("path"), text("message")));
    }
    lines.join(" | ")
}

fn problems(schema: &Value, source: &str) -> String {
    problems_in(&[("s.json", schema.to_string()), ("a.gcl", source.into())], &[])
}

/// Each schema is that of the key `a`.
#[track_caller]
fn assert_cases(cases: &[(Value, &str, &str)]) {
    let mut wrong = Vec::new();
    for (schema, value, expected) in cases {
        let found = problems(&json!({ "properties": { "a": schema } }), &format!("a = {value}"));
        if found != *expected {
            wrong.push(format!("{schema} on {value}: {found}"));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn keywords_are_checked_exactly() {
    let ones = json!({ "contains": { "const": 1 }, "minContains": 2, "maxContains": 3 });
    let rest =
        json!({ "allOf": [{ "prefixItems": [{}] }], "unevaluatedItems": { "type": "string" } });
    assert_cases(&[
        (ones.clone(), "[1, 2, 1.0]", ""),
        (ones.clone(), "[1, 2]", "a: expected at least 2 of the elements to be 1, found 1"),
        (ones, "[1, 1, 1, 1]", "a: expected at most 3 of the elements to be 1, found 4"),
        (rest.clone(), "[1, 'x']", ""),
        (rest, "[1, 2]", "a[1]: expected a string, found 2"),
        (json!({ "enum": [] }), "1", "a: the schema allows no value here"),
        (json!({ "enum": [1, 2], "const": 2 }), "1", "a: expected 2, found 1"),
        (json!({ "const": { "x": [1.0], "y": 2 } }), "{ y = 2; x = [1] }", ""),
        (json!({ "uniqueItems": true }), "[1, 1.0]", "a[1]: this element comes twice"),
        (json!({ "multipleOf": 0.01 }), "1234567890.12", ""),
        (json!({ "multipleOf": 0.01 }), "1e-12", "a: expected a multiple of 0.01, found 1e-12"),
        (json!({ "multipleOf": 0.5 }), "1e308", ""),
        (
            json!({ "multipleOf": 2 }),
            "9007199254740993",
            "a: expected a multiple of 2, found 9007199254740993",
        ),
        (
            json!({ "minimum": 1, "exclusiveMinimum": true }),
            "1",
            "a: expected more than 1, found 1",
        ),
        (json!({ "maxLength": 1.0 }), "'ab'", "a: expected a string whose length is at most 1"),
    ]);
}

#[test]
fn patterns_follow_ecma_262() {
    assert_cases(&[
        (json!({ "pattern": r"^(?!x)[\w-.]+\p{L}$" }), "'a-b.é'", ""),
        (json!({ "pattern": "^(?!x)" }), "'x'", "a: expected a string that matches `^(?!x)`"),
        (json!({ "pattern": r"^\d$" }), "'٣'", r"a: expected a string that matches `^\d$`"),
        (json!({ "pattern": r"^${\<[[.-\d]{2}\_}]$|^\${{a}}$" }), "r'${{a}}'", ""),
        (json!({ "pattern": r"^{\<[[.-\d]{2}\_}]$" }), "r'{<[-_}]'", ""),
        (json!({ "x-editor": { "pattern": "(" } }), "'a'", ""),
        (
            json!({ "pattern": r"^(a|aa)*\1(?=b)" }),
            "'a' * 60",
            r"a: the pattern `^(a|aa)*\1(?=b)` takes too long on this",
        ),
    ]);
}

#[test]
fn what_cannot_be_told_is_said_where_it_matters() {
    let unusable = "unchecked-schema a: this is not fully checked: the pattern `(` cannot be used";
    let dangling = "a: cannot check this: the schema's `other.json` leads nowhere";
    let link = json!({ "oneOf": [{ "format": "uri" }, { "const": "none" }] });
    assert_cases(&[
        (json!({ "pattern": "(" }), "'x'", unusable),
        (json!({ "pattern": "(" }), "1", ""),
        (json!({ "not": { "pattern": "(" } }), "'x'", unusable),
        (json!({ "if": { "pattern": "(" }, "then": false }), "'x'", unusable),
        (
            json!({ "patternProperties": { "(": false }, "additionalProperties": false }),
            "{ b = 1 }",
            unusable,
        ),
        (
            json!({ "minimum": "1" }),
            "0",
            "unchecked-schema a: this is not fully checked: \
             the schema's `#/properties/a/minimum` has no form that is known",
        ),
        (json!({ "$ref": "other.json" }), "1", dangling),
        (json!({ "not": { "$ref": "other.json" } }), "1", dangling),
        (json!({ "items": { "$ref": "other.json" } }), "[]", ""),
        (json!({ "anyOf": [{ "$ref": "other.json" }, { "type": "integer" }] }), "1", ""),
        (json!({ "anyOf": [{ "$ref": "other.json" }, { "type": "integer" }] }), "'x'", dangling),
        (link.clone(), "'none'", ""),
        (link, "'https://example.com'", ""),
        (json!({ "not": { "format": "email" } }), "'x'", ""),
    ]);
}

#[test]
fn a_missing_tag_is_reported_with_its_values() {
    let form = |tag: &str, key: &str| json!({ "required": ["kind", key], "properties": { "kind": { "const": tag }, key: {} } });
    let schema = json!({ "oneOf": [form("file", "path"), form("web", "url")] }).to_string();
    let root = folder(&[("s.json", &schema[..]), ("a.gcl", "url = 1")]);
    let report = gcl(&["check", "--schema", "s.json", "a.gcl"], root.path());
    assert!(report.contains("missing field `kind`"), "{report}");
    assert!(report.contains("it is 'file' or 'web'") && !report.contains("unused"), "{report}");
}

#[test]
fn a_refusal_names_the_keys() {
    let either = json!({ "oneOf": [{ "required": ["image"] }, { "required": ["build"] }] });
    let secret = "'https://example.com/x'";
    assert_cases(&[
        (
            either.clone(),
            "{ image = 1; build = 2 }",
            "a.build: the keys `image` and `build` exclude each other",
        ),
        (either, "{}", "a: missing field `image` or `build`"),
        (
            json!({ "oneOf": [
                { "required": ["later"], "properties": { "later": { "contains": { "const": "x" } } } },
                { "required": ["x"] },
            ] }),
            "{ later = ['x']; x = 1 }",
            "a.x: the keys `later` and `x` do not go together with this value of `later`",
        ),
        (
            json!({
                "anyOf": [{ "properties": { "x": { "type": "string" } } }, { "properties": { "y": {} } }],
                "unevaluatedProperties": false,
            }),
            "{ x = 1; z = 2 }",
            "a.x: expected a string, found 1 | a.z: unknown field `z`",
        ),
        (
            json!({ "not": { "required": ["x"] } }),
            "{ x = 1 }",
            "a.x: the key `x` is not allowed here",
        ),
        (
            json!({ "not": { "anyOf": [{ "required": ["w"] }, { "required": ["x", "y"] }] } }),
            "{ x = 1; y = 2 }",
            "a.y: the keys `x` and `y` exclude each other",
        ),
        (json!({ "not": { "const": "root" } }), "'root'", "a: this may not be 'root'"),
        (
            json!({ "oneOf": [{ "const": "a" }, { "pattern": "a" }] }),
            "'a'",
            "a: this is both 'a' and a string that matches `a`, but may be only one of them",
        ),
    ]);
    let schema = json!({ "properties": { "a": { "enum": ["x"] } } }).to_string();
    let root = folder(&[("s.json", schema), ("a.gcl", format!("a = {secret}"))]);
    let report = gcl(&["check", "--schema", "s.json", "a.gcl"], root.path());
    assert!(report.contains("unknown variant `https://example.com/x`"), "{report}");
}

#[test]
fn a_scalar_that_fits_no_branch_is_told_all_of_them() {
    let pattern = json!({ "type": "string", "pattern": "^x" });
    assert_cases(&[
        (
            json!({ "anyOf": [{ "enum": ["dom", "es5"] }, pattern] }),
            "'domm'",
            "a: unknown variant `domm`, expected 'dom' or 'es5'",
        ),
        (
            json!({ "anyOf": [{ "type": "integer" }, pattern] }),
            "'10'",
            "a: expected an int, or a string that matches `^x`",
        ),
        (
            json!({ "anyOf": [{ "format": "ipv4" }, { "format": "ipv6" }] }),
            "'x'",
            "a: expected an IPv4 address, or an IPv6 address",
        ),
        (
            json!({ "anyOf": [{ "minimum": 5, "type": "integer" }, { "type": "null" }] }),
            "1",
            "a: expected at least 5, found 1",
        ),
    ]);
}

#[test]
fn a_schema_directive_without_effect_is_a_warning() {
    for (source, is_ignored) in [
        ("a = 1;\n#:schema s.json\n", true),
        ("#:schema=s.json\na = 1;\n", true),
        ("#:schema s.json\na = 1;\n", false),
        ("a = '#:schema s.json';\n#:schemata\n", false),
    ] {
        let output =
            gcl(&["check", "a.gcl"], folder(&[("a.gcl", source), ("s.json", "{}")]).path());
        assert_eq!(output.contains("this `#:schema` has no effect"), is_ignored, "{output}");
        assert!(!output.contains("error"), "{output}");
    }
}

#[test]
fn keys_that_a_schema_only_mentions_are_not_unused() {
    let schema = json!({ "properties": { "a": {} }, "required": ["b"] });
    assert_eq!(
        problems(&schema, "`$schema` = 's'; b = { c = 1 }; d = 1"),
        "unused-key d: unused key"
    );
    assert_eq!(problems(&schema, "b = 1 / 0"), "b: division by zero");
}

#[test]
fn a_deprecated_key_is_a_warning_that_is_not_denied_by_default() {
    let old = json!({ "deprecated": true, "description": "Use `new`." });
    let schema =
        json!({ "properties": { "old": { "$ref": "#/$defs/old" } }, "$defs": { "old": old } });
    assert_eq!(problems(&schema, "old = 1"), "deprecated old: this key is deprecated");
    assert_eq!(problems(&schema, "old = 1 # gcl: allow(deprecated)"), "");
    let root = folder(&[("s.json", schema.to_string()), ("a.gcl", "old = 1".into())]);
    let report = gcl(&["check", "--deny-warnings", "--schema", "s.json", "a.gcl"], root.path());
    assert!(report.starts_with("warning") && report.contains("Use `new`."), "{report}");
}

#[test]
fn a_reference_finds_a_file_by_its_id_or_its_name() {
    for (reference, file, id) in [
        ("port.json", "port.json", None),
        ("port", "port.json", None),
        ("sub/the port.json", "sub/the port.json", None),
        ("https://example.com/schemas/port", "port.json", None),
        ("https://other.example/v1/port.json", "port.json", None),
        ("urn:example:port", "any.json", Some("urn:example:port")),
        ("https://other.example/s.json", "any.json", Some("https://other.example/s.json#")),
    ] {
        for own_id in [json!(null), json!("https://example.com/schemas/app.json")] {
            let reference = format!("{reference}#/$defs/port");
            let schema = json!({ "$id": own_id, "properties": { "a": { "$ref": reference } } });
            let other = json!({ "$id": id, "$defs": { "port": { "$ref": "#/$defs/n" }, "n": { "type": "integer" } } });
            let files = [
                ("s.json", schema.to_string()),
                (file, other.to_string()),
                ("a.gcl", "a = 'x'".into()),
            ];
            assert_eq!(problems_in(&files, &[]), "a: expected an int, found a string", "{schema}");
        }
    }
    let draft = "http://json-schema.org/draft-07/schema#";
    let schema = json!({ "$schema": draft, "$id": "https://example.com/s.json", "$ref": "b.json" });
    let other = json!({ "properties": { "a": { "type": "integer" } } });
    let files = [
        ("s.json", schema.to_string()),
        ("b.json", other.to_string()),
        ("a.gcl", "a = 'x'".into()),
    ];
    assert_eq!(problems_in(&files, &[]), "a: expected an int, found a string");

    let meta = json!({ "$ref": "http://json-schema.org/draft-07/schema#" });
    assert_eq!(problems(&meta, "title = 1"), "title: expected a string, found 1");
}

#[test]
fn what_stands_beside_a_reference_depends_on_the_draft() {
    for (draft, expected) in [
        ("http://json-schema.org/draft-07/schema#", ""),
        ("https://json-schema.org/draft/2019-09/schema", "a: expected at most 1, found 2"),
    ] {
        let a = json!({ "$ref": "#/definitions/any", "maximum": 1 });
        let schema =
            json!({ "$schema": draft, "properties": { "a": a }, "definitions": { "any": {} } });
        assert_eq!(problems(&schema, "a = 2"), expected);
    }
}

#[test]
fn a_dynamic_reference_leads_to_the_outermost_anchor() {
    let named = (json!({ "$dynamicAnchor": "menu" }), json!({ "$dynamicRef": "#menu" }));
    let recursive = (json!({ "$recursiveAnchor": true }), json!({ "$recursiveRef": "#" }));
    for (anchor, reference) in [named, recursive] {
        let (mut outer, mut inner) = (anchor.clone(), anchor);
        inner["properties"] = json!({ "sub": reference });
        outer["$ref"] = "menu.json".into();
        outer["required"] = json!(["label"]);
        let source = "label = 'x'; sub = {}".into();
        let files =
            [("s.json", outer.to_string()), ("menu.json", inner.to_string()), ("a.gcl", source)];
        assert_eq!(problems_in(&files, &[]), "sub: missing field `label`");
    }
}

#[test]
fn a_recursive_enum_takes_steps_in_proportion_to_its_depth() {
    let variant =
        |tag| json!({ "properties": { "child": { "$ref": "#" }, "tag": { "const": tag } } });
    let variants = ["a", "b", "c", "d", "e", "f"].map(variant);
    let schema = json!({ "anyOf": variants });
    let levels = 60;
    for (innermost, is_right) in [("a", true), ("z", false)] {
        let source = format!(
            "{}{{ tag = '{innermost}' }}{}",
            "{ tag = 'f'; child = ".repeat(levels),
            " }".repeat(levels)
        );
        let files = [("s.json", schema.to_string()), ("a.gcl", source)];
        let found = problems_in(&files, &["--limit", "steps=100000"]);
        let expected = "tag: unknown variant `z`, expected 'a' or 'b' or 'c' or 'd' or 'e' or 'f'";
        assert!(if is_right { found.is_empty() } else { found.ends_with(expected) }, "{found}");
    }
}

/// The starter for `schema`. It has to be formatted, and to pass with `1` for each required key.
#[track_caller]
fn starter(schema: &Value) -> String {
    let text =
        gcl(&["init", "--schema", "s.json"], folder(&[("s.json", schema.to_string())]).path());
    assert_eq!(gcl_serde::format(&text).unwrap(), text);
    assert!(text.lines().all(|line| line.len() <= 100), "{text}");
    assert_eq!(problems(schema, &text.replace(" : required int;", " = 1;")), "", "{text}");
    text
}

#[test]
fn a_starter_has_every_required_key_of_one_form() {
    let int = json!({ "type": "integer" });
    let mut large = json!({ "properties": { "z": int }, "required": ["z"] });
    for number in 0..1_200 {
        large["properties"][format!("key{number}")] = int.clone();
    }
    let text = starter(&large);
    assert!(text.contains("\nz : required int;") && text.contains("more optional keys"), "{text}");

    let forms = [json!({ "required": ["build"] }), json!({ "required": ["image"] })];
    let description = "word ".repeat(60);
    let properties = json!({ "build": int, "image": int });
    let text =
        starter(&json!({ "description": description, "properties": properties, "oneOf": forms }));
    assert!(text.contains("\nbuild : required int;") && text.contains("\n# image = 0;"), "{text}");

    let tagged = |tag: &str| json!({ "properties": { "kind": { "const": tag }, tag: int }, "required": ["kind", tag] });
    assert!(
        starter(&json!({ "oneOf": [tagged("disk"), tagged("s3")] })).contains("\nkind = 'disk';")
    );

    let element = json!({ "properties": { "port": int }, "required": ["port"] });
    assert!(
        starter(&json!({ "type": "array", "items": element })).contains("#   port : required int;")
    );
    let text = starter(&json!({ "type": "array", "items": element, "minItems": 1 }));
    assert!(text.contains("\n    port : required int;"), "{text}");
}

#[test]
fn a_starter_takes_no_default_that_the_schema_refuses() {
    let properties = json!({
        "a": { "type": "integer", "default": "5" },
        "b": { "type": "integer", "default": 5 },
        "c": { "properties": { "q": { "type": "integer" } }, "required": ["q"], "default": {} },
    });
    let text = starter(&json!({ "properties": properties, "required": ["a", "b", "c"] }));
    assert!(text.contains("\na : required int;") && text.contains("\nb = 5;"), "{text}");
}

#[test]
fn a_starter_says_what_the_elements_of_a_required_list_need() {
    let list = json!({ "type": "array", "items": { "required": ["name", "path"] } });
    let schema = json!({ "properties": { "jobs": list }, "required": ["jobs"] });
    let text =
        gcl(&["init", "--schema", "s.json"], folder(&[("s.json", schema.to_string())]).path());
    assert!(text.contains("#. Each element needs `name`, `path`.\njobs : required [];"), "{text}");
}
