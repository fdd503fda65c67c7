//! Opening, scheduling and closing the voting window.

use aula_proto::time;
use aula_proto::v1::window::State;
use aula_proto::v1::{CloseWindowRequest, OpenWindowRequest, ScheduleWindowRequest};
use jiff::civil::DateTime;
use maud::{Markup, html};

use crate::Problem;
use crate::fields::{Fields, hidden};
use crate::problem::Result;
use crate::url::Url;
use crate::view::{Tab, TermView};
use crate::visit::Visit;

pub(super) fn form(term: &TermView) -> Markup {
    let (window, state) = (term.window(), term.window().state());
    let field = |name: &str, label: &str, time| {
        let planned = term.local(time).filter(|_| state != State::Closed);
        let value = planned.map(|at| at.strftime("%Y-%m-%dT%H:%M").to_string());
        html! { label { span { (label) } input type="datetime-local" name=(name) value=[value]; } }
    };
    html! {
        form #window.card method="post" {
            h2 { "The window" }
            p { (term.window_line()) }
            (hidden("etag", &term.etag))
            div.fields {
                @if state != State::Open { (field("opens", "Opens (blank is now)", window.open_time)) }
                (field("closes", "Closes (optional)", window.close_time))
                @match state {
                    State::Open => { button { "Set the closing time" } button.primary name="close" { "Close voting now" } }
                    State::Scheduled => { button { "Change the times" } button name="close" { "Call it off" } }
                    _ => button.primary { "Open voting" },
                }
            }
            small { "Times are in " (term.zone.iana_name().unwrap_or_default()) "." }
        }
    }
}

pub(super) async fn act(visit: Visit, fields: Fields) -> Result<Url> {
    let moment = |name| {
        let Some(text) = fields.get(name).filter(|text| !text.is_empty()) else { return Ok(None) };
        let local = text.parse::<DateTime>().and_then(|at| visit.term.zone.to_timestamp(at));
        let malformed = |_| {
            Problem::invalid(format!("`{text}` is not a time; write it as in `2027-05-01T17:00`."))
        };
        local.map(|at| Some(time::encode(at))).map_err(malformed)
    };
    let (name, etag) = (visit.term.name.clone(), fields.text("etag").to_owned());
    let (open_time, close_time, mut intake) = (moment("opens")?, moment("closes")?, visit.intake());
    if fields.has("close") {
        intake.close_window(CloseWindowRequest { name, etag }).await?;
    } else if open_time.is_some() {
        intake.schedule_window(ScheduleWindowRequest { name, open_time, close_time, etag }).await?;
    } else {
        intake.open_window(OpenWindowRequest { name, close_time, etag }).await?;
    }
    Ok(visit.link(Tab::Votes))
}
