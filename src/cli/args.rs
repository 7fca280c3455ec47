//! The arguments of all four programs. Doc comments here are the text of `--help`.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

use super::loading::{LimitFlags, LoadFlags};
use super::warnings::WarningFlags;
use crate::GPath;

/// Checks, formats, edits, exports, imports and documents GCL files
#[derive(Parser)]
#[command(
    name = "gcl",
    version,
    after_help = "Example:\n  gcl check app.gcl && gcl export app.gcl"
)]
pub(super) struct GclProgram {
    #[command(subcommand)]
    pub(super) command: GclCommand,
}

#[derive(Subcommand)]
pub(super) enum GclCommand {
    /// Print a file's data as JSON, YAML, TOML or plain GCL
    #[command(
        after_help = "Example:\n  gcl export --format yaml --set db.port=6543 app.gcl 'services.*.port'"
    )]
    Export {
        /// The format to write
        #[arg(short, long, value_enum, default_value_t = ExportFormat::Json)]
        format: ExportFormat,
        #[command(flatten)]
        selection: ExportArgs,
    },
    /// Print a file as a tree, with each error in its place
    #[command(after_help = "Example:\n  gcl print -e app.gcl")]
    Print(PrintArgs),
    /// Write documentation from `#.` comments
    #[command(after_help = "Example:\n  gcl doc --format markdown -o doc lib/*.gcl")]
    Doc(DocArgs),
    /// Report every error and warning in the files, also against their JSON Schema
    #[command(after_help = "Example:\n  gcl check development.gcl production.gcl")]
    Check(CheckArgs),
    /// Show a value, the layers that gave it, and the names that it reads
    #[command(after_help = "Example:\n  gcl explain --overlay local.gcl app.gcl db.port")]
    Explain(ExplainArgs),
    /// Lay files out in the one style, with their comments
    #[command(after_help = "Example:\n  gcl fmt --check config/")]
    Fmt(FmtArgs),
    /// Change one value in a file, and nothing else
    #[command(after_help = "Example:\n  gcl set app.gcl db.port 6543")]
    Set {
        #[command(flatten)]
        target: EditArgs,
        /// It takes the type of the key's schema or of the value that it replaces
        #[arg(allow_hyphen_values = true)]
        value: String,
    },
    /// Remove one member or element from a file
    #[command(after_help = "Example:\n  gcl unset app.gcl db.port")]
    Unset(EditArgs),
    /// Print a TOML, YAML or JSON file as GCL, with its comments
    #[command(after_help = "Dates become strings.\n\nExample:\n  gcl import app.toml > app.gcl")]
    Import(ImportArgs),
    /// Print a first file for an application's JSON Schema
    #[command(after_help = "Example:\n  gcl init --schema app.schema.json > app.gcl")]
    Init {
        /// The schema
        #[arg(long, value_name = "FILE")]
        schema: PathBuf,
    },
    /// Run the language server, for an editor, on standard input and output
    #[command(after_help = "Example:\n  gcl lsp -I shared")]
    Lsp {
        /// Look for includes in this directory too
        #[arg(short = 'I', long = "include-dir", value_name = "DIR")]
        include_dirs: Vec<PathBuf>,
        /// End when this process does (on Linux; elsewhere when the input closes)
        #[arg(long = "clientProcessId", value_name = "PID")]
        client_process: Option<u32>,
        /// Has no effect; some editors pass it
        #[arg(long)]
        stdio: bool,
    },
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  gcl completions bash > ~/.local/share/bash-completion/completions/gcl"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

// The three classic programs take abbreviated and repeated flags, as Python's do.

/// Prints a GCL file as JSON
#[derive(Parser)]
#[command(
    name = "gcl2json",
    version,
    after_help = "Example:\n  gcl2json app.gcl 'services.{web,api}.port'"
)]
#[command(infer_long_args = true, args_override_self = true)]
pub(super) struct Gcl2Json {
    #[command(flatten)]
    pub(super) selection: ExportArgs,
}

/// Prints a GCL file as a tree, with each error in its place
#[derive(Parser)]
#[command(
    name = "gcl-print",
    version,
    after_help = "Example:\n  gcl-print -q app.gcl services.web"
)]
#[command(infer_long_args = true, args_override_self = true)]
pub(super) struct GclPrint {
    #[command(flatten)]
    pub(super) args: PrintArgs,
}

/// Writes documentation from the `#.` comments of GCL files
#[derive(Parser)]
#[command(
    name = "gcl-doc",
    version,
    after_help = "Example:\n  gcl-doc -o doc -T 'Our library' lib/*.gcl"
)]
#[command(infer_long_args = true, args_override_self = true)]
pub(super) struct GclDoc {
    #[command(flatten)]
    pub(super) args: DocArgs,
}

#[derive(Args)]
pub(super) struct FileAndSelectors {
    /// The file, or `-` for standard input
    #[arg(default_value = "-")]
    pub(super) file: PathBuf,
    /// What to evaluate, such as `a.b`, `a.{b,c}`, `a.*` or `a.[0]`; by default, everything
    #[arg(value_name = "SELECTOR", value_parser = selector)]
    selectors: Vec<GPath>,
    #[command(flatten)]
    pub(super) loading: LoadFlags,
}

impl FileAndSelectors {
    pub(super) fn selectors(&self) -> Option<GPath> {
        self.selectors.iter().cloned().reduce(GPath::or)
    }
}

fn selector(text: &str) -> Result<GPath, String> {
    text.parse().map_err(|error: crate::Error| format!("{error}; write it like `servers.*.port`"))
}

/// Checks a key path, and keeps it as it was typed.
pub(super) fn key_path(text: &str) -> Result<String, String> {
    match crate::syntax::parse_path(text) {
        Ok(_) => Ok(text.into()),
        Err(fault) => Err(format!("{}; write it like `servers[0].port`", fault.message)),
    }
}

#[derive(Args)]
pub(super) struct ExportArgs {
    /// Print only what is at this path, as the root
    #[arg(short, long, value_name = "PATH", value_parser = key_path)]
    pub(super) root: Option<String>,
    #[command(flatten)]
    pub(super) input: FileAndSelectors,
    #[command(flatten)]
    pub(super) warnings: WarningFlags,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum ExportFormat {
    Json,
    Yaml,
    Toml,
    Gcl,
}

#[derive(Args)]
pub(super) struct PrintArgs {
    /// Leave out the values that are no errors
    // The alias keeps the abbreviation that `--env-prefix` would make ambiguous.
    #[arg(short, long, alias = "e")]
    pub(super) errors_only: bool,
    /// Print `path = value` lines in place of a tree
    #[arg(short, long)]
    pub(super) qualified_paths: bool,
    /// Leave out the keys that start with a capital
    #[arg(short, long)]
    pub(super) lowercase: bool,
    #[command(flatten)]
    pub(super) input: FileAndSelectors,
}

#[derive(Args)]
pub(super) struct DocArgs {
    /// The directory to write into
    #[arg(short, long, value_name = "DIR")]
    pub(super) output_dir: PathBuf,
    /// The title of the index
    #[arg(short = 'T', long, default_value = "Documentation")]
    pub(super) title: String,
    /// Leave out the keys that have no doc comment
    #[arg(short = 'd', long)]
    pub(super) only_documented: bool,
    /// Write no index
    #[arg(short = 'I', long)]
    pub(super) no_index: bool,
    /// Look for files and includes here too, and name pages relative to it
    #[arg(short, long, value_name = "PATH")]
    pub(super) search_path: Vec<PathBuf>,
    /// The markup to write
    #[arg(long, value_enum, default_value_t = DocFormat::Rst)]
    pub(super) format: DocFormat,
    #[command(flatten)]
    pub(super) limits: LimitFlags,
    /// The files to document
    #[arg(value_name = "FILE", required = true)]
    pub(super) files: Vec<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum DocFormat {
    Rst,
    Markdown,
}

#[derive(Args)]
pub(super) struct CheckArgs {
    /// Reports on standard error, or a JSON list on standard output
    #[arg(short, long, value_enum, default_value_t = CheckFormat::Text)]
    pub(super) format: CheckFormat,
    /// Check against this JSON Schema, and not the one that a `#:schema` comment names
    #[arg(long, value_name = "FILE")]
    pub(super) schema: Option<PathBuf>,
    /// The files to check, or `-` for standard input
    #[arg(value_name = "FILE", required = true)]
    pub(super) files: Vec<PathBuf>,
    #[command(flatten)]
    pub(super) loading: LoadFlags,
    #[command(flatten)]
    pub(super) warnings: WarningFlags,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum CheckFormat {
    Text,
    Json,
}

#[derive(Args)]
pub(super) struct ExplainArgs {
    /// The file, or `-` for standard input
    pub(super) file: PathBuf,
    /// The key, such as `servers[0].port`
    #[arg(value_parser = key_path)]
    pub(super) path: String,
    #[command(flatten)]
    pub(super) loading: LoadFlags,
}

#[derive(Args)]
pub(super) struct FmtArgs {
    /// Change nothing; show the difference, and exit with 1 if there is one
    #[arg(long)]
    pub(super) check: bool,
    /// Files, folders with `.gcl` files, or `-` for standard input and output
    #[arg(value_name = "PATH", required = true)]
    pub(super) paths: Vec<PathBuf>,
    #[command(flatten)]
    pub(super) limits: LimitFlags,
}

#[derive(Args)]
pub(super) struct EditArgs {
    /// The file to change
    pub(super) file: PathBuf,
    /// The key, such as `servers[0].port`
    #[arg(value_parser = key_path)]
    pub(super) path: String,
    #[command(flatten)]
    pub(super) loading: LoadFlags,
}

#[derive(Args)]
pub(super) struct ImportArgs {
    /// The file's format; by default, its extension says
    #[arg(long, value_enum, value_name = "FORMAT")]
    pub(super) from: Option<ImportFormat>,
    /// The file, or `-` for standard input
    pub(super) file: PathBuf,
    #[command(flatten)]
    pub(super) limits: LimitFlags,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum ImportFormat {
    Toml,
    #[value(alias = "yml")]
    Yaml,
    Json,
}
