//! Recognises the operators, sigils and declarations of other languages.

use super::Expecting;
use super::stop::Stop;
use crate::error::{Fault, code};
use crate::source::Span;
use crate::spelling::{continues_word, leading_word};
use crate::syntax::{Kind, Lexer};

const BLOCK_HELP: &str =
    "for several lines of text, end the line with `'''`, and close with the same";
const COMMENT_HELP: &str = "a comment starts with `#`, and runs to the end of the line";
const LOOP_HELP: &str =
    "the forms are `[value for name in list]` and `{ [key] = value for name in list }`";

/// What other languages put before a key that they declare.
const DECLARING: [&str; 9] =
    ["local", "let", "var", "const", "val", "export", "set", "declare", "readonly"];

/// The sign or the word that is not GCL, and what to write.
pub(super) fn foreign_symbol(stop: &Stop<'_>) -> Option<Fault> {
    // The grammar may have taken the first character as an operator.
    let taken = usize::from(
        stop.expecting == Expecting::Value && stop.before.ends_with(['|', '/', '*', '<']),
    );
    let start = stop.span.start() - taken;
    let text: String =
        stop.before[stop.offset - taken..].chars().chain(stop.rest.chars().take(64)).collect();
    let (width, help) = match variable(&text) {
        Some(found) => found,
        None => {
            let (width, help) = sign(&text, stop)?;
            (width, help.into())
        }
    };
    let message = format!("{} is not part of GCL here", code(&text[..width]));
    Some(Fault::syntax(Span::new(start, start + width), message).help(help))
}

/// `$NAME`, `${NAME}` and `${NAME:-default}`
fn variable(text: &str) -> Option<(usize, String)> {
    let rest = text.strip_prefix('$')?;
    let (width, inner) = rest.strip_prefix('{').map_or((1, rest), |inner| (2, inner));
    let name = leading_word(inner).split([':', '-']).next().filter(|it| !it.is_empty())?;
    let help = match (name.contains(char::is_lowercase), inner[name.len()..].starts_with(":-")) {
        (true, _) => {
            format!("a key is read by its bare name: `{name}`; in text, write `fmt '{{{name}}}'`")
        }
        (false, true) => format!("to read a variable, write `getenv('{name}', default)`"),
        (false, false) => format!("to read a variable, write `getenv '{name}'`"),
    };
    Some((width, help))
}

/// The length of the foreign sign at the start of `text`, and help for it.
fn sign(text: &str, stop: &Stop<'_>) -> Option<(usize, &'static str)> {
    let wants_value = matches!(stop.expecting, Expecting::Value | Expecting::Element);
    let wants_key = stop.expecting == Expecting::Member;
    let ends_line =
        |width: usize| text[width..].trim_start_matches([' ', '-', '+']).starts_with(['\n', '\r']);
    let names = |width: usize| !leading_word(&text[width..]).is_empty();
    Some(match text.as_bytes() {
        [b'|', b'|', b'|', ..] => (3, BLOCK_HELP),
        [b'&', b'&', ..] => (2, "write `and`"),
        [b'|', b'|', ..] => (2, "write `or`"),
        [b'<', b'>', ..] => (2, "write `!=`"),
        [b'*', b'*', ..] => (2, "there is no power operator; multiply instead"),
        [b'/', b'/' | b'*', ..] => (2, COMMENT_HELP),
        [b'<', b'<', b':', ..] => {
            (3, "to take over a tuple's keys, compose onto it: `web = defaults { … };`")
        }
        [b'<', b'<', ..] if wants_value => (2, BLOCK_HELP),
        [b'|' | b'>', ..] if wants_value && ends_line(1) => (1, BLOCK_HELP),
        [b'$', b'(', ..] => {
            (2, "a file cannot run commands; pass the result in, as a variable or with `--set`")
        }
        [b'$', b'.', ..] => {
            (2, "a key of an enclosing tuple is just its name, with nothing before it")
        }
        [b'$', b'{', ..] => (2, "to put values into text, write `fmt '{name}'`"),
        [b'~', b';' | b',' | b']' | b' ' | b'\n' | b'\r', ..] | [b'~'] if wants_value => {
            (1, "for no value, write `null`")
        }
        [b'&', ..] if wants_value && names(1) => {
            (1, "every key can be referred to by its name, so it needs no anchor")
        }
        [b'*', ..] if wants_value && names(1) => (1, "refer to a key by its bare name"),
        [b'!', ..]
            if wants_value
                && names(1)
                && text[1 + leading_word(&text[1..]).len()..].starts_with(" '") =>
        {
            (1, "GCL has no tags; write an enum's variant as `{ Name = value }`")
        }
        [b'!', ..] if stop.expecting != Expecting::AfterValue => (1, "write `not`"),
        [b'?', ..] => (1, "a condition is written `if condition then value else other_value`"),
        [b'\\', ..] if ends_line(1) => (1, "a value goes on over lines by itself: remove the `\\`"),
        [b'+', b':', ..] => {
            (2, "to change one key of an inherited tuple, write `outer.inner = value;`")
        }
        [b'+' | b'-' | b'*' | b'/', b'=', ..] if !wants_value => {
            (2, "a key has one value in its braces; in a composition, write `key = base.key + 1;`")
        }
        [b':', ..] if !wants_value && (text.starts_with("::") || stop.before.ends_with(':')) => {
            (1, "to keep a key out of the export, write `key : private = value;`")
        }
        [b'-', b' ', ..] if wants_key => (1, "a list is written `key = [a, b];`"),
        _ => return None,
    })
}

/// A form that starts as GCL does, and goes on as another language does.
pub(super) fn foreign_form(stop: &Stop<'_>) -> Option<Fault> {
    use Expecting::{AfterKey, AfterSchema, AfterValue, Closer, Element, Else, Then};
    let (word, next) = (stop.last_word(), leading_word(stop.rest));
    let line = stop.rest.split(['\n', '\r']).next().unwrap_or_default();
    let key = stop.next_key();
    let help = match (stop.expecting, stop.rest.chars().next()?) {
        (AfterKey, _) if matches!(word, "private" | "required") && !key.is_empty() => {
            format!("`{word}` stands after the key: `{key} : {word} = …;`")
        }
        (AfterKey, _) if matches!(word, "local" | "let") && stop.at_member() => {
            format!("for a key that is not exported, write `{key} : private = …;`")
        }
        (AfterKey, _) if DECLARING.contains(&word) && stop.at_member() => {
            format!("remove `{word}`: a member is written `{key} = value;`")
        }
        (AfterKey, _) if matches!(word, "import" | "from" | "source" | "require" | "include") => {
            "another file is a value: `name : private = include 'file.gcl';`".into()
        }
        (AfterKey, '{') if !word.is_empty() => {
            "a tuple is a value too, and follows a key: `key = { … };`".into()
        }
        (AfterKey, '"' | '\'') if line.trim_end().ends_with('{') => {
            format!("a block with a label is a dotted key: `{word}.label = {{ … }};`")
        }
        (AfterKey, '(') => {
            "GCL has no functions of its own; a tuple with parameters does that job".into()
        }
        (AfterValue, ',') if !starts_member(&stop.rest[1..]) => {
            "several values go in a list: `key = [a, b];`".into()
        }
        (Element, _) if next == "for" => LOOP_HELP.into(),
        (AfterValue | AfterSchema, _) if next == "for" => LOOP_HELP.into(),
        (Element, ':') if is_in_subscript(stop) => {
            "for a part of a list or a string, write `slice(value, start, stop)`".into()
        }
        (Element, ':') if stop.offset == stop.read.len() => {
            "text goes in quotes, and keys go in a tuple: `{ key = value }`".into()
        }
        (Element, '=') if stop.is_in_call => {
            "arguments have no names: give the values in order".into()
        }
        (Closer, ',') if !is_in_parentheses_after_name(stop) => "a list goes in `[…]`".into(),
        (Then(_), _) if next == "else" && !stop.if_starts_value() => {
            "the condition comes first: `if condition then value else other_value`".into()
        }
        (Else(_), _) if next == "then" && stop.read.contains(" elif ") => "write `else if`".into(),
        _ => return None,
    };
    let what = match stop.expecting {
        AfterKey | AfterSchema => "`=`",
        AfterValue => "`;`",
        Then(_) => "`then`",
        Else(_) => "`else`",
        Element if next == "for" => "a value",
        Closer => "`)`",
        _ => "`,` or a closing bracket",
    };
    Some(stop.expected(what).help(help))
}

/// Whether what was read ends as `name[` or `name[1` does.
fn is_in_subscript(stop: &Stop<'_>) -> bool {
    let before_index = stop.read.trim_end_matches(|it: char| it.is_ascii_digit() || it == '-');
    before_index.strip_suffix('[').is_some_and(|it| it.ends_with(continues_word))
}

/// Whether a name stands before the last `(` that was read.
fn is_in_parentheses_after_name(stop: &Stop<'_>) -> bool {
    stop.read
        .rsplit_once('(')
        .is_some_and(|(before, _)| before.trim_end().ends_with(continues_word))
}

/// Whether a member, or the end of a tuple, is the next thing in `text`.
fn starts_member(text: &str) -> bool {
    let mut kinds = Lexer::new(text, 0).map(|it| it.kind).filter(|it| it.is_code());
    matches!(
        (kinds.next(), kinds.next()),
        (None | Some(Kind::Close(_) | Kind::Semicolon), _)
            | (Some(Kind::Word | Kind::String), Some(Kind::Equals | Kind::Colon))
            | (Some(Kind::Word), Some(Kind::Dot))
    )
}
