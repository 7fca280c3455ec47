//! What there is to say about one file, in no markup yet.

use std::collections::HashSet;

use super::comment::DocComment;
use crate::analysis::DocComments;
use crate::arena::Id;
use crate::de::Load;
use crate::error::{Limit, printable};
use crate::eval::{Eval, Key, Store, Tuple, Val};
use crate::source::Span;
use crate::syntax::{Expr, Member};
use crate::{Result, spelling};

pub(super) struct Page {
    pub(super) title: String,
    /// The output file's name, without its extension.
    pub(super) name: String,
    pub(super) entries: Vec<DocEntry>,
    /// The top-level keys that hold tuples.
    pub(super) sections: Vec<Section>,
}

pub(super) struct Section {
    /// Unique among all pages, whatever the case.
    pub(super) label: String,
    pub(super) head: DocEntry,
    pub(super) entries: Vec<DocEntry>,
}

/// One key. Its texts hold no control characters.
#[derive(Default)]
pub(super) struct DocEntry {
    pub(super) name: String,
    /// Whether it has no value, so that the user of the tuple must give one.
    is_input: bool,
    pub(super) comment: DocComment,
    pub(super) schema: Vec<String>,
    pub(super) default: Vec<String>,
    assertions: Vec<String>,
    /// Its value, if that is a tuple.
    tuple: Option<Id<Tuple>>,
}

impl DocEntry {
    /// What follows its name in a heading.
    pub(super) fn input_mark(&self) -> &'static str {
        if self.is_input { " (input)" } else { "" }
    }

    fn is_documented(&self) -> bool {
        !self.comment.blocks.is_empty()
    }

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
        // The same file name as Python's `gcl-doc` gives the page.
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
        let mut labels = HashSet::new();
        let mut comments = DocComments::default();
        for head in entries(store, &mut comments, root)? {
            let Some(tuple) = head.tuple else {
                if head.is_documented() || !only_documented {
                    self.entries.push(head);
                }
                continue;
            };
            let mut entries = entries(store, &mut comments, tuple)?;
            if only_documented {
                entries.retain(DocEntry::is_documented);
                if entries.is_empty() && !head.is_documented() {
                    continue;
                }
            }
            let mut label = format!("{}-{}", self.name, identifier(&head.name));
            if !labels.insert(label.to_lowercase()) {
                label = format!("{label}-{}", self.sections.len());
            }
            self.sections.push(Section { label, head, entries });
        }
        let assertions = assertion_lines(store, root);
        if !assertions.is_empty() {
            self.entries.push(DocEntry {
                name: "assert".into(),
                assertions,
                ..DocEntry::default()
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
) -> Eval<Vec<DocEntry>> {
    store.count_tuple(tuple, 0)?;
    let mut entries = Vec::new();
    for key in store.all_keys(tuple)? {
        entries.push(entry(store, comments, key)?);
    }
    entries.retain(|entry| !entry.comment.is_detail);
    entries.sort_by_cached_key(|entry| {
        (!entry.is_input, entry.tuple.is_some(), entry.name.to_lowercase())
    });
    Ok(entries)
}

fn entry(store: &mut Store<'_>, comments: &mut DocComments, key: Key) -> Eval<DocEntry> {
    // A template may lack its inputs, so a value that fails is no error. It only gets no section.
    let tuple = match store.read(key).map(|item| item.val) {
        Ok(Val::Tuple(tuple)) => Some(tuple),
        Err(fault) if fault.limit.is_some_and(|it| it != Limit::EvalDepth) => {
            return Err(fault);
        }
        _ => None,
    };
    let members: Vec<Member> = store.key_members(key).map(|id| store.tree.members[id]).collect();
    let mut comment_lines = Vec::new();
    for member in &members {
        if comment_lines.is_empty() {
            comment_lines = comments.of(store, member.key).to_vec();
        }
    }
    let comment = DocComment::parse(&comment_lines);
    let shows_value = comment.shows_value.unwrap_or(tuple.is_none());
    let entry = DocEntry {
        name: printable(&spelling::key(store.key_text(key)), usize::MAX),
        is_input: store.key_member(key).value.is_none(),
        comment,
        schema: schema_lines(store, &members),
        default: if shows_value { value_lines(store, key) } else { Vec::new() },
        assertions: tuple.map(|tuple| assertion_lines(store, tuple)).unwrap_or_default(),
        tuple,
    };

    // Each tuple that inherits a key repeats its text, so that counts against the limit.
    let mut size = size_of::<DocEntry>() + entry.name.len();
    for lines in [&comment_lines, &entry.schema, &entry.default, &entry.assertions] {
        size += lines.iter().map(String::len).sum::<usize>();
    }
    store.budget.export_bytes(size)?;
    Ok(entry)
}

/// `members` are those of one key, in all layers of its tuple.
fn schema_lines(store: &Store<'_>, members: &[Member]) -> Vec<String> {
    let mut lines = match members.iter().find_map(|member| member.type_expr) {
        Some(node) => source_lines(store, store.tree.nodes[node].span),
        None => vec![String::new()],
    };
    let private = if members.iter().any(|it| it.private) { "private " } else { "" };
    let required = if members.iter().any(|it| it.required) { "required " } else { "" };
    if let Some(first) = lines.first_mut() {
        *first = format!("{private}{required}{first}").trim_end().into();
    }
    lines.retain(|line| !line.is_empty());
    lines
}

fn value_lines(store: &Store<'_>, key: Key) -> Vec<String> {
    let member = store.key_member(key);
    let Some(node) = member.value else { return Vec::new() };
    match store.tree.nodes[node].expr {
        Expr::Inherit(_) => vec!["inherit".into()],
        Expr::Dotted { .. } => source_lines(store, member.span(&store.tree)),
        _ => source_lines(store, store.tree.nodes[node].span),
    }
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
