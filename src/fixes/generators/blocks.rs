//! Rewrites the forms of TOML, YAML and the shell that take several lines.

use std::ops::Range;

use crate::error::{Edit, Fix};
use crate::fixes::site::Site;
use crate::spelling::is_word;
use crate::syntax::is_section_header;

struct Line<'a> {
    /// Without the white space around it.
    text: &'a str,
    range: Range<usize>,
    indent: &'a str,
}

struct Lines<'a> {
    site: &'a Site<'a>,
    /// Those that are not blank.
    lines: Vec<Line<'a>>,
    /// The one with the problem.
    here: usize,
    line_end: &'static str,
}

pub(super) fn propose(site: &Site<'_>) -> Vec<Fix> {
    let (mut lines, mut offset) = (Vec::new(), 0);
    for whole in site.text.split_inclusive('\n') {
        let (text, indent) = (whole.trim(), &whole[..whole.len() - whole.trim_start().len()]);
        let start = offset + indent.len();
        if !text.is_empty() {
            lines.push(Line { text, range: start..start + text.len(), indent });
        }
        offset += whole.len();
    }
    let here = lines.partition_point(|line| line.range.end < site.at.start);
    if here == lines.len() {
        return Vec::new();
    }
    let line_end = if site.text.contains("\r\n") { "\r\n" } else { "\n" };
    let lines = Lines { site, lines, here, line_end };
    [lines.sections(), lines.dashed_list(), lines.indented_members(), lines.text_block()]
        .into_iter()
        .flatten()
        .collect()
}

/// The length of the `key` in `key:` or `key =`.
fn length_of_key(heading: &str) -> Option<usize> {
    Some(heading.trim_end().strip_suffix([':', '='])?.trim_end().len())
}

impl Lines<'_> {
    /// A tuple for each `[section]`.
    fn sections(&self) -> Option<Fix> {
        let is_header =
            |line: &Line<'_>| is_section_header(line.text) && !line.text.starts_with("[[");
        let mut marked =
            self.lines[self.here..].iter().take_while(|it| it.range.start <= self.site.at.end);
        if !marked.any(is_header) {
            return None;
        }
        let mut edits = Vec::new();
        for (index, line) in self.lines.iter().enumerate() {
            if is_header(line) {
                let (name, start) = (&line.text[1..line.text.find(']')?], line.range.start);
                edits.push(Edit::replace(start..start + name.len() + 2, &format!("{name} = {{")));
            }
            if !edits.is_empty() && self.lines.get(index + 1).is_none_or(is_header) {
                edits.push(Edit::insert(line.range.end, &format!("{}}};", self.line_end)));
            }
        }
        self.site.fix("Write a section as a tuple", edits)
    }

    /// `key = [a, b]` for a `key:` with `- a` and `- b` below it.
    fn dashed_list(&self) -> Option<Fix> {
        let is_item = |line: &&Line<'_>| line.text.starts_with("- ") && !line.text.contains('#');
        let position = self.lines[..=self.here].iter().rposition(|line| !is_item(&line))?;
        let heading = &self.lines[position];
        let after_key = heading.range.start + length_of_key(heading.text)?;
        let mut edits = vec![Edit::replace(after_key..heading.range.end, " = [")];
        let mut last = None;
        for item in self.lines[position + 1..].iter().take_while(is_item) {
            let end = item.range.start + item.text.trim_end_matches(';').len();
            let quote =
                if self.is_bare_text(item.text[2..].trim_end_matches(';')) { "'" } else { "" };
            edits.push(Edit::replace(item.range.start..item.range.start + 2, quote));
            edits.push(Edit::replace(end..item.range.end, &format!("{quote},")));
            last = Some(item);
        }
        edits
            .push(Edit::insert(last?.range.end, &format!("{}{}];", self.line_end, heading.indent)));
        self.site.fix("Put a list in `[…]`", edits)
    }

    /// Whether it is a word that names nothing, and so is one of YAML's strings without quotes.
    fn is_bare_text(&self, text: &str) -> bool {
        is_word(text)
            && !["true", "false", "null"].contains(&text)
            && !self.site.is_declared_anywhere(text)
    }

    /// `key = { … }` for a `key:` with members indented below it.
    fn indented_members(&self) -> Option<Fix> {
        let is_parent = |it: &Line<'_>| it.indent.len() < self.lines[self.here].indent.len();
        let position = match self.lines[self.here].text.ends_with(':') {
            true => self.here,
            false => self.lines[..self.here].iter().rposition(is_parent)?,
        };
        let (heading, below) = self.lines[position..].split_first()?;
        let key = heading.text.strip_suffix(':')?.trim_end();
        let last = below.iter().take_while(|it| it.indent.len() > heading.indent.len()).last()?;
        let opening = Edit::replace(heading.range.start + key.len()..heading.range.end, " = {");
        let closing =
            Edit::insert(last.range.end, &format!("{}{}}};", self.line_end, heading.indent));
        let mut edits = vec![opening, closing];
        for member in below.iter().take_while(|it| it.range.end <= last.range.end) {
            if let Some((key, _)) = member.text.split_once(": ").filter(|(key, _)| is_word(key)) {
                let colon = member.range.start + key.len();
                edits.push(Edit::replace(colon..colon + 1, " ="));
            }
        }
        self.site.fix("Put a tuple's members in `{…}`", edits)
    }

    /// A text block for YAML's `|`, Jsonnet's `|||` and the shell's `<<END`.
    fn text_block(&self) -> Option<Fix> {
        let (heading, below) = self.lines[self.here..].split_first()?;
        let (key, opener) = heading.text.split_at(heading.text.find(['|', '<'])?);
        let after_key = heading.range.start + length_of_key(key)?;
        let opening = Edit::replace(after_key..heading.range.end, " = '''");
        let closing = if matches!(opener, "|" | "|-") {
            let last =
                below.iter().take_while(|it| it.indent.len() > heading.indent.len()).last()?;
            Edit::insert(last.range.end, &format!("{}{}''';", self.line_end, below[0].indent))
        } else {
            let marker = opener.trim_start_matches(['<', '-', '~']).trim_matches(['\'', '"']);
            let last = below.iter().find(|it| it.text.trim_end_matches(';') == marker)?;
            let indent = below[0].indent.strip_prefix(last.indent).filter(|_| marker == "|||");
            Edit::replace(last.range.clone(), &format!("{}''';", indent.unwrap_or_default()))
        };
        self.site.fix("Write several lines as a text block", vec![opening, closing])
    }
}
