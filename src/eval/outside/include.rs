//! Brings the root and its includes into the store. Each file is read and parsed once.

use std::io;
use std::path::{Path, PathBuf};

use crate::arena::Id;
use crate::collections::{LeanMap, LeanSet};
use crate::error::redact::HIDDEN;
use crate::error::{ErrorKind, Fault, Hop, code, listing};
use crate::eval::tuples::Cell;
use crate::eval::{Eval, Item, Purpose, Store, Val};
use crate::source::{
    Candidate, Decoded, FoundFile, Includer, SourceKind, Span, decode, decode_owned, is_gcl_name,
    read_limited,
};
use crate::syntax::{Input, Language, Name, Node};
use crate::value::Value;

/// Asking the system for a file, in steps.
const LOOKUP_STEPS: usize = 2_000;

/// Where a load starts.
#[derive(Clone, Copy)]
pub(crate) enum Root<'a> {
    /// The string that the store was made with, which the result may borrow from.
    Borrowed,
    /// Text from the caller, and the file that it stands for, if any.
    Bytes(&'a [u8], Option<&'a Path>),
    /// JSON, whatever its file is called.
    Json(&'a [u8], &'a Path),
    File(&'a Path),
    Data(&'a Value),
    /// No root: the layers alone.
    Nothing,
}

#[derive(Clone, Copy)]
struct ParsedFile {
    root: Id<Node>,
    value: Id<Cell>,
}

/// All that a file's value depends on. Through a link, one file may stand in another folder, where
/// its includes are other files, or have another extension.
#[derive(PartialEq, Eq, Hash)]
struct FileIdentity {
    canonical: PathBuf,
    folder: Option<PathBuf>,
    language: Language,
}

#[derive(Default)]
pub(in crate::eval) struct Includes {
    by_identity: LeanMap<FileIdentity, Eval<ParsedFile>>,
    /// By the including source and the path as it is written there.
    by_request: LeanMap<(Option<Span>, Name), ParsedFile>,
    /// Likewise, for `read_file`.
    texts: LeanMap<(Option<Span>, Name), Span>,
    /// Where the sources start that are embedded files.
    embedded: LeanSet<usize>,
}

fn language_of(path: Option<&Path>) -> Language {
    let is_json = path.and_then(Path::extension).is_some_and(|it| it.eq_ignore_ascii_case("json"));
    if is_json { Language::Json } else { Language::Gcl }
}

fn cannot(verb: &str, path: &Path, error: &io::Error) -> Fault {
    Fault::io(&format!("{verb} {}", code(&path.to_string_lossy())), error)
}

impl Store<'_> {
    /// `None` for [`Root::Nothing`].
    pub(crate) fn load_root(&mut self, root: Root<'_>) -> Eval<Option<Item>> {
        self.add_host_names()?;
        let node = match root {
            Root::Nothing => return Ok(None),
            Root::Borrowed => {
                let (text, span) = self.sources.borrowed_input();
                self.budget.read_source(text.len())?;
                self.parse_input(Input { language: Language::Gcl, text, span, damage: &[] })?
            }
            Root::Bytes(bytes, path) => {
                self.budget.read_source(bytes.len())?;
                let origin = path.map_or(SourceKind::Unnamed, |path| SourceKind::File(path.into()));
                self.parse(language_of(path), &decode(bytes), origin, None)?
            }
            Root::Json(bytes, path) => {
                self.budget.read_source(bytes.len())?;
                self.parse(Language::Json, &decode(bytes), SourceKind::File(path.into()), None)?
            }
            Root::File(path) => return self.load_root_file(path),
            Root::Data(value) => {
                let nowhere = self.sources.nowhere();
                self.add_data(value, nowhere)?
            }
        };
        self.eval(node, None).map(Some)
    }

    fn load_root_file(&mut self, path: &Path) -> Eval<Option<Item>> {
        // The application may name a pipe, as a shell's `<(…)` does. An include may not.
        if self.settings.files.is_unrestricted_stream(path) {
            let most = self.budget.source_bytes_left();
            let bytes =
                std::fs::File::open(path).and_then(|mut file| read_limited(&mut file, most));
            let bytes = bytes.map_err(|error| cannot("read", path, &error))?;
            return self.load_root(Root::Bytes(&bytes, Some(path)));
        }
        let found = self.settings.files.find_named(path).map_err(|it| cannot("read", path, &it))?;
        let file = self.file(&found, None)?;
        let whole = self.tree.nodes[file.root].span;
        let name = self.sources.push(&path.to_string_lossy());
        self.evaluate_into(file.value, file.root, None, |_| Hop { name, at: whole }).map(Some)
    }

    pub(in crate::eval) fn overlays_in(&self, folder: &Path) -> Eval<Vec<PathBuf>> {
        self.settings.files.overlays_in(folder).map_err(|error| cannot("list", folder, &error))
    }

    /// The file that `span` stands in. A string is none.
    pub(in crate::eval) fn file_around(&self, span: Span) -> Option<Includer<'_>> {
        let source = self.sources.source_of(span)?;
        let path = source.path()?;
        if self.outside.includes.embedded.contains(&source.span.start()) {
            Some(Includer::Embedded(path))
        } else {
            Some(Includer::OnDisk(path))
        }
    }

    /// Parses the file anew even if it is also included, so that it is a source of its own.
    pub(in crate::eval) fn read_overlay(&mut self, path: &Path) -> Eval<Id<Node>> {
        let found = self.settings.files.find_named(path).map_err(|it| cannot("read", path, &it))?;
        let root = self.read_file(&found, None)?;
        self.add_overlay(root);
        Ok(root)
    }

    fn read_file(&mut self, found: &FoundFile, included_at: Option<Span>) -> Eval<Id<Node>> {
        let verb = if included_at.is_some() { "include" } else { "read" };
        let bytes = self.read_bytes(verb, found)?;
        let origin = SourceKind::File(found.path.as_path().into());
        if found.embedded.is_some() {
            self.outside.includes.embedded.insert(self.sources.end());
        }
        self.parse(language_of(Some(&found.path)), &decode_owned(bytes), origin, included_at)
    }

    fn read_bytes(&mut self, verb: &str, found: &FoundFile) -> Eval<Vec<u8>> {
        let bytes = self.settings.files.read(found, self.budget.source_bytes_left());
        let bytes = bytes.map_err(|error| cannot(verb, &found.path, &error))?;
        self.budget.read_source(bytes.len()).map_err(|mut fault| {
            fault.message =
                format!("cannot {verb} {}: {}", code(&found.path.to_string_lossy()), fault.message);
            fault
        })?;
        Ok(bytes)
    }

    pub(in crate::eval) fn parse(
        &mut self,
        language: Language,
        decoded: &Decoded<'_>,
        origin: SourceKind,
        included_at: Option<Span>,
    ) -> Eval<Id<Node>> {
        let is_named_gcl = match &origin {
            SourceKind::File(path) => is_gcl_name(path),
            _ => false,
        };
        // `include 'password.txt'` parses a secret, which the errors must not quote.
        let is_foreign = included_at.is_some() && language == Language::Gcl && !is_named_gcl;
        let is_variable = matches!(origin, SourceKind::Variable(_));
        let span = self.sources.add(origin, &decoded.text, included_at);
        if is_foreign {
            self.secrets.add_foreign_file(span);
        }
        let input = Input { language, text: &decoded.text, span, damage: &decoded.damage };
        let root = self.parse_input(input);
        if is_variable {
            // Strings with escapes have been added after the text itself.
            self.mark_secret_since(span.start());
        }
        root
    }

    fn parse_input(&mut self, input: Input<'_>) -> Eval<Id<Node>> {
        let parsed = self.tree.parse(input, &mut self.sources, &self.budget.limits)?;
        if self.files.is_empty() {
            self.reserve_for_tree();
        }
        let is_tolerated =
            self.settings.purpose != Purpose::Load && self.sources.is_root(input.span);
        let result = match Fault::of_all(&parsed.mistakes) {
            Some(fault) if !is_tolerated => Err(fault),
            _ => Ok(parsed.root),
        };
        self.files.push(parsed);
        result
    }

    fn file(&mut self, found: &FoundFile, included_at: Option<Span>) -> Eval<ParsedFile> {
        let identity = FileIdentity {
            canonical: found.canonical.clone(),
            folder: self.settings.files.folder_of(found),
            language: language_of(Some(&found.path)),
        };
        if let Some(known) = self.outside.includes.by_identity.get(&identity) {
            return known.clone();
        }
        let file = self
            .read_file(found, included_at)
            .and_then(|root| Ok(ParsedFile { root, value: self.new_cells(1)? }));
        // A failure to read is not remembered: its message has the path as this include wrote it.
        if !file.as_ref().is_err_and(|fault| fault.kind == ErrorKind::Io) {
            self.outside.includes.by_identity.insert(identity, file.clone());
        }
        file
    }

    pub(crate) fn include(&mut self, path: Item, at: Span) -> Eval {
        let Some(name) = path.val.as_text() else {
            let message = format!("`include` needs a path as a string, found {}", path.val.seen());
            return Err(
                Fault::eval(at, message).help("put the path in quotes: `include 'file.gcl'`")
            );
        };
        self.budget.scan(name.len())?;
        let includer = self.sources.source_of(at).map(|source| source.span);
        let request = (includer, self.tree.names.intern(name, &self.sources));
        let file = match self.outside.includes.by_request.get(&request) {
            Some(&file) => file,
            None => {
                let found = self.search("include", name, at, |store, it| store.file(it, Some(at)));
                found.map_err(|fault| self.concealing_path(fault, name, at))?
            }
        };
        self.outside.includes.by_request.insert(request, file);
        self.evaluate_into(file.value, file.root, None, |_| Hop { name, at })
    }

    /// The names of the files that an include at `at` could find in `folder`.
    pub(crate) fn files_to_include(&self, folder: &Path, at: Span) -> Vec<String> {
        self.settings.files.includable(folder, self.file_around(at))
    }

    /// The start of the file that the string at `literal` has included.
    pub(crate) fn included_at(&self, literal: Span) -> Option<Span> {
        let path = self.sources.text(literal).trim_start_matches('r').trim_matches(['\'', '"']);
        let includer = self.sources.source_of(literal)?.span;
        let request = (Some(includer), self.tree.names.find(path, &self.sources)?);
        let file = self.outside.includes.by_request.get(&request)?;
        let root = self.tree.nodes[file.root].span;
        Some(self.sources.source_of(root)?.span.part(0..0))
    }

    /// The text of the file that `name` leads to from the file at `at`.
    pub(in crate::eval) fn read_text(&mut self, name: Span, at: Span) -> Eval<Span> {
        self.budget.scan(name.len())?;
        let reader = self.sources.source_of(at).map(|source| source.span);
        let request = (reader, self.tree.names.intern(name, &self.sources));
        if let Some(&text) = self.outside.includes.texts.get(&request) {
            return Ok(text);
        }
        let text = self.search("read", name, at, |store, found| {
            let bytes = store.read_bytes("read", found)?;
            let not_text = || io::Error::new(io::ErrorKind::InvalidData, "it is not UTF-8");
            let text = std::str::from_utf8(&bytes)
                .map_err(|_| cannot("read", &found.path, &not_text()))?;
            // It is no source, so no report can quote it.
            Ok(store.sources.push(text))
        });
        let text = text.map_err(|fault| self.concealing_path(fault, name, at))?;
        self.secrets.add_file(text);
        self.outside.includes.texts.insert(request, text);
        Ok(text)
    }

    /// Keeps the path `name` in "cannot read `name`: …" out of the logs, since a computed path may hold
    /// a secret, and a literal without an extension may be one. A known secret leaves the report too.
    fn concealing_path(&self, mut fault: Fault, name: Span, at: Span) -> Fault {
        if at.contains(name) && Path::new(self.sources.text(name)).extension().is_some() {
            return fault;
        }
        if fault.message.starts_with("cannot ")
            && let Some(start) = fault.message.find('`')
            && let Some(end) = fault.message.find("`: ")
        {
            let quoted = fault.message[start..=end].to_owned();
            fault = fault.concealing(&quoted);
            if self.is_secret(Val::String(name).at(name)) {
                fault.message = fault.message.replace(&quoted, HIDDEN);
                fault = fault.note("the path is made from a variable or from a file's text");
            }
        }
        fault
    }

    /// Tries each place where the path `name` may be, until `open` finds a file there.
    fn search<T>(
        &mut self,
        verb: &str,
        name: Span,
        at: Span,
        open: impl Fn(&mut Self, &FoundFile) -> Eval<T>,
    ) -> Eval<T> {
        let path = &PathBuf::from(self.sources.text(name));
        let candidates = self.settings.files.candidates(path, self.file_around(at));
        if candidates.is_empty() && self.settings.files.embedded.is_empty() {
            let message = format!(
                "a string cannot {verb} files: load it with `from_file`, \
                 or set `Options::include_dir`"
            );
            return Err(Fault::new(ErrorKind::Io, message));
        }
        let mut first_failure = None;
        let mut tried = Vec::new();
        for candidate in candidates {
            let candidate = match candidate {
                Candidate::Embedded(found) => return open(self, &found),
                Candidate::Path(candidate) => candidate,
            };
            self.budget.spend(LOOKUP_STEPS + candidate.as_os_str().len())?;
            match self.settings.files.find(&candidate) {
                Ok(found) => match open(self, &found) {
                    Err(fault) if fault.is_not_found() => {}
                    result => return result,
                },
                Err(error) if error.kind() == io::ErrorKind::NotFound => {}
                Err(error) => _ = first_failure.get_or_insert(error),
            }
            tried.push(candidate);
        }
        let error = first_failure.unwrap_or_else(|| io::ErrorKind::NotFound.into());
        let mut fault = cannot(verb, path, &error);
        if !tried.is_empty() && !self.is_secret(Val::String(name).at(name)) {
            fault = fault.note(format!("looked for {}", listed(tried.iter().map(AsRef::as_ref))));
        }
        let embedded = &self.settings.files.embedded;
        if !embedded.is_empty() {
            fault =
                fault.note(format!("the application has built in {}", listed(embedded.names())));
        }
        Err(fault)
    }
}

fn listed<'a>(paths: impl Iterator<Item = &'a Path>) -> String {
    listing(paths.map(|path| code(&path.to_string_lossy())), ", ")
}
