//! Keys of a lower layer that the file hides with `key : private`. An edit writes that for a key
//! which has to go, and it keeps the key from the application whatever any layer sets there.

use super::{Accepted, Request, State, data};
use crate::de::Subject;
use crate::edit::{Editor, Kind, Part};
use crate::error::code;
use crate::eval::Root;
use crate::syntax::{PathStep, parse_path};
use crate::{Error, ErrorKind, Options, Result, Value, stack};

impl Request<'_> {
    /// An editor in whose text nothing hides the path any more.
    pub(super) fn editor_showing_path(&self) -> Result<Editor> {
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
            if data(&editor.layers(), &key) == data(layers, &key) {
                return Ok(editor);
            }
            let message = format!(
                "{} is private in {}, so the application would not get the value",
                code(&key),
                self.file_name()
            );
            return Err(Error::new(ErrorKind::Data, message).with_help("remove `private` there"));
        }
        self.editor()
    }

    /// A section that is set as a whole hides the fields that it leaves out. Where the application
    /// gets the same without that, or with a `null`, later layers should still be able to set them.
    pub(super) fn without_needless_hiding(&self, accepted: Accepted) -> Accepted {
        let Accepted { mut editor, mut after } = accepted;
        let mut dropped = Vec::new();
        if let Some(old) = data(&self.before.lower_layers, &self.path_in_file)
            && let Some(new) = data(&after.lower_layers, &self.path_in_file)
            && let Some(typed) = after.lower.typed_at(&self.steps)
        {
            find_dropped_fields(&self.path_in_file, &old, &new, typed, &mut dropped);
        }
        for key in dropped {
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

/// Adds the paths of the fields and variants that `old` has and `new` lacks. A map's entries can
/// only be hidden, so they are left out.
fn find_dropped_fields(
    path: &str,
    old: &Value,
    new: &Value,
    typed: Part<'_>,
    dropped: &mut Vec<String>,
) {
    let (Some(old), Some(new)) = (old.as_tuple(), new.as_tuple()) else { return };
    for (key, old) in old {
        let mut path = path.to_owned();
        crate::spelling::push_key(&mut path, key);
        match (new.get(key), typed.get(key)) {
            (Some(new), Some(typed)) => {
                stack::descend(|| find_dropped_fields(&path, old, new, typed, dropped));
            }
            (None, _) if typed.has_fields() || typed.kind() == Kind::Variant => dropped.push(path),
            _ => {}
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
