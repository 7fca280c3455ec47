//! Takes an attempt straight to where an earlier one stopped.
//!
//! A list or a tuple on the route is *resumed*: it starts at the member that the route goes
//! through, and it ends in an error, so that no one sees partial data and no field seems to be
//! missing. An attempt thus reads only what no earlier one has, and the time is linear.
//!
//! Skipping members is right only for a visitor that reads each of them independently, as a `Vec`
//! or a derived struct does. Any other, such as a Rust tuple or a visitor written by hand, is given
//! the members before the route once more, and is never taken past one that has failed.

use super::path::{DataPath, Segment};
use super::trail::Trail;
use crate::eval::Store;

#[derive(Clone)]
pub(super) struct Route {
    pub(super) path: DataPath,
    pub(super) goal: Goal,
}

/// What to do about the value at the end of a route.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    /// Read it afresh.
    Reread,
    /// It is a tuple that has failed as a whole. Read its keys all the same.
    Enter,
    /// It has failed. Go on after it.
    Pass,
}

impl Route {
    /// Whether nothing is left to read.
    pub(super) fn is_past_the_end(&self) -> bool {
        self.goal == Goal::Pass && self.path.segments().is_empty()
    }
}

/// Where a resumed list or tuple starts.
#[derive(Clone, Copy)]
pub(super) enum Start {
    First,
    At(Segment),
    After(Segment),
}

/// How far an attempt has followed its route.
pub(super) struct RouteProgress<'a> {
    /// `None` once the attempt has left the route, or if it has none.
    route: Option<&'a Route>,
    /// How many of its segments lead to the innermost value that is being read on it.
    depth: usize,
}

/// Where a value lies with regard to the route.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum OnRoute {
    No,
    OnTheWay,
    AtTheEnd,
}

impl<'a> RouteProgress<'a> {
    pub(super) fn new(route: Option<&'a Route>) -> Self {
        Self { route, depth: 0 }
    }

    /// Call this before the value at the end of `trail` is read.
    pub(super) fn enter(&mut self, trail: &Trail<'_>, store: &Store<'_>) -> OnRoute {
        let Some(route) = self.route else { return OnRoute::No };
        let segments = route.path.segments();
        if let Some(step) = trail.last_step() {
            let is_next = trail.depth == self.depth + 1
                && segments.get(self.depth) == Some(&Segment::of(step, store));
            if !is_next {
                return OnRoute::No;
            }
            self.depth += 1;
        }
        if self.depth == segments.len() { OnRoute::AtTheEnd } else { OnRoute::OnTheWay }
    }

    /// Call this after a value on the route has been read. What follows it is new ground.
    pub(super) fn leave(&mut self) {
        self.route = None;
    }

    /// `None` unless the list or tuple at the end of `trail` is to be resumed.
    #[inline]
    pub(super) fn start(&mut self, trail: &Trail<'_>) -> Option<Start> {
        let route = self.route?;
        if trail.depth != self.depth {
            return None;
        }
        match (&route.path.segments()[self.depth..], route.goal) {
            ([], Goal::Enter) => Some(Start::First),
            ([], Goal::Reread | Goal::Pass) => None,
            (&[failed], Goal::Pass) => {
                self.leave();
                Some(Start::After(failed))
            }
            (&[next, ..], _) => Some(Start::At(next)),
        }
    }
}
