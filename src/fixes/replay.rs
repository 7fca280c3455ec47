//! Runs a load again, on other texts and with few steps.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::analysis::Analysis;
use crate::collections::LeanMap;
use crate::de::Load;
use crate::error::Error;
use crate::eval::{Override, Purpose, Root, Settings, Store, WORK_PER_SOURCE_BYTE};

/// All trials of a load together get no more than this part of its limits on steps and memory.
const SHARE_OF_LIMITS: u64 = 10;
/// Within that, they may do this much work, in steps. It does not grow with the file, since a trial
/// costs more than the load did: it also looks for warnings.
const MOST_WORK: u64 = 800_000;
/// `gcl check` and the editor are run for the sake of their reports.
const MOST_WORK_OF_TOOLS: u64 = 4_000_000;

/// Finds the errors that take evaluation.
pub(crate) type DataCheck<'a> = &'a dyn Fn(&mut Load<'static>) -> Vec<Error>;

/// The text of each file by its path. A string or a reader has none.
pub(super) type Texts = LeanMap<Option<Arc<Path>>, Arc<str>>;

/// All that it takes to run a load again, but for the texts.
pub(crate) struct Replay {
    settings: Settings,
    overrides: Vec<Override>,
    /// `None` for a root that is no GCL.
    start: Option<Start>,
}

enum Start {
    Text(Option<Arc<Path>>),
    File(PathBuf),
    LayersAlone,
}

impl Replay {
    pub(crate) fn new(settings: Settings, overrides: Vec<Override>, root: Root<'_>) -> Self {
        let start = match root {
            Root::Borrowed => Some(Start::Text(None)),
            Root::Bytes(_, path) => Some(Start::Text(path.map(Arc::from))),
            Root::File(path) => Some(Start::File(path.into())),
            Root::Nothing => Some(Start::LayersAlone),
            Root::Json(..) | Root::Data(_) => None,
        };
        Self { settings, overrides, start }
    }

    /// How much work, in steps, all trials together may do.
    pub(super) fn allowance(&self) -> u64 {
        let share = self.settings.limits.steps / SHARE_OF_LIMITS;
        match self.settings.purpose {
            Purpose::Load => MOST_WORK.min(share),
            Purpose::Analysis => MOST_WORK_OF_TOOLS.min(share),
            // The editor's limits are its own, and a small part of the usual ones already.
            Purpose::EditorCheck | Purpose::EditorQuery => MOST_WORK_OF_TOOLS,
        }
    }

    /// Loads `texts`. A file that is not among them is read as the load would have read it.
    #[inline(never)]
    pub(super) fn load(&self, texts: &Texts, work_left: u64) -> Option<Analysis> {
        let root = match self.start.as_ref()? {
            Start::Text(path) => Root::Bytes(texts.get(path)?.as_bytes(), path.as_deref()),
            Start::File(path) => Root::File(path),
            Start::LayersAlone => Root::Nothing,
        };
        let mut overrides = self.overrides.clone();
        for layer in &mut overrides {
            if let Override::Edited(path, content) = layer
                && let Some(text) = texts.get(&Some(path.as_path().into()))
            {
                *content = text.as_bytes().into();
            }
        }
        let mut store = Store::new("", self.settings_of_trial(texts, work_left));
        Some(match store.load_layers(root, &overrides) {
            Ok(root) => {
                Analysis::Loaded(Load::new(store, root, !self.overrides.is_empty(), usize::MAX))
            }
            Err(fault) => Analysis::Failed(store, fault),
        })
    }

    fn settings_of_trial(&self, texts: &Texts, work_left: u64) -> Settings {
        let mut settings = self.settings.clone();
        settings.is_trial = true;
        if settings.purpose == Purpose::Load {
            settings.purpose = Purpose::Analysis;
        }
        settings.files.journal = None;
        for (path, text) in texts.iter() {
            if let Some(path) = path {
                settings.files.known_texts.insert(path.clone(), text.clone());
            }
        }
        let limits = &mut settings.limits;
        // The lints that evaluate get as many steps again.
        limits.steps = limits.steps.min(work_left / 2);
        limits.source_bytes = limits.source_bytes.min((work_left / WORK_PER_SOURCE_BYTE) as usize);
        limits.export_nodes = limits.export_nodes.min(work_left as usize);
        limits.memory /= SHARE_OF_LIMITS as usize;
        settings
    }
}

/// Adds the files that `store` has parsed.
pub(super) fn add_texts(texts: &mut Texts, store: &Store<'_>) {
    for file in &store.files {
        if let Some(source) = store.sources.source_of(file.span)
            && store.sources.supplier(file.span).is_none()
        {
            let text = || store.sources.text(file.span).into();
            texts.get_or_insert_with(source.path().cloned(), text);
        }
    }
}
