//! Keeps the last few schemas, since the editor asks for one after each keystroke.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::time::SystemTime;

use crate::check::schema::Schema;
use crate::source::{Journal, Snapshot};
use crate::{Options, Result};

const MOST_ENTRIES: usize = 8;

/// Its clones share their entries, of which the last was used most recently.
#[derive(Clone, Default)]
pub(crate) struct SchemaCache(Rc<RefCell<Vec<Entry>>>);

struct Entry {
    path: PathBuf,
    /// Each file that was read or tried for it.
    files: Snapshot,
    /// Of its folder, where a new file may have the `$id` that a reference asks for.
    folder_changed: Option<SystemTime>,
    schema: Rc<Schema>,
}

impl SchemaCache {
    /// As [`Schema::read`]. The files are read each time, so a change to one is never missed.
    pub(crate) fn read(&self, options: &Options, path: &Path) -> Result<Rc<Schema>> {
        let mut entries = self.0.borrow_mut();
        let known = entries.iter().position(|entry| entry.path == path);
        let entry = match known.map(|index| entries.remove(index)) {
            Some(entry) if entry.is_current(options) => entry,
            _ => Entry::read(options, path)?,
        };
        let schema = entry.schema.clone();
        if entries.len() == MOST_ENTRIES {
            entries.remove(0);
        }
        entries.push(entry);
        Ok(schema)
    }
}

impl Entry {
    fn read(options: &Options, path: &Path) -> Result<Self> {
        let folder_changed = folder_changed(path);
        let journal = Arc::new(Journal::default());
        let schema = Schema::read(&options.clone().with_journal(journal.clone()), path);
        let files = journal.take();
        // The caller may keep a journal too, which must learn of these files.
        files.reread(options.files(), options.source_limit());
        Ok(Self { path: path.into(), files, folder_changed, schema: Rc::new(schema?) })
    }

    fn is_current(&self, options: &Options) -> bool {
        let has_references = self.files.paths().nth(1).is_some();
        (!has_references || self.folder_changed == folder_changed(&self.path))
            && self.files.reread(options.files(), options.source_limit()).agrees_with(&self.files)
    }
}

fn folder_changed(file: &Path) -> Option<SystemTime> {
    file.with_file_name(".").metadata().ok()?.modified().ok()
}
