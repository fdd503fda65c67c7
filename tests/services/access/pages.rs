//! The calls that the pages make for each role, with the provider's tokens.

use aula_proto::names;
use aula_proto::v1::subject::Id;
use aula_proto::v1::*;
use aula_runtime::client::gather;

use super::provider::Provider;
use crate::api::{TERM, catalogue, reason};

#[tokio::test]
async fn people_see_the_offering_and_only_their_own_part_of_a_version() {
    let mut provider = Provider::new();
    let server = provider.server();
    let (registrar, mut whole) = (server.api(), catalogue());
    let hours = Hours { days: "F".into(), ..whole.times[0].hours.clone().unwrap() };
    let instructor = String::from("a");
    whole.rankings.push(InstructorRank {
        instructor,
        time: "9".into(),
        rank: 1,
        course: "".into(),
    });
    let absence = Unavailability { room: "".into(), instructor: "a".into(), hours: Some(hours) };
    whole.unavailable.push(absence.clone());
    registrar.put(whole).await.unwrap();
    let [ana, a] =
        [("ana", "student"), ("a", "instructor")].map(|(id, role)| provider.api(&server, id, role));
    ana.vote("ana", "A@9", 1).await.unwrap();
    registrar.vote("ben", "B@10", 1).await.unwrap();
    let draft = registrar.solve().await.name;
    let version = registrar.publish(0, "").await.unwrap().name;

    let request = ExportOfferingRequest { name: TERM.into() };
    let offered = gather(ana.0.intake().export_offering(request)).await.unwrap();
    assert_eq!(offered.catalogue, Some(catalogue()));
    let request = GetRankingRequest { name: names::RANKING.name(["t", "a"]) };
    let ranking = a.0.intake().get_ranking(request).await.unwrap().into_inner();
    assert_eq!(ranking.catalogue_unavailable, [absence.hours.unwrap()]);

    let teaching = async |instructor| {
        let request = GetTeachingRequest { name: names::TEACHING.name(["t", "1", instructor]) };
        a.0.publisher().get_teaching(request).await.map(|reply| reply.into_inner().placements)
    };
    let own = teaching("a").await.unwrap();
    assert_eq!((own.len(), own[0].section.as_str()), (1, "A"));
    assert_eq!(reason(teaching("b").await), "ROLE_DENIED");

    let explain = async |name: &str, section: &str, time: &str| {
        let request =
            ExplainSectionRequest { name: name.into(), section: section.into(), time: time.into() };
        a.0.matcher().explain_section(request).await
    };
    assert!(
        explain(&version, "A", "").await.unwrap().get_ref().text.starts_with("`A` meets at `9`")
    );
    let barred =
        [(&version, "B", ""), (&version, "AA", ""), (&version, "A", "10"), (&draft, "A", "")];
    for (name, section, time) in barred {
        assert_eq!(reason(explain(name, section, time).await), "ROLE_DENIED", "{name} {section}");
    }

    let as_ana = async |id: Id| {
        let (parent, subject) = (String::from(TERM), Some(Subject { id: Some(id) }));
        let create = CreateSubscriptionRequest { parent: parent.clone(), subject: subject.clone() };
        let mut publisher = ana.0.publisher();
        [
            publisher.create_subscription(create).await.map(drop),
            publisher
                .delete_subscription(DeleteSubscriptionRequest { parent, subject })
                .await
                .map(drop),
        ]
    };
    for other in [Id::Student("ben".into()), Id::Instructor("ana".into()), Id::Room("Hall".into())]
    {
        assert_eq!(as_ana(other).await.map(reason), ["ROLE_DENIED"; 2]);
    }
    as_ana(Id::Student("ana".into())).await.into_iter().for_each(Result::unwrap);
}

#[tokio::test]
async fn a_summary_has_the_largest_parts_of_the_tally() {
    let server = crate::process::Server::new();
    let api = server.api().with_term().await;
    for (student, choices) in [("1", "B@9 C@10"), ("2", "B@9 C@11"), ("3", "A@9 B@10")] {
        api.vote(student, choices, 1).await.unwrap();
    }
    let summary = async |courses: &[&str], limit| {
        let courses = courses.iter().map(ToString::to_string).collect();
        let request = SummariseTallyRequest { name: names::TALLY.name(["t"]), courses, limit };
        let it = api.0.aggregator().summarise_tally(request).await.unwrap().into_inner();
        let times = it.times.iter().map(|total| format!("{}={}", total.time, total.votes));
        let cells = it.courses.iter().flat_map(|row| {
            row.delta.iter().map(|cell| format!("{}@{}={}", row.course, cell.time, cell.votes))
        });
        let pairs = it.pairs.iter().map(|it| format!("{}+{}={}", it.course, it.other, it.students));
        times.chain(cells).chain(pairs).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(summary(&[], 1).await, "9=3 10=2 11=1 B@9=2 B@10=1 B+C=2");
    assert_eq!(summary(&["A", "gone"], 0).await, "9=1 A@9=1 A+B=1");
}
