//! Holds the model's figures and hard constraints against an independent judge.

use std::io::Write;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use aula_formats::{NamedTimetable, Output};
use aula_model::{Ballots, Figures, Place, TalliedTerm, Term, Timetable, samples, violations};
use aula_solver::{Mode, Settings, Summary, Unattended};
use fastrand::Rng;
use itertools::Itertools;
use serde_json::Value;

const FIGURES: [&str; 8] =
    ["unplaced", "unseated", "clash", "vote", "rank", "rule", "cost", "blocking"];

/// Judges each term's matching, and the same with one thing changed at random.
pub(crate) fn compare(referee: &Path, terms: usize, out: &mut impl Write) -> Result<()> {
    let (mut broken, mut disagreements) = (0, 0);
    let draw = |seed| {
        let mut rng = Rng::with_seed(seed);
        (seed, samples::random_term(&mut rng, 8), rng)
    };
    let drawn = (0..).map(draw).filter(|(_, term, _)| every_parent_has_children(term));
    for (seed, term, mut rng) in drawn.take(terms) {
        let folder = tempfile::tempdir()?;
        let ballots = samples::random_ballots(&mut rng, &term, 25);
        let tallied = aula_tally::count(term, &ballots);
        write_term(folder.path(), &tallied, &ballots)?;

        let settings = Settings { mode: Mode::Matching, seed, ..Settings::default() };
        let solution = aula_solver::solve(&tallied, &settings, &Unattended)?;
        for timetable in
            [solution.timetable.clone(), disturb(&mut rng, &tallied, solution.timetable)]
        {
            let (is_valid, theirs) =
                judge(referee, folder.path(), &tallied, &timetable, &solution.summary)?;
            let faults = violations(&tallied, &timetable);
            let ours = serde_json::to_value(Figures::new(&tallied, &timetable))?;
            // What a timetable that breaks a hard constraint should cost is not defined.
            let differs = |&figure: &&str| is_valid && ours[figure] != theirs[figure];
            broken += u64::from(!is_valid);
            if is_valid != faults.is_empty() || FIGURES.iter().any(differs) {
                disagreements += 1;
                writeln!(out, "seed {seed}: we say {ours} {faults:?}, and the referee {theirs}")?;
            }
        }
    }
    writeln!(out, "{} timetables, of which {broken} break a hard constraint", 2 * terms)?;
    ensure!(disagreements == 0, "the referee disagrees on {disagreements} timetables");
    Ok(())
}

/// A lecture with no lab of its own, in a course whose other lectures have labs, can seat nobody.
/// The referee counts its seats all the same, and then finds every timetable short of them.
fn every_parent_has_children(term: &Term) -> bool {
    term.components.iter().all(|component| {
        let parents = component.sections.iter().filter_map(|&id| term.sections[id].parent);
        parents.unique().count()
            == component.parent.map_or(0, |id| term.components[id].sections.len())
    })
}

fn disturb(rng: &mut Rng, tallied: &TalliedTerm, mut timetable: Timetable) -> Timetable {
    let term = &tallied.term;
    let section = rng.usize(..term.sections.len());
    let student = rng.usize(..timetable.seats.len());
    let (time, room) = (rng.choice(term.times.indices()), rng.choice(term.rooms.indices()));
    let place = &mut timetable.places[section];
    match rng.u8(..6) {
        0 => *place = None,
        1 => *place = place.map(|place| Place { room, ..place }),
        2 | 3 => *place = place.zip(time).map(|(place, time)| Place { time, ..place }),
        4 => _ = timetable.seats[student].pop(),
        _ => {
            let held = &mut timetable.seats[student];
            let sibling = held.pop().and_then(|left| rng.choice(term.siblings(left)));
            held.extend(sibling);
        }
    }
    timetable
}

fn write_term(folder: &Path, tallied: &TalliedTerm, ballots: &Ballots) -> Result<()> {
    aula_formats::write_term(folder, tallied.term.catalogue(), |write| {
        for (student, ballot) in ballots.students.iter().zip(&ballots.ballots) {
            write(student, &ballot.rows(&tallied.term));
        }
    })?;
    Ok(())
}

/// Whether the referee finds the timetable valid, and all that it says.
fn judge(
    referee: &Path,
    term: &Path,
    tallied: &TalliedTerm,
    timetable: &Timetable,
    summary: &Summary,
) -> Result<(bool, Value)> {
    let result = tempfile::tempdir()?;
    let named = NamedTimetable::new(tallied, timetable);
    aula_formats::write_result(
        Output::new(result.path())?,
        tallied.term.catalogue(),
        named,
        summary,
    )?;
    let output = Command::new(referee).arg("score").args([term, result.path()]).output();
    let output = output.with_context(|| format!("cannot run {}", referee.display()))?;
    let faults = String::from_utf8_lossy(&output.stderr);
    let mut verdict: Value = serde_json::from_slice(&output.stdout)
        .with_context(|| format!("the referee failed: {faults}"))?;
    verdict["faults"] = faults.into();
    Ok((output.status.success(), verdict))
}
