//! Turns a visitor's complaint into an error with a place and with help.

use super::buffered::Verdict;
use super::load::{Load, Manner, Subject};
use super::revision::spoilt;
use super::trail::Trail;
use crate::arena::Id;
use crate::error::{
    Complaint, Error, ErrorKind, Fault, Seen, Voice, code, listing, nearest, redact,
};
use crate::eval::{Item, Key, ROUNDING_HELP, Tuple, Val, guess, integer_bounds};
use crate::spelling;

impl Load<'_> {
    /// `self.buffered` holds the subject's buffered keys from `first_buffered` on.
    #[cold]
    pub(super) fn place(
        &mut self,
        error: Error,
        subject: Subject,
        trail: &Trail<'_>,
        manner: Manner,
        first_buffered: usize,
    ) -> Error {
        let Some(complaint) = error.complaint() else { return error };
        // An adapter such as `serde-untagged` hands our own error back as text.
        if let Some(inner) = self.last_placed.take_if(|it| it.to_string() == error.message()) {
            return self.last_placed.insert(inner).clone();
        }
        let fault = Fault::new(ErrorKind::Data, error.message());
        let Ok(item) = self.value(subject) else { return self.error(fault, trail) };
        if self.revisions.can_repeat {
            self.revise(complaint, item, first_buffered);
        }
        if self.revisions.is_due {
            return spoilt();
        }
        let fault = self.without_data(fault, complaint, item);

        let (fault, inner_path) = match self.search_buffers(complaint, item, manner, first_buffered)
        {
            Verdict::Itself => (self.explain(fault, complaint, subject, item), String::new()),
            Verdict::Value(path, subject, item) => {
                (self.explain(fault, complaint, subject, item), path)
            }
            Verdict::Key(path, key) => (self.explain_key(fault, complaint, key), path),
            Verdict::OneOf(suspects) => {
                let mut fault = fault.at(item.origin).label("the cause is in here");
                let names = listing(suspects.iter().map(|(path, _)| code(path)), ", ");
                fault = fault.reworded(|message| format!("{message} (in one of {names})"));
                for (_, span) in suspects.into_iter().take(4) {
                    fault = fault.related(span, "it may be this");
                }
                (fault, String::new())
            }
            Verdict::ItselfOr(suspects) => {
                (self.explain_vaguely(fault, complaint, item, &suspects), String::new())
            }
        };
        let path = spelling::join_paths(&trail.path(&self.store), &inner_path);
        self.resumption.fail_at(trail);
        let error = self.store.error(fault, path);
        self.last_placed.insert(error).clone()
    }

    /// Keeps whatever the complaint quotes of `item` out of the line for logs.
    fn without_data(&mut self, mut fault: Fault, complaint: &Complaint, item: Item) -> Fault {
        match complaint {
            Complaint::UnknownVariant { name, .. } if self.store.is_secret_name(name) => {
                return fault.concealing(&code(name));
            }
            Complaint::Other(Voice::Visitor) => {
                fault.logged = Some(self.store.without_strings(&fault.message, &[item]));
            }
            Complaint::Mismatch { seen, expected, voice: Voice::Visitor } => {
                let seen = match seen {
                    Seen::Other(words) => self.store.without_strings(words, &[item]),
                    // The visitor may have parsed it out of a string.
                    Seen::Int(_) | Seen::Float(_) if item.val.as_text().is_some() => {
                        "a number".into()
                    }
                    _ => seen.to_string(),
                };
                let expected = self.store.without_strings(expected, &[item]);
                fault.logged = Some(format!("expected {expected}, found {seen}"));
            }
            _ => {}
        }
        fault
    }

    /// For a complaint about a key's name.
    #[cold]
    pub(super) fn place_at_key(&mut self, error: Error, key: Key, trail: &Trail<'_>) -> Error {
        let Some(complaint) = error.complaint() else { return error };
        let fault = self.explain_key(Fault::new(ErrorKind::Data, error.message()), complaint, key);
        self.error(fault, trail)
    }

    fn explain_key(&mut self, fault: Fault, complaint: &Complaint, key: Key) -> Fault {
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
                let fields = self.last_key.map_or(&[][..], |(_, fields)| fields);
                if let Some(twin) = self.twin_of(key, fields, field) {
                    fault = fault.related(self.store.key_member(twin).key, "it is given here too");
                }
                return fault
                    .label("another key already fills this field")
                    .help("remove one of them");
            }
            _ => return fault.label("this key"),
        };
        if name.contains(':') {
            return fault.label(label).help(crate::eval::joined_help(name));
        }
        let near = nearest(name, known.iter().copied());
        let is_field = matches!(complaint, Complaint::UnknownField { .. });
        let is_in_file = self.store.sources.supplier(self.store.key_member(key).key).is_none();
        let private = format!(
            "remove it, or mark a helper `private`: `{} : private = …;`",
            spelling::key(name)
        );
        fault
            .label(label)
            .suggest(place, near)
            .maybe_help((near.is_none() && is_field && is_in_file).then_some(private))
    }

    fn explain(
        &mut self,
        fault: Fault,
        complaint: &Complaint,
        subject: Subject,
        item: Item,
    ) -> Fault {
        let fault = fault.at(item.origin);
        let fault = match (complaint, item.val) {
            (Complaint::Mismatch { seen, expected, .. }, _) => fault
                .label(format!("expected {expected}"))
                .maybe_help(self.advice(seen, expected, item)),
            (Complaint::UnknownVariant { name, variants }, _) => fault
                .label("unknown variant")
                .suggest_string(item.origin, nearest(name, variants.iter().copied())),
            (Complaint::MissingField(name), Val::Tuple(tuple)) => {
                self.missing_field(fault, subject, tuple, name, self.last_fields)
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
            Val::String(text) | Val::Loose(text) => {
                Seen::String(self.store.sources.text(text).into())
            }
            Val::Tuple(_) => Seen::Tuple,
            other => other.seen(),
        };
        let fault = Fault::new(ErrorKind::Data, format!("expected {expected}, found {seen}"));
        let complaint =
            Complaint::Mismatch { seen, expected: expected.into(), voice: Voice::Blind };
        self.explain(fault, &complaint, subject, item)
    }

    /// For a complaint about either `item` or one of `suspects` inside it.
    fn explain_vaguely(
        &mut self,
        fault: Fault,
        complaint: &Complaint,
        item: Item,
        suspects: &[(String, Item)],
    ) -> Fault {
        let mut fault = fault
            .at(item.origin)
            .note("serde read a copy of this, and does not say where the cause is");
        let names = listing(suspects.iter().map(|(path, _)| code(path)), ", ");
        fault = fault.reworded(|message| format!("{message} (here or in {names})"));
        let Complaint::MissingField(name) = complaint else { return fault };
        let lacks = format!("this lacks {}", code(name));
        let items = suspects.iter().map(|(_, item)| *item).take(4);
        fault = items
            .clone()
            .fold(fault.label(&lacks), |fault, item| fault.related(item.origin, &lacks));
        let near = items.chain([item]).find_map(|item| match item.val {
            Val::Tuple(tuple) => self.store.with_near_key(fault.clone(), tuple, name, |_, _| true),
            _ => None,
        });
        near.unwrap_or(fault)
    }

    pub(crate) fn missing_field(
        &mut self,
        fault: Fault,
        subject: Subject,
        tuple: Id<Tuple>,
        name: &str,
        fields: &[&str],
    ) -> Fault {
        let holder = if let Subject::Key(key) = subject { Some(key) } else { None };
        let store = &mut self.store;
        let fault = fault.label(format!("this tuple lacks {}", code(name)));
        let add = format!("add `{} = …;`", spelling::key(name));
        let Some(key) = store.find_text(tuple, name) else {
            let near = store.with_near_key(fault.clone(), tuple, name, |store, key| {
                !fields.contains(&store.key_text(key))
            });
            let origin = store.tuple_origin(tuple);
            let replaced = || store.with_replaced_tuple(fault.clone(), holder?, name);
            return near
                .or_else(replaced)
                .unwrap_or_else(|| fault.help(add).fix_by_adding(origin, name));
        };
        let mut members = store.key_members(key).map(|it| store.tree.members[it]);
        match members.find(|member| member.private) {
            Some(member) => fault
                .related(
                    member.declaration(&store.tree),
                    "this key is private, so it is not exported",
                )
                .help("remove `private`"),
            None if store.is_absent(key) => fault
                .related(
                    store.key_member(key).declaration(&store.tree),
                    "declared here without a value",
                )
                .help(add),
            None => fault.note("`Options::skip_capitalized` hides a tuple under a capitalized key"),
        }
    }

    fn advice(&self, seen: &Seen, expected: &str, item: Item) -> Option<String> {
        let bounds = integer_bounds(expected);
        let is_in_file = self.store.sources.location(item.origin).is_some();
        let help = match (seen, expected) {
            (Seen::Other(_), "any value") => {
                "under `flatten` and in some enums, serde holds integers of up to 64 bits"
            }
            (Seen::Int(_), _) => {
                let range =
                    bounds.map(|(least, most)| format!("`{expected}` goes from {least} to {most}"));
                return range
                    .or((is_in_file && expected == "a string").then(|| "put it in quotes".into()));
            }
            (Seen::Float(_), _) if bounds.is_some() || expected == "an int" => ROUNDING_HELP,
            (Seen::String(_), "a borrowed string") => {
                "only a literal without escapes can be borrowed; use a `String` or a `Cow`"
            }
            (Seen::String(_), _)
                if expected.starts_with("a tuple") && matches!(item.val, Val::Loose(_)) =>
            {
                r#"in a variable, write a tuple as JSON: {"key": 1}"#
            }
            _ if !is_in_file => return None,
            (Seen::Float(_) | Seen::Bool(_), "a string") => "put it in quotes",
            (Seen::String(_) | Seen::Float(_) | Seen::Bool(_) | Seen::Tuple, "a list") => {
                "a list goes in `[…]`, even with one element"
            }
            (Seen::String(text), _) => match (guess(text)?, expected) {
                (Val::Bool(_), "a boolean" | "a bool")
                | (Val::Int(_) | Val::Float(_), "f32" | "f64" | "a number") => "remove the quotes",
                (Val::Int(_), _) if bounds.is_some() || expected == "an int" => "remove the quotes",
                _ => return None,
            },
            _ => return None,
        };
        Some(help.into())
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
