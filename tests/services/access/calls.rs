//! Which role may make which call, and on whose behalf.

use std::fs;

use aula_proto::names;
use aula_proto::v1::*;
use aula_runtime::failure_of;
use prost::Message;
use prost_types::FileDescriptorSet;
use tonic::client::Grpc;
use tonic::transport::Channel;
use tonic::{Code, Request};
use tonic_prost::ProstCodec;

use super::provider::Provider;
use crate::api::{at, reason};

/// Every call of the API, as in `IntakeService/GetTerm`.
fn calls() -> Vec<String> {
    let files = FileDescriptorSet::decode(aula_proto::DESCRIPTORS).unwrap().file;
    let services = files.iter().flat_map(|file| &file.service);
    let calls = services.flat_map(|service| {
        service.method.iter().map(|method| format!("{}/{}", service.name(), method.name()))
    });
    calls.collect()
}

/// Makes a call with a blank message, and gives the reason if it is turned away at the door.
async fn refusal(channel: &Channel, token: &str, call: &str) -> Option<String> {
    let (mut client, mut request) = (Grpc::new(channel.clone()), Request::new(()));
    if !token.is_empty() {
        request.metadata_mut().insert("authorization", format!("Bearer {token}").parse().unwrap());
    }
    client.ready().await.unwrap();
    let path = format!("/aula.v1.{call}").parse().unwrap();
    let codec = ProstCodec::<(), ()>::default();
    let status = client.server_streaming(request, path, codec).await.err()?;
    match status.code() {
        Code::Unauthenticated | Code::PermissionDenied => Some(failure_of(&status).reason),
        Code::Unimplemented | Code::Unavailable | Code::Unknown | Code::ResourceExhausted => {
            panic!("{call} reached no service: {status}")
        }
        _ => None,
    }
}

async fn open_to(channel: &Channel, token: &str, refused_as: &str) -> Vec<String> {
    let mut open = Vec::new();
    for call in calls() {
        match refusal(channel, token, &call).await {
            Some(reason) => assert_eq!(reason, refused_as, "{call}"),
            None => open.push(call),
        }
    }
    open
}

#[tokio::test]
async fn every_call_is_walked_for_every_role() {
    let mut provider = Provider::new();
    let server = provider.server();
    let channel = Channel::from_shared(server.url.clone()).unwrap().connect().await.unwrap();
    let none = [""; 0];

    for stranger in ["", "guess"] {
        assert_eq!(open_to(&channel, stranger, "TOKEN_INVALID").await, none);
    }
    // No provider can make a service.
    for role in ["visitor", "service"] {
        assert_eq!(open_to(&channel, &provider.token(role, role), "ROLE_DENIED").await, none);
    }
    for registrar in [&provider.token("r", "registrar"), &server.token] {
        assert_eq!(open_to(&channel, registrar, "").await, calls());
        let unlisted = refusal(&channel, registrar, "IntakeService/Unheard").await;
        assert_eq!(unlisted.as_deref(), Some("ROLE_DENIED"));
    }

    // A role's calls may hold none of these words.
    let running = "CreateTerm UpdateTerm DeleteTerm ImportTerm ExportTerm Restore History Window \
                   Roll Solve Operation Diagnose Draft GetTally WatchTally Summarise Check";
    let in_bulk = "AggregatorService/ Ballots ExportVersion";
    let [student, instructor, enrolment] =
        ["student", "instructor", "enrolment"].map(|role| provider.token(role, role));
    let service = fs::read_to_string(server.data.path().join("service-token")).unwrap();
    let roles = [
        (student.as_str(), "SubmitBallot", format!("{in_bulk} Ranking Teaching ExplainSection")),
        (&instructor, "UpdateRanking", format!("{in_bulk} Ballot GetSchedule ExplainStudent")),
        (
            &enrolment,
            "ImportBallots",
            "AggregatorService/ Ranking Submit Withdraw GetBallot ListBallots Explain".into(),
        ),
        (
            service.trim(),
            "ExportTally",
            "/Create /Update /Delete /Import /Submit /Withdraw Explain".into(),
        ),
    ];
    for (token, needed, barred) in roles {
        let open = open_to(&channel, token, "ROLE_DENIED").await;
        assert!(open.iter().any(|call| call.ends_with(needed)), "{needed} is not in {open:?}");
        for word in barred.split(' ').chain(running.split(' ')) {
            assert!(open.iter().all(|call| !call.contains(word)), "{word} is in {open:?}");
        }
    }
}

#[tokio::test]
async fn students_and_instructors_touch_only_their_own() {
    let mut provider = Provider::new();
    let server = provider.server();
    let registrar = server.api().with_term().await;
    let [ana, a] =
        [("ana", "student"), ("a", "instructor")].map(|(id, role)| provider.api(&server, id, role));
    registrar.vote("ben", "B@10", 1).await.unwrap();
    ana.vote("ana", "A@9", 1).await.unwrap();
    registrar.solve().await;
    registrar.publish(0, "").await.unwrap();

    let as_ana = async |student: &str| {
        let (name, mut intake) = (names::BALLOT.name(["t", student]), ana.0.intake());
        let schedule = GetScheduleRequest { name: names::SCHEDULE.name(["t", "1", student]) };
        let get = GetBallotRequest { name: name.clone(), min_position: 0 };
        [
            ana.0.publisher().get_schedule(schedule).await.map(drop),
            intake.get_ballot(get).await.map(drop),
            ana.vote(student, "C@11", 2).await.map(drop),
            intake
                .withdraw_ballot(WithdrawBallotRequest { name, cast_time: at(3) })
                .await
                .map(drop),
        ]
    };
    for other in ["ben", "ANA", "ana ", "nobody"] {
        assert_eq!(as_ana(other).await.map(reason), ["ROLE_DENIED"; 4], "{other}");
    }
    as_ana("ana").await.into_iter().for_each(Result::unwrap);
    assert_eq!(registrar.delta().await, "B@10=1");

    let as_a = async |instructor: &str| {
        let (name, mut intake) = (names::RANKING.name(["t", instructor]), a.0.intake());
        let ranking = Some(Ranking { name: name.clone(), ..Ranking::default() });
        [
            intake.update_ranking(UpdateRankingRequest { ranking }).await,
            intake.get_ranking(GetRankingRequest { name: name.clone() }).await,
            intake.delete_ranking(DeleteRankingRequest { name, etag: String::new() }).await,
        ]
    };
    assert_eq!(as_a("b").await.map(reason), ["ROLE_DENIED"; 3]);
    as_a("a").await.into_iter().for_each(|result| drop(result.unwrap()));
}
