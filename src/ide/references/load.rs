//! What the load of one root file has of one name: by evaluation, and then under any input.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::gap::SearchGap;
use super::{NameSite, Names, Stack};
use crate::arena::Id;
use crate::ide::doubt::{Doubt, Subject};
use crate::ide::flow::{Findings, Flow};
use crate::ide::occurrence::{Occurrence, OccurrenceKind};
use crate::ide::{FileRange, LoadedFile};
use crate::source::Span;
use crate::syntax::{Language, Member, Name};

#[derive(Default)]
pub(super) struct LoadSearch {
    pub(super) stack: Stack,
    /// If the root is an overlay, the file at the bottom.
    pub(super) base: Option<PathBuf>,
    /// The root and all that it includes.
    pub(super) files: HashSet<PathBuf>,
    pub(super) sites: Vec<NameSite>,
    /// Each group holds declarations that are one key.
    pub(super) groups: Vec<Vec<FileRange>>,
    pub(super) doubts: Vec<Doubt<FileRange>>,
    /// See [`Findings::understood`].
    pub(super) understood: Vec<FileRange>,
    pub(super) gap: Option<SearchGap>,
    /// Whether evaluation has stopped altogether, so that even `files` may lack some.
    pub(super) has_given_up: bool,
}

impl LoadedFile {
    /// Walks all files of this load, which makes their tuples and reads all that they include.
    /// Returns where `name` is written.
    pub(in crate::ide) fn walk_all_files(&mut self, name: &str) -> Vec<Occurrence> {
        let mut words = Vec::new();
        // By index, since walking one file may include more.
        let mut index = 0;
        while let Some(file) = self.store.files.get(index).cloned() {
            index += 1;
            if file.language == Language::Gcl {
                let mut found = self.occurrences(file.root, file.span);
                found.retain(|it| it.is_word() && self.name_in(it.span) == name);
                words.extend(found);
            }
        }
        words
    }

    /// This load is that of `root`.
    pub(super) fn search(&mut self, root: &Path, names: Names<'_>) -> LoadSearch {
        let stack = Stack { root: root.into(), siblings: Vec::new() };
        let mut search = LoadSearch { stack, ..LoadSearch::default() };
        let mut words = Vec::new();
        for word in self.walk_all_files(names.old) {
            words.push((self.declarations(&word), word));
        }
        let name = self.store.intern(names.old);
        let new_name = names.new.map(|new| self.store.intern(new));
        let mut findings = Findings::default();
        search.has_given_up = self.has_given_up();
        // Evaluation reads the included files. Where it was cut short, the flow could lack some.
        if !search.has_given_up
            && !self.has_reached_limit
            && let Some(flow) = Flow::of(&self.store)
        {
            findings = flow.findings(name);
            if let Some(schema) = &self.schema {
                flow.add_schema(schema, name, &mut findings);
            }
            // What asks an unknown file for the new name would come to find the key.
            if let Some(new_name) = new_name {
                let of_new = flow.findings(new_name).doubts.into_iter();
                findings
                    .doubts
                    .extend(of_new.filter(|it| matches!(it.subject, Subject::OtherFile(_))));
            }
        } else {
            search.gap = Some(SearchGap::Limit(root.into()));
        }

        let mut meanings: HashMap<Span, Vec<Span>> = HashMap::new();
        for (at, declarations) in findings.meanings {
            meanings.entry(at).or_default().extend(declarations);
        }
        let mut groups: HashSet<Vec<Span>> = HashSet::from_iter(findings.groups);
        groups.extend(self.keys_of_several_members(name));
        for (mut declarations, Occurrence { span, kind, .. }) in words {
            if !matches!(kind, OccurrenceKind::Name(..)) {
                declarations.extend(meanings.get(&span).into_iter().flatten());
            }
            declarations.sort();
            declarations.dedup();
            let declaration = declarations.first().and_then(|&span| self.canonical_range(span));
            groups.insert(declarations);
            search.sites.extend(self.canonical_range(span).map(|at| NameSite {
                at,
                kind,
                declaration,
            }));
        }
        for group in groups {
            search.groups.push(self.canonical_ranges(group));
        }
        search.doubts =
            findings.doubts.into_iter().filter_map(|it| self.canonical_doubt(it)).collect();
        search.understood = self.canonical_ranges(findings.understood);
        self.add_files(&mut search);
        search
    }

    fn add_files(&mut self, search: &mut LoadSearch) {
        if self.has_broken_directive {
            search.gap =
                search.gap.take().max(Some(SearchGap::Directive(search.stack.root.clone())));
        }
        for file in self.store.files.clone() {
            let Some(FileRange { file: path, .. }) = self.canonical_range(file.span) else {
                continue;
            };
            if !file.mistakes.is_empty() {
                search.gap = search.gap.take().max(Some(SearchGap::SyntaxError(path.clone())));
            }
            if search.files.is_empty() && file.span != self.file.span {
                search.base = Some(path.clone());
            }
            search.files.insert(path);
        }
    }

    /// For each key called `name` that several members declare, where those are.
    fn keys_of_several_members(&mut self, name: Name) -> Vec<Vec<Span>> {
        let keys = self.store.members_of_each_key_named(name);
        let distinct: HashSet<_> = keys.into_iter().filter(|members| members.len() > 1).collect();
        let key_of = |member: Id<Member>| self.store.tree.members[member].key;
        distinct.into_iter().map(|members| members.into_iter().map(key_of).collect()).collect()
    }

    fn canonical_ranges(&mut self, spans: Vec<Span>) -> Vec<FileRange> {
        spans.into_iter().filter_map(|span| self.canonical_range(span)).collect()
    }

    fn canonical_doubt(&mut self, doubt: Doubt<Span>) -> Option<Doubt<FileRange>> {
        let subject = match doubt.subject {
            Subject::Declarations(spans) => Subject::Declarations(self.canonical_ranges(spans)),
            Subject::AnyKey => Subject::AnyKey,
            Subject::OtherFile(name) => Subject::OtherFile(name),
        };
        Some(Doubt { at: self.canonical_range(doubt.at)?, reason: doubt.reason, subject })
    }
}
