//! Chooses the form in which to offer a value next.
//!
//! If `APP_DEBUG=1` went into serde's copy as a number, and the type says "expected a boolean,
//! found 1", the form to try is a bool. `experiments` then tests whether this `1` was meant.

use super::findings::{Open, OpenContent};
use super::plan::OfferedAs;
use crate::error::{Complaint, Seen};
use crate::eval::{Reading, Store, Val, best_name, integer_bounds};
use crate::serde_internals::expected;
use crate::source::Span;

impl Open {
    /// Whether the complaint names what was offered here. It may still be about an equal value.
    pub(super) fn could_cause(&self, complaint: &Complaint, store: &Store<'_>) -> bool {
        match (complaint, self.content) {
            (Complaint::Mismatch { seen, .. }, _) => *seen == self.offered,
            (Complaint::UnknownVariant { name, .. } | Complaint::UnknownField { name, .. }, _) => {
                matches!(&self.offered, Seen::String(offered) if offered == name)
            }
            (Complaint::MissingField(field), OpenContent::Key(key)) => {
                meant(store.key_text(key), &[field]).is_some()
            }
            _ => false,
        }
    }

    pub(super) fn form_to_answer(
        &self,
        complaint: &Complaint,
        store: &mut Store<'_>,
    ) -> Option<OfferedAs> {
        if !self.could_cause(complaint, store) {
            return None;
        }
        let form = match (self.content, complaint) {
            (OpenContent::Key(key), _) => {
                let names = match complaint {
                    Complaint::MissingField(field) => std::slice::from_ref(field),
                    Complaint::UnknownField { fields, .. } => fields,
                    Complaint::UnknownVariant { variants, .. } => variants,
                    _ => return None,
                };
                OfferedAs::Name(meant(store.key_text(key), names)?)
            }
            (
                OpenContent::Loose(text) | OpenContent::String(text),
                Complaint::UnknownVariant { variants, .. },
            ) => variant_form(text, variants, store)?,
            (OpenContent::Loose(text), Complaint::Mismatch { expected, .. }) => {
                loose_form(text, expected, store)?
            }
            (OpenContent::String(_), Complaint::Mismatch { expected, .. })
                if expected == expected::DATETIME =>
            {
                OfferedAs::Datetime
            }
            (OpenContent::Tuple(tuple), Complaint::Mismatch { expected, .. }) => {
                if expected.starts_with(expected::LIST) && store.find_text(tuple, "0").is_some() {
                    OfferedAs::List
                } else if expected == expected::SINGLE_KEY {
                    let keys = store.exported_keys(tuple).ok()?;
                    if keys.len() < 2 || store.latest_key(&keys).is_none() {
                        return None;
                    }
                    OfferedAs::LatestKey
                } else {
                    return None;
                }
            }
            _ => return None,
        };
        if self.offered_in(form, store).as_ref() == Some(&self.offered) { None } else { Some(form) }
    }

    /// What the visitor would see in `form`. A form that shows it the same again is not worth trying.
    fn offered_in(&self, form: OfferedAs, store: &Store<'_>) -> Option<Seen> {
        match (form, self.content) {
            (OfferedAs::Name(name), _) => Some(Seen::String(name.into())),
            (OfferedAs::Datetime, _) => Some(Seen::Tuple),
            (OfferedAs::Scalar(reading), OpenContent::Loose(text)) => {
                match store.in_reading(text, reading) {
                    Val::Loose(text) => Some(Seen::String(store.sources.text(text).into())),
                    scalar => Some(scalar.seen()),
                }
            }
            _ => None,
        }
    }
}

/// The one of `names` that part of a variable stands for.
fn meant(text: &str, names: &[&'static str]) -> Option<&'static str> {
    best_name(text, names).into_one()
}

fn variant_form(text: Span, variants: &[&'static str], store: &Store<'_>) -> Option<OfferedAs> {
    if !store.is_in_variable(text) {
        return None;
    }
    let content = store.sources.text(text);
    if content.starts_with('{') {
        Some(OfferedAs::Json)
    } else {
        meant(content, variants).map(OfferedAs::Name)
    }
}

/// The form that the text would have been given if the type had asked for it directly.
fn loose_form(text: Span, expected: &str, store: &Store<'_>) -> Option<OfferedAs> {
    Some(match expected {
        expected::DATETIME => OfferedAs::Datetime,
        expected::BOOL => OfferedAs::Scalar(Reading::Bool),
        expected::F32 | expected::F64 => OfferedAs::Scalar(Reading::Number),
        _ if integer_bounds(expected).is_some() => OfferedAs::Scalar(Reading::Number),
        _ if expected.starts_with(expected::LIST) => OfferedAs::List,
        _ if expected.starts_with(expected::TUPLE) => {
            if !store.sources.text(text).trim_start().starts_with(['[', '{']) {
                return None;
            }
            OfferedAs::Json
        }
        _ => OfferedAs::Scalar(Reading::Text),
    })
}
