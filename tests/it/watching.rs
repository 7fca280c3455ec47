//! `Watcher`, on real files.

use std::fs;

use gcl_serde::{Options, Value, Watcher};

use crate::support::folder;

/// What four polls give, without the `None`s.
fn events(watcher: &mut Watcher) -> Vec<String> {
    let event = |_| match watcher.poll::<Value>() {
        Ok(value) => value.map(|it| it.to_string()),
        Err(error) => Some(format!("{:?}", error.kind())),
    };
    (0..4).filter_map(event).collect()
}

#[test]
fn each_change_is_reported_once() {
    let root = folder(&[("app.gcl", "n = (include 'lib.gcl').n"), ("lib.gcl", "n = 1")]);
    let path = |name| root.path().join(name);
    let mut watcher = Options::new().overlay_if_exists(path("local.gcl")).watch(path("app.gcl"));
    assert_eq!(events(&mut watcher), ["{ n = 1 }"]);
    assert_eq!(Vec::from_iter(watcher.files()), ["app.gcl", "local.gcl", "lib.gcl"].map(path));

    fs::write(path("draft"), "n = 2").unwrap();
    fs::rename(path("draft"), path("lib.gcl")).unwrap();
    assert_eq!(events(&mut watcher), ["{ n = 2 }"]);
    fs::write(path("lib.gcl"), "n = 2").unwrap();
    assert!(events(&mut watcher).is_empty());
    fs::write(path("local.gcl"), "m = 3").unwrap();
    assert_eq!(events(&mut watcher), ["{ n = 2; m = 3 }"]);
    fs::remove_file(path("local.gcl")).unwrap();
    assert_eq!(events(&mut watcher), ["{ n = 2 }"]);
}

#[test]
fn it_goes_on_after_a_failed_load() {
    let root = folder(&[("other", "")]);
    let write = |name, text| fs::write(root.path().join(name), text).unwrap();
    let mut watcher = Options::new().watch(root.path().join("app.gcl"));
    assert_eq!(events(&mut watcher), ["Io"]);
    write("app.gcl", "a = include 'new.gcl'");
    assert_eq!(events(&mut watcher), ["Io"]);
    write("new.gcl", "b = ");
    assert_eq!(events(&mut watcher), ["Syntax"]);
    write("new.gcl", "b = 1");
    assert_eq!(events(&mut watcher), ["{ a = { b = 1 } }"]);
}

#[test]
fn a_file_that_is_being_written_is_not_loaded() {
    let root = folder(&[("app.gcl", "a = 1")]);
    let write = |name, text| fs::write(root.path().join(name), text).unwrap();
    let mut watcher = Options::new().watch(root.path().join("app.gcl"));
    assert_eq!(events(&mut watcher).len(), 1);
    write("app.gcl", "");
    assert_eq!(watcher.poll::<Value>().unwrap(), None);
    write("app.gcl", "a = include 'new.gcl'");
    write("new.gcl", "");
    assert!((0..2).all(|_| watcher.poll::<Value>().unwrap().is_none()));
    write("new.gcl", "b = 2");
    assert_eq!(events(&mut watcher), ["{ a = { b = 2 } }"]);
}

#[cfg(unix)]
#[test]
fn it_follows_a_link_that_is_swapped_above_the_file() {
    let root = folder(&[("v1/app.gcl", "a = 1"), ("v2/app.gcl", "a = 2")]);
    let link = |target, name| std::os::unix::fs::symlink(target, root.path().join(name)).unwrap();
    link("v1", "data");
    link("data/app.gcl", "app.gcl");
    let mut watcher = Options::new().watch(root.path().join("app.gcl"));
    assert_eq!(events(&mut watcher), ["{ a = 1 }"]);
    link("v2", "next");
    fs::rename(root.path().join("next"), root.path().join("data")).unwrap();
    assert_eq!(std::thread::spawn(move || events(&mut watcher)).join().unwrap(), ["{ a = 2 }"]);
}
