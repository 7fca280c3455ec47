//! `'www.{domain}'` stays as it is, unless it is given to `fmt`.

use std::collections::HashSet;

use super::Site;
use crate::arena::Id;
use crate::error::Fault;
use crate::eval::Store;
use crate::source::Span;
use crate::syntax::{
    Declaration, Expr, Member, Name, Node, Operation, Operator, Piece, Placeholder, next_piece,
};

/// The strings that look like templates, and what may take them as such.
#[derive(Default)]
pub(super) struct Templates {
    suspects: Vec<Suspect>,
    /// Strings in the arguments of a function that takes a template.
    taken: HashSet<Id<Node>>,
    /// The names and keys that such arguments read.
    taken_names: HashSet<Name>,
}

struct Suspect {
    node: Id<Node>,
    placeholder: Span,
    within: Vec<Name>,
}

/// `None` if `fmt` would refuse the text.
pub(super) fn placeholders(text: &str) -> Option<Vec<Placeholder>> {
    let (mut found, mut at) = (Vec::new(), 0);
    while at < text.len() {
        let (piece, next) = next_piece(text, at).ok()?;
        if let Piece::Placeholder(placeholder) = piece {
            found.push(placeholder);
        }
        at = next;
    }
    Some(found)
}

/// The name that the expression calls, and its arguments.
fn call<'a>(site: Site<'a, '_>) -> Option<(&'a str, &'a [Id<Node>])> {
    let (Expr::Chain { head, links }, tree) = (site.expr, &site.store.tree) else { return None };
    let Expr::Name(callee) = site.node(head).expr else { return None };
    let arguments = match &tree.links[links.first()?].operation {
        Operation::Binary(Operator::Juxtapose, only) => std::slice::from_ref(only),
        Operation::Call(arguments) => &tree.elements[*arguments],
        _ => return None,
    };
    Some((site.store.name_text(tree.references[callee].0), arguments))
}

pub(super) fn fmt_template(site: Site<'_, '_>) -> Option<Id<Node>> {
    call(site).filter(|(name, _)| *name == "fmt")?.1.first().copied()
}

impl Templates {
    pub(super) fn note(&mut self, site: Site<'_, '_>) {
        match call(site) {
            Some(("fmt", [template, ..])) => self.take(site, *template),
            Some((name, arguments))
                if name == "replace" || site.store.host_names().any(|it| it == name) =>
            {
                arguments.iter().for_each(|&it| self.take(site, it));
            }
            _ => {}
        }
        let suspect = suspect_placeholder(site);
        self.suspects.extend(suspect.map(|placeholder| Suspect {
            node: site.id,
            placeholder,
            within: site.context.within.into(),
        }));
    }

    fn take(&mut self, site: Site<'_, '_>, argument: Id<Node>) {
        let (tree, mut pending) = (&site.store.tree, vec![argument]);
        while let Some(node) = pending.pop() {
            if !self.taken.insert(node) {
                continue;
            }
            match tree.nodes[node].expr {
                Expr::Name(reference) => {
                    let name = tree.references[reference].0;
                    self.taken_names.insert(name);
                    match tree.resolve(Some(name), "", site.context.enclosures()) {
                        Some((_, Declaration::Variable(clause))) => {
                            pending.push(tree.clauses[clause].source)
                        }
                        Some((_, Declaration::Member(_, member))) => {
                            pending.extend(tree.members[member].value)
                        }
                        _ => {}
                    }
                }
                Expr::Chain { links, .. } => {
                    self.taken_names.extend(tree.links[links].iter().filter_map(|link| {
                        match link.operation {
                            Operation::Field(name) => Some(name),
                            _ => None,
                        }
                    }))
                }
                _ => {}
            }
            pending.extend(tree.children(node));
        }
    }

    pub(super) fn never_filled(&self, store: &Store<'_>) -> impl Iterator<Item = Fault> {
        let is_filled = |suspect: &&Suspect| {
            self.taken.contains(&suspect.node)
                || store.was_template(store.tree.nodes[suspect.node].span)
                || suspect.within.iter().any(|key| self.taken_names.contains(key))
        };
        self.suspects.iter().filter(move |it| !is_filled(it)).map(|suspect| {
            let literal = store.tree.nodes[suspect.node].span;
            let (before, after) = store.sources.line_beside(literal);
            let is_whole_value = before.trim_end().ends_with(['=', '[', ','])
                && !after.trim_start().starts_with(['+', '*']);
            let (opening, closing) = if is_whole_value { ("", "") } else { ("(", ")") };
            let offset = suspect.placeholder.start() - literal.start();
            let (head, tail) = store.sources.text(literal).split_at(offset);
            Fault::data(suspect.placeholder, "this placeholder is never filled")
                .label("this stays as it is")
                .help("put `fmt` before the string; to keep the braces, make it a raw string: r'…'")
                .fix(
                    literal,
                    "Put `fmt` before the string",
                    format!("{opening}fmt {}{tail}{closing}", head.trim_end_matches('$')),
                )
        })
    }
}

/// The first placeholder whose name the file declares.
fn suspect_placeholder(site: Site<'_, '_>) -> Option<Span> {
    let (text, inside) = site.plain_string().filter(|(text, _)| text.contains('{'))?;
    let tree = &site.store.tree;
    let is_suspect = |it: &Placeholder| {
        let spelling = &text[it.name.clone()];
        let name = tree.names.find(spelling, &site.store.sources);
        // `${HOME}` is for a shell, and the string's own key could not fill it.
        let is_shell = text[..it.whole.start].ends_with('$')
            && (it.whole.len() + 1 == text.len() || !spelling.contains(char::is_lowercase));
        let is_own = |member: Id<Member>| {
            tree.members[member].span(tree).contains(site.span) && it.accessors.is_empty()
        };
        !is_shell
            && match tree.resolve(name, "", site.context.enclosures()) {
                Some((_, Declaration::Member(_, member))) => !is_own(member),
                declared => declared.is_some() || site.store.host_names().any(|it| it == spelling),
            }
    };
    placeholders(text)?.into_iter().find(is_suspect).map(|it| inside.part(it.whole))
}
