//! The report is safe to send to anyone.

use std::sync::Arc;

use aula_export::{Comparison, report, scored_report};
use aula_model::catalogue::{SectionRow, Voting};
use aula_model::table::{POLICIES, ROOMS, Record, STUDENTS, Tables};
use aula_model::{
    ARRANGED, BallotRow, Ballots, Busy, Catalogue, Figures, Place, Score, Term, Timetable,
    WrittenBallot, samples,
};
use fastrand::Rng;

const SCRIPT: &str = "<script>alert(1)</script>";

/// The report of a drawn term's matching, beside figures that are worse by 1,234 clashes.
fn drawn(seed: u64, students: usize, edit: impl Fn(&mut Catalogue)) -> (String, Figures) {
    let rng = &mut Rng::with_seed(seed);
    let mut catalogue = samples::random_term(rng, 8).catalogue().clone();
    edit(&mut catalogue);
    let term = Arc::new(Term::new(catalogue).expect("the edit keeps the catalogue well formed"));
    let ballots = (0..students).map(|n| (format!("secret{n}"), samples::random_ballot(rng, &term)));
    let ballots: Ballots = ballots.collect();
    let tallied = aula_tally::count(term, &ballots);
    let timetable = aula_matching::match_term(&tallied, &Default::default(), seed);
    let timetable = timetable.expect("a weakly stable matching is always possible");
    let figures = Figures::new(&tallied, &timetable);
    let matching = Figures { clash: 1234, ..figures };
    let comparison = Comparison { name: "balanced", figures: &figures, matching: &matching };
    (report(&tallied, &timetable, &comparison), figures)
}

#[test]
fn it_sets_the_figures_beside_the_matching_and_names_no_student() {
    for (seed, students) in (0..40).zip([0, 1, 40, 40].into_iter().cycle()) {
        let (page, figures) = drawn(seed, students, |_| {});
        let row =
            format!(r#"costs 10.</small></th><td>{}</td><td class="note">1,234<"#, figures.clash);
        assert!(page.contains(&row), "seed {seed}");
        assert_eq!(page.contains("Sections without a place"), figures.unplaced > 0);
        assert_eq!(page.contains("Courses that clash"), figures.clash > 0);
        assert_eq!(page.contains("When students voted"), figures.votes_cast > 0);
        for absent in ["secret", "NaN", "<script", "<link", "src=", "url(", "http:", "https:"] {
            assert!(!page.contains(absent), "seed {seed} has {absent}");
        }
        assert_eq!(page, drawn(seed, students, |_| {}).0);
    }
}

#[test]
fn text_from_the_term_stays_text() {
    let (page, _) = drawn(3, 40, |catalogue| {
        catalogue.settings.name = SCRIPT.into();
        catalogue.rules.clear();
        catalogue.rooms.push(samples::room(SCRIPT));
        catalogue.sections.iter_mut().for_each(|section| section.title = SCRIPT.into());
        let mut section = samples::section(SCRIPT, &[]);
        (section.room, section.pattern) = (SCRIPT.into(), catalogue.times[0].pattern.clone());
        catalogue.sections.push(section);
    });
    assert!(!page.contains("<script"));
    // The page's title and heading, the room, and the section in its grid.
    assert!(page.matches("&lt;script&gt;alert(1)&lt;/script&gt;").count() >= 4);
}

#[test]
fn seated_votes_are_a_share_of_all_the_votes_that_the_rule_counts() {
    let [nine, ten, eleven] = ["M 09:00-09:50", "M 10:00-10:50", "M 11:00-11:50"];
    let rows = [("a", nine, 1), ("a", eleven, 2), ("b", ten, 1)]
        .map(|(course, time, rank)| BallotRow { course, time, rank });
    // Both first choices are met: 2 of 2 votes, 2 of 2 × 3, and 3 + 3 of 3 + 2 + 3.
    for (rule, share) in
        [(Voting::Relative, "100.0%"), (Voting::Independent, "33.3%"), (Voting::Borda, "75.0%")]
    {
        let sections = [("a", nine), ("b", ten)]
            .map(|(course, pin)| SectionRow { time: pin.into(), ..samples::section(course, &[]) });
        let times = [nine, ten, eleven].map(samples::time);
        let mut catalogue =
            samples::catalogue(times.into(), vec![samples::room("r")], sections.into());
        catalogue.settings.rule = rule;
        let term = Arc::new(Term::new(catalogue).unwrap());
        let ballots = Ballots::from_iter([("s", term.check_ballot(&rows).unwrap())]);
        let tallied = aula_tally::count(term, &ballots);
        let timetable = aula_matching::match_term(&tallied, &Default::default(), 0).unwrap();
        let figures = &Figures::new(&tallied, &timetable);
        let comparison = Comparison { name: "matching", figures, matching: figures };
        let page = report(&tallied, &timetable, &comparison);
        assert!(
            page.contains(&format!("<strong>{share}</strong> Votes that got a seat")),
            "{rule}"
        );
        assert_eq!(page.contains("honours only some"), rule != Voting::Relative);
    }
}

/// Three students ask for `Art`, which seats two in a hall of eight, and one of them for a thesis.
/// `has_secrets` gives the one who is turned away a priority, and everybody some hours.
fn week_report(has_secrets: bool) -> String {
    let [nine, ten] = ["M 09:00-09:30", "M 10:00-10:50"];
    let sections = vec![
        SectionRow { limit: Some(2), ..samples::section("Art", &[]) },
        SectionRow { time: ARRANGED.into(), ..samples::section("Thesis", &[]) },
    ];
    let mut tables =
        Tables::from(samples::catalogue([nine, ten].map(samples::time).into(), vec![], sections));
    tables.set("objective", "week");
    tables.push(
        &ROOMS,
        Record::from_iter([("room", "Hall"), ("capacity", "8"), ("building", SCRIPT)]),
    );
    tables
        .push(&POLICIES, Record::from_iter([("name", SCRIPT), ("end", "10:00"), ("penalty", "7")]));
    let priority = if has_secrets { "9" } else { "1" };
    tables.push(&STUDENTS, Record::from_iter([("student", "z"), ("priority", priority)]));
    let term = Term::from_tables(tables).expect("the tables are well formed");

    let ballots =
        [("x", &["Art", "Thesis"][..]), ("y", &["Art"]), ("z", &["Art"])].map(|(id, courses)| {
            let mut ballot: WrittenBallot =
                courses.iter().map(|&course| BallotRow { course, time: "", rank: 1 }).collect();
            ballot
                .busy
                .extend(has_secrets.then(|| Busy::new(samples::hours("M 08:00-12:00"), id != "z")));
            (id, term.resolve_written(&ballot))
        });
    let tallied = aula_tally::count(term.into(), &Ballots::from_iter(ballots));
    let (art, thesis) = (0.into(), 1.into());
    let timetable = Timetable {
        places: vec![Some(Place { time: 0.into(), room: Some(0.into()) }), None].into(),
        seats: vec![vec![art, thesis], vec![art], vec![]].into(),
    };
    let score = Score::new(&tallied, &timetable);
    scored_report(&tallied, &timetable, "balanced", &score, &score)
}

#[test]
fn it_shows_policies_rooms_by_hour_and_where_seats_would_help() {
    let page = week_report(false);
    for present in [
        "<strong>66.6%</strong> Students with every course",
        // The policy's sections, used, allowed and paid.
        "<td>2</td><td>1</td><td>0</td><td>7</td>",
        // The building's hours a week, seats filled, and use from nine.
        r#"&lt;/script&gt;</th><td>0.5</td><td>25.0%</td><td class="hour" style="--use:50%">50<"#,
        "10 more seats in <b>Art</b> (in a larger room)",
    ] {
        assert!(page.contains(present), "{present} is not in {page}");
    }
    assert!(!page.contains("<script") && !page.contains("Sections without a place"));
}

#[test]
fn it_is_the_same_whatever_a_few_students_hours_and_priorities() {
    assert_eq!(week_report(true), week_report(false));
}
