//! `format`.

use std::sync::{Arc, Mutex};

use gcl_serde::{ErrorKind, Limits, Options, Value, format};

use crate::corpus::cases;
use crate::support::Random;

#[track_caller]
fn check(cases: &[(&str, &str)]) {
    for (source, expected) in cases {
        let once = format(source).unwrap_or_else(|it| panic!("{source}\n{}", it.report()));
        assert_eq!(once, *expected);
        assert_eq!(format(&once).unwrap(), once);
    }
}

#[test]
fn spaces_and_separators() {
    check(&[
        ("", ""),
        (" \n", ""),
        ("a=1\nb : int=-2;inherit  d  e", "a = 1;\nb : int = -2;\ninherit d e;\n"),
        ("a=T{x=1;y=[ 1,2, ];}", "a = T { x = 1; y = [1, 2] };\n"),
        ("a = f( 1,2 ) . b+ -c*(d-1)", "a = f(1, 2).b + -c * (d-1);\n"),
        ("a = t.l (0);b = t.l(0)", "a = t.l (0);\nb = t.l(0);\n"),
        ("a = if(b)then[1]else{ }", "a = if (b) then [1] else {};\n"),
        ("a.b[0].c=0x1F;`x y`=\"\\u00e9\"", "a.b[0].c = 0x1F;\n`x y` = \"\\u00e9\";\n"),
        ("assert -a<0 else'no';for=t.in -1", "assert -a < 0 else 'no';\nfor = t.in - 1;\n"),
        ("[1,2]", "[1, 2]\n"),
        ("{[k]=1 for k in l}", "{ [k] = 1 for k in l }\n"),
    ]);
}

#[test]
fn the_authors_breaks_stay() {
    check(&[
        ("a = [\n1, 2]", "a = [\n  1,\n  2,\n];\n"),
        ("a = [1,\n2]", "a = [1, 2];\n"),
        ("\n\na = {\n\nb = 1\n\n\n\nc = 2\n\n}\n\n", "a = {\n  b = 1;\n\n  c = 2;\n};\n"),
        ("a = if b then 1\nelse 2", "a = if b then 1\n  else 2;\n"),
        ("a = [x\n    for x in l]", "a = [\n  x\n  for x in l\n];\n"),
        ("a = [T {\nb = x} for x in l]", "a = [T {\n  b = x;\n} for x in l];\n"),
        ("a = {b = {\nc = 1}}", "a = {\n  b = {\n    c = 1;\n  };\n};\n"),
        ("\u{FEFF}a = {\r\nb = 1 # c\r\n}", "\u{FEFF}a = {\r\n  b = 1; # c\r\n};\r\n"),
        ("a = {\nb = '''\nx\n\n y\n'''}", "a = {\n  b = '''\n    x\n\n     y\n    ''';\n};\n"),
        ("a = {\nb = 'x\n y'}", "a = {\n  b = 'x\n y';\n};\n"),
    ]);
}

#[test]
fn what_is_too_long_breaks() {
    let [fits, long] = [91, 92].map(|length| format!("'{}'", "é".repeat(length)));
    let half = format!("'{}'", "x".repeat(50));
    check(&[
        (&format!("a = [{fits}]"), &format!("a = [{fits}];\n")),
        (&format!("a = [{long}]"), &format!("a = [\n  {long},\n];\n")),
        (&format!("a = f({half}, {half})"), &format!("a = f(\n  {half},\n  {half},\n);\n")),
        (&format!("a = {half} + {half}"), &format!("a = {half}\n  + {half};\n")),
        (
            &format!("a = if b then {half} else {half}"),
            &format!("a = if b then {half}\n  else {half};\n"),
        ),
    ]);
}

#[test]
fn comments_stay_with_their_entries() {
    check(&[
        ("# only  ", "# only\n"),
        ("# head\n\n# a\na = 1   # beside\n# end", "# head\n\n# a\na = 1; # beside\n# end\n"),
        ("a = { # heading\n b = 1\n # last\n}", "a = { # heading\n  b = 1;\n  # last\n};\n"),
        ("a = [1, # one\n 2]", "a = [\n  1, # one\n  2,\n];\n"),
        ("a = [ 1 # one\n # two\n , 2]", "a = [\n  1, # one\n  # two\n  2,\n];\n"),
        ("a = 1 + # why\n 2", "a = 1 + # why\n  2;\n"),
    ]);
}

#[test]
fn every_syntax_error_is_reported() {
    let error = format("a = ;\nb = 1,\nc = 2").unwrap_err();
    assert_eq!((error.kind(), error.all().count()), (ErrorKind::Syntax, 2));
    for cut_off in ["a[0] = 1; a[0", "a[0] = 1; a[0é"] {
        assert_eq!(format(cut_off).unwrap_err().kind(), ErrorKind::Syntax);
    }
}

/// The value or the first error's message, and the names of the warnings.
fn meaning(source: &str) -> (Result<Value, ErrorKind>, Vec<String>) {
    let names = Arc::new(Mutex::new(Vec::new()));
    let found = names.clone();
    let options = Options::new().limits(Limits::new().steps(100_000));
    let options = options.on_warning(move |it| found.lock().unwrap().push(it.name().to_owned()));
    let value = options.from_str(source).map_err(|it| it.kind());
    (value, names.lock().unwrap().clone())
}

#[test]
fn warnings_stay() {
    for source in [
        "a = [{ x = 1 }\n { y = 2 }]",
        "T = {}; U = {}; a = [\n    T { x = 1 }\n    U { y = 2 }\n]",
        "t = {}; u = {}; a = [\nt\nu]",
        "a = [\n 1\n -2\n]",
        "a = 2026-01-15",
        "T = {}; a: T { x = 1 }",
    ] {
        assert_eq!(meaning(source).1.len(), 1, "{source}");
        assert_eq!(meaning(&format(source).unwrap()), meaning(source), "{source}");
    }
    let meant = "T = {}; U = {}; a = [\n  T { x = 1 }\n      U { y = 2 }\n]";
    assert_eq!(meaning(&format(meant).unwrap()).1, [""; 0]);
}

#[test]
fn it_leaves_what_to_string_writes() {
    let mut random = Random(5);
    for _ in 0..2_000 {
        let text = gcl_serde::to_string(&crate::writing::value(&mut random, 4)).unwrap();
        assert_eq!(format(&text).unwrap(), text);
    }
}

fn expression(random: &mut Random, depth: usize) -> String {
    if depth == 0 {
        let long = format!("'{}'", "x".repeat(random.below(70)));
        return random.pick(&["1", "-2", "a", "null", "t.k", "'''\n  x\n  '''", &long]).into();
    }
    let forms = [
        "[ @ , @ , @ ]",
        "[ @ ]",
        "{ k = @ ; l = @ }",
        "t { m.n = @ }",
        "( @ )",
        "@ + @",
        "@ or @",
        "- @",
        "if @ then @ else @",
        "[ @ for x in [ 1 ] if @ ]",
        "{ [ 'k' ] = @ }",
        "max( @ , @ )",
        "len @",
        "{ k : private = @ ; assert true else @ }",
    ];
    let words = random.pick(&forms).split(' ');
    let filled = words.map(|it| {
        if it == "@" {
            let depth = random.below(depth);
            expression(random, depth)
        } else {
            it.into()
        }
    });
    Vec::from_iter(filled).join(" ")
}

/// Puts comments and line breaks at spaces and brackets, one at a time where the text still parses.
fn scattered(source: &str, random: &mut Random, one_in: usize) -> String {
    let mut text = source.to_owned();
    let gaps =
        source.match_indices([' ', '\n', ';', ',', '{', '}', '[', ']', ')']).map(|(at, _)| at);
    for (number, at) in Vec::from_iter(gaps.enumerate()).into_iter().rev().take(150) {
        let filler = random
            .pick(&[" #@\n", "\n#@\n", "\n\n#.@\n\n", "\n"])
            .replace('@', &format!("c{number}c"));
        let longer = [&text[..at], &filler, &text[at..]].concat();
        if random.below(one_in) == 0 && Options::new().open_str(&longer).is_ok() {
            text = longer;
        }
    }
    text
}

#[test]
fn formatting_keeps_values_and_comments_and_is_stable() {
    let mut random = Random(13);
    let program = |_| format!("a = 1; t = {{ k = 2 }}; b = {}", expression(&mut random, 4));
    let mut sources: Vec<String> =
        (0..300).map(program).chain(cases().map(|it| it.source)).collect();
    sources.retain(|it| it.len() < 3_000 && Options::new().open_str(it).is_ok());
    assert!(sources.len() > 450);
    let comments = |text: &str| {
        Vec::from_iter(
            text.split('#')
                .skip(1)
                .map(|it| it.lines().next().unwrap_or_default().trim().to_owned()),
        )
    };
    for source in sources {
        for text in [scattered(&source, &mut random, 1), scattered(&source, &mut random, 8), source]
        {
            let once = format(&text).unwrap_or_else(|it| panic!("{text}\n{it}"));
            assert_eq!(format(&once).unwrap(), once, "{text}");
            assert_eq!(meaning(&once).0, meaning(&text).0, "{text}");
            let marked =
                |text| Vec::from_iter(comments(text).into_iter().filter(|it| it.ends_with('c')));
            assert_eq!(marked(&once), marked(&text), "{text}");
        }
    }
}
