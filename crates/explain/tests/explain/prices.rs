//! With every criterion weighted, a price is still exactly what a recount finds.

use std::collections::BTreeSet;

use aula_explain::itemised::{Explanation, Price, Verdict, apply_moves, explain};
use aula_explain::{Move, Reader, shortages};
use aula_model::{CRITERIA, Objective, Score, TalliedTerm, Timetable, violations};
use itertools::{Itertools, iproduct};

use crate::drawn::{with_people, without_secrets};
use crate::written::{Written, seated};

fn to(section: &str, time: &str, room: &str) -> Move {
    Move { section: section.into(), time: time.into(), room: Some(room.into()) }
}

/// Each way to a time that an explanation offers, with its price.
fn offers(explained: &Explanation) -> Vec<(Vec<Move>, Price)> {
    let alternative = &explained.alternatives[0];
    match &alternative.verdict {
        Verdict::Free { room, price } => {
            vec![(vec![to(&explained.section, &alternative.time, room)], price.clone())]
        }
        Verdict::Barred { chains, .. } => (chains.iter().flatten())
            .map(|chain| (chain.steps.iter().map(Move::from).collect(), chain.price.clone()))
            .collect(),
    }
}

fn assert_recounted(tallied: &TalliedTerm, [before, after]: [&Timetable; 2], price: &Price) {
    let scores = [before, after].map(|timetable| Score::new(tallied, timetable));
    let change = |of: &dyn Fn(&Score) -> u64| of(&scores[1]) as i64 - of(&scores[0]) as i64;
    assert_eq!(price.totals.cost, change(&|score| score.figures().cost));
    assert_eq!(price.unseated, change(&|score| score.figures().unseated));
    for key in CRITERIA.iter().map(|criterion| criterion.key()) {
        assert_eq!(price.change(key), change(&|score| score.get(key).unwrap_or(0)), "{key}");
    }
    let seats = before.seats.iter().zip(&after.seats);
    let reseated = seats.filter(|(was, now)| was.iter().any(|seat| !now.contains(seat)));
    assert_eq!(price.reseated, reseated.count() as u64);
}

#[test]
fn every_offer_gives_a_valid_timetable_at_its_price() {
    let mut changed = BTreeSet::new();
    for (seed, objective) in iproduct!(0..14, [Objective::Clashes, Objective::Week]) {
        let (tallied, start) = with_people(seed, objective);
        let term = &tallied.term;
        for (section, time) in iproduct!(term.section_names.iter(), term.time_names.iter()) {
            let explained =
                explain(&tallied, &start, section, Some(time), Reader::Registrar).unwrap();
            for (moves, price) in offers(&explained) {
                let (moved, applied) = apply_moves(&tallied, &start, &moves).unwrap();
                assert_eq!(violations(&tallied, &moved), [], "seed {seed}: {explained}");
                assert_eq!(applied, price);
                assert_recounted(&tallied, [&start, &moved], &price);
                changed.extend(
                    CRITERIA.iter().map(|it| it.key()).filter(|key| price.change(key) != 0),
                );
            }
            if let Verdict::Free { price, .. } = &explained.alternatives[0].verdict {
                let rooms = term.room_names.iter().map(|room| [to(section, time, room)]);
                let costs = rooms.filter_map(|step| apply_moves(&tallied, &start, &step).ok());
                let cheaper = costs.filter(|(_, it)| it.totals.cost < price.totals.cost).count();
                assert_eq!(cheaper, 0, "seed {seed}: {explained}");
            }
        }
    }
    let unchanged = CRITERIA.iter().filter(|it| !it.is_change() && !changed.contains(it.key()));
    assert_eq!(unchanged.map(|criterion| criterion.key()).collect_vec(), [""; 0]);
}

#[test]
fn what_anyone_may_read_does_not_depend_on_hours_needs_or_priorities() {
    let mut differs_for_registrars = 0;
    for seed in 0..10 {
        let (tallied, timetable) = with_people(seed, Objective::Week);
        let terms = [&tallied, &without_secrets(&tallied)];
        let term = &tallied.term;
        for (section, time) in iproduct!(term.section_names.iter(), term.time_names.iter()) {
            let read =
                |reader| terms.map(|it| explain(it, &timetable, section, Some(time), reader));
            assert!(read(Reader::Anyone).iter().all_equal(), "seed {seed}: {section}");
            differs_for_registrars += usize::from(!read(Reader::Registrar).iter().all_equal());
        }
        assert!(terms.map(|it| shortages(it, &timetable, Reader::Anyone)).iter().all_equal());
    }
    assert!(differs_for_registrars > 20);
}

#[test]
fn a_move_finds_free_seats_for_those_that_it_displaces() {
    // At ten, `x` has `B` and `y` and `z` are at work. `A2` has one seat, and `z` an alternate.
    let tallied = Written::week("M 09:00-09:50, M 10:00-10:50, M 11:00-11:50")
        .table("rooms", "room\nHall\nLab")
        .table("sections", "course,section,limit\nA,A1,3\nA,A2,1\nB,,1\nC,,1")
        .table("ballots", "student,course,required,instead_of\nx,A\nx,B\ny,A,yes\nz,A\nz,C,,A")
        .table("busy", "student,days,start,end\ny,M,10:00,11:00\nz,M,10:00,11:00")
        .tallied();
    let start = seated(&tallied, "A1 M9 Hall: x y z; A2 M11 Hall; B M10 Lab: x; C M11 Lab");
    let (moved, price) = apply_moves(&tallied, &start, &[to("A1", "M10", "Hall")]).unwrap();
    assert_eq!(moved, seated(&tallied, "A1 M10 Hall; A2 M11 Hall: y; B M10 Lab: x; C M11 Lab: z"));
    let expected = "would cost 130 (lost +1, alternate +1), taking a seat from 3 students and \
                    leaving 1 more request unmet";
    assert_eq!(price.to_string(), expected);

    let shared = explain(&tallied, &start, "A1", Some("M10"), Reader::Anyone).unwrap();
    let expected = "Free in `Hall`: the move would change the figures (clash +1), adding clashes with \
                    `B` (1), before students' own hours and seats are considered";
    assert_eq!(shared.alternatives[0].verdict.to_string(), expected);

    let json = serde_json::to_string(&price).unwrap();
    assert_eq!(serde_json::from_str::<aula_explain::Price>(&json).unwrap(), price.totals);
    assert_eq!(serde_json::from_str::<Price>(&json).unwrap(), price);
}
