//! Rooms: with their buildings, in lists, and day by day as in `M:Oak 101, W:Elm 7`.

use itertools::Itertools;

use super::{Lexicon, has_digit, is_online, is_unset, is_unset_mark};
use crate::import::Field;
use crate::import::vocabulary::{VOCABULARIES, fold, words};

/// A room's id. A building alone is no room, and nor is `ARR` in one.
pub(in crate::import) fn id(building: &str, room: &str) -> String {
    let has_unset_word = room.split(' ').any(is_unset_mark);
    let id = match (is_unset(building), is_unset(room) || has_unset_word) {
        _ if is_online(building) => building.into(),
        (_, true) => String::new(),
        (false, false) if !room.starts_with(building) => format!("{building} {room}"),
        _ => room.into(),
    };
    id.split_whitespace().join(" ")
}

/// The rooms in a line. `Building 5, Room 101` is one, and `A1, B2` is two.
pub(in crate::import) fn list(line: &str) -> Vec<&str> {
    let is_room = |item: &&str| has_digit(item) || is_unset(item) || is_online(item);
    let split = |separator: &str| {
        let items = line.split(separator).map(str::trim).collect_vec();
        let starts =
            items.iter().map(|item| words(item).next().map(fold).filter(|word| is_label(word)));
        let is_list =
            items.len() > 1 && items.iter().all(is_room) && starts.into_iter().all_equal();
        is_list.then_some(items)
    };
    [",", " / ", " & ", " + "].into_iter().find_map(split).unwrap_or_else(|| vec![line])
}

/// Whether a word says what follows it, as `Room` and `Building` do.
fn is_label(word: &str) -> bool {
    let meanings = VOCABULARIES.iter().filter_map(|vocabulary| vocabulary.meanings.get(word));
    let is_place =
        meanings.flatten().any(|(field, _)| [Field::Room, Field::Building].contains(field));
    is_place || ["floor", "level"].contains(&word)
}

impl Lexicon {
    /// Each day's room, if the cell starts by naming a day.
    pub(in crate::import) fn rooms_by_day<'a>(
        &self,
        text: &'a str,
    ) -> Option<Vec<(&'a str, &'a str)>> {
        let (mut days, mut rest) = text.split_once(':').filter(|(days, _)| self.is_days(days))?;
        let mut rooms = Vec::new();
        let mut from = 0;
        while let Some(colon) = rest[from..].find(':').map(|at| from + at) {
            let before = &rest[..colon];
            let cuts = before.match_indices([',', ';', '\n', '|', '/', ' ']).map(|(at, _)| at);
            // The next days start after a separator if they can, as a room may end in a letter.
            let cuts =
                cuts.filter(|&at| at >= from).sorted_by_key(|&at| before[at..].starts_with(' '));
            from = colon + 1;
            if let Some(cut) = cuts.into_iter().find(|&at| self.is_days(&before[at + 1..])) {
                rooms.push((days.trim(), before[..cut].trim()));
                (days, rest, from) = (&before[cut + 1..], &rest[colon + 1..], 0);
            }
        }
        rooms.push((days.trim(), rest.trim_matches([' ', ',', ';'])));
        Some(rooms)
    }
}
