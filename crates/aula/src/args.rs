//! The arguments that several commands share.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use aula_export::Subject;
use aula_matching::{Proposer, Remedy, Stability, Ties};
use aula_proto::MAX_THREADS;
use aula_solver::{Budget, Mode, Settings};
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use strum::VariantNames;

#[derive(Debug, Args)]
pub(crate) struct Source {
    /// A term folder or workbook, an ITC-2019 problem, or with --server a term's id
    pub term: PathBuf,
    /// Work on this server's live votes, with the token in AULA_TOKEN
    #[arg(long, value_name = "URL")]
    pub server: Option<String>,
}

#[derive(Debug, Args)]
pub(crate) struct TallyArgs {
    #[command(flatten)]
    pub source: Source,
    /// The folder to write to
    #[arg(long, value_name = "DIR", required_unless_present = "server")]
    pub out: Option<PathBuf>,
}

#[derive(Debug, Args)]
pub(crate) struct SolveArgs {
    #[command(flatten)]
    pub source: Source,
    /// The folder to write to
    #[arg(long, value_name = "DIR", required_unless_present = "server")]
    pub out: Option<PathBuf>,
    /// The lowest cost, the lowest with no blocking pair, or the plain matching
    #[arg(long, default_value_t, value_parser = choice::<Mode>())]
    pub mode: Mode,
    /// Draws with the same seed come out the same
    #[arg(long, default_value_t, value_name = "N")]
    pub seed: u64,
    /// Start from this earlier result, and pay for each section moved and each seat lost. With
    /// --server, it is a draft's id, latest, published, or a version such as v3
    #[arg(long, value_name = "EARLIER")]
    pub from: Option<PathBuf>,
    /// Use this matrix of votes (course,time,votes) instead of the ballots' own
    #[arg(long, value_name = "FILE")]
    pub delta: Option<PathBuf>,
    #[command(flatten, next_help_heading = "Search")]
    pub search: SearchArgs,
    #[command(flatten, next_help_heading = "Matching")]
    pub matching: MatchingArgs,
}

#[derive(Debug, Args)]
pub(crate) struct SearchArgs {
    /// Bound the whole command [default: a budget from the problem's size]
    #[arg(long, value_name = "S", value_parser = seconds)]
    pub seconds: Option<Duration>,
    /// The moves that each thread tries; equal runs give equal files
    #[arg(long, value_name = "N")]
    pub iterations: Option<u64>,
    /// [default: every core]
    #[arg(long, value_name = "N", value_parser = threads())]
    pub threads: Option<NonZeroUsize>,
    /// Race this many seeds, from --seed upwards, on the server's matchers, and keep the best
    #[arg(long, value_name = "N", requires = "server", value_parser = clap::value_parser!(u32).range(1..))]
    pub seeds: Option<u32>,
    /// Repeat the run that wrote this folder, with its settings, however it ended
    #[arg(long, value_name = "DIR", conflicts_with_all = ["server", "mode", "seed", "seconds", "iterations", "threads", "MatchingArgs"])]
    pub replay: Option<PathBuf>,
}

#[derive(Debug, Args)]
pub(crate) struct MatchingArgs {
    /// Strong and super need --mode matching, and may not exist
    #[arg(long, default_value_t, value_parser = choice::<Stability>())]
    stability: Stability,
    /// The side that proposes, and so gets its best stable matching
    #[arg(long, default_value_t, value_parser = choice::<Proposer>())]
    proposer: Proposer,
    /// How a place chooses between courses with equal votes
    #[arg(long, default_value_t, value_parser = choice::<Ties>())]
    ties: Ties,
    /// How an instructor's several sections are kept apart
    #[arg(long, default_value_t, value_parser = choice::<Remedy>())]
    remedy: Remedy,
    /// Part the courses that meet at once and share more students than this
    #[arg(long, value_name = "STUDENTS")]
    overlap_threshold: Option<u32>,
}

#[derive(Debug, Args)]
#[group(multiple = false)]
pub(crate) struct Only {
    /// Student
    #[arg(long, value_name = "ID")]
    student: Option<String>,
    /// Instructor
    #[arg(long, value_name = "ID")]
    instructor: Option<String>,
    /// Room
    #[arg(long, value_name = "ID")]
    room: Option<String>,
    /// Course, by any of its codes
    #[arg(long, value_name = "ID")]
    course: Option<String>,
}

impl Only {
    pub(crate) fn subject(self) -> Option<Subject> {
        let Self { student, instructor, room, course } = self;
        (student.map(Subject::Student).or(instructor.map(Subject::Instructor)))
            .or(room.map(Subject::Room))
            .or(course.map(Subject::Course))
    }
}

impl SolveArgs {
    pub(crate) fn settings(&self) -> Settings {
        let SearchArgs { seconds, iterations, threads, .. } = self.search;
        let MatchingArgs { stability, proposer, ties, remedy, overlap_threshold } = self.matching;
        let cores = || std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
        Settings {
            mode: self.mode,
            matching: aula_matching::Settings {
                stability,
                proposer,
                ties,
                remedy,
                overlap_threshold,
            },
            seed: self.seed,
            threads: threads.unwrap_or_else(cores),
            budget: Budget::Limits { time: seconds, iterations },
        }
    }
}

/// Parses one of an enum's names, and lists them all in the help.
pub(crate) fn choice<T>() -> impl TypedValueParser<Value = T>
where
    T: VariantNames + FromStr<Err = strum::ParseError> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(T::VARIANTS).try_map(|name| name.parse())
}

fn threads() -> impl TypedValueParser<Value = NonZeroUsize> {
    clap::value_parser!(u64)
        .range(1..=MAX_THREADS as u64)
        .try_map(|count| NonZeroUsize::try_from(count as usize))
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("give a number of seconds, such as 60 or 0.5")
}
