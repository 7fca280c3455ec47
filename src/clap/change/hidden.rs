//! Keys of a lower layer that the file hides with `key : private`. An edit writes that for a key
//! which has to go, and it keeps the key from the application whatever any layer sets there.

use super::{Accepted, Request, State, data};
use crate::clap::verdict::Verdict;
use crate::de::{Load, Subject};
use crate::edit::{Editor, Kind, Part};
use crate::error::{Lint, Symptom, code};
use crate::eval::Root;
use crate::syntax::{PathStep, parse_path};
use crate::{Error, ErrorKind, Options, Result, Value, Warning, spelling, stack};

impl Request<'_> {
    /// An editor in whose text nothing hides the path any more, which is to get `value`.
    pub(super) fn editor_showing_path(&self, value: &Value) -> Result<Editor> {
        let layers = &self.before.lower_layers;
        let steps = parse_path(&self.path_in_file).unwrap_or_default();
        for depth in 1..=steps.len() {
            let key = PathStep::join(&steps[..depth]);
            if is_private(layers, &key) != Some(true) {
                continue;
            }
            let mut editor = self.editor()?;
            if editor.remove(&key).is_err() || is_private(&editor.layers(), &key) != Some(false) {
                // It hides nothing, but is an input of expressions.
                break;
            }
            if data(&editor.layers(), &key) != data(layers, &key) {
                return Err(private_key(&key));
            }
            // Unlike the removal, this keeps the member's comments.
            let mut in_place = self.editor()?;
            if depth == steps.len() && in_place.set_and_show(&key, value).is_ok() {
                return Ok(in_place);
            }
            return Ok(editor);
        }
        self.editor()
    }

    /// Refuses a key that is private, unless an expression may read it.
    pub(super) fn require_visible(&self, after: &State) -> Result<()> {
        let Some(value) = data(&after.lower_layers, &self.path_in_file) else { return Ok(()) };
        let unused_overrides = |verdict: &Verdict| {
            // One that is denied is among the errors.
            let problems = verdict.errors().chain(verdict.warnings.iter().map(Warning::as_error));
            problems.filter(|it| it.symptom() == Symptom::Warning(Lint::UnusedOverride)).count()
        };
        let probe = self.judge.examine(&after.lower_layers.clone().set(&self.path_in_file, value));
        if unused_overrides(&probe) > unused_overrides(&after.lower) {
            return Err(private_key(self.path));
        }
        Ok(())
    }

    /// A section that is set as a whole hides the fields that it leaves out. Where the application
    /// gets the same without that, or with a `null`, later layers should still be able to set them.
    pub(super) fn without_needless_hiding(&self, accepted: Accepted) -> Accepted {
        let Accepted { mut editor, mut after } = accepted;
        let mut hidden = Vec::new();
        stack::with_room(|| {
            if let Some(typed) = after.lower.typed_at(&self.steps)
                && let Ok(mut load) = after.lower_layers.load("", Root::Nothing)
            {
                find_private_fields(&mut load, &self.path_in_file, typed, &mut hidden);
            }
        });
        // What was private before may be a helper of the user's.
        hidden.retain(|key| is_private(&self.before.lower_layers, key) != Some(true));
        for key in hidden {
            for stand_in in [None, Some(Value::Null)] {
                if is_private(&after.lower_layers, &key) != Some(true) {
                    break;
                }
                editor.undo_unless(|editor| {
                    editor.remove(&key).ok()?;
                    if let Some(value) = stand_in {
                        editor.set(&key, value).ok()?;
                    }
                    let state = State::of(self.judge, &self.before.layers, editor);
                    is_as_good(&state, &after).then(|| after = state)
                });
            }
        }
        Accepted { editor, after }
    }
}

fn private_key(path: &str) -> Error {
    let message = format!("the application would not get {}, which is private", code(path));
    Error::new(ErrorKind::Data, message).with_help("remove the `private` from the file that has it")
}

/// `None` if there is no such key.
fn is_private(layers: &Options, path: &str) -> Option<bool> {
    stack::with_room(|| {
        let mut load = layers.load("", Root::Nothing).ok()?;
        match load.subject_at(path).ok()? {
            (Subject::Key(key), _) => Some(load.store.is_private(key)),
            (Subject::Item(_), _) => None,
        }
    })
}

/// Adds the paths of the private keys at any depth below `path`, where the type has a struct or a
/// variant. A map's entries can only be hidden, so they are left out.
fn find_private_fields(load: &mut Load<'_>, path: &str, typed: Part<'_>, found: &mut Vec<String>) {
    let Ok((subject, _)) = load.subject_at(path) else { return };
    let Some(tuple) = load.value(subject).ok().and_then(|it| it.val.as_tuple()) else { return };
    for key in load.store.all_keys(tuple).unwrap_or_default() {
        let name = load.store.key_text(key).to_owned();
        let mut path = path.to_owned();
        spelling::push_key(&mut path, &name);
        if !load.store.is_private(key) {
            let Some(inner) = typed.get(&name) else { continue };
            stack::descend(|| find_private_fields(load, &path, inner, found));
        } else if typed.has_fields() || typed.kind() == Kind::Variant {
            found.push(path);
        }
    }
}

/// Whether the application gets the same value, and no more problems.
fn is_as_good(state: &State, other: &State) -> bool {
    let value = |state: &State| state.lower.typed_at(&[]).map(|it| it.value.clone());
    value(state) == value(other)
        && state.all.errors().count() <= other.all.errors().count()
        && state.all.warnings.len() <= other.all.warnings.len()
}
