//! reStructuredText, for Sphinx.

use super::Markup;
use super::comment::Block;
use super::page::{Entry, Page};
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
            let rows = page.sections.iter().map(|section| {
                let (name, title) = (escaped(&section.head.name), section.head.comment.title());
                format!("{INDENT}* - :ref:`{name} <{}>`\n{INDENT}  - {title}", section.label)
                    .trim_end()
                    .to_owned()
            });
            blocks.extend([".. list-table::".into(), rows.collect::<Vec<_>>().join("\n")]);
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
        let names: String = pages.iter().map(|page| format!("{INDENT}{}\n", page.name)).collect();
        format!(
            "{}\n\n.. toctree::\n{INDENT}:maxdepth: 2\n\n{names}",
            heading(&printable(title.trim(), usize::MAX), "=")
        )
    }
}

/// `./a.gcl` has a label that starts with `_`, which unquoted would make the target anonymous.
fn target(label: &str) -> String {
    if label.starts_with('_') { format!(".. _`{label}`:") } else { format!(".. _{label}:") }
}

fn heading(text: &str, rule: &str) -> String {
    let text = escaped(text);
    // The rule must be as wide as the text, in which a character may take two columns.
    let width = text.chars().map(|it| if it.is_ascii() { 1 } else { 2 }).sum();
    format!("{text}\n{}", rule.repeat(width))
}

/// Punctuation means nothing only where it joins two words.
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

fn object(entry: &Entry) -> Vec<String> {
    let head =
        format!(".. object:: {}{}", entry.name, if entry.is_input { " (input)" } else { "" });
    [head].into_iter().chain(body(entry).iter().map(|block| indented(block.lines()))).collect()
}

fn body(entry: &Entry) -> Vec<String> {
    let mut blocks = Vec::new();
    for block in &entry.comment.blocks {
        blocks.push(match block {
            Block::Text(lines) => lines.join("\n"),
            // Sphinx knows no GCL, and `force` keeps it from warning of what is not JavaScript.
            Block::Sample(lines) => code_block("javascript\n   :force:", lines),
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
    lines
        .map(|line| if line.is_empty() { String::new() } else { format!("{INDENT}{line}") })
        .collect::<Vec<_>>()
        .join("\n")
}
