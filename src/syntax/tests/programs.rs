//! Random programs that lean on the grammar's lookaheads and shortcuts. Most parse, and few would
//! evaluate.

use super::{Random, corpus, mutated};

const KEYS: [&str; 16] = [
    "a",
    "port",
    "max_size",
    "Web",
    "k-1",
    "a:b",
    "x--y",
    "é",
    "`a b`",
    "`;a = 1;`",
    "`a``b`",
    "assert",
    "inherit",
    "if",
    "rate",
    "_x",
];
const ATOMS: [&str; 36] = [
    "1",
    "80",
    "1_000",
    "1_0_0",
    "0x1F",
    "0b1",
    "1.5",
    "1.",
    ".5",
    "1.5e+3",
    "2.0_1",
    "true",
    "false",
    "null",
    "truely",
    "name",
    "Base",
    "index",
    "order",
    "mixin:tls",
    "a---b",
    "assert",
    "elsewhere",
    "r",
    "''",
    "\"\"",
    "'text'",
    "'a; b = 1, }'",
    "\"it's\"",
    "'\\''",
    "\"\\\"{\"",
    "r'\\'",
    "'two\nlines = 1;'",
    "'''\n  a = 1;\n  '''",
    "`a, b`",
    "'é#'",
];
const OPERATORS: [&str; 14] = [
    " + ",
    "+",
    " - ",
    " -",
    "*",
    " // ",
    " == ",
    "==",
    " <= ",
    " | ",
    " and ",
    " in ",
    " not  in ",
    " ",
];
const GAPS: [&str; 10] =
    [" ", " ", " ", "", "\n", "\n  ", "\r\n", "\t", " # a = [1; 'b\n", "\n\n# c\n  # d\n"];
const SIGNS: [&str; 7] = [" = ", " = ", " = ", "=", "   = ", " =\n  ", " =  "];
const ENDS: [&str; 9] = [";\n", ";\n", "; ", ";", "\n", "\n", "\n  ", "  # c\n", "\r\n"];

struct Writer<'a> {
    random: &'a mut Random,
    text: String,
    /// Makes the keys of a program differ.
    count: usize,
}

impl Writer<'_> {
    fn push(&mut self, text: &str) {
        self.text.push_str(text);
    }

    fn one_of(&mut self, choices: &[&str]) {
        self.text.push_str(choices[self.random.below(choices.len())]);
    }

    fn key(&mut self) {
        if self.random.below(3) == 0 {
            return self.one_of(&KEYS);
        }
        self.count += 1;
        self.one_of(&["k", "key_", "a-", "T"]);
        self.push(&self.count.to_string());
    }

    fn members(&mut self, depth: usize) {
        for _ in 0..self.random.below(2 + 2 * depth) {
            match self.random.below(14) {
                0 => {
                    self.push("inherit ");
                    self.key();
                }
                1 | 2 => {
                    self.push("assert ");
                    self.expression(depth);
                    self.one_of(&[" else ", "\n  else "]);
                    self.expression(0);
                }
                3 => {
                    self.key();
                    self.one_of(&[
                        ";",
                        " : int;",
                        " : required [int] | null;",
                        ".b : private;",
                        " : required string;",
                        " : port;",
                        " : private 'a';",
                    ]);
                    continue;
                }
                form => {
                    self.key();
                    if form < 7 {
                        self.one_of(&[
                            ".b",
                            "[0].c",
                            " : int",
                            " : private",
                            " :\n {a : int}",
                            " : private required T",
                            " : required",
                            " : requiredx",
                            " :",
                            " : 1 | 2",
                        ]);
                    }
                    self.one_of(&SIGNS);
                    self.expression(depth);
                }
            }
            self.one_of(&ENDS);
        }
    }

    fn elements(&mut self, depth: usize) {
        for _ in 0..self.random.below(5) {
            self.expression(depth);
            self.one_of(&[", ", ", ", ",", ",\n  ", " , ", ", # c\n"]);
        }
        if self.random.below(2) == 0 {
            self.expression(depth);
        }
    }

    fn expression(&mut self, depth: usize) {
        self.term(depth);
        while self.random.below(4) == 0 {
            match self.random.below(6) {
                0 => self.one_of(&[" .b", " .b (1)", " .b[0]", "\n  .b"]),
                1 if depth > 0 => {
                    self.push(" (");
                    self.elements(depth - 1);
                    self.push(")");
                }
                2 => {
                    self.one_of(&["\n", "\n  ", " # c\n"]);
                    self.term(depth);
                }
                _ => {
                    self.one_of(&OPERATORS);
                    self.term(depth);
                }
            }
        }
    }

    fn term(&mut self, depth: usize) {
        let Some(inner) = depth.checked_sub(1) else { return self.one_of(&ATOMS) };
        match self.random.below(16) {
            0..=3 => {
                self.push("{");
                self.one_of(&GAPS);
                self.members(inner);
                self.push("}");
            }
            4..=6 => {
                self.push("[");
                self.one_of(&GAPS);
                self.elements(inner);
                self.push("]");
            }
            7 => self.form(&["(", ")"], inner),
            8 => self.form(&["if ", " then ", "\n else ", ""], inner),
            9 => {
                let forms: [&[&str]; 5] = [
                    &["[", " for x in ", "]"],
                    &["{ [", "] = ", " }"],
                    &["not ", ""],
                    &["-", ""],
                    &["include ", ""],
                ];
                let form = forms[self.random.below(forms.len())];
                self.form(form, inner);
            }
            _ => self.one_of(&ATOMS),
        }
    }

    /// Writes `parts` with an expression between each two.
    fn form(&mut self, parts: &[&str], depth: usize) {
        self.push(parts[0]);
        for part in &parts[1..] {
            self.expression(depth);
            self.push(part);
        }
    }
}

fn program(random: &mut Random) -> String {
    let mut writer = Writer { random, text: String::new(), count: 0 };
    if writer.random.below(6) == 0 {
        writer.push("[");
        writer.elements(2);
        writer.push("]");
    } else {
        writer.members(2);
    }
    writer.text
}

/// Each distinct file of the corpus, `count` random programs, and each of them again with mistakes.
pub(super) fn valid_and_broken(seed: u64, count: usize) -> Vec<String> {
    let mut random = Random(seed);
    let mut texts = corpus();
    texts.sort();
    texts.dedup();
    for _ in 0..count {
        texts.push(program(&mut random));
    }
    for index in 0..texts.len() {
        let mut text = texts[index].clone();
        for _ in 0..=random.below(3) {
            text = mutated(&text, &mut random);
        }
        texts.push(text);
    }
    texts
}
