//! Moves and pins made by hand. Each edit gives a new draft, on the inputs of the one edited.

use aula_explain::itemised::apply_moves;
use aula_explain::{Move, Refusal, UnknownName};
use aula_ids::digest;
use aula_log::keys;
use aula_model::{Baseline, Score, Term, Timetable};
use aula_proto::records::{Contents, DraftMade};
use aula_proto::v1::{self, Changes, Draft, Edit, EditDraftRequest, Pin};
use aula_runtime::{Caller, Error, Result, blocking};

use crate::drafts::{record, stage};
use crate::queue::id_for;
use crate::reasons::reasons;
use crate::search::unreadable;
use crate::service::Matcher;

/// More than a person weighs at once. A draft repeats them, and a page of drafts is one message.
const MAX_EDITS: usize = 256;

impl Matcher {
    pub(crate) async fn edit(&self, caller: Caller, request: EditDraftRequest) -> Result<Draft> {
        let EditDraftRequest { name, pins, unpin, validate_only, request_id } = request;
        if pins.is_empty() && unpin.is_empty() {
            return Err(Error::invalid(
                "pins",
                "nothing would change; name a section to move, pin or unpin",
            ));
        }
        if pins.len().max(unpin.len()) > MAX_EDITS {
            return Err(Error::invalid(
                "pins",
                format!("the limit is {MAX_EDITS} sections; make several edits"),
            ));
        }
        // Apart from the draft of a solve with the same request_id.
        let id = digest(&id_for(&request_id)?);
        let (term, DraftMade { draft, contents }) = self.draft(&name).await?;
        if let Some(retried) = term.draft(&id).await?.and_then(|made| made.draft) {
            return Ok(retried);
        }

        let contents = term.referred(&keys::draft_contents(&contents)).await?;
        let edit = Edit { pins, unpin, price: None };
        let (draft, contents) =
            blocking(move || apply(draft.unwrap_or_default(), contents, edit)).await??;
        if validate_only {
            Ok(draft)
        } else {
            record(&term, &id, &caller.id, stage(&term, draft, &contents).await?).await
        }
    }
}

fn apply(start: Draft, contents: Contents, edit: Edit) -> Result<(Draft, Contents)> {
    let (mut stored, inputs) =
        (contents.timetable.unwrap_or_default(), contents.inputs.unwrap_or_default());
    let is_pinned = |section: &String| stored.pins.iter().any(|pin| pin.section == *section);
    if let Some(section) = edit.unpin.iter().find(|section| !is_pinned(section)) {
        let advice = "a pin in the term's own sections is released there";
        return Err(Error::invalid(
            "unpin",
            format!("the draft does not pin `{section}`; {advice}"),
        ));
    }
    // A section's new pin replaces its old one.
    let released: Vec<_> = edit.pins.iter().map(|pin| &pin.section).chain(&edit.unpin).collect();
    stored.pins.retain(|pin| !released.contains(&&pin.section));
    let tallied = inputs.inputs().map_err(unreadable)?.into_tallied();
    let before = stored.in_term(&tallied).map_err(unreadable)?;

    let planned = edit.pins.iter().map(|asked| plan(&tallied.term, &before, asked));
    let (moves, pins): (Vec<Move>, Vec<Pin>) = planned.collect::<Result<_>>()?;
    let held = tallied.pinned(stored.pins.iter().map(Into::into));
    let (after, price) = apply_moves(&held, &before, &moves).map_err(refuse)?;

    let pins = [stored.pins, pins].concat();
    let unplaced = aula_model::unplaced(&tallied, &after.places);
    // On the term without the pins, or a pin would erase the votes that its time gives up.
    let score = Score::against(&tallied, &after, Some(&Baseline::of(&before)));
    let [moved, reseated] = ["moved", "reseated"].map(|key| score.get(key).unwrap_or(0));
    let draft = Draft {
        position: start.position,
        figures: Some((&score).into()),
        matching_figures: start.matching_figures,
        outside_delta: start.outside_delta,
        changes: Some(Changes { moved, reseated }),
        start: start.name,
        what_if: start.what_if,
        edit: Some(Edit { price: Some(reasons(&price)?), ..edit }),
        ..Draft::default()
    };
    let timetable = v1::Timetable { pins, ..v1::Timetable::new(&tallied, &after, &unplaced) };
    Ok((draft, Contents { timetable: Some(timetable), inputs: Some(inputs) }))
}

fn refuse(refusal: Refusal) -> Error {
    match refusal {
        Refusal::Barred { .. } => {
            Error::Precondition { reason: "MOVE_BARRED", message: refusal.to_string() }
        }
        _ => Error::invalid("pins", refusal),
    }
}

/// The move that a request's pin makes, and the pin that it leaves.
fn plan(term: &Term, timetable: &Timetable, asked: &Pin) -> Result<(Move, Pin)> {
    let section = &asked.section;
    let id = UnknownName::find("section", section, &term.section_names)
        .map_err(|unknown| Error::invalid("pins", unknown))?;
    if term.is_arranged(id) {
        let cause = format!("`{section}` is arranged, and takes no place; change that in its row");
        return Err(Error::invalid("pins", cause));
    }
    let own = timetable.places[id]
        .map(|place| (&term.time_names[place.time], term.room_name(place.room)));
    let (time, room) = match (asked.time.as_str(), asked.room.as_str(), own) {
        ("", _, None) => {
            return Err(Error::invalid("pins", format!("`{section}` is unplaced; give it a time")));
        }
        ("", "", Some(own)) => own,
        ("", room, Some((time, _))) | (time, room, _) => (time, room),
    };
    // A section that keeps its time keeps its room, unless another is named.
    let kept = own.filter(|&(own, _)| own == time).map(|(_, room)| room);
    let to = Some(room).filter(|room| !room.is_empty()).or(kept);
    let made = Move { section: section.clone(), time: time.into(), room: to.map(Into::into) };
    Ok((made, Pin { section: section.clone(), time: time.into(), room: room.into() }))
}
