//! Every use of a name in a file, found without evaluating anything.

use super::{
    Accessor, Expr, Link, Literal, Member, Name, Node, Operation, Operator, Piece, Reference,
    Spelling, Tree, next_piece,
};
use crate::arena::{Id, Run, Table};
use crate::source::{Sources, Span};
use crate::stack;

pub(crate) enum Use<'a> {
    Name(NameUse<'a>),
    /// `.key`. It is conditional in a branch, or in what a comprehension repeats.
    Field {
        link: Id<Link>,
        name: Name,
        conditional: bool,
    },
    /// Text that may name a key of some tuple: `t 'key'`, `has(t, 'key')`, `fmt '{t.key}'`.
    Key(&'a str),
}

#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the tools ask where"))]
pub(crate) struct NameUse<'a> {
    pub(crate) text: &'a str,
    pub(crate) span: Span,
    pub(crate) role: Role,
    pub(crate) target: Target,
    /// The keys of the members around it, from the outermost.
    pub(crate) within: &'a [Name],
    /// The names in scope, each with the target that it hides.
    pub(crate) in_scope: &'a [(Name, Target)],
}

/// What a name is used as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Value,
    Type,
    Inherited,
    Placeholder,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Target {
    Member(Id<Member>),
    Variable,
    /// Nothing in the file declares it.
    Outside,
}

pub(crate) fn for_each_use(
    tree: &Tree,
    sources: &Sources<'_>,
    root: Id<Node>,
    found: &mut dyn FnMut(Use<'_>),
) {
    let (targets, in_scope) = (Table::default(), Vec::new());
    Walk { tree, sources, targets, in_scope, within: Vec::new(), branches: 0, found }
        .node(root, Role::Value);
}

struct Walk<'a, 'src> {
    tree: &'a Tree,
    sources: &'a Sources<'src>,
    targets: Table<Spelling, Target>,
    in_scope: Vec<(Name, Target)>,
    within: Vec<Name>,
    branches: usize,
    found: &'a mut dyn FnMut(Use<'_>),
}

impl<'a> Walk<'a, '_> {
    fn text(&self, name: Name) -> &'a str {
        self.sources.text(self.tree.names.span(name))
    }

    fn node(&mut self, id: Id<Node>, role: Role) {
        let Node { expr, span } = self.tree.nodes[id];
        stack::descend(|| match expr {
            Expr::Name(reference) => {
                self.name(self.text(self.tree.references[reference].0), span, role)
            }
            Expr::List(elements) => self.nodes(elements, role),
            Expr::Tuple(literal) => self.literal(literal),
            Expr::Comprehension { body, variable, source, filter } => {
                self.node(source, role);
                let outer = self.in_scope.len();
                self.declare(variable, Target::Variable);
                filter.into_iter().chain([body]).for_each(|node| self.branch(node, role));
                self.leave(outer);
            }
            Expr::If { condition, then, otherwise } => {
                self.node(condition, role);
                self.branch(then, role);
                self.branch(otherwise, role);
            }
            Expr::Prefix(_, operand) => self.node(operand, role),
            Expr::Chain { head, links } => self.chain(head, links, role),
            _ => {}
        });
    }

    fn nodes(&mut self, nodes: Run<Id<Node>>, role: Role) {
        nodes.ids().for_each(|id| self.node(self.tree.elements[id], role));
    }

    fn branch(&mut self, node: Id<Node>, role: Role) {
        self.branches += 1;
        self.node(node, role);
        self.branches -= 1;
    }

    fn target(&self, text: &str) -> Target {
        let name = self.tree.names.find(text, self.sources);
        name.and_then(|name| self.targets.get(name)).unwrap_or(Target::Outside)
    }

    fn name(&mut self, text: &str, span: Span, role: Role) {
        let target = self.target(text);
        (self.found)(Use::Name(NameUse {
            text,
            span,
            role,
            target,
            within: &self.within,
            in_scope: &self.in_scope,
        }));
    }

    fn declare(&mut self, name: Name, target: Target) {
        let hidden = self.targets.insert(name, target).unwrap_or(Target::Outside);
        self.in_scope.push((name, hidden));
    }

    fn leave(&mut self, outer: usize) {
        for (name, hidden) in self.in_scope.drain(outer..).rev() {
            self.targets.insert(name, hidden);
        }
    }

    fn literal(&mut self, literal: Id<Literal>) {
        let tree = self.tree;
        let members = tree.literals[literal].members;
        for member in &tree.members[members] {
            if member.value.is_some_and(|it| matches!(tree.nodes[it].expr, Expr::Inherit(_))) {
                self.name(self.text(member.name), member.key, Role::Inherited);
            }
        }
        let outer = self.in_scope.len();
        members.ids().for_each(|id| self.declare(tree.members[id].name, Target::Member(id)));
        for member in &tree.members[members] {
            self.within.push(member.name);
            member.type_expr.into_iter().for_each(|node| self.node(node, Role::Type));
            member.value.into_iter().for_each(|node| self.node(node, Role::Value));
            self.within.pop();
        }
        self.leave(outer);
    }

    fn chain(&mut self, head: Id<Node>, links: Run<Link>, role: Role) {
        self.node(head, role);
        let tree = self.tree;
        let is_fmt = |reference: Id<Reference>| self.text(tree.references[reference].0) == "fmt";
        let calls_fmt = matches!(tree.nodes[head].expr, Expr::Name(it) if is_fmt(it))
            && self.target("fmt") == Target::Outside;
        for link in links.ids() {
            let arguments = match &tree.links[link].operation {
                &Operation::Field(name) => {
                    (self.found)(Use::Field { link, name, conditional: self.branches > 0 });
                    continue;
                }
                &Operation::Binary(Operator::And | Operator::Or, right) => {
                    self.branch(right, role);
                    continue;
                }
                Operation::Binary(Operator::Juxtapose, right) => std::slice::from_ref(right),
                &Operation::Binary(_, right) => {
                    self.node(right, role);
                    continue;
                }
                &Operation::Call(arguments) => &tree.elements[arguments],
            };
            for &argument in arguments {
                match tree.nodes[argument] {
                    Node { expr: Expr::String(text), span }
                        if calls_fmt && link == links.start() =>
                    {
                        self.template(text, span, arguments.len() == 1);
                    }
                    Node { expr: Expr::String(text), .. } => {
                        (self.found)(Use::Key(self.sources.text(text)))
                    }
                    _ => self.node(argument, role),
                }
            }
        }
    }

    fn template(&mut self, content: Span, literal: Span, reads_scope: bool) {
        let template = self.sources.text(content);
        let mut at = 0;
        while at < template.len()
            && let Ok((piece, next)) = next_piece(template, at)
        {
            at = next;
            let Piece::Placeholder(placeholder) = piece else { continue };
            let name = &template[placeholder.name.clone()];
            if reads_scope {
                let span = if literal.contains(content) {
                    content.part(placeholder.name)
                } else {
                    literal
                };
                self.name(name, span, Role::Placeholder);
            } else {
                (self.found)(Use::Key(name));
            }
            for accessor in placeholder.accessors {
                if let Accessor::Key(key) = accessor {
                    (self.found)(Use::Key(&template[key]));
                }
            }
        }
    }
}
