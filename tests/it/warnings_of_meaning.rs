//! Warnings about forms that load, and mean something else than they seem to.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};

use gcl_serde::{Limits, MemoryLoader, Options, Value};

use crate::warnings::{check, names_with};

/// As [`check`], after `prelude`. Each source must load, also with `deny_warnings`.
#[track_caller]
fn check_after(prelude: &str, name: &str, suspect: &[&str], innocent: &[&str]) {
    for (sources, expected) in [(suspect, name), (innocent, "")] {
        for source in sources {
            let text = format!("{prelude};\n{source}");
            if let Err(error) = Options::new().deny_warnings(true).from_str::<Value>(&text) {
                panic!("{}", error.report());
            }
            assert_eq!(names_with(Options::new(), &text), expected, "{source}");
        }
    }
}

#[test]
fn replaced_tuple() {
    check_after(
        "Pool : private = { min = 1; max = 4 };
         lib : private = { P = Pool };
         T : private = { pool = { min = 1; max = 4; assert min <= max else 'no' } };
         U : private = { pool = lib.P { min = 2 }; labels = { app = 'a' } }",
        "replaced-tuple",
        &[
            "t = T { pool = { max = 8 } }",
            "t = U { pool = { max = 8 } }",
            "t = U { labels = { team = 'b' } }",
            "t = T { pool.idle = 1 } { pool = { max = 8 } }",
            "t = { inner = T } { inner.pool = { max = 8 } }",
            "t = T { pool = if 1 < 2 then { max = 8 } else {} }",
            "t = T { pool = { [k] = 8 for k in ['max'] } }",
            "small = { max = 8 }; t = T { pool = small }",
            "l = [T { pool = { max = n } } for n in range 5]",
            "t = { pool : Pool = Pool } { pool = { max = 8 } }",
        ],
        &[
            "t = T { pool.max = 8 }",
            "t = T { pool = base.pool { max = 8 } }",
            "t = T { pool = {} { max = 8 } }",
            "t = T { pool = { min = 0; max = 8; idle = 1 } }",
            "t = T { pool = { min : private; max = 8 } }",
            "t = T { pool = {} }",
            "t = T { pool = null }",
            "other = { size = 1 }; t = T { pool = other }",
            "t = { p = { a = 1; b : private = 2; c : int } } { p = { a = 2 } }",
            "t = { log = { type = 'file'; path = 'a' } } { log = { type = 'stdout' } }",
            "t = { store = { disk = { path = 'a' } } } { store = { s3 = { bucket = 'b' } } }",
            "t = { on = { Tcp = 80 } } { on = { Unix = 'a' } }",
            "t = { on : { a : required } | { b : required } = { a = 1 } } { on = { b = 1 } }",
            "t = { p = p } { p = { a = 1 } }",
            "t = T {\n# gcl: allow(replaced-tuple)\npool = { max = 8 } }",
        ],
    );
}

#[test]
fn the_tuple_below_is_named_by_its_whole_path() {
    let strict = Options::new().deny_warning("all");
    for (key, below) in [("p", "base.p"), ("t.p", "base.t.p"), ("l[0].p", "base.l(0).p")] {
        let with = |value: &str| {
            format!(
                "{{ p = {{ a = 1; b = 1 }}; t = {{ inherit p }}; l = [t] }} {{ {key} = {value} }}"
            )
        };
        let report = strict.from_str::<Value>(&with("{ a = 2 }")).unwrap_err().report().to_string();
        assert!(report.contains(below), "{report}");
        strict.from_str::<Value>(&with(&format!("{below} {{ a = 2 }}"))).unwrap();
    }
}

#[test]
fn an_overlay_replaces_a_tuple_only_with_what_does_not_merge() {
    for (overlay, expected) in [
        ("db = include 'part.gcl'", "replaced-tuple"),
        ("db = include 'part.gcl' { user = 'u' }", "replaced-tuple"),
        ("db = include 'whole.gcl'", ""),
        ("db = base.db (include 'part.gcl')", ""),
        ("db = {} (include 'part.gcl')", ""),
        ("db = { host = 'b' }", ""),
    ] {
        let files = MemoryLoader::new()
            .file("o.gcl", overlay)
            .file("part.gcl", "host = 'b'")
            .file("whole.gcl", "host = 'b'; port = 2");
        let options = Options::new().loader(files).overlay("o.gcl");
        let root = "db = { host = 'a'; port = 1 }";
        options.from_str::<Value>(root).unwrap();
        assert_eq!(names_with(options, root), expected, "{overlay}");
    }
}

#[test]
fn call_takes_operator() {
    check_after(
        "name = 'shop'; n = 4; t = { s = 'a'; l = [2, 1] }",
        "call-takes-operator",
        &[
            "u = upper name + '-ci'",
            "u = lower t.s + name",
            "u = trim name + '\\n'",
            "u = int '80' + 1",
            "u = sorted t.l + [0]",
            "u = max t.l * 2",
            "u = sqrt n + 5",
        ],
        &[
            "u = upper(name) + '-ci'",
            "u = upper(name + '-ci')",
            "u = (upper name) + '-ci'",
            "u = upper t.s",
            "u = lower name + '-ci'",
            "u = upper name == 'SHOP'",
            "u = range n + 1",
            "u = floor n / 3",
            "u = fmt '{name}' + '-ci'",
            "u = if n > 0 then 1 else error 'no ' + name",
            "u = t.l n - 3",
            "upper = { ab = 1 }; u = upper 'a' + 'b'",
        ],
    );
}

#[test]
fn unfilled_text() {
    check_after(
        "name = 'shop'; db = { port = 1 }",
        "unfilled-text",
        &[
            "u = '''\n  {name}:{db.port}\n  '''",
            "u = trim '''\n  {name}\n  '''",
            "u = fmt 'db.{{ name }}'",
            "u = fmt 'db.{{name}}'",
            "u = fmt '{name}:{{ db.port }}'",
            "u = fmt '''\n  {{ name }} {{ name }}\n  '''",
        ],
        &[
            "u = fmt '''\n  {name}\n  '''",
            "t : private = '''\n  {name}\n  '''; u = fmt t",
            "u = '''\n  {name} {time}\n  '''",
            "u = '''\n  echo ${name}\n  '''",
            "u = '''\n  server { listen {name}; }\n  '''",
            "u = '''\n  {{ name }}\n  '''",
            "u = fmt '{name}/{{name}}'",
            "u = fmt '{name} {{ other }}'",
            "u = fmt '{name} {{{{ name }}}} ${{ name }} {{{name}}}'",
            "u = fmt '{{ name: 1 }}'",
            "# gcl: allow(unfilled-text)\nu = '''\n  {name}\n  '''",
        ],
    );
}

#[test]
fn impossible_comparison() {
    check_after(
        "Os : private = 'linux' | 'windows';
         Host : private = { os : Os; port : int };
         os : Os = 'linux'; port : uint16 = 80; any : string | 1 = 'a'; plain = 'linux'",
        "impossible-comparison",
        &[
            "u = os == 'window'",
            "u = 'window' != os",
            "u = os == 'window' or port == 80",
            "u = os in ['linux', 'mac']",
            "u = port == '80'",
            "u = if true then 1 else self.os == 'window'",
            "u = { inherit os; w = os == 'window' }",
            "u = Host { os = 'linux'; w = os == 'window' }",
            "h : Host = { os = 'linux' }; u = h.os == 'window'",
            "l = [Host { os = 'linux' }]; u = [h for h in l if h.os == 'window']",
            "l : [Os] = []; u = [o == 'window' for o in l]",
        ],
        &[
            "u = os == 'windows'",
            "u = os not in ['linux', 'windows']",
            "u = os + 's' == 'linuxs'",
            "u = upper os == 'LINUX'",
            "u = 'win' in os",
            "u = [port == 80.0, port == null, any == 'b', any == 1, plain == 'window']",
            "u = [os == 'mac' for os in ['mac']]",
            "T : private = { os; m = os == 'mac' }; u = T { os : Os = 'linux' }",
        ],
    );
}

#[test]
fn leading_zero() {
    check(
        "leading-zero",
        &["mode = 0644", "n = [-010]", "zip = 02139", "n = 0_644"],
        &["n = [0, 00, 05, 09, 007, 100, 0.5, 0o644, 0x0644, 0b011, '0644']"],
    );
}

#[test]
fn dashed_list() {
    check(
        "dashed-list",
        &["ports =\n  - 80\n  - 443", "web.ports =\n- 80", "ports =\n  - 80 # web\n\n  - 443"],
        &["n = - 80", "n =\n  -80\n  - 443", "n = 600\n  - 80\n  - 443", "n =\n  - 80\n  + 443"],
    );
}

#[test]
fn colon_in_key() {
    check_after(
        "unrelated = 1",
        "colon-in-key",
        &[
            "port:int = 80",
            "token:private = 'x'",
            "db = { port:uint16 = 1 }",
            "db.host:string = 'a'",
        ],
        &["port : int = 80", "port: int = 80", "`port:int` = 80", "test:unit = 1", "a:b:int = 1"],
    );
    let written = gcl_serde::to_string(&serde_json::json!({ "a:int": 1, "a:b": 2 })).unwrap();
    assert_eq!(written, "a:b = 2;\n`a:int` = 1;\n");
}

#[test]
fn unapplied_default() {
    check_after(
        "L : private = { address : required string; timeout = 30; note : string; n : private = 1 };
         Site : private = { main : L }",
        "unapplied-default",
        &[
            "l : [L] = [{ address = 'a' }]",
            "l : [L] = [L { address = 'a' }, { address = 'b' }]",
            "l : L | null = { address = 'a' }",
            "l : [[L]] = [[{ address = a } for a in ['a', 'b']]]",
            "s : Site = { main = { address = 'a' } }",
            "s = Site { main = { address = 'a' } }",
            "D : private = { a = 1 }; d : D = {}",
        ],
        &[
            "l : [L] = [L { address = 'a' }]",
            "l : L = { address = 'a'; timeout = 1 }",
            "l : [L] = []",
            "s : Site = {}",
            "l : L | { path : required } = { path = 'a' }",
            "# gcl: allow(unapplied-default)\nl : [L] = [{ address = 'a' }]",
        ],
    );
}

#[test]
fn looking_for_them_calls_no_function() {
    let calls = Arc::new(AtomicUsize::new(0));
    let counter = calls.clone();
    let options = Options::new().function("secret", move |_| {
        counter.fetch_add(1, Ordering::Relaxed);
        Ok(Value::Null)
    });
    let source = "T : private = { a = secret 1; b = { type = secret 2; y = 1 }; max = secret 3 };
        t = T { a = { x = 1 }; b = { type = 'a' }; mx = 1; max : private };
        h : private = secret 4; u = if true then 1 else h.os == 'a'";
    assert_eq!(names_with(options, source), "");
    assert_eq!(calls.load(Ordering::Relaxed), 0);
}

#[test]
fn a_computed_key_is_not_named() {
    let source = "t = { p = { [k] = 1 for k in [pin] } } { n = len base.p; p = { a = 1 } }";
    let options = Options::new().bind("pin", "hunter2").deny_warning("all");
    let report = options.from_str::<Value>(source).unwrap_err().report().to_string();
    assert!(report.contains("drops some keys") && !report.contains("hunter2"), "{report}");
}

fn lines_with(steps: u64, source: &str) -> Vec<String> {
    let (sender, lines) = mpsc::channel();
    let options = Options::new().limits(Limits::new().steps(steps));
    options
        .on_warning(move |it| _ = sender.send(it.to_string()))
        .from_str::<Value>(source)
        .unwrap();
    lines.try_iter().collect()
}

#[test]
fn their_steps_grow_with_the_file() {
    let count = 2_000;
    let keys: String = (0..count).map(|n| format!("k{n} = 1;")).collect();
    let mut source = format!("T : private = {{ p = {{ {keys} }}; os : 'a' | 'b' = 'a' }};\n");
    for n in 0..count {
        source += &format!("t{n} = T {{ p = {{ k0 = 2 }}; x = self.os == 'c' }};\n");
    }
    let lines = lines_with(100 * count, &source);
    assert_eq!(lines.len(), 200);
    assert!(lines.iter().all(|it| !it.contains("cannot tell")), "{}", lines[199]);
}

#[test]
fn one_that_runs_out_of_steps_says_so() {
    let long = ".me".repeat(3_000);
    for (source, name) in [
        (format!("t = {{ p = c{long} }} {{ p = {{ a = 1 }} }}"), "replaced-tuple"),
        (format!("u = true or c{long} == 1"), "impossible-comparison"),
    ] {
        let lines = lines_with(1_000, &format!("c : private = {{ me = self }}; {source}"));
        assert!(lines.len() == 1 && lines[0].contains("cannot tell whether"), "{lines:?}");
        assert!(lines[0].contains(name), "{lines:?}");
    }
}
