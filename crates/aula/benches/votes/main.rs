//! `just bench-votes`: times voting in a simulated term, on real processes with synced writes and
//! authentication. It prints its figures, and asserts only that the work was done.
//!
//! Its arguments choose among the parts `one-node`, `three-nodes`, `overload` and `growth`. It
//! needs Linux.

// A helper that cannot do its job ends the run, as an assertion would.
#![allow(clippy::unwrap_used)]

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../../../tests/services/api.rs"]
mod api;
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../../../tests/services/process.rs"]
mod process;
mod usage;

mod singles;
mod site;
mod voters;

use std::time::Instant;

use site::{Site, University};
use voters::Voters;

/// The voters share the servers' cores, and should take as little of them as they can.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const STUDENTS: u32 = 100_000;
const COURSES: u32 = 7_000;

/// A figure that is repeated is the median of this many.
const ROUNDS: usize = 5;

#[tokio::main(flavor = "current_thread")]
async fn main() {
    let asked: Vec<_> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let wants = |part: &str| asked.is_empty() || asked.iter().any(|word| word == part);
    let (university, mut voters) = (University::new(STUDENTS, COURSES), None);
    for (part, nodes) in [("one-node", 1), ("three-nodes", 3)] {
        if wants(part) {
            let voters = voters.get_or_insert_with(|| Voters::new(&university));
            let site = Site::new(&university, nodes).await;
            singles::beside_bare_publishes(&site, voters).await;
            singles::seen_by_a_watch(&site, voters).await;
            site.aggregators_peak().await;
        }
    }
    if wants("overload") {
        let voters = voters.get_or_insert_with(|| Voters::new(&university));
        singles::overload(&Site::new(&university, 1).await, voters).await;
    }
    if wants("growth") {
        let measure = async |university: &University| {
            let mut site = Site::new(university, 1).await;
            (site.aggregators_peak().await, site.restarts(university).await)
        };
        let small = measure(&university).await;
        for courses in [COURSES, 10 * COURSES] {
            let large = measure(&University::new(10 * STUDENTS, courses)).await;
            let (memory, restart) = (large.0 / small.0, large.1 / small.1);
            show("growth", format!("{memory:.1} times the memory, {restart:.1} times the restart"));
        }
    }
}

fn show(what: &str, figures: String) {
    println!("  {what:<22}{figures}");
}

fn rate(count: usize, started: Instant) -> f64 {
    count as f64 / started.elapsed().as_secs_f64()
}

/// The median, and words for it with the range.
fn median(figures: impl IntoIterator<Item = f64>, decimals: usize) -> (f64, String) {
    let mut sorted = Vec::from_iter(figures);
    sorted.sort_by(f64::total_cmp);
    let [least, middle, most] = [0, sorted.len() / 2, sorted.len() - 1].map(|at| sorted[at]);
    (middle, format!("{middle:.decimals$} ({least:.decimals$} to {most:.decimals$})"))
}
