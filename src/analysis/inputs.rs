//! The values that one expression reads, for `gcl explain`.

use crate::eval::{Eval, Key, Scope, Store, Val};
use crate::source::Span;
use crate::spelling::leading_word;
use crate::syntax::{Expr, Role, Use, for_each_use};

/// The names, with their `.key`s, that the key's winning expression takes from
/// outside itself, each once.
pub(crate) fn inputs(store: &mut Store<'_>, key: Key) -> Vec<(String, Eval)> {
    let Some((node, mut scope)) = store.winning_expression(key) else { return Vec::new() };
    let mut names: Vec<(String, Span)> = Vec::new();
    if let Expr::Inherit(_) = store.tree.nodes[node].expr {
        scope = store.parent(scope);
        names.push((store.key_text(key).into(), store.tree.nodes[node].span));
    }
    for_each_use(&store.tree, &store.sources, node, &mut |found| {
        if let Use::Name(name) = found
            && name.declaration.is_none()
            && name.role != Role::Type
        {
            names.push((name.text.into(), name.span));
        }
    });
    let mut inputs = indexmap::IndexMap::new();
    for (name, span) in names {
        let path = format!("{name}{}", fields_after(store, span));
        if !inputs.contains_key(&path) {
            let value = read_path(store, &name, &path[name.len()..], scope, span);
            inputs.insert(path, value);
        }
    }
    inputs.retain(|_, value| {
        !value.as_ref().is_ok_and(|it| matches!(it.val, Val::Function(_) | Val::Type(_)))
    });
    inputs.into_iter().collect()
}

/// `.b.c`, for the `a` of `a.b.c`.
fn fields_after<'a>(store: &'a Store<'_>, name: Span) -> &'a str {
    let (_, line) = store.sources.line_beside(name);
    let mut rest = line;
    while let Some(word) = rest.strip_prefix('.').map(leading_word).filter(|it| !it.is_empty()) {
        rest = &rest[1 + word.len()..];
    }
    &line[..line.len() - rest.len()]
}

fn read_path(store: &mut Store<'_>, name: &str, fields: &str, scope: Scope, at: Span) -> Eval {
    let name = store.intern(name);
    let mut item = store.lookup_by_name(name, scope, at)?;
    for field in fields.split('.').skip(1) {
        let field = store.intern(field);
        item = store.field(item, field, at)?;
    }
    Ok(item)
}
