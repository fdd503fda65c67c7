//! The speed of the tally and of the matching.

use std::io::Write;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use aula_generator::Design;
use aula_matching::{Departure, Settings, Stability, deferred_acceptance, match_term};
use aula_model::Ballot;
use aula_tally::Tally;
use itertools::Itertools;

use crate::timing::{median, middle};
use crate::{algmatch, terms};

/// Each figure is the median of this many runs.
const RUNS: usize = 7;

/// The size of the term whose ballots are folded: a large university.
const STUDENTS: usize = 100_000;
const SECTIONS: u32 = 14_000;
const COURSES_A_BALLOT: usize = 5;

pub(crate) fn run(folder: &Path, aula: &Path, out: &mut impl Write) -> Result<()> {
    let terms = terms::read_all(folder)?;
    writeln!(out, "Medians of {RUNS} runs, in CPU time on one core unless marked.")?;
    fold(out)?;
    for terms::NamedTerm { name, path, tallied } in terms {
        writeln!(out, "\n{name}: {} sections", tallied.options.len())?;
        let weak = Settings::default();
        let ours = median(RUNS, || deferred_acceptance(&tallied, &weak, 0));
        line(out, "deferred acceptance", ours, "")?;
        if Departure::of(&tallied.term).is_none() {
            let theirs = algmatch::time(&tallied)?;
            let ratio = theirs.div_duration_f64(ours);
            line(out, "algmatch", theirs, &format!("one run; {ratio:.0} times as long"))?;
            for stability in [Stability::Strong, Stability::Super] {
                let answer = || match_term(&tallied, &Settings { stability, ..weak }, 0);
                let note = if answer().is_ok() { "one exists" } else { "none exists" };
                line(out, &format!("{stability} stability"), median(RUNS, answer), note)?;
            }
        }
        line(
            out,
            "whole matching and seating",
            median(RUNS, || match_term(&tallied, &weak, 0)),
            "",
        )?;
        line(out, "aula solve --mode matching", whole_command(aula, &path)?, "on the clock")?;
    }
    Ok(())
}

fn line(out: &mut impl Write, what: &str, time: Duration, note: &str) -> Result<()> {
    let text = format!("  {what:<30}{:>12.3} ms  {note}", time.as_secs_f64() * 1e3);
    Ok(writeln!(out, "{}", text.trim_end())?)
}

fn fold(out: &mut impl Write) -> Result<()> {
    // About a third of the students ask for exactly five courses.
    let students = 4 * STUDENTS as u32;
    let design =
        Design { students, campuses: Some(3), sections: Some(SECTIONS), ..Design::default() };
    let simulation = aula_generator::generate(&design)?;
    let ballots = simulation.ballots().map(|(_, ballot)| ballot);
    let ballots: Vec<Ballot> = ballots
        .filter(|ballot| ballot.courses().len() == COURSES_A_BALLOT)
        .take(STUDENTS)
        .collect();
    let term = simulation.term();
    let count = || {
        let mut tally = Tally::new(term);
        ballots.iter().for_each(|ballot| tally.add(ballot));
        tally
    };
    let mut tally = count();
    let pairs = tally.theta().pairs().count();
    writeln!(
        out,
        "\nThe fold: {} simulated five-course ballots, {} courses, {pairs} pairs in Θ",
        ballots.len(),
        term.courses.len()
    )?;

    let adding = median(RUNS, count);
    // Each student takes the next one's ballot, which leaves the tally ready to do it again.
    let replacing = median(RUNS, || {
        for [old, new] in ballots.iter().chain(ballots.first()).collect_vec().array_windows() {
            tally.remove(old);
            tally.add(new);
        }
    });
    let rate = |time: Duration| {
        format!("{:.0} ballots a second", ballots.len() as f64 / time.as_secs_f64())
    };
    line(out, "adding them all", adding, &rate(adding))?;
    line(out, "replacing them all", replacing, &rate(replacing))?;
    let rate = 1.0 / adding.as_secs_f64();
    line(out, "replacing one, by a recount", adding, &format!("{rate:.0} ballots a second"))
}

fn whole_command(aula: &Path, term: &Path) -> Result<Duration> {
    let result = tempfile::tempdir()?;
    let mut command = Command::new(aula);
    command.arg("solve").arg(term).args(["--mode", "matching", "--out"]).arg(result.path());
    let times = (0..RUNS).map(|_| {
        let start = Instant::now();
        let output = command.output().with_context(|| format!("cannot run {}", aula.display()))?;
        // Unplaced sections are an answer too.
        let has_answered = matches!(output.status.code(), Some(0 | 3));
        ensure!(has_answered, "aula solve failed: {}", String::from_utf8_lossy(&output.stderr));
        Ok(start.elapsed())
    });
    Ok(middle(times.try_collect()?))
}
