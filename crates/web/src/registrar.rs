//! The registrar's pages.

mod browse;
mod compare;
mod figures;
mod lists;
mod section;
mod solves;
mod timetable;
pub(crate) mod upload;
mod votes;
mod window;

use std::sync::Arc;

use axum::Router;
use axum::routing::{get, post};

use crate::Site;
pub(crate) use compare::Changes;
pub(crate) use timetable::SectionIndex;

/// Below a term. A `{kind}` is `drafts` or `versions`.
pub(crate) fn routes() -> Router<Arc<Site>> {
    Router::new()
        .route("/votes", get(votes::show).post(window::act))
        .route("/drafts", get(lists::drafts))
        .route("/versions", get(lists::versions))
        .route("/solves", get(solves::show).post(solves::start))
        .route("/stop", post(solves::stop))
        .route("/compare", get(compare::side_by_side))
        .route("/{kind}/{id}", get(browse::show))
        .route("/{kind}/{id}/file", get(browse::download))
        .route("/{kind}/{id}/section", get(section::show).post(section::act))
        .route("/{kind}/{id}/review", get(compare::review).post(compare::publish))
}
