//! `gcl import`: TOML, YAML or JSON as GCL.

mod comments;
mod from_toml;
mod from_yaml;
mod outline;
mod render;
mod yaml_scalar;

use std::ops::Range;
use std::path::Path;

use clap::{CommandFactory, ValueEnum};

use super::args::{Gcl, Import, ImportFormat};
use super::console::{self, Outcome};
use super::loading::name_of;
use super::rewrite::read;
use crate::analysis::warnings;
use crate::edit::{Draft, Splice};
use crate::error::Fault;
use crate::eval::Root;
use crate::source::{SourceKind, Sources, Span, decode};
use crate::{Limits, Options, Result, Value};
use outline::{Entry, Outline};

/// A load gives only so many warnings at once.
const MOST_ROUNDS: usize = 10;

/// The text of the other format.
#[derive(Clone, Copy)]
struct Source<'a> {
    text: &'a str,
    whole: Span,
}

impl Source<'_> {
    /// `range` comes from another parser, so it is checked.
    fn span(self, range: Range<usize>) -> Span {
        self.whole.part(self.text.get(range.clone()).map_or(0..0, |_| range))
    }

    fn fault(self, range: Range<usize>, message: &str) -> Fault {
        Fault::syntax(self.span(range), message)
    }
}

pub(super) fn run(args: &Import) -> Outcome {
    let by_extension = || ImportFormat::from_str(args.file.extension()?.to_str()?, true).ok();
    let Some(format) = args.from.or_else(by_extension) else {
        let message =
            "the file's extension does not tell its format: pass `--from toml`, `yaml` or `json`";
        Gcl::command().error(clap::error::ErrorKind::MissingRequiredArgument, message).exit()
    };
    let (name, limits) = (name_of(&args.file), args.limits.limits());
    let bytes = read(&args.file, &limits)?;
    let text = match format {
        ImportFormat::Json => {
            let mut outline = Outline::default();
            let shape = outline.plain(args.limits.options().read("", Root::Json(&bytes, name))?);
            render::render("", &outline, &[Entry { key: None, spot: None, shape }])
        }
        ImportFormat::Toml => convert(&bytes, name, from_toml::read)?,
        ImportFormat::Yaml => {
            convert(&bytes, name, |source, outline| from_yaml::read(source, outline, &limits))?
        }
    };
    console::emit_text(finish(&text, &limits)?.text())
}

/// Runs another format's reader, and reports its fault as one of ours.
fn convert(
    bytes: &[u8],
    name: &Path,
    read: impl FnOnce(Source<'_>, &mut Outline) -> Result<Vec<Entry>, Fault>,
) -> Result<String> {
    let decoded = decode(bytes);
    let sources = Sources::named(&decoded.text, SourceKind::File(name.into()));
    let (all, whole) = sources.borrowed_input();
    let text = all.strip_prefix('\u{FEFF}').unwrap_or(all);
    let mut outline = Outline::default();
    let documents = match decoded.damage.first() {
        Some(&offset) => Err(Fault::not_utf8(whole.part(offset..offset))),
        None => read(
            Source { text, whole: whole.part(all.len() - text.len()..all.len()) },
            &mut outline,
        ),
    };
    let documents = documents.map_err(|fault| fault.into_error(&sources, String::new()))?;
    Ok(render::render(text, &outline, &documents))
}

/// Formats the text and loads it, which bounds what its aliases stand for. A warning about it
/// is a false one, since the data is as it was, so it gets a comment that allows it.
fn finish(text: &str, limits: &Limits) -> Result<Draft> {
    let mut draft = Draft::of_file(Path::new("<result>"), text.as_bytes()).formatted(limits)?;
    for _ in 0..MOST_ROUNDS {
        let mut load = Options::new()
            .limits(limits.clone())
            .load("", Root::Bytes(draft.text().as_bytes(), draft.name()))?;
        load.deserialize::<Value>()?;
        let allowance = |warning: crate::Warning| {
            let start =
                draft.text()[..warning.location()?.span().start].rfind('\n').map_or(0, |it| it + 1);
            Some(Splice {
                range: start..start,
                text: format!("# gcl: allow({})\n", warning.name()),
            })
        };
        let mut splices: Vec<_> =
            warnings(&mut load.store, None).into_iter().filter_map(allowance).collect();
        splices.retain(|it| !draft.text()[..it.range.start].ends_with(&it.text));
        splices.dedup_by(|a, b| a.range == b.range && a.text == b.text);
        if splices.is_empty() {
            break;
        }
        draft = draft.spliced(splices).formatted(limits)?;
    }
    Ok(draft)
}
