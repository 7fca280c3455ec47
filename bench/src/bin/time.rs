//! Times text to struct for us and each peer, then runs `heap`.
//!
//! An argument keeps only the workloads whose names contain it. With `--only NAME` and
//! `PROFILE=N` it just runs our side of one workload N times, for a profiler.

use std::fmt::Debug;
use std::hint::black_box;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use gcl_serde_bench::{
    Contender, OneService, fibonacci, flat, flat_gcl, flat_toml, gcl, real, templated,
    templated_gcl, templated_jsonnet,
};

const ROUNDS: usize = 21;
/// A shorter run is repeated, so that the clock's own cost does not count.
const SHORTEST_SAMPLE: Duration = Duration::from_millis(5);

type Job<'a> = (&'a str, &'a dyn Fn());

const WORKLOADS: [(&str, fn()); 18] = [
    ("manifests", || compare(real::manifests())),
    ("lock file", || compare(real::lock_file())),
    ("commented, 3,000", || compare(real::commented(3_000, ";"))),
    ("commented, 3,000, no semicolons", || compare(real::commented(3_000, ""))),
    ("commented, 3", || compare(real::commented(3, ";"))),
    ("full template, 3,000", || compare(real::from_template(3_000))),
    ("full template, 3", || compare(real::from_template(3))),
    ("growth under one key", growth_under_one_key),
    ("flat, 5,000", || compare(flat(5_000))),
    ("flat, 5", || compare(flat(5))),
    ("templated, 5,000, against toml", || {
        compare(vec![gcl(templated_gcl(5_000)), flat_toml(5_000)])
    }),
    ("templated, 5,000, against jrsonnet", || {
        compare(vec![gcl(templated_gcl(5_000)), templated_jsonnet(5_000)])
    }),
    ("templated, 5", || compare(templated(5))),
    ("Fibonacci", || compare(fibonacci())),
    ("Game of Life", life),
    ("lazy", lazy),
    ("growth", growth),
    ("peak heap", heap),
];

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["--only", name] => {
            WORKLOADS.iter().filter(|(it, _)| *it == name).for_each(|(_, run)| run())
        }
        // jrsonnet leaves a heap that slows all who come after, so each workload has a process.
        ref filters => {
            for (name, _) in
                WORKLOADS.iter().filter(|(name, _)| filters.iter().all(|it| name.contains(it)))
            {
                println!("\n{name}");
                let status =
                    Command::new(std::env::current_exe().unwrap()).args(["--only", name]).status();
                assert!(status.unwrap().success());
            }
        }
    }
}

fn compare<T: PartialEq + Debug>(contenders: Vec<Contender<T>>) {
    if let Ok(count) = std::env::var("PROFILE") {
        return (0..count.parse().unwrap()).for_each(|_: u32| drop(black_box(contenders[0].run())));
    }
    let ours = contenders[0].run();
    contenders
        .iter()
        .for_each(|peer| assert!(peer.run() == ours, "{} reads other data", peer.name));
    let runs: Vec<_> = contenders.iter().map(|it| move || drop(black_box(it.run()))).collect();
    race(&contenders.iter().zip(&runs).map(|(it, run)| (it.name, run as _)).collect::<Vec<Job>>());
}

/// Takes turns, so that a slow moment of the machine falls on all. Prints the best times.
fn race(jobs: &[Job]) {
    let repeats: Vec<u32> = jobs.iter().map(|(_, run)| repeats_for(run)).collect();
    let mut samples = vec![Vec::new(); jobs.len()];
    for _ in 0..ROUNDS {
        for (((_, run), &repeats), samples) in jobs.iter().zip(&repeats).zip(&mut samples) {
            // Untimed, so that none pays for tidying the heap after the one before.
            run();
            samples.push(timed(run, repeats) / repeats);
        }
    }
    let times: Vec<Duration> = samples.into_iter().map(best).collect();
    jobs.iter().zip(&times).for_each(|((name, _), &time)| print_row(name, time, times[0]));
}

fn timed(run: &dyn Fn(), repeats: u32) -> Duration {
    let start = Instant::now();
    (0..repeats).for_each(|_| run());
    start.elapsed()
}

fn repeats_for(run: &dyn Fn()) -> u32 {
    (0..).map(|power| 1 << power).find(|&repeats| timed(run, repeats) >= SHORTEST_SAMPLE).unwrap()
}

/// Whatever else the machine does can only add time.
fn best(samples: Vec<Duration>) -> Duration {
    samples.into_iter().min().unwrap()
}

fn print_row(name: &str, time: Duration, first: Duration) {
    println!("  {name:<22} {time:>10.2?}   first / this = {:.3}", first.div_duration_f64(time));
}

fn lazy() {
    let one = gcl::<OneService>(templated_gcl(5_000));
    assert_eq!(one.run().service_02500, flat_gcl(5_000).run()["service_02500"]);
    race(&[
        ("one service", &|| drop(black_box(one.run()))),
        ("parsing alone", &|| {
            drop(black_box(gcl_serde::Deserializer::from_str(&one.text).unwrap()))
        }),
    ]);
}

/// These do not take turns: a run right after a larger one finds the heap mapped for it.
fn growth() {
    let [small, large] = [5_000, 50_000].map(|count| {
        let services = flat_gcl(count);
        best((0..ROUNDS).map(|_| timed(&|| drop(black_box(services.run())), 1)).collect())
    });
    print_row("flat, 50,000", large, large);
    print_row("flat, 5,000", small, large);
}

fn growth_under_one_key() {
    let [small, large] = [2_700, 29_500].map(|count| {
        let time = |it: Contender<_>| {
            best((0..ROUNDS).map(|_| timed(&|| drop(black_box(it.run())), 1)).collect())
        };
        let contenders = real::commented(count, ";");
        println!("  {} bytes", contenders[0].text.len());
        Vec::from_iter(contenders.into_iter().map(time))
    });
    let [ours, theirs] = [0, 1].map(|it| large[it].div_duration_f64(small[it]));
    println!("  ours grows {ours:.1} times, toml {theirs:.1} times: {:.2}", ours / theirs);
}

/// Python times itself, so that its start-up is left out.
fn life() {
    const SCRIPT: &str = "
import gcl, gcl.util, json, sys, time
sys.setrecursionlimit(10000)
def run():
    start = time.perf_counter()
    data = gcl.util.to_python(gcl.load(sys.argv[1]))
    return time.perf_counter() - start, data
print(json.dumps(sorted((run() for _ in range(5)), key=lambda it: it[0])[0]))";
    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/corpus/life/life.gcl");
    let load = || gcl_serde::from_file::<gcl_serde::Value>(&file).unwrap();
    let ours = best((0..ROUNDS).map(|_| timed(&|| drop(black_box(load())), 1)).collect());
    print_row("gcl_serde", ours, ours);

    let python = std::env::var("PYTHON").unwrap_or("python3".into());
    match Command::new(python).args(["-c", SCRIPT]).arg(&file).output() {
        Ok(output) if output.status.success() => {
            let (seconds, data): (f64, gcl_serde::Value) =
                serde_json::from_slice(&output.stdout).unwrap();
            assert_eq!(data, load());
            print_row("Python's gcl", Duration::from_secs_f64(seconds), ours);
        }
        _ => println!(
            "  Python's gcl did not run: `pip install gcl`, or name an interpreter in PYTHON"
        ),
    }
}

/// Counting allocations slows them, so that is another program.
fn heap() {
    let mut cargo = Command::new(env!("CARGO"));
    cargo
        .args(["run", "--quiet", "--release", "--bin", "heap"])
        .current_dir(env!("CARGO_MANIFEST_DIR"));
    assert!(cargo.status().unwrap().success());
}
