//! GCL for the [`figment`] crate.
//!
//! Every exported key is evaluated, so templates must be `private`. Figment merges its
//! providers after GCL is evaluated; for derived values to follow an override, give it as
//! [`Options`].

use std::path::Path;

use figment::value::{Dict, Map};
use figment::{Metadata, Profile, Provider};

use super::Input;
use crate::Options;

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
    input: Input,
    search: Search,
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
    fn new(input: Input, search: Search) -> Self {
        Self { input, search, profile: Some(Profile::Default), options: Options::new() }
    }

    /// The file at `path`, which is looked for in the working directory and then in each
    /// one above. If there is none, the provider is empty.
    pub fn file(path: impl AsRef<Path>) -> Self {
        Self::new(Input::File(path.as_ref().into()), Search::Upwards)
    }

    /// The file at exactly `path`. It is an error if there is none.
    pub fn file_exact(path: impl AsRef<Path>) -> Self {
        Self::new(Input::File(path.as_ref().into()), Search::Exact)
    }

    /// GCL text.
    pub fn string(src: &str) -> Self {
        Self::new(Input::Text(src.into()), Search::Exact)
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
        Self { options, ..self }
    }

    /// `None` if the search finds no file.
    fn found(&self) -> Option<Input> {
        let (Input::File(path), Search::Upwards) = (&self.input, self.search) else {
            return Some(self.input.clone());
        };
        let files = self.options.files();
        if !files.is_missing(path) {
            return Some(self.input.clone());
        }
        let start = std::env::current_dir().ok()?;
        let mut above = start.ancestors().skip(1).map(|directory| directory.join(path));
        above.find(|it| files.find(it).is_ok() && !files.is_missing(it)).map(Input::File)
    }
}

impl Provider for Gcl {
    fn metadata(&self) -> Metadata {
        match self.found() {
            Some(Input::File(path)) => Metadata::from("GCL file", path.as_path()),
            Some(Input::Text(_)) => Metadata::named("GCL source string"),
            None => Metadata::named("GCL file"),
        }
    }

    fn data(&self) -> Result<Map<Profile, Dict>, figment::Error> {
        let Some(input) = self.found() else { return Ok(Map::new()) };
        let data = match &self.profile {
            Some(profile) => input.read(&self.options).map(|dict| profile.collect(dict)),
            None => input.read(&self.options),
        };
        data.map_err(|error| error.to_string().into())
    }
}
