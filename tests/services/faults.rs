//! The promises under faults: a seeded run on a cluster, and the cases that need a script.
//!
//! | Variable | Meaning | Default |
//! |---|---|---|
//! | `AULA_FAULT_SEEDS` | A run for each, with commas or spaces between | 1 |
//! | `AULA_FAULTS` | The faults in a run | one of each kind |
//! | `AULA_FAULT_VOTERS` | The voters who act at once | 8 |
//! | `AULA_FAULT_BALLOTS` | The confirmed single ballots that a run spreads its faults among | 0 |
//!
//! A seed fixes the faults and each voter's ballots. Their interleaving is the machine's.

mod cases;
mod checker;
#[cfg(debug_assertions)]
mod memory;
mod proxy;
mod rig;
mod schedule;
mod workload;

use std::env;
use std::time::Instant;

use fastrand::Rng;
use futures_util::future::{join_all, join5};

use crate::api::catalogue;
use crate::process::eventually;
use checker::check;
use rig::Rig;
use schedule::Fault;
use workload::Workload;

fn setting(name: &str, default: usize) -> usize {
    env::var(name).map_or(default, |text| text.parse().expect(name))
}

#[tokio::test]
async fn a_cluster_keeps_the_promises_under_faults() {
    let seeds = env::var("AULA_FAULT_SEEDS").unwrap_or_else(|_| "1".to_owned());
    let seeds: Vec<_> = seeds.split([',', ' ', '\n']).filter(|seed| !seed.is_empty()).collect();
    assert!(!seeds.is_empty(), "AULA_FAULT_SEEDS names no seed");
    for seed in seeds {
        run(seed.parse().expect("AULA_FAULT_SEEDS")).await;
    }
}

async fn run(seed: u64) {
    let (mut rng, mut rig) = (Rng::with_seed(seed), Rig::start().await);
    let work = Workload::new(&rig, setting("AULA_FAULT_VOTERS", 8)).await;
    eventually("the term exists", async || work.intakes[0].put(catalogue()).await.is_ok()).await;

    let started = Instant::now();
    let faults = Fault::schedule(&mut rng, setting("AULA_FAULTS", Fault::KINDS));
    let voters = (0..work.voters).map(|voter| work.vote(voter, rng.fork()));
    let users = join5(
        join_all(voters.collect::<Vec<_>>()),
        work.import(rng.fork()),
        work.read(rng.fork()),
        work.administer(rng.fork()),
        work.watch_versions(rng.fork()),
    );
    let trouble = async {
        let share = setting("AULA_FAULT_BALLOTS", 0).div_ceil(faults.len() + 1);
        let vote_until = async |shares: usize| {
            while work.confirmed() < shares * share {
                work.progress().await;
            }
        };
        for (turn, fault) in faults.iter().enumerate() {
            vote_until(turn + 1).await;
            let seconds = started.elapsed().as_secs();
            println!("seed {seed}, at {seconds} s and {} confirmed: {fault:?}", work.confirmed());
            fault.inflict(&mut rig, &work).await;
        }
        work.progress().await;
        vote_until(faults.len() + 1).await;
        work.wind_down().await;
    };
    tokio::select! {
        _ = users => unreachable!("they go on until they are dropped"),
        () = trouble => {}
    }

    let singles = work.confirmed();
    let history = work.finish(&mut rig).await;
    let (attempts, confirmed) = (history.attempts.len(), history.confirmed().count());
    let (imported, unanswered) = (confirmed - singles, history.log.len().saturating_sub(confirmed));
    let (reads, closes, versions) =
        (history.reads.len(), history.closes.len(), history.watched.len());
    println!(
        "seed {seed}: {} faults, {attempts} attempts, {singles} confirmed singly and {imported} in \
         imports, {unanswered} written but not confirmed, {reads} reads, {closes} closes, \
         {versions} versions",
        faults.len(),
    );
    assert_eq!(check(&history), [], "seed {seed}");
}
