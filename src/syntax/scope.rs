//! Which declaration a name means. The evaluator and all tools ask here.

use std::cell::RefCell;

use super::tree::Namesakes;
use super::{Clause, Literal, LiteralKind, Member, Name, Tree};
use crate::arena::Id;
use crate::collections::LeanMap;

/// Up to this many members, a scan is faster than a hash.
const SHORT: usize = 16;

/// Something around an expression that declares names.
#[derive(Clone, Copy)]
pub(crate) enum Enclosure {
    /// Only evaluation can tell that a literal has no `base`, so the tools assume one.
    Tuple {
        literal: Id<Literal>,
        has_base: bool,
    },
    Variable(Id<Clause>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Declaration {
    Member(Id<Literal>, Id<Member>),
    Variable(Id<Clause>),
    /// `base`
    Base(Id<Literal>),
    /// `self`, unless the application has bound that name.
    Itself(Id<Literal>),
}

/// The positions of the members of each long literal that a name was sought in.
#[derive(Default)]
pub(super) struct Positions(RefCell<LeanMap<Id<Literal>, PositionsByName>>);

type PositionsByName = LeanMap<Name, u32>;

impl Tree {
    /// The declaration of the name `text`, and how many of `enclosures` lie inside it. Those run
    /// from the innermost. `None` leaves the application's names and then the standard ones.
    pub(crate) fn resolve(
        &self,
        name: Option<Name>,
        text: &str,
        enclosures: impl Iterator<Item = Enclosure>,
    ) -> Option<(usize, Declaration)> {
        let mut nearest_tuple = None;
        for (hops, enclosure) in enclosures.enumerate() {
            match enclosure {
                Enclosure::Variable(clause) if Some(self.clauses[clause].variable) == name => {
                    return Some((hops, Declaration::Variable(clause)));
                }
                Enclosure::Variable(_) => {}
                Enclosure::Tuple { literal, .. }
                    if self.literals[literal].kind == LiteralKind::Step => {}
                Enclosure::Tuple { literal, has_base } => {
                    if let Some(position) = name.and_then(|name| self.position_of(literal, name)) {
                        let member = self.literals[literal].members.start().plus(position);
                        return Some((hops, Declaration::Member(literal, member)));
                    }
                    if has_base && text == "base" {
                        return Some((hops, Declaration::Base(literal)));
                    }
                    nearest_tuple.get_or_insert((hops, Declaration::Itself(literal)));
                }
            }
        }
        if text == "self" { nearest_tuple } else { None }
    }

    /// The first `most` names that `enclosures` declare, from the innermost. One that is hidden
    /// comes again.
    pub(crate) fn visible(
        &self,
        enclosures: &mut dyn Iterator<Item = Enclosure>,
        most: usize,
    ) -> Vec<(Name, Declaration)> {
        let mut visible = Vec::new();
        for enclosure in enclosures {
            let inner = visible.len();
            while visible.len() < most
                && let Some(declared) = self.declared_at(enclosure, visible.len() - inner)
            {
                visible.push(declared);
            }
        }
        visible
    }

    /// All names that are [visible](Self::visible).
    pub(crate) fn visible_names(
        &self,
        enclosures: &mut dyn Iterator<Item = Enclosure>,
    ) -> Vec<Name> {
        let mut names = Vec::new();
        for (name, _) in self.visible(enclosures, usize::MAX) {
            names.push(name);
        }
        names
    }

    /// The name that `enclosure` declares after `position` others.
    fn declared_at(&self, enclosure: Enclosure, position: usize) -> Option<(Name, Declaration)> {
        match enclosure {
            Enclosure::Tuple { literal, .. }
                if self.literals[literal].kind == LiteralKind::Braces =>
            {
                let member = self.literals[literal].members.get(position)?;
                Some((self.members[member].name, Declaration::Member(literal, member)))
            }
            Enclosure::Variable(clause) if position == 0 => {
                Some((self.clauses[clause].variable, Declaration::Variable(clause)))
            }
            _ => None,
        }
    }

    /// The member `name` of a literal that was made from data, and not parsed.
    pub(crate) fn member_of_data(&self, literal: Id<Literal>, name: Name) -> Option<&Member> {
        let members = &self.members[self.literals[literal].members];
        let mut positions = self.positions.0.borrow_mut();
        let index = positions.get_or_insert_with(literal, || index_of(members));
        members.get(*index.get(&name)? as usize)
    }

    /// Where `literal` first declares `name`.
    #[inline]
    pub(crate) fn position_of(&self, literal: Id<Literal>, name: Name) -> Option<usize> {
        let Literal { members, kind, .. } = self.literals[literal];
        let Namesakes { first, last } = self.namesakes.get(name)?;
        let (start, end) = (members.start().index(), members.end().index());
        if kind != LiteralKind::Braces || last.index() < start || first.index() >= end {
            return None;
        }
        if first.index() >= start {
            return Some(first.index() - start);
        }
        self.search_for(literal, name)
    }

    #[inline(never)]
    fn search_for(&self, literal: Id<Literal>, name: Name) -> Option<usize> {
        let members = &self.members[self.literals[literal].members];
        if members.len() <= SHORT {
            return members.iter().position(|member| member.name == name);
        }
        let mut positions = self.positions.0.borrow_mut();
        let index = positions.get_or_insert_with(literal, || index_of(members));
        index.get(&name).map(|&position| position as usize)
    }
}

fn index_of(members: &[Member]) -> PositionsByName {
    let mut index = PositionsByName::new();
    for (position, member) in members.iter().enumerate() {
        index.get_or_insert(member.name, position as u32);
    }
    index
}
