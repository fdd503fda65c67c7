//! A student's or an instructor's own part of the published timetable.

use aula_proto::names::{self, LATEST};
use aula_proto::v1::subject::Id;
use aula_proto::v1::{
    CreateSubscriptionRequest, DeleteSubscriptionRequest, Difference, ExplainStudentRequest,
    GetScheduleRequest, GetTeachingRequest, GetVersionRequest, Placement, SectionChange, Subject,
    Timetable,
};
use aula_runtime::Role;
use axum::Extension;
use axum::http::Method;
use itertools::Itertools;
use maud::{Markup, html};

use crate::Problem;
use crate::fields::Fields;
use crate::guard::Origin;
use crate::problem::{Result, optional};
use crate::view::{Page, Tab, Tone, empty, notice, print_button, reasons, sections};
use crate::visit::Visit;

/// One person's page.
struct PersonalPage {
    visit: Visit,
    is_student: bool,
}

pub(crate) async fn week(
    visit: Visit,
    method: Method,
    origin: Extension<Origin>,
    fields: Fields,
) -> Result<Page> {
    visit.expect(Role::Student)?;
    PersonalPage { visit, is_student: true }.show(&method, &origin, &fields).await
}

pub(crate) async fn teaching(
    visit: Visit,
    method: Method,
    origin: Extension<Origin>,
    fields: Fields,
) -> Result<Page> {
    visit.expect(Role::Instructor)?;
    PersonalPage { visit, is_student: false }.show(&method, &origin, &fields).await
}

pub(crate) async fn why(visit: Visit, fields: Fields) -> Result<Page> {
    let (version, section) =
        (names::VERSION.name([&visit.term.id, LATEST]), fields.text("section"));
    let (offering, explanation) =
        tokio::try_join!(visit.offering(), visit.explain(&version, section, ""))?;
    let content = html! {
        p.crumbs { a href=(visit.link(Tab::Teaching)) { "My sections" } }
        (reasons::standing(&offering, &explanation))
        section.card {
            h2 { "Why not another time?" }
            (reasons::alternatives(&offering, &explanation, &|_, _| html! {}))
        }
    };
    Ok(visit.page(Tab::Teaching, section, content))
}

pub(crate) async fn why_this_week(visit: Visit) -> Result<Page> {
    visit.expect(Role::Student)?;
    let name = names::VERSION.name([&visit.term.id, LATEST]);
    let request = ExplainStudentRequest { name, student: visit.caller.id.clone() };
    let week = visit.matcher().explain_student(request).await?.into_inner();
    let content = html! {
        p.crumbs { a href=(visit.link(Tab::Week)) { (Tab::Week.label()) } }
        h1 { "Why this week?" }
        (reasons::week(&week.text))
    };
    Ok(visit.page(Tab::Week, "Why this week?", content))
}

impl PersonalPage {
    async fn show(&self, method: &Method, origin: &Origin, fields: &Fields) -> Result<Page> {
        let visit = &self.visit;
        let tab = if self.is_student { Tab::Week } else { Tab::Teaching };
        let page = |content| Ok(visit.page(tab, tab.label(), content));
        let latest = GetVersionRequest { name: names::VERSION.name([&visit.term.id, LATEST]) };
        let Some(version) = optional(visit.publisher().get_version(latest).await)? else {
            let advice = "It appears here as soon as the registrar publishes it.";
            return page(
                html! { h1 { (tab.label()) } (empty("The timetable is not out yet", advice)) },
            );
        };
        let before = version.number - 1;
        let since =
            fields.number("since").filter(|since| (1..before).contains(since)).unwrap_or(before);
        let (now, then) =
            tokio::try_join!(self.placements(version.number), self.placements(since))?;
        let unseated = self.unseated(&now).await;
        let calendar =
            self.calendar(origin, Some(fields).filter(|_| method == Method::POST)).await?;

        let why = (!self.is_student).then(|| visit.link(tab).join("why"));
        let (own, changes) = (now.iter().collect_vec(), changes(then, now.clone())?);
        page(html! {
            div.heading { h1 { (tab.label()) } (print_button()) }
            p.muted {
                (visit.caller.id) " · Version " (version.number) ", published on "
                (visit.term.moment(version.created.and_then(|stamp| stamp.time)))
            }
            @if !unseated.is_empty() {
                (notice(Tone::Warn, &format!("On your ballot, but with no seat for you: `{}`.", unseated.join("`, `"))))
            }
            @if self.is_student && !(own.is_empty() && unseated.is_empty()) {
                p.screen-only { a href=(visit.link(tab).join("why")) { "Why this week?" } }
            }
            @if since > 0 && !changes.is_empty() {
                p.notice.plain.screen-only { "This differs from version " (since) ". " a href="#changes" { "See the changes" } }
            }
            @if own.is_empty() {
                (empty("You have no sections in this timetable", "If you expected some, ask the registrar."))
            } @else {
                @if let Some(week) = sections::week(&own, why.as_ref(), true) { div.card { (week) } }
                section.card {
                    h2 { "Sections" }
                    @if why.is_some() { p.muted.screen-only { "Open a section to see why it is where it is." } }
                    (sections::table(&own, why.as_ref()))
                }
                form #calendar.card.screen-only method="post" { h2 { "In my calendar" } (calendar) }
            }
            @if since > 0 {
                section #changes.card.screen-only {
                    h2 { "What changed since version " (since) }
                    @if changes.is_empty() { p { "Nothing changed for you." } }
                    @else { (sections::changes(&changes, ["Before", "Now"], why.as_ref())) }
                    @if since > 1 { p { a href=(visit.link(tab).with("since", since - 1)) { "Compare with version " (since - 1) } } }
                }
            }
        })
    }

    /// Empty if the version does not name the visitor, or is 0, which stands for no version.
    async fn placements(&self, version: u64) -> Result<Vec<Placement>> {
        let (visit, number) = (&self.visit, version.to_string());
        let ids = [visit.term.id.as_str(), &number, &visit.caller.id];
        let reply = if self.is_student {
            visit
                .publisher()
                .get_schedule(GetScheduleRequest { name: names::SCHEDULE.name(ids) })
                .await
        } else {
            visit
                .publisher()
                .get_teaching(GetTeachingRequest { name: names::TEACHING.name(ids) })
                .await
        };
        Ok(optional(reply)?.unwrap_or_default().placements)
    }

    /// The courses of a student's ballot that they have no section of. The week is shown even if
    /// the ballot cannot be read.
    async fn unseated(&self, own: &[Placement]) -> Vec<String> {
        if !self.is_student {
            return Vec::new();
        }
        let Ok((offering, Some(ballot))) =
            tokio::try_join!(self.visit.offering(), self.visit.ballot())
        else {
            return Vec::new();
        };
        let asked = ballot.choices.iter().filter_map(|choice| offering.term.course(&choice.course));
        let asked = asked.unique().map(|course| offering.term.course_names[course].to_owned());
        asked.filter(|course| own.iter().all(|placement| placement.course != *course)).collect()
    }

    async fn calendar(&self, Origin(origin): &Origin, posted: Option<&Fields>) -> Result<Markup> {
        let Some(posted) = posted else {
            return Ok(html! {
                p { "A calendar that subscribes to your link follows every new version by itself." }
                p.actions { button #subscribe { "Show my calendar link" } }
            });
        };
        let (parent, id) = (self.visit.term.name.clone(), self.visit.caller.id.clone());
        let subject = Some(Subject {
            id: Some(if self.is_student { Id::Student(id) } else { Id::Instructor(id) }),
        });
        let mut publisher = self.visit.publisher();
        if posted.has("replace") {
            let request =
                DeleteSubscriptionRequest { parent: parent.clone(), subject: subject.clone() };
            optional(publisher.delete_subscription(request).await)?;
        }
        let created =
            publisher.create_subscription(CreateSubscriptionRequest { parent, subject }).await?;
        let address = format!("{origin}{}", created.get_ref().path);
        let (_, schemeless) = address.split_once(':').unwrap_or_default();
        Ok(html! {
            @if posted.has("replace") { (notice(Tone::Good, "Your old link no longer works.")) }
            label #address { span { "Your link. Anyone who has it can see your week." } input readonly value=(address) autofocus; }
            p.actions {
                a.button.primary href={ "webcal:" (schemeless) } { "Subscribe" }
                a.button href=(address) download="timetable.ics" { "Download" }
                button.quiet name="replace" { "Replace the link" }
            }
        })
    }
}

fn changes(before: Vec<Placement>, after: Vec<Placement>) -> Result<Vec<SectionChange>> {
    let listing = |placements| {
        Timetable { placements, ..Timetable::default() }.into_listing().map_err(Problem::internal)
    };
    Ok(Difference::from(aula_explain::diff(&listing(before)?, &listing(after)?)).sections)
}
