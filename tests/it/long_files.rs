//! A file that is parsed in pieces reads as a short one does. `src/syntax/tests/pieces.rs` tests
//! that with every size of piece.

use gcl_serde::{ErrorKind, Value};

use crate::support::{eval, fail};

/// The usual size of a piece.
const PIECE: usize = 16 * 1024;

#[test]
fn a_name_with_a_colon_stays_one_name_at_a_cut() {
    let tail = format!("c = 1; d = 2; # {}", "-".repeat(PIECE));
    for shift in 0..120 {
        let source = format!(
            "# {}\nBase : private = {{ a = 1 }}; mixin:tls : private = {{ b = 2 }};\n\
             web = Base\nmixin:tls;\n{tail}",
            "-".repeat(PIECE - shift)
        );
        assert_eq!(eval(&source), "{ web = { a = 1; b = 2 }; c = 1; d = 2 }", "{shift}");
    }
}

#[test]
fn assertions_after_values_without_semicolons_fill_a_large_file() {
    let list = format!("[1, 2{}]", format!(", '{}'", "x".repeat(500)).repeat(8));
    let entry = format!("{{\n  a = 1\n  assert a in {list} else 'no'\n}},\n");
    let source = format!("all = [{}]", entry.repeat(400));
    assert!(source.len() > 1_600_000);
    let value: Value = gcl_serde::from_str(&source).unwrap();
    assert_eq!(value["all"].as_list().unwrap().len(), 400);

    let error = fail(&format!("{source};\nlast = 30s"));
    assert_eq!((error.kind(), error.path()), (ErrorKind::Syntax, Some("last")));
    assert_eq!(error.all().count(), 1);
}

#[test]
fn an_else_outside_its_braces_does_not_make_assert_a_keyword() {
    let source = "assert : private = [1, 2]; t = if true then { n = len\n assert } else {}";
    assert_eq!(eval(source), "{ t = { n = 2 } }");
}
