//! How GCL fills Rust's types.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashSet};
use std::fmt::Debug;
use std::time::Duration;

use gcl_serde::{Deserializer, ErrorKind, Spanned, Value, from_str};
use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};

#[track_caller]
fn read<'de, T: Deserialize<'de>>(source: &'de str) -> T {
    from_str(source).unwrap()
}

#[track_caller]
fn refusal<T: DeserializeOwned + Debug>(source: &str) -> String {
    let error = from_str::<T>(source).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Data, "{error}");
    error.to_string()
}

#[derive(Debug, PartialEq, Deserialize)]
struct One<T> {
    v: T,
}

#[test]
fn a_struct_evaluates_only_its_fields() {
    assert_eq!(
        read::<One<u8>>("v = 1; broken = 1 / 0; Template = { name; }; unfilled;"),
        One { v: 1 }
    );
    assert_eq!(read::<BTreeMap<String, IgnoredAny>>("a = 1 / 0").len(), 1);
    assert_eq!(
        from_str::<BTreeMap<String, u8>>("v = 1; broken = 1 / 0").unwrap_err().path(),
        Some("broken")
    );
}

#[test]
fn null_absent_and_unfilled() {
    for source in ["v = null", "", "v : int", "v : private = 1"] {
        assert_eq!(read::<One<Option<u8>>>(source), One { v: None });
    }
    assert_eq!(from_str::<One<Option<u8>>>("v;").unwrap_err().kind(), ErrorKind::Eval);
}

#[test]
fn integers_are_exact_and_range_checked() {
    assert_eq!(
        read::<(u64, i64)>("[18446744073709551615, -9223372036854775808]"),
        (u64::MAX, i64::MIN)
    );
    assert_eq!(
        read::<(i128, u128)>(&format!("[{}, {}]", i128::MIN, i128::MAX)),
        (i128::MIN, i128::MAX as u128)
    );
    assert_eq!(
        refusal::<u64>("18446744073709551616"),
        "1:1: expected u64, found 18446744073709551616"
    );
    assert_eq!(refusal::<u128>("-1"), "1:1: expected u128, found -1");
    assert_eq!(refusal::<u8>("2.0"), "1:1: expected u8, found 2.0");
}

#[test]
fn floats() {
    assert_eq!(read::<(f64, f32, f32)>("[2, 0.5, float 'inf']"), (2.0, 0.5, f32::INFINITY));
    assert_eq!(refusal::<f32>("1e39"), "1:1: expected f32, found 1e+39");
}

#[test]
fn strings_are_lent_where_they_can_be() {
    assert_eq!(
        read::<BTreeMap<&str, &str>>("a = 'x'; `b c` = a"),
        BTreeMap::from([("a", "x"), ("b c", "x")])
    );
    assert_eq!(gcl_serde::from_slice::<One<&str>>(b"v = 'x'").unwrap().v, "x");
    assert!(from_str::<One<&str>>(r"v = 'x\n'").is_err());

    #[derive(Deserialize)]
    struct Texts<'a>(#[serde(borrow)] Cow<'a, str>, #[serde(borrow)] Cow<'a, str>);
    assert!(
        matches!(read("['a', 'a' + 'b']"), Texts(Cow::Borrowed("a"), Cow::Owned(it)) if it == "ab")
    );
}

#[test]
fn arrays_and_bytes() {
    assert_eq!(read::<[u8; 2]>("[1, 2]"), [1, 2]);
    assert_eq!(refusal::<[u8; 2]>("[1]"), "1:1: expected a list of 2, found a list of 1");
    assert_eq!(refusal::<[u8; 2]>("[1, 2, 3]"), "1:1: expected a list of 2, found a list of 3");
    assert_eq!(read::<Vec<serde_bytes::ByteBuf>>("['hi', [104, 105]]"), [b"hi", b"hi"]);
    assert_eq!(read::<(char, ())>("['é', null]"), ('é', ()));
}

#[test]
fn map_keys_are_typed() {
    #[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
    enum Side {
        Left,
    }
    #[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
    struct Id(i128);

    assert_eq!(read::<BTreeMap<Id, u8>>("`-5` = 1"), BTreeMap::from([(Id(-5), 1)]));
    assert_eq!(read::<BTreeMap<bool, u8>>("true = 1"), BTreeMap::from([(true, 1)]));
    assert_eq!(read::<BTreeMap<char, u8>>("é = 1"), BTreeMap::from([('é', 1)]));
    assert_eq!(read::<BTreeMap<Side, u8>>("Left = 1"), BTreeMap::from([(Side::Left, 1)]));
    assert_eq!(
        refusal::<BTreeMap<u8, u8>>("`1` = 1; `01` = 2"),
        "1:10: 01: expected u8, found the key `01`"
    );
}

#[derive(Debug, PartialEq, Deserialize)]
enum External {
    Unit,
    Newtype(Box<Internal>),
    Pair(u8, u8),
    Fields { n: u8 },
}

#[derive(Debug, PartialEq, Deserialize)]
#[serde(tag = "type")]
enum Internal {
    Leaf,
    Holds { inner: Adjacent },
}

#[derive(Debug, PartialEq, Deserialize)]
#[serde(tag = "t", content = "c")]
enum Adjacent {
    Empty,
    Many(Vec<Untagged>),
}

#[derive(Debug, PartialEq, Deserialize)]
#[serde(untagged)]
enum Untagged {
    Number(i64),
    Other(External),
}

#[test]
fn enums_nest_in_every_form() {
    let source = "Newtype = { type = 'Holds'; inner = {
        c = [-1, 'Unit', { Pair = [1, 2] }, { Fields = { n = 3 } }, { Newtype = { type = 'Leaf' } }];
        t = 'Many';
    } }";
    let others = [
        External::Unit,
        External::Pair(1, 2),
        External::Fields { n: 3 },
        External::Newtype(Internal::Leaf.into()),
    ];
    let inner = Adjacent::Many(
        [Untagged::Number(-1)].into_iter().chain(others.map(Untagged::Other)).collect(),
    );
    assert_eq!(read::<External>(source), External::Newtype(Internal::Holds { inner }.into()));
    assert_eq!(read::<Adjacent>("t = 'Empty'"), Adjacent::Empty);
}

#[test]
fn a_variant_is_the_one_exported_key() {
    assert_eq!(
        read::<External>("n : private = 1; Fields = { inherit n }"),
        External::Fields { n: 1 }
    );
    assert_eq!(read::<External>("Unit = null"), External::Unit);
    assert!(refusal::<External>("Unit = null; Pair = [1, 2]").contains("`Unit`, `Pair`"));
    assert!(refusal::<Internal>("type = 0").contains("type: expected"));
}

#[test]
fn field_attributes() {
    #[derive(Debug, PartialEq, Deserialize)]
    struct Server {
        #[serde(alias = "hostname")]
        host: String,
        #[serde(default)]
        port: u16,
        #[serde(with = "humantime_serde")]
        timeout: Duration,
        #[serde(flatten)]
        rest: BTreeMap<String, bool>,
    }
    let rest = BTreeMap::from([("tls".into(), true)]);
    let expected = Server { host: "a".into(), port: 0, timeout: Duration::from_secs(90), rest };
    assert_eq!(
        read::<Server>("hostname = 'a'; timeout = '1m 30s'; tls = true; h : private = 1"),
        expected
    );
}

#[test]
fn serde_path_to_error_agrees_with_our_path() {
    let deserializer = Deserializer::from_str("v = [{ v = 1 }, { v = 'x' }]").unwrap();
    let error = serde_path_to_error::deserialize::<_, One<Vec<One<u8>>>>(deserializer).unwrap_err();
    assert_eq!(error.path().to_string(), "v[1].v");
    assert_eq!(error.inner().to_string(), "1:23: v[1].v: expected u8, found a string");
}

#[test]
fn a_value_is_a_set_member_whatever_its_key_order() {
    let values: HashSet<Value> = read("[{ a = 1; b = 2 }, { b = 2; a = 1 }, 1, 1.0]");
    assert_eq!(values.len(), 3);
}

#[test]
fn spanned_knows_where_a_key_and_a_value_stand() {
    let source = "a = b;\nb = 80;";
    let map: BTreeMap<Spanned<String>, Spanned<u16>> = read(source);
    let (key, value) = map.first_key_value().unwrap();
    assert_eq!(&source[key.location().unwrap().span()], "a");
    assert_eq!(value.location().unwrap().to_string(), "2:5");
    assert_eq!(refusal::<One<Spanned<u8>>>("v = 300"), "1:5: v: expected u8, found 300");
}

#[test]
fn spanned_has_no_place_where_serde_buffers() {
    #[derive(Deserialize)]
    struct Outer {
        #[serde(flatten)]
        inner: One<Spanned<Vec<u8>>>,
    }
    let spanned = read::<Outer>("v = [1]").inner.v;
    assert_eq!((spanned.location(), &spanned.get_ref()[..]), (None, &[1][..]));
    assert_eq!(serde_json::from_str::<Spanned<u8>>("1").unwrap().into_inner(), 1);
}

#[test]
fn from_value_keeps_the_path() {
    let error = gcl_serde::from_value::<One<Vec<u8>>>(read("v = [1, -1]")).unwrap_err();
    assert_eq!(
        (error.to_string().as_str(), error.location()),
        ("v[1]: expected u8, found -1", None)
    );
}

#[test]
fn a_toml_date_is_a_string() {
    #[derive(Debug, PartialEq, Deserialize, serde::Serialize)]
    struct Release {
        at: toml::value::Datetime,
    }
    #[derive(Debug, Deserialize)]
    struct Flat {
        #[serde(flatten)]
        release: Release,
    }
    let source = "at = '2026-01-15T08:30:00Z';\n";
    let release = Release { at: "2026-01-15T08:30:00Z".parse().unwrap() };
    assert_eq!(gcl_serde::from_str::<Release>(source).unwrap(), release);
    assert_eq!(gcl_serde::from_str::<Flat>(source).unwrap().release, release);
    assert_eq!(gcl_serde::to_string(&release).unwrap(), source);
    let as_released = "at = { `$__toml_private_datetime` = '2026-01-15T08:30:00Z' }";
    assert_eq!(gcl_serde::from_str::<Release>(as_released).unwrap(), release);
    assert_eq!(gcl_serde::from_str::<Release>("at = 'soon'").unwrap_err().path(), Some("at"));
}

#[test]
fn a_field_and_its_alias_show_both_places() {
    #[derive(Debug, Deserialize)]
    #[expect(dead_code)]
    struct Server {
        #[serde(alias = "address", alias = "name")]
        host: String,
        port: u8,
    }
    #[derive(Debug, Deserialize)]
    #[expect(dead_code)]
    struct Flat {
        #[serde(flatten)]
        server: Server,
    }
    let marks = |error: gcl_serde::Error| {
        let report = error.report().to_string();
        let lines = report.lines().filter_map(|line| line.split_once(" | ")?.0.trim().parse().ok());
        assert!(report.contains("it is given here too"), "{report}");
        lines.collect::<Vec<usize>>()
    };
    for [first, second] in [["host", "name"], ["name", "host"], ["address", "name"]] {
        let source = format!("{first} = 'a';\n\n\nport = 1;\n\n\n{second} = 'b';");
        assert_eq!(marks(gcl_serde::from_str::<Server>(&source).unwrap_err()), [1, 7]);
    }
    let source = "host = 'a';\n\n\nport = 1;\n\n\nname = 'b';";
    assert_eq!(marks(gcl_serde::from_str::<Flat>(source).unwrap_err()), [1, 7]);
}

#[test]
fn serde_untagged_keeps_one_place_and_the_whole_path() {
    #[derive(Debug)]
    struct Either;
    impl<'de> Deserialize<'de> for Either {
        fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            serde_untagged::UntaggedEnumVisitor::new()
                .map(|map| map.deserialize::<BTreeMap<String, u8>>().map(|_| Self))
                .deserialize(deserializer)
        }
    }
    let error = gcl_serde::from_str::<BTreeMap<String, Either>>("v = { a = 'x' }").unwrap_err();
    assert_eq!(error.to_string(), "1:11: v.a: expected u8, found a string");
}
