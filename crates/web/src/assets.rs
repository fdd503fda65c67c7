//! The files that are built into the program.

use std::fmt::Write;
use std::sync::LazyLock;

use axum::extract::Path;
use axum::http::StatusCode;
use axum::http::header::{CACHE_CONTROL, CONTENT_TYPE};
use axum::response::{IntoResponse, Response};

use crate::view::week::{MAX_LANES, STEPS_A_DAY};

const SCRIPT: &str = include_str!("../assets/pages.js");
const ICON: &str = include_str!("../assets/icon.svg");

/// The policy allows no inline style, so each number that places a block in a week is a class.
static STYLE: LazyLock<String> = LazyLock::new(|| {
    let mut style = String::from(concat!(
        include_str!("../assets/frame.css"),
        include_str!("../assets/parts.css"),
        include_str!("../assets/grids.css"),
    ));
    for (name, most) in
        [("from", STEPS_A_DAY), ("for", STEPS_A_DAY), ("lane", MAX_LANES), ("lanes", MAX_LANES)]
    {
        (0..=most).for_each(|n| _ = writeln!(style, ".{name}-{n}{{--{name}:{n}}}"));
    }
    style
});

/// Changes with any of the files, so that browsers may keep them for good.
static STAMP: LazyLock<String> =
    LazyLock::new(|| aula_ids::digest(&[STYLE.as_str(), SCRIPT, ICON].concat()));

pub(crate) fn path(file: &str) -> String {
    format!("/assets/{}/{file}", *STAMP)
}

pub(crate) async fn serve(Path((stamp, file)): Path<(String, String)>) -> Response {
    let (kind, text) = match file.as_str() {
        "pages.css" => ("text/css; charset=utf-8", STYLE.as_str()),
        "pages.js" => ("text/javascript; charset=utf-8", SCRIPT),
        "icon.svg" => ("image/svg+xml", ICON),
        _ => return StatusCode::NOT_FOUND.into_response(),
    };
    // During an upgrade, a page from one release may ask a replica of another.
    let keep = if stamp == *STAMP { "public, max-age=31536000, immutable" } else { "no-store" };
    ([(CONTENT_TYPE, kind), (CACHE_CONTROL, keep)], text).into_response()
}
