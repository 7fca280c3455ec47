//! Writes documentation from GCL's doc comments.

fn main() -> std::process::ExitCode {
    gcl_serde::cli::gcl_doc()
}
