//! A file's text while it is changed, and the way back to its bytes.

use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::error::{Error, Fault, Limit};
use crate::source::{SourceKind, Sources, decode};
use crate::syntax::View;
use crate::{Limits, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Encoding {
    Utf8,
    Utf16Little,
    Utf16Big,
}

#[derive(Clone)]
pub(crate) struct Draft {
    name: Option<PathBuf>,
    text: String,
    encoding: Encoding,
    /// Where U+FFFD stands for bytes that are no text, as in a comment in Latin-1, and those bytes.
    damage: Vec<(usize, Vec<u8>)>,
}

/// New text for a range of the old.
#[derive(Clone)]
pub(crate) struct Splice {
    pub(crate) range: Range<usize>,
    pub(crate) text: String,
}

impl Draft {
    pub(crate) fn of_text(text: &str) -> Self {
        Self { name: None, text: text.into(), encoding: Encoding::Utf8, damage: Vec::new() }
    }

    pub(crate) fn of_file(name: &Path, bytes: &[u8]) -> Self {
        let encoding = match bytes {
            [0xFF, 0xFE, ..] => Encoding::Utf16Little,
            [0xFE, 0xFF, ..] => Encoding::Utf16Big,
            _ => Encoding::Utf8,
        };
        let decoded = decode(bytes);
        let (mut position, mut read) = (encoding.mark().len(), 0);
        let lost = |&offset: &usize| {
            position += encoding.encode(&decoded.text[read..offset]).len();
            let end = bytes.len().min(position + encoding.mark().len().max(1));
            read = offset + char::REPLACEMENT_CHARACTER.len_utf8();
            (offset, bytes[std::mem::replace(&mut position, end)..end].to_vec())
        };
        let damage = decoded.damage.iter().map(lost).collect();
        Self { name: Some(name.into()), text: decoded.text.into(), encoding, damage }
    }

    pub(crate) fn name(&self) -> Option<&Path> {
        self.name.as_deref()
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn into_text(self) -> String {
        self.text
    }

    pub(crate) fn bytes(&self) -> Vec<u8> {
        let (mut bytes, mut written) = (self.encoding.mark().to_vec(), 0);
        for (offset, lost) in &self.damage {
            bytes.extend(self.encoding.encode(&self.text[written..*offset]).iter().chain(lost));
            written = offset + char::REPLACEMENT_CHARACTER.len_utf8();
        }
        bytes.extend(self.encoding.encode(&self.text[written..]));
        bytes
    }

    /// Fails with all syntax errors, if there are any.
    pub(crate) fn view(&self, limits: &Limits) -> Result<View<'_>> {
        if self.text.len() > limits.source_bytes {
            return Err(limits.exceeded(Limit::SourceBytes).into_bare_error());
        }
        let damage: Vec<usize> = self.damage.iter().map(|(offset, _)| *offset).collect();
        let view =
            View::with_damage(&self.text, &damage, limits).map_err(|it| self.error(it, ""))?;
        let placed = |fault: &Fault| {
            let offset = fault.span.map_or(0, |it| it.start());
            self.error(fault.clone(), &view.tree.path_to(view.root, offset, &view.sources))
        };
        let mut errors = view.mistakes.iter().map(placed);
        match errors.next() {
            Some(first) => Err(first.with_more(errors)),
            None => Ok(view),
        }
    }

    /// For a fault whose spans are offsets in the text.
    pub(crate) fn error(&self, fault: Fault, path: &str) -> Error {
        let origin = self.name().map_or(SourceKind::Unnamed, |it| SourceKind::File(it.into()));
        fault.into_error(&Sources::named(&self.text, origin), path.into())
    }

    /// With `text`, which has the same comments and strings in the same order.
    pub(crate) fn rewritten(&self, text: String) -> Self {
        let [old, new] =
            [&self.text, &text].map(|it| it.match_indices(char::REPLACEMENT_CHARACTER));
        let moved = |((from, _), (to, _))| {
            let position = self.damage.binary_search_by_key(&from, |(offset, _)| *offset).ok()?;
            Some((to, self.damage[position].1.clone()))
        };
        let damage = old.zip(new).filter_map(moved).collect();
        Self { name: self.name.clone(), text, encoding: self.encoding, damage }
    }

    /// Where removals overlap, their union goes. Insertions at one place keep their order.
    pub(crate) fn spliced(&self, mut splices: Vec<Splice>) -> Self {
        splices.sort_by_key(|it| (it.range.start, it.range.end));
        splices.push(Splice { range: self.text.len()..self.text.len(), text: String::new() });
        let (mut text, mut damage, mut done) = (String::new(), Vec::new(), 0);
        for Splice { range, text: new } in splices {
            let kept = done..range.start.max(done);
            let first = self.damage.partition_point(|(offset, _)| *offset < kept.start);
            let lost = self.damage[first..].iter().take_while(|(offset, _)| *offset < kept.end);
            damage.extend(lost.map(|(offset, it)| (offset - done + text.len(), it.clone())));
            text.extend([&self.text[kept], &new]);
            done = done.max(range.end);
        }
        Self { name: self.name.clone(), text, encoding: self.encoding, damage }
    }
}

impl Encoding {
    /// UTF-8's, if the file has one, is part of its text.
    fn mark(self) -> &'static [u8] {
        match self {
            Self::Utf8 => &[],
            Self::Utf16Little => &[0xFF, 0xFE],
            Self::Utf16Big => &[0xFE, 0xFF],
        }
    }

    fn encode(self, text: &str) -> Vec<u8> {
        match self {
            Self::Utf8 => text.into(),
            Self::Utf16Little => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Self::Utf16Big => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        }
    }
}
