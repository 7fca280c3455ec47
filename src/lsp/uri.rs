//! Between URIs and paths.

use std::fmt::Write as _;
use std::path::{Path, PathBuf};

use gen_lsp_types::Uri;

use crate::source::{normalize, percent_decoded};

/// The folder of the documents that are no files.
pub(super) const NOWHERE: &str = "/unsaved";

pub(super) fn is_file(uri: &Uri) -> bool {
    !path_of(uri).starts_with(NOWHERE)
}

/// A document that is no file, such as an unsaved one, gets a path where no file is.
pub(super) fn path_of(uri: &Uri) -> PathBuf {
    let text: &str = uri.as_ref();
    let after_scheme = match text.split_once(':') {
        Some((scheme, rest)) if scheme.eq_ignore_ascii_case("file") => rest,
        _ => return Path::new(NOWHERE).join(encoded(text).replace('/', "%2F") + ".gcl"),
    };
    // Any other host stays in the path, as `//host/share`.
    let local = after_scheme.strip_prefix("//localhost/").or(after_scheme.strip_prefix("///"));
    let mut path = match local {
        Some(rest) => format!("/{}", percent_decoded(rest)),
        None => percent_decoded(after_scheme),
    };
    if let [b'/', drive, b':', ..] = *path.as_bytes()
        && drive.is_ascii_alphabetic()
    {
        // Editors disagree about the case of a drive letter.
        path[..2].make_ascii_lowercase();
        if cfg!(windows) {
            path.remove(0);
        }
    }
    normalize(Path::new(&path))
}

pub(super) fn of_path(path: &Path) -> Uri {
    let mut text = normalize(path).to_string_lossy().into_owned();
    if cfg!(windows) {
        text = text.trim_start_matches(r"\\?\").replace('\\', "/");
    }
    let start = match text.as_bytes() {
        [b'/', b'/', ..] => "file:",
        [b'/', ..] => "file://",
        _ => "file:///",
    };
    format!("{start}{}", encoded(&text)).into()
}

/// The folders around a file, from the nearest, each spelt as in `uri`.
pub(super) fn folders_of(uri: &Uri) -> Vec<Uri> {
    let text: &str = uri.as_ref();
    let Some(path) = text.strip_prefix("file:///") else { return Vec::new() };
    path.rmatch_indices('/').map(|(end, _)| format!("file:///{}", &path[..end]).into()).collect()
}

/// The URI of `rest` in `folder`, which keeps its spelling.
pub(super) fn joined(folder: &Uri, rest: &Path) -> Uri {
    let folder: &str = folder.as_ref();
    let mut text = folder.strip_suffix('/').unwrap_or(folder).to_owned();
    for name in rest {
        text.push('/');
        text.push_str(&encoded(&name.to_string_lossy()));
    }
    text.into()
}

fn encoded(text: &str) -> String {
    let mut encoded = String::new();
    for byte in text.bytes() {
        if byte.is_ascii_alphanumeric() || b"/-._~:".contains(&byte) {
            encoded.push(byte.into());
        } else {
            _ = write!(encoded, "%{byte:02X}");
        }
    }
    encoded
}

#[test]
fn spellings_of_one_file_agree() {
    let path = |uri: &str| path_of(&uri.into());
    assert_eq!(path("file:///c%3A/a%20b/%C3%A9.gcl"), path("file://localhost/C:/a b/é.gcl"));
    assert_eq!(
        of_path(&path("file:///C%3A/a%20b/é%23.gcl")),
        "file:///c:/a%20b/%C3%A9%23.gcl".into()
    );
    assert_ne!(path("untitled:a/b"), path("untitled:a/c"));
}
