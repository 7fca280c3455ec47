//! `set` and `unset`.

mod hidden;

use std::fmt::Write as _;
use std::path::Path;

use super::verdict::{Judge, Verdict, without_handlers};
use crate::edit::{Editor, Kind, value_in, with_text};
use crate::error::{Fault, code, did_you_mean, nearest, printable};
use crate::eval::Root;
use crate::syntax::{PathStep, parse_path};
use crate::{Error, ErrorKind, Map, Options, Origin, Result, Value, spelling, stack};

const NOT_SAVED: &str =
    "nothing was saved; lines of the file are shown as the change would leave them";

/// The layers, with a verdict on all of them and on those up to the file. A later layer may hide a
/// wrong value today, and be gone tomorrow.
struct State {
    layers: Options,
    lower_layers: Options,
    all: Verdict,
    lower: Verdict,
}

struct Request<'a> {
    judge: &'a Judge,
    options: &'a Options,
    file: &'a Path,
    path: &'a str,
    steps: Vec<PathStep>,
    /// The same path, with the aliases that the file uses.
    path_in_file: String,
    before: State,
}

/// An edit that has not been saved yet, and what the application makes of it.
struct Accepted {
    editor: Editor,
    after: State,
}

pub(super) fn set(
    judge: &Judge,
    options: &Options,
    file: &Path,
    path: &str,
    text: &str,
) -> Result<String> {
    let request = Request::new(judge, options, file, path)?;
    let mut attempt = request.try_text(text, request.first_model(text).as_ref());
    // The layers may not show the field's type, as when it is `None` by default.
    for model in models() {
        if attempt.is_err() {
            attempt = request.try_text(text, Some(&model)).or(attempt);
        }
    }
    // Text is never `null` by itself, but an optional field that cannot take the word means that.
    if attempt.is_err() && text == "null" {
        attempt = request.try_value(text, &Value::Null).or(attempt);
    }
    let accepted = match attempt.or_else(|error| request.try_by_type(text).ok_or(error)) {
        Ok(accepted) => request.without_needless_hiding(accepted),
        Err(error) => return Err(request.refusal(error)),
    };
    request.require_visible(&accepted.after)?;
    request.require_reader(&accepted.after).map_err(|error| request.refusal(error))?;
    accepted.editor.save()?;
    let mut output = format!("set {} in {}\n", code(path), request.file_name());
    if text == "null" && data(&accepted.after.lower_layers, path) == Some(text.into()) {
        output.push_str("note: that is the text 'null'; `unset` removes a setting\n");
    }
    if let Some(layer) = request.hiding_layer(&accepted.after) {
        _ = writeln!(output, "note: the change has no effect now, since {layer} hides it");
    }
    Ok(output + &request.remaining_problems(&accepted.after))
}

pub(super) fn unset(judge: &Judge, options: &Options, file: &Path, path: &str) -> Result<String> {
    let request = Request::new(judge, options, file, path)?;
    let mut editor = request.editor()?;
    editor.remove(&request.path_in_file)?;
    let after = State::of(judge, &request.before.layers, &editor);
    request.require_no_new_errors(&request.before.all, &after.all)?;
    editor.save()?;
    let mut output = format!("removed {} from {}\n", code(path), request.file_name());
    if let Some(origin) = origin(&after.layers, path) {
        _ = writeln!(output, "note: its value now comes from {origin}");
    }
    Ok(output + &request.remaining_problems(&after))
}

/// A value of each type that text can have. Any text is a list of strings, so that comes last.
fn models() -> Vec<Value> {
    let scalars: [Value; 3] = [0.into(), false.into(), "".into()];
    let mut models = Vec::from(scalars.clone());
    // What replaces `null` takes the type that it looks like.
    models.extend([Value::Null, Value::Tuple(Map::new())]);
    models.extend(scalars.map(|it| Value::List(vec![it])));
    models
}

impl State {
    fn of(judge: &Judge, layers: &Options, editor: &Editor) -> Self {
        let (layers, lower_layers) = (editor.with_edits(layers), editor.layers());
        let (all, lower) = (judge.examine(&layers), judge.examine(&lower_layers));
        Self { layers, lower_layers, all, lower }
    }
}

impl<'a> Request<'a> {
    fn new(judge: &'a Judge, options: &'a Options, file: &'a Path, path: &'a str) -> Result<Self> {
        let steps = parse_path(path).map_err(Fault::into_bare_error)?;
        let editor = options.edit_layer(file)?;
        let (layers, editor) = (editor.layers(), editor.without_later_layers());
        let before = State::of(judge, &layers, &editor);
        let in_file = (judge.path_in_file)(&editor, &steps);
        let path_in_file = in_file.map_or(path.into(), |it| PathStep::join(&it));
        Ok(Self { judge, options, file, path, steps, path_in_file, before })
    }

    fn file_name(&self) -> String {
        printable(&self.file.to_string_lossy(), usize::MAX)
    }

    fn editor(&self) -> Result<Editor> {
        Ok(self.options.edit_layer(self.file)?.without_later_layers().keeping_new_warnings())
    }

    /// A word for an enum is a variant's name, also where the layers have a variant with data.
    fn first_model(&self, text: &str) -> Option<Value> {
        let is_variant = self.before.lower.typed_at(&self.steps)?.kind() == Kind::Variant;
        (is_variant && spelling::is_word(text)).then(|| "".into())
    }

    /// `error`, with what the person who has typed the change needs to know.
    fn refusal(&self, mut error: Error) -> Error {
        if let Some((path, _)) = self.before.lower.other_variant(&self.steps) {
            let help = format!("to switch the variant, set {} as a whole, in JSON", code(&path));
            error = error.with_help(&help);
        }
        let quotes_file = |it: &Error| it.location().is_some_and(|it| it.file() == Some(self.file));
        if error.all().any(quotes_file) { error.with_last_note(NOT_SAVED) } else { error }
    }

    fn try_text(&self, text: &str, model: Option<&Value>) -> Result<Accepted> {
        let path = &self.path_in_file;
        let options = with_text(&self.before.lower_layers, path, text, model)?;
        let value = stack::with_room(|| value_in(options.load("", Root::Nothing)?, path))?;
        let accepted = match self.try_value(text, &value) {
            // In the file, a field that the text lacks would show as a private key.
            Err(error) if value.as_tuple().is_some() => {
                return Err(self.error_in_value(&self.judge.examine(&options)).unwrap_or(error));
            }
            result => result?,
        };
        // serde also fills a struct from a list, which no one means here.
        let typed = accepted.after.lower.typed_at(&self.steps);
        if model.is_some() && value.as_list().is_some() && typed.is_some_and(|it| it.has_fields()) {
            return Err(Error::new(ErrorKind::Data, "expected a tuple, found a list"));
        }
        Ok(accepted)
    }

    fn try_value(&self, text: &str, value: &Value) -> Result<Accepted> {
        let mut editor = self.editor_showing_path(value)?;
        editor.set_typed_text(&self.path_in_file, text, value)?;
        self.accept(editor)
    }

    /// For a path that names a field by an alias, while the file has another of its names.
    fn try_by_type(&self, text: &str) -> Option<Accepted> {
        let goal = with_text(&self.before.lower_layers, self.path, text, None).ok()?;
        let mut editor = self.editor().ok()?;
        let unchanged = editor.text().to_owned();
        (self.judge.update)(&mut editor, &without_handlers(&goal)).ok()?;
        if editor.text() == unchanged { None } else { self.accept(editor).ok() }
    }

    fn accept(&self, editor: Editor) -> Result<Accepted> {
        let after = State::of(self.judge, &self.before.layers, &editor);
        self.require_all_used(&after.lower)?;
        if let Some(error) = self.error_in_value(&after.lower) {
            return Err(error);
        }
        self.require_no_new_errors(&self.before.all, &after.all)?;
        self.require_no_new_errors(&self.before.lower, &after.lower)?;
        Ok(Accepted { editor, after })
    }

    /// The first error at or below the path.
    fn error_in_value(&self, verdict: &Verdict) -> Option<Error> {
        verdict.errors().find(|it| starts_with(&path_of(it), &self.steps)).cloned()
    }

    /// Settings that do not load can be mended one at a time, so old errors do not count. Nor does
    /// one that an old error has kept from showing, such as the next missing field.
    fn require_no_new_errors(&self, before: &Verdict, after: &Verdict) -> Result<()> {
        let is_in = |verdict: &Verdict, error: &Error| {
            verdict.errors().any(|it| it.fingerprint() == error.fingerprint())
        };
        let mended = Vec::from_iter(before.errors().filter(|it| !is_in(after, it)).map(path_of));
        let was_covered = |error: &Error| {
            let path = path_of(error);
            mended.iter().any(|it| starts_with(it, &path) || starts_with(&path, it))
        };
        let mut new = after.errors().filter(|it| !is_in(before, it) && !was_covered(it)).cloned();
        match new.next() {
            Some(first) => Err(first.with_more(new)),
            None => Ok(()),
        }
    }

    fn require_all_used(&self, verdict: &Verdict) -> Result<()> {
        for unused in &verdict.unused {
            let path = parse_path(unused.path()).unwrap_or_default();
            if starts_with(&self.steps, &path) || starts_with(&path, &self.steps) {
                return Err(unread_key(unused.path(), unused.suggestion()));
            }
        }
        Ok(())
    }

    /// A struct with `flatten` and a tagged enum take every key, so none counts as unused there. But
    /// a new key is read by nothing if a value that fits no field does as well.
    fn require_reader(&self, after: &State) -> Result<()> {
        let is_new = origin(&self.before.lower_layers, self.path).is_none();
        // Nor is a key of a variant that another has replaced.
        let is_doubtful = is_new || after.lower.other_variant(&self.steps).is_some();
        let (Ok(value), true) = (&after.lower.result, is_doubtful) else { return Ok(()) };
        let Some(depth) =
            (0..self.steps.len()).find(|&it| after.lower.typed_at(&self.steps[..=it]).is_none())
        else {
            return Ok(());
        };
        let is_same = |other: &Verdict| {
            other.result.as_ref().is_ok_and(|it| it.root().value == value.root().value)
        };
        let is_unread = if is_new {
            let misfit = Value::List(vec![Value::List(vec![Value::Null]), "".into(), false.into()]);
            is_same(&self.judge.examine(&after.lower_layers.clone().set(self.path, misfit)))
        } else {
            // A later layer with a misfit would switch to that variant.
            is_same(&self.before.lower)
        };
        if !is_unread {
            return Ok(());
        }
        let fields =
            after.lower.typed_at(&self.steps[..depth]).into_iter().flat_map(|it| it.entries());
        let fields: Vec<&str> = fields.map(|(name, _)| name).collect();
        let meant = match &self.steps[depth] {
            PathStep::Key(key) => nearest(key, &fields),
            PathStep::Index(_) => None,
        };
        Err(unread_key(&PathStep::join(&self.steps[..=depth]), meant))
    }

    /// The later layer that keeps the application from seeing the change, or a part of it.
    fn hiding_layer(&self, after: &State) -> Option<String> {
        let last = origin(&after.layers, self.path);
        let is_tuple = data(&after.layers, self.path).is_some_and(|it| it.as_tuple().is_some());
        if !is_tuple && last.is_some() && last != origin(&after.lower_layers, self.path) {
            return last.map(|it| it.to_string());
        }
        // A later layer may also name the field by an alias.
        let is_same = |a: &Verdict, b: &Verdict| {
            a.typed_at(&[]).zip(b.typed_at(&[])).map(|(a, b)| a.value == b.value)
        };
        let has_no_effect = is_same(&self.before.all, &after.all) == Some(true)
            && is_same(&self.before.lower, &after.lower) == Some(false);
        let is_overridden =
            is_tuple && data(&after.layers, self.path) != data(&after.lower_layers, self.path);
        (has_no_effect || is_overridden).then(|| "a later layer".into())
    }

    /// The warnings that the change has brought about, and whether errors are left.
    fn remaining_problems(&self, after: &State) -> String {
        let mut text = String::new();
        for warning in &after.all.warnings {
            let mut known = self.before.all.warnings.iter().map(|it| it.as_error().fingerprint());
            if !known.any(|it| it == warning.as_error().fingerprint()) {
                _ = writeln!(text, "{}", warning.report());
            }
        }
        if let Err(error) = &after.all.result {
            _ = writeln!(text, "note: the settings still do not load: {error}");
        }
        text
    }
}

fn unread_key(path: &str, meant: Option<&str>) -> Error {
    let mut message = format!("nothing reads the key {}", code(path));
    if let Some(meant) = meant {
        _ = write!(message, "; {}", did_you_mean(meant));
    }
    Error::new(ErrorKind::Data, message)
}

fn origin(layers: &Options, path: &str) -> Option<Origin> {
    layers.open_without_review(Root::Nothing).ok()?.origin(path).ok()
}

fn data(layers: &Options, path: &str) -> Option<Value> {
    stack::with_room(|| value_in(layers.load("", Root::Nothing).ok()?, path).ok())
}

fn path_of(error: &Error) -> Vec<PathStep> {
    parse_path(error.path().unwrap_or_default()).unwrap_or_default()
}

/// `servers.0` and `servers[0]` are the same.
fn starts_with(path: &[PathStep], start: &[PathStep]) -> bool {
    let is_same = |(a, b): (&PathStep, &PathStep)| {
        a == b || (a.as_index().is_some() && a.as_index() == b.as_index())
    };
    path.len() >= start.len() && path.iter().zip(start).all(is_same)
}
