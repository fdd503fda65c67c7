//! The Python package algmatch, as a peer to time and as a second opinion on ties.

use std::cmp::Reverse;
use std::io::Write;
use std::process::Command;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use aula_matching::{NoMatching, Proposer, Settings, Stability, match_term};
use aula_model::catalogue::{RankingRow, UnavailableRow};
use aula_model::{
    Ballots, CourseId, Delta, Requests, SectionId, TalliedTerm, Term, Theta, TimeId, samples,
};
use fastrand::Rng;
use itertools::{Itertools, iproduct};
use serde::{Deserialize, Serialize};

/// Sections are residents, and each time is a hospital with room for its open rooms. Each list
/// holds ties, from the best to the worst. Weak stability breaks them in the order given.
#[derive(Serialize)]
struct Problem {
    stability: Stability,
    proposer: Proposer,
    residents: Vec<Vec<Vec<usize>>>,
    hospitals: Vec<Vec<Vec<usize>>>,
    capacities: Vec<usize>,
}

#[derive(Deserialize)]
struct Answer {
    /// Each resident's hospital, unless no matching exists.
    matching: Option<Vec<Option<usize>>>,
    cpu_seconds: f64,
}

impl Problem {
    fn new(tallied: &TalliedTerm, Settings { stability, proposer, .. }: Settings) -> Self {
        fn ties<K: Ord>(list: impl Iterator<Item = (K, usize)>) -> Vec<Vec<usize>> {
            let list = list.sorted().collect_vec();
            let ties = list.chunk_by(|a, b| a.0 == b.0);
            ties.map(|tie| tie.iter().map(|&(_, id)| id).collect()).collect()
        }
        let (term, options) = (&tallied.term, &tallied.options);
        let wishes =
            |id: SectionId| ties(options[id].times.iter().map(|at| (at.rank, at.time.index())));
        let votes = |time| {
            let votes = |id: SectionId| Some((Reverse(options[id].at(time)?.votes), id.index()));
            ties(options.indices().filter_map(votes))
        };
        let open =
            |time| term.rooms.indices().filter(|&room| term.room_is_open(room, time)).count();
        Self {
            stability,
            proposer,
            residents: options.indices().map(wishes).collect(),
            hospitals: term.times.indices().map(votes).collect(),
            capacities: term.times.indices().map(open).collect(),
        }
    }
}

fn ask(problems: &[Problem]) -> Result<Vec<Answer>> {
    let file = tempfile::NamedTempFile::new()?;
    std::fs::write(&file, serde_json::to_vec(problems)?)?;
    let python = concat!(env!("CARGO_MANIFEST_DIR"), "/python/run");
    let output = Command::new(python).arg("peer.py").arg(file.path()).output();
    let output = output.with_context(|| format!("cannot run {python}"))?;
    ensure!(
        output.status.success(),
        "algmatch failed: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    Ok(serde_json::from_slice(&output.stdout)?)
}

/// What algmatch takes to find a stable matching, with the term's rooms reduced to a capacity.
pub(crate) fn time(tallied: &TalliedTerm) -> Result<Duration> {
    let answer = ask(&[Problem::new(tallied, Settings::default())])?.pop();
    let answer = answer.filter(|answer| answer.matching.is_some());
    Ok(Duration::from_secs_f64(answer.context("algmatch found no matching")?.cpu_seconds))
}

/// Both must agree on whether a matching exists, and on each section's rank in the proposers' best.
pub(crate) fn compare(problems: u64, out: &mut impl Write) -> Result<()> {
    let terms = (0..problems).map(|seed| random_term(&mut Rng::with_seed(seed))).collect_vec();
    let mut disagreements = 0;
    for (stability, proposer) in iproduct!(
        [Stability::Strong, Stability::Super],
        [Proposer::Instructors, Proposer::Students]
    ) {
        let settings = Settings { stability, proposer, ..Settings::default() };
        let answers = ask(&terms.iter().map(|term| Problem::new(term, settings)).collect_vec())?;
        let (mut existing, mut differing) = (0, Vec::new());
        for (seed, (tallied, theirs)) in terms.iter().zip(answers).enumerate() {
            let ours = match match_term(tallied, &settings, 0) {
                Err(NoMatching::NoneExists(_)) => None,
                found => {
                    Some(found?.places.iter().map(|at| at.map(|at| at.time.index())).collect())
                }
            };
            let ranks = |times: Vec<Option<usize>>| {
                let options = tallied.options.iter().zip(times);
                options.map(|(own, time)| Some(own.at(TimeId::new(time?))?.rank)).collect_vec()
            };
            existing += usize::from(ours.is_some());
            if ours.map(ranks) != theirs.matching.map(ranks) {
                differing.push(seed);
            }
        }
        writeln!(
            out,
            "{stability}, {proposer} proposing: {existing} of {problems} problems have a matching; \
             seeds that differ: {differing:?}"
        )?;
        disagreements += differing.len();
    }
    ensure!(disagreements == 0, "algmatch disagrees on {disagreements} answers");
    Ok(())
}

/// A term whose rooms are all clones, and which is too large for brute force.
fn random_term(rng: &mut Rng) -> TalliedTerm {
    let (sections, times, rooms) = (rng.usize(2..=20), rng.usize(2..=7), rng.usize(1..=4));
    // Few levels make many ties, which is where strong and super-stability part.
    let [ranks, votes] = [(); 2].map(|()| 1 << rng.u32(..7));
    let hours = |time: usize| format!("M {0}:00-{0}:50", 10 + time);
    let mut catalogue = samples::catalogue(
        (0..times).map(|time| samples::time(&hours(time))).collect(),
        (0..rooms).map(|room| samples::room(&format!("r{room}"))).collect(),
        (0..sections).map(|id| samples::section(&format!("c{id}"), &[&format!("p{id}")])).collect(),
    );
    let mut cells = Vec::new();
    for (section, time) in iproduct!(0..sections, 0..times) {
        cells.push((CourseId::new(section), TimeId::new(time), rng.u32(..votes)));
        let (instructor, time) = (format!("p{section}"), hours(time));
        if rng.u8(..4) == 0 {
            let hours = samples::hours(&time);
            catalogue.unavailable.push(UnavailableRow { instructor, hours, room: String::new() });
        } else {
            let rank = rng.u32(1..=ranks);
            catalogue.rankings.push(RankingRow { instructor, time, rank, course: String::new() });
        }
    }
    for (room, time) in iproduct!(1..rooms, 0..times).filter(|_| rng.bool()) {
        let (room, hours) = (format!("r{room}"), samples::hours(&hours(time)));
        catalogue.unavailable.push(UnavailableRow { room, hours, instructor: String::new() });
    }
    let term = Arc::new(Term::new(catalogue).expect("a drawn catalogue is well formed"));
    let requests = Requests::new(sections, &Ballots::default());
    TalliedTerm::new(term, Delta::new(sections, cells), Theta::new(sections, []), requests)
}
