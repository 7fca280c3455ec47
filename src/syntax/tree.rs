//! The tree of every source in a load.

use super::names::{Name, Names, Spelling};
use super::scope::Positions;
use crate::arena::{Arena, Id, Run, Table};
use crate::source::Span;

#[derive(Default)]
pub(crate) struct Tree {
    pub(crate) names: Names,
    pub(crate) nodes: Arena<Node>,
    pub(crate) elements: Arena<Id<Node>>,
    pub(crate) links: Arena<Link>,
    pub(crate) members: Arena<Member>,
    pub(crate) literals: Arena<Literal>,
    pub(crate) references: Arena<Reference>,
    pub(crate) steps: Arena<Step>,
    pub(crate) clauses: Arena<Clause>,
    pub(crate) computed: Arena<Computed>,
    pub(crate) assertions: Arena<Assertion>,
    pub(super) positions: Positions,
    /// It has every member of every literal, through [`Tree::index_member`].
    pub(super) namesakes: Table<Spelling, Namesakes>,
}

/// Of all members with one name, the first and the last so far. A literal that does not lie between
/// them lacks the name.
#[derive(Clone, Copy)]
pub(super) struct Namesakes {
    pub(super) first: Id<Member>,
    pub(super) last: Id<Member>,
}

impl Tree {
    pub(crate) fn add(&mut self, expr: Expr, span: Span) -> Id<Node> {
        self.nodes.push(Node { expr, span })
    }

    #[inline(never)]
    pub(crate) fn add_literal(
        &mut self,
        members: impl IntoIterator<Item = Member>,
        kind: LiteralKind,
        span: Span,
    ) -> Id<Literal> {
        let members = self.members.extend(members);
        self.literal_of_new_members(members, kind, span)
    }

    #[inline(never)]
    fn literal_of_new_members(
        &mut self,
        members: Run<Member>,
        kind: LiteralKind,
        span: Span,
    ) -> Id<Literal> {
        for member in members.ids() {
            self.index_member(member);
        }
        self.literals.push(Literal { members, assertions: Run::EMPTY, kind, span })
    }

    /// Notes the newest member under its name, and returns the one before it with that name.
    #[inline]
    pub(super) fn index_member(&mut self, member: Id<Member>) -> Option<Id<Member>> {
        let name = self.members[member].name;
        let earlier = self.namesakes.get(name);
        let first = earlier.map_or(member, |it| it.first);
        self.namesakes.insert(name, Namesakes { first, last: member });
        earlier.map(|it| it.last)
    }

    /// The member at the end of a dotted key, or else `member` itself.
    pub(crate) fn leaf(&self, member: Id<Member>) -> Id<Member> {
        match self.members[member].value.map(|it| self.nodes[it].expr) {
            Some(Expr::Dotted { leaf, .. }) => self.literals[leaf].members.start(),
            _ => member,
        }
    }
}

/// A number aligned to four bytes, which keeps nodes and values small.
#[derive(Clone, Copy, Debug)]
#[repr(C, packed(4))]
pub(crate) struct Packed<T: Copy>(pub(crate) T);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub(crate) expr: Expr,
    pub(crate) span: Span,
}

/// Its tag fills the room before its numbers, so that a copy moves no odd bytes of padding.
#[derive(Clone, Copy, Debug)]
#[repr(u32)]
pub(crate) enum Expr {
    Null,
    Bool(bool),
    Int(Packed<i128>),
    Float(Packed<f64>),
    String(Span),
    Name(Id<Reference>),
    /// The value of an `inherit` member: the name, just outside the literal.
    Inherit(Id<Reference>),
    List(Run<Id<Node>>),
    Tuple(Id<Literal>),
    /// `{ [key] = value for … }`
    Computed(Id<Computed>),
    /// The value of `a` in `a.b.c : type = value`. The literal holds what is said of `c`.
    Dotted {
        steps: Run<Step>,
        leaf: Id<Literal>,
    },
    Comprehension {
        body: Id<Node>,
        clauses: Run<Clause>,
    },
    If {
        condition: Id<Node>,
        then: Id<Node>,
        otherwise: Id<Node>,
    },
    Prefix(Prefix, Id<Node>),
    /// Operations applied from left to right: `a.b * c + d`. It is flat, so that its length
    /// costs no stack.
    Chain {
        head: Id<Node>,
        links: Run<Link>,
    },
    /// Something with a syntax error in it, and those of its parts that could be read.
    Broken(Run<Id<Node>>),
}

/// `for variable in source if filter`
#[derive(Clone, Copy, Debug)]
pub(crate) struct Clause {
    pub(crate) variable: Name,
    /// Of the variable.
    pub(crate) place: Span,
    pub(crate) source: Id<Node>,
    pub(crate) filter: Option<Id<Node>>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Computed {
    pub(crate) key: Id<Node>,
    pub(crate) value: Id<Node>,
    pub(crate) clauses: Run<Clause>,
    /// The braces, which have no members until they are evaluated.
    pub(crate) literal: Id<Literal>,
}

/// `assert condition else message`
#[derive(Clone, Copy, Debug)]
pub(crate) struct Assertion {
    pub(crate) condition: Id<Node>,
    pub(crate) message: Id<Node>,
    pub(crate) span: Span,
}

/// One step of a path.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub(crate) selector: Selector,
    pub(crate) span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Selector {
    Key(Name),
    Index(usize),
}

/// One use of a name.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reference(pub(crate) Name);

#[derive(Clone, Copy, Debug)]
pub(crate) enum Prefix {
    Negate,
    Not,
    Include,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub(crate) operation: Operation,
    /// The field's name, the arguments with their brackets, or the right operand.
    pub(crate) span: Span,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Operation {
    Field(Name),
    Call(Run<Id<Node>>),
    Binary(Operator, Id<Node>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Arithmetic(Arithmetic),
    Juxtapose,
    Compare(Comparison),
    And,
    Or,
    Union,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    FloorDivide,
    Remainder,
}

impl Arithmetic {
    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::FloorDivide => "//",
            Self::Remainder => "%",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    In,
    NotIn,
}

/// A tuple as it is written. Each evaluation of it makes a layer of a tuple.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Literal {
    pub(crate) members: Run<Member>,
    pub(crate) assertions: Run<Assertion>,
    pub(crate) kind: LiteralKind,
    pub(crate) span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LiteralKind {
    Braces,
    /// One computed key, after `rank` others of the same braces. It declares no name.
    Computed {
        rank: u32,
    },
    /// One step of a path. Names, `base` and `self` look right through it.
    Step,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Member {
    pub(crate) name: Name,
    pub(crate) key: Span,
    pub(crate) private: bool,
    pub(crate) required: bool,
    /// Whether its value is [`Expr::Dotted`]. Several such members may share a name.
    pub(crate) is_dotted: bool,
    pub(crate) type_expr: Option<Id<Node>>,
    pub(crate) value: Option<Id<Node>>,
}

impl Member {
    /// `name = value`, with no schema and no comment.
    pub(crate) fn plain(name: Name, key: Span, value: Option<Id<Node>>) -> Self {
        Self {
            name,
            key,
            private: false,
            required: false,
            is_dotted: false,
            type_expr: None,
            value,
        }
    }

    /// From the key to the end of the type or value.
    pub(crate) fn span(&self, tree: &Tree) -> Span {
        self.value.or(self.type_expr).map_or(self.key, |last| self.key.to(tree.nodes[last].span))
    }

    /// From the key to the end of the type.
    pub(crate) fn declaration(&self, tree: &Tree) -> Span {
        self.type_expr.map_or(self.key, |last| self.key.to(tree.nodes[last].span))
    }
}
