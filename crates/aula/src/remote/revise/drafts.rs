//! `aula drafts`.

use aula_model::Score;
use aula_proto::v1::{Draft, ListDraftsRequest};
use aula_proto::{names, time};
use jiff::Timestamp;
use serde::Serialize;

use crate::exit::{Outcome, Status};
use crate::remote::client::Target;
use crate::remote::short_names::short_name;
use crate::show::{self, number};

const HEADINGS: [&str; 9] =
    ["draft", "made", "by", "kind", "unplaced", "clash", "cost", "from", "state"];

/// A draft, as the commands report it.
#[derive(Serialize)]
pub(super) struct Entry {
    pub draft: String,
    created: Timestamp,
    actor: String,
    kind: &'static str,
    from: Option<String>,
    out_of_date: bool,
    pub figures: Score,
}

impl From<&Draft> for Entry {
    fn from(draft: &Draft) -> Self {
        let stamp = draft.created.clone().unwrap_or_default();
        Self {
            draft: short_name(&draft.name),
            created: stamp.time.and_then(time::decode).unwrap_or_default(),
            actor: stamp.actor,
            kind: match draft {
                Draft { what_if: Some(_), .. } => "what-if",
                Draft { edit: Some(_), .. } => "edit",
                _ => "solve",
            },
            from: (!draft.start.is_empty()).then(|| short_name(&draft.start)),
            out_of_date: draft.out_of_date,
            figures: draft.figures.clone().unwrap_or_default().into(),
        }
    }
}

pub(super) async fn run(Target { id, server }: Target, json: bool) -> Outcome {
    let mut matcher = server.connect()?.matcher();
    let mut request = ListDraftsRequest { parent: names::TERM.name([&id]), ..Default::default() };
    let mut entries = Vec::new();
    loop {
        let page = matcher.list_drafts(request.clone()).await?.into_inner();
        entries.extend(page.drafts.iter().map(Entry::from));
        if page.next_page_token.is_empty() {
            break;
        }
        request.page_token = page.next_page_token;
    }
    show::print(&entries, json, || {
        if entries.is_empty() {
            return vec![format!("{id} has no drafts; `aula solve` makes one.")];
        }
        let rows = entries.iter().map(
            |Entry { draft, created, actor, kind, from, out_of_date, figures }| {
                let figures = figures.figures();
                vec![
                    draft.clone(),
                    format!("{created:.0}"),
                    actor.clone(),
                    (*kind).to_owned(),
                    number(figures.unplaced),
                    number(figures.clash),
                    number(figures.cost),
                    from.clone().unwrap_or_else(|| "-".into()),
                    if *out_of_date { "out of date" } else { "current" }.to_owned(),
                ]
            },
        );
        show::grid(&[HEADINGS.map(String::from).into()].into_iter().chain(rows).collect::<Vec<_>>())
    })?;
    Ok(Status::Done)
}
