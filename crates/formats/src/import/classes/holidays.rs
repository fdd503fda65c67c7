//! An export that lists every date leaves out the holidays. Read as they stand, those would give
//! each day of the week its own weeks, and no class could move to another day.

use aula_model::Weeks;
use itertools::Itertools;
use jiff::civil::Date;

use super::Class;
use crate::import::calendar::Calendar;

/// Fewer classes may all pass over a date by chance.
const FEWEST_CLASSES: usize = 5;

/// The dates on which nothing meets, in weeks when other days do. The classes that meet in the
/// weeks on both sides of one are given its week too.
pub(super) fn bridge(classes: &mut [Class], calendar: &Calendar) -> Vec<Date> {
    let mut seasons = classes
        .iter_mut()
        .flat_map(|class| &mut class.patterns)
        .map(|pattern| &mut pattern.season)
        .collect_vec();
    let taught = seasons.iter().fold(0, |weeks, season| weeks | season.weeks().0);
    let mut holidays = Vec::new();
    for day in 0..7 {
        let in_use = Weeks(seasons.iter().fold(0, |weeks, season| weeks | season.on_day(day).0));
        for week in Weeks(taught & !in_use.0).iter() {
            let before = in_use.iter().take_while(|&other| other < week).last();
            let Some(sides) = before.zip(in_use.iter().find(|&other| other > week)) else {
                continue;
            };
            let sides = 1 << (sides.0 - 1) | 1 << (sides.1 - 1);
            let passing = seasons
                .iter_mut()
                .filter(|season| season.on_day(day).0 & sides == sides)
                .collect_vec();
            if passing.len() >= FEWEST_CLASSES {
                passing
                    .into_iter()
                    .for_each(|season| season.add_on_day(day, Weeks(1 << (week - 1))));
                holidays.push(calendar.date(week, day));
            }
        }
    }
    holidays.into_iter().sorted().collect()
}
