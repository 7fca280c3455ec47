//! Files as people and programs write them, against the same data as TOML.

use std::collections::BTreeMap;
use std::fmt::Write as _;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::{Contender, gcl};

/// Stands between the files of one workload.
const NEXT_FILE: char = '\0';

fn toml<T: DeserializeOwned>(text: String) -> Contender<T> {
    Contender { name: "toml", text, read: |text| toml::from_str(text).unwrap() }
}

/// The manifest of each crate that cargo has unpacked, as each format's serializer writes it.
pub fn manifests() -> Vec<Contender<Vec<serde_json::Value>>> {
    let home = std::env::var_os("CARGO_HOME").map(PathBuf::from);
    let sources = home.unwrap_or(std::env::home_dir().unwrap().join(".cargo")).join("registry/src");
    let inside = |folder: PathBuf| folder.read_dir().unwrap().map(|it| it.unwrap().path());
    let files = inside(sources).flat_map(inside).map(|it| it.join("Cargo.toml.orig"));
    let texts = files.filter_map(|it| std::fs::read_to_string(it).ok());
    let data: Vec<serde_json::Value> = texts.map(|it| toml::from_str(&it).unwrap()).collect();
    println!("  {} manifests", data.len());
    let all = |write: fn(&serde_json::Value) -> String| {
        Vec::from_iter(data.iter().map(write)).join(&NEXT_FILE.to_string())
    };
    vec![
        Contender {
            name: "gcl_serde",
            text: all(|it| gcl_serde::to_string(it).unwrap()),
            read: |all| all.split(NEXT_FILE).map(|it| gcl_serde::from_str(it).unwrap()).collect(),
        },
        Contender {
            name: "toml",
            text: all(|it| toml::to_string(it).unwrap()),
            read: |all| all.split(NEXT_FILE).map(|it| toml::from_str(it).unwrap()).collect(),
        },
    ]
}

#[derive(Debug, PartialEq, Deserialize, Serialize)]
pub struct Lock {
    version: u8,
    package: Vec<Package>,
}

#[derive(Debug, PartialEq, Deserialize, Serialize)]
struct Package {
    name: String,
    version: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    source: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    checksum: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    dependencies: Vec<String>,
}

pub fn lock_file() -> Vec<Contender<Lock>> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("Cargo.lock");
    let theirs = toml::<Lock>(std::fs::read_to_string(path).unwrap());
    vec![gcl(gcl_serde::to_string(&theirs.run()).unwrap()), theirs]
}

#[derive(Debug, PartialEq, Deserialize)]
pub struct Queues {
    queues: BTreeMap<String, Queue>,
}

#[derive(Debug, PartialEq, Deserialize)]
struct Queue {
    topic: String,
    banner: String,
    timeout_ms: u32,
    max_retries: i32,
    backoff: f64,
    durable: bool,
    brokers: Vec<String>,
}

/// `count` entries under one key. `end` stands after each value: a `;`, or nothing.
pub fn commented(count: usize, end: &str) -> Vec<Contender<Queues>> {
    let members = |number: usize, indent: &str, end: &str| {
        format!(
            r#"{indent}topic       = "orders.eu.{number}"{end}
{indent}banner      = "Queue \"{number}\" is ready"{end}
{indent}# Consumers that take longer are dropped.
{indent}timeout_ms  = 30_000{end}  # half a minute
{indent}max_retries = -1{end}      # for ever
{indent}backoff     = 1.5{end}
{indent}durable     = true{end}
{indent}brokers     = ["kafka-a:9092", "kafka-b:9092"]{end}
"#
        )
    };
    let (mut ours, mut theirs) = (String::from("queues = {\n"), String::new());
    for number in 0..count {
        let comment = format!("# Orders of shop {number}; ask the billing team before a change.");
        _ = write!(
            ours,
            "  {comment}\n  shop_{number} = {{\n{}  }}{end}\n\n",
            members(number, "    ", end)
        );
        _ = write!(theirs, "{comment}\n[queues.shop_{number}]\n{}\n", members(number, "", ""));
    }
    vec![gcl(format!("{ours}}}{end}\n")), toml(theirs)]
}

#[derive(Debug, PartialEq, Deserialize, Serialize)]
pub struct Workers {
    workers: BTreeMap<String, Worker>,
}

#[derive(Debug, PartialEq, Deserialize, Serialize)]
struct Worker {
    name: String,
    port: u16,
    level: String,
    threads: u8,
    metrics_port: u16,
    url: String,
    tags: Vec<String>,
    limits: BTreeMap<String, u32>,
}

/// `toml` reads the result, as its serializer writes it.
pub fn from_template(count: usize) -> Vec<Contender<Workers>> {
    let mut text = String::from(
        "Worker : private = {
  name : required string;
  port : uint16 = 7000;
  level : 'debug' | 'info' | 'warn' = 'info';
  threads : uint8 = 4;
  metrics_port = port + 1000;
  url = fmt 'https://{name}.jobs.internal:{port}/run';
  tags = ['batch', level];
  limits = { cpu = threads * 250; memory = 512 };
};

workers = {
",
    );
    for number in 0..count {
        let (port, memory) = (7000 + number, 1024 + number);
        _ = writeln!(
            text,
            "  job_{number} = Worker {{ name = 'job-{number}'; port = {port}; \
             limits = base.limits {{ memory = {memory} }} }};"
        );
    }
    let ours = gcl::<Workers>(text + "};\n");
    let theirs = toml(toml::to_string(&ours.run()).unwrap());
    vec![ours, theirs]
}
