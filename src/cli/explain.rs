//! `gcl explain`: why a key has its value.

use super::args::ExplainArgs;
use super::console::{self, CommandResult};

/// It shows secrets, as `gcl export` does with the same flags.
pub(super) fn run(args: &ExplainArgs) -> CommandResult {
    let explanation = args.loading.open(&args.file)?.explain(&args.path)?;
    console::print_text(&explanation.reveal(true).to_string())
}
