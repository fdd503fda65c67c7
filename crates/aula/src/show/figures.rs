//! The figures of one timetable, or of several side by side.

use aula_model::{Figures, Unplaced, WorstServed};

use super::{count, grid, list, number};

type Figure = (&'static str, fn(&Figures) -> String);

const FIGURES: [Figure; 12] = [
    ("Sections unplaced", |f| number(f.unplaced)),
    ("Requests without a seat", |f| number(f.unseated)),
    ("Student clashes", |f| number(f.clash)),
    ("Students with no clash", |f| share(f.students_without_clash, f.students)),
    ("Worst-served students", |f| worst_served(f.worst_served)),
    ("Votes honoured", |f| share(f.votes_honoured, f.votes_cast)),
    ("Votes given up", |f| number(f.vote)),
    ("Instructors' first choice", |f| share(f.first_choice, f.sections)),
    ("Ranks given up", |f| number(f.rank)),
    ("Rule penalties", |f| number(f.rule)),
    ("Blocking pairs", |f| number(f.blocking)),
    ("Cost", |f| number(f.cost)),
];

/// A column for each timetable, under its name if there are several.
pub(super) fn table(columns: &[(&str, &Figures)]) -> Vec<String> {
    let row = |label: &str, cells: Vec<String>| [vec![label.to_owned()], cells].concat();
    let names = row("", columns.iter().map(|&(name, _)| name.to_owned()).collect());
    let rows = FIGURES.map(|(label, show)| {
        row(label, columns.iter().map(|(_, figures)| show(figures)).collect())
    });
    grid(&(columns.len() > 1).then_some(names).into_iter().chain(rows).collect::<Vec<_>>())
}

pub(super) fn unplaced(heading: &str, sections: &[Unplaced]) -> Vec<String> {
    list(
        heading,
        sections.iter().map(|Unplaced { section, reason }| format!("`{section}`: {reason}")),
    )
}

/// Rounded down, so that only all is 100%.
fn share(part: u64, whole: u64) -> String {
    match (part * 1000).checked_div(whole) {
        Some(share) => format!("{} ({}.{}%)", number(part), share / 10, share % 10),
        None => number(part),
    }
}

fn worst_served(WorstServed { clashes, students }: WorstServed) -> String {
    if students == 0 {
        "none".into()
    } else {
        format!("{} with {}", number(students), count(clashes, "clash"))
    }
}
