//! `port:int = 80` is one key, so it has no type, and `token:private` is not hidden.

use super::LintContext;
use crate::error::Fault;
use crate::spelling;

pub(super) fn check(cx: LintContext<'_, '_>) -> Vec<Fault> {
    let mut faults = Vec::new();
    for member in cx.members() {
        if let Some(offset) = spelling::colon_before_schema(cx.text(member.key)) {
            let colon = member.key.part(offset..offset + 1);
            let fault = Fault::data(member.key, "this is one key, and has no schema")
                .label("a name may hold a `:`")
                .help("for a schema, put spaces around the `:`; for a key, put it in backticks")
                .fix(colon, "Put spaces around the `:`", " : ");
            faults.push(fault);
        }
    }
    faults
}
