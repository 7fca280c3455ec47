//! The paths in a file that lead to other files.

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::Workspace;
use crate::Limits;
use crate::check::{include_dirs, named_files};
use crate::source::{Candidate, Includer};
use crate::syntax::{Expr, Prefix, View};

impl Workspace {
    /// Each path of a directive, or of an include that is written out, with the file that it names.
    /// One that names no file is left out.
    pub(crate) fn links(&self, file: &Path) -> Option<Vec<(Range<usize>, PathBuf)>> {
        let options = self.options(file, self.buffers.clone());
        let options = options.with_include_dirs(include_dirs(&options, file));
        let files = options.files();
        let mut links = named_files(&options, file);
        links.retain(|(_, target)| files.is_file(target));

        let text = self.text(file)?;
        let View { tree, sources, .. } = &View::new(&text, &Limits::new()).ok()?;
        for node in &tree.nodes[tree.nodes.all()] {
            let Expr::Prefix(Prefix::Include, operand) = node.expr else { continue };
            let Expr::String(path) = tree.nodes[operand].expr else { continue };
            let literal = tree.nodes[operand].span;
            for candidate in
                files.candidates(sources.text(path).as_ref(), Some(Includer::OnDisk(file)))
            {
                if let Candidate::Path(target) = candidate
                    && files.is_file(&target)
                {
                    links.push((literal.start()..literal.end(), target));
                    break;
                }
            }
        }
        // A file with a syntax error has been parsed twice, so the tree may have a node twice.
        links.sort_by_key(|(range, _)| range.start);
        links.dedup();
        Some(links)
    }
}
