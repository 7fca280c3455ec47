//! Functions on strings.

use super::Call;
use crate::eval::{Eval, Item, Store, Val};
use crate::json;
use crate::source::Span;

/// A change of case makes at most this many bytes of one.
const CASE_GROWTH: usize = 3;
/// Going through text by character is this much slower than copying it.
const BY_CHARACTER: usize = 16;

pub(super) fn join(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Val> {
    let elements = call.elements(store)?;
    let separator = match call.optional_text(store, 1)? {
        Some(text) => Val::String(text),
        None => store.new_string(" ")?,
    };
    let start = store.sources.end();
    for id in elements.ids() {
        let element = store.items[id];
        if !element.val.is_scalar() {
            return Err(call.wrong_argument(element, "strings, numbers, bools or null to join"));
        }
        if id != elements.start() {
            store.append(separator)?;
        }
        store.append(element.val)?;
    }
    Ok(store.appended_since(start))
}

pub(super) fn split(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Val> {
    let text = call.text(store, 0)?;
    let separator = call.optional_text(store, 1)?.map_or(" ", |it| store.sources.text(it));
    if separator.is_empty() {
        return Err(call
            .fail("needs a separator that is not empty")
            .help("for characters, write `[c for c in text]`"));
    }
    store.budget.scan((text.len() + separator.len()) * BY_CHARACTER)?;
    let start = store.items.next_id();
    let mut offset = 0;
    for part in store.sources.text(text).split(separator) {
        store.budget.allocate::<Item>(1)?;
        store.items.push(Val::String(text.part(offset..offset + part.len())).at(call.at));
        offset += part.len() + separator.len();
    }
    Ok(Val::List(store.items.since(start)))
}

pub(super) fn path_join(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Val> {
    let mut start = store.sources.end();
    for index in 0..call.arguments.len() {
        // As with `+`, a part that could be a number is still written as it was given.
        let part = match call.arguments[index].val.as_text() {
            Some(text) => text,
            None => call.text(store, index)?,
        };
        let so_far = store.sources.text(Span::new(start, store.sources.end()));
        if store.sources.text(part).starts_with('/') {
            start = store.sources.end();
        } else if !so_far.is_empty() && !so_far.ends_with('/') {
            store.new_string("/")?;
        }
        store.append(Val::String(part))?;
    }
    Ok(store.appended_since(start))
}

pub(super) fn replace(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Val> {
    let [text, old, new] = [call.text(store, 0)?, call.text(store, 1)?, call.text(store, 2)?]
        .map(|it| store.sources.text(it));
    store.budget.scan((text.len() + old.len()) * 2 * BY_CHARACTER)?;
    let count = text.matches(old).count();
    let bytes_kept = text.len() - count * old.len();
    store.budget.allocate::<u8>(bytes_kept.saturating_add(count.saturating_mul(new.len())))?;
    let replaced = text.replace(old, new);
    Ok(Val::String(store.sources.push(&replaced)))
}

/// For a `change` whose result is at most `CASE_GROWTH` times as long.
fn transform(store: &mut Store<'_>, call: &Call<'_>, change: fn(&str) -> String) -> Eval<Val> {
    let text = call.text(store, 0)?;
    store.budget.scan(text.len() * 2 * BY_CHARACTER)?;
    store.budget.allocate::<[u8; CASE_GROWTH]>(text.len())?;
    let result = change(store.sources.text(text));
    Ok(Val::String(store.sources.push(&result)))
}

pub(super) fn upper(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Val> {
    transform(store, call, str::to_uppercase)
}

pub(super) fn lower(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Val> {
    transform(store, call, str::to_lowercase)
}

pub(super) fn titlecase(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Val> {
    transform(store, call, |text| {
        let mut title = String::new();
        let mut in_word = false;
        for character in text.chars() {
            if in_word {
                title.extend(character.to_lowercase());
            } else {
                title.extend(character.to_uppercase());
            }
            in_word = character.is_lowercase() || character.is_uppercase();
        }
        title
    })
}

pub(super) fn dedent(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Val> {
    transform(store, call, |text| {
        let margin = shared_indent(text).len();
        let mut dedented = String::new();
        for line in text.split_inclusive('\n') {
            let content = without_indent(line);
            let is_blank = matches!(content, "" | "\n");
            dedented.push_str(if is_blank { content } else { &line[margin..] });
        }
        dedented
    })
}

fn without_indent(line: &str) -> &str {
    line.trim_start_matches([' ', '\t'])
}

/// The spaces and tabs that all lines start with, blank ones aside.
fn shared_indent(text: &str) -> &str {
    let mut shared: Option<&str> = None;
    for line in text.split('\n') {
        let content = without_indent(line);
        if content.is_empty() {
            continue;
        }
        let indent = &line[..line.len() - content.len()];
        let so_far = shared.unwrap_or(indent);
        let alike = so_far.bytes().zip(indent.bytes()).take_while(|(a, b)| a == b).count();
        shared = Some(&indent[..alike]);
    }
    shared.unwrap_or_default()
}

pub(super) fn indent(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Val> {
    let text = call.text(store, 0)?;
    let Ok(spaces) = usize::try_from(call.int(store, call.arguments[1])?) else {
        return Err(
            call.wrong_argument(call.arguments[1], "a number of spaces that is not negative")
        );
    };
    store.budget.scan(text.len() * BY_CHARACTER)?;
    let lines = store.sources.text(text).split_inclusive('\n').enumerate();
    let gets_spaces = |number: usize, line: &str| number > 0 && !matches!(line, "\n" | "\r\n");
    let count = lines.clone().filter(|&(number, line)| gets_spaces(number, line)).count();
    store.budget.allocate::<u8>(count.saturating_mul(spaces).saturating_add(text.len()))?;
    let mut indented = String::new();
    for (number, line) in lines {
        if gets_spaces(number, line) {
            indented.push_str(&" ".repeat(spaces));
        }
        indented.push_str(line);
    }
    Ok(Val::String(store.sources.push(&indented)))
}

pub(super) fn to_json(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Val> {
    let value = store.export_argument(call.arguments[0], 0)?;
    let mut bytes = Vec::new();
    json::write(&mut bytes, &value, json::JsonStyle::Compact)
        .map_err(|_| call.fail("cannot write infinity or NaN"))?;
    store.new_string(&String::from_utf8_lossy(&bytes))
}

pub(super) fn trim(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Val> {
    let text = call.text(store, 0)?;
    let rest = store.sources.text(text).trim_start();
    let start = text.len() - rest.len();
    let length = rest.trim_end().len();
    store.budget.scan((text.len() - length) * BY_CHARACTER)?;
    Ok(Val::String(text.part(start..start + length)))
}

pub(super) fn starts_with(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Val> {
    test_affix(store, call, |text, prefix| text.starts_with(prefix))
}

pub(super) fn ends_with(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Val> {
    test_affix(store, call, |text, suffix| text.ends_with(suffix))
}

fn test_affix(store: &mut Store<'_>, call: &Call<'_>, test: fn(&str, &str) -> bool) -> Eval<Val> {
    let (text, affix) = (call.text(store, 0)?, call.text(store, 1)?);
    store.budget.scan(affix.len())?;
    Ok(Val::Bool(test(store.sources.text(text), store.sources.text(affix))))
}
