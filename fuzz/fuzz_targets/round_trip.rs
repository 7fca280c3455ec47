//! Any value that is written reads back the same.

#![no_main]

use gcl_serde::Value;
use libfuzzer_sys::arbitrary::{Result, Unstructured};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(value) = value(&mut Unstructured::new(bytes), 20) else { return };
    let text = gcl_serde::to_string(&value).unwrap();
    let read: Value = gcl_serde::from_str(&text).unwrap();
    assert_eq!(read, value);
    // Equality ignores the order of keys and the sign of zero.
    assert_eq!(gcl_serde::to_string(&read).unwrap(), text);
});

fn value(input: &mut Unstructured<'_>, depth: usize) -> Result<Value> {
    let (kind, length) =
        (input.int_in_range(0..=if depth == 0 { 4 } else { 6 })?, input.int_in_range(0..=8)?);
    Ok(match kind {
        0 => Value::Null,
        1 => input.arbitrary::<bool>()?.into(),
        2 => input.arbitrary::<i128>()?.into(),
        3 => input.arbitrary::<f64>()?.into(),
        4 => input.arbitrary::<&str>()?.into(),
        5 => Value::List((0..length).map(|_| value(input, depth - 1)).collect::<Result<_>>()?),
        _ => {
            let members = (0..length).map(|_| Ok((input.arbitrary()?, value(input, depth - 1)?)));
            Value::Tuple(members.collect::<Result<_>>()?)
        }
    })
}
