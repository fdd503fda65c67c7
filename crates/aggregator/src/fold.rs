//! The fold: a term's tally as a pure function of its log.
//!
//! The state is each student's current ballot, and the tally of those ballots. It starts empty, and
//! [`Fold::apply`] takes the log's records in order:
//!
//! - **A ballot** replaces the student's current one if it is newer. The tally is a sum over
//!   ballots, so the old one is subtracted and the new one added. That costs the square of their
//!   courses, however many students have voted.
//!   One that stands for N entrants is added N times over, in the same single step.
//! - **A withdrawal** is subtracted in the same way, and stays as a tombstone.
//! - **A new catalogue or voting rule** changes what a ballot adds, so the tally is rebuilt. That
//!   is why ballots are stored by name, and not by one catalogue's ids.
//! - **A ranking** replaces that instructor's last, and does not touch the tally.
//!
//! "Newer" is last-writer-wins on the time that the caller gave the ballot, and not on its place in
//! the log. So applying a ballot twice changes nothing, and neither does a late retry:
//!
//! | Record | Cast at | Ann's ballot | Δ |
//! |---|---|---|---|
//! | Ann votes for Art on Monday | 1 | Monday | Monday 1 |
//! | Ann votes for Art on Friday | 2 | Friday | Friday 1 |
//! | a retry of the first | 1 | Friday | Friday 1 |
//! | Ann withdraws | 3 | a tombstone | nothing |
//! | a retry of the second | 2 | a tombstone | nothing |
//!
//! The one exception is that a student's own act beats an imported ballot, whatever their times.
//!
//! Nothing here reads a clock or the broker, so replicas agree without a leader. A snapshot holds
//! the ballots and no counts: restoring one recounts them, and the log goes on from its position.

use std::collections::BTreeMap;
use std::sync::Arc;

use aula_log::Event;
use aula_model::{Ballot, Term};
use aula_proto::records::cast::Act;
use aula_proto::records::{Cast, RankingChanged, Snapshot, TermChanged};
use aula_proto::v1::Choice;
use aula_proto::{names, time, v1};
use aula_tally::{BusyTally, Tally};

use crate::ballots::{BallotStore, StoredBallot};

pub(crate) struct Fold {
    pub position: u64,
    /// Unset until the term's first record.
    pub state: Option<TermChanged>,
    pub term: Arc<Term>,
    /// The rankings that instructors have set themselves, by instructor.
    pub rankings: BTreeMap<String, RankingChanged>,
    pub ballots: BallotStore,
    pub tally: Tally,
    pub busy: BusyTally,
}

impl Default for Fold {
    fn default() -> Self {
        let term = Arc::<Term>::default();
        let (rankings, ballots, tally) =
            (BTreeMap::new(), BallotStore::default(), Tally::new(&term));
        let busy = BusyTally::new(&term);
        Self { position: 0, state: None, term, rankings, ballots, tally, busy }
    }
}

impl Fold {
    /// Whether `state` has the catalogue and settings that the tally already uses.
    pub(crate) fn counts_under(&self, state: &TermChanged) -> bool {
        self.state.as_ref().is_some_and(|own| {
            (own.catalogue_position, &own.settings) == (state.catalogue_position, &state.settings)
        })
    }

    /// Applies the next event. `term` is the new model if the event changes the catalogue or settings.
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
        let (mut tally, mut busy) = (Tally::new(&self.term), BusyTally::new(&self.term));
        for (student, stored) in self.ballots.voters() {
            let (ballot, copies) = (self.resolve(stored), self.copies(student));
            tally.add_copies(&ballot, copies);
            busy.add(&self.term, &ballot, copies);
        }
        (self.tally, self.busy) = (tally, busy);
    }

    pub(crate) fn cast(&mut self, cast: &Cast, position: u64) {
        let Some(replaced) = self.ballots.apply(&self.term, cast, position) else { return };
        let (student, copies) = (cast.student.as_str(), self.copies(&cast.student));
        let had_ballot = replaced.act.casts();
        if had_ballot {
            self.remove(&self.resolve(&replaced), copies);
        }
        if let Some(ballot) = self.standing(student) {
            self.add(&ballot, copies);
        }
        // An entrant's own ballot takes the place of one copy of the ballot that stands for them.
        let shared = self.shared_by(student).filter(|_| had_ballot != cast.act().casts());
        match shared.and_then(|voter| self.standing(voter)) {
            Some(shared) if had_ballot => self.add(&shared, 1),
            Some(shared) => self.remove(&shared, 1),
            None => {}
        }
    }

    fn add(&mut self, ballot: &Ballot, copies: u32) {
        self.tally.add_copies(ballot, copies);
        self.busy.add(&self.term, ballot, copies);
    }

    fn remove(&mut self, ballot: &Ballot, copies: u32) {
        self.tally.remove_copies(ballot, copies);
        self.busy.remove(&self.term, ballot, copies);
    }

    /// The students that a ballot under this id counts for: one, or else those of its entrants
    /// who have no ballot of their own.
    fn copies(&self, student: &str) -> u32 {
        let Some(entrants) = self.term.entrants(student) else { return 1 };
        let prefix = format!("{student} #");
        let named = self.ballots.after(&prefix).take_while(|(id, _)| id.starts_with(&prefix));
        let own = named.filter(|(id, it)| it.act.casts() && self.shared_by(id) == Some(student));
        entrants - own.count() as u32
    }

    /// The id of the ballot that stands for an entrant. `ID #07` is not the entrant `ID #7`.
    fn shared_by<'a>(&self, student: &'a str) -> Option<&'a str> {
        let voter = self.term.voter_for(student);
        let number = student[voter.len()..].strip_prefix(" #")?;
        (!number.starts_with(['0', '+'])).then_some(voter)
    }

    fn standing(&self, student: &str) -> Option<Ballot> {
        self.ballots.get(student).filter(|stored| stored.act.casts()).map(|it| self.resolve(it))
    }

    pub(crate) fn rank(&mut self, ranking: RankingChanged) {
        if ranking.deleted {
            self.rankings.remove(&ranking.instructor);
        } else {
            self.rankings.insert(ranking.instructor.clone(), ranking);
        }
    }

    pub(crate) fn resolve(&self, stored: &StoredBallot) -> Ballot {
        let (rows, details) = (self.ballots.rows(stored), stored.details());
        match details.is_empty() {
            true => self.term.resolve_ballot(rows),
            false => self.term.resolve_written(&details.written(rows)),
        }
    }

    pub(crate) fn turnout(&self) -> v1::Tally {
        let name = names::TALLY.name([&self.term.settings().id]);
        v1::Tally { name, position: self.position, ballots: self.tally.ballots() }
    }

    pub(crate) fn ballot(&self, student: &str, stored: &StoredBallot) -> v1::Ballot {
        let has_voted = stored.act != Act::Unspecified;
        v1::Ballot {
            name: names::BALLOT.name([&self.term.settings().id, student]),
            choices: self.ballots.rows(stored).map(Choice::from).collect(),
            cast_time: has_voted.then(|| time::from_nanos(stored.cast_nanos)),
            source: stored.act.source().into(),
            position: stored.position,
            withdrawn: !stored.act.casts(),
            details: stored.act.casts().then(|| stored.details()),
        }
    }

    pub(crate) fn snapshot(&self) -> Snapshot {
        let standings = Some(self.ballots.save());
        let rankings = self.rankings.values().cloned().collect();
        Snapshot { position: self.position, term: self.state.clone(), rankings, standings }
    }

    /// The fold that a snapshot was taken of, given the term that its state describes.
    pub(crate) fn restore(snapshot: Snapshot, term: Arc<Term>) -> Option<Self> {
        let Snapshot { position, term: state, rankings, standings } = snapshot;
        let ballots = BallotStore::load(standings?)?;
        let mut fold = Self { position, state, ballots, ..Self::default() };
        rankings.into_iter().for_each(|ranking| fold.rank(ranking));
        fold.recount(term);
        Some(fold)
    }
}

#[cfg(test)]
mod tests {
    use aula_model::table::{Record, STUDENTS};
    use aula_model::{Ballots, CourseId, TalliedTerm, TimeId, samples};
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
        let choices = choices.collect();
        let entrant = rng.choice(["", "", "", " #1", " #2", " #02", " #3"]).unwrap();
        let (student, cast_nanos) = (format!("{}{entrant}", rng.u8(..4)), rng.i64(1..50));
        let busy = term.catalogue().times.iter().filter_map(|time| {
            let hours = Some(time.hours.into());
            (rng.u8(..4) == 0).then(|| v1::BusyHours { hours, soft: rng.bool() })
        });
        let details = v1::BallotDetails { busy: busy.collect(), ..Default::default() };
        let details = Some(details).filter(|_| act.casts() && rng.bool());
        Cast { act: act.into(), student, choices, cast_nanos, details, ..Cast::default() }
    }

    /// With the ballots of the students 0 and 1 standing for a few entrants each.
    fn random_term(rng: &mut Rng) -> Arc<Term> {
        let courses = rng.usize(2..8);
        let mut tables = samples::random_term(rng, courses).tables().clone();
        for student in ["0", "1"] {
            let row = [("student", student.to_owned()), ("count", rng.u8(1..5).to_string())];
            tables.push(&STUDENTS, Record::from_iter(row));
        }
        Term::from_tables(tables).unwrap().into()
    }

    /// The firm and the soft count of each time at which a course may meet, straight from the ballots.
    fn busy(tallied: &TalliedTerm, course: CourseId) -> BTreeMap<TimeId, (u32, u32)> {
        let (term, requests, mut counts) = (&tallied.term, &tallied.requests, BTreeMap::new());
        let own = term.sections.indices().filter(|&id| term.sections[id].course == course);
        for &time in own.flat_map(|section| term.times_of_pattern(section)) {
            let ballots = || requests.students_of(course).iter().map(|&id| requests.ballot(id));
            let firm = ballots().filter(|it| it.cannot_come(term, time)).count();
            let either =
                |it: &&Ballot| it.cannot_come(term, time) || it.would_rather_not(term, time);
            counts.insert(time, (firm as u32, (ballots().filter(either).count() - firm) as u32));
        }
        counts.retain(|_, counts| *counts != (0, 0));
        counts
    }

    #[test]
    fn the_fold_a_snapshot_and_a_recount_agree() {
        for seed in 0..200 {
            let rng = &mut Rng::with_seed(seed);
            let [mut whole, mut restored] = [Fold::default(), Fold::default()];
            let mut written: Vec<Cast> = Vec::new();
            for position in 1..80 {
                if position % 20 == 1 {
                    let term = random_term(rng);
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

            let voters = whole.ballots.voters();
            let ballots: Ballots = voters.map(|(id, stands)| (id, whole.resolve(stands))).collect();
            let recount = aula_tally::count(Arc::clone(&whole.term), &ballots);
            for fold in [&whole, &restored] {
                assert_eq!(fold.tally.delta(), recount.delta, "seed {seed}");
                assert_eq!(fold.tally.theta(), recount.theta, "seed {seed}");
                assert_eq!(fold.tally.ballots(), recount.requests.students().len() as u64);
                for course in fold.term.courses.indices() {
                    let live = fold.busy.of(course).into_iter();
                    let live =
                        BTreeMap::from_iter(live.map(|(time, it)| (time, (it.firm, it.soft))));
                    assert_eq!(live, busy(&recount, course), "seed {seed}");
                }
            }
        }
    }
}
