//! GCL for the `figment` crate. Needs the feature `figment`.
//!
//! Every exported key is evaluated, so templates must be `private`. Figment merges its
//! providers after GCL is evaluated; for derived values to follow an override, give it as
//! [`Options`].

use std::path::{Path, PathBuf};

use figment::value::{Dict, Map, Num, Value};
use figment::{Metadata, Profile, Provider};

use super::FileOrText;
use crate::{Options, stack};

/// A provider that behaves as figment's own `Toml` does.
///
/// ```
/// use figment::Figment;
/// use gcl_serde::figment::Gcl;
///
/// let source = "default = { port = 8000 }; release = default { port = base.port + 80 }";
/// let figment = Figment::from(Gcl::string(source).nested()).select("release");
/// assert_eq!(figment.extract_inner::<u16>("port").unwrap(), 8080);
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Gcl {
    input: FileOrText,
    search: Search,
    /// The working directory when the provider was made.
    directory: PathBuf,
    /// What there is to read. `None` if the search found no file.
    found: Option<FileOrText>,
    /// `None` where the top-level keys are the profiles.
    profile: Option<Profile>,
    options: Options,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Search {
    Upwards,
    Exact,
}

impl Gcl {
    fn new(input: FileOrText, search: Search) -> Self {
        let directory = std::env::current_dir().unwrap_or_default();
        let profile = Some(Profile::Default);
        let options = Options::new();
        Self { input, search, directory, found: None, profile, options }.located()
    }

    /// The file at `path`, which is looked for in the working directory and then in each
    /// one above. If there is none, the provider is empty.
    pub fn file(path: impl AsRef<Path>) -> Self {
        Self::new(FileOrText::File(path.as_ref().into()), Search::Upwards)
    }

    /// The file at exactly `path`. It is an error if there is none.
    pub fn file_exact(path: impl AsRef<Path>) -> Self {
        Self::new(FileOrText::File(path.as_ref().into()), Search::Exact)
    }

    /// GCL text.
    pub fn string(src: &str) -> Self {
        Self::new(FileOrText::Text(src.into()), Search::Exact)
    }

    /// Takes each top-level key as a profile.
    pub fn nested(self) -> Self {
        Self { profile: None, ..self }
    }

    /// Provides the values for `profile`, in place of the default one.
    pub fn profile(self, profile: impl Into<Profile>) -> Self {
        Self { profile: Some(profile.into()), ..self }
    }

    /// Loads with `options` in place of the defaults.
    pub fn options(self, options: Options) -> Self {
        Self { options, ..self }.located()
    }

    /// Looks for the file. The path is made absolute, so that figment can resolve a
    /// `RelativePathBuf` against it, and a later change of directory does no harm. With a loader,
    /// the path as it was given comes first, since only the loader knows what it means.
    fn located(mut self) -> Self {
        let files = self.options.files();
        self.found = match (&self.input, self.search) {
            (FileOrText::File(path), Search::Upwards) => {
                let as_given = files.loader.is_some().then(|| path.clone());
                let above = self.directory.ancestors().map(|directory| directory.join(path));
                as_given.into_iter().chain(above).find(|it| files.is_file(it)).map(FileOrText::File)
            }
            (FileOrText::File(path), Search::Exact) if files.loader.is_none() => {
                Some(FileOrText::File(self.directory.join(path)))
            }
            (input, _) => Some(input.clone()),
        };
        self
    }
}

/// figment's `Toml` gives signed integers, and only those answer `to_i128`.
fn make_signed(value: &mut Value) {
    match value {
        Value::Num(_, number) => {
            if let Num::U64(unsigned) = *number
                && let Ok(signed) = i64::try_from(unsigned)
            {
                *number = Num::I64(signed);
            }
        }
        Value::Dict(_, dict) => stack::descend(|| dict.values_mut().for_each(make_signed)),
        Value::Array(_, values) => stack::descend(|| values.iter_mut().for_each(make_signed)),
        _ => {}
    }
}

impl Provider for Gcl {
    fn metadata(&self) -> Metadata {
        match &self.found {
            Some(FileOrText::File(path)) => Metadata::from("GCL file", path.as_path()),
            Some(FileOrText::Text(_)) => Metadata::named("GCL source string"),
            None => Metadata::named("GCL file"),
        }
    }

    fn data(&self) -> Result<Map<Profile, Dict>, figment::Error> {
        let Some(input) = &self.found else { return Ok(Map::new()) };
        let data = match &self.profile {
            Some(profile) => input.read(&self.options).map(|dict| profile.collect(dict)),
            None => input.read(&self.options),
        };
        let mut data = data.map_err(|error| error.to_string())?;
        data.values_mut().flat_map(Dict::values_mut).for_each(make_signed);
        Ok(data)
    }
}
