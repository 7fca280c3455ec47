//! Prints a GCL file as a tree.

fn main() -> std::process::ExitCode {
    gcl_serde::cli::gcl_print()
}
