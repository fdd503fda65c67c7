//! The `aula` command.

mod cli;
mod exit;
mod inspect;
mod local;
mod remote;
mod show;

use std::process::ExitCode;

use clap::Parser;

use cli::{Cli, Command};

fn main() -> ExitCode {
    let Cli { command, json } = Cli::parse();
    exit::finish(match command {
        Command::Tally(args) if args.source.server.is_some() => remote::tally(&args, json),
        Command::Tally(args) => local::tally(&args, json),
        Command::Solve(args) if args.source.server.is_some() => remote::solve(&args, json),
        Command::Solve(args) => local::solve(&args, json),
        Command::Local(command) => command.run(json),
        Command::Inspect(command) => command.run(json),
        Command::Remote(command) => command.run(json),
    })
}
