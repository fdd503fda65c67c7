//! One section: why it is where it is, and moving or pinning it.

use aula_explain::Standing;
use aula_ids::random_id;
use aula_proto::v1::{EditDraftRequest, Pin};
use itertools::{Itertools, izip};
use maud::{Markup, html};

use super::timetable::{Timetable, Viewing};
use crate::fields::{Fields, hidden};
use crate::offering::Offering;
use crate::problem::Result;
use crate::url::Url;
use crate::view::reasons::{self, Move};
use crate::view::{Page, Tone, badge, notice};

pub(super) async fn show(Viewing(visit, timetable): Viewing, fields: Fields) -> Result<Page> {
    let (section, tried) = (fields.text("section"), fields.text("time"));
    let explanation = visit.explain(&timetable.name, section, tried);
    let (offering, all, explanation) =
        tokio::try_join!(visit.offering(), timetable.sections(&visit), explanation)?;
    let is_pinned = all.pins.iter().any(|pin| pin.section == section);
    let is_placed = matches!(explanation.standing, Standing::Placed { .. });
    let is_arranged =
        matches!(&explanation.standing, Standing::Placed { place, .. } if place.is_arranged());
    let edit = timetable.draft.as_ref().and_then(|draft| draft.edit.as_ref());
    let price = edit
        .filter(|edit| edit.pins.iter().any(|pin| pin.section == section && !pin.time.is_empty()));
    let price = price.and_then(|edit| edit.price.as_ref());

    let editing = |content: Markup| {
        html! { form method="post" { (hidden("request", random_id())) (hidden("about", section)) (content) } }
    };
    let offer = |label: &str, moves: &[Move]| {
        editing(html! {
            @for [section, time, room] in moves { (hidden("section", section)) (hidden("time", time)) (hidden("room", room)) }
            button { (label) }
        })
    };
    let content = html! {
        p.crumbs { a href=(timetable.link) { (timetable.title) } }
        @if let Some(price) = price {
            (notice(Tone::Good, &format!("Moved and pinned in this new draft. Keeping the move {}.", price.text)))
        }
        (reasons::standing(&offering, &explanation))
        @if !is_arranged { div.columns.wide-first {
            section.card {
                h2 { @if tried.is_empty() { "Why not another time?" } @else { "The time that you asked about" } }
                (reasons::alternatives(&offering, &explanation, &offer))
            }
            section.card {
                h2 { "Move or pin it" }
                p.muted { "Each change makes a new draft, and leaves this timetable as it is. A solve that stays close to that draft keeps its pins." }
                (other_time(&offering, section, tried))
                (editing(html! {
                    (hidden("section", section)) (hidden("time", tried))
                    div.fields {
                        label { span { "Room" } input name="room" list="rooms" required autocomplete="off"; }
                        button disabled[!is_placed && tried.is_empty()] { @if tried.is_empty() { "Change room" } @else { "Move there at that time" } }
                    }
                    datalist #rooms { @for room in offering.term.room_names.iter() { option value=(room) {} } }
                }))
                @if is_pinned { (editing(html! { p.actions { (badge(Tone::Good, "Pinned")) button name="unpin" value=(section) { "Unpin" } } })) }
                @else if is_placed { (offer("Pin it where it is", &[[section, "", ""]])) }
            }
        } }
    };
    Ok(visit.page(timetable.tab(), section, content))
}

fn other_time(offering: &Offering, section: &str, tried: &str) -> Markup {
    let term = &offering.term;
    let times = term.section_names.id(section).map_or(&[][..], |id| term.times_of_pattern(id));
    html! {
        form.fields data-plain {
            (hidden("section", section))
            label {
                span { "Another time" }
                select name="time" {
                    @for time in times.iter().map(|&time| &term.time_names[time]) {
                        option value=(time) selected[time == tried] { (offering.when(time)) }
                    }
                }
            }
            button { "Price the move" }
        }
    }
}

pub(super) async fn act(Viewing(visit, timetable): Viewing, fields: Fields) -> Result<Url> {
    let [sections, times, rooms] =
        ["section", "time", "room"].map(|name| fields.all(name).map(str::to_owned));
    let request = EditDraftRequest {
        name: timetable.editable,
        pins: izip!(sections, times, rooms)
            .map(|(section, time, room)| Pin { section, time, room })
            .collect(),
        unpin: fields.all("unpin").map_into().collect(),
        validate_only: false,
        request_id: fields.digest(),
    };
    let edited =
        Timetable::of_draft(&visit, visit.matcher().edit_draft(request).await?.into_inner());
    Ok(edited.link.join("section").with("section", fields.text("about")))
}
