//! What counts as a type, and which values one admits, without a look inside lists and tuples.

use crate::arena::Id;
use crate::error::{Fault, listing, printable};
use crate::eval::expression::Chain;
use crate::eval::{Eval, Item, Store, Val};
use crate::spelling;
use crate::syntax::{Node, Operator, Packed, YAML_HELP};

/// The scalar types that have standard names.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Type {
    String,
    Bool,
    Int,
    Signed { bits: u8 },
    Unsigned { bits: u8 },
    Float,
    Float32,
}

pub(in crate::eval) const TYPES: [(&str, Type); 15] = [
    ("string", Type::String),
    ("bool", Type::Bool),
    ("int", Type::Int),
    ("float", Type::Float),
    ("int8", Type::Signed { bits: 8 }),
    ("int16", Type::Signed { bits: 16 }),
    ("int32", Type::Signed { bits: 32 }),
    ("int64", Type::Signed { bits: 64 }),
    ("uint8", Type::Unsigned { bits: 8 }),
    ("uint16", Type::Unsigned { bits: 16 }),
    ("uint32", Type::Unsigned { bits: 32 }),
    ("uint64", Type::Unsigned { bits: 64 }),
    ("byte", Type::Unsigned { bits: 8 }),
    ("float32", Type::Float32),
    ("float64", Type::Float),
];

pub(in crate::eval) fn type_names() -> Vec<&'static str> {
    let mut names = Vec::new();
    for &(name, _) in &TYPES {
        names.push(name);
    }
    names
}

impl Type {
    pub(in crate::eval) fn name(self) -> &'static str {
        TYPES.iter().find(|(_, it)| *it == self).map_or("a type", |(name, _)| name)
    }

    /// The least and the greatest value of a sized integer.
    pub(in crate::eval) fn bounds(self) -> Option<(i128, i128)> {
        match self {
            Self::Signed { bits } => Some((-(1 << (bits - 1)), (1 << (bits - 1)) - 1)),
            Self::Unsigned { bits } => Some((0, (1 << bits) - 1)),
            _ => None,
        }
    }

    pub(in crate::eval) fn admits(self, val: Val) -> bool {
        match (self, val) {
            (Self::String, Val::String(_))
            | (Self::Bool, Val::Bool(_))
            | (Self::Int | Self::Float | Self::Float32, Val::Int(_))
            | (Self::Float, Val::Float(_)) => true,
            (Self::Float32, Val::Float(Packed(value))) => {
                (value as f32).is_finite() || !value.is_finite()
            }
            (_, Val::Int(Packed(value))) => {
                self.bounds().is_some_and(|(least, most)| (least..=most).contains(&value))
            }
            _ => false,
        }
    }
}

/// The least and the greatest value of one of Rust's integers, such as `u16`.
pub(crate) fn integer_bounds(name: &str) -> Option<(i128, i128)> {
    let (sign, size) = name.split_at_checked(1)?;
    let bits = if size == "size" { usize::BITS as u8 } else { size.parse().ok()? };
    match (sign, bits) {
        ("i", 128) => Some((i128::MIN, i128::MAX)),
        ("u", 128) => Some((0, i128::MAX)),
        ("i", 8..=64) => Type::Signed { bits }.bounds(),
        ("u", 8..=64) => Type::Unsigned { bits }.bounds(),
        _ => None,
    }
}

fn is_literal(val: Val) -> bool {
    matches!(val, Val::Bool(_) | Val::Int(_) | Val::Float(_) | Val::String(_) | Val::Loose(_))
}

impl Store<'_> {
    /// Fails unless `item` can stand as a schema.
    pub(in crate::eval) fn require_type(&mut self, mut item: Item) -> Eval<()> {
        // Down to the `int` of `[[int]]`.
        loop {
            self.budget.spend(1)?;
            let Val::List(elements) = item.val else { break };
            let (message, help) = match self.items[elements] {
                [] => return Ok(()),
                [element] if !is_literal(element.val) => {
                    item = element;
                    continue;
                }
                [first, ..] if is_literal(first.val) => {
                    ("expected a type, found a list of values", YAML_HELP)
                }
                _ => (
                    "a list type holds one type, for all its elements",
                    "for elements of several types, write a union: `[int | string]`",
                ),
            };
            return Err(Fault::schema(item.origin, message).help(help));
        }
        if is_literal(item.val) || matches!(item.val, Val::Function(_)) {
            return Err(self.not_a_type(item));
        }
        Ok(())
    }

    #[cold]
    fn not_a_type(&self, item: Item) -> Fault {
        let fault =
            Fault::schema(item.origin, format!("expected a type, found {}", item.val.kind()))
                .label("not a type")
                .note("a type is a name such as `int` or `string`, `[type]`, a tuple, or a union")
                .help(YAML_HELP);
        let is_yaml_list = self.sources.text(item.origin).starts_with("- ");
        if is_yaml_list { fault.help("a list is written `key = [a, b];`") } else { fault }
    }

    /// `left | right | …`
    #[inline(never)]
    pub(in crate::eval) fn union_run(
        &mut self,
        left: Item,
        right: Id<Node>,
        chain: &mut Chain,
    ) -> Eval {
        let mut members = Vec::new();
        let mut next = Some(right);
        self.add_to_union(left, &mut members)?;
        while let Some(operand) = next {
            let member = self.eval(operand, chain.scope)?;
            self.add_to_union(member, &mut members)?;
            next = self.continue_run(Operator::Union, chain);
        }
        Ok(Val::Union(self.items.extend(members)).at(chain.span))
    }

    fn add_to_union(&mut self, member: Item, members: &mut Vec<Item>) -> Eval<()> {
        if let Val::Union(inner) = member.val {
            self.budget.allocate::<Item>(inner.len())?;
            members.extend(&self.items[inner]);
            return Ok(());
        }
        if !is_literal(member.val) {
            self.require_type(member)?;
        }
        self.budget.allocate::<Item>(1)?;
        members.push(member);
        Ok(())
    }

    /// Whether `item` is of the type, leaving aside what a list or tuple holds.
    pub(in crate::eval) fn admits(&mut self, wanted: Item, item: Item) -> Eval<bool> {
        match (wanted.val, item.val) {
            (Val::Type(scalar), val) => Ok(scalar.admits(val)),
            (Val::List(_), Val::List(_)) | (Val::Tuple(_), Val::Tuple(_)) => Ok(true),
            (Val::Union(members), _) => {
                self.budget.spend(members.len())?;
                for member in members.ids() {
                    if self.admits(self.items[member], item)? {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
            _ => self.equal(wanted, item),
        }
    }

    /// A type as it would be written, cut short where it is deep.
    pub(crate) fn describe_type(&self, wanted: Val, levels: usize) -> String {
        match wanted {
            Val::Type(scalar) => scalar.name().into(),
            Val::List(_) | Val::Union(_) if levels == 0 => "…".into(),
            Val::List(elements) => match elements.first() {
                Some(element) => {
                    format!("[{}]", self.describe_type(self.items[element].val, levels - 1))
                }
                None => "a list".into(),
            },
            Val::Union(members) => {
                let members =
                    self.items[members].iter().map(|it| self.describe_type(it.val, levels - 1));
                listing(members, " | ")
            }
            Val::String(text) | Val::Loose(text) => {
                spelling::string(&printable(self.sources.text(text), 40))
            }
            other => other.seen().to_string(),
        }
    }
}
