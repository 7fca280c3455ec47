//! JSON becomes the same tree as GCL, so its values have spans and exact integers too.

use super::literal::Sign;
use super::{Builder, Built};
use crate::arena::Run;
use crate::syntax::recover::Expecting;
use crate::syntax::{Expr, Literal, LiteralKind, Member, Rule};

impl Builder<'_, '_> {
    pub(super) fn json_file(&mut self) -> Built {
        let root = self.json_value()?;
        self.expect(Expecting::Json("the end of the file"))?;
        Ok(root)
    }

    fn json_value(&mut self) -> Built {
        let start = self.cursor.position();
        let expr = match self.cursor.peek() {
            Some(Rule::json_string) => self.string()?,
            Some(Rule::json_number) => self.number(Sign::Plus)?,
            Some(Rule::json_constant) => match &self.input.text[self.cursor.leaf()] {
                "null" => Expr::Null,
                constant => Expr::Bool(constant == "true"),
            },
            Some(Rule::json_array) => self.bracketed(Self::json_elements)?.0,
            Some(Rule::json_object) => {
                let (members, span) = self.bracketed(Self::json_members)?;
                Expr::Tuple(self.tree.literals.push(Literal {
                    members,
                    assertions: Run::EMPTY,
                    kind: LiteralKind::Braces,
                    span,
                }))
            }
            _ => return Err(self.diagnose(Expecting::Json("a value"))),
        };
        Ok(self.tree.add(expr, self.span_from(start)))
    }

    fn json_elements(&mut self) -> Built<Expr> {
        let first = self.elements.len();
        while self.at_expression() {
            let index = self.elements.len() - first;
            let element = self.json_value().map_err(|fault| fault.below_index(index))?;
            self.elements.push(element);
        }
        self.expect(Expecting::Json("`,` or `]`"))?;
        Ok(Expr::List(self.take_elements(first)))
    }

    fn json_members(&mut self) -> Built<Run<Member>> {
        let first = self.members.len();
        while self.cursor.peek() == Some(Rule::json_string) {
            let start = self.cursor.position();
            let range = self.cursor.leaf();
            let spelling = self.string_content(range)?;
            let key = self.span_from(start);
            let name = self.tree.names.intern(spelling, self.sources);
            self.expect(Expecting::Json("`:`"))?;
            let value = self.json_value().map_err(|fault| fault.below_key(self.name_text(name)))?;
            self.members.push(Member::plain(name, key, Some(value)));
        }
        let wants_key = self.members.len() == first
            || self.input.text[self.cursor.passed()..self.cursor.position()].contains(',');
        let expected = if wants_key { "a key in double quotes" } else { "`,` or `}`" };
        self.expect(Expecting::Json(expected))?;

        // As JSON's other readers do, let the last of a repeated key win.
        let start = self.tree.members.next_id();
        for member in self.members.drain(first..) {
            match self.tree.namesakes.get(member.name) {
                Some(earlier) if earlier.last.index() >= start.index() => {
                    self.tree.members[earlier.last] = member
                }
                _ => {
                    let id = self.tree.members.push(member);
                    self.tree.index_member(id);
                }
            }
        }
        Ok(self.tree.members.since(start))
    }
}
