//! The members of a tuple.

use super::{Builder, Built};
use crate::arena::{Id, Run};
use crate::error::{Fault, code};
use crate::source::Span;
use crate::syntax::recover::{COMPUTED_HELP, Expecting, YAML_HELP};
use crate::syntax::{
    Assertion, Clause, Computed, Expr, Literal, LiteralKind, Member, Node, Reference, Rule,
};

/// `[key] = value for …`
struct ComputedKey {
    key: Id<Node>,
    value: Id<Node>,
    clauses: Run<Clause>,
}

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
        let kind = match computed {
            Some(_) => LiteralKind::Computed { rank: 0 },
            None => LiteralKind::Braces,
        };
        let literal = self.tree.literals.push(Literal { members, assertions, kind, span });
        let Some(ComputedKey { key, value, clauses }) = computed else {
            return Expr::Tuple(literal);
        };
        Expr::Computed(self.tree.computed.push(Computed { key, value, clauses, literal }))
    }

    pub(super) fn members(&mut self) -> Built<Inside> {
        let first = self.members.len();
        let outer_is_broken = std::mem::take(&mut self.is_broken);
        let mut assertions = Vec::new();
        let mut computed = None;
        let mut is_first = true;
        loop {
            match self.cursor.peek() {
                Some(Rule::key) => self.member()?,
                Some(Rule::inherit) => self.inherit()?,
                Some(Rule::assertion) => assertions.push(self.assertion()?),
                Some(Rule::computed) => computed = self.computed(is_first)?,
                Some(Rule::stray) => _ = self.stray(Expecting::Member, None)?,
                _ => break,
            }
            self.is_broken = false;
            is_first = false;
        }
        let members = self.tree.members.take_from(&mut self.members, first);
        self.refuse_repeated_keys(members)?;
        self.is_broken = outer_is_broken;
        let assertions = if assertions.is_empty() {
            Run::EMPTY
        } else {
            self.tree.assertions.extend(assertions)
        };
        Ok(Inside { members, assertions, computed })
    }

    #[inline]
    fn member(&mut self) -> Built<()> {
        let key = self.key()?;
        let member = match self.cursor.peek() {
            Some(Rule::steps) => self.dotted(key)?,
            _ => self.schema_and_value(key)?,
        };
        self.members.push(member);
        Ok(())
    }

    /// `member`, with the schema and the value that follow its key.
    #[inline(always)]
    pub(super) fn schema_and_value(&mut self, mut member: Member) -> Built<Member> {
        if self.cursor.peek() == Some(Rule::schema) {
            member = self.schema(member)?;
        }
        if self.at_expression() {
            self.last_assignment = member.key.start() - self.input.span.start();
            member.value = Some(self.expression()?);
        }
        if self.is_broken || self.cursor.peek() == Some(Rule::unexpected) {
            member = self.end_broken_member(member)?;
        }
        Ok(member)
    }

    fn assertion(&mut self) -> Built<Assertion> {
        let start = self.cursor.advance();
        self.last_assignment = start;
        let mut condition = self.expression()?;
        let mut message = if self.at_expression() {
            self.expression()?
        } else {
            self.bad_end(Expecting::Message, None)?;
            self.wrap_broken([])
        };
        let span = self.span(start..start).to(self.tree.nodes[message].span);
        self.bad_end(Expecting::AfterValue, None)?;
        self.cursor.advance();
        if self.is_broken {
            condition = self.wrap_broken([condition]);
            message = self.wrap_broken([message]);
        }
        Ok(Assertion { condition, message, span })
    }

    /// `None` if it has a mistake.
    fn computed(&mut self, is_first: bool) -> Built<Option<ComputedKey>> {
        let start = self.cursor.advance();
        let key = self.expression()?;
        let value = self.optional_expression()?;
        let clauses = self.clauses()?;
        let expecting = match value {
            Some(_) => Expecting::AfterValue,
            None => Expecting::ComputedValue(start),
        };
        self.bad_end(expecting, None)?;
        self.cursor.advance();
        let is_alone = is_first && self.open_bracket.is_some() && self.cursor.peek().is_none();
        if !is_alone && !self.is_broken {
            self.mistake(
                Fault::syntax(self.span_at(start), "a computed key needs braces of its own")
                    .help(COMPUTED_HELP),
            )?;
        }
        match value {
            Some(value) if is_alone => {
                Ok(Some(ComputedKey { key, value: self.wrap_if_broken(value), clauses }))
            }
            _ => Ok(None),
        }
    }

    #[inline]
    fn key(&mut self) -> Built<Member> {
        let range = self.cursor.leaf();
        Ok(Member::plain(self.name(range.clone())?, self.span(range), None))
    }

    #[cold]
    fn end_broken_member(&mut self, mut member: Member) -> Built<Member> {
        let value = self.bad_end(Expecting::after(&member), member.value)?;
        if self.is_broken {
            member.type_expr = member.type_expr.map(|it| self.wrap_broken([it]));
            member.value = Some(self.wrap_broken(value));
        }
        Ok(member)
    }

    fn schema(&mut self, mut member: Member) -> Built<Member> {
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
                self.mistake(self.value_after_colon(colon, node))?;
            }
            member.type_expr = Some(node);
        }
        self.cursor.advance();
        Ok(member)
    }

    /// `port: 80`
    #[cold]
    fn value_after_colon(&self, colon: usize, value: Id<Node>) -> Fault {
        let equals = if self.input.text[..colon].ends_with(' ') { "=" } else { " =" };
        Fault::syntax(self.span_at(colon), "expected `=` before a value, found `:`")
            .label("this starts a schema")
            .related(self.tree.nodes[value].span, "but this is a value, not a type")
            .help(YAML_HELP)
            .fix(self.span_at(colon), "Write `=`", equals)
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
        self.bad_end(Expecting::AfterInherit, None)?;
        Ok(())
    }

    /// Whether two members with the same key are worth an error. They are not if one of them has a
    /// mistake, or if they share their braces only because recovery has put in a bracket.
    pub(super) fn is_certain_clash(&self, first: Id<Member>, second: Id<Member>) -> bool {
        let offset = |it: Id<Member>| self.tree.members[it].key.start() - self.input.span.start();
        let is_doubtful = |it| self.is_doubtful(&self.tree.members[self.tree.leaf(it)]);
        !is_doubtful(first)
            && !is_doubtful(second)
            && !self.cursor.has_insertion_in(offset(first)..offset(second))
    }

    fn refuse_repeated_keys(&mut self, members: Run<Member>) -> Built<()> {
        let mut has_paths = false;
        for id in members.ids() {
            let member = self.tree.members[id];
            let earlier = self.tree.index_member(id);
            has_paths |= member.is_dotted;
            if let Some(earlier) = earlier
                && earlier.index() >= members.start().index()
                && !member.is_dotted
                && !self.tree.members[earlier].is_dotted
                && self.is_certain_clash(earlier, id)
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
