//! Advice that names environment variables.

use crate::eval::{KEY_SEPARATOR, Key, Store, Val, best_name};

/// `APP_DB__PORT`, if `key` is what `APP_DB_PORT` has made up in a struct with the field `db`.
pub(super) fn with_missing_separators(
    store: &mut Store<'_>,
    key: Key,
    fields: &[&str],
) -> Option<String> {
    if !store.is_invented(key) {
        return None;
    }
    let variable = store.sources.variable_name(store.key_member(key).key)?.to_owned();
    let joined = store.key_text(key).to_owned();
    let start = variable.to_ascii_lowercase().rfind(&joined)?;

    let mut mended = variable[..start].to_owned();
    let mut rest = 0;
    let mut holder = key.tuple;
    let mut leading = leading_name(&joined, fields);
    while let Some((length, name)) = leading {
        let inner = match store.find_text(holder, &name) {
            Some(outer) if store.was_evaluated(outer) => store.read(outer).ok().map(|it| it.val),
            _ => None,
        };
        if inner.is_some_and(|val| val.is_scalar() && !matches!(val, Val::Null)) {
            break;
        }
        mended.push_str(&variable[start + rest..start + rest + length]);
        mended.push_str(KEY_SEPARATOR);
        rest += length + 1;
        let Some(Val::Tuple(tuple)) = inner else { break };
        holder = tuple;
        let keys = store.all_keys(tuple).ok()?;
        leading = leading_name(&joined[rest..], &store.key_texts(&keys));
    }
    if rest == 0 { None } else { Some(mended + &variable[start + rest..]) }
}

/// The longest start of `joined` that ends before a `_` and means one of `names`: its length, and
/// that name. There is none if all of `joined` means one.
fn leading_name(joined: &str, names: &[&str]) -> Option<(usize, String)> {
    let meant = |part: &str| best_name(part, names).into_one().map(str::to_owned);
    if meant(joined).is_some() {
        return None;
    }
    joined.rmatch_indices('_').find_map(|(length, _)| Some((length, meant(&joined[..length])?)))
}
