//! Pins, moves and what-ifs.

use aula_proto::v1::*;
use aula_runtime::client::gather;
use tonic::Status;

use super::{PUBLISHED, closure, roomy, search};
use crate::api::{Api, catalogue, choices, reason};
use crate::process::Server;

const NEWEST: &str = "terms/t/drafts/latest";

/// Reads `A@9 B@`.
fn moves(text: &str) -> EditDraftRequest {
    let pin = |Choice { course, time, .. }| Pin { section: course, time, room: String::new() };
    let pins = choices(text).into_iter().map(pin).collect();
    EditDraftRequest { name: NEWEST.into(), pins, ..Default::default() }
}

async fn edit(api: &Api, request: EditDraftRequest) -> Result<Draft, Status> {
    Ok(api.0.matcher().edit_draft(request).await?.into_inner())
}

/// With moving free, only a pin keeps a section from the time that was voted for.
fn freely(start: &str) -> SolveTermRequest {
    let weights = Some(Weights { moved: Some(0), ..Weights::default() });
    SolveTermRequest { what_if: Some(WhatIf { weights, ..Default::default() }), ..search(start) }
}

#[tokio::test]
async fn a_move_is_checked_first_and_holds_until_it_is_released() {
    let server = Server::new();
    let api = server.api().with_version().await;
    for (asked, words) in [
        ("A@10", "`Hall` is held by `B`"),
        ("A@12 A@9", "moved twice"),
        ("Z@9", "no section `Z`"),
        ("A@13", "no time `13`"),
        ("", "nothing would change"),
    ] {
        let refusal = edit(&api, moves(asked)).await.unwrap_err();
        assert!(refusal.message().contains(words), "{refusal}");
    }
    let priced =
        edit(&api, EditDraftRequest { validate_only: true, ..moves("C@12") }).await.unwrap();
    assert_eq!(priced.name, "");
    assert_eq!(priced.edit.unwrap().price.unwrap().text, "would cost 1 (vote +1)");

    let swap = EditDraftRequest { request_id: "swap".into(), ..moves("A@10 B@9") };
    let swapped = edit(&api, swap.clone()).await.unwrap();
    assert_eq!(api.layout(&swapped).await, "A@10 B@9 C@11");
    assert_eq!(edit(&api, swap).await.unwrap(), swapped);
    api.publish(1, "").await.unwrap();
    let solved = api.draft(search(PUBLISHED)).await;
    assert_eq!(api.layout(&api.draft(freely(&solved.name)).await).await, "A@10 B@9 C@11");

    let release =
        EditDraftRequest { name: solved.name, unpin: vec!["A".into(), "B".into()], ..moves("") };
    let released = edit(&api, release.clone()).await.unwrap();
    assert_eq!(api.layout(&api.draft(freely(&released.name)).await).await, "A@9 B@10 C@11");
    let again = edit(&api, EditDraftRequest { name: released.name, ..release }).await;
    assert_eq!(reason(again), "INVALID_FIELDS");
}

#[tokio::test]
async fn a_re_solve_names_the_pins_that_it_drops_and_can_be_replayed() {
    let server = Server::new();
    let api = server.api().with_version().await;
    edit(&api, moves("A@12 B@")).await.unwrap();
    api.put(catalogue()).await.unwrap();
    let draft = api.draft(search(NEWEST)).await;
    assert_eq!(draft.dropped_pins, moves("A@12").pins);
    assert_eq!(api.layout(&draft).await, "A@9 B@10 C@11");

    let export = ExportDraftRequest { name: draft.name.clone(), include_inputs: false };
    let pins = gather(api.0.matcher().export_draft(export)).await.unwrap().timetable.unwrap().pins;
    assert_eq!(pins, [Pin { section: "B".into(), time: "10".into(), room: "Hall".into() }]);
    let replay = draft.run.clone().unwrap().schedule;
    let settings = Some(SolveSettings { threads: 1, replay, ..Default::default() });
    let again = api.draft(SolveTermRequest { settings, ..search(&draft.start) }).await;
    assert_eq!(
        (again.run, again.figures, again.changes),
        (draft.run, draft.figures, draft.changes)
    );
    assert_eq!(reason(api.start(search("terms/t/versions/9")).await), "NOT_FOUND");
}

#[tokio::test]
async fn a_what_if_leaves_the_term_alone_and_is_never_published() {
    let server = Server::new();
    let api = server.api().with_version().await;
    let term = api.export().await.unwrap();
    let ask = |what_if| SolveTermRequest { what_if: Some(what_if), ..search(PUBLISHED) };
    let adding = |additions| ask(WhatIf { additions: Some(additions), ..Default::default() });

    let closed =
        api.draft(adding(Catalogue { unavailable: vec![closure()], ..Default::default() })).await;
    assert_eq!(api.layout(&closed).await, "A@12 B@10 C@11");
    let request =
        ExplainSectionRequest { name: closed.name, section: "A".into(), time: "9".into() };
    let reasons = api.0.matcher().explain_section(request).await.unwrap().into_inner();
    assert!(reasons.json.contains(r#""kind":"room_unavailable""#), "{}", reasons.text);
    edit(&api, moves("B@")).await.unwrap();
    assert!(api.publish(1, "").await.unwrap_err().message().contains("is a what-if"));

    // Ann's two courses each get a vote at both of her times.
    let recounted =
        api.draft(ask(WhatIf { rule: VotingRule::Independent.into(), ..Default::default() })).await;
    assert_eq!(recounted.figures.unwrap().votes_cast, 4 + 2);
    let export = ExportDraftRequest { name: recounted.name, include_inputs: true };
    let (kept, _) =
        gather(api.0.matcher().export_draft(export)).await.unwrap().into_solution().unwrap();
    assert_eq!(kept.delta.cells().map(|(.., votes)| votes).sum::<u32>(), 4 + 2);

    let twice = api.start(adding(Catalogue { rooms: roomy().rooms, ..Default::default() })).await;
    assert_eq!(api.finish(&twice.unwrap()).await.unwrap_err().violations[0].field, "what_if");
    assert!(api.export().await.unwrap() == term);
}

#[tokio::test]
async fn a_pin_does_not_erase_the_votes_that_it_gives_up() {
    let server = Server::new();
    let api = server.api().with_version().await;
    let figures = |draft: &Draft| {
        let Figures { vote, cost, .. } = draft.figures.clone().unwrap();
        (vote, cost, draft.changes.unwrap().moved)
    };
    let moved = edit(&api, moves("B@12")).await.unwrap();
    assert_eq!(figures(&moved), (2, 2, 1));
    assert_eq!(moved.edit.unwrap().price.unwrap().text, "would cost 2 (vote +2)");
    assert_eq!(figures(&api.draft(search(NEWEST)).await), (2, 2, 0));

    let back = edit(&api, moves("B@10")).await.unwrap();
    assert_eq!(figures(&back), (0, 0, 1));
}

#[tokio::test]
async fn a_section_has_moved_when_its_time_has_other_hours() {
    let server = Server::new();
    let api = server.api().with_version().await;
    let mut shifted = roomy();
    shifted.times[0].hours = Some(super::hours("MW", "08:00", "08:50"));
    api.put(shifted).await.unwrap();
    let draft = api.draft(search(PUBLISHED)).await;
    assert_eq!(api.layout(&draft).await, "A@9 B@10 C@11");
    let request = CompareTimetablesRequest { before: PUBLISHED.into(), after: draft.name };
    let difference = gather(api.0.publisher().compare_timetables(request)).await.unwrap();
    assert_eq!((draft.changes.unwrap().moved, difference.sections.len()), (1, 1));
}
