//! On drawn terms, whatever is predicted is what applying the moves and recounting gives.

use aula_explain::{
    Barrier, Explanation, Move, Price, Refusal, Verdict, apply_moves, explain, explain_time,
};
use aula_model::{
    Figures, Occupancy, Place, SectionId, TalliedTerm, TimeId, Timetable, violations,
};
use fastrand::Rng;
use itertools::{Itertools, iproduct};

use crate::drawn;

/// The timetable after some moves, unless it breaks a hard constraint.
fn valid(
    tallied: &TalliedTerm,
    start: &Timetable,
    moves: &[(SectionId, Place)],
) -> Option<Timetable> {
    let mut moved = start.clone();
    moves.iter().for_each(|&(section, place)| moved.places[section] = Some(place));
    violations(tallied, &moved).is_empty().then_some(moved)
}

fn changes(tallied: &TalliedTerm, before: &Timetable, after: &Timetable) -> [i64; 6] {
    let [before, after] = [before, after].map(|timetable| {
        let Figures { cost, unplaced, clash, vote, rank, rule, .. } =
            Figures::new(tallied, timetable);
        [cost, unplaced, clash, vote, rank, rule]
    });
    std::array::from_fn(|figure| after[figure] as i64 - before[figure] as i64)
}

fn assert_priced(tallied: &TalliedTerm, start: &Timetable, moves: &[Move], price: &Price) {
    let (moved, applied) = apply_moves(tallied, start, moves).expect("what is offered is allowed");
    assert_eq!(violations(tallied, &moved), []);
    assert_eq!(&applied, price);
    let Price { cost, unplaced, clash, vote, rank, rule, .. } = *price;
    assert_eq!([cost, unplaced, clash, vote, rank, rule], changes(tallied, start, &moved));
    assert_eq!(price.clashes.iter().map(|with| with.change).sum::<i64>(), clash);
}

fn places(tallied: &TalliedTerm, section: SectionId) -> Vec<Place> {
    let options = &tallied.options[section];
    let places = iproduct!(&options.times, options.rooms.iter());
    places.map(|(option, &room)| Place { time: option.time, room }).collect()
}

/// The lowest change in cost from a move to `time`: alone, and with the room's one holder moved.
fn cheapest(
    tallied: &TalliedTerm,
    start: &Timetable,
    section: SectionId,
    time: TimeId,
) -> [Option<i64>; 2] {
    let occupancy = Occupancy::new(tallied, &start.places);
    let wanted = places(tallied, section).into_iter().filter(|place| place.time == time);
    let alone = wanted.clone().map(|place| vec![(section, place)]).collect_vec();
    let with_holder = wanted.flat_map(|place| {
        let holder = occupancy.holders(section, place).exactly_one().ok();
        let refuges = holder.map(|holder| iproduct!([holder], places(tallied, holder)));
        refuges.into_iter().flatten().map(move |refuge| vec![(section, place), refuge])
    });
    [alone, with_holder.collect()].map(|tries| {
        let moved = tries.iter().filter_map(|moves| valid(tallied, start, moves));
        moved.map(|moved| changes(tallied, start, &moved)[0]).min()
    })
}

#[test]
fn every_time_is_priced_as_a_recount_would() {
    let (mut free, mut chains_by_length) = (0, [0; 4]);
    for seed in 0..30 {
        let (tallied, start) = drawn(seed);
        let term = &tallied.term;
        for (id, at) in iproduct!(term.sections.indices(), term.times.indices()) {
            let (section, time) = (&term.section_names[id], &term.time_names[at]);
            let explained = explain_time(&tallied, &start, section, time).unwrap();
            let [alone, with_holder] = cheapest(&tallied, &start, id, at);
            match &explained.alternatives[0].verdict {
                Verdict::Free { room, price } => {
                    let wish = Move {
                        section: section.into(),
                        time: time.into(),
                        room: Some(room.clone()),
                    };
                    assert_priced(&tallied, &start, &[wish], price);
                    assert_eq!(Some(price.cost), alone, "seed {seed}: {explained}");
                    free += 1;
                }
                Verdict::Barred { chains, .. } => {
                    let chains = chains.as_ref().unwrap();
                    assert_eq!(alone, None, "seed {seed}: {explained}");
                    let best = chains.first().map_or(i64::MAX, |chain| chain.price.cost);
                    assert!(best <= with_holder.unwrap_or(i64::MAX), "seed {seed}: {explained}");
                    for chain in chains {
                        let moves = chain.steps.iter().map(Move::from).collect_vec();
                        assert_eq!((&*moves[0].section, &*moves[0].time), (section, time));
                        assert_priced(&tallied, &start, &moves, &chain.price);
                        chains_by_length[moves.len()] += 1;
                    }
                }
            }
        }
    }
    assert!(free > 100 && chains_by_length[2] > 100 && chains_by_length[3] > 100);
}

#[test]
fn every_preferred_time_and_blocking_pair_has_a_reason() {
    let mut all_blocking = 0;
    for seed in 0..60 {
        let (tallied, mut start) = drawn(seed);
        // The matching leaves few blocking pairs until places are freed.
        start.places.iter_mut().step_by(4).for_each(|place| *place = None);
        let (term, mut blocking) = (&tallied.term, 0);
        for (id, options) in tallied.options.iter_enumerated() {
            let explained = explain(&tallied, &start, &term.section_names[id]).unwrap();
            let own = start.places[id].and_then(|place| options.at(place.time));
            for option in &options.times {
                let is_preferred =
                    own.is_none_or(|own| option.rank < own.rank || option.votes > own.votes);
                let time = &term.time_names[option.time];
                assert_eq!(explained.alternatives.iter().any(|it| it.time == time), is_preferred);
            }
            blocking += explained.alternatives.iter().filter(|it| it.blocking).count() as u64;
            let json = serde_json::to_string(&explained).unwrap();
            assert_eq!(serde_json::from_str::<Explanation>(&json).unwrap(), explained);
        }
        assert_eq!(blocking, Figures::new(&tallied, &start).blocking, "seed {seed}");
        all_blocking += blocking;
    }
    assert!(all_blocking > 100);
}

#[test]
fn moves_are_refused_exactly_when_they_break_a_hard_constraint() {
    let mut barriers: Vec<Barrier> = Vec::new();
    for seed in 0..150 {
        let (tallied, start) = drawn(seed);
        let (term, rng) = (&tallied.term, &mut Rng::with_seed(seed));
        for count in (1..=3).cycle().take(60) {
            let sections = rng.choose_multiple(term.section_names.ids(), count);
            let anywhere = |rng: &mut Rng| Place {
                time: rng.usize(..term.times.len()).into(),
                room: Some(rng.usize(..term.rooms.len()).into()),
            };
            let moves = sections.into_iter().map(|section| {
                let suitable = rng.choice(places(&tallied, section)).filter(|_| rng.u8(..4) > 0);
                (section, suitable.unwrap_or_else(|| anywhere(rng)))
            });
            let moves = moves.collect_vec();
            let named = moves.iter().map(|&(section, place)| Move {
                section: term.section_names[section].into(),
                time: term.time_names[place.time].into(),
                room: Some(term.room_name(place.room).into()),
            });
            let named = named.collect_vec();
            match (apply_moves(&tallied, &start, &named), valid(&tallied, &start, &moves)) {
                (Ok((moved, price)), Some(expected)) => {
                    assert_eq!(moved, expected);
                    assert_priced(&tallied, &start, &named, &price);
                }
                (Err(Refusal::Barred { barrier, .. }), None) => barriers.push(*barrier),
                (applied, _) => panic!("seed {seed}: {named:?} gave {applied:?}"),
            }
        }
    }
    // A move that names its room never meets `NoSuitableRoom` or `EmptyRoomBarred`, and every
    // drawn time comes.
    assert_eq!(barriers.iter().map(std::mem::discriminant).unique().count(), 11);
}
