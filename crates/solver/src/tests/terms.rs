//! What each mode promises of a term, against the model's own count and against brute force.

use aula_model::catalogue::{RankingRow, RuleRow, UnavailableRow};
use aula_model::scope::Context;
use aula_model::{
    BallotRow, Figures, MAX_WEIGHT, NamedPlace, Occupancy, Place, RuleKind, TalliedTerm, Timetable,
    samples, violations,
};
use fastrand::Rng;
use itertools::Itertools;

use super::{random_tallied, settings, solve, tallied};
use crate::search::{self, Task};
use crate::seating::Requests;
use crate::{Changes, Earlier, Job, Mode, Unattended, resolve, term};

fn places_of(
    tallied: &TalliedTerm,
    section: aula_model::SectionId,
) -> impl Iterator<Item = Place> + Clone {
    let options = &tallied.options[section];
    options
        .times
        .iter()
        .cartesian_product(options.rooms.iter())
        .map(|(option, &room)| Place { time: option.time, room })
}

/// One section a course and an instructor, times that never overlap, and many ties.
fn papers_setting(seed: u64, courses: usize, times: usize, rooms: usize) -> TalliedTerm {
    let mut rng = Rng::with_seed(seed);
    let times =
        (8..8 + times).map(|hour| samples::time(&format!("M {hour}:00-{hour}:50"))).collect_vec();
    let mut rooms = (0..rooms).map(|room| samples::room(&format!("r{room}"))).collect_vec();
    rooms[0].capacity = Some(rng.u32(5..15));
    let sections =
        (0..courses).map(|n| samples::section(&format!("c{n}"), &[&format!("p{n}")])).collect();
    let mut catalogue = samples::catalogue(times.clone(), rooms, sections);
    for (n, time) in (0..courses).cartesian_product(&times) {
        let (instructor, time) = (format!("p{n}"), time.time.clone());
        catalogue.rankings.push(RankingRow {
            instructor,
            time,
            rank: rng.u32(1..4),
            course: String::new(),
        });
    }
    tallied(catalogue, |term| samples::random_ballots(&mut rng, term, 4 * courses))
}

/// A solve falls back on the matching if that is better, so this runs the search alone.
#[test]
fn the_search_breaks_no_hard_constraint_and_improves_on_the_matching() {
    for mode in [Mode::Balanced, Mode::Stable] {
        let (mut better, mut worse) = (0, 0);
        for seed in 0..120 {
            let tallied = random_tallied(seed, 6, 15);
            let start = solve(&tallied, Mode::Matching, seed, 0).timetable;
            let context = Context::new(&tallied, None);
            let (problem, criteria) = term::compile(&context);
            let requests = Requests::new(&problem, Some(&criteria));
            let stable_under = (mode == Mode::Stable).then_some(&tallied);
            let task = Task { requests: &requests, start: &start, stable_under };
            let found = search::run(&task, &settings(mode, seed, 2_000), &Unattended).timetable;
            assert_eq!(violations(&tallied, &found), [], "seed {seed}, {mode}");

            let [before, after] = [&start, &found].map(|it| mode.rank(&Figures::new(&tallied, it)));
            better += u32::from(after < before);
            worse += u32::from(after > before);
        }
        assert!(better >= 20 && worse <= 3, "{mode}: {better} better and {worse} worse of 120");
    }
}

#[test]
fn after_balanced_no_single_move_to_a_free_place_helps() {
    for seed in 0..80 {
        let tallied = random_tallied(seed, 5, 15);
        let solution = solve(&tallied, Mode::Balanced, seed, 1_000);
        let occupancy = Occupancy::new(&tallied, &solution.timetable.places);
        for section in tallied.options.indices() {
            for place in
                places_of(&tallied, section).filter(|&place| occupancy.is_vacant(section, place))
            {
                let mut moved = solution.timetable.clone();
                moved.places[section] = Some(place);
                let helps = Mode::Balanced.rank(&Figures::new(&tallied, &moved))
                    < Mode::Balanced.rank(&solution.summary.figures);
                assert!(
                    !helps || !violations(&tallied, &moved).is_empty(),
                    "seed {seed}: {section:?} to {place:?}"
                );
            }
        }
    }
}

#[test]
fn tiny_terms_are_solved_as_well_as_brute_force_solves_them() {
    let mut stable_misses = 0;
    for seed in 0..15 {
        let tallied = papers_setting(seed, 4, 3, 2);
        let seats = solve(&tallied, Mode::Matching, seed, 0).timetable.seats;
        let choices = tallied
            .options
            .indices()
            .map(|section| places_of(&tallied, section).map(Some).chain([None]));
        let valid = choices
            .multi_cartesian_product()
            .map(|places| Timetable { places: places.into(), seats: seats.clone() })
            .filter(|timetable| violations(&tallied, timetable).is_empty())
            .map(|timetable| Figures::new(&tallied, &timetable))
            .collect_vec();
        let [balanced, stable] = [Mode::Balanced, Mode::Stable].map(|mode| {
            let best = valid.iter().map(|figures| mode.rank(figures)).min().unwrap();
            (mode.rank(&solve(&tallied, mode, seed, 60_000).summary.figures), best)
        });
        assert_eq!(balanced.0, balanced.1, "seed {seed}");
        assert_eq!(stable.0[..2], stable.1[..2], "seed {seed}");
        stable_misses += u32::from(stable.0 != stable.1);
    }
    // Not every stable timetable can be reached from every other by one chain at a time.
    assert!(stable_misses <= 2, "{stable_misses} of 15");
}

#[test]
fn stable_removes_clashes_in_the_papers_setting_without_a_blocking_pair() {
    let (mut before, mut after) = (0, 0);
    for seed in 0..20 {
        let summary = solve(&papers_setting(seed, 14, 5, 3), Mode::Stable, seed, 4_000).summary;
        assert_eq!(summary.figures.blocking, 0, "seed {seed}");
        (before, after) = (before + summary.matching.clash, after + summary.figures.clash);
    }
    assert!(after < before, "{after} clashes after the search, {before} before");
}

#[test]
fn balanced_places_a_section_that_stability_leaves_out() {
    let (first, second) = ("M 09:00-09:50", "M 10:00-10:50");
    let sections = vec![samples::section("A", &["a"]), samples::section("B", &["b"])];
    let mut catalogue = samples::catalogue(
        vec![samples::time(first), samples::time(second)],
        vec![samples::room("r")],
        sections,
    );
    catalogue.rankings.push(RankingRow {
        instructor: "a".into(),
        time: first.into(),
        rank: 1,
        course: String::new(),
    });
    catalogue.unavailable.push(UnavailableRow {
        instructor: "b".into(),
        hours: samples::hours(second),
        room: String::new(),
    });
    let vote = BallotRow { course: "A", time: first, rank: 1 };
    let tallied =
        tallied(catalogue, |term| [("s", term.resolve_ballot([vote]))].into_iter().collect());

    let outcome = |mode| {
        let figures = solve(&tallied, mode, 1, 2_000).summary.figures;
        (figures.unplaced, figures.blocking)
    };
    assert_eq!(outcome(Mode::Matching), (1, 0));
    assert_eq!(outcome(Mode::Stable), (1, 0));
    assert_eq!(outcome(Mode::Balanced), (0, 1));
}

fn earlier<'a>(now: &'a TalliedTerm, then: &TalliedTerm, timetable: &Timetable) -> Earlier<'a> {
    let (term, mut earlier) = (&then.term, Earlier::new(now));
    for (section, place) in timetable.places.iter_enumerated() {
        if let Some(Place { time, room }) = *place {
            earlier.place(
                &term.section_names[section],
                &term.time_names[time],
                term.room_name(room),
            );
        }
    }
    for (student, held) in timetable.seats.iter_enumerated() {
        held.iter().for_each(|&section| {
            earlier.seat(then.requests.student_name(student), &term.section_names[section])
        });
    }
    earlier
}

#[test]
fn a_resolve_copes_with_a_term_that_shares_only_names_with_the_earlier_one() {
    for (seed, mode) in (0..60).cartesian_product([Mode::Balanced, Mode::Stable]) {
        let (then, now) = (random_tallied(seed, 6, 15), random_tallied(seed + 1_000, 6, 12));
        let earlier = earlier(&now, &then, &solve(&then, Mode::Matching, seed, 0).timetable);
        let solution = resolve(&now, &earlier, &settings(mode, seed, 2_000), &Unattended).unwrap();
        assert_eq!(violations(&now, &solution.timetable), [], "seed {seed}, {mode}");
    }
}

#[test]
fn a_resolve_moves_only_the_sections_of_a_room_that_has_closed() {
    let then = papers_setting(3, 8, 6, 3);
    let first = solve(&then, Mode::Balanced, 1, 10_000).timetable;
    let unchanged = resolve(
        &then,
        &earlier(&then, &then, &first),
        &settings(Mode::Balanced, 2, 5_000),
        &Unattended,
    )
    .unwrap();
    assert_eq!(unchanged.timetable, first);
    assert_eq!(unchanged.summary.changes, Some(Changes::default()));

    let closed = first.places[0].unwrap().room;
    let mut catalogue = then.term.catalogue().clone();
    let room = then.term.room_name(closed).to_owned();
    catalogue.unavailable.push(UnavailableRow {
        room,
        hours: samples::hours("M 08:00-11:00"),
        instructor: String::new(),
    });
    let term = std::sync::Arc::new(aula_model::Term::new(catalogue).unwrap());
    let now = TalliedTerm::new(term, then.delta.clone(), then.theta.clone(), then.requests.clone());
    let is_shut =
        |place: &&Place| place.room.is_some_and(|room| !now.term.room_is_open(room, place.time));
    let displaced = first.places.iter().flatten().filter(is_shut).count() as u64;
    assert!(displaced > 0);

    let summary = resolve(
        &now,
        &earlier(&now, &then, &first),
        &settings(Mode::Balanced, 2, 5_000),
        &Unattended,
    )
    .unwrap()
    .summary;
    assert_eq!(summary.figures.unplaced, 0);
    assert_eq!(summary.changes, Some(Changes { moved: displaced, reseated: 0 }));
}

#[test]
fn the_largest_weights_and_penalties_unplace_nothing() {
    // Every pair breaks the rule wherever it meets, so each section owes 300 times 10¹².
    let times = (0..20)
        .map(|n| samples::time(&format!("M {}:{}0-{}:{}5", 8 + n / 6, n % 6, 8 + n / 6, n % 6)));
    let rooms = (0..16).map(|room| samples::room(&format!("r{room}"))).collect();
    let sections = (0..301).map(|n| samples::section(&format!("c{n}"), &[])).collect_vec();
    let names = sections.iter().map(|row| row.course.clone()).collect();
    let mut catalogue = samples::catalogue(times.collect(), rooms, sections);
    catalogue.settings.weights.rule = MAX_WEIGHT;
    catalogue.rules.push(RuleRow {
        rule: RuleKind::DifferentDays,
        sections: names,
        penalty: Some(MAX_WEIGHT),
    });
    let tallied = tallied(catalogue, |_| Default::default());

    let context = Context::new(&tallied, None);
    let (problem, _) = term::compile(&context);
    assert!(300 * problem.max_penalty() <= crate::problem::MAX_CHARGE);
    let first = solve(&tallied, Mode::Matching, 0, 0).timetable;
    let settings = settings(Mode::Balanced, 0, 0);
    let again =
        resolve(&tallied, &earlier(&tallied, &tallied, &first), &settings, &Unattended).unwrap();
    assert_eq!(
        (again.summary.figures.unplaced, again.summary.changes),
        (0, Some(Changes::default()))
    );
}

#[test]
fn a_section_whose_time_changes_its_hours_has_moved_and_stays_at_that_time() {
    let times = vec![samples::time("M 09:00-09:50"), samples::time("M 10:00-10:50")];
    let catalogue =
        samples::catalogue(times, vec![samples::room("r")], vec![samples::section("A", &[])]);
    let job = Job::new(tallied(catalogue, |_| Default::default()));
    for (time, hours, moved, now) in [
        ("M 10:00-10:50", "M 10:00-10:50", 0, 1),
        ("M 10:00-10:50", "M 10:05-10:55", 1, 1),
        ("since renamed", "M 10:00-10:50", 0, 1),
    ] {
        let was = NamedPlace::new(time, Some(samples::hours(hours)), "r");
        let job = job.clone().starting_from([("A", was)], []);
        let solved = job.run(&settings(Mode::Balanced, 0, 2_000), &Unattended).unwrap();
        assert_eq!(
            solved.report.changes(),
            Some(Changes { moved, reseated: 0 }),
            "{time} at {hours}"
        );
        assert_eq!(solved.timetable.places[0].unwrap().time.index(), now, "{time} at {hours}");
    }
}

#[test]
fn a_pin_keeps_its_lost_votes() {
    let (voted, other) = ("M 09:00-09:50", "M 10:00-10:50");
    let times = vec![samples::time(voted), samples::time(other)];
    let catalogue =
        samples::catalogue(times, vec![samples::room("r")], vec![samples::section("A", &[])]);
    let vote = BallotRow { course: "A", time: voted, rank: 1 };
    let mut job = Job::new(tallied(catalogue, |term| {
        [("s", term.resolve_ballot([vote]))].into_iter().collect()
    }));
    assert!(job.pin("A", other, "") && !job.pin("A", other, "elsewhere"));
    let score = job.run(&settings(Mode::Balanced, 0, 2_000), &Unattended).unwrap().report.score;
    assert_eq!((score.get("vote"), score.figures().cost), (Some(1), 1));
}
