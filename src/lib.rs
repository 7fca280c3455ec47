//! A [serde](https://serde.rs) data format for GCL, Rico Huijbers' Generic Configuration Language.
//!
//! GCL looks like a plain list of keys and values, and can be used as one. When a
//! configuration grows, it adds templates, includes and schemas.
//!
//! **New here? Read the [guide](manual::guide).** It goes from `Cargo.toml` and one file to layers,
//! a `config` command and reloading. The people who edit your files need only
//! [GCL in ten minutes](manual::primer). The [manual] has the reference, with
//! [the language](manual::language) and its [functions](manual::functions).
//!
//! ```
//! use std::collections::BTreeMap;
//!
//! #[derive(serde::Deserialize)]
//! struct Service {
//!     port: u16,
//!     url: String,
//! }
//!
//! let source = "
//!     Service : private = {
//!       host : required string;
//!       port : uint16 = 8080;
//!       url = fmt 'http://{host}:{port}';
//!     };
//!     web = Service { host = 'web.internal' };
//!     api = Service { host = 'api.internal'; port = 9000 };
//! ";
//! let services: BTreeMap<String, Service> = gcl_serde::from_str(source)?;
//! assert_eq!(services["web"].port, 8080);
//! assert_eq!(services["api"].url, "http://api.internal:9000");
//! # Ok::<(), gcl_serde::Error>(())
//! ```
//!
//! Evaluation is lazy: a struct causes only the keys that it names to be evaluated.
//!
//! # Errors
//!
//! An [`Error`] displays as one line that is safe to log. Its [`report`](Error::report)
//! is for whoever edits the file.
//!
//! ```
//! let source = "port : uint16 = 80 * 1000";
//! let error = gcl_serde::from_str::<gcl_serde::Value>(source).unwrap_err();
//! assert_eq!(error.kind(), gcl_serde::ErrorKind::Schema);
//! assert_eq!(error.to_string(), "1:17: port: expected uint16, found 80000");
//! eprintln!("{}", error.report());
//! ```
//!
//! # Where to go next
//!
//! | To | Use |
//! |---|---|
//! | read | [`from_file`], [`from_str`], [`from_slice`], [`from_reader`] |
//! | read data of any shape | [`Value`] |
//! | layer overlays, variables and flags; add functions | [`Options`] |
//! | reload when a file changes | [`Watcher`] |
//! | load files that you do not trust | [`Limits`], [`Options::confine_to`] |
//! | know where a value was written | [`Spanned`] |
//! | ask for single values, or where they came from | [`Document`] |
//! | hear of likely mistakes | [`Options::deny_warnings`], [`Warning`] |
//! | write | [`to_string`], [`to_writer`], [`to_value`] |
//! | save settings and keep the comments | [the feature `edit`](manual::editing) |
//!
//! # Features
//!
//! None is on by default. `cargo doc` shows the items of a feature only if it is on.
//!
//! | Feature | Adds |
//! |---|---|
//! | `clap` | the module `clap`: `--config`, `--set` and a `config` subcommand for your application |
//! | `config` | the module `config`: a format and a source for the `config` crate |
//! | `figment` | the module `figment`: a provider for the `figment` crate |
//! | `edit` | `format`, and `Editor` to change values and keep the comments |
//! | `import` | the module `import`: TOML, YAML and JSON as GCL, with their comments |
//! | `cli` | the programs `gcl`, `gcl2json`, `gcl-print` and `gcl-doc` |

#![forbid(unsafe_code)]
#![deny(missing_docs)]
#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used))]
#![cfg_attr(not(test), deny(clippy::panic, clippy::unreachable))]
#![cfg_attr(not(test), deny(clippy::print_stdout, clippy::print_stderr, clippy::exit))]
// The core does not know which of its parts only a feature uses; with all, each must be in use.
#![cfg_attr(
    not(all(feature = "cli", feature = "config", feature = "figment")),
    allow(dead_code, unused_imports)
)]

mod analysis;
mod arena;
#[cfg(any(feature = "config", feature = "figment"))]
mod backends;
#[cfg(feature = "cli")]
mod check;
#[cfg(feature = "clap")]
pub mod clap;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod collections;
mod de;
mod document;
#[cfg(feature = "edit")]
mod edit;
mod error;
mod eval;
mod fixes;
#[cfg(feature = "cli")]
mod ide;
#[cfg(feature = "import")]
pub mod import;
mod json;
mod limits;
#[cfg(feature = "cli")]
mod lsp;
#[cfg(any(doc, doctest))]
pub mod manual;
mod options;
#[cfg(test)]
mod random;
mod read;
mod ser;
mod serde_internals;
mod source;
mod spelling;
mod stack;
mod syntax;
mod value;
mod watcher;

#[cfg(feature = "config")]
pub use backends::config;
#[cfg(feature = "figment")]
pub use backends::figment;
pub use de::{Spanned, Unused};
pub use document::{Document, Explanation, Finder, GPath, Matches, Origin, Selection};
#[cfg(feature = "edit")]
pub use edit::{Editor, format};
pub use error::{Error, ErrorKind, FullReport, Report, Result, Warning};
pub use limits::Limits;
pub use options::Options;
pub use read::{Deserializer, from_file, from_reader, from_slice, from_str, from_value};
pub use ser::{to_string, to_value, to_writer};
pub use source::{Loader, Location, MemoryLoader};
#[cfg(any(test, fuzzing))]
#[doc(hidden)]
pub use syntax::dump_parse;
pub use value::{Map, Value};
pub use watcher::Watcher;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
