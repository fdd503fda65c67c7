//! Which tokens are accepted, and that none is logged.

use std::fs::{self, File};

use aula_proto::v1::{ListTermsRequest, WatchTallyRequest};
use aula_runtime::failure_of;
use jiff::Timestamp;
use serde_json::{Value, json};
use tempfile::NamedTempFile;
use tonic::Status;

use super::provider::Provider;
use crate::api::{Api, catalogue, imported, reason};
use crate::process::{Server, eventually};

/// What the server allows for a clock that differs.
const LEEWAY: i64 = 30;

async fn call(server: &Server, token: &str) -> Result<(), Status> {
    let mut intake = Api::new(&server.url, token).0.intake();
    intake.list_terms(ListTermsRequest::default()).await.map(drop)
}

async fn assert_refused(server: &Server, token: &str, cause: &str) {
    let failure = failure_of(&call(server, token).await.expect_err(cause));
    assert_eq!(failure.reason, "TOKEN_INVALID");
    assert!(failure.message.contains(cause), "{cause}: {}", failure.message);
}

fn registrar_with(claim: &str, value: Value) -> Value {
    json!({ "roles": ["registrar"], claim: value })
}

#[tokio::test]
async fn a_token_needs_its_issuers_signature_the_audience_and_its_time() {
    let mut provider = Provider::new();
    let server = provider.server();
    let honest = provider.token("ana", "student");
    call(&server, &honest).await.unwrap();
    let promoted = provider.token("ana", "registrar");
    let (signed, signature) =
        (promoted.rsplit_once('.').unwrap().0, honest.rsplit('.').next().unwrap());
    assert_refused(&server, &format!("{signed}.{signature}"), "signature").await;

    for algorithm in "RS256 RS384 RS512 PS256 PS384 PS512 ES256 ES384 EdDSA".split(' ') {
        let mut sign = || provider.sign(algorithm, registrar_with("aud", json!(["other", "aula"])));
        let (token, another) = (sign(), sign());
        call(&server, &token).await.expect(algorithm);
        let (signed, signature) =
            (token.rsplit_once('.').unwrap().0, another.rsplit('.').next().unwrap());
        assert_refused(&server, &format!("{signed}.{signature}"), "signature").await;
    }
    let shared_secret = provider.sign("HS256", json!({ "roles": ["registrar"] }));
    // The header is {"alg":"none"}.
    let unsigned = format!("eyJhbGciOiJub25lIn0.{}.", promoted.split('.').nth(1).unwrap());
    for token in [&shared_secret, &unsigned, "..", "a.b.c.d"] {
        assert_refused(&server, token, "not a JWT").await;
    }

    let now = Timestamp::now().as_second();
    for (claim, value, cause) in [
        ("iss", json!(format!("{}/other", provider.url)), "another issuer"),
        ("aud", json!("other"), "another audience"),
        ("exp", json!(now - 2 * LEEWAY), "expired"),
        ("nbf", json!(now + 3600), "not valid yet"),
        ("exp", Value::Null, "lacks"),
        ("iss", Value::Null, "lacks"),
        ("sub", Value::Null, "identity claim"),
    ] {
        assert_refused(&server, &provider.sign("RS256", registrar_with(claim, value)), cause).await;
    }
}

#[tokio::test]
async fn keys_rotate_and_outlast_an_outage() {
    let mut provider = Provider::new();
    let server = provider.server();
    let old = provider.token("ana", "student");
    call(&server, &old).await.unwrap();

    provider.rotate();
    let [new, unseen] = ["ana", "ben"].map(|id| provider.token(id, "student"));
    call(&server, &new).await.unwrap();
    assert_refused(&server, &old, "its key is not the issuer's").await;

    provider.process.signal("STOP");
    assert_eq!(reason(call(&server, &old).await), "ISSUER_UNAVAILABLE");
    call(&server, &unseen).await.unwrap();
}

#[tokio::test]
async fn a_token_that_expires_is_forgotten_and_its_watch_ends() {
    let mut provider = Provider::new();
    let server = provider.server();
    let api = server.api().with_term().await;
    // On a busy machine a token may expire before its first use, so each try has longer.
    let mut lifetime = 1;
    let (token, mut tallies) = loop {
        lifetime *= 2;
        let expiry = Timestamp::now().as_second() - LEEWAY + lifetime;
        let token = provider.sign("ES256", registrar_with("exp", json!(expiry)));
        let request = WatchTallyRequest { name: "terms/t/tally".into(), ..Default::default() };
        match Api::new(&server.url, &token).0.aggregator().watch_tally(request).await {
            Ok(tallies) => break (token, tallies.into_inner()),
            Err(status) => assert!(status.message().contains("expired"), "{status}"),
        }
    };
    eventually("it expires", async || call(&server, &token).await.is_err()).await;
    assert_refused(&server, &token, "expired").await;

    api.vote("s", "A@9", 1).await.unwrap();
    let ending = loop {
        match tallies.message().await {
            Ok(tally) => assert_eq!(tally.unwrap().ballots, 0),
            ending => break ending,
        }
    };
    assert_eq!(reason(ending), "TOKEN_INVALID");
}

#[tokio::test]
async fn a_universitys_own_claims_give_identity_and_role() {
    let mut provider = Provider::new();
    let server = Server::with(|serve| {
        serve.args(provider.flags()).arg("--no-admin-token");
        serve.args(["--oidc-identity-claim", "number", "--oidc-role-claim", "realm.groups"]);
        serve.env("AULA_OIDC_ROLE", "student=enrolled;registrar=cn=timetabling,ou=staff")
    });
    assert!(!server.data.path().join("admin-token").exists());
    let mut member_of = |group: &str| {
        let claims = json!({ "sub": "opaque", "number": "007", "realm": { "groups": [group] } });
        Api::new(&server.url, &provider.sign("RS256", claims))
    };
    assert_eq!(reason(member_of("registrar").put(catalogue()).await), "ROLE_DENIED");
    member_of("cn=timetabling,ou=staff").with_term().await;
    member_of("enrolled").vote("007", "A@9", 1).await.unwrap();
    assert_eq!(reason(member_of("enrolled").vote("opaque", "A@9", 1).await), "ROLE_DENIED");
}

#[tokio::test]
async fn the_fullest_log_holds_no_token_and_no_ballot() {
    let (mut provider, log) = (Provider::new(), NamedTempFile::new().unwrap());
    let mut server = Server::with(|serve| {
        serve.args(provider.flags()).env("AULA_LOG", "trace").stderr(File::create(&log).unwrap())
    });
    let registrar = server.api();
    let mut catalogue = catalogue();
    catalogue.sections[0].course = "PRIVATE-COURSE".into();
    registrar.put(catalogue).await.unwrap();

    let token = provider.token("private-student", "student");
    let student = Api::new(&server.url, &token);
    student.vote("private-student", "PRIVATE-COURSE@9", 1).await.unwrap();
    student.vote("private-student", "PRIVATE-TYPO@9", 2).await.unwrap_err();
    student.vote("private-other", "PRIVATE-COURSE@9", 1).await.unwrap_err();
    student.export().await.unwrap_err();
    call(&server, &format!("{token}A")).await.unwrap_err();
    registrar.import(vec![imported("private-import", "PRIVATE-COURSE@9")], 1).await;
    registrar.solve().await;
    registrar.publish(0, "").await.unwrap();
    server.process.signal("TERM");
    server.process.0.wait().unwrap();

    let read = |file: &str| fs::read_to_string(server.data.path().join(file)).unwrap();
    let logged = fs::read_to_string(&log).unwrap() + &read("broker/nats.log");
    assert!(logged.contains("ExportTally") && logged.contains("signature"), "{logged}");
    let (service, broker) = (read("service-token"), read("broker/nats.conf"));
    let secrets = [&server.token, service.trim(), broker.split('"').nth(3).unwrap()];
    for secret in token.split('.').chain(secrets).chain(["PRIVATE-", "private-"]) {
        assert!(!logged.contains(secret), "{secret} is in {logged}");
    }
}
