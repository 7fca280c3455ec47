//! `confine_to`, against the paths that only Windows has.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use gcl_serde::{Loader, Options, Result};

use crate::support::{folder, in_process};
use crate::{include, load, spellings, through_share};

const FILES: [(&str, &str); 3] =
    [(r"tenant\lib\own.gcl", "1"), (r"tenant2\other.gcl", "2"), ("secret.gcl", "3")];

#[track_caller]
fn assert_outside(result: Result<String>, path: &str) {
    let error = result.expect_err(path);
    assert!(error.to_string().contains("to which reading is confined"), "{path}: {error}");
}

#[test]
fn only_the_place_of_a_file_counts_and_not_its_spelling() {
    let root = folder(&FILES);
    let tenant = root.path().join("tenant");
    for boundary in spellings(&tenant) {
        let options = Options::new().confine_to(&boundary);
        for path in spellings(&tenant.join(r"lib\own.gcl")) {
            assert_eq!(include(&options, &tenant, &path).expect(&path), "1", "in {boundary}");
        }
        // A missing file gets the same answer, which so tells nothing of what is outside.
        for name in ["secret.gcl", r"tenant2\other.gcl", "missing.gcl", r"missing\a.gcl"] {
            for path in spellings(&root.path().join(name)) {
                assert_outside(include(&options, &tenant, &path), &path);
                assert_outside(load(&options, &path), &path);
            }
        }
    }
}

#[test]
fn no_relative_path_leads_out() {
    let root = folder(&FILES);
    in_process(
        |command| command.current_dir(root.path()),
        || {
            let here = std::env::current_dir().unwrap();
            let (drive, rooted) = here.to_str().unwrap().split_at(2);
            let options = Options::new().confine_to("tenant");
            let paths = [
                r"..\secret.gcl",
                r"lib/..\../SECRET.GCL",
                r"..\secret.gcl. .",
                r"..\secret.gcl::$DATA",
                r"missing\..\..\secret.gcl",
                r"missing\..\..\missing.gcl",
                r"lib\own.gcl\..\..\..\secret.gcl",
                &format!("{drive}secret.gcl"),
                &format!(r"{rooted}\secret.gcl"),
                &format!(r"\??\{drive}{rooted}\secret.gcl"),
            ];
            for path in paths {
                assert_outside(include(&options, "tenant".as_ref(), path), path);
            }
            assert_eq!(
                include(&options, "tenant".as_ref(), r"..\TENANT\lib\own.gcl").unwrap(),
                "1"
            );
        },
    );
}

#[test]
#[ignore = "needs the administrative share of the drive"]
fn the_folder_may_be_on_a_share() {
    let root = folder(&FILES);
    let tenant = through_share(&root.path().join("tenant"));
    let options = Options::new().confine_to(&tenant);
    assert_eq!(include(&options, tenant.as_ref(), "lib/own.gcl").unwrap(), "1");
    assert_outside(include(&options, tenant.as_ref(), "../secret.gcl"), "../secret.gcl");
}

/// Has every file, and notes the paths that it is asked about.
#[derive(Clone, Default)]
struct Recorder(Arc<Mutex<Vec<PathBuf>>>);

impl Loader for Recorder {
    fn open(&self, _: &Path) -> io::Result<Box<dyn Read + '_>> {
        Ok(Box::new(&b"1"[..]))
    }

    fn canonicalize(&self, path: &Path) -> io::Result<PathBuf> {
        self.0.lock().unwrap().push(path.into());
        Ok(path.into())
    }
}

/// Merely to resolve such a path, Windows would log in to the server with the user's credentials.
#[test]
fn another_server_is_refused_without_a_look() {
    let paths = [
        r"\\elsewhere\share\a.gcl",
        r"//elsewhere/share/a.gcl",
        r"\\elsewhere",
        r"\\elsewhere\\share\a.gcl",
        r"/\elsewhere\share\a.gcl",
        r"\\home\elsewhere\a.gcl",
        r"\\?\UNC\elsewhere\share\a.gcl",
        r"\\.\UNC\elsewhere\share\a.gcl",
        r"\??\UNC\elsewhere\share\a.gcl",
        r"\\.\C:\..\UNC\elsewhere\share\a.gcl",
        r"//?/C:/../UNC/elsewhere/share/a.gcl",
        r"\\?\GLOBALROOT\Device\Mup\elsewhere\share\a.gcl",
        r"\\.\pipe\elsewhere",
    ];
    for boundary in [r"C:\tenant", r"\\home\share\tenant"] {
        let recorder = Recorder::default();
        let options = Options::new().loader(recorder.clone()).confine_to(boundary);
        let include = |path| options.from_str::<u8>(&format!("(include r'{path}')"));
        for path in paths {
            assert_outside(include(path).map(|it| it.to_string()), path);
        }
        assert_eq!(include(&format!(r"{boundary}\a.gcl")).unwrap(), 1);
        let asked = format!("{:?}", recorder.0.lock().unwrap());
        assert!(!asked.contains("elsewhere"), "{asked}");
    }
}
