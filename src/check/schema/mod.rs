//! JSON Schema, as an application writes it for its own type.
//!
//! A validator for finished JSON could not say where a value was written, and would need every
//! key evaluated. So this one walks the load itself, as a struct would.

mod branches;
mod containers;
mod outline;
mod scalars;
mod starter;
mod walk;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use regex_lite::Regex;

pub(crate) use outline::Outline;
pub(crate) use starter::starter;

use crate::error::{ErrorKind, Fault, code};
use crate::eval::Root;
use crate::source::{normalize, percent_decoded};
use crate::{Error, Options, Result, Value};

/// Keywords whose values are data, in which a `$ref` means nothing.
const DATA: [&str; 4] = ["const", "enum", "default", "examples"];
const MOST_FILES: usize = 256;

pub(crate) struct Schema {
    /// The first is the root.
    documents: Vec<Document>,
    patterns: HashMap<String, Regex>,
}

struct Document {
    path: PathBuf,
    value: Value,
}

/// A schema inside one of the documents.
#[derive(Clone, Copy)]
pub(crate) struct Node<'a> {
    schema: &'a Schema,
    document: usize,
    value: &'a Value,
}

fn wrong(path: &Path, problem: String) -> Error {
    let message = format!("cannot use the schema {}: {problem}", code(&path.to_string_lossy()));
    Fault::new(ErrorKind::Data, message).into_bare_error()
}

/// Calls `found` for each keyword in `value`.
fn keywords<'a>(value: &'a Value, found: &mut dyn FnMut(&'a str, &'a Value, &'a Value)) {
    crate::stack::descend(|| match value {
        Value::List(elements) => elements.iter().for_each(|it| keywords(it, found)),
        Value::Tuple(map) => {
            for (keyword, inner) in
                map.iter().filter(|(keyword, _)| !DATA.contains(&keyword.as_str()))
            {
                found(keyword, inner, value);
                match (keyword.as_str(), inner) {
                    (
                        "properties" | "patternProperties" | "$defs" | "definitions",
                        Value::Tuple(by_name),
                    ) => {
                        by_name.values().for_each(|it| keywords(it, found));
                    }
                    _ => keywords(inner, found),
                }
            }
        }
        _ => {}
    });
}

impl Schema {
    /// With the local files that it refers to.
    pub(crate) fn read(options: &Options, path: &Path) -> Result<Self> {
        let mut schema = Self { documents: Vec::new(), patterns: HashMap::new() };
        let mut pending = vec![path.to_owned()];
        while let Some(path) = pending.pop() {
            if schema.documents.iter().any(|it| it.path == normalize(&path)) {
                continue;
            }
            if path.to_string_lossy().contains("://") || schema.documents.len() >= MOST_FILES {
                return Err(wrong(
                    &path,
                    "only local files are read, so save a copy beside the configuration".into(),
                ));
            }
            let files = options.files();
            let bytes =
                files.find(&path).and_then(|found| files.read(&found, options.source_limit()));
            let action = format!("read the schema {}", code(&path.to_string_lossy()));
            let bytes = bytes.map_err(|error| Fault::io(&action, &error).into_bare_error())?;
            let value: Value = Options::new().read("", Root::Json(&bytes, &path))?;
            if !matches!(value, Value::Tuple(_) | Value::Bool(_)) {
                return Err(wrong(&path, "it is not a JSON object".into()));
            }
            schema.documents.push(Document { path: normalize(&path), value });
            pending.extend(schema.prepare_last()?);
        }
        schema.refuse_dangling_references().map(|()| schema)
    }

    /// Compiles its patterns, and returns the files that it refers to.
    fn prepare_last(&mut self) -> Result<Vec<PathBuf>> {
        let Some(document) = self.documents.last() else { return Ok(Vec::new()) };
        let (mut files, mut patterns) = (Vec::new(), Vec::new());
        keywords(&document.value, &mut |keyword, value, _| match (keyword, value) {
            ("$ref", Value::String(reference)) => files.extend(document.file_of(reference)),
            ("pattern", Value::String(pattern)) => patterns.push(pattern),
            ("patternProperties", Value::Tuple(by_pattern)) => patterns.extend(by_pattern.keys()),
            _ => {}
        });
        for pattern in patterns {
            let unusable = |error| {
                wrong(
                    &document.path,
                    format!("the pattern {} is not supported: {error}", code(pattern)),
                )
            };
            if !self.patterns.contains_key(pattern) {
                self.patterns.insert(pattern.clone(), Regex::new(pattern).map_err(unusable)?);
            }
        }
        Ok(files)
    }

    fn refuse_dangling_references(&self) -> Result<()> {
        for (document, Document { path, value }) in self.documents.iter().enumerate() {
            let mut dangling = None;
            keywords(value, &mut |keyword, reference, value| {
                let is_dangling =
                    keyword == "$ref" && Node { schema: self, document, value }.target().is_none();
                dangling = dangling.or(reference.as_str().filter(|_| is_dangling));
            });
            if let Some(reference) = dangling {
                return Err(wrong(path, format!("{} leads nowhere", code(reference))));
            }
        }
        Ok(())
    }

    fn root(&self) -> Node<'_> {
        Node { schema: self, document: 0, value: &self.documents[0].value }
    }

    fn matches(&self, pattern: &str, text: &str) -> bool {
        self.patterns.get(pattern).is_some_and(|it| it.is_match(text))
    }
}

impl Document {
    /// `None` for a reference within this document.
    fn file_of(&self, reference: &str) -> Option<PathBuf> {
        let file = reference.split('#').next().filter(|it| !it.is_empty())?;
        let own = self.value["$id"].as_str().unwrap_or_default().trim_end_matches('#');
        match file.contains("://") {
            _ if file == own => None,
            true => Some(file.into()),
            false => Some(normalize(&self.path.parent()?.join(percent_decoded(file)))),
        }
    }
}

impl<'a> Node<'a> {
    fn with(self, value: &'a Value) -> Self {
        Self { value, ..self }
    }

    fn get(self, keyword: &str) -> Option<Self> {
        self.value.as_tuple()?.get(keyword).map(|it| self.with(it))
    }

    fn list(self, keyword: &str) -> impl Iterator<Item = Self> + use<'a> {
        let values = self.get(keyword).and_then(|it| it.value.as_list());
        values.into_iter().flatten().map(move |it| self.with(it))
    }

    fn entries(self, keyword: &str) -> impl Iterator<Item = (&'a str, Self)> + use<'a> {
        let map = self.get(keyword).and_then(|it| it.value.as_tuple());
        map.into_iter().flatten().map(move |(name, it)| (name.as_str(), self.with(it)))
    }

    fn text(self, keyword: &str) -> Option<&'a str> {
        self.get(keyword)?.value.as_str()
    }

    fn count(self, keyword: &str) -> Option<usize> {
        self.get(keyword)?.value.as_i64()?.try_into().ok()
    }

    fn required(self) -> impl Iterator<Item = &'a str> {
        self.list("required").filter_map(|it| it.value.as_str())
    }

    fn types(self) -> impl Iterator<Item = &'a str> {
        self.text("type").into_iter().chain(self.list("type").filter_map(|it| it.value.as_str()))
    }

    fn constants(self) -> impl Iterator<Item = &'a Value> {
        self.get("const").into_iter().chain(self.list("enum")).map(|it| it.value)
    }

    fn is_false(self) -> bool {
        *self.value == Value::Bool(false)
    }

    /// What its `$ref` refers to.
    fn target(self) -> Option<Self> {
        let (reference, documents) = (self.text("$ref")?, &self.schema.documents);
        let document = match documents[self.document].file_of(reference) {
            Some(file) => documents.iter().position(|it| it.path == file)?,
            None => self.document,
        };
        let (root, fragment) = (
            &documents[document].value,
            percent_decoded(reference.split_once('#').map_or("", |it| it.1)),
        );
        let mut value = Some(root).filter(|_| fragment.is_empty() || fragment.starts_with('/'));
        if value.is_none() {
            keywords(root, &mut |keyword, name, holder| {
                let is_named =
                    name.as_str().is_some_and(|it| it.trim_start_matches('#') == fragment);
                value = value
                    .or(Some(holder).filter(|_| matches!(keyword, "$anchor" | "$id") && is_named));
            });
        }
        for step in fragment.split('/').skip(1) {
            value = match value? {
                Value::List(elements) => elements.get(step.parse::<usize>().ok()?),
                other => other.as_tuple()?.get(&step.replace("~1", "/").replace("~0", "~")),
            };
        }
        Some(Self { document, value: value?, ..self })
    }
}
