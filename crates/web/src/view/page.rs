//! The frame around every page.

use aula_runtime::{Caller, Role};
use axum::response::{Html, IntoResponse, Response};
use maud::{DOCTYPE, Markup, html};

use super::TermView;
use crate::assets;

/// A part of a term.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tab {
    Votes,
    Drafts,
    Versions,
    Ballot,
    Week,
    Ranking,
    Teaching,
}

impl Tab {
    pub(crate) fn of(caller: &Caller) -> impl Iterator<Item = Self> {
        let all: [(Role, &[Self]); 3] = [
            (Role::Registrar, &[Self::Votes, Self::Drafts, Self::Versions]),
            (Role::Student, &[Self::Ballot, Self::Week]),
            (Role::Instructor, &[Self::Ranking, Self::Teaching]),
        ];
        let own = all.into_iter().filter(|(role, _)| caller.roles.contains(role));
        own.flat_map(|(_, tabs)| tabs).copied()
    }

    pub(crate) fn label(self) -> &'static str {
        self.words().0
    }

    pub(crate) fn segment(self) -> &'static str {
        self.words().1
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Votes => ("Voting", "votes"),
            Self::Drafts => ("Drafts", "drafts"),
            Self::Versions => ("Published", "versions"),
            Self::Ballot => ("My ballot", "ballot"),
            Self::Week => ("My week", "week"),
            Self::Ranking => ("My times", "ranking"),
            Self::Teaching => ("My sections", "teaching"),
        }
    }
}

pub(crate) struct Page(Markup);

impl Page {
    /// A page outside any term.
    pub(crate) fn outside(title: &str, caller: Option<&Caller>, content: Markup) -> Self {
        Self::new(title, caller, html! {}, content)
    }

    pub(crate) fn in_term(
        term: &TermView,
        current: Tab,
        title: &str,
        caller: &Caller,
        content: Markup,
    ) -> Self {
        let bar = html! {
            div.term-bar { div.frame {
                p { (term.title()) }
                nav.tabs aria-label="This term" {
                    @for tab in Tab::of(caller) {
                        a href=(term.link(tab)) aria-current=[(tab == current).then_some("true")] { (tab.label()) }
                    }
                }
            } }
        };
        Self::new(&format!("{title} · {}", term.title()), Some(caller), bar, content)
    }

    fn new(title: &str, caller: Option<&Caller>, bar: Markup, content: Markup) -> Self {
        Self(html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    title { (title) " · Aula" }
                    link rel="icon" href=(assets::path("icon.svg"));
                    link rel="stylesheet" href=(assets::path("pages.css"));
                    script type="module" src=(assets::path("pages.js")) {}
                }
                body {
                    header {
                        a.skip href="#main" { "Skip to the content" }
                        div.masthead { div.frame {
                            a.brand href="/" { img src=(assets::path("icon.svg")) alt=""; "Aula" }
                            @if let Some(caller) = caller {
                                form method="post" action="/sign-out" data-plain {
                                    span { (caller.id) } button { "Sign out" }
                                }
                            }
                        } }
                        (bar)
                        div #alert role="alert" {}
                    }
                    main #main.frame tabindex="-1" { (content) }
                }
            }
        })
    }
}

impl IntoResponse for Page {
    fn into_response(self) -> Response {
        Html(self.0.into_string()).into_response()
    }
}
