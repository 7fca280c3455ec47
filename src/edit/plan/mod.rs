//! Finds the place in the text for each edit. It follows only what is written at the edit's own
//! path, never a name, so a template or an include stays as it is.

mod members;

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;

use super::{Action, Edit, NewEntry, Splice, Surroundings};
use crate::arena::Id;
use crate::error::{Fault, code};
use crate::source::Span;
use crate::syntax::{
    Block, Declaration, Entry, Expr, Literal, Member, Node, Operation, Operator, Part, PathStep,
    Prefix, Use, View, for_each_use,
};
use crate::{Map, Value, spelling, stack};

/// An edit, with what is left of its path.
#[derive(Clone, Copy)]
struct Pending<'a> {
    edit: &'a Edit,
    depth: usize,
}

impl<'a> Pending<'a> {
    fn steps(self) -> &'a [PathStep] {
        &self.edit.path[self.depth..]
    }

    fn moved(self, by: isize) -> Self {
        Self { depth: self.depth.saturating_add_signed(by), ..self }
    }
}

/// An expression, and the entry whose value it is.
#[derive(Clone, Copy)]
struct Site<'a> {
    node: Id<Node>,
    around: Surroundings<'a>,
    entry: &'a Entry,
}

/// A name in the file, and the member that it means.
struct Mention {
    at: Span,
    member: Option<Id<Member>>,
}

struct Planner<'a> {
    view: &'a View<'a>,
    /// By the offset of their opening bracket.
    blocks: HashMap<usize, &'a Block>,
    mentions: HashMap<String, Vec<Mention>>,
    splices: Vec<Splice>,
    /// Removals that would leave a name without its key.
    refusals: Vec<Fault>,
}

/// Also returns the removals that were left undone, since something reads those keys.
pub(super) fn plan(view: &View<'_>, edits: &[Edit]) -> Result<(Vec<Splice>, Vec<Fault>), Fault> {
    let all = &view.blocks[view.blocks.all()];
    let blocks =
        all.iter().filter_map(|it| Some((view.lexemes[it.open?].range.start, it))).collect();
    let mut mentions: HashMap<String, Vec<Mention>> = HashMap::new();
    for_each_use(&view.tree, &view.sources, view.root, &mut |used| {
        let Use::Name(name) = used else { return };
        let member = match name.declaration {
            Some(Declaration::Member(_, member)) => Some(member),
            Some(_) => return,
            None => None,
        };
        mentions.entry(name.text.into()).or_default().push(Mention { at: name.span, member });
    });
    let mut planner = Planner { view, blocks, mentions, splices: Vec::new(), refusals: Vec::new() };
    let edits: Vec<_> = edits.iter().map(|edit| Pending { edit, depth: 0 }).collect();
    match planner.file(edits).first() {
        None => Ok((planner.splices, planner.refusals)),
        Some(stuck) => Err(Fault::data(
            Span::new(0, 0),
            format!(
                "{} cannot be written without changing what a name means",
                code(&PathStep::join(&stuck.edit.path))
            ),
        )),
    }
}

impl<'a> Planner<'a> {
    /// This and the like return the edits that they cannot place.
    fn file(&mut self, edits: Vec<Pending<'a>>) -> Vec<Pending<'a>> {
        let (view, node) = (self.view, self.view.root);
        let around = Surroundings { view, block: view.file() };
        match (view.tree.nodes[node].expr, view.file().entries.first()) {
            (_, Some(entry)) if view.is_one_expression() => {
                self.outermost(Site { node, around, entry }, edits)
            }
            (Expr::Tuple(literal), _) if edits.iter().all(|it| !it.steps().is_empty()) => {
                self.layers(&[literal], false, edits)
            }
            _ => edits,
        }
    }

    /// A list takes no layer. Where there are no braces around it to take one, it gets some.
    fn outermost(&mut self, site: Site<'a>, edits: Vec<Pending<'a>>) -> Vec<Pending<'a>> {
        let left = self.value(site, edits);
        if left.is_empty() {
            return left;
        }
        let names =
            (1..).map(|number| if number > 1 { format!("list{number}") } else { "list".into() });
        let name = names.into_iter().find(|it| !self.mentions.contains_key(it)).unwrap_or_default();
        let layer = self.layer(site, &name, &left);
        self.surround(site, &format!("({{ {name} = "), &format!(" }} {layer}).{name}"));
        Vec::new()
    }

    fn surround(&mut self, site: Site<'a>, before: &str, after: &str) {
        let Range { start, end } = site.around.value_of(site.entry);
        self.splices.push(Splice { range: start..start, text: before.into() });
        self.splices.push(Splice { range: end..end, text: after.into() });
    }

    /// Puts an operand after the value, and the value in parentheses if it binds less tightly.
    fn extend(&mut self, site: Site<'a>, text: &str, binds_tighter: fn(Operator) -> bool) {
        let tree = &self.view.tree;
        let is_tight = match tree.nodes[site.node].expr {
            Expr::If { .. } | Expr::Prefix(Prefix::Not, _) => false,
            Expr::Chain { links, .. } => {
                tree.links[links].iter().all(|link| match link.operation {
                    Operation::Binary(operator, right) => {
                        binds_tighter(operator)
                            && !matches!(tree.nodes[right].expr, Expr::If { .. })
                    }
                    Operation::Field(_) | Operation::Call(_) => true,
                })
            }
            _ => true,
        };
        let value = site.around.value_of(site.entry);
        let is_group = matches!(site.entry.parts.last(), Some(&Part::Block(it))
            if self.view.inside(&self.view.blocks[it]).start == value.start + 1);
        match is_tight || is_group {
            true => self.surround(site, "", text),
            false => self.surround(site, "(", &format!("){text}")),
        }
    }

    fn replace(&mut self, site: Site<'a>, value: &Value) {
        let range = site.around.value_of(site.entry);
        let (style, old) = (site.around.style(range.start), &self.view.text[range.clone()]);
        let was_compact =
            old.starts_with('{') && old.len() > "{}".len() && !old.contains(['\n', '\r']);
        let text = match site.around.is_on_one_line() || was_compact {
            true => style.one_line(value),
            false => style.write(value, range.start - site.entry.range.start + 1),
        };
        self.splices.push(Splice { range, text });
    }

    fn value(&mut self, site: Site<'a>, mut edits: Vec<Pending<'a>>) -> Vec<Pending<'a>> {
        let Node { expr, span } = self.view.tree.nodes[site.node];
        let Some(first) = edits.first() else { return edits };
        let block = self.blocks.get(&span.start()).filter(|_| matches!(expr, Expr::List(_)));
        let list = block.map(|block| Surroundings { view: self.view, block });
        match (first.steps().first(), &first.edit.action) {
            (None, Action::Set(value, _)) => self.replace(site, value),
            (None, &Action::Resize { ref whole, start, end, old_length }) => {
                let new = &whole[start..whole.len() - end];

                if let Some(list) = list {
                    let removed = (start..old_length - end).collect();
                    self.splices.extend(list.change(
                        &removed,
                        start,
                        &Vec::from_iter(new.iter().cloned().map(NewEntry::Element)),
                    ));
                } else if start == old_length {
                    let more = site.around.style(span.start()).one_line(&Value::List(new.into()));
                    self.extend(site, &format!(" + {more}"), |it| {
                        matches!(it, Operator::Arithmetic(_))
                    });
                } else {
                    self.replace(site, &Value::List(whole.clone()));
                }
            }
            (None, _) => return edits,
            (Some(PathStep::Index(_)), _) => match list {
                Some(list) => return self.elements(site.node, list, edits),
                None => {
                    edits.retain(|it| !matches!(it.edit.action, Action::Remove));
                    return edits;
                }
            },
            (Some(PathStep::Key(_)), _) if self.is_placeholder(site.node) => {
                self.replace(site, &nested(&edits))
            }
            (Some(PathStep::Key(_)), _) => {
                let (literals, has_base) = self.literals(site.node);
                let left = self.layers(&literals, has_base, edits);
                if !left.is_empty() {
                    let layer = format!(" {}", self.layer(site, "", &left));
                    self.extend(site, &layer, |it| {
                        matches!(it, Operator::Arithmetic(_) | Operator::Juxtapose)
                    });
                }
            }
        }
        Vec::new()
    }

    /// `null`, or `error '…'`.
    fn is_placeholder(&self, node: Id<Node>) -> bool {
        match self.view.tree.nodes[node].expr {
            Expr::Chain { head, links } => {
                links.len() == 1
                    && self.view.sources.text(self.view.tree.nodes[head].span) == "error"
            }
            expr => matches!(expr, Expr::Null),
        }
    }

    /// The braces that a composition ends with, from the last, and whether anything is under them.
    fn literals(&self, node: Id<Node>) -> (Vec<Id<Literal>>, bool) {
        let tree = &self.view.tree;
        let operands: Vec<Option<Id<Node>>> = match tree.nodes[node].expr {
            Expr::Chain { head, links } => {
                let operands = tree.links[links].iter().map(|link| match link.operation {
                    Operation::Binary(Operator::Juxtapose, right) => Some(right),
                    _ => None,
                });
                [Some(head)].into_iter().chain(operands).collect()
            }
            _ => vec![Some(node)],
        };
        let literal = |operand: &Option<Id<Node>>| match tree.nodes[(*operand)?].expr {
            Expr::Tuple(literal) => Some(literal),
            _ => None,
        };
        (operands.iter().rev().map_while(literal).collect(), operands.len() > 1)
    }

    fn elements(
        &mut self,
        node: Id<Node>,
        list: Surroundings<'a>,
        edits: Vec<Pending<'a>>,
    ) -> Vec<Pending<'a>> {
        let (mut removed, mut inner) = (HashSet::new(), BTreeMap::<usize, Vec<_>>::new());
        for pending in edits {
            match (pending.steps(), &pending.edit.action) {
                ([PathStep::Index(index)], Action::Remove) => _ = removed.insert(*index),
                ([PathStep::Index(index), ..], _) => {
                    inner.entry(*index).or_default().push(pending.moved(1))
                }
                _ => {}
            }
        }
        removed.retain(|&it| it < list.block.entries.len());
        if !removed.is_empty() {
            self.splices.extend(list.change(&removed, 0, &[]));
        }
        let (elements, mut left) = (self.view.tree.children(node), Vec::new());
        for (index, edits) in inner {
            let Some((&node, entry)) = elements.get(index).zip(list.block.entries.get(index))
            else {
                continue;
            };
            let site = Site { node, around: list, entry };
            left.extend(
                stack::descend(|| self.value(site, edits)).into_iter().map(|it| it.moved(-1)),
            );
        }
        left
    }

    /// Braces with one member for each edit, whose keys start with `first`.
    fn layer(&self, site: Site<'a>, first: &str, edits: &[Pending<'a>]) -> String {
        let style = site.around.style(site.entry.range.end);
        let members = edits.iter().map(|&it| new_member(first, it).on_one_line(&style));
        format!("{{ {} }}", Vec::from_iter(members).join("; "))
    }
}

fn new_member(first: &str, pending: Pending<'_>) -> NewEntry {
    let (mut key, mut below) =
        (first.to_owned(), format!("base{}{first}", if first.is_empty() { "" } else { "." }));
    for step in pending.steps() {
        match step {
            PathStep::Key(name) => {
                key.extend([if key.is_empty() { "" } else { "." }, &spelling::key(name)]);
                below.extend([".", &spelling::key(name)]);
            }
            PathStep::Index(index) => {
                spelling::push_index(&mut key, *index);
                below += &format!("({index})");
            }
        }
    }
    let (prefix, value) = match &pending.edit.action {
        Action::Set(value, _) => (String::new(), value.clone()),
        Action::Resize { whole, start, old_length, .. } if start == old_length => {
            (format!("{below} + "), Value::List(whole[*start..].into()))
        }
        Action::Resize { whole, .. } => (String::new(), Value::List(whole.clone())),
        Action::Hide | Action::Remove => return NewEntry::Declaration(key + " : private"),
    };
    NewEntry::Member { key, prefix, value }
}

/// What `edits` make where nothing is.
fn nested(edits: &[Pending<'_>]) -> Value {
    let mut root = Value::Tuple(Map::new());
    for pending in edits {
        let Action::Set(value, _) = &pending.edit.action else { continue };
        let place = pending.steps().iter().try_fold(&mut root, |place, step| match (place, step) {
            (Value::Tuple(map), PathStep::Key(name)) => {
                Some(map.entry(name.clone()).or_insert(Value::Tuple(Map::new())))
            }
            _ => None,
        });
        place.into_iter().for_each(|place| *place = value.clone());
    }
    root
}
