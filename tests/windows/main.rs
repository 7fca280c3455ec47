//! File handling on Windows. `.ci/windows` runs these tests under Wine.

#![cfg(windows)]

mod confinement;
mod includes;
mod layers;
#[cfg(feature = "edit")]
mod saving;
#[path = "../it/support.rs"]
#[allow(dead_code, reason = "the other tests use the rest")]
mod support;
mod watching;

use std::fs::{File, OpenOptions};
use std::os::windows::fs::OpenOptionsExt;
use std::path::Path;

use gcl_serde::{Options, Result, Value};

/// What a program that has a file open lets others do with it.
#[derive(Clone, Copy)]
enum Sharing {
    Nothing = 0,
    Reading = 1,
    /// As with C's `fopen`.
    ReadingAndWriting = 3,
    /// As with Rust's `File::open`. It includes deleting and replacing.
    Everything = 7,
}

fn hold_open(path: &Path, sharing: Sharing) -> File {
    OpenOptions::new().read(true).share_mode(sharing as u32).open(path).unwrap()
}

/// The ways to write an absolute path that starts with a drive letter.
fn spellings(path: &Path) -> Vec<String> {
    let plain = path.to_str().unwrap();
    assert_eq!(&plain[1..3], r":\", "the temporary folder must be on a drive");
    vec![
        plain.to_owned(),
        plain.replace('\\', "/"),
        plain.replace('\\', r"\.\"),
        plain.to_ascii_uppercase(),
        plain.to_ascii_lowercase(),
        format!(r"\\?\{plain}"),
        format!(r"\\.\{plain}"),
    ]
}

/// `C:\x` as `\\localhost\C$\x`.
fn through_share(path: &Path) -> String {
    format!(r"\\localhost\{}", path.to_str().unwrap().replacen(':', "$", 1))
}

/// The file's data as GCL on one line.
fn load(options: &Options, path: impl AsRef<Path>) -> Result<String> {
    options.from_file::<Value>(path).map(|it| it.to_string())
}

/// Loads a new file in `folder` that includes `path`.
fn include(options: &Options, folder: &Path, path: &str) -> Result<String> {
    let includer = folder.join("includer.gcl");
    std::fs::write(&includer, format!("(include r'{path}')")).unwrap();
    load(options, includer)
}
