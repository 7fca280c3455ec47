//! The broad classes of errors that a caller can match on.

/// The stage at which an [`Error`](crate::Error) arose.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file could not be read or written, or may not be.
    Io,
    /// The text is not GCL.
    Syntax,
    /// An expression has no value: an unknown name, a cycle, a division by zero.
    Eval,
    /// A value breaks a schema in the file.
    Schema,
    /// The data does not fit the Rust type, or cannot be written as GCL.
    Data,
    /// One of the [`Limits`](crate::Limits) was reached.
    Limit,
}
