//! Builds the rooms around a planted timetable.

use std::cmp::Reverse;

use aula_model::ONLINE;
use aula_model::catalogue::RoomRow;
use fastrand::Rng;
use itertools::Itertools;

use super::offerings::Offering;
use crate::DesignError;
use crate::plan::Planted;
use crate::week::{CAMPUS_PATTERNS, Week};

/// The teaching in a room's week, unless the design sets the rooms: a little over half its hours.
const USUAL_MINUTES: u32 = 34 * 60;

/// The sizes in which rooms are built. Larger ones go up by the hundred.
const CAPACITIES: [u32; 10] = [20, 30, 40, 50, 60, 80, 100, 150, 200, 250];

/// The sections that need the same campus and features, largest first, and their rooms.
struct Wing {
    sections: Vec<usize>,
    minutes: u32,
    rooms: u32,
}

pub(super) fn house(
    rng: &mut Rng,
    week: &Week,
    offerings: &[Offering],
    asked: Option<u32>,
) -> Result<(Vec<RoomRow>, Vec<Planted>), DesignError> {
    let times = |section: usize| week.times_of(offerings[section].pattern.name);
    let mut planted = (0..offerings.len())
        .map(|section| Planted { time: rng.choice(times(section)).unwrap_or(0), room: None })
        .collect_vec();
    let too_few =
        |rooms: u32| DesignError::TooFewRooms { sections: offerings.len(), rooms: rooms as usize };
    let mut wings = wings(offerings);
    if let Some(asked) = asked {
        share_out(&mut wings, asked).ok_or(too_few(asked))?;
    }

    let mut rooms = Vec::new();
    for mut wing in wings {
        let bookings = loop {
            match (book(rng, week, offerings, &wing), asked) {
                (Some(bookings), _) => break bookings,
                (None, Some(asked)) => return Err(too_few(asked)),
                (None, None) => wing.rooms += wing.rooms.div_ceil(10),
            }
        };
        let needs = &offerings[wing.sections[0]].row;
        for booked in bookings {
            let largest = booked.iter().filter_map(|&(id, _)| offerings[id].row.limit).max();
            let largest = largest.unwrap_or(0);
            let size = CAPACITIES.into_iter().find(|&size| size >= largest);
            for (section, time) in booked {
                planted[section] = Planted { time, room: Some(rooms.len()) };
            }
            rooms.push(RoomRow {
                room: format!("{} {}", needs.campus, 101 + rooms.len()),
                capacity: Some(size.unwrap_or(largest.next_multiple_of(100))),
                campus: needs.campus.clone(),
                features: needs.features.clone(),
            });
        }
    }
    Ok((rooms, planted))
}

fn wings(offerings: &[Offering]) -> Vec<Wing> {
    let needs =
        |&section: &usize| (&offerings[section].row.campus, &offerings[section].row.features);
    let housed = (0..offerings.len())
        .filter(|&section| offerings[section].row.room != ONLINE)
        .sorted_by_key(|section| (needs(section), Reverse(offerings[*section].row.limit)))
        .collect_vec();
    let wing = |sections: &[usize]| {
        let minutes: u32 = sections.iter().map(|&id| offerings[id].pattern.weekly_minutes()).sum();
        Wing { sections: sections.to_vec(), minutes, rooms: minutes.div_ceil(USUAL_MINUTES) }
    };
    housed.chunk_by(|a, b| needs(a) == needs(b)).map(wing).collect()
}

/// Gives each wing a room, and each further room to the busiest.
fn share_out(wings: &mut [Wing], rooms: u32) -> Option<()> {
    wings.iter_mut().for_each(|wing| wing.rooms = 1);
    for _ in 0..rooms.checked_sub(wings.len() as u32)? {
        if let Some(busiest) = wings.iter_mut().max_by_key(|wing| wing.minutes / wing.rooms) {
            busiest.rooms += 1;
        }
    }
    Some(())
}

/// Each room's sections and their times. Sections of like size share a room where they can.
fn book(
    rng: &mut Rng,
    week: &Week,
    offerings: &[Offering],
    wing: &Wing,
) -> Option<Vec<Vec<(usize, usize)>>> {
    let rooms = wing.rooms as usize;
    let homes = wing.sections.iter().scan(0, |before, &section| {
        let home = *before * rooms as u64 / u64::from(wing.minutes);
        *before += u64::from(offerings[section].pattern.weekly_minutes());
        Some((section, home as usize))
    });
    let homes = homes.collect_vec();
    let mut bookings: Vec<Vec<(usize, usize)>> = vec![Vec::new(); rooms];
    for pattern in CAMPUS_PATTERNS {
        let mut times = week.times_of(pattern.name);
        for &(section, home) in homes.iter().filter(|&&(id, _)| offerings[id].pattern == pattern) {
            rng.shuffle(&mut times);
            times.sort_by_key(|&time| !week.packs_well(time));
            let is_free = |&(room, time): &(usize, usize)| {
                let overlaps = |&(_, booked): &(_, usize)| {
                    week.meetings[booked].overlaps(&week.meetings[time])
                };
                !bookings[room].iter().any(overlaps)
            };
            let larger_first = (0..=home).rev().chain(home + 1..rooms);
            let (room, time) =
                larger_first.cartesian_product(times.iter().copied()).find(is_free)?;
            bookings[room].push((section, time));
        }
    }
    Some(bookings)
}
