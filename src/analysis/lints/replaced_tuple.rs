//! `T { pool = { max = 8 } }` drops the other keys of `T`'s `pool`.

use super::lost_keys::{LostKeys, is_in_gcl_file};
use super::undecided;
use crate::arena::Id;
use crate::collections::{LeanMap, LeanSet};
use crate::error::{Fault, code};
use crate::eval::{Composition, Eval, Key, Peek, Store, Tuple, Val};
use crate::source::Span;
use crate::syntax::{Expr, LiteralKind, Node, Operation, Operator, Prefix, Tree};

/// Keys that say which variant of an enum a tuple is.
const TAGS: [&str; 6] = ["type", "kind", "driver", "backend", "provider", "method"];

/// How a value is written, if it may be meant as a part of the tuple below.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    /// Braces, or an include.
    InPlace,
    /// `pool = small`. With keys of its own, that is another thing altogether.
    Reference,
}

#[derive(Default)]
pub(super) struct ReplacedTuples {
    pub(super) faults: Vec<Fault>,
    /// Where the tuples that lack keys were made.
    pub(super) origins: LeanSet<Span>,
}

pub(super) fn check(
    store: &mut Store<'_>,
    compositions: &[Composition],
    gcl_files: &LeanSet<Span>,
) -> ReplacedTuples {
    let mut peek = Peek::default();
    let mut dotted_paths = None;
    let mut found = ReplacedTuples::default();
    for &composition in compositions {
        for key in store.replacing_keys(composition) {
            let member = *store.key_member(key);
            let Some(value) = member.value else { continue };
            let Some(form) = form_of(&store.tree, value) else { continue };
            if !is_in_gcl_file(store, gcl_files, member.key) {
                continue;
            }
            match lost_keys(store, &mut peek, key, form) {
                Ok(None) => {}
                Ok(Some((new, lost))) => {
                    found.origins.insert(store.tuple_origin(new));
                    let path = match store.tree.literals[composition.literal].kind {
                        LiteralKind::Braces => Some(member.key),
                        LiteralKind::Step => {
                            let paths = dotted_paths.get_or_insert_with(|| paths_in(&store.tree));
                            paths.get(&member.key).copied()
                        }
                        LiteralKind::Computed { .. } => None,
                    };
                    found.faults.push(fault_for(store, member.key, path, value, &lost));
                }
                Err(fault) => {
                    let question = "this drops keys of the tuple below";
                    let fault = fault.limit.map(|it| undecided(store, member.key, question, it));
                    found.faults.extend(fault);
                }
            }
        }
    }
    found
}

/// Each dotted key, by its last step.
fn paths_in(tree: &Tree) -> LeanMap<Span, Span> {
    let mut paths = LeanMap::new();
    for member in tree.members.all().ids().filter(|&it| tree.members[it].is_dotted) {
        let last = tree.members[tree.leaf(member)].key;
        paths.insert(last, tree.members[member].key.to(last));
    }
    paths
}

/// `None` for a value that starts from a template, as `Sqlite { … }` and `{} { … }` do.
fn form_of(tree: &Tree, node: Id<Node>) -> Option<Form> {
    let is_include =
        |node: Id<Node>| matches!(tree.nodes[node].expr, Expr::Prefix(Prefix::Include, _));
    match tree.nodes[node].expr {
        Expr::Tuple(_) | Expr::Computed(_) | Expr::Prefix(Prefix::Include, _) => {
            Some(Form::InPlace)
        }
        Expr::Name(_) | Expr::Inherit(_) => Some(Form::Reference),
        Expr::If { then, otherwise, .. } => {
            crate::stack::descend(|| form_of(tree, then).or_else(|| form_of(tree, otherwise)))
        }
        Expr::Chain { head, links } => {
            let mut operations = tree.links[links].iter().map(|link| link.operation);
            if operations.clone().all(|it| matches!(it, Operation::Field(_))) {
                return Some(if is_include(head) { Form::InPlace } else { Form::Reference });
            }
            let composes =
                operations.all(|it| matches!(it, Operation::Binary(Operator::Juxtapose, _)));
            (composes && is_include(head)).then_some(Form::InPlace)
        }
        _ => None,
    }
}

/// The tuple that the definition `key` gives, and what it lacks of the one that it replaces.
fn lost_keys(
    store: &mut Store<'_>,
    peek: &mut Peek,
    key: Key,
    form: Form,
) -> Eval<Option<(Id<Tuple>, LostKeys)>> {
    let Some(new) = peek.value(store, key)?.and_then(|it| it.val.as_tuple()) else {
        return Ok(None);
    };
    // `labels = {}` can only be meant to empty it.
    if store.member_names(new).len() == 0 {
        return Ok(None);
    }
    let Some(old) = peek.replaced(store, key)?.and_then(|it| it.val.as_tuple()) else {
        return Ok(None);
    };
    let Some(lost) = LostKeys::find(store, old, new)? else { return Ok(None) };
    let is_meant = form == Form::Reference && has_keys_of_its_own(store, new, old)?
        || is_typed_as_a_choice(store, peek, key)?
        || has_another_tag(store, peek, new, old)?
        || is_another_variant(store, peek, new, old)?;
    Ok((!is_meant).then_some((new, lost)))
}

fn has_keys_of_its_own(store: &mut Store<'_>, new: Id<Tuple>, old: Id<Tuple>) -> Eval<bool> {
    Ok(LostKeys::find(store, new, old)?.is_some())
}

/// `listen : Tcp | Unix`
fn is_typed_as_a_choice(store: &mut Store<'_>, peek: &mut Peek, key: Key) -> Eval<bool> {
    for declared in peek.types(store, key)? {
        if let Val::Union(members) = declared.item.val {
            store.budget.spend(members.len())?;
            if store.items[members].iter().filter_map(|it| it.val.as_tuple()).count() > 1 {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

/// `{ type = 'stdout' }` for `{ type = 'file'; path = … }`
fn has_another_tag(
    store: &mut Store<'_>,
    peek: &mut Peek,
    new: Id<Tuple>,
    old: Id<Tuple>,
) -> Eval<bool> {
    for tag in TAGS {
        if let (Some(new), Some(old)) = (store.find_text(new, tag), store.find_text(old, tag)) {
            let new = peek.value(store, new)?.and_then(|it| it.val.as_text());
            let old = peek.value(store, old)?.and_then(|it| it.val.as_text());
            if new.map(|it| store.sources.text(it)) != old.map(|it| store.sources.text(it)) {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

/// `{ s3 = { … } }` for `{ disk = { … } }`, or `{ Tcp = 80 }` for `{ Unix = … }`
fn is_another_variant(
    store: &mut Store<'_>,
    peek: &mut Peek,
    new: Id<Tuple>,
    old: Id<Tuple>,
) -> Eval<bool> {
    if store.member_names(new).len() != 1 || store.member_names(old).len() != 1 {
        return Ok(false);
    }
    for tuple in [new, old] {
        for key in store.all_keys(tuple)? {
            let name = store.key_text(key);
            if name.starts_with(char::is_uppercase) && name.contains(char::is_lowercase)
                || peek.value(store, key)?.is_some_and(|it| it.val.as_tuple().is_some())
            {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

fn fault_for(
    store: &Store<'_>,
    key: Span,
    path: Option<Span>,
    value: Id<Node>,
    lost: &LostKeys,
) -> Fault {
    let message = format!("this replaces the whole tuple below, and drops {}", lost.names(store));
    let mut fault = lost.pointing_to_each(store, Fault::data(key, message), "this is lost");
    if !store.assertions(lost.holder).is_empty() {
        fault = fault.note("the assertions of that tuple are gone too");
    }
    let Node { expr, span } = store.tree.nodes[value];
    // An expression has its indices in parentheses.
    let path = path.map(|it| store.sources.text(it).replace('[', "(").replace(']', ")"));
    let Some(path) = path.filter(|_| !matches!(expr, Expr::Inherit(_))) else {
        return fault
            .help("to keep the other keys, compose the value onto the one in `base`")
            .help("to replace it on purpose, put `# gcl: allow(replaced-tuple)` above the key");
    };
    let below = format!("base.{path}");
    let (start, end) = (span.part(0..0), Span::new(span.end(), span.end()));
    let prefixed_with = |first: &str| match expr {
        Expr::Tuple(_) | Expr::Computed(_) | Expr::Name(_) => vec![(start, format!("{first} "))],
        _ => vec![(start, format!("{first} (")), (end, ")".to_owned())],
    };
    fault
        .help(format!("to keep the other keys, start the value with {}", code(&below)))
        .help("to replace it on purpose, start the value with `{}`")
        .fix_with_edits("Keep the other keys", prefixed_with(&below))
        .fix_with_edits("Replace it on purpose", prefixed_with("{}"))
}
