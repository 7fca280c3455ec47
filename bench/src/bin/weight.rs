//! What an application pays for us, against the same application with `toml`: its release builds,
//! the size of the program, and its first load. It needs `sh` and `strip`.
//!
//! The application has 40 structs of eight fields, reads them from one file, and prints them.
//! With the argument `--built` it measures only the programs that an earlier run has left.

use std::fmt::Write as _;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::{Map, Value, json};

const STRUCTS: usize = 40;
const FIELDS: usize = 8;
const BUILDS: usize = 3;
const LAUNCHES: usize = 301;

const MAIN: &str = r#"
fn load(path: &str) -> Result<Config, Box<dyn std::error::Error>> {
    Ok(LOAD)
}

fn main() -> std::process::ExitCode {
    let path = std::env::args().nth(1).unwrap();
    let start = std::time::Instant::now();
    let config = load(&path);
    let time = start.elapsed();
    match config {
        Ok(config) => println!("{}\n{config:?}", time.as_nanos()),
        Err(error) => {
            eprintln!("{error}");
            return std::process::ExitCode::FAILURE;
        }
    }
    std::process::ExitCode::SUCCESS
}
"#;

/// The application's project, for one of the two formats.
struct App {
    folder: PathBuf,
}

fn main() {
    let bench = Path::new(env!("CARGO_MANIFEST_DIR"));
    let apps = ["gcl", "toml"].map(|name| App { folder: bench.join("target/weight").join(name) });
    println!("| | Ours | `toml` | Ratio |\n|---|---|---|---|");

    if !std::env::args().any(|argument| argument == "--built") {
        let (structs, data) = structs_and_data();
        apps[0].create(
            &format!("gcl_serde = {{ path = {:?} }}", bench.parent().unwrap()),
            &(structs.clone() + &MAIN.replace("LOAD", "gcl_serde::from_file(path)?")),
            &gcl_serde::to_string(&data).unwrap(),
        );
        apps[1].create(
            "toml = \"1\"",
            &(structs + &MAIN.replace("LOAD", "toml::from_str(&std::fs::read_to_string(path)?)?")),
            &toml::to_string(&data).unwrap(),
        );
        print_row("CPU time of a clean build", "s", medians(&apps, BUILDS, App::build_clean));
        let rebuilds = medians(&apps, BUILDS, App::rebuild);
        print_row("CPU time to build the application's own crate again", "s", rebuilds);
    }

    print_row("the stripped program", "MB", medians(&apps, 1, App::megabytes));
    assert_eq!(apps[0].launch().1, apps[1].launch().1, "the programs read different data");
    let loads = medians(&apps, LAUNCHES, |app| app.launch().0);
    print_row("the first load in a fresh process", "ms", loads);
}

/// The two take turns, so that a slow moment of the machine falls on both.
fn medians(apps: &[App; 2], turns: usize, measure: fn(&App) -> f64) -> [f64; 2] {
    let mut samples = [Vec::new(), Vec::new()];
    for _ in 0..turns {
        for (app, samples) in apps.iter().zip(&mut samples) {
            samples.push(measure(app));
        }
    }
    samples.map(|mut samples| {
        samples.sort_by(f64::total_cmp);
        samples[turns / 2]
    })
}

fn print_row(name: &str, unit: &str, [ours, theirs]: [f64; 2]) {
    let decimals = if unit == "s" { 1 } else { 2 };
    let ratio = ours / theirs;
    println!("| {name} | {ours:.decimals$} {unit} | {theirs:.decimals$} {unit} | {ratio:.2} |");
}

/// The source of `Config` and its parts, and data that fills them.
fn structs_and_data() -> (String, Value) {
    let mut source = String::from("#![allow(dead_code)]\n");
    let data = add_struct(0, &mut source);
    (source + "type Config = Section0;\n", data)
}

/// Writes a struct and those below it. They form a tree, in which each has up to three children.
/// No two have the same fields, so that the compiler cannot merge their code.
fn add_struct(number: usize, source: &mut String) -> Value {
    let leaves = [
        ("name", "String", json!(format!("section-{number}"))),
        ("port", "u16", json!(8000 + number)),
        ("enabled", "bool", json!(number.is_multiple_of(2))),
        ("tags", "Vec<String>", json!(["web", "internal"])),
        ("ratio", "f64", json!(0.5)),
        ("owner", "Option<String>", json!("billing")),
        ("timeout_ms", "u64", json!(30_000)),
        ("path", "std::path::PathBuf", json!("/var/lib/app")),
        ("retries", "Option<u32>", json!(3)),
    ];
    let mut fields = Vec::new();
    for child in (3 * number + 1..=3 * number + 3).filter(|&child| child < STRUCTS) {
        let data = add_struct(child, source);
        fields.push((format!("section_{child}"), format!("Section{child}"), data));
    }
    for (name, rust_type, value) in leaves.iter().cycle().skip(number).take(FIELDS - fields.len()) {
        fields.push((format!("{name}_{number}"), rust_type.to_string(), value.clone()));
    }

    let mut data = Map::new();
    _ = writeln!(source, "#[derive(Debug, serde::Deserialize)]\nstruct Section{number} {{");
    for (name, rust_type, value) in fields {
        _ = writeln!(source, "    {name}: {rust_type},");
        data.insert(name, value);
    }
    source.push_str("}\n");
    Value::Object(data)
}

impl App {
    /// Replaces the project with one that has never been built.
    fn create(&self, dependency: &str, source: &str, config: &str) {
        let manifest = format!(
            "[package]\nname = \"app\"\nedition = \"2024\"\n\n[workspace]\n\n[dependencies]\n\
             serde = {{ version = \"1\", features = [\"derive\"] }}\n{dependency}\n"
        );
        _ = fs::remove_dir_all(&self.folder);
        fs::create_dir_all(self.folder.join("src")).unwrap();
        fs::write(self.folder.join("Cargo.toml"), manifest).unwrap();
        fs::write(self.folder.join("src/main.rs"), source).unwrap();
        fs::write(self.folder.join("config"), config).unwrap();
        // The versions are those of the other benchmarks, whose build has downloaded them.
        let lock = Path::new(env!("CARGO_MANIFEST_DIR")).join("Cargo.lock");
        fs::copy(lock, self.folder.join("Cargo.lock")).unwrap();
    }

    /// The seconds of user and system time that cargo and all its children take.
    fn build(&self) -> f64 {
        let script = r#""$0" build --quiet --release --offline --target-dir target && times"#;
        let output = self.run("sh", &["-c", script, env!("CARGO")]);
        // The last line of `times` is for the shell's children, as in `1m2.50s 0m3.25s`.
        let mut total = 0.0;
        for time in output.lines().last().unwrap().split_whitespace() {
            let (minutes, seconds) = time.trim_end_matches('s').split_once('m').unwrap();
            total += 60.0 * minutes.parse::<f64>().unwrap() + seconds.parse::<f64>().unwrap();
        }
        total
    }

    fn build_clean(&self) -> f64 {
        _ = fs::remove_dir_all(self.folder.join("target"));
        self.build()
    }

    fn rebuild(&self) -> f64 {
        let main = self.folder.join("src/main.rs");
        fs::write(&main, fs::read_to_string(&main).unwrap() + "\n").unwrap();
        self.build()
    }

    fn megabytes(&self) -> f64 {
        self.run("strip", &["-o", "stripped", "target/release/app"]);
        fs::metadata(self.folder.join("stripped")).unwrap().len() as f64 / 1e6
    }

    /// The milliseconds that the load took by the program's own clock, and what it read.
    fn launch(&self) -> (f64, String) {
        let output = self.run(self.folder.join("target/release/app"), &["config"]);
        let (nanoseconds, config) = output.split_once('\n').unwrap();
        (nanoseconds.parse::<f64>().unwrap() / 1e6, config.to_owned())
    }

    fn run(&self, program: impl AsRef<Path>, arguments: &[&str]) -> String {
        let mut command = Command::new(program.as_ref());
        let output = command.args(arguments).current_dir(&self.folder).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }
}
