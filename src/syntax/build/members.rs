//! The members of a tuple.

use super::{Builder, Built};
use crate::arena::{Id, Run};
use crate::error::{Fault, code};
use crate::source::Span;
use crate::syntax::recover::{COMPUTED_HELP, Expecting, YAML_HELP};
use crate::syntax::{
    Assertion, Clause, Computed, Expr, Literal, LiteralKind, Member, Node, Reference, Rule,
};

/// A key, its value and their clauses.
type ComputedKey = (Id<Node>, Id<Node>, Run<Clause>);

/// What stands between two braces.
pub(super) struct Inside {
    members: Run<Member>,
    assertions: Run<Assertion>,
    computed: Option<ComputedKey>,
}

impl Builder<'_, '_> {
    #[inline]
    pub(super) fn tuple(&mut self, inside: Inside, span: Span) -> Expr {
        let Inside { members, assertions, computed } = inside;
        let kind = computed.map_or(LiteralKind::Braces, |_| LiteralKind::Computed { rank: 0 });
        let literal = self.tree.literals.push(Literal { members, assertions, kind, span });
        computed.map_or(Expr::Tuple(literal), |(key, value, clauses)| {
            Expr::Computed(self.tree.computed.push(Computed { key, value, clauses, literal }))
        })
    }

    pub(super) fn members(&mut self) -> Built<Inside> {
        let (first, outer) = (self.members.len(), std::mem::take(&mut self.is_broken));
        let (mut assertions, mut computed, mut is_first) = (Vec::new(), None, true);
        loop {
            match self.cursor.peek() {
                Some(Rule::key | Rule::key_equals) => self.member()?,
                Some(Rule::inherit) => self.inherit()?,
                Some(Rule::assertion) => assertions.push(self.assertion()?),
                Some(Rule::computed) => computed = self.computed(is_first)?,
                Some(Rule::stray) => _ = self.stray(Expecting::Member, None)?,
                _ => break,
            }
            (self.is_broken, is_first) = (false, false);
        }
        let members = self.tree.members.take_from(&mut self.members, first);
        self.refuse_repeated_keys(members)?;
        self.is_broken = outer;
        let assertions = if assertions.is_empty() {
            Run::EMPTY
        } else {
            self.tree.assertions.extend(assertions)
        };
        Ok(Inside { members, assertions, computed })
    }

    #[inline]
    fn member(&mut self) -> Built<()> {
        let mut member = self.key()?;
        if self.cursor.peek() == Some(Rule::steps) {
            self.dotted(&mut member)?;
        } else {
            self.schema_and_value(&mut member)?;
        }
        self.members.push(member);
        Ok(())
    }

    #[inline]
    pub(super) fn schema_and_value(&mut self, member: &mut Member) -> Built<()> {
        if self.cursor.peek() == Some(Rule::schema) {
            self.schema(member)?;
        }
        if self.at_expression() {
            self.last_assignment = member.key.start() - self.input.span.start();
            member.value = Some(self.expression()?);
        }
        if self.is_broken || self.cursor.peek() == Some(Rule::unexpected) {
            self.end_badly(member)?;
        }
        Ok(())
    }

    fn assertion(&mut self) -> Built<Assertion> {
        let start = self.cursor.advance();
        self.last_assignment = start;
        let mut condition = self.expression()?;
        let mut message = match self.at_expression() {
            true => self.expression()?,
            false => {
                self.bad_end(Expecting::Message, None)?;
                self.wrap_broken([])
            }
        };
        let span = self.span(start..start).to(self.tree.nodes[message].span);
        self.bad_end(Expecting::AfterValue, None)?;
        self.cursor.advance();
        if self.is_broken {
            [condition, message] = [condition, message].map(|it| self.wrap_broken([it]));
        }
        Ok(Assertion { condition, message, span })
    }

    /// `None` if it has a mistake.
    fn computed(&mut self, is_first: bool) -> Built<Option<ComputedKey>> {
        let start = self.cursor.advance();
        let key = self.expression()?;
        let value = self.at_expression().then(|| self.expression()).transpose()?;
        let clauses = self.clauses()?;
        self.bad_end(
            value.map_or(Expecting::ComputedValue(start), |_| Expecting::AfterValue),
            None,
        )?;
        self.cursor.advance();
        let is_alone = is_first && self.open_bracket.is_some() && self.cursor.peek().is_none();
        if !is_alone && !self.is_broken {
            self.mistake(
                Fault::syntax(self.span_at(start), "a computed key needs braces of its own")
                    .help(COMPUTED_HELP),
            )?;
        }
        let Some(mut value) = value.filter(|_| is_alone) else { return Ok(None) };
        value = self.broken_if_so(value);
        Ok(Some((key, value, clauses)))
    }

    #[inline]
    fn key(&mut self) -> Built<Member> {
        let range = match self.cursor.peek() {
            Some(Rule::key_equals) => self.cursor.key_equals(self.input.text),
            _ => self.cursor.leaf(),
        };
        Ok(Member::plain(self.name(range.clone())?, self.span(range), None))
    }

    #[cold]
    fn end_badly(&mut self, member: &mut Member) -> Built<()> {
        let value = self.bad_end(Expecting::after(member), member.value)?;
        if self.is_broken {
            member.type_expr = member.type_expr.map(|it| self.wrap_broken([it]));
            member.value = Some(self.wrap_broken(value));
        }
        Ok(())
    }

    fn schema(&mut self, member: &mut Member) -> Built<()> {
        let colon = self.cursor.advance();
        while let Some(flag @ (Rule::private | Rule::required)) = self.cursor.peek() {
            self.cursor.leaf();
            member.private |= flag == Rule::private;
            member.required |= flag == Rule::required;
        }
        if self.at_expression() {
            let node = self.expression()?;
            if let Expr::Bool(_) | Expr::Int(_) | Expr::Float(_) | Expr::String(_) =
                self.tree.nodes[node].expr
            {
                self.mistake(
                    Fault::syntax(self.span_at(colon), "expected `=` before a value, found `:`")
                        .label("this starts a schema")
                        .related(self.tree.nodes[node].span, "but this is a value, not a type")
                        .help(YAML_HELP)
                        .fix(
                            self.span_at(colon),
                            "Write `=`",
                            if self.input.text[..colon].ends_with(' ') { "=" } else { " =" },
                        ),
                )?;
            }
            member.type_expr = Some(node);
        }
        self.cursor.advance();
        Ok(())
    }

    fn inherit(&mut self) -> Built<()> {
        self.cursor.advance();
        while self.cursor.peek() == Some(Rule::key) {
            let mut member = self.key()?;
            let reference = self.tree.references.push(Reference(member.name));
            member.value = Some(self.tree.add(Expr::Inherit(reference), member.key));
            self.members.push(member);
        }
        self.cursor.advance();
        self.bad_end(Expecting::AfterInherit, None).map(drop)
    }

    /// Not if one has a mistake, or if they are in the same braces only by a guess of recovery.
    pub(super) fn surely_clash(&self, first: Id<Member>, second: Id<Member>) -> bool {
        let offset = |it: Id<Member>| self.tree.members[it].key.start() - self.input.span.start();
        [first, second].iter().all(|&it| !self.is_doubtful(&self.tree.members[self.tree.leaf(it)]))
            && !self.cursor.has_insertion_in(offset(first)..offset(second))
    }

    fn refuse_repeated_keys(&mut self, members: Run<Member>) -> Built<()> {
        let mut has_paths = false;
        for id in members.ids() {
            let member = self.tree.members[id];
            let earlier = self.tree.latest_member.insert(member.name, id);
            has_paths |= member.is_dotted;
            if let Some(earlier) = earlier.filter(|it| it.index() >= members.start().index())
                && !member.is_dotted
                && !self.tree.members[earlier].is_dotted
                && self.surely_clash(earlier, id)
            {
                let message =
                    format!("the key {} is given twice", code(self.name_text(member.name)));
                let fault = Fault::syntax(member.key, message)
                    .label("given again here")
                    .related(self.tree.members[earlier].key, "first given here")
                    .help("remove one of them; to override a key, compose: `{ a = 1 } { a = 2 }`");
                self.mistake(fault)?;
            }
        }
        if has_paths { self.refuse_overlapping_paths(members) } else { Ok(()) }
    }
}
