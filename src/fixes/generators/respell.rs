//! Spells a word anew: a name, a keyword or the name of an included file. Keys, fields, variants
//! and the members of a union come with their problems, since only those know what there is.

use std::io;
use std::ops::Range;
use std::path::Path;

use super::scope::NameInScope;
use crate::error::{Edit, ErrorKind, Fix, Symptom, code, nearest};
use crate::fixes::site::{REACH, Site};
use crate::source::Location;
use crate::spelling;
use crate::syntax::Kind;

const MOST_NAMES: usize = 3;

const KEYWORDS: [&str; 13] = [
    "assert", "inherit", "include", "private", "required", "then", "else", "for", "and", "not",
    "if", "in", "or",
];

fn respelt(site: &Site<'_>, word: Range<usize>, meant: &str, text: &str) -> Option<Fix> {
    let fix = site.fix(&format!("Change to {}", code(meant)), vec![Edit::replace(word, text)])?;
    Some(Fix { meant: Some(meant.into()), ..fix })
}

/// As `nearest`, but it also takes a word of two letters that lacks one or has them swapped. That
/// would be too loose without a trial.
fn nearest_or_short<'a>(word: &str, candidates: &[&'a str]) -> Option<&'a str> {
    let is_near = |it: &&str| {
        word.len() == 2
            && word.chars().all(|c| it.contains(c))
            && strsim::osa_distance(word, it) == 1
    };
    nearest(word, candidates).or_else(|| candidates.iter().copied().find(is_near))
}

/// The nearest name may be the wrong one, such as that of the key itself, so this gives the next too.
pub(super) fn names(site: &Site<'_>, name: Option<&NameInScope>) -> Vec<Fix> {
    let mut fixes = Vec::new();
    let Some(name) = name.filter(|_| site.problem.symptom().is_unknown_name()) else {
        return fixes;
    };
    let mut known = Vec::new();
    for &(visible, _) in &name.visible {
        known.push(site.store.name_text(visible));
    }
    known.append(&mut site.store.global_names());
    known.extend_from_slice(&["base", "self"]);
    if name.text.trim() != name.text {
        let edit = Edit::replace(site.at.clone(), name.text.trim());
        fixes.extend(site.fix("Write the placeholder without spaces", vec![edit]));
    }
    while fixes.len() < MOST_NAMES
        && let Some(meant) = nearest_or_short(&name.text, &known)
    {
        known.retain(|it| *it != meant);
        fixes.extend(respelt(site, site.at.clone(), meant, &spelling::key(meant)));
    }
    fixes
}

/// Where several uses agree and the declaration stands alone, that is what is misspelt. `fixes` are
/// those that would respell a use.
pub(super) fn declaration(site: &Site<'_>, fixes: &[Fix]) -> Option<Fix> {
    let fix = fixes
        .first()
        .filter(|fix| fix.file.as_deref() == site.problem.location().and_then(Location::file))?;
    let (used, declared) =
        (site.text.get(fix.edits.first()?.range.clone())?, fix.meant.as_deref()?);
    let words =
        || site.text.split(|it| !spelling::continues_word(it)).map(|it| it.trim_end_matches(':'));
    let count = |word: &str| words().filter(|it| *it == word).count();
    if count(used) < 2 || count(declared) != 1 {
        return None;
    }
    let is_declaration = |&it: &usize| {
        site.spelling(it) == declared
            && (site.starts_member(it) || site.spelling_before(it) == "for")
    };
    let key = (0..site.tokens.len()).find(is_declaration)?;
    let title = format!("Change {} to {}, as it is spelt elsewhere", code(declared), code(used));
    site.fix(&title, vec![Edit::replace(site.tokens[key].range.clone(), used)])
}

/// The grammar stops somewhere after a misspelt keyword, so this looks back to the member's start.
pub(super) fn keywords(site: &Site<'_>) -> Vec<Fix> {
    let mut fixes = Vec::new();
    let here = site.token_at(site.at.start);
    let reach = match site.problem.kind() {
        ErrorKind::Syntax => REACH,
        _ if site.problem.symptom().is_unknown_name() => 0,
        _ => return fixes,
    };
    for index in (here.saturating_sub(reach)..=here).rev() {
        if index < here && site.kind(index) == Some(Kind::Semicolon) {
            break;
        }
        let word = site.spelling(index);
        if matches!(word, "elif" | "elsif" | "elseif") {
            fixes.extend(respelt(site, site.tokens[index].range.clone(), "else if", "else if"));
        }
        let is_key = site.kind_before(index) == Some(Kind::Dot)
            || matches!(site.kind(index + 1), Some(Kind::Equals)) && site.starts_member(index)
            || !site.starts_member(index) && site.is_declared_anywhere(word);
        if site.is_name(index)
            && !is_key
            && !KEYWORDS.contains(&word)
            && let Some(meant) = nearest_or_short(word, &KEYWORDS)
        {
            fixes.extend(respelt(site, site.tokens[index].range.clone(), meant, meant));
        }
    }
    fixes
}

/// `n-1` and `port:int` are each one name.
pub(super) fn joined_words(site: &Site<'_>) -> Vec<Fix> {
    let mut fixes = Vec::new();
    let (symptom, marked) = (site.problem.symptom(), site.marked_text());
    let is_unknown = symptom.is_unknown_name() || symptom == Symptom::UnknownKey;
    if is_unknown && spelling::is_word(marked) {
        for (offset, _) in marked.match_indices('-').take(MOST_NAMES) {
            let at = site.at.start + offset;
            let title = "To subtract, put spaces around the `-`";
            if site.is_declared_anywhere(&marked[..offset]) {
                fixes.extend(site.fix(title, vec![Edit::replace(at..at + 1, " - ")]));
            }
        }
    }
    for (index, token) in site.tokens.iter().enumerate() {
        let Some((key, _)) = site.spelling(index).split_once(':') else { continue };
        if token.kind != Kind::Word || !site.starts_member(index) {
            continue;
        }
        if is_unknown && key == marked
            || site.places().iter().any(|at| at.start == token.range.start)
        {
            let colon = token.range.start + key.len();
            let spaced = |sign| vec![Edit::replace(colon..colon + 1, sign)];
            if site.kind(index + 1) != Some(Kind::Equals) {
                fixes.extend(site.fix("Write `=` before a value", spaced(" = ")));
            }
            fixes.extend(site.fix("For a schema, put spaces around the `:`", spaced(" : ")));
        }
    }
    fixes
}

pub(super) fn file_name(site: &Site<'_>) -> Vec<Fix> {
    let mut fixes = Vec::new();
    if site.problem.io_error_kind() != Some(io::ErrorKind::NotFound) {
        return fixes;
    }
    let mut marked = site.token_at(site.at.start)..site.token_at(site.at.end);
    let Some(literal) = marked.find(|&it| site.kind(it) == Some(Kind::String)) else {
        return fixes;
    };
    let quoted = site.spelling(literal).trim_start_matches('r');
    let Some(path) = quoted.get(1..quoted.len() - 1) else { return fixes };
    let end = site.tokens[literal].range.end - 1;
    let (folder, name) = path.split_at(path.rfind('/').map_or(0, |slash| slash + 1));

    let listed = site.store.files_to_include(Path::new(folder), site.span());
    // The extension would make any two short names look alike.
    let mut stems = Vec::new();
    for file in &listed {
        stems.push(stem(file));
    }
    let own_stem = stem(name);
    let near = nearest_or_short(own_stem, &stems);
    for wanted in [Some(own_stem), near].into_iter().flatten() {
        for meant in listed.iter().filter(|it| stem(it) == wanted) {
            fixes.extend(respelt(site, end - name.len()..end, meant, meant));
        }
    }
    fixes
}

fn stem(file_name: &str) -> &str {
    file_name.rsplit_once('.').map_or(file_name, |(stem, _)| stem)
}
