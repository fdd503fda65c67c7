//! Days, times, weeks, numbers and names, as people type them.

use itertools::Itertools;

use crate::support::{Files, assert_messages};

fn times(header: &str, rows: &[&str]) -> Files {
    let rows = rows.iter().enumerate().map(|(index, row)| format!("t{index}\t{row}\n")).join("");
    Files::new().with("times.csv", format!("time\t{header}\n{rows}"))
}

fn days(cells: &[&str]) -> Files {
    let rows = cells.iter().map(|days| format!("{days}\t09:00\t10:00")).collect_vec();
    times("days\tstart\tend", &rows.iter().map(String::as_str).collect_vec())
}

/// The first time, in Aula's own notation.
fn first(files: Files) -> String {
    aula_explain::wording::hours(&files.read().term.catalogue().times[0].hours)
}

#[test]
fn days_in_every_usual_spelling() {
    for (meant, spellings) in [
        (
            "TR",
            &[
                "TR",
                "tr",
                "TTh",
                "TTH",
                "TuTh",
                "TUTH",
                "T,R",
                "T-R",
                "Tue Thu",
                "Tues. & Thurs.",
                "Tuesdays and Thursdays",
                "T/Th",
            ][..],
        ),
        ("MWF", &["MWF", "M-W-F", "MoWeFr", "M W F", "Mon, Wed, Fri", "Mon-Wed-Fri"]),
        ("MTW", &["motuwe", "MTuW", "Mon to Wed"]),
        ("MTWRF", &["MTWRF", "MTWThF", "MTWTHF", "Mon-Fri", "Monday – Friday"]),
        ("MTWRFSU", &["MTWRFSU", "mtwrfsu", "MoTuWeThFrSaSu"]),
        ("R", &["R", "Th", "TH", "thursday"]),
        ("SU", &["SaSu", "Sat Sun", "S,U"]),
        ("U", &["U", "Su", "SUN"]),
        ("F", &["F", "Fr", "FRI"]),
    ] {
        for typed in spellings {
            assert_eq!(first(days(&[typed])), format!("{meant} 09:00-10:00"), "{typed}");
        }
    }
}

#[test]
fn single_letters_keep_their_meaning_unless_the_column_is_in_names() {
    for (typed, letters, names) in [("SU", "SU", "U"), ("TU", "TU", "T"), ("FR", "RF", "F")] {
        assert_eq!(first(days(&[typed, "MW"])), format!("{letters} 09:00-10:00"));
        assert_messages(days(&[typed]).warnings(), &["row 2, column `days`: …if you mean"]);
        assert_eq!(first(days(&[typed, "TH"])), format!("{names} 09:00-10:00"));
    }
}

#[test]
fn two_days_with_a_dash_need_the_column_to_settle_them() {
    assert_messages(
        days(&["M-F"]).errors(),
        &["row 2, column `days`: `M-F` could be two days or a range"],
    );
    assert_messages(days(&["Tue-Thu"]).errors(), &["could be two days or a range"]);
    assert_eq!(first(days(&["M-F", "M-T-R-F"])), "MF 09:00-10:00");
    assert_eq!(first(days(&["Mon-Fri", "T-R"])), "MTWRF 09:00-10:00");
}

#[test]
fn what_is_not_days_is_refused() {
    for typed in ["MX", "TBA", "135", "MM", "-", "Fri to Mon"] {
        assert_messages(days(&[typed]).errors(), &["row 2, column `days`: …is not a set of days"]);
    }
}

#[test]
fn a_column_for_each_day() {
    let marked = |marks: &str| times("M\tT\tW\tTh\tF\thours", &[&format!("{marks}\t9:00-10:00")]);
    for marks in ["x\t\tX\t\t", "Y\tN\tY\tN\tN", "M\t\tW\t\t", "1\t0\tTRUE\tFALSE\t-"] {
        assert_eq!(first(marked(marks)), "MW 09:00-10:00");
    }
    assert_messages(
        marked("x\tW\t\t\t").errors(),
        &["row 2, column `T`: `W` does not mark this day"],
    );
    assert_messages(marked("\t\t\t\t").errors(), &["row 2, column `days`: it is blank"]);
}

#[test]
fn clock_times() {
    for (start, end, meant) in [
        ("0930", "1045", "09:30-10:45"),
        ("930", "13:20:00", "09:30-13:20"),
        ("9:30 AM", "4:00 p.m.", "09:30-16:00"),
        ("1900-01-01 09:30:00", "12/30/1899 1:00:00 PM", "09:30-13:00"),
        ("9.30", "14h30", "09:30-14:30"),
        ("12:00 AM", "noon", "00:00-12:00"),
        ("1:00", "2:15\u{202f}PM", "13:00-14:15"),
        ("11:30am", "1:00", "11:30-13:00"),
        ("10 PM", "12 AM", "22:00-24:00"),
        ("01:00", "02:00", "01:00-02:00"),
        ("09.00.00.000000", "24:00", "09:00-24:00"),
    ] {
        assert_eq!(
            first(times("days\tstart\tend", &[&format!("M\t{start}\t{end}")])),
            format!("M {meant}")
        );
    }
    for typed in ["9:5", "09:60", "25:00", "13:00 AM", "0.375", "0.50", "9:30:15", "soon", "12345"]
    {
        let files = times("days\tstart\tend", &[&format!("M\t{typed}\t23:00")]);
        assert_messages(files.errors(), &["row 2, column `start`: …is not a time of day"]);
    }
}

#[test]
fn a_start_and_an_end_in_one_cell() {
    for (typed, meant) in [
        ("1130-1PM", "11:30-13:00"),
        ("9-12PM", "09:00-12:00"),
        ("12-1PM", "12:00-13:00"),
        ("1-230PM", "13:00-14:30"),
        ("7-10PM", "19:00-22:00"),
        ("830-10AM", "08:30-10:00"),
        ("9:00 AM – 9:50 AM", "09:00-09:50"),
        ("14:00 to 15:15", "14:00-15:15"),
    ] {
        let meant = format!("M {meant}");
        assert_eq!(first(times("days\thours", &[&format!("M\t{typed}")])), meant);
        assert_eq!(first(times("days\tstart\tend", &[&format!("M\t{typed}\t")])), meant);
        assert_eq!(first(Files::new().with("times.csv", format!("time,days\n{typed},M\n"))), meant);
    }
}

#[test]
fn a_class_in_the_night_is_pointed_out() {
    assert_messages(
        times("days\thours", &["M\t1:00-2:15"]).warnings(),
        &["01:00 in the morning; add `PM`"],
    );
    assert_messages(
        times("days\thours", &["M\t11:30-1:00"]).errors(),
        &["01:00 is not after the start"],
    );
}

#[test]
fn weeks() {
    let weeks = |typed| times("days\thours\tweeks", &[&format!("M\t9-10\t{typed}")]);
    assert_eq!(first(weeks("1 – 7, 9")), "M 09:00-10:00, weeks 1-7;9");
    assert_eq!(first(weeks("All")), "M 09:00-10:00");
    assert_messages(weeks("7-Jan").errors(), &["column `weeks`: `7-Jan` is not a list of weeks"]);
}

#[test]
fn numbers() {
    let rooms = |typed| Files::new().with("rooms.csv", format!("room\tcapacity\nA\t{typed}\n"));
    for typed in ["1200", "+1200", "1200.0", "1200,00", "1,200", "1 200", "1,200.00", "1.2E+03"] {
        assert_eq!(rooms(typed).read().term.catalogue().rooms[0].capacity, Some(1200), "{typed}");
    }
    for typed in ["1.200", "30.000"] {
        assert_messages(rooms(typed).errors(), &["could hold decimals or thousands"]);
    }
    for typed in ["-1", "2.5", "1,20", "0,200", "n/a", "4294967296", "2.5E+00"] {
        assert_messages(
            rooms(typed).errors(),
            &["row 2, column `capacity`: …is not a whole number"],
        );
    }
}

#[test]
fn staff_and_tba_are_nobody_and_pin_nothing() {
    let sections = "course,instructors,time,room\nA,Staff,TBA,TBA\nB,STAFF;Ng,,Online\nC,TBA,,\n";
    let term = Files::new().with("sections.csv", sections).read().term;
    assert_eq!(term.instructor_names.iter().collect_vec(), ["Ng"]);
    assert_eq!(
        term.sections.iter().map(|section| section.is_pinned()).collect_vec(),
        [false, true, false]
    );
}

#[test]
fn rules_in_any_case_and_spacing() {
    let term =
        Files::new().with("rules.csv", "rule,sections\nmin gap (30),CS 101; ART 1\n").read().term;
    assert_eq!(term.catalogue().rules[0].rule.to_string(), "MinGap(30)");
}

#[test]
fn ids_are_text_and_an_unknown_one_names_its_near_match() {
    let files = Files::new()
        .with("rankings.csv", "instructor,time,rank\n123456,early,1\n")
        .with("ballots.csv", "student,course,time\ns,cs 101,early\n");
    assert_messages(
        files.errors(),
        &["`123456`; did you mean `00123456`?", "`cs 101`; did you mean `CS 101`?"],
    );

    let files = Files::new().with("ballots.csv", "student,course,time\n007,CS 101,\n7,CS 101,\n");
    assert_eq!(files.clone().read().ballots.students.len(), 2);
    assert_messages(files.warnings(), &["row 3, column `student`: `7` and `007` count as two"]);
    let files = Files::new().with("sections.csv", "course,section\nCS 101,a\ncs101,b\n");
    assert_messages(
        files.warnings(),
        &["row 3, column `course`: `cs101` and `CS 101` count as two"],
    );
}
