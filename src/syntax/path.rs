//! Key paths (`servers[2].port`), and the GPath patterns that extend them.

use crate::error::{ErrorKind, Fault, code};
use crate::spelling::{self, PATH_SIGNS};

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

/// Steps stand between dots, but an index needs none before it.
pub(crate) fn parse_pattern(text: &str) -> Result<Vec<Pattern>, Fault> {
    let mut patterns = Vec::new();
    let mut rest = text;
    while !rest.is_empty() {
        let step = if patterns.is_empty() || rest.starts_with('[') {
            Some(rest)
        } else {
            rest.strip_prefix('.')
        };
        let Some((pattern, after)) = step.and_then(leading_pattern) else {
            return Err(Fault::new(ErrorKind::Syntax, format!("{} is not a key path", code(text)))
                .help("write it like `servers[0].port`, with backticks around an unusual key"));
        };
        patterns.push(pattern);
        rest = after;
    }
    Ok(patterns)
}

/// The `key`, `[0]`, `*` or `{a, b}` that `text` starts with, and the text after it.
fn leading_pattern(text: &str) -> Option<(Pattern, &str)> {
    if let Some(rest) = text.strip_prefix('*') {
        return Some((Pattern::Any, rest));
    }
    if let Some(inside) = text.strip_prefix('[') {
        let (digits, rest) = inside.split_once(']')?;
        // `parse` would take a sign.
        let index = digits.parse().ok().filter(|_| !digits.starts_with('+'))?;
        return Some((Pattern::OneOf(vec![PathStep::Index(index)]), rest));
    }
    let Some(mut inside) = text.strip_prefix('{') else {
        let (key, rest) = leading_key(text)?;
        return Some((Pattern::OneOf(vec![key]), rest));
    };
    let mut keys = Vec::new();
    loop {
        let (key, rest) = leading_key(inside.trim_start_matches(' '))?;
        keys.push(key);
        let rest = rest.trim_start_matches(' ');
        if let Some(rest) = rest.strip_prefix('}') {
            return Some((Pattern::OneOf(keys), rest));
        }
        inside = rest.strip_prefix(',')?;
    }
}

fn leading_key(text: &str) -> Option<(PathStep, &str)> {
    if !text.starts_with('`') {
        let (key, rest) = text.split_at(text.find(PATH_SIGNS).unwrap_or(text.len()));
        return if key.is_empty() { None } else { Some((PathStep::Key(key.into()), rest)) };
    }
    // A doubled backtick looks like the end of one quoted name and the start of the next.
    let mut rest = text;
    while let Some(inside) = rest.strip_prefix('`') {
        (_, rest) = inside.split_once('`')?;
    }
    let quoted = &text[..text.len() - rest.len()];
    Some((PathStep::Key(spelling::unquoted(quoted).into()), rest))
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

#[cfg(test)]
mod tests {
    use super::{PathStep, Pattern, parse_pattern};

    /// Each step's alternatives between `<` and `>`, with a `#` before an index.
    fn parsed(text: &str) -> Option<String> {
        let mut shown = String::new();
        for pattern in parse_pattern(text).ok()? {
            let Pattern::OneOf(steps) = pattern else {
                shown.push('*');
                continue;
            };
            let steps = steps.iter().map(|step| match step {
                PathStep::Key(name) => name.clone(),
                PathStep::Index(index) => format!("#{index}"),
            });
            shown += &format!("<{}>", Vec::from_iter(steps).join("|"));
        }
        Some(shown)
    }

    #[test]
    fn a_pattern_has_keys_indices_stars_and_choices() {
        for (text, expected) in [
            ("", ""),
            ("a.0.é-x:y", "<a><0><é-x:y>"),
            ("[0][01].[2].a", "<#0><#1><#2><a>"),
            ("*.a.*[3]", "*<a>*<#3>"),
            ("{ a ,`b}`,c}.d", "<a|b}|c><d>"),
            ("`a.b`.``.`x``y`", "<a.b><><x`y>"),
        ] {
            assert_eq!(parsed(text).as_deref(), Some(expected), "{text}");
        }
    }

    #[test]
    fn a_malformed_pattern_is_refused() {
        let dots = [".", "a.", ".a", "a..b", "a b", "a*", "*a", "[0]a", "a{b}", "a`b`", "`a`b"];
        let brackets = ["[]", "[a]", "[+1]", "[-1]", "[ 1]", "[1", "a]", "[99999999999999999999]"];
        let choices = ["{}", "{a", "{a,}", "{a b}", "{*}", "{[0]}", "a}", "`a", "`a``b"];
        for text in [&dots[..], &brackets, &choices].concat() {
            assert_eq!(parsed(text), None, "{text}");
        }
    }
}
