//! Which limit an error is about.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Limit {
    SourceBytes,
    Nesting,
    EvalDepth,
    Steps,
    Memory,
    ExportDepth,
    ExportNodes,
    ExportBytes,
}

impl Limit {
    pub(crate) const ALL: [Self; 8] = [
        Self::SourceBytes,
        Self::Nesting,
        Self::EvalDepth,
        Self::Steps,
        Self::Memory,
        Self::ExportDepth,
        Self::ExportNodes,
        Self::ExportBytes,
    ];

    /// The method of [`Limits`](crate::Limits) that sets it.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::SourceBytes => "source_bytes",
            Self::Nesting => "nesting",
            Self::EvalDepth => "eval_depth",
            Self::Steps => "steps",
            Self::Memory => "memory",
            Self::ExportDepth => "export_depth",
            Self::ExportNodes => "export_nodes",
            Self::ExportBytes => "export_bytes",
        }
    }
}
