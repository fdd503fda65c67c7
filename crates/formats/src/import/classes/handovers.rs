//! A time holds whole weeks. So where one class hands a room or an instructor to another in
//! mid-week, only one of them can have that week.

use aula_model::Weeks;
use itertools::Itertools;

use super::Class;
use crate::import::provenance::Provenance;

pub(super) fn settle(classes: &mut [Class], provenance: &mut Provenance) {
    let mut patterns = classes.iter_mut().flat_map(|class| &mut class.patterns).collect_vec();
    let users = patterns.iter().enumerate().flat_map(|(index, pattern)| {
        let names =
            pattern.instructors.iter().chain([&pattern.room]).filter(|name| !name.is_empty());
        names.map(move |name| (name.clone(), index))
    });
    for (_, users) in users.into_group_map().into_iter().sorted() {
        for &own in users.iter().rev() {
            let part_weeks = patterns[own].season.part_weeks().0;
            let meeting = patterns[own].meeting();
            let takes_over = |other: &&usize| {
                patterns[**other].meeting().overlaps(&meeting)
                    && !patterns[**other].season.shares_a_date(&patterns[own].season)
            };
            let others = users.iter().take_while(|_| part_weeks != 0).filter(takes_over);
            let shared = others.fold(0, |weeks, &other| weeks | patterns[other].season.weeks().0)
                & part_weeks;
            if shared != 0 && shared != meeting.weeks.0 {
                patterns[own].season.remove(Weeks(shared));
                let row = format!("export row {}", patterns[own].rows[0].0);
                let basis = "without the week in which another class has its room or instructor for some days";
                provenance.infer(("times.csv", &row, "weeks"), patterns[own].season.weeks(), basis);
            }
        }
    }
}
