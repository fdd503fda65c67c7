//! Holds what callers were told against what is stored and counted. It shares no code with the fold.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

/// A ballot, or with no votes a withdrawal. A student's ticks rise with each new act.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Act {
    pub student: String,
    pub tick: i64,
    /// As in `A@9 B@10`.
    pub votes: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Answer {
    /// It may have been written or not.
    None,
    /// The window was not open.
    Refused,
    Confirmed {
        position: u64,
        counted: bool,
    },
}

#[derive(Debug, Clone)]
pub(super) struct Attempt {
    pub act: Act,
    pub answer: Answer,
}

/// The turnout at a position, asked for once a voter had been given the position `confirmed`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Read {
    pub confirmed: u64,
    pub position: u64,
    pub ballots: u64,
}

/// What one aggregator says at the end.
#[derive(Debug, Clone)]
pub(super) struct Count {
    pub standing: BTreeMap<String, Act>,
    pub delta: BTreeMap<String, u32>,
}

#[derive(Debug, Clone, Default)]
pub(super) struct History {
    /// One student's are in the order that they were made, and never overlap.
    pub attempts: Vec<Attempt>,
    pub reads: Vec<Read>,
    /// The positions at which the registrar was told that the window had closed.
    pub closes: Vec<u64>,
    /// The versions that publishers said they had made, and those that the watcher saw.
    pub published: Vec<u64>,
    pub watched: Vec<u64>,
    /// Failures that a caller would not retry, though nothing was wrong with the request.
    pub false_alarms: Vec<String>,
    /// The acts in the log, in order, with their positions.
    pub log: Vec<(u64, Act)>,
    /// Whether the window is open from each position on.
    pub windows: BTreeMap<u64, bool>,
    pub counts: Vec<Count>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Breach {
    /// It was confirmed, and is not at its position in the log, or does not count.
    Lost(Act),
    /// It stands, or was said to, after a newer one was confirmed.
    Resurrected(Act),
    /// It is in the log or stands, though nobody sent it or it was refused.
    Invented(Act),
    /// A cell of the tally has more votes than the ballots that stand give it.
    Doubled(String),
    /// Or fewer.
    Undercounted(String),
    AfterTheClose(Act),
    CloseLost(u64),
    StaleRead(Read),
    /// The turnout is not that of the log at its position.
    WrongRead(Read),
    ReplicasDisagree,
    PublishedTwice(u64),
    GapInTheWatch,
    FalseAlarm(String),
}

impl History {
    pub(super) fn confirmed(&self) -> impl Iterator<Item = (&Act, u64, bool)> {
        self.attempts.iter().filter_map(|Attempt { act, answer }| match *answer {
            Answer::Confirmed { position, counted } => Some((act, position, counted)),
            _ => None,
        })
    }
}

pub(super) fn check(history: &History) -> Vec<Breach> {
    let mut breaches = Vec::new();
    let newest = check_receipts(history, &mut breaches);
    check_log(history, &mut breaches);
    let logged = check_reads(history, &mut breaches);
    for count in &history.counts {
        check_count(count, &newest, &logged, &mut breaches);
    }
    if !history.counts.iter().map(|count| (&count.standing, &count.delta)).all_equal() {
        breaches.push(Breach::ReplicasDisagree);
    }
    breaches.extend(history.published.iter().copied().duplicates().map(Breach::PublishedTwice));
    let versions = history.published.iter().chain(&history.watched).copied().max().unwrap_or(0);
    if !history.watched.iter().copied().eq(1..=versions) {
        breaches.push(Breach::GapInTheWatch);
    }
    breaches.extend(history.false_alarms.iter().cloned().map(Breach::FalseAlarm));
    breaches
}

/// An act for each student.
type Newest<'a> = BTreeMap<&'a str, &'a Act>;

/// Gives each student's newest confirmed act.
fn check_receipts<'a>(history: &'a History, breaches: &mut Vec<Breach>) -> Newest<'a> {
    let log: BTreeSet<_> = history.log.iter().map(|(position, act)| (*position, act)).collect();
    let mut newest = Newest::new();
    for (act, position, counted) in history.confirmed() {
        if !log.contains(&(position, act)) {
            breaches.push(Breach::Lost(act.clone()));
        }
        let newest = newest.entry(&act.student).or_insert(act);
        if counted && act.tick < newest.tick {
            breaches.push(Breach::Resurrected(act.clone()));
        }
        *newest = Ord::max(*newest, act);
    }
    newest
}

fn check_log(history: &History, breaches: &mut Vec<Breach>) {
    let sent = history.attempts.iter().filter(|attempt| attempt.answer != Answer::Refused);
    let sent: BTreeSet<_> = sent.map(|attempt| &attempt.act).collect();
    for (position, act) in &history.log {
        if !sent.contains(act) {
            breaches.push(Breach::Invented(act.clone()));
        }
        if !history.windows.range(..*position).next_back().is_some_and(|(_, &is_open)| is_open) {
            breaches.push(Breach::AfterTheClose(act.clone()));
        }
    }
    let lost = history.closes.iter().filter(|&close| history.windows.get(close) != Some(&false));
    breaches.extend(lost.copied().map(Breach::CloseLost));
}

/// Gives each student's newest act in the log.
fn check_reads<'a>(history: &'a History, breaches: &mut Vec<Breach>) -> Newest<'a> {
    let (mut logged, mut turnouts, mut turnout) = (Newest::new(), BTreeMap::from([(0, 0)]), 0);
    for (position, act) in &history.log {
        let was = logged.get(act.student.as_str()).copied();
        if was.is_none_or(|was| was.tick < act.tick) {
            turnout += u64::from(!act.votes.is_empty());
            turnout -= u64::from(was.is_some_and(|was| !was.votes.is_empty()));
            logged.insert(&act.student, act);
        }
        turnouts.insert(*position, turnout);
    }
    for &read in &history.reads {
        if read.position < read.confirmed {
            breaches.push(Breach::StaleRead(read));
        }
        if *turnouts.range(..=read.position).next_back().unwrap().1 != read.ballots {
            breaches.push(Breach::WrongRead(read));
        }
    }
    logged
}

fn check_count(count: &Count, confirmed: &Newest, logged: &Newest, breaches: &mut Vec<Breach>) {
    let students = confirmed.keys().chain(logged.keys()).copied();
    for student in students.chain(count.standing.keys().map(String::as_str)).unique() {
        let due = confirmed.get(student).max(logged.get(student)).copied();
        breaches.extend(match (count.standing.get(student), due) {
            (stands, due) if stands == due => None,
            (Some(stands), Some(due)) if stands.tick < due.tick => {
                Some(Breach::Resurrected(stands.clone()))
            }
            (Some(stands), _) => Some(Breach::Invented(stands.clone())),
            (None, due) => due.cloned().map(Breach::Lost),
        });
    }
    let due = count.standing.values().flat_map(|act| act.votes.split_whitespace()).counts();
    for cell in due.keys().copied().chain(count.delta.keys().map(String::as_str)).unique() {
        let counted = count.delta.get(cell).map_or(0, |&votes| votes as usize);
        match counted.cmp(due.get(cell).unwrap_or(&0)) {
            std::cmp::Ordering::Greater => breaches.push(Breach::Doubled(cell.to_owned())),
            std::cmp::Ordering::Less => breaches.push(Breach::Undercounted(cell.to_owned())),
            std::cmp::Ordering::Equal => {}
        }
    }
}

mod tests {
    use Breach::*;

    use super::*;

    fn act(student: &str, tick: i64, votes: &str) -> Act {
        Act { student: student.into(), tick, votes: votes.into() }
    }

    fn old() -> Act {
        act("ann", 1, "A@9")
    }

    fn new() -> Act {
        act("ann", 2, "B@9")
    }

    fn unanswered() -> Act {
        act("bob", 1, "C@9")
    }

    fn count(standing: &[Act]) -> Count {
        let delta = standing.iter().map(|act| (act.votes.clone(), 1)).collect();
        let standing = standing.iter().map(|act| (act.student.clone(), act.clone())).collect();
        Count { standing, delta }
    }

    /// The breaches once `spoil` has changed a sound history: Ann replaces her ballot and retries
    /// the first, Bob's is written though he hears nothing, and Cy is too late.
    fn after(spoil: impl FnOnce(&mut History)) -> Vec<Breach> {
        let confirmed = |position, counted| Answer::Confirmed { position, counted };
        let attempts = [
            (old(), confirmed(2, true)),
            (new(), confirmed(3, true)),
            (old(), confirmed(4, false)),
            (unanswered(), Answer::None),
            (act("cy", 1, "A@9"), Answer::Refused),
        ];
        let mut history = History {
            attempts: attempts.map(|(act, answer)| Attempt { act, answer }).into(),
            reads: vec![Read { confirmed: 3, position: 4, ballots: 1 }],
            closes: vec![6],
            published: vec![2],
            watched: vec![1, 2],
            false_alarms: Vec::new(),
            log: vec![(2, old()), (3, new()), (4, old()), (5, unanswered())],
            windows: [(1, true), (6, false)].into(),
            counts: vec![count(&[new(), unanswered()])],
        };
        spoil(&mut history);
        check(&history)
    }

    #[test]
    fn an_unconfirmed_ballot_may_count_or_not() {
        assert_eq!(after(|_| ()), []);
        let never_written = |history: &mut History| {
            history.log.pop();
            history.counts = vec![count(&[new()])];
        };
        assert_eq!(after(never_written), []);
    }

    #[test]
    fn a_lost_ballot_fails() {
        assert_eq!(after(|history| _ = history.log.remove(1)), [Lost(new())]);
        assert_eq!(after(|history| history.counts = vec![count(&[unanswered()])]), [Lost(new())]);
        let uncounted = after(|history| _ = history.counts[0].delta.remove("B@9"));
        assert_eq!(uncounted, [Undercounted("B@9".into())]);
    }

    #[test]
    fn a_doubled_ballot_fails() {
        for (cell, votes) in [("B@9", 2), ("A@9", 1)] {
            let doubled = after(|history| _ = history.counts[0].delta.insert(cell.into(), votes));
            assert_eq!(doubled, [Doubled(cell.into())]);
        }
    }

    #[test]
    fn a_resurrected_ballot_fails() {
        let stands = after(|history| history.counts = vec![count(&[old(), unanswered()])]);
        let counted = Answer::Confirmed { position: 4, counted: true };
        let said_to = after(|history| history.attempts[2].answer = counted);
        assert_eq!([stands, said_to], [[Resurrected(old())], [Resurrected(old())]]);
    }

    #[test]
    fn each_other_broken_promise_fails() {
        let refused = after(|history| history.attempts[3].answer = Answer::Refused);
        assert_eq!(refused, [Invented(unanswered())]);
        assert_eq!(after(|history| history.log[3].0 = 7), [AfterTheClose(unanswered())]);
        assert_eq!(after(|history| history.closes.push(5)), [CloseLost(5)]);
        assert!(matches!(after(|history| history.reads[0].position = 2)[..], [StaleRead(_)]));
        assert!(matches!(after(|history| history.reads[0].ballots = 2)[..], [WrongRead(_)]));
        assert!(after(|history| history.counts.push(count(&[new()]))).contains(&ReplicasDisagree));
        assert_eq!(after(|history| history.published.push(2)), [PublishedTwice(2)]);
        assert_eq!(after(|history| _ = history.watched.remove(0)), [GapInTheWatch]);
        assert_eq!(
            after(|history| history.false_alarms.push("x".into())),
            [FalseAlarm("x".into())]
        );
    }
}
