//! Every place where a key or a variable is written, in all files.
//!
//! Two declarations are the same key if, under some input, a tuple has both as layers or one in its
//! type, one `.key` reads both, or their tuples are compared. That relation is followed as far as it
//! goes, across the loads of all files that may use the name.

mod files;
mod gap;
mod load;

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use gap::SearchGap;
use load::LoadSearch;

use super::doubt::{Doubt, DoubtReason, Subject};
use super::occurrence::{Occurrence, OccurrenceKind};
use super::{FileRange, LoadedFile, Workspace};
use crate::check::Buffers;
use crate::syntax::Declaration;

/// How long other files are searched for a list of references.
const SEARCH_TIME: Duration = Duration::from_secs(3);
/// A rename cannot make do with a part of them.
const SEARCH_TIME_OF_RENAME: Duration = Duration::from_secs(30);

/// Which files are searched.
#[derive(Clone, Copy)]
pub(super) enum Reach<'a> {
    /// The file and all that it loads.
    OwnLoad,
    /// Also the workspace's other files.
    Workspace,
    /// The same, for a rename to this name.
    Rename(&'a str),
}

/// The name that is searched for, and the one that a rename would give it.
#[derive(Clone, Copy)]
struct Names<'a> {
    old: &'a str,
    new: Option<&'a str>,
}

/// Files that are loaded together: a root, and other overlays on the same file as that.
#[derive(Clone, Default)]
pub(super) struct Stack {
    pub(super) root: PathBuf,
    pub(super) siblings: Vec<PathBuf>,
}

/// A place where the name is written.
pub(super) struct NameSite {
    pub(super) at: FileRange,
    pub(super) kind: OccurrenceKind,
    /// One of those that it stands for, which are a group. `None` where that cannot be told.
    declaration: Option<FileRange>,
}

/// All that was found of one key or variable.
pub(crate) struct References {
    pub(super) name: String,
    pub(super) declarations: HashSet<FileRange>,
    /// By file and offset. An `inherit` comes twice: as a key, and then as a name.
    pub(super) sites: Vec<NameSite>,
    /// Those that load one of the declarations.
    pub(super) stacks: Vec<Stack>,
    /// From the most telling.
    pub(super) doubts: Vec<Doubt<FileRange>>,
    gap: Option<SearchGap>,
}

impl NameSite {
    /// What tells it from all others, in the order of the text.
    fn identity(&self) -> (PathBuf, usize, bool) {
        (self.at.file.clone(), self.at.range.start, is_name(self.kind))
    }
}

fn is_name(kind: OccurrenceKind) -> bool {
    matches!(kind, OccurrenceKind::Name(..))
}

impl References {
    /// Each place once, with whether it is a declaration.
    pub(crate) fn places(&self) -> impl Iterator<Item = (&FileRange, bool)> {
        self.sites.chunk_by(|a, b| a.at == b.at).map(|same_place| {
            let NameSite { at, kind, .. } = &same_place[0];
            (at, matches!(kind, OccurrenceKind::Key { .. } | OccurrenceKind::Variable))
        })
    }

    /// Why some files, or parts of them, were not searched.
    pub(super) fn gap(&self) -> Option<String> {
        self.gap.as_ref().map(SearchGap::to_string)
    }
}

impl Workspace {
    /// `None` if no key or variable stands at `offset`.
    pub(crate) fn references(&self, file: &Path, offset: usize) -> Option<References> {
        self.find_references(file, offset, Reach::Workspace)
    }

    /// What the user must be told if `references` may lack some places.
    pub(crate) fn incompleteness(&self, references: &References) -> Option<String> {
        // The user sees the first in the file, and has asked for the second.
        if !matches!(
            references.gap,
            None | Some(SearchGap::OwnSyntaxError(_) | SearchGap::Cancelled)
        ) {
            return references.gap();
        }
        let doubt = references.doubts.iter().find(|doubt| doubt.reason.may_hide_use())?;
        Some(format!("not all uses can be found: {}", self.explain(doubt, &references.name)))
    }

    pub(super) fn explain(&self, doubt: &Doubt<FileRange>, name: &str) -> String {
        doubt.reason.explain(name, &self.file_and_line(&doubt.at))
    }

    /// Such as `app.gcl:12`.
    pub(super) fn file_and_line(&self, at: &FileRange) -> String {
        let text = self.text(&at.file).unwrap_or_default();
        let line = text.get(..at.range.start).unwrap_or_default().matches('\n').count() + 1;
        format!("{}:{line}", at.file.file_name().unwrap_or_default().display())
    }

    pub(super) fn find_references(
        &self,
        file: &Path,
        offset: usize,
        reach: Reach<'_>,
    ) -> Option<References> {
        let mut loaded = self.load(file)?;
        let word = loaded.word_at(offset).filter(|word| loaded.may_be_declared(word))?;
        let name = loaded.name_in(word.span).into_owned();
        let cursor = loaded.canonical_range(word.span)?;
        let is_variable = loaded.is_variable(&word);
        let (new, time) = match reach {
            Reach::OwnLoad => (None, None),
            Reach::Workspace => (None, Some(SEARCH_TIME)),
            Reach::Rename(new) => (Some(new), Some(SEARCH_TIME_OF_RENAME)),
        };
        let names = Names { old: &name, new };
        let mut searches = vec![loaded.search(file, names)];
        let mut gap = None;
        if !is_variable && let Some(time) = time {
            gap = self.search_other_files(file, names, Instant::now() + time, &mut searches);
            self.search_sibling_overlays(names, &mut searches);
        }

        let mut declarations = HashSet::new();
        for site in searches.iter().flat_map(|search| &search.sites) {
            if site.at == cursor && is_name(site.kind) == is_name(word.kind) {
                declarations.extend(site.declaration.clone());
            }
        }
        add_connected(&mut declarations, &searches);
        let mut doubts = take_doubts(&mut searches, &declarations);
        // No `.key` and no string can mean a variable.
        doubts.retain(|it| !is_variable || matches!(it.subject, Subject::Declarations(_)));
        if declarations.is_empty() {
            doubts.push(unknown_field(cursor));
        }

        let (mut stacks, mut sites) = (Vec::new(), Vec::new());
        let own = Buffers::identity(file);
        for (index, search) in searches.into_iter().enumerate() {
            let is_concerned = index == 0 || search.loads_any(&declarations);
            if is_concerned || self.may_load_unseen(&search, &name, &declarations) {
                gap = gap.max(match search.gap {
                    Some(SearchGap::SyntaxError(file)) if file == own => {
                        Some(SearchGap::OwnSyntaxError(file))
                    }
                    other => other,
                });
            }
            if is_concerned {
                stacks.push(search.stack);
                sites.extend(search.sites);
            }
        }
        sites.retain(|site| site.declaration.as_ref().is_some_and(|at| declarations.contains(at)));
        sites.sort_by_cached_key(NameSite::identity);
        sites.dedup_by_key(|site| site.identity());
        Some(References { name, declarations, sites, stacks, doubts, gap })
    }

    /// Whether what is wrong with a load may have kept it from reading one of `declarations`.
    fn may_load_unseen(
        &self,
        search: &LoadSearch,
        name: &str,
        declarations: &HashSet<FileRange>,
    ) -> bool {
        if search.gap.is_none() {
            return false;
        }
        let text = self.text(&search.stack.root).unwrap_or_default();
        let mut file_names = declarations.iter().filter_map(|at| at.file.file_name()?.to_str());
        search.has_given_up || text.contains(name) && file_names.any(|it| text.contains(it))
    }
}

impl LoadSearch {
    fn loads_any(&self, declarations: &HashSet<FileRange>) -> bool {
        declarations.iter().any(|at| self.files.contains(&at.file))
    }
}

/// Adds each declaration that shares a group with one of `declarations`, until there are no more.
fn add_connected(declarations: &mut HashSet<FileRange>, searches: &[LoadSearch]) {
    let mut neighbours: HashMap<&FileRange, Vec<&FileRange>> = HashMap::new();
    for group in searches.iter().flat_map(|search| &search.groups) {
        for pair in group.windows(2) {
            neighbours.entry(&pair[0]).or_default().push(&pair[1]);
            neighbours.entry(&pair[1]).or_default().push(&pair[0]);
        }
    }
    let mut pending: Vec<FileRange> = declarations.iter().cloned().collect();
    while let Some(declaration) = pending.pop() {
        let Some(neighbours) = neighbours.get(&declaration) else { continue };
        for &neighbour in neighbours {
            if declarations.insert(neighbour.clone()) {
                pending.push(neighbour.clone());
            }
        }
    }
}

/// The doubts about `declarations`. What a library leaves open is none if an includer settles it.
fn take_doubts(
    searches: &mut [LoadSearch],
    declarations: &HashSet<FileRange>,
) -> Vec<Doubt<FileRange>> {
    let mut understood = HashSet::new();
    let mut doubts = Vec::new();
    for search in searches {
        understood.extend(std::mem::take(&mut search.understood));
        let mut found = std::mem::take(&mut search.doubts);
        for site in search.sites.iter().filter(|site| !is_name(site.kind)) {
            if site.declaration.is_none() {
                found.push(unknown_field(site.at.clone()));
            } else {
                understood.insert(site.at.clone());
            }
        }
        if !search.loads_any(declarations) {
            found.retain(|doubt| matches!(doubt.subject, Subject::OtherFile(_)));
        }
        doubts.extend(found);
    }
    doubts.retain(|doubt| {
        let is_open = matches!(doubt.reason, DoubtReason::UnknownField | DoubtReason::Parameter);
        doubt.concerns(declarations) && !(is_open && understood.contains(&doubt.at))
    });
    doubts.sort_by_cached_key(|it| (it.reason, it.at.file.clone(), it.at.range.start));
    doubts
}

fn unknown_field(at: FileRange) -> Doubt<FileRange> {
    Doubt { at, reason: DoubtReason::UnknownField, subject: Subject::AnyKey }
}

impl LoadedFile {
    /// Whether `word` is a key or a variable. What a `.key` means, only a search can tell.
    pub(super) fn may_be_declared(&mut self, word: &Occurrence) -> bool {
        word.is_word() && !(is_name(word.kind) && self.declarations(word).is_empty())
    }

    fn is_variable(&self, word: &Occurrence) -> bool {
        match word.kind {
            OccurrenceKind::Variable => true,
            OccurrenceKind::Name(name, _) => {
                let declaration = self.store.declaration_of(name, word.context.scope);
                matches!(declaration, Some(Declaration::Variable(_)))
            }
            _ => false,
        }
    }
}
