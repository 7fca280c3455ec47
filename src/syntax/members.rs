//! The members of a tuple.

use super::builder::{Builder, Built};
use super::diagnose::{Expecting, YAML_HELP};
use super::{Expr, Member, Reference, Rule};
use crate::arena::Run;
use crate::error::{Fault, code};

impl Builder<'_, '_> {
    pub(super) fn members(&mut self) -> Built<Run<Member>> {
        let first = self.members.len();
        loop {
            match self.cursor.peek() {
                Some(Rule::key | Rule::plain_key) => self.member()?,
                Some(Rule::inherit) => self.inherit()?,
                Some(Rule::unexpected) => {
                    let previous =
                        self.members[first..].last().filter(|_| !self.follows_semicolon());
                    return Err(match previous {
                        Some(member) => {
                            self.below_key(self.diagnose(Expecting::after(member)), member.name)
                        }
                        None => self.diagnose(Expecting::Member),
                    });
                }
                Some(Rule::EOI) if self.cursor.next_piece() => {}
                _ => break,
            }
        }
        let members = self.tree.members.extend(self.members.drain(first..));
        self.refuse_repeated_keys(members)?;
        Ok(members)
    }

    fn member(&mut self) -> Built<()> {
        let mut member = self.key()?;
        self.schema_and_value(&mut member).map_err(|fault| self.below_key(fault, member.name))?;
        self.members.push(member);
        Ok(())
    }

    fn key(&mut self) -> Built<Member> {
        let lead = (self.cursor.position() - self.cursor.passed()) as u32;
        let range = match self.cursor.peek() {
            Some(Rule::plain_key) => self.cursor.plain_key(),
            _ => self.cursor.leaf(),
        };
        Ok(Member { lead, ..Member::plain(self.name(range.clone())?, self.span(range), None) })
    }

    fn schema_and_value(&mut self, member: &mut Member) -> Built<()> {
        if self.cursor.peek() == Some(Rule::schema) {
            self.schema(member)?;
        }
        if self.at_expression() {
            member.value = Some(self.expression()?);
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
                return Err(Fault::syntax(
                    self.span_at(colon),
                    "expected `=` before a value, found `:`",
                )
                .label("this starts a schema")
                .related(self.tree.nodes[node].span, "but this is a value, not a type")
                .help(YAML_HELP));
            }
            member.type_expr = Some(node);
        }
        self.cursor.advance();
        Ok(())
    }

    fn inherit(&mut self) -> Built<()> {
        // The doc comment before `inherit` belongs to its first name.
        let mut lead_start = Some(self.cursor.passed());
        self.cursor.advance();
        while self.cursor.peek() == Some(Rule::key) {
            let position = self.cursor.position();
            let mut member = self.key()?;
            member.lead = lead_start.take().map_or(member.lead, |start| (position - start) as u32);
            let reference = self.tree.references.push(Reference(member.name));
            member.value = Some(self.tree.add(Expr::Inherit(reference), member.key));
            self.members.push(member);
        }
        self.cursor.advance();
        Ok(())
    }

    fn refuse_repeated_keys(&mut self, members: Run<Member>) -> Built<()> {
        for id in members.ids() {
            let member = self.tree.members[id];
            let earlier = self.tree.latest_member.insert(member.name, id);
            if let Some(earlier) = earlier.filter(|it| it.index() >= members.start().index()) {
                let message =
                    format!("the key {} is given twice", code(self.name_text(member.name)));
                let fault = Fault::syntax(member.key, message)
                    .label("given again here")
                    .related(self.tree.members[earlier].key, "first given here")
                    .help("remove one of them; to override a key, compose: `{ a = 1 } { a = 2 }`");
                return Err(self.below_key(fault, member.name));
            }
        }
        Ok(())
    }
}
