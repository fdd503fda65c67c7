//! The `aula` command.
//!
//! `cli` lists the commands of `local`, `remote` and `inspect`. Those share `args`, `files`, `show`
//! and `exit`. No module imports one that imports it.

mod allocator;
mod args;
mod cli;
mod exit;
mod files;
mod inspect;
mod local;
mod remote;
mod show;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use clap_complete::Shell;

use cli::{Cli, Command};
use exit::{Outcome, Status};

fn main() -> ExitCode {
    #[cfg(debug_assertions)]
    aula_runtime::telemetry::report_heap(|| allocator::ALLOCATOR.allocated());
    let Cli { command, json } = Cli::parse();
    exit::finish(match command {
        Command::Tally(args) if args.source.server.is_some() => remote::tally(&args, json),
        Command::Tally(args) => local::tally(&args, json),
        Command::Solve(args) if args.source.server.is_some() => remote::solve(&args, json),
        Command::Solve(args) => local::solve(&args, json),
        Command::Local(command) => command.run(json),
        Command::Inspect(command) => command.run(json),
        Command::Remote(command) => command.run(json),
        Command::Completions { shell } => completions(shell),
    })
}

fn completions(shell: Shell) -> Outcome {
    // The generator panics if it cannot write, as to a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "aula", &mut script);
    // A tab would be shown escaped.
    show::text(&String::from_utf8_lossy(&script).replace('\t', " ")).map(|()| Status::Done)
}
