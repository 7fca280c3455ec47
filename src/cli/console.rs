//! Standard output for data, and standard error for messages.

use std::io::{self, BufWriter, IsTerminal, Write};

use crate::Error;
use crate::error::Fault;

pub(super) type Outcome = Result<(), Failure>;

/// What to report before exiting with 1. It is empty if that has been done.
#[derive(Default)]
pub(super) struct Failure(pub(super) Vec<Error>);

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self(error.into_each().collect())
    }
}

/// Writes to standard output. A reader that has gone away is no error.
pub(super) fn emit(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Outcome {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Fault::io("write the output", &error).into_bare_error().into())
        }
        _ => Ok(()),
    }
}

pub(super) fn emit_text(text: &str) -> Outcome {
    emit(|out| out.write_all(text.as_bytes()))
}

/// Prints errors and warnings.
pub(super) fn complain(problems: Vec<Error>) {
    let mut out = io::stderr().lock();
    let color = out.is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|it| it.is_empty());
    let (count, warnings) =
        (problems.len(), problems.iter().filter(|it| it.lint().is_some()).count());
    // There is nowhere left to say that this failed.
    for problem in problems.into_iter().map(with_flag_help) {
        _ = writeln!(out, "{}{}", problem.report().color(color), if count > 1 { "\n" } else { "" });
    }
    if count > 1 {
        let counted = |(count, noun)| {
            (count > 0).then(|| format!("{count} {noun}{}", if count > 1 { "s" } else { "" }))
        };
        let parts =
            [(count - warnings, "error"), (warnings, "warning")].into_iter().filter_map(counted);
        _ = writeln!(out, "{}", parts.collect::<Vec<_>>().join(", "));
    }
}

fn with_flag_help(error: Error) -> Error {
    match error.limit() {
        Some(limit) => error
            .with_help(&format!("on the command line, raise it with `--limit {}=N`", limit.name())),
        None => error,
    }
}
