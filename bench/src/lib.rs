//! The workloads: the same data in each format, and one way to read each.

pub mod real;

use std::collections::BTreeMap;

use jrsonnet_evaluator::manifest::JsonFormat;
use serde::Deserialize;
use serde::de::DeserializeOwned;

pub type Services = BTreeMap<String, Service>;

#[derive(Debug, PartialEq, Deserialize)]
pub struct Service {
    name: String,
    image: String,
    port: u16,
    replicas: u32,
    enabled: bool,
    tags: Vec<String>,
    limits: Limits,
}

#[derive(Debug, PartialEq, Deserialize)]
struct Limits {
    cpu: f64,
    memory: u32,
}

/// One service out of thousands.
#[derive(Debug, PartialEq, Deserialize)]
pub struct OneService {
    pub service_02500: Service,
}

/// A format's reader, with the text that it is given.
pub struct Contender<T> {
    pub name: &'static str,
    pub text: String,
    pub read: fn(&str) -> T,
}

impl<T> Contender<T> {
    pub fn run(&self) -> T {
        (self.read)(&self.text)
    }
}

pub fn gcl<T: DeserializeOwned>(text: String) -> Contender<T> {
    Contender { name: "gcl_serde", text, read: |text| gcl_serde::from_str(text).unwrap() }
}

/// jrsonnet has no serde deserializer, so its JSON goes through `serde_json`.
pub fn jrsonnet<T: DeserializeOwned>(text: String) -> Contender<T> {
    let read = |text: &str| {
        let state = jrsonnet_evaluator::State::builder().build();
        let _entered = state.enter();
        let value = state.evaluate_snippet("bench", text).unwrap();
        serde_json::from_str(&value.manifest(JsonFormat::minify()).unwrap()).unwrap()
    };
    Contender { name: "jrsonnet", text, read }
}

/// `entry` once for each service, with `KEY`, `NAME`, `IMAGE` and `PORT` filled in.
fn entries(count: usize, entry: &str, separator: &str) -> String {
    let fill = |number: usize| {
        entry
            .replace("IMAGE", "registry.example.com/team/NAME:1.4.2")
            .replace("KEY", &format!("service_{number:05}"))
            .replace("NAME", &format!("service-{number:05}"))
            .replace("PORT", &(8000 + number).to_string())
    };
    (0..count).map(fill).collect::<Vec<_>>().join(separator)
}

pub fn flat_gcl(count: usize) -> Contender<Services> {
    let entry = "\
KEY = {
  name = 'NAME';
  image = 'IMAGE';
  port = PORT;
  replicas = 3;
  enabled = true;
  tags = ['web', 'internal'];
  limits = {
    cpu = 0.5;
    memory = 512;
  };
};
";
    gcl(entries(count, entry, "\n"))
}

pub fn flat_toml(count: usize) -> Contender<Services> {
    let entry = r#"[KEY]
name = "NAME"
image = "IMAGE"
port = PORT
replicas = 3
enabled = true
tags = ["web", "internal"]

[KEY.limits]
cpu = 0.5
memory = 512
"#;
    Contender {
        name: "toml",
        text: entries(count, entry, "\n"),
        read: |it| toml::from_str(it).unwrap(),
    }
}

/// Us first, then the peers.
pub fn flat(count: usize) -> Vec<Contender<Services>> {
    let yaml = "\
KEY:
  name: NAME
  image: IMAGE
  port: PORT
  replicas: 3
  enabled: true
  tags: [web, internal]
  limits:
    cpu: 0.5
    memory: 512
";
    let ron = r#"  "KEY": (
    name: "NAME",
    image: "IMAGE",
    port: PORT,
    replicas: 3,
    enabled: true,
    tags: ["web", "internal"],
    limits: (
      cpu: 0.5,
      memory: 512,
    ),
  )"#;
    let json = r#"  "KEY": {
    "name": "NAME",
    "image": "IMAGE",
    "port": PORT,
    "replicas": 3,
    "enabled": true,
    "tags": ["web", "internal"],
    "limits": {
      "cpu": 0.5,
      "memory": 512
    }
  }"#;
    let braced = |entry| format!("{{\n{}\n}}\n", entries(count, entry, ",\n"));
    let yaml = entries(count, yaml, "\n");
    vec![
        flat_gcl(count),
        flat_toml(count),
        Contender {
            name: "serde_yaml",
            text: yaml.clone(),
            read: |it| serde_yaml::from_str(it).unwrap(),
        },
        Contender {
            name: "serde-saphyr",
            text: yaml,
            read: |it| serde_saphyr::from_str(it).unwrap(),
        },
        Contender { name: "ron", text: braced(ron), read: |it| ron::from_str(it).unwrap() },
        Contender {
            name: "serde_json",
            text: braced(json),
            read: |it| serde_json::from_str(it).unwrap(),
        },
    ]
}

pub fn templated_gcl(count: usize) -> String {
    let template = "\
Service : private = {
  name;
  image = 'registry.example.com/team/' + name + ':1.4.2';
  port;
  replicas = 3;
  enabled = true;
  tags = ['web', 'internal'];
  limits = { cpu = 0.5; memory = 512; };
};
";
    template.to_owned() + &entries(count, "KEY = Service { name = 'NAME'; port = PORT; };\n", "")
}

pub fn templated_jsonnet(count: usize) -> Contender<Services> {
    let template = "\
local Service = {
  name: error 'name',
  image: 'registry.example.com/team/' + self.name + ':1.4.2',
  port: error 'port',
  replicas: 3,
  enabled: true,
  tags: ['web', 'internal'],
  limits: { cpu: 0.5, memory: 512 },
};
";
    let lines = entries(count, "  KEY: Service { name: 'NAME', port: PORT },\n", "");
    jrsonnet(format!("{template}{{\n{lines}}}\n"))
}

pub fn templated(count: usize) -> Vec<Contender<Services>> {
    vec![gcl(templated_gcl(count)), flat_toml(count), templated_jsonnet(count)]
}

pub fn fibonacci() -> Vec<Contender<BTreeMap<String, u32>>> {
    let ours = "
        fib : private = {
          n;
          n1 = n - 1;
          n2 = n - 2;
          value = if n == 0 then 0 else if n == 1 then 1
            else (fib { n = n1 }).value + (fib { n = n2 }).value;
        };
        result = (fib { n = 22 }).value;";
    let theirs = "
        local fib = {
          local this = self,
          n: error 'n',
          n1: self.n - 1,
          n2: self.n - 2,
          value: if self.n == 0 then 0 else if self.n == 1 then 1
            else (fib { n: this.n1 }).value + (fib { n: this.n2 }).value,
        };
        { result: (fib { n: 22 }).value }";
    vec![gcl(ours.into()), jrsonnet(theirs.into())]
}
