//! Overlays and environment variables, whose names Windows takes in either case.

use gcl_serde::{ErrorKind, Options, Result, Value};

use crate::support::{folder, in_process};
use crate::{Sharing, hold_open, spellings};

fn layers(options: Options) -> Result<String> {
    options.from_layers::<Value>().map(|it| it.to_string())
}

#[test]
fn a_folder_of_overlays_is_read_by_name_with_extensions_in_either_case() {
    let root = folder(&[
        ("1.gcl", "seen = [1]"),
        ("2.GCL", "seen = base.seen + [2]"),
        ("3.gcl", "seen = base.seen + [include 'four.gcl/4.gcl']"),
        (r"four.gcl\4.gcl", "4"),
        ("~$3.gcl", "wrong"),
        ("3.gcl.bak", "wrong"),
        ("desktop.ini", "wrong"),
    ]);
    for dir in spellings(root.path()) {
        assert_eq!(layers(Options::new().overlay_dir(&dir)).expect(&dir), "{ seen = [1, 2, 4] }");
    }
}

#[test]
fn only_an_overlay_that_is_missing_is_passed_over() {
    let root = folder(&[("user.gcl", "a = 2")]);
    let base = Options::new().set("a", 1);
    for missing in spellings(&root.path().join(r"missing\conf")) {
        let options = base.clone().overlay_if_exists(&missing).overlay_dir(&missing);
        assert_eq!(layers(options).expect(&missing), "{ a = 1 }");
    }

    let user = root.path().join("user.gcl");
    let _held = hold_open(&user, Sharing::Nothing);
    for options in [
        base.clone().overlay_if_exists(&user),
        base.clone().overlay_dir(root.path()),
        base.clone().overlay_dir(&user),
    ] {
        assert_eq!(layers(options).unwrap_err().kind(), ErrorKind::Io);
    }
}

#[test]
fn a_variable_counts_in_either_case() {
    in_process(
        |command| command.envs([("gclapp_port", "80"), ("GclApp_Log", "all"), ("gclapp_x_1", "1")]),
        || {
            let options = Options::new().set("port", 1).env_prefix("GCLAPP");
            let options = options.ignore_env(["GCLAPP_LOG", "GCLAPP_X_*"]);
            assert_eq!(layers(options).unwrap(), "{ port = 80 }");
        },
    );
}
