//! Key paths (`servers[2].port`), and the GPath patterns that extend them.

use pest::Parser as _;
use pest::iterators::Pair;

use super::{Grammar, Rule};
use crate::error::{ErrorKind, Fault, code};
use crate::{spelling, stack};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum PathStep {
    Key(String),
    Index(usize),
}

impl PathStep {
    /// The element that it names in a list, where a key that is a number is an index too.
    pub(crate) fn as_index(&self) -> Option<usize> {
        match self {
            Self::Index(index) => Some(*index),
            Self::Key(name) => spelling::index(name),
        }
    }

    pub(crate) fn push_onto(&self, path: &mut String) {
        match self {
            Self::Key(name) => spelling::push_key(path, name),
            Self::Index(index) => spelling::push_index(path, *index),
        }
    }

    pub(crate) fn join(steps: &[Self]) -> String {
        let mut path = String::new();
        for step in steps {
            step.push_onto(&mut path);
        }
        path
    }
}

/// What one step of a GPath matches.
#[derive(Clone, Debug)]
pub(crate) enum Pattern {
    OneOf(Vec<PathStep>),
    Any,
}

pub(crate) fn parse_pattern(text: &str) -> Result<Vec<Pattern>, Fault> {
    let malformed = || {
        Fault::new(ErrorKind::Syntax, format!("{} is not a key path", code(text)))
            .help("write it like `servers[0].port`, with backticks around an unusual key")
    };
    let pairs = stack::with_room(|| Grammar::parse(Rule::path, text)).map_err(|_| malformed())?;
    let mut patterns = Vec::new();
    for step in pairs.flat_map(Pair::into_inner) {
        if step.as_rule() != Rule::EOI {
            patterns.push(pattern(step).ok_or_else(malformed)?);
        }
    }
    Ok(patterns)
}

/// `None` for an index that is too large.
fn pattern(pair: Pair<'_, Rule>) -> Option<Pattern> {
    Some(match pair.as_rule() {
        Rule::path_any => Pattern::Any,
        Rule::path_keys => Pattern::OneOf(pair.into_inner().map(|it| key(it.as_str())).collect()),
        Rule::path_index => Pattern::OneOf(vec![PathStep::Index(
            pair.as_str().trim_matches(['[', ']']).parse().ok()?,
        )]),
        _ => Pattern::OneOf(vec![key(pair.as_str())]),
    })
}

fn key(text: &str) -> PathStep {
    PathStep::Key(if text.starts_with('`') { spelling::unquoted(text).into() } else { text.into() })
}

/// A path to one value. The empty path is the root.
pub(crate) fn parse_path(text: &str) -> Result<Vec<PathStep>, Fault> {
    let mut path = Vec::new();
    for pattern in parse_pattern(text)? {
        match pattern {
            Pattern::OneOf(mut steps) if steps.len() == 1 => path.append(&mut steps),
            _ => {
                let message = format!("{} must name one value", code(text));
                return Err(Fault::new(ErrorKind::Syntax, message));
            }
        }
    }
    Ok(path)
}
