//! The parts that pages are made of. Only `maud` writes markup, and it escapes all text.

pub(crate) mod heat;
mod lists;
mod page;
pub(crate) mod picker;
pub(crate) mod reasons;
pub(crate) mod sections;
mod term;
pub(crate) mod week;
pub(crate) mod words;

use aula_explain::wording::number;
use maud::{Markup, html};

use crate::url::Url;
pub(crate) use lists::{Paged, Query, search_box};
pub(crate) use page::{Page, Tab};
pub(crate) use term::TermView;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tone {
    Plain,
    Good,
    Warn,
    Bad,
}

impl Tone {
    fn class(self) -> &'static str {
        match self {
            Self::Plain => "plain",
            Self::Good => "good",
            Self::Warn => "warn",
            Self::Bad => "bad",
        }
    }
}

pub(crate) fn badge(tone: Tone, text: &str) -> Markup {
    html! { span class={ "badge " (tone.class()) } { (text) } }
}

pub(crate) fn notice(tone: Tone, text: &str) -> Markup {
    let role = if tone == Tone::Bad { "alert" } else { "status" };
    html! { div class={ "notice " (tone.class()) } role=(role) { (prose(text)) } }
}

/// The placeholder for an empty list.
pub(crate) fn empty(title: &str, advice: &str) -> Markup {
    html! { div.empty { p.lead { (title) } p { (advice) } } }
}

/// The services' wording, with a paragraph for each line.
pub(crate) fn prose(text: &str) -> Markup {
    html! { @for line in text.lines() { p { (inline(&words::sentence(line))) } } }
}

/// A line with its ids, which stand between backticks, in bold.
pub(crate) fn inline(line: &str) -> Markup {
    html! {
        @for (index, part) in line.split('`').enumerate() {
            @if index % 2 == 1 { b { (part) } } @else { (part) }
        }
    }
}

/// A wide table or grid, which a keyboard can scroll too.
pub(crate) fn scrolling(label: &str, content: Markup) -> Markup {
    html! { div.scrolling role="group" aria-label=(label) tabindex="0" { (content) } }
}

/// A large figure, and what it counts.
pub(crate) fn stat(value: &str, label: &str) -> Markup {
    html! { li { strong { (value) } " " (label) } }
}

/// How many there are of `noun`, with the words that follow it.
pub(crate) fn counted(count: impl TryInto<u64>, noun: &str, rest: &str) -> Markup {
    let count = count.try_into().unwrap_or(u64::MAX);
    stat(&number(count), format!("{noun}{} {rest}", if count == 1 { "" } else { "s" }).trim_end())
}

/// The bar that says whether a form is saved. The script asks before unsaved work is left.
pub(crate) fn save_bar(tone: Tone, state: &str, is_unsaved: bool, buttons: Markup) -> Markup {
    html! {
        div #save-bar class={ "save-bar " (tone.class()) } data-unsaved[is_unsaved] {
            div role="status" { (prose(state)) }
            div.actions { (buttons) }
        }
    }
}

/// A form's first button is the one that Enter presses. This one only draws the page again.
pub(crate) fn default_button() -> Markup {
    html! { button.unseen tabindex="-1" aria-hidden="true" {} }
}

/// The script makes it work, and the style sheet hides it until then.
pub(crate) fn print_button() -> Markup {
    html! { button.scripted.screen-only type="button" data-print { "Print" } }
}

/// A part of a page that the script fetches again from `source`, until there is none.
pub(crate) fn live(source: Option<Url>, content: Markup) -> Markup {
    html! {
        div #live data-source=[&source] {
            p.live-controls {
                @if let Some(source) = &source {
                    button.quiet.scripted type="button" data-pause aria-pressed="false" { "Pause live updates" }
                    a.unscripted href=(source) { "Refresh" }
                }
            }
            (content)
        }
    }
}
