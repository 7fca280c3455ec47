//! The command-line tools. This module is public only so that the programs can call it.

mod args;
mod check;
mod console;
mod doc;
mod explain;
mod export;
mod import;
mod loading;
mod print;
mod rewrite;
mod typing;
mod warnings;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use args::{Gcl2Json, GclCommand, GclDoc, GclPrint, GclProgram};
use console::CommandResult;

/// The program `gcl`.
pub fn gcl() -> ExitCode {
    run(|| match GclProgram::parse().command {
        GclCommand::Export { format, selection } => export::export(&selection, format),
        GclCommand::Print(args) => print::run(&args),
        GclCommand::Doc(args) => doc::run(&args),
        GclCommand::Check(args) => check::run(&args),
        GclCommand::Explain(args) => explain::run(&args),
        GclCommand::Fmt(args) => rewrite::format(&args),
        GclCommand::Set { target, value } => rewrite::set(&target, &value),
        GclCommand::Unset(target) => rewrite::edit(&target, |editor| editor.remove(&target.path)),
        GclCommand::Lsp { include_dirs, client_process, stdio: _ } => {
            match crate::lsp::serve(&include_dirs, client_process) {
                crate::lsp::Ending::Orderly => Ok(()),
                crate::lsp::Ending::Abrupt => Err(console::CommandFailure::default()),
            }
        }
        GclCommand::Init { schema } => check::init(&schema),
        GclCommand::Import(args) => import::run(&args),
        GclCommand::Completions { shell } => {
            // The generator panics if its writer fails, as a closed pipe does.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut GclProgram::command(), "gcl", &mut script);
            console::print(|out| out.write_all(&script))
        }
    })
}

/// The program `gcl2json`.
pub fn gcl2json() -> ExitCode {
    let mut arguments: Vec<_> = std::env::args_os().collect();
    let after_deny = warnings::spell_out_bare_deny(&mut arguments);
    run(|| export::as_python_gcl2json(&Gcl2Json::parse_from(arguments).selection, &after_deny))
}

/// The program `gcl-print`.
pub fn gcl_print() -> ExitCode {
    run(|| print::run(&GclPrint::parse().args))
}

/// The program `gcl-doc`.
pub fn gcl_doc() -> ExitCode {
    run(|| doc::run(&GclDoc::parse().args))
}

fn run(command: impl FnOnce() -> CommandResult) -> ExitCode {
    match crate::stack::on_new_segment(command) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            console::report(failure.0);
            ExitCode::FAILURE
        }
    }
}
