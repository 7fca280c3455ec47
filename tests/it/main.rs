//! The integration tests, as one program so that they link once.

mod additions;
mod all_errors;
#[cfg(feature = "clap")]
mod app_command;
#[cfg(feature = "clap")]
mod app_sections;
mod architecture;
#[cfg(all(feature = "config", feature = "figment"))]
mod backends;
mod budgets;
mod buffering;
#[cfg(feature = "edit")]
mod comments;
mod corpus;
mod data_model;
mod dates;
mod docs;
mod document;
#[cfg(feature = "edit")]
mod editing;
#[cfg(feature = "edit")]
mod editing_layers;
mod encodings;
mod fixes;
#[cfg(feature = "cli")]
mod foreign_schemas;
#[cfg(feature = "edit")]
mod formatting;
mod full_report;
mod hiding;
#[cfg(feature = "import")]
mod importing;
#[cfg(feature = "cli")]
mod include_dirs;
mod includes;
mod language;
mod layers;
mod limits;
mod long_files;
#[cfg(feature = "cli")]
mod lsp;
mod manual;
mod options;
mod origins;
mod overrides;
mod properties;
mod quotations;
mod redaction;
mod reports;
mod resuming;
mod revisions;
#[cfg(all(feature = "edit", target_os = "linux"))]
mod saving;
#[cfg(feature = "cli")]
mod schemas;
mod secrets;
mod stacks;
mod support;
#[cfg(feature = "cli")]
mod tools;
#[cfg(feature = "edit")]
mod update_laws;
#[cfg(feature = "edit")]
mod updating;
mod variables;
mod variables_in_copies;
mod warnings;
mod warnings_by_name;
mod warnings_of_layers;
mod warnings_of_meaning;
mod watching;
mod writing;
#[cfg(feature = "edit")]
mod written_text;
