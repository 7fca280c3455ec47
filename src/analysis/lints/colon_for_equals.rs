//! `limits: { memory = 2048 }` is a schema that says nothing, and gives no value.

use super::Site;
use crate::arena::Id;
use crate::error::Fault;
use crate::syntax::{Expr, Member, Node, Operation, Operator};

pub(super) fn check<'a>(site: Site<'a, '_>) -> impl Iterator<Item = Fault> {
    let tree = &site.store.tree;
    let literal =
        if let Expr::Tuple(literal) = site.expr { Some(tree.literals[literal]) } else { None };
    literal
        .into_iter()
        .flat_map(|it| it.members.ids())
        .filter_map(move |id| member(site, tree.members[tree.leaf(id)]))
}

fn member(site: Site<'_, '_>, member: Member) -> Option<Fault> {
    let type_expr = member
        .type_expr
        .filter(|_| member.value.is_none() && !member.private && !member.required)?;
    let place = site.node(type_expr).span;
    let between = member.key.to(place.part(0..0));
    let offset = member.key.len() + site.text(between)[member.key.len()..].find(':')?;
    let is_tight = offset == member.key.len();
    if !is_data(site, type_expr, is_tight) {
        return None;
    }
    let colon = between.part(offset..offset + 1);
    Some(
        Fault::data(colon, "this is a schema, and gives the key no value")
            .label("this starts a schema")
            .related(place, "the values in a schema are not used")
            .help("write `=` in place of `:`")
            .fix(colon, "Write `=`", if is_tight { " =" } else { "=" }),
    )
}

/// Whether `node` has values, and says nothing about types.
fn is_data(site: Site<'_, '_>, node: Id<Node>, is_tight: bool) -> bool {
    let tree = &site.store.tree;
    match site.node(node).expr {
        Expr::Tuple(literal) => {
            let literal = tree.literals[literal];
            let is_plain = |id| {
                let member: Member = tree.members[tree.leaf(id)];
                member.value.is_some() && member.type_expr.is_none() && !member.required
            };
            !literal.members.is_empty()
                && literal.assertions.is_empty()
                && literal.members.ids().all(is_plain)
        }
        Expr::List(elements) => tree.elements[elements]
            .first()
            .is_some_and(|&it| crate::stack::descend(|| is_data(site, it, is_tight))),
        // A template's types may depend on what is composed onto it, so only YAML's spelling counts.
        Expr::Chain { links, .. } => match tree.links[links].last().map(|it| it.operation) {
            Some(Operation::Binary(Operator::Juxtapose, last)) => {
                is_tight && crate::stack::descend(|| is_data(site, last, is_tight))
            }
            _ => false,
        },
        _ => false,
    }
}
