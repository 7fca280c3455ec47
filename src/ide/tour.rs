//! Walks the text of a file with the evaluator beside it, to learn what each name stands for.
//!
//! Each expression is visited once, in the tuple that it ends up in where it is written: the braces
//! of `web = Service { … }` as a layer of `web`, and a comprehension in its first turn.

use super::Insight;
use crate::arena::{Id, Run};
use crate::eval::{Item, Referent, Scope, Store, Tuple, Val};
use crate::source::Span;
use crate::stack;
use crate::syntax::{
    Accessor, Clause, Computed, Expr, Link, Literal, Member, Name, Node, Operation, Operator,
    PathStep, Piece, Prefix, Selector, Step, next_piece,
};

/// Something that the text names.
pub(super) struct Stop {
    pub(super) span: Span,
    pub(super) sight: Sight,
    /// `None` for braces, and where evaluation cannot tell.
    pub(super) referent: Option<Referent>,
    pub(super) setting: Setting,
}

#[derive(Clone, Copy)]
pub(super) enum Sight {
    Braces(Id<Tuple>),
    /// The key of a member, or one step of it.
    Key {
        owner: Option<Id<Tuple>>,
        member: Id<Member>,
        is_inherited: bool,
    },
    Variable,
    Name(Name, Usage),
    /// After a `.`, or in a placeholder that is filled from a tuple.
    Field(Option<Id<Tuple>>),
    Include,
    /// A string that may name a key: `has(t, 'key')`.
    Text,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Usage {
    Value,
    Type,
    Inherited,
    Placeholder,
}

/// What is known of a place in the text. For a key, the path is its own and the types are its tuple's.
#[derive(Clone, Default)]
pub(super) struct Setting {
    pub(super) scope: Scope,
    /// The value that the expression here is a part of.
    whole: Option<Item>,
    /// `None` where the expression is no part of the data, as in a condition.
    pub(super) path: Option<Vec<PathStep>>,
    /// What the schemas in the file ask of that value.
    pub(super) types: Vec<Item>,
    pub(super) is_repeated: bool,
    is_type: bool,
}

struct Tour<'a> {
    insight: &'a mut Insight,
    /// What does not touch this is passed over.
    focus: Span,
    stops: Vec<Stop>,
}

impl Insight {
    pub(super) fn tour(&mut self, root: Id<Node>, focus: Span) -> Vec<Stop> {
        let whole =
            self.root.filter(|_| self.store.sources.is_root(self.store.tree.nodes[root].span));
        let mut tour = Tour { insight: self, focus, stops: Vec::new() };
        tour.visit(root, &Setting { whole, path: Some(Vec::new()), ..Setting::default() });
        tour.stops
    }
}

impl Tour<'_> {
    fn store(&mut self) -> &mut Store<'static> {
        &mut self.insight.store
    }

    fn touches(&self, span: Span) -> bool {
        span.start() <= self.focus.end() && self.focus.start() <= span.end()
    }

    fn stop(&mut self, span: Span, sight: Sight, referent: Option<Referent>, setting: &Setting) {
        if self.touches(span) {
            self.stops.push(Stop { span, sight, referent, setting: setting.clone() });
        }
    }

    fn visit(&mut self, node: Id<Node>, setting: &Setting) {
        let Node { expr, span } = self.store().tree.nodes[node];
        let is_file = self.store().files.iter().any(|it| it.root == node);
        if !is_file && !self.touches(span) {
            return;
        }
        stack::descend(|| match expr {
            Expr::Name(reference) => {
                let usage = if setting.is_type { Usage::Type } else { Usage::Value };
                let name = self.store().tree.references[reference].0;
                self.name(name, span, usage, setting);
            }
            Expr::Tuple(literal) => self.braces(literal, setting),
            Expr::List(elements) => {
                for (index, id) in elements.ids().enumerate() {
                    let (element, inner) =
                        (self.store().tree.elements[id], self.element(setting, index));
                    self.visit(element, &inner);
                }
            }
            Expr::Comprehension { body, clauses } => {
                let Some(turn) = self.turn(clauses, setting) else { return };
                let inner = self.element(&turn, 0);
                self.visit(body, &Setting { whole: None, ..inner });
            }
            Expr::Computed(computed) => {
                let Computed { key, value, clauses, literal } =
                    self.store().tree.computed[computed];
                let Some(turn) = self.turn(clauses, setting) else { return };
                self.visit(key, &turn.aside());
                let Some((scope, _)) = self.store().scope_alone(literal, turn.scope) else {
                    return;
                };
                let path = turn.path_to(PathStep::Key("*".into()));
                self.visit(value, &Setting { scope, path, ..turn.aside() });
            }
            Expr::Chain { head, links } => self.chain(head, links, span, setting),
            Expr::Prefix(Prefix::Include, path) => {
                let (at, file) =
                    (self.store().tree.nodes[path].span, self.eval(node, setting.scope));
                self.stop(at, Sight::Include, file.map(Referent::Value), setting);
                self.visit(path, &setting.aside());
            }
            Expr::If { condition, then, otherwise } => {
                self.visit(condition, &setting.aside());
                [then, otherwise].into_iter().for_each(|it| self.visit(it, setting));
            }
            _ => {
                self.store().tree.children(node).into_iter().for_each(|it| self.visit(it, setting))
            }
        });
    }

    fn eval(&mut self, node: Id<Node>, scope: Scope) -> Option<Item> {
        self.insight.attempt(|store| store.eval(node, scope))
    }

    fn name(
        &mut self,
        name: Name,
        span: Span,
        usage: Usage,
        setting: &Setting,
    ) -> Option<Referent> {
        let referent = self.store().referent_of(name, setting.scope, span);
        self.stop(span, Sight::Name(name, usage), referent, setting);
        referent
    }

    fn field(
        &mut self,
        object: Option<Item>,
        name: Name,
        span: Span,
        setting: &Setting,
    ) -> Option<Referent> {
        let owner = object.and_then(|it| it.val.as_tuple());
        let referent = owner.and_then(|it| self.store().find(it, name)).map(Referent::Key);
        self.stop(span, Sight::Field(owner), referent, setting);
        referent
    }

    fn element(&mut self, list: &Setting, index: usize) -> Setting {
        let items = &self.insight.store.items;
        let nth = |item: Item, index| {
            if let Val::List(all) = item.val { all.get(index).map(|it| items[it]) } else { None }
        };
        Setting {
            whole: list.whole.map(|it| nth(it, index).unwrap_or(it)),
            path: list.path_to(PathStep::Index(index)),
            types: self
                .insight
                .alternatives(&list.types)
                .into_iter()
                .filter_map(|it| nth(it, 0))
                .collect(),
            ..*list
        }
    }

    fn turn(&mut self, clauses: Run<Clause>, outer: &Setting) -> Option<Setting> {
        let mut setting =
            Setting { is_repeated: outer.is_repeated || !clauses.is_empty(), ..outer.clone() };
        for id in clauses.ids() {
            let Clause { variable, place, source, filter } = self.store().tree.clauses[id];
            self.visit(source, &setting.aside());
            setting.scope = self.insight.attempt(|store| store.first_turn(id, setting.scope))?;
            let referent = self.store().referent_of(variable, setting.scope, place);
            self.stop(place, Sight::Variable, referent, &setting);
            filter.into_iter().for_each(|it| self.visit(it, &setting.aside()));
        }
        Some(setting)
    }

    fn layer_of(
        &mut self,
        whole: Option<Item>,
        literal: Id<Literal>,
    ) -> Option<(Scope, Id<Tuple>)> {
        let tuple = whole?.val.as_tuple()?;
        Some((Some(self.store().scope_in(tuple, literal)?), tuple))
    }

    fn braces(&mut self, literal: Id<Literal>, outer: &Setting) {
        let layer = self
            .layer_of(outer.whole, literal)
            .or_else(|| self.store().scope_alone(literal, outer.scope));
        let (Some((scope, tuple)), Literal { members, assertions, span, .. }) =
            (layer, self.store().tree.literals[literal])
        else {
            return;
        };
        let setting = Setting {
            scope,
            whole: Some(Val::Tuple(tuple).at(span)),
            is_type: false,
            ..outer.clone()
        };
        self.stop(span, Sight::Braces(tuple), None, &setting);
        for id in members.ids() {
            if self.touches(self.insight.store.tree.members[id].span(&self.insight.store.tree)) {
                self.member(id, &setting, outer.scope);
            }
        }
        for id in assertions.ids() {
            let assertion = self.store().tree.assertions[id];
            [assertion.condition, assertion.message]
                .into_iter()
                .for_each(|it| self.visit(it, &setting.aside()));
        }
    }

    /// One step down from `outer`, whose `whole` is the tuple that has the key.
    fn key(&mut self, name: Name, span: Span, member: Id<Member>, outer: &Setting) -> Setting {
        let owner = outer.whole.and_then(|it| it.val.as_tuple());
        let referent = owner.and_then(|it| self.store().find(it, name)).map(Referent::Key);
        let setting = Setting {
            whole: referent.and_then(|it| self.insight.unchecked_value_of(it)),
            path: outer.path_to(PathStep::Key(self.store().name_text(name).into())),
            types: self.insight.types_of(owner, &outer.types, name),
            ..*outer
        };
        let types = outer.types.clone();
        let tree = &self.insight.store.tree;
        let is_inherited = tree.members[member]
            .value
            .is_some_and(|it| matches!(tree.nodes[it].expr, Expr::Inherit(_)));
        self.stop(
            span,
            Sight::Key { owner, member, is_inherited },
            referent,
            &Setting { types, ..setting.clone() },
        );
        setting
    }

    fn member(&mut self, id: Id<Member>, braces: &Setting, outside: Scope) {
        let mut member = self.store().tree.members[id];
        let mut setting = self.key(member.name, member.key, id, braces);
        match member.value.map(|it| self.store().tree.nodes[it].expr) {
            Some(Expr::Inherit(_)) => {
                self.name(
                    member.name,
                    member.key,
                    Usage::Inherited,
                    &Setting { scope: outside, ..setting },
                );
                return;
            }
            Some(Expr::Dotted { steps, leaf }) => {
                let last = self.store().tree.leaf(id);
                for step in steps.ids() {
                    let Step { selector, span } = self.store().tree.steps[step];
                    setting = match selector {
                        Selector::Key(name) => self.key(
                            name,
                            span,
                            if step.plus(1) == steps.end() { last } else { id },
                            &setting,
                        ),
                        Selector::Index(index) => self.element(&setting, index),
                    };
                }
                // A name is resolved once, by its distance, so the frames must be the evaluator's.
                let Some((scope, _)) = self.store().scope_alone(leaf, braces.scope) else { return };
                (member, setting.scope) = (self.store().tree.members[last], scope);
            }
            _ => {}
        }
        member
            .type_expr
            .into_iter()
            .for_each(|it| self.visit(it, &Setting { is_type: true, ..setting.aside() }));
        member.value.into_iter().for_each(|it| self.visit(it, &setting));
    }

    fn chain(&mut self, head: Id<Node>, links: Run<Link>, span: Span, setting: &Setting) {
        let all = self.store().tree.links[links].to_vec();
        let start_of = |tour: &mut Self, length| {
            tour.insight.attempt(|store| {
                store.chain(head, Run::new(links.start(), length), setting.scope, span)
            })
        };
        let is_layer =
            |link: &Link| matches!(link.operation, Operation::Binary(Operator::Juxtapose, _));
        let operand = |tour: &mut Self, node: Id<Node>, before: usize| {
            let Node { expr, span } = tour.store().tree.nodes[node];
            let end = before + all[before..].iter().take_while(|it| is_layer(it)).count();
            let whole = match expr {
                Expr::Tuple(it)
                    if tour.touches(span) && tour.layer_of(setting.whole, it).is_none() =>
                {
                    start_of(tour, end).or_else(|| start_of(tour, before))
                }
                _ => setting.whole,
            };
            tour.visit(node, &Setting { whole, ..setting.clone() });
        };
        operand(self, head, 0);
        let mut last_field = None;
        for (position, link) in all.iter().enumerate() {
            let previous = last_field.take();
            let arguments = match link.operation {
                Operation::Field(name) if link.span.start() <= self.focus.end() => {
                    let object = previous.and_then(|it| self.insight.unchecked_value_of(it));
                    let object = object.or_else(|| start_of(self, position));
                    last_field = self.field(object, name, link.span, setting);
                    continue;
                }
                Operation::Field(_) => continue,
                Operation::Binary(operator, right) => {
                    operand(self, right, position + 1);
                    if operator == Operator::Juxtapose { vec![right] } else { continue }
                }
                Operation::Call(arguments) => {
                    let arguments = self.store().tree.elements[arguments].to_vec();
                    arguments.iter().for_each(|&it| self.visit(it, &setting.aside()));
                    arguments
                }
            };
            self.strings(Some(head).filter(|_| position == 0), &arguments, setting);
        }
    }

    /// The strings among the arguments of a call.
    fn strings(&mut self, callee: Option<Id<Node>>, arguments: &[Id<Node>], setting: &Setting) {
        let store = &self.insight.store;
        let is_fmt = callee.is_some_and(|it| match store.tree.nodes[it] {
            Node { expr: Expr::Name(name), span } => {
                store.sources.text(span) == "fmt"
                    && store.declaration_of(store.tree.references[name].0, setting.scope).is_none()
            }
            _ => false,
        });
        for (position, &argument) in arguments.iter().enumerate() {
            let node = self.store().tree.nodes[argument];
            match node {
                Node { expr: Expr::String(_), span }
                    if is_fmt && position == 0 && self.touches(span) =>
                {
                    let source = arguments.get(1).map(|&it| self.eval(it, setting.scope));
                    self.placeholders(span, source, &setting.aside());
                }
                Node { expr: Expr::String(text), span } if span.contains(text) => {
                    self.stop(text, Sight::Text, None, setting)
                }
                _ => {}
            }
        }
    }

    /// They are read in the source, since escapes and indentation move them in the value.
    fn placeholders(&mut self, literal: Span, source: Option<Option<Item>>, setting: &Setting) {
        let (text, mut at) = (self.store().sources.text(literal).to_owned(), 0);
        while at < text.len() {
            let (piece, next) = next_piece(&text, at).unwrap_or((Piece::Text(at..at), at + 1));
            let is_escape = !text.starts_with('r') && text[..at].ends_with("\\u");
            at = next;
            let (Piece::Placeholder(placeholder), false) = (piece, is_escape) else { continue };
            let (name, span) = (
                self.store().intern(&text[placeholder.name.clone()]),
                literal.part(placeholder.name),
            );
            let mut referent = match source {
                Some(object) => self.field(object, name, span, setting),
                None => self.name(name, span, Usage::Placeholder, setting),
            };
            for accessor in placeholder.accessors {
                let object = referent.and_then(|it| self.insight.unchecked_value_of(it));
                referent = match accessor {
                    Accessor::Key(key) => {
                        let name = self.store().intern(&text[key.clone()]);
                        self.field(object, name, literal.part(key), setting)
                    }
                    Accessor::Index(index) => usize::try_from(index).ok().and_then(|index| {
                        self.element(&Setting { whole: object, ..setting.aside() }, index)
                            .whole
                            .map(Referent::Value)
                    }),
                };
            }
        }
    }
}

impl Setting {
    /// For an expression in the same scope that is no part of the value.
    fn aside(&self) -> Self {
        Self { whole: None, path: None, types: Vec::new(), is_type: false, ..*self }
    }

    fn path_to(&self, step: PathStep) -> Option<Vec<PathStep>> {
        self.path.as_ref().map(|path| [&path[..], &[step]].concat())
    }
}
