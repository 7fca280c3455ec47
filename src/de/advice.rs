//! The labels and the help for a value that does not fit the type.

use super::load::{Load, Subject};
use crate::arena::Id;
use crate::error::{Complaint, ErrorKind, Fault, Seen, Words, code, code_listing, nearest};
use crate::eval::{
    Item, Match, ROUNDING_HELP, Remedy, Store, Tuple, Val, best_name, guess, integer_bounds,
    matches_loosely,
};
use crate::serde_internals::expected;
use crate::spelling;
use crate::syntax::Packed;

/// Whether the tuple exports a key that a struct takes for the field `name`.
pub(super) fn has_field(store: &mut Store<'_>, tuple: Id<Tuple>, name: &str) -> bool {
    if let Some(key) = store.find_text(tuple, name) {
        return store.is_exported(key);
    }
    if !store.has_invented_keys() {
        return false;
    }
    let keys = store.all_keys(tuple).unwrap_or_default();
    keys.into_iter().any(|key| store.is_invented(key) && matches_loosely(store.key_text(key), name))
}

impl Load<'_> {
    /// What a visitor that refuses `val` says that it has seen.
    pub(super) fn seen(&self, val: Val) -> Seen {
        match val {
            Val::Null => Seen::Null,
            Val::String(text) | Val::Loose(text) => {
                Seen::String(self.store.sources.text(text).into())
            }
            Val::List(_) => Seen::List,
            Val::Tuple(_) => Seen::Tuple,
            _ => val.seen(),
        }
    }

    /// `fields` are those of the struct that has complained, if it is one.
    pub(super) fn explain(
        &mut self,
        fault: Fault,
        complaint: &Complaint,
        subject: Subject,
        item: Item,
        fields: &[&str],
    ) -> Fault {
        let fault = fault.at(item.origin);
        let fault = match (complaint, item.val) {
            (Complaint::Mismatch { seen, expected, .. }, _) => {
                let fault = fault
                    .label(format!("expected {expected}"))
                    .maybe_help(advice(seen, expected, item));
                if let Val::Tuple(tuple) = item.val
                    && expected.starts_with(expected::LIST)
                    && let Some(number) = self.store.missing_number(tuple)
                {
                    fault.help(format!(
                        "nothing sets element {number}; a list has 0, 1, 2… without a gap"
                    ))
                } else {
                    self.store.with_remedy(fault, item, remedy(seen, expected))
                }
            }
            (Complaint::UnknownVariant { name, variants }, _) => {
                let fault = fault.label("unknown variant");
                match best_name(name, variants) {
                    Match::Several(alike) => {
                        let alike = code_listing(&alike, " and ");
                        fault
                            .help(format!("it is as near to {alike}, so write one of them exactly"))
                    }
                    _ => fault.suggest_string(item.origin, nearest(name, variants)),
                }
            }
            (Complaint::MissingField(name), Val::Tuple(tuple)) => {
                let fault = self.missing_field(fault, subject, tuple, name, fields);
                self.with_other_absent_fields(fault, tuple, name, fields)
            }
            _ => fault,
        };
        match subject {
            Subject::Key(key) => self.store.with_references(fault, key, item),
            Subject::Item(_) => fault,
        }
    }

    /// As if a visitor had expected another type.
    pub(crate) fn mismatch(&mut self, expected: &str, subject: Subject, item: Item) -> Fault {
        let seen = match item.val {
            Val::Null | Val::List(_) => item.val.seen(),
            val => self.seen(val),
        };
        let fault = Fault::new(ErrorKind::Data, format!("expected {expected}, found {seen}"));
        let complaint =
            Complaint::Mismatch { seen, expected: expected.into(), words: Words::Fixed };
        self.explain(fault, &complaint, subject, item, &[])
    }

    pub(crate) fn missing_field(
        &mut self,
        fault: Fault,
        subject: Subject,
        tuple: Id<Tuple>,
        name: &str,
        fields: &[&str],
    ) -> Fault {
        let store = &mut self.store;
        if has_field(store, tuple, name) {
            // The type's own code has read the value, and complains of something further in.
            let note = format!("this tuple has {}, so a tuple inside it may lack one", code(name));
            return fault.label("the cause is in here").note(note);
        }
        let fault = fault.label(format!("this tuple lacks {}", code(name)));
        let add = format!("add `{} = …;`", spelling::key(name));
        let Some(key) = store.find_text(tuple, name) else {
            let is_no_field = |store: &Store<'_>, key| !fields.contains(&store.key_text(key));
            if let Some(misspelt) = store.with_near_key(fault.clone(), tuple, name, &is_no_field) {
                return misspelt;
            }
            if let Subject::Key(holder) = subject
                && let Some(replaced) = store.with_replaced_tuple(fault.clone(), holder, name)
            {
                return replaced;
            }
            return fault.help(add).fix_by_adding(store.tuple_origin(tuple), name);
        };
        let mut members = store.key_members(key).map(|it| store.tree.members[it]);
        if let Some(private) = members.find(|member| member.private) {
            let at = private.declaration(&store.tree);
            fault.related(at, "this key is private, so it is not exported").help("remove `private`")
        } else if store.is_absent(key) {
            let at = store.key_member(key).declaration(&store.tree);
            fault.related(at, "declared here without a value").help(add)
        } else {
            fault.note("`Options::skip_capitalized` hides a tuple under a capitalized key")
        }
    }

    /// serde names only the first field that is missing, and does not say which others have to be there.
    fn with_other_absent_fields(
        &mut self,
        fault: Fault,
        tuple: Id<Tuple>,
        missing: &str,
        fields: &[&str],
    ) -> Fault {
        if !fields.contains(&missing) {
            return fault;
        }
        let mut absent = Vec::new();
        for &field in fields {
            if field != missing && !has_field(&mut self.store, tuple, field) {
                absent.push(code(field));
            }
        }
        if absent.is_empty() {
            return fault;
        }
        let absent = absent.join(", ");
        fault.note(format!("also absent, though some may be optional or aliases: {absent}"))
    }

    /// For a function or a type where data is wanted.
    #[cold]
    pub(crate) fn not_data(&self, item: Item, subject: Subject) -> Fault {
        let fault = Fault::eval(item.origin, format!("cannot export {}", item.val.kind()))
            .label("this is not data");
        let Subject::Key(key) = subject else { return fault };
        let name = spelling::key(self.store.key_text(key));
        let fault = fault
            .help(format!("to keep it as an alias, mark it `private`: `{name} : private = …;`"));
        match item.val {
            Val::Function(_) => fault.help("if this is text, put it in quotes"),
            _ => fault
                .help(format!("to give the key this type, write `:` and not `=`: `{name} : …;`")),
        }
    }
}

/// `wanted` is in the words of a visitor or of a JSON Schema.
fn advice(seen: &Seen, wanted: &str, item: Item) -> Option<String> {
    let bounds = integer_bounds(wanted);
    if let (Seen::Int(_), Some((least, most))) = (seen, bounds) {
        return Some(format!("`{wanted}` goes from {least} to {most}"));
    }
    let wants_int = bounds.is_some() || wanted == "an int";
    let help = match (seen, wanted) {
        (Seen::Other(_), expected::ANY_VALUE) => {
            "under `flatten` and in some enums, serde holds integers of up to 64 bits"
        }
        (Seen::Float(_), _) if wants_int => ROUNDING_HELP,
        (Seen::String(_), expected::BORROWED_STRING) => {
            "only a literal without escapes can be borrowed; use a `String` or a `Cow`"
        }
        (Seen::String(_), _)
            if wanted.starts_with(expected::TUPLE) && matches!(item.val, Val::Loose(_)) =>
        {
            r#"in a variable, write a tuple as JSON: {"key": 1}"#
        }
        _ => return None,
    };
    Some(help.into())
}

fn remedy(seen: &Seen, wanted: &str) -> Option<Remedy> {
    match (seen, wanted) {
        (Seen::Int(_) | Seen::Float(_) | Seen::Bool(_), expected::STRING) => {
            Some(Remedy::AddQuotes)
        }
        (Seen::String(_) | Seen::Float(_) | Seen::Bool(_) | Seen::Tuple, expected::LIST) => {
            Some(Remedy::MakeList)
        }
        (Seen::String(text), _) => {
            let fits = match (guess(text)?, wanted) {
                (Val::Bool(_), expected::BOOL | "a bool") => true,
                (Val::Int(_) | Val::Float(_), expected::F32 | expected::F64 | "a number") => true,
                (Val::Int(_), "an int") => true,
                (Val::Int(Packed(value)), _) => integer_bounds(wanted)
                    .is_some_and(|(least, most)| least <= value && value <= most),
                _ => false,
            };
            fits.then_some(Remedy::RemoveQuotes)
        }
        _ => None,
    }
}
