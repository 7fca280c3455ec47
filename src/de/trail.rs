//! The way from the root to the value being read. It lives on the stack, and becomes a
//! path only when something goes wrong.

use std::ops::Range;

use crate::arena::Id;
use crate::collections::LeanMap;
use crate::error::{Fault, code_listing};
use crate::eval::{Key, Store, Tuple};
use crate::spelling;

#[derive(Clone, Copy)]
pub(crate) enum Step {
    Key(Key),
    Index(usize),
}

#[derive(Clone, Copy)]
pub(crate) struct Trail<'a> {
    end: TrailEnd<'a>,
    /// How many lists and tuples are open.
    pub(crate) depth: usize,
}

#[derive(Clone, Copy)]
enum TrailEnd<'a> {
    /// The path at which reading began.
    Start(&'a str),
    After(&'a Trail<'a>, Step),
}

impl<'a> Trail<'a> {
    pub(crate) fn new(start: &'a str) -> Self {
        Self { end: TrailEnd::Start(start), depth: 0 }
    }

    pub(crate) fn then(&'a self, step: Step) -> Self {
        Self { end: TrailEnd::After(self, step), depth: self.depth + 1 }
    }

    pub(super) fn last_step(&self) -> Option<Step> {
        self.steps_back().next()
    }

    /// From the last step back to the first.
    fn steps_back(&self) -> impl Iterator<Item = Step> {
        let mut end = self.end;
        std::iter::from_fn(move || {
            let TrailEnd::After(before, step) = end else { return None };
            end = before.end;
            Some(step)
        })
    }

    /// Whether the trail goes through this very key.
    pub(crate) fn passes(&self, key: Key, store: &Store<'_>) -> bool {
        let id = |key: Key| (store.identity(key.tuple), store.key_name(key));
        self.steps_back().any(|step| matches!(step, Step::Key(other) if id(other) == id(key)))
    }

    /// Whether the trail goes through a key of this tuple.
    pub(crate) fn enters(&self, tuple: Id<Tuple>, store: &Store<'_>) -> bool {
        let identity = store.identity(tuple);
        self.steps_back()
            .any(|step| matches!(step, Step::Key(key) if store.identity(key.tuple) == identity))
    }

    #[inline(never)]
    pub(super) fn steps(&self) -> Vec<Step> {
        let mut steps: Vec<Step> = self.steps_back().collect();
        steps.reverse();
        steps
    }

    pub(crate) fn path(&self, store: &Store<'_>) -> String {
        self.path_through(&self.steps(), store)
    }

    fn path_through(&self, steps: &[Step], store: &Store<'_>) -> String {
        let mut end = self.end;
        let mut path = loop {
            match end {
                TrailEnd::Start(start) => break start.to_owned(),
                TrailEnd::After(before, _) => end = before.end,
            }
        };
        for step in steps {
            match *step {
                Step::Key(key) => spelling::push_key(&mut path, store.key_text(key)),
                Step::Index(index) => spelling::push_index(&mut path, index),
            }
        }
        path
    }

    /// The fault and its path, if the trail passes the same key of the same tuple twice.
    pub(crate) fn cycle(&self, store: &Store<'_>) -> Option<(Fault, String)> {
        let steps = self.steps();
        let Range { start, end } = first_loop(&steps, store)?;
        let mut keys = Vec::new();
        for &step in &steps[start..end] {
            if let Step::Key(key) = step {
                keys.push(key);
            }
        }
        let (&closing, others) = keys.split_last()?;

        let mut names = store.key_texts(&keys);
        names.push(names[0]);
        let span = |key| store.key_member(key).span(&store.tree);
        let message = format!("the data contains itself: {}", code_listing(&names, " -> "));
        let mut fault = Fault::eval(span(closing), message)
            .label("this leads back to a tuple that holds it")
            .help("mark one of these keys `private`, so that it is not exported");
        for &key in others.iter().take(4) {
            fault = fault.related(span(key), "part of the cycle");
        }
        Some((fault, self.path_through(&steps[..end], store)))
    }
}

/// The steps from a key up to where the same key of the same tuple comes again.
fn first_loop(steps: &[Step], store: &Store<'_>) -> Option<Range<usize>> {
    let mut passed = LeanMap::new();
    for (position, step) in steps.iter().enumerate() {
        if let Step::Key(key) = *step
            && let Some(earlier) =
                passed.insert((store.identity(key.tuple), store.key_name(key)), position)
        {
            return Some(earlier..position);
        }
    }
    None
}
