//! Every tool follows `#:include-dir`.

use std::fs::{self, File};
use std::process::Command;

use crate::support::folder;

#[test]
fn every_tool_follows_the_directive() {
    let root = folder(&[
        ("shared/lib.gcl", "port : int = 80"),
        ("other/lib.gcl", "port = 81"),
        ("app/a.gcl", "#:include-dir ../shared\nweb = include 'lib.gcl';\n"),
        ("app/over.gcl", "#:overlay a.gcl\nx = 1;\n"),
        ("app/empty.gcl", "#:include-dir\nx = 1;\n"),
    ]);
    let gcl = |folder: &str, arguments: &str| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_gcl"));
        command.args(arguments.split(' ')).current_dir(root.path().join(folder));
        let output =
            command.stdin(File::open(root.path().join("app/a.gcl")).unwrap()).output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        if output.status.success() { Ok(text) } else { Err(text) }
    };
    for arguments in ["export app/a.gcl", "print app/a.gcl", "explain app/a.gcl web.port"] {
        assert!(gcl("", arguments).unwrap().contains("80"), "{arguments}");
    }
    assert!(gcl("app", "export -").unwrap().contains("80"));
    assert!(gcl("", "export -I other app/a.gcl").unwrap().contains("81"));
    gcl("", "check app/a.gcl app/over.gcl").unwrap();
    assert!(gcl("", "check app/empty.gcl").unwrap_err().contains("names no directory"));

    assert!(gcl("", "set app/over.gcl web.port x").is_err());
    gcl("", "set app/over.gcl web.port 82").unwrap();
    assert!(fs::read_to_string(root.path().join("app/over.gcl")).unwrap().contains("port = 82"));

    let error =
        gcl_serde::from_file::<gcl_serde::Value>(root.path().join("app/a.gcl")).unwrap_err();
    assert_eq!(error.kind(), gcl_serde::ErrorKind::Io);
}
