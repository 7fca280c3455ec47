//! The serializer.

use std::collections::BTreeMap;
use std::fmt::Debug;

use gcl_serde::{ErrorKind, Value, from_str, to_string};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::support::Random;

#[track_caller]
fn assert_round_trip<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: &T) {
    let text = to_string(value).unwrap();
    assert_eq!(
        &from_str::<T>(&text).unwrap_or_else(|it| panic!("{}", it.report())),
        value,
        "{text}"
    );
    assert_eq!(&gcl_serde::from_value::<T>(gcl_serde::to_value(value).unwrap()).unwrap(), value);
}

#[test]
fn the_layout_is_a_persons() {
    let text = r#"name = "it's";
`two words` = null;
grid = [[1, 2], [], {}];

db = {
  if = 0.5;
  hosts = [
    'the-first-of-two-rather-long-names.example.com',
    'the-second-of-two-rather-long-names.example.com',
  ];
  users = [
    {
      id = -1;
    },
  ];
};

note = 'a\nb';
"#;
    assert_eq!(to_string(&from_str::<Value>(text).unwrap()).unwrap(), text);
}

#[test]
fn infinity_is_written_where_a_key_hides_float() {
    let value: Value =
        from_str("i : private = float 'inf'; t = { float = i; float1 = [-i] }").unwrap();
    assert_round_trip(&value);
    assert_round_trip(&f64::NEG_INFINITY);
    assert_eq!(to_string(&[0.1_f32, f32::NAN]).unwrap(), "[0.1, float 'nan']\n");
}

#[test]
fn what_cannot_be_read_back_is_refused() {
    let error = to_string(&BTreeMap::from([("a", [u128::MAX])])).unwrap_err();
    assert_eq!((error.kind(), error.path()), (ErrorKind::Data, Some("a[0]")));
    assert!(
        to_string(&BTreeMap::from([([1], 1)])).unwrap_err().to_string().contains("a key must be")
    );

    #[derive(Serialize)]
    struct Twice {
        a: u8,
        #[serde(flatten)]
        rest: BTreeMap<char, u8>,
    }
    assert!(
        to_string(&Twice { a: 1, rest: [('a', 2)].into() })
            .unwrap_err()
            .to_string()
            .contains("twice")
    );

    let nested = |depth| (0..depth).fold(Value::Null, |inner, _| Value::List(vec![inner]));
    assert_round_trip(&nested(128));
    assert_eq!(to_string(&nested(129)).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn a_failing_writer_is_an_error() {
    assert_eq!(
        gcl_serde::to_writer(&mut [0_u8; 2][..], &"long").unwrap_err().kind(),
        ErrorKind::Io
    );
}

fn text(random: &mut Random) -> String {
    const PARTS: &[&str] = &[
        "a", "r", "é", "😀", "0", "-", ":", ".", " ", "'", "\"", "`", "\\", "\n", "\r", "\t", "\0",
        "#", ";", "=", "{", "}", "\u{FEFF}", "\u{FFFD}", "\u{A0}", "\u{2028}", "if", "inherit",
        "true", "null", "float", "base", "private",
    ];
    random.several(4, |it| it.pick(PARTS))
}

pub(crate) fn value(random: &mut Random, depth: usize) -> Value {
    match random.below(if depth == 0 { 6 } else { 10 }) {
        0 => Value::Null,
        1 => random.pick(&[true, false]).into(),
        2 => (random.pick(&[i128::MIN, i128::MAX, 0x1234_5678]) >> random.below(128)).into(),
        3 => f64::from_bits(random.bits()).into(),
        4 => random
            .pick(&[0.0, -0.0, 1e15, 1e16, 1e-5, f64::INFINITY, f64::NEG_INFINITY, f64::NAN])
            .into(),
        5 => text(random).into(),
        6 | 7 => Value::List(random.several(5, |it| value(it, depth - 1))),
        _ => Value::Tuple(random.several(5, |it| (text(it), value(it, depth - 1)))),
    }
}

#[test]
fn arbitrary_values_read_back() {
    let mut random = Random(1);
    for _ in 0..3_000 {
        let value = value(&mut random, 4);
        assert_round_trip(&value);
        // Equality ignores the order of keys and the sign of zero, and this does not.
        assert_eq!(
            from_str::<Value>(&to_string(&value).unwrap()).unwrap().to_string(),
            value.to_string()
        );
    }
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum External {
    Unit,
    Newtype(Box<Internal>),
    Pair(f32, char),
    Fields { text: Option<String>, map: BTreeMap<String, i64> },
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "type")]
enum Internal {
    Unit,
    Fields { inner: Adjacent },
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "t", content = "c")]
enum Adjacent {
    Unit,
    Pair(bool, Vec<Untagged>),
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
enum Untagged {
    Number(u64),
    Nested(External),
}

fn external(random: &mut Random) -> External {
    let untagged = |it: &mut Random| match it.below(2) {
        0 => Untagged::Number(it.bits()),
        _ => Untagged::Nested(external(it)),
    };
    match random.below(7) {
        0 => External::Unit,
        1 => External::Pair(
            f32::from_bits(random.bits() as u32 & 0xBFFF_FFFF),
            text(random).pop().unwrap_or('x'),
        ),
        2 => External::Fields {
            text: Some(text(random)).filter(|it| it.len() > 1),
            map: random.several(3, |it| (text(it), it.bits() as i64)),
        },
        3 => External::Newtype(Internal::Unit.into()),
        4 => External::Newtype(Internal::Fields { inner: Adjacent::Unit }.into()),
        _ => External::Newtype(
            Internal::Fields { inner: Adjacent::Pair(true, random.several(5, untagged)) }.into(),
        ),
    }
}

#[test]
fn derived_types_read_back() {
    let mut random = Random(2);
    for _ in 0..2_000 {
        assert_round_trip(&external(&mut random));
        let bytes = serde_bytes::ByteBuf::from(text(&mut random));
        assert_round_trip(&BTreeMap::from([(
            random.bits() as i64,
            (bytes, u128::from(random.bits()) << 60),
        )]));
    }
}
