//! No input hurts the host, and large ordinary ones work.

use std::io;

use gcl_serde::{ErrorKind, Limits, Options, Value};

use crate::support::{eval, fail, on_stack};

const SMALL_STACK: usize = 256 * 1024;

/// `v0`, then sixty keys that each hold the one before twice.
fn doubling(first: &str, next: &str, result: &str) -> String {
    let line =
        |n: usize| format!("v{} : private = {};\n", n + 1, next.replace('V', &format!("v{n}")));
    format!("v0 : private = {first};\n{}result = {result};", (0..60).map(line).collect::<String>())
}

/// Each with the limit that stops it.
pub(crate) fn hostile() -> Vec<(String, &'static str)> {
    let repeated = |text: &str| (format!("a = {}1", text.repeat(100_000)), "nesting");
    let shared = doubling("[1]", "[V, V]", "v60");
    vec![
        repeated("["),
        repeated("("),
        repeated("{ a = "),
        repeated("if "),
        repeated("if true then 1 else "),
        repeated("-"),
        repeated("not "),
        repeated("f("),
        (doubling("'x'", "V + V", "v60"), "memory"),
        (doubling("[1]", "V + V", "v60"), "memory"),
        (doubling("{ a = 1 }", "V V", "v60"), "memory"),
        (doubling("[1]", "[V, V]", "v60"), "export_nodes"),
        (doubling("{}", "{ a = V; b = V }", "v60"), "export_bytes"),
        (format!("same = {{ {shared} }}.result == {{ {shared} }}.result"), "steps"),
        ("a = 'x' * 10000000000000".into(), "memory"),
        ("a = [0] * 10000000000000".into(), "memory"),
        ("a = range 10000000000000".into(), "memory"),
        ("a = fmt('{n:10000000000000}', { n = 1 })".into(), "memory"),
        ("f : private = { v = (f {}).v }; a = f.v".into(), "eval_depth"),
        ("T : private = { next = T {} }; a = T".into(), "export_depth"),
        ("s : private = 'x' * 1000000; a = [s] * 10000".into(), "export_bytes"),
    ]
}

#[test]
fn hostile_files_end_at_a_limit() {
    // Lower than the defaults, which take long without optimisation. `tools` runs those.
    let limits =
        Limits::new().steps(2_000_000).memory(32 << 20).export_nodes(100_000).export_bytes(4 << 20);
    let options = Options::new().limits(limits);
    for (source, limit) in hostile() {
        let error = on_stack(SMALL_STACK, || options.from_str::<Value>(&source).unwrap_err());
        assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
        assert!(error.to_string().contains(&format!("`Limits::{limit}`")), "{limit}: {error}");
        assert!(error.report().to_string().len() < 3_000);
    }
}

#[test]
fn nesting_ends_at_the_same_level_on_any_stack() {
    let nested =
        |depth: usize| format!("a = {}1{}", "[{ b = ".repeat(depth / 2), "}]".repeat(depth / 2));
    for stack in [64 * 1024, 8 << 20] {
        on_stack(stack, || {
            assert!(Options::new().open_str(&nested(128)).unwrap().check().is_empty());
            assert_eq!(fail(&nested(130)).location().unwrap().column(), 5 + 64 * 7);
        });
    }
    let raised = Options::new().limits(Limits::new().nesting(5_000).export_depth(5_000));
    assert!(on_stack(SMALL_STACK, || raised.open_str(&nested(4_000)).unwrap().check().is_empty()));
}

#[test]
fn deep_nesting_late_in_a_long_file_is_refused_too() {
    let lines: String = (0..4_000).map(|n| format!("k{n} = {n};\n")).collect();
    let error = on_stack(SMALL_STACK, || fail(&format!("{lines}a = {}", "[".repeat(100_000))));
    assert_eq!(error.location().unwrap().to_string(), "4001:133");
}

#[test]
fn reading_stops_at_the_source_limit() {
    let error = gcl_serde::from_reader::<_, Value>(io::repeat(b' ')).unwrap_err();
    assert!(error.to_string().contains("16 MiB (raise it with `Limits::source_bytes`)"), "{error}");

    let files =
        gcl_serde::MemoryLoader::new().file("a.gcl", " ".repeat(60)).file("b.gcl", " ".repeat(60));
    let options = Options::new().loader(files).limits(Limits::new().source_bytes(150));
    assert!(options.from_str::<Value>("[include 'a.gcl', include 'a.gcl']").is_ok());
    assert_eq!(
        options.from_str::<Value>("[include 'a.gcl', include 'b.gcl']").unwrap_err().kind(),
        ErrorKind::Limit
    );
}

#[test]
fn parsing_counts_against_memory() {
    let options = Options::new().limits(Limits::new().memory(1 << 20));
    let error = options.from_str::<Value>(&format!("a = {}1", "1+".repeat(600_000))).unwrap_err();
    assert!(error.report().to_string().contains("too many values to parse"), "{error}");
    let text = "é, ".repeat(1_000_000);
    assert_eq!(options.from_str::<Value>(&format!("a = '{text}'")).unwrap()["a"], text.into());
}

#[test]
fn a_recursion_of_5_000_calls_works_on_a_small_stack() {
    let source =
        "count : private = { n; m = n - 1; v = if n == 0 then 0 else 1 + (count { n = m }).v };
        a = (count { n = 5000 }).v";
    assert_eq!(on_stack(SMALL_STACK, || eval(source)), "{ a = 5000 }");
}

#[test]
fn large_ordinary_files_work() {
    on_stack(SMALL_STACK, || {
        assert_eq!(eval(&format!("a = 0{}", " + 1".repeat(200_000))), "{ a = 200000 }");
        assert_eq!(eval(&format!("a = len(''{})", " + 'x'".repeat(200_000))), "{ a = 200000 }");
        assert_eq!(
            eval(&format!("a = {{ n = 0 }}{}", " { n = base.n + 1 }".repeat(500))),
            "{ a = { n = 500 } }"
        );
        let lists = format!("{}{}", "[".repeat(100), "]".repeat(100));
        assert_eq!(eval(&lists), lists);

        let keys: String = (0..300_000).map(|n| format!("k{n} = {n};\n")).collect();
        let value: Value = gcl_serde::from_str(&format!("{keys}last = k299999")).unwrap();
        assert_eq!(value["last"], 299_999.into());
    });
}

#[test]
fn steps_are_the_same_on_any_stack() {
    let source = |depth: usize| {
        format!(
            "down : private = {{ n; m = n - 1;
               v = if n == 0 then len [i + 1 for i in range 3000] else (down {{ n = m }}).v }};
             a = (down {{ n = {depth} }}).v"
        )
    };
    for depth in (0..2_000).step_by(29) {
        // Enough for the work itself, with nothing to spare for changing stacks.
        let options = Options::new().limits(Limits::new().steps(19_000 + 30 * depth as u64));
        for stack in [SMALL_STACK, 600 * 1024, 2 << 20] {
            let value = on_stack(stack, || options.from_str::<Value>(&source(depth)));
            assert_eq!(value.unwrap().to_string(), "{ a = 3000 }", "{depth} deep on {stack}");
        }
    }
}

#[test]
fn a_failing_key_is_evaluated_once() {
    let source = "
        late = len(range 5000) / 0;
        mistyped : [{ n : int }] = [{ n = 1 }] * 2000 + [1];
        forever : private = { v = (forever {}).v };
        endless = forever.v;
        fine = len(range 5000)";
    let limits = Limits::new().memory(2 << 20).eval_depth(2_000);
    let document = Options::new().limits(limits).open_str(source).unwrap();
    for key in ["late", "mistyped", "endless"] {
        let report = || document.get::<Value>(key).unwrap_err().report().to_string();
        let first = report();
        assert!(!first.contains("memory"), "{first}");
        (0..100).for_each(|_| assert_eq!(report(), first));
    }
    assert_eq!(document.get::<u16>("fine").unwrap(), 5000);
}

#[test]
fn help_is_sought_only_for_the_errors_that_are_shown() {
    let uses: String = (0..5_000).map(|n| format!("s{n} = T {{}};\n")).collect();
    let source =
        format!("T : private = {{ port = 1; a = prot; b = all.s1x }}; all : private = self;{uses}");
    let options = Options::new().limits(Limits::new().steps(1_500_000));
    let errors = options.open_str(&source).unwrap().check();
    let reports: Vec<String> = errors.iter().map(|it| it.report().to_string()).collect();
    assert_eq!(reports.len(), 2, "{errors:?}");
    assert!(reports[0].contains("did you mean `port`") && reports[1].contains("did you mean `s1`"));
}
