//! Moves elements and renames entries, and checks that each has taken all of its data along.

use std::collections::HashSet;

use super::outside::{Own, refusal};
use super::script::Mode;
use super::then;
use crate::edit::trial::Trial;
use crate::edit::{Action, Edit, Privacy, Slot};
use crate::syntax::{Kind, Lexer, PathStep};
use crate::{Options, Result, Value};

const LEFT_BEHIND: &str = "this cannot move, since a part of it is set by its index or key \
    elsewhere, as by a variable, and would stay behind";
const COMMENTS_LOST: &str =
    "this is computed, and to spell out its new value would drop the comments in it";

/// An element or an entry that is to be found in another place afterwards.
struct Move {
    from: Vec<PathStep>,
    to: Vec<PathStep>,
    data: Value,
}

/// `edits` are of lists and maps that are equally deep.
pub(super) fn make_moves(
    options: &Options,
    file: &mut Trial,
    edits: Vec<Edit>,
    mode: Mode,
) -> Result<Trial> {
    let error = match move_at_once(options, file, edits.clone(), mode) {
        Ok(result) => return Ok(result),
        Err(error) => error,
    };
    // An element may be derived from another list, so that it seems to change as it moves.
    let mut containers = edits.chunk_by(|a, b| container_of(a) == container_of(b));
    let Some(first) = containers.next().filter(|it| it.len() < edits.len()) else {
        return Err(error);
    };
    let mut result = move_at_once(options, file, first.into(), mode)?;
    for edits in containers {
        result = move_at_once(options, &mut result, edits.into(), mode)?;
    }
    Ok(result)
}

fn container_of(edit: &Edit) -> &[PathStep] {
    match edit.action {
        Action::Rearrange { .. } => &edit.path,
        _ => &edit.path[..edit.path.len() - 1],
    }
}

fn move_at_once(
    options: &Options,
    file: &mut Trial,
    edits: Vec<Edit>,
    mode: Mode,
) -> Result<Trial> {
    let (mut moving, mut additions) = (Vec::new(), Vec::new());
    let (mut elements, mut entries) = (Vec::new(), Vec::new());
    for mut edit in edits {
        let data = file.raw(&edit.path)?;
        match (&mut edit.action, data) {
            (Action::Rearrange { slots, old }, Some(Value::List(data)))
                if data.len() == old.len() =>
            {
                elements.extend(moves_of_elements(&edit.path, slots, &data));
                *old = data;
                moving.push(edit);
            }
            (Action::Rename(key), Some(data)) => {
                let key = PathStep::Key(key.clone());
                let to = then(container_of(&edit), key);
                entries.push(Move { from: edit.path.clone(), to, data });
                moving.push(edit);
            }
            (Action::Set(..), _) => additions.push(edit),
            // It is derived, and has followed another edit. Reading back tells if that is right.
            _ => {}
        }
    }

    let mut result = file.with(options, &moving)?;
    if let Some(error) = result.refused_removals.pop() {
        return Err(error);
    }
    if mode == Mode::Update && !result.spelt_out.is_empty() {
        check_spelt_out_lists(options, file, &result, &moving)?;
    }
    if !entries.is_empty() {
        result = finish_renames(options, file, result, &entries, additions, mode)?;
    }
    for moved in elements.iter().chain(&entries) {
        if result.raw(&moved.to)?.as_ref() != Some(&moved.data) {
            return Err(file.error_at(&moved.from, LEFT_BEHIND));
        }
    }
    Ok(result)
}

fn moves_of_elements(list: &[PathStep], slots: &[Slot], data: &[Value]) -> Vec<Move> {
    let mut moves = Vec::new();
    for (to, slot) in slots.iter().enumerate() {
        if let &Slot::Old(from) = slot
            && from != to
        {
            let data = data[from].clone();
            let [from, to] = [from, to].map(|it| then(list, PathStep::Index(it)));
            moves.push(Move { from, to, data });
        }
    }
    moves
}

/// A list that is computed or inherited has no text to move, so its elements have been written.
fn check_spelt_out_lists(
    options: &Options,
    file: &mut Trial,
    result: &Trial,
    edits: &[Edit],
) -> Result<()> {
    let own = Own::of(options, file)?;
    for edit in edits.iter().filter(|it| result.spelt_out.contains(&it.path)) {
        let Action::Rearrange { slots, old } = &edit.action else { continue };
        for slot in slots {
            if let &Slot::Old(index) = slot
                && !own.has_all_of(&old[index])
            {
                return Err(refusal(file, &then(&edit.path, PathStep::Index(index))));
            }
        }
        if count_comments(result) < count_comments(file) {
            return Err(file.error_at(&edit.path, COMMENTS_LOST));
        }
    }
    Ok(())
}

fn count_comments(file: &Trial) -> usize {
    Lexer::new(file.draft.text(), 0).filter(|it| it.kind == Kind::Comment).count()
}

/// Spells out the entries that had no text to rename, sets the keys that have become free, and
/// hides what is still inherited under an old key.
fn finish_renames(
    options: &Options,
    file: &mut Trial,
    mut result: Trial,
    entries: &[Move],
    mut additions: Vec<Edit>,
    mode: Mode,
) -> Result<Trial> {
    let unwritten = Vec::from_iter(entries.iter().filter(|it| !result.renamed.contains(&it.from)));
    if mode == Mode::Update && !unwritten.is_empty() {
        let own = Own::of(options, file)?;
        if let Some(copied) = unwritten.iter().find(|it| !own.has_all_of(&it.data)) {
            return Err(refusal(file, &copied.from));
        }
    }
    for entry in unwritten {
        let action = Action::Set(entry.data.clone(), Privacy::Lifted);
        additions.push(Edit { path: entry.to.clone(), action });
    }
    if !additions.is_empty() {
        result = result.with(options, &additions)?;
    }
    let filled = entries.iter().map(|it| &it.to).chain(additions.iter().map(|it| &it.path));
    let filled: HashSet<_> = filled.collect();
    let vacated = entries.iter().filter(|it| !filled.contains(&it.from));
    result.hiding(options, vacated.map(|it| &it.from[..]))
}
