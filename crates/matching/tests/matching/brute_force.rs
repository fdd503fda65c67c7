//! Tiny terms in the paper's setting, and the definitions of stability applied to all their matchings.

use std::cmp::Ordering;
use std::sync::Arc;

use aula_matching::Stability;
use aula_model::catalogue::{RankingRow, RoomRow, SectionRow, UnavailableRow};
use aula_model::{
    CourseId, Delta, Places, Requests, RoomId, SectionId, TalliedTerm, Term, TimeId, samples,
};
use fastrand::Rng;
use itertools::Itertools;

/// Whether either side may be indifferent.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Lists {
    Tied,
    /// No ties, and so only one kind of room.
    Strict,
}

pub(crate) fn tiny_term(rng: &mut Rng, lists: Lists) -> TalliedTerm {
    let is_strict = lists == Lists::Strict;
    let (sections, times, rooms) = (rng.usize(1..=5), rng.usize(1..=3), rng.usize(1..=3));
    // Wide ranges make ties rare, which is when strong and super-stable matchings tend to exist.
    let (ranks, votes, sizes) =
        (rng.u32(1..8), rng.u32(1..12), if is_strict { 1 } else { rng.u32(1..=2) });
    let hours = |time: usize| format!("M {:02}:00-{:02}:50", 9 + time, 9 + time);
    let room = |index| RoomRow {
        capacity: Some(rng.u32(1..=sizes)),
        ..samples::room(&format!("r{index}"))
    };
    let rooms = (0..rooms).map(room).collect();
    let section = |index| SectionRow {
        limit: Some(rng.u32(1..=sizes)),
        ..samples::section(&format!("c{index}"), &[&format!("p{index}")])
    };
    let rows = (0..sections).map(section).collect();
    let mut catalogue = samples::catalogue(
        (0..times).map(|time| samples::time(&hours(time))).collect(),
        rooms,
        rows,
    );

    let mut levels = |count: usize, most: u32| {
        let mut levels = (0..count as u32)
            .map(|level| if is_strict { level } else { rng.u32(..most) })
            .collect_vec();
        rng.shuffle(&mut levels);
        levels.into_iter().enumerate()
    };
    for section in 0..sections {
        catalogue.rankings.extend(levels(times, ranks).map(|(time, level)| RankingRow {
            instructor: format!("p{section}"),
            time: hours(time),
            rank: level + 1,
            course: String::new(),
        }));
    }
    let cells = (0..times).flat_map(|time| {
        levels(sections, votes)
            .map(move |(course, votes)| (CourseId::new(course), TimeId::new(time), votes))
    });
    let delta = Delta::new(sections, cells.collect_vec());
    for _ in 0..rng.usize(..4) {
        let (room, instructor) = match rng.u8(..4) {
            0 => ("r0".into(), String::new()),
            _ => (String::new(), format!("p{}", rng.usize(..sections))),
        };
        let hours = samples::hours(&hours(rng.usize(..times)));
        catalogue.unavailable.push(UnavailableRow { room, instructor, hours });
    }

    let term = Arc::new(Term::new(catalogue).unwrap());
    let ballots = samples::random_ballots(rng, &term, 6);
    let theta = aula_tally::count(term.clone(), &ballots).theta;
    TalliedTerm::new(term, delta, theta, Requests::new(sections, &ballots))
}

/// The clones that are open at one time.
struct Pool {
    time: TimeId,
    rooms: Vec<RoomId>,
}

/// Each section's pool, unless it is unplaced.
pub(crate) type Matching = Vec<Option<usize>>;

pub(crate) struct Oracle<'a> {
    tallied: &'a TalliedTerm,
    pools: Vec<Pool>,
}

impl<'a> Oracle<'a> {
    pub(crate) fn new(tallied: &'a TalliedTerm) -> Self {
        let term = &tallied.term;
        let suited = |&room: &RoomId| {
            tallied.options.iter().map(|options| options.rooms.contains(&Some(room))).collect_vec()
        };
        let pools = term.times.indices().flat_map(|time| {
            let open = term.rooms.indices().filter(|&room| term.room_is_open(room, time));
            open.into_group_map_by(suited).into_values().map(move |rooms| Pool { time, rooms })
        });
        Self { tallied, pools: pools.collect() }
    }

    pub(crate) fn read(&self, places: &Places) -> Matching {
        let pool_of = |place: aula_model::Place| {
            let holds =
                |pool: &Pool| pool.time == place.time && pool.rooms.contains(&place.room.unwrap());
            self.pools.iter().position(holds).unwrap()
        };
        places.iter().map(|place| place.map(pool_of)).collect()
    }

    pub(crate) fn matchings(&self) -> impl Iterator<Item = Matching> {
        let choices = |section| self.acceptable(section).map(Some).chain([None]).collect_vec();
        (0..self.tallied.options.len()).map(choices).multi_cartesian_product().filter(|matching| {
            let held = |pool| matching.iter().filter(|&&own| own == Some(pool)).count();
            self.pools
                .iter()
                .enumerate()
                .all(|(pool, Pool { rooms, .. })| held(pool) <= rooms.len())
        })
    }

    fn acceptable(&self, section: usize) -> impl Iterator<Item = usize> {
        let options = &self.tallied.options[section];
        let suits = |pool: &Pool| {
            options.at(pool.time).is_some() && options.rooms.contains(&Some(pool.rooms[0]))
        };
        self.pools.iter().positions(suits)
    }

    /// How well a section fares. More is better.
    fn liking(&self, section: usize, pool: Option<usize>) -> i64 {
        let option = |pool: usize| self.tallied.options[section].at(self.pools[pool].time).unwrap();
        pool.map_or(i64::MIN, |pool| -i64::from(option(pool).rank))
    }

    fn votes(&self, section: usize, pool: usize) -> i64 {
        self.tallied.votes(SectionId::new(section), self.pools[pool].time).into()
    }

    /// The votes in each room of a pool, fewest first, with -1 for an empty room.
    fn held(&self, matching: &Matching, pool: usize) -> Vec<i64> {
        let votes =
            matching.iter().positions(|&own| own == Some(pool)).map(|id| self.votes(id, pool));
        votes.pad_using(self.pools[pool].rooms.len(), |_| -1).sorted().collect()
    }

    pub(crate) fn sections_welfare(&self, matching: &Matching) -> Vec<i64> {
        matching.iter().enumerate().map(|(section, &pool)| self.liking(section, pool)).collect()
    }

    pub(crate) fn places_welfare(&self, matching: &Matching) -> Vec<i64> {
        (0..self.pools.len()).flat_map(|pool| self.held(matching, pool)).collect()
    }

    pub(crate) fn is_stable(&self, matching: &Matching, stability: Stability) -> bool {
        let blocks = |section: usize, pool| {
            let sides = [
                self.liking(section, Some(pool)).cmp(&self.liking(section, matching[section])),
                self.votes(section, pool).cmp(&self.held(matching, pool)[0]),
            ];
            let gaining = sides.iter().filter(|side| side.is_gt()).count();
            let needed = match stability {
                Stability::Weak => 2,
                Stability::Strong => 1,
                Stability::Super => 0,
            };
            matching[section] != Some(pool) && !sides.contains(&Ordering::Less) && gaining >= needed
        };
        !(0..matching.len())
            .any(|section| self.acceptable(section).any(|pool| blocks(section, pool)))
    }
}

/// Whether nobody fares worse in `a` than in `b`.
pub(crate) fn no_worse(a: &[i64], b: &[i64]) -> bool {
    a.iter().zip(b).all(|(a, b)| a >= b)
}
