//! A file's text while it is changed, with all that is needed to encode it as it was.

use std::path::{Path, PathBuf};

use super::splice::{self, Move, OffsetMap, Splice};
use crate::error::{Error, Fault, Limit};
use crate::ser::layout::margin_under_side_comment;
use crate::source::{SourceKind, Sources, decode};
use crate::syntax::{View, before_on_line};
use crate::{Limits, Result};

const REPLACEMENT: char = char::REPLACEMENT_CHARACTER;

#[derive(Clone)]
pub(crate) struct Draft {
    name: Option<PathBuf>,
    role: Role,
    text: String,
    encoding: Encoding,
    invalid: Vec<InvalidBytes>,
}

/// What a file is to the load that tries it.
#[derive(Clone)]
pub(super) enum Role {
    Root,
    /// An overlay among layers that have no root file.
    Overlay,
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only `gcl set` has a root"))]
    OverlayOn(PathBuf),
}

/// Bytes that are not valid in the file's encoding, as in a comment in Latin-1. They are saved as
/// they were.
#[derive(Clone)]
struct InvalidBytes {
    /// Where the text has U+FFFD in their place.
    offset: usize,
    bytes: Vec<u8>,
}

impl InvalidBytes {
    fn moved_to(&self, offset: usize) -> Self {
        Self { offset, bytes: self.bytes.clone() }
    }
}

impl Draft {
    pub(crate) fn of_text(text: &str) -> Self {
        Self {
            name: None,
            role: Role::Root,
            text: text.into(),
            encoding: Encoding::Utf8,
            invalid: Vec::new(),
        }
    }

    pub(crate) fn of_file(name: &Path, bytes: &[u8]) -> Self {
        let encoding = Encoding::of(bytes);
        let decoded = decode(bytes);
        let mut invalid = Vec::new();
        let mut in_bytes = encoding.byte_order_mark().len();
        let mut in_text = 0;
        for &offset in &decoded.damage {
            let start = in_bytes + encoding.encode(&decoded.text[in_text..offset]).len();
            in_bytes = bytes.len().min(start + encoding.unit_size());
            in_text = offset + REPLACEMENT.len_utf8();
            invalid.push(InvalidBytes { offset, bytes: bytes[start..in_bytes].to_vec() });
        }
        Self {
            name: Some(name.into()),
            role: Role::Root,
            text: decoded.text.into(),
            encoding,
            invalid,
        }
    }

    pub(crate) fn name(&self) -> Option<&Path> {
        self.name.as_deref()
    }

    pub(super) fn with_role(self, role: Role) -> Self {
        Self { role, ..self }
    }

    pub(super) fn role(&self) -> &Role {
        &self.role
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn into_text(self) -> String {
        self.text
    }

    pub(crate) fn bytes(&self) -> Vec<u8> {
        let mut bytes = self.encoding.byte_order_mark().to_vec();
        let mut done = 0;
        for invalid in &self.invalid {
            bytes.extend(self.encoding.encode(&self.text[done..invalid.offset]));
            bytes.extend(&invalid.bytes);
            done = invalid.offset + REPLACEMENT.len_utf8();
        }
        bytes.extend(self.encoding.encode(&self.text[done..]));
        bytes
    }

    /// Fails with all syntax errors, if there are any.
    pub(crate) fn view(&self, limits: &Limits) -> Result<View<'_>> {
        if self.text.len() > limits.source_bytes {
            return Err(limits.exceeded(Limit::SourceBytes).into_bare_error());
        }
        let damage: Vec<usize> = self.invalid.iter().map(|it| it.offset).collect();
        let view =
            View::with_damage(&self.text, &damage, limits).map_err(|it| self.error(it, ""))?;
        let mut errors = view.mistakes.iter().map(|fault| {
            let offset = fault.span.map_or(0, |it| it.start());
            self.error(fault.clone(), &view.tree.path_to(view.root, offset, &view.sources))
        });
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

    /// The same file with other `text`, which must have the same comments and strings in the same
    /// order. So its nth U+FFFD stands for the same bytes.
    pub(crate) fn rewritten(&self, text: String) -> Self {
        let mut invalid = Vec::new();
        let pairs = self.text.match_indices(REPLACEMENT).zip(text.match_indices(REPLACEMENT));
        for ((old, _), (new, _)) in pairs {
            if let Ok(position) = self.invalid.binary_search_by_key(&old, |it| it.offset) {
                invalid.push(self.invalid[position].moved_to(new));
            }
        }
        self.with_text(text, invalid)
    }

    pub(crate) fn spliced(&self, splices: Vec<Splice>) -> Self {
        self.with_splices(splices, Vec::new()).0
    }

    /// As `spliced`. Where that moves a side comment, the lines that continue it move along.
    /// `view` is that of this draft.
    pub(super) fn edited(&self, view: &View<'_>, splices: Vec<Splice>, moves: Vec<Move>) -> Self {
        let (result, offsets) = self.with_splices(splices, moves);
        let mut margins = Vec::new();
        for (side, continuation) in view.continuations() {
            let side = view.range_of(side).start;
            let Some(new_side) = offsets.new_offset(side) else { continue };
            let Some(start) = offsets.new_offset(view.range_of(continuation).start) else {
                continue;
            };
            let code = before_on_line(&result.text, new_side);
            if code != before_on_line(&self.text, side) {
                let range = start - before_on_line(&result.text, start).len()..start;
                margins.push(Splice { range, text: margin_under_side_comment(code) });
            }
        }
        if margins.is_empty() { result } else { result.spliced(margins) }
    }

    fn with_splices(&self, splices: Vec<Splice>, moves: Vec<Move>) -> (Self, OffsetMap) {
        let (text, offsets) = splice::apply(&self.text, splices, moves);
        let mut invalid = Vec::new();
        for old in &self.invalid {
            if let Some(offset) = offsets.new_offset(old.offset) {
                invalid.push(old.moved_to(offset));
            }
        }
        invalid.sort_by_key(|it| it.offset);
        (self.with_text(text, invalid), offsets)
    }

    fn with_text(&self, text: String, invalid: Vec<InvalidBytes>) -> Self {
        Self {
            name: self.name.clone(),
            role: self.role.clone(),
            text,
            encoding: self.encoding,
            invalid,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Encoding {
    Utf8,
    Utf16Little,
    Utf16Big,
}

impl Encoding {
    fn of(bytes: &[u8]) -> Self {
        match bytes {
            [0xFF, 0xFE, ..] => Self::Utf16Little,
            [0xFE, 0xFF, ..] => Self::Utf16Big,
            _ => Self::Utf8,
        }
    }

    /// That of UTF-8 is optional, and so is kept as part of the text.
    fn byte_order_mark(self) -> &'static [u8] {
        match self {
            Self::Utf8 => &[],
            Self::Utf16Little => &[0xFF, 0xFE],
            Self::Utf16Big => &[0xFE, 0xFF],
        }
    }

    /// How many invalid bytes one U+FFFD stands for.
    fn unit_size(self) -> usize {
        if self == Self::Utf8 { 1 } else { 2 }
    }

    fn encode(self, text: &str) -> Vec<u8> {
        match self {
            Self::Utf8 => text.into(),
            Self::Utf16Little => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Self::Utf16Big => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        }
    }
}
