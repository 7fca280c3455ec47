//! Any bytes load to a value, or to an error whose span lies inside them. Parsed in small
//! pieces, they give the same tree and the same errors as whole.

#![no_main]

use gcl_serde::{Error, Limits, MemoryLoader, Options, Value, dump_parse};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // Low, so that the time goes to new inputs.
    let limits = Limits::new().steps(20_000).memory(1 << 20).eval_depth(500).export_nodes(2_000);
    let options = Options::new().limits(limits);
    if let Err(error) = options.from_slice::<Value>(bytes) {
        show(&error, str::from_utf8(bytes).ok());
    }

    let Ok(text) = str::from_utf8(bytes) else { return };

    // The size comes from the input, so that a failure can be repeated.
    let piece_size = 1 + bytes.iter().map(|&it| usize::from(it)).sum::<usize>() % 64;
    assert_eq!(dump_parse(text, piece_size), dump_parse(text, usize::MAX), "size {piece_size}");

    // The same text as JSON, as an include, and as an overlay under another override.
    let files = MemoryLoader::new().file("a.json", text.to_owned()).file("a.gcl", text.to_owned());
    let options = options.loader(files);
    if let Err(error) = options.from_file::<Value>("a.json") {
        show(&error, Some(text));
    }
    let layered = options.overlay("a.gcl").set("a.b", 1).open("a.gcl");
    for error in layered.map_or_else(|error| vec![error], |document| document.check()) {
        show(&error, Some(text));
    }
});

fn show(error: &Error, text: Option<&str>) {
    let shown = format!("{error}\n{}", error.report());
    assert!(!shown.contains(|it: char| it.is_control() && it != '\n'), "{shown:?}");
    if let (Some(text), Some(location)) = (text, error.location()) {
        assert!(text.get(location.span()).is_some());
    }
}
