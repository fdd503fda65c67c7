//! The ranking as a page.

use aula_model::{Days, SectionId, TimeId};
use aula_proto::v1::{Choice, Ranking, Source};
use itertools::Itertools;
use maud::{Markup, html};

use super::TITLE;
use super::edit::{AWAY, hidden_absences, scope};
use crate::fields::{Fields, hidden, hidden_choices};
use crate::offering::Offering;
use crate::view::picker::{Mark, picker};
use crate::view::sections::overlap;
use crate::view::{Tone, default_button, save_bar, words};
use crate::visit::Visit;

/// The ranks that are offered before any is used.
const FIRST_RANKS: u32 = 3;

pub(super) struct Form<'a> {
    pub visit: &'a Visit,
    pub offering: &'a Offering,
    pub fields: &'a Fields,
    pub ranking: Ranking,
    pub saved: Ranking,
    pub refusal: Option<String>,
}

impl Form<'_> {
    pub(super) fn draw(&self) -> Markup {
        let Ranking { choices, unavailable, etag, .. } = &self.ranking;
        let scope = scope(self.fields);
        let in_scope =
            |section: &SectionId| scope.is_empty() || self.offering.row(*section).course == scope;
        html! {
            h1 { (TITLE) }
            p.muted { "Choose a rank, and press the times that should have it. Times may tie. Those with no rank come last." }
            form #ranking method="post" {
                (default_button())
                div hidden {
                    (hidden_choices(choices)) (hidden_absences(unavailable))
                    (hidden("etag", etag)) (hidden("scope", scope))
                }
                div.columns.wide-first {
                    section.card {
                        div.heading { h2 { "Ranks" } button.quiet name="clear" { "Clear these ranks" } }
                        (self.scopes())
                        (self.brushes())
                        div {
                            @for pattern in self.offering.patterns(self.sections().filter(in_scope)) {
                                (picker(self.offering, &pattern, |time| self.mark(time)))
                            }
                        }
                    }
                    section.card { h2 { "When I cannot teach" } (self.absences()) }
                }
                (self.state())
            }
        }
    }

    fn sections(&self) -> impl Iterator<Item = SectionId> {
        let term = &self.offering.term;
        let own = term.instructor_names.id(&self.visit.caller.id).map(|id| &term.teaching[id]);
        own.into_iter().flatten().copied()
    }

    fn ranks(&self) -> impl Iterator<Item = &Choice> {
        self.ranking.choices.iter().filter(|choice| choice.course == scope(self.fields))
    }

    fn scopes(&self) -> Markup {
        let courses = self.sections().map(|section| self.offering.row(section).course.as_str());
        let has_own =
            |course: &str| self.ranking.choices.iter().any(|choice| choice.course == course);
        let scope = scope(self.fields);
        html! {
            div.chips role="group" aria-label="The courses that the ranks are for" {
                button name="switch" value="" aria-pressed=(scope.is_empty()) { "All my courses" }
                @for course in courses.unique() {
                    button name="switch" value=(course) aria-pressed=(scope == course) {
                        (course) @if has_own(course) { " (own ranks)" }
                    }
                }
            }
            div { @if !scope.is_empty() { p.muted { "Any ranks here replace your general ones for " (scope) "." } } }
        }
    }

    fn brushes(&self) -> Markup {
        let brush = self.fields.get("brush").unwrap_or("1");
        let used = self.ranks().map(|choice| choice.rank).chain(1..=FIRST_RANKS).collect_vec();
        let next = self.ranks().map(|choice| choice.rank.saturating_add(1)).max();
        let ranks = used.into_iter().chain(next).chain(brush.parse()).sorted().dedup();
        let ranks = ranks.map(|rank| (rank.to_string(), words::ordinal(rank as usize)));
        html! {
            fieldset.chips {
                legend { "Pressing a time marks it" }
                @for (value, label) in ranks.chain([(AWAY.into(), "Cannot teach".into())]) {
                    label id={ "brush-" (value) } { input type="radio" name="brush" value=(value) checked[value == brush]; (label) }
                }
            }
        }
    }

    fn mark(&self, time: TimeId) -> Mark {
        let own = self.ranks().find(|choice| choice.time == self.offering.term.time_names[time]);
        let absences = self.ranking.unavailable.iter().chain(&self.saved.catalogue_unavailable);
        let mut absences = absences.filter_map(|hours| words::read(Some(hours)));
        Mark {
            chosen: own.map(|choice| words::ordinal(choice.rank as usize)),
            warning: absences
                .any(|away| overlap(away, self.offering.hours(time)))
                .then(|| "cannot teach".into()),
        }
    }

    fn absences(&self) -> Markup {
        let say = |hours| words::read(Some(hours)).map(words::hours).unwrap_or_default();
        let field = |name, default| self.fields.get(name).unwrap_or(default);
        html! {
            p.muted { "No section of yours is ever put in these hours. They are hatched on the grid." }
            ul.rows {
                @for hours in &self.saved.catalogue_unavailable {
                    li { div { (say(hours)) small { "Set by the registrar" } } }
                }
                @for (index, hours) in self.ranking.unavailable.iter().enumerate() {
                    li { div { (say(hours)) } button.quiet name="free" value=(index) { "Remove" span.unseen { " " (say(hours)) } } }
                }
            }
            fieldset.chips {
                legend { "Add hours on" }
                @for day in 0..7 {
                    @let letter = Days(1 << day).to_string();
                    label { input type="checkbox" name="day" value=(letter) checked[self.fields.all("day").contains(&letter.as_str())]; (words::day(day)) }
                }
            }
            div.fields {
                label { span { "From" } input type="time" name="from" value=(field("from", "09:00")); }
                label { span { "Until" } input type="time" name="until" value=(field("until", "12:00")); }
                button name="block" { "Add hours" }
            }
        }
    }

    fn state(&self) -> Markup {
        let (ranking, saved) = (&self.ranking, &self.saved);
        let is_changed =
            (&ranking.choices, &ranking.unavailable) != (&saved.choices, &saved.unavailable);
        let is_own = saved.source() == Source::Direct;
        let when = self.visit.term.moment(saved.updated.as_ref().and_then(|stamp| stamp.time));
        let (tone, state) = match &self.refusal {
            Some(why) => (Tone::Bad, format!("Not saved: {why}")),
            None if is_changed => (Tone::Warn, "Not saved yet.".into()),
            None if is_own => (Tone::Good, format!("Your times were saved on {when}.")),
            None if saved.choices.is_empty() => {
                (Tone::Plain, "You have not ranked any times.".into())
            }
            None => (Tone::Plain, "These are the ranks that the registrar has for you.".into()),
        };
        let buttons = html! {
            @if is_own { button #reset.quiet name="reset" { "Use the registrar's" } }
            button #save.primary name="save" { "Save times" }
        };
        save_bar(tone, &state, is_changed, buttons)
    }
}
