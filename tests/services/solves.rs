//! Solves, drafts and versions.

use aula_proto::names;
use aula_proto::v1::*;
use futures_util::future::join_all;

use crate::api::{Api, TERM, endless, matching, reason};
use crate::process::{Cluster, Server, eventually};

async fn drafts(api: &Api) -> Vec<Draft> {
    let request = ListDraftsRequest { parent: TERM.into(), ..Default::default() };
    api.0.matcher().list_drafts(request).await.unwrap().into_inner().drafts
}

#[tokio::test]
async fn a_retried_solve_makes_one_draft_of_all_that_was_confirmed() {
    let server = Server::new();
    let api = server.api().with_term().await;
    let position = api.vote("s", "A@11 B@9 C@10", 1).await.unwrap().position;
    let request =
        SolveTermRequest { request_id: "once".into(), min_position: position, ..matching() };
    let operation = api.start(request.clone()).await.unwrap();
    let draft = api.finish(&operation).await.unwrap();
    assert_eq!((draft.position, draft.figures.as_ref().unwrap().students), (position, 1));

    let retried = api.start(request).await.unwrap();
    assert!(retried.done && retried.name == operation.name);
    let list = ListOperationsRequest { parent: TERM.into(), ..Default::default() };
    assert_eq!(
        api.0.matcher().list_operations(list).await.unwrap().into_inner().operations,
        [retried]
    );
    assert_eq!(drafts(&api).await, [draft]);
    let early = SolveTermRequest { min_position: position + 1, ..matching() };
    assert_eq!(reason(api.start(early).await), "PAST_THE_END");
}

#[tokio::test]
async fn an_outside_delta_takes_the_place_of_the_votes() {
    let server = Server::new();
    let api = server.api().with_term().await;
    api.vote("s", "A@9", 1).await.unwrap();
    let solve = async |course: &str| {
        let delta = vec![TimeVotes { time: "11".into(), votes: 40 }];
        let courses = vec![CourseTally { course: course.into(), delta, ..Default::default() }];
        let request = SolveTermRequest { delta: Some(OutsideDelta { courses }), ..matching() };
        api.finish(&api.start(request).await.unwrap()).await
    };
    let draft = solve("A").await.unwrap();
    assert_eq!((draft.outside_delta, draft.figures.unwrap().votes_cast), (true, 40));
    assert_eq!(solve("Z").await.unwrap_err().violations[0].field, "delta.courses[0]");
}

#[tokio::test]
async fn a_solve_waits_for_a_matcher_that_can_run_it() {
    let cluster = Cluster::new(1).await;
    let mut aggregator = cluster.serve(&["--role", "aggregator"]);
    let mut first =
        cluster.serve(&["--role", "intake,matcher", "--aggregator-url", &aggregator.url]);
    aggregator.process.kill();
    let api = first.api().with_term().await;
    let operation = api.start(matching()).await.unwrap();
    first.process.stop().await;

    let second = cluster.serve(&[]);
    let draft = second.api().finish(&operation).await.unwrap();
    assert_eq!(drafts(&second.api()).await, [draft]);
}

#[tokio::test]
async fn a_search_outlives_its_matcher_and_a_cancel_keeps_a_best_that_can_be_replayed() {
    let mut server = Server::new();
    let api = server.api().with_term().await;
    // They cannot all have their way, so the search never reaches a cost of 0.
    for course in ["A", "B", "C"] {
        api.vote(course, &format!("{course}@9"), 1).await.unwrap();
    }
    let ask = |settings| SolveTermRequest { settings: Some(settings), ..Default::default() };
    let running = api.start(endless(1)).await.unwrap();
    let is_running = async |api: &Api| {
        let request = GetOperationRequest { name: running.name.clone() };
        api.0.matcher().get_operation(request).await.unwrap().into_inner().progress.is_some()
    };
    let cancel = async |api: &Api, operation: &Operation| {
        let request = CancelOperationRequest { name: operation.name.clone() };
        api.0.matcher().cancel_operation(request).await.unwrap();
        api.finish(operation).await
    };
    eventually("it runs", async || is_running(&api).await).await;
    api.vote("meanwhile", "A@10", 1).await.unwrap();
    let queued = api.start(endless(1)).await.unwrap();
    assert_eq!(cancel(&api, &queued).await.unwrap_err().reason, "CANCELLED");

    server.process.stop().await;
    let server = Server::on(&server.data, &[]);
    let api = server.api();
    eventually("it runs again", async || is_running(&api).await).await;
    let draft = cancel(&api, &running).await.unwrap();
    assert!(draft.cancelled);
    assert_eq!(drafts(&api).await, std::slice::from_ref(&draft));

    let replay = draft.run.clone().unwrap().schedule;
    let again = api.start(ask(SolveSettings { threads: 1, replay, ..Default::default() })).await;
    let again = api.finish(&again.unwrap()).await.unwrap();
    assert_eq!((api.times(&again).await, again.run), (api.times(&draft).await, draft.run));
}

#[tokio::test]
async fn of_racing_publications_one_succeeds_and_a_watch_resumes_with_no_gap() {
    let cluster = Cluster::new(1).await;
    let servers = [cluster.serve(&[]), cluster.serve(&[])];
    let replicas = [servers[0].api().with_term().await, servers[1].api()];
    let api = &replicas[0];
    api.vote("s", "A@9 C@10", 1).await.unwrap();
    api.solve().await;

    let race =
        async |racer: usize| (racer, replicas[racer % 2].publish(0, &racer.to_string()).await);
    let (mut won, lost): (Vec<_>, Vec<_>) =
        join_all((0..8).map(race)).await.into_iter().partition(|(_, result)| result.is_ok());
    assert_eq!(won.len(), 1);
    lost.into_iter().for_each(|(_, result)| assert_eq!(reason(result), "STALE_VERSION"));
    let (winner, first) = won.remove(0);
    assert_eq!(race(winner).await.1.unwrap(), first.unwrap(), "a retry gets the same version");
    assert_eq!(reason(api.publish(7, "").await), "STALE_VERSION");

    api.vote("s", "B@9", 2).await.unwrap();
    api.solve().await;
    api.publish(1, "").await.unwrap();
    let mut publisher = replicas[1].0.publisher();
    let watch = WatchVersionsRequest { parent: TERM.into(), after_version: 1 };
    let mut watch = publisher.watch_versions(watch).await.unwrap().into_inner();
    api.publish(2, "").await.unwrap();
    for number in [2, 3] {
        assert_eq!(watch.message().await.unwrap().unwrap().number, number);
    }
    let list = ListVersionsRequest { parent: TERM.into(), ..Default::default() };
    assert_eq!(publisher.list_versions(list).await.unwrap().into_inner().versions.len(), 3);

    for (version, expected) in [("1", &["A", "C"][..]), (names::LATEST, &["B"])] {
        let request = GetScheduleRequest { name: names::SCHEDULE.name(["t", version, "s"]) };
        let held = publisher.get_schedule(request).await.unwrap().into_inner().placements;
        assert_eq!(held.iter().map(|placed| &placed.section).collect::<Vec<_>>(), expected);
    }
}
