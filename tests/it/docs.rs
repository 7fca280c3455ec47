//! The GCL in the README and in `docs` does what they say. Their Rust runs as doctests.
//!
//! A `gcl` block loads, to the value in a `json` block right after it. A `text` block after either
//! holds its report if it fails, or else the first line of each warning. Without one it has neither.
//! A block that starts with `# name.gcl` is a file for the others, and one that starts with
//! `#:overlay name.gcl` lies on such a file.
//! In a table headed `| Example | Value |`, each example has that value.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::mpsc;

use gcl_serde::{MemoryLoader, Options, Value};

use crate::support::eval;

pub(crate) fn pages() -> Vec<(PathBuf, String)> {
    let entries = fs::read_dir("docs").unwrap().map(|it| it.unwrap().path());
    let paths = entries.filter(|path| path.is_file()).chain(["README.md".into()]);
    paths.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

/// Takes a block in `language` from the start of `text`, if there is one.
fn take_block<'a>(text: &mut &'a str, language: &str) -> Option<&'a str> {
    let (block, rest) = text.strip_prefix(&format!("\n```{language}\n"))?.split_once("\n```")?;
    *text = rest;
    Some(block)
}

/// The value of a block, and the first line of each warning.
fn load(source: &str, files: &MemoryLoader) -> (gcl_serde::Result<Value>, Vec<String>) {
    let (sender, reports) = mpsc::channel();
    let options = Options::new().on_warning(move |it| _ = sender.send(it.report().to_string()));
    let result = match source.lines().next().unwrap().strip_prefix("#:overlay ") {
        Some(below) => {
            let files = files.clone().file("overlay.gcl", source.to_owned());
            options.loader(files).overlay("overlay.gcl").from_file(below)
        }
        None => options.loader(files.clone()).from_str(source),
    };
    (result, reports.try_iter().map(|it| it.lines().next().unwrap().to_owned()).collect())
}

#[test]
fn blocks() {
    let mut count = 0;
    for (path, page) in pages() {
        let mut files = MemoryLoader::new();
        for block in page.split("\n```gcl\n").skip(1) {
            let (source, mut after) = block.split_once("\n```").unwrap();
            let first_line = source.lines().next().unwrap();
            if let Some(name) = first_line.strip_prefix("# ").filter(|it| it.ends_with(".gcl")) {
                // A doctest reads this one from the disk.
                if name.starts_with("examples/") {
                    assert_eq!(fs::read_to_string(name).unwrap().trim_end(), source);
                }
                files = files.file(name, source.to_owned());
                continue;
            }
            let json = take_block(&mut after, "json");
            let text = take_block(&mut after, "text");
            match load(source, &files) {
                (Err(error), _) => {
                    let report = error.report().to_string();
                    assert_eq!((None, Some(&report[..])), (json, text), "{path:?}");
                }
                (Ok(value), warnings) => {
                    assert_eq!(warnings.join("\n"), text.unwrap_or(""), "{path:?}: {source}");
                    if let Some(json) = json {
                        let expected: Value = serde_json::from_str(json).unwrap();
                        assert_eq!(value.to_string(), expected.to_string(), "{path:?}");
                    }
                }
            }
            count += 1;
        }
    }
    assert!(count >= 10);
}

#[test]
fn tables() {
    let mut count = 0;
    for (_, page) in pages() {
        for table in page.split("\n| Example | Value |").skip(1) {
            for row in table.lines().skip(2).take_while(|it| it.starts_with('|')) {
                let cells: Vec<&str> = row.split('`').collect();
                assert_eq!(eval(&format!("[{}]", cells[1])), format!("[{}]", cells[3]));
                count += 1;
            }
        }
    }
    assert!(count >= 50);
}

/// The label and the target of each line like `[label]: target`.
pub(crate) fn link_definitions(page: &str) -> Vec<(&str, &str)> {
    let labelled = page.lines().filter_map(|line| line.strip_prefix('[')?.split_once(']'));
    labelled.filter_map(|(label, rest)| Some((label, rest.strip_prefix(": ")?))).collect()
}

/// Whether a heading of the page at `path` has this anchor, as GitHub makes them.
fn has_anchor(path: &Path, anchor: &str) -> bool {
    let page = fs::read_to_string(path).unwrap();
    page.lines().filter(|line| line.starts_with('#')).any(|line| {
        let mut heading = line.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        heading.retain(|it| it.is_alphanumeric() || it == '-' || it == '_');
        heading == anchor
    })
}

#[test]
fn links_lead_somewhere() {
    for (path, page) in pages() {
        let inline = page.split("](").skip(1).filter_map(|it| Some(it.split_once(')')?.0));
        let defined = link_definitions(&page).into_iter().map(|(_, target)| target);
        for link in inline.chain(defined) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            // A URL is not ours to check, and `[5, 6](-1)` is GCL.
            if link.contains("://") || link.parse::<i32>().is_ok() {
                continue;
            }
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            assert!(target.exists(), "{path:?}: {link}");
            assert!(anchor.is_empty() || has_anchor(&target, anchor), "{path:?}: {link}");
        }
    }
}
