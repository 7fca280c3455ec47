//! Properties of the lossless view and of recovery, which no public function shows whole.

mod memo;
mod pieces;
mod programs;
mod shortcuts;

use super::{Block, Kind, Lexer, Part, View};
use crate::Limits;
use crate::random::Random;

fn view(text: &str) -> View<'_> {
    View::new(text, &Limits::new()).ok().unwrap()
}

/// Whole files, each as often as all the one-line cases together.
fn corpus() -> Vec<String> {
    let read = |path| std::fs::read_to_string(path).unwrap();
    let source = |line: &str| {
        Some(serde_json::from_str::<serde_json::Value>(line).ok()?["source"].as_str()?.to_owned())
    };
    let mut sources: Vec<String> =
        read("tests/corpus/cases.jsonl").lines().filter_map(source).collect();
    let files = [
        "examples/service/base.gcl",
        "examples/service/production.gcl",
        "examples/service/service.gcl",
        "tests/corpus/life/life.gcl",
    ];
    sources.extend(files.map(read).iter().cycle().take(sources.len()).cloned());
    sources.retain(|it| !it.trim().is_empty() && view(it).mistakes.is_empty());
    sources
}

/// `source` with one token deleted or changed.
fn mutated(source: &str, random: &mut Random) -> String {
    const TOKENS: [&str; 24] = [
        "{", "}", "[", "]", "(", ")", ";", ",", "=", ":", ".", "+", "'", "\"", "`", "x", "1",
        "'s'", "if", "else", "for", "in", "@", "30s",
    ];
    let tokens: Vec<_> = Lexer::new(source, 0).filter(|it| it.kind.is_code()).collect();
    let Some(token) = tokens.get(random.below(tokens.len().max(1))) else { return source.into() };
    let new = if random.below(2) == 0 { "" } else { TOKENS[random.below(TOKENS.len())] };
    [&source[..token.range.start], new, &source[token.range.end..]].concat()
}

/// The lexemes of a block, by way of its entries and their comments.
fn collect(view: &View<'_>, block: &Block, order: &mut Vec<usize>) {
    order.extend(block.open.iter().chain(&block.heading));
    for entry in &block.entries {
        order.extend(&entry.above);
        for part in &entry.parts {
            match *part {
                Part::Lexeme(lexeme) => order.push(lexeme),
                Part::Block(inner) => collect(view, &view.blocks[inner], order),
            }
        }
        order.extend(entry.separator.iter().chain(&entry.beside));
    }
    order.extend(block.trailing.iter().chain(&block.close));
}

#[test]
fn the_view_rebuilds_any_text() {
    let (mut random, corpus) = (Random(1), corpus());
    let long = corpus.iter().map(|it| format!("{it}\n# é\r\n")).collect::<String>();
    for source in corpus.iter().cycle().take(1_500).chain([&long]) {
        let mut text = source.clone();
        for _ in 0..random.below(4) {
            text = mutated(&text, &mut random);
        }
        let (view, mut order) = (view(&text), Vec::new());
        collect(&view, view.file(), &mut order);
        let with_space_before = |lexeme: usize| {
            let spaces =
                view.lexemes[..lexeme].iter().rev().take_while(|it| it.kind == Kind::Space);
            (lexeme - spaces.count()..=lexeme).map(|it| view.text_of(it))
        };
        let end = order.last().map_or(0, |last| last + 1);
        let rebuilt: String = order.into_iter().flat_map(with_space_before).collect();
        let space_after: String = (end..view.lexemes.len()).map(|it| view.text_of(it)).collect();
        assert_eq!(space_after.trim(), "");
        assert_eq!(rebuilt + &space_after, text);
    }
}

#[test]
fn comments_belong_to_members_and_elements() {
    let view = view("# a\na = [ # head\n  1, # one\n  # two\n  2\n  # end\n] # list\nb = 1");
    let comment = |it: Option<usize>| it.map(|it| view.text_of(it));
    let (file, list) = (view.file(), view.entry_at(view.text.find('1').unwrap()).unwrap().0);
    assert_eq!(file.entries.len(), 2);
    let found = [
        file.entries[0].above.first().copied(),
        list.heading.first().copied(),
        list.entries[0].beside.first().copied(),
        list.entries[1].above.first().copied(),
        list.trailing.first().copied(),
        file.entries[0].beside.first().copied(),
    ];
    assert_eq!(
        found.map(comment),
        ["# a", "# head", "# one", "# two", "# end", "# list"].map(Some)
    );
}

#[test]
fn one_wrong_token_is_nearly_always_one_error() {
    let mut random = Random(2);
    let mut counts = [0; 3];
    for source in corpus().iter().cycle().take(4_000) {
        let text = mutated(source, &mut random);
        let mistakes = view(&text).mistakes;
        counts[mistakes.len().min(2)] += 1;
    }
    let [_, one, several] = counts;
    assert!(one > 2_000 && several * 100 <= (one + several) * 2, "{counts:?}");
    println!("{one} with one error, {several} with several");
}

/// The line of each error, and the top-level keys that the tree has.
fn outcome(text: &str) -> (Vec<usize>, String) {
    let view = view(text);
    let line =
        |fault: &crate::error::Fault| view.sources.location(fault.span.unwrap()).unwrap().line();
    let super::Expr::Tuple(root) = view.tree.nodes[view.root].expr else { panic!("{text}") };
    let members = view.tree.members[view.tree.literals[root].members].iter();
    let keys: Vec<_> = members.map(|it| view.sources.text(it.key)).collect();
    (view.mistakes.iter().map(line).collect(), keys.join(" "))
}

#[test]
fn each_independent_error_is_reported_once_and_good_members_stay() {
    for (text, lines, keys) in [
        ("a = 1,\nb = 2,\nc = 3, d = 4,\ne = 5,", &[1, 2, 3, 3, 4][..], "a b c d e"),
        ("a = 30s;\nb = 'x;\nc = [1, 2;\nd = '\\q';\ne = 'y';", &[1, 2, 3, 4], "a b c d e"),
        ("a = 1 b = 2;\nc = [1x,\n  2y];", &[1, 2, 3], "a b c"),
        ("w = Server {\nz = 1;", &[1], "w z"),
        ("u = w.\nz = 1;", &[1], "u z"),
        ("level =\nz = 1;", &[1], "level z"),
        ("x = if a then\nz = 1;", &[1], "x z"),
        ("a = {\n  b = {\n    c = 1;\n  d = 2;\n};\nz = 1;", &[2], "a z"),
        ("a = {\n  b = 1;\n  };\n  c = 2;\n};\nz = 1;", &[3], "a z"),
        ("a = {\n  b =\n    c = 1;\n  };\n};\nz = 1;", &[2], "a z"),
        ("a = [{ b = 1, { b = 2 }];\nz = 1;", &[1], "a z"),
        ("f = = len\nassert\nz = if a then 1 else 2", &[1], "f z"),
        ("a {\n  b = 1;\n  c = 2x;\n};\nz = 1;", &[1, 3], "a z"),
    ] {
        assert_eq!(outcome(text), (lines.into(), keys.into()), "{text}");
    }
}

#[test]
fn the_number_of_errors_has_a_cap() {
    for line in ["a = 1,\n", "a = 'x;\n", "a = [1;\n", "};\n"] {
        let count = view(&line.repeat(5_000)).mistakes.len();
        assert!((1..=100).contains(&count), "{line}: {count}");
    }
}
