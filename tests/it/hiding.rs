//! An `Explanation` shows nothing of a secret.
//!
//! The law needs no list of what a secret can become: with two different secrets of the same
//! form, the explanations are the same.

use gcl_serde::{Document, MemoryLoader, Options, Value};

use crate::support::{Random, in_process};

/// Of one length and one order, since a choice that a secret decides is not hidden.
const SECRETS: [&str; 2] = ["qwx-zyv", "rjk-zmp"];
const PINS: [&str; 2] = ["731942", "864205"];

const SOURCES: &[&str] = &[
    "typed",
    "untyped",
    "json.inner(0)",
    "json.escaped",
    "parts(1)",
    "string(pin)",
    "read_file('secret.txt')",
    "getenv(variable())",
];

/// Each makes a string that is not empty of the string `@`.
const STEPS: &[&str] = &[
    "@ + 'x'",
    "'x' + @ + 'y'",
    "@ * 2",
    "2 * @",
    "upper(@)",
    "lower(@)",
    "titlecase(@)",
    "trim(@)",
    "dedent(@)",
    "indent(@, 2)",
    "replace('a-b', '-', @)",
    "replace(@, '-', '+')",
    "slice(@, 0, 5)",
    "@(0)",
    "split(@, '#')(0)",
    "join(['a', @], ',')",
    "join(['a', 'b'], @)",
    "join([c + '.' for c in @], '')",
    "path_join('a', @)",
    "path_join(@, 'a')",
    "string(@)",
    "to_json(@)",
    "to_json({ a = [{ b = @ }] })",
    "to_json({ [k] = 1 for k in [@] })",
    "fmt('<{v}>', { v = @ })",
    "fmt('{v:>12}', { v = @ })",
    "fmt('{v[0]}', { v = @ })",
    "{ v = @; w = fmt '{v}!' }.w",
    "keys({ [k] = 1 for k in [@] })(0)",
    "join({ [k] = 1 for k in [@] })",
    "values({ v = @ })(0)",
    "[{ v = e } for e in [@]](0).v",
    "flatten([[@], []])(0)",
    "sorted([@])(0)",
    "max([@])",
    "eager(@)",
    "(false or @)",
    "getenv('GCL_TEST_NOT_SET', @)",
    "reverse(@).text",
    "reverse([@]).text",
    "upper(reverse({ v = @ }).text)",
    "slice(reverse(@).text, 1)",
    "reverse(@).text(1)",
    "fmt('{v}', { v = reverse(@).sum })",
    "string(-reverse(@).sum * 3 + 1)",
    "'n' + sum([1, abs(reverse(@).sum)])",
    "string(range(reverse(@).sum, 1000000, 1000000)(0))",
];

/// Where the string `@` ends up.
const USES: &[&str] = &[
    "@",
    "[1, 'a', [@]]",
    "{ a = 'b'; c = { d = @ } }",
    "{ [k] = 1 for k in [@] }",
    "split(@, '#')",
    "[c for c in slice(@, 0, 1)]",
    "reverse(@)",
    "int(pin) + 1",
];

/// A host function whose result shares no text with its argument.
fn reverse(arguments: &[Value]) -> Result<Value, String> {
    let text = arguments[0].to_string();
    let sum: u64 = text.bytes().take(200).map(u64::from).sum();
    let reversed: String = text.chars().rev().collect();
    Ok(Value::Tuple([("text".into(), reversed.into()), ("sum".into(), sum.into())].into()))
}

fn open(program: &str, which: usize) -> Document {
    let (secret, pin) = (SECRETS[which], PINS[which]);
    let variables = [
        ("APP_TYPED", secret.to_owned()),
        ("APP_UNTYPED", secret.to_owned()),
        ("APP_PIN", pin.to_owned()),
        ("APP_PARTS", format!("a,{secret}")),
        ("APP_JSON", format!(r#"{{"inner": ["{secret}"], "escaped": "\u0061{secret}", "n": 1}}"#)),
        ("APP_REPLACED", secret.to_owned()),
    ];
    let source = format!(
        "typed = ''; untyped; pin; parts = ['']; json = {{}}; replaced = '';\n\
         fails : private = error (typed + '!');\n{program}"
    );
    Options::new()
        .loader(MemoryLoader::new().file("app.gcl", source).file("secret.txt", secret))
        .allow_getenv(true)
        .function("reverse", reverse)
        .env_vars("APP", variables)
        .set("replaced", "public")
        .function("variable", move |_| Ok(format!("GCL_TEST_SECRET_{which}").into()))
        .open("app.gcl")
        .unwrap()
}

/// Returns whether the revealed texts differ, which shows that there was something to hide.
#[track_caller]
fn assert_hidden(program: &str, paths: &[&str]) -> bool {
    let documents = [open(program, 0), open(program, 1)];
    let mut differs = false;
    for path in paths {
        let [first, second] = documents.each_ref().map(|document| {
            document.explain(path).unwrap_or_else(|it| panic!("{program}\n{}", it.report()))
        });
        assert_eq!(first.to_string(), second.to_string(), "{program}");
        differs |= first.reveal(true).to_string() != second.reveal(true).to_string();
    }
    differs
}

fn with_secret_variables(body: impl FnOnce()) {
    let variables = [("GCL_TEST_SECRET_0", SECRETS[0]), ("GCL_TEST_SECRET_1", SECRETS[1])];
    in_process(|command| command.envs(variables), body);
}

#[test]
fn no_operation_lets_a_secret_through() {
    with_secret_variables(|| {
        for source in SOURCES {
            for step in STEPS {
                let program = format!("out = {}", step.replace('@', &format!("({source})")));
                assert_hidden(&program, &["out"]);
            }
        }
    });
}

#[test]
fn an_error_shows_no_key_that_is_made_of_a_secret() {
    const MISTAKES: [&str; 5] = [
        "{ [@] = 1 / 0 }",
        "{ [@] = 1 }.absent",
        "{ [@] = { host : required string } }",
        "{ [@] = { a = b; b = a } }",
        "{ [k] = 1 for k in [slice(@, 0, 3), @] }.absent",
    ];
    with_secret_variables(|| {
        for (source, step) in SOURCES.iter().cycle().zip(STEPS) {
            for end in ["'-key'", "' `odd` key'", "'-a\\tb'", "'x' * 200"] {
                let key = format!("({}) + {end}", step.replace('@', &format!("({source})")));
                for mistake in MISTAKES {
                    let program = format!("out = {}", mistake.replace('@', &key));
                    let [first, second] =
                        [0, 1].map(|which| open(&program, which).get::<Value>("out").unwrap_err());
                    assert_eq!(first.to_string(), second.to_string(), "{program}");
                    assert_eq!(first.report().to_string(), second.report().to_string());
                }
            }
        }
    });
}

#[test]
fn a_report_shows_a_key_that_only_resembles_a_secret() {
    let document = open("out = { ['qwx' + '-zyv'] = 1 / 0 }", 0);
    let error = document.get::<Value>("out").unwrap_err();
    assert!(error.report().to_string().starts_with("error: out.qwx-zyv:"), "{}", error.report());
    assert!(!error.to_string().contains("qwx"), "{error}");
}

#[test]
fn a_secret_key_is_not_hidden_inside_other_words() {
    for (secret, rest, line) in [
        ("port", "transport = { ports = len }", "transport.ports: cannot export a function"),
        ("prod", "prod-db = 1 / 0", "prod-db: division by zero"),
        ("host", "db = { host = 1 / 0 }", "db.host: division by zero"),
    ] {
        let source = format!("s : private; m = {{ [s] = 1 }}; {rest}");
        let options = Options::new().env_vars("APP", [("APP_S", secret)]);
        let report = options.from_str::<Value>(&source).unwrap_err().report().to_string();
        assert!(report.starts_with(&format!("error: {line}\n")), "{report}");
    }
}

#[test]
fn a_type_that_quotes_a_secret_key_does_not_show_it() {
    #[derive(Debug, PartialEq, Eq, Hash, serde::Deserialize)]
    #[serde(try_from = "String")]
    struct User;

    impl TryFrom<String> for User {
        type Error = String;

        fn try_from(name: String) -> Result<Self, String> {
            Err(format!("no user {name}: ask for one"))
        }
    }

    let document = open("out = { [upper typed] = 1 }", 0);
    let error = document.get::<std::collections::HashMap<User, u8>>("out").unwrap_err();
    for shown in [error.to_string(), error.report().to_string()] {
        assert!(shown.contains("ask for one") && !shown.contains("QWX"), "{shown}");
    }
}

#[test]
fn seeded_programs_explain_alike_whatever_the_secret() {
    with_secret_variables(|| {
        let mut with_something_to_hide = 0;
        for seed in 0..300 {
            let mut random = Random(seed);
            let mut program = format!("s0 = {};\n", random.pick(SOURCES));
            for n in 1..=4 {
                let step = random.pick(STEPS).replace('@', &format!("s{}", n - 1));
                program += &format!("s{n} = {step};\n");
            }
            program += &format!("out = {}", random.pick(USES).replace('@', "s4"));
            let paths = ["out", random.pick(&["s1", "s2", "s3", "s4", ""])];
            with_something_to_hide += usize::from(assert_hidden(&program, &paths));
        }
        assert!(with_something_to_hide > 250, "{with_something_to_hide}");
    });
}

#[test]
fn quoted_lines_and_messages_hide_their_secrets() {
    let program = "lazy = if true then 1 else fails; copy = json.n";
    for path in ["typed", "pin", "replaced", "parts[1]", "json", "json.n", "copy", "lazy", ""] {
        assert!(assert_hidden(program, &[path]), "{path}");
    }
}

#[test]
fn what_owes_nothing_to_a_secret_is_shown() {
    let program = "\
        T : private = { user; login = upper(user) + '@db' };
        a = T { user = typed }; b = T { user = 'app' };
        mixed = ['x' + 'y', typed, len([typed]), fmt('{host}', { host = 'h'; key = typed })]";
    let document = open(program, 0);
    let first_line =
        |path| document.explain(path).unwrap().to_string().lines().next().unwrap().to_owned();
    assert_eq!(first_line("a"), "a = { user = <hidden>; login = <hidden> }");
    assert_eq!(first_line("b"), "b = { user = 'app'; login = 'APP@db' }");
    assert_eq!(first_line("mixed"), "mixed = ['xy', <hidden>, 1, 'h']");
    assert_eq!(first_line("replaced"), "replaced = 'public'");
}

#[test]
fn without_secrets_there_is_nothing_to_reveal() {
    let source = "a = { `b c` = [1, 2.5, null, [], {}, 'it\\'s\\n']; d = { e = true } }; f = a";
    let document = Options::new().open_str(source).unwrap();
    for path in ["", "a", "f", "f.d.e"] {
        let explanation = document.explain(path).unwrap();
        assert_eq!(explanation.to_string(), explanation.reveal(true).to_string());
    }
}
