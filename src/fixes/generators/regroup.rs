//! Changes how values that stand side by side are grouped: with parentheses, commas or `+`.

use std::ops::Range;

use crate::collections::sort_by_key;
use crate::error::{Edit, Fix, Symptom};
use crate::fixes::site::Site;
use crate::syntax::{Bracket, Kind};

const PARENTHESES: &str = "Group it with parentheses";
const ARGUMENTS: &str = "Put the arguments in parentheses";
/// A longer row is no call, but may be a list without its commas.
const LONGEST_CALL: usize = 5;
const MOST_ROWS: usize = 8;
/// How far from the problem a row is looked for, and how long one may be.
const MOST_TOKENS: usize = 300;

/// A name, a literal or brackets, with the `.key`s and arguments that follow.
struct Term {
    start: usize,
    /// See [`Site::term_ends`].
    ends: Vec<usize>,
    end: usize,
}

/// Two or more terms with nothing between them: `len xs`, `T { … }.url`, `'a' 'b'`.
struct Row<'a> {
    site: &'a Site<'a>,
    terms: Vec<Term>,
    tokens: Range<usize>,
}

pub(super) fn propose(site: &Site<'_>) -> Vec<Fix> {
    let symptom = site.problem.symptom();
    if symptom.is_unknown_name() || symptom == Symptom::OwnValue {
        return Vec::new();
    }
    let mut rows = rows_around_problem(site);
    // Those at the problem come first.
    sort_by_key(&mut rows, |row| !row.touches_problem());
    let mut fixes = Vec::new();
    if let Symptom::LacksKeyword(keyword) = symptom {
        for row in &rows {
            for term in row.terms[1..].iter().rev() {
                let edit = Edit::insert(site.start(term.start), &format!("{keyword} "));
                fixes.extend(site.fix(&format!("Add `{keyword}`"), vec![edit]));
            }
        }
    }
    // Several calls among operators may each need them.
    let (mut calls, mut edits) = (0, Vec::new());
    for row in &rows {
        if row.is_beside_operator() {
            calls += usize::from(row.is_call());
            edits.extend(parentheses(site, row.tokens.clone()));
        }
    }
    if calls > 1 {
        fixes.extend(site.fix(PARENTHESES, edits));
    }
    for row in &rows {
        if row.terms.len() <= LONGEST_CALL {
            row.add_arguments(&mut fixes);
            row.add_parentheses(&mut fixes);
        }
        row.add_separators(&mut fixes);
    }
    fixes
}

/// For `join xs, ','`, which must not be taken for a list without its brackets.
pub(super) fn arguments_after_comma(site: &Site<'_>) -> Vec<Fix> {
    let mut fixes = Vec::new();
    if site.marked_text() == "," {
        for row in rows_around_problem(site).iter().filter(|row| row.terms.len() <= LONGEST_CALL) {
            row.add_arguments(&mut fixes);
        }
    }
    fixes
}

fn rows_around_problem<'a>(site: &'a Site<'a>) -> Vec<Row<'a>> {
    let value = site.value_around();
    let mut rows: Vec<Row<'_>> = Vec::new();
    let here = site.token_at(site.at.start);
    let mut index = value.start.max(here.saturating_sub(MOST_TOKENS));
    while index < value.end.min(here + MOST_TOKENS) && rows.len() < MOST_ROWS {
        let is_in_row = rows.iter().any(|row| row.terms.iter().any(|term| term.start == index));
        let are_arguments = site.spelling(index) == "("
            && !site.starts_value(index)
            && site.kind_before(index) != Some(Kind::Operator);
        if !is_in_row && !are_arguments {
            rows.extend(row_at(site, index));
        }
        let is_other_tuple = site.spelling(index) == "{"
            && !(site.start(index)..site.start(site.step_over(index))).contains(&site.at.start);
        index = if is_other_tuple { site.step_over(index) } else { index + 1 };
    }
    rows
}

fn row_at<'a>(site: &'a Site<'a>, first: usize) -> Option<Row<'a>> {
    let (mut terms, mut start) = (Vec::new(), first);
    while terms.len() < MOST_TOKENS {
        let ends = site.term_ends(start);
        let Some(&end) = ends.last() else { break };
        let is_key = site.starts_line(start) && site.starts_member(start) && start != first;
        if site.kind(end) == Some(Kind::Equals) || is_key && site.kind(end) == Some(Kind::Colon) {
            break;
        }
        terms.push(Term { start, ends, end });
        start = end;
    }
    if site.spelling_before(first) == "include" {
        terms.first_mut()?.start -= 1;
    }
    let tokens = terms.first()?.start..start;
    (terms.len() > 1).then_some(Row { site, terms, tokens })
}

fn parentheses(site: &Site<'_>, tokens: Range<usize>) -> [Edit; 2] {
    [Edit::insert(site.start(tokens.start), "("), Edit::insert(site.end_before(tokens.end), ")")]
}

impl Row<'_> {
    fn touches_problem(&self) -> bool {
        let site = self.site;
        site.start(self.tokens.start) <= site.at.end && site.at.start <= site.start(self.tokens.end)
    }

    fn is_function(&self, term: &Term) -> bool {
        term.end == term.start + 1 && self.site.store.is_function(self.site.spelling(term.start))
    }

    fn is_call(&self) -> bool {
        self.is_function(&self.terms[0])
    }

    /// Arithmetic binds tighter than a call does.
    fn is_beside_operator(&self) -> bool {
        let (before, after) =
            (self.site.spelling_before(self.tokens.start), self.site.spelling(self.tokens.end));
        [before, after].iter().any(|it| matches!(*it, "+" | "-" | "*" | "/" | "//" | "%"))
    }

    /// `join(xs, ',')` for `join xs ','` and for `join xs, ','`.
    fn add_arguments(&self, fixes: &mut Vec<Fix>) {
        let site = self.site;
        let before_last = &self.terms[..self.terms.len() - 1];
        for (position, function) in before_last.iter().enumerate().rev() {
            if !self.is_function(function) {
                continue;
            }
            let gap = site.end_before(function.end)..site.start(function.end);
            let mut edits = vec![Edit::replace(gap, "(")];
            for argument in &before_last[position + 1..] {
                if !self.is_function(argument) && site.spelling(argument.end) != "{" {
                    edits.push(Edit::insert(site.end_before(argument.end), ","));
                }
            }
            let mut ends = if edits.len() > 1 { vec![self.tokens.end] } else { Vec::new() };
            let mut end = self.tokens.end;
            while site.spelling(end) == ","
                && ends.len() < LONGEST_CALL
                && let Some(&next) = site.term_ends(end + 1).last()
            {
                end = next;
                ends.push(end);
            }
            for end in ends {
                let closing = Edit::insert(site.end_before(end), ")");
                fixes.extend(site.fix(ARGUMENTS, [&edits[..], &[closing]].concat()));
            }
        }
    }

    fn add_parentheses(&self, fixes: &mut Vec<Fix>) {
        let site = self.site;
        let mut add = |edits: &[Edit]| fixes.extend(site.fix(PARENTHESES, edits.to_vec()));
        // `(len xs) + 1`, and `upper (trim (lower name))`
        let mut nested = Vec::new();
        for term in &self.terms[1..self.terms.len() - 1] {
            if self.is_function(term) {
                nested.extend(parentheses(site, term.start..self.tokens.end));
            }
        }
        if self.is_beside_operator() {
            add(&[&nested[..], &parentheses(site, self.tokens.clone())].concat());
        }
        if !nested.is_empty() {
            add(&nested);
        }
        for (position, last) in self.terms.iter().enumerate().skip(1) {
            for first in &self.terms[..position] {
                // `(T { … }).url`, `(sorted xs)(0)` and `keys (T { … })`
                for &end in &last.ends {
                    if end < last.end || first.start > self.tokens.start && self.is_call() {
                        add(&parentheses(site, first.start..end));
                    }
                }
            }
        }
    }

    /// `['a', 'b']` for `['a' 'b']`, and `'pg://' + host` for `'pg://' host`.
    fn add_separators(&self, fixes: &mut Vec<Fix>) {
        let site = self.site;
        let mut gaps = Vec::new();
        for pair in self.terms.windows(2) {
            let is_composition = site.spelling(pair[1].start) == "{" && site.is_name(pair[0].start);
            if !self.is_function(&pair[0]) && !is_composition {
                gaps.push(site.end_before(pair[0].end));
            }
        }
        if gaps.is_empty() || self.is_call() || !self.touches_problem() {
            return;
        }
        let at_each_gap = |sign| {
            let mut edits = Vec::new();
            for &gap in &gaps {
                edits.push(Edit::insert(gap, sign));
            }
            edits
        };
        let Range { start, end } = self.tokens;
        let all_are = |kind| self.terms.iter().all(|term| site.kind(term.start) == Some(kind));
        let has_text = self.terms.iter().any(|term| site.kind(term.start) == Some(Kind::String));
        let bracket = site.bracket_around(start);
        if matches!(bracket, Some(Bracket::Square | Bracket::Round)) {
            let title = if gaps.len() == 1 { "Add the comma" } else { "Add the commas" };
            fixes.extend(site.fix(title, at_each_gap(",")));
        }
        let is_in_parentheses = site.spelling_before(start) == "(" && site.spelling(end) == ")";
        let mut list = at_each_gap(",");
        if is_in_parentheses {
            list.push(Edit::replace(site.tokens[start - 1].range.clone(), "["));
            list.push(Edit::replace(site.tokens[end].range.clone(), "]"));
        } else {
            list.push(Edit::insert(site.start(start), "["));
            list.push(Edit::insert(site.end_before(end), "]"));
        }
        if bracket == Some(Bracket::Square) {
            return;
        }
        let is_one_line = !self.terms[1..].iter().any(|term| site.starts_line(term.start));
        if is_one_line && (all_are(Kind::String) || all_are(Kind::Number)) {
            fixes.extend(site.fix("If these are several values, make them a list", list));
        }
        if has_text || all_are(Kind::Open(Bracket::Square)) {
            fixes.extend(site.fix("Join them with `+`", at_each_gap(" +")));
        }
    }
}
