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

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use args::{Command, Gcl, Gcl2Json, GclDoc, GclPrint};
use console::Outcome;

/// The program `gcl`.
pub fn gcl() -> ExitCode {
    run(|| match Gcl::parse().command {
        Command::Export { format, selection } => export::export(&selection, format),
        Command::Print(args) => print::run(&args),
        Command::Doc(args) => doc::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Explain(args) => explain::run(&args),
        Command::Fmt(args) => rewrite::format(&args),
        Command::Set { target, value } => {
            rewrite::edit(&target, |it| it.set_text(&target.path, &value))
        }
        Command::Unset(target) => rewrite::edit(&target, |it| it.remove(&target.path)),
        Command::Lsp { .. } => match crate::lsp::serve() {
            crate::lsp::Ending::Orderly => Ok(()),
            crate::lsp::Ending::Abrupt => Err(console::Failure::default()),
        },
        Command::Init { schema } => check::init(&schema),
        Command::Import(args) => import::run(&args),
        Command::Completions { shell } => {
            // The generator panics if its writer fails, as a closed pipe does.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Gcl::command(), "gcl", &mut script);
            console::emit(|out| out.write_all(&script))
        }
    })
}

/// The program `gcl2json`.
pub fn gcl2json() -> ExitCode {
    run(|| export::classic(&Gcl2Json::parse().selection))
}

/// The program `gcl-print`.
pub fn gcl_print() -> ExitCode {
    run(|| print::run(&GclPrint::parse().args))
}

/// The program `gcl-doc`.
pub fn gcl_doc() -> ExitCode {
    run(|| doc::run(&GclDoc::parse().args))
}

fn run(command: impl FnOnce() -> Outcome) -> ExitCode {
    match crate::stack::on_new_segment(command) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            console::complain(failure.0);
            ExitCode::FAILURE
        }
    }
}
