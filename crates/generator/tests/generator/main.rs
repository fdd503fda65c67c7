//! Simulated terms are well formed, can be placed, and follow their design.

#![cfg(test)]

use aula_generator::{
    Design, DesignError, Extras, Preferences, Simulation, generate, generate_with,
};
use aula_matching::{Departure, seat};
use aula_model::catalogue::Voting;
use aula_model::{BallotRow, Ballots, Objective, TalliedTerm, Timetable, violations};
use fastrand::Rng;
use itertools::Itertools;

const MODELS: [Preferences; 3] = [Preferences::Uniform, Preferences::Nearby, Preferences::Peaked];

fn count(simulation: &Simulation) -> TalliedTerm {
    aula_tally::count(simulation.term().clone(), &simulation.ballots().collect())
}

fn random_designs() -> impl Iterator<Item = Design> {
    (0..60).map(|seed| {
        let mut rng = Rng::with_seed(seed);
        Design {
            seed,
            students: rng.u32(1..200),
            campuses: (seed % 3 > 0).then(|| rng.u32(1..=8)),
            sections: rng.choice([None, Some(1), Some(7), Some(200)]).unwrap(),
            rooms: None,
            most_courses: rng.u32(1..=10),
            preferences: rng.choice(MODELS).unwrap(),
            rule: rng.choice([Voting::Relative, Voting::Independent, Voting::Borda]).unwrap(),
        }
    })
}

#[test]
fn the_planted_timetable_places_and_seats_everyone() {
    for design in random_designs() {
        let simulation = generate(&design).unwrap();
        let (tallied, places) = (count(&simulation), simulation.planted().clone());
        assert_eq!(tallied.term.warnings(), [], "{design:?}");
        assert_eq!(places.iter().flatten().count(), tallied.term.sections.len());
        let timetable = Timetable { seats: seat(&tallied, &places), places };
        assert_eq!(violations(&tallied, &timetable), [], "{design:?}");
        assert_eq!(aula_model::Figures::new(&tallied, &timetable).unseated, 0, "{design:?}");
    }
}

#[test]
fn every_ballot_would_be_accepted() {
    for design in random_designs() {
        let simulation = generate(&design).unwrap();
        let term = simulation.term();
        for (_, ballot) in simulation.ballots() {
            let row =
                |course, time, rank| BallotRow { course: &term.course_names[course], time, rank };
            let asks = ballot.courses().iter().map(|&course| row(course, "", 1));
            let votes =
                ballot.votes().iter().map(|v| row(v.course, &term.time_names[v.time], v.rank));
            assert!((1..=design.most_courses as usize).contains(&ballot.courses().len()));
            assert_eq!(term.check_ballot(&asks.chain(votes).collect_vec()).as_ref(), Ok(&ballot));
        }
    }
}

#[test]
fn the_seed_decides_the_term() {
    let draw = |seed| {
        let design = Design { seed, students: 100, campuses: Some(2), ..Design::default() };
        let simulation = generate(&design).unwrap();
        (simulation.term().catalogue().sections.clone(), simulation.ballots().collect::<Ballots>())
    };
    assert_eq!(draw(1), draw(1));
    assert_ne!(draw(1).0, draw(2).0);
    assert_ne!(draw(1).1, draw(2).1);
}

#[test]
fn without_campuses_it_is_the_papers_setting_with_clones() {
    let simulation = generate(&Design { rooms: Some(3), ..Design::default() }).unwrap();
    let catalogue = simulation.term().catalogue();
    assert_eq!(Departure::of(simulation.term()), None);
    assert_eq!(catalogue.rooms.iter().map(|room| room.capacity).collect_vec(), [None; 3]);
    assert_eq!(catalogue.times.iter().map(|time| time.hours.days).unique().count(), 5);
    assert_eq!(catalogue.sections.iter().map(|row| &row.pattern).unique().count(), 2);
}

#[test]
fn a_university_has_the_size_asked_for_and_uses_every_table() {
    let (campuses, sections, rooms) = (Some(3), Some(1400), Some(90));
    let design = Design { students: 10_000, campuses, sections, rooms, ..Design::default() };
    let simulation = generate(&design).unwrap();
    let (term, catalogue) = (simulation.term(), simulation.term().catalogue());
    assert_eq!((term.campus_names.len(), term.sections.len(), term.rooms.len()), (3, 1400, 90));
    assert!(term.sections.iter().any(|section| section.parent.is_some()));
    assert!(term.sections.iter().any(|section| section.instructors.len() > 1));
    assert!(term.sections.iter().any(|section| section.pinned_time.is_some()));
    assert!(catalogue.sections.iter().any(|row| !row.listed_as.is_empty()));
    assert!(catalogue.unavailable.iter().any(|row| !row.instructor.is_empty()));
    assert_eq!(term.rules.iter().map(|rule| rule.penalty.is_some()).unique().count(), 2);
}

#[test]
fn each_model_shapes_the_votes_its_own_way() {
    // The share of votes for late in the morning, and the mean minutes between a student's votes.
    let [uniform, nearby, peaked] = MODELS.map(|preferences| {
        let simulation = generate(&Design { preferences, ..Design::default() }).unwrap();
        let (mut starts, mut gaps) = (Vec::new(), Vec::new());
        for (_, ballot) in simulation.ballots() {
            let times = &simulation.term().times;
            let own = ballot.times().map(|time| times[time].meeting.start.0).collect_vec();
            gaps.extend(own.iter().array_combinations().map(|[a, b]| f64::from(a.abs_diff(*b))));
            starts.extend(own);
        }
        let late_morning = starts.iter().filter(|start| (600..=720).contains(*start)).count();
        (late_morning as f64 / starts.len() as f64, gaps.iter().sum::<f64>() / gaps.len() as f64)
    });
    assert!(peaked.0 > 1.3 * uniform.0, "{peaked:?} against {uniform:?}");
    assert!(nearby.1 < 0.8 * uniform.1, "{nearby:?} against {uniform:?}");
}

#[test]
fn impossible_designs_are_refused() {
    let refusal = |design| generate(&design).unwrap_err();
    assert_eq!(
        refusal(Design { students: 1_000_001, ..Design::default() }).to_string(),
        "the students cannot be 1000001; give a number from 1 to 1000000"
    );
    for campuses in [None, Some(1), Some(3)] {
        let design = Design { campuses, sections: Some(500), rooms: Some(4), ..Design::default() };
        assert_eq!(refusal(design), DesignError::TooFewRooms { sections: 500, rooms: 4 });
    }
}

#[test]
fn extras_keep_the_planted_places_valid_and_the_ballots_acceptable() {
    for design in random_designs() {
        let extras = Extras::new(Objective::Week, design.seed as u32, None);
        let simulation = generate_with(&design, &extras).unwrap();
        let (tallied, term) = (count(&simulation), simulation.term());
        assert_eq!(term.policies().len(), extras.policies as usize);
        let seats = tallied.requests.students().map(|_| Vec::new()).collect();
        let timetable = Timetable { places: simulation.planted().clone(), seats };
        assert_eq!(violations(&tallied, &timetable), [], "{design:?}");
        let plain = generate(&design).unwrap();
        for ((_, ballot), (_, plain)) in simulation.ballots().zip(plain.ballots()) {
            assert_eq!(term.check_written(&ballot.written(term)).as_ref(), Ok(&ballot));
            assert_eq!(ballot.courses(), plain.courses());
        }
    }
}

#[test]
fn extras_give_what_was_asked_for() {
    let design = Design { students: 2000, campuses: Some(2), ..Design::default() };
    let simulation = generate_with(&design, &Extras::new(Objective::Week, 50, Some(60))).unwrap();
    let term = simulation.term();
    assert_eq!(term.all_warnings(), []);
    assert_eq!(term.quotas().iter().filter(|quota| quota.policy == 0).count(), 60);
    assert!(!term.tables().further(&aula_model::table::STUDENTS).is_empty());
    let ballots = simulation.ballots().map(|(_, ballot)| ballot).collect_vec();
    assert!(ballots.iter().any(|ballot| ballot.alternates().next().is_some()));
    assert!(ballots.iter().any(|ballot| ballot.requires(ballot.courses()[0])));
    assert_eq!(ballots.iter().flat_map(|it| it.busy()).map(|it| it.is_soft).unique().count(), 2);

    let too_many = generate_with(&design, &Extras::new(Objective::Week, 1, Some(999)));
    assert!(too_many.unwrap_err().to_string().starts_with("the departments cannot be 999"));
}
