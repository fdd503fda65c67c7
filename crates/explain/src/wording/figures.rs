//! A timetable's figures in words.

use aula_model::{Figures, WorstServed};

use super::{count, number};

/// The label and value of each of the [`Figures`]. [`score`](super::score()) says more, and better.
pub fn figures(figures: &Figures) -> [(&'static str, String); 12] {
    [
        ("Sections unplaced", number(figures.unplaced)),
        ("Requests without a seat", number(figures.unseated)),
        ("Student clashes", number(figures.clash)),
        ("Students with no clash", share(figures.students_without_clash, figures.students)),
        ("Worst-served students", worst_served(figures.worst_served)),
        ("Votes honoured", share(figures.votes_honoured, figures.votes_cast)),
        ("Votes given up", number(figures.vote)),
        ("Instructors' first choice", share(figures.first_choice, figures.sections)),
        ("Ranks given up", number(figures.rank)),
        ("Rule penalties", number(figures.rule)),
        ("Blocking pairs", number(figures.blocking)),
        ("Cost", number(figures.cost)),
    ]
}

/// Rounded down, so that only all is 100%. Unset if the whole is zero.
pub fn percent(part: u64, whole: u64) -> Option<String> {
    let share = part.saturating_mul(1000).checked_div(whole)?;
    Some(format!("{}.{}%", share / 10, share % 10))
}

fn share(part: u64, whole: u64) -> String {
    percent(part, whole).map_or(number(part), |percent| format!("{} ({percent})", number(part)))
}

fn worst_served(WorstServed { clashes, students }: WorstServed) -> String {
    match students {
        0 => "none".into(),
        _ => format!("{} with {}", number(students), count(clashes, "clash")),
    }
}
