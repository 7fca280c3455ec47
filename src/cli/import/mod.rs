//! `gcl import`: TOML, YAML or JSON as GCL.

use std::fs::File;
use std::io;
use std::path::Path;

use clap::{CommandFactory, ValueEnum};
use toml::de::{DeTable, DeValue};

use super::args::{Gcl, Import, ImportFormat};
use super::console::{self, Outcome};
use super::loading::{is_standard_input, name_of};
use crate::error::Limit;
use crate::error::{ErrorKind, Fault, code};
use crate::eval::Root;
use crate::source::{Origin, Sources, Span, decode, read_limited};
use crate::{Limits, Result, Value, ser};

pub(super) fn run(args: &Import) -> Outcome {
    let by_extension = || ImportFormat::from_str(args.file.extension()?.to_str()?, true).ok();
    let Some(format) = args.from.or_else(by_extension) else {
        let message =
            "the file's extension does not tell its format: pass `--from toml`, `yaml` or `json`";
        Gcl::command().error(clap::error::ErrorKind::MissingRequiredArgument, message).exit()
    };
    let (name, limits) = (name_of(&args.file), args.limits.limits());
    let bytes = read(&args.file, &limits)?;
    let value = match format {
        ImportFormat::Json => args.limits.options().read("", Root::Json(&bytes, name))?,
        ImportFormat::Toml => parse(&bytes, name, from_toml)?,
        ImportFormat::Yaml => parse(&bytes, name, |text, whole| from_yaml(text, whole, &limits))?,
    };
    console::emit_text(&ser::write_file(&value)?)
}

fn read(file: &Path, limits: &Limits) -> Result<Vec<u8>> {
    let bytes = match is_standard_input(file) {
        true => read_limited(io::stdin(), limits.source_bytes),
        false => File::open(file).and_then(|file| read_limited(file, limits.source_bytes)),
    };
    let action = format!("read {}", code(&name_of(file).to_string_lossy()));
    let bytes = bytes.map_err(|error| Fault::io(&action, &error).into_bare_error())?;
    if bytes.len() > limits.source_bytes {
        return Err(limits.exceeded(Limit::SourceBytes).into_bare_error());
    }
    Ok(bytes)
}

/// Runs another format's parser, and reports its fault as one of ours.
fn parse(
    bytes: &[u8],
    name: &Path,
    parser: impl FnOnce(&str, Span) -> Result<Value, Fault>,
) -> Result<Value> {
    let decoded = decode(bytes);
    let text = &*decoded.text;
    let mut sources = Sources::new("");
    let whole = sources.add(Origin::File(name.into()), text, None);
    let content = text.strip_prefix('\u{FEFF}').unwrap_or(text);
    let value = match decoded.damage.first() {
        Some(&offset) => Err(Fault::not_utf8(whole.part(offset..offset))),
        None => parser(content, whole.part(text.len() - content.len()..text.len())),
    };
    value.map_err(|fault| fault.into_error(&sources, String::new()))
}

/// The part of `whole` at `range`, if another parser's range is one of `text`.
fn part(text: &str, whole: Span, range: std::ops::Range<usize>) -> Span {
    whole.part(text.get(range.clone()).map_or(0..0, |_| range))
}

fn from_toml(text: &str, whole: Span) -> Result<Value, Fault> {
    let table = DeTable::parse(text).map_err(|error| {
        Fault::syntax(part(text, whole, error.span().unwrap_or_default()), error.message())
    })?;
    toml_table(table.get_ref(), whole)
}

fn toml_table(table: &DeTable<'_>, whole: Span) -> Result<Value, Fault> {
    // The table is sorted by name, and a feature to change that would change it for all users.
    let mut entries: Vec<_> = table.iter().collect();
    entries.sort_by_key(|(key, _)| key.span().start);
    let entry = |(key, value): (&toml::Spanned<std::borrow::Cow<'_, str>>, _)| {
        Ok((key.get_ref().to_string(), toml_value(value, whole)?))
    };
    entries.into_iter().map(entry).collect::<Result<_, _>>().map(Value::Tuple)
}

fn toml_value(value: &toml::Spanned<DeValue<'_>>, whole: Span) -> Result<Value, Fault> {
    let too_large = || Fault::syntax(whole.part(value.span()), "this number is too large");
    Ok(match value.get_ref() {
        DeValue::String(text) => text.as_ref().into(),
        DeValue::Boolean(value) => (*value).into(),
        DeValue::Datetime(moment) => moment.to_string().into(),
        DeValue::Integer(number) => {
            i128::from_str_radix(number.as_str(), number.radix()).map_err(|_| too_large())?.into()
        }
        DeValue::Float(number) => {
            let float = number.as_str().parse::<f64>().ok();
            float
                .filter(|it| !it.is_infinite() || number.as_str().contains("inf"))
                .ok_or_else(too_large)?
                .into()
        }
        DeValue::Array(values) => {
            Value::List(values.iter().map(|it| toml_value(it, whole)).collect::<Result<_, _>>()?)
        }
        DeValue::Table(table) => toml_table(table, whole)?,
    })
}

fn from_yaml(text: &str, whole: Span, limits: &Limits) -> Result<Value, Fault> {
    let options = serde_saphyr::options! {
        // As YAML 1.2 has it, `no` is text. So is `0755`, whose meaning depends on the version.
        strict_booleans: true,
        leading_zero_numbers_as_strings: true,
        reject_unsupported_tags: true,
        non_finite_float_policy: serde_saphyr::options::NonFiniteFloatPolicy::PassThrough,
        with_snippet: false,
        budget: serde_saphyr::budget! {
            max_depth: limits.nesting.min(Limits::new().nesting),
            max_nodes: limits.export_nodes,
            max_events: limits.export_nodes.saturating_mul(2),
        },
    };
    match serde_saphyr::from_str_with_options(text, options) {
        Ok(Value::Null)
            if text.lines().all(|line| line.trim().is_empty() || line.trim().starts_with('#')) =>
        {
            Ok(Value::Tuple(crate::Map::new()))
        }
        Ok(value) => Ok(value),
        Err(error) => {
            let fault = Fault::new(
                ErrorKind::Syntax,
                error.render_with_formatter(&serde_saphyr::UserMessageFormatter),
            );
            let offset = error
                .location()
                .and_then(|at| text.char_indices().nth(at.span().offset() as usize));
            Err(fault
                .at(offset.map_or(whole.part(0..0), |(at, it)| whole.part(at..at + it.len_utf8()))))
        }
    }
}
