//! Subscriptions.

use aula_proto::v1::*;

use super::student;
use crate::api::{TERM, reason};
use crate::process::{Server, get};

#[tokio::test]
async fn a_calendar_is_served_only_at_its_secret_and_only_until_it_is_revoked() {
    let server = Server::new();
    let api = server.api().with_version().await;
    let (path, racing) = tokio::join!(api.subscribe(student("bo")), api.subscribe(student("bo")));
    let path = path.unwrap();
    assert_eq!(path, racing.unwrap());
    let (status, calendar) = get(server.address(), &path);
    assert_eq!((status, calendar.matches("UID:").count()), (200, 1));
    assert!(calendar.contains("UID:t/C@aula"));
    for wrong in [&path.replace(".ics", "0.ics"), &path.replace("/t/", "/u/"), "/calendars/t/.ics"]
    {
        assert_eq!(get(server.address(), wrong).0, 404, "{wrong}");
    }
    let refusal = api.subscribe(student("anne")).await.unwrap_err();
    assert!(!refusal.message().contains("`ann`"), "it names another student: {refusal}");

    let revoke = async || {
        let request = DeleteSubscriptionRequest { parent: TERM.into(), subject: student("bo") };
        api.0.publisher().delete_subscription(request).await
    };
    revoke().await.unwrap();
    assert_eq!(reason(revoke().await), "NOT_FOUND");
    let renewed = api.subscribe(student("bo")).await.unwrap();
    assert_eq!(get(server.address(), &path).0, 404);
    assert_eq!(get(server.address(), &renewed), (200, calendar));
}
