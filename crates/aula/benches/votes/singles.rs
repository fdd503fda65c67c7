//! Ballots that are cast one at a time.

use std::cell::RefCell;
use std::fs;
use std::time::{Duration, Instant};

use async_nats::jetstream::stream::Config;
use aula_proto::names;
use aula_proto::v1::WatchTallyRequest;
use futures_util::future::join_all;
use futures_util::{StreamExt, stream};
use tokio::time::sleep_until;
use tonic::Code;

use crate::process::{Process, eventually};
use crate::site::{Site, aggregator};
use crate::usage::peak_mib;
use crate::voters::{VOTERS, Voters};
use crate::{ROUNDS, median, rate, show};

const IN_FLIGHT: usize = 256;
const PACED_BALLOTS_A_SECOND: u32 = 2_000;

/// About the size of a ballot's record.
const BARE_BYTES: usize = 200;

/// Each round has the baseline, which is a message for each ballot with no check and no gRPC, then
/// ballots whose tokens are new to intake, and then ballots whose tokens it remembers.
pub(crate) async fn beside_bare_publishes(site: &Site, voters: &Voters) {
    let jetstream = site.cluster.jetstream().await;
    let num_replicas = site.cluster.nodes.len();
    let config = Config { name: "bare".into(), num_replicas, ..Config::default() };
    jetstream.create_stream(config).await.unwrap();
    let publish = async |_| {
        jetstream.publish("bare", vec![0; BARE_BYTES].into()).await.unwrap().await.unwrap();
    };

    let mut rounds = Vec::new();
    for _ in 0..ROUNDS {
        let portal = voters.portal(site).await;
        let cast = async |voter| _ = portal.cast(voter).await;
        rounds.push([flood(&publish).await, flood(&cast).await, flood(&cast).await]);
    }
    show("bare publishes", format!("{} a second", median(rounds.iter().map(|it| it[0]), 0).1));
    for (what, column) in [("ballots, new tokens", 1), ("ballots, known tokens", 2)] {
        let (_, rate) = median(rounds.iter().map(|round| round[column]), 0);
        let (_, share) = median(rounds.iter().map(|round| round[column] / round[0]), 2);
        show(what, format!("{rate} a second, {share} of bare"));
    }
}

async fn flood(send: &impl AsyncFn(usize)) -> f64 {
    let started = Instant::now();
    stream::iter(0..VOTERS).for_each_concurrent(IN_FLIGHT, |voter| send(voter)).await;
    rate(VOTERS, started)
}

/// The time from a confirmation until a watch shows it, at a steady pace. The watch is of a second
/// aggregator, since intake's own has counted a ballot before it is confirmed.
pub(crate) async fn seen_by_a_watch(site: &Site, voters: &Voters) {
    let (portal, watched) = (voters.portal(site).await, aggregator(&site.cluster));
    let request = WatchTallyRequest { name: names::TALLY.name(["t"]), min_position: 0 };
    let mut watch = watched.api().0.aggregator().watch_tally(request).await.unwrap().into_inner();
    let busy = || {
        let brokers = site.cluster.nodes.iter().map(cpu_seconds).sum();
        [cpu_seconds(&portal.intake.process), cpu_seconds(&site.aggregator.process), brokers]
    };

    let (seen, busy_before, started) = (RefCell::new(Vec::new()), busy(), Instant::now());
    let watching = async {
        while let Some(tally) = watch.message().await.unwrap() {
            seen.borrow_mut().push((tally.position, Instant::now()));
        }
    };
    let voting = async {
        let cast = async |voter| {
            let due = started + Duration::from_secs(voter as u64) / PACED_BALLOTS_A_SECOND;
            sleep_until(due.into()).await;
            (due, portal.cast(voter).await, Instant::now())
        };
        let confirmed = join_all((0..VOTERS).map(cast)).await;
        let last = confirmed.iter().map(|&(_, position, _)| position).max();
        eventually("all are seen", async || seen.borrow().last().map(|seen| seen.0) >= last).await;
        confirmed
    };
    let confirmed = tokio::select! {
        () = watching => panic!("the watch ended"),
        confirmed = voting => confirmed,
    };

    let (seen, busy_after, seconds) = (seen.into_inner(), busy(), started.elapsed().as_secs_f64());
    let seen_at = |position| seen[seen.partition_point(|seen| seen.0 < position)].1;
    let [intake, aggregator, brokers] =
        [0, 1, 2].map(|process| (busy_after[process] - busy_before[process]) / seconds);
    show("at a steady pace", format!("{:.0} ballots/s", VOTERS as f64 / seconds));
    show("  sent to confirmed", percentiles(confirmed.iter().map(|&(due, _, at)| at - due)));
    let delays = confirmed.iter().map(|&(_, position, at)| seen_at(position) - at);
    show("  confirmed to seen", percentiles(delays));
    show(
        "  cores",
        format!("intake {intake:.2}, aggregator {aggregator:.2}, brokers {brokers:.2}"),
    );
}

/// Every voter at once, again and again, which is more than intake lets in.
pub(crate) async fn overload(site: &Site, voters: &Voters) {
    let portal = voters.portal(site).await;
    let (mut shed, mut peaks) = (0, Vec::new());
    for _ in 0..2 * ROUNDS {
        let answers = join_all((0..VOTERS).map(|voter| portal.try_cast(voter))).await;
        for refusal in answers.into_iter().filter_map(Result::err) {
            assert_eq!(refusal.code(), Code::ResourceExhausted, "{refusal}");
            shed += 1;
        }
        peaks.push(format!("{:.0}", peak_mib(&portal.intake.process)));
    }
    show("overload", format!("{shed} of {} shed", peaks.len() * VOTERS));
    show("  intake's peak", format!("{} MiB, after each wave", peaks.join(", ")));
}

fn percentiles(delays: impl Iterator<Item = Duration>) -> String {
    let mut delays: Vec<_> = delays.collect();
    delays.sort_unstable();
    let [p50, p99] = [50, 99].map(|at| delays[delays.len() * at / 100].as_secs_f64() * 1e3);
    format!("p50 {p50:.1} ms, p99 {p99:.1} ms")
}

fn cpu_seconds(process: &Process) -> f64 {
    const TICKS_A_SECOND: f64 = 100.0;
    let stat = fs::read_to_string(format!("/proc/{}/stat", process.0.id())).unwrap();
    let user_and_system = stat.split(' ').skip(13).take(2);
    user_and_system.map(|ticks| ticks.parse::<f64>().unwrap()).sum::<f64>() / TICKS_A_SECOND
}
