//! The most heap that one read holds at a time, its result included and its text not.

use gcl_serde_bench::{Contender, Services, flat, flat_gcl, templated};
use peak_alloc::PeakAlloc;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

fn main() {
    let mut large = flat_gcl(50_000);
    large.name = "flat, 50,000";
    for (workload, contenders) in [
        ("flat, 5,000", flat(5_000)),
        ("templated, 5,000", templated(5_000)),
        ("growth", vec![large, Contender { name: "flat, 5,000", ..flat_gcl(5_000) }]),
    ] {
        println!("  {workload}");
        let peaks: Vec<f64> = contenders.iter().map(peak_megabytes).collect();
        for (contender, peak) in contenders.iter().zip(&peaks) {
            println!(
                "    {:<20} {peak:>7.1} MB   first / this = {:.3}",
                contender.name,
                peaks[0] / peak
            );
        }
    }
}

fn peak_megabytes(contender: &Contender<Services>) -> f64 {
    HEAP.reset_peak_usage();
    let before = HEAP.current_usage();
    drop(contender.run());
    (HEAP.peak_usage() - before) as f64 / 1e6
}
