//! Saving, also where Windows stands in the way.

use std::fs;
use std::path::Path;

use gcl_serde::{ErrorKind, Options, Result};

use crate::support::folder;
use crate::{Sharing, hold_open, spellings, through_share};

const OLD: &str = "# The port.\r\nport = 8080\r\n";
const NEW: &str = "# The port.\r\nport = 80\r\n";

fn set_port(path: impl AsRef<Path>) -> Result<()> {
    let mut editor = Options::new().edit(path)?;
    editor.set("port", 80)?;
    editor.save()
}

/// No temporary file may be left.
#[track_caller]
fn assert_only_file(folder: &Path, name: &str, text: &str) {
    let names: Vec<_> = fs::read_dir(folder).unwrap().map(|it| it.unwrap().file_name()).collect();
    assert_eq!(names, [name]);
    assert_eq!(fs::read_to_string(folder.join(name)).unwrap(), text);
}

#[test]
fn a_file_keeps_its_name_by_whichever_spelling_it_is_saved() {
    let root = folder(&[("App.gcl", OLD)]);
    for path in spellings(&root.path().join("App.gcl")) {
        fs::write(&path, OLD).unwrap();
        set_port(&path).expect(&path);
        assert_only_file(root.path(), "App.gcl", NEW);
    }
}

#[test]
#[ignore = "needs the administrative share of the drive"]
fn a_file_on_a_share_is_saved() {
    let root = folder(&[("app.gcl", OLD)]);
    set_port(through_share(&root.path().join("app.gcl"))).unwrap();
    assert_only_file(root.path(), "app.gcl", NEW);
}

#[test]
fn new_lines_follow_the_line_ends_and_the_encoding_of_the_file() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let root = folder(&[("app.gcl", utf16("\u{feff}a = 'é'\r\nb = 2\r\n"))]);
    let path = root.path().join("app.gcl");
    let mut editor = Options::new().edit(&path).unwrap();
    editor.set("c", 3).unwrap();
    editor.save().unwrap();
    assert_eq!(fs::read(&path).unwrap(), utf16("\u{feff}a = 'é'\r\nb = 2\r\nc = 3\r\n"));
}

#[test]
fn a_read_only_file_stays_as_it_is() {
    let root = folder(&[("app.gcl", OLD)]);
    let path = root.path().join("app.gcl");
    let writable = path.metadata().unwrap().permissions();
    let mut read_only = writable.clone();
    read_only.set_readonly(true);
    fs::set_permissions(&path, read_only).unwrap();

    let error = set_port(&path).unwrap_err();
    assert!(error.to_string().contains("cannot save"), "{error}");
    assert_only_file(root.path(), "app.gcl", OLD);
    fs::set_permissions(&path, writable).unwrap();
}

#[test]
fn a_file_that_is_held_open_is_saved_if_its_holder_allows_writing() {
    for sharing in [Sharing::ReadingAndWriting, Sharing::Everything] {
        let root = folder(&[("app.gcl", OLD)]);
        let path = root.path().join("app.gcl");
        let _held = hold_open(&path, sharing);
        set_port(&path).unwrap();
        assert_only_file(root.path(), "app.gcl", NEW);
    }
}

#[test]
fn a_save_that_a_lock_has_stopped_can_be_repeated() {
    for sharing in [Sharing::Nothing, Sharing::Reading] {
        let root = folder(&[("app.gcl", OLD)]);
        let path = root.path().join("app.gcl");
        let mut editor = Options::new().edit(&path).unwrap();
        editor.set("port", 80).unwrap();

        let held = hold_open(&path, sharing);
        assert_eq!(editor.save().unwrap_err().kind(), ErrorKind::Io);
        drop(held);
        assert_only_file(root.path(), "app.gcl", OLD);
        editor.save().unwrap();
        assert_only_file(root.path(), "app.gcl", NEW);
    }
}

#[test]
fn a_missing_layer_is_created_with_its_folders() {
    let root = tempfile::tempdir().unwrap();
    let dir = root.path().join(r"app\conf.d");
    for spelling in spellings(&dir) {
        let options = Options::new().overlay_dir(&spelling);
        let mut editor =
            options.edit_layer(Path::new(&spelling).join("user.gcl")).expect(&spelling);
        editor.set("port", 80).unwrap();
        editor.save().expect(&spelling);
        assert_only_file(&dir, "user.gcl", "port = 80;\n");
        fs::remove_dir_all(root.path().join("app")).unwrap();
    }
}

#[test]
fn a_layer_counts_once_and_in_its_place_however_it_is_spelt() {
    let (first, user) = ("list = [1]\n", "list = base.list + [2]\n");
    for name in ["user.gcl", "uSER.gcl", "USER.gcl", "User.GCL"] {
        let root = folder(&[("first.gcl", first), ("user.gcl", user)]);
        let options = Options::new().overlay_dir(root.path());
        let mut editor = options.edit_layer(root.path().join(name)).expect(name);
        editor.set("list[2]", 3).expect(name);
        editor.save().unwrap();
        assert_eq!(options.open_layers().unwrap().get::<Vec<u8>>("list").unwrap(), [1, 2, 3]);
    }
}

#[test]
fn settings_are_never_saved_into_a_device() {
    let root = tempfile::tempdir().unwrap();
    let path = root.path().join("NUL");
    let error = Options::new().overlay_if_exists(&path).edit_layer(&path).unwrap_err();
    assert!(error.to_string().contains("it is not a regular file"), "{error}");
}
