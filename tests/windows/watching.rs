//! A `Watcher` beside programs that replace and lock its files.

use std::fs;

use gcl_serde::{ErrorKind, Options, Result, Value, Watcher};

use crate::support::folder;
use crate::{Sharing, hold_open, spellings};

/// A change counts at the second poll.
#[track_caller]
fn next(watcher: &mut Watcher) -> Result<String> {
    assert_eq!(watcher.poll::<Value>().unwrap(), None);
    Ok(watcher.poll::<Value>()?.expect("no change").to_string())
}

#[test]
fn it_follows_an_include_that_is_written_replaced_and_moved_away() {
    let root = folder(&[("main.gcl", "(include 'LIB/a.gcl')")]);
    let (lib, moved) = (root.path().join("lib"), root.path().join("moved"));
    for main in spellings(&root.path().join("main.gcl")) {
        fs::create_dir(&lib).unwrap();
        fs::write(lib.join("a.gcl"), "1").unwrap();
        let mut watcher = Options::new().watch(&main);
        assert_eq!(watcher.poll().expect(&main), Some(1));

        fs::write(lib.join("a.gcl"), "2").unwrap();
        assert_eq!(next(&mut watcher).unwrap(), "2");
        fs::write(lib.join("new"), "3").unwrap();
        fs::rename(lib.join("new"), lib.join("A.gcl")).unwrap();
        assert_eq!(next(&mut watcher).unwrap(), "3");

        // Windows would refuse this if the watcher kept a file in there open.
        fs::rename(&lib, &moved).unwrap();
        assert_eq!(next(&mut watcher).unwrap_err().kind(), ErrorKind::Io);
        fs::remove_dir_all(&moved).unwrap();
    }
}

#[test]
fn a_short_lock_goes_unnoticed_and_a_long_one_is_reported_once() {
    let root = folder(&[("user.gcl", "a = 1")]);
    let path = root.path().join("user.gcl");
    let mut watcher = Options::new().overlay_if_exists(&path).watch_layers();
    assert!(watcher.poll::<Value>().unwrap().is_some());

    let held = hold_open(&path, Sharing::Nothing);
    assert_eq!(watcher.poll::<Value>().unwrap(), None);
    drop(held);
    assert_eq!(watcher.poll::<Value>().unwrap(), None);
    assert_eq!(watcher.poll::<Value>().unwrap(), None);

    let held = hold_open(&path, Sharing::Nothing);
    assert_eq!(next(&mut watcher).unwrap_err().kind(), ErrorKind::Io);
    assert_eq!(watcher.poll::<Value>().unwrap(), None);
    drop(held);
    assert_eq!(next(&mut watcher).unwrap(), "{ a = 1 }");
}

#[test]
fn it_sees_a_folder_of_overlays_come_and_go() {
    let root = tempfile::tempdir().unwrap();
    let dir = root.path().join(r"app\conf.d");
    let mut watcher = Options::new().set("a", 1).overlay_dir(&dir).watch_layers();
    assert!(watcher.poll::<Value>().unwrap().is_some());

    fs::create_dir_all(&dir).unwrap();
    fs::write(dir.join("user.gcl"), "a = 2\r\n").unwrap();
    assert_eq!(next(&mut watcher).unwrap(), "{ a = 2 }");
    fs::remove_dir_all(&dir).unwrap();
    assert_eq!(next(&mut watcher).unwrap(), "{ a = 1 }");
}
