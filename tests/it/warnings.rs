//! What is warned of, and what is not.

use std::sync::{Arc, Mutex};

use gcl_serde::{ErrorKind, MemoryLoader, Options, Value};
use serde::Deserialize;

#[track_caller]
pub(crate) fn names_with(options: Options, source: &str) -> String {
    let names = Arc::new(Mutex::new(Vec::new()));
    let sink = names.clone();
    let options = options.on_warning(move |it| {
        assert!(it.report().to_string().starts_with("warning["));
        sink.lock().unwrap().push(it.name().to_owned());
    });
    _ = options
        .from_str::<Value>(source)
        .map_err(|it| assert_ne!(it.kind(), ErrorKind::Syntax, "{source}"));
    names.lock().unwrap().join(" ")
}

#[track_caller]
pub(crate) fn check(name: &str, suspect: &[&str], innocent: &[&str]) {
    const AROUND: &str =
        "S : private = { port = 80; replicas = 1; host = 'h' }; a = {}; b = {}; domain = 'd';\n";
    for (sources, expected) in [(suspect, name), (innocent, "")] {
        for source in sources {
            assert_eq!(
                names_with(Options::new(), &format!("{AROUND}{source}")),
                expected,
                "{source}"
            );
        }
    }
}

#[test]
fn missing_comma() {
    check(
        "missing-comma",
        &[
            "l = [\n  { path = '/' }\n  { path = '/api' },\n]",
            "l = [{ path = '/' }\n  { other = 1 }]",
            "l = [\n  S { port = 1 }\n  S { port = 2 }\n]",
            "l = [S { port = 1 } S { port = 2 }]",
            "l = [\n  a # first\n  b\n]",
            "l = [\n  '--workers'\n  4\n]",
            "l = ['--workers' 4]",
            "l = [\n  1\n  -2\n]",
            "l = [\n  if true then a else a\n  b\n]",
        ],
        &[
            "l = [S { port = 1 }, S a, len 'x', a b]",
            "l = [\n  S\n    { port = 1 }\n    a,\n]",
            "l = [\n  S\n  { port = 1 },\n]",
            "l = [\n  (a\n  b),\n]",
            "l = [\n  fmt\n  '{domain}',\n  1\n  - 2,\n]",
            "l = [S {\n  port = 1;\n} {\n  port = 2;\n}]",
            "t = a\n  b",
        ],
    );
}

#[test]
fn colon_for_equals() {
    check(
        "colon-for-equals",
        &[
            "limits: { memory = 2048 }",
            "t = S { limits : { memory = 1; cpu = 2 } }",
            "l: [{ a = 1 }]",
            "web: S { port = 1 }",
        ],
        &[
            "t : { memory : int = 1 }",
            "t : {}",
            "t : S",
            "t : { a = 1 } = {}",
            "l : []",
            "t : { a; b }",
        ],
    );
}

#[test]
fn missing_fmt() {
    check(
        "missing-fmt",
        &[
            "u = 'www.{domain}'",
            "u = ['{S.port}']",
            "l = ['n{n}' for n in [1]]",
            "u = \"${domain}.x\"",
        ],
        &[
            "u = fmt 'www.{domain}'",
            "u = r'www.{domain}'",
            "u = '/users/{id}'",
            "u = '{{domain}}'",
            "u = '{\"domain\": 1}'",
            "t : private = 'w.{domain}'; u = if false then fmt t else 1",
            "l : private = ['{domain}']; u = [fmt t for t in l]",
            "u = replace('a{domain}', '{domain}', 'x')",
            "u = fmt ('a' + '{domain}')",
            "t = { name = '{name}' }",
            "level = 1; u = '{time} {level} {message}'",
            "u = '/{domain}/users/{id}'",
        ],
    );
}

#[test]
fn shell_variable() {
    check(
        "shell-variable",
        &["u = fmt 'www.${domain}'", "u = '${DB_HOST}'", "u = \"${PORT:-80}\""],
        &[
            "u = 'echo ${HOME}'",
            "u = r'${DB_HOST}'",
            "u = fmt '${{HOME}} {domain}'",
            "price = 1; u = fmt '${price}'",
        ],
    );
}

#[test]
fn bare_date() {
    check(
        "bare-date",
        &["d = 2026-01-15", "d = [2026/1/5]"],
        &["d = 2026 - 1 - 15", "d = 4096-12-4", "d = 2026-1"],
    );
}

#[test]
fn windows_path() {
    check(
        "windows-path",
        &[r"p = 'C:\temp\new.log'", r"p = '.\tools'", r"p = 'D:\\logs\today'"],
        &[
            r"p = r'C:\temp'",
            r"p = 'C:\\temp\\new'",
            r"p = 'a:\nb:\n'",
            r"p = 'Usage:\nrun'",
            r"p = 'C:\\temp\n'",
        ],
    );
}

#[test]
fn outer_name() {
    check(
        "outer-name",
        &["port = 1; s = S { url = fmt '{port}' }", "port = 1; s = S { t = { n = port + 1 } }"],
        &[
            "port = 1; s = S { inherit port; url = port }",
            "port = 1; s = S { port; url = port }",
            "port = 80; s = S { url = port }",
            "port = 1; s = S { db.port = port }",
            "l = [S { url = port } for port in [1]]",
            "s = S { url = domain }",
        ],
    );
}

#[test]
fn misspelt_override() {
    check(
        "misspelt-override",
        &[
            "s = S { replcias = 4 }",
            "s = S { prot = 4 }",
            "s = S { Port = 4 }",
            "s = { max = 1 } { mx = 4 }",
            "s = S { replicas = 2; replcias = 4 }",
            "s = S { replcias = 4 } { replicas = 2 }",
            "s = { timeout = 1 } { timeout = 2; timout = 3 }",
            "s = { log_level = 1 } { log_lavel = 2 }",
            "s = { t = S } { t.replica = 4 }",
        ],
        &[
            "s = S { port2 = 1; post = 1; hosts = ['a'] }",
            "s = S { replicas = 1; replica = 2 }",
            "s = S { prot = 4; n = prot }",
            "s = { HTTP_PROXY = 'a' } { HTTPS_PROXY = 'b' }",
            "s = { useHttps = true; ws_url = 'a' } { useHttp = true; wss_url = 'b' }",
            "s = { http = 1; ssl_port = 1; use_ftp = 1 } { httpd = 1; ssh_port = 2; use_sftp = 1 }",
            "s = { max = 1; idx = 1; tax = 1; tls = 1 } { mx = 'mail'; id = 1; tx = 1; ts = 1 }",
            "s = { max = 1 } { max = 2; mx = 3 }",
            "s = { from = 'a'; contract = 1 } { from = 'b'; form = 'c'; contract = 2; contact = 3 }",
            "s = S { port = 1; prot = 'tcp' }",
            "s = S { timeout = 1; timout = 2 }",
            "s = S { prot : private = 4 }",
            "s = { zone_a = 1; time_min = 1 } { zone_b = 1; time_max = 1 }",
        ],
    );
    let overlay = Options::new()
        .loader(MemoryLoader::new().file("o.gcl", "db = { prot = 2 }"))
        .overlay("o.gcl");
    for options in [overlay, Options::new().set("db.prot", 2)] {
        assert_eq!(names_with(options, "db = { port = 1 }"), "misspelt-override");
    }
}

#[test]
fn a_comment_silences_one_for_its_member() {
    check(
        "bare-date",
        &[
            "# gcl: allow(missing-fmt)\nd = 2026-01-15",
            "# gcl: allow(bare-date)\nc = 1;\nd = 2026-01-15",
        ],
        &[
            "# gcl: allow(bare-date)\nd = 2026-01-15",
            "d = 2026-01-15; # gcl: allow(missing-fmt, bare-date)",
            "t = { # gcl: allow(bare-date)\n  d = 2026-01-15;\n}",
            "# gcl: allow(missing-comma)\nl = [\n  a\n  b\n]",
        ],
    );
}

#[test]
fn denying_fails_the_load_for_warnings_and_unused_keys() {
    #[derive(Debug, Deserialize)]
    #[expect(dead_code)]
    struct App {
        day: u32,
        port: Option<u8>,
    }
    let error = Options::new()
        .deny_warnings(true)
        .from_str::<App>("day = 2026-01-15; prot = 1")
        .unwrap_err();
    let lines: Vec<_> = error.all().map(ToString::to_string).collect();
    assert_eq!(
        lines,
        ["1:7: day: this date is a subtraction [bare-date]", "1:19: prot: unused key [unused-key]"]
    );
    assert!(Options::new().deny_warnings(true).open_str("day = 2026-01-15").is_err());
}

#[test]
fn a_failed_load_shows_the_warning_that_may_be_its_cause() {
    let error = gcl_serde::from_str::<std::collections::BTreeMap<String, String>>(
        "day = 2026-01-15;\n\nu = '{day}'",
    );
    let report = error.unwrap_err().report().to_string();
    assert!(report.contains("warning[bare-date]") && !report.contains("missing-fmt"), "{report}");
}

#[test]
fn the_examples_raise_none() {
    let strict = Options::new().deny_warning("all");
    for file in [
        "examples/service/production.gcl",
        "examples/service/development.gcl",
        "examples/layers/defaults.gcl",
        "tests/corpus/life/life.gcl",
    ] {
        strict.from_file::<Value>(file).unwrap();
    }
}
