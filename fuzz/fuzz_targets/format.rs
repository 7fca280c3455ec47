//! Any text without a syntax error can be formatted, to a text that then stays as it is. An edit
//! of it reads back or fails.

#![no_main]

use gcl_serde::{ErrorKind, Limits, Options, format};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let once = match format(text) {
        Ok(once) => once,
        Err(error) => return assert_ne!(error.kind(), ErrorKind::Data, "{error}"),
    };
    assert_eq!(format(&once).unwrap(), once);

    let limits = Limits::new().steps(20_000).memory(1 << 20).eval_depth(500).export_nodes(2_000);
    let Ok(mut editor) = Options::new().limits(limits).edit_str(text) else { return };
    for path in ["a.b", "a[0]", "b"] {
        let results = [editor.set(path, [1]), editor.remove(path)];
        let is_broken = |it: &gcl_serde::Error| it.kind() == ErrorKind::Syntax;
        assert!(!results.iter().any(|it| it.as_ref().is_err_and(is_broken)), "{results:?}");
    }
});
