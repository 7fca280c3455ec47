//! Converts TOML, YAML and JSON to GCL, as `gcl import` does. With it, an application that moves to
//! GCL can convert its users' files. Needs the feature `import`.
//!
//! Keys keep their order, and comments and blank lines stay with their entries. Dates become
//! strings. The result is [formatted](crate::format), and raises no warning when it is loaded.
//!
//! ```
//! let imported = gcl_serde::import::from_toml(r#"
//! [db] # the primary
//! host = "db.internal"
//! "#)?;
//! assert_eq!(imported.text(), "db = { # the primary\n  host = 'db.internal';\n};\n");
//! # Ok::<(), gcl_serde::Error>(())
//! ```

mod comments;
mod read_toml;
mod read_yaml;
mod render;
mod tree;

use std::fmt;
use std::ops::Range;
use std::path::Path;

use crate::edit::{Draft, allow_all_warnings};
use crate::error::{Fault, Limit, Lint};
use crate::eval::Root;
use crate::source::{SourceKind, Sources, Span, decode};
use crate::{Limits, Options, Result, Value, Warning, stack};
use tree::ForeignTree;

/// Converts a TOML file.
///
/// # Errors
///
/// If `text` is not TOML, or is beyond the default [`Limits`].
pub fn from_toml(text: &str) -> Result<Imported> {
    convert(ForeignFormat::Toml, text.as_bytes(), None, &Limits::new())
}

/// Converts a YAML file. An anchor becomes a private key, `<<` composition, `!Variant value` a
/// tuple with one key, and several documents a list.
///
/// ```
/// let imported = gcl_serde::import::from_yaml("country: no")?;
/// assert_eq!(imported.text(), "country = 'no';\n");
/// assert_eq!(
///     imported.warnings()[0].to_string(),
///     "1:10: country: this is kept as text, but YAML 1.1 reads it as a bool [ambiguous-yaml]",
/// );
/// # Ok::<(), gcl_serde::Error>(())
/// ```
///
/// # Errors
///
/// If `text` is not YAML, if it has what GCL cannot hold, such as `!!binary`, or if it is beyond
/// the default [`Limits`], with all that its aliases stand for.
pub fn from_yaml(text: &str) -> Result<Imported> {
    convert(ForeignFormat::Yaml, text.as_bytes(), None, &Limits::new())
}

/// Converts a JSON file.
///
/// ```
/// let imported = gcl_serde::import::from_json(r#"{"ports": [80, 443]}"#)?;
/// assert_eq!(imported.text(), "ports = [80, 443];\n");
/// # Ok::<(), gcl_serde::Error>(())
/// ```
///
/// # Errors
///
/// If `text` is not JSON, or is beyond the default [`Limits`].
pub fn from_json(text: &str) -> Result<Imported> {
    convert(ForeignFormat::Json, text.as_bytes(), None, &Limits::new())
}

/// A converted file.
#[derive(Clone)]
pub struct Imported {
    text: String,
    warnings: Vec<Warning>,
}

impl Imported {
    /// The file as GCL.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The places in the old file that its owner should look at, since another YAML reader may
    /// have read them differently, or their text is lost: `yes`, `0644`, `1.10`, an empty document.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

/// Shows no text, since that may hold secrets.
impl fmt::Debug for Imported {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Imported").field("warnings", &self.warnings).finish_non_exhaustive()
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ForeignFormat {
    Toml,
    Yaml,
    Json,
}

/// The text of the file that is converted.
#[derive(Clone, Copy)]
struct ForeignText<'a> {
    text: &'a str,
    whole: Span,
}

impl ForeignText<'_> {
    /// `range` comes from another crate's parser, so it is checked.
    fn span(self, range: Range<usize>) -> Span {
        let is_valid = self.text.get(range.clone()).is_some();
        self.whole.part(if is_valid { range } else { 0..0 })
    }

    fn fault(self, range: Range<usize>, message: &str) -> Fault {
        Fault::syntax(self.span(range), message)
    }
}

/// `name` is what messages call the file.
pub(crate) fn convert(
    format: ForeignFormat,
    bytes: &[u8],
    name: Option<&Path>,
    limits: &Limits,
) -> Result<Imported> {
    if bytes.len() > limits.source_bytes {
        return Err(limits.exceeded(Limit::SourceBytes).into_bare_error());
    }
    let options = Options::new().limits(limits.clone());
    stack::with_room(|| {
        let unformatted = match format {
            ForeignFormat::Toml => translate(bytes, name, &read_toml::read)?,
            ForeignFormat::Yaml => translate(bytes, name, &|text| read_yaml::read(text, limits))?,
            ForeignFormat::Json => {
                let name = name.unwrap_or(Path::new("<input>"));
                let tree = ForeignTree::of_value(options.read("", Root::Json(bytes, name))?);
                Imported { text: render::render("", &tree), warnings: Vec::new() }
            }
        };
        finish(unformatted, &options, limits)
    })
}

/// Reads a format that has comments, and writes it as GCL that is not yet formatted.
fn translate(
    bytes: &[u8],
    name: Option<&Path>,
    read: &dyn Fn(ForeignText<'_>) -> Result<ForeignTree, Fault>,
) -> Result<Imported> {
    let decoded = decode(bytes);
    let kind = name.map_or(SourceKind::Unnamed, |it| SourceKind::File(it.into()));
    let sources = Sources::named(&decoded.text, kind);
    let (all, whole) = sources.borrowed_input();
    if let Some(&offset) = decoded.damage.first() {
        return Err(Fault::not_utf8(whole.part(offset..offset)).into_error(&sources, String::new()));
    }
    let text = all.strip_prefix('\u{FEFF}').unwrap_or(all);
    let source = ForeignText { text, whole: whole.part(all.len() - text.len()..all.len()) };
    let mut tree = read(source).map_err(|fault| fault.into_error(&sources, String::new()))?;

    let mut warnings = Vec::new();
    for (path, fault) in std::mem::take(&mut tree.warnings) {
        warnings.push(Warning::new(Lint::AmbiguousYaml, fault.into_error(&sources, path)));
    }
    Ok(Imported { text: render::render(text, &tree), warnings })
}

fn finish(unformatted: Imported, options: &Options, limits: &Limits) -> Result<Imported> {
    let Imported { text, mut warnings } = unformatted;
    let draft = Draft::of_file(Path::new("<result>"), text.as_bytes()).formatted(limits)?;
    // This bounds what YAML's aliases stand for.
    options.read::<Value>("", Root::Bytes(draft.text().as_bytes(), draft.name()))?;
    let allowed = allow_all_warnings(options, draft)?;
    warnings.extend(allowed.remaining);
    Ok(Imported { text: allowed.draft.into_text(), warnings })
}
