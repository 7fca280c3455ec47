//! Questions about a load, which the tools ask. It knows no flags and no protocol.

mod comments;
mod data;
pub(crate) mod layers;
mod lints;
mod names;
mod review;

pub(crate) use comments::DocComments;
use lints::unused_keys;
pub(crate) use lints::warnings;
pub(crate) use review::Review;

use crate::de::Load;
use crate::error::{Error, Fault, Warning};
use crate::eval::{Item, Store};

/// A load that keeps what it has read, however it ended.
#[expect(clippy::large_enum_variant, reason = "there is one for each file")]
pub(crate) enum Analysis {
    /// The root may have syntax errors.
    Loaded(Load<'static>),
    Failed(Store<'static>, Fault),
}

impl Analysis {
    pub(crate) fn store(&mut self) -> &mut Store<'static> {
        match self {
            Self::Loaded(load) => &mut load.store,
            Self::Failed(store, _) => store,
        }
    }

    pub(crate) fn into_parts(self) -> (Store<'static>, Option<Item>) {
        match self {
            Self::Loaded(load) => (load.store, Some(load.root)),
            Self::Failed(store, _) => (store, None),
        }
    }

    pub(crate) fn load(&mut self) -> Option<&mut Load<'static>> {
        if let Self::Loaded(load) = self { Some(load) } else { None }
    }

    /// Every error and warning that can be found, by file and in order. `in_data` finds those
    /// that take evaluation.
    pub(crate) fn problems(
        &mut self,
        in_data: impl FnOnce(&mut Load<'static>) -> Vec<Error>,
    ) -> Vec<Error> {
        let mut errors = self.syntax_errors();
        // What a syntax error has swallowed would be missed, so evaluation would blame the innocent.
        if errors.is_empty() {
            errors = match self {
                Self::Loaded(load) => crate::stack::with_room(|| in_data(load)),
                Self::Failed(store, fault) => vec![store.error(fault.clone(), String::new())],
            };
        }
        let mut errors: Vec<_> = errors.into_iter().flat_map(Error::into_each).collect();
        let known = errors.iter().filter_map(Error::location).cloned().collect();
        errors.extend(names::unbound_names(self.store(), &known));
        errors.retain(|error| !error.is_follow_on());
        errors.extend(self.warnings().iter().map(|it| it.as_error().clone()));
        errors.sort_by_cached_key(|it| {
            it.location().map(|at| (at.file().map(ToOwned::to_owned), at.span().start))
        });
        errors
    }

    fn warnings(&mut self) -> Vec<Warning> {
        self.store().budget.renew();
        let (unused, usage) =
            self.load().map(|load| (load.unused(), load.usage.take())).unwrap_or_default();
        let mut found = crate::stack::with_room(|| warnings(self.store(), usage.as_ref()));
        found.extend(unused_keys(self.store(), &unused, &found));
        found
    }

    /// Those of the root and its overlays. An include's are errors of the key that includes it.
    fn syntax_errors(&mut self) -> Vec<Error> {
        let store = self.store();
        let files = store.files.iter().filter(|file| store.sources.is_root(file.span));
        let mistakes: Vec<Fault> = files.flat_map(|file| file.mistakes.clone()).collect();
        mistakes.into_iter().map(|fault| store.error(fault, String::new())).collect()
    }
}
