//! A term's state at one position in its log. It knows no clock and no broker.

use std::collections::BTreeMap;
use std::sync::Arc;

use aula_log::Event;
use aula_model::{Ballot, Term};
use aula_proto::records::cast::Act;
use aula_proto::records::{Cast, RankingChanged, Snapshot, TermChanged};
use aula_proto::v1::Choice;
use aula_proto::{names, time, v1};
use aula_tally::Tally;

use crate::ledger::{Ledger, Standing};

pub(crate) struct Fold {
    pub position: u64,
    /// Unset until the term's first record.
    pub state: Option<TermChanged>,
    pub term: Arc<Term>,
    /// Those that are set directly, by instructor.
    pub rankings: BTreeMap<String, RankingChanged>,
    pub ledger: Ledger,
    pub tally: Tally,
}

impl Default for Fold {
    fn default() -> Self {
        let term = Arc::<Term>::default();
        let (rankings, ledger, tally) = (BTreeMap::new(), Ledger::default(), Tally::new(&term));
        Self { position: 0, state: None, term, rankings, ledger, tally }
    }
}

impl Fold {
    /// Whether `state` describes the term that the ballots are counted under.
    pub(crate) fn counts_under(&self, state: &TermChanged) -> bool {
        self.state.as_ref().is_some_and(|own| {
            (own.catalogue_position, &own.settings) == (state.catalogue_position, &state.settings)
        })
    }

    /// Folds the next event. `term` is what it describes, if that is not what is counted under.
    pub(crate) fn apply(&mut self, position: u64, event: Event, term: Option<Arc<Term>>) {
        match event {
            Event::Term(state) => self.state = Some(*state),
            Event::Ballots(batch) => batch.casts.iter().for_each(|cast| self.cast(cast, position)),
            Event::Ranking(ranking) => self.rank(ranking),
            Event::Staged => {}
        }
        if let Some(term) = term {
            self.recount(term);
        }
        self.position = position;
    }

    /// Reads every ballot again, by name, under a new catalogue or a new rule.
    pub(crate) fn recount(&mut self, term: Arc<Term>) {
        self.term = term;
        let mut tally = Tally::new(&self.term);
        self.ledger.voters().for_each(|(_, standing)| tally.add(&self.resolve(standing)));
        self.tally = tally;
    }

    pub(crate) fn cast(&mut self, cast: &Cast, position: u64) {
        let Some(replaced) = self.ledger.apply(cast, position) else { return };
        if replaced.act.casts() {
            self.tally.remove(&self.resolve(&replaced));
        }
        if cast.act().casts() {
            self.tally.add(&self.term.resolve_ballot(cast.choices.iter().map(Choice::row)));
        }
    }

    pub(crate) fn rank(&mut self, ranking: RankingChanged) {
        if ranking.deleted {
            self.rankings.remove(&ranking.instructor);
        } else {
            self.rankings.insert(ranking.instructor.clone(), ranking);
        }
    }

    pub(crate) fn resolve(&self, standing: &Standing) -> Ballot {
        self.term.resolve_ballot(self.ledger.rows(standing))
    }

    pub(crate) fn turnout(&self) -> v1::Tally {
        let name = names::TALLY.name([&self.term.settings().id]);
        v1::Tally { name, position: self.position, ballots: self.tally.ballots() }
    }

    pub(crate) fn ballot(&self, student: &str, standing: &Standing) -> v1::Ballot {
        let has_voted = standing.act != Act::Unspecified;
        v1::Ballot {
            name: names::BALLOT.name([&self.term.settings().id, student]),
            choices: self.ledger.rows(standing).map(Choice::from).collect(),
            cast_time: has_voted.then(|| time::from_nanos(standing.cast_nanos)),
            source: standing.act.source().into(),
            position: standing.position,
            withdrawn: !standing.act.casts(),
        }
    }

    pub(crate) fn snapshot(&self) -> Snapshot {
        let standings = Some(self.ledger.save());
        let rankings = self.rankings.values().cloned().collect();
        Snapshot { position: self.position, term: self.state.clone(), rankings, standings }
    }

    /// The fold that a snapshot was taken of, given the term that its state describes.
    pub(crate) fn restore(snapshot: Snapshot, term: Arc<Term>) -> Option<Self> {
        let Snapshot { position, term: state, rankings, standings } = snapshot;
        let ledger = Ledger::load(standings?)?;
        let mut fold = Self { position, state, ledger, ..Self::default() };
        rankings.into_iter().for_each(|ranking| fold.rank(ranking));
        fold.recount(term);
        Some(fold)
    }
}

#[cfg(test)]
mod tests {
    use aula_model::{Ballots, samples};
    use fastrand::Rng;

    use super::*;

    fn random_cast(rng: &mut Rng, term: &Term) -> Cast {
        let act = rng.choice([Act::Submit, Act::Submit, Act::Withdraw, Act::Import, Act::Remove]);
        let act = act.unwrap();
        let ballot = samples::random_ballot(rng, term);
        let choices = ballot.votes().iter().filter(|_| act.casts()).map(|vote| Choice {
            course: term.course_names[vote.course].to_owned(),
            time: term.time_names[vote.time].to_owned(),
            rank: vote.rank,
        });
        let (student, cast_nanos) = (rng.u8(..12).to_string(), rng.i64(1..50));
        Cast { act: act.into(), student, choices: choices.collect(), cast_nanos, ..Cast::default() }
    }

    #[test]
    fn the_fold_a_snapshot_and_a_recount_agree() {
        for seed in 0..200 {
            let rng = &mut Rng::with_seed(seed);
            let [mut whole, mut restored] = [Fold::default(), Fold::default()];
            let mut written: Vec<Cast> = Vec::new();
            for position in 1..80 {
                if position % 20 == 1 {
                    let courses = rng.usize(2..8);
                    let term = samples::random_term(rng, courses);
                    whole.recount(Arc::clone(&term));
                    restored.recount(term);
                }
                if rng.u8(..10) == 0 {
                    restored = Fold::restore(restored.snapshot(), restored.term).unwrap();
                }
                let cast = random_cast(rng, &whole.term);
                whole.cast(&cast, position);
                restored.cast(&cast, position);
                // Only one of them sees the students' retries, which must change nothing.
                written.extend(Some(cast).filter(|cast| cast.act().source() == v1::Source::Direct));
                if let Some(retry) = rng.choice(&written) {
                    restored.cast(retry, position);
                }
            }
            assert_eq!(whole.snapshot(), restored.snapshot(), "seed {seed}");

            let voters = whole.ledger.voters();
            let ballots: Ballots = voters.map(|(id, stands)| (id, whole.resolve(stands))).collect();
            let recount = aula_tally::count(Arc::clone(&whole.term), &ballots);
            for fold in [&whole, &restored] {
                assert_eq!(fold.tally.delta(), recount.delta, "seed {seed}");
                assert_eq!(fold.tally.theta(), recount.theta, "seed {seed}");
            }
        }
    }
}
