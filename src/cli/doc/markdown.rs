//! CommonMark.

use super::Markup;
use super::comment::CommentBlock;
use super::page::{DocEntry, Page, Section};
use crate::error::printable;

pub(super) struct Markdown;

impl Markup for Markdown {
    fn extension(&self) -> &'static str {
        "md"
    }

    fn page(&self, page: &Page) -> String {
        let mut blocks = vec![format!("# {}", escaped(&page.title))];
        let links: Vec<String> = page.sections.iter().map(link_to).collect();
        if !links.is_empty() {
            blocks.push(links.join("\n"));
        }
        blocks.extend(page.entries.iter().flat_map(|it| entry(it, "##")));
        for section in &page.sections {
            blocks.push(format!("<a id=\"{}\"></a>", section.label));
            blocks.extend(entry(&section.head, "##"));
            blocks.extend(section.entries.iter().flat_map(|it| entry(it, "###")));
        }
        blocks.join("\n\n") + "\n"
    }

    fn index(&self, title: &str, pages: &[Page]) -> String {
        let mut text = format!("# {}\n\n", escaped(&printable(title, usize::MAX)));
        for page in pages {
            text += &format!("- [{}]({}.md)\n", escaped(&page.title), page.name);
        }
        text
    }
}

fn link_to(section: &Section) -> String {
    let link = format!("- [{}](#{})", code_span(&section.head.name), section.label);
    let title = section.head.comment.title();
    if title.is_empty() { link } else { format!("{link}: {title}") }
}

/// `level` is the `##` of its heading.
fn entry(entry: &DocEntry, level: &str) -> Vec<String> {
    let mut blocks = vec![format!("{level} {}{}", code_span(&entry.name), entry.input_mark())];
    for block in &entry.comment.blocks {
        blocks.push(match block {
            CommentBlock::Text(lines) => lines.join("\n"),
            CommentBlock::Sample(lines) => fenced(lines),
        });
    }
    for (caption, lines) in entry.facts() {
        blocks.push(match lines {
            [line] => format!("{caption}: {}", code_span(line)),
            _ => format!("{caption}:\n\n{}", fenced(lines)),
        });
    }
    blocks
}

fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        if character.is_ascii_punctuation() && !"/.-".contains(character) {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}

/// More backticks than `text` has in a row, and at least `least`.
fn fence_for(text: &str, least: usize) -> String {
    let longest = text.split(|it| it != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(least.max(longest + 1))
}

fn code_span(text: &str) -> String {
    let fence = fence_for(text, 1);
    let space = if text.contains('`') { " " } else { "" };
    format!("{fence}{space}{text}{space}{fence}")
}

fn fenced(lines: &[String]) -> String {
    let text = lines.join("\n");
    let fence = fence_for(&text, 3);
    format!("{fence}gcl\n{text}\n{fence}")
}
