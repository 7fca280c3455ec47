//! Exported data in which each part has its origin, and says whether it is a secret.

use std::fmt::Write as _;

use super::origin::{Origin, Written};
use crate::de::{Load, Subject};
use crate::error::redact::HIDDEN;
use crate::error::{Fault, Result};
use crate::eval::{Eval, Item, Val};
use crate::syntax::PathStep;
use crate::value::Value;
use crate::{spelling, stack};

pub(crate) struct Traced {
    /// What [`Document::origin`](crate::Document::origin) gives for its path.
    pub(crate) origin: Origin,
    pub(crate) data: TracedData,
}

pub(crate) enum TracedData {
    Scalar(Value, Secrecy),
    List(Vec<Traced>),
    Tuple(Vec<TracedMember>),
}

pub(crate) struct TracedMember {
    pub(crate) key: String,
    /// Whether the key itself was computed from a secret, or is only in a variable's JSON.
    pub(crate) is_key_secret: bool,
    pub(crate) value: Traced,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Secrecy {
    Public,
    /// A variable's text that nothing in the files gives a type. It looks like a number or a bool,
    /// but only the application's field can tell that it is no string.
    SecretIfString,
    Secret,
}

impl Traced {
    /// As [`Value`] displays, with `<hidden>` for each secret.
    pub(crate) fn redacted(&self) -> String {
        let mut text = String::new();
        self.write_redacted(&mut text);
        text
    }

    fn write_redacted(&self, text: &mut String) {
        match &self.data {
            TracedData::Scalar(value, Secrecy::Public) => _ = write!(text, "{value}"),
            TracedData::Scalar(..) => text.push_str(HIDDEN),
            TracedData::List(elements) => {
                text.push('[');
                for (position, element) in elements.iter().enumerate() {
                    text.push_str(if position == 0 { "" } else { ", " });
                    stack::descend(|| element.write_redacted(text));
                }
                text.push(']');
            }
            TracedData::Tuple(members) => {
                text.push('{');
                for (position, member) in members.iter().enumerate() {
                    text.push_str(if position == 0 { " " } else { "; " });
                    let key = spelling::key(&member.key);
                    text.push_str(if member.is_key_secret { HIDDEN } else { &key });
                    text.push_str(" = ");
                    stack::descend(|| member.value.write_redacted(text));
                }
                text.push_str(if members.is_empty() { "}" } else { " }" });
            }
        }
    }
}

impl Load<'_> {
    /// Evaluates all that is exported at `path`.
    pub(crate) fn traced(&mut self, path: &str) -> Result<Traced> {
        let (written, path) = self.written_at(path)?;
        Ok(self.value_and_trace(written, &path)?.1)
    }

    pub(super) fn value_and_trace(
        &mut self,
        written: Written,
        path: &str,
    ) -> Result<(Value, Traced)> {
        let value: Value = self.deserialize_at(written.subject, path)?;
        let traced = self.trace(written, &value).map_err(|fault| self.error_at(fault, path))?;
        Ok((value, traced))
    }

    /// `value` is what `written` has been exported as.
    fn trace(&mut self, written: Written, value: &Value) -> Eval<Traced> {
        let item = self.value(written.subject)?;
        let data = match value {
            Value::List(values) => {
                let container = self.as_container(item, &PathStep::Index(0))?;
                let mut elements = Vec::new();
                for (index, value) in values.iter().enumerate() {
                    let element = self.part(written, container, &PathStep::Index(index))?;
                    elements.push(stack::descend(|| self.trace(element, value))?);
                }
                TracedData::List(elements)
            }
            Value::Tuple(map) => {
                let mut members = Vec::new();
                for (key, value) in map {
                    let member = self.part(written, item, &PathStep::Key(key.clone()))?;
                    let is_key_secret =
                        matches!(member.subject, Subject::Key(it) if self.store.is_secret_key(it));
                    let value = stack::descend(|| self.trace(member, value))?;
                    members.push(TracedMember { key: key.clone(), is_key_secret, value });
                }
                TracedData::Tuple(members)
            }
            scalar => {
                let secrecy = match (item.val, scalar) {
                    _ if !self.store.is_secret(item) => Secrecy::Public,
                    (Val::Loose(_), Value::Bool(_) | Value::Int(_) | Value::Float(_)) => {
                        Secrecy::SecretIfString
                    }
                    _ => Secrecy::Secret,
                };
                TracedData::Scalar(scalar.clone(), secrecy)
            }
        };
        Ok(Traced { origin: written.origin(&self.store), data })
    }

    fn part(&mut self, whole: Written, container: Item, step: &PathStep) -> Eval<Written> {
        match self.child(container, step)? {
            Some(child) => Ok(whole.then(&self.store, step, child)),
            None => Err(Fault::eval(container.origin, "cannot trace a part of this value")),
        }
    }
}
