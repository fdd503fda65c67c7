//! The faults, and their seeded order.

use std::time::Duration;

use fastrand::Rng;
use tokio::time::sleep;

use super::rig::{BROKERS, REPLICAS, ROLES, Rig, replicas_of};
use super::workload::Workload;
use crate::process::eventually;

/// From a hiccup to most of an election.
const HOLD_MILLISECONDS: std::ops::Range<u64> = 200..3000;

#[derive(Debug, Clone, Copy)]
enum Harm {
    /// SIGKILL, and then a restart.
    Kill,
    /// SIGSTOP, and then SIGCONT.
    Pause,
    /// Its connections are dropped, and new ones refused.
    Cut,
    /// A broker loses the other brokers, and keeps its clients.
    Isolate,
}

#[derive(Debug, Clone, Copy)]
enum Victim {
    /// Whichever broker leads the log. Voting must resume before it comes back.
    Leader,
    Broker,
    EveryBroker,
    Role(&'static str),
    /// One replica of every role.
    Services,
}

const DECK: [(Harm, Victim); 10] = [
    (Harm::Kill, Victim::Leader),
    (Harm::Pause, Victim::Leader),
    (Harm::Isolate, Victim::Leader),
    (Harm::Cut, Victim::Broker),
    (Harm::Kill, Victim::EveryBroker),
    (Harm::Cut, Victim::EveryBroker),
    (Harm::Kill, Victim::Role("intake")),
    (Harm::Kill, Victim::Services),
    (Harm::Pause, Victim::Services),
    (Harm::Cut, Victim::Services),
];

#[derive(Debug)]
pub(super) struct Fault {
    harm: Harm,
    victim: Victim,
    broker: usize,
    replica: usize,
    hold: Duration,
}

impl Fault {
    pub(super) const KINDS: usize = DECK.len();

    /// Dealt from shuffled decks, so that a short run has every kind.
    pub(super) fn schedule(rng: &mut Rng, length: usize) -> Vec<Self> {
        let mut deck = DECK;
        let deal = |turn: usize| {
            if turn.is_multiple_of(DECK.len()) {
                rng.shuffle(&mut deck);
            }
            let (harm, victim) = deck[turn % DECK.len()];
            let hold = Duration::from_millis(rng.u64(HOLD_MILLISECONDS));
            Self {
                harm,
                victim,
                broker: rng.usize(..BROKERS),
                replica: rng.usize(..REPLICAS),
                hold,
            }
        };
        (0..length).map(deal).collect()
    }

    /// Does the harm and undoes it. What is restarted may still be starting when the next one comes.
    pub(super) async fn inflict(&self, rig: &mut Rig, work: &Workload) {
        let nodes = self.nodes(rig).await;
        // So that it strikes while ballots are being written.
        work.progress().await;
        for &node in &nodes {
            match self.harm {
                Harm::Kill => rig.kill(node),
                Harm::Pause => rig.signal(node, "STOP"),
                Harm::Cut => cut(rig, node, true),
                Harm::Isolate => rig.isolate(node, true),
            }
        }
        sleep(self.hold).await;
        if matches!(self.victim, Victim::Leader) {
            work.progress().await;
        }
        for &node in &nodes {
            match self.harm {
                Harm::Kill => rig.launch(node).await,
                Harm::Pause => rig.signal(node, "CONT"),
                Harm::Cut => cut(rig, node, false),
                Harm::Isolate => rig.isolate(node, false),
            }
        }
    }

    async fn nodes(&self, rig: &Rig) -> Vec<usize> {
        match self.victim {
            Victim::Leader => {
                let mut leader = Vec::new();
                eventually("the log has a leader", async || {
                    leader.extend(rig.leader().await);
                    !leader.is_empty()
                })
                .await;
                leader
            }
            Victim::Broker => vec![self.broker],
            Victim::EveryBroker => (0..BROKERS).collect(),
            Victim::Role(role) => replicas_of(role).into(),
            Victim::Services => ROLES.map(|role| replicas_of(role)[self.replica]).into(),
        }
    }
}

fn cut(rig: &Rig, node: usize, is_cut: bool) {
    rig.nodes[node].proxy.cut(is_cut);
    rig.isolate(node, is_cut);
}
