//! Goes through the files of the workspace, for as long as it may.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::time::Instant;
use std::{fs, io};

use super::gap::SearchGap;
use super::load::LoadSearch;
use crate::check::Buffers;
use crate::ide::Workspace;

/// Other hidden folders are searched: `.config` and `.deploy` hold configuration.
const VERSION_CONTROL: [&str; 4] = [".git", ".hg", ".jj", ".svn"];

impl Workspace {
    /// Adds a search for each file but `file` that may have or load `name`.
    pub(super) fn search_other_files(
        &self,
        file: &Path,
        name: &str,
        deadline: Instant,
        searches: &mut Vec<LoadSearch>,
    ) -> Option<SearchGap> {
        let mut gap = None;
        let mut seen = HashSet::from([Buffers::identity(file)]);
        let mut pending = self.folders_to_search(file);
        pending.extend(self.buffers.paths().map(PathBuf::from));
        while let Some(path) = pending.pop() {
            if self.cancel.is_cancelled() {
                return Some(SearchGap::Cancelled);
            }
            if Instant::now() > deadline {
                return Some(SearchGap::Time);
            }
            if !seen.insert(Buffers::identity(&path)) {
                continue;
            }
            if path.is_dir() {
                match files_and_folders_in(&path) {
                    Ok(inside) => pending.extend(inside.into_iter().rev()),
                    Err(_) => gap = Some(SearchGap::Unreadable(path)),
                }
                continue;
            }
            let Some(text) = self.text(&path) else {
                if path.exists() {
                    gap = Some(SearchGap::Unreadable(path));
                }
                continue;
            };
            if ["include", "#:overlay", name].iter().any(|word| text.contains(word)) {
                match self.load(&path) {
                    Some(mut loaded) => searches.push(loaded.search(&path, name)),
                    None => gap = Some(SearchGap::Unreadable(path)),
                }
            }
        }
        gap
    }

    /// The workspace's folders. For a file outside them also its own, unless that is `/`.
    fn folders_to_search(&self, file: &Path) -> Vec<PathBuf> {
        let mut folders = self.folders.clone();
        if !folders.iter().any(|folder| file.starts_with(folder))
            && let Some(own) = file.parent()
            && own.parent().is_some()
        {
            folders.push(own.into());
        }
        folders
    }
}

/// A link to a folder is passed over: it leads out of the workspace, or to what is searched anyway.
fn files_and_folders_in(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut wanted = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let path = entry.path();
        let is_wanted = if entry.file_type()?.is_dir() {
            // Build tools such as cargo put this file into their output folders.
            !VERSION_CONTROL.iter().any(|name| path.ends_with(name))
                && !path.join("CACHEDIR.TAG").exists()
        } else {
            path.extension().is_some_and(|it| it.eq_ignore_ascii_case("gcl")) && path.is_file()
        };
        if is_wanted {
            wanted.push(path);
        }
    }
    wanted.sort();
    Ok(wanted)
}
