//! Finds the bracket that has no partner. Counting says how many there are, and indentation
//! says which.

use super::MOST_MISTAKES;
use super::repair::{Repair, Token};
use crate::error::Fault;
use crate::order::sort_by_rank;
use crate::source::Span;
use crate::syntax::{Bracket, Kind};

/// Each number is a position among the tokens.
#[derive(Clone, Copy)]
enum Fix {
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

#[derive(Clone, Copy, PartialEq, Eq)]
enum Trust {
    Indentation,
    CountsAlone,
}

struct Matcher<'a, 'r> {
    repair: &'a Repair<'r>,
    open: Vec<(usize, Bracket)>,
    /// How many closers of each kind are still to be explained.
    missing: [usize; 3],
    extra: [usize; 3],
    fixes: Vec<Fix>,
}

pub(super) fn balance(repair: &mut Repair<'_>) {
    let mut fixes = Matcher::new(repair).run(Trust::Indentation);
    if fixes.len() > 1 {
        fixes = std::cmp::min_by_key(fixes, Matcher::new(repair).run(Trust::CountsAlone), Vec::len);
    }
    let mut added = Vec::new();
    for fix in fixes {
        let fault = match fix {
            Fix::Unclosed { opener, bracket, before } => {
                close(repair, opener, bracket, before, &mut added)
            }
            Fix::Extra { closer, bracket } => open_or_drop(repair, closer, bracket, &mut added),
            Fix::Wrong { opener, bracket, closer } => replace(repair, opener, bracket, closer),
        };
        repair.recovery.mistakes.extend(fault);
    }
    repair.tokens.append(&mut added);
    sort_by_rank(&mut repair.tokens, |token| Span::new(token.range.start, token.range.end).rank());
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
        Self { repair, open: Vec::new(), missing, extra, fixes: Vec::new() }
    }

    fn run(mut self, trust: Trust) -> Vec<Fix> {
        let tokens = &self.repair.tokens;
        for (index, token) in tokens.iter().enumerate() {
            if self.fixes.len() >= MOST_MISTAKES {
                return self.fixes;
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
        while !self.open.is_empty() && self.fixes.len() < MOST_MISTAKES {
            self.close_before(tokens.len());
        }
        self.fixes
    }

    fn close_before(&mut self, before: usize) {
        if let Some((opener, bracket)) = self.open.pop() {
            self.missing[bracket as usize] = self.missing[bracket as usize].saturating_sub(1);
            self.fixes.push(Fix::Unclosed { opener, bracket, before });
        }
    }

    /// Whether the token at `index` cannot be meant to stand in the innermost bracket.
    fn has_ended_before(&self, index: usize, trust: Trust) -> bool {
        let Some(&(opener, bracket)) =
            self.open.last().filter(|it| self.missing[it.1 as usize] > 0)
        else {
            return false;
        };
        let (opener, token) = (&self.repair.tokens[opener], &self.repair.tokens[index]);
        let is_in_list = self.open.iter().nth_back(1).is_some_and(|it| it.1 == Bracket::Square);
        let is_outdented = trust == Trust::Indentation
            && token.starts_line
            && token.indent + u32::from(matches!(token.kind, Kind::Close(_))) <= opener.indent;
        is_outdented
            || match (token.kind, bracket) {
                // A wrong opener has a closer that is left over.
                (Kind::Semicolon, Bracket::Square | Bracket::Round) => self.extra == [0; 3],
                (Kind::Comma, Bracket::Curly) => {
                    is_in_list && self.repair.sign_after_key(index + 1).is_none()
                }
                _ => false,
            }
    }

    fn closer(&mut self, index: usize, bracket: Bracket, trust: Trust) {
        let is_spare = self.extra[bracket as usize] > 0;
        let fix = loop {
            match self.open.last().copied() {
                Some((opener, open)) if open == bracket => {
                    if is_spare && trust == Trust::Indentation && self.is_too_early(opener, index) {
                        break Fix::Extra { closer: index, bracket };
                    }
                    self.open.pop();
                    return;
                }
                Some((opener, open)) if is_spare && self.missing[open as usize] > 0 => {
                    self.open.pop();
                    self.missing[open as usize] -= 1;
                    break Fix::Wrong { opener, bracket: open, closer: index };
                }
                Some(_)
                    if !is_spare
                        && self.open.iter().rev().take(MOST_MISTAKES).any(|it| it.1 == bracket) =>
                {
                    self.close_before(index);
                }
                _ => break Fix::Extra { closer: index, bracket },
            }
        };
        self.extra[bracket as usize] = self.extra[bracket as usize].saturating_sub(1);
        self.fixes.push(fix);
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

fn span(repair: &Repair<'_>, token: &Token) -> Span {
    repair.input.span.part(token.range.clone())
}

fn insert(
    repair: &mut Repair<'_>,
    offset: usize,
    kind: Kind,
    text: &'static str,
    added: &mut Vec<Token>,
) {
    repair.insertions.push((offset, text));
    added.push(Token { kind, range: offset..offset, line: 0, indent: 0, starts_line: false });
}

/// Whether to report what stands at `offsets`: a wrong quote on its line may be the cause.
fn is_news(repair: &Repair<'_>, offsets: &[usize]) -> bool {
    offsets.iter().all(|&offset| repair.recovery.has_room_at(offset))
}

pub(super) fn unclosed(opener: Span, bracket: Bracket) -> Fault {
    Fault::syntax(opener, format!("this `{}` is never closed", bracket.open()))
        .label("opened here")
        .help(format!("add the missing `{}`", bracket.close()))
}

pub(super) fn closes_nothing(closer: Span, bracket: Bracket) -> Fault {
    Fault::syntax(closer, format!("this `{}` closes nothing", bracket.close()))
        .help("remove it, or add the bracket that it should close")
}

fn close(
    repair: &mut Repair<'_>,
    opener: usize,
    bracket: Bracket,
    before: usize,
    added: &mut Vec<Token>,
) -> Option<Fault> {
    let (opener, last) = (repair.tokens[opener].clone(), repair.tokens[before - 1].clone());
    let next = repair.tokens.get(before).cloned();
    let is_one_line = opener.line == last.line;
    let is_after_closer = match last.kind {
        Kind::Semicolon => is_one_line || bracket != Bracket::Curly,
        Kind::Comma => is_one_line || bracket == Bracket::Curly,
        _ => false,
    };
    let place = if is_after_closer { last.range.start } else { last.range.end };
    // Blank lines stay inside braces, where someone may be about to type.
    let offset = match &next {
        _ if is_after_closer || bracket != Bracket::Curly => place,
        Some(next) => next.range.start,
        None => repair.text.len(),
    };
    if next.is_none() && offset > place {
        repair.insertions.push((offset, "\n"));
    }
    insert(repair, offset, Kind::Close(bracket), bracket.close(), added);
    let is_before_member = repair.sign_after_key(before).is_some()
        || last.kind == Kind::Semicolon && next.as_ref().is_some_and(|it| it.kind == Kind::Word);
    if !is_after_closer && is_before_member {
        insert(repair, offset, Kind::Semicolon, ";", added);
    }
    // Anything else that stands where the closer would is likely to have taken its place.
    let usurper = next.filter(|_| !is_before_member && !is_after_closer).map(|it| it.range.start);
    let is_news = is_news(repair, &[opener.range.start, place, usurper.unwrap_or(place)]);
    usurper.into_iter().for_each(|offset| repair.hush_line(offset));
    if is_one_line {
        repair.recovery.quiet.push(opener.range.start..offset);
    } else {
        repair.recovery.quiet.push(opener.range.start..repair.line_at(opener.range.start).end);
    }
    let fault = unclosed(span(repair, &opener), bracket);
    let label = format!("the `{}` may belong here", bracket.close());
    is_news.then(|| {
        if place == opener.range.end {
            fault
        } else {
            fault.related(repair.input.span.part(place..place), label)
        }
    })
}

fn open_or_drop(
    repair: &mut Repair<'_>,
    index: usize,
    bracket: Bracket,
    added: &mut Vec<Token>,
) -> Option<Fault> {
    let closer = repair.tokens[index].clone();
    if let Some(end) = end_of_heading(&repair.tokens, index) {
        insert(repair, end, Kind::Open(bracket), bracket.open(), added);
        let is_news = is_news(repair, &[end, closer.range.start]);
        repair.hush_line(end);
        let fault = Fault::syntax(
            repair.input.span.part(end..end),
            format!("missing `{}`", bracket.open()),
        )
        .label(format!("add `{}` here", bracket.open()))
        .related(span(repair, &closer), format!("this `{}` closes nothing", bracket.close()));
        return is_news.then_some(fault);
    }
    let is_news = is_news(repair, &[closer.range.start]);
    repair.text.replace_range(closer.range.clone(), " ");
    repair.tokens[index].kind = Kind::Other;
    // The gap that it leaves shows only at the next token.
    let next = repair.tokens.get(index + 1).map_or(repair.text.len(), |it| it.range.start);
    repair.hush_line(closer.range.start);
    repair.recovery.quiet.push(closer.range.start..next);
    if bracket != Bracket::Curly {
        let member = repair.tokens[..index]
            .iter()
            .rfind(|it| matches!(it.kind, Kind::Semicolon | Kind::Equals));
        repair.recovery.quiet.push(member.map_or(0, |it| it.range.end)..closer.range.start);
    }
    is_news.then(|| closes_nothing(span(repair, &closer), bracket))
}

/// The end of the line above the indented block that the closer at `index` seems to end.
fn end_of_heading(tokens: &[Token], index: usize) -> Option<usize> {
    let closer = Some(&tokens[index]).filter(|it| it.starts_line)?;
    let heading =
        tokens[..index].iter().rposition(|it| it.starts_line && it.indent <= closer.indent)?;
    let block = heading + 1 + tokens[heading + 1..index].iter().position(|it| it.starts_line)?;
    let last = &tokens[block - 1];
    let is_open_ended = !matches!(last.kind, Kind::Open(_) | Kind::Close(Bracket::Curly));
    (tokens[heading].indent == closer.indent && is_open_ended).then_some(last.range.end)
}

fn replace(
    repair: &mut Repair<'_>,
    opener: usize,
    bracket: Bracket,
    index: usize,
) -> Option<Fault> {
    let (opener, closer) = (repair.tokens[opener].clone(), repair.tokens[index].clone());
    let is_news = is_news(repair, &[opener.range.start, closer.range.start]);
    let found = repair.input.text[closer.range.clone()].to_owned();
    repair.text.replace_range(closer.range.clone(), bracket.close());
    repair.tokens[index].kind = Kind::Close(bracket);
    // Either of the two may be the wrong one, so nothing between them is sure.
    repair.recovery.quiet.push(opener.range.start..closer.range.end);
    repair.recovery.skipped.push(span(repair, &opener).to(span(repair, &closer)));
    let message = format!("this `{}` is closed by a `{found}`", bracket.open());
    let fault = Fault::syntax(span(repair, &opener), message)
        .label("opened here")
        .related(span(repair, &closer), format!("expected `{}`", bracket.close()))
        .help("a tuple goes in `{…}`, and a list in `[…]`");
    is_news.then_some(fault)
}
