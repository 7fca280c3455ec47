//! A string becomes a `toml` date only where a `Datetime` takes it, also in serde's copies.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::fmt::Debug;

use gcl_serde::{Options, from_str, to_string};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::{Value as Json, json};
use toml::value::Datetime;

use crate::support::Random;

const DAY: &str = "2026-01-15";

fn day() -> Datetime {
    DAY.parse().unwrap()
}

#[derive(Debug, PartialEq, Deserialize, Serialize)]
struct Flat<T> {
    #[serde(flatten)]
    inner: T,
}

#[derive(Debug, PartialEq, Deserialize, Serialize)]
struct One<T> {
    v: T,
}

#[test]
fn the_same_text_elsewhere_stays_a_string() {
    #[derive(Debug, PartialEq, Deserialize)]
    struct Release {
        name: String,
        at: Datetime,
        any: Json,
    }
    let expected = Release { name: DAY.into(), at: day(), any: json!([DAY]) };
    for source in [
        "name = '2026-01-15'; at = '2026-01-15'; any = ['2026-01-15']",
        "any = [at]; at = '2026-01-15'; name = at",
    ] {
        assert_eq!(from_str::<Flat<Release>>(source).unwrap().inner, expected);
    }

    #[derive(Deserialize)]
    struct Beside {
        any: Json,
        #[serde(flatten)]
        dated: One<Datetime>,
    }
    let beside: Beside = from_str("v = '2026-01-15'; any = v").unwrap();
    assert_eq!((beside.any, beside.dated.v), (json!(DAY), day()));
}

#[derive(Debug, PartialEq, Deserialize, Serialize)]
#[serde(untagged)]
enum When {
    Count(u8),
    Date(Datetime),
    Both { from: Datetime, to: Datetime, both: u8 },
    First { from: Datetime, to: String, first: u8 },
    Last { from: Json, to: Datetime, last: u8 },
    Neither { from: String, to: Json, neither: u8 },
    Text(String),
    Table(BTreeMap<String, String>),
}

#[track_caller]
fn assert_reads_back<T: Debug + PartialEq + Serialize + DeserializeOwned>(value: &T) {
    let text = to_string(value).unwrap();
    assert_eq!(&from_str::<T>(&text).unwrap_or_else(|it| panic!("{text}\n{it}")), value, "{text}");
}

#[test]
fn an_untagged_enum_reads_what_was_written() {
    let mut random = Random(3);
    for _ in 0..300 {
        let mut when = || {
            let [a, b] =
                [(); 2].map(|()| random.pick(&[DAY, DAY, "2027-02-01T08:00:00Z", "08:30:00"]));
            let (from, to) = (a.parse().unwrap(), b.parse().unwrap());
            match random.below(8) {
                0 => When::Count(1),
                1 => When::Date(from),
                2 => When::Both { from, to, both: 1 },
                3 => When::First { from, to: b.into(), first: 1 },
                4 => When::Last { from: json!(a), to, last: 1 },
                5 => When::Neither { from: a.into(), to: json!(b), neither: 1 },
                6 => When::Text("2026-13-45".into()),
                _ => When::Table(BTreeMap::from([
                    ("from".into(), a.into()),
                    ("to".into(), b.into()),
                ])),
            }
        };
        assert_reads_back(&One { v: vec![when(), when()] });
        assert_reads_back(&Flat { inner: One { v: vec![when(), when(), when()] } });
    }
}

#[test]
fn a_map_is_never_given_the_private_form_of_a_date() {
    #[derive(Debug, Deserialize)]
    #[serde(untagged)]
    #[expect(dead_code)]
    enum Either {
        Dated { at: Datetime, required: u8 },
        Mapped { at: BTreeMap<String, String> },
    }
    let error = from_str::<Either>("at = '2026-01-15'").unwrap_err();
    assert!(error.to_string().contains("did not match any variant"), "{error}");
}

#[test]
fn a_search_that_gives_up_says_so() {
    let source = |dates| format!("v = [{} true]", "'2026-01-15', ".repeat(dates));
    let report =
        |dates| from_str::<Flat<One<Vec<When>>>>(&source(dates)).unwrap_err().report().to_string();
    assert!(
        report(2).contains("did not match any variant")
            && !report(2).contains("not all were tried")
    );
    assert!(
        report(10).contains("did not match any variant")
            && report(10).contains("not all were tried")
    );
}

thread_local! {
    static VISITS: Cell<usize> = const { Cell::new(0) };
}

/// Counts how often it is deserialized.
struct Counted<T>(T);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Counted<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        VISITS.set(VISITS.get() + 1);
        T::deserialize(deserializer).map(Self)
    }
}

#[derive(Debug, PartialEq, Deserialize)]
#[serde(tag = "type")]
enum Event {
    Dated { at: Datetime },
    Noted { at: Json },
}

const EVENTS: usize = 2_000;

/// Every fifth has a string where the others have a date.
fn event(index: usize) -> (String, Event) {
    let at = format!("{}-01-15", 2000 + index % 1_000);
    if index % 5 == 4 {
        return (format!("{{ type = 'Noted'; at = '{at}' }}"), Event::Noted { at: json!(at) });
    }
    (format!("{{ type = 'Dated'; at = '{at}' }}"), Event::Dated { at: at.parse().unwrap() })
}

/// Quadratic work would take a million visits, or as many steps.
#[track_caller]
fn assert_linear<T: DeserializeOwned>(
    source: &str,
    most_visits_each: usize,
    events: impl Fn(T) -> Vec<Counted<Event>>,
) {
    VISITS.set(0);
    let options = Options::new().limits(gcl_serde::Limits::new().steps(1_000_000));
    let read = events(options.from_str(source).unwrap());
    assert!(read.into_iter().map(|it| it.0).eq((0..EVENTS).map(|index| event(index).1)));
    assert!(VISITS.get() <= most_visits_each * EVENTS, "{}", VISITS.get());
}

#[test]
fn many_dates_take_linear_work() {
    type List = One<Vec<Counted<Event>>>;
    type Map = BTreeMap<String, Counted<Event>>;
    let list: String = (0..EVENTS).map(|index| event(index).0 + ",\n").collect();
    let list = format!("v = [{list}]");
    let map: String =
        (0..EVENTS).map(|index| format!("k{index:04} = {};\n", event(index).0)).collect();

    assert_linear(&list, 5, |it: List| it.v);
    assert_linear(&map, 5, |it: Map| it.into_values().collect());
    // Here all of them are in one copy.
    assert_linear(&list, 10, |it: Flat<List>| it.inner.v);
    assert_linear(&map, 25, |it: Flat<Map>| it.inner.into_values().collect());
}

#[test]
fn a_mistake_among_dates_is_the_only_error() {
    let mut events: Vec<String> = (0..100).map(|index| event(index).0).collect();
    events[70] = "{ type = 'Dated'; at = 5 }".into();
    let source = format!("v = [{}]", events.join(", "));
    for error in [
        from_str::<One<Vec<Event>>>(&source).unwrap_err(),
        from_str::<Flat<One<Vec<Event>>>>(&source).unwrap_err(),
    ] {
        assert_eq!(error.all().map(|it| it.path()).collect::<Vec<_>>(), [Some("v[70].at")]);
    }
}
