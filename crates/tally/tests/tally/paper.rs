//! The paper's worked example, with its two slips corrected, and a cross-listed course.

use std::sync::Arc;

use aula_model::catalogue::SectionRow;
use aula_model::samples::{catalogue, section, time};
use aula_model::{BallotRow, Ballots, CourseId, Term, TimeId};

/// Table 1, as courses and hours. The fifth ballot's third course is m5, where the paper has m3.
const TABLE_1: [[(&str, u8); 3]; 6] = [
    [("m1", 7), ("m2", 8), ("m3", 9)],
    [("m2", 9), ("m3", 8), ("m4", 7)],
    [("m1", 10), ("m3", 11), ("m5", 12)],
    [("m1", 11), ("m2", 9), ("m3", 10)],
    [("m1", 12), ("m2", 9), ("m5", 10)],
    [("m2", 11), ("m4", 10), ("m5", 7)],
];

const TABLE_2: [[u32; 5]; 5] =
    [[0, 3, 3, 0, 2], [3, 0, 3, 2, 2], [3, 3, 0, 1, 1], [0, 2, 1, 0, 1], [2, 2, 1, 1, 0]];

/// Nobody votes for m2 at noon, where the paper has 1.
const TABLE_3: [[u32; 6]; 5] = [
    [1, 0, 0, 1, 1, 1],
    [0, 1, 3, 0, 1, 0],
    [0, 1, 1, 1, 1, 0],
    [1, 0, 0, 1, 0, 0],
    [1, 0, 0, 1, 0, 1],
];

fn hour(hour: u8) -> String {
    format!("M {hour}:00-{hour}:50")
}

fn cast<'a>(term: &Term, ballots: impl Iterator<Item = &'a [(&'a str, u8)]>) -> Ballots {
    let check = |votes: &[(&str, u8)]| {
        let times = Vec::from_iter(votes.iter().map(|&(_, at)| hour(at)));
        let rows = votes.iter().zip(&times).map(|(&(course, _), time)| BallotRow {
            course,
            time,
            rank: 1,
        });
        term.check_ballot(&Vec::from_iter(rows)).unwrap()
    };
    ballots.enumerate().map(|(student, votes)| (student.to_string(), check(votes))).collect()
}

fn term(sections: Vec<SectionRow>) -> Arc<Term> {
    let times = (7..=12).map(|at| time(&hour(at))).collect();
    Arc::new(Term::new(catalogue(times, Vec::new(), sections)).unwrap())
}

#[test]
fn table_1_gives_tables_2_and_3() {
    let term = term(["m1", "m2", "m3", "m4", "m5"].map(|course| section(course, &[])).into());
    let tallied =
        aula_tally::count(term.clone(), &cast(&term, TABLE_1.iter().map(|rows| &rows[..])));
    let courses: [_; 5] = std::array::from_fn(CourseId::new);
    let times: [_; 6] = std::array::from_fn(TimeId::new);
    assert_eq!(courses.map(|row| courses.map(|column| tallied.theta.get(row, column))), TABLE_2);
    assert_eq!(courses.map(|row| times.map(|column| tallied.delta.get(row, column))), TABLE_3);
}

#[test]
fn a_student_who_names_both_cross_listed_codes_counts_once() {
    let term = term(vec![SectionRow { listed_as: vec!["LING 5".into()], ..section("CS 5", &[]) }]);
    let only = |rows| std::iter::repeat_n(rows, 29);
    let both: &[_] = &[("CS 5", 9), ("LING 5", 9)];
    let ballots = cast(&term, only(&both[..1]).chain(only(&both[1..])).chain([both]));
    let (tallied, course) = (aula_tally::count(term, &ballots), CourseId::new(0));
    assert_eq!(tallied.requests.demand(course), 59);
    assert_eq!(Vec::from_iter(tallied.delta.cells()), [(course, TimeId::new(2), 59)]);
    assert_eq!(tallied.theta.pairs().count(), 0);
}
