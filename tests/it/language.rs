//! The corners of the language. `corpus` and `docs` cover its middle.

use gcl_serde::ErrorKind::{Eval, Schema, Syntax};
use gcl_serde::{ErrorKind, Value};

use crate::support::{eval, fail};

#[track_caller]
fn values(cases: &[(&str, &str)]) {
    for (expression, expected) in cases {
        assert_eq!(eval(&format!("[{expression}]")), format!("[{expected}]"), "{expression}");
    }
}

#[track_caller]
fn failures(kind: ErrorKind, expressions: &[&str]) {
    for expression in expressions {
        let error = fail(&format!("[{expression}]"));
        assert_eq!(error.kind(), kind, "{expression}: {error}");
    }
}

#[test]
fn numbers() {
    values(&[
        ("1_000, 0xFF, 0o755, 0b101, 0755, 0x_f", "1000, 255, 493, 5, 755, 15"),
        ("1.5, .5, 1., 1e6, 6.7e-11, 1e16", "1.5, 0.5, 1.0, 1000000.0, 6.7e-11, 1e+16"),
        ("-170141183460469231731687303715884105728", "-170141183460469231731687303715884105728"),
        ("100 / 4, 1 / 4, -7 // 2, -7 % 3, 7 % -3, -7.5 // 2", "25, 0.25, -4, 2, -2, -4.0"),
        ("9007199254740993 == 9007199254740992.0, 1 == 1.0", "false, true"),
        ("round 2.5, round(-2.5), floor(-0.5), ceil 0.5", "3, -3, -1, 1"),
    ]);
    failures(
        Syntax,
        &["1__0", "1_", "0x", "0b2", "1e999", "170141183460469231731687303715884105728", "10MB"],
    );
    failures(
        Eval,
        &[
            "1e308 * 10",
            "170141183460469231731687303715884105727 + 1",
            "1 % 0",
            "1.0 // 0",
            "true + 1",
        ],
    );
}

#[test]
fn strings() {
    values(&[
        (r#"'\u00e9\u{1F600}\ud83d\ude00', r'\n', "it's""#, r#"'é😀😀', '\\n', "it's""#),
        ("'a\r\nb', 'héé'(-1), len 'héé', 'ab' * 2, 'a' + 1.0", r"'a\nb', 'é', 3, 'abab', 'a1.0'"),
        (
            "fmt('{n:03d} {n:x} {f:.2f} {s:*^5} {{}}', { n = 10; f = 0.5; s = 'a' })",
            "'010 a 0.50 **a** {}'",
        ),
    ]);
    failures(Syntax, &[r"'\d'", r"'\ud83d'", r"'\u{110000}'"]);
    failures(Eval, &["'%s' % 1", "join [[1]]", "int '1.5'", "bool 'yes'"]);
}

#[test]
fn precedence() {
    values(&[
        ("-1 + 2, len 'a' + 'b', not true and false, true or false and false", "1, 2, false, true"),
        ("-len 'ab', -len 'a' + 'b' < 0, -[5] 0", "-2, true, -5"),
        ("1 + 1 in [2], 1 not in [2], not 1 == 2", "true, true, true"),
        ("{ l = [5] }.l(0) + 1, 1 + if true then 1 else 2 + 3", "6, 2"),
        ("{ a = 1 } if true then { a = 2 } else { a = 3 }", "{ a = 2 }"),
        ("[n for n in range 4 if n % 2], 0 or 'x', '' and error 'no'", "[1, 3], 'x', ''"),
    ]);
}

#[test]
fn names_and_keywords() {
    assert_eq!(
        eval("index = 1; not-found = index; if = 2; größe = self.if; `a``b` = `not-found`; `` = 4"),
        "{ index = 1; not-found = 1; if = 2; größe = 2; `a``b` = 1; `` = 4 }"
    );
}

#[test]
fn a_new_line_ends_a_value_only_before_a_member() {
    assert_eq!(
        eval("a = 1\nb = a\n  + 1\nc : int = 3 # note\ninherit : int = 4"),
        "{ a = 1; b = 2; c = 3; inherit = 4 }"
    );
    assert_eq!(eval("a = 1\nb = len\n  'xy'\nc = b\n  == 2"), "{ a = 1; b = 2; c = true }");
}

#[test]
fn spacing_changes_no_value() {
    let values = [
        "1",
        "1.",
        "1.5",
        "007",
        "'a'",
        "\"a\"",
        r"'a\n'",
        "true",
        "false",
        "[1, 'a']",
        "[1,\n 2,\n]",
        "1e3",
    ];
    for value in values {
        let expected = eval(&format!("t\t=\t{{\tk-1\t=\t({value})\t;\tz\t=\t0\t}}"));
        for (equals, end) in
            [(" = ", "; "), ("=", ";"), ("   =  ", "\n\n  "), (" =\n", " # note\n")]
        {
            assert_eq!(
                eval(&format!("t = {{ k-1{equals}{value}{end}z{equals}0 }}")),
                expected,
                "{value}"
            );
        }
    }
    assert_eq!(eval("trueish = 2; a = trueish; b = [trueish]"), "{ trueish = 2; a = 2; b = [2] }");
}

/// A long file is parsed in pieces, which are cut at a guess.
#[test]
fn a_long_file_reads_as_a_whole() {
    let lines: String = (0..4_000).map(|n| format!("k{n} = {n};\n")).collect();
    let value = |source: String| gcl_serde::from_str::<Value>(&source).unwrap();

    assert_eq!(value(format!("first = k3999;\n{lines}"))["first"], 3999.into());
    assert_eq!(value(format!("t = {{\n{lines}}};\n{lines}"))["t"]["k3999"], 3999.into());
    assert_eq!(value(format!("s = '\n{lines}';\n{lines}"))["s"], format!("\n{lines}").into());
    assert_eq!(value(format!("`\n{lines}` = 1;\n{lines}")).as_tuple().unwrap().len(), 4_001);
    assert_eq!(value(format!("a = 1\n{}+ 1", "# no;\n".repeat(9_000)))["a"], 2.into());
    let gap = "# \"\n\n".repeat(20_000);
    let source = format!(
        "a = 1\n{gap}b = [{gap}a{gap}, 2]{gap}c = '''\n{gap}'''\nd = if a{gap}then{gap}3 else 4"
    );
    assert_eq!(value(source.clone())["b"].to_string(), "[1, 2]");
    assert_eq!(value(source.clone())["c"], gap.as_str().into());
    assert_eq!(value(source.clone())["d"], 3.into());
    assert!(fail(&format!("{source}{gap}e = f")).to_string().starts_with("320004:5: e"));
    for (start, operation, expected) in [
        ("a = 0", "+1", 9_000),
        ("a = (0", " + 2 * 1 - 1", 9_000),
        ("t = { u = self; n = 7 }; a = t", ".u", 7),
        ("t = { l = [t]; n = 7 }; a = t", ".l(0)", 7),
        ("a = max(0", ", 1\n+ 1", 2),
    ] {
        let end = [(".n", start.starts_with('t')), (")", start.contains('('))]
            .map(|(it, has)| if has { it } else { "" });
        let source = format!("{start}{}{}\nb.c = 1", operation.repeat(9_000), end.concat());
        let document = gcl_serde::Options::new().open_str(&source).unwrap();
        assert_eq!(
            ["a", "b.c"].map(|it| document.get::<u32>(it).unwrap()),
            [expected, 1],
            "{operation}"
        );
    }
    for (last, message) in [
        ("k7 = 0", "twice"),
        ("z = [", "never closed"),
        ("[1]", "expected `=`"),
        (";", "expected a key"),
    ] {
        let error = fail(&format!("{lines}{last}"));
        assert!(
            error.to_string().starts_with("4001:") && error.to_string().contains(message),
            "{error}"
        );
    }
}

#[test]
fn a_cut_may_fall_anywhere() {
    let element = "z, # z = 1\n 'a, b', r\"#\", { k = z # k;\n l : int = z\n m.n = z\n == 1 }, max(z, # (\n -2) + t.l(0), ";
    let member =
        "{ a = '''\n b = 1\n '''; `c\n d = 1` = 0x1F\n assert z == 1 else 'no'\n inherit z }, ";
    let (unit, count) = ([element, member].concat(), 130);
    let read = |padding: usize, count: usize| {
        let source = format!(
            "z = 1; t = {{ l = [1] }}; v = [{}{}]",
            " ".repeat(padding),
            unit.repeat(count)
        );
        gcl_serde::from_str::<Value>(&source).unwrap()["v"].as_list().unwrap().to_vec()
    };
    let expected = vec![read(0, 1); count].concat();
    (0..unit.len()).for_each(|padding| assert!(read(padding, count) == expected, "{padding}"));
}

#[test]
fn composition_binds_late() {
    values(&[
        ("{ a = 1; b = a * 2 } { a = 5 }", "{ a = 5; b = 10 }"),
        ("{ a = 1; b = a } { b = base.b + 1 } { a = 10 }", "{ a = 10; b = 11 }"),
        ("{ t = { x = 1 } } { t = { y = 2 } }", "{ t = { y = 2 } }"),
        (
            "{ a = 1 } { a; b = a; c = has(base, 'b'); d = base 'a' }",
            "{ a = 1; b = 1; c = false; d = 1 }",
        ),
        ("{ a = 1 } { base = 7; b = base }", "{ a = 1; base = 7; b = 7 }"),
        ("{ b = self.a } { a = 2 }", "{ b = 2; a = 2 }"),
        ("[{ inherit n; m = n + 1 } for n in [1, 2]]", "[{ n = 1; m = 2 }, { n = 2; m = 3 }]"),
    ]);
}

/// Such literals share a key table.
#[test]
fn literals_with_the_same_keys_keep_their_own_members() {
    values(&[(
        "{ a = 1 } { a = base.a + 1 }, { a = 5 } { a = base.a * 2 }, { a : private = 1 }, { a : int }",
        "{ a = 2 }, { a = 10 }, {}, {}",
    )]);
    assert_eq!(fail("x = { a : int = 1 }; y = { a : string = 1 }").path(), Some("y.a"));
}

#[test]
fn equality_is_by_exported_content() {
    values(&[(
        "{ a = 1; b = 2 } == { b = 2; a = 1; c : private = 3 }, true == 1, [1, 2] < [1, 3]",
        "true, false, true",
    )]);
    failures(Eval, &["{} < {}", "1 < 'a'"]);
}

#[test]
fn schemas() {
    values(&[
        (
            "{ a : float = 1; b : int | null = null; c : [] = [1, 'a']; d : byte = 255 }",
            "{ a = 1; b = null; c = [1, 'a']; d = 255 }",
        ),
        ("{ Port : private = uint16; p : Port = 1; optional : int }", "{ p = 1 }"),
        (
            "{ Node : private = { next : Node; n : required int }; l : Node = { n = 1; next = { n = 2 } } }.l.next.n",
            "2",
        ),
        ("({ a : required } { a = 1 }).a", "1"),
    ]);
    failures(
        Schema,
        &[
            "{ a : int = true }",
            "{ a : int8 = 128 }",
            "{ a : float32 = 1e39 }",
            "{ a : int } { a : string = 'x' }",
            "{ a : private int = 'x'; b = a }",
            "{ a : required; b = 1 }.b",
            "{ Node : private = { next : Node; n : int }; l : Node = { next = { next = { n = 'x' } } } }",
            "{ a : [{ n : required }] = [{ n = 1 }, {}] }",
        ],
    );
}

#[test]
fn values_are_lazy_and_lists_are_not() {
    values(&[("{ a = 1; b = error 'no' }.a", "1")]);
    failures(Eval, &["[1, error 'no'](0)", "(eager { a = 1; b = error 'no' }).a"]);
}

#[test]
fn float_refuses_digits_that_it_would_lose() {
    assert_eq!(eval("[float '9007199254740992']"), "[9007199254740992.0]");
    for source in ["[float '9007199254740993']", "[float '-9007199254740993']"] {
        assert!(fail(source).report().to_string().contains("would lose some of its digits"));
    }
}
