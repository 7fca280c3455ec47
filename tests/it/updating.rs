//! `Editor::update_from` and its kin, by example. `update_laws.rs` has the seeded tests.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::fs;

use gcl_serde::{MemoryLoader, Options};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::support::{folder, in_process};

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
struct App {
    port: u16,
    url: String,
    accounts: Vec<Account>,
    users: BTreeMap<String, Account>,
    hosts: Vec<String>,
    sorted: BTreeSet<String>,
    tags: HashSet<u8>,
    labels: HashMap<String, u8>,
    groups: Vec<Group>,
    #[serde(skip_serializing_if = "is_default")]
    pool: Pool,
    #[serde(alias = "database")]
    db: Account,
}

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
struct Account {
    #[serde(alias = "login")]
    user: String,
    password: String,
    #[serde(skip_serializing)]
    token: String,
}

#[derive(Clone, Serialize, Deserialize)]
struct Group {
    name: String,
    members: HashSet<u8>,
}

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct Pool {
    min: u8,
    max: u8,
    idle: u8,
}

fn is_default(pool: &Pool) -> bool {
    *pool == Pool::default()
}

fn account(user: &str) -> Account {
    Account { user: user.into(), ..Account::default() }
}

fn rename(app: &mut App, from: &str, to: &str) {
    let entry = app.users.remove(from).unwrap();
    app.users.insert(to.into(), entry);
}

/// The new text, or the error. Either way, doing the same again must change nothing.
#[track_caller]
fn updated<T: Clone + Serialize + DeserializeOwned>(
    options: &Options,
    source: &str,
    change: impl Fn(&mut T),
) -> Result<String, String> {
    let old: T = options.from_str(source).unwrap();
    let mut new = old.clone();
    change(&mut new);
    let mut editor = options.edit_str(source).unwrap();
    if let Err(error) = editor.update_from(&old, &new) {
        assert_eq!(editor.text(), source);
        assert!(!error.report().to_string().contains("hunter2"));
        return Err(error.to_string());
    }
    let text = editor.text().to_owned();
    editor.update_from(&old, &new).unwrap();
    editor.update(&new).unwrap();
    assert_eq!(editor.text(), text);
    Ok(text)
}

/// The source, the change, and the new text or else `!` and a part of the error.
type Case = (&'static str, fn(&mut App), &'static str);

#[track_caller]
fn check(options: &Options, cases: &[Case]) {
    let mut wrong = Vec::new();
    for &(source, change, expected) in cases {
        let result = updated(options, source, change);
        let is_right = match (&result, expected.strip_prefix('!')) {
            (Ok(text), None) => text == expected,
            (Err(error), Some(part)) => error.contains(part),
            _ => false,
        };
        if !is_right {
            wrong.push(format!("{source:?}\n  expected {expected:?}\n  got {result:?}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

fn rename_and_push(app: &mut App) {
    app.accounts[0].user = "b".into();
    app.accounts.push(account("c"));
}

#[test]
fn a_variables_password_is_never_written() {
    let one = "accounts = [{ user = 'a'; password = '' }]";
    let two = "accounts = [{ user = 'a'; password = '' }, { user = 'b' }]";
    check(
        &Options::new().env_vars("APP", [("APP_ACCOUNTS__0__PASSWORD", "hunter2")]),
        &[
            (
                one,
                rename_and_push,
                "accounts = [{ user = 'b'; password = '' }, { user = 'c'; password = '' }]",
            ),
            (two, |it| it.accounts.swap(0, 1), "!would stay behind"),
            (two, |it| it.accounts.retain(|it| it.user == "b"), "!would stay behind"),
            (
                two,
                |it| it.accounts.retain(|it| it.user == "a"),
                "accounts = [{ user = 'a'; password = '' }]",
            ),
            (one, |it| it.accounts.push(it.accounts[0].clone()), "!may be a secret"),
            (one, |it| it.db = it.accounts[0].clone(), "!may be a secret"),
            (one, |it| it.accounts[0].password = "new".into(), "!would not read back"),
        ],
    );
    check(
        &Options::new().env_vars("APP", [("APP_USERS__ANN__PASSWORD", "hunter2")]),
        &[("users = { ann = { user = 'a' } }", |it| rename(it, "ann", "bob"), "!stay behind")],
    );
}

#[test]
fn a_call_that_gives_a_password_moves_with_its_element() {
    in_process(
        |it| it.env("PASSWORD", "hunter2"),
        || {
            let files = MemoryLoader::new().file("pw", "hunter2").file("pw.gcl", "pw = 'hunter2'");
            let options = Options::new().allow_getenv(true).loader(files);
            let calls = ["getenv 'PASSWORD'", "read_file 'pw'", "(include 'pw.gcl').pw"];
            for call in calls.into_iter().chain(["'x' + upper(getenv 'PASSWORD')"]) {
                let [a, b] = ["a", "b"].map(|it| format!("{{ user = '{it}'; password = {call} }}"));
                let (c, list) = ("{ user = 'c'; password = '' }", "accounts");
                let run = |source: String, change: fn(&mut App)| updated(&options, &source, change);
                let both = || format!("{list} = [{a}, {c}]");
                assert_eq!(
                    run(format!("{list} = [{a}]"), rename_and_push).unwrap(),
                    format!("{list} = [{b}, {c}]")
                );
                assert_eq!(
                    run(both(), |it| it.accounts.reverse()).unwrap(),
                    format!("{list} = [{c}, {a}]")
                );
                assert_eq!(
                    run(both(), |it| _ = it.accounts.remove(0)).unwrap(),
                    format!("{list} = [{c}]")
                );
                assert_eq!(
                    run(format!("users = {{ ann = {a} }}"), |it| rename(it, "ann", "bob")).unwrap(),
                    format!("users = {{ bob = {a} }}")
                );
                let copied =
                    run(both(), |it| it.accounts[1].password = it.accounts[0].password.clone());
                assert!(copied.unwrap_err().contains("may be a secret"));
                assert_eq!(
                    run(format!("db = {a}"), |it| it.db.password = "new".into()).unwrap(),
                    "db = { user = 'a'; password = 'new' }"
                );
            }
        },
    );
}

#[test]
fn what_has_no_text_here_is_spelt_out_only_if_it_is_the_files_own() {
    let lib = "hosts = ['a', 'b']; users = { ann = { user = 'a' } }; name = 'lib';\n\n\n\nsecret = 'hunter2'";
    check(
        &Options::new().loader(MemoryLoader::new().file("lib", lib)),
        &[
            ("hosts = (include 'lib').hosts", |it| it.hosts.reverse(), "!may be a secret"),
            ("users = (include 'lib').users", |it| rename(it, "ann", "bob"), "!may be a secret"),
            (
                "hosts = (include 'lib').hosts",
                |it| it.hosts.push("c".into()),
                "hosts = (include 'lib').hosts + ['c']",
            ),
            (
                "hosts = (include 'lib').hosts + ['c', 'd']",
                |it| it.hosts[2..].reverse(),
                "hosts = (include 'lib').hosts + ['d', 'c']",
            ),
            (
                "url = (include 'lib').name",
                |it| it.db.user = it.url.clone(),
                "url = (include 'lib').name\ndb.user = 'lib'",
            ),
            (
                "users = { [it] = { user = 'a' } for it in [(include 'lib').secret] }",
                |it| it.users.values_mut().for_each(|it| it.user = "b".into()),
                "!may be a secret",
            ),
            (
                "hosts = [fmt 'n{it}' for it in range(3)]",
                |it| _ = it.hosts.remove(0),
                "hosts = ['n1', 'n2']",
            ),
            ("hosts = [\n'a', # a\n'b'] + ['c']", |it| it.hosts.reverse(), "!drop the comments"),
            (
                "U = { ann = { user = 'a'; token = 't' } }; users = U {}",
                |it| rename(it, "ann", "bob"),
                "U = { ann = { user = 'a'; token = 't' } }; users = U { bob = { user = 'a'; token = 't' }; ann : private }",
            ),
        ],
    );
}

const ACCOUNTS: &str = "accounts = [
  # first
  { user = 'a'; token = 'ta' }, # a
                                # more
  { user = 'b'; note = 1 + 1 }, # b
]";

#[test]
fn an_element_moves_with_its_text() {
    let swapped = "accounts = [
  { user = 'b'; note = 1 + 1 }, # b
  # first
  { user = 'a'; token = 'ta' }, # a
                                # more
]";
    let users =
        "users = {\n  # ann\n  ann = { user = 'a'; token = 'ta' };\n  bob.user = 'b'; # bob\n}";
    check(
        &Options::new(),
        &[
            (ACCOUNTS, |it| it.accounts.swap(0, 1), swapped),
            (
                "accounts = [\n  { user = 'a' }, # a\n]",
                |it| {
                    it.accounts[0].user = "b".into();
                    it.accounts.insert(0, Account { password: "p".into(), ..account("c") });
                },
                "accounts = [\n  {\n    user = 'c';\n    password = 'p';\n  },\n  { user = 'b' }, # a\n]",
            ),
            ("hosts = ['a', 'b', # b\n]", |it| it.hosts.reverse(), "hosts = ['b', # b\n 'a',\n]"),
            (
                "hosts = [\n  'a', # a\n  'b', # b\n  'c' # c\n]",
                |it| it.hosts = ["c", "x", "a"].map(String::from).into(),
                "hosts = [\n  'c', # c\n  'x', # b\n  'a' # a\n]",
            ),
            (
                users,
                |it| (rename(it, "bob", "cy"), rename(it, "ann", "bob")).1,
                "users = {\n  # ann\n  bob = { user = 'a'; token = 'ta' };\n  cy.user = 'b'; # bob\n}",
            ),
            (
                "users.ann.user = 'a'; users.ann.token = 't'",
                |it| rename(it, "ann", "a b"),
                "users.`a b`.user = 'a'; users.`a b`.token = 't'",
            ),
        ],
    );
}

#[test]
fn a_doubt_that_makes_a_difference_is_refused() {
    fn replace(app: &mut App) {
        app.accounts = vec![account("x"), account("y")];
    }
    check(
        &Options::new(),
        &[
            ("accounts = [{ user = 'a'; token = 't' }]", replace, "!cannot tell"),
            ("accounts = [\n{ user = 'a' }, # a\n]", replace, "!cannot tell"),
            (
                "accounts = [{ user = 'a' }]",
                replace,
                "accounts = [{ user = 'x'; password = '' }, { user = 'y'; password = '' }]",
            ),
            (
                "accounts = [{ token = 's' }, { token = 't' }]",
                |it| _ = it.accounts.pop(),
                "!cannot",
            ),
            ("hosts = [\n'a', # 1\n'a', # 2\n]", |it| _ = it.hosts.pop(), "!cannot tell"),
            ("hosts = ['a', 'a']", |it| _ = it.hosts.pop(), "hosts = ['a']"),
            (
                "users = { ann = {}; bob = ann { user = 'b' } }",
                |it| rename(it, "ann", "cy"),
                "!in use",
            ),
        ],
    );
}

#[test]
fn a_move_to_another_container_is_refused_if_it_would_lose_something() {
    fn list_to_map(app: &mut App) {
        app.users.insert("ann".into(), app.accounts.remove(0));
    }
    fn map_to_list(app: &mut App) {
        app.accounts.extend(app.users.remove("ann"));
    }
    check(
        &Options::new(),
        &[
            ("accounts = [{ user = 'a'; token = 't' }]", list_to_map, "!out of its container"),
            ("accounts = [\n{ user = 'a' }, # a\n]", list_to_map, "!comment would be lost"),
            ("users = { ann = { user = 'a'; age = 1 } }", map_to_list, "!out of its container"),
            ("users = {\n# a\nann = { user = 'a' };\n}", map_to_list, "!comment would be lost"),
            (
                "accounts = []; users = { ann = { user = 'a' } }",
                map_to_list,
                "accounts = [{ user = 'a'; password = '' }]; users = {}",
            ),
            ("accounts = [{ user = 'a'; token = 't' }]", |it| it.accounts.clear(), "accounts = []"),
        ],
    );
}

#[test]
fn a_list_that_someone_else_has_changed_is_refused() {
    let old: App = gcl_serde::from_str("hosts = ['a', 'b']").unwrap();
    let new = App { hosts: vec!["b".into()], ..old.clone() };
    for source in ["hosts = ['x', 'y']", "hosts = ['b', 'a']", "hosts = ['a', 'b', 'c']"] {
        let error = Options::new().edit_str(source).unwrap().update_from(&old, &new).unwrap_err();
        assert!(error.to_string().contains("load it again"), "{error}");
    }
}

#[test]
fn a_derived_value_stays_derived_in_every_update() {
    let source = "port = 1; url = fmt 'h:{port}'; hosts = [url, 'b']";
    let mut app: App = gcl_serde::from_str(source).unwrap();
    let mut editor = Options::new().edit_str(source).unwrap();
    for port in [2, 2, 3, 1] {
        app.port = port;
        editor.update(&app).unwrap();
        assert_eq!(editor.text(), source.replace('1', &port.to_string()));
    }
    app.port = 4;
    editor.update(&app).unwrap();
    app.hosts.reverse();
    editor.update(&app).unwrap();
    assert_eq!(editor.text(), "port = 4; url = fmt 'h:{port}'; hosts = ['b', url]");
}

#[test]
fn a_set_has_no_order() {
    let groups = "G = { members = [5, 1, 4, 2, 3] };\ngroups = [\n  G { name = 'a' }, # a\n  G { name = 'b' }, # b\n]";
    let reversed = "G = { members = [5, 1, 4, 2, 3] };\ngroups = [\n  G { name = 'b' }, # b\n  G { name = 'a' }, # a\n]";
    let sorted = "sorted = [\n  'c', # c\n  'a', # a\n  'b', # b\n]";
    // Each run has other hashers.
    for _ in 0..8 {
        let mut editor = Options::new().edit_str(groups).unwrap();
        editor.update(&gcl_serde::from_str::<App>(groups).unwrap()).unwrap();
        assert_eq!(editor.text(), groups);
        check(
            &Options::new(),
            &[
                (groups, |it| it.groups.reverse(), reversed),
                (sorted, |it| _ = it.sorted.remove("a"), "sorted = [\n  'c', # c\n  'b', # b\n]"),
                ("sorted = ['a', 'b', 'a']", |it| _ = it.sorted.remove("a"), "sorted = ['b']"),
                (
                    "sorted = ['a', 'c']",
                    |it| _ = it.sorted.insert("b".into()),
                    "sorted = ['a', 'b', 'c']",
                ),
                ("tags = [3, 1]", |it| it.tags.extend([10, 2, 9]), "tags = [3, 1, 2, 9, 10]"),
                (
                    "labels = { z = 0 }",
                    |it| it.labels.extend([("c".into(), 1), ("a".into(), 2), ("b".into(), 3)]),
                    "labels = { z = 0; a = 2; b = 3; c = 1 }",
                ),
            ],
        );
    }
}

#[test]
fn a_skipped_section_keeps_its_text() {
    let usual = "pool = {\n  min = 0; # min\n  note = 1;\n}";
    let larger = "pool = {\n  min = 0; # min\n  note = 1;\n  max = 9;\n}";
    check(
        &Options::new(),
        &[
            (usual, |it| it.pool.max = 9, larger),
            (larger, |it| it.pool.max = 0, usual),
            ("", |it| it.pool.max = 9, "pool.max = 9;\n"),
            (
                "",
                |it| (it.pool.min, it.pool.max) = (1, 9),
                "pool = {\n  min = 1;\n  max = 9;\n};\n",
            ),
        ],
    );
}

#[test]
fn a_field_is_changed_under_its_alias() {
    check(
        &Options::new().defaults(App::default()),
        &[(
            "database = { login = 'a' }",
            |it| it.db.user = "b".into(),
            "database = { login = 'b' }",
        )],
    );
    check(
        &Options::new(),
        &[
            (
                "database = { note = ''; login = '' }",
                |it| it.db.user = "b".into(),
                "database = { note = ''; login = 'b' }",
            ),
            ("db = { note = '' }", |it| it.db.user = "b".into(), "db = { note = ''; user = 'b' }"),
            (
                "T = { login = 'a' }; db = T {}",
                |it| it.db.user = "b".into(),
                "T = { login = 'a' }; db = T { login = 'b' }",
            ),
        ],
    );
}

#[test]
fn a_flattened_hash_map_is_written_in_one_order() {
    #[derive(Clone, Serialize, Deserialize)]
    struct Open {
        #[serde(skip_serializing_if = "Option::is_none")]
        z: Option<u8>,
        #[serde(flatten)]
        rest: HashMap<String, u8>,
    }
    let change = |it: &mut Open| {
        it.z = Some(1);
        it.rest = ["d", "b", "a", "c"].map(|it| (it.to_owned(), 2)).into();
    };
    let text = updated(&Options::new(), "{ old = 1 }", change).unwrap();
    assert_eq!(text, "{ z = 1; a = 2; b = 2; c = 2; d = 2 }");
}

#[test]
fn a_large_number_may_be_a_secret_and_a_variants_name_is_none() {
    #[derive(Clone, Copy, Default, Serialize, Deserialize)]
    enum Level {
        #[default]
        Low,
        High,
    }
    #[derive(Clone, Default, Serialize, Deserialize)]
    #[serde(default)]
    struct Door {
        pin: u32,
        tries: u8,
        level: Level,
    }
    type Doors = BTreeMap<String, Door>;
    let variables = [("APP_A__PIN", "4711"), ("APP_A__TRIES", "3"), ("APP_A__LEVEL", "High")];
    let options = Options::new().env_vars("APP", variables);
    let copied = |pin| {
        updated(&options, "a = {}; b = {}", |it: &mut Doors| {
            it.insert("b".into(), Door { pin, ..it["a"].clone() });
        })
    };
    assert!(copied(4711).unwrap_err().contains("may be a secret"));
    assert_eq!(copied(0).unwrap(), "a = {}; b = { tries = 3; level = 'High' }");
}

#[test]
fn update_does_not_undo_a_set() {
    let source = "port = 1; url = 'a'";
    let mut editor = Options::new().edit_str(source).unwrap();
    editor.set("port", 2).unwrap();
    editor.update(&App { url: "b".into(), ..gcl_serde::from_str(source).unwrap() }).unwrap();
    assert_eq!(editor.text(), "port = 2; url = 'b'");
}

#[test]
fn set_moves_elements_with_their_comments() {
    let source = "l = [\n  'a', # a\n  'b', # b\n  'c', # c\n];\n";
    for options in [Options::new(), Options::new().set("other", 1)] {
        let mut editor = options.edit_str(source).unwrap();
        editor.set_text("l", "b,c,d").unwrap();
        assert_eq!(editor.text(), "l = [\n  'b', # b\n  'c', # c\n  'd',\n];\n");
        editor.set("l", ["d", "c", "b"]).unwrap();
        assert_eq!(editor.text(), "l = [\n  'd',\n  'c', # c\n  'b', # b\n];\n");
    }
}

#[test]
fn a_moved_comment_keeps_its_bytes() {
    let root = folder(&[("a.gcl", b"l = [\n  1, # \xE9\n  2, # \xE8\n]")]);
    let mut editor = Options::new().edit(root.path().join("a.gcl")).unwrap();
    editor.set("l", [2, 1]).and_then(|()| editor.save()).unwrap();
    assert_eq!(fs::read(root.path().join("a.gcl")).unwrap(), b"l = [\n  2, # \xE8\n  1, # \xE9\n]");
}

#[test]
fn a_number_keeps_its_radix() {
    for (source, text, expected) in [
        ("a = 0o644", "384", "a = 0o600"),
        ("a = 0x00FF", "171", "a = 0x00AB"),
        ("a = -0b11", "5", "a = 0b101"),
        ("a = 0xff", "-16", "a = -0x10"),
        ("a = 0xff", "1.5", "a = 1.5"),
        ("a = 420", "0o600", "a = 0o600"),
        ("a = 1", "1_000", "a = 1000"),
    ] {
        let mut editor = Options::new().edit_str(source).unwrap();
        editor.set_text("a", text).unwrap();
        assert_eq!(editor.text(), expected);
    }
}

#[test]
#[cfg(feature = "cli")]
fn gcl_set_takes_the_type_from_the_overlays_base_and_from_the_schema() {
    let schema = r#"{"properties": {"user": {"type": "string"}, "on": {"type": "boolean"},
        "ids": {"type": "array", "items": {"type": "string"}}, "port": {"type": "integer"}}}"#;
    let base = "user = 'root'; zip : string; ids = [1]; port = 80";
    for (header, path, text, expected) in [
        ("#:overlay base.gcl\n", "user", "123", Some("user = '123';\n")),
        ("#:overlay base.gcl\n", "zip", "123", Some("zip = '123';\n")),
        ("#:overlay base.gcl\n", "ids", "2,3", Some("ids = [2, 3];\n")),
        ("#:overlay base.gcl\n", "port", "x", None),
        ("#:schema s.json\n", "user", "123", Some("user = '123';\n")),
        ("#:schema s.json\n", "on", "yes", Some("on = true;\n")),
        ("#:schema s.json\n", "ids", "2,3", Some("ids = ['2', '3'];\n")),
        ("#:schema s.json\n", "port", "x", None),
    ] {
        let root = folder(&[("a.gcl", header), ("base.gcl", base), ("s.json", schema)]);
        let mut gcl = std::process::Command::new(env!("CARGO_BIN_EXE_gcl"));
        let output = gcl.args(["set", "a.gcl", path, text]).current_dir(&root).output().unwrap();
        assert_eq!(output.status.success(), expected.is_some(), "{path}: {output:?}");
        let written = fs::read_to_string(root.path().join("a.gcl")).unwrap();
        assert_eq!(written, [header, expected.unwrap_or("")].concat());
    }
}

#[test]
#[cfg(feature = "cli")]
fn gcl_set_edits_an_overlay_on_top_of_its_base() {
    let base = "db = { host = 'h'; port = 1 }; l = ['a']";
    let appended = "l = base.l + ['x'];\n";
    for (overlay, command, expected) in [
        ("", &["set", "db", r#"{"host":"x"}"#][..], "db = { host = 'x' }; l = ['a']"),
        ("", &["set", "l[0]", "q"], "db = { host = 'h'; port = 1 }; l = ['q']"),
        (appended, &["set", "l[1]", "y"], "db = { host = 'h'; port = 1 }; l = ['a', 'y']"),
        (appended, &["unset", "l"], base),
    ] {
        let overlay = format!("#:overlay b.gcl\n\n{overlay}");
        let root = folder(&[("a.gcl", overlay.as_str()), ("b.gcl", base)]);
        let mut gcl = std::process::Command::new(env!("CARGO_BIN_EXE_gcl"));
        gcl.args([command[0], "a.gcl"]).args(&command[1..]).current_dir(&root);
        let output = gcl.output().unwrap();
        assert!(output.status.success(), "{command:?}: {output:?}");
        let options = Options::new().overlay(root.path().join("a.gcl"));
        let read: gcl_serde::Value = options.from_file(root.path().join("b.gcl")).unwrap();
        assert_eq!(read, gcl_serde::from_str::<gcl_serde::Value>(expected).unwrap(), "{command:?}");
    }
}

#[test]
#[cfg(feature = "cli")]
fn gcl_set_edits_an_overlay_alone_if_its_base_does_not_parse() {
    let root = folder(&[("a.gcl", "#:overlay b.gcl\nx = 1;\n"), ("b.gcl", "a = (")]);
    let mut gcl = std::process::Command::new(env!("CARGO_BIN_EXE_gcl"));
    let output = gcl.args(["set", "a.gcl", "x", "2"]).current_dir(&root).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    let written = fs::read_to_string(root.path().join("a.gcl")).unwrap();
    assert_eq!(written, "#:overlay b.gcl\nx = 2;\n");
}
