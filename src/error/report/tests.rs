//! The law of the rows under a line: exactly the marked columns are underlined, and each label is
//! whole, and either stands beside its underline or hangs from its start.

use super::page::{Page, Style};
use super::underline::{self, Underline};
use crate::random::Random;

/// Each label repeats a letter of its own.
fn random_underlines(random: &mut Random) -> Vec<Underline> {
    let mut underlines = Vec::new();
    for letter in ["a", "b", "c", "d", "e"].into_iter().take(1 + random.below(5)) {
        let start = random.below(30);
        underlines.push(Underline {
            start,
            end: start + 1 + random.below(8),
            is_primary: letter == "a",
            style: Style::Plain,
            label: letter.repeat(random.below(9)),
        });
    }
    underlines.sort_by_key(|it| it.start);
    underlines
}

#[test]
fn every_label_can_be_traced_to_its_underline() {
    let mut random = Random(1);
    let mut hanging = 0;
    for _ in 0..20_000 {
        let underlines = random_underlines(&mut random);
        let mut page = Page::new(None, false);
        underline::write(&mut page, &underlines);
        let picture = page.finish();
        let rows: Vec<&str> = picture.split("\n | ").skip(1).collect();
        let sign_at = |row: usize, column: usize| rows[row].chars().nth(column).unwrap_or(' ');

        for column in 0..50 {
            let is_marked = underlines.iter().any(|it| (it.start..it.end).contains(&column));
            assert_eq!(matches!(sign_at(0, column), '^' | '-'), is_marked, "{picture}");
        }
        for Underline { start, end, label, .. } in &underlines {
            let Some(letter) = label.chars().next() else { continue };
            assert_eq!(picture.matches(letter).count(), label.len(), "{picture}");
            let row = rows.iter().position(|row| row.contains(label)).expect(&picture);
            let column = if row == 0 { end + 1 } else { *start };
            assert_eq!(rows[row].find(label), Some(column), "{picture}");
            assert_eq!(sign_at(row, column + label.len()), ' ', "{picture}");
            for above in 1..row {
                // Another label that hangs from the same column takes the place of the bar.
                let is_first_letter =
                    column == 0 || sign_at(above, column - 1) != sign_at(above, column);
                let sign = sign_at(above, column);
                assert!(sign == '|' || sign != ' ' && is_first_letter, "{picture}");
            }
            hanging += usize::from(row > 0);
        }
    }
    assert!(hanging > 10_000, "{hanging}");
}
