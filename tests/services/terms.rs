//! Terms and rankings.

use std::collections::BTreeSet;

use aula_proto::v1::*;
use aula_proto::{Parts, names};
use aula_runtime::client::gather;
use aula_runtime::failure_of;
use futures_util::{StreamExt, stream};

use crate::api::{TERM, catalogue, choices, imported, reason, term};
use crate::process::{Cluster, Server};

#[tokio::test]
async fn terms_are_created_listed_and_changed_under_etags() {
    let server = Server::new();
    let api = server.api().with_term().await;
    let mut intake = api.0.intake();
    let create = |id: &str| CreateTermRequest {
        term_id: id.into(),
        term: Some(term()),
        catalogue: Some(catalogue()),
        open_window: false,
    };
    assert_eq!(reason(intake.create_term(create("t")).await), "ALREADY_EXISTS");
    let other = intake.create_term(create("2027/28 *.>")).await.unwrap().into_inner();
    assert_eq!(other.window.unwrap().state(), window::State::Closed);

    let (mut listed, mut request) =
        (Vec::new(), ListTermsRequest { page_size: 1, ..Default::default() });
    while listed.is_empty() || !request.page_token.is_empty() {
        let page = intake.list_terms(request.clone()).await.unwrap().into_inner();
        listed.extend(page.terms);
        request.page_token = page.next_page_token;
    }
    assert_eq!((listed.len(), &listed[1]), (2, &other));

    api.vote("s", "A@9 B@10", 1).await.unwrap();
    let mut changed = listed.remove(0);
    changed.settings.as_mut().unwrap().set_rule(VotingRule::Independent);
    let update = UpdateTermRequest { term: Some(changed) };
    intake.update_term(update.clone()).await.unwrap();
    assert_eq!(api.delta().await, "A@9=1 A@10=1 B@9=1 B@10=1");
    assert_eq!(reason(intake.update_term(update).await), "ETAG_MISMATCH");
}

#[tokio::test]
async fn a_bad_or_unfinished_import_changes_nothing() {
    let server = Server::new();
    let api = server.api().with_term().await;
    let mut bad = catalogue();
    bad.sections[1].room = "hall".into();
    let failure = failure_of(&api.put(bad).await.unwrap_err());
    assert_eq!(failure.violations[0].field, "catalogue.sections[1].room");

    let unfinished = ImportTermRequest { term: Some(term()), ..Default::default() }.split();
    assert_eq!(
        reason(api.0.intake().import_term(stream::iter(unfinished)).await),
        "INVALID_FIELDS"
    );
    assert!(!api.put(catalogue()).await.unwrap().changed);
}

#[tokio::test]
async fn a_deleted_term_leaves_nothing_for_its_namesake() {
    let cluster = Cluster::new(1).await;
    let servers = [cluster.serve(&[]), cluster.serve(&[])];
    let (one, other) = (servers[0].api().with_term().await, servers[1].api());
    other.vote("s", "A@9", 1).await.unwrap();
    one.solve().await;
    one.publish(0, "").await.unwrap();

    let delete = DeleteTermRequest { name: TERM.into(), etag: String::new() };
    one.0.intake().delete_term(delete.clone()).await.unwrap();
    let streams = cluster.jetstream().await.stream_names().map(Result::unwrap);
    let shared = ["AULA_SOLVES", "AULA_TERMS"].map(String::from);
    assert_eq!(streams.collect::<BTreeSet<_>>().await, shared.into());
    assert_eq!(reason(one.0.intake().delete_term(delete).await), "NOT_FOUND");
    assert_eq!(reason(other.export().await), "NOT_FOUND");

    assert!(one.put(catalogue()).await.unwrap().created);
    other.vote("new", "B@9", 1).await.unwrap();
    assert_eq!(other.delta().await, "B@9=1");
    assert_eq!(reason(one.publish(0, "").await), "NOT_FOUND");
}

#[tokio::test]
async fn a_direct_ranking_stands_over_the_catalogues_until_it_is_deleted() {
    let server = Server::new();
    let (api, mut tables) = (server.api(), catalogue());
    let row =
        InstructorRank { instructor: "a".into(), time: "10".into(), rank: 1, course: "".into() };
    tables.rankings.push(row);
    api.put(tables.clone()).await.unwrap();
    let (name, mut intake) = (names::RANKING.name(["t", "a"]), api.0.intake());
    let listed =
        intake.get_ranking(GetRankingRequest { name: name.clone() }).await.unwrap().into_inner();
    assert_eq!((listed.source(), &listed.choices), (Source::Imported, &choices("@10")));

    let set = |text: &str| UpdateRankingRequest {
        ranking: Some(Ranking { choices: choices(text), ..listed.clone() }),
    };
    let failure = failure_of(&intake.update_ranking(set("@11 @12")).await.unwrap_err());
    assert_eq!(failure.violations[0].field, "ranking.choices[1].time");
    intake.update_ranking(set("@11")).await.unwrap();
    assert_eq!(reason(intake.update_ranking(set("@9")).await), "ETAG_MISMATCH");
    tables.rooms[0].capacity = Some(50);
    api.put(tables).await.unwrap();
    assert_eq!(api.times(&api.solve().await).await["A"], "11");

    intake.delete_ranking(DeleteRankingRequest { name, etag: String::new() }).await.unwrap();
    assert_eq!(api.times(&api.solve().await).await["A"], "10");
}

#[tokio::test]
async fn a_term_larger_than_any_message_goes_all_the_way() {
    let server = Server::new();
    let (api, mut tables) = (server.api(), catalogue());
    tables.sections.extend((0..600).map(|course| Section {
        course: course.to_string(),
        title: "x".repeat(8_000),
        room: "online".into(),
        ..Section::default()
    }));
    api.put(tables.clone()).await.unwrap();
    let export = ExportTermRequest { name: TERM.into() };
    assert!(gather(api.0.intake().export_term(export)).await.unwrap().catalogue == Some(tables));

    let ballots = (0..12_000).map(|n| imported(&format!("{n:0100}"), &format!("{}@9", n % 600)));
    assert_eq!(api.import(ballots.collect(), 1).await.len(), 12_000);
    api.solve().await;
    let name = api.publish(0, "").await.unwrap().name;
    let export = ExportVersionRequest { name, omit_enrolments: false };
    let timetable =
        gather(api.0.publisher().export_version(export)).await.unwrap().timetable.unwrap();
    assert_eq!((timetable.placements.len(), timetable.enrolments.len()), (603, 12_000));
}
