//! Questions about a load, which the tools ask. It knows no flags and no protocol.

mod comments;
mod data;
mod names;

pub(crate) use comments::DocComments;

use crate::de::Load;
use crate::error::{Error, Fault};
use crate::eval::Store;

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

    /// Every error that can be found, by file and in order.
    pub(crate) fn errors(&mut self) -> Vec<Error> {
        let mut errors = self.syntax_errors();
        // What a syntax error has swallowed would be missed, so evaluation would blame the innocent.
        if errors.is_empty() {
            errors = match self {
                Self::Loaded(load) => crate::stack::with_room(|| load.check()),
                Self::Failed(store, fault) => vec![store.error(fault.clone(), String::new())],
            };
        }
        let mut errors: Vec<_> = errors.into_iter().flat_map(Error::into_each).collect();
        let known = errors.iter().filter_map(Error::location).cloned().collect();
        errors.extend(names::unbound_names(self.store(), &known));
        errors.sort_by_cached_key(|it| {
            it.location().map(|at| (at.file().map(ToOwned::to_owned), at.span().start))
        });
        errors
    }

    /// Those of the root and its overlays. An include's are errors of the key that includes it.
    fn syntax_errors(&mut self) -> Vec<Error> {
        let store = self.store();
        let files = store.files.iter().filter(|file| store.sources.is_root(file.span));
        let mistakes: Vec<Fault> = files.flat_map(|file| file.mistakes.clone()).collect();
        mistakes.into_iter().map(|fault| store.error(fault, String::new())).collect()
    }
}
