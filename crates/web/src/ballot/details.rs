//! The part of a ballot that the page shows and keeps, but does not edit.

use aula_proto::v1::{Alternate, BallotDetails, BusyHours};
use maud::{Markup, html};

use crate::view::words;

pub(super) fn draw(details: &BallotDetails) -> Markup {
    let BallotDetails { required, alternates, busy } = details;
    html! {
        @if !details.is_empty() {
            section #details.card {
                h2 { "Also on my ballot" }
                ul {
                    @for course in required { li { "I must have " (course) "." } }
                    @for Alternate { course, instead_of } in alternates {
                        li { "I would take " (course) " in place of " (instead_of.join(" or ")) "." }
                    }
                    @for BusyHours { hours, soft } in busy {
                        li {
                            @if *soft { "I would rather not come: " } @else { "I cannot come: " }
                            (words::read(hours.as_ref()).map(words::hours).unwrap_or_default()) "."
                        }
                    }
                }
                p.muted { "Saving keeps these, but for the courses that you remove. Only you and the registrar see them." }
            }
        }
    }
}
