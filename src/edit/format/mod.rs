//! The formatter. It moves only white space and separators, and checks that before it returns.

mod gaps;
mod measure;
mod output;
mod printer;
mod verify;

use super::draft::Draft;
use crate::error::{ErrorKind, Fault};
use crate::{Limits, Result, stack};

/// Lays GCL out in its one style, and keeps every comment. Needs the feature `edit`.
///
/// It indents by two spaces, and breaks what does not fit in 100 columns. What was broken after
/// its opening bracket stays broken. Single blank lines, parentheses, line ends and the spelling
/// of literals stay too, and so does all of a member below `# gcl: no-format`. Nothing is
/// evaluated.
///
/// ```
/// let text = gcl_serde::format("db={host='h';port=0x50}   # for now")?;
/// assert_eq!(text, "db = { host = 'h'; port = 0x50 }; # for now\n");
/// # Ok::<(), gcl_serde::Error>(())
/// ```
///
/// # Errors
///
/// If `src` has syntax errors, or is beyond the default [`Limits`].
pub fn format(src: &str) -> Result<String> {
    Draft::of_text(src).formatted(&Limits::new()).map(Draft::into_text)
}

impl Draft {
    pub(crate) fn formatted(&self, limits: &Limits) -> Result<Self> {
        stack::with_room(|| {
            let view = self.view(limits)?;
            let result = self.rewritten(printer::print(&view));
            if result.text() == self.text() {
                return Ok(result);
            }
            // Indentation may take a file past the size that it was read under.
            let size = limits.source_bytes.max(result.text().len());
            let limits = limits.clone().source_bytes(size);
            if result.view(&limits).is_ok_and(|after| verify::says_the_same(&view, &after)) {
                return Ok(result);
            }
            let fault = Fault::new(ErrorKind::Data, "formatting would change what this file says")
                .note("this is a bug in the formatter; the file is as it was");
            Err(fault.into_bare_error())
        })
    }

    pub(super) fn is_formatted(&self, limits: &Limits) -> bool {
        stack::with_room(|| self.view(limits).is_ok_and(|it| printer::print(&it) == self.text()))
    }
}
