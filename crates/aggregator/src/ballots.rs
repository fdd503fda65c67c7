//! Each student's current ballot, stored by name so that it outlasts a change of catalogue.

use std::collections::BTreeMap;
use std::ops::Bound;

use aula_model::{BallotRow, Names, Term};
use aula_proto::records::cast::Act;
use aula_proto::records::{Cast, Standings};
use aula_proto::v1::{BallotDetails, Choice};
use itertools::izip;
use prost::Message;
use smol_str::SmolStr;

index_vec::define_index_type! { struct WordId = u32; }

#[derive(Debug, Default)]
pub(crate) struct BallotStore {
    /// Interned, since a million ballots name the same few thousand courses and times.
    words: Names<WordId>,
    /// A withdrawal stays, so that no retry of what it withdrew can return. `SmolStr` keeps
    /// short ids inline, so a lookup follows no pointer to compare them.
    standings: BTreeMap<SmolStr, StoredBallot>,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct StoredBallot {
    pub act: Act,
    pub cast_nanos: i64,
    pub position: u64,
    /// A student's own act must be later than this. An imported ballot does not raise it.
    floor_nanos: i64,
    /// The course, the time and the rank of each choice.
    choices: Box<[[u32; 3]]>,
    /// Encoded, which takes one allocation, or none for a ballot that has no details.
    details: Box<[u8]>,
}

impl StoredBallot {
    pub(crate) fn details(&self) -> BallotDetails {
        BallotDetails::decode(&*self.details).expect("it was encoded here, or decoded on loading")
    }

    /// The caller's time decides, and not the order of arrival, so that a retry changes nothing
    /// however late it comes and whether or not its first attempt was written.
    fn is_superseded_by(&self, cast: &Cast) -> bool {
        match cast.act() {
            Act::Submit | Act::Withdraw => cast.cast_nanos > self.floor_nanos,
            Act::Import if matches!(self.act, Act::Submit | Act::Withdraw) => false,
            Act::Import | Act::Remove => cast.cast_nanos > self.cast_nanos,
            Act::Unspecified => false,
        }
    }
}

impl BallotStore {
    /// Stores `cast` and returns what it replaced, or `None` if the current ballot outranks it.
    pub(crate) fn apply(
        &mut self,
        term: &Term,
        cast: &Cast,
        position: u64,
    ) -> Option<StoredBallot> {
        let stored = self.standings.entry(cast.student.as_str().into()).or_default();
        if !stored.is_superseded_by(cast) {
            return None;
        }
        let (act, cast_nanos) = (cast.act(), cast.cast_nanos);
        let floor_nanos = if act == Act::Import { stored.floor_nanos } else { cast_nanos };
        let mut word = |text| self.words.intern(text).raw();
        let rows = cast.choices.iter().map(Choice::row);
        let choices = rows.map(|row| [word(row.course), word(row.time), row.rank]).collect();
        let details = match &cast.details {
            Some(details) => details.encode_to_vec().into(),
            // The caller may not know of details, and must not wipe what it cannot see.
            None if act.casts() => {
                stored.details().fitted(term, &cast.choices).encode_to_vec().into()
            }
            None => Box::default(),
        };
        Some(std::mem::replace(
            stored,
            StoredBallot { act, cast_nanos, position, floor_nanos, choices, details },
        ))
    }

    pub(crate) fn get(&self, student: &str) -> Option<&StoredBallot> {
        self.standings.get(student)
    }

    /// The students whose ids come after `student`, in order. No id is blank, so that gives all.
    pub(crate) fn after(&self, student: &str) -> impl Iterator<Item = (&str, &StoredBallot)> {
        let later = self.standings.range::<str, _>((Bound::Excluded(student), Bound::Unbounded));
        later.map(|(student, stored)| (&**student, stored))
    }

    /// The students who have a ballot, in order.
    pub(crate) fn voters(&self) -> impl Iterator<Item = (&str, &StoredBallot)> {
        self.after("").filter(|(_, stored)| stored.act.casts())
    }

    pub(crate) fn rows(&self, stored: &StoredBallot) -> impl Iterator<Item = BallotRow<'_>> {
        stored.choices.iter().map(|&[course, time, rank]| BallotRow {
            course: &self.words[WordId::from_raw(course)],
            time: &self.words[WordId::from_raw(time)],
            rank,
        })
    }

    pub(crate) fn save(&self) -> Standings {
        let words = self.words.iter().map(str::to_owned).collect();
        let mut saved = Standings { words, ..Standings::default() };
        for (student, stored) in self.after("") {
            saved.students.extend([student, "\n"]);
            saved.acts.push(stored.act.into());
            saved.cast_nanos.push(stored.cast_nanos);
            saved.floor_nanos.push(stored.floor_nanos);
            saved.positions.push(stored.position);
            saved.lengths.push(stored.choices.len() as u32);
            saved.choices.extend(stored.choices.as_flattened());
            saved.detail_lengths.push(stored.details.len() as u32);
            saved.details.extend(&stored.details);
        }
        saved
    }

    /// Unset if it is not what [`Self::save`] gives.
    pub(crate) fn load(saved: Standings) -> Option<Self> {
        let Standings { acts, cast_nanos, floor_nanos, positions, lengths, .. } = saved;
        let mut words = Names::<WordId>::default();
        (0..)
            .zip(&saved.words)
            .all(|(index, word)| words.intern(word).raw() == index)
            .then_some(())?;
        let (mut unread, []) = saved.choices.as_chunks::<3>() else { return None };
        let known = |&[course, time, _]: &[u32; 3]| (course.max(time) as usize) < words.len();
        unread.iter().all(known).then_some(())?;

        let students = saved.students.split_terminator('\n');
        let count = students.clone().count();
        let (mut encoded, mut sizes) = (saved.details.as_slice(), saved.detail_lengths);
        // The first format has no such column.
        if sizes.is_empty() {
            sizes.resize(count, 0);
        }
        let standings = izip!(students, acts, cast_nanos, floor_nanos, positions, lengths, sizes)
            .map(|(student, act, cast_nanos, floor_nanos, position, length, size)| {
                let details = encoded.split_off(..size as usize)?;
                BallotDetails::decode(details).ok()?;
                let details = details.into();
                let (act, choices) =
                    (Act::try_from(act).ok()?, unread.split_off(..length as usize)?.into());
                Some((
                    student.into(),
                    StoredBallot { act, cast_nanos, position, floor_nanos, choices, details },
                ))
            });
        let standings: BTreeMap<_, _> = standings.collect::<Option<_>>()?;
        (standings.len() == count && unread.is_empty() && encoded.is_empty())
            .then_some(Self { words, standings })
    }
}

#[cfg(test)]
mod tests {
    use Act::{Import, Remove, Submit, Withdraw};

    use super::*;

    /// What stands after each act, with its time, has arrived in turn.
    fn after(acts: &[(Act, i64)]) -> (Act, i64) {
        let mut ballots = BallotStore::default();
        for &(act, cast_nanos) in acts {
            let student = "s".to_owned();
            ballots.apply(
                &Term::default(),
                &Cast { act: act.into(), student, cast_nanos, ..Cast::default() },
                1,
            );
        }
        let stored = ballots.get("s").unwrap();
        (stored.act, stored.cast_nanos)
    }

    #[test]
    fn the_newest_stands_in_any_order_of_arrival() {
        assert_eq!(after(&[(Submit, 1), (Submit, 2), (Submit, 1)]), (Submit, 2));
        assert_eq!(after(&[(Withdraw, 2), (Submit, 1)]), (Withdraw, 2));
        assert_eq!(after(&[(Import, 2), (Import, 1)]), (Import, 2));
        assert_eq!(after(&[(Remove, 2), (Import, 1)]), (Remove, 2));
    }

    #[test]
    fn a_students_own_act_outranks_any_imported_ballot() {
        assert_eq!(after(&[(Submit, 1), (Import, 2)]), (Submit, 1));
        assert_eq!(after(&[(Import, 2), (Submit, 1)]), (Submit, 1));
        assert_eq!(after(&[(Withdraw, 1), (Import, 2)]), (Withdraw, 1));
    }

    #[test]
    fn columns_that_do_not_fit_each_other_are_refused() {
        let (mut ballots, choices) = (BallotStore::default(), vec![Choice::default()]);
        let cast = Cast { act: Submit.into(), cast_nanos: 1, choices, ..Cast::default() };
        for student in ["a", "b"] {
            ballots.apply(&Term::default(), &Cast { student: student.into(), ..cast.clone() }, 1);
        }
        assert!(BallotStore::load(ballots.save()).is_some());
        let spoilers: [fn(&mut Standings); 9] = [
            |saved| saved.students = "a\na\n".into(),
            |saved| _ = saved.positions.pop(),
            |saved| saved.acts[0] = 9,
            |saved| saved.lengths[1] = 0,
            |saved| saved.lengths[1] = 2,
            |saved| saved.choices[0] = 1,
            |saved| saved.detail_lengths[0] = 1,
            |saved| saved.details.push(0),
            |saved| (saved.details, saved.detail_lengths[0]) = (vec![0xff], 1),
        ];
        for (number, spoil) in spoilers.into_iter().enumerate() {
            let mut saved = ballots.save();
            spoil(&mut saved);
            assert!(BallotStore::load(saved).is_none(), "{number}");
        }
    }

    #[test]
    fn a_removal_ends_everything_before_it() {
        assert_eq!(after(&[(Submit, 1), (Remove, 2), (Import, 3), (Submit, 1)]), (Import, 3));
        assert_eq!(after(&[(Submit, 3), (Remove, 2)]), (Submit, 3));
    }
}
