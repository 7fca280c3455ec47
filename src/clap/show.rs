//! `show` and `explain`.

use std::fmt::Write as _;

use super::sources::{Content, Setting, Source, settings};
use super::verdict::Judge;
use crate::error::redact::HIDDEN;
use crate::error::{code, printable};
use crate::eval::Root;
use crate::ser::layout::INDENT;
use crate::syntax::{PathStep, parse_path};
use crate::{Map, Options, Result, Value, spelling, stack};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Secrets {
    Hidden,
    Shown,
}

pub(super) fn show(judge: &Judge, options: &Options, secrets: Secrets) -> Result<String> {
    with_settings(judge, options, |root| {
        let mut printer = Printer { text: String::new(), secrets };
        match &root.content {
            Content::Tuple(_) => printer.parts(root, 0),
            _ => printer.entry("", root, "", 0),
        }
        printer.text
    })
}

pub(super) fn explain(
    judge: &Judge,
    options: &Options,
    path: &str,
    secrets: Secrets,
) -> Result<String> {
    let document = options.open_without_review(Root::Nothing)?;
    let error = match document.explain(path) {
        Ok(explanation) => {
            let text = explanation.reveal(secrets == Secrets::Shown).to_string();
            let value = document.get::<Value>(path).ok();
            let keys = value.as_ref().and_then(Value::as_tuple).map_or(0, Map::len);
            return Ok(text + &note_on_variants(judge, options, path, keys).unwrap_or_default());
        }
        Err(error) => error,
    };
    // The layers may not have the path, if the type gives it a default or they use an alias.
    let Ok(steps) = parse_path(path) else { return Err(error) };
    let shown = with_settings(judge, options, |root| {
        let setting = steps.iter().try_fold(root, part)?;
        let mut printer = Printer { text: String::new(), secrets };
        printer.entry(&format!("{} = ", PathStep::join(&steps)), setting, "", 0);
        Some(printer.text)
    });
    shown.ok().flatten().ok_or(error)
}

/// The layers keep the keys of a variant that a later one has replaced, but the type does not get
/// them. `keys` is how many the layers have at `path`.
fn note_on_variants(judge: &Judge, options: &Options, path: &str, keys: usize) -> Option<String> {
    let (steps, verdict) = (parse_path(path).ok()?, judge.examine(options));
    let (path, variant) = match verdict.other_variant(&steps) {
        Some(other) => other,
        None if keys > 1 => (PathStep::join(&steps), verdict.variant_at(&steps)?),
        None => return None,
    };
    Some(format!(
        "note: in {}, the application gets only the variant {}\n",
        code(&path),
        code(variant)
    ))
}

fn with_settings<R>(
    judge: &Judge,
    options: &Options,
    work: impl FnOnce(&Setting<'_>) -> R,
) -> Result<R> {
    let (mut load, typed) = judge.load(options)?;
    let typed = typed?;
    stack::with_room(|| {
        load.store.budget.renew();
        // Tracing reads the data again, and would note that as its use.
        let usage = load.usage.take();
        let traced = load.traced("")?;
        load.usage = usage;
        Ok(work(&settings(&mut load, typed.root(), &traced)))
    })
}

fn part<'s, 'a>(whole: &'s Setting<'a>, step: &PathStep) -> Option<&'s Setting<'a>> {
    match (&whole.content, step) {
        (Content::Tuple(members), PathStep::Key(key)) => {
            members.iter().find(|it| it.key == key).map(|it| &it.setting)
        }
        (Content::List(elements), _) => elements.get(step.as_index()?),
        _ => None,
    }
}

/// Writes GCL with one scalar to a line, and its source beside it.
struct Printer {
    text: String,
    secrets: Secrets,
}

impl Printer {
    /// `before` is the key, if there is one, and `after` the separator.
    fn entry(&mut self, before: &str, setting: &Setting<'_>, after: &str, depth: usize) {
        let margin = INDENT.repeat(depth);
        let value = match &setting.content {
            Content::Secret(_) if self.secrets == Secrets::Hidden => spelling::string(HIDDEN),
            Content::Public(value) | Content::Secret(value) => value.to_string(),
            Content::List(elements) if elements.is_empty() => "[]".into(),
            Content::Tuple(members) if members.is_empty() => "{}".into(),
            content => {
                let [open, close] =
                    if let Content::List(_) = content { ['[', ']'] } else { ['{', '}'] };
                _ = writeln!(self.text, "{margin}{before}{open}");
                stack::descend(|| self.parts(setting, depth + 1));
                _ = writeln!(self.text, "{margin}{close}{after}");
                return;
            }
        };
        let source = match setting.source {
            Source::Layer(origin) => printable(&origin.to_string(), usize::MAX),
            Source::Default => "the default".into(),
            Source::DefaultOrAlias => "the default, unless a layer gives it under an alias".into(),
        };
        _ = writeln!(self.text, "{margin}{before}{value}{after} # {source}");
    }

    fn parts(&mut self, whole: &Setting<'_>, depth: usize) {
        match &whole.content {
            Content::List(elements) => {
                for element in elements {
                    self.entry("", element, ",", depth);
                }
            }
            Content::Tuple(members) => {
                for (position, member) in members.iter().enumerate() {
                    // The number keeps hidden keys apart.
                    let hidden = format!("{HIDDEN} {position}");
                    let is_hidden = member.is_key_secret && self.secrets == Secrets::Hidden;
                    let key = spelling::key(if is_hidden { &hidden } else { member.key });
                    self.entry(&format!("{key} = "), &member.setting, ";", depth);
                }
            }
            Content::Public(_) | Content::Secret(_) => {}
        }
    }
}
