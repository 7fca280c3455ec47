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
use crate::edit::{Draft, allow_all_warnings};
use crate::error::Fault;
use crate::eval::Root;
use crate::source::{SourceKind, Sources, Span, decode};
use crate::{Limits, Options, Result, Value};
use outline::{Entry, Outline};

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
    let draft = Draft::of_file(Path::new("<result>"), text.as_bytes()).formatted(limits)?;
    let options = Options::new().limits(limits.clone());
    options.read::<Value>("", Root::Bytes(draft.text().as_bytes(), draft.name()))?;
    let allowed = allow_all_warnings(&options, draft)?;
    console::complain(allowed.remaining.iter().map(|it| it.as_error().clone()).collect());
    Ok(allowed.draft)
}
