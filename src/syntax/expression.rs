//! Gives the grammar's flat run of operands and operators its precedence.

use super::builder::{Builder, Built};
use super::diagnose::Expecting;
use super::literal::Sign;
use super::{
    Arithmetic, Comparison, Expr, Link, Literal, Node, Operation, Operator, Prefix, Reference, Rule,
};
use crate::arena::{Id, Run};
use crate::error::Fault;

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
    pub(super) fn at_expression(&self) -> bool {
        use Rule::{EOI, comprehension, inherit, key, plain_key, unexpected};
        !matches!(
            self.cursor.peek(),
            None | Some(key | plain_key | inherit | comprehension | unexpected | EOI)
        )
    }

    pub(super) fn expression(&mut self) -> Built {
        self.tighter_than(Level::Any)
    }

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
            if level == Level::Comparison && previous == level {
                return Err(Fault::syntax(self.span(symbol), "comparisons do not chain")
                    .label("a second comparison")
                    .help("join them with `and`: `a < b and b < c`"));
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
        let links = self.tree.links.extend(self.links.drain(first..));
        Ok(self.tree.add(Expr::Chain { head, links }, self.span_from(start)))
    }

    fn postfix(&mut self) -> Built<Link> {
        if self.cursor.peek() == Some(Rule::arguments) {
            let (arguments, span) = self.bracketed(|builder| builder.arguments())?;
            return Ok(Link { operation: Operation::Call(arguments), span });
        }
        self.cursor.advance();
        self.expect(Expecting::FieldName)?;
        let range = self.cursor.leaf();
        self.cursor.advance();
        Ok(Link { operation: Operation::Field(self.name(range.clone())?), span: self.span(range) })
    }

    fn arguments(&mut self) -> Built<Run<Id<Node>>> {
        let first = self.elements.len();
        while self.at_expression() {
            let argument = self.expression()?;
            self.elements.push(argument);
        }
        self.expect(Expecting::Element)?;
        Ok(self.take_elements(first))
    }

    fn operand(&mut self) -> Built {
        let start = self.cursor.position();
        let expr = match self.cursor.peek() {
            Some(Rule::plain_value) => match self.input.text.as_bytes()[start] {
                b'\'' | b'"' => self.string()?,
                b'0'..=b'9' => self.number(Sign::Plus)?,
                first => {
                    self.cursor.leaf();
                    Expr::Bool(first == b't')
                }
            },
            Some(Rule::string) => self.string()?,
            Some(Rule::number) => self.number(Sign::Plus)?,
            Some(Rule::name) => self.reference()?,
            Some(Rule::tuple) => {
                let (members, span) = self.bracketed(Self::members)?;
                Expr::Tuple(self.tree.literals.push(Literal { members, span }))
            }
            Some(Rule::list) => self.bracketed(Self::list)?.0,
            Some(Rule::group) => return Ok(self.bracketed(Self::group)?.0),
            Some(Rule::negate) => self.negation()?,
            Some(Rule::not) => self.nested(|builder| {
                builder.cursor.leaf();
                Ok(Expr::Prefix(Prefix::Not, builder.tighter_than(Level::And)?))
            })?,
            Some(Rule::include) => self.nested(Self::include)?,
            Some(Rule::conditional) => self.nested(Self::conditional)?,
            _ => return Err(self.diagnose(Expecting::Value)),
        };
        Ok(self.tree.add(expr, self.span_from(start)))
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
        // The smallest integer has no positive twin to negate.
        if self.cursor.peek() == Some(Rule::number) {
            return self.number(Sign::Minus);
        }
        let operand = self.nested(|builder| builder.tighter_than(Level::Product))?;
        Ok(Expr::Prefix(Prefix::Negate, operand))
    }

    fn include(&mut self) -> Built<Expr> {
        self.cursor.leaf();
        let path = match self.cursor.peek() {
            Some(Rule::string | Rule::group) => self.operand()?,
            _ => self.tighter_than(Level::Product)?,
        };
        Ok(Expr::Prefix(Prefix::Include, path))
    }

    fn conditional(&mut self) -> Built<Expr> {
        let keyword = self.cursor.advance();
        let condition = self.expression()?;
        self.expect(Expecting::Then(keyword))?;
        let then = self.expression()?;
        self.expect(Expecting::Else(keyword))?;
        self.cursor.advance();
        Ok(Expr::If { condition, then, otherwise: self.expression()? })
    }

    fn group(&mut self) -> Built {
        let inside = self.expression()?;
        self.expect(Expecting::Closer)?;
        Ok(inside)
    }

    fn list(&mut self) -> Built<Expr> {
        let first = self.elements.len();
        while self.at_expression() {
            let element = self.element(first, Self::expression)?;
            if self.cursor.peek() == Some(Rule::comprehension) {
                return self.comprehension(element);
            }
            self.elements.push(element);
        }
        self.expect(Expecting::Element)?;
        Ok(Expr::List(self.take_elements(first)))
    }

    fn comprehension(&mut self, body: Id<Node>) -> Built<Expr> {
        self.cursor.advance();
        self.expect(Expecting::Variable)?;
        let range = self.cursor.leaf();
        let (variable, place) = (self.name(range.clone())?, self.span(range));
        self.expect(Expecting::In)?;
        let source = self.expression()?;
        let filter = self.at_expression().then(|| self.expression()).transpose()?;
        self.cursor.advance();
        self.expect(Expecting::Closer)?;
        Ok(Expr::Comprehension {
            body,
            clauses: self.tree.clauses.extend([super::Clause { variable, place, source, filter }]),
        })
    }
}
