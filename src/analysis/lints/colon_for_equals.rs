//! `limits: { memory = 2048 }` is a schema that says nothing, and gives no value.

use super::LintContext;
use crate::arena::Id;
use crate::error::Fault;
use crate::stack;
use crate::syntax::{Expr, Member, Node, Operation, Operator, Tree};

pub(super) fn check(cx: LintContext<'_, '_>) -> Vec<Fault> {
    cx.members().filter_map(|member| check_member(cx, member)).collect()
}

fn check_member(cx: LintContext<'_, '_>, member: Member) -> Option<Fault> {
    if member.value.is_some() || member.private || member.required {
        return None;
    }
    let type_expr = member.type_expr?;
    let schema = cx.node(type_expr).span;
    let up_to_schema = member.key.to(schema.part(0..0));
    let gap = cx.text(up_to_schema)[member.key.len()..].find(':')?;
    // `key:` is how YAML has it, and `key :` is how schemas are written.
    let looks_like_yaml = gap == 0;
    if !is_data(&cx.store.tree, type_expr, looks_like_yaml) {
        return None;
    }
    let offset = member.key.len() + gap;
    let colon = up_to_schema.part(offset..offset + 1);
    let fault = Fault::data(colon, "this is a schema, and gives the key no value")
        .label("this starts a schema")
        .related(schema, "the values in a schema are not used")
        .help("write `=` in place of `:`")
        .fix(colon, "Write `=`", if looks_like_yaml { " =" } else { "=" });
    Some(fault)
}

/// Whether `node` has values, and says nothing about types.
fn is_data(tree: &Tree, node: Id<Node>, looks_like_yaml: bool) -> bool {
    match tree.nodes[node].expr {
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
        Expr::List(elements) => match tree.elements[elements].first() {
            Some(&first) => stack::descend(|| is_data(tree, first, looks_like_yaml)),
            None => false,
        },
        // `db : Db { kind = 'pg' }` can be a real type, whose schemas depend on `kind`.
        Expr::Chain { links, .. } if looks_like_yaml => {
            match tree.links[links].last().map(|link| link.operation) {
                Some(Operation::Binary(Operator::Juxtapose, last)) => {
                    stack::descend(|| is_data(tree, last, looks_like_yaml))
                }
                _ => false,
            }
        }
        _ => false,
    }
}
