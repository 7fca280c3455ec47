//! Finds the bracket that has no partner. Counting says how many there are, and indentation
//! says which.

use super::MOST_MISTAKES;
use super::repair::{CodeToken, Repair};
use crate::collections::sort_by_key;
use crate::error::Fault;
use crate::source::Span;
use crate::syntax::{Bracket, Kind};

/// Each number is a position among the tokens.
#[derive(Clone, Copy)]
enum Correction {
    /// The closer belongs before the token `before`.
    Unclosed {
        opener: usize,
        bracket: Bracket,
        before: usize,
    },
    Extra {
        closer: usize,
        bracket: Bracket,
    },
    Wrong {
        opener: usize,
        bracket: Bracket,
        closer: usize,
    },
}

/// What a guess of the wrong bracket goes by.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Trust {
    Indentation,
    CountsAlone,
}

struct Matcher<'a, 'r> {
    repair: &'a Repair<'r>,
    open: Vec<(usize, Bracket)>,
    /// For each kind of bracket, how many closers the rest of the file lacks, and has too many.
    missing: [usize; 3],
    extra: [usize; 3],
    corrections: Vec<Correction>,
}

pub(super) fn balance(repair: &mut Repair<'_>) {
    let mut corrections = Matcher::new(repair).run(Trust::Indentation);
    if corrections.len() > 1 {
        // The file may not be indented as usual, so take whichever explanation is shorter.
        let by_counts = Matcher::new(repair).run(Trust::CountsAlone);
        if by_counts.len() < corrections.len() {
            corrections = by_counts;
        }
    }
    let mut added = Vec::new();
    for correction in corrections {
        let fault = match correction {
            Correction::Unclosed { opener, bracket, before } => {
                close(repair, opener, bracket, before, &mut added)
            }
            Correction::Extra { closer, bracket } => {
                open_or_drop(repair, closer, bracket, &mut added)
            }
            Correction::Wrong { opener, bracket, closer } => {
                replace(repair, opener, bracket, closer)
            }
        };
        repair.recovery.mistakes.extend(fault);
    }
    repair.tokens.append(&mut added);
    sort_by_key(&mut repair.tokens, |token| (token.range.start, token.range.end));
}

impl<'a, 'r> Matcher<'a, 'r> {
    fn new(repair: &'a Repair<'r>) -> Self {
        let (mut missing, mut extra) = ([0; 3], [0; 3]);
        for token in &repair.tokens {
            match token.kind {
                Kind::Open(it) => missing[it as usize] += 1,
                Kind::Close(it) if missing[it as usize] > 0 => missing[it as usize] -= 1,
                Kind::Close(it) => extra[it as usize] += 1,
                _ => {}
            }
        }
        Self { repair, open: Vec::new(), missing, extra, corrections: Vec::new() }
    }

    fn run(mut self, trust: Trust) -> Vec<Correction> {
        let tokens = &self.repair.tokens;
        for (index, token) in tokens.iter().enumerate() {
            if self.corrections.len() >= MOST_MISTAKES {
                return self.corrections;
            }
            while self.has_ended_before(index, trust) {
                self.close_before(index);
            }
            match token.kind {
                Kind::Open(bracket) => self.open.push((index, bracket)),
                Kind::Close(bracket) => self.closer(index, bracket, trust),
                _ => {}
            }
        }
        while !self.open.is_empty() && self.corrections.len() < MOST_MISTAKES {
            self.close_before(tokens.len());
        }
        self.corrections
    }

    fn close_before(&mut self, before: usize) {
        if let Some((opener, bracket)) = self.open.pop() {
            self.missing[bracket as usize] = self.missing[bracket as usize].saturating_sub(1);
            self.corrections.push(Correction::Unclosed { opener, bracket, before });
        }
    }

    /// Whether the token at `index` cannot be meant to stand in the innermost bracket.
    fn has_ended_before(&self, index: usize, trust: Trust) -> bool {
        let Some(&(opener, bracket)) = self.open.last() else { return false };
        if self.missing[bracket as usize] == 0 {
            return false;
        }
        let (opener, token) = (&self.repair.tokens[opener], &self.repair.tokens[index]);
        let is_in_list = matches!(self.open[..], [.., (_, Bracket::Square), _]);
        let is_outdented = trust == Trust::Indentation
            && token.starts_line
            && token.indent + u32::from(matches!(token.kind, Kind::Close(_))) <= opener.indent;
        if is_outdented {
            return true;
        }
        match (token.kind, bracket) {
            // If a closer is left over, the opener may be of the wrong kind instead.
            (Kind::Semicolon, Bracket::Square | Bracket::Round) => self.extra == [0; 3],
            (Kind::Comma, Bracket::Curly) => {
                is_in_list && self.repair.sign_after_key(index + 1).is_none()
            }
            _ => false,
        }
    }

    fn closer(&mut self, index: usize, bracket: Bracket, trust: Trust) {
        let is_spare = self.extra[bracket as usize] > 0;
        let correction = loop {
            match self.open.last().copied() {
                Some((opener, open)) if open == bracket => {
                    if is_spare && trust == Trust::Indentation && self.is_too_early(opener, index) {
                        break Correction::Extra { closer: index, bracket };
                    }
                    self.open.pop();
                    return;
                }
                Some((opener, open)) if is_spare && self.missing[open as usize] > 0 => {
                    self.open.pop();
                    self.missing[open as usize] -= 1;
                    break Correction::Wrong { opener, bracket: open, closer: index };
                }
                Some(_)
                    if !is_spare
                        && self.open.iter().rev().take(MOST_MISTAKES).any(|it| it.1 == bracket) =>
                {
                    self.close_before(index);
                }
                _ => break Correction::Extra { closer: index, bracket },
            }
        };
        self.extra[bracket as usize] = self.extra[bracket as usize].saturating_sub(1);
        self.corrections.push(correction);
    }

    /// Whether the lines go on as if the bracket at `opener` were still open.
    fn is_too_early(&self, opener: usize, closer: usize) -> bool {
        let tokens = &self.repair.tokens;
        let (opener, token) = (&tokens[opener], &tokens[closer]);
        if token.starts_line || opener.line == token.line {
            return token.indent > opener.indent;
        }
        let next_line = tokens[closer..].iter().take(256).find(|it| it.starts_line);
        next_line.is_some_and(|it| it.indent + u32::from(it.kind == token.kind) > opener.indent)
    }
}

fn span(repair: &Repair<'_>, token: &CodeToken) -> Span {
    repair.input.span.part(token.range.clone())
}

fn insert(
    repair: &mut Repair<'_>,
    offset: usize,
    kind: Kind,
    text: &'static str,
    added: &mut Vec<CodeToken>,
) {
    repair.insertions.push((offset, text));
    added.push(CodeToken { kind, range: offset..offset, line: 0, indent: 0, starts_line: false });
}

/// Whether to report what stands at `offsets`: a wrong quote on its line may be the cause.
fn should_report(repair: &Repair<'_>, offsets: &[usize]) -> bool {
    offsets.iter().all(|&offset| repair.recovery.should_report(offset))
}

pub(super) fn unclosed(opener: Span, bracket: Bracket) -> Fault {
    Fault::syntax(opener, format!("this `{}` is never closed", bracket.open()))
        .label("opened here")
        .help(format!("add the missing `{}`", bracket.close()))
}

pub(super) fn closes_nothing(closer: Span, bracket: Bracket) -> Fault {
    Fault::syntax(closer, format!("this `{}` closes nothing", bracket.close()))
        .help("remove it, or add the bracket that it should close")
        .fix(closer, format!("Remove the `{}`", bracket.close()), "")
}

/// Supplies the closer of `opener` before the token `before`.
fn close(
    repair: &mut Repair<'_>,
    opener: usize,
    bracket: Bracket,
    before: usize,
    added: &mut Vec<CodeToken>,
) -> Option<Fault> {
    let (opener, last) = (repair.tokens[opener].clone(), repair.tokens[before - 1].clone());
    let next = repair.tokens.get(before).cloned();
    let is_one_line = opener.line == last.line;
    let goes_before_separator = match last.kind {
        Kind::Semicolon => is_one_line || bracket != Bracket::Curly,
        Kind::Comma => is_one_line || bracket == Bracket::Curly,
        _ => false,
    };
    let place = if goes_before_separator { last.range.start } else { last.range.end };
    // Blank lines stay inside braces, where someone may be about to type.
    let offset = match &next {
        _ if goes_before_separator || bracket != Bracket::Curly => place,
        Some(next) => next.range.start,
        None => repair.text.len(),
    };
    if next.is_none() && offset > place {
        repair.insertions.push((offset, "\n"));
    }
    insert(repair, offset, Kind::Close(bracket), bracket.close(), added);
    let is_before_member = repair.sign_after_key(before).is_some()
        || last.kind == Kind::Semicolon && next.as_ref().is_some_and(|it| it.kind == Kind::Word);
    if !goes_before_separator && is_before_member {
        insert(repair, offset, Kind::Semicolon, ";", added);
    }
    // Anything else that stands where the closer would is likely to have taken its place.
    let substitute = match next {
        Some(next) if !is_before_member && !goes_before_separator => Some(next.range.start),
        _ => None,
    };
    let is_reported =
        should_report(repair, &[opener.range.start, place, substitute.unwrap_or(place)]);
    if let Some(offset) = substitute {
        repair.mark_line_explained(offset);
    }
    if is_one_line {
        repair.recovery.explained.push(opener.range.start..offset);
    } else {
        repair.recovery.explained.push(opener.range.start..repair.line_at(opener.range.start).end);
    }
    let fault =
        with_closer(repair, unclosed(span(repair, &opener), bracket), &opener, bracket, place);
    if place == opener.range.end {
        return is_reported.then_some(fault);
    }
    let label = format!("the `{}` may belong here", bracket.close());
    is_reported.then_some(fault.related(repair.input.span.part(place..place), label))
}

/// Proposes the closer of `opener` at `place`, laid out as the opener is.
fn with_closer(
    repair: &Repair<'_>,
    fault: Fault,
    opener: &CodeToken,
    bracket: Bracket,
    place: usize,
) -> Fault {
    let (text, close) = (repair.input.text, bracket.close());
    let title = format!("Add the missing `{close}`");
    let line = repair.line_at(opener.range.start);
    let end = repair.line_at(place).end;
    let rest = text.get(place..end).unwrap_or_default().trim_start();
    if place > line.end && (rest.is_empty() || rest.starts_with('#')) {
        let indent =
            text[line.clone()].split(|it| it != ' ' && it != '\t').next().unwrap_or_default();
        let line_end = if text[line.end..].starts_with("\r\n") { "\r\n" } else { "\n" };
        let own_line = format!("{line_end}{indent}{close}");
        let end = repair.input.span.part(end..end);
        // An element is followed by a comma, and a member by `;`.
        let is_member = text[..opener.range.start]
            .rsplit(['\n', '\r'])
            .next()
            .is_some_and(|it| it.contains('='));
        return fault.fix(end, title, own_line + if is_member { ";" } else { "," });
    }
    let gap = if bracket == Bracket::Curly { " " } else { "" };
    fault.fix(repair.input.span.part(place..place), title, format!("{gap}{close}"))
}

/// Supplies an opener for the closer at `index` if the indentation shows where, or else removes it.
fn open_or_drop(
    repair: &mut Repair<'_>,
    index: usize,
    bracket: Bracket,
    added: &mut Vec<CodeToken>,
) -> Option<Fault> {
    let closer = repair.tokens[index].clone();
    if let Some(end) = end_of_heading(&repair.tokens, index) {
        insert(repair, end, Kind::Open(bracket), bracket.open(), added);
        let is_reported = should_report(repair, &[end, closer.range.start]);
        repair.mark_line_explained(end);
        let fault = Fault::syntax(
            repair.input.span.part(end..end),
            format!("missing `{}`", bracket.open()),
        )
        .label(format!("add `{}` here", bracket.open()))
        .fix(
            repair.input.span.part(end..end),
            format!("Add the `{}`", bracket.open()),
            format!(" {}", bracket.open()),
        )
        .related(span(repair, &closer), format!("this `{}` closes nothing", bracket.close()));
        return is_reported.then_some(fault);
    }
    let is_reported = should_report(repair, &[closer.range.start]);
    repair.text.replace_range(closer.range.clone(), " ");
    repair.tokens[index].kind = Kind::Other;
    // The gap that it leaves shows only at the next token.
    let next = repair.tokens.get(index + 1).map_or(repair.text.len(), |it| it.range.start);
    repair.mark_line_explained(closer.range.start);
    repair.recovery.explained.push(closer.range.start..next);
    if bracket != Bracket::Curly {
        let member = repair.tokens[..index]
            .iter()
            .rfind(|it| matches!(it.kind, Kind::Semicolon | Kind::Equals));
        repair.recovery.explained.push(member.map_or(0, |it| it.range.end)..closer.range.start);
    }
    is_reported.then(|| closes_nothing(span(repair, &closer), bracket))
}

/// The end of the line above the indented block that the closer at `index` seems to end.
fn end_of_heading(tokens: &[CodeToken], index: usize) -> Option<usize> {
    let closer = &tokens[index];
    if !closer.starts_line {
        return None;
    }
    let heading =
        tokens[..index].iter().rposition(|it| it.starts_line && it.indent <= closer.indent)?;
    let block = heading + 1 + tokens[heading + 1..index].iter().position(|it| it.starts_line)?;
    let last = &tokens[block - 1];
    let is_open_ended = !matches!(last.kind, Kind::Open(_) | Kind::Close(Bracket::Curly));
    (tokens[heading].indent == closer.indent && is_open_ended).then_some(last.range.end)
}

/// Turns the closer at `index` into the one that `opener` needs.
fn replace(
    repair: &mut Repair<'_>,
    opener: usize,
    bracket: Bracket,
    index: usize,
) -> Option<Fault> {
    let (opener, closer) = (repair.tokens[opener].clone(), repair.tokens[index].clone());
    let is_reported = should_report(repair, &[opener.range.start, closer.range.start]);
    let found = repair.input.text[closer.range.clone()].to_owned();
    repair.text.replace_range(closer.range.clone(), bracket.close());
    repair.tokens[index].kind = Kind::Close(bracket);
    // Either of the two may be the wrong one, so nothing between them is sure.
    repair.recovery.explained.push(opener.range.start..closer.range.end);
    repair.recovery.skipped.push(span(repair, &opener).to(span(repair, &closer)));
    let other_opener = match closer.kind {
        Kind::Close(other) => other.open(),
        _ => bracket.open(),
    };
    let message = format!("this `{}` is closed by a `{found}`", bracket.open());
    let fault = Fault::syntax(span(repair, &opener), message)
        .label("opened here")
        .related(span(repair, &closer), format!("expected `{}`", bracket.close()))
        .help("a tuple goes in `{…}`, and a list in `[…]`")
        .fix(span(repair, &closer), format!("Close it with `{}`", bracket.close()), bracket.close())
        .fix(span(repair, &opener), format!("Open it with `{other_opener}`"), other_opener);
    is_reported.then_some(fault)
}
