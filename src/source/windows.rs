//! The paths by which Windows reaches what is not on one of its drives.

use std::ffi::OsStr;
use std::path::{Component, Path, Prefix};

/// Whether `path` names a device, such as `NUL` or `CON` in any folder, or a pipe.
pub(super) fn is_device(path: &Path) -> bool {
    if !cfg!(windows) {
        return false;
    }
    // This turns a reserved name into `\\.\NAME`, by the rules of this version of Windows.
    let Ok(absolute) = std::path::absolute(path) else { return false };
    match prefix(&absolute) {
        Some(Prefix::DeviceNS(name)) => {
            absolute.file_name().is_none() || name.eq_ignore_ascii_case("pipe")
        }
        _ => false,
    }
}

/// Whether `path` starts at a share or a device at which none of `known` starts. It goes by the
/// text alone: to resolve `\\server\share`, Windows logs in there with the user's credentials.
pub(super) fn starts_elsewhere(path: &Path, known: [&Path; 2]) -> bool {
    if !cfg!(windows) {
        return false;
    }
    let Some(start) = start_off_the_drives(path) else { return false };
    !known.into_iter().filter_map(start_off_the_drives).any(|it| it.eq_ignore_ascii_case(&start))
}

/// `\\server\share` for a path on that share, `None` for one that stays on a drive, and otherwise the
/// whole path, since `..` can lead from one device to any other.
fn start_off_the_drives(path: &Path) -> Option<String> {
    let has_parent_step = path.components().any(|it| it == Component::ParentDir);
    match prefix(path) {
        None if !has_unparsed_prefix(path) => None,
        Some(Prefix::Disk(_) | Prefix::VerbatimDisk(_)) => None,
        Some(Prefix::DeviceNS(name)) if is_drive(name) && !has_parent_step => None,
        Some(Prefix::UNC(server, share) | Prefix::VerbatimUNC(server, share)) if server != "?" => {
            Some(format!(r"\\{}\{}", server.display(), share.display()))
        }
        Some(Prefix::Verbatim(volume)) => Some(format!(r"\\?\{}", volume.display())),
        _ => Some(path.display().to_string()),
    }
}

/// Windows also takes `\\server\\share` and `\??\UNC\server`, in which Rust sees no prefix.
fn has_unparsed_prefix(path: &Path) -> bool {
    matches!(path.as_os_str().as_encoded_bytes(), [b'\\' | b'/', b'\\' | b'/' | b'?', ..])
}

fn is_drive(name: &OsStr) -> bool {
    matches!(name.as_encoded_bytes(), [letter, b':'] if letter.is_ascii_alphabetic())
}

fn prefix(path: &Path) -> Option<Prefix<'_>> {
    match path.components().next() {
        Some(Component::Prefix(prefix)) => Some(prefix.kind()),
        _ => None,
    }
}
