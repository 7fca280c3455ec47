//! Finds the types of what an expression such as `server.os` reads, without evaluating it.

use super::LintContext;
use crate::arena::Id;
use crate::eval::{DeclaredType, Eval, Item, Key, Peek, Referent, Scope, Store, Val};
use crate::source::Span;
use crate::syntax::{Declaration, Expr, Link, Literal, Name, Node, Operation};

/// A name and the steps after it. A loop variable stands for the elements of its list.
pub(super) struct KeyPath {
    /// The braces that declare the name.
    pub(super) literal: Id<Literal>,
    name: Name,
    at: Span,
    steps: Vec<Step>,
}

#[derive(Clone, Copy)]
enum Step {
    Key(Name),
    EachElement,
}

/// What is known of one value on the path.
#[derive(Default)]
struct Known {
    key: Option<Key>,
    value: Option<Item>,
    types: Vec<DeclaredType>,
}

impl KeyPath {
    /// `None` unless `node` and `links` are a name and keys.
    pub(super) fn new(cx: LintContext<'_, '_>, mut node: Id<Node>, links: &[Link]) -> Option<Self> {
        let tree = &cx.store.tree;
        // From the last step to the first.
        let mut steps = Vec::new();
        push_keys(links, &mut steps)?;
        let mut passed = 0;
        loop {
            let Node { expr, span } = cx.node(node);
            if let Expr::Chain { head, links } = expr {
                push_keys(&tree.links[links], &mut steps)?;
                node = head;
                continue;
            }
            let Expr::Name(reference) = expr else { return None };
            let name = tree.references[reference].0;
            let enclosures = cx.around.enclosures().skip(passed);
            match tree.resolve(Some(name), cx.store.name_text(name), enclosures)? {
                (hops, Declaration::Variable(clause)) => {
                    steps.push(Step::EachElement);
                    node = tree.clauses[clause].source;
                    passed += hops + 1;
                }
                (
                    _,
                    Declaration::Member(literal, _)
                    | Declaration::Base(literal)
                    | Declaration::Itself(literal),
                ) => {
                    steps.reverse();
                    return Some(Self { literal, name, at: span, steps });
                }
            }
        }
    }

    /// For each value that the path may give in `scope`, its types.
    pub(super) fn types(
        &self,
        store: &mut Store<'_>,
        peek: &mut Peek,
        scope: Scope,
    ) -> Eval<Vec<Vec<DeclaredType>>> {
        let mut reached = vec![match store.peek_at_name(self.name, scope, self.at)? {
            Some(Referent::Key(key)) => of_key(store, peek, key)?,
            Some(Referent::Value(item)) => Known { value: Some(item), ..Known::default() },
            None => Known::default(),
        }];
        for &step in &self.steps {
            for mut known in std::mem::take(&mut reached) {
                store.budget.spend(1)?;
                if let Some(key) = known.key {
                    known.value = peek.value(store, key)?;
                }
                match step {
                    Step::Key(name) => reached.push(member_of(store, peek, &known, name)?),
                    Step::EachElement => reached.extend(elements_of(store, &known)?),
                }
            }
        }
        Ok(reached.into_iter().map(|known| known.types).collect())
    }
}

fn push_keys(links: &[Link], steps: &mut Vec<Step>) -> Option<()> {
    for link in links.iter().rev() {
        let Operation::Field(name) = link.operation else { return None };
        steps.push(Step::Key(name));
    }
    Some(())
}

/// After `inherit os`, the types of the outer `os` hold too.
fn of_key(store: &mut Store<'_>, peek: &mut Peek, key: Key) -> Eval<Known> {
    let mut types = peek.types(store, key)?;
    let mut inheriting = key;
    while let Some((node, scope)) = store.winning_expression(inheriting)
        && let Node { expr: Expr::Inherit(_), span } = store.tree.nodes[node]
        && let Some(Referent::Key(outer)) =
            store.peek_at_name(store.key_name(key), store.parent(scope), span)?
    {
        store.budget.spend(1)?;
        types.extend(peek.types(store, outer)?);
        inheriting = outer;
    }
    Ok(Known { key: Some(key), value: None, types })
}

fn member_of(store: &mut Store<'_>, peek: &mut Peek, tuple: &Known, name: Name) -> Eval<Known> {
    let mut member = Known::default();
    if let Some(tuple) = tuple.value.and_then(|it| it.val.as_tuple())
        && let Some(key) = store.find(tuple, name)
    {
        member = of_key(store, peek, key)?;
    }
    for schema in tuple.types.iter().filter_map(|it| it.item.val.as_tuple()) {
        if let Some(key) = store.find(schema, name) {
            member.types.extend(peek.types(store, key)?);
        }
    }
    Ok(member)
}

fn elements_of(store: &mut Store<'_>, list: &Known) -> Eval<Vec<Known>> {
    let mut types = Vec::new();
    for declared in &list.types {
        if let Val::List(of) = declared.item.val {
            types.extend(store.items[of].first().map(|&item| DeclaredType { item, ..*declared }));
        }
    }
    match list.value.map(|it| it.val) {
        Some(Val::List(elements)) if types.is_empty() => {
            store.budget.spend(elements.len())?;
            let mut known = Vec::new();
            for &item in &store.items[elements] {
                known.push(Known { value: Some(item), ..Known::default() });
            }
            Ok(known)
        }
        _ => Ok(vec![Known { types, ..Known::default() }]),
    }
}
