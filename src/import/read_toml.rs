//! Reads TOML.

use toml::Spanned;
use toml::de::{DeTable, DeValue};
use toml_parser::lexer::TokenKind;

use super::ForeignText;
use super::tree::{ForeignEntry, ForeignTree, ForeignTuple, ForeignValue, Notation, Region};
use crate::arena::Id;
use crate::error::Fault;
use crate::{Value, stack};

pub(super) fn read(source: ForeignText<'_>) -> Result<ForeignTree, Fault> {
    let table = DeTable::parse(source.text)
        .map_err(|error| source.fault(error.span().unwrap_or_default(), error.message()))?;
    let mut importer = TomlImporter { source, tree: ForeignTree::default() };
    let value = importer.table(table.get_ref(), None)?;

    let mut tree = importer.tree;
    tree.documents.push(ForeignEntry { key: None, region: None, value });
    for token in toml_parser::Source::new(source.text).lex() {
        if token.kind() == TokenKind::Comment {
            tree.comments.push(token.span().start()..token.span().end());
        }
    }
    Ok(tree)
}

/// Whether a comment is a line of TOML that has been commented out, such as `# port = 80`.
pub(super) fn is_commented_out_key(comment: &str) -> bool {
    let Some((key, _)) = comment.trim_start_matches('#').split_once('=') else { return false };
    DeTable::parse(&format!("{key}= 0")).is_ok_and(|it| !it.get_ref().is_empty())
}

struct TomlImporter<'a> {
    source: ForeignText<'a>,
    tree: ForeignTree,
}

impl TomlImporter<'_> {
    fn table(
        &mut self,
        table: &DeTable<'_>,
        parent: Option<Id<Region>>,
    ) -> Result<ForeignValue, Fault> {
        // `toml` sorts a table by name. Its feature against that would affect all its other users.
        let mut members: Vec<_> = table.iter().collect();
        members.sort_by_key(|(key, _)| key.span().start);

        let mut tuple = ForeignTuple::default();
        for (key, value) in members {
            let after_key = self.source.text[key.span().end..].trim_start_matches([' ', '\t']);
            let region = match after_key.as_bytes() {
                // The `a` of `[[a]]`, of `[a.b]` and of `a.b = 1` is only implied.
                [b']', b']', ..] | [b'.', ..] => None,
                [b'=', ..] => {
                    let range = key.span().start..value.span().end;
                    Some(Region { range, parent, notation: notation_of(value.get_ref()) })
                }
                _ => Some(Region { range: key.span(), parent, notation: Notation::Header }),
            };
            let region = region.map(|it| self.tree.regions.push(it));
            let value = stack::descend(|| self.value(value, region.or(parent)))?;
            tuple.members.push(self.tree.member(key.get_ref(), region, value));
        }
        Ok(ForeignValue::Tuple(tuple))
    }

    fn array(
        &mut self,
        values: &[Spanned<DeValue<'_>>],
        parent: Option<Id<Region>>,
    ) -> Result<ForeignValue, Fault> {
        let mut elements = Vec::new();
        for value in values {
            let has_header = value.get_ref().is_table()
                && self.source.text[value.span().start..].starts_with('[');
            let notation = if has_header { Notation::Header } else { notation_of(value.get_ref()) };
            let region =
                Some(self.tree.regions.push(Region { range: value.span(), parent, notation }));
            let value = stack::descend(|| self.value(value, region))?;
            elements.push(ForeignEntry { key: None, region, value });
        }
        Ok(ForeignValue::List(elements))
    }

    fn value(
        &mut self,
        value: &Spanned<DeValue<'_>>,
        region: Option<Id<Region>>,
    ) -> Result<ForeignValue, Fault> {
        let written = self.source.text.get(value.span()).unwrap_or_default();
        let too_large = || self.source.fault(value.span(), "this number is too large");
        let scalar: Value = match value.get_ref() {
            DeValue::Table(table) => return self.table(table, region),
            DeValue::Array(values) => return self.array(values, region),
            DeValue::String(text) if written.contains('\n') => {
                return Ok(ForeignValue::BlockText(text.to_string()));
            }
            DeValue::String(text) => text.as_ref().into(),
            DeValue::Boolean(value) => (*value).into(),
            DeValue::Datetime(moment) => moment.to_string().into(),
            DeValue::Integer(number) => match i128::from_str_radix(number.as_str(), number.radix())
            {
                Ok(int) => int.into(),
                Err(_) => return Err(too_large()),
            },
            DeValue::Float(number) => match number.as_str().parse::<f64>() {
                Ok(float) if !float.is_infinite() || written.contains("inf") => float.into(),
                _ => return Err(too_large()),
            },
        };
        Ok(self.tree.scalar(scalar, written))
    }
}

fn notation_of(value: &DeValue<'_>) -> Notation {
    match value {
        DeValue::Array(_) | DeValue::Table(_) => Notation::Bracketed,
        _ => Notation::Scalar,
    }
}
