//! Every use of a name in a file, found without evaluating anything.

use super::{
    Accessor, Clause, Computed, Declaration, Enclosure, Expr, Link, Literal, LiteralPlaces, Member,
    Name, Node, Operation, Operator, Reference, TemplatePart, Tree, next_template_part,
};
use crate::arena::{Id, Run};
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
    /// Each expression, before its parts.
    Node(Id<Node>, Context<'a>),
}

pub(crate) struct NameUse<'a> {
    pub(crate) text: &'a str,
    pub(crate) span: Span,
    pub(crate) role: Role,
    /// `None` if nothing in the file declares it.
    pub(crate) declaration: Option<Declaration>,
    pub(crate) context: Context<'a>,
}

#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    /// The keys of the members around it, from the outermost.
    pub(crate) within: &'a [Name],
    enclosures: &'a [Enclosure],
    /// Whether its member has a syntax error, so that it may not be what it seems.
    pub(crate) is_broken: bool,
}

impl Context<'_> {
    /// From the innermost.
    pub(crate) fn enclosures(self) -> impl Iterator<Item = Enclosure> {
        self.enclosures.iter().rev().copied()
    }
}

/// What a name is used as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Value,
    Type,
    Inherited,
    Placeholder,
}

pub(crate) fn for_each_use(
    tree: &Tree,
    sources: &Sources<'_>,
    root: Id<Node>,
    found: &mut dyn FnMut(Use<'_>),
) {
    let (enclosures, within) = (Vec::new(), Vec::new());
    Walk { tree, sources, enclosures, within, branches: 0, is_broken: false, found }
        .node(root, Role::Value);
}

struct Walk<'a, 'src> {
    tree: &'a Tree,
    sources: &'a Sources<'src>,
    /// From the outermost.
    enclosures: Vec<Enclosure>,
    within: Vec<Name>,
    /// How many of the expressions around this one evaluation may not reach.
    branches: usize,
    is_broken: bool,
    found: &'a mut dyn FnMut(Use<'_>),
}

impl<'a> Walk<'a, '_> {
    fn text(&self, name: Name) -> &'a str {
        self.sources.text(self.tree.names.span(name))
    }

    fn report(&mut self, make: impl FnOnce(Context<'_>) -> Use<'_>) {
        let (within, enclosures) = (&self.within[..], &self.enclosures[..]);
        (self.found)(make(Context { within, enclosures, is_broken: self.is_broken }));
    }

    fn node(&mut self, id: Id<Node>, role: Role) {
        self.report(|context| Use::Node(id, context));
        let Node { expr, span } = self.tree.nodes[id];
        stack::descend(|| match expr {
            Expr::Name(reference) => {
                self.name(self.text(self.tree.references[reference].0), span, role)
            }
            Expr::List(elements) => self.nodes(elements, role),
            Expr::Tuple(literal) => self.literal(literal),
            Expr::Computed(computed) => {
                let Computed { key, value, clauses, literal } = self.tree.computed[computed];
                self.under_clauses(clauses, role, |walk| {
                    walk.branch(key, role);
                    walk.enclosures.push(Enclosure::Tuple { literal, has_base: true });
                    walk.branch(value, Role::Value);
                });
            }
            Expr::Dotted { leaf, .. } => {
                self.member(self.tree.members[self.tree.literals[leaf].members.start()])
            }
            Expr::Comprehension { body, clauses } => {
                self.under_clauses(clauses, role, |walk| walk.branch(body, role));
            }
            Expr::If { condition, then, otherwise } => {
                self.node(condition, role);
                self.branch(then, role);
                self.branch(otherwise, role);
            }
            Expr::Prefix(_, operand) => self.node(operand, role),
            Expr::Chain { head, links } => self.chain(head, links, role),
            Expr::Broken(parts) => {
                let was_broken = std::mem::replace(&mut self.is_broken, true);
                self.nodes(parts, role);
                self.is_broken = was_broken;
            }
            _ => {}
        });
    }

    /// Walks `body` with the variables of `clauses` in scope.
    fn under_clauses(&mut self, clauses: Run<Clause>, role: Role, body: impl FnOnce(&mut Self)) {
        let outer = self.enclosures.len();
        for id in clauses.ids() {
            let Clause { source, filter, .. } = self.tree.clauses[id];
            if id == clauses.start() {
                self.node(source, role)
            } else {
                self.branch(source, role)
            }
            self.enclosures.push(Enclosure::Variable(id));
            if let Some(filter) = filter {
                self.branch(filter, role);
            }
        }
        body(self);
        self.enclosures.truncate(outer);
    }

    fn nodes(&mut self, nodes: Run<Id<Node>>, role: Role) {
        for id in nodes.ids() {
            self.node(self.tree.elements[id], role);
        }
    }

    /// Walks an expression that evaluation may not reach.
    fn branch(&mut self, node: Id<Node>, role: Role) {
        self.branches += 1;
        self.node(node, role);
        self.branches -= 1;
    }

    fn declaration(&self, text: &str) -> Option<Declaration> {
        let (name, enclosures) = (self.tree.names.find(text, self.sources), self.enclosures.iter());
        self.tree.resolve(name, text, enclosures.rev().copied()).map(|(_, it)| it)
    }

    fn name(&mut self, text: &str, span: Span, role: Role) {
        let (within, enclosures) = (&self.within[..], &self.enclosures[..]);
        let context = Context { within, enclosures, is_broken: self.is_broken };
        let declaration = self.declaration(text);
        (self.found)(Use::Name(NameUse { text, span, role, declaration, context }));
    }

    fn literal(&mut self, literal: Id<Literal>) {
        let tree = self.tree;
        let members = tree.literals[literal].members;
        for member in &tree.members[members] {
            if member.value.is_some_and(|it| matches!(tree.nodes[it].expr, Expr::Inherit(_))) {
                self.name(self.text(member.name), member.key, Role::Inherited);
            }
        }
        let was_broken = std::mem::take(&mut self.is_broken);
        self.enclosures.push(Enclosure::Tuple { literal, has_base: true });
        for member in &tree.members[members] {
            self.within.push(member.name);
            self.member(*member);
            self.within.pop();
        }
        for assertion in &tree.assertions[tree.literals[literal].assertions] {
            self.node(assertion.condition, Role::Value);
            self.branch(assertion.message, Role::Value);
        }
        self.enclosures.pop();
        self.is_broken = was_broken;
    }

    fn member(&mut self, member: Member) {
        if let Some(type_expr) = member.type_expr {
            self.node(type_expr, Role::Type);
        }
        if let Some(value) = member.value {
            self.node(value, Role::Value);
        }
    }

    fn chain(&mut self, head: Id<Node>, links: Run<Link>, role: Role) {
        self.node(head, role);
        let tree = self.tree;
        let is_fmt = |reference: Id<Reference>| self.text(tree.references[reference].0) == "fmt";
        let calls_fmt = matches!(tree.nodes[head].expr, Expr::Name(it) if is_fmt(it))
            && self.declaration("fmt").is_none();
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
                        self.node(argument, role);
                        self.template(text, span, arguments.len() == 1);
                    }
                    Node { expr: Expr::String(text), .. } => {
                        (self.found)(Use::Key(self.sources.text(text)));
                        self.node(argument, role);
                    }
                    _ => self.node(argument, role),
                }
            }
        }
    }

    fn template(&mut self, content: Span, literal: Span, reads_scope: bool) {
        let template = self.sources.text(content);
        let places = LiteralPlaces::new(template, self.sources.text(literal));
        let mut at = 0;
        while at < template.len()
            && let Ok((piece, next)) = next_template_part(template, at)
        {
            at = next;
            let TemplatePart::Placeholder(placeholder) = piece else { continue };
            let name = &template[placeholder.name.clone()];
            if reads_scope {
                let span = places.find(placeholder.name).map_or(literal, |it| literal.part(it));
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
