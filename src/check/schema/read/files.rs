//! Finds the file that a URI stands for. Nothing here touches the network.

use std::ffi::OsStr;
use std::io;
use std::path::{Path, PathBuf};

use referencing::{Draft, SPECIFICATIONS};

use super::skeleton::{escaped, skeleton};
use super::unusable;
use crate::error::{Fault, code};
use crate::eval::Root;
use crate::source::{normalize, percent_decoded};
use crate::{Options, Result, Value};

/// The folder of the root schema, as a URI. It is deep so that `..` has somewhere to lead.
const HOME: &str = "file:///-/-/-/-/-/-/-/-/-/-/-/-/-/-/-/-/";

pub(super) struct Document {
    /// By which it was asked for.
    pub(super) uri: String,
    /// `None` for the schema of a draft, which is built in.
    path: Option<PathBuf>,
    pub(super) value: Value,
    pub(super) draft: Draft,
    pub(super) skeleton: serde_json::Value,
}

impl Document {
    pub(super) fn root(path: &Path, bytes: &[u8]) -> Result<Self> {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let uri = format!("{HOME}{}", escaped(&name.replace('%', "%25").replace(['#', '?'], "_")));
        Ok(Self::new(uri, Some(path.into()), parse(bytes, path)?, Draft::default()))
    }

    /// `usual` is its draft, unless it names one.
    fn new(uri: String, path: Option<PathBuf>, value: Value, usual: Draft) -> Self {
        let draft = named_draft(&value).unwrap_or(usual);
        let skeleton = skeleton(&value, draft);
        Self { uri, path, value, draft, skeleton }
    }

    /// What references in it are relative to.
    fn base(&self) -> &str {
        // Up to draft 7, a `$ref` hides the `$id` beside it.
        let hides_id = self.draft <= Draft::Draft7 && self.value.get("$ref").is_some();
        own_id(&self.value).filter(|id| id.contains("://") && !hides_id).unwrap_or(&self.uri)
    }
}

/// The draft that the `$schema` of `value` names, if that is one from 4 to 2020-12.
pub(super) fn named_draft(value: &Value) -> Option<Draft> {
    let draft = Draft::from_schema_uri(value["$schema"].as_str()?);
    (Draft::Draft4..=Draft::Draft202012).contains(&draft).then_some(draft)
}

fn own_id(value: &Value) -> Option<&str> {
    Some(value["$id"].as_str().or(value["id"].as_str())?.trim_end_matches('#'))
}

pub(super) fn read(options: &Options, path: &Path) -> io::Result<Vec<u8>> {
    let files = options.files();
    files.read(&files.find(path)?, options.source_limit())
}

pub(super) fn cannot_read(path: &Path, error: &io::Error) -> crate::Error {
    let action = format!("read the schema {}", code(&path.to_string_lossy()));
    Fault::io(&action, error).into_bare_error()
}

fn parse(bytes: &[u8], path: &Path) -> Result<Value> {
    match Options::new().read("", Root::Json(bytes, path))? {
        value @ (Value::Tuple(_) | Value::Bool(_)) => Ok(value),
        _ => Err(unusable(path, "it is not a JSON object")),
    }
}

/// The document for `uri`, which `referrer` refers to: a file that has it as its `$id`, or else one
/// that has its name.
pub(super) fn find(options: &Options, uri: &str, referrer: &Document) -> Result<Option<Document>> {
    let document = |path, value| Some(Document::new(uri.into(), path, value, referrer.draft));
    if let Some(value) = built_in(uri) {
        return Ok(document(None, value));
    }
    let Some(own_path) = &referrer.path else { return Ok(None) };
    let folder = own_path.parent().unwrap_or(Path::new(""));

    let mut by_name = None;
    for path in paths_for(uri, referrer.base(), folder) {
        if let Ok(bytes) = read(options, &path) {
            by_name = Some((parse(&bytes, &path)?, path));
            break;
        }
    }
    let is_sure = |value| uri.starts_with("file:") || own_id(value) == Some(uri);
    if !by_name.as_ref().is_some_and(|(value, _)| is_sure(value))
        && let Some((value, path)) = with_id(options, uri, folder)
    {
        return Ok(document(Some(path), value));
    }
    Ok(match by_name {
        // `https://elsewhere/schema.json` is not the `schema.json` that refers to it.
        Some((value, path)) if is_sure(&value) || normalize(&path) != normalize(own_path) => {
            document(Some(path), value)
        }
        _ => None,
    })
}

/// The schema of a draft.
fn built_in(uri: &str) -> Option<Value> {
    if !uri.contains("json-schema.org/") {
        return None;
    }
    let resolver = SPECIFICATIONS.resolver(referencing::uri::from_str(uri).ok()?);
    crate::to_value(resolver.lookup(uri).ok()?.contents()).ok()
}

/// The files that `uri` may name, for a referrer in `folder` whose own URI is `base`.
fn paths_for(uri: &str, base: &str, folder: &Path) -> Vec<PathBuf> {
    let wanted: Vec<&str> = uri.split('/').collect();
    let mut own: Vec<&str> = base.split('/').collect();
    own.pop();
    let shared = own.iter().zip(&wanted).take_while(|(a, b)| a == b).count();
    let mut names = Vec::new();
    // The first three parts are the scheme, an empty one, and the host.
    if shared >= 3 {
        let down = percent_decoded(&wanted[shared..].join("/"));
        names.push(format!("{}{down}", "../".repeat(own.len() - shared)));
    }
    if !uri.starts_with("file:") {
        names.extend(wanted.last().map(|name| percent_decoded(name)));
    }
    let mut paths = Vec::new();
    for name in names.into_iter().filter(|name| !name.is_empty()) {
        paths.extend([folder.join(&name), folder.join(format!("{name}.json"))]);
        paths.extend(name.strip_suffix(".json").map(|stem| folder.join(stem)));
    }
    paths
}

/// The JSON file in `folder` whose `$id` is `uri`.
fn with_id(options: &Options, uri: &str, folder: &Path) -> Option<(Value, PathBuf)> {
    let listed = folder.join(".").read_dir().ok()?;
    let mut paths: Vec<PathBuf> = listed.flatten().map(|it| folder.join(it.file_name())).collect();
    paths.retain(|path| path.extension() == Some(OsStr::new("json")));
    paths.sort();
    // A relative `$id` has been resolved against the folder.
    let id = uri.strip_prefix(HOME).unwrap_or(uri);
    for path in paths {
        // Searching is much faster than parsing.
        if let Ok(bytes) = read(options, &path)
            && str::from_utf8(&bytes).is_ok_and(|text| may_have_id(text, id))
            && let Ok(value) = parse(&bytes, &path)
            && own_id(&value) == Some(id)
        {
            return Some((value, path));
        }
    }
    None
}

/// Whether `id` stands in the JSON `text` after a key that ends in `id`.
fn may_have_id(text: &str, id: &str) -> bool {
    text.match_indices(id).any(|(offset, _)| {
        let before = text[..offset].trim_end_matches(|it: char| "\":".contains(it) || it <= ' ');
        before.ends_with("id")
    })
}
