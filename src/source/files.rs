//! Which files a load may read, and finding them.

use std::ffi::OsStr;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use super::embedded::Embedded;
use super::journal::Journal;
use super::loader::{FileSystem, Loader};
use super::windows;
use crate::collections::{LeanMap, sort_by};

/// No system takes a longer path, and looking at each ancestor of one would be slow.
const LONGEST_PATH: usize = 4096;

#[derive(Clone, Default)]
pub(crate) struct Files {
    pub(crate) loader: Option<Arc<dyn Loader>>,
    pub(crate) embedded: Embedded,
    pub(crate) include_dirs: Vec<PathBuf>,
    pub(crate) confinement: Option<PathBuf>,
    /// Set for a load that is being watched.
    pub(crate) journal: Option<Arc<Journal>>,
    /// For the trial of a fix: what files are taken to hold, by [`FoundFile::path`].
    pub(crate) known_texts: LeanMap<Arc<Path>, Arc<str>>,
}

/// A file that may be read.
pub(crate) struct FoundFile {
    /// As the user would name it.
    pub(crate) path: PathBuf,
    pub(crate) canonical: PathBuf,
    /// Its text, if it is one of `Options::embed`.
    pub(crate) embedded: Option<Arc<str>>,
}

/// The file that an include is written in.
#[derive(Clone, Copy)]
pub(crate) enum Includer<'a> {
    OnDisk(&'a Path),
    Embedded(&'a Path),
}

/// A place where an include is looked for.
pub(crate) enum Candidate {
    /// On the disk, or with the loader.
    Path(PathBuf),
    Embedded(FoundFile),
}

impl Files {
    fn loader(&self) -> &dyn Loader {
        self.loader.as_deref().unwrap_or(&FileSystem)
    }

    /// Where the include of `path` in `includer` is looked for, in order. An includer that is a
    /// string has no path.
    pub(crate) fn candidates(&self, path: &Path, includer: Option<Includer<'_>>) -> Vec<Candidate> {
        let mut candidates = Vec::new();
        let embedded = |path: &Path| self.embedded.find(path).map(Candidate::Embedded);
        let beside = match includer {
            Some(Includer::OnDisk(file)) => file.parent().map(|folder| folder.join(path)),
            Some(Includer::Embedded(file)) => {
                let beside = file.parent().unwrap_or(file).join(path);
                candidates.extend(embedded(&beside));
                // The working directory has nothing to do with a file that is in the program.
                if beside.is_absolute() { Some(beside) } else { None }
            }
            None if self.loader.is_some() => Some(path.into()),
            None => None,
        };
        for joined in beside.into_iter().chain(self.include_dirs.iter().map(|it| it.join(path))) {
            let twin = embedded(&joined);
            candidates.push(Candidate::Path(joined));
            candidates.extend(twin);
        }
        candidates.extend(embedded(path));
        candidates
    }

    /// Whether `path` is a pipe or a device, and neither a loader nor `confine_to` is in the way.
    pub(crate) fn is_unrestricted_stream(&self, path: &Path) -> bool {
        self.loader.is_none()
            && !self.known_texts.contains_key(path)
            && self.embedded.find(path).is_none()
            && self.confinement.is_none()
            && path.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir())
    }

    /// A file that the application names: the root, or an overlay. An embedded one comes first.
    pub(crate) fn find_named(&self, path: &Path) -> io::Result<FoundFile> {
        match self.embedded.find(path) {
            Some(embedded) => Ok(embedded),
            None => self.find(path),
        }
    }

    /// The overlays in `folder`, by name. A folder that is missing has none.
    pub(crate) fn overlays_in(&self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        let listed = self.resolve(folder).and_then(|it| self.loader().list_files(&it.canonical));
        let listed = match listed {
            Ok(mut names) => {
                sort_by(&mut names, Ord::cmp);
                let mut overlays = Vec::new();
                for name in &names {
                    if is_overlay_name(name) {
                        overlays.push(folder.join(name));
                    }
                }
                Ok(overlays)
            }
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Vec::new()),
            Err(error) => Err(error),
        };
        if let Some(journal) = &self.journal {
            journal.note_listing(folder, &listed);
        }
        listed
    }

    /// The names of the files of GCL and JSON that `includer` could include from `folder`.
    pub(crate) fn includable(&self, folder: &Path, includer: Option<Includer<'_>>) -> Vec<String> {
        let mut names = Vec::new();
        for path in self.embedded.names() {
            if path.parent() == Some(folder) {
                names.extend(path.file_name().map(OsStr::to_owned));
            }
        }
        for candidate in self.candidates(folder, includer) {
            if let Candidate::Path(folder) = candidate
                && let Ok(found) = self.resolve(&folder)
            {
                names.extend(self.loader().list_files(&found.canonical).unwrap_or_default());
            }
        }
        sort_by(&mut names, Ord::cmp);
        let mut includable = Vec::new();
        for name in &names {
            if let Some(name) = name.to_str()
                && (name.ends_with(".gcl") || name.ends_with(".json"))
            {
                includable.push(name.to_owned());
            }
        }
        includable
    }

    /// A file on the disk, or with the loader.
    pub(crate) fn find(&self, path: &Path) -> io::Result<FoundFile> {
        let found = self.resolve(path);
        if let Some(journal) = &self.journal {
            journal.note_lookup(path, &found);
        }
        found
    }

    fn resolve(&self, path: &Path) -> io::Result<FoundFile> {
        if path.as_os_str().len() > LONGEST_PATH {
            return Err(io::Error::new(io::ErrorKind::InvalidFilename, "the path is too long"));
        }
        let canonical = match &self.confinement {
            Some(directory) => self.canonicalize_inside(directory, path)?,
            None => self.loader().canonicalize(path)?,
        };
        Ok(FoundFile { path: path.components().collect(), canonical, embedded: None })
    }

    fn canonicalize_inside(&self, directory: &Path, path: &Path) -> io::Result<PathBuf> {
        let boundary = self.loader().canonicalize(directory)?;
        if !windows::starts_elsewhere(path, [directory, &boundary]) {
            let canonical = self.loader().canonicalize(path);
            // A missing file is judged by its nearest folder, so that the answer does not
            // tell which files exist outside.
            let nearest = path.ancestors().find_map(|it| self.loader().canonicalize(it).ok());
            let judged = canonical.as_ref().ok().or(nearest.as_ref());
            if judged.is_some_and(|judged| is_inside(judged, &boundary)) {
                return canonical;
            }
        }
        let message =
            format!("it is outside `{}`, to which reading is confined", directory.display());
        Err(io::Error::new(io::ErrorKind::PermissionDenied, message))
    }

    /// The folder that the file's includes are found in: that of its link, if it is one.
    pub(crate) fn folder_of(&self, file: &FoundFile) -> Option<PathBuf> {
        if file.embedded.is_some() {
            return None;
        }
        self.loader().canonicalize(file.path.parent()?).ok()
    }

    pub(crate) fn is_file(&self, path: &Path) -> bool {
        match self.loader {
            _ if self.embedded.find(path).is_some() => true,
            None => path.is_file(),
            Some(_) => self.find(path).and_then(|it| self.loader().open(&it.canonical)).is_ok(),
        }
    }

    pub(crate) fn is_missing(&self, path: &Path) -> bool {
        if self.embedded.find(path).is_some() {
            return false;
        }
        let opened = self.find(path).and_then(|found| self.loader().open(&found.canonical));
        opened.is_err_and(|error| error.kind() == io::ErrorKind::NotFound)
    }

    pub(crate) fn read(&self, file: &FoundFile, most: usize) -> io::Result<Vec<u8>> {
        if let Some(text) = self.known_texts.get(&*file.path).or(file.embedded.as_ref()) {
            return read_limited(&mut text.as_bytes(), most);
        }
        let bytes =
            self.loader().open(&file.canonical).and_then(|mut it| read_limited(&mut it, most));
        if let Some(journal) = &self.journal {
            journal.note_read(file, most, &bytes);
        }
        bytes
    }
}

/// `*.gcl`, but not what an editor leaves behind: `.#app.gcl`, `#app.gcl`, `~app.gcl` or `app~.gcl`.
/// Other backups, such as `app.gcl~` and `app.gcl.bak`, have another extension.
pub(crate) fn is_overlay_name(name: &OsStr) -> bool {
    let stem = Path::new(name).file_stem().unwrap_or_default().as_encoded_bytes();
    is_gcl_name(name.as_ref()) && !matches!(stem, [b'.' | b'#' | b'~', ..] | [.., b'~'])
}

/// `*.gcl`, in either case on Windows.
pub(crate) fn is_gcl_name(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    if cfg!(windows) { extension.eq_ignore_ascii_case("gcl") } else { extension == "gcl" }
}

fn is_inside(path: &Path, directory: &Path) -> bool {
    path.strip_prefix(directory)
        .is_ok_and(|rest| rest.components().all(|part| matches!(part, Component::Normal(_))))
}

/// Stops one byte after `most`, which is enough for the caller to see the excess.
pub(crate) fn read_limited(reader: &mut dyn Read, most: usize) -> io::Result<Vec<u8>> {
    // From an empty vector, the reads would start at 32 bytes.
    let mut bytes = Vec::with_capacity(16 * 1024);
    reader.take(most as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}
