//! Gives a new file the owner, permissions, ACL and other extended attributes of an old one.

use std::fs::{File, Metadata};
use std::io;
use std::path::Path;

/// Fails unless the same people can then do the same things with `new` as with `old`.
#[cfg(unix)]
pub(super) fn copy_access(old: &Path, metadata: &Metadata, new: &File) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, fchown};

    let own = new.metadata()?;
    if (own.uid(), own.gid()) != (metadata.uid(), metadata.gid()) {
        fchown(new, Some(metadata.uid()), Some(metadata.gid()))?;
    }
    // This comes before the permissions. Where there is an ACL, their bits for the group are its
    // mask, and without the ACL they would open the file to the whole group.
    copy_attributes(old, new)?;
    new.set_permissions(metadata.permissions())
}

#[cfg(not(unix))]
pub(super) fn copy_access(_: &Path, metadata: &Metadata, new: &File) -> io::Result<()> {
    new.set_permissions(metadata.permissions())
}

/// On Linux, a file's ACL is one of its extended attributes.
#[cfg(unix)]
fn copy_attributes(old: &Path, new: &File) -> io::Result<()> {
    use xattr::FileExt;

    let (old_names, new_names) = match (xattr::list(old), new.list_xattr()) {
        // This file system has no attributes.
        (Err(_), Err(_)) => return Ok(()),
        (old_names, new_names) => (old_names?, new_names?),
    };
    // The new file may have some that the old one lacks, such as its folder's default ACL.
    for name in old_names.chain(new_names) {
        // The kernel computes these two from the content.
        if name == "security.ima" || name == "security.evm" {
            continue;
        }
        let value = xattr::get(old, &name)?;
        if value == new.get_xattr(&name)? {
            continue;
        }
        match value {
            Some(value) => new.set_xattr(&name, &value)?,
            None => new.remove_xattr(&name)?,
        }
    }
    Ok(())
}
