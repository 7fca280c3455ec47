//! Whatever the text, a load ends in a value or in an error with a sound place.

use gcl_serde::{Error, Limits, Options, Value};

use crate::corpus::cases;
use crate::support::Random;

fn assert_sound(error: &Error, source: &str) {
    let location = error.location().unwrap_or_else(|| panic!("{error} has no place in {source:?}"));
    assert!(source.get(location.span()).is_some(), "{error}: {:?} in {source:?}", location.span());
    let before = source[..location.span().start].replace("\r\n", "\n");
    assert!(location.line() <= 1 + before.matches(['\n', '\r']).count(), "{error} in {source:?}");
    assert!(!error.to_string().contains(char::is_control), "{error}");
    assert!(error.report().to_string().starts_with("error: "));
}

/// Whether it has a value.
fn load(source: &str) -> bool {
    let options =
        Options::new().limits(Limits::new().steps(20_000).memory(1 << 20).export_nodes(2_000));
    let result = options.from_str::<Value>(source);
    let errors = options.open_str(source).map_or_else(|error| vec![error], |it| it.check());
    assert_eq!(result.is_ok(), errors.is_empty(), "{source:?}: {result:?} {errors:?}");
    errors.iter().chain(result.as_ref().err()).for_each(|error| assert_sound(error, source));
    result.is_ok()
}

const NAMES: &[&str] = &["a", "b", "c", "é", "base", "self"];

fn expression(random: &mut Random, depth: usize) -> String {
    const ATOMS: &[&str] = &[
        "0", "1", "-2", "0.5", "1e308", "''", "'é{a}'", "true", "null", "[]", "{}", "int", "string",
    ];
    const OPERATORS: &[&str] =
        &["+", "-", "*", "/", "//", "%", "==", "<", "in", "and", "or", "|", ""];
    const FUNCTIONS: &[&str] = &[
        "fmt",
        "len",
        "has",
        "keys",
        "values",
        "eager",
        "compose_all",
        "flatten",
        "sorted",
        "min",
        "range",
        "sum",
        "sqrt",
        "round",
        "join",
        "split",
        "path_join",
        "replace",
        "titlecase",
        "trim",
        "dedent",
        "int",
        "float",
    ];
    let inner = |it: &mut Random| expression(it, depth - 1);
    match random.below(if depth == 0 { 2 } else { 10 }) {
        0 => random.pick(ATOMS).into(),
        1 => random.pick(NAMES).into(),
        2 | 3 => format!("({} {} {})", inner(random), random.pick(OPERATORS), inner(random)),
        4 => format!("[{}]", random.several::<_, Vec<_>>(4, inner).join(", ")),
        5 => format!("{{ {} }} {{ {} }}", members(random, depth - 1), members(random, depth - 1)),
        6 => format!("({}).{}", inner(random), random.pick(NAMES)),
        7 => format!("if {} then {} else {}", inner(random), inner(random), inner(random)),
        8 => format!("[{} for {} in ({})]", inner(random), random.pick(NAMES), inner(random)),
        _ => format!(
            "{}({})",
            random.pick(FUNCTIONS),
            random.several::<_, Vec<_>>(4, inner).join(", ")
        ),
    }
}

fn members(random: &mut Random, depth: usize) -> String {
    let member = |name| match random.below(12) {
        0..3 => String::new(),
        3 => format!("inherit {name}; "),
        4 => format!("{name} : {}; ", random.pick(&["required", "int", "private"])),
        5 => format!("{name} : ({}) = {}; ", expression(random, depth), expression(random, depth)),
        6 | 7 => format!("{name} : private = {}; ", expression(random, depth)),
        _ => format!("{name} = {}; ", expression(random, depth)),
    };
    NAMES[..4].iter().map(member).collect()
}

#[test]
fn generated_programs() {
    let mut random = Random(3);
    let valued = (0..3_000).filter(|round| load(&members(&mut random, round % 4))).count();
    assert!((100..2_900).contains(&valued), "{valued} had values, so one outcome is hardly tried");
}

#[test]
fn mutated_files() {
    const INSERTS: &[&str] = &[
        "'",
        "\"",
        "`",
        "\\",
        "{",
        "}",
        "[",
        "]",
        "(",
        ")",
        ";",
        ":",
        "=",
        ",",
        ".",
        "-",
        "#",
        "\n",
        "\r",
        "é",
        "😀",
        "\u{FEFF}",
        "\u{A0}",
        "“",
        "\0",
        " if ",
        " for ",
        " inherit ",
        "//",
        "&&",
        "1e",
        "0x",
    ];
    let mut random = Random(4);
    let sources: Vec<String> = cases().map(|case| case.source).collect();
    let mut valued = 0;
    for source in sources.iter().cycle().take(5_000) {
        let mut text: Vec<char> = source.chars().collect();
        for _ in 0..=random.below(3) {
            let start = random.below(text.len() + 1);
            let end = (start + random.pick(&[0, 0, 1, 3, 1_000])).min(text.len());
            text.splice(start..end, random.pick(INSERTS).chars().take(random.pick(&[0, 9, 9])));
        }
        valued += usize::from(load(&text.into_iter().collect::<String>()));
    }
    assert!((100..4_900).contains(&valued), "{valued} had values, so one outcome is hardly tried");
}
