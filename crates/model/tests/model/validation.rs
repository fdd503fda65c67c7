//! A catalogue's faults are all reported at once, each at its own cell.

use aula_model::catalogue::{Hours, RuleRow, SectionRow, TimeRow, TravelRow, UnavailableRow};
use aula_model::samples::{hours, room, section, time};
use aula_model::{Catalogue, Fault, RuleKind, Table, Term};
use itertools::Itertools;
use jiff::civil::date;

use crate::{NINE, TEN, catalogue, part, ranking};

/// A slip, the table and column to blame, and words that the message must hold.
type Slip = (fn(&mut Catalogue), Table, &'static str, &'static str);

fn sound() -> Catalogue {
    let lecture = SectionRow { instructors: vec!["Ng".into()], ..part("CS 1/lecture/1", "", 9) };
    let mut catalogue = catalogue(vec![lecture, part("CS 1/lab/1", "CS 1/lecture/1", 9)]);
    catalogue.rooms[0].campus = "North".into();
    catalogue.rooms[1].campus = "South".into();
    catalogue.rankings.push(ranking("Ng", NINE, 1, ""));
    catalogue.travel.push(trip(20));
    catalogue
}

fn trip(minutes: u32) -> TravelRow {
    TravelRow { from: "North".into(), to: "South".into(), minutes }
}

fn rule(sections: &[&str]) -> RuleRow {
    let sections = sections.iter().map(|&name| name.into()).collect();
    RuleRow { rule: RuleKind::SameRoom, sections, penalty: None }
}

fn absence(room: &str) -> UnavailableRow {
    UnavailableRow { room: room.into(), instructor: String::new(), hours: hours(NINE) }
}

fn slips() -> Vec<Slip> {
    use Table::*;
    vec![
        (|c| c.settings.id.clear(), Settings, "id", "blank"),
        (|c| c.settings.timezone = "Europe/Lisbn".into(), Settings, "timezone", "`Europe/Lisbon`"),
        (|c| c.settings.borda_depth = 0, Settings, "borda_depth", "between 1 and"),
        (|c| c.settings.weights.clash = u32::MAX, Settings, "weights.clash", "between 0 and"),
        (|c| c.times.push(time(NINE)), Times, "time", "already the id"),
        (|c| c.times.push(time("T 11:00-01:00")), Times, "end", "24-hour clock"),
        (|c| c.times.push(time("T 09:00-09:50 15")), Times, "weeks", "past the term's 14"),
        (
            |c| {
                c.times.push(TimeRow {
                    hours: Hours { days: Default::default(), ..hours(NINE) },
                    ..time("F 9:00-9:50")
                })
            },
            Times,
            "days",
            "blank",
        ),
        (|c| c.rooms.push(room("r1")), Rooms, "room", "already the id"),
        (|c| c.rooms.push(room("Online")), Rooms, "room", "no room at all"),
        (|c| c.sections.push(section("", &[])), Sections, "course", "blank"),
        (|c| c.sections.push(part("CS 1/lecture/1", "", 1)), Sections, "section", "already the id"),
        (|c| c.sections.push(part("a", "nowhere", 1)), Sections, "parent", "no section `nowhere`"),
        (
            |c| c.sections.push(part("b", "CS 1/lecture/1", 1)),
            Sections,
            "parent",
            "component of `b`",
        ),
        (|c| c.sections.push(part("CS 1/lab/2", "", 1)), Sections, "parent", "differs from"),
        (
            |c| c.sections.push(SectionRow { room: "R1".into(), ..section("c", &[]) }),
            Sections,
            "room",
            "did you mean `r1`?",
        ),
        (
            |c| c.sections.push(SectionRow { campus: "north".into(), ..section("d", &[]) }),
            Sections,
            "campus",
            "did you mean `North`?",
        ),
        (
            |c| c.sections.push(SectionRow { listed_as: vec!["CS 1".into()], ..section("e", &[]) }),
            Sections,
            "listed_as",
            "already stands for",
        ),
        (
            |c| {
                c.sections.push(SectionRow {
                    time: NINE.into(),
                    pattern: "lab".into(),
                    ..section("f", &[])
                })
            },
            Sections,
            "time",
            "the section has `lab`",
        ),
        (|c| c.rankings.push(ranking("Ng", TEN, 0, "")), Rankings, "rank", "between 1 and"),
        (|c| c.rankings.push(ranking("Ng", NINE, 2, "")), Rankings, "rank", "earlier row gives 1"),
        (|c| c.rankings.push(ranking("Ng", "noon", 1, "")), Rankings, "time", "no time `noon`"),
        (|c| c.rankings.push(ranking("ng", NINE, 1, "")), Rankings, "instructor", "mean `Ng`?"),
        (|c| c.rankings.push(ranking("Ng", NINE, 1, "cs1")), Rankings, "course", "mean `CS 1`?"),
        (|c| c.unavailable.push(absence("")), Unavailable, "room", "exactly one"),
        (|c| c.unavailable.push(absence("attic")), Unavailable, "room", "no room `attic`"),
        (|c| c.travel.push(trip(30)), Travel, "minutes", "earlier row gives 20"),
        (|c| c.rules.push(rule(&["CS 1/lab/1", "CS 1/lab/1"])), Rules, "sections", "twice"),
        (|c| c.rules.push(rule(&["gone"])), Rules, "sections", "no section `gone`"),
    ]
}

fn last_row(catalogue: &Catalogue, table: Table) -> usize {
    let rows = match table {
        Table::Settings | Table::Ballots => 1,
        Table::Times => catalogue.times.len(),
        Table::Rooms => catalogue.rooms.len(),
        Table::Sections => catalogue.sections.len(),
        Table::Rankings => catalogue.rankings.len(),
        Table::Unavailable => catalogue.unavailable.len(),
        Table::Travel => catalogue.travel.len(),
        Table::Rules => catalogue.rules.len(),
    };
    rows - 1
}

/// Makes the slips, and expects exactly their faults, in order.
fn assert_reported(slips: &[Slip]) {
    let mut catalogue = sound();
    let expected = slips.iter().map(|&(slip, table, column, _)| {
        slip(&mut catalogue);
        (table, last_row(&catalogue, table), column)
    });
    let expected = expected.collect_vec();
    let faults = Term::new(catalogue).unwrap_err();
    assert_eq!(
        faults.iter().map(|fault| (fault.table, fault.row, fault.column)).collect_vec(),
        expected
    );
    for (Fault { cause, .. }, (.., words)) in faults.iter().zip(slips) {
        assert!(cause.to_string().contains(words), "`{cause}` lacks `{words}`");
    }
}

#[test]
fn a_sound_catalogue_has_no_fault_or_warning() {
    assert_eq!(Term::new(sound()).unwrap().warnings(), []);
}

#[test]
fn each_slip_alone_gives_one_fault() {
    slips().into_iter().for_each(|slip| assert_reported(&[slip]));
}

#[test]
fn all_slips_together_give_every_fault() {
    assert_reported(&slips());
}

#[test]
fn impossible_dates_blame_only_the_last_day() {
    assert_reported(&[(
        |c| c.settings.last_day = date(2027, 1, 1),
        Table::Settings,
        "last_day",
        "before",
    )]);
    assert_reported(&[(
        |c| c.settings.last_day = date(2037, 1, 1),
        Table::Settings,
        "last_day",
        "years",
    )]);
}

#[test]
fn parents_in_a_circle_are_reported_once() {
    let circle = vec![part("a/x/1", "a/y/1", 1), part("a/y/1", "a/x/1", 1)];
    let faults = Term::new(catalogue(circle)).unwrap_err();
    let causes = faults.iter().map(|fault| fault.cause.to_string()).collect_vec();
    assert_eq!(causes, ["`a/x/1` is among its own ancestors; clear the parents of one component"]);
}

#[test]
fn an_instructor_who_teaches_nothing_is_only_a_warning() {
    let mut catalogue = sound();
    catalogue.rankings.extend([NINE, TEN].map(|time| ranking("On leave", time, 1, "")));
    let term = Term::new(catalogue).unwrap();
    let warned = term.warnings().iter().map(|fault| (fault.table, fault.row, fault.column));
    assert_eq!(warned.collect_vec(), [(Table::Rankings, 1, "instructor")]);
}
