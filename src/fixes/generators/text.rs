//! Mends quotes and comments. The tokens of such a line are wrong, so this reads its characters.

use crate::error::{Edit, ErrorKind, Fix, Symptom};
use crate::fixes::site::Site;
use crate::spelling::{self, KEYWORDS, is_hazard};
use crate::syntax::{Bracket, Kind};

const TYPOGRAPHIC: [char; 8] = ['‘', '’', '“', '”', '„', '«', '»', '´'];
const QUOTES: [char; 2] = ['\'', '"'];

/// For a syntax error at a quote, or inside a string.
pub(super) fn quotes(site: &Site<'_>) -> Vec<Fix> {
    let (line, at) = (site.line(), site.at.start);
    let mut fixes = Vec::new();
    let Some(marked) = site.text[at..].chars().next() else { return fixes };
    let here = site.token_at(at);
    let mut add = |title, edits| fixes.extend(site.fix(title, edits));
    if site.spelling(here).starts_with("\"\"") || site.spelling(here).starts_with("''") {
        // Three quotes on one line are three strings.
        if site.is_attached(here + 1) && site.spelling(here + 2) == site.spelling(here) {
            let remove = |index: usize| Edit::replace(site.tokens[index].range.clone(), "");
            add("Use one quote for one line", vec![remove(here), remove(here + 2)]);
        }
    } else if site.problem.kind() != ErrorKind::Syntax {
        return fixes;
    } else if TYPOGRAPHIC.contains(&marked) {
        let pair =
            site.text.get(at..line.end).unwrap_or_default().match_indices(TYPOGRAPHIC).take(2);
        let plain =
            |(offset, it): (usize, &str)| Edit::replace(at + offset..at + offset + it.len(), "'");
        add("Write plain quotes", pair.map(plain).collect());
    } else if marked == '\\' && site.kind(here) == Some(Kind::String) {
        add("Keep the backslashes, in a raw string", vec![Edit::insert(site.start(here), "r")]);
    } else if (is_hazard(marked) || ('\u{200B}'..='\u{200F}').contains(&marked))
        && !marked.is_whitespace()
    {
        add("Remove the character", vec![Edit::replace(at..at + marked.len_utf8(), "")]);
    } else if QUOTES.contains(&marked) && site.problem.symptom() == Symptom::LoneQuote {
        let quote = &site.text[at..=at];
        if site.is_attached(here) && !site.starts_value(here) || site.start(here) < at {
            add("Put a backslash before the quote", vec![Edit::insert(at, "\\")]);
            if let Some(start) = start_of_text(site) {
                add("Add the opening quote", vec![Edit::insert(start, quote)]);
            }
        }
        let rest = site.text.get(at + 1..line.end).unwrap_or_default();
        let content = rest.trim_end_matches([';', ',', ']', '}', ')', ' ']);
        if content.ends_with(QUOTES) && content.matches(QUOTES).count() == 1 {
            let end = at + content.len();
            add("End it with the same kind of quote", vec![Edit::replace(end..end + 1, quote)]);
        }
        let ends = [rest.find(';'), Some(content.len()), rest.find(','), Some(rest.len())];
        for end in ends.into_iter().flatten() {
            add("Add the closing quote", vec![Edit::insert(at + 1 + end, quote)]);
        }
    }
    fixes
}

/// In `"say "hi" now"`, the inner word seems to be a name between two strings.
pub(super) fn inner_quotes(site: &Site<'_>) -> Option<Fix> {
    let here = site.token_at(site.at.start);
    let is_text = |index| site.kind(index) == Some(Kind::String);
    let after = (here..site.token_at(site.line().end)).find(|&it| is_text(it))?;
    if !site.problem.symptom().is_unknown_name()
        || !is_text(here.checked_sub(1)?)
        || !site.is_attached(here)
        || !site.is_attached(after)
    {
        return None;
    }
    let edits =
        vec![Edit::insert(site.start(here) - 1, "\\"), Edit::insert(site.start(after), "\\")];
    site.fix("Put a backslash before each inner quote", edits)
}

/// The token of a `//` on the problem's line that is no part of an address.
fn slashes(site: &Site<'_>) -> Option<usize> {
    let line = site.line();
    let mut tokens = site.token_at(line.start)..site.token_at(line.end);
    tokens.find(|&it| site.spelling(it) == "//" && !site.text[..site.start(it)].ends_with(':'))
}

fn comment(site: &Site<'_>, slashes: usize) -> Vec<Fix> {
    let edit = Edit::replace(site.tokens[slashes].range.clone(), "#");
    Vec::from_iter(site.fix("Start a comment with `#`", vec![edit]))
}

/// A `//` where there is nothing to divide.
pub(super) fn comment_on_its_own(site: &Site<'_>) -> Vec<Fix> {
    let has_no_dividend = |&it: &usize| {
        site.starts_line(it) || matches!(site.spelling_before(it), ";" | "," | "{" | "[")
    };
    slashes(site).filter(has_no_dividend).map_or(Vec::new(), |it| comment(site, it))
}

/// `port = 80 // the default`, unless what follows looks like code, which a comment would drop.
pub(super) fn comment_after_value(site: &Site<'_>) -> Vec<Fix> {
    let is_prose = |&it: &usize| {
        let rest = site.text.get(site.start(it + 1)..site.line().end).unwrap_or_default();
        let is_one_known_word = spelling::is_word(rest) && site.is_declared_anywhere(rest);
        rest.starts_with(char::is_alphabetic)
            && !rest.contains([';', '+', '*', '=', '}', '_'])
            && !is_one_known_word
    };
    slashes(site).filter(is_prose).map_or(Vec::new(), |it| comment(site, it))
}

/// Where the value starts that has the problem, if it does on the same line.
fn start_of_text(site: &Site<'_>) -> Option<usize> {
    let first = site.token_at(site.line().start);
    let is_in_list = |it| site.bracket_around(it) == Some(Bracket::Square);
    let starts = |&it: &usize| match site.spelling_before(it) {
        // The `=` of `?a=1` is a part of the text.
        "=" => {
            !site.is_attached(it - 1)
                || site.starts_member(it.saturating_sub(2))
                    && site.kind_before(it.saturating_sub(2)) != Some(Kind::Comma)
        }
        "," => is_in_list(it) || !site.starts_member(it),
        "==" | "!=" | "include" | "getenv" | "read_file" => true,
        _ => site.starts_value(it),
    };
    (first..=site.token_at(site.at.start)).rev().find(starts).map(|it| site.start(it))
}

/// `'30s'`, `'db.example.com'` or `'My service'`, for the same without quotes.
pub(super) fn unquoted(site: &Site<'_>) -> Vec<Fix> {
    Vec::from_iter(with_quotes(site))
}

fn with_quotes(site: &Site<'_>) -> Option<Fix> {
    let start = start_of_text(site)?;
    let is_in_brackets =
        !matches!(site.bracket_around(site.token_at(start)), None | Some(Bracket::Curly));
    let mut text = site.text.get(start..site.line().end)?;
    for end in [";", " #", "]", "}", ")", " then ", " else "] {
        text = text.split(end).next()?;
    }
    text = if is_in_brackets {
        text.split(',').next()?
    } else {
        text.trim_end().trim_end_matches(',')
    };
    let text = text.trim_end();
    // After `50%`, the grammar stops only at what follows.
    if start + text.len() < site.at.end && !text.ends_with('%')
        || !looks_like_text(site, start, text)
    {
        return None;
    }
    let edit = Edit::replace(start..start + text.len(), &spelling::string(text.trim_matches('`')));
    site.fix("If this is text, put it in quotes", vec![edit])
}

/// Quotes make anything load, so they are proposed only where nothing shows it to be code.
fn looks_like_text(site: &Site<'_>, start: usize, text: &str) -> bool {
    let is_operator = |word: &str| {
        KEYWORDS.contains(&word)
            || word.ends_with(':')
            || !word.is_empty() && !word.contains(char::is_alphanumeric)
    };
    let has_code =
        text.contains(['\'', '"', '(', '[', '{', '$']) || text.split(' ').any(is_operator);
    if text.is_empty() || has_code || text.ends_with('.') && !text.contains(' ') {
        return false;
    }
    if site.problem.kind() == ErrorKind::Syntax {
        let first = text.split(' ').next().unwrap_or(text);
        return !site.is_declared_anywhere(first);
    }
    // The dashes of `--verbose`, or the number of `10 MB`.
    let is_lead =
        |it: &str| it.trim_matches(|c: char| "-. ".contains(c) || c.is_ascii_digit()).is_empty();
    let is_first_word = site.text.get(start..site.at.start).is_some_and(is_lead);
    // A key of that name has been found, if out of reach.
    let is_explained = !site.problem.related().is_empty();
    let is_include = site.spelling_before(site.token_at(start)) == "include";
    let names_key = text.split('.').skip(1).any(|step| site.is_declared_anywhere(step));
    // `max_size` is spelt as names are, and `MAX_SIZE` after `getenv` is not.
    let is_like_name =
        spelling::is_word(text) && text.contains('_') && text.contains(char::is_lowercase);
    site.problem.symptom().is_unknown_name()
        && is_first_word
        && !is_explained
        && (is_include || !names_key && !is_like_name)
}
