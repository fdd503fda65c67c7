//! Timetables side by side, and the review that comes before publishing one.

use std::sync::Arc;

use aula_explain::wording::{count, number};
use aula_ids::random_id;
use aula_proto::names::{self, LATEST};
use aula_proto::v1::{
    CheckTimetableRequest, CheckTimetableResponse, CompareTimetablesRequest, GetVersionRequest,
    PublishDraftRequest, RollBackRequest, SectionChange,
};
use aula_runtime::client::gather;
use futures_util::future::try_join_all;
use itertools::Itertools;
use maud::{Markup, html};

use super::figures;
use super::timetable::{Timetable, Viewing};
use crate::fields::{Fields, hidden};
use crate::problem::{Result, optional};
use crate::url::Url;
use crate::view::{
    Page, Paged, Query, Tab, Tone, counted, empty, notice, prose, search_box, sections,
};
use crate::visit::Visit;

/// As many columns as a desktop has room for.
const MAX_COMPARED: usize = 6;

/// A couple of screens.
const ROWS: usize = 20;

/// What differs between two timetables, with people only counted.
pub(crate) struct Changes {
    sections: Vec<SectionChange>,
    /// The search words of each changed section.
    keywords: Vec<String>,
    instructors: usize,
    students: usize,
}

pub(super) async fn side_by_side(visit: Visit, fields: Fields) -> Result<Page> {
    let picked = fields.all("pick").take(MAX_COMPARED).map(|name| Timetable::get(&visit, name));
    let picked = try_join_all(picked).await?;
    let difference = match &picked[..] {
        [one, other] => difference(&visit, one, other, &fields).await?,
        _ => html! {},
    };
    let tab = picked.first().map_or(Tab::Drafts, Timetable::tab);
    let content = html! {
        p.crumbs { a href=(visit.link(tab)) { (tab.label()) } }
        h1 { "Side by side" }
        @if picked.is_empty() { (empty("Nothing to compare", "Go back, and tick two timetables or more.")) }
        @else { div.card { (figures::side_by_side(&picked.iter().collect_vec())) } }
        (difference)
    };
    Ok(visit.page(tab, "Side by side", content))
}

pub(super) async fn review(Viewing(visit, next): Viewing, fields: Fields) -> Result<Page> {
    let latest = GetVersionRequest { name: names::VERSION.name([&visit.term.id, LATEST]) };
    let latest = optional(visit.publisher().get_version(latest).await)?;
    let base = latest.as_ref().map_or(0, |version| version.number);
    let current = latest.map(|version| Timetable::of_version(&visit, version));
    let difference = match &current {
        Some(current) => difference(&visit, current, &next, &fields).await?,
        None => html! {},
    };
    let check = CheckTimetableRequest { name: next.name.clone() };
    let check = visit.publisher().check_timetable(check).await?.into_inner();
    let content = html! {
        p.crumbs { a href=(next.link) { (next.title) } }
        h1 { "Review and publish" }
        p.muted {
            @if let Some(current) = &current { (next.title) " would replace version " (base) ", from " (visit.term.stamp(current.created.as_ref())) "." }
            @else { "This would be the term's first timetable." }
        }
        @if check.total > 0 { (violations(&check)) }
        @else if next.is_out_of_date() { (notice(Tone::Warn, "The term has changed since this was made. It still keeps every hard constraint.")) }
        @if check.missing_sections > 0 { (notice(Tone::Warn, &format!("It lacks {} that the catalogue has gained.", count(check.missing_sections, "section")))) }
        @if next.score.figures().unplaced > 0 { (notice(Tone::Warn, &format!("It leaves {} without a place.", count(next.score.figures().unplaced, "section")))) }
        @if visit.term.is_open() { (notice(Tone::Warn, "Voting is still open. Ballots cast since this was made are not in it.")) }
        div.card { (figures::side_by_side(&current.iter().chain([&next]).collect_vec())) }
        (difference)
        form.save-bar method="post" {
            (hidden("base", base)) (hidden("request", random_id()))
            p { "Students and instructors see it at once, and their calendars follow." }
            @if check.total > 0 {
                label.check { input type="checkbox" name="force" required; "Publish it with " (count(check.total, "violation")) }
            }
            div.actions { button.primary { "Publish as version " (base + 1) } }
        }
    };
    Ok(visit.page(next.tab(), "Review and publish", content))
}

fn violations(CheckTimetableResponse { violations, total, .. }: &CheckTimetableResponse) -> Markup {
    let more = total.saturating_sub(ROWS as u64);
    html! {
        (notice(Tone::Bad, "The term has changed, and this timetable no longer fits it. Solve again from it on the Drafts page."))
        section #violations.card {
            h2 { "What it breaks" }
            ul.rows { @for violation in violations.iter().take(ROWS) { li { div.whole { (prose(violation)) } } } }
            @if more > 0 { p.muted { "And " (number(more)) " more." } }
        }
    }
}

/// The base is the version that was reviewed against, so that nobody replaces one unseen.
pub(super) async fn publish(Viewing(visit, next): Viewing, fields: Fields) -> Result<Url> {
    let (name, base_version, request_id) =
        (next.name, fields.number("base").unwrap_or(0), fields.digest());
    let force = fields.has("force");
    let published = match next.draft {
        Some(_) => {
            visit
                .publisher()
                .publish_draft(PublishDraftRequest { name, base_version, request_id, force })
                .await
        }
        None => {
            visit
                .publisher()
                .roll_back(RollBackRequest { name, base_version, request_id, force })
                .await
        }
    };
    published?;
    Ok(visit.link(Tab::Versions))
}

async fn changes(visit: &Visit, before: &Timetable, after: &Timetable) -> Result<Arc<Changes>> {
    let load = || async {
        let request =
            CompareTimetablesRequest { before: before.name.clone(), after: after.name.clone() };
        let difference = gather(visit.publisher().compare_timetables(request)).await?;
        let keywords = difference.sections.iter().map(|SectionChange { before, after, .. }| {
            let sides = before.iter().chain(after);
            Query::keywords(sides.flat_map(|it| {
                [&it.section, &it.title, &it.room].into_iter().chain(&it.instructors)
            }))
        });
        Ok(Changes {
            keywords: keywords.collect(),
            instructors: difference.instructors.len(),
            students: difference.students.len(),
            sections: difference.sections,
        })
    };
    visit.site.differences.get(&(before.cache_key() + &after.cache_key()), load).await
}

async fn difference(
    visit: &Visit,
    before: &Timetable,
    after: &Timetable,
    fields: &Fields,
) -> Result<Markup> {
    let (changes, query) = (changes(visit, before, after).await?, Query::new(fields.text("q")));
    let found =
        changes.sections.iter().zip(&changes.keywords).filter(|(_, words)| query.matches(words));
    let found = found.map(|(change, _)| change).collect_vec();
    let page = Paged::new(&found, fields.number("page"), ROWS);
    Ok(html! {
        ul.stats {
            (counted(changes.sections.len(), "section", "changed"))
            (counted(changes.instructors, "instructor", "affected"))
            (counted(changes.students, "student", "affected"))
        }
        @if !changes.sections.is_empty() {
            form #changes.card {
                h2 { "The sections that differ" }
                @for name in fields.all("pick") { (hidden("pick", name)) }
                (search_box("Find a section", fields.text("q")))
                (sections::changes(page.items.iter().copied(), [&before.title, &after.title], Some(&after.link.join("section"))))
                (page.controls())
            }
        }
    })
}
