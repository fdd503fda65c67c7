//! Small terms whose right answer can be seen by eye.

use aula_matching::{
    Departure, NoMatching, Proposer, Remedy, Settings, Stability, Ties, match_term,
};
use aula_model::catalogue::{RoomRow, RuleRow, SectionRow, TravelRow};
use aula_model::samples::{catalogue, room, section, time};
use aula_model::{Catalogue, Figures, RuleKind, TalliedTerm, violations};
use itertools::Itertools;

use crate::{ranking, tallied};

const NINE: &str = "M 09:00-09:50";
const TEN: &str = "M 10:00-10:50";
const ELEVEN: &str = "M 11:00-11:50";

/// Courses that are each taught by an instructor of the same name.
fn plain(times: &[&str], rooms: usize, courses: &[&str]) -> Catalogue {
    let rooms = (0..rooms).map(|index| room(&format!("r{index}"))).collect();
    let sections = courses.iter().map(|course| section(course, &[course])).collect();
    catalogue(times.iter().copied().map(time).collect(), rooms, sections)
}

/// Each section's time, or a blank, after checking the hard constraints.
fn times(tallied: &TalliedTerm, settings: Settings, seed: u64) -> Vec<&str> {
    let timetable = match_term(tallied, &settings, seed).unwrap();
    assert_eq!(violations(tallied, &timetable), []);
    let names = &tallied.term.time_names;
    timetable.places.iter().map(|place| place.map_or("", |place| &names[place.time])).collect()
}

fn usual(tallied: &TalliedTerm) -> Vec<&str> {
    times(tallied, Settings::default(), 0)
}

#[test]
fn a_course_with_no_votes_and_no_ranking_is_placed() {
    let term = tallied(plain(&[NINE, TEN], 1, &["a", "b"]), &[(2, &[("a", TEN)])]);
    assert_eq!(usual(&term), [TEN, NINE]);
}

#[test]
fn a_room_with_no_seats_holds_no_students() {
    let mut catalogue = plain(&[NINE], 0, &["a"]);
    catalogue.rooms.push(RoomRow { capacity: Some(0), ..room("cupboard") });
    assert_eq!(usual(&tallied(catalogue, &[(1, &[("a", NINE)])])), [""]);
}

#[test]
fn eight_sections_for_six_places_leave_two_unplaced() {
    let catalogue = plain(&[NINE, TEN, ELEVEN], 2, &["a", "b", "c", "d", "e", "f", "g", "h"]);
    assert_eq!(usual(&tallied(catalogue, &[])).iter().filter(|time| time.is_empty()).count(), 2);
}

#[test]
fn five_thousand_identical_rankings_fill_the_times_in_order() {
    let hours = "MTWRF".chars().cartesian_product(10..20);
    let hours = hours.map(|(day, hour)| format!("{day} {hour}:00-{hour}:50")).collect_vec();
    let courses = (0..5000).map(|index| format!("c{index}")).collect_vec();
    let [hours, courses] =
        [&hours, &courses].map(|all| all.iter().map(String::as_str).collect_vec());
    let mut catalogue = plain(&hours, 125, &courses);
    catalogue.rankings = courses.iter().flat_map(|course| ranking(course, &hours)).collect();
    let term = tallied(catalogue, &[]);
    for proposer in [Proposer::Instructors, Proposer::Students] {
        let counts =
            times(&term, Settings { proposer, ..Settings::default() }, 0).into_iter().counts();
        assert_eq!(counts, hours[..40].iter().map(|&time| (time, 125)).collect());
    }
}

#[test]
fn the_halves_of_a_term_share_a_room() {
    let halves = ["M 09:00-09:50 1-7", "M 09:00-09:50 8-14"];
    let term =
        tallied(plain(&halves, 1, &["a", "b"]), &[(1, &[("a", halves[0]), ("b", halves[1])])]);
    assert_eq!(usual(&term), halves);
}

#[test]
fn an_instructor_is_left_time_to_travel() {
    let on = |campus: &str| RoomRow { campus: campus.into(), ..room(campus) };
    let taught = |campus: &str| SectionRow { campus: campus.into(), ..section(campus, &["p"]) };
    let hours = [NINE, TEN, ELEVEN];
    let mut catalogue =
        catalogue(hours.map(time).into(), ["N", "S"].map(on).into(), ["N", "S"].map(taught).into());
    catalogue.travel.push(TravelRow { from: "N".into(), to: "S".into(), minutes: 30 });
    catalogue.rankings = ranking("p", &hours);
    assert_eq!(usual(&tallied(catalogue, &[])), [NINE, ELEVEN]);
}

#[test]
fn the_adaptive_tie_breaker_keeps_the_course_that_shares_fewer_students() {
    let mut catalogue = plain(&[NINE, TEN], 2, &["popular", "shares", "apart"]);
    catalogue.rankings = ["popular", "shares", "apart"].map(|who| ranking(who, &[NINE])).concat();
    // What the two contenders share with each other is the same whichever stays.
    let ballots: [(_, &[_]); 2] =
        [(1, &[("popular", NINE), ("shares", "")]), (9, &[("shares", ""), ("apart", "")])];
    let term = tallied(catalogue, &ballots);
    for proposer in [Proposer::Instructors, Proposer::Students] {
        let outcomes = |ties| {
            let settings = Settings { proposer, ties, ..Settings::default() };
            (0..20).map(|seed| times(&term, settings, seed)).unique().sorted().collect_vec()
        };
        assert_eq!(outcomes(Ties::Adaptive), [[NINE, TEN, NINE]]);
        assert_eq!(outcomes(Ties::Draw), [[NINE, NINE, TEN], [NINE, TEN, NINE]]);
    }
}

#[test]
fn an_indifferent_instructor_proposes_away_from_shared_students() {
    let mut catalogue = plain(&[NINE, TEN], 2, &["a", "b"]);
    catalogue.sections[0].time = TEN.into();
    assert_eq!(usual(&tallied(catalogue.clone(), &[(3, &[("a", ""), ("b", "")])])), [TEN, NINE]);
    catalogue.sections[0].time = NINE.into();
    assert_eq!(usual(&tallied(catalogue, &[(3, &[("a", ""), ("b", "")])])), [NINE, TEN]);
}

#[test]
fn a_pinned_section_is_not_outvoted() {
    let mut catalogue = plain(&[NINE, TEN], 1, &["voted", "pinned"]);
    catalogue.sections[1].time = NINE.into();
    catalogue.rankings = ranking("voted", &[NINE]);
    assert_eq!(usual(&tallied(catalogue, &[(9, &[("voted", NINE)])])), [TEN, NINE]);
}

#[test]
fn a_section_is_not_ousted_if_its_going_would_break_a_rule() {
    let mut catalogue = plain(&[NINE, TEN, ELEVEN, "T 09:00-09:50"], 1, &["a", "b", "c", "voted"]);
    catalogue.rankings = [("a", NINE), ("b", TEN), ("c", ELEVEN), ("voted", TEN)]
        .map(|(who, time)| ranking(who, &[time]))
        .concat();
    let sections = ["a", "b", "c"].map(String::from).into();
    let rule = RuleKind::MaxBreaks { breaks: 0, gap: 10 };
    catalogue.rules.push(RuleRow { rule, sections, penalty: None });
    // The courses with the most students propose first.
    let term =
        tallied(catalogue, &[(9, &[("voted", TEN)]), (10, &[("a", ""), ("b", ""), ("c", "")])]);
    assert_eq!(usual(&term), [NINE, TEN, ELEVEN, "T 09:00-09:50"]);
}

#[test]
fn refusal_favours_the_first_to_ask_and_exchange_the_more_voted() {
    let mut catalogue = plain(&[NINE, TEN], 2, &[]);
    for (room, course) in catalogue.rooms.iter_mut().zip(["first", "voted"]) {
        room.campus = course.into();
        catalogue.sections.push(SectionRow { campus: course.into(), ..section(course, &["p"]) });
    }
    catalogue.rankings = ranking("p", &[NINE, TEN]);
    let term = tallied(catalogue, &[(9, &[("voted", NINE)]), (10, &[("first", "")])]);
    let with = |remedy| {
        let settings = Settings { remedy, ..Settings::default() };
        let places = aula_matching::deferred_acceptance(&term, &settings, 0);
        places.iter().map(|place| &term.term.time_names[place.unwrap().time]).collect_vec()
    };
    assert_eq!(with(Remedy::Refuse), [NINE, TEN]);
    assert_eq!(with(Remedy::Exchange), [TEN, NINE]);
}

#[test]
fn a_willing_holder_exchanges_with_a_double_booked_section() {
    let mut catalogue = plain(&[NINE, TEN], 2, &["fixed", "willing"]);
    catalogue.sections[0].time = TEN.into();
    catalogue.sections.extend([section("voted", &["p"]), section("second", &["p"])]);
    catalogue.rankings = ranking("p", &[NINE, TEN]);
    let term = tallied(catalogue, &[(5, &[("voted", NINE)]), (3, &[("willing", TEN)])]);
    let settings = Settings { remedy: Remedy::Exchange, ..Settings::default() };
    let places = aula_matching::deferred_acceptance(&term, &settings, 0);
    let found = places.iter().map(|place| &term.term.time_names[place.unwrap().time]);
    assert_eq!(found.collect_vec(), [TEN, NINE, NINE, TEN]);
}

#[test]
fn sub_rounds_part_only_the_courses_above_the_threshold() {
    let mut catalogue = plain(&[NINE, TEN], 2, &["voted", "other"]);
    catalogue.rankings = ["voted", "other"].map(|who| ranking(who, &[NINE])).concat();
    let term = tallied(catalogue, &[(3, &[("voted", NINE), ("other", "")])]);
    let above = |threshold| Settings { overlap_threshold: Some(threshold), ..Settings::default() };
    assert_eq!(times(&term, above(3), 0), [NINE, NINE]);
    assert_eq!(times(&term, above(2), 0), [NINE, TEN]);
    let figures = Figures::new(&term, &match_term(&term, &above(2), 0).unwrap());
    assert_eq!((figures.clash, figures.blocking), (0, 1));
}

#[test]
fn strong_stability_is_refused_outside_the_papers_setting() {
    let refusal = |change: fn(&mut Catalogue)| {
        let mut catalogue = plain(&[NINE, TEN], 2, &["a", "b"]);
        change(&mut catalogue);
        let settings = Settings { stability: Stability::Strong, ..Settings::default() };
        match match_term(&tallied(catalogue, &[]), &settings, 0) {
            Err(NoMatching::OutsideSetting(departure)) => departure,
            other => panic!("{other:?}"),
        }
    };
    assert_eq!(
        refusal(|term| term.times.push(time("M 10:30-11:20"))),
        Departure::TimesOverlap(TEN.into(), "M 10:30-11:20".into())
    );
    assert_eq!(
        refusal(|term| term
            .sections
            .push(SectionRow { section: "b2".into(), ..section("b", &[]) })),
        Departure::SeveralSections("b".into())
    );
    assert_eq!(
        refusal(|term| term.sections.push(section("c", &["a"]))),
        Departure::SharedInstructor("a".into())
    );
    let add_rule = |term: &mut Catalogue| {
        term.rules.push(RuleRow {
            rule: RuleKind::SameRoom,
            sections: vec!["a".into()],
            penalty: None,
        });
    };
    assert_eq!(refusal(add_rule), Departure::Rules);
}
