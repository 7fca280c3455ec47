//! What a doc comment says: paragraphs, code samples and tags.

const SAMPLE_INDENT: &str = "    ";

#[derive(Default)]
pub(super) struct DocComment {
    pub(super) blocks: Vec<CommentBlock>,
    /// Whether `@detail` keeps the key out of the documentation.
    pub(super) is_detail: bool,
    /// What `@showvalue` or `@hidevalue` asks for.
    pub(super) shows_value: Option<bool>,
}

pub(super) enum CommentBlock {
    /// A paragraph. It is copied as it is, so it may use the markup of the output.
    Text(Vec<String>),
    /// Indented lines of code.
    Sample(Vec<String>),
}

impl DocComment {
    pub(super) fn parse(lines: &[String]) -> Self {
        let mut comment = Self::default();
        let mut blank_lines = 0;
        for line in lines {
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
            (Some(CommentBlock::Sample(lines)), Some(code)) => {
                lines.resize(lines.len() + blank_lines_before, String::new());
                lines.push(code.into());
            }
            (_, Some(code)) => self.blocks.push(CommentBlock::Sample(vec![code.into()])),
            (Some(CommentBlock::Text(lines)), None) if blank_lines_before == 0 => {
                lines.push(line.into())
            }
            (_, None) => self.blocks.push(CommentBlock::Text(vec![line.into()])),
        }
    }

    /// The first paragraph, on one line.
    pub(super) fn title(&self) -> String {
        match self.blocks.first() {
            Some(CommentBlock::Text(lines)) => {
                lines.iter().map(|line| line.trim()).collect::<Vec<_>>().join(" ")
            }
            _ => String::new(),
        }
    }
}
