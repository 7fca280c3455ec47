//! Says why the grammar stopped.

use super::habits::KEY_HELP;
use super::stop::{Stop, is_invisible};
use super::symbols::{foreign_form, foreign_symbol};
use super::{brackets, quotes};
use crate::error::{Fault, Symptom, code};
use crate::spelling::{KEYWORDS, continues_word, leading_word};
use crate::syntax::build::Builder;
use crate::syntax::{Bracket, Member};

/// What could have come next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::syntax) enum Expecting {
    Member,
    AfterKey,
    AfterSchema,
    AfterValue,
    AfterInherit,
    Value,
    /// More of a list or of arguments.
    Element,
    Closer,
    FieldName,
    /// With the offset of the `if`.
    Then(usize),
    Else(usize),
    /// The `else` of an assertion.
    Message,
    /// With the offset of the `[`.
    ComputedValue(usize),
    Variable,
    In,
    EndOfFile,
    Json(&'static str),
}

impl Expecting {
    pub(in crate::syntax) fn after(member: &Member) -> Self {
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

impl Builder<'_, '_> {
    #[cold]
    pub(in crate::syntax) fn diagnose(&self, expecting: Expecting) -> Fault {
        let stop = self.stop(expecting);
        let Stop { offset, rest, .. } = stop;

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
        self.bad_bracket(&stop)
            .or_else(|| cut_short(&stop))
            .or_else(|| self.bad_literal(&stop))
            .or_else(|| foreign_symbol(&stop))
            .or_else(|| foreign_form(&stop))
            .or_else(|| self.foreign_member(&stop))
            .unwrap_or_else(|| self.expectation(&stop))
    }

    fn in_json(&self, stop: &Stop<'_>, what: &str) -> Fault {
        match (stop.rest.chars().next(), self.open_bracket) {
            (None, Some(opening)) => {
                brackets::unclosed(self.span_at(opening), self.bracket_at(opening))
            }
            (Some('"'), _) if what.starts_with("a ") => quotes::unclosed_string(stop.span),
            (Some('}' | ']'), _) if stop.before.trim_end().ends_with(',') => {
                stop.expected(what).help("JSON allows no `,` after the last entry")
            }
            (Some('#' | '/'), _) => stop.expected(what).help("JSON has no comments"),
            _ => stop.expected(what).note("this is read as JSON"),
        }
    }

    fn bracket_at(&self, opening: usize) -> Bracket {
        match self.input.text.as_bytes().get(opening) {
            Some(b'{') => Bracket::Curly,
            Some(b'[') => Bracket::Square,
            _ => Bracket::Round,
        }
    }

    /// Only for a file that is too large to repair.
    fn bad_bracket(&self, stop: &Stop<'_>) -> Option<Fault> {
        if self.recovery.is_some() {
            return None;
        }
        let closer = match stop.rest.chars().next() {
            Some('}') => Some(Bracket::Curly),
            Some(']') => Some(Bracket::Square),
            Some(')') => Some(Bracket::Round),
            Some(_) => return None,
            None => None,
        };
        match self.open_bracket.map(|opening| (opening, self.bracket_at(opening))) {
            Some((opening, open)) if closer != Some(open) => {
                Some(brackets::unclosed(self.span_at(opening), open))
            }
            Some(_) => None,
            None => closer.map(|it| brackets::closes_nothing(stop.span, it)),
        }
    }

    fn bad_literal(&self, stop: &Stop<'_>) -> Option<Fault> {
        let takes_literals = stop.expecting.takes_literals();
        let is_at_digit =
            stop.rest.trim_start_matches('.').starts_with(|it: char| it.is_ascii_digit());
        match stop.rest.chars().next()? {
            '\'' | '"' if takes_literals && self.recovery.is_none() => {
                Some(quotes::unclosed_string(stop.span))
            }
            next if is_invisible(next) => Some(
                Fault::syntax(stop.span, format!("found {}", stop.found()))
                    .help("delete it, or retype this part of the line"),
            ),
            '‘' | '’' | '“' | '”' | '„' | '«' | '»' | '´' => Some(
                Fault::syntax(stop.span, "a typographic quote cannot start a string")
                    .label("probably from a word processor or a web page")
                    .help("replace it and its partner with plain quotes, `'` or `\"`"),
            ),
            _ if takes_literals && is_at_digit => {
                let rest = stop.rest.trim_start_matches(|it| continues_word(it) || it == '.');
                let word = stop.span.part(0..stop.rest.len() - rest.len());
                Some(Fault::syntax(word, "this is not a number; quote it if it is text").help(
                    "durations, sizes, versions and addresses go in quotes: `'30s'`, `'10.0.0.1'`",
                ))
            }
            _ => None,
        }
    }

    /// What was expected, for where no more particular cause is known.
    fn expectation(&self, stop: &Stop<'_>) -> Fault {
        let close = self.open_bracket.map_or(")", |opening| self.bracket_at(opening).close());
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
                stop.expected("a key").fix(stop.span, "Remove this `;`", "")
            }
            Expecting::Member | Expecting::FieldName | Expecting::AfterInherit => {
                stop.expected("a key").maybe_help(stop.is_in_odd_key().then_some(KEY_HELP))
            }
            Expecting::AfterKey if stop.offset == stop.read.len() && stop.is_in_odd_key() => {
                stop.expected("`=`").help(KEY_HELP)
            }
            Expecting::AfterKey | Expecting::AfterSchema => {
                stop.expected("`=`").help("a member is written `key = value;`")
            }
            Expecting::Value if punctuation => stop.expected("a value"),
            Expecting::Value => stop.expected("a value").maybe_help(keyword_help),
            Expecting::AfterValue if word == "inherit" => {
                stop.missing_semicolon("before `inherit`")
            }
            Expecting::AfterValue => stop.expected("`;`"),
            Expecting::Element if stop.read.ends_with([',', '[', '(']) => {
                stop.expected(&format!("a value or `{close}`")).maybe_help(keyword_help)
            }
            Expecting::Element if stop.rest.starts_with(';') => stop
                .expected("`,`")
                .help("`,` separates the elements of a list; `;` is for members"),
            Expecting::Element => stop.expected(&format!("`,` or `{close}`")),
            Expecting::Closer if close == ")" && stop.rest.starts_with(',') => stop
                .expected("`)`")
                .help("parentheses hold one value, unless they follow a function directly"),
            Expecting::Closer => stop.expected(&format!("`{close}`")).maybe_help(comparing),
            Expecting::Then(keyword) => conditional("`then`", keyword)
                .showing(Symptom::LacksKeyword("then"))
                .maybe_help(comparing),
            Expecting::Else(keyword) => {
                conditional("`else`", keyword).showing(Symptom::LacksKeyword("else"))
            }
            Expecting::Message => stop
                .expected("`else`")
                .showing(Symptom::LacksKeyword("else"))
                .help("the form is `assert condition else 'message';`")
                .maybe_help(comparing),
            Expecting::ComputedValue(_) => stop
                .expected(if stop.read.ends_with(']') { "`=`" } else { "`]`" })
                .help("a computed key is written `{ [key] = value }`"),
            Expecting::Variable | Expecting::In => stop
                .expected(if stop.expecting == Expecting::In { "`in`" } else { "a name" })
                .help("the form is `[value for name in list if condition]`"),
            Expecting::EndOfFile | Expecting::Json(_) => stop
                .expected("the end of the file")
                .note("a file that starts with a bracket, a string or a number is one expression"),
        }
    }
}

/// The next member has begun, or the file has ended, before this one was complete.
fn cut_short(stop: &Stop<'_>) -> Option<Fault> {
    let is_on_later_line = stop.starts_line()
        && (stop.at_member() || stop.rest.is_empty() || stop.rest.starts_with('}'));
    let what = match stop.expecting {
        Expecting::AfterValue if stop.at_member() && stop.offset > stop.read.len() => {
            return Some(stop.missing_semicolon(&format!("before {}", code(stop.next_key()))));
        }
        _ if !is_on_later_line => return None,
        Expecting::Value => "a value",
        Expecting::FieldName => "a key after `.`",
        Expecting::Then(_) => "`then`",
        Expecting::Else(_) => "`else`",
        Expecting::Message => "`else` and a message",
        _ => return None,
    };
    let found = if stop.at_member() { "the next member".into() } else { stop.found() };
    let fault = Fault::syntax(stop.end_of_read(), format!("expected {what}, found {found}"))
        .label(format!("expected {what}"));
    if !stop.at_member() {
        return Some(fault);
    }
    Some(fault.related(stop.span.part(0..stop.next_key().len()), "the next member starts here"))
}
