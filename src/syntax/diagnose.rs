//! Says why the grammar stopped, often by recognising a habit from another format.

use super::builder::{Builder, Built};
use super::{Expr, Member, Node, Rule};
use crate::arena::Id;
use crate::error::{Fault, code, is_hazard};
use crate::source::{Span, line_around};
use crate::spelling::{continues_word, leading_word};

pub(crate) const YAML_HELP: &str = "a value follows `=`, as in `key = value;`; `:` starts a schema";
pub(crate) const SECTION_HELP: &str =
    "GCL has no `[section]` headers; nest a tuple instead: `section = { key = value; };`";
pub(crate) const COMMENT_HELP: &str = "a comment starts with `#`; `//` divides and rounds down";
const QUOTE_HELP: &str = "if this is text, put all of it in quotes: `key = '…';`";
const KEY_HELP: &str =
    "a key with other characters than letters, digits, `_` and `-` goes in backticks";

const KEYWORDS: [&str; 10] =
    ["and", "or", "not", "if", "then", "else", "include", "inherit", "for", "in"];

/// What could have come next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Expecting {
    Member,
    AfterKey,
    AfterSchema,
    AfterValue,
    Value,
    /// More of a list or of arguments.
    Element,
    Closer,
    FieldName,
    /// With the offset of the `if`.
    Then(usize),
    Else(usize),
    Variable,
    In,
    EndOfFile,
    Json(&'static str),
}

impl Expecting {
    pub(super) fn after(member: &Member) -> Self {
        if member.value.is_some() {
            Self::AfterValue
        } else if member.type_expr.is_some() || member.private || member.required {
            Self::AfterSchema
        } else {
            Self::AfterKey
        }
    }

    /// Whether the grammar would have taken a well-formed string or number here.
    fn takes_literals(self) -> bool {
        !matches!(self, Self::Member | Self::AfterKey | Self::FieldName | Self::Variable | Self::In)
    }
}

/// Whether `line` is a header of TOML or INI.
pub(crate) fn is_section_header(line: &str) -> bool {
    let line = line.split('#').next().unwrap_or(line).trim();
    let name = line.trim_matches(['[', ']']);
    line.starts_with('[')
        && line.ends_with(']')
        && !leading_word(name).is_empty()
        && name.chars().all(|it| continues_word(it) || it == '.')
}

fn is_invisible(character: char) -> bool {
    is_hazard(character)
        || character.is_whitespace()
        || ('\u{2000}'..'\u{2010}').contains(&character)
}

/// The place where the grammar stopped.
struct Stop<'a> {
    expecting: Expecting,
    offset: usize,
    /// The character there.
    span: Span,
    before: &'a str,
    rest: &'a str,
    /// The text up to the end of the last operand, operator or key.
    read: &'a str,
}

impl Stop<'_> {
    fn found(&self) -> String {
        let word = leading_word(self.rest);
        match self.rest.chars().next() {
            None => "the end of the file".into(),
            Some(_) if KEYWORDS.contains(&word) => format!("the keyword `{word}`"),
            Some(_) if !word.is_empty() => "a name".into(),
            Some('0'..='9') => "a number".into(),
            Some('\'' | '"') => "a string".into(),
            Some('`') => "a name in backticks".into(),
            Some(it) if it.is_ascii_graphic() => format!("`{it}`"),
            Some(it) if is_invisible(it) => {
                format!("the invisible character U+{:04X}", u32::from(it))
            }
            Some(it) => format!("`{it}` (U+{:04X})", u32::from(it)),
        }
    }

    fn expected(&self, what: &str) -> Fault {
        let width = leading_word(self.rest).len().max(self.span.len());
        Fault::syntax(self.span.part(0..width), format!("expected {what}, found {}", self.found()))
            .label(format!("expected {what}"))
    }

    /// The place just after what was read.
    fn end_of_read(&self) -> Span {
        let end = self.span.start() - (self.offset - self.read.len());
        Span::new(end, end)
    }

    /// The last `length` bytes of what was read.
    fn tail_of_read(&self, length: usize) -> Span {
        Span::new(self.end_of_read().start() - length, self.end_of_read().start())
    }

    /// The name that was read last, if that was a name.
    fn last_word(&self) -> &str {
        let word = &self.read[self.read.trim_end_matches(continues_word).len()..];
        if leading_word(word) == word { word } else { "" }
    }

    fn starts_line(&self) -> bool {
        self.before[self.read.len()..].contains(['\n', '\r'])
    }

    fn at_member(&self) -> bool {
        let word = leading_word(self.rest);
        let after = self.rest[word.len()..].trim_start();
        !word.is_empty() && after.starts_with(['=', ':']) && !after.starts_with("==")
    }
}

impl<'a> Builder<'a, '_> {
    /// The space, punctuation and comments between the last token and the next.
    pub(super) fn gap(&self) -> &'a str {
        &self.input.text[self.cursor.passed()..self.cursor.position()]
    }

    fn gap_without_comments(&self) -> impl Iterator<Item = &'a str> {
        self.gap().split(['\n', '\r']).filter_map(|line| line.split('#').next())
    }

    pub(super) fn follows_semicolon(&self) -> bool {
        self.gap_without_comments().any(|line| line.contains(';'))
    }

    /// In `a = 1⏎[db]`, the grammar sees a number applied to a list.
    pub(super) fn refuse_section_header(&self, left: Id<Node>) -> Built<()> {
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
        self.section_header(self.cursor.position()).map_or(Ok(()), Err)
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

    #[cold]
    pub(super) fn diagnose(&self, expecting: Expecting) -> Fault {
        let offset = self.cursor.position();
        let (before, rest) = self.input.text.split_at(offset);
        let read = &before[..self.cursor.passed()];
        let stop = Stop { expecting, offset, span: self.span_at(offset), before, rest, read };

        if self.input.damage.binary_search(&offset).is_ok() {
            return Fault::not_utf8(stop.span);
        }
        if rest.starts_with('\0') {
            return Fault::not_utf8(stop.span)
                .label("a NUL, as in UTF-32, or UTF-16 without a byte-order mark");
        }
        if self.input.text.trim_start_matches('\u{FEFF}').starts_with("---")
            && expecting == Expecting::EndOfFile
        {
            let start = self.input.text.find('-').unwrap_or(0);
            return Fault::syntax(
                self.span(start..start + 3),
                "`---` starts a YAML document, not a GCL file",
            )
            .help("remove it, and write each member as `key = value;`");
        }
        if let Expecting::Json(what) = expecting {
            return self.in_json(&stop, what);
        }
        let fault = self
            .bad_bracket(&stop)
            .or_else(|| self.bad_literal(&stop))
            .or_else(|| foreign_symbol(&stop))
            .or_else(|| self.foreign_member(&stop))
            .unwrap_or_else(|| self.plainly(&stop));
        let (line, _) = self.sources.line_beside(stop.span);
        fault.maybe_help(line.contains(" //").then_some(COMMENT_HELP))
    }

    fn in_json(&self, stop: &Stop<'_>, what: &str) -> Fault {
        match (stop.rest.chars().next(), self.open_bracket) {
            (None, Some(opening)) => self.unclosed_bracket(opening),
            (Some('"'), _) if what.starts_with("a ") => self.unclosed_string(stop.span),
            (Some('}' | ']'), _) if self.gap().contains(',') => {
                stop.expected(what).help("JSON allows no `,` after the last entry")
            }
            (Some('#' | '/'), _) => stop.expected(what).help("JSON has no comments"),
            _ => stop.expected(what).note("this is read as JSON"),
        }
    }

    fn bad_bracket(&self, stop: &Stop<'_>) -> Option<Fault> {
        use Expecting::{AfterKey, AfterSchema, AfterValue, Closer, Element, EndOfFile, Member};
        if !matches!(
            stop.expecting,
            Member | AfterKey | AfterSchema | AfterValue | Element | Closer | EndOfFile
        ) {
            return None;
        }
        let in_list = matches!(stop.expecting, Element | Closer);
        match (stop.rest.chars().next(), self.open_bracket) {
            (None, Some(opening)) => Some(self.unclosed_bracket(opening)),
            (Some(closer @ ('}' | ']' | ')')), None) => Some(
                Fault::syntax(stop.span, format!("this `{closer}` closes nothing"))
                    .help("remove it, or add the bracket that it should close"),
            ),
            (Some(next), Some(opening))
                if matches!(next, '}' | ']' | ')')
                    || in_list && (next == ';' || stop.at_member()) =>
            {
                let (_, close) = self.bracket_pair(opening);
                let fault = self.unclosed_bracket(opening);
                let fault = fault.related(stop.span, format!("expected `{close}` before this"));
                Some(fault.maybe_help((next == ';' && in_list).then_some("`,` separates elements")))
            }
            _ => None,
        }
    }

    fn bad_literal(&self, stop: &Stop<'_>) -> Option<Fault> {
        let takes_literals = stop.expecting.takes_literals();
        match stop.rest.chars().next()? {
            '\'' | '"' if takes_literals => Some(self.unclosed_string(stop.span)),
            next if is_invisible(next) => Some(
                Fault::syntax(stop.span, format!("found {}", stop.found()))
                    .help("delete it, or retype this part of the line"),
            ),
            '`' if !stop.rest[1..].contains('`') => Some(
                Fault::syntax(stop.span, "this backtick is never closed")
                    .help("backticks go around an unusual name; text goes in `'` or `\"`"),
            ),
            '‘' | '’' | '“' | '”' | '„' | '«' | '»' | '´' => Some(
                Fault::syntax(stop.span, "a typographic quote cannot start a string")
                    .label("probably from a word processor or a web page")
                    .help("replace it and its partner with plain quotes, `'` or `\"`"),
            ),
            _ if takes_literals
                && stop
                    .rest
                    .trim_start_matches('.')
                    .starts_with(|it: char| it.is_ascii_digit()) =>
            {
                let rest = stop.rest.trim_start_matches(|it| continues_word(it) || it == '.');
                let word = stop.span.part(0..stop.rest.len() - rest.len());
                Some(Fault::syntax(word, "this is not a number; quote it if it is text").help(
                    "durations, sizes, versions and addresses go in quotes: `'30s'`, `'10.0.0.1'`",
                ))
            }
            _ => None,
        }
    }

    fn foreign_member(&self, stop: &Stop<'_>) -> Option<Fault> {
        use Expecting::{AfterKey, AfterSchema, AfterValue, Element, EndOfFile, Member, Value};
        let quoted_key = |span| {
            Fault::syntax(span, "a key does not go in quotes")
                .help("write `key = value;`, with backticks around an unusual key")
        };
        let dotted_key = || {
            Fault::syntax(stop.span, "a key cannot be a dotted path")
                .help("nest tuples, as in `a = { b = 1; };`")
                .help("to change one key of an inherited tuple, write `a = base.a { b = 1; };`")
        };
        let word = stop.last_word();
        let before_word = &stop.read[..stop.read.len() - word.len()];
        Some(match (stop.rest.chars().next()?, stop.expecting) {
            ('[', Member | AfterKey) => return self.section_header(stop.offset),
            (_, EndOfFile) if stop.read.ends_with(']') => {
                return self.section_header(stop.read.len());
            }
            ('\'' | '"', Member) => quoted_key(stop.span),
            (':' | '=', AfterValue | EndOfFile) if stop.read.ends_with(['\'', '"']) => {
                quoted_key(stop.span)
            }
            ('.', AfterKey) => dotted_key(),
            ('=', AfterValue) if before_word.ends_with('.') => dotted_key(),
            (',', Member | AfterKey | AfterSchema | AfterValue) => {
                stop.expected("`;`").help("`;` separates the members of a tuple; `,` is for lists")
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
            ('=' | ':', AfterValue) if !word.is_empty() => {
                missing_separator(stop, word, before_word)
            }
            (_, AfterKey | AfterSchema) if stop.starts_line() && stop.at_member() => {
                Fault::syntax(stop.end_of_read(), "missing `;` after a key that has no value")
                    .label("add `;` here")
                    .maybe_help((stop.expecting == AfterSchema).then_some(YAML_HELP))
            }
            _ => return None,
        })
    }

    fn plainly(&self, stop: &Stop<'_>) -> Fault {
        let close = self.open_bracket.map_or(')', |opening| self.bracket_pair(opening).1);
        let word = leading_word(stop.rest);
        let keyword_help = KEYWORDS.contains(&word).then(|| {
            format!("to read a key called `{word}`, put it in backticks; for text, use quotes")
        });
        let punctuation = stop.rest.starts_with([';', ',', '}', ']', ')']) || stop.rest.is_empty();
        let comparing = stop.rest.starts_with('=').then_some("to compare, write `==`");
        let conditional = |what, keyword: usize| {
            stop.expected(what)
                .related(self.span(keyword..keyword + 2), "for this `if`")
                .help("the form is `if condition then value else other_value`")
        };
        match stop.expecting {
            Expecting::Member if stop.rest.starts_with(';') => {
                stop.expected("a key").help("remove this `;`")
            }
            Expecting::Member | Expecting::FieldName => stop.expected("a key").help(KEY_HELP),
            Expecting::AfterKey
                if stop.offset == stop.read.len() && !stop.rest.starts_with('{') =>
            {
                stop.expected("`=`").help(KEY_HELP)
            }
            Expecting::AfterKey | Expecting::AfterSchema => {
                stop.expected("`=`").help("a member is written `key = value;`")
            }
            Expecting::Value if punctuation => stop.expected("a value"),
            Expecting::Value => {
                stop.expected("a value").help(keyword_help.unwrap_or(QUOTE_HELP.into()))
            }
            Expecting::AfterValue if word == "inherit" => {
                Fault::syntax(stop.end_of_read(), "missing `;` before `inherit`")
                    .label("add `;` here")
            }
            Expecting::AfterValue => stop.expected("`;`").help(QUOTE_HELP),
            Expecting::Element
                if self.gap_without_comments().any(|it| it.contains([',', '[', '('])) =>
            {
                stop.expected(&format!("a value or `{close}`")).maybe_help(keyword_help)
            }
            Expecting::Element => stop.expected(&format!("`,` or `{close}`")),
            Expecting::Closer if close == ')' && stop.rest.starts_with(',') => stop
                .expected("`)`")
                .help("a list goes in `[…]`; in a call, put no space between `.name` and `(`"),
            Expecting::Closer => stop.expected(&format!("`{close}`")).maybe_help(comparing),
            Expecting::Then(keyword) => conditional("`then`", keyword).maybe_help(comparing),
            Expecting::Else(keyword) => conditional("`else`", keyword),
            Expecting::Variable | Expecting::In => stop
                .expected(if stop.expecting == Expecting::In { "`in`" } else { "a name" })
                .help("the form is `[value for name in list if condition]`"),
            Expecting::EndOfFile | Expecting::Json(_) => stop
                .expected("the end of the file")
                .note("a file that starts with a bracket, a string or a number is one expression"),
        }
    }
}

/// Operators and comments from other languages.
fn foreign_symbol(stop: &Stop<'_>) -> Option<Fault> {
    // The grammar may have taken the first character as an operator.
    let taken = usize::from(
        stop.expecting == Expecting::Value && stop.before.ends_with(['|', '/', '*', '<']),
    );
    let start = stop.span.start() - taken;
    let text = stop.before[stop.offset - taken..].chars().chain(stop.rest.chars());
    let text: String = text.take(2).collect();
    let (width, help) = match text.as_bytes() {
        b"&&" => (2, "write `and`"),
        b"||" => (2, "write `or`"),
        b"<>" => (2, "write `!=`"),
        b"**" => (2, "there is no power operator; multiply instead"),
        b"//" | b"/*" => (2, "a comment starts with `#`, and runs to the end of the line"),
        b"${" => (2, "to put values into text, write `fmt '{name}'`"),
        [b'!', ..] if stop.expecting != Expecting::AfterValue => (1, "write `not`"),
        [b'?', ..] => (1, "write `if condition then value else other_value`"),
        _ => return None,
    };
    let message = format!("`{}` is not part of GCL here", &text[..width]);
    Some(Fault::syntax(Span::new(start, start + width), message).help(help))
}

/// The grammar read the next member's key, `word`, as more of this member's value.
fn missing_separator(stop: &Stop<'_>, word: &str, before_word: &str) -> Fault {
    let value = before_word.trim_end();
    let after_value = stop.tail_of_read(stop.read.len() - value.len()).part(0..0);
    let key = stop.tail_of_read(word.len());
    if !value.ends_with(['=', '+', '-', '*', '/', '%', '<', '>', '|']) {
        Fault::syntax(after_value, format!("missing `;` before {}", code(word)))
            .label("add `;` here")
    } else if before_word[value.len()..].contains(['\n', '\r']) {
        Fault::syntax(after_value, "expected a value, found the next member")
            .label("expected a value")
            .related(key, "the next member starts here")
    } else {
        stop.expected("`;`").help(QUOTE_HELP)
    }
}
