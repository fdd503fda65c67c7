//! A term's name, dates and window, in its own time zone.

use std::ops::Deref;

use aula_explain::wording::count;
use aula_proto::v1::window::State;
use aula_proto::v1::{Stamp, Term, Window};
use aula_proto::{names, time};
use jiff::civil::Date;
use jiff::tz::TimeZone;
use jiff::{Timestamp, ZonedDateTime};
use maud::{Markup, html};

use super::{Tab, Tone, badge};
use crate::Problem;
use crate::problem::Result;
use crate::url::Url;

pub(crate) struct TermView {
    pub id: String,
    pub zone: TimeZone,
    term: Term,
}

impl Deref for TermView {
    type Target = Term;

    fn deref(&self) -> &Term {
        &self.term
    }
}

impl TermView {
    pub(crate) fn new(term: Term) -> Result<Self> {
        let [id] = names::TERM.parse("name", &term.name).map_err(Problem::internal)?;
        let zone = term.settings.as_ref().map_or("", |settings| &settings.timezone);
        Ok(Self { id, zone: TimeZone::get(zone).map_err(Problem::internal)?, term })
    }

    pub(crate) fn link(&self, tab: Tab) -> Url {
        Url::term(&self.id).join(tab.segment())
    }

    pub(crate) fn title(&self) -> &str {
        let name = self.settings.as_ref().map(|settings| settings.display_name.as_str());
        name.filter(|name| !name.is_empty()).unwrap_or(&self.id)
    }

    pub(crate) fn dates(&self) -> String {
        let day = |day: &str| Some(day.parse::<Date>().ok()?.strftime("%-d %B %Y").to_string());
        let days =
            self.settings.as_ref().and_then(|all| day(&all.first_day).zip(day(&all.last_day)));
        days.map(|(first, last)| format!("{first} to {last}")).unwrap_or_default()
    }

    pub(crate) fn window(&self) -> Window {
        self.term.window.unwrap_or_default()
    }

    pub(crate) fn is_open(&self) -> bool {
        self.window().state() == State::Open
    }

    /// Whether voting is open, and when that changes.
    pub(crate) fn window_line(&self) -> Markup {
        let Window { open_time, close_time, .. } = self.window();
        let at = |time| {
            let local = self.local(time)?;
            Some(format!("{}{}", local.strftime("%A %-d %B at %H:%M %Z"), ahead(local.timestamp())))
        };
        let (tone, state, change) = match (self.window().state(), at(open_time), at(close_time)) {
            (State::Open, _, Some(end)) => {
                (Tone::Good, "Voting is open", format!("It closes on {end}."))
            }
            (State::Open, _, None) => {
                (Tone::Good, "Voting is open", "No closing time is set yet.".into())
            }
            (State::Scheduled, Some(start), _) => {
                (Tone::Warn, "Voting is not open yet", format!("It opens on {start}."))
            }
            (_, Some(_), Some(end)) => {
                (Tone::Plain, "Voting is closed", format!("It closed on {end}."))
            }
            _ => (Tone::Plain, "Voting is not open yet", String::new()),
        };
        html! { (badge(tone, state)) " " (change) }
    }

    pub(crate) fn local(&self, time: Option<prost_types::Timestamp>) -> Option<ZonedDateTime> {
        Some(time::decode(time?)?.to_zoned_datetime(self.zone.clone()))
    }

    /// As in "3 Sep at 14:05".
    pub(crate) fn moment(&self, time: Option<prost_types::Timestamp>) -> String {
        self.local(time).map(|at| at.strftime("%-d %b at %H:%M").to_string()).unwrap_or_default()
    }

    /// As in "3 Sep at 14:05, by ada".
    pub(crate) fn stamp(&self, stamp: Option<&Stamp>) -> String {
        match stamp {
            Some(Stamp { actor, time }) if !actor.is_empty() => {
                format!("{}, by {actor}", self.moment(*time))
            }
            _ => self.moment(stamp.and_then(|stamp| stamp.time)),
        }
    }
}

/// As in ", in 3 days", rounded down so that nobody counts on time that they do not have.
fn ahead(then: Timestamp) -> String {
    let left = Timestamp::now().duration_until(then);
    match (left.as_hours(), left.as_mins()) {
        _ if left.is_negative() => String::new(),
        (hours @ 48.., _) => format!(", in {}", count(hours / 24, "day")),
        (hours @ 2.., _) => format!(", in {}", count(hours, "hour")),
        (_, 0) => ", in under a minute".to_owned(),
        (_, minutes) => format!(", in {}", count(minutes, "minute")),
    }
}
