//! The integration tests, as one program so that they link once.

mod reports;
mod support;
