//! Pieces of any size give the tree and the errors of the whole.

use super::programs::valid_and_broken;
use super::{Random, view};
use crate::syntax::build::{PieceSize, Pieces};
use crate::syntax::{Kind, Language, Lexer, dump_parse};

#[track_caller]
fn assert_same(text: &str, sizes: impl IntoIterator<Item = usize>) {
    let whole = dump_parse(text, usize::MAX);
    for size in sizes {
        assert_eq!(dump_parse(text, size), whole, "in pieces of {size}:\n{text}");
    }
}

fn number_of_pieces(text: &str, size: usize) -> usize {
    let mut pieces = Pieces::new(text, Language::Gcl, PieceSize(size), 0);
    let mut events = Vec::new();
    let mut count = 0;
    while pieces.next(&mut events).is_ok() && !events.is_empty() {
        count += 1;
    }
    count
}

#[test]
fn the_corpus_and_random_programs_read_the_same_in_pieces() {
    let mut random = Random(3);
    let (mut valid_and_cut, mut broken_and_cut) = (0, 0);
    for text in valid_and_broken(4, 400) {
        let small = 1 + random.below(8);
        assert_same(&text, [small, 9 + random.below(40), 1 + random.below(text.len() + 1)]);
        if number_of_pieces(&text, small) > 1 {
            if view(&text).mistakes.is_empty() {
                valid_and_cut += 1;
            } else {
                broken_and_cut += 1;
            }
        }
    }
    assert!(valid_and_cut > 100 && broken_and_cut > 100, "{valid_and_cut}, {broken_and_cut}");
}

#[test]
fn no_cut_changes_what_a_lookahead_sees() {
    for middle in [
        "web = Base\n  mixin:tls;",
        "web = Base\n  mixin # c\n  == 1;",
        "web : Base\n  mixin:a.b = 1;",
        "web = Base\n  a.b[0].c = 1;",
        "x = 1\nassert x in [1, 2, 3, 4] else 'no'",
        "x = 1\nassert { a = 1; b = 2; c = 3 }.a == 1 else 'no'",
        "x = f\nassert [1, 2, 3, 4] elsewhere;",
        "x = f\nassert { a = if b then c else d; e = 1; f = 2; g = 3 };",
        "x = 1\nassert y, p = 1, q = 2, r = 3 else 'no'",
        "x = 'p = 1; q = 2; r = 3';",
        "x = '''\n  p = 1;\n  q = 2;\n  ''';",
        "x = [1, 2 # 3, 4, 5\n, 6, 7, ?, 8];",
        "x = a not # p = 1; q = 2\n in b;",
    ] {
        let members = format!("a = 1; b = 2\n{middle}\nc = 3; d = 4\n");
        let nested = format!("top = f([0, 1, {{ {members} }}, 2]);\nlast = 1");
        for text in [members, nested] {
            assert_same(&text, 1..text.len());
        }
    }
}

#[test]
fn a_long_file_is_cut_inside_any_tuple_list_or_call() {
    let members = "a = 1\nassert a in [1, 2] else 'no'\n".repeat(50);
    let elements = "{ a = 1 }, ".repeat(200);
    for text in [format!("x = T {{ {members} }}"), format!("[f({elements})]"), members] {
        assert!(number_of_pieces(&text, 200) >= 8, "{text}");
    }
}

#[test]
fn where_a_batch_of_lexemes_ends_changes_none() {
    let tail = "a-----b 1.5e+3 'x y' \n\n == # c\n";
    let lexemes = |text: &str| -> Vec<(Kind, usize)> {
        Lexer::new(text, 0).map(|it| (it.kind, it.range.len())).collect()
    };
    for count in 0..600 {
        let text = format!("{}{tail}", ";".repeat(count));
        assert_eq!(lexemes(&text)[count..], lexemes(tail), "after {count}");
    }
}
