//! Where a name is declared, and where else that key stands.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::tour::{Sight, Stop, Usage};
use super::{Insight, Place, Workspace};
use crate::check::{Buffers, gcl_files};
use crate::eval::{Key, Referent};
use crate::source::Span;
use crate::spelling;
use crate::syntax::{Declaration, Expr, Language};

/// How long other files are searched for uses of a key.
const SEARCH_TIME: Duration = Duration::from_secs(3);

/// A place that spells a key or a variable.
pub(super) struct Mention {
    pub(super) place: Place,
    pub(super) sight: Sight,
    /// The declarations that it stands for.
    targets: Vec<Place>,
}

/// All that one name at one place is tied to.
pub(super) struct Family {
    pub(super) name: String,
    pub(super) declarations: HashSet<Place>,
    pub(super) mentions: Vec<Mention>,
    /// The files that load one of the declarations.
    pub(super) roots: Vec<PathBuf>,
    /// Places that spell the name, of which evaluation cannot tell what they mean.
    pub(super) doubts: Vec<Place>,
    pub(super) is_search_complete: bool,
}

/// What one load knows of one name.
#[derive(Default)]
pub(super) struct Survey {
    mentions: Vec<Mention>,
    /// Each holds declarations that are one key in some tuple.
    ties: Vec<Vec<Place>>,
    files: HashSet<PathBuf>,
    is_complete: bool,
}

impl Workspace {
    pub(crate) fn definitions(&self, file: &Path, offset: usize) -> Option<Vec<Place>> {
        let mut insight = self.insight(file)?;
        let stop = insight.word_at(offset)?;
        Some(insight.definitions(&stop).into_iter().filter_map(|it| insight.place(it)).collect())
    }

    /// Each with whether it is a declaration.
    pub(crate) fn references(&self, file: &Path, offset: usize) -> Option<Vec<(Place, bool)>> {
        let mut found: Vec<(Place, bool)> = Vec::new();
        for Mention { place, sight, .. } in self.family(file, offset)?.mentions {
            if found.last().is_none_or(|(last, _)| *last != place) {
                found.push((place, matches!(sight, Sight::Key { .. } | Sight::Variable)));
            }
        }
        Some(found)
    }

    pub(super) fn family(&self, file: &Path, offset: usize) -> Option<Family> {
        let mut insight = self.insight(file)?;
        let stop = insight.word_at(offset)?;
        let name = insight.spelt(stop.span);
        let mut declarations = HashSet::from_iter(insight.mention(&stop)?.targets);
        let mut surveys = vec![(file.to_owned(), insight.survey(&name))];
        let mut is_search_complete = true;
        if !declarations.is_empty() && !insight.is_variable(&stop) {
            is_search_complete = self.survey_others(file, &name, &mut surveys);
        }
        tie_up(&mut declarations, surveys.iter().flat_map(|(_, it)| &it.ties));
        surveys.retain(|(_, it)| declarations.iter().any(|place| it.files.contains(&place.file)));
        is_search_complete &= surveys.iter().all(|(_, it)| it.is_complete);

        let roots = surveys.iter().map(|(root, _)| root.clone()).collect();
        let (mut mentions, doubtful): (Vec<_>, Vec<_>) = surveys
            .into_iter()
            .flat_map(|(_, it)| it.mentions)
            .partition(|it| !it.targets.is_empty());
        let known: HashSet<Place> = mentions.iter().map(|it| it.place.clone()).collect();
        let doubtful = doubtful.into_iter().filter(|it| !matches!(it.sight, Sight::Name(..)));
        let doubts = doubtful.map(|it| it.place).filter(|it| !known.contains(it)).collect();
        mentions.retain(|it| it.targets.iter().any(|it| declarations.contains(it)));
        let order = |it: &Mention| {
            (it.place.file.clone(), it.place.range.start, matches!(it.sight, Sight::Name(..)))
        };
        mentions.sort_by_cached_key(order);
        mentions.dedup_by_key(|it| order(it));
        (!mentions.is_empty()).then_some(Family {
            name,
            declarations,
            mentions,
            roots,
            doubts,
            is_search_complete,
        })
    }

    /// Returns whether there was time for all of them.
    fn survey_others(&self, file: &Path, name: &str, surveys: &mut Vec<(PathBuf, Survey)>) -> bool {
        let own = file.parent().filter(|_| !self.folders.iter().any(|it| file.starts_with(it)));
        let own = own.filter(|it| it.parent().is_some());
        let folders = self.folders.iter().map(PathBuf::as_path).chain(own);
        let saved = folders.flat_map(gcl_files).flatten();
        let (started, mut seen) = (Instant::now(), HashSet::from([Buffers::identity(file)]));
        for other in self.buffers.paths().map(PathBuf::from).chain(saved) {
            if started.elapsed() > SEARCH_TIME {
                return false;
            }
            let may_use = |text: String| {
                text.contains("include") || text.contains("#:overlay") || text.contains(name)
            };
            if seen.insert(Buffers::identity(&other)) && self.text(&other).is_some_and(may_use) {
                surveys.extend(self.insight(&other).map(|mut it| (other, it.survey(name))));
            }
        }
        true
    }
}

/// Adds all that is tied to one of `places`, however indirectly.
fn tie_up<'a>(places: &mut HashSet<Place>, ties: impl Iterator<Item = &'a Vec<Place>>) {
    let mut neighbours: HashMap<&Place, Vec<&Place>> = HashMap::new();
    for pair in ties.flat_map(|it| it.windows(2)) {
        neighbours.entry(&pair[0]).or_default().push(&pair[1]);
        neighbours.entry(&pair[1]).or_default().push(&pair[0]);
    }
    let mut pending = Vec::from_iter(places.iter().cloned());
    while let Some(place) = pending.pop() {
        let new =
            neighbours.get(&place).into_iter().flatten().filter(|&&it| places.insert(it.clone()));
        pending.extend(new.map(|&it| it.clone()));
    }
}

impl Insight {
    fn spelt(&self, span: Span) -> String {
        let text = self.store.sources.text(span);
        if text.len() > 1 && text.starts_with('`') {
            spelling::unquoted(text).into()
        } else {
            text.into()
        }
    }

    fn is_variable(&self, stop: &Stop) -> bool {
        match stop.sight {
            Sight::Name(name, _) => matches!(
                self.store.declaration_of(name, stop.setting.scope),
                Some(Declaration::Variable(_))
            ),
            sight => matches!(sight, Sight::Variable),
        }
    }

    /// From the last layer.
    fn declarations(&self, key: Key) -> Vec<Span> {
        self.store.key_members(key).map(|it| self.store.tree.members[it].key).collect()
    }

    fn definitions(&mut self, stop: &Stop) -> Vec<Span> {
        let item = stop
            .referent
            .and_then(|it| if let Referent::Value(item) = it { Some(item) } else { None });
        let key =
            stop.referent.and_then(|it| if let Referent::Key(key) = it { Some(key) } else { None });
        let found = match stop.sight {
            Sight::Include => self.store.included_at(stop.span),
            Sight::Name(name, _) => match self.store.declaration_of(name, stop.setting.scope) {
                Some(Declaration::Member(_, member)) => Some(self.store.tree.members[member].key),
                Some(Declaration::Variable(clause)) => Some(self.store.tree.clauses[clause].place),
                Some(Declaration::Base(_) | Declaration::Itself(_)) => item
                    .and_then(|it| self.store.last_braces(it.val.as_tuple()?))
                    .map(|it| it.part(0..0)),
                None => None,
            },
            Sight::Field(_) => key.map(|it| self.store.key_member(it).key),
            Sight::Key { .. } => {
                let Some(key) = key else { return vec![stop.span] };
                let below =
                    self.declarations(key).into_iter().skip_while(|&it| it != stop.span).skip(1);
                let declared = self.declared_in(&stop.setting.types, self.store.key_name(key));
                let mut all: Vec<_> = below
                    .chain(declared.into_iter().flat_map(|it| self.declarations(it)))
                    .collect();
                all.dedup();
                return if all.is_empty() { vec![stop.span] } else { all };
            }
            Sight::Variable => Some(stop.span),
            Sight::Braces(_) | Sight::Text => None,
        };
        Vec::from_iter(found.map(|it| self.past_inherit(it)))
    }

    /// The key that an `inherit` at `span` takes its value from, or else `span`.
    fn past_inherit(&mut self, mut span: Span) -> Span {
        loop {
            let tree = &self.store.tree;
            let is_inherit = tree.members[tree.members.all()].iter().any(|it| {
                it.key == span
                    && it.value.is_some_and(|it| matches!(tree.nodes[it].expr, Expr::Inherit(_)))
            });
            let root = self
                .store
                .files
                .iter()
                .find(|it| is_inherit && it.span.contains(span))
                .map(|it| it.root);
            let stops = root.map(|root| self.tour(root, span)).unwrap_or_default();
            let stop = stops
                .iter()
                .find(|it| it.span == span && matches!(it.sight, Sight::Name(_, Usage::Inherited)));
            match stop.and_then(|it| self.targets(it).pop()) {
                Some(outer) => span = outer,
                None => return span,
            }
        }
    }

    pub(super) fn targets(&mut self, stop: &Stop) -> Vec<Span> {
        let key =
            stop.referent.and_then(|it| if let Referent::Key(key) = it { Some(key) } else { None });
        match stop.sight {
            Sight::Name(name, _) => match self.store.declaration_of(name, stop.setting.scope) {
                Some(Declaration::Member(_, member)) => vec![self.store.tree.members[member].key],
                Some(Declaration::Variable(clause)) => vec![self.store.tree.clauses[clause].place],
                _ => Vec::new(),
            },
            Sight::Variable => vec![stop.span],
            Sight::Field(_) => key.map(|it| self.declarations(it)).unwrap_or_default(),
            Sight::Key { .. } => key.map_or(Vec::new(), |key| {
                let keys = self
                    .declared_in(&stop.setting.types, self.store.key_name(key))
                    .into_iter()
                    .chain([key]);
                keys.flat_map(|it| self.declarations(it)).chain([stop.span]).collect()
            }),
            Sight::Braces(_) | Sight::Include | Sight::Text => Vec::new(),
        }
    }

    /// The same for all paths to its file.
    pub(super) fn identity(&mut self, span: Span) -> Option<Place> {
        let Place { file, range } = self.place(span)?;
        let file =
            self.identities.entry(file).or_insert_with_key(|it| Buffers::identity(it)).clone();
        Some(Place { file, range })
    }

    fn mention(&mut self, stop: &Stop) -> Option<Mention> {
        let targets = self.targets(stop).into_iter().filter_map(|it| self.identity(it)).collect();
        Some(Mention { place: self.identity(stop.span)?, sight: stop.sight, targets })
    }

    pub(super) fn survey(&mut self, name: &str) -> Survey {
        let (mut survey, mut done) = (Survey { is_complete: true, ..Survey::default() }, 0);
        // The tour may include more files.
        while let Some(file) = self.store.files.get(done).cloned() {
            done += 1;
            survey.files.extend(self.identity(file.span).map(|it| it.file));
            survey.is_complete &= file.mistakes.is_empty();
            let stops = (file.language == Language::Gcl).then(|| self.tour(file.root, file.span));
            for stop in stops.into_iter().flatten() {
                let is_word = !matches!(stop.sight, Sight::Braces(_) | Sight::Include);
                if is_word && self.spelt(stop.span) == name {
                    survey.mentions.extend(self.mention(&stop));
                }
            }
        }
        let name = self.store.intern(name);
        let namesakes: HashSet<_> = self
            .store
            .members_of_each_key_named(name)
            .into_iter()
            .filter(|it| it.len() > 1)
            .collect();
        for members in namesakes {
            survey.ties.push(
                members
                    .into_iter()
                    .filter_map(|it| self.identity(self.store.tree.members[it].key))
                    .collect(),
            );
        }
        survey.ties.extend(survey.mentions.iter().map(|it| it.targets.clone()));
        survey.is_complete &= !self.has_given_up();
        survey
    }
}
