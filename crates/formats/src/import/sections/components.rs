//! Names the component of each class. A student takes one section of every component.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::course;
use crate::import::cells;
use crate::import::classes::Class;
use crate::import::vocabulary::INDEPENDENT;

pub(super) fn names(classes: &[&Class]) -> Vec<String> {
    let all_series =
        classes.iter().map(|class| ((course(class), &class.about.component), series(class)));
    let series_of_kind = all_series.unique().counts_by(|(kind, _)| kind);
    let own_name = |class: &Class| {
        let kind = &class.about.component;
        match series_of_kind[&(course(class), kind)] {
            1 => kind.clone(),
            _ => format!("{kind} {}", series(class)).trim().into(),
        }
    };
    // The first class that is no alternative, or else the first of all.
    let leaders = classes.iter().rev().sorted_by_key(|class| !is_alternative(class));
    let leaders: FxHashMap<_, _> = leaders.map(|&class| (course(class), class)).collect();
    let name = |&class: &&Class| {
        own_name(if is_alternative(class) { leaders[course(class)] } else { class })
    };
    classes.iter().map(name).collect()
}

/// Whether a class is taken instead of its course's others, and not as well.
fn is_alternative(class: &Class) -> bool {
    let kind = &class.about.component;
    cells::is_online(kind)
        || (class.is_arranged() && (kind.is_empty() || INDEPENDENT.has_word_of(kind)))
}

/// In an activity's code such as `L/02/01`, the last number is a group, and the rest says which of
/// the course's weekly classes it is a group of.
fn series(class: &Class) -> &str {
    class.about.class.section.rsplit_once('/').map_or("", |(series, _)| series)
}
