//! The flags that deny and allow warnings.

use std::collections::BTreeMap;
use std::ffi::OsString;

use clap::{ArgMatches, Args, Command, FromArgMatches};

use crate::Options;
use crate::error::{LintLevel, LintSelector};

/// `--deny` and `--allow` are kept in the order in which they were given, which clap's derive forgets.
pub(super) struct WarningFlags {
    deny_warnings: bool,
    levels: Vec<(LintSelector, LintLevel)>,
}

impl WarningFlags {
    pub(super) fn apply(&self, options: Options) -> Options {
        let mut options = options.deny_warnings(self.deny_warnings);
        for &(selector, level) in &self.levels {
            options = options.with_level(selector, level);
        }
        options
    }
}

#[derive(Args)]
#[command(next_help_heading = "Warnings")]
struct UnorderedFlags {
    /// Exit with 1 if there is this warning, or with `all` any
    #[arg(long, value_name = "NAME", value_parser = selector)]
    deny: Vec<LintSelector>,
    /// Do not report this warning, or with `all` any
    #[arg(long, value_name = "NAME", value_parser = selector)]
    allow: Vec<LintSelector>,
    /// Deny the nine warnings of the first release, and never a later one
    // The aliases keep the abbreviations that `--deny` would make ambiguous.
    #[arg(long, aliases = ["d", "de", "den"])]
    deny_warnings: bool,
}

/// `gcl2json` takes abbreviations, and a `--deny` without a warning's name is one of
/// `--deny-warnings`. Returns the words after those that may yet be meant as such a name.
pub(super) fn spell_out_bare_deny(arguments: &mut [OsString]) -> Vec<String> {
    let mut doubtful = Vec::new();
    for position in 0..arguments.len() {
        if arguments[position] == "--" {
            break;
        }
        let next = arguments.get(position + 1).and_then(|it| it.to_str()).unwrap_or_default();
        if arguments[position] == "--deny" && LintSelector::parse(next).is_err() {
            if looks_like_name(next) {
                doubtful.push(next.to_owned());
            }
            arguments[position] = "--deny-warnings".into();
        }
    }
    doubtful
}

fn looks_like_name(word: &str) -> bool {
    word.starts_with(|it: char| it.is_ascii_alphabetic())
        && word.bytes().all(|it| it.is_ascii_alphanumeric() || matches!(it, b'-' | b'_' | b','))
}

/// Exits as for any other bad argument, unless `word` names a warning.
pub(super) fn refuse_warning_name(word: &str) {
    if let Err(problem) = selector(word) {
        clap::Error::raw(clap::error::ErrorKind::InvalidValue, format!("{problem}\n")).exit();
    }
}

fn selector(name: &str) -> Result<LintSelector, String> {
    LintSelector::parse(name).map_err(|error| format!("{error}; {}", error.help().join("; ")))
}

impl FromArgMatches for WarningFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut by_position = BTreeMap::new();
        for (flag, level) in [("deny", LintLevel::Deny), ("allow", LintLevel::Allow)] {
            if let Some(positions) = matches.indices_of(flag)
                && let Some(selectors) = matches.get_many::<LintSelector>(flag)
            {
                by_position.extend(positions.zip(selectors.map(|&selector| (selector, level))));
            }
        }
        let deny_warnings = matches.get_flag("deny_warnings");
        Ok(Self { deny_warnings, levels: by_position.into_values().collect() })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        let later = Self::from_arg_matches(matches)?;
        self.deny_warnings |= later.deny_warnings;
        self.levels.extend(later.levels);
        Ok(())
    }
}

impl Args for WarningFlags {
    fn augment_args(command: Command) -> Command {
        UnorderedFlags::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        UnorderedFlags::augment_args_for_update(command)
    }
}
