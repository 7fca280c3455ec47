//! ExportsLeft, checks, explains, imports and documents GCL files.

fn main() -> std::process::ExitCode {
    gcl_serde::cli::gcl()
}
