//! Matches the patterns of [`habits`](super::habits) against tokens.
//!
//! The parts of a pattern are separated by spaces. A part in capitals is one of those in
//! [`Matcher::ends`] or [`Matcher::anchor`], and any other stands for itself. A `^` before a part
//! allows no white space there. In a replacement, `$1` is what the first capital part has matched,
//! and `@1` is that string as a key.

use std::ops::Range;

use crate::fixes::site::{REACH, Site};
use crate::spelling;
use crate::syntax::Kind;

/// How many parts one pattern may try from one token.
const MOST_ATTEMPTS: usize = 200;

/// GCL's name for a function or a method of another language.
fn own_name(function: &str) -> &str {
    match function {
        "length" | "size" | "count" => "len",
        "strip" | "trimspace" => "trim",
        "startswith" | "startsWith" => "starts_with",
        "endswith" | "endsWith" => "ends_with",
        "toUpperCase" | "to_uppercase" | "uppercase" | "upcase" => "upper",
        "toLowerCase" | "to_lowercase" | "lowercase" | "downcase" => "lower",
        "str" | "tostring" | "toString" | "to_string" => "string",
        "tonumber" | "parseInt" | "integer" => "int",
        "sort" => "sorted",
        "title" => "titlecase",
        "format" => "fmt",
        "jsonencode" | "toJson" | "tojson" => "to_json",
        "importstr" | "file" => "read_file",
        "env" => "getenv",
        other => other,
    }
}

pub(super) struct Matcher<'a> {
    site: &'a Site<'a>,
    captures: Vec<&'a str>,
    attempts: usize,
}

impl<'a> Matcher<'a> {
    pub(super) fn new(site: &'a Site<'a>) -> Self {
        Self { site, captures: Vec::new(), attempts: 0 }
    }

    /// The token after the match of `pattern` that begins at the token `start`.
    pub(super) fn match_at(&mut self, pattern: &str, start: usize) -> Option<usize> {
        self.captures.clear();
        self.attempts = 0;
        self.match_rest(pattern, start)
    }

    /// `replacement`, filled in from the last match.
    pub(super) fn filled(&self, replacement: &str) -> Option<String> {
        let (mut text, mut rest) = (String::new(), replacement);
        while let Some(sign) = rest.find(['$', '@']) {
            let number: usize = rest.get(sign + 1..sign + 2)?.parse().ok()?;
            let captured = *self.captures.get(number - 1)?;
            text += &rest[..sign];
            if rest[sign..].starts_with('@') {
                text += &spelling::key(captured.get(1..captured.len() - 1)?);
            } else {
                text += captured;
            }
            rest = &rest[sign + 2..];
        }
        Some(text + rest)
    }

    fn match_rest(&mut self, pattern: &str, index: usize) -> Option<usize> {
        if pattern.is_empty() {
            return Some(index);
        }
        self.attempts += 1;
        let (mut part, rest) = pattern.split_once(' ').unwrap_or((pattern, ""));
        if let Some(attached) = part.strip_prefix('^') {
            part = attached;
            if !self.site.is_attached(index) {
                return None;
            }
        }
        if self.attempts > MOST_ATTEMPTS {
            return None;
        }
        if let Some(holds) = self.anchor(part, index) {
            return if holds { self.match_rest(rest, index) } else { None };
        }
        let Some(ends) = self.ends(part, index) else {
            let end = part.split('|').find_map(|choice| self.literal_end(choice, index));
            return self.match_rest(rest, end.or_else(|| self.literal_end(part, index))?);
        };
        for end in ends {
            let text = self.text_of(index..end);
            self.captures.push(if part.ends_with("FUNCTION") { own_name(text) } else { text });
            if let Some(end) = self.match_rest(rest, end) {
                return Some(end);
            }
            self.captures.pop();
        }
        None
    }

    fn text_of(&self, tokens: Range<usize>) -> &'a str {
        &self.site.text[self.site.start(tokens.start)..self.site.end_before(tokens.end)]
    }

    /// A foreign sign such as `&&` may be several tokens.
    fn literal_end(&self, literal: &str, mut index: usize) -> Option<usize> {
        let end = self.site.start(index) + literal.len();
        if literal.is_empty() || self.site.text.get(self.site.start(index)..end)? != literal {
            return None;
        }
        while self.site.start(index) < end {
            index += 1;
        }
        (self.site.end_before(index) == end).then_some(index)
    }

    /// For a part that takes no token, whether it holds.
    fn anchor(&self, part: &str, index: usize) -> Option<bool> {
        Some(match part {
            "MEMBER" => self.site.starts_member(index),
            "VALUE" => self.site.starts_value(index),
            "NO_DOT" => self.site.kind_before(index) != Some(Kind::Dot),
            "NO_NOT" => self.site.spelling(index) != "not",
            "LINE_END" => self.site.starts_line(index),
            _ => return None,
        })
    }

    /// For a part that captures, each token before which it may end.
    #[inline(never)]
    fn ends(&self, part: &str, index: usize) -> Option<Vec<usize>> {
        let site = self.site;
        let word = site.spelling(index);
        let one_if = |holds: bool| if holds { vec![index + 1] } else { Vec::new() };
        Some(match part {
            "NAME" => one_if(site.is_name(index)),
            "VARIABLE" => one_if(
                site.is_name(index) && !word.contains(|it: char| it.is_lowercase() || it == ':'),
            ),
            "KNOWN_KEY" if site.is_name(index) && site.is_declared_anywhere(word) => {
                let mut ends = vec![index + 1];
                ends.extend(site.term_ends(index));
                ends
            }
            "TEXT" => one_if(site.kind(index) == Some(Kind::String) && !word.starts_with('r')),
            "FUNCTION" => one_if(site.store.is_function(own_name(word))),
            "FOREIGN_FUNCTION" => one_if(own_name(word) != word),
            // A key, or a path of keys.
            "KEY" if site.is_name(index) => site.term_ends(index),
            "KEY" | "KNOWN_KEY" => Vec::new(),
            "LOOP_VARIABLE" => one_if(site.is_loop_variable(word)),
            // A name that the text has nowhere else, so that nothing is lost with it.
            "UNREAD" => {
                let words = site.text.split(|it: char| !it.is_alphanumeric() && it != '_');
                one_if(site.is_name(index) && words.filter(|it| *it == word).count() == 1)
            }
            "DIGITS" => one_if(!word.is_empty() && word.bytes().all(|it| it.is_ascii_digit())),
            "THOUSANDS" => one_if(word.len() == 3 && word.starts_with('0')),
            // All up to the closing bracket.
            "MEMBERS" if site.is_name(index) && site.kind(index + 1) == Some(Kind::Equals) => {
                Vec::from_iter(site.tokens[index].parent.and_then(|it| site.tokens[it].partner))
            }
            "MEMBERS" => Vec::new(),
            "TERM" => site.term_ends(index),
            // Any part of a value, and with ARGUMENTS of several.
            "ANY" => self.ends_within_value(index, false),
            "ARGUMENTS" => self.ends_within_value(index, true),
            // All that is left of the value, and with ELEMENTS of several.
            "REST" | "ELEMENTS" => {
                let mut ends = self.ends_within_value(index, part == "ELEMENTS");
                Vec::from_iter(ends.pop().filter(|&end| site.ends_value(end)))
            }
            _ => return None,
        })
    }

    fn ends_within_value(&self, mut index: usize, takes_commas: bool) -> Vec<usize> {
        let site = self.site;
        let mut ends = Vec::new();
        while ends.len() < REACH && site.kind(index) != Some(Kind::Equals) {
            let is_comma = takes_commas && site.kind(index) == Some(Kind::Comma);
            // In `a: 1, b: 2`, the comma is one between members.
            let is_member = takes_commas && site.kind(index) == Some(Kind::Colon);
            if site.ends_value(index) && !is_comma || is_member {
                break;
            }
            index = site.step_over(index);
            ends.push(index);
        }
        ends
    }
}
