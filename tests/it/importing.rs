//! The module `import`.

use gcl_serde::import::{from_json, from_toml, from_yaml};
use gcl_serde::{ErrorKind, Value, format};

use crate::support::{Random, eval};
use crate::written_text::{load_strictly, suspect_value};

#[track_caller]
fn check_toml(cases: &[(&str, &str)]) {
    for (toml, expected) in cases {
        assert_eq!(from_toml(toml).unwrap().text(), *expected, "{toml}");
    }
}

#[test]
fn commented_out_keys_stay_in_their_table() {
    check_toml(&[
        ("[a]\n# x = 1\n\n[b]\n# y = 2\n", "a = {\n  # x = 1\n};\n\nb = {\n  # y = 2\n};\n"),
        ("[a]\n# about b\n[b]\n", "a = {};\n# about b\nb = {};\n"),
        (
            "[a]\n\n# what x is\n\n# x = 1\n\n# about b\n[b]\n",
            "a = {\n  # what x is\n\n  # x = 1\n};\n\n# about b\nb = {};\n",
        ),
        (
            "[a]\nx = 1\n\n# for example:\n# y = 2\n[b]\n",
            "a = {\n  x = 1;\n};\n\n# for example:\n# y = 2\nb = {};\n",
        ),
    ]);
}

/// TOML in which each `#k… = 1` is a key that has been commented out.
fn toml_with_commented_out_keys(random: &mut Random) -> String {
    let mut text = String::new();
    let mut number = 0;
    for header in ["", "[a]", "[a.b]", "[[a.list]]", "[[a.list]]", "[c.d]", "[[e]]", "[f]"] {
        if random.below(3) == 0 {
            continue;
        }
        text += &format!("{}{header}\n", random.pick(&["", "\n", "\n# about the table\n"]));
        for _ in 0..random.below(4) {
            number += 1;
            let margin = random.pick(&["", "", "  "]);
            text += &format!("{margin}{}k{number} = 1\n", random.pick(&["", "#", "#"]));
        }
    }
    text
}

#[test]
fn uncommenting_a_key_does_the_same_before_and_after() {
    let mut random = Random(31);
    for _ in 0..300 {
        let toml = toml_with_commented_out_keys(&mut random);
        let expected: Value = toml::from_str(&toml.replace("#k", "k")).unwrap();
        let gcl = from_toml(&toml).unwrap().text().replace("#k", "k");
        assert_eq!(load_strictly(&gcl), expected, "{toml}\n{gcl}");
    }
}

#[test]
fn a_header_stays_at_the_top() {
    check_toml(&[
        ("# head\n[[a]]\n", "# head\na = [\n  {},\n];\n"),
        ("# head\n\n# first\n[[a]]\n", "# head\n\na = [\n  # first\n  {},\n];\n"),
        ("# head\n[a.b]\n[a.c]\n", "# head\na = {\n  b = {};\n  c = {};\n};\n"),
    ]);
    assert_eq!(from_yaml("# head\n\n- 1\n").unwrap().text(), "# head\n\n[\n  1,\n]\n");
}

#[test]
fn a_continuation_stays_under_its_side_comment() {
    check_toml(&[
        ("a = 1 # x\n      # y\n# b\nb = 2", "a = 1; # x\n       # y\n# b\nb = 2;\n"),
        ("[t] # x\n    # y\na = 1", "t = { # x\n      # y\n  a = 1;\n};\n"),
    ]);
    assert_eq!(
        from_yaml("t:\n  a: 1 # x\n       # y\n  b: 2").unwrap().text(),
        "t = {\n  a = 1; # x\n         # y\n  b = 2;\n};\n"
    );
}

#[test]
fn any_scalar_can_be_the_root() {
    for (yaml, expected) in [
        ("\"a\\nb\"", r"'a\nb'"),
        ("|\n a\n b\n", r"'a\nb\n'"),
        (".inf # c", "float 'inf'"),
        ("-.inf", "float '-inf'"),
        ("'{a}'", "'{a}'"),
        ("null", "null"),
    ] {
        assert_eq!(eval(from_yaml(yaml).unwrap().text()), expected);
    }
}

#[test]
fn a_key_with_a_control_character_is_written_with_escapes() {
    check_toml(&[(
        "t = { a = 1, \"b\\u001b\" = 2, c = 3 }",
        "t = { a = 1 } { ['b\\u001b'] = 2 } { c = 3 };\n",
    )]);
    let imported = from_yaml("a: &x {k: 1} # a\n\"\\r\": # b\n  <<: *x\n  \"\\0\": *x\n").unwrap();
    let expected = serde_json::json!({"a": {"k": 1}, "\r": {"k": 1, "\0": {"k": 1}}});
    assert_eq!(load_strictly(imported.text()), gcl_serde::to_value(&expected).unwrap());
    assert!(imported.text().contains("# a") && imported.text().contains("# b"));
}

#[test]
fn yaml_that_readers_disagree_on_gets_a_warning() {
    let doubtful = "yes No off y 0644 -08 22:22 1:30.5 1_0.5 1_000 0b11 0XF -0x1 +15551234 1.10 \
                    2.00 01.5 1e3 1.5e3 0.12345678901234567890123";
    for text in doubtful.split(' ') {
        let imported = from_yaml(&format!("a:\n  - {text}")).unwrap();
        let [warning] = imported.warnings() else { panic!("{text}: {imported:?}") };
        assert!(warning.to_string().starts_with("2:5: a[0]: this "), "{warning}");
        assert!(warning.report().to_string().contains(text));
    }
    let plain = "true ~ yesterday 'yes' \"0644\" 0 -5 0o644 0x1F 1.0 0.25 .5 1.5e+3 .inf 1.2.3 \
                 8080:80 09:30 2001-12-14";
    for text in plain.split(' ').chain(["!!str yes", "!!float 1.10"]) {
        assert!(from_yaml(&format!("on: {text}")).unwrap().warnings().is_empty(), "{text}");
    }
    for empty in ["", "# only a comment", "a: 1\n---\n", "---\n---\na: 1"] {
        let imported = from_yaml(empty).unwrap();
        assert!(imported.warnings()[0].to_string().contains("empty document"), "{empty}");
    }
    assert!(!format!("{:?}", from_yaml("pin: 012345").unwrap()).contains("12345"));

    let many = from_yaml(&"- no\n".repeat(250)).unwrap();
    assert!(many.warnings().last().unwrap().report().to_string().contains("first 200 of 250"));
}

#[test]
fn a_mistake_has_its_place() {
    for result in [from_toml("a = 1\nb = "), from_yaml("a: 1\na: 2"), from_json("{\na: 1}")] {
        let error = result.unwrap_err();
        assert_eq!((error.kind(), error.location().unwrap().line()), (ErrorKind::Syntax, 2));
    }
}

/// JSON is YAML too. Here infinity is `.inf`, and some tuples merge another.
fn as_yaml(value: &Value, random: &mut Random) -> String {
    match value {
        Value::Float(float) if float.is_infinite() => ".inf".into(),
        Value::List(elements) => {
            let elements: Vec<_> = elements.iter().map(|it| as_yaml(it, random)).collect();
            format!("[{}]", elements.join(", "))
        }
        Value::Tuple(map) => {
            let mut members = Vec::new();
            for (key, value) in map {
                members.push(format!("{}: {}", serde_json::json!(key), as_yaml(value, random)));
            }
            let (merged, own) = members.split_at(random.below(members.len() + 1));
            format!("{{<<: {{{}}}, {}}}", merged.join(", "), own.join(", "))
        }
        scalar => serde_json::to_string(scalar).unwrap(),
    }
}

#[test]
fn an_import_follows_the_laws_of_written_text() {
    let mut random = Random(32);
    let mut comments = 0;
    for _ in 0..400 {
        let value = suspect_value(&mut random, 3);
        let mut imports = vec![from_yaml(&as_yaml(&value, &mut random))];
        if !value.to_string().contains("'inf'") {
            imports.push(from_json(&serde_json::to_string(&value).unwrap()));
        }
        if value.as_tuple().is_some() {
            imports.push(from_toml(&toml::to_string(&value).unwrap()));
        }
        for imported in imports {
            let imported = imported.unwrap_or_else(|it| panic!("{value}\n{}", it.report()));
            let text = imported.text();
            assert_eq!(load_strictly(text), value, "{text}");
            assert_eq!(format(text).unwrap(), text);
            assert!(!text.contains(|it: char| it.is_control() && it != '\n' && it != '\t'));
            comments += usize::from(text.contains("gcl: allow"));
        }
    }
    assert!(comments > 3, "{comments}");
}
