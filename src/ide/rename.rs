//! Gives a key or a variable another name, if it is sure that nothing else changes.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::navigation::{Family, Mention};
use super::tour::{Sight, Usage};
use super::{Place, Workspace};
use crate::check::check;
use crate::edit::Splice;
use crate::error::code;
use crate::eval::Purpose;
use crate::source::Span;
use crate::spelling::{self, KEYWORDS};
use crate::syntax::{Declaration, Enclosure, Use, View, for_each_use};
use crate::{Error, Limits, Value, stack};

/// Names that mean something where no key has them.
const SPECIAL: [&str; 5] = ["true", "false", "null", "base", "self"];

/// By file.
pub(crate) type Changes = BTreeMap<PathBuf, Vec<Splice>>;

impl Workspace {
    /// The range of the name at `offset`, if it is declared in a file.
    pub(crate) fn renameable(&self, file: &Path, offset: usize) -> Option<Range<usize>> {
        let mut insight = self.insight(file)?;
        let stop = insight.word_at(offset)?;
        (!insight.targets(&stop).is_empty()).then(|| insight.range(stop.span))
    }

    /// The error says why not.
    pub(crate) fn rename(&self, file: &Path, offset: usize, new: &str) -> Result<Changes, String> {
        let family = self.family(file, offset).ok_or("there is no key or variable here")?;
        if !spelling::is_word(new) || KEYWORDS.contains(&new) || SPECIAL.contains(&new) {
            return Err(format!("{} cannot be a name", code(new)));
        }
        if new == family.name {
            return Ok(Changes::new());
        }
        self.require_certainty(&family)?;
        family.roots.iter().try_for_each(|root| self.refuse_capture(root, &family, new))?;
        let mut changes = Changes::new();
        for same_place in family.mentions.chunk_by(|a, b| a.place == b.place) {
            let splices = self.respelling(same_place, &family.name, new);
            changes.entry(same_place[0].place.file.clone()).or_default().extend(splices);
        }
        let after = changes
            .iter()
            .fold(self.clone(), |it, (file, splices)| it.changed(file, splices.clone()));
        for root in &family.roots {
            let ((problems, data), (new_problems, new_data)) =
                (self.outcome(root), after.outcome(root));
            let name = root.file_name().unwrap_or_default().display();
            if new_problems.len() > problems.len() {
                let new = new_problems
                    .iter()
                    .find(|new| problems.iter().all(|it| it.fingerprint() != new.fingerprint()));
                return Err(format!(
                    "in {name}, that would lead to this: {}",
                    new.map_or("", Error::message)
                ));
            }
            if data.is_some_and(|old| {
                !new_data.is_some_and(|it| is_same(&old, &it, [&family.name, new]))
            }) {
                return Err(format!("that would change a value in {name}"));
            }
        }
        Ok(changes)
    }

    fn describe(&self, place: &Place) -> String {
        let line = self
            .text(&place.file)
            .and_then(|it| Some(it.get(..place.range.start)?.matches('\n').count()));
        format!(
            "{}:{}",
            place.file.file_name().unwrap_or_default().display(),
            line.unwrap_or(0) + 1
        )
    }

    fn require_certainty(&self, family: &Family) -> Result<(), String> {
        let is_variable = family.mentions.iter().any(|it| matches!(it.sight, Sight::Variable));
        let is_spelt = |place: &&Place| family.mentions.iter().any(|it| it.place == **place);
        if let Some(place) = family.declarations.iter().find(|it| !is_spelt(it)) {
            return Err(format!(
                "the key is also computed, or in JSON, at {}",
                self.describe(place)
            ));
        }
        match family.doubts.first().filter(|_| !is_variable) {
            Some(place) => Err(format!(
                "the {} at {} may or may not be this key",
                code(&family.name),
                self.describe(place)
            )),
            None if family.is_search_complete => Ok(()),
            None => {
                Err("not all uses can be found: a file has a syntax error, or takes too long"
                    .into())
            }
        }
    }

    /// Refuses if a use of the key would find another `new` first, if a use of another `new` would
    /// find the key, or if the two would be keys of one tuple.
    fn refuse_capture(&self, root: &Path, family: &Family, new: &str) -> Result<(), String> {
        let Some(mut insight) = self.insight(root) else { return Ok(()) };
        insight.survey(&family.name);
        let (old_name, new_name) = (insight.store.intern(&family.name), insight.store.intern(new));
        // Each holds one of the key's declarations or another one, and a `new` that would meet it.
        let mut meetings: Vec<(Span, Span)> = insight.store.keys_in_one_tuple(old_name, new_name);
        let (tree, sources) = (&insight.store.tree, &insight.store.sources);
        let place = |declaration| match declaration {
            Declaration::Member(_, member) => Some(tree.members[member].key),
            Declaration::Variable(clause) => Some(tree.clauses[clause].place),
            Declaration::Base(_) | Declaration::Itself(_) => None,
        };
        for file in &insight.store.files {
            for_each_use(tree, sources, file.root, &mut |used| {
                let Use::Name(used) = used else { return };
                let declared = |it: Enclosure, name, text| {
                    place(tree.resolve(Some(name), text, [it].into_iter())?.1)
                };
                let mut passed = Vec::new();
                for enclosure in used
                    .context
                    .enclosures()
                    .filter(|_| used.text == new || used.text == family.name)
                {
                    let (old, other) = (
                        declared(enclosure, old_name, &family.name),
                        declared(enclosure, new_name, new),
                    );
                    let (own, rival) = if used.text == new { (other, old) } else { (old, other) };
                    passed.extend(rival);
                    if own.is_some() {
                        break;
                    }
                }
                match used.declaration.and_then(place) {
                    _ if used.text == new => {
                        meetings.extend(passed.into_iter().map(|it| (it, used.span)))
                    }
                    Some(own) => meetings.extend(passed.into_iter().map(|it| (own, it))),
                    None => {}
                }
            });
        }
        for (old, new_place) in meetings {
            if let Some((old, place)) = insight.identity(old).zip(insight.identity(new_place))
                && family.declarations.contains(&old)
            {
                return Err(format!(
                    "it would collide with the {} at {}",
                    code(new),
                    self.describe(&place)
                ));
            }
        }
        Ok(())
    }

    /// An `inherit` is a key and a name at once. If only one of them changes, it is spelt out.
    fn respelling(&self, mentions: &[Mention], old: &str, new: &str) -> Vec<Splice> {
        let (Mention { place, sight, .. }, old) = (&mentions[0], spelling::key(old));
        let renamed = Splice { range: place.range.clone(), text: new.into() };
        let member = match sight {
            Sight::Name(_, Usage::Inherited) => format!("{old} = {new}"),
            Sight::Key { is_inherited: true, .. } if mentions.len() == 1 => {
                format!("{new} = {old}")
            }
            _ => return vec![renamed],
        };
        let text = self.text(&place.file).unwrap_or_default();
        let view = View::new(&text, &Limits::new()).ok();
        let entry = view
            .as_ref()
            .and_then(|it| it.entry_at(place.range.start))
            .map(|(block, at)| &block.entries[at]);
        match entry {
            Some(entry) if entry.parts.len() > 2 => {
                let start = text[..place.range.start].trim_end_matches(spelling::is_blank).len();
                let before = entry.range.start..entry.range.start;
                vec![
                    Splice { range: before, text: member + "; " },
                    Splice { range: start..place.range.end, text: String::new() },
                ]
            }
            Some(entry) => vec![Splice { range: entry.range.clone(), text: member }],
            None => vec![renamed],
        }
    }

    fn outcome(&self, root: &Path) -> (Vec<Error>, Option<Value>) {
        let mut checked =
            check(&self.options(root, self.buffers.clone()), root, None, Purpose::EditorCheck);
        let data = checked.analysis.load().and_then(|load| {
            load.store.budget.renew();
            load.deserialize().ok()
        });
        (checked.problems, data)
    }
}

/// But for the names of keys that were `names[0]`.
fn is_same(before: &Value, after: &Value, names: [&str; 2]) -> bool {
    stack::descend(|| match (before, after) {
        (Value::List(a), Value::List(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| is_same(a, b, names))
        }
        (Value::Tuple(a), Value::Tuple(b)) => {
            let partner = |key: &String| b.get(key).or(b.get(names[1]).filter(|_| key == names[0]));
            a.len() == b.len()
                && a.iter().all(|(key, a)| partner(key).is_some_and(|b| is_same(a, b, names)))
        }
        _ => before == after,
    })
}
