//! From text to a compact tree. `grammar.pest` decides what parses; this module gives the
//! result its shape, and explains what did not parse.

mod build;
#[cfg(any(test, fuzzing))]
mod dump;
mod grammar;
mod lexeme;
mod locate;
pub(crate) mod memo;
mod names;
mod parse;
mod path;
mod recover;
mod scope;
mod template;
#[cfg(test)]
mod tests;
mod tree;
mod uses;
mod view;

pub(crate) use build::parse_number_literal;
#[cfg(any(test, fuzzing))]
pub use dump::dump_parse;
use grammar::{Grammar, Rule};
pub(crate) use lexeme::{Bracket, Kind, Lexeme, Lexer};
pub(crate) use locate::Ancestor;
pub(crate) use names::{Name, Spelling};
pub(crate) use parse::{Input, Language, Parsed};
pub(crate) use path::{PathStep, Pattern, parse_path, parse_pattern};
pub(crate) use recover::{COMMENT_HELP, SECTION_HELP, YAML_HELP, is_section_header};
pub(crate) use scope::{Declaration, Enclosure};
pub(crate) use template::{Accessor, LiteralPlaces, Placeholder, TemplatePart, next_template_part};
pub(crate) use tree::*;
pub(crate) use uses::{Context, NameUse, Role, Use, for_each_use};
pub(crate) use view::{
    Block, Entry, LexemeIndex, Part, View, before_on_line, continues_side_comment, is_no_format,
};
