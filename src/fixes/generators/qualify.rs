//! Puts a path before a name: `s.name` for `name`, `lib.Kafka` for `Kafka`, `base.port` for `port`.

use std::collections::VecDeque;

use super::MOST_PROPOSED;
use super::scope::NameInScope;
use crate::arena::Id;
use crate::error::{Edit, Fix, Symptom, code};
use crate::eval::Store;
use crate::fixes::site::Site;
use crate::spelling;
use crate::syntax::{
    Ancestor, Declaration, Expr, Member, Name, Node, Operation, Operator, Prefix, Role,
};

/// How many members and nodes the search for a key may look at.
const MOST_VISITED: usize = 20_000;
const MOST_PARAMETERS: usize = 3;
const MOST_STEPS_OF_PATH: usize = 3;
/// How many references are followed from a value to its braces.
const MOST_REFERENCES: usize = 4;

pub(super) fn propose(site: &Site<'_>, name: Option<&NameInScope>) -> Vec<Fix> {
    match (site.problem.symptom(), name) {
        (Symptom::UnknownKey, _) => with_step_before_key(site),
        (_, Some(name)) if name.text == "base" => composed_onto_base(site).into_iter().collect(),
        (_, Some(name)) if name.role != Role::Inherited => with_path_before_name(site, name),
        _ => Vec::new(),
    }
}

fn with_path_before_name(site: &Site<'_>, name: &NameInScope) -> Vec<Fix> {
    let symptom = site.problem.symptom();
    let mut fixes = Vec::new();
    let mut paths = Vec::new();
    if symptom == Symptom::OwnValue {
        fixes.extend(inherited(site, name));
        paths.push("base.".to_owned());
    }
    // Where evaluation does not get to, any path would pass, so the text has to show the key.
    let is_reached = symptom != Symptom::UnreachedName;
    if is_reached || site.is_declared_anywhere(&name.text) {
        for &(variable, declaration) in &name.visible {
            if let Declaration::Variable(_) = declaration {
                paths.push(step(site.store, variable));
            }
        }
        if let Some(path) = path_of_dotted_key(site) {
            paths.extend([path.clone(), format!("base.{path}")]);
        }
    }
    if is_reached && symptom != Symptom::OwnValue {
        paths.push("self.".into());
    }
    let mut members = Vec::new();
    for &(_, declaration) in &name.visible {
        if let Declaration::Member(_, member) = declaration {
            members.push(member);
        }
    }
    if is_reached && site.is_declared_anywhere(&name.text) {
        // The text does not show the keys of a parameter.
        let all = members.iter().map(|&member| site.store.tree.members[member]);
        for parameter in all.filter(|member| member.value.is_none()).take(MOST_PARAMETERS) {
            paths.push(step(site.store, parameter.name));
        }
    }
    // In a loop, `port = port` has more likely been meant to read the variable than another tuple.
    let is_in_loop = name.visible.iter().any(|it| matches!(it.1, Declaration::Variable(_)));
    if symptom != Symptom::OwnValue || !is_in_loop {
        paths.extend(KeySearch::new(site.store).paths_to(&name.text, members));
    }
    if is_reached {
        paths.extend(unread_includes(site.store, name));
    }
    for path in paths.into_iter().take(MOST_PROPOSED) {
        let mut edits = Vec::new();
        for &at in &name.places {
            edits.push(Edit::insert(site.range(at).start, &path));
        }
        let title = format!("Read {}", code(&format!("{path}{}", name.text)));
        fixes.extend(site.fix(&title, edits));
    }
    fixes
}

fn step(store: &Store<'_>, name: Name) -> String {
    format!("{}.", spelling::key(store.name_text(name)))
}

/// `inherit port` for `port = port`.
fn inherited(site: &Site<'_>, name: &NameInScope) -> Option<Fix> {
    let (key, value) = site.marked_text().split_once('=')?;
    if key.trim() != value.trim() {
        return None;
    }
    let title = format!("Take {} from the enclosing tuple", code(&name.text));
    site.fix(&title, vec![Edit::replace(site.at.clone(), &format!("inherit {}", key.trim()))])
}

/// The members around the problem, from the innermost.
fn members_around(site: &Site<'_>) -> Vec<Id<Member>> {
    let (store, offset) = (site.store, site.span().start());
    let mut members = Vec::new();
    for ancestor in store.tree.ancestors_at(site.file.root, offset, &store.sources) {
        if let Ancestor::Member(_, member) = ancestor {
            members.insert(0, member);
        }
    }
    members
}

/// The `pool.` of `pool.max = …`, if the problem is in that member.
fn path_of_dotted_key(site: &Site<'_>) -> Option<String> {
    let tree = &site.store.tree;
    let member = *members_around(site).first()?;
    let (first, last) = (tree.members[member].key, tree.members[tree.leaf(member)].key);
    let path = site.text.get(site.range(first).start..site.range(last).start)?;
    path.ends_with('.').then(|| path.replace('[', "(").replace(']', ")"))
}

/// `r = base.r { cpu = base.cpu * 2 }`, where the inner braces have no `base` of their own.
fn composed_onto_base(site: &Site<'_>) -> Option<Fix> {
    let tree = &site.store.tree;
    let holder = tree.members[*members_around(site).get(1)?];
    let Node { expr: Expr::Tuple(_), span } = tree.nodes[holder.value?] else { return None };
    let lower = format!("base.{}", spelling::key(site.store.name_text(holder.name)));
    let edit = Edit::insert(site.range(span).start, &format!("{lower} "));
    site.fix(&format!("Compose onto {}", code(&lower)), vec![edit])
}

/// `base.r.cpu` for `base.cpu`.
fn with_step_before_key(site: &Site<'_>) -> Vec<Fix> {
    let (tree, key) = (&site.store.tree, site.marked_text());
    if !site.text[..site.at.start].ends_with('.') {
        return Vec::new();
    }
    let mut paths = Vec::from_iter(path_of_dotted_key(site));
    let everywhere = tree.members.all().ids().take(MOST_VISITED).collect();
    paths.extend(KeySearch::new(site.store).paths_to(key, everywhere));
    let mut fixes = Vec::new();
    if site.text[..site.at.start].ends_with("base.") {
        fixes.extend(composed_onto_base(site));
    }
    for path in &paths {
        let title = format!("Read it from {}", code(path.trim_end_matches('.')));
        fixes.extend(site.fix(&title, vec![Edit::insert(site.at.start, path)]));
    }
    fixes
}

/// A library whose only use lacks its name has never been read, so it may have any key.
fn unread_includes(store: &Store<'_>, name: &NameInScope) -> Vec<String> {
    let tree = &store.tree;
    let mut paths = Vec::new();
    for &(key, declaration) in &name.visible {
        let Declaration::Member(_, member) = declaration else { continue };
        let Some(mut node) = tree.members[member].value else { continue };
        if let Expr::Chain { head, .. } = tree.nodes[node].expr {
            node = head;
        }
        if let Expr::Prefix(Prefix::Include, path) = tree.nodes[node].expr
            && store.included_at(tree.nodes[path].span).is_none()
        {
            paths.push(step(store, key));
        }
    }
    paths
}

/// Tells from the tree which values may have a key. It evaluates nothing, since that could call the
/// host, and takes a name for every member that is called so. The trial sorts out the rest.
struct KeySearch<'a> {
    store: &'a Store<'a>,
    visited: usize,
}

impl<'a> KeySearch<'a> {
    fn new(store: &'a Store<'a>) -> Self {
        Self { store, visited: 0 }
    }

    /// Paths such as `db.pool.` from one of `starts` to `key`: the shortest first, and those
    /// through a template last.
    fn paths_to(&mut self, key: &str, starts: Vec<Id<Member>>) -> Vec<String> {
        let (store, tree) = (self.store, &self.store.tree);
        let mut pending = VecDeque::new();
        for start in starts {
            pending.push_back((start, String::new(), 1));
        }
        let (mut paths, mut in_templates) = (Vec::new(), Vec::new());
        while let Some((id, mut path, steps)) = pending.pop_front()
            && self.visited < MOST_VISITED
            && paths.len() < MOST_PROPOSED
        {
            path += &step(store, tree.members[id].name);
            let mut inner = Vec::new();
            self.add_members_of_member(id, 0, &mut inner);
            if inner.iter().any(|&it| store.name_text(tree.members[it].name) == key) {
                let is_template = path.split('.').any(|it| it.starts_with(char::is_uppercase));
                let found = if is_template { &mut in_templates } else { &mut paths };
                if found.len() < MOST_PROPOSED && !found.contains(&path) {
                    found.push(path);
                }
            } else if steps < MOST_STEPS_OF_PATH {
                for member in inner {
                    pending.push_back((member, path.clone(), steps + 1));
                }
            }
        }
        paths.append(&mut in_templates);
        paths
    }

    fn add_members_of_member(&mut self, id: Id<Member>, depth: usize, into: &mut Vec<Id<Member>>) {
        let member = self.store.tree.members[id];
        for node in member.value.into_iter().chain(member.type_expr) {
            self.add_members_of(node, depth, into);
        }
    }

    fn add_members_of(&mut self, node: Id<Node>, depth: usize, into: &mut Vec<Id<Member>>) {
        let (store, tree) = (self.store, &self.store.tree);
        self.visited += 1;
        if depth > 2 * MOST_REFERENCES || self.visited >= MOST_VISITED {
            return;
        }
        match tree.nodes[node].expr {
            Expr::Tuple(literal) | Expr::Dotted { leaf: literal, .. } => {
                self.visited += tree.literals[literal].members.len();
                into.extend(tree.literals[literal].members.ids());
            }
            Expr::Name(reference) => self.add_named(tree.references[reference].0, depth, into),
            Expr::If { then, otherwise, .. } => {
                self.add_members_of(then, depth + 1, into);
                self.add_members_of(otherwise, depth + 1, into);
            }
            Expr::Prefix(Prefix::Include, path) => {
                if let Some(start) = store.included_at(tree.nodes[path].span)
                    && let Some(file) = store.files.iter().find(|it| it.span.contains(start))
                {
                    self.add_members_of(file.root, depth + 1, into);
                }
            }
            Expr::Chain { head, links } => {
                let start = into.len();
                self.add_members_of(head, depth + 1, into);
                for link in &tree.links[links] {
                    match link.operation {
                        Operation::Field(name) => {
                            into.truncate(start);
                            self.add_named(name, depth, into);
                        }
                        Operation::Binary(Operator::Juxtapose, layer) => {
                            self.add_members_of(layer, depth + 1, into);
                        }
                        _ => {}
                    }
                }
            }
            _ => {}
        }
    }

    fn add_named(&mut self, name: Name, depth: usize, into: &mut Vec<Id<Member>>) {
        let members = &self.store.tree.members;
        // Comparing a name costs far less than a visit.
        self.visited += members.len() / 16;
        if self.visited >= MOST_VISITED {
            return;
        }
        for id in members.all().ids().filter(|&it| members[it].name == name) {
            self.add_members_of_member(id, depth + 1, into);
        }
    }
}
