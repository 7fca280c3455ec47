//! Finds the GCL files in a folder.

use std::path::{Path, PathBuf};
use std::{fs, io};

/// A file, or a folder that cannot be read.
type Found = Result<PathBuf, (PathBuf, io::Error)>;

/// `path` itself, if it is no folder. It passes over what is hidden, and over links to folders,
/// which may form a circle.
pub(crate) fn gcl_files(path: &Path) -> impl Iterator<Item = Found> + use<> {
    let mut pending = vec![path.to_owned()];
    std::iter::from_fn(move || {
        loop {
            let path = pending.pop()?;
            if !path.is_dir() {
                return Some(Ok(path));
            }
            match wanted_in(&path) {
                Ok(inside) => pending.extend(inside.into_iter().rev()),
                Err(error) => return Some(Err((path, error))),
            }
        }
    })
}

fn wanted_in(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut wanted = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let (path, is_hidden) =
            (entry.path(), entry.file_name().as_encoded_bytes().starts_with(b"."));
        let is_gcl =
            path.extension().is_some_and(|it| it.eq_ignore_ascii_case("gcl")) && path.is_file();
        // Build tools mark their output so.
        let is_sources = entry.file_type()?.is_dir() && !path.join("CACHEDIR.TAG").exists();
        wanted.extend(Some(path).filter(|_| !is_hidden && (is_gcl || is_sources)));
    }
    wanted.sort();
    Ok(wanted)
}
