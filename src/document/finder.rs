//! Finds tuples by what they hold or where they stand, and orders them by dependency.

use std::collections::VecDeque;

use crate::arena::Id;
use crate::collections::{LeanMap, LeanSet};
use crate::de::{Load, Subject};
use crate::error::Result;
use crate::eval::{Eval, Item, Tuple, TupleIdentity, Val};
use crate::spelling;

/// Which tuples [`Document::find`](crate::Document::find) looks for.
///
/// A match depends on the matches that its exported keys hold, at any depth.
///
/// ```
/// let source = "
///     web = { type = 'server'; needs = [db] };
///     db = { type = 'database' };
/// ";
/// let document = gcl_serde::Options::new().open_str(source)?;
/// let found = document.find(gcl_serde::Finder::with_key("type"))?;
/// assert_eq!(found.paths(), ["web", "db"]);
/// assert_eq!(found.ordered().unwrap(), ["db", "web"]);
/// assert_eq!(document.get::<String>(&format!("{}.type", found.paths()[1]))?, "database");
/// # Ok::<(), gcl_serde::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Finder(Condition);

#[derive(Clone, Debug)]
enum Condition {
    WithKey(String),
    InList(String),
}

impl Finder {
    /// The tuples below the root that give `key` a value.
    pub fn with_key(key: &str) -> Self {
        Self(Condition::WithKey(key.into()))
    }

    /// The tuples that are elements of a list under `key`.
    pub fn in_list(key: &str) -> Self {
        Self(Condition::InList(key.into()))
    }
}

/// The tuples that a [`Finder`] found. Each stands once, under its shortest path, which
/// [`Document::get`](crate::Document::get) reads.
#[derive(Clone, Debug)]
pub struct Matches {
    paths: Vec<String>,
    order: Result<Vec<String>, Vec<String>>,
}

impl Matches {
    /// All matches, those nearest the root first.
    pub fn paths(&self) -> &[String] {
        &self.paths
    }

    /// All matches, each after those that it depends on. `None` if there is a cycle.
    pub fn ordered(&self) -> Option<&[String]> {
        self.order.as_deref().ok()
    }

    /// Matches that each depend on the next, and the last on the first.
    pub fn cycle(&self) -> Option<&[String]> {
        self.order.as_ref().err().map(Vec::as_slice)
    }
}

/// A list or a tuple. A tuple is one node however many keys refer to it.
struct Container {
    path: String,
    is_match: bool,
    /// The nodes of its elements or values.
    holds: Vec<usize>,
}

/// All lists and tuples of the exported data, in breadth-first order. A node is an index into it.
#[derive(Default)]
struct Graph {
    nodes: Vec<Container>,
    tuples: LeanMap<TupleIdentity, usize>,
    pending: VecDeque<Unvisited>,
}

struct Unvisited {
    node: usize,
    item: Item,
    depth: usize,
    /// Whether this is a list whose tuples match.
    is_wanted_list: bool,
}

impl Load<'_> {
    pub(super) fn find(&mut self, finder: &Finder) -> Result<Matches> {
        let mut graph = Graph::default();
        self.reach(&mut graph, self.root, String::new(), 0, false);
        while let Some(pending) = graph.pending.pop_front() {
            let mut path = graph.nodes[pending.node].path.clone();
            self.expand(&mut graph, &pending, &finder.0, &mut path)
                .map_err(|fault| self.error_at(fault, &path))?;
        }
        let mut matches = Vec::new();
        let mut dependencies = LeanMap::new();
        for (node, container) in graph.nodes.iter().enumerate() {
            if container.is_match {
                let needed = self
                    .dependencies(&graph, node)
                    .map_err(|fault| self.error_at(fault, &container.path))?;
                matches.push(node);
                dependencies.insert(node, needed);
            }
        }
        let paths = |nodes: Vec<usize>| {
            let mut paths = Vec::new();
            for node in nodes {
                paths.push(graph.nodes[node].path.clone());
            }
            paths
        };
        let order = order(&matches, &dependencies).map(paths).map_err(paths);
        Ok(Matches { paths: paths(matches), order })
    }

    /// The node for `item`, which is queued if it is new. A scalar has none.
    fn reach(
        &self,
        graph: &mut Graph,
        item: Item,
        path: String,
        depth: usize,
        is_wanted_list: bool,
    ) -> Option<usize> {
        let new = graph.nodes.len();
        let node = match item.val {
            Val::Tuple(tuple) => *graph.tuples.get_or_insert(self.store.identity(tuple), new),
            Val::List(_) => new,
            _ => return None,
        };
        if node == new {
            graph.nodes.push(Container { path, is_match: false, holds: Vec::new() });
            graph.pending.push_back(Unvisited { node, item, depth, is_wanted_list });
        }
        Some(node)
    }

    /// Evaluates the parts of a node, and adds them to the graph. `path` starts as the node's own,
    /// and after a fault is that of the part which failed.
    fn expand(
        &mut self,
        graph: &mut Graph,
        pending: &Unvisited,
        condition: &Condition,
        path: &mut String,
    ) -> Eval<()> {
        let own_length = path.len();
        let mut parts = Vec::new();
        match pending.item.val {
            Val::List(items) => {
                self.store.open_list(items, pending.depth)?;
                for &item in &self.store.items[items] {
                    parts.push(Subject::Item(item));
                }
            }
            Val::Tuple(tuple) => {
                self.store.open_tuple(tuple, pending.depth)?;
                graph.nodes[pending.node].is_match |=
                    pending.depth > 0 && self.has_wanted_key(tuple, condition);
                parts.extend(self.store.exported_keys(tuple)?.into_iter().map(Subject::Key));
            }
            _ => {}
        }
        for (index, part) in parts.into_iter().enumerate() {
            path.truncate(own_length);
            let mut is_wanted_list = false;
            match part {
                Subject::Item(_) => spelling::push_index(path, index),
                Subject::Key(key) => {
                    let name = self.store.key_text(key);
                    is_wanted_list =
                        matches!(condition, Condition::InList(wanted) if wanted == name);
                    spelling::push_key(path, name);
                }
            }
            self.store.budget.export_bytes(path.len())?;
            let item = self.value(part)?;
            let is_list = matches!(item.val, Val::List(_));
            if let Some(node) =
                self.reach(graph, item, path.clone(), pending.depth + 1, is_wanted_list && is_list)
            {
                graph.nodes[node].is_match |= pending.is_wanted_list && !is_list;
                graph.nodes[pending.node].holds.push(node);
            }
        }
        Ok(())
    }

    fn has_wanted_key(&mut self, tuple: Id<Tuple>, condition: &Condition) -> bool {
        let Condition::WithKey(name) = condition else { return false };
        self.store.find_text(tuple, name).is_some_and(|key| self.store.has_value(key))
    }

    /// The matches that `start` holds with no other match in between.
    fn dependencies(&mut self, graph: &Graph, start: usize) -> Eval<Vec<usize>> {
        let mut found = Vec::new();
        let mut seen = LeanSet::new();
        let mut pending = VecDeque::from([start]);
        while let Some(node) = pending.pop_front() {
            self.store.budget.spend(1 + graph.nodes[node].holds.len())?;
            for &held in &graph.nodes[node].holds {
                if !seen.insert(held) {
                    continue;
                }
                if graph.nodes[held].is_match {
                    found.push(held);
                } else {
                    pending.push_back(held);
                }
            }
        }
        Ok(found)
    }
}

/// A depth-first order, or the first cycle that it meets.
fn order(
    matches: &[usize],
    dependencies: &LeanMap<usize, Vec<usize>>,
) -> Result<Vec<usize>, Vec<usize>> {
    let mut ordered = Vec::new();
    let mut started = LeanSet::new();
    let mut finished = LeanSet::new();
    let needs = |node| dependencies.get(&node).into_iter().flatten();
    for &first in matches {
        if !started.insert(first) {
            continue;
        }
        // The way from `first` to the current node, each with the dependencies left to visit.
        let mut open = vec![(first, needs(first))];
        while let Some((node, rest)) = open.last_mut() {
            match rest.next() {
                None => {
                    finished.insert(*node);
                    ordered.push(*node);
                    open.pop();
                }
                Some(&next) if started.insert(next) => open.push((next, needs(next))),
                Some(next) if finished.contains(next) => {}
                Some(&next) => {
                    let way = open.iter().map(|(node, _)| *node);
                    return Err(way.skip_while(|&node| node != next).collect());
                }
            }
        }
    }
    Ok(ordered)
}
