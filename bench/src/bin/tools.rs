//! Times `gcl lsp` and `gcl fmt` from outside, as an editor and a user meet them.
//!
//! The argument `fmt`, `lsp` or `schema` runs only that part.

use std::fmt::Write as _;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

use gcl_serde_bench::real;
use serde_json::{Value, json};

const EDITS: usize = 10_000;
const EDITS_WITH_SCHEMA: usize = 1_000;
const KINDS: usize = 112;
const LIBRARY: &str = "Service : private = {
  #. Where it listens.
  port : uint16 = 8000;
  name : required string;
  level : 'debug' | 'info' = 'info';
  url = fmt 'http://{name}:{port}';
  limits = { cpu = 1; memory = 512 };
};";

fn main() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--quiet", "--release", "--features", "cli", "--bin", "gcl"]);
    assert!(cargo.current_dir(root).status().unwrap().success());
    let (gcl, folder) = (root.join("target/release/gcl"), root.join("target/bench-files"));
    std::fs::create_dir_all(&folder).unwrap();
    let is_wanted = |name: &str| std::env::args().nth(1).is_none_or(|it| it == name);
    if is_wanted("fmt") {
        formatter(&gcl, &folder);
    }
    if is_wanted("lsp") {
        server(&gcl, &folder, None);
    }
    if is_wanted("schema") {
        server(&gcl, &folder, Some(large_schema()));
    }
}

/// The files are not in the style, so each is rewritten and proved.
fn formatter(gcl: &Path, folder: &Path) {
    for count in [2_700, 27_000] {
        let (file, text) = (folder.join("large.gcl"), real::commented(count, ";").remove(0).text);
        std::fs::write(&file, &text).unwrap();
        let best = |command| {
            let once = |_| {
                let (input, start) = (std::fs::File::open(&file).unwrap(), Instant::now());
                let status = Command::new(gcl)
                    .args([command, "-"])
                    .stdin(input)
                    .stdout(Stdio::null())
                    .status();
                assert!(status.unwrap().success());
                start.elapsed()
            };
            (0..7).map(once).min().unwrap()
        };
        let (fmt, export) = (best("fmt"), best("export"));
        println!(
            "{} bytes: fmt {fmt:.1?}, export {export:.1?}, {:.1} times",
            text.len(),
            fmt.div_duration_f64(export)
        );
    }
}

struct Server(Child, BufReader<ChildStdout>);

impl Server {
    /// Sends a message, and waits for the answer or the diagnostics.
    fn exchange(&mut self, mut message: Value) -> (Value, Duration) {
        message["jsonrpc"] = "2.0".into();
        let (body, start) = (message.to_string(), Instant::now());
        let framed = format!("Content-Length: {}\r\n\r\n{body}", body.len());
        self.0.stdin.as_mut().unwrap().write_all(framed.as_bytes()).unwrap();
        let mut header = String::new();
        (0..2).for_each(|_| _ = self.1.read_line(&mut header).unwrap());
        let mut body = vec![0; header["Content-Length:".len()..].trim().parse().unwrap()];
        self.1.read_exact(&mut body).unwrap();
        (serde_json::from_slice(&body).unwrap(), start.elapsed())
    }

    /// Only Linux tells.
    fn memory(&self) -> String {
        let status =
            std::fs::read_to_string(format!("/proc/{}/status", self.0.id())).unwrap_or_default();
        status.lines().find_map(|it| it.strip_prefix("VmRSS:")).unwrap_or("unknown").trim().into()
    }
}

/// About 100 KB: each service is one of so many `KINDS`, with eleven keys each.
fn large_schema() -> Value {
    let mut kinds = serde_json::Map::new();
    for kind in 0..KINDS {
        let mut properties = json!({
            "name": { "type": "string", "pattern": "^[a-z][\\w-.]*$" },
            "port": { "type": "integer", "minimum": 1, "maximum": 65535 },
            "level": { "enum": ["debug", "info"] },
            "url": { "type": "string", "format": "uri" },
            "limits": { "type": "object", "additionalProperties": { "type": "number" } },
        });
        for option in 0..6 {
            let description =
                format!("Option {option} of kind {kind}, which few files need to set.");
            properties[format!("option_{option}")] =
                json!({ "type": "string", "description": description });
        }
        let rules = json!({ "type": "object", "properties": properties, "required": ["name"] });
        kinds.insert(format!("kind_{kind}"), rules);
    }
    let kind_of = |number| {
        (format!("s{number}"), json!({ "$ref": format!("#/$defs/kind_{}", number % KINDS) }))
    };
    let services: serde_json::Map<_, _> = (0..400).map(kind_of).collect();
    json!({ "properties": services, "additionalProperties": true, "$defs": kinds })
}

/// 400 services of five lines. Every other edit leaves a syntax error.
fn server(gcl: &Path, folder: &Path, schema: Option<Value>) {
    std::fs::write(folder.join("service.gcl"), LIBRARY).unwrap();
    std::fs::write(folder.join("ports.gcl"), "first = 9000;").unwrap();
    let (mut text, mut edits) = (String::from("\n"), EDITS);
    if let Some(schema) = schema.map(|it| it.to_string()) {
        println!("with a schema of {} bytes", schema.len());
        std::fs::write(folder.join("app.json"), schema).unwrap();
        (text, edits) = ("#:schema ./app.json\n".into(), EDITS_WITH_SCHEMA);
    }
    text.push_str("lib : private = include 'service.gcl'; ports = include 'ports.gcl';\n");
    for number in 0..400 {
        _ = writeln!(
            text,
            "s{number} = lib.Service {{\n  name = 's{number}';\n  port = ports.first + {number};\n  limits.cpu = 2;\n}};"
        );
    }
    let mut child =
        Command::new(gcl).arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let output = BufReader::new(child.stdout.take().unwrap());
    let (mut server, uri) =
        (Server(child, output), format!("file://{}", folder.join("app.gcl").display()));
    server.exchange(json!({ "id": 0, "method": "initialize", "params": { "capabilities": {} } }));
    let document = json!({ "uri": uri, "languageId": "gcl", "version": 0, "text": text });
    server.exchange(
        json!({ "method": "textDocument/didOpen", "params": { "textDocument": document } }),
    );

    let mut times: [Vec<Duration>; 3] = Default::default();
    for edit in 0..edits {
        let (line, is_broken) = (4 + 5 * (edit / 2 * 7 % 400), edit % 2 == 0);
        let at = |line: usize, character| json!({ "line": line, "character": character });
        let range =
            json!({ "start": at(line, 9), "end": at(line, if is_broken { 9 } else { 11 }) });
        let change = json!({ "range": range, "text": if is_broken { "* " } else { "" } });
        let params = json!({ "textDocument": { "uri": uri, "version": edit + 1 }, "contentChanges": [change] });
        let (answer, time) =
            server.exchange(json!({ "method": "textDocument/didChange", "params": params }));
        assert_eq!(
            answer["params"]["diagnostics"].as_array().unwrap().len(),
            usize::from(is_broken)
        );
        times[0].push(time);
        for (method, times) in
            ["completion", "hover"].iter().zip(&mut times[1..]).filter(|_| edit % 10 < 2)
        {
            let params = json!({ "textDocument": { "uri": uri }, "position": at(line + 1, 3) });
            let (answer, time) = server.exchange(
                json!({ "id": 1, "method": format!("textDocument/{method}"), "params": params }),
            );
            assert!(answer["result"].to_string().contains("limits"));
            times.push(time);
        }
        if [100, edits].contains(&(edit + 1)) {
            println!("memory after {} edits: {}", edit + 1, server.memory());
        }
    }
    for (name, mut times) in ["diagnostics", "completion", "hover"].into_iter().zip(times) {
        times.sort();
        println!("{name}: {:.1?} at the 95th percentile", times[times.len() * 95 / 100]);
    }
    drop(server.0.stdin.take());
    server.0.wait().unwrap();
}
