//! CommonMark.

use super::Markup;
use super::comment::Block;
use super::page::{Entry, Page};
use crate::error::printable;

pub(super) struct Markdown;

impl Markup for Markdown {
    fn extension(&self) -> &'static str {
        "md"
    }

    fn page(&self, page: &Page) -> String {
        let mut blocks = vec![format!("# {}", escaped(&page.title))];
        let links = page.sections.iter().map(|section| {
            let link = format!("- [{}](#{})", span(&section.head.name), section.label);
            match section.head.comment.title() {
                title if title.is_empty() => link,
                title => format!("{link}: {title}"),
            }
        });
        blocks.extend(Some(links.collect::<Vec<_>>().join("\n")).filter(|list| !list.is_empty()));
        blocks.extend(page.entries.iter().flat_map(|it| entry(it, "##")));
        for section in &page.sections {
            blocks.push(format!("<a id=\"{}\"></a>", section.label));
            blocks.extend(entry(&section.head, "##"));
            blocks.extend(section.entries.iter().flat_map(|it| entry(it, "###")));
        }
        blocks.join("\n\n") + "\n"
    }

    fn index(&self, title: &str, pages: &[Page]) -> String {
        let links: String = pages
            .iter()
            .map(|page| format!("- [{}]({}.md)\n", escaped(&page.title), page.name))
            .collect();
        format!("# {}\n\n{links}", escaped(&printable(title, usize::MAX)))
    }
}

fn entry(entry: &Entry, level: &str) -> Vec<String> {
    let mut blocks = vec![format!(
        "{level} {}{}",
        span(&entry.name),
        if entry.is_input { " (input)" } else { "" }
    )];
    blocks.extend(entry.comment.blocks.iter().map(|block| match block {
        Block::Text(lines) => lines.join("\n"),
        Block::Sample(lines) => fenced(lines),
    }));
    blocks.extend(entry.facts().map(|(caption, lines)| match lines {
        [line] => format!("{caption}: {}", span(line)),
        _ => format!("{caption}:\n\n{}", fenced(lines)),
    }));
    blocks
}

fn escaped(text: &str) -> String {
    let backslash = |it: char| (it.is_ascii_punctuation() && !"/.-".contains(it)).then_some('\\');
    text.chars().flat_map(|it| backslash(it).into_iter().chain([it])).collect()
}

/// More backticks than `text` has in a row, and at least `least`.
fn fence_for(text: &str, least: usize) -> String {
    let longest = text.split(|it| it != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(least.max(longest + 1))
}

fn span(text: &str) -> String {
    let (fence, space) = (fence_for(text, 1), if text.contains('`') { " " } else { "" });
    format!("{fence}{space}{text}{space}{fence}")
}

fn fenced(lines: &[String]) -> String {
    let text = lines.join("\n");
    let fence = fence_for(&text, 3);
    format!("{fence}gcl\n{text}\n{fence}")
}
