//! The GCL in the README and in `docs` does what they say.
//!
//! A `gcl` block loads, to the value in a `json` block right after it, or fails with the
//! report in a `text` block there. One that starts with `# name.gcl` is a file for the others.
//! In a table headed `| Example | Value |`, each example has that value.

use std::fs;
use std::path::PathBuf;

use gcl_serde::{MemoryLoader, Options, Value};

use crate::support::eval;

fn pages() -> Vec<(PathBuf, String)> {
    let paths =
        fs::read_dir("docs").unwrap().map(|it| it.unwrap().path()).chain(["README.md".into()]);
    paths.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

#[test]
fn blocks() {
    let mut count = 0;
    for (path, page) in pages() {
        let mut files = MemoryLoader::new();
        for block in page.split("\n```gcl\n").skip(1) {
            let (source, after) = block.split_once("\n```").unwrap();
            if let Some(name) =
                source.lines().next().unwrap().strip_prefix("# ").filter(|it| it.ends_with(".gcl"))
            {
                files = files.file(name, source.to_owned());
                continue;
            }
            let next = |language| {
                Some(after.strip_prefix(&format!("\n```{language}\n"))?.split_once("\n```")?.0)
            };
            let result = Options::new().loader(files.clone()).from_str::<Value>(source);
            match (result.map_err(|it| it.report().to_string()), next("json")) {
                (Err(report), _) => assert_eq!(Some(&report[..]), next("text"), "{path:?}"),
                (Ok(value), Some(json)) => {
                    assert_eq!(
                        value.to_string(),
                        serde_json::from_str::<Value>(json).unwrap().to_string()
                    );
                }
                (Ok(_), None) => assert_eq!(next("text"), None, "{path:?}: {source}"),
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

#[test]
fn links_lead_somewhere() {
    for (path, page) in pages() {
        for link in page.split("](").skip(1).filter_map(|it| Some(it.split_once(')')?.0)) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            // A URL is not ours to check, and `[5, 6](-1)` is GCL.
            if link.contains("://") || link.parse::<i32>().is_ok() {
                continue;
            }
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let is_anchor = |line: &str| {
                line.trim_start_matches('#')
                    .trim()
                    .to_lowercase()
                    .replace('`', "")
                    .replace(' ', "-")
                    == anchor
            };
            assert!(target.exists(), "{path:?}: {link}");
            assert!(
                anchor.is_empty() || fs::read_to_string(target).unwrap().lines().any(is_anchor),
                "{path:?}: {link}"
            );
        }
    }
}
