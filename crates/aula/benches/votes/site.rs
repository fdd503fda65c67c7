//! A simulated university, and the servers that hold its term.

use std::time::Instant;

use aula_generator::{Design, Simulation};
use aula_proto::v1::import_result::Result as Verdict;
use aula_proto::v1::receipt::Outcome;
use aula_proto::v1::*;
use aula_proto::{Parts, batches, names};
use futures_util::stream;

use crate::api::{Api, TERM};
use crate::process::{Cluster, Server, eventually};
use crate::usage::peak_mib;
use crate::{ROUNDS, median, rate, show};

pub(crate) struct University {
    simulation: Simulation,
    pub ballots: Vec<ImportedBallot>,
}

impl University {
    pub(crate) fn new(students: u32, courses: u32) -> Self {
        let design = Design { students, sections: Some(courses), ..Design::default() };
        let simulation = aula_generator::generate(&design).unwrap();
        let term = simulation.term();
        let ballots = simulation.ballots().map(|(student, ballot)| {
            let choices = ballot.votes().iter().map(|vote| Choice {
                course: term.course_names[vote.course].to_owned(),
                time: term.time_names[vote.time].to_owned(),
                rank: vote.rank,
            });
            ImportedBallot { student, choices: choices.collect(), ..ImportedBallot::default() }
        });
        Self { ballots: ballots.collect(), simulation }
    }

    async fn create_term(&self, api: &Api) -> bool {
        let model = self.simulation.term();
        let settings = Some(model.settings().into());
        let term = Some(Term { name: TERM.into(), settings, ..Term::default() });
        let catalogue = Some(model.catalogue().clone().into());
        let whole = ImportTermRequest { term, catalogue, open_window: true, complete: false };
        let last = ImportTermRequest { complete: true, ..Default::default() };
        api.0.intake().import_term(stream::iter(whole.split().chain([last]))).await.is_ok()
    }

    async fn set_roll(&self, api: &Api) {
        let part =
            |students| ImportRollRequest { name: TERM.into(), students, ..Default::default() };
        let students = self.ballots.iter().map(|ballot| ballot.student.clone());
        let mut parts: Vec<_> = batches(students, usize::MAX).map(part).collect();
        parts.last_mut().unwrap().complete = true;
        api.0.intake().import_roll(stream::iter(parts)).await.unwrap();
    }
}

/// Brokers, and an aggregator that has counted every student's ballot.
pub(crate) struct Site {
    pub aggregator: Server,
    pub cluster: Cluster,
    students: usize,
}

impl Site {
    /// Times the import of the ballots, from the first to the last receipt.
    pub(crate) async fn new(university: &University, nodes: usize) -> Self {
        let (students, term) = (university.ballots.len(), university.simulation.term());
        let (courses, rankings) = (term.courses.len(), term.catalogue().rankings.len());
        let rows: usize = university.ballots.iter().map(|ballot| ballot.choices.len()).sum();
        println!(
            "{students} students with {rows} choices, {courses} courses, {rankings} rows of \
             rankings; brokers: {nodes}"
        );
        let cluster = Cluster::new(nodes).await;
        let site = Self { aggregator: aggregator(&cluster), cluster, students };
        let intake = site.intake(&[]);
        let api = intake.api();
        eventually("the term exists", async || university.create_term(&api).await).await;
        university.set_roll(&api).await;

        let (ballots, started) = (university.ballots.clone(), Instant::now());
        let results = api.import(ballots, 1).await;
        show("bulk import", format!("{:.0} ballots/s", rate(students, started)));
        show("intake's peak", format!("{:.0} MiB", peak_mib(&intake.process)));
        let counted = results.iter().filter(|imported| {
            matches!(imported.result, Some(Verdict::Receipt(it)) if it.outcome() == Outcome::Counted)
        });
        assert_eq!(counted.count(), students);
        site
    }

    pub(crate) fn intake(&self, flags: &[&str]) -> Server {
        let role = ["--role", "intake", "--aggregator-url", &self.aggregator.url];
        self.cluster.serve(&[&role, flags].concat())
    }

    /// The most memory that the aggregator has held, once it has served all that a solve asks for.
    pub(crate) async fn aggregators_peak(&self) -> f64 {
        assert_eq!(self.aggregator.api().export().await.unwrap().requests.len(), self.students);
        let peak = peak_mib(&self.aggregator.process);
        show("aggregator's peak", format!("{peak:.0} MiB"));
        peak
    }

    /// Times a start with no snapshot, and then restarts with nearly the most that is ever replayed.
    pub(crate) async fn restarts(&mut self, university: &University) -> f64 {
        let term = self.cluster.log().await.term("t").await.unwrap().unwrap();
        let snapshots = format!("AULA_SNAPSHOTS_{}", term.uid());
        let snapshots = self.cluster.jetstream().await.get_stream(snapshots).await.unwrap();
        self.aggregator.process.kill();
        snapshots.purge().await.unwrap();
        show("start from the log", format!("{:.3} s", self.restart().await));

        let subject = format!("aula.snapshots.{}.snapshot", term.uid());
        let is_saved = async || snapshots.get_last_raw_message_by_subject(&subject).await.is_ok();
        eventually("there is a snapshot", is_saved).await;
        let intake = self.intake(&[]);
        intake.api().import(university.ballots[..self.students / 5].into(), 2).await;
        let mut times = Vec::new();
        for _ in 0..ROUNDS {
            times.push(self.restart().await);
        }
        let ((seconds, words), peak) = (median(times, 3), peak_mib(&self.aggregator.process));
        show("restart", format!("{words} s, and {peak:.0} MiB"));
        seconds
    }

    /// The seconds from SIGKILL to a tally of every ballot.
    async fn restart(&mut self) -> f64 {
        let started = Instant::now();
        self.aggregator.process.kill();
        self.aggregator = aggregator(&self.cluster);
        let request = GetTallyRequest { name: names::TALLY.name(["t"]), min_position: 0 };
        let tally = self.aggregator.api().0.aggregator().get_tally(request).await.unwrap();
        assert_eq!(tally.into_inner().ballots, self.students as u64);
        started.elapsed().as_secs_f64()
    }
}

pub(crate) fn aggregator(cluster: &Cluster) -> Server {
    cluster.serve(&["--role", "aggregator"])
}
