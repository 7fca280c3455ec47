//! Two overlays each declare `prefix : private = …` for their own use. A private key is a key like
//! any other, so the later one overrides the earlier, whose file then reads it.

use crate::arena::Id;
use crate::collections::LeanMap;
use crate::error::{Fault, code};
use crate::eval::{Key, KeyDeclaration, Store};
use crate::source::Span;
use crate::syntax::{Declaration, Member, Use, for_each_use};

/// A name in an expression.
struct Reader {
    at: Span,
    was_evaluated: bool,
    /// The key whose value holds the name, in the braces that declare what it reads.
    holder: Option<Id<Member>>,
}

pub(super) fn check(store: &mut Store<'_>) -> Vec<Fault> {
    let candidates = overridden_helpers(store);
    if candidates.is_empty() {
        return Vec::new();
    }
    let readers = readers_of_private_keys(store);
    let mut faults = Vec::new();
    for KeyDeclaration { key, member, .. } in candidates {
        let Some(winner) = store.winning_member(key) else { continue };
        // An overlay that makes no use of the key itself has set it for the other's sake.
        if !readers.contains_key(&winner) || extends_base(store, winner) {
            continue;
        }
        let mut own_readers = readers.get(&member).into_iter().flatten();
        if let Some(reader) = own_readers.find(|reader| is_in_effect(store, reader, key)) {
            faults.push(fault_for(store, member, winner, reader.at));
        }
    }
    faults
}

/// The private members of an overlay that a different private member of another overrides.
fn overridden_helpers(store: &Store<'_>) -> Vec<KeyDeclaration> {
    if store.overlay_count() < 2 {
        return Vec::new();
    }
    let helper_text = |member: &Member| {
        let value = member.value.filter(|_| member.private)?;
        Some(store.sources.text(store.tree.nodes[value].span))
    };
    let mut declarations = store.declarations_in(|literal| store.overlay_of(literal).is_some());
    declarations.retain(|it| {
        let (earlier, later) = (&store.tree.members[it.member], store.key_member(it.key));
        let (Some(first), Some(second)) = (helper_text(earlier), helper_text(later)) else {
            return false;
        };
        let later_overlay = store.overlay_of(later.key);
        first != second && later_overlay.is_some() && later_overlay != store.overlay_of(earlier.key)
    });
    declarations
}

fn readers_of_private_keys(store: &Store<'_>) -> LeanMap<Id<Member>, Vec<Reader>> {
    let mut readers: LeanMap<_, Vec<_>> = LeanMap::new();
    for file in &store.files {
        // A name comes right after its own node, and a placeholder after that of its string.
        let mut was_evaluated = false;
        for_each_use(&store.tree, &store.sources, file.root, &mut |found| match found {
            Use::Node(node, _) => was_evaluated = store.has_looked_up_names_of(node),
            Use::Name(name) => {
                if let Some(Declaration::Member(literal, member)) = name.declaration
                    && store.tree.members[member].private
                {
                    let siblings = store.tree.literals[literal].members;
                    let before = store.tree.members[siblings]
                        .partition_point(|it| it.key.start() <= name.span.start());
                    let holder = before.checked_sub(1).and_then(|index| siblings.get(index));
                    let reader = Reader { at: name.span, was_evaluated, holder };
                    readers.get_or_default(member).push(reader);
                }
            }
            _ => {}
        });
    }
    readers
}

/// Not so if a later layer has replaced the expression that `reader` stands in.
fn is_in_effect(store: &mut Store<'_>, reader: &Reader, helper: Key) -> bool {
    let Some(holder) = reader.holder else { return reader.was_evaluated };
    let key = store.find(helper.tuple, store.tree.members[holder].name);
    reader.was_evaluated || key.and_then(|key| store.winning_member(key)) == Some(holder)
}

/// `hosts : private = base.hosts + […]` knows of the key below.
fn extends_base(store: &Store<'_>, member: Id<Member>) -> bool {
    let Some(value) = store.tree.members[member].value else { return false };
    let mut reads_base = false;
    for_each_use(&store.tree, &store.sources, value, &mut |found| {
        reads_base |= matches!(found, Use::Name(name) if name.text == "base");
    });
    reads_base
}

fn fault_for(store: &Store<'_>, earlier: Id<Member>, later: Id<Member>, reader: Span) -> Fault {
    let (earlier, later) = (store.tree.members[earlier], store.tree.members[later]);
    let name = code(store.name_text(later.name));
    Fault::data(later.key, format!("this overrides the private {name} of an earlier overlay"))
        .related(earlier.key, "the earlier one")
        .related(reader, "this reads the later one")
        .help("rename one of them; or, to override it on purpose, leave out `private` here")
}
