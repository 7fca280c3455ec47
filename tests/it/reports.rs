//! Each file under `tests/wrong` fails with the line and the report beside it.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::time::Duration;

use gcl_serde::{Error, ErrorKind, Value};
use serde::Deserialize;

use crate::support::{fail, snapshot};

/// What the files under `tests/wrong/data` are read into.
#[derive(Debug, Deserialize)]
#[expect(dead_code, reason = "no file gets as far as filling it")]
struct Server {
    name: String,
    port: u16,
    #[serde(default)]
    tags: Vec<String>,
    #[serde(default)]
    pages: BTreeMap<u16, String>,
    #[serde(default, with = "humantime_serde")]
    timeout: Option<Duration>,
    limits: Option<Limits>,
    level: Option<Level>,
    pool: Option<Pool>,
    store: Option<Store>,
    listen: Option<Listen>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
#[expect(dead_code)]
struct Limits {
    cpu: u8,
    memory: u32,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
#[expect(dead_code)]
enum Level {
    Debug,
    Info,
    Custom(u8),
}

#[derive(Debug, Deserialize)]
#[expect(dead_code)]
struct Pool {
    label: String,
    #[serde(flatten)]
    size: Size,
}

#[derive(Debug, Deserialize)]
#[expect(dead_code)]
struct Size {
    least: u32,
    most: u8,
}

#[derive(Debug, Deserialize)]
#[serde(tag = "type", rename_all = "lowercase")]
#[expect(dead_code)]
enum Store {
    Memory,
    Redis { host: String, port: u16 },
}

#[derive(Debug, Deserialize)]
#[serde(untagged)]
#[expect(dead_code)]
enum Listen {
    Port(u16),
    Socket { socket: String },
}

fn check_folder(name: &str, load: fn(&Path) -> Error) {
    let files =
        fs::read_dir(Path::new("tests/wrong").join(name)).unwrap().map(|it| it.unwrap().path());
    let files: Vec<_> = files.filter(|it| it.extension().is_some_and(|it| it == "gcl")).collect();
    assert!(!files.is_empty());
    let difference = |file: &Path| {
        let error = load(file);
        snapshot(&file.with_extension("txt"), &format!("{error:?}\n\n{}\n", error.report()))
    };
    let differences: Vec<String> = files.iter().filter_map(|file| difference(file)).collect();
    assert!(differences.is_empty(), "{}", differences.join("\n\n"));
}

fn as_value(file: &Path) -> Error {
    gcl_serde::from_file::<Value>(file).expect_err(&file.to_string_lossy())
}

#[test]
fn syntax() {
    check_folder("syntax", as_value);
}

#[test]
fn evaluation() {
    check_folder("eval", as_value);
}

#[test]
fn schemas() {
    check_folder("schema", as_value);
}

#[test]
fn includes() {
    check_folder("include", as_value);
}

#[test]
fn habits_from_other_languages() {
    check_folder("habits", |file| {
        let strict = gcl_serde::Options::new().deny_warnings(true);
        strict.from_file::<Value>(file).expect_err(&file.to_string_lossy())
    });
}

#[test]
fn data() {
    check_folder("data", |file| {
        gcl_serde::from_file::<Server>(file).expect_err(&file.to_string_lossy())
    });
}

#[test]
fn an_error_is_one_pointer_and_crosses_threads() {
    fn is_portable<T: Send + Sync + std::error::Error + 'static>(_: &T) {}
    let error = fail("a = b");
    is_portable(&error);
    assert_eq!(size_of::<Error>(), size_of::<usize>());
    assert_eq!(error.kind(), ErrorKind::Eval);
}

#[test]
fn the_line_for_logs_holds_no_string_value() {
    let sources = [
        "name = 'web'; port = 'hunter2'",
        "name = 'web'; port : int = 'hunter2'",
        "name = 'web'; port = int 'hunter2'",
        "name = 'web'; port = 1 + 'hunter2'",
        "name = 'hunter2; port = 1",
        "name = 'hunter2' 'hunter2'; port = 1",
        "name : 'a' | 'b' = 'hunter2'; port = 1",
        "name = 'web'; port = 1; timeout = 'hunter2'",
        "name = 'web'; port = 1; pool = { label = ''; least = 'hunter2'; most = 1 }",
    ];
    for source in sources {
        let error = gcl_serde::from_str::<Server>(source).unwrap_err();
        let lines = format!("{error} {error:?}");
        assert!(!lines.contains("hunter2") && !lines.contains('\n'), "{lines}");
    }
}

#[test]
fn a_report_stays_short_on_a_long_line() {
    let filler = "1, ".repeat(200_000);
    let error = fail(&format!("a = [{filler}oops, {filler}]"));
    let report = error.report().to_string();
    assert!(report.len() < 600 && report.contains("oops"), "{report}");
    assert!(report.contains("<input>:1:600006"), "{report}");
}

#[test]
fn a_report_stays_short_on_a_deep_trace() {
    let chain: String = (0..2_000).map(|n| format!("k{n} = k{} + 1;\n", n + 1)).collect();
    let report = fail(&format!("{chain}k2000 = 1 / 0;")).report().to_string();
    assert!(report.lines().count() < 20 && report.contains("more"), "{report}");
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let hazards = "\u{1b}[2J\u{7}\u{8}\u{9b}\u{202e}\u{7f}";
    for source in [
        format!("a = '{hazards}' + nope"),
        format!("`{hazards}` = 1 / 0"),
        format!("a = error '{hazards}'"),
        format!("a = `{hazards}`"),
        format!("a = {hazards}"),
    ] {
        let error = fail(&source);
        let shown = format!("{error}{error:?}{}", error.report());
        assert!(
            !shown.contains(|it: char| it != '\n' && it.is_control() || it == '\u{202e}'),
            "{shown:?}"
        );
    }
}

#[test]
fn colour_is_on_request() {
    let error = fail("a = b");
    assert!(error.report().color(true).to_string().contains('\u{1b}'));
    assert!(!error.report().to_string().contains('\u{1b}'));
}

#[test]
fn colours_change_no_text_and_end_with_each_line() {
    let error = fail("port : int = '80';\nnext = prot + 1;");
    let coloured = error.report().color(true).to_string();
    let mut plain = Vec::new();
    for line in coloured.lines() {
        let mut pieces = line.split("\u{1b}[");
        let mut text = pieces.next().unwrap().to_owned();
        let mut last_code = "0";
        for piece in pieces {
            let (code, rest) = piece.split_once('m').unwrap();
            last_code = code;
            text.push_str(rest);
        }
        assert_eq!(last_code, "0", "{line:?}");
        plain.push(text);
    }
    assert_eq!(plain.join("\n"), error.report().to_string());
}

#[test]
fn an_underline_counts_the_columns_of_a_terminal() {
    for (text, columns) in [("\t", 4), ("漢字", 4), ("e\u{301}", 1), ("\u{7}", 1), ("😀", 2)] {
        let report = fail(&format!("a = '{text}' + `{text}`")).report().to_string();
        let before = " ".repeat("a = '' + ".len() + columns);
        let underline = format!("\n  | {before}{} not declared", "^".repeat(columns + 2));
        assert!(report.contains(&underline), "{report}");
    }
}

#[test]
fn a_fix_shares_the_margin_of_the_quoted_lines() {
    let source = format!("ports = [80,\n{}  443;\n", "  1,\n".repeat(8));
    let report = fail(&source).report().to_string();
    assert!(report.contains("\n 1 | ports") && report.contains("\n10 + "), "{report}");
}

#[test]
fn deep_indentation_is_cut_and_the_marks_move_with_it() {
    for indent in [" ".repeat(140), "\t".repeat(40)] {
        let lines = ["t = {", "a : int;", "  b = 1;", "} {", "a = 'x' }"];
        let report = fail(&lines.join(&format!("\n{indent}"))).report().to_string();
        let kept = " ".repeat(19);
        let expected = format!("2 | ...{kept}a : int;\n  |    {kept}------- the schema\n");
        assert!(report.contains(&expected), "{report}");
    }
}

#[test]
fn a_heading_without_a_primary_mark_names_the_first_that_is_shown() {
    let options = gcl_serde::Options::new().set_text("e", "x");
    let error = options.from_str::<Value>("Ty : private = int;\ne : Ty = 1;").unwrap_err();
    let report = error.report().to_string();
    assert!(report.contains("::: <input>:1:16\n  |\n1 | Ty"), "{report}");
}

#[test]
fn a_fix_draws_a_control_character_as_the_quoted_line_does() {
    let report = fail("port = 1; a = ['\u{1}', prot]").report().to_string();
    assert_eq!(report.matches("['␁', p").count(), 3, "{report}");
}
