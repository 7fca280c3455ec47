//! The standard names.

mod collections;
mod convert;
mod fmt;
mod format_spec;
mod numbers;
mod strings;

use std::ops::RangeInclusive;
use std::path::Path;

pub(super) use fmt::TemplateCache;

use super::names::Scope;
use super::schemas::{TYPES, type_names};
use super::val::Function;
use super::{Eval, Item, Number, Purpose, Store, Tuple, Val};
use crate::arena::{Id, Run};
use crate::error::{Fault, code, printable};
use crate::source::{Includer, Span};

struct Signature {
    name: &'static str,
    parameters: &'static str,
    arity: RangeInclusive<usize>,
    /// Called only with a number of arguments within `arity`.
    run: fn(&mut Store<'_>, &Call<'_>) -> Eval<Val>,
}

impl Signature {
    /// Whether its result may be made of any value in a list or a tuple that it is given. `fmt`
    /// itself tells which values it has used.
    fn may_read_contents(&self) -> bool {
        !matches!(self.name, "fmt" | "len" | "has")
    }
}

const fn function(
    name: &'static str,
    parameters: &'static str,
    arity: RangeInclusive<usize>,
    run: fn(&mut Store<'_>, &Call<'_>) -> Eval<Val>,
) -> Signature {
    Signature { name, parameters, arity, run }
}

const MANY: usize = usize::MAX;

static FUNCTIONS: [Signature; 36] = [
    function("fmt", "text[, tuple]", 1..=2, fmt::fmt),
    function("len", "value", 1..=1, collections::len),
    function("has", "tuple_or_list, key_or_index", 2..=2, collections::has),
    function("keys", "tuple", 1..=1, collections::keys),
    function("values", "tuple", 1..=1, collections::values),
    function("eager", "tuple", 1..=1, collections::eager),
    function("compose_all", "tuples", 1..=1, collections::compose_all),
    function("flatten", "lists", 1..=1, collections::flatten),
    function("sorted", "list", 1..=1, collections::sorted),
    function("min", "list_or_value, …", 1..=MANY, collections::min),
    function("max", "list_or_value, …", 1..=MANY, collections::max),
    function("range", "[start, ]stop[, step]", 1..=3, numbers::range),
    function("sum", "numbers", 1..=1, numbers::sum),
    function("sqrt", "number", 1..=1, numbers::sqrt),
    function("abs", "number", 1..=1, numbers::abs),
    function("floor", "number", 1..=1, numbers::floor),
    function("ceil", "number", 1..=1, numbers::ceil),
    function("round", "number", 1..=1, numbers::round),
    function("join", "list[, separator]", 1..=2, strings::join),
    function("split", "text[, separator]", 1..=2, strings::split),
    function("path_join", "part, …", 1..=MANY, strings::path_join),
    function("replace", "text, old, new", 3..=3, strings::replace),
    function("upper", "text", 1..=1, strings::upper),
    function("lower", "text", 1..=1, strings::lower),
    function("titlecase", "text", 1..=1, strings::titlecase),
    function("trim", "text", 1..=1, strings::trim),
    function("dedent", "text", 1..=1, strings::dedent),
    function("starts_with", "text, prefix", 2..=2, strings::starts_with),
    function("ends_with", "text, suffix", 2..=2, strings::ends_with),
    function("slice", "list_or_text, start[, stop]", 2..=3, collections::slice),
    function("indent", "text, spaces", 2..=2, strings::indent),
    function("to_json", "value", 1..=1, strings::to_json),
    function("read_file", "path", 1..=1, read_file),
    function("resolve_path", "path", 1..=1, resolve_path),
    function("error", "message", 1..=1, error),
    function("getenv", "name[, default]", 1..=2, getenv),
];

/// A position in [`FUNCTIONS`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Builtin(u8);

/// Those of the functions, and then those of the types.
pub(super) fn standard_names() -> Vec<&'static str> {
    let mut names = Vec::new();
    for function in FUNCTIONS.iter() {
        names.push(function.name);
    }
    names.append(&mut type_names());
    names
}

/// Such as `join(list[, separator])`.
pub(crate) fn signature_of(name: &str) -> Option<String> {
    FUNCTIONS.iter().find(|it| it.name == name).map(|it| format!("{name}({})", it.parameters))
}

pub(super) fn named(name: &str) -> Option<Val> {
    match FUNCTIONS.iter().position(|it| it.name == name) {
        Some(index) => Some(Val::Function(Function::Standard(Builtin(index as u8)))),
        None => TYPES.iter().find(|(it, _)| *it == name).map(|(_, scalar)| Val::Type(*scalar)),
    }
}

struct Call<'a> {
    signature: &'static Signature,
    arguments: &'a [Item],
    scope: Scope,
    at: Span,
}

impl Call<'_> {
    fn fail(&self, problem: &str) -> Fault {
        Fault::eval(self.at, format!("`{}` {problem}", self.signature.name))
    }

    fn usage(&self) -> String {
        format!("the form is `{}({})`", self.signature.name, self.signature.parameters)
    }

    fn wrong_argument(&self, item: Item, expected: &str) -> Fault {
        self.fail(&format!("needs {expected}, found {}", item.val.seen()))
            .related(item.origin, format!("this is {}", item.val.kind()))
            .note(self.usage())
    }

    #[inline(never)]
    fn text(&self, store: &Store<'_>, index: usize) -> Eval<Span> {
        let argument = self.arguments[index];
        store.text(argument.val).ok_or_else(|| self.wrong_argument(argument, "a string"))
    }

    fn optional_text(&self, store: &Store<'_>, index: usize) -> Eval<Option<Span>> {
        if index < self.arguments.len() { self.text(store, index).map(Some) } else { Ok(None) }
    }

    fn list(&self, item: Item) -> Eval<Run<Item>> {
        if let Val::List(items) = item.val {
            Ok(items)
        } else {
            Err(self.wrong_argument(item, "a list"))
        }
    }

    fn tuple(&self, item: Item) -> Eval<Id<Tuple>> {
        if let Val::Tuple(tuple) = item.val {
            Ok(tuple)
        } else {
            Err(self.wrong_argument(item, "a tuple"))
        }
    }

    fn number(&self, store: &Store<'_>, item: Item) -> Eval<Number> {
        store.number(item.val).ok_or_else(|| self.wrong_argument(item, "a number"))
    }

    fn int(&self, store: &Store<'_>, item: Item) -> Eval<i128> {
        match store.number(item.val) {
            Some(Number::Int(value)) => Ok(value),
            _ => Err(self.wrong_argument(item, "an int")),
        }
    }

    /// What a comprehension over the first argument would go through.
    fn elements(&self, store: &mut Store<'_>) -> Eval<Run<Item>> {
        let source = self.arguments[0];
        if !matches!(source.val, Val::List(_) | Val::String(_) | Val::Loose(_) | Val::Tuple(_)) {
            return Err(self.wrong_argument(source, "a list"));
        }
        let elements = store.elements(source)?;
        store.budget.spend(elements.len())?;
        Ok(elements)
    }
}

impl Store<'_> {
    pub(super) fn call_builtin(
        &mut self,
        builtin: Builtin,
        arguments: &[Item],
        scope: Scope,
        at: Span,
    ) -> Eval {
        let signature = &FUNCTIONS[usize::from(builtin.0)];
        let call = Call { signature, arguments, scope, at };
        if !signature.arity.contains(&arguments.len()) {
            let plural = if arguments.len() == 1 { "" } else { "s" };
            return Err(call
                .fail(&format!("cannot take {} argument{plural}", arguments.len()))
                .help(call.usage()));
        }
        self.budget.spend(2)?;
        let result = (signature.run)(self, &call)?.at(at);
        if self.has_secrets() && result.val.is_scalar() && signature.may_read_contents() {
            return self.derived_from_contents(arguments, result);
        }
        Ok(self.derived(arguments, result))
    }
}

fn error(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Val> {
    let message = call.arguments[0];
    let text =
        store.text_of(message.val).ok_or_else(|| call.wrong_argument(message, "a string"))?;
    let mut fault = Fault::eval(call.at, printable(&text, 600));
    fault.worded_at = Some(call.at);
    Err(fault)
}

/// The editor shows values, so it must not get at secrets.
fn refuse_in_editor(store: &Store<'_>, call: &Call<'_>) -> Eval<()> {
    if store.settings.purpose == Purpose::EditorQuery {
        return Err(Fault::follow_on(call.at));
    }
    Ok(())
}

fn read_file(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Val> {
    refuse_in_editor(store, call)?;
    if store.settings.is_trial {
        return Err(Fault::follow_on(call.at));
    }
    store.read_text(call.text(store, 0)?, call.at).map(Val::String)
}

fn resolve_path(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Val> {
    let text = call.text(store, 0)?;
    store.budget.spend(64 + text.len())?;
    let path = Path::new(store.sources.text(text));
    let folder = match store.file_around(call.at) {
        Some(Includer::Embedded(file)) if file.is_relative() && path.is_relative() => {
            return Err(call.fail("needs an absolute path here, since this file is in no folder"));
        }
        Some(Includer::OnDisk(file) | Includer::Embedded(file)) => file.parent(),
        None => None,
    };
    let folder = folder.or(path.is_absolute().then_some(path)).ok_or_else(|| {
        call.fail("needs an absolute path here, since a string is in no folder")
            .help("load it with `from_file`")
    })?;
    let absolute = std::path::absolute(Path::new(".").join(folder).join(path));
    let absolute = absolute.map_err(|error| Fault::io("find the working directory", &error))?;
    match absolute.to_str() {
        Some(text) => store.new_string(text),
        None => Err(call.fail("has found a folder whose name is not UTF-8")),
    }
}

fn getenv(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Val> {
    refuse_in_editor(store, call)?;
    if !store.settings.allow_getenv {
        return Err(
            call.fail("is off; the application can turn it on with `Options::allow_getenv`")
        );
    }
    let name = call.text(store, 0)?;
    store.budget.spend(16 + name.len())?;
    if store.settings.is_trial {
        return call.arguments.get(1).map(|it| it.val).ok_or_else(|| Fault::follow_on(call.at));
    }
    let is_written_here = call.at.contains(name);
    let name = store.sources.text(name);
    let variable_fault = |problem: &str| {
        let fault =
            Fault::eval(call.at, format!("the environment variable {} {problem}", code(name)));
        if is_written_here { fault } else { fault.concealing(&code(name)) }
    };
    match (std::env::var(name), call.arguments.get(1)) {
        (Ok(text), _) => {
            let value = store.new_string(&text)?;
            store.budget.allocate::<Span>(1)?;
            if let Val::String(text) = value {
                store.secrets.add_variable(text);
            }
            Ok(value)
        }
        (Err(std::env::VarError::NotPresent), Some(default)) => Ok(default.val),
        (Err(std::env::VarError::NotPresent), None) => {
            Err(variable_fault("is not set")
                .help("set it, or give a default: `getenv(name, default)`"))
        }
        (Err(_), _) => Err(variable_fault("is not valid UTF-8")),
    }
}
