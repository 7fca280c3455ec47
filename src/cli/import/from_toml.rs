//! Reads TOML.

use toml::Spanned;
use toml::de::{DeTable, DeValue};
use toml_parser::lexer::TokenKind;

use super::Source;
use super::outline::{Entry, Form, Outline, Shape, Spot};
use crate::Value;
use crate::arena::Id;
use crate::error::Fault;

pub(super) fn read(source: Source<'_>, outline: &mut Outline) -> Result<Vec<Entry>, Fault> {
    let table = DeTable::parse(source.text)
        .map_err(|error| source.fault(error.span().unwrap_or_default(), error.message()))?;
    let comments =
        toml_parser::Source::new(source.text).lex().filter(|it| it.kind() == TokenKind::Comment);
    outline.comments.extend(comments.map(|it| it.span().start()..it.span().end()));
    let shape = Reader { source, outline }.table(table.get_ref(), None)?;
    Ok(vec![Entry { key: None, spot: None, shape }])
}

struct Reader<'a> {
    source: Source<'a>,
    outline: &'a mut Outline,
}

impl Reader<'_> {
    fn table(&mut self, table: &DeTable<'_>, parent: Option<Id<Spot>>) -> Result<Shape, Fault> {
        // The table is sorted by name, and a feature to change that would change it for all users.
        let mut members: Vec<_> = table.iter().collect();
        members.sort_by_key(|(key, _)| key.span().start);
        let member = |(key, value): (&Spanned<std::borrow::Cow<'_, str>>, _)| {
            let after = self.source.text[key.span().end..].trim_start_matches([' ', '\t']);
            let form = match after.as_bytes() {
                [b'=', ..] => Some(form_of(value)),
                [b']', b']', ..] | [b'.', ..] => None,
                _ => Some(Form::Open),
            };
            let end = if form == Some(Form::Open) { key.span().end } else { value.span().end };
            let spot = form.map(|form| {
                self.outline.spots.push(Spot { range: key.span().start..end, parent, form })
            });
            let shape = self.value(value, spot.or(parent))?;
            Ok(self.outline.member(key.get_ref(), spot, shape))
        };
        members.into_iter().map(member).collect::<Result<_, _>>().map(Shape::tuple)
    }

    fn value(
        &mut self,
        value: &Spanned<DeValue<'_>>,
        spot: Option<Id<Spot>>,
    ) -> Result<Shape, Fault> {
        let written = self.source.text.get(value.span()).unwrap_or_default();
        let too_large = || self.source.fault(value.span(), "this number is too large");
        let scalar: Value = match value.get_ref() {
            DeValue::String(text) if written.contains('\n') => {
                return Ok(Shape::Block(text.to_string()));
            }
            DeValue::String(text) => text.as_ref().into(),
            DeValue::Boolean(value) => (*value).into(),
            DeValue::Datetime(moment) => moment.to_string().into(),
            DeValue::Integer(number) => i128::from_str_radix(number.as_str(), number.radix())
                .map_err(|_| too_large())?
                .into(),
            DeValue::Float(number) => {
                let float = number.as_str().parse::<f64>().ok();
                float
                    .filter(|it| !it.is_infinite() || written.contains("inf"))
                    .ok_or_else(too_large)?
                    .into()
            }
            DeValue::Array(values) => {
                let element = |value: &Spanned<DeValue<'_>>| {
                    let is_header = value.get_ref().is_table()
                        && self.source.text[value.span().start..].starts_with('[');
                    let form = if is_header { Form::Open } else { form_of(value) };
                    let spot = Some(self.outline.spots.push(Spot {
                        range: value.span(),
                        parent: spot,
                        form,
                    }));
                    Ok(Entry { key: None, spot, shape: self.value(value, spot)? })
                };
                return values.iter().map(element).collect::<Result<_, _>>().map(Shape::List);
            }
            DeValue::Table(table) => return self.table(table, spot),
        };
        Ok(self.outline.scalar(scalar, written))
    }
}

fn form_of(value: &Spanned<DeValue<'_>>) -> Form {
    match value.get_ref() {
        DeValue::Array(_) | DeValue::Table(_) => Form::Bracketed,
        _ => Form::Scalar,
    }
}
