//! Applying one value to another: calls, composition, keys and indices.

use crate::arena::{Id, Run};
use crate::error::{Fault, code};
use crate::eval::expression::Chain;
use crate::eval::names::Scope;
use crate::eval::tuples::Layer;
use crate::eval::val::Function;
use crate::eval::{Eval, Item, Key, Number, Reading, Store, Tuple, Val};
use crate::source::Span;
use crate::spelling::is_text_block;
use crate::syntax::{Expr, LiteralKind, Name, Node, Operator, SECTION_HELP, is_section_header};

const INDEX_HELP: &str = "an index goes in parentheses: `list(0).key`, `tuple('key')`";
const SEPARATOR_HELP: &str = "two values need a `;`, a `,` or an operator between them";

impl Store<'_> {
    #[inline]
    pub(crate) fn field(&mut self, object: Item, name: Name, at: Span) -> Eval {
        let key = self.field_key(object, name, at)?;
        self.read(key)
    }

    /// The key that a string names.
    pub(in crate::eval) fn field_named(&mut self, object: Item, text: Span, at: Span) -> Eval {
        let name = self.tree.names.intern(text, &self.sources);
        let key = self.field_key(object, name, at);
        self.read(key.map_err(|fault| fault.concealing(&code(self.sources.text(text))))?)
    }

    #[inline]
    pub(in crate::eval) fn field_key(&mut self, object: Item, name: Name, at: Span) -> Eval<Key> {
        let Val::Tuple(tuple) = object.val else { return Err(self.has_no_keys(object, name, at)) };
        self.find(tuple, name).ok_or_else(|| self.unknown_key(tuple, self.name_text(name)).at(at))
    }

    #[cold]
    fn has_no_keys(&self, object: Item, name: Name, at: Span) -> Fault {
        let key = self.name_text(name);
        let kind = object.val.kind();
        Fault::eval(at, format!("cannot read the key {} of {kind}", code(key)))
            .label("only a tuple has keys")
            .related(object.origin, format!("this is {kind}"))
            .maybe_help(match object.val {
                _ if self.is_function(key) => {
                    Some("values have no methods: a function stands before its arguments")
                }
                Val::List(_) => Some("an element of a list is read as `list(0)`"),
                _ => None,
            })
    }

    #[inline(never)]
    pub(in crate::eval) fn call_with(
        &mut self,
        callee: Item,
        arguments: Run<Id<Node>>,
        chain: &Chain,
    ) -> Eval {
        let scope = chain.scope;
        // Arguments do not outlive the call, so the usual few are not counted as memory.
        match self.tree.elements[arguments] {
            [only] => {
                let arguments = [self.eval(only, scope)?];
                self.call(callee, &arguments, scope, chain.span)
            }
            [first, second] => {
                let arguments = [self.eval(first, scope)?, self.eval(second, scope)?];
                self.call(callee, &arguments, scope, chain.span)
            }
            _ => {
                let arguments = self.eval_all(arguments, scope)?;
                let result = self.call(callee, &arguments, scope, chain.span);
                self.spare.items.give_back(arguments);
                result
            }
        }
    }

    #[inline(never)]
    pub(in crate::eval) fn call(
        &mut self,
        callee: Item,
        arguments: &[Item],
        scope: Scope,
        at: Span,
    ) -> Eval {
        let result = match (callee.val, arguments) {
            (Val::Function(Function::Standard(builtin)), _) => {
                self.call_builtin(builtin, arguments, scope, at)
            }
            (Val::Function(Function::Host(function)), _) => self.call_host(function, arguments, at),
            (Val::Type(target), &[value]) => self.convert(target, value, at),
            (Val::Tuple(left), &[Item { val: Val::Tuple(right), .. }]) => {
                self.compose(&[left, right], at)
            }
            (_, &[argument]) => self.subscript(callee, argument, at),
            _ => Err(cannot_apply(callee, &format!("{} arguments", arguments.len()), at)),
        };
        result.map_err(|fault| fault.at(at))
    }

    /// A tuple's key, or an element of a list or string.
    pub(in crate::eval) fn subscript(
        &mut self,
        container: Item,
        subscript: Item,
        at: Span,
    ) -> Eval {
        if let (Val::Tuple(_), Some(text)) = (container.val, subscript.val.as_text()) {
            self.budget.scan(text.len())?;
            return self.field_named(container, text, at);
        }
        match (container.val, self.number(subscript.val)) {
            (Val::List(items), Some(Number::Int(index))) => {
                let position = position(index, items.len(), container, at)?;
                Ok(self.items[items.start().plus(position)])
            }
            (Val::String(text) | Val::Loose(text), Some(Number::Int(index))) => {
                self.budget.scan(text.len() * 4)?;
                self.read_as(container.val, Reading::Text);
                let content = self.sources.text(text);
                let position = position(index, content.chars().count(), container, at)?;
                let (offset, character) = content.char_indices().nth(position).unwrap_or_default();
                let character = Val::String(text.part(offset..offset + character.len_utf8()));
                Ok(self.derived(&[container, subscript], character.at(at)))
            }
            _ => Err(self.not_a_subscript(container, subscript, at)),
        }
    }

    #[cold]
    fn not_a_subscript(&self, container: Item, subscript: Item, at: Span) -> Fault {
        let (before, after) = self.sources.line_beside(subscript.origin.part(0..0));
        let is_header = before.trim().is_empty() && is_section_header(after);
        let help = match (container.val, subscript.val) {
            _ if is_header => SECTION_HELP,
            (Val::String(_), Val::String(_)) if is_text_block(self.sources.text(at)) => {
                "three quotes open a text block only at the end of a line; for one line, use one"
            }
            (Val::String(_), Val::String(_)) => {
                "`+` joins strings, and a list is written `['a', 'b']`"
            }
            (Val::List(_) | Val::Tuple(_), Val::List(items)) if items.len() == 1 => INDEX_HELP,
            _ => SEPARATOR_HELP,
        };
        let kind = subscript.val.kind();
        cannot_apply(container, kind, at)
            .related(subscript.origin, format!("this is {kind}"))
            .help(help)
    }

    pub(crate) fn compose(&mut self, tuples: &[Id<Tuple>], at: Span) -> Eval {
        let mut layers = Vec::new();
        for &tuple in tuples {
            self.push_layers(tuple, &mut layers)?;
        }
        if layers.is_empty() {
            self.budget.allocate::<Tuple>(2)?;
            let empty = self.tree.add_literal([], LiteralKind::Braces, at);
            layers.push(Layer::new(empty, None));
        }
        self.instantiate(&layers, at)
    }

    /// `left right …`, for as long as the operands are tuples.
    #[inline(never)]
    pub(in crate::eval) fn compose_run(
        &mut self,
        left: Id<Tuple>,
        right: Id<Node>,
        chain: &mut Chain,
    ) -> Eval {
        let mut layers = self.spare.layers.take();
        let mut next = Some(right);
        while let Some(operand) = next {
            self.budget.spend(1)?;
            // A literal needs no tuple of its own to become a layer.
            if let Expr::Tuple(literal) = self.tree.nodes[operand].expr {
                self.start_layers(left, &mut layers)?;
                layers.push(Layer::new(literal, chain.scope));
            } else {
                let operand = self.eval(operand, chain.scope)?;
                let Val::Tuple(tuple) = operand.val else {
                    let so_far = match layers.as_slice() {
                        [] => Val::Tuple(left).at(self.tuple_origin(left)),
                        layers => self.instantiate(layers, chain.span)?,
                    };
                    return self.subscript(so_far, operand, chain.span);
                };
                self.start_layers(left, &mut layers)?;
                self.push_layers(tuple, &mut layers)?;
            }
            next = self.continue_run(Operator::Juxtapose, chain);
        }
        let composed = self.new_tuple(&layers, chain.span)?;
        self.spare.layers.give_back(layers);
        Ok(Val::Tuple(composed).at(chain.span))
    }

    /// Starts `layers` with those of `left`. This waits for the first operand that is a tuple,
    /// since `left 'key'` needs none.
    fn start_layers(&mut self, left: Id<Tuple>, layers: &mut Vec<Layer>) -> Eval<()> {
        if layers.is_empty() { self.push_layers(left, layers) } else { Ok(()) }
    }
}

/// Where `index` points among `length` elements, counting from the end if it is negative.
pub(in crate::eval) fn wrap_index(index: i128, length: usize) -> Option<usize> {
    let from_start = if index < 0 { index + length as i128 } else { index };
    usize::try_from(from_start).ok().filter(|position| *position < length)
}

fn position(index: i128, length: usize, container: Item, at: Span) -> Eval<usize> {
    wrap_index(index, length).ok_or_else(|| {
        let kind = container.val.kind();
        Fault::eval(at, format!("index {index} is out of range for {kind} of length {length}"))
            .related(container.origin, format!("its length is {length}"))
            .note("the first element has index 0, and the last has -1")
    })
}

fn cannot_apply(callee: Item, arguments: &str, at: Span) -> Fault {
    let kind = callee.val.kind();
    let takes = match callee.val {
        Val::Tuple(_) => "a tuple takes one tuple to compose with, or one string to read that key",
        Val::List(_) | Val::String(_) | Val::Loose(_) => {
            "a list or a string takes one int, as in `list(0)`"
        }
        Val::Type(_) => "`int`, `float`, `bool` and `string` take one value to convert",
        _ => "a value that follows another is an argument to it, as in `len 'abc'`",
    };
    Fault::eval(at, format!("cannot apply {kind} to {arguments}"))
        .related(callee.origin, format!("this is {kind}"))
        .note(takes)
}
