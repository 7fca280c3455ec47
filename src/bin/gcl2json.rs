//! Prints a GCL file as JSON.

fn main() -> std::process::ExitCode {
    gcl_serde::cli::gcl2json()
}
