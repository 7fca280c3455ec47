//! Comments that continue a side comment, and `# gcl: no-format`.

use std::collections::BTreeMap;

use gcl_serde::{Options, Value, format};

use crate::support::Random;

#[track_caller]
fn assert_formats(source: &str, expected: &str) {
    assert_eq!(format(source).unwrap(), expected);
    assert_eq!(format(expected).unwrap(), expected);
}

#[test]
fn the_formatter_keeps_a_continuation_under_its_side_comment() {
    for (source, expected) in [
        ("a=1 # x\n    # y\n# b\nb=2", "a = 1; # x\n       # y\n# b\nb = 2;\n"),
        ("a=1\t# x\r\n\t# y\r\n", "a = 1; # x\r\n       # y\r\n"),
        ("a='日本' # x\n         # y", "a = '日本'; # x\n          # y\n"),
        ("a={ # x\n    # y\nb=1}", "a = { # x\n      # y\n  b = 1;\n};\n"),
        ("a=1+ # x\n     # y\n2", "a = 1 + # x\n        # y\n  2;\n"),
        // These are not aligned, follow a blank line, or are aligned with the next entry too.
        ("a=1 # x\n     # b\nb=2", "a = 1; # x\n# b\nb = 2;\n"),
        ("a=1 # x\n\n    # b\nb=2", "a = 1; # x\n\n# b\nb = 2;\n"),
        ("a=[ # x\n    # one\n    1]", "a = [ # x\n  # one\n  1,\n];\n"),
    ] {
        assert_formats(source, expected);
    }
}

#[test]
fn a_continuation_allows_a_warning_in_its_own_member_and_in_the_next() {
    let source = "a = '${A}'; # x\n            # gcl: allow(shell-variable)\nb = '${B}';\n";
    let strict = Options::new().deny_warnings(true);
    assert!(strict.from_str::<Value>(source).is_ok());
    assert!(strict.from_str::<Value>(&format!("{source}c = '${{C}}'")).is_err());
}

/// A tuple whose comments each name the key that they belong to.
fn commented_members(random: &mut Random, margin: &str) -> String {
    let mut text = String::new();
    for key in ["a", "b", "c", "d"] {
        if random.below(3) == 0 {
            text += &format!("{margin}# above {key}\n");
        }
        let code = format!(
            "{margin}{key}{}1{} ",
            random.pick(&[" = ", "="]),
            random.pick(&[";", "", ";  "])
        );
        text += &code;
        for line in 0..random.below(4) {
            if line > 0 {
                text += &format!("\n{margin}{}", " ".repeat(code.len() - margin.len()));
            }
            text += &format!("# beside {key}");
        }
        text.push('\n');
    }
    text
}

/// How many comments each key has, after checking that they stand where they belong.
#[track_caller]
fn comments_by_key(text: &str) -> BTreeMap<char, usize> {
    let lines: Vec<&str> = text.lines().collect();
    let mut counts = BTreeMap::new();
    for (number, line) in lines.iter().enumerate() {
        let Some((code, comment)) = line.split_once('#') else { continue };
        let key = comment.chars().last().unwrap();
        *counts.entry(key).or_default() += 1;
        if comment.contains("above") {
            assert!(lines[number + 1].trim_start().starts_with(key), "{text}");
        } else if code.trim().is_empty() {
            assert_eq!(&lines[number - 1][code.len()..], &line[code.len()..], "{text}");
        } else {
            assert!(code.trim_start().starts_with(key), "{text}");
        }
    }
    counts
}

#[test]
fn comments_stay_with_their_member_through_edits_and_formatting() {
    let mut random = Random(23);
    for _ in 0..300 {
        let margin = random.pick(&["  ", "\t", "    "]);
        let source = format!("t = {{\n{}}}", commented_members(&mut random, margin));
        let mut expected = comments_by_key(&source);
        let mut editor = Options::new().edit_str(&source).unwrap();
        for _ in 0..4 {
            let key = random.pick(&['a', 'b', 'c', 'd', 'e']);
            if random.below(2) == 0 {
                editor.set(&format!("t.{key}"), random.pick(&[2, 123_456])).unwrap();
            } else if editor.remove(&format!("t.{key}")).is_ok() {
                expected.remove(&key);
            }
            assert_eq!(comments_by_key(editor.text()), expected, "{source}");
        }
        assert_eq!(comments_by_key(&format(editor.text()).unwrap()), expected, "{source}");
    }
}

#[test]
fn no_format_keeps_the_text_of_one_entry() {
    let matrix = "# gcl: no-format\nm = [1,  0,\n     0, -1];   # turn\n";
    assert_formats(&format!("a=1\n{matrix}b=[1,  2]"), &format!("a = 1;\n{matrix}b = [1, 2];\n"));
    assert_formats(
        "t={\n#gcl: no-format (a table)\n# rows\nr=[1,  2]\nb=2}",
        "t = {\n  #gcl: no-format (a table)\n  # rows\n  r=[1,  2];\n  b = 2;\n};\n",
    );
    assert_formats(
        "l=[\n    # gcl: no-format\n    [1,  2,\n     3,  4], [5,  6]]",
        "l = [\n  # gcl: no-format\n    [1,  2,\n     3,  4],\n  [5, 6],\n];\n",
    );
    assert_formats("# gcl: no-formatting\na=1", "# gcl: no-formatting\na = 1;\n");

    let mut editor = Options::new().edit_str(&format!("{matrix}b = 1;\n")).unwrap();
    editor.set("m[0]", 7).unwrap();
    assert!(editor.text().contains("m = [7,  0,\n     0, -1];"));
    editor.remove("m").unwrap();
    assert_eq!(editor.text(), "b = 1;\n");
}
