//! Turns a visitor's complaint into an error that points to the value or the key to edit.

use super::advice::has_field;
use super::clues::Clues;
use super::load::{Load, Subject};
use super::plan::FieldIds;
use super::suspects::Culprit;
use super::trail::Trail;
use super::variables::with_missing_separators;
use crate::error::{Complaint, Error, Fault, code, did_you_mean, listing, nearest, redact};
use crate::eval::{Item, Key, Val, joined_help};
use crate::spelling;

/// How many suspects a report marks in the source.
const MOST_MARKED: usize = 4;

const ALIAS_NOTE: &str = "another key is an alias of this field. Inside a flattened struct or a tagged \
     enum, all layers have to use the same name, the application's defaults too";

impl Load<'_> {
    /// `fault` has the message of `complaint`, which is from the visitor of the end of `trail`.
    #[cold]
    pub(super) fn blame(
        &mut self,
        fault: Fault,
        complaint: &Complaint,
        (subject, item): (Subject, Item),
        trail: &Trail<'_>,
        clues: &Clues,
        field_ids: &FieldIds,
    ) -> Error {
        let mut path = trail.path(&self.store);
        let fault = match self.find_culprit(complaint, item, clues) {
            Culprit::Itself => {
                let fault = self.explain(fault, complaint, subject, item, clues.failed_fields);
                self.with_variable_to_set(fault, complaint, item, &path)
            }
            Culprit::Value(inner_path, subject, item) => {
                path = spelling::join_paths(&path, &inner_path);
                let fault = self.explain(fault, complaint, subject, item, clues.failed_fields);
                self.with_variable_to_set(fault, complaint, item, &path)
            }
            Culprit::Key(inner_path, key) => {
                path = spelling::join_paths(&path, &inner_path);
                self.explain_key(fault, complaint, key, clues, field_ids)
            }
            Culprit::OneOf(suspects) => {
                let names = listing(suspects.iter().map(|(path, _)| code(path)), ", ");
                let mut fault = fault.at(item.origin).label("the cause is in here");
                for (_, span) in suspects.into_iter().take(MOST_MARKED) {
                    fault = fault.related(span, "it may be this");
                }
                fault.reworded(|message| format!("{message} (in one of {names})"))
            }
            Culprit::ItselfOr(_) if matches!(complaint, Complaint::DuplicateField(_)) => {
                fault.at(item.origin).label("the cause is in here").note(ALIAS_NOTE)
            }
            Culprit::ItselfOr(suspects) => self.explain_vaguely(fault, complaint, item, &suspects),
            Culprit::Unknown => {
                let note = "serde read a copy of this, and a limit ended the search for the cause";
                fault.at(item.origin).label("the cause is in here").note(note)
            }
        };
        self.store.error(fault, path)
    }

    /// For a field that the tuple `item` at `path` lacks.
    fn with_variable_to_set(
        &mut self,
        fault: Fault,
        complaint: &Complaint,
        item: Item,
        path: &str,
    ) -> Fault {
        if let (Complaint::MissingField(name), Val::Tuple(tuple)) = (complaint, item.val)
            && !has_field(&mut self.store, tuple, name)
            && self.store.find_text(tuple, name).is_none_or(|key| !self.store.is_private(key))
            && let Some(variable) = self.store.variable_for(path, name)
        {
            return fault.note(format!("the environment variable {variable} would set it"));
        }
        fault
    }

    pub(super) fn explain_key(
        &mut self,
        fault: Fault,
        complaint: &Complaint,
        key: Key,
        clues: &Clues,
        field_ids: &FieldIds,
    ) -> Fault {
        let place = self.store.key_member(key).key;
        let mut fault = fault.at(place);
        let name = self.store.key_text(key);
        if self.store.is_in_variable(place) && !redact::is_name_like(name) {
            fault = fault.concealing(&code(name));
        }
        let (label, name, known) = match complaint {
            Complaint::UnknownField { name, fields } => ("unknown key", name, fields),
            Complaint::UnknownVariant { name, variants } => ("unknown variant", name, variants),
            Complaint::DuplicateField(field) => {
                if let Some(other) = self.other_key_for(field, key, clues, field_ids) {
                    fault = fault.related(self.store.key_member(other).key, "it is given here too");
                }
                return fault
                    .label("another key already fills this field")
                    .help("remove one of them");
            }
            _ => return fault.label("this key"),
        };
        let fault = fault.label(label);
        if name.contains(':') {
            return fault.help(joined_help(name));
        }
        if let Some(variable) = with_missing_separators(&mut self.store, key, known) {
            return fault.help(did_you_mean(&variable));
        }
        let near = nearest(name, known);
        let is_field = matches!(complaint, Complaint::UnknownField { .. });
        if near.is_none() && is_field && self.store.sources.supplier(place).is_none() {
            let key = spelling::key(name);
            return fault
                .help(format!("remove it, or mark a helper `private`: `{key} : private = …;`"));
        }
        fault.suggest(place, near)
    }

    /// The other key of the tuple that fills the same `field` as `key`.
    fn other_key_for(
        &mut self,
        field: &str,
        key: Key,
        clues: &Clues,
        field_ids: &FieldIds,
    ) -> Option<Key> {
        let mut others = self.store.all_keys(key.tuple).ok()?;
        others.retain(|&other| self.store.key_name(other) != self.store.key_name(key));
        let fields = clues.last_key.map_or(&[][..], |(_, fields)| fields);
        let id_of = |key| field_ids.get(&(fields, self.store.key_text(key).to_owned()));
        if let Some(id) = id_of(key)
            && let Some(&alias) = others.iter().find(|&&other| id_of(other) == Some(id))
        {
            return Some(alias);
        }
        others.into_iter().find(|&other| self.store.key_text(other) == field)
    }

    /// For a complaint about either `item` or one of `suspects` inside it.
    fn explain_vaguely(
        &mut self,
        fault: Fault,
        complaint: &Complaint,
        item: Item,
        suspects: &[(String, Item)],
    ) -> Fault {
        let names = listing(suspects.iter().map(|(path, _)| code(path)), ", ");
        let mut fault = fault
            .at(item.origin)
            .note("serde read a copy of this, and does not say where the cause is")
            .reworded(|message| format!("{message} (here or in {names})"));
        let Complaint::MissingField(name) = complaint else { return fault };

        let lacks = format!("this lacks {}", code(name));
        fault = fault.label(&lacks);
        let mut candidates = Vec::new();
        for &(_, suspect) in suspects.iter().take(MOST_MARKED) {
            fault = fault.related(suspect.origin, &lacks);
            candidates.push(suspect);
        }
        candidates.push(item);
        for candidate in candidates {
            if let Val::Tuple(tuple) = candidate.val
                && let Some(misspelt) =
                    self.store.with_near_key(fault.clone(), tuple, name, &|_, _| true)
            {
                return misspelt;
            }
        }
        fault
    }
}
