//! The memo changes no result, and spares the work on what an edit has left alone.

use std::thread;

use super::Random;
use super::programs::valid_and_broken;
use crate::syntax::{Kind, Lexer, dump_parse, memo};

fn read(text: &str) -> (String, Vec<(Kind, usize)>) {
    let lexemes = Lexer::new(text, 0).map(|it| (it.kind, it.range.end)).collect();
    (dump_parse(text, 16 * 1024), lexemes)
}

#[test]
fn a_text_reads_the_same_with_a_memo() {
    let mut random = Random(9);
    let programs: Vec<String> = valid_and_broken(5, 150).into_iter().collect();
    // These tokens go on over many lines, so that a stretch ends inside them.
    let lines: String = (0..150).map(|line| format!("  line {line}\n")).collect();
    let long_tokens = [
        format!("a = '''\n{lines}  ''';"),
        format!("a = r'{lines}';"),
        format!("`a``{lines}` = 1;"),
        format!("a = \"{lines}"),
    ];
    let mut texts = Vec::new();
    for _ in 0..8 {
        let mut parts: Vec<&str> = Vec::new();
        for _ in 0..12 {
            let choices = if random.below(5) == 0 { &long_tokens[..] } else { &programs[..] };
            parts.push(&choices[random.below(choices.len())]);
        }
        // The second text finds most of its stretches remembered, at other offsets.
        texts.extend([parts.join("\n"), parts[1..].join("\n")]);
    }
    let plain: Vec<_> = texts.iter().map(|text| read(text)).collect();
    thread::scope(|scope| {
        scope.spawn(|| {
            for (text, expected) in texts.iter().zip(&plain) {
                memo::next_turn();
                assert!(read(text) == *expected, "{text}");
            }
            assert!(memo::len() > texts.len());
        });
    });
}

#[test]
fn an_edit_is_parsed_without_the_rest_of_the_file() {
    let text: String = (0..600).map(|n| format!("s{n} = T {{\n  port = {n};\n}};\n")).collect();
    let test = move || {
        memo::next_turn();
        read(&text);
        let of_whole = memo::len();
        read(&text.replace("port = 20;", "port = 20; name = 'a longer line';"));
        let of_edit = memo::len() - of_whole;
        assert!(of_edit > 0 && of_edit * 4 < of_whole, "{of_edit} of {of_whole}");

        for _ in 0..10 {
            memo::next_turn();
        }
        assert_eq!(memo::len(), 0);
    };
    thread::spawn(test).join().unwrap();
}
