//! The ways to name a file, and what Windows programs write into one.

use std::fs;
use std::path::Path;

use gcl_serde::{ErrorKind, MemoryLoader, Options, Value};

use crate::support::{folder, in_process, on_stack};
use crate::{Sharing, hold_open, include, load, spellings, through_share};

const PROJECT: [(&str, &str); 3] = [
    (r"app\main.gcl", r"[include 'lib/one.gcl', include r'lib\one.gcl', include r'.\..\two.gcl']"),
    (r"app\lib\one.gcl", "(include '../../two.gcl') - 1"),
    ("two.gcl", "2"),
];

#[test]
fn every_spelling_of_a_path_serves_as_a_root_an_include_and_an_include_dir() {
    let root = folder(&PROJECT);
    let options = Options::new();
    for main in spellings(&root.path().join(r"app\main.gcl")) {
        assert_eq!(load(&options, &main).expect(&main), "[1, 1, 2]");
        assert_eq!(include(&options, root.path(), &main).expect(&main), "[1, 1, 2]");
    }
    for dir in spellings(&root.path().join("app")) {
        let options = Options::new().include_dir(&dir);
        assert_eq!(options.from_str::<u8>("(include 'lib/one.gcl')").expect(&dir), 1);
    }
}

#[test]
#[ignore = "needs the administrative share of the drive"]
fn a_file_on_a_share_includes_its_neighbours() {
    let root = folder(&PROJECT);
    let main = through_share(&root.path().join(r"app\main.gcl"));
    for main in [main.replace('\\', "/"), main.replacen(r"\\", r"\\?\UNC\", 1), main] {
        assert_eq!(load(&Options::new(), &main).expect(&main), "[1, 1, 2]");
    }
}

#[test]
fn a_path_without_a_drive_is_on_the_drive_of_its_includer() {
    let root = folder(&PROJECT);
    let two = root.path().join("two.gcl");
    let rooted = &two.to_str().unwrap()[2..];
    for app in spellings(&root.path().join("app")) {
        for path in [rooted.to_owned(), rooted.replace('\\', "/")] {
            assert_eq!(include(&Options::new(), app.as_ref(), &path).expect(&app), "2");
        }
    }
}

#[test]
fn a_drive_without_a_backslash_means_its_working_directory() {
    let root = folder(&PROJECT);
    in_process(
        |command| command.current_dir(root.path()),
        || {
            let here = std::env::current_dir().unwrap();
            let drive = &here.to_str().unwrap()[..2];
            let options = Options::new();
            assert_eq!(load(&options, format!(r"{drive}app\main.gcl")).unwrap(), "[1, 1, 2]");
            assert_eq!(
                include(&options, &here.join("app"), &format!("{drive}two.gcl")).unwrap(),
                "2"
            );
        },
    );
}

#[test]
fn a_name_may_have_any_letters_in_either_case() {
    let root = folder(&[(r"Ärger 設定\main.gcl", "2")]);
    assert_eq!(include(&Options::new(), root.path(), "ärger 設定/main.gcl").unwrap(), "2");
}

#[test]
fn a_cycle_is_found_however_its_files_are_spelt() {
    let root = folder(&[("a.gcl", "(include 'B.GCL')"), ("b.gcl", r"(include r'.\A.gcl.')")]);
    let error = load(&Options::new(), root.path().join("a.gcl")).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Eval, "{error}");
}

#[test]
fn a_message_names_a_file_as_the_application_did() {
    let root =
        folder(&[("main.gcl", "(include 'lib/bad.gcl')"), (r"lib\bad.gcl", "a = 1\r\nb = c\r\n")]);
    let plain = root.path().to_str().unwrap();
    for dir in [plain.to_owned(), format!(r"\\?\{plain}")] {
        let error = load(&Options::new(), format!(r"{dir}\main.gcl")).unwrap_err();
        let (line, report) = (error.to_string(), error.report().to_string());
        let place = format!(r"{dir}\lib\bad.gcl:2:5");
        assert!(line.contains(&place) && report.contains(&place), "{line}\n{report}");
        assert_eq!(report.contains(r"\\?\"), dir != plain, "{report}");
        assert!(report.contains("b = c\n"), "{report}");
    }

    let error = include(&Options::new(), root.path(), r"lib\none.gcl").unwrap_err();
    let report = error.report().to_string();
    assert!(report.contains("there is no such file"), "{report}");
    assert!(report.contains(&format!(r"looked for `{plain}\lib\none.gcl`")), "{report}");
}

#[test]
fn a_mistake_is_quoted_whatever_the_case_of_the_extension() {
    let root = folder(&[("lib.gcl", "port = = 80")]);
    let report = include(&Options::new(), root.path(), "LIB.GCL").unwrap_err().report().to_string();
    assert!(report.contains("port = = 80"), "{report}");
}

#[test]
fn a_device_or_a_folder_is_never_read() {
    let root = folder(&PROJECT);
    for name in
        ["NUL", "con", "CONIN$", "nul.", r"app\NUL", r"\\.\NUL", r"\\.\pipe\gcl-test", "app"]
    {
        let error = include(&Options::new(), root.path(), name).expect_err(name);
        assert!(error.to_string().contains("it is not a regular file"), "{error}");
    }
}

#[test]
fn a_name_that_windows_forbids_is_an_error() {
    let root = folder(&PROJECT);
    for name in ["tw?.gcl", "*.gcl", "tw<.gcl", "a|b.gcl", "", r"\\", r"\\?\", ":"] {
        let error = include(&Options::new(), root.path(), name).expect_err(name);
        assert_eq!(error.kind(), ErrorKind::Io, "{error}");
    }
}

#[test]
fn a_locked_file_does_not_give_way_to_another_of_its_name() {
    let root = folder(&[("lib.gcl", "1"), (r"other\lib.gcl", "2")]);
    let options = Options::new().include_dir(root.path().join("other")).embed("lib.gcl", "3");
    let _held = hold_open(&root.path().join("lib.gcl"), Sharing::Nothing);
    let error = include(&options, root.path(), "lib.gcl").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Io, "{error}");
}

#[test]
fn line_ends_and_encodings_do_not_change_the_values() {
    let text = "# Größe\r\na = 1\r\nb = '''\r\n    é\r\n    y\r\n    '''\r\n";
    let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let expected = gcl_serde::from_str::<Value>(&text.replace('\r', "")).unwrap().to_string();
    for bytes in [text.into(), format!("\u{feff}{text}").into_bytes(), utf16] {
        let root = folder(&[("a.gcl", bytes)]);
        assert_eq!(include(&Options::new(), root.path(), "a.gcl").unwrap(), expected);
    }
}

#[test]
fn files_in_memory_take_either_separator() {
    let (main, one) = (r"[include 'lib/one.gcl', include r'..\app\lib\one.gcl']", "1");
    let embedded = Options::new().embed("app/main.gcl", main).embed(r"app\lib\one.gcl", one);
    let loader = MemoryLoader::new().file("app/main.gcl", main).file(r"app\lib\one.gcl", one);
    for options in [embedded, Options::new().loader(loader)] {
        assert_eq!(load(&options, r".\app\main.gcl").unwrap(), "[1, 1]");
    }
}

#[test]
fn an_embedded_file_reaches_the_disk_by_a_whole_path() {
    let root = folder(&PROJECT);
    for two in spellings(&root.path().join("two.gcl")) {
        let options = Options::new().embed("main.gcl", format!("(include r'{two}')"));
        assert_eq!(load(&options, "main.gcl").expect(&two), "2");
    }
}

#[test]
fn resolve_path_and_read_file_start_at_the_file() {
    let source = "[resolve_path 'keys/a.txt', read_file 'keys/a.txt']";
    let root = folder(&[("main.gcl", source), (r"keys\a.txt", "key")]);
    let [path, text]: [String; 2] = gcl_serde::from_file(root.path().join("main.gcl")).unwrap();
    assert_eq!(path, format!(r"{}\keys\a.txt", root.path().display()));
    assert_eq!((text, fs::read_to_string(Path::new(&path)).unwrap()), ("key".into(), "key".into()));
}

/// Windows grows a stack in a way of its own, by fibers.
#[test]
fn deep_files_end_well_on_a_small_stack() {
    let chain: String = (0..500).map(|it| format!("a{it} = a{} + 1\n", it + 1)).collect();
    on_stack(128 * 1024, || {
        let document = Options::new().open_str(&format!("{chain}a500 = 0")).unwrap();
        assert_eq!(document.get::<u32>("a0").unwrap(), 500);
        let error = gcl_serde::from_str::<Value>(&"[".repeat(100_000)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
    });
}
