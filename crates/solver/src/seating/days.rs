//! What each student's days cost.
//!
//! Waiting, lunch and days on campus depend on a whole day, and are no sum over its classes. But
//! students share the same few thousand days. So each class has a random key, a day's key is the sum
//! of its classes' (Zobrist hashing), and a cache maps keys to costs. Moving a class is then an
//! addition and a lookup for each student and day.

use std::hash::{BuildHasher, BuildHasherDefault};

use aula_model::scope::Class;
use aula_model::{IndexVec, SectionId, StudentId};
use rustc_hash::FxHasher;

use super::{Requests, Venue};
use crate::problem::Cost;

/// The most entries in the cache: 4 MiB, beyond which a lookup costs about as much as a count.
const MAX_CACHED: usize = 1 << 18;

type Venues = IndexVec<SectionId, Venue>;

#[derive(Debug, Clone, Copy, Default)]
struct Day {
    key: u64,
    cost: Cost,
}

#[derive(Clone)]
pub(super) struct Days {
    /// Seven for each student.
    days: Vec<Day>,
    /// By the low bits of the key. A newcomer takes the place of whatever was there.
    cache: Vec<Day>,
    /// Each day that has changed since the last commit, with what it was.
    journal: Vec<(usize, Day)>,
    classes: Vec<Class>,
}

pub(super) fn key(class: Class) -> u64 {
    // That hash is nearly linear, and sums of keys must not meet by chance, so it only seeds a draw.
    fastrand::Rng::with_seed(BuildHasherDefault::<FxHasher>::default().hash_one(class)).u64(..)
}

impl Days {
    /// Unset if no day can cost anything.
    pub(super) fn new(requests: &Requests) -> Option<Self> {
        requests.criteria?.prices_days().then(|| Self {
            days: vec![Day::default(); 7 * requests.problem.requests.len()],
            cache: vec![
                Day::default();
                (32 * requests.slot_count()).next_power_of_two().min(MAX_CACHED)
            ],
            journal: Vec::new(),
            classes: Vec::new(),
        })
    }

    pub(super) fn cost(&self) -> Cost {
        self.days.iter().map(|day| day.cost).sum()
    }

    #[inline]
    pub(super) fn cost_to(&self, student: StudentId) -> Cost {
        self.days[7 * student.index()..][..7].iter().map(|day| day.cost).sum()
    }

    pub(super) fn recount(&mut self, requests: &Requests, slots: &[SectionId], venues: &Venues) {
        for student in requests.problem.requests.indices() {
            let held = || slots[requests.slots_of(student)].iter().map(|&section| &venues[section]);
            let mut keys = [0_u64; 7];
            for venue in held() {
                weekdays(venue.meeting.days.0)
                    .for_each(|day| keys[day] = keys[day].wrapping_add(venue.key));
            }
            for (day, key) in keys.into_iter().enumerate() {
                let index = 7 * student.index() + day;
                if self.days[index].key != key {
                    self.days[index] = Day { key, cost: self.cost_of(requests, key, day, held) };
                }
            }
        }
    }

    /// Replaces one of a student's classes, and returns the change in cost. `held` and `venues` must
    /// already show the new one.
    #[inline]
    pub(super) fn change(
        &mut self,
        requests: &Requests,
        student: StudentId,
        [old, new]: [&Venue; 2],
        held: &[SectionId],
        venues: &Venues,
    ) -> Cost {
        let mut delta = 0;
        for day in weekdays(old.meeting.days.0 | new.meeting.days.0) {
            let index = 7 * student.index() + day;
            let was = self.days[index];
            let key = was.key.wrapping_sub(key_on(old, day)).wrapping_add(key_on(new, day));
            let cost = self.cost_of(requests, key, day, || held.iter().map(|&id| &venues[id]));
            self.journal.push((index, was));
            self.days[index] = Day { key, cost };
            delta += cost - was.cost;
        }
        delta
    }

    /// Adds to `sums` what each of `candidates` would add to a student's days, in place of `section`.
    pub(super) fn add_estimates(
        &mut self,
        requests: &Requests,
        (student, section): (StudentId, SectionId),
        (held, venues): (&[SectionId], &Venues),
        candidates: &[Venue],
        sums: &mut [Cost],
    ) {
        let others = || held.iter().filter(|&&id| id != section).map(|&id| &venues[id]);
        let mut without: [Day; 7] = std::array::from_fn(|day| self.days[7 * student.index() + day]);
        for day in weekdays(venues[section].meeting.days.0) {
            let key = without[day].key.wrapping_sub(venues[section].key);
            without[day] = Day { key, cost: self.cost_of(requests, key, day, others) };
        }
        for (candidate, sum) in candidates.iter().zip(sums) {
            for day in weekdays(candidate.meeting.days.0) {
                let key = without[day].key.wrapping_add(candidate.key);
                *sum += self.cost_of(requests, key, day, || others().chain([candidate]))
                    - without[day].cost;
            }
        }
    }

    #[inline]
    fn cost_of<'v, I: Iterator<Item = &'v Venue>>(
        &mut self,
        requests: &Requests,
        key: u64,
        day: usize,
        venues: impl FnOnce() -> I,
    ) -> Cost {
        let line = key as usize & (self.cache.len() - 1);
        if self.cache[line].key != key {
            self.cache[line] = Day { key, cost: self.count(requests, day, venues()) };
        }
        self.cache[line].cost
    }

    #[inline(never)]
    fn count<'v>(
        &mut self,
        requests: &Requests,
        day: usize,
        venues: impl Iterator<Item = &'v Venue>,
    ) -> Cost {
        let class = |venue: &Venue| Class::new(&venue.meeting, venue.site != 0);
        self.classes.clear();
        self.classes.extend(venues.filter(|venue| venue.meeting.days.0 >> day & 1 == 1).map(class));
        self.classes.sort_unstable();
        requests.criteria.map_or(0, |criteria| criteria.day(&self.classes).min(requests.max_price))
    }

    #[inline]
    pub(super) fn mark(&self) -> usize {
        self.journal.len()
    }

    #[inline]
    pub(super) fn roll_back(&mut self, mark: usize) {
        self.journal.drain(mark..).rev().for_each(|(index, day)| self.days[index] = day);
    }

    #[inline]
    pub(super) fn commit(&mut self) {
        self.journal.clear();
    }
}

#[inline]
fn weekdays(days: u8) -> impl Iterator<Item = usize> {
    crate::bits::ones(0, u64::from(days & 0x7f))
}

#[inline]
fn key_on(venue: &Venue, day: usize) -> u64 {
    venue.key * u64::from(venue.meeting.days.0 >> day & 1)
}
