//! Finds the GCL files in a folder.

use std::path::{Path, PathBuf};
use std::{fs, io};

/// A file, or a folder that cannot be read.
type FileOrFailure = Result<PathBuf, (PathBuf, io::Error)>;

const VERSION_CONTROL: [&str; 4] = [".git", ".hg", ".jj", ".svn"];

/// What to do with the files and folders whose names start with a dot.
#[derive(Clone, Copy)]
pub(crate) enum Hidden {
    Skip,
    /// `.config` and `.deploy` hold configuration. The folders of version control do not.
    Search,
}

/// The GCL files at any depth under `path`, or `path` itself if it is no folder. Hidden files and
/// folders are passed over, and so are links to folders, which may form a circle.
pub(crate) fn gcl_files(path: &Path) -> impl Iterator<Item = FileOrFailure> + use<> {
    let mut pending = vec![path.to_owned()];
    std::iter::from_fn(move || {
        loop {
            let path = pending.pop()?;
            if !path.is_dir() {
                return Some(Ok(path));
            }
            match gcl_files_and_folders_in(&path, Hidden::Skip) {
                Ok(inside) => pending.extend(inside.into_iter().rev()),
                Err(error) => return Some(Err((path, error))),
            }
        }
    })
}

/// By name, and without links to folders.
pub(crate) fn gcl_files_and_folders_in(folder: &Path, hidden: Hidden) -> io::Result<Vec<PathBuf>> {
    let mut wanted = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name();
        let is_skipped = match hidden {
            Hidden::Skip => name.as_encoded_bytes().starts_with(b"."),
            Hidden::Search => VERSION_CONTROL.iter().any(|it| name == *it),
        };
        if is_skipped {
            continue;
        }
        let path = entry.path();
        let is_gcl =
            path.extension().is_some_and(|it| it.eq_ignore_ascii_case("gcl")) && path.is_file();
        // Build tools such as cargo put this file into their output folders.
        let is_source_folder = entry.file_type()?.is_dir() && !path.join("CACHEDIR.TAG").exists();
        if is_gcl || is_source_folder {
            wanted.push(path);
        }
    }
    wanted.sort();
    Ok(wanted)
}
