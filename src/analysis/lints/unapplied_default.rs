//! `l : [Listener] = [{ address = 'a' }]` checks the element, and gives it none of the defaults.

use super::lost_keys::{LostKeys, is_in_gcl_file};
use super::undecided;
use crate::arena::Id;
use crate::collections::LeanSet;
use crate::error::{Fault, code};
use crate::eval::{DeclaredType, Eval, Item, Key, Peek, Store, Tuple, TupleIdentity, Val};
use crate::source::Span;
use crate::syntax::{Expr, Member, Node, Operation, Operator, Tree};

struct Search<'a> {
    gcl_files: &'a LeanSet<Span>,
    peek: Peek,
    /// Values that have yet to be compared with their types.
    pending: Vec<(Item, DeclaredType)>,
    seen_tuples: LeanSet<[TupleIdentity; 2]>,
    seen_lists: LeanSet<(Id<Item>, usize, Id<Member>)>,
    /// The origins of the tuples that have a warning, of this kind or another.
    reported: LeanSet<Span>,
    faults: Vec<Fault>,
}

pub(super) fn check(
    store: &mut Store<'_>,
    gcl_files: &LeanSet<Span>,
    reported: LeanSet<Span>,
) -> Vec<Fault> {
    let mut search = Search {
        gcl_files,
        peek: Peek::default(),
        pending: Vec::new(),
        seen_tuples: LeanSet::new(),
        seen_lists: LeanSet::new(),
        reported,
        faults: Vec::new(),
    };
    for key in store.typed_keys() {
        if let Err(fault) = search.look_under(store, key)
            && let Some(limit) = fault.limit
        {
            let at = store.key_member(key).key;
            search.faults.push(undecided(store, at, "this lacks a default of its type", limit));
            search.pending.clear();
        }
    }
    search.faults
}

impl Search<'_> {
    fn look_under(&mut self, store: &mut Store<'_>, key: Key) -> Eval<()> {
        self.add(store, key, key)?;
        while let Some((value, declared)) = self.pending.pop() {
            store.budget.spend(1)?;
            match (value.val, form_for(store, value, declared.item)?) {
                (Val::List(elements), Some(Val::List(of))) => {
                    let Some(&item) = store.items[of].first() else { continue };
                    let may_hold_tuples = !matches!(item.val, Val::Type(_));
                    if may_hold_tuples
                        && self.seen_lists.insert((
                            elements.start(),
                            elements.len(),
                            declared.member,
                        ))
                    {
                        let declared = DeclaredType { item, ..declared };
                        for &element in &store.items[elements] {
                            self.pending.push((element, declared));
                        }
                    }
                }
                (Val::Tuple(tuple), Some(Val::Tuple(schema))) => {
                    self.compare(store, tuple, schema, declared.member)?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Notes the value of `key` with the types of `typed`, if the load has evaluated it.
    fn add(&mut self, store: &mut Store<'_>, key: Key, typed: Key) -> Eval<()> {
        if let Some(value) = store.evaluated_value(key)
            && matches!(value.val, Val::List(_) | Val::Tuple(_))
        {
            for declared in self.peek.types(store, typed)? {
                self.pending.push((value, declared));
            }
        }
        Ok(())
    }

    fn compare(
        &mut self,
        store: &mut Store<'_>,
        tuple: Id<Tuple>,
        schema: Id<Tuple>,
        declaration: Id<Member>,
    ) -> Eval<()> {
        if !self.seen_tuples.insert([store.identity(tuple), store.identity(schema)]) {
            return Ok(());
        }
        for key in store.all_keys(tuple)? {
            if let Some(typed) = store.find(schema, store.key_name(key)) {
                self.add(store, key, typed)?;
            }
        }
        let declaration = store.tree.members[declaration];
        let origin = store.tuple_origin(tuple);
        // `t : { … } = {}` only makes room for what later layers give.
        let is_room = store.member_names(tuple).len() == 0
            && declaration.declaration(&store.tree).contains(store.tuple_origin(schema));
        if is_room || store.sources.supplier(origin).is_some() || self.reported.contains(&origin) {
            return Ok(());
        }
        if let Some(lost) = LostKeys::find(store, schema, tuple)? {
            self.reported.insert(origin);
            let is_in_gcl = is_in_gcl_file(store, self.gcl_files, origin);
            let at = if is_in_gcl { origin } else { declaration.key };
            self.faults.push(fault_for(store, at, &declaration, &lost));
        }
        Ok(())
    }
}

/// The type itself or, of a union, the only member of the value's kind.
fn form_for(store: &mut Store<'_>, value: Item, wanted: Item) -> Eval<Option<Val>> {
    let Val::Union(members) = wanted.val else { return Ok(Some(wanted.val)) };
    store.budget.spend(members.len())?;
    let mut alike = store.items[members].iter().filter(|it| it.val.kind() == value.val.kind());
    Ok(alike.next().filter(|_| alike.next().is_none()).map(|it| it.val))
}

/// The `lib.Listener` of `[lib.Listener] | null`.
fn name_of_tuple_type(tree: &Tree, mut node: Id<Node>) -> Option<Span> {
    loop {
        let Node { expr, span } = tree.nodes[node];
        node = match expr {
            Expr::Name(_) => return Some(span),
            Expr::List(elements) => tree.elements[elements.first()?],
            Expr::Chain { head, links } => match tree.links[links].last()?.operation {
                Operation::Field(_) => return Some(span),
                Operation::Binary(Operator::Union, last) if links.len() == 1 => {
                    match (tree.nodes[head].expr, tree.nodes[last].expr) {
                        (Expr::Null, _) => last,
                        (_, Expr::Null) => head,
                        _ => return None,
                    }
                }
                _ => return None,
            },
            _ => return None,
        };
    }
}

fn fault_for(store: &Store<'_>, at: Span, declaration: &Member, lost: &LostKeys) -> Fault {
    let message = format!("this does not get its type's default for {}", lost.names(store));
    let fault = Fault::data(at, message)
        .label("a type checks a value, and adds nothing to it")
        .related(declaration.declaration(&store.tree), "the type is given here");
    let mut fault = lost.pointing_to_each(store, fault, "this default is not applied");
    let name = declaration.type_expr.and_then(|it| name_of_tuple_type(&store.tree, it));
    fault = match name.map(|it| store.sources.text(it)) {
        Some(name) if store.sources.text(at).starts_with('{') => fault
            .help(format!(
                "to get the defaults, compose with the type: {}",
                code(&format!("{name} {{ … }}"))
            ))
            .fix(at.part(0..0), "Compose it with its type", format!("{name} ")),
        _ => fault.help("to get the defaults, compose with the type, as in `Type { … }`"),
    };
    fault.help("to go without them, put `# gcl: allow(unapplied-default)` above the key")
}
