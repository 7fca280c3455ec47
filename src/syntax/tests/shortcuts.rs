//! The parser gives the same events without its shortcuts. A tree is built from nothing but those.

use pest::{Parser as _, Token};

use super::programs::valid_and_broken;
use crate::syntax::Rule;
use crate::syntax::grammar::ParserInput;

mod plain {
    #[derive(pest_derive::Parser)]
    #[grammar = "../grammar.pest"]
    #[grammar = "syntax/grammar/lexemes.pest"]
    #[grammar = "syntax/tests/no_shortcuts.pest"]
    pub(super) struct Grammar;
}

/// A rule's name, whether it starts here, and the offset.
type NamedEvent = (String, bool, usize);

fn with_shortcuts(rule: Rule, text: &str) -> Vec<NamedEvent> {
    let mut events = Vec::new();
    assert!(ParserInput { text, prefix: 0, start: 0 }.parse(rule, &mut events).is_ok());
    events.iter().map(|it| (format!("{:?}", it.rule), it.is_start, it.offset as usize)).collect()
}

fn without_shortcuts(rule: plain::Rule, text: &str) -> Vec<NamedEvent> {
    let mut events = Vec::new();
    for token in plain::Grammar::parse(rule, text).unwrap().tokens().skip(1) {
        events.push(match token {
            Token::Start { rule, pos } => (format!("{rule:?}"), true, pos.pos()),
            Token::End { rule, pos } => (format!("{rule:?}"), false, pos.pos()),
        });
    }
    events
}

#[test]
fn the_shortcuts_change_no_tree_and_no_lexeme() {
    for text in valid_and_broken(5, 600).iter().filter(|it| !it.is_empty()) {
        let plain = without_shortcuts(plain::Rule::file, text);
        assert_eq!(with_shortcuts(Rule::file, text), plain, "{text}");
        let plain = without_shortcuts(plain::Rule::lexemes, text);
        assert_eq!(with_shortcuts(Rule::lexemes, text), plain, "{text}");
    }
}
