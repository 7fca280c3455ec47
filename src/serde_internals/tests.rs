//! Each test watches the real serde or `toml` at work, and none goes through our deserializer.
#![expect(dead_code, reason = "the types are only deserialized")]

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::fmt;

use serde::Deserialize;
use serde::de::value::{MapDeserializer, StrDeserializer};
use serde::de::{self, DeserializeOwned, DeserializeSeed, Deserializer, MapAccess, Visitor};
use toml::value::Datetime;

use super::*;

type Failure = de::value::Error;

/// What a type has shown of itself to a [`Spy`].
#[derive(Default)]
struct Observed {
    visitor: Option<TypeName>,
    key: Option<TypeName>,
    expectation: String,
    struct_name: &'static str,
    makes_copy: bool,
    copies_value: bool,
    field: Option<FieldId>,
}

/// Offers a map with one key, and fails when it is asked for the value.
#[derive(Clone, Copy)]
struct Spy<'a> {
    key: &'a str,
    observed: &'a RefCell<Observed>,
}

impl<'de> Deserializer<'de> for Spy<'_> {
    type Error = Failure;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        let mut observed = self.observed.borrow_mut();
        observed.visitor = Some(TypeName::of::<V>());
        observed.expectation = in_gcl_words((&visitor as &dyn de::Expected).to_string());
        observed.makes_copy = TypeName::of::<V::Value>().is_copy();
        drop(observed);
        visitor.visit_map(self)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Failure> {
        self.observed.borrow_mut().struct_name = name;
        self.deserialize_any(visitor)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}

impl<'de> MapAccess<'de> for Spy<'_> {
    type Error = Failure;

    fn next_key_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, Failure>
    where
        S: DeserializeSeed<'de>,
    {
        self.observed.borrow_mut().key = Some(TypeName::of::<S::Value>());
        let key = seed.deserialize(StrDeserializer::<Failure>::new(self.key))?;
        self.observed.borrow_mut().field = Some(FieldId::of(&key));
        Ok(Some(key))
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, _: S) -> Result<S::Value, Failure> {
        self.observed.borrow_mut().copies_value = TypeName::of::<S::Value>().is_copy();
        Err(de::Error::custom("seen enough"))
    }
}

fn observe<T: Deserialize<'static>>(key: &str) -> Observed {
    let observed = RefCell::default();
    assert!(T::deserialize(Spy { key, observed: &observed }).is_err());
    observed.into_inner()
}

fn expectation<T: Deserialize<'static>>() -> String {
    observe::<T>("a").expectation
}

fn json_failure<T: DeserializeOwned>(json: &str) -> String {
    serde_json::from_str::<T>(json).err().unwrap().to_string()
}

#[derive(Deserialize)]
struct Plain {
    #[serde(alias = "first")]
    a: u8,
    b: u8,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Flat<T> {
    own: Option<u8>,
    #[serde(flatten)]
    rest: T,
}

#[derive(Deserialize)]
struct Empty {}

#[derive(Deserialize)]
enum External {
    A(u8),
}

#[derive(Deserialize)]
#[serde(tag = "t")]
enum Internal {
    A { a: u8 },
}

#[derive(Deserialize)]
#[serde(tag = "t", content = "c")]
enum Adjacent {
    A(u8),
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Untagged {
    A(u8),
}

#[test]
fn toml_asks_for_a_date_by_a_private_name_and_field() {
    assert_eq!(observe::<Datetime>("a").struct_name, DATETIME_STRUCT);
    let read = |text| {
        let entries = std::iter::once((DATETIME_FIELD, text));
        Datetime::deserialize(MapDeserializer::<_, Failure>::new(entries))
    };
    assert_eq!(read("2026-01-15").unwrap().to_string(), "2026-01-15");
    assert!(read("").is_err());
}

#[test]
fn every_date_that_toml_accepts_is_recognized() {
    let starts = ["", " ", "+", "-", "T", "0", "1"];
    let forms = ["2026-01-15", "026-01-15", "08:30:00", "8:30:00", "2026-01-15 08:30:00Z"];
    let mut accepted = 0;
    for text in starts.iter().flat_map(|start| forms.map(|form| format!("{start}{form}"))) {
        if text.parse::<Datetime>().is_ok() {
            assert!(may_be_datetime(&text), "{text}");
            accepted += 1;
        }
    }
    assert!(accepted >= 3);
    assert!(!may_be_datetime("host:80") && !may_be_datetime("2026"));
}

#[test]
fn visitors_say_what_they_expect_in_these_words() {
    assert_eq!(expectation::<bool>(), expected::BOOL);
    assert_eq!(expectation::<f32>(), expected::F32);
    assert_eq!(expectation::<f64>(), expected::F64);
    assert_eq!([expectation::<u8>(), expectation::<i64>()], ["u8", "i64"]);
    assert_eq!(expectation::<String>(), expected::STRING);
    assert_eq!(expectation::<&str>(), expected::BORROWED_STRING);
    assert_eq!(expectation::<Vec<u8>>(), expected::LIST);
    assert_eq!([expectation::<(u8, u8)>(), expectation::<[u8; 2]>()], ["a list of 2"; 2]);
    assert_eq!(expectation::<BTreeMap<String, u8>>(), expected::TUPLE);
    assert_eq!(expectation::<Plain>(), "a tuple (struct Plain)");
    assert_eq!(expectation::<()>(), "null");
    assert_eq!(expectation::<Datetime>(), expected::DATETIME);
    assert_eq!(expectation::<Untagged>(), expected::ANY_VALUE);
    assert!(json_failure::<Plain>("[1]").contains("struct Plain with 2 elements"));
}

#[test]
fn enums_in_a_copy_say_what_they_expect_in_these_words() {
    type Copied = Flat<BTreeMap<String, External>>;
    assert!(json_failure::<Copied>(r#"{"v": 1}"#).contains(expected::ENUM));
    assert!(json_failure::<Copied>(r#"{"v": {"A": 1, "B": 2}}"#).contains(expected::SINGLE_KEY));

    let tag = MapDeserializer::<_, Failure>::new(std::iter::once(("t", true)));
    let message = Internal::deserialize(tag).err().unwrap().to_string();
    let words = message.split_once("expected ").unwrap().1;
    assert_eq!(in_gcl_words(words.into()), expected::VARIANT_NAME);
}

#[test]
fn an_unknown_field_beside_flatten_is_a_custom_message() {
    let entries = MapDeserializer::<_, Failure>::new(std::iter::once(("extra", 1_u8)));
    let message = Flat::<Empty>::deserialize(entries).err().unwrap().to_string();
    assert_eq!(unknown_field_in(&message), Some("extra"));
}

#[test]
fn a_copy_is_known_by_its_type() {
    assert!(observe::<Untagged>("a").makes_copy);
    assert!(observe::<Flat<Plain>>("a").copies_value);
    assert!(observe::<Internal>("a").copies_value);
    assert!(observe::<Adjacent>("c").copies_value);
    assert!(!observe::<Flat<Plain>>("own").copies_value);
    assert!(!observe::<serde_json::Value>("a").makes_copy);
}

#[test]
fn a_field_and_its_alias_have_one_id() {
    let [a, alias, b] = ["a", "first", "b"].map(|key| observe::<Plain>(key).field.unwrap());
    assert_eq!(a, alias);
    assert_ne!(a, b);
}

struct ByHand;

impl<'de> Deserialize<'de> for ByHand {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct VecVisitor;
        impl<'de> Visitor<'de> for VecVisitor {
            type Value = ByHand;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("anything")
            }

            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<ByHand, A::Error> {
                map.next_entry::<String, u8>().map(|_| ByHand)
            }
        }
        deserializer.deserialize_any(VecVisitor)
    }
}

#[test]
fn only_known_visitors_can_skip_elements() {
    fn can_skip<T: DeserializeOwned>() -> bool {
        observe::<T>("a").visitor.unwrap().can_skip_elements()
    }
    assert!(can_skip::<Vec<Plain>>() && can_skip::<VecDeque<u8>>());
    assert!(can_skip::<BTreeSet<u8>>() && can_skip::<HashSet<u8>>());
    assert!(can_skip::<indexmap::IndexSet<u8>>());
    assert!(can_skip::<serde_json::Value>() && can_skip::<toml::Value>());
    assert!(can_skip::<crate::Value>() && can_skip::<config::Value>() && can_skip::<Untagged>());
    assert!(!can_skip::<(Vec<u8>, u8)>() && !can_skip::<[u8; 2]>());
    assert!(!can_skip::<Plain>() && !can_skip::<Internal>() && !can_skip::<ByHand>());
}

#[test]
fn only_known_visitors_can_skip_keys() {
    fn can_skip<T: DeserializeOwned>() -> bool {
        let observed = observe::<T>("a");
        observed.visitor.unwrap().can_skip_keys(observed.key.unwrap())
    }
    assert!(can_skip::<Plain>() && can_skip::<Flat<Plain>>());
    assert!(can_skip::<BTreeMap<String, Plain>>() && can_skip::<HashMap<String, u8>>());
    assert!(can_skip::<indexmap::IndexMap<String, u8>>());
    assert!(can_skip::<serde_json::Value>() && can_skip::<serde_json::Map<_, _>>());
    assert!(can_skip::<toml::Value>() && can_skip::<toml::Table>());
    assert!(can_skip::<crate::Value>() && can_skip::<config::Value>());
    assert!(can_skip::<Internal>() && can_skip::<Untagged>());
    assert!(!can_skip::<Adjacent>() && !can_skip::<ByHand>());
}

#[test]
fn a_collection_is_known_by_its_type() {
    fn of<I>(_: I) -> (bool, bool) {
        let Collection { is_set, is_hashed } = Collection::of::<I>();
        (is_set, is_hashed)
    }
    let (hashed, sorted) = (HashSet::<u8>::new(), BTreeSet::<u8>::new());
    assert_eq!([of(&hashed), of(hashed.iter().copied())], [(true, true); 2]);
    assert_eq!([of(&sorted), of(sorted.iter().map(u8::to_string))], [(true, false); 2]);
    assert_eq!([of(Vec::<HashSet<u8>>::new()), of(VecDeque::<u8>::new())], [(false, false); 2]);
    assert!(of(HashMap::<u8, u8>::new()).1 && !of(BTreeMap::<u8, u8>::new()).1);
}
