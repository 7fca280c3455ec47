//! `fmt`: text with placeholders.

use std::ops::Range;
use std::sync::Arc;

use super::Call;
use super::format_spec::Spec;
use crate::collections::LeanMap;
use crate::error::Fault;
use crate::eval::{Eval, Item, Store, Val};
use crate::source::Span;
use crate::syntax::{Accessor, LiteralPlaces, Name, Placeholder, TemplatePart, next_template_part};

/// Parsing a placeholder and finding its name, in steps.
const PLACEHOLDER_STEPS: usize = 4;

/// So many pieces of a template are too few to count as memory.
const UNCOUNTED_PIECES: usize = 8;

pub(super) fn fmt(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Val> {
    let template = Template { text: call.text(store, 0)?, origin: call.arguments[0].origin };
    if let Some(&names) = call.arguments.get(1) {
        call.tuple(names)?;
    }
    store.budget.scan(template.text.len() * 4)?;
    let pieces = parse(store, template)?;
    // The result is built in one piece, so everything is evaluated first.
    store.budget.allocate::<Val>(pieces.len().saturating_sub(UNCOUNTED_PIECES))?;
    let mut parts = store.spare.values.take();
    parts.reserve(pieces.len());
    let mut has_secret = false;
    for (piece, name) in pieces.iter() {
        parts.push(match (piece, name) {
            (TemplatePart::Placeholder(placeholder), Some(name)) => {
                let pointed = |store: &Store<'_>, fault| {
                    template.pointing_at(store, fault, placeholder.whole.clone())
                };
                let item = placeholder_value(store, call, template, placeholder, *name)
                    .map_err(|fault| pointed(store, fault))?;
                has_secret |= store.has_secrets() && store.is_secret(item);
                fill(store, template, placeholder, item.val)
                    .map_err(|fault| pointed(store, fault))?
            }
            (
                TemplatePart::Text(range)
                | TemplatePart::Placeholder(Placeholder { whole: range, .. }),
                _,
            ) => Val::String(template.text.part(range.clone())),
        });
    }
    let start = store.sources.end();
    for &part in &parts {
        store.append(part)?;
    }
    store.spare.values.give_back(parts);
    if has_secret {
        store.mark_secret_since(start);
    }
    Ok(store.appended_since(start))
}

/// The pieces of text and the placeholders. A placeholder comes with the name that it starts with.
type ParsedTemplate = Arc<[(TemplatePart, Option<Name>)]>;

/// By the expression that a template came from: its latest text, and that text parsed.
#[derive(Default)]
pub(in crate::eval) struct TemplateCache(LeanMap<Span, (Span, ParsedTemplate)>);

impl Store<'_> {
    /// Whether the string that is written at `origin` has been given to `fmt`.
    pub(crate) fn was_template(&self, origin: Span) -> bool {
        self.templates.0.contains_key(&origin)
    }
}

fn parse(store: &mut Store<'_>, template: Template) -> Eval<ParsedTemplate> {
    if let Some((text, known)) = store.templates.0.get(&template.origin)
        && *text == template.text
    {
        return Ok(known.clone());
    }
    let mut pieces = Vec::with_capacity(UNCOUNTED_PIECES);
    let mut at = 0;
    while at < template.text.len() {
        let (piece, next) = next_template_part(store.sources.text(template.text), at)
            .map_err(|problem| {
                Fault::eval(template.place(at..at + 1), format!("the text for `fmt` has {problem}"))
                    .help("a placeholder is `{name}`; for a brace in the text, write it twice")
            })
            .map_err(|fault| template.pointing_at(store, fault, at..at + 1))?;
        if pieces.len() >= UNCOUNTED_PIECES {
            store.budget.allocate::<(TemplatePart, Name)>(1)?;
        }
        let name = match &piece {
            TemplatePart::Placeholder(it) => {
                Some(store.tree.names.intern(template.text.part(it.name.clone()), &store.sources))
            }
            TemplatePart::Text(_) => None,
        };
        pieces.push((piece, name));
        at = next;
    }
    let pieces = ParsedTemplate::from(pieces);
    store.templates.0.insert(template.origin, (template.text, pieces.clone()));
    Ok(pieces)
}

#[derive(Clone, Copy)]
struct Template {
    text: Span,
    origin: Span,
}

impl Template {
    /// Where to report `range`: the very characters, if the text stands in the source as it is.
    fn place(self, range: Range<usize>) -> Span {
        if self.origin.contains(self.text) { self.text.part(range) } else { self.origin }
    }

    /// Narrows a fault at the whole string to `range`. That takes a search, so only a fault does it.
    #[cold]
    fn pointing_at(self, store: &Store<'_>, mut fault: Fault, range: Range<usize>) -> Fault {
        if fault.span == Some(self.origin) {
            let (text, literal) = (store.sources.text(self.text), store.sources.text(self.origin));
            if let Some(found) = LiteralPlaces::new(text, literal).find(range) {
                fault.span = Some(self.origin.part(found));
            }
        }
        fault
    }
}

fn placeholder_value(
    store: &mut Store<'_>,
    call: &Call<'_>,
    template: Template,
    placeholder: &Placeholder,
    name: Name,
) -> Eval {
    store.budget.spend(PLACEHOLDER_STEPS * (1 + placeholder.accessors.len()))?;
    let whole = template.place(placeholder.whole.clone());
    let key = |store: &mut Store<'_>, object: Item, range: Range<usize>| {
        store
            .field_named(object, template.text.part(range.clone()), template.place(range.clone()))
            .map_err(|fault| template.pointing_at(store, fault, range))
    };
    let mut item = match call.arguments.get(1) {
        Some(&names) => key(store, names, placeholder.name.clone())?,
        None => store
            .lookup_by_name(name, call.scope, template.place(placeholder.name.clone()))
            .map_err(|fault| template.pointing_at(store, fault, placeholder.name.clone()))?,
    };
    for accessor in &placeholder.accessors {
        item = match accessor {
            Accessor::Key(range) => key(store, item, range.clone())?,
            Accessor::Index(index) => store.subscript(item, Val::int(*index).at(whole), whole)?,
        };
    }
    if !item.val.is_scalar() {
        return Err(Fault::eval(whole, format!("`fmt` cannot write {}", item.val.kind()))
            .related(item.origin, format!("this is {}", item.val.kind()))
            .help("name one of its keys or elements, or make a string of a list with `join`"));
    }
    Ok(item)
}

fn fill(
    store: &mut Store<'_>,
    template: Template,
    placeholder: &Placeholder,
    val: Val,
) -> Eval<Val> {
    if placeholder.format.is_empty() {
        return Ok(val);
    }
    formatted(store, val, template.text.part(placeholder.format.clone()))
        .map_err(|fault| fault.at(template.place(placeholder.whole.clone())))
}

fn formatted(store: &mut Store<'_>, val: Val, format: Span) -> Eval<Val> {
    let spec = Spec::parse(store.sources.text(format))?;
    store.budget.allocate::<char>(spec.width)?;
    let steps_for_value = val.as_text().map_or(spec.digits(), |text| text.len() / 8);
    store.budget.spend(16 + spec.width / 8 + steps_for_value)?;
    let number = match val {
        Val::Loose(text) if !spec.wants_number() => store.export_and_settle(text).as_number(),
        _ => store.number(val),
    };
    let text = match number {
        Some(number) => spec.number(number)?,
        None => spec.text(&store.text_of(val).unwrap_or_default(), val.kind())?,
    };
    store.new_string(&text)
}
