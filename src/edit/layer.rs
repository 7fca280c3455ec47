//! Opens one overlay for changes, with the other layers in place.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::draft::Role;
use super::{Draft, Editor};
use crate::error::{ErrorKind, Fault, code};
use crate::eval::Override;
use crate::source::{Files, is_overlay_name, normalize};
use crate::{Options, Result};

impl Options {
    /// Opens one of the overlays for changes, which are tried as [`from_layers`](Self::from_layers)
    /// loads them, with all other layers in place. Nothing is copied from those. Needs the feature
    /// `edit`.
    ///
    /// The file need not exist, also in an [`overlay_dir`](Self::overlay_dir).
    /// [Saving](Editor::save) then creates it, and its folders.
    ///
    /// ```
    /// let options = gcl_serde::Options::new()
    ///     .embed("base.gcl", "db = { host = 'db'; port = 5432 }; plugins = ['git']")
    ///     .overlay("base.gcl")
    ///     .overlay_if_exists("settings/user.gcl");
    /// let mut editor = options.edit_layer("settings/user.gcl")?;
    /// editor.set("db.port", 6543)?;
    /// editor.set("plugins[1]", "spell")?;
    /// assert_eq!(editor.text(), "db.port = 6543;\nplugins = base.plugins + ['spell'];\n");
    /// # Ok::<(), gcl_serde::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `path` is none of the overlays, or if it or another layer cannot be read or is not GCL.
    pub fn edit_layer(&self, path: impl AsRef<Path>) -> Result<Editor> {
        self.edit_as(path.as_ref(), Role::Overlay)
    }

    /// As [`edit_layer`](Self::edit_layer), for layers that lie on a root file.
    #[cfg(feature = "cli")]
    pub(crate) fn edit_layer_on(&self, root: &Path, path: &Path) -> Result<Editor> {
        self.edit_as(path, Role::OverlayOn(root.into()))
    }

    fn edit_as(&self, path: &Path, role: Role) -> Result<Editor> {
        let options = self.with_layer_open(path)?;
        let (name, content) = match Editor::read(self, path) {
            Ok((name, bytes)) => (name, Some(bytes)),
            Err(error) if error.io_error_kind() == Some(io::ErrorKind::NotFound) => {
                (path.components().collect(), None)
            }
            Err(error) => return Err(error),
        };
        let draft = Draft::of_file(&name, content.as_deref().unwrap_or_default()).with_role(role);
        Editor::new(&options, draft)?.saving_to(path, content)
    }

    /// The same layers, with the overlay at `path` marked as the one that is being edited.
    fn with_layer_open(&self, path: &Path) -> Result<Self> {
        let files = self.files();
        let edited = identity(files, path);
        let open = |path: &Path| Override::Edited(path.components().collect(), Arc::default());
        let mut layers = Vec::new();
        for layer in self.overrides() {
            match layer {
                Override::Overlay(it) | Override::OverlayIfExists(it)
                    if identity(files, it) == edited =>
                {
                    layers.push(open(path));
                }
                Override::OverlayDir(folder) => {
                    for it in overlays_with(files, folder, path)? {
                        let is_edited = identity(files, &it) == edited;
                        layers.push(if is_edited { open(path) } else { Override::Overlay(it) });
                    }
                }
                _ => layers.push(layer.clone()),
            }
        }
        if !layers.iter().any(|it| matches!(it, Override::Edited(..))) {
            let message = format!("{} is none of the overlays", code(&path.to_string_lossy()));
            let help = "name it in `overlay_if_exists`, or put it in an `overlay_dir`";
            return Err(Fault::new(ErrorKind::Io, message).help(help).into_bare_error());
        }
        Ok(self.with_overrides(layers))
    }

    /// The same options, with `bytes` in the overlay that is being edited.
    pub(super) fn with_edited_text(&self, bytes: &[u8]) -> Self {
        let mut layers = self.overrides().to_vec();
        for layer in &mut layers {
            if let Override::Edited(_, content) = layer {
                *content = bytes.into();
            }
        }
        self.with_overrides(layers)
    }

    /// Without the layers above the file that is being edited.
    pub(super) fn up_to_edited_file(&self) -> Self {
        let layers = self.overrides();
        let edited = layers.iter().rposition(|it| matches!(it, Override::Edited(..)));
        let (below, above) = layers.split_at(edited.map_or(0, |it| it + 1));
        self.with_overrides(below.iter().cloned().chain(defaults_in(above)).collect())
    }

    /// For a load that gets nothing from other files, the environment or the host. The defaults
    /// stay, since they are part of the program, as those of its types are.
    pub(super) fn isolated(&self) -> Self {
        let defaults = defaults_in(self.overrides()).collect();
        Self::new().limits(self.load_limits().clone()).with_overrides(defaults)
    }
}

fn defaults_in(layers: &[Override]) -> impl Iterator<Item = Override> {
    layers.iter().filter(|it| matches!(it, Override::Defaults(_))).cloned()
}

/// The overlays in `folder`, as they will be once `path` exists.
fn overlays_with(files: &Files, folder: &Path, path: &Path) -> Result<Vec<PathBuf>> {
    let mut overlays = files.overlays_in(folder).map_err(|error| {
        Fault::io(&format!("read {}", code(&folder.to_string_lossy())), &error).into_bare_error()
    })?;
    if let Some(name) = path.file_name().filter(|it| is_overlay_name(it))
        && identity(files, &folder.join(name)) == identity(files, path)
        // On Windows, it may be in the list already, in another case.
        && files.is_missing(path)
        && let Err(position) = overlays.binary_search(&folder.join(name))
    {
        overlays.insert(position, folder.join(name));
    }
    Ok(overlays)
}

/// One path for all ways to name a file, even if it or its folders are missing.
fn identity(files: &Files, path: &Path) -> PathBuf {
    if let Ok(found) = files.find_named(path) {
        return found.canonical;
    }
    for ancestor in path.ancestors().skip(1) {
        let folder = if ancestor.as_os_str().is_empty() { Path::new(".") } else { ancestor };
        if let (Ok(found), Ok(rest)) = (files.find(folder), path.strip_prefix(ancestor)) {
            return normalize(&found.canonical.join(rest));
        }
    }
    normalize(path)
}
