//! The first page: a welcome, or the terms.

use std::sync::Arc;

use aula_proto::v1::ListTermsRequest;
use aula_runtime::Role;
use axum::extract::State;
use axum::http::request::Parts;
use itertools::Itertools;
use maud::{Markup, html};

use crate::fields::Fields;
use crate::problem::Result;
use crate::view::{Page, Tab, TermView, Tone, empty, notice};
use crate::visit::{Visitor, every};
use crate::{SignIn, Site};

const ROLES: [(Role, &str, &str); 3] = [
    (Role::Student, "Student", "Pick your courses, vote for their times, and get your week."),
    (Role::Instructor, "Instructor", "Rank your times, and see why each section is where it is."),
    (Role::Registrar, "Registrar", "Watch the votes, compare drafts, move sections and publish."),
];

pub(crate) async fn show(
    State(site): State<Arc<Site>>,
    fields: Fields,
    parts: Parts,
) -> Result<Page> {
    let Some(visitor) = &Visitor::of(&parts) else {
        return Ok(Page::outside("Welcome", None, welcome(&site.sign_in)));
    };
    let tabs = Tab::of(&visitor.caller).collect_vec();
    let terms = every(async |page_token| {
        let request = ListTermsRequest { page_size: 0, page_token };
        let page = visitor.intake().list_terms(request).await?.into_inner();
        Ok((page.terms, page.next_page_token))
    });
    // A damaged term has only a name, and must not keep anyone from the others.
    let sound = terms.await?.into_iter().rev().filter(|term| term.settings.is_some());
    let terms: Vec<_> = sound.map(TermView::new).try_collect()?;
    let is_registrar = visitor.expect(Role::Registrar).is_ok();
    let content = html! {
        div.heading {
            h1 { "Terms" }
            @if is_registrar { a.button href="/upload" { "Upload a term" } }
        }
        @if fields.has("again") {
            (notice(Tone::Good, "You are signed in again. Close this tab, and go on where you were."))
        }
        @if terms.is_empty() {
            @if is_registrar { (empty("No terms yet", "Upload a term's files to begin.")) }
            @else { (empty("No terms yet", "They appear here once the registrar has set them up.")) }
        }
        @for term in &terms {
            section.card.term {
                div {
                    h2 { (term.title()) }
                    p.muted { (term.dates()) }
                    p { (term.window_line()) }
                }
                p.actions {
                    @for (index, tab) in tabs.iter().enumerate() {
                        a.button.primary[index == 0] href=(term.link(*tab)) { (tab.label()) }
                    }
                }
            }
        }
    };
    Ok(Page::outside("Terms", Some(&visitor.caller), content))
}

fn welcome(sign_in: &SignIn) -> Markup {
    html! {
        div.welcome {
            h1 { "Aula" }
            p.lead { "A timetable made from the votes of the people who live by it." }
            @match sign_in {
                SignIn::Oidc(_) => a.button.primary href="/sign-in" { "Sign in with your university account" },
                SignIn::Demo(_) => p.muted { "This is a demo. Choose a role, and sign out to try another." },
            }
        }
        form.columns.three method="post" action="/sign-in" data-plain {
            @for (role, name, work) in ROLES {
                section.card.role {
                    h2 { (name) }
                    p { (work) }
                    @if let SignIn::Demo(people) = sign_in {
                        @for (index, (person, _)) in people.iter().enumerate() {
                            @if person.roles.contains(&role) {
                                button.primary name="person" value=(index) { "Act as " (person.id) }
                            }
                        }
                    }
                }
            }
        }
    }
}
