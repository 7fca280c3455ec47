//! What a doc comment says: paragraphs, code samples and tags.

const SAMPLE_INDENT: &str = "    ";

#[derive(Default)]
pub(super) struct Comment {
    pub(super) blocks: Vec<Block>,
    pub(super) is_detail: bool,
    /// What `@showvalue` or `@hidevalue` asks for.
    pub(super) shows_value: Option<bool>,
}

pub(super) enum Block {
    /// In the markup of the output.
    Text(Vec<String>),
    Sample(Vec<String>),
}

impl Comment {
    pub(super) fn parse(lines: &[&str]) -> Self {
        let (mut comment, mut blank_lines) = (Self::default(), 0);
        for &line in lines {
            match line.trim() {
                "@detail" => comment.is_detail = true,
                "@showvalue" => comment.shows_value = Some(true),
                "@hidevalue" => comment.shows_value = Some(false),
                "" => blank_lines += 1,
                _ => comment.add(line, std::mem::take(&mut blank_lines)),
            }
        }
        comment
    }

    fn add(&mut self, line: &str, blank_lines_before: usize) {
        let code = line.strip_prefix(SAMPLE_INDENT).or(line.strip_prefix('\t'));
        match (self.blocks.last_mut(), code) {
            (Some(Block::Sample(lines)), Some(code)) => {
                lines.extend(
                    std::iter::repeat_n(String::new(), blank_lines_before).chain([code.into()]),
                );
            }
            (_, Some(code)) => self.blocks.push(Block::Sample(vec![code.into()])),
            (Some(Block::Text(lines)), None) if blank_lines_before == 0 => lines.push(line.into()),
            (_, None) => self.blocks.push(Block::Text(vec![line.into()])),
        }
    }

    /// The first paragraph, on one line.
    pub(super) fn title(&self) -> String {
        match self.blocks.first() {
            Some(Block::Text(lines)) => {
                lines.iter().map(|line| line.trim()).collect::<Vec<_>>().join(" ")
            }
            _ => String::new(),
        }
    }
}
