//! Recognises what was written out of habit from another format.

use super::Expecting;
use super::stop::Stop;
use crate::arena::Id;
use crate::error::Fault;
use crate::source::line_around;
use crate::spelling::{continues_word, leading_word};
use crate::syntax::build::{Builder, Built};
use crate::syntax::{Expr, Lexer, Node, Rule};

pub(crate) const YAML_HELP: &str = "a value follows `=`, as in `key = value;`; `:` starts a schema";
pub(crate) const SECTION_HELP: &str =
    "GCL has no `[section]` headers; nest a tuple instead: `section = { key = value; };`";
pub(crate) const COMMENT_HELP: &str = "a comment starts with `#`; `//` divides and rounds down";
pub(in crate::syntax) const COMPUTED_HELP: &str =
    "compose to add it to other members: `{ a = 1 } { [key] = value }`";
const DOTTED_HELP: &str =
    "a dotted key has no spaces, and an index goes in brackets: `servers[0].port = 80;`";
pub(super) const KEY_HELP: &str =
    "a key with other characters than letters, digits, `_` and `-` goes in backticks";

/// Whether `line` is a header of TOML or INI.
pub(crate) fn is_section_header(line: &str) -> bool {
    let line = line.split('#').next().unwrap_or(line).trim();
    let name = line.trim_matches(['[', ']']);
    line.starts_with('[')
        && line.ends_with(']')
        && !leading_word(name).is_empty()
        && name.chars().all(|it| continues_word(it) || it == '.')
}

impl Builder<'_, '_> {
    /// In `a = 1⏎[db]`, the grammar sees a number applied to a list.
    pub(in crate::syntax) fn refuse_section_header(&mut self, left: Id<Node>) -> Built<()> {
        let is_literal = matches!(
            self.tree.nodes[left].expr,
            Expr::Bool(_)
                | Expr::Int(_)
                | Expr::Float(_)
                | Expr::String(_)
                | Expr::List(_)
                | Expr::Tuple(_)
        );
        if !is_literal || self.cursor.peek() != Some(Rule::list) {
            return Ok(());
        }
        match self.section_header(self.cursor.position()) {
            Some(fault) => self.mistake(fault),
            None => Ok(()),
        }
    }

    /// A file that starts with a header is read as a list, applied to what follows.
    fn first_header(&self, read: &str) -> Option<Fault> {
        self.section_header(Lexer::new(read, 0).find(|it| it.kind.is_code())?.range.start)
    }

    fn section_header(&self, offset: usize) -> Option<Fault> {
        let line = line_around(self.input.text, offset);
        let text = &self.input.text[line.clone()];
        if !is_section_header(text) {
            return None;
        }
        let header = self.span(line.start + text.find('[')?..line.end);
        Some(Fault::syntax(header, "expected a key, found a section header").help(SECTION_HELP))
    }

    /// A member as TOML, YAML or JSON would have it.
    pub(super) fn foreign_member(&self, stop: &Stop<'_>) -> Option<Fault> {
        let header = match stop.expecting {
            Expecting::ComputedValue(start) => return self.section_header(start),
            Expecting::Member | Expecting::AfterKey if stop.rest.starts_with('[') => {
                self.section_header(stop.offset)
            }
            Expecting::EndOfFile => self.first_header(stop.read),
            _ => None,
        };
        header.or_else(|| foreign_punctuation(stop))
    }
}

fn foreign_punctuation(stop: &Stop<'_>) -> Option<Fault> {
    use Expecting::{AfterKey, AfterSchema, AfterValue, Element, EndOfFile, Member, Value};
    let fault = match (stop.rest.chars().next().unwrap_or('\n'), stop.expecting) {
        ('\'' | '"', Member) => quoted_key(stop),
        (':' | '=', AfterValue | EndOfFile) if stop.read.ends_with(['\'', '"']) => quoted_key(stop),
        ('.' | '[', AfterKey) => stop.expected("`=`").help(DOTTED_HELP),
        ('=', AfterValue | EndOfFile) if stop.read.ends_with(']') => {
            Fault::syntax(stop.span, "a computed key needs braces of its own").help(COMPUTED_HELP)
        }
        (',', Member | AfterKey | AfterSchema | AfterValue) => stop
            .expected("`;`")
            .help("`;` separates the members of a tuple; `,` is for lists")
            .fix(stop.span, "Write `;`", ";"),
        (':', _) if stop.rest.starts_with("://") || stop.rest.starts_with(":\\") => {
            stop.expected("`;`").help("an address or a path is text, and goes in quotes")
        }
        (':', AfterSchema) => stop.expected("`=` or `;`").help(YAML_HELP),
        ('=', Element) => stop.expected("`,`").help("keys belong in a tuple: `{ key = value; }`"),
        ('=', Value) if stop.before.ends_with('=') => {
            stop.expected("a value").help("one `=` gives a key its value, and `==` compares")
        }
        (_, AfterKey | AfterSchema) if stop.starts_line() && stop.at_member() => stop
            .missing_semicolon("after a key that has no value")
            .maybe_help((stop.expecting == AfterSchema).then_some(YAML_HELP)),
        _ => return None,
    };
    Some(fault)
}

fn quoted_key(stop: &Stop<'_>) -> Fault {
    Fault::syntax(stop.span, "a key does not go in quotes")
        .help("write `key = value;`, with backticks around an unusual key")
}
