//! `os == 'window'` is never true where `os : 'linux' | 'windows'`.

use super::key_paths::KeyPath;
use super::{LintContext, undecided};
use crate::arena::Id;
use crate::collections::LeanMap;
use crate::error::{Fault, nearest};
use crate::eval::{DeclaredType, Eval, Item, Peek, Scope, Store, Type, Val, parse_number};
use crate::syntax::{Comparison, Expr, Node, Operation, Operator};

/// A key that is compared with literals: one for `==` and `!=`, or the list after `in`.
struct Compared {
    path: KeyPath,
    literals: Vec<Item>,
}

#[derive(Default)]
pub(super) struct Comparisons(Vec<Compared>);

impl Comparisons {
    pub(super) fn record(&mut self, cx: LintContext<'_, '_>) {
        let Expr::Chain { head, links } = cx.expr else { return };
        let tree = &cx.store.tree;
        let links = &tree.links[links];
        // A chain is applied from the left, so only its first operator has a mere key before it.
        let keys =
            links.iter().take_while(|it| matches!(it.operation, Operation::Field(_))).count();
        let Some(Operation::Binary(Operator::Compare(comparison), right)) =
            links.get(keys).map(|it| it.operation)
        else {
            return;
        };
        let literal = |node: &Id<Node>| cx.store.constant(*node);
        let (node, links, literals) = match (comparison, cx.node(right).expr) {
            (Comparison::Equal | Comparison::NotEqual, _) => match literal(&head) {
                Some(left) if keys == 0 => (right, &links[..0], vec![left]),
                _ => (head, &links[..keys], Vec::from_iter(literal(&right))),
            },
            (Comparison::In | Comparison::NotIn, Expr::List(elements)) => {
                (head, &links[..keys], tree.elements[elements].iter().filter_map(literal).collect())
            }
            _ => return,
        };
        if !literals.is_empty() {
            self.0.extend(KeyPath::new(cx, node, links).map(|path| Compared { path, literals }));
        }
    }

    pub(super) fn check(self, store: &mut Store<'_>) -> Vec<Fault> {
        if self.0.is_empty() {
            return Vec::new();
        }
        let mut scopes: LeanMap<_, _> =
            self.0.iter().map(|it| (it.path.literal, Vec::new())).collect();
        for (literal, scope) in store.layer_scopes() {
            if let Some(of_literal) = scopes.get_mut(&literal) {
                of_literal.push(scope);
            }
        }
        let mut peek = Peek::default();
        let mut faults = Vec::new();
        for compared in &self.0 {
            let scopes = scopes.get_or_default(compared.path.literal);
            match ruled_out(store, &mut peek, compared, scopes) {
                Ok(found) => {
                    for (literal, by) in found {
                        faults.push(fault_for(store, literal, by));
                    }
                }
                Err(fault) => {
                    let (at, question) = (compared.literals[0].origin, "this can ever be equal");
                    faults.extend(fault.limit.map(|limit| undecided(store, at, question, limit)));
                }
            }
        }
        faults
    }
}

/// The literals that a type rules out in each of `scopes`, since a template's comparison is right
/// if one instance needs it.
fn ruled_out(
    store: &mut Store<'_>,
    peek: &mut Peek,
    compared: &Compared,
    scopes: &[Scope],
) -> Eval<Vec<(Item, DeclaredType)>> {
    let mut suspects = compared.literals.clone();
    let mut found = Vec::new();
    for &scope in scopes {
        for types in compared.path.types(store, peek, scope)? {
            found.clear();
            for literal in std::mem::take(&mut suspects) {
                if let Some(by) = first_to_refuse(store, &types, literal.val)? {
                    suspects.push(literal);
                    found.push((literal, by));
                }
            }
            if suspects.is_empty() {
                return Ok(Vec::new());
            }
        }
    }
    Ok(found)
}

fn first_to_refuse(
    store: &mut Store<'_>,
    types: &[DeclaredType],
    literal: Val,
) -> Eval<Option<DeclaredType>> {
    for declared in types {
        let count = members_of(store, &declared.item).len();
        store.budget.spend(count)?;
        if !members_of(store, &declared.item).iter().any(|it| may_equal(store, it.val, literal)) {
            return Ok(Some(*declared));
        }
    }
    Ok(None)
}

fn members_of<'a>(store: &'a Store<'_>, wanted: &'a Item) -> &'a [Item] {
    match wanted.val {
        Val::Union(members) => &store.items[members],
        _ => std::slice::from_ref(wanted),
    }
}

/// Whether some value of the type `wanted` may be equal to `literal`.
fn may_equal(store: &Store<'_>, wanted: Val, literal: Val) -> bool {
    match (wanted, literal) {
        (Val::Type(Type::String), _) => matches!(literal, Val::String(_)),
        (Val::Type(Type::Bool), _) => matches!(literal, Val::Bool(_)),
        (Val::Type(_), _) => literal.as_number().is_some(),
        (Val::String(a), Val::String(b)) => store.sources.text(a) == store.sources.text(b),
        (Val::Bool(a), Val::Bool(b)) => a == b,
        // A variable's text may yet be read as anything.
        (Val::Loose(_), _) => true,
        _ => match (wanted.as_number(), literal.as_number()) {
            (Some(a), Some(b)) => a.to_f64() == b.to_f64(),
            _ => false,
        },
    }
}

fn fault_for(store: &Store<'_>, literal: Item, by: DeclaredType) -> Fault {
    let at = literal.origin;
    let declaration = store.tree.members[by.member].declaration(&store.tree);
    let mut fault = Fault::data(at, "the key is never equal to this, since its type rules it out")
        .label("no value of that type")
        .related(declaration, "the type");
    if !declaration.contains(by.item.origin) {
        fault = fault.related(by.item.origin, "which is this");
    }
    let members = members_of(store, &by.item);
    let takes = |val: Val| members.iter().any(|it| may_equal(store, it.val, val));
    if let Val::String(text) = literal.val {
        let text = store.sources.text(text);
        let mut written = Vec::new();
        for member in members.iter() {
            // A member that is not written out may be a secret.
            if let Val::String(word) = member.val
                && member.origin.contains(word)
            {
                written.push(store.sources.text(word));
            }
        }
        fault = fault.suggest_string(at, nearest(text, &written));
        let unquoted =
            text.parse().ok().map(Val::Bool).or_else(|| parse_number(text).map(Val::from));
        if unquoted.is_some_and(takes) {
            fault = fault.fix(at, "Remove the quotes", text);
        }
    } else if takes(Val::String(at)) {
        fault = fault.fix(at, "Put it in quotes", format!("'{}'", store.sources.text(at)));
    }
    fault.help("if it is meant, add it to the type, or write `# gcl: allow(impossible-comparison)`")
}
