//! Replaces a file whole, or not at all.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::Result;
use crate::error::{Fault, code};
use crate::source::read_limited;

/// How many names are tried for the temporary file.
const MOST_NAMES: usize = 100;

/// Gives the file at `path`, which must still hold `old`, the content `new`.
pub(crate) fn save(path: &Path, old: &[u8], new: &[u8]) -> Result<()> {
    replace(path, old, new).map_err(|error| {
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
    // A rename would succeed on a file that may not be written.
    let original = OpenOptions::new().write(true).open(&target)?;
    let (temporary, file) = create_beside(&target)?;
    let result = fill(file, new, &metadata).and_then(|()| require_content(&target, old));
    let result = result.and_then(|()| match has_other_names(&metadata) {
        true => overwrite(&original, old, new).and_then(|()| fs::remove_file(&temporary)),
        false => fs::rename(&temporary, &target),
    });
    result.inspect_err(|_| _ = fs::remove_file(&temporary))
}

fn require_content(path: &Path, expected: &[u8]) -> io::Result<()> {
    match read_limited(File::open(path)?, expected.len())? == expected {
        true => Ok(()),
        false => Err(io::Error::other("it has changed since it was read")),
    }
}

fn create_beside(target: &Path) -> io::Result<(PathBuf, File)> {
    let mut options = OpenOptions::new();
    options.write(true).create_new(true);
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    for attempt in 0..MOST_NAMES {
        let path = target.with_file_name(format!(".gcl-{attempt}.tmp"));
        match options.open(&path) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            result => return result.map(|file| (path, file)),
        }
    }
    Err(io::Error::other("its folder is full of files named `.gcl-*.tmp`"))
}

fn fill(mut file: File, bytes: &[u8], like: &Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may give a file away, but others may still keep its group.
        _ = fchown(&file, Some(like.uid()), Some(like.gid()))
            .or_else(|_| fchown(&file, None, Some(like.gid())));
    }
    file.write_all(bytes)?;
    file.set_permissions(like.permissions())?;
    file.sync_all()
}

#[cfg(unix)]
fn has_other_names(metadata: &Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(metadata) > 1
}

#[cfg(not(unix))]
fn has_other_names(_: &Metadata) -> bool {
    false
}

/// A rename would part a file from its hard links. The temporary copy outlives a crash here.
fn overwrite(mut file: &File, old: &[u8], new: &[u8]) -> io::Result<()> {
    let mut write = |bytes: &[u8]| {
        io::Seek::rewind(&mut file)?;
        file.write_all(bytes)?;
        file.set_len(bytes.len() as u64)?;
        file.sync_all()
    };
    write(new).inspect_err(|_| _ = write(old))
}
