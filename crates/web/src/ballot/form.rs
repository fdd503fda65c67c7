//! The ballot as a page.

use aula_explain::wording::count;
use aula_model::{CourseId, TimeId};
use aula_proto::v1::Ballot;
use itertools::Itertools;
use maud::{Markup, html};

use super::wishes::{Wish, Wishes, depth};
use super::{Attempt, details};
use crate::fields::{Fields, hidden, hidden_choices};
use crate::offering::Offering;
use crate::view::picker::{Mark, picker};
use crate::view::week::{Block, week};
use crate::view::{
    Paged, Query, TermView, Tone, badge, default_button, empty, save_bar, search_box, words,
};

/// What a phone shows above its keyboard, and a little more.
const RESULTS: usize = 6;

pub(super) struct Form<'a> {
    pub term: &'a TermView,
    pub offering: &'a Offering,
    pub fields: &'a Fields,
    pub wishes: Wishes,
    /// The course whose grid is shown.
    pub opened: &'a str,
    pub saved: Option<Ballot>,
    pub attempt: Attempt,
}

impl Form<'_> {
    pub(super) fn draw(&self) -> Markup {
        let is_open = self.term.is_open();
        html! {
            h1 { "My ballot" }
            p { (self.term.window_line()) }
            form #ballot method="post" {
                (default_button())
                div hidden { (hidden_choices(&self.wishes.choices())) (hidden("opened", self.opened)) }
                div.columns {
                    div {
                        (self.courses())
                        @if depth(&self.offering.term) == 0 { (self.liked()) }
                        @if let Some(details) = self.saved.as_ref().and_then(|it| it.details.as_ref()) { (details::draw(details)) }
                    }
                    div {
                        @if is_open { (self.catalogue()) }
                        (self.preview())
                    }
                }
                (self.state())
            }
        }
    }

    fn courses(&self) -> Markup {
        let advice = match depth(&self.offering.term) {
            0 => "Add the courses that you want. Then mark every time that suits you.".to_owned(),
            1 => "Add the courses that you want, and vote for one time for each.".to_owned(),
            most => format!(
                "Add the courses that you want, and pick up to {most} times for each, best first."
            ),
        };
        html! {
            section #courses.card {
                h2 { "My courses" }
                @match (self.wishes.courses.is_empty(), self.term.is_open()) {
                    (true, true) => (empty("No courses yet", &advice)),
                    (true, false) => (empty("No courses", "You can add some while voting is open.")),
                    (false, true) => p.muted { (advice) },
                    (false, false) => {},
                }
                ul.rows { @for wish in &self.wishes.courses { (self.wish(wish)) } }
            }
        }
    }

    fn wish(&self, wish: &Wish) -> Markup {
        let (course, votes) = (&wish.course, wish.votes().collect_vec());
        let (term, depth) = (&self.offering.term, depth(&self.offering.term));
        let offered = term.course(course);
        let is_arranged =
            offered.is_some_and(|id| self.offering.sections(id).all(|it| term.is_arranged(it)));
        let can_pick = self.term.is_open() && depth > 0 && offered.is_some() && !is_arranged;
        let is_opened = can_pick && self.opened == course;
        html! {
            li id={ "wish-" (aula_ids::digest(course)) } {
                div {
                    h3 { (course) " " span.muted { (self.offering.title(course)) } }
                    @if offered.is_none() { p { (badge(Tone::Bad, "No longer offered")) } }
                    @else if is_arranged { p.muted { "By arrangement" } }
                    @else if votes.is_empty() && depth > 0 { p.muted { "Any time" } }
                    @for &(time, rank) in &votes {
                        p { @if depth > 1 { (words::ordinal(rank)) ": " } (self.offering.when(time)) }
                    }
                    @if let Some(overlap) = wish.first_choices().find_map(|time| self.overlap(course, time)) {
                        p { (badge(Tone::Bad, &words::sentence(&overlap))) }
                    }
                }
                @if self.term.is_open() {
                    div.actions {
                        @if can_pick {
                            button name="open" value=(if is_opened { "" } else { course }) aria-expanded=(is_opened)
                                autofocus[is_opened && self.fields.has("add")]
                            {
                                @if is_opened { "Hide times" } @else { "Choose times" }
                                span.unseen { " for " (course) }
                            }
                        }
                        button.quiet name="remove" value=(course) { "Remove" span.unseen { " " (course) } }
                    }
                }
                @if let Some(id) = offered.filter(|_| is_opened) {
                    div.whole { (self.grids([id], |time| self.mark(course, &votes, time))) }
                }
            }
        }
    }

    fn mark(&self, course: &str, votes: &[(&str, usize)], time: TimeId) -> Mark {
        let time = &self.offering.term.time_names[time];
        let label = |&(_, rank): &(&str, usize)| {
            if depth(&self.offering.term) > 1 { words::ordinal(rank) } else { "✓".into() }
        };
        let chosen = votes.iter().find(|&&(chosen, _)| chosen == time).map(label);
        Mark { chosen, warning: self.overlap(course, time) }
    }

    fn overlap(&self, course: &str, time: &str) -> Option<String> {
        let others = self.wishes.overlapping(&self.offering.term, course, time);
        (!others.is_empty()).then(|| format!("overlaps {}", others.join(", ")))
    }

    fn grids(
        &self,
        courses: impl IntoIterator<Item = CourseId>,
        mark: impl Fn(TimeId) -> Mark,
    ) -> Markup {
        let sections = courses.into_iter().flat_map(|course| self.offering.sections(course));
        html! { @for pattern in self.offering.patterns(sections) { (picker(self.offering, &pattern, &mark)) } }
    }

    fn liked(&self) -> Markup {
        let (term, liked) = (&self.offering.term, &self.wishes.liked);
        let courses = self.wishes.courses.iter().filter_map(|wish| term.course(&wish.course));
        let votes = liked.iter().map(|time| (time.as_str(), 1)).collect_vec();
        html! {
            @if !self.wishes.courses.is_empty() {
                section #liked.card {
                    h2 { "Times that suit me" }
                    @if self.term.is_open() {
                        p.muted { "Each is a vote for all of your courses." }
                        (self.grids(courses, |time| self.mark("", &votes, time)))
                    } @else {
                        ul { @for time in liked { li { (self.offering.when(time)) } } }
                    }
                }
            }
        }
    }

    fn catalogue(&self) -> Markup {
        let (fields, text) = (self.fields, self.fields.text("q"));
        let found = self.offering.search(&Query::new(text));
        // A new search starts at its first page, and any other button leaves the page as it is.
        let stays = fields.number("shown").filter(|_| fields.text("searched") == text);
        let page = Paged::new(&found, fields.number("page").or(stays), RESULTS);
        html! {
            section #catalogue.card {
                h2 { "Add a course" }
                (search_box("Code, title or instructor", text))
                (hidden("searched", text)) (hidden("shown", page.number))
                ul.rows { @for &course in page.items { (self.result(course)) } }
                (page.controls())
            }
        }
    }

    fn result(&self, course: CourseId) -> Markup {
        let code = &self.offering.term.course_names[course];
        let rows =
            self.offering.sections(course).map(|section| self.offering.row(section)).collect_vec();
        let campuses = rows.iter().map(|row| &row.campus).filter(|campus| !campus.is_empty());
        let others =
            rows.iter().flat_map(|row| &row.listed_as).unique().map(|code| format!("also {code}"));
        let about = [count(rows.len(), "section")]
            .into_iter()
            .chain(campuses.unique().cloned())
            .chain(others);
        html! {
            li {
                div { h3 { (code) " " span.muted { (self.offering.title(code)) } } small { (about.format(" · ")) } }
                @if self.wishes.has(code) { (badge(Tone::Good, "Added")) }
                @else { button name="add" value=(code) { "Add" span.unseen { " " (code) } } }
            }
        }
    }

    fn preview(&self) -> Markup {
        let blocks = self.first_choices().filter_map(|(course, first)| {
            let hours = self.offering.hours(self.offering.term.time_names.id(first)?);
            let clashes = self.overlap(course, first).is_some();
            Some(Block { hours, title: course, detail: "", link: None, clashes })
        });
        html! {
            @if let Some(week) = week(&blocks.collect_vec()) {
                section #preview.card { h2 { "The week that I am voting for" } (week) }
            }
        }
    }

    /// Each with its course.
    fn first_choices(&self) -> impl Iterator<Item = (&str, &str)> {
        let wishes = self.wishes.courses.iter();
        wishes.flat_map(|wish| wish.first_choices().map(|time| (wish.course.as_str(), time)))
    }

    fn state(&self) -> Markup {
        let term = &self.offering.term;
        let standing = self.saved.as_ref().map_or(&[][..], |ballot| &ballot.choices);
        let is_changed = self.wishes != Wishes::new(term, standing);
        let overlaps =
            self.first_choices().any(|(course, time)| self.overlap(course, time).is_some());
        let (tone, state) = match (&self.attempt, &self.saved) {
            (Attempt::Refused(_), _) if !self.term.is_open() => (
                Tone::Bad,
                "Not saved: voting has closed. What you had saved before stands.".into(),
            ),
            (Attempt::Refused(why), _) => (Tone::Bad, format!("Not saved: {why}")),
            (Attempt::Withdrawn, _) => {
                (Tone::Plain, "Your ballot is withdrawn. Save to cast it again.".into())
            }
            _ if is_changed && overlaps => {
                (Tone::Warn, "Not saved yet. Some of your times overlap.".into())
            }
            _ if is_changed => (Tone::Warn, "Not saved yet.".into()),
            (_, Some(ballot)) => (
                Tone::Good,
                format!("Your ballot was saved on {}.", self.term.moment(ballot.cast_time)),
            ),
            (_, None) => (Tone::Plain, "You have not voted.".into()),
        };
        let buttons = html! {
            @if self.saved.is_some() && self.term.is_open() { button #withdraw.quiet name="withdraw" { "Withdraw" } }
            @if self.term.is_open() || is_changed { button #save.primary name="save" { "Save ballot" } }
        };
        save_bar(tone, &state, is_changed && !matches!(self.attempt, Attempt::Withdrawn), buttons)
    }
}
