//! What a field is given under `flatten` and in enums never depends on an equal text, or the same
//! value, somewhere else.

use std::collections::BTreeMap;

use gcl_serde::{MemoryLoader, Options};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value as Json, json};
use toml::value::Datetime;

use crate::support::Random;

#[derive(Debug, PartialEq, Deserialize)]
struct Flat<T> {
    #[serde(flatten)]
    inner: T,
}

#[track_caller]
fn read<T: DeserializeOwned>(source: &str, variables: &[(&str, &str)]) -> T {
    let variables = variables.iter().map(|(name, text)| (format!("APP_{name}"), text));
    let result = Options::new().env_vars("APP", variables).from_str::<Flat<T>>(source);
    result.unwrap_or_else(|it| panic!("{}", it.report())).inner
}

#[derive(Debug, PartialEq, Deserialize)]
struct Server {
    verbose: bool,
    workers: u32,
}

#[test]
fn equal_variables_each_get_the_type_of_their_own_field() {
    let variables = [("VERBOSE", "1"), ("WORKERS", "1")];
    assert_eq!(read::<Server>("", &variables), Server { verbose: true, workers: 1 });

    #[derive(Deserialize)]
    struct Verbose {
        verbose: bool,
    }
    #[derive(Deserialize)]
    struct WithRest {
        #[serde(flatten)]
        known: Verbose,
        #[serde(flatten)]
        rest: BTreeMap<String, Json>,
    }
    let app: WithRest = read("", &[("ACTORS", "1"), ("VERBOSE", "1"), ("WORKERS", "1")]);
    assert!(app.known.verbose);
    assert_eq!(json!(app.rest), json!({"actors": 1, "workers": 1}));
}

#[test]
fn a_variable_is_not_revised_for_the_mistake_of_an_equal_literal() {
    let options = Options::new().env_vars("APP", [("APP_WORKERS", "1")]);
    for source in ["verbose = 1; workers", "workers; verbose = 1"] {
        let error = options.from_str::<Flat<Server>>(source).unwrap_err();
        assert!(error.to_string().contains("expected a boolean"), "{error}");
    }
}

#[test]
fn a_key_is_respelt_only_where_the_field_is() {
    #[derive(Deserialize)]
    #[serde(rename_all = "camelCase")]
    struct Camel {
        max_size: u8,
    }
    #[derive(Deserialize)]
    #[serde(rename_all = "kebab-case")]
    struct Kebab {
        max_size: u8,
    }
    #[derive(Deserialize)]
    struct App {
        a: BTreeMap<String, u8>,
        b: Camel,
        c: Camel,
        d: Kebab,
        e: BTreeMap<String, u8>,
    }
    let own = ["A", "B", "C", "D", "E"].map(|key| format!("{key}__MAX_SIZE"));
    let own = own.each_ref().map(|name| (name.as_str(), "7"));
    let shared = "t : private; a = t; b = t; c = t; d = t; e = t";
    for app in [read::<App>("", &own), read(shared, &[("T__MAX_SIZE", "7")])] {
        assert_eq!([app.b.max_size, app.c.max_size, app.d.max_size], [7; 3]);
        assert_eq!(json!([app.a, app.e]), json!([{"max_size": 7}, {"max_size": 7}]));
    }
}

#[test]
fn a_variant_is_respelt_for_its_own_enum() {
    #[derive(Debug, PartialEq, Deserialize)]
    enum Pascal {
        Fast,
    }
    #[derive(Debug, PartialEq, Deserialize)]
    enum Upper {
        #[serde(rename = "FAST")]
        Fast,
    }
    type Modes = (String, Pascal, Upper, Pascal, Json);
    let modes: BTreeMap<String, Modes> =
        read("m : private; all = [m, m, m, m, m]", &[("M", "fast")]);
    assert_eq!(
        modes["all"],
        ("fast".into(), Pascal::Fast, Upper::Fast, Pascal::Fast, json!("fast"))
    );
}

#[test]
fn an_overlay_switches_every_enum_and_no_map() {
    #[derive(Debug, PartialEq, Deserialize)]
    enum Store {
        Disk(u8),
        Cloud(u8),
    }
    #[derive(Deserialize)]
    struct App {
        map: Json,
        first: Store,
        second: Store,
    }
    let layer = |body| format!("map = {body}; first = {body}; second = {body}");
    let files = MemoryLoader::new().file("o.gcl", layer("{ Cloud = 2 }"));
    let options = Options::new().loader(files).overlay("o.gcl");
    let app = options.from_str::<Flat<App>>(&layer("{ Disk = 1 }")).unwrap().inner;
    assert_eq!((app.first, app.second), (Store::Cloud(2), Store::Cloud(2)));
    assert_eq!(app.map, json!({"Disk": 1, "Cloud": 2}));
}

#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default)]
struct Row {
    flag: Option<bool>,
    count: Option<u32>,
    ratio: Option<f64>,
    name: Option<String>,
    ports: Option<Vec<u16>>,
    at: Option<Datetime>,
    any: Option<Json>,
}

#[derive(Debug, Deserialize)]
#[serde(tag = "type")]
enum Internal {
    Only { node: Box<Node> },
}

#[derive(Debug, Deserialize)]
#[serde(tag = "t", content = "c")]
enum Adjacent {
    Only(Box<Node>),
}

#[derive(Debug, Deserialize)]
#[serde(untagged)]
enum Untagged {
    #[expect(dead_code, reason = "it never matches")]
    Number(u8),
    Row(Row),
}

#[derive(Debug, Deserialize)]
enum Node {
    Row(Row),
    FlatRow(Flat<Row>),
    Untagged(Untagged),
    Internal(Internal),
    Adjacent(Adjacent),
    List(Vec<Node>),
    Map(BTreeMap<String, Node>),
    FlatMap(Flat<BTreeMap<String, Node>>),
}

impl Node {
    fn into_rows(self) -> Vec<Row> {
        match self {
            Self::Row(row)
            | Self::FlatRow(Flat { inner: row })
            | Self::Untagged(Untagged::Row(row)) => {
                vec![row]
            }
            Self::Untagged(other) => panic!("{other:?}"),
            Self::Internal(Internal::Only { node }) | Self::Adjacent(Adjacent::Only(node)) => {
                node.into_rows()
            }
            Self::List(nodes) => nodes.into_iter().flat_map(Self::into_rows).collect(),
            Self::Map(nodes) | Self::FlatMap(Flat { inner: nodes }) => {
                nodes.into_values().flat_map(Self::into_rows).collect()
            }
        }
    }
}

const DATES: [&str; 2] = ["2026-01-15", "08:30:00"];

/// Writes a file and its variables, and notes beside them what each field must get.
struct Author {
    random: Random,
    variables: Vec<(String, String)>,
    rows: Vec<Row>,
}

#[derive(Clone, Copy, PartialEq)]
enum Within {
    NoCopy,
    Copy,
    /// An untagged enum does not say what it wants of a variable.
    Untagged,
}

impl Author {
    fn node(&mut self, depth: usize, within: Within) -> String {
        let members = |author: &mut Self, within| {
            let nodes = (0..3).map(|key| format!("k{key} = {};", author.node(depth - 1, within)));
            nodes.collect::<String>()
        };
        match self.random.below(if depth == 0 { 3 } else { 8 }) {
            0 => format!("{{ Row = {} }}", self.row(within)),
            1 => format!("{{ FlatRow = {} }}", self.row(Within::Copy)),
            2 => format!("{{ Untagged = {} }}", self.row(Within::Untagged)),
            3 => {
                let node = self.node(depth - 1, Within::Copy);
                format!("{{ Internal = {{ node = {node}; type = 'Only' }} }}")
            }
            4 => format!(
                "{{ Adjacent = {{ c = {}; t = 'Only' }} }}",
                self.node(depth - 1, Within::Copy)
            ),
            5 => {
                let [a, b] = [(); 2].map(|()| self.node(depth - 1, within));
                format!("{{ List = [{a}, {b}] }}")
            }
            6 => format!("{{ Map = {{ {} }} }}", members(self, within)),
            _ => format!("{{ FlatMap = {{ {} }} }}", members(self, Within::Copy)),
        }
    }

    fn row(&mut self, within: Within) -> String {
        let mut fields = vec!["flag", "count", "ratio", "name", "ports", "at", "any"];
        let (mut row, mut source) = (Row::default(), String::new());
        for _ in 0..self.random.below(8) {
            let field = fields.swap_remove(self.random.below(fields.len()));
            let (digit, date) = (self.random.pick(&[0_u8, 1]), self.random.pick(&DATES));
            let is_date =
                field == "at" || matches!(field, "name" | "any") && self.random.below(2) == 0;
            let text = if is_date { date.to_owned() } else { digit.to_string() };
            let mut literal = if is_date { format!("'{date}'") } else { text.clone() };
            match field {
                "flag" => (row.flag, literal) = (Some(digit == 1), (digit == 1).to_string()),
                "count" => row.count = Some(digit.into()),
                "ratio" => row.ratio = Some(digit.into()),
                "name" => (row.name, literal) = (Some(text.clone()), format!("'{text}'")),
                "ports" => (row.ports, literal) = (Some(vec![digit.into()]), format!("[{digit}]")),
                "at" => row.at = Some(date.parse().unwrap()),
                _ => row.any = Some(if is_date { json!(date) } else { json!(digit) }),
            }
            let value = match (self.random.below(3), within) {
                (0, _) if date == DATES[0] && is_date => "day".to_owned(),
                // Outside a copy, a variable that is read as two types is an error.
                (0, Within::Copy) if text == "1" => "one".to_owned(),
                (1, Within::NoCopy | Within::Copy) => {
                    let name = format!("v{}", self.variables.len());
                    self.variables.push((name.clone(), text));
                    name
                }
                _ => literal,
            };
            source += &format!("{field} = {value}; ");
        }
        self.rows.push(row);
        format!("{{ {source}}}")
    }
}

#[test]
fn every_field_gets_its_own_value_in_any_combination() {
    let mut rows = 0;
    for seed in 0..600 {
        let variables = vec![("one".to_owned(), "1".to_owned())];
        let mut author = Author { random: Random(seed), variables, rows: Vec::new() };
        let root = author.node(3, Within::NoCopy);
        let declared: String =
            author.variables.iter().map(|(name, _)| format!("{name} : private; ")).collect();
        let source = format!("day : private = '{}'; {declared}root = {root}", DATES[0]);
        let variables = author.variables.iter().map(|(name, text)| (format!("APP_{name}"), text));
        let read =
            Options::new().env_vars("APP", variables).from_str::<BTreeMap<String, Node>>(&source);
        let read = read.unwrap_or_else(|it| panic!("seed {seed}: {source}\n{}", it.report()));
        let read: Vec<Row> = read.into_values().flat_map(Node::into_rows).collect();
        assert_eq!(read, author.rows, "seed {seed}: {source}\n{:?}", author.variables);
        rows += read.len();
    }
    assert!(rows > 1_500, "{rows}");
}
