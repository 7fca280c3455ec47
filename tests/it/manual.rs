//! The links of the pages that `src/manual` shows work in the API docs, and in the repository too.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::docs::{link_definitions, pages};

/// The text between each `start` and the next `end`.
fn between<'a>(text: &'a str, start: &str, end: &str) -> Vec<&'a str> {
    text.split(start).skip(1).filter_map(|it| Some(it.split_once(end)?.0)).collect()
}

#[test]
fn a_label_leads_to_the_same_place_in_both() {
    let links = fs::read_to_string("src/manual/links.md").unwrap();
    let in_api_docs = link_definitions(&links);
    let mut used = Vec::new();
    let pages = pages();
    for (path, page) in &pages {
        let in_repository = link_definitions(page);
        // Every other piece between backticks is code.
        let prose: String = page.split('`').step_by(2).collect();
        for label in between(&prose, "][", "]") {
            let (name, anchor) = label.split_at(label.find('#').unwrap_or(label.len()));
            let file = format!("{name}.md{anchor}");
            assert!(in_repository.contains(&(label, &file)), "{path:?} lacks `[{label}]: {file}`");
            let module = format!("{}{anchor}", name.replace('-', "_"));
            let is_defined = in_api_docs.contains(&(label, &format!("self::{module}")));
            assert!(is_defined, "src/manual/links.md lacks `[{label}]: self::{module}`");
            used.push(label.to_owned());
        }
    }
    for (label, _) in in_api_docs {
        assert!(used.iter().any(|it| it == label), "no page uses [{label}]");
    }
}

/// The module needs nothing of the crate, so rustdoc renders it alone in a moment.
#[test]
fn the_html_has_no_dead_link() {
    let output = tempfile::tempdir().unwrap();
    let rustdoc = std::env::var_os("RUSTDOC").unwrap_or("rustdoc".into());
    let run = Command::new(rustdoc)
        .args(["src/manual/mod.rs", "--crate-name=manual", "--edition=2024", "-Dwarnings", "-o"])
        .arg(output.path())
        .output()
        .unwrap();
    assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stderr));

    let mut count = 0;
    for entry in fs::read_dir(output.path().join("manual")).unwrap() {
        let page = entry.unwrap().path().join("index.html");
        if page.exists() {
            count += check_links(&page);
        }
    }
    assert!(count >= 200);
}

/// Gives the number of links in the page's text.
fn check_links(page: &Path) -> usize {
    let html = fs::read_to_string(page).unwrap();
    let (_, text) = html.split_once("<div class=\"docblock\">").unwrap();
    let mut links = between(text, " href=\"", "\"");
    links.retain(|link| !link.contains("://") && *link != "#");
    for link in &links {
        let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
        let target = if file.is_empty() { page.to_owned() } else { page.with_file_name(file) };
        let Ok(target) = fs::read_to_string(target) else {
            panic!("{page:?}: `{link}` is dead in the API docs; see src/manual/mod.rs");
        };
        assert!(
            anchor.is_empty() || target.contains(&format!(" id=\"{anchor}\"")),
            "{page:?}: {link}"
        );
    }
    links.len()
}
