//! The order of the folders in `docs/architecture.md` holds.

use std::fs;
use std::path::{Path, PathBuf};

/// Each knows only those before it.
const ORDER: &[&str] = &[
    "arena",
    "collections",
    "stack",
    "spelling",
    "value",
    "serde_internals",
    "json",
    "source",
    "error",
    "limits",
    "syntax",
    "eval",
    "de",
    "ser",
    "analysis",
    "fixes",
    "document",
    "options",
    "watcher",
    "read",
    "backends",
    "edit",
    "import",
    "clap",
    "check",
    "ide",
    "cli",
    "lsp",
];

/// `Options` makes these, and they keep a copy of it. `gcl` starts the server.
const EXCEPTIONS: [(&str, &str); 2] = [("options", "watcher"), ("cli", "lsp")];

fn sources(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|it| sources(&it.unwrap().path())).collect(),
        Err(_) => Vec::from_iter(Some(path.with_extension("rs")).filter(|it| it.exists())),
    }
}

/// The module that the path after `crate::` starts in, also by way of a public name.
fn module_of(name: &str, root: &str) -> String {
    let exports =
        root.split(';').filter_map(|it| it.trim().rsplit_once("pub use ")?.1.split_once("::"));
    let mut exports = exports.filter(|(_, names)| {
        names.split(|it: char| !it.is_alphanumeric() && it != '_').any(|it| it == name)
    });
    exports.next().filter(|_| !ORDER.contains(&name)).map_or(name, |(module, _)| module).into()
}

#[test]
fn no_import_runs_against_the_order() {
    let root = fs::read_to_string("src/lib.rs").unwrap();
    let mut count = 0;
    for (rank, module) in ORDER.iter().enumerate() {
        for file in sources(&Path::new("src").join(module)) {
            let text = fs::read_to_string(&file).unwrap();
            let code: String = text.lines().filter(|it| !it.trim().starts_with("//")).collect();
            let is_after_eval = ORDER[..rank].contains(&"eval");
            assert!(is_after_eval || !code.contains("feature = "), "{file:?} depends on a feature");
            for path in code.split("crate::").skip(1) {
                let names = match path.strip_prefix('{') {
                    Some(group) => group.split('}').next().unwrap(),
                    None => {
                        path.split(|it: char| !it.is_alphanumeric() && it != '_').next().unwrap()
                    }
                };
                for used in names.split(',').map(|it| module_of(it.trim(), &root)) {
                    let is_later = ORDER[rank + 1..].contains(&&*used);
                    assert!(
                        !is_later || EXCEPTIONS.contains(&(module, &used)),
                        "{file:?} uses {used}"
                    );
                    count += 1;
                }
            }
        }
    }
    assert!(count > 200);
}

#[test]
fn the_files_of_de_import_each_other_in_no_cycle() {
    let mut imports: Vec<(String, Vec<String>)> = Vec::new();
    for file in sources(Path::new("src/de")) {
        let text = fs::read_to_string(&file).unwrap();
        let name_at_start = |it: &str| it.split([':', ';']).next().unwrap().to_owned();
        let used = text.split("super::").skip(1).map(name_at_start).collect();
        imports.push((file.file_stem().unwrap().to_str().unwrap().into(), used));
    }
    assert!(imports.iter().map(|(_, used)| used.len()).sum::<usize>() > 50);
    // Each round takes away a file whose imports have all been taken away.
    let mut taken: Vec<String> = Vec::new();
    while let Some(next) =
        imports.iter().position(|(_, used)| used.iter().all(|it| taken.contains(it)))
    {
        taken.push(imports.remove(next).0);
    }
    assert!(imports.is_empty(), "{imports:?}");
}
