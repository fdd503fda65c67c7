//! The report is safe to send to anyone.

use std::sync::Arc;

use aula_export::{Comparison, report};
use aula_model::catalogue::{SectionRow, Voting};
use aula_model::{BallotRow, Ballots, Catalogue, Figures, Term, samples};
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
            format!(r#"Student clashes</th><td>{}</td><td class="note">1,234<"#, figures.clash);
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
fn votes_honoured_are_a_share_of_all_the_votes_that_the_rule_counts() {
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
        assert!(page.contains(&format!("<strong>{share}</strong> of votes honoured")), "{rule}");
        assert_eq!(page.contains("honours only some"), rule != Voting::Relative);
    }
}
