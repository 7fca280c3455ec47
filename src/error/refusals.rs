//! A record of the complaints that visitors make, including those that are never returned.
//!
//! An untagged enum tries each variant and drops its error, so the deserializer never hears that
//! one of them wanted a date. But the error is of our type, and serde's constructors for it take no
//! context, so they leave word here, in a record of the thread's.

use std::cell::RefCell;

use super::Seen;

#[derive(Default)]
pub(crate) struct Refusals {
    /// How many complaints there were, of any kind.
    pub(crate) count: usize,
    /// What a `toml` `Datetime` was offered and refused, in order.
    pub(crate) by_dates: Vec<Seen>,
}

thread_local! {
    /// `None` while no attempt is running.
    static RECORD: RefCell<Option<Refusals>> = const { RefCell::new(None) };
}

/// Puts back the record of an outer load, also if a visitor panics.
struct Outer(Option<Refusals>);

impl Drop for Outer {
    fn drop(&mut self) {
        _ = RECORD.try_with(|record| record.replace(self.0.take()));
    }
}

/// Runs `attempt` with an empty record.
pub(crate) fn record<T>(attempt: impl FnOnce() -> T) -> T {
    let outer = RECORD.try_with(|record| record.replace(Some(Refusals::default())));
    let _outer = Outer(outer.unwrap_or_default());
    attempt()
}

fn with_record<T: Default>(work: impl FnOnce(&mut Refusals) -> T) -> T {
    let outcome = RECORD.try_with(|record| record.borrow_mut().as_mut().map(work));
    outcome.ok().flatten().unwrap_or_default()
}

/// `by_date` is what was refused, if the complaint is a `Datetime`'s.
pub(super) fn add(by_date: Option<&Seen>) {
    with_record(|refusals| {
        refusals.count += 1;
        refusals.by_dates.extend(by_date.cloned());
    });
}

/// Empties the record.
pub(crate) fn take() -> Refusals {
    with_record(std::mem::take)
}

/// How many refusals by dates the record holds.
pub(crate) fn by_dates() -> usize {
    with_record(|refusals| refusals.by_dates.len())
}

/// Forgets all refusals by dates but the first `kept`. Returns whether there were any.
pub(crate) fn forget_dates(kept: usize) -> bool {
    with_record(|refusals| {
        let has_more = refusals.by_dates.len() > kept;
        refusals.by_dates.truncate(kept);
        has_more
    })
}
