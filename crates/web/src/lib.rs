//! Aula's pages for students, instructors and the registrar.
//!
//! They are a client of the four services, and make every call with the visitor's own token, so
//! they hold no rules and no rights. They hold no state either: a session is a sealed cookie, and
//! unsaved work travels in its form. Each page is drawn here, and one small script swaps it in.

mod assets;
mod ballot;
mod cookies;
mod fields;
mod guard;
mod home;
mod offering;
mod problem;
mod ranking;
mod registrar;
mod schedule;
mod sign_in;
mod url;
mod view;
mod visit;

use std::sync::Arc;

use aula_runtime::Recent;
use aula_runtime::client::Connection;
use axum::Router;
use axum::middleware::{from_fn_with_state, map_response};
use axum::routing::{get, post};

use cookies::Jar;
use problem::Problem;
pub use sign_in::{OidcClient, SignIn};

/// Where each service is. The tokens of these connections are never used.
pub struct Services {
    pub intake: Connection,
    pub aggregator: Connection,
    pub matcher: Connection,
    pub publisher: Connection,
}

/// Every page. Replicas that share `session_key` honour each other's sessions.
pub fn site(services: Services, sign_in: SignIn, session_key: &str) -> Router {
    let site = Arc::new(Site {
        jar: Jar::new(session_key, sign_in.is_secure()),
        services,
        sign_in,
        offerings: Recent::default(),
        timetables: Recent::default(),
        differences: Recent::default(),
    });
    let term = Router::new()
        .route("/ballot", get(ballot::show).post(ballot::act))
        .route("/ranking", get(ranking::show).post(ranking::act))
        .route("/week", get(schedule::week).post(schedule::week))
        .route("/teaching", get(schedule::teaching).post(schedule::teaching))
        .route("/week/why", get(schedule::why_this_week))
        .route("/teaching/why", get(schedule::why))
        .merge(registrar::routes());
    Router::new()
        .route("/", get(home::show))
        .route("/sign-in", get(sign_in::start).post(sign_in::pretend))
        .route(sign_in::RETURN_PATH, get(sign_in::finish))
        .route("/sign-out", post(sign_in::leave))
        .route("/upload", get(registrar::upload::show).post(registrar::upload::act))
        .nest("/terms/{term}", term)
        .fallback(async || Problem::no_such_page())
        .layer(from_fn_with_state(Arc::clone(&site), guard::admit))
        .route("/assets/{stamp}/{file}", get(assets::serve))
        .layer(map_response(guard::harden))
        .with_state(site)
}

struct Site {
    services: Services,
    sign_in: SignIn,
    jar: Jar,
    // Caches shared by all visitors. Before reading one, a page makes a call that needs the same
    // role as the call that filled it, so the services still decide who sees what.
    offerings: Recent<offering::Offering>,
    timetables: Recent<registrar::SectionIndex>,
    differences: Recent<registrar::Changes>,
}
