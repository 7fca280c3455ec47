//! Building strings and lists, and going through them.

use std::borrow::Cow;

use super::wrong_operands;
use crate::arena::{Id, Run};
use crate::error::Fault;
use crate::eval::expression::Chain;
use crate::eval::{Eval, Item, Key, Number, Reading, Store, Val};
use crate::source::Span;
use crate::spelling;
use crate::syntax::{Arithmetic, Node, Operator, Packed};

/// Finding the shortest digits of a float, in steps.
const FLOAT_STEPS: usize = 8;

/// So many operands of `a + b + …` are not counted as memory. More are, since each level of a
/// recursion in the last operand holds on to all the others.
const UNCOUNTED_PARTS: usize = 8;

impl Store<'_> {
    pub(in crate::eval) fn new_string(&mut self, text: &str) -> Eval<Val> {
        self.budget.allocate::<u8>(text.len())?;
        Ok(Val::String(self.sources.push(text)))
    }

    pub(in crate::eval) fn new_list(&mut self, items: &[Item]) -> Eval<Run<Item>> {
        self.budget.allocate::<Item>(items.len())?;
        Ok(self.items.extend_from_slice(items))
    }

    /// The names of `keys`, as a list of strings.
    pub(in crate::eval) fn list_of_names(&mut self, keys: &[Key]) -> Eval<Run<Item>> {
        let mut names = Vec::new();
        for &key in keys {
            names.push(self.key_as_string(key));
        }
        self.new_list(&names)
    }

    /// How `fmt`, `join` and `string` write a value. Lists, tuples and functions have no text.
    pub(in crate::eval) fn text_of(&self, val: Val) -> Option<Cow<'_, str>> {
        Some(match val {
            Val::Null => "null".into(),
            Val::Bool(value) => if value { "true" } else { "false" }.into(),
            Val::Int(Packed(value)) => value.to_string().into(),
            Val::Float(Packed(value)) => spelling::float(value).into(),
            Val::String(text) | Val::Loose(text) => self.sources.text(text).into(),
            _ => return None,
        })
    }

    /// Appends a scalar's text to the string that is being built at the end of the sources.
    /// Nothing may be evaluated between the parts of such a string.
    pub(in crate::eval) fn append(&mut self, val: Val) -> Eval<()> {
        if let Some(text) = val.as_text() {
            self.budget.allocate::<u8>(text.len())?;
            self.sources.repeat(text);
            return Ok(());
        }
        self.budget.spend(FLOAT_STEPS)?;
        if let Some(Number::Int(value)) = val.as_number() {
            let length = self.sources.push_number(value).len();
            return self.budget.allocate::<u8>(length);
        }
        let text = self.text_of(val).unwrap_or_default().into_owned();
        self.new_string(&text).map(drop)
    }

    /// The string of everything appended since the sources ended at `start`.
    pub(in crate::eval) fn appended_since(&self, start: usize) -> Val {
        Val::String(Span::new(start, self.sources.end()))
    }

    /// `left + right + …`, where `left` is a string or a list.
    #[inline(never)]
    pub(in crate::eval) fn concatenate_run(
        &mut self,
        left: Item,
        right: Id<Node>,
        chain: &mut Chain,
    ) -> Eval {
        let mut parts = self.spare.items.take();
        parts.push(left);
        let mut next = Some(right);
        while let Some(operand) = next {
            self.budget.spend(1)?;
            if parts.len() >= UNCOUNTED_PARTS {
                self.budget.allocate::<Item>(1)?;
            }
            let part = self.eval(operand, chain.scope)?;
            parts.push(part);
            if !can_append(left.val, part.val) {
                break;
            }
            next = self.continue_run(Operator::Arithmetic(Arithmetic::Add), chain);
        }
        let whole = self.concatenate(&parts, chain.span);
        self.spare.items.give_back(parts);
        whole
    }

    /// `parts` starts with a string or a list.
    pub(in crate::eval) fn concatenate(&mut self, parts: &[Item], at: Span) -> Eval {
        let first = parts[0];
        if let Some(&wrong) = parts.iter().find(|part| !can_append(first.val, part.val)) {
            return Err(wrong_operands(Arithmetic::Add, first, wrong, at));
        }
        if first.val.as_text().is_some() {
            let start = self.sources.end();
            for part in parts {
                self.append(part.val)?;
            }
            return Ok(self.derived(parts, self.appended_since(start).at(at)));
        }
        let start = self.items.next_id();
        for part in parts {
            if let Val::List(items) = part.val {
                self.budget.allocate::<Item>(items.len())?;
                self.items.repeat(items);
            }
        }
        Ok(Val::List(self.items.since(start)).at(at))
    }

    /// `sequence * times`
    pub(in crate::eval) fn repeat(&mut self, sequence: Item, times: i128, at: Span) -> Eval {
        let times = usize::try_from(times.max(0)).unwrap_or(usize::MAX);
        match sequence.val {
            Val::String(text) | Val::Loose(text) => {
                self.budget.allocate::<u8>(text.len().saturating_mul(times))?;
                let start = self.sources.end();
                self.append_copies(text, times);
                Ok(self.appended_since(start).at(at))
            }
            Val::List(items) if !items.is_empty() => {
                self.budget.allocate::<Item>(items.len().saturating_mul(times))?;
                let start = self.items.next_id();
                for _ in 0..times {
                    self.items.repeat(items);
                }
                Ok(Val::List(self.items.since(start)).at(at))
            }
            val => Ok(val.at(at)),
        }
    }

    /// Doubles what is there, so that a short text takes few copies.
    fn append_copies(&mut self, text: Span, times: usize) {
        let start = self.sources.end();
        let total = text.len() * times;
        if total > 0 {
            self.sources.repeat(text);
        }
        while self.sources.end() - start < total {
            let done = self.sources.end() - start;
            self.sources.repeat(Span::new(start, start + done.min(total - done)));
        }
    }

    /// A list's elements, a string's characters or a tuple's keys.
    pub(in crate::eval) fn elements(&mut self, source: Item) -> Eval<Run<Item>> {
        let string = |text| Val::String(text).at(source.origin);
        match source.val {
            Val::List(items) => Ok(items),
            Val::String(text) | Val::Loose(text) => {
                self.read_as(source.val, Reading::Text);
                let content = self.sources.text(text);
                self.budget.allocate::<Item>(content.chars().count())?;
                let characters =
                    content.char_indices().map(|(at, it)| text.part(at..at + it.len_utf8()));
                Ok(self.items.extend(characters.map(string)))
            }
            Val::Tuple(tuple) => {
                let keys = self.all_keys(tuple)?;
                self.list_of_names(&keys)
            }
            _ => Err(not_iterable(source)),
        }
    }

    pub(in crate::eval) fn key_as_string(&self, key: Key) -> Item {
        Val::String(self.key_spelling(key)).at(self.key_member(key).key)
    }
}

fn can_append(left: Val, right: Val) -> bool {
    match left {
        Val::List(_) => matches!(right, Val::List(_)),
        _ => right.as_text().is_some() || right.as_number().is_some(),
    }
}

#[cold]
fn not_iterable(source: Item) -> Fault {
    let found = source.val.seen();
    let message = format!("a comprehension needs a list, a string or a tuple, found {found}");
    let fault = Fault::eval(source.origin, message);
    match source.val {
        Val::Int(_) | Val::Float(_) => fault.help("to count up to a number, write `range(n)`"),
        _ => fault,
    }
}
