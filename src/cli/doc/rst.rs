//! reStructuredText, for Sphinx.

use super::Markup;
use super::comment::CommentBlock;
use super::page::{DocEntry, Page, Section};
use crate::error::printable;

const INDENT: &str = "   ";

pub(super) struct Rst;

impl Markup for Rst {
    fn extension(&self) -> &'static str {
        "rst"
    }

    fn page(&self, page: &Page) -> String {
        let mut blocks = vec![heading(&page.title, "=")];
        if !page.sections.is_empty() {
            let rows: Vec<String> = page.sections.iter().map(table_row).collect();
            blocks.extend([".. list-table::".into(), rows.join("\n")]);
        }
        blocks.extend(page.entries.iter().flat_map(object));
        for section in &page.sections {
            blocks.extend([target(&section.label), heading(&section.head.name, "-")]);
            blocks.extend(body(&section.head));
            blocks.extend(section.entries.iter().flat_map(object));
        }
        blocks.join("\n\n") + "\n"
    }

    fn index(&self, title: &str, pages: &[Page]) -> String {
        let mut text = heading(&printable(title.trim(), usize::MAX), "=");
        text += &format!("\n\n.. toctree::\n{INDENT}:maxdepth: 2\n\n");
        for page in pages {
            text += &format!("{INDENT}{}\n", page.name);
        }
        text
    }
}

/// A link to the section, and its title.
fn table_row(section: &Section) -> String {
    let link = format!(":ref:`{} <{}>`", escaped(&section.head.name), section.label);
    let title = section.head.comment.title();
    format!("{INDENT}* - {link}\n{INDENT}  - {title}").trim_end().to_owned()
}

/// The label of a file such as `./a.gcl` starts with `_`. Without backticks, that would make the
/// target anonymous.
fn target(label: &str) -> String {
    if label.starts_with('_') { format!(".. _`{label}`:") } else { format!(".. _{label}:") }
}

fn heading(text: &str, rule: &str) -> String {
    let text = escaped(text);
    // The rule must be as wide as the text, in which a character may take two columns.
    let width = text.chars().map(|it| if it.is_ascii() { 1 } else { 2 }).sum();
    format!("{text}\n{}", rule.repeat(width))
}

/// Any punctuation may be markup, except between two words, as in `lib/base.gcl`.
fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    for (offset, character) in text.char_indices() {
        let joins_words = "/._-".contains(character)
            && text[..offset].ends_with(char::is_alphanumeric)
            && text[offset + 1..].starts_with(char::is_alphanumeric);
        if character.is_ascii_punctuation() && !joins_words {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}

fn object(entry: &DocEntry) -> Vec<String> {
    let mut blocks = vec![format!(".. object:: {}{}", entry.name, entry.input_mark())];
    for block in body(entry) {
        blocks.push(indented(block.lines()));
    }
    blocks
}

fn body(entry: &DocEntry) -> Vec<String> {
    let mut blocks = Vec::new();
    for block in &entry.comment.blocks {
        blocks.push(match block {
            CommentBlock::Text(lines) => lines.join("\n"),
            // Sphinx knows no GCL, and `force` keeps it from warning of what is not JavaScript.
            CommentBlock::Sample(lines) => code_block("javascript\n   :force:", lines),
        });
    }
    for (caption, lines) in entry.facts() {
        match lines {
            [line] if !line.contains('`') => blocks.push(format!("``{caption}: {line}``")),
            _ => blocks.extend([format!("{caption}:"), code_block("text", lines)]),
        }
    }
    blocks
}

fn code_block(language: &str, lines: &[String]) -> String {
    format!(".. code-block:: {language}\n\n{}", indented(lines.iter().map(String::as_str)))
}

fn indented<'a>(lines: impl Iterator<Item = &'a str>) -> String {
    let indent =
        |line: &str| if line.is_empty() { String::new() } else { format!("{INDENT}{line}") };
    let lines: Vec<String> = lines.map(indent).collect();
    lines.join("\n")
}
