//! A term through the processes that `deploy/overlays/production` describes.

mod manifests;
mod site;

use std::net::TcpStream;
use std::sync::Arc;

use async_nats::rustls::{ClientConnection, StreamOwned};
use aula_proto::v1::receipt::Outcome;
use aula_proto::v1::{CreateSubscriptionRequest, DeleteTermRequest, Subject, subject};

use crate::api::{TERM, catalogue, imported};
use crate::process::{eventually, get_over};
use manifests::Manifests;
use site::Site;

const API: &str = "api.aula.example.edu";
const WEB: &str = "aula.example.edu";

#[tokio::test(flavor = "multi_thread")]
async fn the_production_manifests_run_a_term_and_bring_it_back_from_a_backup() {
    let mut site = Site::new(Manifests::render("production"));
    // Each starts before what it needs.
    let roles = ["web", "publisher", "matcher", "intake", "aggregator"];
    roles.iter().for_each(|role| site.start(&format!("aula-{role}")));
    site.start("aula-nats");
    site.all_ready().await;

    let (registrar, student) = (site.token("r", "registrar"), site.token("s", "student"));
    let [intake, aggregator, matcher, publisher] = ["Intake", "Aggregator", "Matcher", "Publisher"]
        .map(|name| site.api(&site.route(API, &format!("/aula.v1.{name}Service/Any")), &registrar));
    eventually("the streams have leaders", async || intake.put(catalogue()).await.is_ok()).await;
    let own = site.api(&site.route(API, "/aula.v1.IntakeService/SubmitBallot"), &student);
    assert_eq!(own.outcome("s", "B@10", 1).await, Outcome::Counted);
    // Enough for a second snapshot, which purges the first.
    let ballots = (0..12_000).map(|student| imported(&student.to_string(), "A@9"));
    intake.import(ballots.collect(), 1).await;
    intake.close().await;
    assert_eq!(aggregator.delta().await, "A@9=12000 B@10=1");
    let draft = matcher.solve().await;
    assert_eq!(publisher.publish(0, "").await.unwrap().draft, draft.name);

    let subject = Some(Subject { id: Some(subject::Id::Student("s".into())) });
    let request = CreateSubscriptionRequest { parent: TERM.into(), subject };
    let feed =
        publisher.0.publisher().create_subscription(request).await.unwrap().into_inner().path;
    assert!(page(&site, &feed).contains("BEGIN:VEVENT"));
    assert!(page(&site, "/").contains("<html"));
    assert!(!page(&site, "/metrics").contains("aula_ready"));

    site.run("aula-backup");
    let erase = DeleteTermRequest { name: TERM.into(), etag: String::new() };
    intake.0.intake().delete_term(erase).await.unwrap();
    site.start("aula-restore");
    site.all_ready().await;
    let restore = "aula restore /var/backups/aula/*/t.aula --server https://aula-restore:7070";
    site.exec("aula-restore", restore);
    assert_eq!(aggregator.delta().await, "A@9=12000 B@10=1");
    assert!(page(&site, &feed).contains("BEGIN:VEVENT"));

    let logs = site.logs();
    assert!(!logs.contains("Violation"), "a service lacks a right that it uses:\n{logs}");
    each_user_writes_only_its_own_records(&site).await;
}

async fn each_user_writes_only_its_own_records(site: &Site) {
    let connect = |user: &str| {
        let options = async_nats::ConnectOptions::new().tls_client_config(site.tls().client());
        options
            .user_and_password(user.into(), site.secret("aula-nats-passwords", user))
            .connect(site.localise("tls://aula-nats-0.aula-nats:4222"))
    };
    let writers = [
        ("intake", "log"),
        ("aggregator", "snapshots"),
        ("matcher", "drafts"),
        ("publisher", "versions"),
    ];
    for (user, own) in writers {
        let client = connect(user).await.unwrap();
        for (_, stream) in writers {
            client.publish(format!("aula.{stream}.{user}"), "".into()).await.unwrap();
        }
        // The broker answers a connection in order, so it has then judged them all.
        async_nats::jetstream::new(client).get_stream("AULA_TERMS").await.unwrap();
        let logs = site.logs();
        for (_, stream) in writers {
            let is_refused = logs.contains(&format!("Subject \"aula.{stream}.{user}\""));
            assert_eq!(is_refused, stream != own, "{user} on {stream}");
        }
    }
    assert!(connect("web").await.is_err());
}

/// A page, from wherever the ingress sends the path.
fn page(site: &Site, path: &str) -> String {
    let (address, config) = (site.route(WEB, path), Arc::new(site.tls().client()));
    let tls = ClientConnection::new(config, "localhost".try_into().unwrap()).unwrap();
    get_over(StreamOwned::new(tls, TcpStream::connect(address).unwrap()), path, &[]).1
}

#[tokio::test(flavor = "multi_thread")]
async fn the_development_manifests_take_a_ballot() {
    let mut site = Site::new(Manifests::render("dev"));
    site.start("aula");
    site.start("aula-nats");
    site.all_ready().await;
    let token = site.secret("aula-tokens", "admin-token");
    let api = site.api(&format!("http://{}", site.localise("aula:7070")), &token).with_term().await;
    assert_eq!(api.outcome("s", "A@9", 1).await, Outcome::Counted);
}

#[test]
fn the_network_lets_each_pod_reach_what_it_is_told_to_and_the_pages_not_the_broker() {
    let manifests = Manifests::render("production");
    let mut checked = 0;
    for (name, pod) in manifests.pods() {
        let settings = manifests.settings(pod);
        let is_role = |role| name == format!("aula-{role}");
        for (address, target, port) in manifests.addresses() {
            if settings.contains(&address) {
                assert!(manifests.lets(pod, manifests.pod(&target), port), "{name} to {address}");
                checked += 1;
            }
        }
        if is_role("web") || is_role("backup") {
            assert!(!manifests.lets(pod, manifests.pod("aula-nats"), 4222), "{name}");
        }
        assert_eq!(
            manifests.lets(pod, manifests.pod("aula-nats"), 6222),
            is_role("nats"),
            "{name}"
        );
        assert!(!manifests.lets(pod, manifests.pod("aula-restore"), 7070), "{name}");
    }
    assert!(checked > 20, "{checked}");
}
