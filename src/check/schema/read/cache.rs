//! Keeps the last schema, since the editor asks for it after each keystroke.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::{Extent, read_root};
use crate::check::schema::Schema;
use crate::{Options, Result};

/// Its clones share one entry.
#[derive(Clone, Default)]
pub(crate) struct SchemaCache(Rc<RefCell<Option<Entry>>>);

struct Entry {
    path: PathBuf,
    bytes: Vec<u8>,
    schema: Rc<Schema>,
}

impl SchemaCache {
    /// As [`Schema::read`]. The file is read each time, so a change to it is never missed.
    pub(crate) fn read(&self, options: &Options, path: &Path) -> Result<Rc<Schema>> {
        let bytes = read_root(options, path)?;
        if let Some(entry) = &*self.0.borrow()
            && entry.path == path
            && entry.bytes == bytes
        {
            return Ok(entry.schema.clone());
        }
        let (schema, extent) = Schema::of_root(options, path, &bytes)?;
        let schema = Rc::new(schema);
        // Another file may change, come or go without a trace in this one.
        if extent == Extent::OneFile {
            self.0.replace(Some(Entry { path: path.into(), bytes, schema: schema.clone() }));
        }
        Ok(schema)
    }
}
