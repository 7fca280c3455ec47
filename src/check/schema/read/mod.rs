//! From a schema's files to a [`Schema`].
//!
//! The `referencing` crate says what each `$id` and `$ref` means. It is never allowed to fetch
//! anything: where a reference leads out of the known documents, `files` looks on the disk, and the
//! graph is built again with what that finds.

mod cache;
mod files;
mod graph;
mod keywords;
mod skeleton;

use std::collections::HashSet;
use std::path::Path;

pub(crate) use cache::SchemaCache;
use files::Document;

use super::Schema;
use crate::error::{ErrorKind, Fault, code};
use crate::{Error, Options, Result, stack};

const MOST_DOCUMENTS: usize = 512;

fn unusable(path: &Path, problem: &str) -> Error {
    let message = format!("cannot use the schema {}: {problem}", code(&path.to_string_lossy()));
    Fault::new(ErrorKind::Data, message).into_bare_error()
}

fn read_root(options: &Options, path: &Path) -> Result<Vec<u8>> {
    if path.to_string_lossy().contains("://") {
        let problem = "only local files are read, so save a copy beside the configuration";
        return Err(unusable(path, problem));
    }
    files::read(options, path).map_err(|error| files::cannot_read(path, &error))
}

impl Schema {
    /// With the local files that it refers to.
    pub(crate) fn read(options: &Options, path: &Path) -> Result<Self> {
        let mut documents = vec![Document::root(path, &read_root(options, path)?)?];
        let mut sought = HashSet::new();
        loop {
            let built = stack::with_room(|| graph::build(&documents));
            let (schema, missing) = built.map_err(|error| unusable(path, &error.to_string()))?;
            let known = documents.len();
            for wanted in missing {
                if sought.insert(wanted.uri.clone()) {
                    let found = files::find(options, &wanted.uri, &documents[wanted.referrer])?;
                    documents.extend(found);
                }
            }
            if documents.len() == known {
                return Ok(schema);
            }
            if documents.len() > MOST_DOCUMENTS {
                let problem = format!("it refers to more than {MOST_DOCUMENTS} files");
                return Err(unusable(path, &problem));
            }
        }
    }
}
