//! Finds the closed files that may depend on an open document. It goes one folder at a time, so that
//! the server can answer in between.

use std::collections::HashMap;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

use super::documents::Documents;
use super::uri;
use crate::check::{Buffers, Hidden, gcl_files_and_folders_in};

const MOST_FOLDERS: usize = 20_000;
/// Checking a longer file would keep the next keystroke waiting.
const LONGEST_FILE: u64 = 256 * 1024;

/// Between two surveys, the server rests this many times as long as one has taken.
const REST_FACTOR: u32 = 100;

#[derive(Default)]
pub(super) struct Survey {
    /// The last is read first.
    pending: Vec<PathBuf>,
    folders_left: usize,
    /// How long this survey has taken so far, and when its last step ended.
    time_spent: Duration,
    last_step: Option<Instant>,
    /// The time and the length that each file had when it was last looked at.
    stamps: HashMap<PathBuf, (Option<SystemTime>, u64)>,
}

impl Survey {
    /// Goes through the workspace's folders again, or else through those of the open documents.
    pub(super) fn restart(&mut self, documents: &Documents) {
        self.pending = documents.workspace.folders.clone();
        if self.pending.is_empty() {
            let saved = documents.open.values().filter(|document| uri::is_file(&document.uri));
            self.pending.extend(saved.filter_map(|it| it.path.parent()).map(Path::to_owned));
        }
        self.pending.sort();
        self.pending.dedup();
        self.folders_left = MOST_FOLDERS;
        self.time_spent = Duration::ZERO;
    }

    /// For the files that come or change without a word from the client.
    pub(super) fn restart_if_rested(&mut self, documents: &Documents) {
        let rest = self.time_spent * REST_FACTOR;
        if self.pending.is_empty() && self.last_step.is_some_and(|last| last.elapsed() > rest) {
            self.restart(documents);
        }
    }

    /// Has the next survey take `file` for a new one.
    pub(super) fn forget(&mut self, file: &Path) {
        self.stamps.remove(file);
    }

    /// Reads one more folder, and gives the [identities](Buffers::identity) of its files that are new
    /// or changed, and name other files. `None` once the survey is over.
    pub(super) fn step(&mut self, documents: &Documents) -> Option<Vec<PathBuf>> {
        let folder = self.pending.pop()?;
        if self.folders_left == 0 {
            log(&format!("closed files are sought in the first {MOST_FOLDERS} folders only"));
            self.pending.clear();
            return None;
        }
        self.folders_left -= 1;
        let start = Instant::now();
        let mut found = Vec::new();
        for path in gcl_files_and_folders_in(&folder, Hidden::Search).unwrap_or_default() {
            let Ok(metadata) = fs::metadata(&path) else { continue };
            if metadata.is_dir() {
                self.pending.push(path);
                continue;
            }
            let (file, stamp) =
                (Buffers::identity(&path), (metadata.modified().ok(), metadata.len()));
            if documents.open.contains_key(&file)
                || self.stamps.insert(file.clone(), stamp) == Some(stamp)
            {
                continue;
            }
            if metadata.len() > LONGEST_FILE {
                log(&format!("{} is too long to be checked while it is closed", path.display()));
            } else if documents.workspace.text(&file).is_some_and(|text| names_files(&text)) {
                found.push(file);
            }
        }
        self.time_spent += start.elapsed();
        self.last_step = Some(Instant::now());
        Some(found)
    }
}

fn names_files(text: &str) -> bool {
    text.contains("include") || text.contains("#:")
}

/// Editors show standard error as the server's log.
fn log(message: &str) {
    _ = writeln!(io::stderr(), "gcl lsp: {message}");
}
