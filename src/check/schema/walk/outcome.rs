//! What a schema makes of a value: it fits, it does not, or that cannot be told.

use std::rc::Rc;

use foldhash::HashSet;

use crate::check::schema::subschema::JsonType;
use crate::de::Subject;
use crate::error::{Error, Fault};
use crate::eval::Key;
use crate::syntax::Name;
use crate::{Value, stack};

/// A value with more is wrong all the same, and shows the rest once these are mended.
const MOST_FINDINGS: usize = 500;
/// Likewise for each kind of doubt.
const MOST_DOUBTS: usize = 20;

/// What tells the branches of a `oneOf` apart.
#[derive(Clone, PartialEq)]
pub(super) enum Class {
    /// The value is of none of these types.
    Type(Vec<JsonType>),
    /// It is none of these.
    Constant(Vec<Value>),
    /// It is a number or a string, but not what these words describe.
    Unlike(String),
    Other,
}

/// A reason why a value does not fit.
pub(super) struct Finding {
    pub(super) cause: Cause,
    pub(super) path: String,
    /// How many keys and indices lead there.
    pub(super) depth: usize,
    pub(super) class: Class,
    pub(super) subject: Subject,
}

pub(super) enum Cause {
    Fault(Fault),
    Error(Error),
}

/// What is worth saying of a value, if the schema that has noticed it turns out to count.
pub(super) enum Remark<'s> {
    /// A key that the schema names.
    Claimed(Key),
    /// A key that no schema describes, with its path and the keys that they know.
    Ignored(Key, String, Vec<&'s str>),
    Deprecated(Fault),
    /// Those of a key or an element. They are shared, so that remembering an outcome stays cheap.
    Inner(Vec<Rc<Remark<'s>>>),
}

/// Why it cannot be told whether a value fits.
pub(super) enum Doubt {
    /// A `format` that is not checked. Those are too common to warn of.
    Format,
    /// A keyword or a pattern that cannot be used.
    Unchecked(Fault),
    /// A reference that leads nowhere, with the value's path.
    Dangling(Fault, String),
}

/// The elements of a list that a schema describes.
#[derive(Clone, Default)]
pub(super) struct Elements {
    /// How many from the start.
    pub(super) first: usize,
    pub(super) others: HashSet<usize>,
}

#[derive(Clone, Default)]
pub(super) struct Outcome<'s> {
    pub(super) findings: Vec<Rc<Finding>>,
    pub(super) doubts: Vec<Rc<Doubt>>,
    /// What the branches that did not fit had against the value's keys. It explains a key that is
    /// left over because only such a branch describes it.
    pub(super) objections: Vec<Rc<Finding>>,
    remarks: Vec<Rc<Remark<'s>>>,
    /// The keys that the schemas describe.
    pub(super) described: HashSet<Name>,
    pub(super) elements: Elements,
    /// The keys that they would describe.
    pub(super) fields: Vec<&'s str>,
    /// The keys that are there because one of them requires it, though it does not describe them.
    pub(super) required: Vec<&'s str>,
    /// Whether they say anything of what a list or a tuple holds.
    pub(super) looks_inside: bool,
}

impl<'s> Outcome<'s> {
    /// Whether nothing is known to be wrong.
    pub(super) fn may_fit(&self) -> bool {
        self.findings.is_empty()
    }

    pub(super) fn surely_fits(&self) -> bool {
        self.findings.is_empty() && self.doubts.is_empty()
    }

    pub(super) fn remark(&mut self, remark: Remark<'s>) {
        self.remarks.push(Rc::new(remark));
    }

    pub(super) fn doubt(&mut self, doubt: Doubt) {
        self.add_doubts(&[Rc::new(doubt)]);
    }

    pub(super) fn add_doubts(&mut self, doubts: &[Rc<Doubt>]) {
        for doubt in doubts {
            // Each kind has its own room, so that many of one cannot push out another.
            let kind = std::mem::discriminant(&**doubt);
            let alike = self.doubts.iter().filter(|it| std::mem::discriminant(&***it) == kind);
            let room = if matches!(**doubt, Doubt::Format) { 1 } else { MOST_DOUBTS };
            if alike.count() < room && !self.doubts.iter().any(|it| Rc::ptr_eq(it, doubt)) {
                self.doubts.push(doubt.clone());
            }
        }
    }

    pub(super) fn add_objections(&mut self, findings: &[Rc<Finding>]) {
        let room = MOST_DOUBTS.saturating_sub(self.objections.len());
        self.objections.extend(findings.iter().take(room).cloned());
    }

    /// Takes over which keys and elements `other` has described, for the same value.
    pub(super) fn describe_like(&mut self, other: &Self) {
        self.described.extend(&other.described);
        self.elements.first = self.elements.first.max(other.elements.first);
        self.elements.others.extend(&other.elements.others);
    }

    /// Adds the outcome of another schema for the same value.
    pub(super) fn merge(&mut self, mut other: Self) {
        self.describe_like(&other);
        self.add_objections(&other.objections);
        if self.fields.is_empty() {
            self.fields = std::mem::take(&mut other.fields);
        } else if !other.fields.is_empty() {
            let known: HashSet<&str> = self.fields.iter().copied().collect();
            self.fields.extend(other.fields.iter().filter(|field| !known.contains(*field)));
        }
        for name in &other.required {
            if !self.required.contains(name) {
                self.required.push(name);
            }
        }
        self.looks_inside |= other.looks_inside;
        self.adopt(other);
    }

    /// Adds the outcome for a key or an element.
    pub(super) fn adopt(&mut self, inner: Self) {
        for finding in inner.findings {
            if self.findings.len() == MOST_FINDINGS {
                break;
            }
            if !self.findings.iter().any(|it| Rc::ptr_eq(it, &finding)) {
                self.findings.push(finding);
            }
        }
        self.add_doubts(&inner.doubts);
        if !inner.remarks.is_empty() {
            self.remark(Remark::Inner(inner.remarks));
        }
    }

    /// Calls `found` once for each remark, at any depth.
    pub(super) fn for_each_remark(&self, found: &mut dyn FnMut(&Remark<'s>)) {
        visit(&self.remarks, &mut HashSet::default(), found);
    }
}

fn visit<'s>(
    remarks: &[Rc<Remark<'s>>],
    seen: &mut HashSet<*const Remark<'s>>,
    found: &mut dyn FnMut(&Remark<'s>),
) {
    for remark in remarks {
        match &**remark {
            _ if !seen.insert(Rc::as_ptr(remark)) => {}
            Remark::Inner(inner) => stack::descend(|| visit(inner, seen, found)),
            other => found(other),
        }
    }
}
