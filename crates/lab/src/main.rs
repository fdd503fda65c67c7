//! Aula's benchmarks, experiments and checks against other programs. None of it is shipped.

mod algmatch;
mod baselines;
mod bench;
mod experiments;
mod referee;
mod terms;
mod timing;

use std::path::PathBuf;

use clap::Parser;

#[derive(Debug, Parser)]
#[command(about)]
enum Command {
    /// Time the tally and the matching, each beside a baseline or a peer
    Bench {
        /// A folder of term folders
        terms: PathBuf,
        /// The `aula` binary to time as a whole
        #[arg(long)]
        aula: PathBuf,
    },
    /// Run every method on simulated terms and on the given ones, and print the results as JSON
    Experiments {
        /// A folder of term folders
        terms: PathBuf,
    },
    /// Compare strong and super-stability with algmatch's, on random problems
    Algmatch {
        #[arg(long, default_value_t = 2000)]
        problems: u64,
    },
    /// Compare the figures and the hard constraints with another judge's, on random terms
    Referee {
        /// A program that answers `score TERM RESULT` with JSON, and exits 1 on a fault
        referee: PathBuf,
        #[arg(long, default_value_t = 300)]
        terms: usize,
    },
}

fn main() -> anyhow::Result<()> {
    let out = &mut std::io::stdout();
    match Command::parse() {
        Command::Bench { terms, aula } => bench::run(&terms, &aula, out),
        Command::Experiments { terms } => experiments::run(&terms, out),
        Command::Algmatch { problems } => algmatch::compare(problems, out),
        Command::Referee { referee, terms } => referee::compare(&referee, terms, out),
    }
}
