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
pub(super) const QUOTE_HELP: &str = "if this is text, put all of it in quotes: `key = '…';`";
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
        let left_is_function = !matches!(
            self.tree.nodes[left].expr,
            Expr::Bool(_)
                | Expr::Int(_)
                | Expr::Float(_)
                | Expr::String(_)
                | Expr::List(_)
                | Expr::Tuple(_)
        );
        if left_is_function || self.cursor.peek() != Some(Rule::list) {
            return Ok(());
        }
        self.section_header(self.cursor.position()).map_or(Ok(()), |fault| self.mistake(fault))
    }

    /// A file that starts with a header is read as a list, applied to what follows.
    fn first_header(&self, read: &str) -> Option<Fault> {
        self.section_header(Lexer::new(read, 0).find(|it| it.kind.is_code())?.range.start)
    }

    fn section_header(&self, offset: usize) -> Option<Fault> {
        let line = line_around(self.input.text, offset);
        is_section_header(&self.input.text[line.clone()]).then(|| {
            let indent = self.input.text[line.clone()].find('[').unwrap_or(0);
            Fault::syntax(
                self.span(line.start + indent..line.end),
                "expected a key, found a section header",
            )
            .help(SECTION_HELP)
        })
    }

    pub(super) fn foreign_member(&self, stop: &Stop<'_>) -> Option<Fault> {
        use Expecting::{
            AfterKey, AfterSchema, AfterValue, ComputedValue, Element, EndOfFile, Member, Value,
        };
        let quoted_key = |span| {
            Fault::syntax(span, "a key does not go in quotes")
                .help("write `key = value;`, with backticks around an unusual key")
        };
        let word = stop.last_word();
        Some(match (stop.rest.chars().next().unwrap_or('\n'), stop.expecting) {
            ('[', Member | AfterKey) if let Some(header) = self.section_header(stop.offset) => header,
            (_, ComputedValue(start)) => return self.section_header(start),
            (_, EndOfFile) if let Some(header) = self.first_header(stop.read) => header,
            ('\'' | '"', Member) => quoted_key(stop.span),
            (':' | '=', AfterValue | EndOfFile) if stop.read.ends_with(['\'', '"']) => {
                quoted_key(stop.span)
            }
            ('.' | '[', AfterKey) => stop.expected("`=`").help("a dotted key has no spaces, and an index goes in brackets: `servers[0].port = 80;`"),
            ('=', AfterValue | EndOfFile) if stop.read.ends_with(']') => {
                Fault::syntax(stop.span, "a computed key needs braces of its own").help(COMPUTED_HELP)
            }
            (',', Member | AfterKey | AfterSchema | AfterValue) => {
                stop.expected("`;`").help("`;` separates the members of a tuple; `,` is for lists").fix(stop.span, "Write `;`", ";")
            }
            (':', _) if stop.rest.starts_with("://") || stop.rest.starts_with(":\\") => {
                stop.expected("`;`").help(QUOTE_HELP)
            }
            (':', AfterValue) if stop.read.ends_with(|it: char| it.is_ascii_digit()) => {
                stop.expected("`;`").help(QUOTE_HELP)
            }
            (':', AfterSchema) => stop.expected("`=` or `;`").help(YAML_HELP),
            ('=', Element) => {
                stop.expected("`,`").help("keys belong in a tuple: `{ key = value; }`")
            }
            ('=', Value) if stop.before.ends_with('=') => {
                stop.expected("a value").help("one `=` gives a key its value, and `==` compares")
            }
            ('=' | ':', AfterValue) if !word.is_empty() => stop.expected("`;`").help(QUOTE_HELP),
            (_, AfterKey | AfterSchema) if stop.starts_line() && stop.at_member() => {
                Fault::syntax(stop.end_of_read(), "missing `;` after a key that has no value")
                    .label("add `;` here")
                    .maybe_help((stop.expecting == AfterSchema).then_some(YAML_HELP))
            }
            _ => return None,
        })
    }
}
