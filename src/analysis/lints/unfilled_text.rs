//! Braces that stay in a text: a text block without `fmt`, and `fmt 'db.{{ name }}'`.

use super::LintContext;
use super::missing_fmt::{as_call, fmt_edits, is_fillable, placeholders};
use crate::error::Fault;
use crate::eval::Store;
use crate::source::Span;
use crate::spelling::is_text_block;
use crate::syntax::{Expr, Node};

/// If the expression is a text block that `fmt` could fill as it is, its first placeholder.
pub(super) fn first_placeholder_of_block(cx: LintContext<'_, '_>) -> Option<Span> {
    let Expr::String(_) = cx.expr else { return None };
    // A block has no escapes, so its placeholders are in the file as they are in its value.
    let text = cx.text(cx.span);
    if !is_text_block(text) {
        return None;
    }
    let found = placeholders(text)?;
    let all_name_keys = found.iter().all(|it| {
        let is_for_a_script = text[..it.whole.start].ends_with('$');
        // Across lines, the file has an indent that the value has not.
        let spans_lines = text[it.whole.clone()].contains(['\n', '\r']);
        !is_for_a_script && !spans_lines && is_fillable(cx, text, it)
    });
    let first = found.first().filter(|_| all_name_keys)?;
    Some(cx.span.part(first.whole.clone()))
}

pub(super) fn fault_for_block(store: &Store<'_>, block: Span, placeholder: Span) -> Fault {
    Fault::data(placeholder, "this placeholder is never filled")
        .label("this stays as it is")
        .help("if it is to be filled in, put `fmt` before the text block")
        .help("if the braces are meant, put `# gcl: allow(unfilled-text)` above the key")
        .fix_with_edits("Put `fmt` before the text block", fmt_edits(store, block))
}

/// `{{ name }}` in a text for `fmt`, as other template languages have it.
pub(super) fn check_doubled_braces(cx: LintContext<'_, '_>) -> Option<Fault> {
    let ("fmt", &[id]) = as_call(cx)? else { return None };
    let Node { expr: expr @ Expr::String(_), span } = cx.node(id) else { return None };
    let cx = LintContext { id, expr, span, ..cx };
    let text = cx.text(span);
    if !text.contains("{{") {
        return None;
    }
    let has_placeholders = !placeholders(text)?.is_empty();
    let mut edits = Vec::new();
    for (start, _) in text.match_indices("{{") {
        let rest = &text[start + 2..];
        let (inside, after) = rest.split_at(rest.find(['{', '}']).unwrap_or(rest.len()));
        // `{{{{ name }}}}` and `${{name}}` are written for another program to fill.
        if !after.starts_with("}}") || text[..start].ends_with(['{', '$']) {
            continue;
        }
        // Beside a real placeholder, `{{id}}` is how to write `{id}`.
        if has_placeholders && inside.trim() == inside {
            continue;
        }
        let single = format!("{{{}}}", inside.trim());
        if let Some([placeholder]) = placeholders(&single).as_deref()
            && placeholder.format.is_empty()
            && is_fillable(cx, &single, placeholder)
        {
            edits.push((span.part(start..start + inside.len() + "{{}}".len()), single));
        }
    }
    let fault = Fault::data(edits.first()?.0, "doubled braces are no placeholder")
        .label("`fmt` writes this with single braces, and fills nothing in")
        .help("if it is to be filled in, write it with single braces and no spaces")
        .help("if the braces are meant, put `# gcl: allow(unfilled-text)` above the key")
        .fix_with_edits("Use single braces", edits);
    Some(fault)
}
