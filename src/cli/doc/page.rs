//! What there is to say about one file, in no markup yet.

use std::collections::HashSet;

use super::comment::Comment;
use crate::analysis::DocComments;
use crate::arena::Id;
use crate::de::Load;
use crate::error::printable;
use crate::eval::{Eval, Key, Store, Tuple, Val};
use crate::source::Span;
use crate::syntax::{Expr, Member};
use crate::{Result, spelling};

pub(super) struct Page {
    pub(super) title: String,
    /// The output file's name, without its extension.
    pub(super) name: String,
    pub(super) entries: Vec<Entry>,
    /// The top-level keys that hold tuples.
    pub(super) sections: Vec<Section>,
}

pub(super) struct Section {
    /// Unique among all pages, whatever the case.
    pub(super) label: String,
    pub(super) head: Entry,
    pub(super) entries: Vec<Entry>,
}

/// One key. Its texts hold no control characters.
pub(super) struct Entry {
    pub(super) name: String,
    pub(super) is_input: bool,
    pub(super) comment: Comment,
    pub(super) schema: Vec<String>,
    pub(super) default: Vec<String>,
    assertions: Vec<String>,
    tuple: Option<Id<Tuple>>,
}

impl Entry {
    /// The schema, the default and the assertions, where there are any: a caption and lines of GCL.
    pub(super) fn facts(&self) -> impl Iterator<Item = (&'static str, &[String])> {
        let facts = [
            ("Schema", &self.schema[..]),
            ("Default", &self.default[..]),
            ("Checks", &self.assertions[..]),
        ];
        facts.into_iter().filter(|(_, lines)| !lines.is_empty())
    }
}

impl Page {
    pub(super) fn new(load: &mut Load<'_>, title: String, only_documented: bool) -> Result<Self> {
        // As Python's gcl names it.
        let name = identifier(&title);
        let name = name.strip_prefix('_').unwrap_or(&name).to_owned();
        let mut page = Self {
            name,
            title: printable(&title, usize::MAX),
            entries: Vec::new(),
            sections: Vec::new(),
        };
        if let Val::Tuple(root) = load.root.val {
            page.fill(&mut load.store, root, only_documented)
                .map_err(|fault| load.error_at(fault, ""))?;
        }
        Ok(page)
    }

    fn fill(&mut self, store: &mut Store<'_>, root: Id<Tuple>, only_documented: bool) -> Eval<()> {
        let (mut labels, mut comments) = (HashSet::new(), DocComments::default());
        for head in entries(store, &mut comments, root)? {
            let mut inner =
                head.tuple.map(|tuple| entries(store, &mut comments, tuple)).transpose()?;
            if only_documented {
                inner
                    .iter_mut()
                    .for_each(|inner| inner.retain(|entry| !entry.comment.blocks.is_empty()));
                if head.comment.blocks.is_empty() && inner.as_ref().is_none_or(Vec::is_empty) {
                    continue;
                }
            }
            let Some(entries) = inner else {
                self.entries.push(head);
                continue;
            };
            let mut label = format!("{}-{}", self.name, identifier(&head.name));
            if !labels.insert(label.to_lowercase()) {
                label = format!("{label}-{}", self.sections.len());
            }
            self.sections.push(Section { label, head, entries });
        }
        let assertions = assertion_lines(store, root);
        if !assertions.is_empty() {
            let (name, comment, schema, default) =
                ("assert".into(), Comment::parse(&[]), Vec::new(), Vec::new());
            self.entries.push(Entry {
                name,
                is_input: false,
                comment,
                schema,
                default,
                assertions,
                tuple: None,
            });
        }
        Ok(())
    }
}

fn identifier(text: &str) -> String {
    text.chars().map(|it| if it.is_ascii_alphanumeric() || it == '-' { it } else { '_' }).collect()
}

/// Inputs first, then other values, then tuples; each by name.
fn entries(
    store: &mut Store<'_>,
    comments: &mut DocComments,
    tuple: Id<Tuple>,
) -> Eval<Vec<Entry>> {
    store.count_tuple(tuple, 0)?;
    let keys = store.all_keys(tuple)?;
    let mut entries =
        keys.into_iter().map(|key| entry(store, comments, key)).collect::<Eval<Vec<_>>>()?;
    entries.retain(|entry| !entry.comment.is_detail);
    entries.sort_by_cached_key(|entry| {
        (!entry.is_input, entry.tuple.is_some(), entry.name.to_lowercase())
    });
    Ok(entries)
}

fn entry(store: &mut Store<'_>, comments: &mut DocComments, key: Key) -> Eval<Entry> {
    // A library has unfilled parameters, so a value that fails is just not known to be a tuple.
    let tuple = match store.read(key).map(|item| item.val) {
        Ok(Val::Tuple(tuple)) => Some(tuple),
        Err(fault) if fault.limit.is_some_and(|it| it != crate::error::Limit::EvalDepth) => {
            return Err(fault);
        }
        _ => None,
    };
    let members: Vec<Member> = store.key_members(key).map(|id| store.tree.members[id]).collect();
    let mut comments = members.iter().map(|member| comments.of(store, member.key).to_vec());
    let comment_lines = comments.find(|lines| !lines.is_empty()).unwrap_or_default();
    let comment = Comment::parse(&Vec::from_iter(comment_lines.iter().map(String::as_str)));

    let flag = |word, has: fn(&Member) -> bool| {
        if members.iter().any(has) { word } else { Default::default() }
    };
    let flags = [flag("private ", |it| it.private), flag("required ", |it| it.required)].concat();
    let type_expr = members.iter().find_map(|member| member.type_expr);
    let mut schema = type_expr
        .map_or(vec![String::new()], |node| source_lines(store, store.tree.nodes[node].span));
    if let Some(first) = schema.first_mut() {
        *first = format!("{flags}{first}").trim_end().into();
    }
    schema.retain(|line| !line.is_empty());

    let value = store.key_member(key).value.map(|node| store.tree.nodes[node]);
    let default = match value.filter(|_| comment.shows_value.unwrap_or(tuple.is_none())) {
        Some(node) if matches!(node.expr, Expr::Inherit(_)) => vec!["inherit".into()],
        Some(node) if matches!(node.expr, Expr::Dotted { .. }) => {
            source_lines(store, store.key_member(key).span(&store.tree))
        }
        Some(node) => source_lines(store, node.span),
        None => Vec::new(),
    };
    let assertions = tuple.map(|tuple| assertion_lines(store, tuple)).unwrap_or_default();
    let size = comment_lines
        .iter()
        .map(|it| it.len())
        .chain(schema.iter().chain(&default).chain(&assertions).map(String::len));
    let size = size.sum::<usize>() + size_of::<Entry>() + store.key_spelling(key).len();
    store.budget.export_bytes(size)?;
    let name = printable(&spelling::key(store.key_text(key)), usize::MAX);
    Ok(Entry { name, is_input: value.is_none(), comment, schema, default, assertions, tuple })
}

fn assertion_lines(store: &Store<'_>, tuple: Id<Tuple>) -> Vec<String> {
    let assertions = store.assertions(tuple).into_iter();
    assertions.flat_map(|(it, _)| source_lines(store, store.tree.assertions[it].span)).collect()
}

/// The source at `span`, without the indent of the line that it starts on.
fn source_lines(store: &Store<'_>, span: Span) -> Vec<String> {
    let (before, _) = store.sources.line_beside(span);
    let indent = &before[..before.len() - before.trim_start().len()];
    let text = store.sources.text(span).replace("\r\n", "\n");
    let lines = text.split(['\n', '\r']).map(|line| line.strip_prefix(indent).unwrap_or(line));
    lines.map(|line| printable(&line.replace('\t', "    "), usize::MAX)).collect()
}
