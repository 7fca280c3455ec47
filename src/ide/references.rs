//! Every place where a key or a variable is written, in all files.
//!
//! Two declarations are the same key if some tuple has both as layers, or one in its type. That
//! relation is followed as far as it goes, across the loads of all files that may use the name.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::fmt;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::occurrence::{Occurrence, OccurrenceKind};
use super::{FileRange, LoadedFile, Workspace};
use crate::check::{Buffers, gcl_files};
use crate::source::Span;
use crate::spelling;
use crate::syntax::{Declaration, Language};

/// How long other files are searched for uses of a key.
const SEARCH_TIME: Duration = Duration::from_secs(3);

/// Which files are searched.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    /// The file and all that it loads.
    OwnLoad,
    Workspace,
}

/// A place where the name is written.
pub(super) struct NameSite {
    pub(super) at: FileRange,
    pub(super) kind: OccurrenceKind,
    /// What it stands for. Empty where evaluation cannot tell.
    declarations: Vec<FileRange>,
}

/// All that was found of one key or variable.
pub(crate) struct References {
    pub(super) name: String,
    pub(super) declarations: HashSet<FileRange>,
    /// By file and offset. An `inherit` comes twice: as a key, and then as a name.
    pub(super) sites: Vec<NameSite>,
    /// The files that load one of the declarations.
    pub(super) roots: Vec<PathBuf>,
    /// Places with the same name, of which evaluation cannot tell what they mean.
    pub(super) uncertain: Vec<FileRange>,
    pub(crate) gap: Option<SearchGap>,
}

/// Why a search may have missed some uses.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum SearchGap {
    SyntaxError,
    Limit,
    Time,
    Cancelled,
}

impl fmt::Display for SearchGap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let reason = match self {
            Self::SyntaxError => "a file has a syntax error",
            Self::Limit => "a file takes too long to evaluate",
            Self::Time => "searching all files takes too long",
            Self::Cancelled => "the search was cancelled",
        };
        write!(f, "not all uses can be found: {reason}")
    }
}

/// What the load of one root file has of one name.
#[derive(Default)]
pub(super) struct LoadSearch {
    root: PathBuf,
    /// The root and all that it includes.
    files: HashSet<PathBuf>,
    sites: Vec<NameSite>,
    /// Each group holds declarations that are one key.
    groups: Vec<Vec<FileRange>>,
    gap: Option<SearchGap>,
    /// Whether evaluation has stopped altogether, so that even `files` may lack some.
    has_given_up: bool,
}

impl References {
    /// Each place once, with whether it is a declaration.
    pub(crate) fn places(&self) -> impl Iterator<Item = (&FileRange, bool)> {
        self.sites.chunk_by(|a, b| a.at == b.at).map(|same_place| {
            let NameSite { at, kind, .. } = &same_place[0];
            (at, matches!(kind, OccurrenceKind::Key { .. } | OccurrenceKind::Variable))
        })
    }
}

impl Workspace {
    /// `None` if no key or variable stands at `offset`.
    pub(crate) fn references(&self, file: &Path, offset: usize) -> Option<References> {
        self.find_references(file, offset, Reach::Workspace)
    }

    pub(super) fn find_references(
        &self,
        file: &Path,
        offset: usize,
        reach: Reach,
    ) -> Option<References> {
        let mut loaded = self.load(file)?;
        let word = loaded.word_at(offset)?;
        let name = loaded.name_in(word.span).into_owned();
        let mut declarations = HashSet::from_iter(loaded.site(&word)?.declarations);
        let mut searches = vec![loaded.search(file, &name)];
        let mut gap = None;
        if reach == Reach::Workspace && !declarations.is_empty() && !loaded.is_variable(&word) {
            gap = self.search_other_files(file, &name, &mut searches).err();
        }
        add_connected(&mut declarations, &searches);
        searches.retain(|search| {
            search.has_given_up || declarations.iter().any(|at| search.files.contains(&at.file))
        });

        let mut roots = Vec::new();
        let mut sites = Vec::new();
        for search in searches {
            gap = gap.max(search.gap);
            roots.push(search.root);
            sites.extend(search.sites);
        }
        let uncertain = uncertain_places(&sites);
        sites.retain(|site| site.declarations.iter().any(|at| declarations.contains(at)));
        let order = |site: &NameSite| {
            let is_name = matches!(site.kind, OccurrenceKind::Name(..));
            (site.at.file.clone(), site.at.range.start, is_name)
        };
        sites.sort_by_cached_key(order);
        sites.dedup_by_key(|site| order(site));
        // With nothing found, a gap is all the more worth telling.
        if sites.is_empty() && gap.is_none_or(|gap| gap == SearchGap::SyntaxError) {
            return None;
        }
        Some(References { name, declarations, sites, roots, uncertain, gap })
    }

    fn search_other_files(
        &self,
        file: &Path,
        name: &str,
        searches: &mut Vec<LoadSearch>,
    ) -> Result<(), SearchGap> {
        let started = Instant::now();
        let mut seen = HashSet::from([Buffers::identity(file)]);
        let saved = self.folders_to_search(file).into_iter().flat_map(gcl_files).flatten();
        for other in self.buffers.paths().map(PathBuf::from).chain(saved) {
            if self.cancel.is_cancelled() {
                return Err(SearchGap::Cancelled);
            }
            if started.elapsed() > SEARCH_TIME {
                return Err(SearchGap::Time);
            }
            if seen.insert(Buffers::identity(&other))
                && let Some(text) = self.text(&other)
                && ["include", "#:overlay", name].iter().any(|word| text.contains(word))
                && let Some(mut loaded) = self.load(&other)
            {
                searches.push(loaded.search(&other, name));
            }
        }
        Ok(())
    }

    /// The workspace's folders. For a file outside them also its own, unless that is `/`.
    fn folders_to_search<'a>(&'a self, file: &'a Path) -> Vec<&'a Path> {
        let mut folders: Vec<&Path> = self.folders.iter().map(PathBuf::as_path).collect();
        if !folders.iter().any(|folder| file.starts_with(folder))
            && let Some(own) = file.parent()
            && own.parent().is_some()
        {
            folders.push(own);
        }
        folders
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

/// The `.key`s and strings that no load could resolve. A plain name needs no evaluation, so one
/// without a declaration is no key at all.
fn uncertain_places(sites: &[NameSite]) -> Vec<FileRange> {
    let resolved = sites.iter().filter(|site| !site.declarations.is_empty());
    let resolved: HashSet<&FileRange> = resolved.map(|site| &site.at).collect();
    let is_uncertain = |site: &&NameSite| {
        !resolved.contains(&site.at) && !matches!(site.kind, OccurrenceKind::Name(..))
    };
    sites.iter().filter(is_uncertain).map(|site| site.at.clone()).collect()
}

impl LoadedFile {
    /// The text at `span`, without backticks.
    fn name_in(&self, span: Span) -> Cow<'_, str> {
        let text = self.store.sources.text(span);
        if text.len() > 1 && text.starts_with('`') { spelling::unquoted(text) } else { text.into() }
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

    fn site(&mut self, word: &Occurrence) -> Option<NameSite> {
        let spans = self.declarations(word);
        let declarations = spans.into_iter().filter_map(|it| self.canonical_range(it)).collect();
        Some(NameSite { at: self.canonical_range(word.span)?, kind: word.kind, declarations })
    }

    /// Walks all files of this load, which is that of `root`.
    pub(super) fn search(&mut self, root: &Path, name: &str) -> LoadSearch {
        let mut search = LoadSearch { root: root.into(), ..LoadSearch::default() };
        // By index, since walking one file may include more.
        let mut index = 0;
        while let Some(file) = self.store.files.get(index).cloned() {
            index += 1;
            search.files.extend(self.canonical_range(file.span).map(|whole| whole.file));
            if !file.mistakes.is_empty() {
                search.gap = Some(SearchGap::SyntaxError);
            }
            if file.language != Language::Gcl {
                continue;
            }
            for found in self.occurrences(file.root, file.span) {
                let is_word =
                    !matches!(found.kind, OccurrenceKind::Braces(_) | OccurrenceKind::Include);
                if is_word && self.name_in(found.span) == name {
                    search.sites.extend(self.site(&found));
                }
            }
        }
        search.groups = self.keys_of_several_members(name);
        search.groups.extend(search.sites.iter().map(|site| site.declarations.clone()));
        search.has_given_up = self.has_given_up();
        if search.has_given_up || self.has_reached_limit {
            search.gap = Some(SearchGap::Limit);
        }
        search
    }

    /// For each key called `name` that several members declare, where those are.
    fn keys_of_several_members(&mut self, name: &str) -> Vec<Vec<FileRange>> {
        let name = self.store.intern(name);
        let keys = self.store.members_of_each_key_named(name);
        let distinct: HashSet<_> = keys.into_iter().filter(|members| members.len() > 1).collect();
        let mut groups = Vec::new();
        for members in distinct {
            let mut group = Vec::new();
            for member in members {
                group.extend(self.canonical_range(self.store.tree.members[member].key));
            }
            groups.push(group);
        }
        groups
    }
}
