//! Mends the braces in a text for `fmt`.

use crate::error::{Edit, ErrorKind, Fix};
use crate::fixes::site::Site;
use crate::spelling::{continues_word, starts_word};
use crate::syntax::Kind;

/// Doubles the braces that are no placeholder's, as in JSON, or closes a placeholder.
pub(super) fn braces(site: &Site<'_>) -> Option<Fix> {
    let literal = site.tokens.get(site.token_at(site.at.start))?;
    let is_inside = literal.range.start < site.at.start && site.at.end < literal.range.end;
    if site.problem.kind() != ErrorKind::Eval || literal.kind != Kind::String || !is_inside {
        return None;
    }
    let (mut opening, mut closing) = (Vec::new(), Vec::new());
    let mut offset = literal.range.start;
    while let Some(skipped) = site.text.get(offset..literal.range.end)?.find(['{', '}']) {
        offset += skipped;
        let rest = &site.text[offset..literal.range.end];
        let path = path_after_brace(rest);
        if path > 0 && rest[1 + path..].starts_with('}') {
            offset += path + 2;
        } else if rest.starts_with("{{") || rest.starts_with("}}") && opening.len() <= closing.len()
        {
            offset += 2;
        } else {
            if rest.starts_with('{') { &mut opening } else { &mut closing }.push(offset);
            offset += 1;
        }
    }
    if let ([brace], []) = (&opening[..], &closing[..]) {
        let end = brace + 1 + path_after_brace(&site.text[*brace..literal.range.end]);
        return site.fix("Close the placeholder", vec![Edit::insert(end, "}")]);
    }
    if opening.is_empty() || opening.len() != closing.len() {
        return None;
    }
    let mut edits = Vec::new();
    for &brace in opening.iter().chain(&closing) {
        edits.push(Edit::insert(brace, &site.text[brace..=brace]));
    }
    site.fix("For a brace in the text, write it twice", edits)
}

/// The length of the `db.port:05d` in `{db.port:05d`.
fn path_after_brace(text: &str) -> usize {
    let Some(inside) = text.strip_prefix('{').filter(|it| it.starts_with(starts_word)) else {
        return 0;
    };
    inside.find(|it| !continues_word(it) && !".[]<>^!".contains(it)).unwrap_or(inside.len())
}
