//! Goes through the files of the workspace, for as long as it may.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};
use std::time::Instant;

use super::Names;
use super::gap::SearchGap;
use super::load::LoadSearch;
use crate::check::{Buffers, Hidden, gcl_files_and_folders_in};
use crate::ide::Workspace;

impl Workspace {
    /// Adds a search for each file but `file` that may have or load the name.
    pub(super) fn search_other_files(
        &self,
        file: &Path,
        names: Names<'_>,
        deadline: Instant,
        searches: &mut Vec<LoadSearch>,
    ) -> Option<SearchGap> {
        let mut gap = None;
        let mut seen = HashSet::from([Buffers::identity(file)]);
        let mut pending = self.folders.clone();
        pending.extend(self.folder_outside_workspace(file));
        pending.extend(self.buffers.paths().map(PathBuf::from));
        let mut followed = 0;
        loop {
            // A library outside the workspace may have other users beside it.
            for site in searches[followed..].iter().flat_map(|search| &search.sites) {
                if site.declaration.as_ref() == Some(&site.at) {
                    pending.extend(self.folder_outside_workspace(&site.at.file));
                }
            }
            followed = searches.len();
            let Some(path) = pending.pop() else { return gap };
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
                match gcl_files_and_folders_in(&path, Hidden::Search) {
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
            if ["include", "#:overlay", names.old].iter().any(|word| text.contains(word)) {
                match self.load(&path) {
                    Some(mut loaded) => searches.push(loaded.search(&path, names)),
                    None => gap = Some(SearchGap::Unreadable(path)),
                }
            }
        }
    }

    /// An application may load several overlays on one file together, and their keys then meet.
    /// So each such family that has one of the names gets a search of its own.
    pub(super) fn search_sibling_overlays(&self, names: Names<'_>, searches: &mut Vec<LoadSearch>) {
        let mut families: BTreeMap<PathBuf, Vec<PathBuf>> = BTreeMap::new();
        for search in searches.iter() {
            let Some(base) = &search.base else { continue };
            let text = self.text(&search.stack.root).unwrap_or_default();
            if text.contains(names.old) || names.new.is_some_and(|new| text.contains(new)) {
                families.entry(base.clone()).or_default().push(search.stack.root.clone());
            }
        }
        for family in families.into_values() {
            if let [root, siblings @ ..] = &family[..]
                && !siblings.is_empty()
                && let Some(mut loaded) = self.load_with(root, siblings)
            {
                let mut search = loaded.search(root, names);
                search.stack.siblings = siblings.to_vec();
                searches.push(search);
            }
        }
    }

    /// The folder of `file`, unless the workspace has it, or it is `/`.
    fn folder_outside_workspace(&self, file: &Path) -> Option<PathBuf> {
        let file = Buffers::identity(file);
        let is_inside = self.folders.iter().any(|it| file.starts_with(Buffers::identity(it)));
        let own = file.parent().filter(|own| !is_inside && own.parent().is_some())?;
        Some(own.into())
    }
}
