//! The comments at the top of a file that say how the application loads it:
//! `#:schema PATH`, `#:overlay PATH`, `#:include-dir PATH` and `#:bind NAME…`.

use std::collections::HashSet;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::error::{Fault, Lint, code, nearest};
use crate::source::{SourceKind, Sources, Span, decode_owned};
use crate::syntax::{Kind, Lexer};
use crate::{Error, ErrorKind, Options, Warning};

const NAMES: [&str; 4] = ["schema", "overlay", "include-dir", "bind"];

/// How to load a file, by its own directives and those of the files that it is an overlay on.
pub(super) struct LoadPlan {
    pub(super) root: PathBuf,
    /// From the lowest.
    pub(super) overlays: Vec<PathBuf>,
    /// The names that the application binds.
    pub(super) bindings: Vec<String>,
    pub(super) include_dirs: Vec<PathBuf>,
    pub(super) schema: Option<Directive>,
    /// What is wrong with the directives themselves.
    pub(super) problems: Vec<Error>,
}

/// One `#:name argument` comment.
pub(super) struct Directive {
    folder: PathBuf,
    /// Holds the file that the comment is in, for errors to quote.
    sources: Rc<Sources<'static>>,
    span: Span,
    place: Place,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Header,
    /// There it is an ordinary comment.
    AfterCode,
}

impl Directive {
    fn name_and_argument(&self) -> (&str, &str) {
        let text = self.sources.text(self.span)["#:".len()..].trim();
        match text.split_once(char::is_whitespace) {
            Some((name, argument)) => (name, argument.trim()),
            None => (text, ""),
        }
    }

    /// The file that the argument names.
    pub(super) fn path(&self) -> PathBuf {
        let (_, argument) = self.name_and_argument();
        let path = argument.trim_matches(['"', '\'']);
        match path.split_once("://") {
            Some(("file", local)) => local.into(),
            Some(_) => path.into(),
            None => self.folder.join(path).components().collect(),
        }
    }

    fn error(&self, fault: Fault) -> Error {
        fault.at(self.span).into_error(&self.sources, String::new())
    }

    /// The warning for a `#:schema` that is not taken as one, since nothing is checked then.
    fn ignored_schema(&self) -> Option<Error> {
        let rest = self.name_and_argument().0.strip_prefix("schema")?;
        let help = match self.place {
            _ if rest.starts_with(|it: char| it.is_alphanumeric() || "-_".contains(it)) => {
                return None;
            }
            Place::AfterCode => "move it to the top of the file",
            Place::Header if rest.is_empty() => return None,
            Place::Header => "write it like `#:schema ./app.schema.json`",
        };
        let fault = Fault::new(ErrorKind::Syntax, "this `#:schema` has no effect").help(help);
        Some(Warning::new(Lint::UncheckedSchema, self.error(fault)).as_error().clone())
    }

    /// Makes an error in the file that this directive names into an error on the directive's line.
    pub(super) fn adopt(&self, error: &Error) -> Error {
        self.error(Fault::new(error.kind(), error.full_line()))
    }
}

/// Empty if the file cannot be read, which loading it will report.
fn directives(options: &Options, file: &Path) -> Vec<Directive> {
    let files = options.files();
    let bytes = files.find(file).and_then(|found| files.read(&found, options.source_limit()));
    let text = decode_owned(bytes.unwrap_or_default()).text;
    let mut comments = Vec::new();
    let Some(end) = text.rfind("#:") else { return Vec::new() };
    let mut place = Place::Header;
    for lexeme in Lexer::new(&text, 0).take_while(|lexeme| lexeme.range.start <= end) {
        if lexeme.kind.is_code() {
            place = Place::AfterCode;
        } else if lexeme.kind == Kind::Comment && text[lexeme.range.clone()].starts_with("#:") {
            comments.push((lexeme.range, place));
        }
    }
    let Some((last, _)) = comments.last() else { return Vec::new() };
    let mut sources = Sources::new("");
    let header = sources.add(SourceKind::File(file.into()), &text[..last.end], None);
    let sources = Rc::new(sources);
    let folder = file.parent().unwrap_or(Path::new(""));
    let directive = |(range, place)| Directive {
        folder: folder.into(),
        sources: sources.clone(),
        span: header.part(range),
        place,
    };
    comments.into_iter().map(directive).collect()
}

/// The file that each `#:schema` and `#:overlay` names, and where its path stands in `file`.
pub(crate) fn named_files(options: &Options, file: &Path) -> Vec<(Range<usize>, PathBuf)> {
    let mut named = Vec::new();
    for directive in directives(options, file) {
        if let ("schema" | "overlay", argument) = directive.name_and_argument()
            && directive.place == Place::Header
            && let Some((_, comment)) = directive.sources.in_source(directive.span)
        {
            let end = comment.start + directive.sources.text(directive.span).trim_end().len();
            named.push((end - argument.len()..end, directive.path()));
        }
    }
    named
}

impl LoadPlan {
    pub(super) fn of(options: &Options, file: &Path) -> Self {
        let mut plan = Self {
            root: file.into(),
            overlays: Vec::new(),
            bindings: Vec::new(),
            include_dirs: Vec::new(),
            schema: None,
            problems: Vec::new(),
        };
        let mut seen = HashSet::new();
        seen.extend(options.files().find(file).map(|found| found.canonical));
        // Each `#:overlay` makes the root so far an overlay, and the file that it names the root.
        while let Some(overlay) = plan.add_directives_of_root(options) {
            if let Err(fault) = visit_once(options, &overlay.path(), &mut seen) {
                plan.problems.push(overlay.error(fault));
                plan.root = file.into();
                plan.overlays.clear();
                break;
            }
            plan.overlays.push(std::mem::replace(&mut plan.root, overlay.path()));
        }
        plan.overlays.reverse();
        plan
    }

    /// Returns the root's `#:overlay`, if it has one.
    fn add_directives_of_root(&mut self, options: &Options) -> Option<Directive> {
        let mut overlay = None;
        for directive in directives(options, &self.root) {
            if let Some(warning) = directive.ignored_schema() {
                self.problems.push(warning);
                continue;
            }
            match directive.name_and_argument() {
                _ if directive.place == Place::AfterCode => {}
                ("bind", names) => {
                    let names = names.split([' ', '\t', ',']).filter(|name| !name.is_empty());
                    self.bindings.extend(names.map(String::from));
                }
                ("schema", _) if self.schema.is_some() => {}
                ("schema", _) => self.schema = Some(directive),
                ("include-dir", "") => {
                    let fault = Fault::new(ErrorKind::Syntax, "this names no directory")
                        .help("write it like `#:include-dir ../shared`");
                    self.problems.push(directive.error(fault));
                }
                ("include-dir", _) => self.include_dirs.push(directive.path()),
                ("overlay", _) => overlay = Some(directive),
                // A name that is not close to one of ours may be for another tool.
                (name, _) => {
                    if let Some(meant) = nearest(name, &NAMES) {
                        let message = format!("unknown directive {}", code(name));
                        let fault = Fault::new(ErrorKind::Syntax, message)
                            .help(format!("did you mean `#:{meant}`?"));
                        self.problems.push(directive.error(fault));
                    }
                }
            }
        }
        overlay
    }
}

/// Fails if there is no file at `path`, or if the chain of overlays has come by it before.
fn visit_once(options: &Options, path: &Path, seen: &mut HashSet<PathBuf>) -> Result<(), Fault> {
    let unreadable = |error| Fault::io(&format!("read {}", code(&path.to_string_lossy())), &error);
    let found = options.files().find(path).map_err(unreadable)?;
    if seen.insert(found.canonical) {
        Ok(())
    } else {
        Err(Fault::new(ErrorKind::Io, "these overlays lie on each other in a circle"))
    }
}
