//! Lets [`Error::all`] start with the first error by itself, which does not speak of the others.

use std::ops::{Deref, DerefMut};
use std::sync::OnceLock;

use super::{Details, Error};

#[derive(Clone)]
pub(super) struct Listed {
    details: Details,
    /// A copy without the further errors, made when it is asked for.
    alone: OnceLock<Error>,
}

impl Listed {
    pub(super) fn new(details: Details) -> Box<Self> {
        Box::new(Self { details, alone: OnceLock::new() })
    }

    pub(super) fn alone(&self) -> &Error {
        self.alone.get_or_init(|| {
            let mut details = self.details.clone();
            details.more.clear();
            Error(Self::new(details))
        })
    }
}

impl Deref for Listed {
    type Target = Details;

    fn deref(&self) -> &Details {
        &self.details
    }
}

/// Any change outdates the copy.
impl DerefMut for Listed {
    fn deref_mut(&mut self) -> &mut Details {
        self.alone.take();
        &mut self.details
    }
}
