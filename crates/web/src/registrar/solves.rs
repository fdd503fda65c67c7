//! Starting solves, and watching their cost fall.

mod curve;

use aula_explain::wording::number;
use aula_ids::random_id;
use aula_proto::names;
use aula_proto::v1::operation::Result as Ending;
use aula_proto::v1::{
    CancelOperationRequest, GetOperationRequest, Mode, Operation, SolveSettings, SolveTermRequest,
};
use itertools::Itertools;
use maud::{Markup, html};

use super::timetable::{Timetable, last_id};
use crate::Problem;
use crate::fields::{Fields, hidden};
use crate::problem::Result;
use crate::url::Url;
use crate::view::{Page, Tab, Tone, counted, live, notice, stat};
use crate::visit::Visit;
use curve::CostCurve;

/// What can be asked for: a label, what it is good at, and the solves that it starts.
const AIMS: [(&str, &str, &[Mode]); 4] = [
    ("Balanced", "The lowest cost, and so few clashes", &[Mode::Balanced]),
    ("Stable", "The fewest blocking pairs first", &[Mode::Stable]),
    ("Both", "One of each, to compare", &[Mode::Balanced, Mode::Stable]),
    ("Plain matching", "No search, for reference", &[Mode::Matching]),
];

/// As many as one press starts.
const MAX_WATCHED: usize = 2;

fn page(visit: &Visit) -> Url {
    Url::term(&visit.term.id).join("solves")
}

pub(super) fn form<'a>(visit: &Visit, starts: impl Iterator<Item = &'a Timetable>) -> Markup {
    html! {
        form.card method="post" action=(page(visit)) {
            h2 { "Make a draft from the votes so far" }
            (hidden("request", random_id()))
            fieldset.options {
                legend.unseen { "What it should be best at" }
                @for (index, (label, about, _)) in AIMS.iter().enumerate() {
                    label { input type="radio" name="aim" value=(index) checked[index == 0]; span { (label) small { (about) } } }
                }
            }
            div.fields {
                label { span { "Seconds to search" } input type="number" name="seconds" min="1" placeholder="By the term's size"; }
                label {
                    span { "Stay close to" }
                    select name="start" {
                        option value="" { "Nothing: start afresh" }
                        @for start in starts { option value=(start.name) { (start.title) } }
                    }
                }
                button.primary { "Start solving" }
            }
        }
    }
}

/// The solves that are still going, and the last one if it failed.
pub(super) fn unfinished(visit: &Visit, operations: &[Operation]) -> Markup {
    html! {
        @for operation in operations.iter().filter(|operation| !operation.done) {
            p.notice.plain {
                "A solve from " (visit.term.stamp(operation.created.as_ref())) ", is not finished. "
                a href=(page(visit).with("id", last_id(&operation.name))) { "Watch it" }
            }
        }
        @if let Some(Ending::Failure(failure)) = operations.last().and_then(|last| last.result.as_ref()) {
            (notice(Tone::Warn, &format!("The last solve made no draft: {}", failure.message)))
        }
    }
}

pub(super) async fn start(visit: Visit, fields: Fields) -> Result<Url> {
    let (.., modes) =
        AIMS.get(fields.number("aim").unwrap_or(0)).ok_or_else(Problem::no_such_page)?;
    let seconds = fields.get("seconds").filter(|text| !text.is_empty()).map(str::parse).transpose();
    let seconds = seconds.map_err(|_| Problem::invalid("Give the seconds as a whole number."))?;
    let mut watch = page(&visit);
    for &mode in *modes {
        let time_limit = seconds.map(|seconds| prost_types::Duration { seconds, nanos: 0 });
        let request = SolveTermRequest {
            name: visit.term.name.clone(),
            settings: Some(SolveSettings { mode: mode.into(), time_limit, ..Default::default() }),
            request_id: format!("{} {}", fields.digest(), mode.as_str_name()),
            start: fields.text("start").to_owned(),
            ..SolveTermRequest::default()
        };
        let operation = visit.matcher().solve_term(request).await?.into_inner();
        watch = watch.with("id", last_id(&operation.name));
    }
    Ok(watch)
}

pub(super) async fn stop(visit: Visit, fields: Fields) -> Result<Url> {
    let name = names::OPERATION.name([&visit.term.id, fields.text("stop")]);
    visit.matcher().cancel_operation(CancelOperationRequest { name }).await?;
    let watched = fields.all("id").zip(fields.all("trail"));
    Ok(watched.fold(page(&visit), |link, (id, curve)| link.with("id", id).with("trail", curve)))
}

pub(super) async fn show(visit: Visit, fields: Fields) -> Result<Page> {
    let (mut watched, mut next) = (Vec::new(), page(&visit));
    let mut curves = fields.all("trail");
    for id in fields.all("id").take(MAX_WATCHED) {
        let request = GetOperationRequest { name: names::OPERATION.name([&visit.term.id, id]) };
        let operation = visit.matcher().get_operation(request).await?.into_inner();
        let curve = CostCurve::read(curves.next().unwrap_or_default()).extended(&operation);
        next = next.with("id", id).with("trail", &curve);
        watched.push((operation, curve));
    }
    let drafts = watched.iter().filter_map(|(operation, _)| match &operation.result {
        Some(Ending::Draft(draft)) => Some(&draft.name),
        _ => None,
    });
    let pair = drafts.collect_tuple().map(|(one, other)| {
        Url::term(&visit.term.id).join("compare").with("pick", one).with("pick", other)
    });
    let moving = html! {
        form.columns method="post" action=(Url::term(&visit.term.id).join("stop")) {
            @for (operation, curve) in &watched { (card(&visit, operation, curve)) }
        }
        @if let Some(link) = pair { p.actions { a.button.primary href=(link) { "Compare the two" } } }
    };
    let is_going = watched.iter().any(|(operation, _)| !operation.done);
    let content = html! {
        p.crumbs { a href=(visit.link(Tab::Drafts)) { "Drafts" } }
        h1 { "Solving" }
        p.muted { "You can leave this page. The solve goes on, and its draft joins the others." }
        (live(is_going.then_some(next), moving))
    };
    Ok(visit.page(Tab::Drafts, "Solving", content))
}

fn card(visit: &Visit, operation: &Operation, curve: &CostCurve) -> Markup {
    let (id, progress) = (last_id(&operation.name), operation.progress.unwrap_or_default());
    let made = match &operation.result {
        Some(Ending::Draft(draft)) => Some(Timetable::of_draft(visit, *draft.clone())),
        _ => None,
    };
    let state = match &made {
        Some(draft) => &draft.title,
        None if operation.done => "No draft",
        None if operation.cancel_requested => "Stopping",
        None if operation.progress.is_none() => "Waiting for a matcher",
        None if curve.is_empty() => "Reading the votes",
        None => "Searching",
    };
    let (cost, unplaced) = made.as_ref().map_or((progress.cost, progress.unplaced), |it| {
        (it.score.figures().cost, it.score.figures().unplaced)
    });
    html! {
        section.card {
            (hidden("id", id)) (hidden("trail", curve.to_string()))
            h2 aria-live="polite" { (state) }
            div {
                @if let Some(Ending::Failure(failure)) = &operation.result { (notice(Tone::Bad, &failure.message)) }
                @else if curve.is_empty() { progress aria-label=(state) {} }
                @else {
                    ul.stats { (stat(&number(cost), "cost")) (counted(unplaced, "section", "unplaced")) }
                    (curve)
                }
            }
            p.actions {
                @if let Some(draft) = &made { a.button href=(draft.link) { "Open the draft" } }
                @else if !operation.done { button name="stop" value=(id) { "Stop, and keep the best so far" } }
            }
        }
    }
}
