//! How much one load may cost.

use crate::error::{ErrorKind, Fault, Limit};

const MIB: usize = 1024 * 1024;

/// Bounds on what one load may read, compute and produce.
///
/// Going past one is an [`ErrorKind::Limit`] error that names the method which raises it.
/// The defaults suit files that you do not trust.
///
/// ```
/// use gcl_serde::{ErrorKind, Limits, Options, Value};
///
/// let options = Options::new().limits(Limits::new().steps(1_000));
/// let error = options.from_str::<Value>("squares = [n * n for n in range 5000]").unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Limit);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Limits {
    pub(crate) source_bytes: usize,
    pub(crate) nesting: usize,
    pub(crate) eval_depth: usize,
    pub(crate) steps: u64,
    pub(crate) memory: usize,
    pub(crate) export_depth: usize,
    pub(crate) export_nodes: usize,
    pub(crate) export_bytes: usize,
}

impl Limits {
    /// The defaults.
    pub const fn new() -> Self {
        Self {
            source_bytes: 16 * MIB,
            nesting: 128,
            eval_depth: 100_000,
            steps: 50_000_000,
            memory: 512 * MIB,
            export_depth: 200,
            export_nodes: 5_000_000,
            export_bytes: 256 * MIB,
        }
    }

    /// The bytes of all files together. The default is 16 MiB, and the most is 256 MiB.
    pub fn source_bytes(mut self, bytes: usize) -> Self {
        // With `memory`, this keeps every offset within 32 bits.
        self.source_bytes = bytes.min(256 * MIB);
        self
    }

    /// How deep brackets, `if`s and prefix operators nest in a file. The default is 128.
    pub fn nesting(mut self, levels: usize) -> Self {
        self.nesting = levels;
        self
    }

    /// How many expressions wait for each other at once. The default is 100,000;
    /// one call of a recursive tuple takes a handful.
    pub fn eval_depth(mut self, levels: usize) -> Self {
        self.eval_depth = levels;
        self
    }

    /// The work of evaluating, where a step is about one operator or name. The default
    /// is 50 million. Each call on a [`Document`](crate::Document) counts from zero.
    pub fn steps(mut self, steps: u64) -> Self {
        self.steps = steps;
        self
    }

    /// The bytes of all strings, lists and tuples that evaluation builds. The default
    /// is 512 MiB, and the most is 2 GiB.
    pub fn memory(mut self, bytes: usize) -> Self {
        self.memory = bytes.min(2048 * MIB);
        self
    }

    /// How deep the data handed to serde nests. The default is 200.
    pub fn export_depth(mut self, levels: usize) -> Self {
        self.export_depth = levels;
        self
    }

    /// How many values serde is handed; a shared one counts each time. The default is 5 million.
    pub fn export_nodes(mut self, nodes: usize) -> Self {
        self.export_nodes = nodes;
        self
    }

    /// The bytes of the strings and keys handed to serde, and 256 for each tuple.
    /// The default is 256 MiB.
    pub fn export_bytes(mut self, bytes: usize) -> Self {
        self.export_bytes = bytes;
        self
    }

    #[cold]
    pub(crate) fn exceeded(&self, limit: Limit) -> Fault {
        let (problem, amount) = match limit {
            Limit::SourceBytes => ("the source is larger than", size(self.source_bytes)),
            Limit::Nesting => ("the nesting is deeper than", format!("{} levels", self.nesting)),
            Limit::EvalDepth => {
                ("the evaluation depth is past", format!("{} levels", self.eval_depth))
            }
            Limit::Steps => ("evaluation takes more than", format!("{} steps", self.steps)),
            Limit::Memory => ("the values need more memory than", size(self.memory)),
            Limit::ExportDepth => {
                ("the data is deeper than", format!("{} levels", self.export_depth))
            }
            Limit::ExportNodes => {
                ("the data has more than", format!("{} values", self.export_nodes))
            }
            Limit::ExportBytes => ("the data is larger than", size(self.export_bytes)),
        };
        let message =
            format!("{problem} the limit of {amount} (raise it with `Limits::{}`)", limit.name());
        let mut fault = Fault::new(ErrorKind::Limit, message);
        fault.limit = Some(limit);
        match limit {
            Limit::EvalDepth => fault.help("look for a recursion that never reaches its last case"),
            Limit::ExportDepth => fault.help(
                "look for a tuple that holds a new copy of itself, and mark that key `private`",
            ),
            _ => fault,
        }
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self::new()
    }
}

fn size(bytes: usize) -> String {
    if bytes > 0 && bytes.is_multiple_of(MIB) {
        format!("{} MiB", bytes / MIB)
    } else {
        format!("{bytes} bytes")
    }
}
