//! Gives the grammar's flat run of operands and operators its precedence.

use std::ops::Range;

use super::literal::Sign;
use super::{Builder, Built};
use crate::arena::{Id, Run};
use crate::error::Fault;
use crate::syntax::recover::Expecting;
use crate::syntax::{
    Arithmetic, Clause, Comparison, Expr, Link, Name, Node, Operation, Operator, Prefix, Reference,
    Rule,
};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Atom {
    String,
    Number,
    Name,
}

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Any,
    Union,
    Or,
    And,
    Comparison,
    Juxtaposition,
    Sum,
    Product,
}

impl Operator {
    /// The operator that `text` starts with; the grammar has checked that there is one.
    fn starting(text: &str) -> Self {
        match text.as_bytes() {
            [b'+', ..] => Self::Arithmetic(Arithmetic::Add),
            [b'-', ..] => Self::Arithmetic(Arithmetic::Subtract),
            [b'*', ..] => Self::Arithmetic(Arithmetic::Multiply),
            [b'/', b'/', ..] => Self::Arithmetic(Arithmetic::FloorDivide),
            [b'/', ..] => Self::Arithmetic(Arithmetic::Divide),
            [b'%', ..] => Self::Arithmetic(Arithmetic::Remainder),
            [b'=', ..] => Self::Compare(Comparison::Equal),
            [b'!', ..] => Self::Compare(Comparison::NotEqual),
            [b'<', b'=', ..] => Self::Compare(Comparison::LessOrEqual),
            [b'<', ..] => Self::Compare(Comparison::Less),
            [b'>', b'=', ..] => Self::Compare(Comparison::GreaterOrEqual),
            [b'>', ..] => Self::Compare(Comparison::Greater),
            [b'i', ..] => Self::Compare(Comparison::In),
            [b'n', ..] => Self::Compare(Comparison::NotIn),
            [b'a', ..] => Self::And,
            [b'o', ..] => Self::Or,
            _ => Self::Union,
        }
    }

    fn level(self) -> Level {
        match self {
            Self::Arithmetic(Arithmetic::Add | Arithmetic::Subtract) => Level::Sum,
            Self::Arithmetic(_) => Level::Product,
            Self::Juxtapose => Level::Juxtaposition,
            Self::Compare(_) => Level::Comparison,
            Self::And => Level::And,
            Self::Or => Level::Or,
            Self::Union => Level::Union,
        }
    }
}

impl Builder<'_, '_> {
    /// Whether an expression starts at the cursor. Commas, `then` and `=` leave no token,
    /// so one that follows another directly is the next element, branch or value.
    #[inline]
    pub(super) fn at_expression(&self) -> bool {
        use Rule::{atom, conditional, group, include, list, missing_value, negate, not, tuple};
        use Rule::{json_array, json_constant, json_number, json_object, json_string};
        matches!(
            self.cursor.peek(),
            Some(
                atom | tuple | list | group | negate | not | include | conditional | missing_value
            ) | Some(json_string | json_number | json_constant | json_array | json_object)
        )
    }

    pub(super) fn expression(&mut self) -> Built {
        self.tighter_than(Level::Any)
    }

    pub(super) fn optional_expression(&mut self) -> Built<Option<Id<Node>>> {
        if self.at_expression() { Ok(Some(self.expression()?)) } else { Ok(None) }
    }

    /// An expression of only those operators that bind tighter than `floor`.
    fn tighter_than(&mut self, floor: Level) -> Built {
        let start = self.cursor.position();
        let mut head = self.operand()?;
        // A number takes no argument, so `-len x` can only mean `-(len x)`.
        if self.cursor.peek() == Some(Rule::juxtaposed)
            && floor < Level::Juxtaposition
            && let Expr::Prefix(Prefix::Negate, callee) = self.tree.nodes[head].expr
        {
            let callee_start = self.tree.nodes[callee].span.start() - self.input.span.start();
            let call = self.chain(callee, callee_start, Level::Comparison)?;
            head = self.tree.add(Expr::Prefix(Prefix::Negate, call), self.span_from(start));
        }
        match self.cursor.peek() {
            Some(Rule::field | Rule::arguments | Rule::operator | Rule::juxtaposed) => {
                self.chain(head, start, floor)
            }
            _ => Ok(head),
        }
    }

    /// Applies to `head`, which starts at `start`, the operators that bind tighter than `floor`.
    fn chain(&mut self, head: Id<Node>, start: usize, floor: Level) -> Built {
        let first = self.links.len();
        let mut previous = Level::Any;
        loop {
            let at = self.cursor.position();
            let operator = match self.cursor.peek() {
                Some(Rule::operator) => Operator::starting(&self.input.text[at..]),
                Some(Rule::juxtaposed) => Operator::Juxtapose,
                Some(Rule::field | Rule::arguments) => {
                    let link = self.postfix()?;
                    self.links.push(link);
                    continue;
                }
                _ => break,
            };
            let level = operator.level();
            if level <= floor {
                break;
            }
            let symbol = self.cursor.leaf();
            if level == Level::Comparison && previous == level && !self.is_broken {
                self.mistake(
                    Fault::syntax(self.span(symbol), "comparisons do not chain")
                        .label("a second comparison")
                        .help("join them with `and`: `a < b and b < c`"),
                )?;
            }
            if operator == Operator::Juxtapose && self.links.len() == first {
                self.refuse_section_header(head)?;
            }
            previous = level;
            let operand_start = self.cursor.position();
            let operation = Operation::Binary(operator, self.tighter_than(level)?);
            self.links.push(Link { operation, span: self.span_from(operand_start) });
        }
        if self.links.len() == first {
            return Ok(head);
        }
        let links = self.tree.links.take_from(&mut self.links, first);
        Ok(self.tree.add(Expr::Chain { head, links }, self.span_from(start)))
    }

    fn postfix(&mut self) -> Built<Link> {
        if self.cursor.peek() == Some(Rule::arguments) {
            let (arguments, span) = self.bracketed(Self::elements)?;
            let arguments = match arguments {
                Expr::List(arguments) => arguments,
                _ => {
                    self.mistake(
                        Fault::syntax(span, "a comprehension needs its own `[…]`")
                            .help("write `f([value for name in list])`"),
                    )?;
                    Run::EMPTY
                }
            };
            return Ok(Link { operation: Operation::Call(arguments), span });
        }
        let after_dot = self.cursor.advance() + 1;
        let (name, range) = self.expected_name(Expecting::FieldName, after_dot)?;
        self.cursor.advance();
        Ok(Link { operation: Operation::Field(name), span: self.span(range) })
    }

    /// The name at the cursor. If it is missing, this gives an empty one at the offset `fallback`.
    pub(super) fn expected_name(
        &mut self,
        expecting: Expecting,
        fallback: usize,
    ) -> Built<(Name, Range<usize>)> {
        if self.expect(expecting)? {
            let range = self.cursor.leaf();
            return Ok((self.name(range.clone())?, range));
        }
        let empty = self.tree.names.intern(self.span(fallback..fallback), self.sources);
        Ok((empty, fallback..fallback))
    }

    #[inline]
    pub(in crate::syntax) fn operand(&mut self) -> Built {
        let start = self.cursor.position();
        let expr = match self.cursor.peek() {
            Some(Rule::atom) => match self.atom() {
                Atom::String => self.string()?,
                Atom::Number => self.number(Sign::Plus)?,
                Atom::Name => self.reference()?,
            },
            _ => return self.compound(),
        };
        Ok(self.tree.add(expr, self.span_from(start)))
    }

    fn compound(&mut self) -> Built {
        let start = self.cursor.position();
        let expr = match self.cursor.peek() {
            Some(Rule::tuple) => {
                let (inside, span) = self.bracketed(Self::members)?;
                self.tuple(inside, span)
            }
            Some(Rule::list) => self.bracketed(Self::elements)?.0,
            Some(Rule::group) => return Ok(self.bracketed(Self::group)?.0),
            Some(Rule::negate) => self.negation()?,
            Some(Rule::not) => self.nested(|builder| {
                builder.cursor.leaf();
                Ok(Expr::Prefix(Prefix::Not, builder.tighter_than(Level::And)?))
            })?,
            Some(Rule::include) => self.nested(Self::include)?,
            Some(Rule::conditional) => self.nested(Self::conditional)?,
            next => {
                self.report_unexpected(Expecting::Value)?;
                if next == Some(Rule::missing_value) {
                    self.cursor.leaf();
                }
                Expr::Broken(Run::EMPTY)
            }
        };
        Ok(self.tree.add(expr, self.span_from(start)))
    }

    /// What the `atom` at the cursor is.
    #[inline]
    fn atom(&self) -> Atom {
        match self.input.text.as_bytes()[self.cursor.position()..] {
            [b'\'' | b'"', ..] => Atom::String,
            [b'0'..=b'9' | b'.', ..] => Atom::Number,
            [b'r', b'\'' | b'"', ..] if self.cursor.length() > 1 => Atom::String,
            _ => Atom::Name,
        }
    }

    fn is_at(&self, atom: Atom) -> bool {
        self.cursor.peek() == Some(Rule::atom) && self.atom() == atom
    }

    fn reference(&mut self) -> Built<Expr> {
        let range = self.cursor.leaf();
        Ok(match &self.input.text[range.clone()] {
            "true" => Expr::Bool(true),
            "false" => Expr::Bool(false),
            "null" => Expr::Null,
            _ => {
                let name = self.name(range)?;
                Expr::Name(self.tree.references.push(Reference(name)))
            }
        })
    }

    fn negation(&mut self) -> Built<Expr> {
        self.cursor.leaf();
        // The sign becomes part of a number, since `i128::MIN` without it would be too large.
        if self.is_at(Atom::Number) {
            return self.number(Sign::Minus);
        }
        let operand = self.nested(|builder| builder.tighter_than(Level::Product))?;
        Ok(Expr::Prefix(Prefix::Negate, operand))
    }

    fn include(&mut self) -> Built<Expr> {
        self.cursor.leaf();
        // In `include('a.gcl').key` the field is the result's, and in `include paths.lib` the path's.
        let path = if self.is_at(Atom::String) || self.cursor.peek() == Some(Rule::group) {
            self.operand()?
        } else {
            self.tighter_than(Level::Product)?
        };
        Ok(Expr::Prefix(Prefix::Include, path))
    }

    fn conditional(&mut self) -> Built<Expr> {
        let keyword = self.cursor.advance();
        let condition = self.expression()?;
        let then = self.expression_after(Expecting::Then(keyword))?;
        self.expect(Expecting::Else(keyword))?;
        self.cursor.advance();
        Ok(Expr::If { condition, then, otherwise: self.expression()? })
    }

    /// The expression that follows a keyword or a sign, which may be missing.
    pub(super) fn expression_after(&mut self, expecting: Expecting) -> Built {
        if self.cursor.peek().is_some() && self.expect(expecting)? {
            return self.expression();
        }
        Ok(self.tree.add(Expr::Broken(Run::EMPTY), self.span_from(self.cursor.passed())))
    }

    fn group(&mut self) -> Built {
        let mut inside = self.expression()?;
        while self.cursor.peek() == Some(Rule::stray_element) {
            inside = self.stray(Expecting::Closer, Some(inside))?;
        }
        Ok(inside)
    }

    /// A list, or a comprehension.
    fn elements(&mut self) -> Built<Expr> {
        let first = self.elements.len();
        let mut clauses = Run::EMPTY;
        let outer_is_broken = std::mem::take(&mut self.is_broken);
        loop {
            let mut element = match self.cursor.peek() {
                None | Some(Rule::unexpected) => break,
                Some(Rule::stray_element) => self.stray(Expecting::Element, None)?,
                _ => self.expression()?,
            };
            if self.cursor.peek() == Some(Rule::clause) {
                let at = self.span_at(self.cursor.position());
                clauses = self.clauses()?;
                if !self.is_broken && (self.elements.len() > first || self.at_expression()) {
                    self.mistake(
                        Fault::syntax(at.part(0..3), "a comprehension has only one element")
                            .help("to add others, write `[a, b] + [value for name in list]`"),
                    )?;
                }
            }
            if self.cursor.peek() == Some(Rule::stray_element) && !self.follows(',') {
                let expecting =
                    if clauses.is_empty() { Expecting::Element } else { Expecting::Closer };
                element = self.stray(expecting, Some(element))?;
            }
            let element = self.wrap_if_broken(element);
            self.elements.push(element);
        }
        self.is_broken = outer_is_broken;
        let elements = self.take_elements(first);
        Ok(match self.tree.elements[elements].last() {
            Some(&body) if !clauses.is_empty() => Expr::Comprehension { body, clauses },
            _ => Expr::List(elements),
        })
    }

    pub(super) fn clauses(&mut self) -> Built<Run<Clause>> {
        let mut clauses = Vec::new();
        while self.cursor.peek() == Some(Rule::clause) {
            let start = self.cursor.advance();
            let (variable, range) = self.expected_name(Expecting::Variable, start)?;
            let source = self.expression_after(Expecting::In)?;
            let filter = self.optional_expression()?;
            self.cursor.advance();
            let source = if self.is_broken { self.wrap_broken([source]) } else { source };
            clauses.push(Clause { variable, place: self.span(range), source, filter });
        }
        Ok(self.tree.clauses.extend(clauses))
    }
}
