//! The search for further errors skips members only where the visitor is known not to mind, and
//! says so if it is cut short.
#![expect(dead_code, reason = "every load fails")]

use std::collections::BTreeMap;
use std::fmt::{self, Debug};

use gcl_serde::{Limits, Options, Value};
use serde::de::{DeserializeOwned, Error as _, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

#[track_caller]
fn paths<T: DeserializeOwned + Debug>(source: &str) -> Vec<String> {
    let error = gcl_serde::from_str::<T>(source).unwrap_err();
    error.all().map(|it| it.path().unwrap_or_default().to_owned()).collect()
}

/// A name and then `T`s, as a list or as a tuple.
#[derive(Debug)]
struct Named<T>(Vec<T>);

struct NamedVisitor<T>(Vec<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for NamedVisitor<T> {
    type Value = Named<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a name and its values")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> Result<Named<T>, A::Error> {
        list.next_element::<String>()?;
        while let Some(value) = list.next_element()? {
            self.0.push(value);
        }
        Ok(Named(self.0))
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Named<T>, A::Error> {
        map.next_entry::<String, String>()?;
        while let Some((_, value)) = map.next_entry::<String, T>()? {
            self.0.push(value);
        }
        Ok(Named(self.0))
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Named<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(NamedVisitor(Vec::new()))
    }
}

/// The same, but it asks for a sequence, as a `Vec` does.
#[derive(Debug)]
struct Color(Named<u8>);

impl<'de> Deserialize<'de> for Color {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(NamedVisitor(Vec::new())).map(Self)
    }
}

#[test]
fn a_visitor_written_by_hand_gets_no_false_errors() {
    assert_eq!(paths::<Color>("['rgb', 300, 2, 3]"), ["[1]"]);
    assert_eq!(paths::<Named<u8>>("['rgb', 300, 2, 3]"), ["[1]"]);
    assert_eq!(paths::<Named<u8>>("space = 'rgb'; r = 300; g = 2; b = 3"), ["r"]);
}

#[test]
fn errors_inside_and_after_such_a_value_are_still_found() {
    let colors = "a = ['rgb', 300, 2]; b = ['rgb', 1, 400]";
    assert_eq!(paths::<BTreeMap<String, Color>>(colors), ["a[1]", "b[2]"]);
    assert_eq!(paths::<Named<Vec<u8>>>("['n', [1], [300, 2, 400], [3]]"), ["[2][0]", "[2][2]"]);
    assert_eq!(paths::<Named<Vec<u8>>>("n = 'n'; a = [300, 400]; b = [3]"), ["a[0]", "a[1]"]);
    assert_eq!(paths::<(String, Vec<u8>, bool)>("['n', [300, 400], true]"), ["[1][0]", "[1][1]"]);
}

#[test]
fn the_content_of_an_adjacently_tagged_enum_is_read_with_its_tag() {
    #[derive(Debug, Deserialize)]
    #[serde(tag = "t", content = "c")]
    enum Adjacent {
        Bytes(Vec<u8>),
    }
    assert_eq!(paths::<Adjacent>("t = 'Bytes'; c = [300, 1, 400]"), ["c[0]", "c[2]"]);
}

#[test]
fn a_type_that_rewords_errors_shows_none_of_ours_for_resuming() {
    #[derive(Debug)]
    struct Ports;
    impl<'de> Deserialize<'de> for Ports {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            let ports = Vec::<u8>::deserialize(deserializer);
            ports.map(|_| Self).map_err(|error| D::Error::custom(format!("bad ports: {error}")))
        }
    }
    for options in [Options::new(), Options::new().set("b", [1])] {
        let error = options.from_str::<BTreeMap<String, Ports>>("a = [1, 300, 2]").unwrap_err();
        assert_eq!(error.all().count(), 1);
        assert!(error.to_string().ends_with("expected u8, found 300"), "{error}");
    }
}

const CUT_SHORT: &str = "cut short, so there may be more";

#[test]
fn a_search_for_errors_that_is_cut_short_says_so() {
    let report = |instances: usize| {
        let source = format!("bad : private = 'x'; v = [bad for n in range {instances}] + [300]");
        let error = Options::new().max_errors(3).from_str::<BTreeMap<String, Vec<u8>>>(&source);
        error.unwrap_err().report().to_string()
    };
    assert!(report(10).contains("found 300") && !report(10).contains(CUT_SHORT));
    assert!(!report(1_000).contains("found 300") && report(1_000).contains(CUT_SHORT));

    let tight = Options::new().limits(Limits::new().steps(10_000));
    let error = tight.from_str::<Value>("a = 1 / 0; b = len(range 1000000); c = nope").unwrap_err();
    assert!(error.report().to_string().contains(CUT_SHORT));
}

#[test]
fn a_search_for_the_cause_that_is_cut_short_says_so() {
    #[derive(Debug, Deserialize)]
    struct Flat {
        #[serde(flatten)]
        rest: BTreeMap<String, Vec<Vec<u8>>>,
    }
    let source = format!("a = [[300], {} [300]]", "[1, 2, 3], ".repeat(50));
    let mut unknown = 0;
    for steps in (0..2_000).step_by(10) {
        let options = Options::new().limits(Limits::new().steps(steps));
        let error = options.from_str::<Flat>(&source).unwrap_err();
        // With two equal suspects, to name one would be to pass a part of the search for the whole.
        assert_ne!(
            error.path().filter(|_| error.kind() == gcl_serde::ErrorKind::Data),
            Some("a[0][0]")
        );
        unknown += usize::from(error.report().to_string().contains("a limit ended the search"));
    }
    assert!(unknown > 0);
}
