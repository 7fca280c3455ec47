//! The built programs. Each command's whole outcome is compared with `tests/tools/expected`.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Output, Stdio};

use gcl_serde::Value;

use crate::support::{folder, snapshot};

fn command(line: &str) -> Command {
    let mut words = line.split(' ');
    let mut command = Command::new(match words.next().unwrap() {
        "gcl" => env!("CARGO_BIN_EXE_gcl"),
        "gcl2json" => env!("CARGO_BIN_EXE_gcl2json"),
        "gcl-print" => env!("CARGO_BIN_EXE_gcl-print"),
        "gcl-doc" => env!("CARGO_BIN_EXE_gcl-doc"),
        other => panic!("{other} is not ours"),
    });
    command.args(words).current_dir("tests/tools").env("REGION", "eu");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

fn run(line: &str, input: &[u8]) -> Output {
    let mut child = command(line).spawn().unwrap();
    // A program that has no use for its input may have gone already.
    _ = child.stdin.take().unwrap().write_all(input);
    child.wait_with_output().unwrap()
}

/// A line is a command, and after ` < ` its input.
#[track_caller]
fn check(name: &str, lines: &[&str]) {
    let transcript = |line: &&str| {
        let (command, input) = line.split_once(" < ").unwrap_or((line, ""));
        let Output { status, stdout, stderr } = run(command, input.as_bytes());
        let errors: String =
            String::from_utf8(stderr).unwrap().lines().map(|it| format!("! {it}\n")).collect();
        format!(
            "$ {line}\n{}{errors}[exit {}]\n\n",
            String::from_utf8(stdout).unwrap(),
            status.code().unwrap()
        )
    };
    assert_snapshot(&format!("{name}.txt"), &lines.iter().map(transcript).collect::<String>());
}

#[track_caller]
fn assert_snapshot(name: &str, actual: &str) {
    if let Some(difference) = snapshot(&Path::new("tests/tools/expected").join(name), actual) {
        panic!("{difference}");
    }
}

#[test]
fn gcl2json() {
    check(
        "gcl2json",
        &[
            "gcl2json app.gcl",
            "gcl2json app.gcl services.*.port first_port",
            "gcl2json -r services.web app.gcl",
            "gcl2json -r services app.gcl services.{web,absent}.tags.[1]",
            "gcl2json broken.gcl fine",
            "gcl2json -r fine broken.gcl",
            "gcl2json -r share --ro fine broken.gcl",
            "gcl2json < text = 'é\\t😀'; big = 2 * 10_000_000_000_000_000_000; ratio = 1e-7",
            "gcl2json - < a = (include 'app.gcl').region",
            "gcl2json broken.gcl",
            "gcl2json -r servics app.gcl",
            "gcl2json < l = [1, float 'inf']",
            "gcl2json absent.gcl",
            "gcl2json app.gcl a..b",
        ],
    );
}

#[test]
fn print() {
    check(
        "print",
        &[
            "gcl-print app.gcl",
            "gcl-print -l -q app.gcl",
            "gcl-print app.gcl services.web.tags services.*.tags.[0]",
            "gcl-print broken.gcl",
            "gcl print -e -q broken.gcl",
            "gcl-print broken.gcl share",
            "gcl-print < Port = uint16 | null; f = len; t = { me = t }",
            "gcl-print < t = { n = 0; assert n > 0 else 'low' }",
            "gcl-print < a = ",
        ],
    );
}

#[test]
fn print_reports_an_assertion_that_reaches_a_limit() {
    let source = "assert len [x for x in range(5000)] > 0 else 'empty'";
    let output = run("gcl print --limit steps=1000", source.as_bytes());
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8(output.stderr).unwrap().contains("1000 steps"));
}

#[test]
fn init_writes_no_default_that_raises_a_warning() {
    let schema = r#"{ "required": ["home"], "properties": { "home": { "default": "${HOME}" } } }"#;
    let root = folder(&[("s.json", schema)]);
    let output = command("gcl init --schema s.json").current_dir(&root).output().unwrap();
    let strict = gcl_serde::Options::new().deny_warnings(true);
    let value: Value = strict.from_slice(&output.stdout).unwrap();
    assert_eq!(value["home"].as_str(), Some("${HOME}"));
}

#[test]
fn export() {
    check(
        "export",
        &[
            "gcl export --format yaml app.gcl",
            "gcl export --format toml app.gcl",
            "gcl export --format gcl app.gcl services.web",
            "gcl export --format yaml < a = ['no', '1', '', null, 1.0, float 'inf']; `1` = {}",
            "gcl export --set first_port=1 --overlay local.gcl -r services.api.port app.gcl",
            "gcl export --overlay local.gcl --set first_port=1 -r services.api.port app.gcl",
            "gcl export -r l.1 - l[1].a l.1.b < l = [0, { a = 1; b = 2; c = 3 }]",
            "gcl export --set pin=007 --set new=5 < pin = '1'; text = 'é'",
            "gcl export -I lib < a = (include 'shapes.gcl' { unit = 'cm' }).sides",
            "gcl export --set services.web.port=high app.gcl",
            "gcl export --format toml < a = { b = [null] }",
            "gcl export --format toml < [1]",
            "gcl export --limit steps=10 app.gcl",
            "gcl export --limit step=10 app.gcl",
            "gcl export --set port app.gcl",
            "gcl export --set prot=1 < port = 2; day = 2026-01-15",
            "gcl export --deny-warnings < day = 2026-01-15",
        ],
    );
}

#[test]
fn check_files() {
    check(
        "check",
        &[
            "gcl check app.gcl",
            "gcl check broken.gcl app.gcl absent.gcl ./broken.gcl",
            "gcl check --format json app.gcl",
            "gcl check --format json - < a = if true then 1 else flase",
            "gcl check - < a = 1,\nb = nope;\nc = [1, 2;\nd = lost + 30s;\n",
            "gcl check",
        ],
    );
}

#[test]
fn explain() {
    check(
        "explain",
        &[
            "gcl explain --overlay local.gcl app.gcl services.api.port",
            "gcl explain --set services.api.port=1 app.gcl services.api.port",
            "gcl explain - b.l.cpu < a = { l.cpu = 1 };\nb = a { l.cpu = base.l.cpu + 1 }",
            "gcl explain app.gcl services.web.url",
            "gcl explain app.gcl services.web.port",
            "gcl explain app.gcl services.web.tags[1]",
            "gcl explain app.gcl services.wbe",
        ],
    );
}

#[test]
fn import() {
    check(
        "import",
        &[
            "gcl import import.toml",
            "gcl import import.yml",
            "gcl import --from json - < {\"z\": 100000000000000000000, \"a b\": [1.0, null]}",
            "gcl import --from toml - < a = 1\nb = ",
            "gcl import --from yaml - < é: 1\né: 2",
            "gcl import --from yaml - < a: !Ref b",
            "gcl import --from yaml - < a: 1\n---\nb: 2",
            "gcl import --from yaml - < commit: 12e3456",
            "gcl import --from yaml - < icon: !!binary aGk=",
            "gcl import --from yaml - < a: |\n  no end",
            "gcl import --from yaml - < - &x {port: 1}\n- {<<: *x, ports: 2}",
            "gcl import --from yaml - < a: &a [*a]",
            "gcl import --from json - < {a: 1}",
            "gcl import app.gcl",
        ],
    );
}

#[test]
fn fmt() {
    check(
        "fmt",
        &["gcl fmt - < a={b=1}", "gcl fmt --check - < a = 1;\nb=2\n", "gcl fmt - < a = [1"],
    );
}

/// Runs `line` on a file with this text, and returns whether it succeeded and the new text.
fn rewritten(text: &str, line: &str) -> (bool, String) {
    let schema = r#"{ "properties": { "port": { "maximum": 99 } } }"#;
    let root = folder(&[
        ("d/a.gcl", text),
        ("d/s.json", schema),
        ("d/bad.gcl", "a=["),
        (".x/a.gcl", "a=1"),
    ]);
    let status = command(line).current_dir(&root).output().unwrap().status;
    let read = |name| fs::read_to_string(root.path().join(name)).unwrap();
    assert_eq!([read("d/bad.gcl"), read(".x/a.gcl")], ["a=[", "a=1"]);
    (status.success(), read("d/a.gcl"))
}

#[test]
fn commands_that_change_files() {
    for (text, line, expected) in [
        ("a=1", "gcl fmt d/a.gcl", (true, "a = 1;\n")),
        ("a=1", "gcl fmt .", (false, "a = 1;\n")),
        ("a=1", "gcl fmt --check d/a.gcl", (false, "a=1")),
        ("a = 1 # c", "gcl set d/a.gcl a -5", (true, "a = -5 # c")),
        ("a = 'x'", "gcl set d/a.gcl a 007", (true, "a = '007'")),
        ("a : [int];", "gcl set d/a.gcl a 1,2", (true, "a : [int] = [1, 2];")),
        ("a = 1;\n", "gcl set d/a.gcl b.c 1+1", (true, "a = 1;\nb.c = '1+1';\n")),
        ("l = [{ p = 1 }]", "gcl set d/a.gcl l.0.p 2", (true, "l = [{ p = 2 }]")),
        ("a = 1", "gcl set d/a.gcl a x", (false, "a = 1")),
        (
            "#:schema s.json\nport = 1",
            "gcl set d/a.gcl port 100",
            (false, "#:schema s.json\nport = 1"),
        ),
        ("a = 1;\nb = 2;\n", "gcl unset d/a.gcl a", (true, "b = 2;\n")),
        ("a = 1", "gcl unset d/a.gcl b", (false, "a = 1")),
    ] {
        assert_eq!(rewritten(text, line), (expected.0, expected.1.into()), "{line}");
    }
}

#[test]
fn aliases_are_bounded_by_what_they_stand_for() {
    let often = format!("a: &a 1\nb: [{}]", "*a, ".repeat(1_000));
    assert!(run("gcl import --from yaml -", often.as_bytes()).status.success());
    let level = |it| format!("k{it}: &a{it} [{}]\n", format!("*a{}, ", it - 1).repeat(9));
    let bomb = format!("k: &a0 1\n{}", String::from_iter((1..20).map(level)));
    let refusal = run("gcl import --limit export_nodes=10000 --from yaml -", bomb.as_bytes());
    assert!(String::from_utf8(refusal.stderr).unwrap().contains("export_nodes"));
}

#[test]
fn export_and_import_undo_each_other() {
    let source = r"z = ['no', '1e3', '0o7', '', ' a ', 'a\n b\n', '~', '\u0001\u2028', '2001-01-01', -1, 1e20, 1.0];
        `a.b` = { `` = {}; `1` = []; `<<` = true }";
    let expected: Value = gcl_serde::from_str(source).unwrap();
    for format in ["json", "yaml", "toml"] {
        let exported = run(&format!("gcl export --format {format}"), source.as_bytes()).stdout;
        let imported = run(&format!("gcl import --from {format} -"), &exported).stdout;
        assert_eq!(gcl_serde::from_slice::<Value>(&imported).unwrap(), expected, "{format}");
    }
}

/// The files in the output directory, one after another.
fn document(line: &str) -> String {
    let out = folder::<&str>(&[]);
    let output = command(line).arg("-o").arg(out.path()).output().unwrap();
    assert!(output.status.success() && output.stdout.is_empty(), "{output:?}");
    let mut files: Vec<_> = fs::read_dir(&out).unwrap().map(|it| it.unwrap()).collect();
    files.sort_by_key(fs::DirEntry::file_name);
    let show = |file: &fs::DirEntry| {
        format!("==> {}\n{}", file.file_name().display(), fs::read_to_string(file.path()).unwrap())
    };
    files.iter().map(show).collect()
}

#[test]
fn doc() {
    assert_snapshot("doc-rst.txt", &document("gcl-doc -T Shapes lib/shapes.gcl"));
    assert_snapshot("doc-markdown.txt", &document("gcl doc --format markdown lib/shapes.gcl"));
    assert_snapshot("doc-documented.txt", &document("gcl-doc -d -I -s lib shapes.gcl"));
}

#[test]
fn doc_names_its_files_as_the_original_does() {
    assert!(document("gcl-doc ./app.gcl").contains("\n.. _`_app_gcl-Service`:\n"));
    assert!(
        document("gcl-doc -I ../wrong/eval/own-error.gcl")
            .starts_with("==> __wrong_eval_own-error_gcl.rst")
    );
}

#[test]
fn a_failing_doc_leaves_its_files_whole() {
    let out =
        folder(&[("index.rst", "old"), ("a/b.gcl", ""), ("a_b.gcl", ""), ("bad.gcl", "a = [")]);
    for other in ["bad.gcl", "a_b.gcl"] {
        let output =
            command(&format!("gcl-doc -o . a/b.gcl {other}")).current_dir(&out).output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert_eq!(fs::read_to_string(out.path().join("index.rst")).unwrap(), "old");
        assert_eq!(fs::read_dir(&out).unwrap().count(), 4);
    }
}

#[test]
fn every_help_has_an_example() {
    let commands = [
        "export",
        "print",
        "doc",
        "check",
        "explain",
        "fmt",
        "set",
        "unset",
        "import",
        "init",
        "lsp",
        "completions",
    ]
    .map(|it| format!("gcl {it}"));
    for line in
        commands.iter().map(String::as_str).chain(["gcl", "gcl2json", "gcl-print", "gcl-doc"])
    {
        let help = String::from_utf8(run(&format!("{line} --help"), b"").stdout).unwrap();
        assert!(help.contains(&format!("Example:\n  {line} ")), "{help}");
    }
    assert!(
        String::from_utf8(run("gcl completions bash", b"").stdout).unwrap().contains("--overlay")
    );
}

#[test]
fn a_closed_pipe_is_quiet() {
    let mut child = command("gcl export").spawn().unwrap();
    drop(child.stdout.take());
    child.stdin.take().unwrap().write_all(b"a = range 100000").unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[cfg(target_os = "linux")]
#[test]
fn hostile_files_fail_within_two_gibibytes() {
    for (source, limit) in crate::limits::hostile() {
        let root = folder(&[("a.gcl", source)]);
        let mut shell = Command::new("sh");
        shell.args([
            "-c",
            "ulimit -v 2097152 && exec \"$0\" a.gcl",
            env!("CARGO_BIN_EXE_gcl2json"),
        ]);
        let output = shell.current_dir(&root).output().unwrap();
        let report = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(1) && report.contains(&format!("--limit {limit}=N")),
            "{report}"
        );
    }
}
