//! The list of commands.

use clap::{Parser, Subcommand};

use crate::args::{SolveArgs, TallyArgs};
use crate::{inspect, local, remote};

/// University timetables from students' votes.
#[derive(Debug, Parser)]
#[command(name = "aula", version)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Print the result as JSON
    #[arg(long, global = true)]
    pub json: bool,
}

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Count a term's ballots into delta.csv and theta.csv
    Tally(TallyArgs),
    /// Give each section a time and a room, and seat the students
    Solve(SolveArgs),
    #[command(flatten)]
    Local(local::Command),
    #[command(flatten)]
    Inspect(inspect::Command),
    #[command(flatten)]
    Remote(remote::Command),
    /// Print the script that completes these commands in a shell
    Completions { shell: clap_complete::Shell },
}
