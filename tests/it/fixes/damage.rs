//! Damages valid programs at random, and compares what their fixes give with the original.

use std::fs;
use std::ops::Range;

use gcl_serde::{Options, Value};
use serde_json::Value as Json;

use super::check::{LIBRARY, applied, problems_of, reports};
use crate::support::Random;

fn programs() -> Vec<String> {
    let read = |name| fs::read_to_string(format!("tests/fixes/{name}.gcl")).unwrap();
    ["cluster", "pipeline", "proxy"].map(read).into()
}

fn value_of(source: &str) -> Option<Value> {
    Options::new().embed("lib.gcl", LIBRARY).from_str(source).ok()
}

/// Every word, also in a placeholder, but none in a comment or in other text.
fn words(source: &str) -> Vec<Range<usize>> {
    let mut words: Vec<Range<usize>> = Vec::new();
    let (mut in_string, mut in_placeholder) = (false, false);
    for (offset, character) in source.char_indices() {
        in_string ^= character == '\'';
        in_placeholder = in_string && (character == '{' || in_placeholder && character != '}');
        if (character.is_alphabetic() || character == '_') && in_string == in_placeholder {
            match words.last_mut() {
                Some(word) if word.end == offset => word.end += 1,
                _ => words.push(offset..offset + 1),
            }
        }
    }
    words
}

fn without_parentheses(source: &str, random: &mut Random) -> String {
    let openers: Vec<_> = source.match_indices('(').map(|(offset, _)| offset).collect();
    let open = random.pick(&openers);
    let mut depth = 0;
    let closes = |character| {
        depth += i32::from(character == '(') - i32::from(character == ')');
        depth == 0
    };
    let close = open + source[open..].find(closes).unwrap();
    let gap = if source[..open].ends_with(' ') { "" } else { " " };
    format!("{}{gap}{}{}", &source[..open], &source[open + 1..close], &source[close + 1..])
}

fn without_first_step(source: &str, random: &mut Random) -> String {
    let mut firsts = words(source);
    firsts.retain(|it| source[it.end..].starts_with('.') && !source[..it.start].ends_with('.'));
    let first = &firsts[random.below(firsts.len())];
    format!("{}{}", &source[..first.start], &source[first.end + 1..])
}

/// It leaves out the keys that a member declares, whose uses would be the ones in error.
fn misspelt(source: &str, random: &mut Random) -> String {
    let mut uses = words(source);
    uses.retain(|it| {
        let after = source[it.end..].trim_start();
        let is_key = after.starts_with([':', '=']) && !after.starts_with("==");
        it.len() > 2 && !is_key && !source[..it.start].ends_with("for ")
    });
    let word = &uses[random.below(uses.len())];
    let at = word.start + random.below(word.len() - 1);
    let mut bytes = source.as_bytes().to_vec();
    match random.below(4) {
        0 => bytes.swap(at, at + 1),
        1 => _ = bytes.remove(at + 1),
        2 => bytes.insert(at, bytes[at]),
        _ => bytes[at + 1] = b'a' + random.below(26) as u8,
    }
    String::from_utf8(bytes).unwrap()
}

#[test]
fn the_first_fix_gives_the_original_value_back() {
    let (programs, mut random) = (programs(), Random(21));
    let values: Vec<_> = programs.iter().map(|it| value_of(it).unwrap()).collect();
    let (mut damaged, mut originals) = (Vec::new(), Vec::new());
    let count = std::env::var("FIX_CASES").map_or(75, |it| it.parse().unwrap());
    for case in 0..count {
        let damage = [without_parentheses, without_first_step, misspelt][case % 3];
        let original = random.below(programs.len());
        let source = damage(&programs[original], &mut random);
        if !damaged.contains(&source) {
            damaged.push(source);
            originals.push(&values[original]);
        }
    }
    let (mut seen, mut restored, mut offered) = (0, 0, Vec::new());
    for ((source, original), problems) in damaged.iter().zip(originals).zip(problems_of(&damaged)) {
        // Some damage leaves a valid program.
        let Some(first) = problems.first() else { continue };
        let fixed = first["fixes"].get(0).map(|fix| applied(source, fix));
        seen += 1;
        if fixed.and_then(|it| value_of(&it)).as_ref() == Some(original) {
            restored += 1;
        } else {
            println!("{}", reports(&problems));
        }
        for problem in &problems {
            for fix in problem["fixes"].as_array().unwrap() {
                offered.push((applied(source, fix), (problem.clone(), problems.len())));
            }
        }
    }
    println!("{restored} of {seen} reported, of {} damaged", damaged.len());
    assert!(seen > count / 20 && restored * 10 >= seen * 9, "{restored} of {seen}");

    let (fixed, before): (Vec<_>, Vec<_>) = offered.into_iter().unzip();
    for (problems, (mended, count)) in problems_of(&fixed).iter().zip(before) {
        let is_same =
            |it: &Json| ["line", "column", "message"].iter().all(|&key| it[key] == mended[key]);
        assert!(problems.len() <= count && !problems.iter().any(is_same), "{}", reports(problems));
    }
}

#[test]
fn a_syntax_error_brings_no_false_error_of_evaluation() {
    let (programs, mut random) = (programs(), Random(22));
    let mut damaged = Vec::new();
    for _ in 0..std::env::var("FIX_CASES").map_or(30, |it| it.parse().unwrap()) {
        let mut source = programs[random.below(programs.len())].clone();
        let signs: Vec<_> = source.match_indices(|it| "=;,(){}[]'".contains(it)).collect();
        let at = random.pick(&signs).0;
        source.replace_range(at..=at, random.pick(&["", "", ":", ",", "?", "\""]));
        damaged.push(source);
    }
    let mut with_syntax_error = 0;
    for problems in problems_of(&damaged) {
        let count = problems.iter().filter(|it| it["kind"] == "syntax").count();
        with_syntax_error += usize::from(count > 0);
        let is_false = count > 0 && count < problems.len();
        assert!(!is_false, "{}", reports(&problems));
    }
    assert!(with_syntax_error > damaged.len() / 2);
}
