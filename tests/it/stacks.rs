//! Any stack of layers over plain data is a deep merge of that data.

use std::collections::BTreeMap;

use gcl_serde::{MemoryLoader, Options, Value};
use serde::{Serialize, Serializer};

use crate::support::Random;

/// Each number is written once in a stack, so it tells which layer has won.
#[derive(Clone, Debug)]
enum Data {
    Number(u32),
    List(u32),
    Tuple(Tuple),
}

type Tuple = BTreeMap<&'static str, Data>;

/// The oracle.
fn merge(below: &mut Tuple, above: &Tuple) {
    for (key, value) in above {
        match (below.get_mut(key), value) {
            (Some(Data::Tuple(below)), Data::Tuple(above)) => merge(below, above),
            _ => _ = below.insert(key, value.clone()),
        }
    }
}

impl Serialize for Data {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Number(number) => number.serialize(serializer),
            Self::List(number) => [number].serialize(serializer),
            Self::Tuple(tuple) => tuple.serialize(serializer),
        }
    }
}

/// As flags: the same data, with a `None` for each key that it lacks.
struct Flags<'a>(&'a Tuple);

impl Serialize for Flags<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(KEYS.map(|key| (key, self.0.get(key))))
    }
}

const KEYS: [&str; 6] = ["a", "b", "l", "t", "u", "x"];

fn text(tuple: &Tuple) -> String {
    gcl_serde::to_value(tuple).unwrap().to_string()
}

fn leaves(tuple: &Tuple, path: &[&'static str], found: &mut Vec<(Vec<&'static str>, Data)>) {
    for (key, value) in tuple {
        let path = [path, &[key]].concat();
        match value {
            Data::Tuple(inner) => leaves(inner, &path, found),
            _ => found.push((path, value.clone())),
        }
    }
}

struct Stack {
    random: Random,
    options: Options,
    files: MemoryLoader,
    expected: Tuple,
    /// For each number, a part of the name of the layer that has it.
    layer_of: Vec<String>,
    /// For a failure's message.
    history: String,
}

impl Stack {
    fn number(&mut self, layer: &str) -> u32 {
        self.layer_of.push(layer.into());
        self.layer_of.len() as u32 - 1
    }

    /// `t` and `u` are always tuples and `x` is anything, so that paths can go through the first two.
    fn tuple(&mut self, layer: &str, depth: usize) -> Tuple {
        let mut tuple = Tuple::new();
        for key in KEYS {
            let kind = if key == "x" { self.random.pick(&["a", "l", "t"]) } else { key };
            let value = match kind {
                _ if self.random.below(2) == 0 => continue,
                "a" | "b" => Data::Number(self.number(layer)),
                "l" => Data::List(self.number(layer)),
                _ if depth == 0 => continue,
                _ => Data::Tuple(self.tuple(layer, depth - 1)),
            };
            tuple.insert(key, value);
        }
        tuple
    }

    /// A path to a number, and the data that has only that.
    fn one_number(&mut self, layer: &str) -> (Vec<&'static str>, u32, Tuple) {
        let mut path: Vec<_> = self.random.several(3, |random| random.pick(&["t", "u"]));
        let (last, number) = (self.random.pick(&["a", "b"]), self.number(layer));
        let mut tuple = Tuple::from([(last, Data::Number(number))]);
        for &key in path.iter().rev() {
            tuple = Tuple::from([(key, Data::Tuple(tuple))]);
        }
        path.push(last);
        (path, number, tuple)
    }

    fn with(&mut self, call: impl FnOnce(Options) -> Options) {
        self.options = call(self.options.clone());
    }

    fn add_file(&mut self, name: &str, source: String) {
        self.history += &format!("{name}: {source}\n");
        self.files = self.files.clone().file(name, source);
    }

    /// A file's text in one of several forms, and the data that it has on its own.
    fn file(&mut self, name: &str) -> (String, Tuple) {
        let first_name = format!("{}.part", name.replace('/', "-"));
        let mut data = self.tuple(name, 2);
        let source = match self.random.below(5) {
            0 => text(&data),
            1 => {
                let last = self.tuple(name, 2);
                let source = format!("{} if true then {} else {{}}", text(&data), text(&last));
                data.extend(last);
                source
            }
            2 => {
                let mut first = self.tuple(&first_name, 2);
                let part = text(&first);
                self.history += &format!("{first_name}: {part}\n");
                self.with(|options| options.embed(&first_name, part));
                let source = format!("(include '{first_name}') {}", text(&data));
                first.extend(data);
                data = first;
                source
            }
            3 => {
                let (path, number, dotted) = self.one_number(name);
                let source = format!("{} {{ {} = {number} }}", text(&data), path.join("."));
                merge(&mut data, &dotted);
                source
            }
            _ => {
                let inner = self.tuple(name, 1);
                let source = format!("{} {{ t.u = {} }}", text(&data), text(&inner));
                let outer = data.entry("t").or_insert(Data::Tuple(Tuple::new()));
                let Data::Tuple(outer) = outer else { unreachable!() };
                outer.insert("u", Data::Tuple(inner));
                source
            }
        };
        (source, data)
    }

    fn add_layer(&mut self, position: usize) {
        let data = match self.random.below(8) {
            0 => {
                let name = format!("{position}.gcl");
                let (source, data) = self.file(&name);
                self.add_file(&name, source);
                self.with(|options| options.overlay(name).overlay_if_exists("absent.gcl"));
                data
            }
            1 => {
                let name = format!("embedded-{position}.gcl");
                let (source, data) = self.file(&name);
                self.history += &format!("{name}: {source}\n");
                self.with(|options| options.embed(&name, source).overlay(&name));
                data
            }
            2 => {
                for name in ["10.gcl", "20.gcl"] {
                    let name = format!("dir-{position}/{name}");
                    let (source, data) = self.file(&name);
                    self.add_file(&name, source);
                    merge(&mut self.expected, &data);
                }
                self.with(|options| options.overlay_dir(format!("dir-{position}")));
                return;
            }
            3 => {
                let data = self.tuple("Options::set(", 2);
                self.with(|options| options.set("", &data));
                data
            }
            4 => {
                let data = self.tuple("Options::set(", 1);
                self.with(|options| options.set("t", &data));
                Tuple::from([("t", Data::Tuple(data))])
            }
            5 => {
                let data = self.tuple("Options::flags", 2);
                self.with(|options| options.flags(Flags(&data)));
                data
            }
            6 => {
                let (path, number, data) = self.one_number("Options::set_text(");
                self.with(|options| options.set_text(&path.join("."), &number.to_string()));
                data
            }
            _ => {
                let (path, number, data) = self.one_number(&format!("APP{position}_"));
                let name = format!("APP{position}_{}", path.join("__").to_uppercase());
                let variables = [(name, number.to_string())];
                self.with(|options| options.env_vars(&format!("APP{position}"), variables));
                data
            }
        };
        self.history += &format!("layer {position}: {}\n", text(&data));
        merge(&mut self.expected, &data);
    }
}

#[test]
fn a_stack_is_a_deep_merge_and_each_value_names_its_layer() {
    let mut checked = 0;
    for seed in 0..300 {
        let mut stack = Stack {
            random: Random(seed),
            options: Options::new(),
            files: MemoryLoader::new(),
            expected: Tuple::new(),
            layer_of: Vec::new(),
            history: format!("seed {seed}\n"),
        };
        let defaults = (seed % 2 == 0).then(|| stack.tuple("Options::defaults", 2));
        stack.expected = defaults.clone().unwrap_or_default();
        let has_root = seed % 3 > 0;
        if has_root {
            let (source, data) = stack.file("root.gcl");
            stack.add_file("root.gcl", source);
            merge(&mut stack.expected, &data);
        }
        for position in 0..stack.random.below(6) {
            stack.add_layer(position);
        }
        // The defaults are the lowest layer, even as the last call.
        if let Some(defaults) = defaults {
            stack.with(|options| options.defaults(defaults));
        }

        let Stack { options, files, expected, layer_of, history, .. } = stack;
        let options = options.loader(files);
        let document = if has_root { options.open("root.gcl") } else { options.open_layers() };
        let document = document.unwrap_or_else(|error| panic!("{history}{}", error.report()));
        let value = document.get::<Value>("").unwrap_or_else(|it| panic!("{history}{it}"));
        let as_json = |value| serde_json::to_value(value).unwrap();
        assert_eq!(as_json(value), as_json(gcl_serde::to_value(&expected).unwrap()), "{history}");

        let mut all = Vec::new();
        leaves(&expected, &[], &mut all);
        for (path, leaf) in all {
            let (Data::Number(number) | Data::List(number)) = leaf else { unreachable!() };
            let layer = &layer_of[number as usize];
            let origin = document.origin(&path.join(".")).unwrap().to_string();
            let origin = origin.trim_start_matches("environment variable ").replace('\\', "/");
            assert!(origin.starts_with(layer), "{path:?} is from {layer}, not {origin}: {history}");
            checked += 1;
        }
    }
    assert!(checked > 2_000, "{checked}");
}
