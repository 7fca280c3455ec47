//! Which files are read, and from where.

use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use gcl_serde::{ErrorKind, Loader, MemoryLoader, Options, Value};

use crate::support::{fail, folder};

#[test]
fn a_string_reads_no_files() {
    let error = fail("a = include 'Cargo.toml'");
    assert_eq!(error.kind(), ErrorKind::Io);
    assert!(
        error.to_string().contains("`from_file`")
            && error.to_string().contains("`Options::include_dir`")
    );
}

#[test]
fn a_missing_file_says_so() {
    let error = gcl_serde::from_file::<Value>("absent.gcl").unwrap_err();
    assert_eq!(error.io_error_kind(), Some(io::ErrorKind::NotFound));
    assert_eq!(error.to_string(), "cannot read `absent.gcl`: there is no such file");
}

#[test]
fn the_search_starts_beside_the_file() {
    let root = folder(&[
        ("app/main.gcl", "[(include name).at for name in ['a.gcl', 'b.gcl', 'c.gcl']]"),
        ("app/a.gcl", "at = 'app'"),
        ("one/a.gcl", "at = 'one'"),
        ("one/b.gcl", "at = 'one'"),
        ("two/b.gcl", "at = 'two'"),
        ("two/c.gcl", "at = 'two'"),
    ]);
    let options =
        Options::new().include_dir(root.path().join("one")).include_dir(root.path().join("two"));
    assert_eq!(
        options.from_file::<Vec<String>>(root.path().join("app/main.gcl")).unwrap(),
        ["app", "one", "two"]
    );
    assert_eq!(options.from_str::<String>("(include 'a.gcl').at").unwrap(), "one");
}

#[test]
fn each_file_is_read_once() {
    struct Counting(Arc<AtomicUsize>);
    impl Loader for Counting {
        fn open(&self, _: &Path) -> io::Result<Box<dyn Read + '_>> {
            self.0.fetch_add(1, Ordering::Relaxed);
            Ok(Box::new(&b"n = 1"[..]))
        }
    }
    let count = Arc::new(AtomicUsize::new(0));
    let source = "[(include path).n for path in ['a.gcl', './a.gcl', 'lib/../a.gcl']]";
    assert_eq!(
        Options::new().loader(Counting(count.clone())).from_str::<Vec<u8>>(source).unwrap(),
        [1, 1, 1]
    );
    assert_eq!(count.load(Ordering::Relaxed), 1);
}

#[test]
fn json_is_exact_and_strict() {
    let load = |json: &'static str| {
        Options::new().loader(MemoryLoader::new().file("a.json", json)).from_file::<Value>("a.json")
    };
    let value = load(
        r#"{"b": 100000000000000000000001, "a": [1.0, -0.5e1, "\/\ud83d\ude00"], "c": 1, "c": 2}"#,
    );
    assert_eq!(
        value.unwrap().to_string(),
        "{ b = 100000000000000000000001; a = [1.0, -5.0, '/😀']; c = 2 }"
    );
    for json in ["", "{a: 1}", "[1,]", "[01]", "[1 + 1]", "NaN", "'a'", "[\"\n\"]", "{} {}"] {
        assert_eq!(load(json).unwrap_err().kind(), ErrorKind::Syntax, "{json}");
    }
}

#[cfg(unix)]
#[test]
fn confinement_holds() {
    let root = folder(&[
        ("secret.gcl", "n = 0"),
        ("jail/lib/ok.gcl", "n = 1"),
        ("jailbreak/a.gcl", "n = 0"),
    ]);
    let jail = root.path().join("jail");
    std::os::unix::fs::symlink(root.path().join("secret.gcl"), jail.join("link.gcl")).unwrap();
    std::os::unix::fs::symlink(root.path(), jail.join("up")).unwrap();
    std::os::unix::fs::symlink("lib/ok.gcl", jail.join("inside.gcl")).unwrap();
    let options = Options::new().include_dir(&jail).confine_to(&jail);
    let include =
        |path: &str| options.clone().bind("path", path).from_str::<u8>("(include path).n");

    assert_eq!(include("lib/../inside.gcl").unwrap(), 1);
    let absolute = root.path().join("secret.gcl");
    for path in [
        "../secret.gcl",
        "../absent.gcl",
        "../jailbreak/a.gcl",
        "link.gcl",
        "up/secret.gcl",
        absolute.to_str().unwrap(),
    ] {
        assert_eq!(
            include(path).unwrap_err().io_error_kind(),
            Some(io::ErrorKind::PermissionDenied),
            "{path}"
        );
    }
    assert!(options.from_file::<Value>(&absolute).is_err());
    assert!(options.overlay(&absolute).from_str::<Value>("").is_err());
}

#[cfg(unix)]
#[test]
fn a_device_or_a_pipe_is_not_included() {
    let root = folder::<&str>(&[]);
    assert!(
        std::process::Command::new("mkfifo")
            .arg(root.path().join("pipe"))
            .status()
            .unwrap()
            .success()
    );
    for path in ["/dev/zero", "pipe"] {
        let error = Options::new()
            .include_dir(root.path())
            .from_str::<Value>(&format!("a = include '{path}'"));
        assert!(error.unwrap_err().to_string().contains("not a regular file"));
    }
}

#[cfg(unix)]
#[test]
fn each_link_to_a_file_includes_from_its_own_folder() {
    let root = folder(&[
        ("shared/app.gcl", "region = (include 'local.gcl').name"),
        ("eu/local.gcl", "name = 'eu'"),
        ("us/local.gcl", "name = 'us'"),
        ("main.gcl", "eu = include 'eu/app.gcl'; us = include 'us/app.gcl'"),
    ]);
    for region in ["eu", "us"] {
        let link = root.path().join(region).join("app.gcl");
        std::os::unix::fs::symlink("../shared/app.gcl", link).unwrap();
    }
    for order in [["eu", "us"], ["us", "eu"]] {
        let document = Options::new().open(root.path().join("main.gcl")).unwrap();
        assert_eq!(order.map(|it| document.get::<String>(&format!("{it}.region")).unwrap()), order);
    }
}
