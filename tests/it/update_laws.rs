//! The five laws of an update, on seeded files and changes.
//!
//! Each service has a `token` that the type reads and never writes, so the test knows which is
//! which, whatever has been done to it. Its comments and its unknown key repeat that token.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use gcl_serde::{Editor, MemoryLoader, Options, Value};
use serde::{Deserialize, Serialize};

use crate::support::{Random, in_process};

/// Every text from outside the file has this in it, in some case.
const SECRET: &str = "secret";

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct Config {
    port: u16,
    url: String,
    services: Vec<Service>,
    named: BTreeMap<String, Service>,
    main: Service,
    sorted: BTreeSet<String>,
    weights: HashMap<String, u8>,
    #[serde(skip_serializing_if = "is_default")]
    pool: Pool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct Service {
    #[serde(alias = "title")]
    name: String,
    password: String,
    ports: Vec<u16>,
    tags: HashSet<u8>,
    limit: Option<u8>,
    store: Store,
    #[serde(skip_serializing)]
    token: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
enum Store {
    #[default]
    Memory,
    Disk(u8),
    Remote {
        retries: u8,
    },
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct Pool {
    min: u8,
    max: u8,
}

fn is_default(pool: &Pool) -> bool {
    *pool == Pool::default()
}

impl Config {
    fn all_services(&self) -> impl Iterator<Item = &Service> {
        self.services.iter().chain(self.named.values())
    }
}

/// The braces of service number `id`, on one line or on several.
fn service(random: &mut Random, id: usize) -> String {
    let password = match random.below(7) {
        0 => format!("getenv('PASSWORD') + '{id}'"),
        1 => format!("upper(read_file 'password.txt') + '{id}'"),
        2 => "lib.password".into(),
        3 => "fmt '{lib.password}@{token}'".into(),
        4 => format!("'own{id}'"),
        _ => "''".into(),
    };
    let mut members = vec![
        format!("{} = 'n{id}'", random.pick(&["name", "name", "name", "title"])),
        format!("password = {password}"),
        format!("token = 't{id}'"),
        format!("unknown = 't' + '{id}'"),
    ];
    let further = [
        &["ports = [80, 400 + 43, 8]", "ports = [\n1, # one\n2,\n]"][..],
        &["tags = [5, 1, 4, 2]"],
        &["limit = 3", "limit = null"],
        &["store = 'Memory'", "store = { Disk = 1 }", "store = { Remote = { retries = 2 } }"],
    ];
    for choices in further {
        if random.below(2) == 0 {
            members.push(random.pick(choices).into());
        }
    }
    let (template, gap) = (random.pick(&["", "T "]), random.pick(&[" ", "\n    "]));
    format!("{template}{{{gap}{}{gap}}}", members.join(&format!(";{gap}")))
}

fn file(random: &mut Random) -> String {
    let mut text = String::from(
        "lib : private = include 'lib.gcl';\nT : private = { ports = [7, 9]; tags = [3, 2] };\n\
         port = 1;\nurl = fmt 'h:{port}';\nsorted = ['c', 'a', 'b'];\nweights = { x = 1; y = 2 };\n",
    );
    text += random.pick(&["", "pool = { min = 0 };\n", "pool = { max = 4 };\n"]);
    text += "main = { name = 'main' };\nservices = [\n";
    for id in 0..2 + random.below(2) {
        text += &format!("  # above t{id}\n  {}, # beside t{id}\n", service(random, id));
    }
    text += "];\nnamed = {\n";
    for id in 5..7 {
        text += &format!("  # above t{id}\n  k{id} = {}; # beside t{id}\n", service(random, id));
    }
    text + "};\n"
}

fn options_on(lower: Options, files: MemoryLoader, random: &mut Random) -> Options {
    let files = files
        .file("lib.gcl", "password = 'secret-included'")
        .file("password.txt", "secret-read")
        .file("site.gcl", "main.password = 'secret-overlay'");
    let options = lower.loader(files).allow_getenv(true);
    match random.below(8) {
        0 => options.env_vars("APP", [("APP_SERVICES__0__PASSWORD", "secret-variable")]),
        1 => options.env_vars("APP", [("APP_NAMED__K5__PASSWORD", "secret-variable")]),
        2 => options.set("services[1].password", "secret-set"),
        3 => options.overlay("site.gcl"),
        _ => options,
    }
}

/// `fresh` is in no file and no other change. The name and the password of one service never both
/// change, since it would then be another service to anyone who cannot see its token.
fn change_service(random: &mut Random, service: &mut Service, fresh: u8) {
    let is_untouched = !service.name.starts_with("new") && !service.password.starts_with("new");
    match random.below(9) {
        0 if is_untouched => service.name = format!("new{fresh}"),
        1 if is_untouched => service.password = format!("new{fresh}"),
        2 => service.ports.reverse(),
        3 => service.ports.insert(random.below(service.ports.len() + 1), fresh.into()),
        4 => _ = service.ports.pop(),
        5 => _ = service.tags.insert(fresh),
        6 => service.tags.retain(|it| it % 2 == 0),
        7 => service.limit = service.limit.xor(Some(fresh)),
        _ => {
            let stores = [Store::Memory, Store::Disk(fresh), Store::Remote { retries: fresh }];
            service.store = stores[random.below(3)].clone();
        }
    }
}

/// Returns whether it has copied a secret.
fn change(random: &mut Random, config: &mut Config, fresh: u8) -> bool {
    let length = config.services.len();
    let (a, b) = (random.below(length), random.below(length));
    let key = config.named.keys().nth(random.below(config.named.len())).unwrap().clone();
    let name = format!("new{fresh}");
    match random.below(16) {
        0 => config.port = fresh.into(),
        1 => config.services.swap(a, b),
        2 => config.services.rotate_left(1),
        3 if length > 1 => _ = config.services.remove(a),
        4 => {
            let password = format!("new-password{fresh}");
            config.services.insert(a, Service { name, password, ..Service::default() });
        }
        5 if config.services[a].password.to_lowercase().contains(SECRET) => {
            config.services.push(Service {
                name,
                token: String::new(),
                ..config.services[a].clone()
            });
            return true;
        }
        6 | 7 => {
            let entry = config.named.remove(&key).unwrap();
            config.named.insert(name, entry);
        }
        8 => change_service(random, config.named.get_mut(&key).unwrap(), fresh),
        9 => {
            config.sorted.remove(random.pick(&["a", "b", "c"]));
            config.sorted.insert(name);
        }
        10 => config.weights.extend(["p", "q", "r"].map(|it| (it.into(), fresh))),
        11 => config.pool.max = random.pick(&[0, fresh]),
        12 => {
            config.services[a].password = config.main.password.clone();
            return config.main.password.contains(SECRET);
        }
        _ => change_service(random, &mut config.services[a], fresh),
    }
    false
}

/// Law 3: each comment is next to the token that it names, and each unknown key with it.
fn assert_text_has_moved(text: &str, raw: &Value, new: &Config) {
    for token in new.all_services().map(|it| &it.token).filter(|it| !it.is_empty()) {
        let (_, rest) = text.split_once(&format!("# above {token}\n")).expect(token);
        let (own, _) = rest.split_once(&format!("# beside {token}\n")).expect(token);
        assert!(own.contains(&format!("token = '{token}'")), "{token}");
        assert!(own.contains("unknown = 't' + ") && own.matches("token = ").count() == 1);
    }
    let named = raw["named"].as_tuple().unwrap().values();
    for service in raw["services"].as_list().unwrap().iter().chain(named) {
        assert_eq!(service["unknown"], service["token"]);
    }
}

/// Whether another layer sets a part of a service by its index or key.
fn is_addressed(document: &gcl_serde::Document) -> bool {
    let paths =
        ["services[0].password", "services[1].password", "named.k5.password", "named.k5.note"];
    let origins = paths.into_iter().filter_map(|it| document.origin(it).ok());
    origins
        .map(|it| it.to_string())
        .any(|it| ["APP_", "set(", "base.gcl"].iter().any(|name| it.contains(name)))
}

/// Returns whether the update was made. `open` gives an editor of `source`, and `load` loads a text
/// in its place.
fn check_laws(
    source: &str,
    seed: u64,
    open: &dyn Fn() -> Editor,
    load: &dyn Fn(&str) -> gcl_serde::Document,
) -> bool {
    let loaded_and_changed = || {
        let old: Config = load(source).get("").unwrap();
        let (mut new, mut random) = (old.clone(), Random(seed));
        let mut copies = Vec::new();
        for fresh in 100..101 + random.below(3) as u8 {
            copies.push(change(&mut random, &mut new, fresh));
        }
        (old, new, copies)
    };
    let (old, new, copies) = loaded_and_changed();
    let mut editor = open();
    editor.update(&old).unwrap();
    assert_eq!(editor.text(), source, "law 1");
    let result = editor.update_from(&old, &new);
    let text = editor.text().to_owned();
    println!("seed {seed}: {result:?}\n{source}\n{new:?}\n{text}");

    // Loaded anew, the same values have other hashers.
    let mut other = open();
    assert_eq!(other.update(&loaded_and_changed().1).is_ok(), result.is_ok(), "law 5");
    assert_eq!(other.text(), text, "law 5");
    assert!(!text.to_lowercase().contains(SECRET), "law 2");
    if let Err(error) = result {
        assert_eq!(text, source, "law 4");
        // To refuse everything would keep the laws too, so each refusal needs its reason.
        let has_reason = match error.to_string() {
            it if it.contains("may be a secret") => copies.contains(&true),
            it if it.contains("cannot tell") => copies.len() > 1,
            it if it.contains("stay behind") || it.contains("read back") => {
                is_addressed(&load(source))
            }
            _ => false,
        };
        assert!(has_reason, "{error}");
        return false;
    }

    let expected = Config { url: format!("h:{}", new.port), ..new.clone() };
    assert_eq!(load(&text).get::<Config>("").unwrap(), expected, "law 4");
    assert_text_has_moved(&text, &load(&text).get("").unwrap(), &new);
    editor.update(&new).unwrap();
    editor.update_from(&old, &new).unwrap();
    assert_eq!(editor.text(), text, "law 1");
    true
}

/// `LAW_SEEDS` asks for a longer run.
fn for_each_seed(check: impl Fn(u64) -> bool) {
    in_process(
        |it| it.env("PASSWORD", "secret-getenv"),
        || {
            let seeds = std::env::var("LAW_SEEDS").map_or(30, |it| it.parse().unwrap());
            let made = (0..seeds).filter(|&seed| check(seed)).count() as u64;
            println!("{made} of {seeds} were made");
            assert!(made * 2 >= seeds && made < seeds);
        },
    );
}

#[test]
fn the_laws_hold_for_a_root_file() {
    for_each_seed(|seed| {
        let mut random = Random(!seed);
        let (source, options) =
            (file(&mut random), options_on(Options::new(), MemoryLoader::new(), &mut random));
        let open = || options.edit_str(&source).unwrap();
        check_laws(&source, seed, &open, &|text| options.open_str(text).unwrap())
    });
}

#[test]
fn the_laws_hold_for_a_layer() {
    for_each_seed(|seed| {
        let mut random = Random(seed << 32);
        let source = file(&mut random);
        let base =
            "main = { password = 'secret-below'; ports = [1] }; named.k5.note = 7; weights.z = 3";
        let lower =
            Options::new().defaults(Config::default()).embed("base.gcl", base).overlay("base.gcl");
        let with_text = |text: &str| {
            let files = MemoryLoader::new().file("user.gcl", text.to_owned());
            options_on(lower.clone().overlay("user.gcl"), files, &mut Random(seed))
        };
        let open = || with_text(&source).edit_layer("user.gcl").unwrap();
        check_laws(&source, seed, &open, &|text| with_text(text).open_layers().unwrap())
    });
}
