//! Changes a sign that is wrong in several members or elements in a row, so that the habit is one mistake.

use crate::error::{Edit, ErrorKind, Fix};
use crate::fixes::site::Site;
use crate::syntax::{Bracket, Kind};

pub(super) fn propose(site: &Site<'_>) -> Option<Fix> {
    let here = site.token_at(site.at.start);
    let (sign, parent) = (site.kind(here)?, site.tokens[here].parent);
    let is_in_tuple = matches!(site.bracket_around(here), None | Some(Bracket::Curly));
    let (title, right) = match sign {
        _ if site.problem.kind() != ErrorKind::Syntax => return None,
        Kind::Semicolon if !is_in_tuple => ("Separate elements with `,`", ","),
        Kind::Comma if is_in_tuple => ("Separate members with `;`", ";"),
        Kind::Colon if is_in_tuple => ("Write `=` before a value", " ="),
        _ => return None,
    };
    let is_wrong = |index: usize| match sign {
        Kind::Comma => ends_member(site, index),
        Kind::Colon => stands_before_literal(site, index),
        _ => true,
    };
    if !is_wrong(here) {
        return None;
    }
    let mut edits = Vec::new();
    for (index, token) in site.tokens.iter().enumerate().skip(here) {
        if token.parent != parent {
            continue;
        }
        // After the right sign, a wrong one is a slip of its own.
        if site.spelling(index) == right.trim() {
            break;
        }
        if token.kind == sign && is_wrong(index) {
            edits.push(Edit::replace(token.range.clone(), right));
        }
    }
    site.fix(title, edits)
}

/// Whether a member or the end of the tuple follows the comma, and not another value.
fn ends_member(site: &Site<'_>, comma: usize) -> bool {
    let after_key = site.term_ends(comma + 1).last().and_then(|&end| site.kind(end));
    site.starts_line(comma + 1)
        || site.spelling(comma + 1) == "}"
        || matches!(after_key, Some(Kind::Equals | Kind::Colon))
}

/// `port: 80`, but not `mode: 'a' | 'b'`.
fn stands_before_literal(site: &Site<'_>, colon: usize) -> bool {
    let is_literal = matches!(site.kind(colon + 1), Some(Kind::Number | Kind::String))
        || matches!(site.spelling(colon + 1), "true" | "false");
    site.is_attached(colon)
        && site.kind_before(colon) == Some(Kind::Word)
        && is_literal
        && site.ends_value(colon + 2)
}
