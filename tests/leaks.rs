//! Tuples that refer to themselves are freed with their load. This is a program of its own,
//! with one test, so that nothing else allocates while it counts.

use std::alloc::System;

use gcl_serde::{Limits, MemoryLoader, Options, Value};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static HEAP: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

const SOURCES: [(&str, bool); 8] = [
    ("t = { me : private = self; n = 1; m = me.me.n }", true),
    ("a = { other : private = b; n = 1 }; b = { other : private = a; n = other.n }", true),
    ("Node : private = { next : Node }; l = Node { next = {} } { n = twice(len base) }", true),
    ("n = (include 'ping.gcl').pong.ping.n", true),
    ("t = { me = t }", false),
    ("a = b; b = a", false),
    ("f : private = { v = (f {}).v }; a = f.v", false),
    ("t = { me = t; [", false),
];

fn load(round: usize) {
    let files = MemoryLoader::new()
        .file("ping.gcl", "n = 1; pong = include 'pong.gcl'")
        .file("pong.gcl", "ping = include 'ping.gcl'");
    let options = Options::new()
        .loader(files)
        .function("twice", |arguments| Ok(Value::List([arguments, arguments].concat())))
        .set("extra.n", round)
        .limits(Limits::new().eval_depth(500).export_depth(20));
    let (source, has_value) = SOURCES[round % SOURCES.len()];
    assert_eq!(options.from_str::<Value>(source).is_ok(), has_value, "{source}");
    assert_eq!(
        options.open_str(source).is_ok_and(|it| it.check().is_empty()),
        has_value,
        "{source}"
    );
}

#[test]
fn a_thousand_loads_leave_nothing_behind() {
    // The hasher's seed is made once, and the test harness needs a moment to settle.
    (0..100).for_each(load);
    let region = Region::new(HEAP);
    (0..1_000).for_each(load);
    let change = region.change();
    assert!(change.allocations > 10_000);
    assert_eq!(change.bytes_allocated, change.bytes_deallocated);
}
