//! Lets [`Error::all`] start with the first error by itself, which does not speak of the others.

use std::ops::{Deref, DerefMut};
use std::sync::{Arc, OnceLock};

use super::{Details, Error};

/// With a `Box`, the long code that drops the details would be repeated all over the application.
#[derive(Clone)]
pub(super) struct Listed(Arc<Shared>);

#[derive(Clone)]
struct Shared {
    details: Details,
    /// A copy without the further errors, made when it is asked for.
    alone: OnceLock<Error>,
}

impl Listed {
    pub(super) fn new(details: Details) -> Self {
        Self(Arc::new(Shared { details, alone: OnceLock::new() }))
    }

    pub(super) fn alone(&self) -> &Error {
        self.0.alone.get_or_init(|| {
            let mut copy = self.clone();
            copy.more.clear();
            Error(copy)
        })
    }
}

impl Deref for Listed {
    type Target = Details;

    fn deref(&self) -> &Details {
        &self.0.details
    }
}

/// Any change outdates the copy.
impl DerefMut for Listed {
    #[inline(never)]
    fn deref_mut(&mut self) -> &mut Details {
        let shared = Arc::make_mut(&mut self.0);
        shared.alone.take();
        &mut shared.details
    }
}
