//! Terms with policies and with all that students can say, under both objectives.

use aula_model::scope::Context;
use aula_model::{
    Baseline, CourseId, Objective, SectionId, StudentId, TalliedTerm, Timetable, samples,
    violations,
};
use fastrand::Rng;
use itertools::{Itertools, iproduct};

use super::{settings, solve};
use crate::{Mode, Unattended, job};

const OBJECTIVES: [Objective; 2] = [Objective::Week, Objective::Clashes];

fn drawn(seed: u64, objective: Objective) -> TalliedTerm {
    let (term, ballots) = samples::random_week(&mut Rng::with_seed(seed), objective, 6, 14);
    aula_tally::count(term, &ballots)
}

/// The checking mode holds every move of these runs to the model's count of every criterion.
#[test]
fn every_mode_keeps_every_constraint_and_agrees_with_a_recount() {
    let modes = [Mode::Balanced, Mode::Stable, Mode::Matching];
    for (seed, objective, mode) in iproduct!(0..40, OBJECTIVES, modes) {
        let tallied = drawn(seed, objective);
        let solution = solve(&tallied, mode, seed, 2_000);
        assert_eq!(
            violations(&tallied, &solution.timetable),
            [],
            "seed {seed}, {objective}, {mode}"
        );
    }
}

#[test]
fn so_does_a_re_solve_from_a_timetable_that_breaks_them() {
    for (seed, objective) in iproduct!(0..30, OBJECTIVES) {
        let tallied = drawn(seed, objective);
        let mut start = solve(&tallied, Mode::Matching, seed, 0).timetable;
        start.places.raw.rotate_left(1);
        let (baseline, settings) = (Baseline::of(&start), settings(Mode::Balanced, seed, 2_000));
        let solved = job::run(&tallied, Some(&baseline), &[], &settings, &Unattended).unwrap();
        assert_eq!(violations(&tallied, &solved.timetable), [], "seed {seed}, {objective}");
    }
}

/// Every choice of at most one section of each component, valid or not.
fn ways(tallied: &TalliedTerm, course: CourseId) -> impl Iterator<Item = Vec<SectionId>> {
    let term = &tallied.term;
    let choices = term.courses[course].components.iter().map(|&component| {
        term.components[component].sections.iter().copied().map(Some).chain([None]).collect_vec()
    });
    choices
        .multi_cartesian_product()
        .map(|way| way.into_iter().flatten().collect_vec())
        .filter(|way| !way.is_empty())
}

/// The timetable with a student in another way through a course, and out of the course `left`.
fn reseated(
    tallied: &TalliedTerm,
    timetable: &Timetable,
    student: StudentId,
    way: &[SectionId],
    left: CourseId,
) -> Timetable {
    let (mut changed, course_of) =
        (timetable.clone(), |id: SectionId| tallied.term.sections[id].course);
    changed.seats[student].retain(|&held| ![left, course_of(way[0])].contains(&course_of(held)));
    changed.seats[student].extend(way);
    changed
}

#[test]
fn under_week_no_student_can_gain_from_a_free_seat() {
    let mut tried = 0;
    for (seed, mode) in iproduct!(0..40, [Mode::Balanced, Mode::Matching]) {
        let tallied = drawn(seed, Objective::Week);
        let (context, term) = (Context::new(&tallied, None), &tallied.term);
        let cost =
            |it: &Timetable| term.weighting().cost(&context.count(it).figures(term.week_count()));
        let timetable = solve(&tallied, mode, seed, 2_000).timetable;
        for student in tallied.requests.students() {
            let ballot = context.ballot(student);
            for course in ballot.courses().iter().copied().chain(ballot.alternates()) {
                let lefts = ballot.alternates().chain([course]).collect_vec();
                for (way, left) in ways(&tallied, course).cartesian_product(lefts) {
                    let changed = reseated(&tallied, &timetable, student, &way, left);
                    // Rounding the three figures of the week down can each hide less than one unit.
                    let gains = cost(&changed) + 1 + 2 + 3 < cost(&timetable);
                    assert!(
                        !gains || !violations(&tallied, &changed).is_empty(),
                        "seed {seed}, {mode}: {student:?} to {way:?}"
                    );
                    tried += usize::from(gains);
                }
            }
        }
    }
    assert!(tried > 100, "only {tried} changes would have gained");
}

#[test]
fn under_clashes_nobody_sits_in_an_unplaced_section_while_a_placed_sibling_has_room() {
    let mut stranded = 0;
    for (seed, mode) in iproduct!(0..60, [Mode::Balanced, Mode::Stable, Mode::Matching]) {
        let tallied = super::random_tallied(seed, 6, 15);
        let timetable = solve(&tallied, mode, seed, 1_000).timetable;
        let count =
            |held: &[SectionId]| held.iter().filter(|&&id| timetable.places[id].is_none()).count();
        for (student, held) in timetable.seats.iter_enumerated().filter(|(_, held)| count(held) > 0)
        {
            stranded += 1;
            for course in held.iter().map(|&id| tallied.term.sections[id].course).unique() {
                for way in ways(&tallied, course) {
                    let changed = reseated(&tallied, &timetable, student, &way, course);
                    let helps = count(&changed.seats[student]) < count(held);
                    assert!(
                        !helps || !violations(&tallied, &changed).is_empty(),
                        "seed {seed}, {mode}"
                    );
                }
            }
        }
    }
    assert!(stranded > 100, "only {stranded} students sat in unplaced sections");
}
