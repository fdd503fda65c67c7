//! The commands that work on a server.

mod archive;
mod client;
mod publish;
mod push;
mod revise;
mod serve;
mod short_names;
mod solve;
mod tally;
mod timetable;
mod window;

pub(crate) use revise::inspect::Served;

use crate::args::{SolveArgs, TallyArgs};
use crate::exit::Outcome;
use client::block_on;

#[derive(Debug, clap::Subcommand)]
pub(crate) enum Command {
    /// Run the services, and a broker unless there is one already
    Serve(Box<serve::Args>),
    /// Create or update a term on a server, with its rankings and ballots
    Push(push::Args),
    /// Show, open, schedule or close a term's voting window
    Window(window::Args),
    /// Make a draft the next published version
    Publish(publish::Args),
    /// Show a published timetable, or one student's part of it
    Timetable(timetable::Args),
    #[command(flatten)]
    Revise(revise::Command),
    #[command(flatten)]
    Archive(archive::Command),
}

impl Command {
    pub(crate) fn run(self, json: bool) -> Outcome {
        match self {
            Self::Serve(args) => block_on(serve::run(*args, json)),
            Self::Push(args) => block_on(push::run(args, json)),
            Self::Window(args) => block_on(window::run(args, json)),
            Self::Publish(args) => block_on(publish::run(args, json)),
            Self::Timetable(args) => block_on(timetable::run(args, json)),
            Self::Revise(command) => block_on(command.run(json)),
            Self::Archive(command) => block_on(command.run(json)),
        }
    }
}

pub(crate) fn tally(args: &TallyArgs, json: bool) -> Outcome {
    block_on(tally::run(args, json))
}

pub(crate) fn solve(args: &SolveArgs, json: bool) -> Outcome {
    block_on(solve::run(args, None, json))
}
