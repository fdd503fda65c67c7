//! Judging a stored timetable against the term as it is now, which may not be the one that it was
//! made for.

use std::sync::Arc;

use aula_explain::wording::{count, hours, number};
use aula_explain::{Listed, Listing, Spot};
use aula_log::{StoredTimetable, TermLog};
use aula_model::{ONLINE, Place, Places, Seats, TalliedTerm, Term, Timetable};
use aula_proto::Violations;
use aula_proto::records::Contents;
use aula_proto::v1::CheckTimetableResponse as Check;
use aula_runtime::{Error, Result, blocking};

use crate::Publisher;

/// More than anyone reads, while the answer stays one small message.
const MAX_LISTED: usize = 1000;

/// A refusal travels in headers, which hold only a few.
const MAX_QUOTED: usize = 3;

impl Publisher {
    pub(crate) async fn check(&self, name: &str) -> Result<Check> {
        let stored = StoredTimetable::find(&self.log, "name", name).await?;
        check(&stored.term, stored.contents().await?).await
    }
}

/// Checks a timetable, and refuses one with violations unless it is forced.
pub(crate) async fn admit(term: &TermLog, contents: Contents, force: bool) -> Result<Check> {
    let found = check(term, contents).await?;
    if found.total == 0 || force {
        return Ok(found);
    }
    let mut message = format!(
        "the timetable has {} of the present catalogue; solve again from it, or force it",
        count(found.total, "violation"),
    );
    message.extend(found.violations.iter().take(MAX_QUOTED).map(|words| format!("\n{words}")));
    if let more @ 1.. = found.total.saturating_sub(MAX_QUOTED as u64) {
        message += &format!("\nand {} more", number(more));
    }
    Err(Error::Precondition { reason: "BROKEN_TIMETABLE", message })
}

async fn check(term: &TermLog, contents: Contents) -> Result<Check> {
    let present = term.present().await?;
    let judged = blocking(move || judge(present, contents)).await?;
    judged.map_err(|faults| Error::Internal(format!("the timetable cannot be read: {faults}")))
}

/// The students' ballots are the timetable's own, so a later ballot is no violation.
fn judge(term: Arc<Term>, Contents { timetable, inputs }: Contents) -> Result<Check, Violations> {
    let listing = timetable.unwrap_or_default().into_listing()?;
    let ballots = inputs.unwrap_or_default().ballots(&term)?;
    let tallied = aula_tally::count(term, &ballots);
    let mut found = Vec::new();
    let places = places(&tallied.term, &listing, &mut found);
    let timetable = Timetable { places, seats: seats(&tallied, &listing) };
    let broken = aula_model::violations(&tallied, &timetable);
    found.extend(broken.iter().map(|violation| violation.describe(&tallied)));
    let total = found.len() as u64;
    found.truncate(MAX_LISTED);
    let missing =
        tallied.term.section_names.iter().filter(|&name| !listing.sections.contains_key(name));
    Ok(Check { violations: found, total, missing_sections: missing.count() as u64 })
}

/// The places in the term's ids. Adds to `found` whatever the listing would tell people that the
/// catalogue no longer says. A new section, or one whose time or room is gone, counts as unplaced.
fn places(term: &Term, listing: &Listing, found: &mut Vec<String>) -> Places {
    let removed = listing.sections.keys().filter(|name| term.section_names.id(name).is_none());
    found.extend(removed.map(|name| format!("`{name}` is no longer in the catalogue")));

    let places = term.sections.indices().zip(&term.catalogue().sections).map(|(id, row)| {
        let name = row.name();
        let Listed { instructors, place, .. } = listing.sections.get(name)?;
        let includes = |all: &[String], some: &[String]| some.iter().all(|id| all.contains(id));
        if !(includes(instructors, &row.instructors) && includes(&row.instructors, instructors)) {
            found.push(format!("`{name}` has other instructors in the catalogue"));
        }
        let spot = place.as_ref()?;
        if term.is_arranged_time(&spot.time) && spot.hours.is_none() {
            found
                .extend((!term.is_arranged(id)).then(|| format!("`{name}` is no longer arranged")));
            return None;
        }
        let place = resolve(term, spot);
        place.map_err(|cause| found.push(format!("`{name}` meets {cause}"))).ok()
    });
    places.collect()
}

fn resolve(term: &Term, spot: &Spot) -> Result<Place, String> {
    let gone = "which is no longer in the catalogue";
    let time =
        term.time_names.id(&spot.time).ok_or_else(|| format!("at `{}`, {gone}", spot.time))?;
    let now = term.catalogue().times[time.index()].hours;
    if let Some(was) = spot.hours.filter(|&was| was != now) {
        return Err(format!(
            "at `{}`, which was {} and is now {}",
            spot.time,
            hours(&was),
            hours(&now)
        ));
    }
    let room = match spot.room.as_str() {
        ONLINE => None,
        room => Some(term.room_names.id(room).ok_or_else(|| format!("in `{room}`, {gone}"))?),
    };
    Ok(Place { time, room })
}

/// The seats in the sections that still exist.
fn seats(TalliedTerm { term, requests, .. }: &TalliedTerm, listing: &Listing) -> Seats {
    let seats = requests.students().map(|student| {
        let held = listing.seats.get(requests.student_name(student)).into_iter().flatten();
        held.filter_map(|section| term.section_names.id(section)).collect()
    });
    seats.collect()
}
