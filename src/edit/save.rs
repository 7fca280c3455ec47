//! Replaces a file whole, or not at all.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use super::access::copy_access;
use crate::Result;
use crate::error::{Fault, code};
use crate::source::read_limited;

/// How many names are tried for the temporary file.
const MAX_TEMPORARY_NAMES: usize = 100;
/// As many as Linux follows.
const MAX_SYMBOLIC_LINKS: usize = 40;

/// Gives the file at `path` the content `new`. It must still hold `old`, or still be missing if
/// that is `None`.
pub(crate) fn save(path: &Path, old: Option<&[u8]>, new: &[u8]) -> Result<()> {
    let result = match old {
        Some(old) => replace(path, old, new),
        None => create(path, new),
    };
    result.map_err(|error| {
        Fault::io(&format!("save {}", code(&path.to_string_lossy())), &error).into_bare_error()
    })
}

fn replace(path: &Path, old: &[u8], new: &[u8]) -> io::Result<()> {
    // A symbolic link stays, and its target changes.
    let target = path.canonicalize()?;
    let metadata = target.metadata()?;
    if !metadata.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    if old == new {
        return require_content(&target, old);
    }
    // A rename would succeed even on a read-only file, so ask first. No handle stays open, since
    // Windows may refuse to rename over a file that is open.
    drop(open_for_writing(&target)?);

    let (mut temporary, mut file) = Temporary::beside(&target)?;
    file.write_all(new)?;
    // A rename would also part the file from its other hard links.
    let can_rename = !has_hard_links(&metadata) && copy_access(&target, &metadata, &file).is_ok();
    file.sync_all()?;
    drop(file);

    require_content(&target, old)?;
    if can_rename {
        match temporary.rename_to(&target) {
            Err(error) if is_held_open(&error) => {}
            result => return result,
        }
    }
    // The temporary file has all of the new text, should the machine stop during this.
    let mut file = open_for_writing(&target)?;
    let result = overwrite(&mut file, new);
    if result.is_err() {
        _ = overwrite(&mut file, old);
    }
    result
}

/// The file is for its owner alone, since the first setting to be saved may be a password.
fn create(path: &Path, new: &[u8]) -> io::Result<()> {
    let target = end_of_links(path)?;
    if let Some(folder) = target.parent() {
        fs::create_dir_all(folder)?;
    }
    let (mut temporary, mut file) = Temporary::beside(&target)?;
    file.write_all(new)?;
    file.sync_all()?;
    drop(file);

    // Unlike a rename, a link never replaces a file. But not every file system has links.
    if fs::hard_link(&temporary.path, &target).is_ok() {
        return Ok(());
    }
    if target.try_exists()? {
        return Err(io::Error::other("it has been created since it was found missing"));
    }
    temporary.rename_to(&target)
}

/// Where `path` leads, if it is a symbolic link to a missing file.
fn end_of_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MAX_SYMBOLIC_LINKS {
        if !path.is_symlink() {
            return Ok(path);
        }
        let target = path.read_link()?;
        path.pop();
        path.push(target);
    }
    Err(io::Error::other("it leads through too many symbolic links"))
}

/// On Windows, most programs that have a file open let others write to it, but not replace it.
fn is_held_open(failed_rename: &io::Error) -> bool {
    const ACCESS_DENIED: i32 = 5;
    const SHARING_VIOLATION: i32 = 32;
    cfg!(windows) && matches!(failed_rename.raw_os_error(), Some(ACCESS_DENIED | SHARING_VIOLATION))
}

fn open_for_writing(path: &Path) -> io::Result<File> {
    OpenOptions::new().write(true).open(path)
}

fn require_content(path: &Path, expected: &[u8]) -> io::Result<()> {
    if read_limited(&mut File::open(path)?, expected.len())? != expected {
        return Err(io::Error::other("it has changed since it was read"));
    }
    Ok(())
}

fn overwrite(file: &mut File, bytes: &[u8]) -> io::Result<()> {
    file.rewind()?;
    file.write_all(bytes)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_all()
}

#[cfg(unix)]
fn has_hard_links(metadata: &Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(metadata) > 1
}

#[cfg(not(unix))]
fn has_hard_links(_: &Metadata) -> bool {
    false
}

/// A file that is deleted when this is dropped, unless it has been renamed.
struct Temporary {
    path: PathBuf,
    is_renamed: bool,
}

impl Temporary {
    /// On Unix, only its owner can read it.
    fn beside(target: &Path) -> io::Result<(Self, File)> {
        let mut options = OpenOptions::new();
        options.write(true).create_new(true);
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        for number in 0..MAX_TEMPORARY_NAMES {
            let path = target.with_file_name(format!(".gcl-{number}.tmp"));
            match options.open(&path) {
                Ok(file) => return Ok((Self { path, is_renamed: false }, file)),
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
                Err(error) => return Err(error),
            }
        }
        Err(io::Error::other("its folder is full of files named `.gcl-*.tmp`"))
    }

    fn rename_to(&mut self, target: &Path) -> io::Result<()> {
        fs::rename(&self.path, target)?;
        self.is_renamed = true;
        Ok(())
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        if !self.is_renamed {
            _ = fs::remove_file(&self.path);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_missing_file_is_created_with_its_folders_but_replaces_nothing() {
        let root = tempfile::tempdir().unwrap();
        let path = root.path().join("app/conf.d/user.gcl");
        save(&path, None, b"a = 1").unwrap();
        let error = save(&path, None, b"a = 2").unwrap_err();
        assert!(error.to_string().contains("has been created"), "{error}");
        assert_eq!(fs::read(&path).unwrap(), b"a = 1");
        assert_eq!(fs::read_dir(path.parent().unwrap()).unwrap().count(), 1);

        #[cfg(unix)]
        assert_eq!(std::os::unix::fs::MetadataExt::mode(&path.metadata().unwrap()) & 0o077, 0);
    }

    #[test]
    #[cfg(unix)]
    fn a_link_to_a_missing_file_stays_a_link() {
        let root = tempfile::tempdir().unwrap();
        let [link, circle] = ["link.gcl", "circle.gcl"].map(|it| root.path().join(it));
        std::os::unix::fs::symlink("dotfiles/app.gcl", &link).unwrap();
        save(&link, None, b"a = 1").unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read(root.path().join("dotfiles/app.gcl")).unwrap(), b"a = 1");

        std::os::unix::fs::symlink("circle.gcl", &circle).unwrap();
        assert!(save(&circle, None, b"").is_err());
    }
}
