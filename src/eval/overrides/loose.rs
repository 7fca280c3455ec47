//! *Loose* text: that of a variable, which takes its type from a schema or from what it replaces.

use std::borrow::Cow;

use super::readings::Reading;
use crate::arena::{Id, Run};
use crate::collections::sort_by_key;
use crate::error::Fault;
use crate::eval::schemas::Type;
use crate::eval::{Eval, Item, Key, Number, Store, Tuple, Val};
use crate::source::{SourceKind, Span};
use crate::spelling;
use crate::syntax::{Expr, Language, Member, Packed, parse_number_literal};

pub(in crate::eval) const JSON_HELP: &str =
    r#"in a variable, write a list or a tuple as JSON: ["a", "b"]"#;

/// No number is longer, so no longer text is worth parsing again and again.
const LONGEST_NUMBER: usize = 400;
/// About what the tree for a byte of JSON takes at most.
const TREE_BYTES_PER_JSON_BYTE: usize = 64;

/// An int, or else a finite float. `inf` and `nan` count only when spelt out.
pub(crate) fn parse_number(text: &str) -> Option<Number> {
    if text.len() > LONGEST_NUMBER {
        return None;
    }
    let text = text.trim();
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    if digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return text.parse().ok().map(Number::Int);
    }
    let is_spelt_out = digits.starts_with(char::is_alphabetic);
    let value: f64 = text.parse().ok()?;
    (value.is_finite() || is_spelt_out).then_some(Number::Float(value))
}

/// As [`parse_number`], but it also takes GCL's `0x10`, `0o644`, `0b101` and `1_000`.
pub(crate) fn parse_loose_number(text: &str) -> Option<Number> {
    let plain = parse_number(text);
    if plain.is_some() || text.len() > LONGEST_NUMBER || !text.contains(['_', 'x', 'o', 'b']) {
        return plain;
    }
    match parse_number_literal(text.trim())? {
        Expr::Int(Packed(value)) => Some(Number::Int(value)),
        Expr::Float(Packed(value)) => Some(Number::Float(value)),
        _ => None,
    }
}

pub(crate) fn parse_bool(text: &str) -> Option<bool> {
    let is_one_of =
        |words: [&str; 4]| words.iter().any(|word| word.eq_ignore_ascii_case(text.trim()));
    if is_one_of(["true", "yes", "on", "1"]) {
        Some(true)
    } else if is_one_of(["false", "no", "off", "0"]) {
        Some(false)
    } else {
        None
    }
}

/// The number or boolean that GCL would write as exactly `text`, so that nothing is lost.
pub(crate) fn guess(text: &str) -> Option<Val> {
    match parse_number(text) {
        Some(Number::Int(value)) => (value.to_string() == text).then_some(Val::int(value)),
        Some(Number::Float(value)) => {
            (value.is_finite() && spelling::float(value) == text).then_some(Val::float(value))
        }
        None => text.parse().ok().map(Val::Bool),
    }
}

/// Whether `text` starts as a JSON list or object does.
pub(crate) fn is_json(text: &str) -> bool {
    text.trim_start().starts_with(['[', '{'])
}

impl Store<'_> {
    /// `text` as the value of a key with the type `wanted`, which held `replaced`.
    pub(super) fn typed(
        &mut self,
        text: Span,
        wanted: Option<Item>,
        replaced: Option<Item>,
        origin: Span,
    ) -> Eval {
        match (wanted, replaced) {
            (Some(wanted), _) => self.text_as_type(text, wanted, origin),
            (None, Some(replaced)) => self.typed_like(text, replaced, origin),
            (None, None) => Ok(Val::Loose(text).at(origin)),
        }
    }

    /// `text` as a value of the type `wanted`. If it cannot be one, it is given as what it most
    /// looks like, for the schema's error to name.
    pub(in crate::eval) fn text_as_type(&mut self, text: Span, wanted: Item, origin: Span) -> Eval {
        let content = self.sources.text(text);
        let number = parse_loose_number(content).map(|number| match wanted.val {
            Val::Type(Type::Float | Type::Float32) => {
                number.to_exact_f64().map_or(number.into(), Val::float)
            }
            _ => number.into(),
        });
        let exact = guess(content).map(|exact| number.unwrap_or(exact));
        let null = (content == "null").then_some(Val::Null);
        // In order of preference: `1` is a number before it is a string, and that before a bool.
        let readings =
            [exact, null, Some(Val::String(text)), number, parse_bool(content).map(Val::Bool)];
        for reading in readings.into_iter().flatten() {
            if self.admits(wanted, reading.at(origin))? {
                if let Some(kind) = Reading::of(reading) {
                    self.read_as(Val::Loose(text), kind);
                }
                return Ok(reading.at(origin));
            }
        }
        if self.takes_list_of_scalars(wanted.val) {
            return self.as_list(text);
        }
        Ok(self.as_json(text)?.unwrap_or(exact.unwrap_or(Val::String(text)).at(origin)))
    }

    fn takes_list_of_scalars(&self, wanted: Val) -> bool {
        let is_flat = |val| match val {
            Val::List(inner) => {
                !self.items[inner].iter().any(|it| matches!(it.val, Val::List(_) | Val::Tuple(_)))
            }
            _ => false,
        };
        match wanted {
            Val::Union(members) => self.items[members].iter().any(|it| is_flat(it.val)),
            other => is_flat(other),
        }
    }

    /// `text` with the type of the value that it replaces.
    fn typed_like(&mut self, text: Span, replaced: Item, origin: Span) -> Eval {
        let wanted = match replaced.val {
            Val::String(_) => Val::Type(Type::String),
            Val::Bool(_) => Val::Type(Type::Bool),
            Val::Float(_) => Val::Type(Type::Float),
            // `timeout = 1` does not say that 1.5 is wrong.
            Val::Int(_) => {
                let numbers = [Val::Type(Type::Int).at(origin), Val::Type(Type::Float).at(origin)];
                Val::Union(self.new_list(&numbers)?)
            }
            // It may name a variant of an enum, which only the Rust type can tell.
            Val::Tuple(_) if spelling::is_word(self.sources.text(text)) => {
                self.overrides.texts.replaced_tuples.insert(text, replaced);
                return Ok(Val::Loose(text).at(origin));
            }
            Val::List(_) | Val::Tuple(_) => replaced.val,
            _ => return Ok(Val::Loose(text).at(origin)),
        };
        let item = self.text_as_type(text, wanted.at(origin), origin)?;
        if !self.admits(wanted.at(origin), item)? {
            return Err(type_mismatch(item, replaced));
        }
        match (replaced.val, item.val) {
            (Val::List(old), Val::List(new)) if !is_json(self.sources.text(text)) => {
                self.elements_typed_like(new, old, origin)
            }
            _ => Ok(item),
        }
    }

    /// The parts of `a,b,c`, with the type of the `old` elements if those are all of one.
    fn elements_typed_like(&mut self, parts: Run<Item>, old: Run<Item>, origin: Span) -> Eval {
        let model = match self.items[old] {
            [first, ref rest @ ..] if rest.iter().all(|it| it.val.kind() == first.val.kind()) => {
                Some(first)
            }
            _ => None,
        };
        let mut elements = self.items[parts].to_vec();
        for (index, element) in elements.iter_mut().enumerate() {
            if let Val::Loose(part) = element.val {
                let typed = self.typed(part, None, model, origin);
                *element = typed.map_err(|fault| fault.below_index(index))?;
            }
        }
        Ok(Val::List(self.new_list(&elements)?).at(origin))
    }

    /// Fails if a variable has put a bare name in the place of a tuple, as in `APP_STORE=Memory`.
    /// Only an enum takes that, and it does not call this.
    pub(crate) fn refuse_name_for_tuple(&self, item: Item) -> Eval<()> {
        let Val::Loose(text) = item.val else { return Ok(()) };
        match self.overrides.texts.replaced_tuples.get(&text) {
            Some(&replaced) => Err(type_mismatch(item, replaced)),
            None => Ok(()),
        }
    }

    /// JSON, or else the parts between commas.
    pub(crate) fn as_list(&mut self, text: Span) -> Eval {
        if let Some(item) = self.as_json(text)? {
            return Ok(item);
        }
        let (content, origin) = (self.sources.text(text), text.part(0..0));
        if content.trim().is_empty() {
            return Ok(Val::List(Run::EMPTY).at(origin));
        }
        let (mut elements, mut offset) = (Vec::new(), 0);
        for part in content.split(',') {
            let start = offset + part.len() - part.trim_start().len();
            elements.push(Val::Loose(text.part(start..start + part.trim().len())).at(origin));
            offset += part.len() + 1;
        }
        Ok(Val::List(self.new_list(&elements)?).at(origin))
    }

    /// `item` as a list, if it is a tuple whose keys are all from overrides, and are 0, 1, 2….
    #[cold]
    pub(crate) fn numbered_keys_as_list(&mut self, tuple: Id<Tuple>, item: Item) -> Eval {
        let keys = self.numbered_keys(tuple)?;
        if keys.is_empty() || self.first_gap(&keys).is_some() {
            return Ok(item);
        }
        let elements = self.read_all(&keys)?;
        Ok(Val::List(self.new_list(&elements)?).at(item.origin))
    }

    /// The number that `tuple` lacks in order to be [a list](Self::numbered_keys_as_list).
    pub(crate) fn missing_number(&mut self, tuple: Id<Tuple>) -> Option<usize> {
        let keys = self.numbered_keys(tuple).ok()?;
        self.first_gap(&keys)
    }

    /// The keys in rising order, or none unless all are numbers that come from overrides.
    fn numbered_keys(&mut self, tuple: Id<Tuple>) -> Eval<Vec<Key>> {
        let mut keys = self.all_keys(tuple)?;
        let is_supplied =
            |id: Id<Member>| self.sources.supplier(self.tree.members[id].key).is_some();
        for &key in &keys {
            if spelling::index(self.key_text(key)).is_none()
                || !self.key_members(key).all(is_supplied)
            {
                return Ok(Vec::new());
            }
        }
        sort_by_key(&mut keys, |&key| spelling::index(self.key_text(key)));
        Ok(keys)
    }

    fn first_gap(&self, keys: &[Key]) -> Option<usize> {
        (0..keys.len()).find(|&index| spelling::index(self.key_text(keys[index])) != Some(index))
    }

    /// `None` unless the text starts as a list or an object does.
    pub(crate) fn as_json(&mut self, text: Span) -> Eval<Option<Item>> {
        if let Some(&parsed) = self.overrides.texts.parsed.get(&text) {
            return Ok(Some(parsed));
        }
        if !is_json(self.sources.text(text)) {
            return Ok(None);
        }
        let content = Cow::from(self.sources.text(text).to_owned());
        self.budget.allocate::<[u8; TREE_BYTES_PER_JSON_BYTE]>(content.len())?;
        let origin =
            self.sources.source_of(text).map_or(SourceKind::Unnamed, |it| it.origin.clone());
        let root = self.parse(Language::Json, &content.into(), origin, None)?;
        let parsed = self.eval(root, None)?;
        self.overrides.texts.parsed.insert(text, parsed);
        Ok(Some(parsed))
    }
}

fn type_mismatch(item: Item, replaced: Item) -> Fault {
    let kind = replaced.val.kind();
    let found = item.val.seen();
    let message = format!("expected {kind}, like the value that it replaces, found {found}");
    let fault =
        Fault::data(item.origin, message).related(replaced.origin, format!("this is {kind}"));
    match replaced.val {
        Val::List(_) | Val::Tuple(_) => fault.help(JSON_HELP),
        Val::Bool(_) => {
            fault.help("write `true`, `yes`, `on` or `1`, or `false`, `no`, `off` or `0`")
        }
        _ => fault,
    }
}
