//! `just bench-votes`, which lives here for the helpers that start servers. It prints its figures,
//! and asserts only that the work was done. `AULA_BENCH_STUDENTS` sizes its simulated term.

use std::cell::RefCell;
use std::time::{Duration, Instant};

use async_nats::jetstream::stream::Config;
use aula_generator::{Design, Simulation};
use aula_proto::v1::*;
use aula_proto::{Parts, names};
use futures_util::future::join_all;
use futures_util::{StreamExt, stream};
use tokio::time::sleep_until;

use super::setting;
use crate::api::{Api, TERM, at};
use crate::process::{Cluster, Server, command, eventually};

const IN_FLIGHT: usize = 256;
const PACED_BALLOTS_A_SECOND: u32 = 2_000;

/// The most ballots that are cast one at a time: ten seconds' worth at that pace.
const SINGLE_BALLOTS: usize = 20_000;

/// About the size of a ballot's record.
const BARE_BYTES: usize = 200;

#[tokio::test(flavor = "multi_thread")]
#[ignore = "a benchmark"]
async fn bench_votes() {
    let students = setting("AULA_BENCH_STUDENTS", 100_000);
    // As 7,000 are to 100,000.
    let sections = Some((students * 7 / 100) as u32);
    let design = Design { students: students as u32, sections, ..Design::default() };
    let simulation = aula_generator::generate(&design).unwrap();
    let ballots = ballots(&simulation);
    let singles = &ballots[..students.min(SINGLE_BALLOTS)];
    println!("{students} simulated students and {} courses", simulation.term().courses.len());

    for nodes in [1, 3] {
        let cluster = Cluster::new(nodes).await;
        let server = cluster.serve(&[]);
        let api = server.api();
        eventually("the term exists", async || create(&api, &simulation).await).await;
        println!("On {nodes} of nats-server, with synced writes:");

        let (all, started) = (ballots.clone(), Instant::now());
        api.import(all, 1).await;
        println!("  bulk import      {:>9.0} ballots/s", rate(students, started));
        let bare = bare_rate(&cluster, singles.len()).await;
        println!("  bare publishes   {bare:>9.0} messages/s");
        let started = Instant::now();
        stream::iter(singles)
            .for_each_concurrent(IN_FLIGHT, async |one| _ = cast(&api, one, 2).await)
            .await;
        let single = rate(singles.len(), started);
        println!("  single ballots   {single:>9.0} ballots/s, {:.2} of bare", single / bare);

        let started = Instant::now();
        let aggregator = cluster.serve(&["--role", "aggregator"]);
        let request = GetTallyRequest { name: names::TALLY.name(["t"]), min_position: 0 };
        let tally = aggregator.api().0.aggregator().get_tally(request).await.unwrap();
        println!("  aggregator start {:>9.3} s", started.elapsed().as_secs_f64());
        assert_eq!(tally.into_inner().ballots, students as u64);

        let (pace, p99) = visibility(&api, &aggregator.api(), singles).await;
        let p99 = p99.as_secs_f64() * 1e3;
        println!("  seen by a watch  {p99:>9.1} ms after confirmation, p99 at {pace:.0} ballots/s");
        println!("  aggregator size  {:>9.1} MiB resident", resident_mib(&aggregator));
    }
}

fn ballots(simulation: &Simulation) -> Vec<ImportedBallot> {
    let term = simulation.term();
    let ballots = simulation.ballots().map(|(student, ballot)| {
        let choices = ballot.votes().iter().map(|vote| Choice {
            course: term.course_names[vote.course].to_owned(),
            time: term.time_names[vote.time].to_owned(),
            rank: vote.rank,
        });
        ImportedBallot { student, choices: choices.collect(), remove: false }
    });
    ballots.collect()
}

async fn create(api: &Api, simulation: &Simulation) -> bool {
    let model = simulation.term();
    let term =
        Term { name: TERM.into(), settings: Some(model.settings().into()), ..Term::default() };
    let catalogue = Some(model.catalogue().clone().into());
    let whole =
        ImportTermRequest { term: Some(term), catalogue, open_window: true, complete: false };
    let parts = whole.split().chain([ImportTermRequest { complete: true, ..Default::default() }]);
    api.0.intake().import_term(stream::iter(parts)).await.is_ok()
}

/// Gives the ballot's position.
async fn cast(
    api: &Api,
    ImportedBallot { student, choices, .. }: &ImportedBallot,
    tick: i64,
) -> u64 {
    let (name, choices) = (names::BALLOT.name(["t", student]), choices.clone());
    let ballot = Some(Ballot { name, choices, cast_time: at(tick), ..Ballot::default() });
    api.0
        .intake()
        .submit_ballot(SubmitBallotRequest { ballot })
        .await
        .unwrap()
        .into_inner()
        .position
}

/// The baseline: a message for each ballot, with no check and no gRPC.
async fn bare_rate(cluster: &Cluster, messages: usize) -> f64 {
    let jetstream = cluster.jetstream().await;
    let config =
        Config { name: "bare".into(), num_replicas: cluster.nodes.len(), ..Config::default() };
    jetstream.create_stream(config).await.unwrap();
    let publish = async |_| {
        jetstream.publish("bare", vec![0; BARE_BYTES].into()).await.unwrap().await.unwrap();
    };
    let started = Instant::now();
    stream::iter(0..messages).for_each_concurrent(IN_FLIGHT, &publish).await;
    rate(messages, started)
}

/// The rate that was reached, and the 99th percentile of the time from a confirmation to a watch
/// of another aggregator showing it. Intake's own has counted a ballot before it is confirmed.
async fn visibility(voters: &Api, watched: &Api, ballots: &[ImportedBallot]) -> (f64, Duration) {
    let request = WatchTallyRequest { name: names::TALLY.name(["t"]), min_position: 0 };
    let mut watch = watched.0.aggregator().watch_tally(request).await.unwrap().into_inner();
    let (seen, started) = (RefCell::new(Vec::new()), Instant::now());
    let watching = async {
        while let Some(tally) = watch.message().await.unwrap() {
            seen.borrow_mut().push((tally.position, Instant::now()));
        }
    };
    let voting = async {
        let confirmed = join_all(ballots.iter().zip(0..).map(async |(ballot, turn)| {
            sleep_until((started + Duration::from_secs(turn) / PACED_BALLOTS_A_SECOND).into())
                .await;
            (cast(voters, ballot, 3).await, Instant::now())
        }))
        .await;
        let pace = rate(ballots.len(), started);
        let last = confirmed.iter().map(|&(position, _)| position).max();
        eventually("all are seen", async || seen.borrow().last().map(|seen| seen.0) >= last).await;
        (pace, confirmed)
    };
    let (pace, confirmed) = tokio::select! {
        () = watching => panic!("the watch ended"),
        voted = voting => voted,
    };

    let seen = seen.into_inner();
    let delay = |(position, confirmed): (u64, Instant)| {
        seen[seen.partition_point(|seen| seen.0 < position)].1.saturating_duration_since(confirmed)
    };
    let mut delays: Vec<_> = confirmed.into_iter().map(delay).collect();
    delays.sort_unstable();
    (pace, delays[delays.len() * 99 / 100])
}

fn rate(count: usize, started: Instant) -> f64 {
    count as f64 / started.elapsed().as_secs_f64()
}

fn resident_mib(server: &Server) -> f64 {
    let id = server.process.0.id().to_string();
    let kib = command("ps").args(["-o", "rss=", "-p", &id]).output().unwrap().stdout;
    String::from_utf8_lossy(&kib).trim().parse::<f64>().unwrap() / 1024.0
}
