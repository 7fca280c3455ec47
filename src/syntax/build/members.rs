//! The members of a tuple.

use super::{Builder, Built};
use crate::arena::Run;
use crate::error::{Fault, code};
use crate::syntax::recover::{Expecting, YAML_HELP};
use crate::syntax::{Expr, Member, Reference, Rule};

impl Builder<'_, '_> {
    pub(super) fn members(&mut self) -> Built<Run<Member>> {
        let (first, outer) = (self.members.len(), std::mem::take(&mut self.is_broken));
        loop {
            match self.cursor.peek() {
                Some(Rule::key) => self.member()?,
                Some(Rule::inherit) => self.inherit()?,
                Some(Rule::stray) => _ = self.stray(Expecting::Member, None)?,
                _ => break,
            }
            self.is_broken = false;
        }
        let members = self.tree.members.extend(self.members.drain(first..));
        self.refuse_repeated_keys(members)?;
        self.is_broken = outer;
        Ok(members)
    }

    fn member(&mut self) -> Built<()> {
        let start = self.cursor.position();
        let mut member = self.key()?;
        if self.cursor.peek() == Some(Rule::schema) {
            self.schema(&mut member)?;
        }
        if self.at_expression() {
            self.last_assignment = start;
            member.value = Some(self.expression()?);
        }
        if self.is_broken || self.cursor.peek() == Some(Rule::unexpected) {
            self.end_badly(&mut member)?;
        }
        self.members.push(member);
        Ok(())
    }

    fn key(&mut self) -> Built<Member> {
        let range = self.cursor.leaf();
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
                        .help(YAML_HELP),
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

    fn refuse_repeated_keys(&mut self, members: Run<Member>) -> Built<()> {
        for id in members.ids() {
            let member = self.tree.members[id];
            let earlier = self.tree.latest_member.insert(member.name, id);
            if let Some(earlier) = earlier.filter(|it| it.index() >= members.start().index())
                && !self.is_doubtful(&member)
                && !self.is_doubtful(&self.tree.members[earlier])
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
        Ok(())
    }
}
