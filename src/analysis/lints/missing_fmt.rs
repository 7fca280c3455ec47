//! `'www.{domain}'` stays as it is, unless it is given to `fmt`.

use super::{LintContext, unfilled_text};
use crate::arena::Id;
use crate::collections::LeanSet;
use crate::error::Fault;
use crate::eval::Store;
use crate::source::Span;
use crate::syntax::{
    Declaration, Expr, Name, Node, Operation, Operator, Placeholder, TemplatePart,
    next_template_part,
};

/// The strings that have placeholders, and all that may reach a function which fills them in:
/// `fmt`, `replace`, or one of the application's.
#[derive(Default)]
pub(super) struct TemplateStrings {
    strings: Vec<TemplateString>,
    blocks: Vec<TemplateString>,
    /// The expressions that the arguments of such functions are made of.
    passed_nodes: LeanSet<Id<Node>>,
    /// The names and `.key`s that those expressions read.
    passed_names: LeanSet<Name>,
}

struct TemplateString {
    node: Id<Node>,
    placeholder: Span,
    /// The keys that it stands under.
    keys: Vec<Name>,
}

/// `None` if `fmt` would refuse the text.
pub(super) fn placeholders(text: &str) -> Option<Vec<Placeholder>> {
    let mut found = Vec::new();
    let mut offset = 0;
    while offset < text.len() {
        let (piece, next) = next_template_part(text, offset).ok()?;
        if let TemplatePart::Placeholder(placeholder) = piece {
            found.push(placeholder);
        }
        offset = next;
    }
    Some(found)
}

/// The name that the expression calls, and its arguments.
pub(super) fn as_call<'a>(cx: LintContext<'a, '_>) -> Option<(&'a str, &'a [Id<Node>])> {
    let tree = &cx.store.tree;
    let Expr::Chain { head, links } = cx.expr else { return None };
    let Expr::Name(callee) = cx.node(head).expr else { return None };
    let arguments = match &tree.links[links.first()?].operation {
        Operation::Binary(Operator::Juxtapose, only) => std::slice::from_ref(only),
        Operation::Call(arguments) => &tree.elements[*arguments],
        _ => return None,
    };
    Some((cx.store.name_text(tree.references[callee].0), arguments))
}

impl TemplateStrings {
    pub(super) fn record(&mut self, cx: LintContext<'_, '_>) {
        match as_call(cx) {
            Some(("fmt", &[template, ..])) => self.record_argument(cx, template),
            Some((name, arguments)) if name == "replace" || is_host_name(cx.store, name) => {
                for &argument in arguments {
                    self.record_argument(cx, argument);
                }
            }
            _ => {}
        }
        if let Some(placeholder) = first_fillable_placeholder(cx) {
            let keys = cx.around.within.into();
            self.strings.push(TemplateString { node: cx.id, placeholder, keys });
        } else if let Some(placeholder) = unfilled_text::first_placeholder_of_block(cx) {
            let keys = cx.around.within.into();
            self.blocks.push(TemplateString { node: cx.id, placeholder, keys });
        }
    }

    /// Follows `argument` into its parts, and through names to their values.
    fn record_argument(&mut self, cx: LintContext<'_, '_>, argument: Id<Node>) {
        let tree = &cx.store.tree;
        let mut pending = vec![argument];
        while let Some(node) = pending.pop() {
            if !self.passed_nodes.insert(node) {
                continue;
            }
            match tree.nodes[node].expr {
                Expr::Name(reference) => {
                    let name = tree.references[reference].0;
                    self.passed_names.insert(name);
                    pending.extend(expression_behind(cx, name));
                }
                Expr::Chain { links, .. } => {
                    for link in &tree.links[links] {
                        if let Operation::Field(name) = link.operation {
                            self.passed_names.insert(name);
                        }
                    }
                }
                _ => {}
            }
            pending.extend(tree.children(node));
        }
    }

    pub(super) fn unfilled_strings(&self, store: &Store<'_>) -> impl Iterator<Item = Fault> {
        let unfilled = self.strings.iter().filter(|string| !self.may_be_filled(store, string));
        unfilled.map(|string| fault_for(store, string))
    }

    pub(super) fn unfilled_blocks(&self, store: &Store<'_>) -> impl Iterator<Item = Fault> {
        let unfilled = self.blocks.iter().filter(|block| !self.may_be_filled(store, block));
        unfilled.map(|block| {
            unfilled_text::fault_for_block(
                store,
                store.tree.nodes[block.node].span,
                block.placeholder,
            )
        })
    }

    fn may_be_filled(&self, store: &Store<'_>, string: &TemplateString) -> bool {
        self.passed_nodes.contains(&string.node)
            || store.was_template(store.tree.nodes[string.node].span)
            || string.keys.iter().any(|key| self.passed_names.contains(key))
    }
}

fn is_host_name(store: &Store<'_>, name: &str) -> bool {
    store.is_host_name(name)
}

/// The value of the key `name`, or the list that the loop variable `name` goes through.
fn expression_behind(cx: LintContext<'_, '_>, name: Name) -> Option<Id<Node>> {
    let tree = &cx.store.tree;
    let (_, declaration) = tree.resolve(Some(name), "", cx.around.enclosures())?;
    match declaration {
        Declaration::Variable(clause) => Some(tree.clauses[clause].source),
        Declaration::Member(_, member) => tree.members[member].value,
        Declaration::Base(_) | Declaration::Itself(_) => None,
    }
}

/// If the expression is a string, its first placeholder. `fmt` must have a value for each, or they
/// are another program's: `'{time} {level}'` is a log format, even beside a key `level`.
fn first_fillable_placeholder(cx: LintContext<'_, '_>) -> Option<Span> {
    let (text, inside) = cx.plain_string()?;
    if !text.contains('{') {
        return None;
    }
    let mut found = placeholders(text)?;
    found.retain(|it| !is_for_a_shell(text, it));
    let first = found.first().filter(|_| found.iter().all(|it| is_fillable(cx, text, it)))?;
    Some(inside.part(first.whole.clone()))
}

/// `${HOME}` is, and a string that is all `${home}` has another warning.
fn is_for_a_shell(text: &str, placeholder: &Placeholder) -> bool {
    let name = &text[placeholder.name.clone()];
    let follows_dollar = text[..placeholder.whole.start].ends_with('$');
    let is_whole_string = placeholder.whole.len() + 1 == text.len();
    follows_dollar && (is_whole_string || !name.contains(char::is_lowercase))
}

pub(super) fn is_fillable(cx: LintContext<'_, '_>, text: &str, placeholder: &Placeholder) -> bool {
    let name = &text[placeholder.name.clone()];
    let tree = &cx.store.tree;
    match tree.resolve(tree.names.find(name, &cx.store.sources), "", cx.around.enclosures()) {
        // `fmt` could not fill `name = '{name}'`, which would need its own value.
        Some((_, Declaration::Member(_, member))) => {
            let is_own_key = tree.members[member].span(tree).contains(cx.span);
            !is_own_key || !placeholder.accessors.is_empty()
        }
        Some(_) => true,
        None => is_host_name(cx.store, name),
    }
}

fn fault_for(store: &Store<'_>, string: &TemplateString) -> Fault {
    let literal = store.tree.nodes[string.node].span;
    let offset = string.placeholder.start() - literal.start();
    let (head, tail) = store.sources.text(literal).split_at(offset);
    let mut call = format!("fmt {}{tail}", head.trim_end_matches('$'));

    if !is_whole_value(store, literal) {
        call = format!("({call})");
    }
    let fault = Fault::data(string.placeholder, "this placeholder is never filled")
        .label("this stays as it is")
        .help("if it is to be filled in, put `fmt` before the string")
        .help("if the braces are meant, as in a route, make it a raw string: r'…'")
        .fix(literal, "Put `fmt` before the string", call);
    // A raw string has no escapes.
    if store.sources.text(literal).contains('\\') {
        return fault;
    }
    fault.fix(literal.part(0..0), "Keep the braces, in a raw string", "r")
}

/// If not, a call of `fmt` in its place needs parentheses.
fn is_whole_value(store: &Store<'_>, literal: Span) -> bool {
    let (before, after) = store.sources.line_beside(literal);
    before.trim_end().ends_with(['=', '[', ',']) && !after.trim_start().starts_with(['+', '*'])
}

/// The edits that give the string at `literal` to `fmt`.
pub(super) fn fmt_edits(store: &Store<'_>, literal: Span) -> Vec<(Span, String)> {
    let (start, end) = (literal.part(0..0), Span::new(literal.end(), literal.end()));
    if is_whole_value(store, literal) {
        vec![(start, "fmt ".into())]
    } else {
        vec![(start, "(fmt ".into()), (end, ")".into())]
    }
}
