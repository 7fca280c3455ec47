//! Standard output for data, and standard error for messages.

use std::io::{self, BufWriter, IsTerminal, Write};

use crate::error::Fault;
use crate::json::{self, JsonStyle};
use crate::{Error, Value};

pub(super) type CommandResult = Result<(), CommandFailure>;

/// What to report before exiting with 1. It is empty if all has been reported already.
#[derive(Default)]
pub(super) struct CommandFailure(pub(super) Vec<Error>);

impl From<Error> for CommandFailure {
    fn from(error: Error) -> Self {
        Self(error.into_each())
    }
}

/// Writes to standard output. A closed pipe, as after `| head`, is no error.
pub(super) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> CommandResult {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Fault::io("write the output", &error).into_bare_error().into())
        }
        _ => Ok(()),
    }
}

pub(super) fn print_text(text: &str) -> CommandResult {
    print(|out| out.write_all(text.as_bytes()))
}

pub(super) fn print_json(value: &Value) -> CommandResult {
    print(|out| {
        json::write(out, value, JsonStyle::Indented)?;
        writeln!(out)
    })
}

/// Prints errors and warnings to standard error. If that fails, there is nowhere left to say so.
pub(super) fn report(problems: Vec<Error>) {
    let mut out = io::stderr().lock();
    let color = out.is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|it| it.is_empty());
    let has_several = problems.len() > 1;
    let summary = summary(&problems);
    for problem in problems {
        _ = writeln!(out, "{}", with_flag_help(problem).report().color(color));
        if has_several {
            _ = writeln!(out);
        }
    }
    if has_several {
        _ = writeln!(out, "{summary}");
    }
}

/// Such as `2 errors, 1 warning`.
fn summary(problems: &[Error]) -> String {
    let warnings = problems.iter().filter(|it| it.lint().is_some()).count();
    let mut parts = Vec::new();
    for (count, noun) in [(problems.len() - warnings, "error"), (warnings, "warning")] {
        match count {
            0 => {}
            1 => parts.push(format!("1 {noun}")),
            _ => parts.push(format!("{count} {noun}s")),
        }
    }
    parts.join(", ")
}

fn with_flag_help(error: Error) -> Error {
    match error.limit() {
        Some(limit) => error
            .with_help(&format!("on the command line, raise it with `--limit {}=N`", limit.name())),
        None => error,
    }
}
