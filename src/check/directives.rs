//! The comments at the top of a file that say how the application loads it:
//! `#:schema PATH`, `#:overlay PATH` and `#:bind NAME…`.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::error::{Fault, code, nearest};
use crate::source::{SourceKind, Sources, decode_owned};
use crate::syntax::{Kind, Lexer};
use crate::{Error, Options};

const NAMES: [&str; 3] = ["schema", "overlay", "bind"];
/// More overlays on each other than this are a circle.
const MOST_OVERLAYS: usize = 32;

/// What a file's directives, and those of the files under it, come to.
pub(super) struct Project {
    pub(super) root: PathBuf,
    pub(super) overlays: Vec<PathBuf>,
    pub(super) bindings: Vec<String>,
    pub(super) schema: Option<(PathBuf, Directive)>,
    pub(super) problems: Vec<Error>,
}

pub(super) struct Directive {
    file: Arc<Path>,
    /// The file up to the end of this comment.
    head: String,
    range: Range<usize>,
}

impl Directive {
    fn name_and_argument(&self) -> (&str, &str) {
        let text = self.head[self.range.start + "#:".len()..].trim();
        text.split_once(char::is_whitespace).map_or((text, ""), |(name, rest)| (name, rest.trim()))
    }

    fn path(&self) -> PathBuf {
        let path = self.name_and_argument().1.trim_matches(['"', '\'']);
        match path.split_once("://") {
            Some(("file", local)) => local.into(),
            Some(_) => path.into(),
            None => self.file.parent().unwrap_or(Path::new("")).join(path).components().collect(),
        }
    }

    fn error(&self, fault: Fault) -> Error {
        let mut sources = Sources::new("");
        let whole = sources.add(SourceKind::File(self.file.clone()), &self.head, None);
        fault.at(whole.part(self.range.clone())).into_error(&sources, String::new())
    }

    /// `error`, of the file that it names, as an error of this line.
    pub(super) fn failure(&self, error: &Error) -> Error {
        self.error(Fault::new(error.kind(), error.full_line()))
    }
}

/// Nothing if the file cannot be read, which loading it will report.
fn directives(options: &Options, file: &Path) -> Vec<Directive> {
    let files = options.files();
    let bytes = files.find(file).and_then(|found| files.read(&found, options.source_limit()));
    let text = decode_owned(bytes.unwrap_or_default()).text;
    let header = Lexer::new(&text, 0).take_while(|it| !it.kind.is_code());
    let comments =
        header.filter(|it| it.kind == Kind::Comment && text[it.range.clone()].starts_with("#:"));
    let directive = |range: Range<usize>| Directive {
        file: file.into(),
        head: text[..range.end].into(),
        range,
    };
    comments.take(MOST_OVERLAYS).map(|it| directive(it.range)).collect()
}

impl Project {
    pub(super) fn of(options: &Options, file: &Path) -> Self {
        let (overlays, bindings, problems) = Default::default();
        let mut project = Self { root: file.into(), overlays, bindings, schema: None, problems };
        while let Some(under) = project.read_root(options) {
            let found = options.files().find(&under.path()).map(drop);
            let problem = match found {
                Ok(()) if project.overlays.len() < MOST_OVERLAYS => None,
                Ok(()) => Some(Fault::new(
                    crate::ErrorKind::Io,
                    "these overlays lie on each other in a circle",
                )),
                Err(error) => Some(Fault::io(
                    &format!("read {}", code(&under.path().to_string_lossy())),
                    &error,
                )),
            };
            if let Some(fault) = problem {
                project.problems.push(under.error(fault));
                (project.root, project.overlays) = (file.into(), Vec::new());
                break;
            }
            project.overlays.insert(0, std::mem::replace(&mut project.root, under.path()));
        }
        project
    }

    /// Returns the directive that says what lies under it.
    fn read_root(&mut self, options: &Options) -> Option<Directive> {
        let mut under = None;
        for directive in directives(options, &self.root) {
            match directive.name_and_argument() {
                ("bind", names) => self.bindings.extend(
                    names.split([' ', '\t', ',']).filter(|it| !it.is_empty()).map(String::from),
                ),
                ("schema", _) if self.schema.is_some() => {}
                ("schema", _) => self.schema = Some((directive.path(), directive)),
                ("overlay", _) => under = Some(directive),
                // Any other may be for another tool.
                (name, _) => self.problems.extend(nearest(name, NAMES).map(|near| {
                    let fault = Fault::new(
                        crate::ErrorKind::Syntax,
                        format!("unknown directive {}", code(name)),
                    );
                    directive.error(fault.help(format!("did you mean `#:{near}`?")))
                })),
            }
        }
        under
    }
}
